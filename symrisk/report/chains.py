"""A chain of steps in lines that fit a page, aligned at its relations."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import zip_longest

from symrisk.latex.typesetting.boxes import Kind, Row, Shrunk, kind_of
from symrisk.latex.typesetting.breaking import Measure, broken
from symrisk.latex.typesetting.signs import SIGNS
from symrisk.latex.typesetting.widths import width, width_of_words
from symrisk.report.text import Code, Formula, Link, Text, text

_STEP, _CONTINUATION = 1, 2  # the indents, in ems
_LEAST = 26  # ems for a reason on lines of its own, which may reach under the first member
_SMALL = 0.88  # the width of a reason's letters, against those of the text


@dataclass(frozen=True)
class Step:
    """`right` begins with the relation. A step that goes on from the last one has no `left`."""

    left: Formula
    right: Formula
    reason: Text = field(default_factory=Text)
    label: str = ""


@dataclass(frozen=True)
class Line:
    left: Formula
    right: Formula
    reason: Text = field(default_factory=Text)
    label: str = ""


def lines(steps: Sequence[Step], room: float) -> list[Line]:
    """Aligned beside the first member, unless that takes more lines than starting under it."""
    margin = width(steps[0].left._row)
    is_one_chain = steps[0].left and not any(
        step.left or not step.right._continued for step in steps[1:]
    )
    layouts = [_beside(steps, room, margin)] if is_one_chain and margin < 0.6 * room else []
    return min([*layouts, _under(steps, room)], key=_untidiness)


def _untidiness(found: list[Line]) -> float:
    """A reason on a line of its own counts for little, and a formula that is shrunk for much."""
    shrunk = sum(isinstance(box, Shrunk) for line in found for box in line.right._row)
    return sum(1 if line.right else 0.4 for line in found) + 2 * shrunk


def _beside(steps: Sequence[Step], room: float, margin: float) -> list[Line]:
    found = []
    for step in steps:
        first, *others = _member(step.right, room - margin, 0)
        found += _explained([Line(step.left, first), *map(_alone, others)], step, room - margin)
    return found


def _under(steps: Sequence[Step], room: float) -> list[Line]:
    found = []
    for step, following in zip_longest(steps, steps[1:]):
        goes_on = following and not following.left and following.right._continued
        if not step.right._continued or (step.left and not goes_on):
            whole = replace(step.right, _row=step.left._row + step.right._row, _continued=False)
            parts = _member(whole, room, 0)
        else:
            parts = _member(step.left, room, 0) if step.left else []
            parts += _member(step.right, room, _STEP)
        found += _explained(list(map(_alone, parts)), step, room)
    return found


def _alone(formula: Formula) -> Line:
    return Line(Formula(), formula)


def _member(member: Formula, room: float, indent: int) -> list[Formula]:
    measure = Measure(room - indent, room - indent - _CONTINUATION, quoted=member._quoted)
    first, *others = broken(member._row, measure, member._continued)
    return [
        replace(member, _row=_indent(indent) + first),
        *(Formula(_indent(indent + _CONTINUATION - _leads(row)) + row, True) for row in others),
    ]


def _leads(row: Row) -> bool:
    return kind_of(row[0]) is Kind.RELATION if row else False


def _indent(ems: int) -> Row:
    return (SIGNS[r"\qquad"],) * (ems // 2) + (SIGNS[r"\quad"],) * (ems % 2)


def _explained(found: list[Line], step: Step, room: float) -> list[Line]:
    """With the reason at the end of the last line, or on a line of its own."""
    if not step.reason and not step.label:
        return found
    *others, last = found
    label = width_of_words(step.label) + bool(step.label)
    free = room - width(last.right._row, continued=True) - 1.5 - label
    if _SMALL * width_of(step.reason) <= free:
        return [*others, replace(last, reason=step.reason, label=step.label)]
    *first, final = _wrapped(step.reason, (max(room, _LEAST) - label) / _SMALL)
    below = [Line(Formula(), Formula(), words) for words in first]
    return [*found, *below, Line(Formula(), Formula(), final, step.label)]


def _wrapped(reason: Text, room: float) -> list[Text]:
    found = [Text()]
    for span in reason._spans:
        for word in re.findall(r"\S{1,30}\s*|\s+", span) if isinstance(span, str) else [span]:
            if found[-1] and width_of(text(found[-1], word)) > room:
                found.append(Text())
            found[-1] = text(found[-1], word)
    return found


def width_of(words: Text | Formula) -> float:
    if isinstance(words, Formula):
        return width(words._row, continued=words._continued)
    return sum(
        width(span._row, 1)
        if isinstance(span, Formula)
        else width_of(span.text)
        if isinstance(span, Link)
        else width_of_words(span.text if isinstance(span, Code) else span)
        for span in words._spans
    )
