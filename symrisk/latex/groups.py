"""The tokens of a formula, nested by their braces, with Unicode's ready-made forms taken apart."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from symrisk.latex import limits
from symrisk.latex.macros import RUNAWAY
from symrisk.latex.tokens import Token
from symrisk.latex.vocabulary import SILENT, WIDE_SPACES


class Group(NamedTuple):
    items: list["Token | Group"]
    start: int
    end: int

    @property
    def text(self) -> str:
        return "{}"


Item = Token | Group


def group(tokens: Sequence[Token]) -> list[Item]:
    """A brace without a partner stays a token, which no member can hold."""
    if len(tokens) > limits.FORMULA_TOKENS:
        raise limits.Refused(f"it is longer than {limits.FORMULA_TOKENS} characters")
    levels: list[list[Item]] = [[]]
    written = "".join([token.text for token in tokens])
    for token in tokens if written.isascii() and "%" not in written else _plain(tokens):
        if token.text.startswith(RUNAWAY):
            raise limits.Refused(
                f"the macro {token.text.removeprefix(RUNAWAY)} expands without end"
            )
        if token.text == "{":
            levels.append([token])
            if len(levels) > limits.NESTING:
                raise limits.Refused(limits.TOO_DEEP)
        elif token.text == "}" and len(levels) > 1:
            opening, *items = levels.pop()
            levels[-1].append(Group(items, opening.start, token.end))
        else:
            levels[-1].append(token)
    return [item for level in levels for item in level]


def letters_of(contents: Group, keep_commands: bool = False) -> str:
    """What a group spells as text."""
    parts = []
    for previous, item in zip([None, *contents.items], contents.items, strict=False):
        if isinstance(item, Group):
            if previous is None or not SILENT.get(previous.text):
                parts.append(letters_of(item, keep_commands))
        elif keep_commands or not item.is_command:
            parts.append(" " if item.text == "~" else item.text)
        elif item.text in WIDE_SPACES or item.text in (r"\quad", r"\,"):
            parts.append(" ")
        elif item.text in (r"\%", r"\Delta", r"\triangle"):
            parts.append(item.text[1:])
    return "".join(parts)


def _plain(tokens: Sequence[Token]) -> Iterator[Token]:
    """Without comments, and with x² as `x^{2}`, ½ as `\\frac{1}{2}` and 𝑥 as x."""
    for form, run in groupby((t for t in tokens if not t.is_comment), key=_form):
        if form in ("<super>", "<sub>"):
            script = list(run)
            yield from (script[0]._replace(text=text) for text in ("^_"[form == "<sub>"], "{"))
            yield from (t._replace(text=unicodedata.normalize("NFKC", t.text)) for t in script)
            yield script[-1]._replace(text="}")
        elif form == "<fraction>":
            for token in run:
                above, _, below = unicodedata.normalize("NFKC", token.text).partition("⁄")
                texts = (r"\frac", "{", *above, "}", "{", *below, "}")
                yield from (token._replace(text=text) for text in texts)
        elif form == "<font>":
            yield from (t._replace(text=unicodedata.normalize("NFKC", t.text)) for t in run)
        else:
            yield from run


def _form(token: Token) -> str:
    if token.text.isascii() or len(token.text) > 1:
        return ""
    form = unicodedata.decomposition(token.text).partition(" ")[0]
    italic = re.search("ITALIC|PLANCK", unicodedata.name(token.text, ""))
    return "" if form == "<font>" and not italic else form
