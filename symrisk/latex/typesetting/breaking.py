"""A long formula in lines: broken before a relation, else before a sign, else between factors."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import accumulate

from symrisk.latex.typesetting.boxes import (
    Box,
    Command,
    Fence,
    Kind,
    Row,
    Scripts,
    Shrunk,
    Sign,
    Words,
    kinds_in,
    nucleus,
)
from symrisk.latex.typesetting.signs import NO_BRACKET, SIGNS
from symrisk.latex.typesetting.widths import size_around, width, widths_in

_A_LINE, _A_BRACKET, _A_PRODUCT, _ANYWHERE = 6.0, 3.0, 4.0, 40.0  # costs, against 1 for a sign
_A_TENTH_SMALLER = 9.0
_SMALLEST = 0.85  # a fraction that would shrink more is written as a product
_TIMES = SIGNS[r"\times"]


@dataclass(frozen=True)
class Measure:
    """The room for a formula, in ems. One that is `quoted` gets no sign that it did not have."""

    first: float
    later: float
    displayed: bool = True
    quoted: bool = False

    @property
    def style(self) -> int:
        return 0 if self.displayed else 1


def broken(row: Row, room: Measure, continued: bool = False) -> list[Row]:
    """The cheapest lines. One that stays too wide is shrunk."""
    if width(row, room.style, continued) <= room.first:
        return [row]
    row = tuple(_opened(row, room))
    breaks = [(0, 0.0, False), *_breaks(row, room, continued), (len(row), 0.0, False)]
    edges = [0.0, *accumulate(widths_in(row, room.style, continued))]
    best: list[tuple[float, list[Row]]] = [(0.0, [])]
    for last, (end, price, _) in enumerate(breaks[1:], 1):
        choices: list[tuple[float, int, float]] = []
        for first in reversed(range(last)):
            start, _, multiplied = breaks[first]
            filled = (edges[end] - edges[start] + 1.25 * multiplied) / (
                room.later if start else room.first
            )
            if choices and filled > 1.5:
                break
            misfit = _A_TENTH_SMALLER * (1 + 10 * (filled - 1)) if filled > 1 else (1 - filled) ** 2
            choices.append((best[first][0] + _A_LINE + price + misfit, first, filled))
        cost, first, filled = min(choices)
        start, _, multiplied = breaks[first]
        line = (_TIMES,) * multiplied + _tidied(row[start:end])
        if filled > 1:
            line = (Shrunk(line, max(1, math.floor(100 / filled)), room.displayed),)
        best.append((cost, [*best[first][1], line]))
    return best[-1][1]


def _opened(row: Row, room: Measure) -> Iterator[Box]:
    """With what is wide taken apart: words, and brackets that grow and so cannot be broken."""
    for box in row:
        wide, base = width((box,), room.style) / room.later, nucleus(box)
        if isinstance(box, Words):
            yield from (replace(box, text=word) for word in re.findall(r" *[^ ]+ *| +", box.text))
        elif isinstance(base, Fence) and wide > 0.6:
            size = size_around(base.body, room.style)
            left, right = (
                [replace(sign, size=size, kind=kind)] * (sign != NO_BRACKET)
                for sign, kind in ((base.left, Kind.OPEN), (base.right, Kind.CLOSE))
            )
            closing: list[Box] = list(right)
            if isinstance(box, Scripts):
                closing = [replace(box, base=right[0] if right else Command("", ((),)))]
            yield from (*left, *_opened(base.body, room), *closing)
        elif isinstance(box, Command) and not box.name and wide > 0.6:
            yield from _opened(box.arguments[0], room)
        elif isinstance(box, Command) and box.name == "frac" and wide * _SMALLEST > 1:
            above, below = box.arguments
            if room.quoted or width(below, 1) > width(above, 1):
                yield box
            else:
                yield Command("frac", ((SIGNS["1"],), below))
                yield from _opened((Fence(SIGNS["["], above, SIGNS["]"]),), room)
        else:
            yield box


def _breaks(row: Row, room: Measure, continued: bool) -> Iterator[tuple[int, float, bool]]:
    """Before which boxes a line may end, at what cost, and whether a × must then lead the next."""
    kinds, depth = list(kinds_in(row, continued)), 0
    for n in range(1, len(row)):
        before, box, previous, kind = row[n - 1], row[n], kinds[n - 1], kinds[n]
        closes = previous is Kind.CLOSE and nucleus(before) != SIGNS["!"]
        depth = max(0, depth + (previous is Kind.OPEN) - closes)
        deep = depth * _A_BRACKET
        if box in (SIGNS[r"\quad"], SIGNS[r"\qquad"]):
            yield n, deep - 2, False
        elif isinstance(box, Words) and not isinstance(before, Words):
            yield n, deep + (3 if box.text[:1] in ",;." else -1), False
        elif isinstance(before, Words) or previous is Kind.PUNCTUATION:
            yield n, deep + 0.5, False
        elif kind is Kind.RELATION and previous is not Kind.RELATION:
            yield n, deep + 3 * any(isinstance(earlier, Words) for earlier in row[:n]), False
        elif kind is Kind.BINARY:
            yield n, deep + (1 if box in (SIGNS["+"], SIGNS["-"]) else _A_PRODUCT), False
        elif _between_factors(row, n, previous, kind):
            yield n, deep + _A_PRODUCT, room.displayed and not room.quoted
        elif room.quoted and kind not in (Kind.CLOSE, Kind.PUNCTUATION, Kind.SPACE):
            yield n, _ANYWHERE, False


def _between_factors(row: Row, n: int, previous: Kind, kind: Kind) -> bool:
    before, box = row[n - 1], row[n]
    if kind not in (Kind.ORDINARY, Kind.OPEN, Kind.INNER, Kind.NAME, Kind.LARGE):
        return False
    if box in (SIGNS["d"], SIGNS["/"], SIGNS["."]):  # a differential is no factor
        return False
    if isinstance(before, Command) and before.name in ("frac", "binom", "sqrt"):
        return SIGNS["d"] not in map(nucleus, before.arguments[0][:1])  # nor is d/dx
    exponential = isinstance(before, Scripts) and before.base == SIGNS["e"] and not before.below
    return exponential or before == SIGNS[r"\,"] or previous in (Kind.CLOSE, Kind.INNER)


def _tidied(line: Row) -> Row:
    """With its words joined again, and no space at its ends."""
    boxes: list[Box] = []
    for box in line:
        last = boxes[-1] if boxes else None
        if isinstance(box, Words) and isinstance(last, Words) and box.is_code == last.is_code:
            boxes[-1] = replace(box, text=last.text + box.text)
        elif boxes or not (isinstance(box, Sign) and box.kind is Kind.SPACE):
            boxes.append(box)
    return tuple(boxes[:-1] if boxes[-1:] == [SIGNS[r"\,"]] else boxes)
