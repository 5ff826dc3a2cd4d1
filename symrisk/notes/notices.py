"""Checked steps, put into the words and the plain data that are shown and cached."""

import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import asdict
from functools import lru_cache
from itertools import groupby
from typing import Any

from symrisk.kernel import Status, Verdict
from symrisk.latex.printer import plain
from symrisk.notes.doubts import shown
from symrisk.notes.findings import Finding, findings_in
from symrisk.notes.outcomes import CheckedStep, Notice, Outcome, one_line, using
from symrisk.notes.results import Checked, Origin
from symrisk.notes.text.chains import Member, Step

_WIDTH = 110  # of a quoted line
_MOST_LINES = 6  # of a quoted member
_printed = lru_cache(maxsize=2000)(plain)  # most steps assume the same


def outcomes_of(checked: Iterable[Checked]) -> Iterator[Outcome]:
    """A refuted step waits for the next, which may share its finding."""
    for refuted, run in groupby(checked, lambda each: each.verdict.status is Status.REFUTED):
        if not refuted:
            yield from (Outcome(_step(each)) for each in run)
            continue
        for finding in findings_in(list(run)):
            first, *others = map(_step, finding.steps)
            yield Outcome(first, _notice(finding))
            yield from map(Outcome, others)


def _step(checked: Checked) -> CheckedStep:
    step, verdict, repair = checked.step, checked.verdict, checked.repair
    place = step.place
    return CheckedStep(
        path=place.path,
        cell=place.cell,
        line=place.line,
        column=place.column,
        left=step.left.text,
        relation=step.right.source.text[step.sign.start : step.sign.end],
        right=step.right.text,
        verdict=verdict.status.value,
        reason=verdict.reason,
        assumptions=_conditions(verdict),
        counterexample=asdict(verdict.witness) if verdict.witness else None,
        suggestion=repair.text if repair else None,
        repairs=repair.side if repair else None,
        sources=list(map(_source, checked.sources)),
    )


def _source(origin: Origin) -> dict[str, Any]:
    place = origin.place
    return {"path": place.path, "cell": place.cell, "line": place.line, "text": origin.text}


def _conditions(verdict: Verdict) -> list[str]:
    return list(dict.fromkeys(map(_printed, verdict.assumptions)))


def _notice(finding: Finding) -> Notice:
    first, member = finding.steps[0], finding.member
    both = len(finding.steps) > 1
    lines = _lines(first.step.left)[-2:] if first.step.left.source is member.source else []
    lines = sorted({*lines, *_lines(member)[:_MOST_LINES]})
    start, end = (member.source.place(offset) for offset in (member.start, member.end))
    return Notice(
        "this member agrees with neither of its neighbours" if both else first.verdict.reason,
        (start.line, start.column, end.line, end.column),
        [(number, *_quoted(member, number, first.step)) for number in lines],
        list(_remarks(finding)),
    )


def _remarks(finding: Finding) -> Iterator[str]:
    names = [("the left member", "the right")]
    if len(finding.steps) > 1:
        names = [("the member before", "this one"), ("this one", "the member after")]
    for each, (left, right) in zip(finding.steps, names, strict=True):
        if witness := each.verdict.witness:
            point = ", ".join(f"{shown(name)} = {value}" for name, value in witness.at.items())
            values = f"{left} is {witness.left} and {right} is {witness.right}"
            yield f"at {point}, {values}" if point else values
    if conditions := _conditions(finding.steps[0].verdict):
        yield f"assuming {', '.join(conditions)}"
    yield from (using(_source(origin)) for origin in finding.sources)
    if finding.repair:
        yield f"the step holds with: {one_line(finding.repair.text)}"


def _lines(member: Member) -> range:
    first, last = (
        member.source.place(n).line for n in (member.start, max(member.start, member.end - 1))
    )
    return range(first, last + 1)


def _quoted(member: Member, number: int, step: Step) -> tuple[str, str]:
    """A line of the source, cut to fit, and the marks that go under the member."""
    source = member.source
    line, (first, last) = source.line(number), (source.place(n) for n in (member.start, member.end))
    start = first.column - 1 if first.line == number else len(line) - len(line.lstrip())
    end = last.column - 1 if last.line == number else len(line)
    if not first.line <= number <= last.line:
        left_end = source.place(step.left.end)
        start = end = left_end.column - 1 if left_end.line == number else len(line)
    offset = max(0, min(end - _WIDTH + 5, start - 30)) if len(line) > _WIDTH else 0
    visible = line[offset : offset + _WIDTH]
    marks = "".join(
        ("^" if start <= offset + n < end else " ") * _columns(c) for n, c in enumerate(visible)
    )
    before, after = "… " * (offset > 0), " …" * (len(line) > offset + _WIDTH)
    return before + visible.rstrip() + after, (" " * len(before) + marks).rstrip()


def _columns(character: str) -> int:
    if unicodedata.combining(character):
        return 0
    return 2 if unicodedata.east_asian_width(character) in "WF" else 1
