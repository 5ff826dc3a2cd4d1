"""Text that TeX prints and does not obey."""

import re
import unicodedata

from symrisk.latex.typesetting.signs import SIGNS

_SPELLINGS = {
    **{c: f"${SIGNS[c].tex}$" for c in [*"<>|", *(c for c in SIGNS if not c.isascii())]},
    **{c: "\\" + c for c in "#%&_{}"},
    "$": r"\symbol{36}",
    "\\": r"$\backslash$",
    "^": r"\^{}",
    "~": r"\~{}",
    "`": "{`}",
    "–": "--",
    "—": "---",
    "’": "'",
    "‘": "{`}",
    "“": "{``}",
    "”": "''",
    '"': "''",
    "…": r"\dots{}",
    "′": "$'$",
    "″": "$''$",
    "√": r"$\surd$",
    "°": r"$^\circ$",
    "€": "EUR",
    "«": r"$\ll$",
    "»": r"$\gg$",
    "§": r"$\mathsection$",
    "£": r"$\mathsterling$",
}
_STRAIGHT_QUOTES = {"'": 13, "`": 18}  # their places in the typewriter font
_SCRIPTS = {"<super>": "^", "<sub>": "_"}


def escaped(text: str) -> str:
    """A character that TeX has no glyph for is named."""
    return "".join(map(_character, unicodedata.normalize("NFC", text))).replace("$$", "")


def typewritten(text: str) -> str:
    """A path, a command or source text. A line may break anywhere in a long word."""

    def glyph(c: str) -> str:
        if c in "\\{}$&#^_%~'`":
            return rf"\symbol{{{_STRAIGHT_QUOTES.get(c, ord(c))}}}"
        if "!" <= c <= "~" or _is_accented(c):
            return c
        return "\\ " if c.isspace() else rf"\textrm{{{_character(c)}}}"

    runs = re.findall(
        r"\S{1,16}(?:\s|\Z)|\S{0,15}[/,]|\S{1,8}|\s", unicodedata.normalize("NFC", text)
    )
    spelled = ("".join(map(glyph, run)) for run in runs)
    joined = "".join(run + r"\allowbreak{}" * (not run.endswith(" ")) for run in spelled)
    return r"\texttt{" + joined.removesuffix(r"\allowbreak{}") + "}"


def _character(c: str) -> str:
    if c in _SPELLINGS:
        return _SPELLINGS[c]
    if c.isspace():
        return " "
    if "!" <= c <= "~" or _is_accented(c) or c in "ßæÆøØœŒłŁ":
        return c
    plain = unicodedata.normalize("NFKC", c)
    if script := _SCRIPTS.get(unicodedata.decomposition(c).partition(" ")[0]):
        return rf"${{}}{script}{{\text{{{escaped(plain)}}}}}$"
    return escaped(plain.replace("⁄", "/")) if plain != c else f"(U+{ord(c):04X})"


def _is_accented(c: str) -> bool:
    """TeX's default fonts have the accents of the Latin alphabets, except for the ogonek."""
    base, *marks = list(unicodedata.normalize("NFD", c))
    return c <= "ž" and base.isascii() and base.isalpha() and marks not in ([], ["\u0328"])
