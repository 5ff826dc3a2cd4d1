"""What a plain console and its shell lack: Greek letters, signs, and the expansion of wildcards."""

import codecs
import glob
import io
import os
import sys
import unicodedata
from collections.abc import Iterable

_HANDLER = "symrisk.spelled"
_SIGNS = {
    "≤": "<=",
    "≥": ">=",
    "≠": "!=",
    "≈": "~=",
    "≡": "==",
    "∼": "~",
    "→": "->",
    "⇒": "=>",
    "−": "-",
    "–": "-",
    "—": "--",
    "·": "*",
    "⋅": "*",
    "×": "*",
    "±": "+-",
    "⁄": "/",
    "∣": "|",
    "′": "'",
    "‘": "'",
    "’": "'",
    "“": '"',
    "”": '"',
    "⟨": "<",
    "⟩": ">",
    "⋯": "...",
    "�": "?",
    "∞": "infinity",
    "∈": "in",
    "√": "sqrt",
    "∑": "sum",
    "∏": "product",
    "∫": "integral",
    "∂": "d",
    "∧": "min",
    "∨": "max",
    "⌊": "floor(",
    "⌋": ")",
    "⌈": "ceiling(",
    "⌉": ")",
    "\u0304": "bar",
    "\u0302": "hat",
    "\u0303": "tilde",
}
_SCRIPTS = {"<super>": "^", "<sub>": "_"}


def spell_out_what_cannot_be_shown() -> None:
    """From now on, a console with no β shows beta."""
    codecs.register_error(_HANDLER, _spelled)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=_HANDLER)


def _spelled(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    text, place = error.object, error.start
    before, sign, after = text[place - 1 : place], text[place], text[place + 1 : place + 2]
    plain = _plain(sign)
    if script := _script(sign):
        plain = _SCRIPTS[script] * (_script(before) != script) + plain
    elif plain.isalpha() and len(plain) > 1 and not unicodedata.combining(sign):
        # λt is "lambda t". Of two such words, the second brings the space between them.
        plain = " " * before.isalnum() + plain + " " * (after.isascii() and after.isalnum())
    return plain, place + 1


def _script(sign: str) -> str:
    form = unicodedata.decomposition(sign).partition(" ")[0] if sign else ""
    return form if form in _SCRIPTS else ""


def _plain(sign: str) -> str:
    if sign.isascii() or sign in _SIGNS:
        return _SIGNS.get(sign, sign)
    if (parts := unicodedata.normalize("NFKD", sign)) != sign:
        return "".join(_plain(part) for part in parts if not unicodedata.combining(part))
    words = unicodedata.name(sign, "").replace("LAMDA", "LAMBDA").split()
    if words[:1] == ["GREEK"] and "LETTER" in words:
        return words[-1].title() if "CAPITAL" in words else words[-1].lower()
    return sign.encode("ascii", "backslashreplace").decode()


def with_wildcards_expanded(paths: Iterable[str]) -> list[str]:
    """The shells of Windows leave that to us. A name that exists, or matches none, stays."""
    found = []
    for path in paths:
        is_pattern = any(sign in path for sign in "*?[") and not os.path.lexists(path)
        found += (sorted(glob.glob(path, recursive=True)) if is_pattern else []) or [path]
    return found
