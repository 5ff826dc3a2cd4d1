"""Boxes as LaTeX, spaced as one would type it."""

import re

from symrisk.latex.typesetting.boxes import (
    Box,
    Command,
    Fence,
    Kind,
    Row,
    Scripts,
    Shrunk,
    Sign,
    Table,
    Words,
    kinds_in,
)
from symrisk.latex.typesetting.signs import PRIME
from symrisk.latex.typesetting.words import escaped, typewritten

_SET_OFF = (Kind.BINARY, Kind.RELATION, Kind.SPACE)
_SIDES = {Kind.OPEN: "l", Kind.CLOSE: "r"}


def tex(row: Row, continued: bool = False) -> str:
    text, before = "", Kind.OPEN
    for box, kind in zip(row, kinds_in(row, continued), strict=True):
        part = _box(box)
        apart = kind in _SET_OFF or before in (*_SET_OFF, Kind.PUNCTUATION, Kind.LARGE)
        joins = part[:1].isalpha() and re.search(r"\\[A-Za-z]+\Z", text[-30:])
        text += " " * bool(text and (apart or joins)) + part
        before = kind
    return text


def _box(box: Box) -> str:
    match box:
        case Sign(command, _, kind, size):
            return f"\\{size}{_SIDES.get(kind, '')}{command}" if size else command
        case Words(text, is_code):
            return rf"\text{{{typewritten(text) if is_code else escaped(text)}}}"
        case Command("sqrt" | "xrightarrow" as name, (optional, body)):
            return f"\\{name}" + (f"[{{{tex(optional)}}}]" if optional else "") + f"{{{tex(body)}}}"
        case Command(name, arguments):
            return "\\" * bool(name) + name + "".join(f"{{{tex(row)}}}" for row in arguments)
        case Scripts(base, below, above):
            high = "'" * len(above) if set(above) <= {PRIME} else f"^{{{tex(above)}}}"
            return _box(base) + (f"_{{{tex(below)}}}" if below else "") + high
        case Fence(left, body, right):
            return rf"\left{left.tex} {tex(body)} \right{right.tex}"
        case Table(name, rows):
            cells = r" \\ ".join(guarded(" & ".join(map(tex, row))) for row in rows)
            if name == "substack":
                return rf"\substack{{{cells}}}"
            return rf"\begin{{{name}}} {cells} \end{{{name}}}"
        case Shrunk(body, percent, displayed):
            style = r"\displaystyle " * displayed
            return rf"\scalebox{{{percent / 100}}}{{${style}{tex(body)}$}}"


def guarded(text: str) -> str:
    """At the start of a row, where `\\\\` would take a bracket or a star for its own."""
    return "{}" * text.startswith(("[", "*")) + text
