"""Checked steps, put into the words and the plain data that are shown and cached."""

import unicodedata
from collections.abc import Iterator, Sequence
from typing import Any

from symrisk.notes.examine.wording import shown
from symrisk.notes.findings import Finding, findings_in
from symrisk.notes.outcomes import CheckedStep, Notice, Outcome, one_line, using
from symrisk.notes.prose.chains import Member, Step
from symrisk.notes.results import Checked, Origin
from symrisk.notes.rules.cases import Severity

_WIDTH = 110  # of a quoted line
_MOST_LINES = 6  # of a quoted member


def outcomes_of(checked: Sequence[Checked]) -> Iterator[Outcome]:
    notices = {finding.lead.step: _notice(finding) for finding in findings_in(checked)}
    return (Outcome(_step(each), notices.get(each.step)) for each in checked)


def _step(checked: Checked) -> CheckedStep:
    step, repair, place = checked.step, checked.repair, checked.step.place
    return CheckedStep(
        path=place.path,
        cell=place.cell,
        line=place.line,
        column=place.column,
        left=step.left.text,
        relation=step.right.source.text[step.sign.start : step.sign.end],
        right=step.right.text,
        verdict=checked.verdict,
        reason=checked.reason,
        assumptions=checked.assumptions,
        counterexample=checked.witness if checked.severity is Severity.ERROR else None,
        suggestion=repair.text if repair else None,
        repairs=repair.side if repair else None,
        sources=list(map(_source, checked.sources)),
        suspect=checked.severity is Severity.WARNING,
        rule=checked.rule,
        unresolved=checked.examined.unresolved,
    )


def _source(origin: Origin) -> dict[str, Any]:
    place = origin.place
    return {"path": place.path, "cell": place.cell, "line": place.line, "text": origin.text}


def _notice(finding: Finding) -> Notice:
    first, member = finding.steps[0], finding.member
    lines = _lines(first.step.left)[-2:] if first.step.left.source is member.source else []
    lines = sorted({*lines, *_lines(member)[:_MOST_LINES]})
    start, end = (member.source.place(offset) for offset in (member.start, member.end))
    return Notice(
        finding.headline,
        (start.line, start.column, end.line, end.column),
        [(number, *_quoted(member, number, first.step)) for number in lines],
        list(_remarks(finding)),
        finding.repair.text if finding.repair else None,
    )


def _remarks(finding: Finding) -> Iterator[str]:
    names = [("the left member", "the right")]
    if len(finding.steps) > 1:
        names = [("the member before", "this one"), ("this one", "the member after")]
    for each, (left, right) in zip(finding.steps, names, strict=True):
        if witness := each.witness:
            verb = "is" if each.severity is Severity.ERROR else "comes to"
            values = f"{left} {verb} {witness['left']} and {right} {verb} {witness['right']}"
            yield f"{point}, {values}" if (point := where(witness["at"])) else values
    if conditions := finding.lead.assumptions:
        yield f"assuming {', '.join(conditions)}"
    yield from (using(_source(origin)) for origin in finding.sources)
    if finding.repair:
        verb = "the step holds" if finding.lead.witness else "it may be meant"
        yield f"{verb} with: {one_line(finding.repair.text)}"


def where(at: dict[str, str]) -> str:
    """ "at x = 2, with X a fair coin"."""
    is_a_law = {
        name: " " in value and value[:1].isalnum() and "(" not in name for name, value in at.items()
    }
    numbers = [
        f"{shown(x)} = {value}" for x, value in at.items() if not is_a_law[x] and x[0] != "#"
    ]
    laws: dict[str, list[str]] = {}
    for name in filter(is_a_law.__getitem__, at):
        laws.setdefault(at[name], []).append(shown(name))
    each = {
        law: " each" * (len(names) > 1 and not law.startswith("one "))
        for law, names in laws.items()
    }
    parts = [f"with {' and '.join(names)}{each[law]} {law}" for law, names in laws.items()]
    return ", ".join([f"at {', '.join(numbers)}"] * bool(numbers) + parts)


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
