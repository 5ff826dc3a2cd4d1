"""What templates print: formulas, and text with formulas, code and references in it."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import TypeAlias

import sympy as sp

from symrisk.latex.printer import latex, pieces
from symrisk.latex.printing.tex import RELATIONS
from symrisk.latex.typesetting.boxes import Row, Words
from symrisk.latex.typesetting.reading import read

NUMERAL = re.compile(r"-?[0-9]+(\.[0-9]+)?(e[-+]?[0-9]+)?")


@dataclass(frozen=True)
class Formula:
    _row: Row = ()
    _continued: bool = False  # from the line or the cell before it
    _quoted: bool = False  # from a user's notes, and so to be shown as it stands

    def __bool__(self) -> bool:
        return bool(self._row)


@dataclass(frozen=True)
class Code:
    text: str


@dataclass(frozen=True)
class Link:
    text: "Text"
    anchor: str


Span: TypeAlias = str | Formula | Code | Link


@dataclass(frozen=True)
class Text:
    _spans: tuple[Span, ...] = ()

    def __bool__(self) -> bool:
        return bool(self._spans)


def text(*parts: Span | Text) -> Text:
    spans = (s for part in parts for s in (part._spans if isinstance(part, Text) else (part,)))
    return Text(tuple(filter(None, spans)))


def joined(parts: Iterable[Span | Text], separator: str, last: str = "") -> Text:
    *others, final = list(parts) or [""]
    separated = [piece for part in others for piece in (part, separator)]
    return text(*separated[:-1], (last or separator) * bool(others), final)


def math_in(tex: str) -> Formula:
    return Formula(read(tex))


def formula(node: sp.Basic) -> Formula:
    return math_in(latex(node))


def numeral(number: str, grouped: bool = False) -> Formula:
    """1.5e-30 with its power of ten. Its decimals may be `grouped` in fives."""
    figures, _, exponent = number.partition("e")
    whole, point, decimals = figures.partition(".")
    decimals = r"\;".join(re.findall(".{1,5}", decimals)) if grouped else decimals
    power = rf" \times 10^{{{exponent.lstrip('+')}}}" if exponent else ""
    return math_in(whole + point + decimals + power)


def sentence(statement: sp.Basic, inline: bool = True) -> Text:
    return phrase(pieces(statement), inline)


def phrase(parts: Iterable[str | sp.Basic | Text], inline: bool = True) -> Text:
    """Words and formulas. Bounds that follow one another are written together."""
    spans: list[Text] = []
    for is_list, group in groupby(parts, lambda p: p == ", " or bool(_bound(p))):
        run = list(group)
        if is_list and len(bounds := [part for part in run if part != ", "]) > 1:
            first, last = (", " * (end == ", ") for end in (run[0], run[-1]))
            spans.append(text(first, conditions(bounds, ", "), last))
        else:
            spans += (
                text(p if isinstance(p, str | Text) else math_in(latex(p, inline))) for p in run
            )
    return text(*spans)


def in_one_line(words: Text) -> Formula:
    """A sentence as one formula, for a display."""
    rows = (s._row if isinstance(s, Formula) else (Words(str(s)),) for s in words._spans)
    return Formula(tuple(box for row in rows for box in row))


def conditions(statements: Sequence[sp.Basic], separator: str = "; ") -> Text:
    """As a textbook lists them: `α, β > 0` and `0 < p < 1`."""
    rest, parts = list(dict.fromkeys(statements)), []
    bounds = {s: bound for s in rest if (bound := _bound(s))}
    while rest:
        first = rest.pop(0)
        if first not in bounds:
            parts.append(sentence(first))
            continue
        own = [first, *(s for s in rest if s in bounds and bounds[s][0] == bounds[first][0])]
        low, high = ([s for s in own if side in bounds[s][1]] for side in "><")
        if len(own) == 2 and low and high:
            (x, above, start), (_, below, end) = bounds[low[0]], bounds[high[0]]
            sign = RELATIONS[above.translate(_MIRROR)]
            tex = f"{latex(start, True)} {sign} {_written((x, below, end))}"
        else:
            alone = [s for s in rest if s in bounds and _is_only_bound(s, bounds)]
            own = [
                first,
                *(
                    s
                    for s in alone
                    if bounds[s][1:] == bounds[first][1:] and bounds[s][2].is_Number
                ),
            ]
            tex = ", ".join([*(latex(bounds[s][0]) for s in own[:-1]), _written(bounds[own[-1]])])
        parts.append(text(math_in(tex)))
        rest = [s for s in rest if s not in own]
    return joined(parts, separator)


def scope(where: Sequence[sp.Basic]) -> Text:
    """Ranges follow "for", and any other conditions follow "if"."""
    return (
        text("for " if all(map(_bound, where)) else "if ", conditions(where, ", "))
        if where
        else Text()
    )


_MIRROR = str.maketrans("<>", "><")
_Bound: TypeAlias = tuple[sp.Symbol, str, sp.Basic]


def _bound(statement: object) -> _Bound | None:
    """The statement as a letter, a relation and a bound."""
    if not isinstance(statement, sp.Lt | sp.Le | sp.Gt | sp.Ge):
        return None
    left, relation, right = statement.lhs, statement.rel_op, statement.rhs
    if left.is_Symbol:
        return left, relation, right
    return (
        (right, relation.translate(_MIRROR), left) if right.is_Symbol and left.is_Number else None
    )


def _is_only_bound(statement: sp.Basic, bounds: dict[sp.Basic, _Bound]) -> bool:
    return sum(x == bounds[statement][0] for x, _, _ in bounds.values()) == 1


def _written(bound: _Bound) -> str:
    return f"{latex(bound[0])} {RELATIONS[bound[1]]} {latex(bound[2], True)}"
