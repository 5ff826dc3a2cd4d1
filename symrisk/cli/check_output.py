"""The results of `symrisk check`, for a person and as JSON."""

import json
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

from symrisk.cli.terminal import counted, printable, say
from symrisk.kernel import Status, Verdict
from symrisk.latex.printer import plain
from symrisk.notes.doubts import shown
from symrisk.notes.findings import Finding
from symrisk.notes.results import Checked
from symrisk.notes.text.chains import Member, Step

_WIDTH = 110  # of a quoted line
_MOST_LINES = 6  # of a quoted member


def print_json(checked: Sequence[Checked]) -> None:
    print(json.dumps({"schema": 1, "steps": [_record(each) for each in checked]}, indent=1))


def _record(checked: Checked) -> dict[str, Any]:
    step, verdict = checked.step, checked.verdict
    place, witness = step.place, verdict.witness
    return {
        "path": place.path,
        "cell": place.cell,
        "line": place.line,
        "column": place.column,
        "left": step.left.text,
        "relation": _sign(step),
        "right": step.right.text,
        "verdict": str(verdict.status),
        "reason": verdict.reason,
        "assumptions": _conditions(verdict),
        "counterexample": witness
        and {"at": witness.at, "left": witness.left, "right": witness.right},
        "suggestion": checked.repair and checked.repair.text,
        "repairs": checked.repair and checked.repair.side,
        "sources": [
            {"path": s.place.path, "cell": s.place.cell, "line": s.place.line, "text": s.text}
            for s in checked.sources
        ],
    }


def _sign(step: Step) -> str:
    """The relation as the author typed it."""
    return step.right.source.text[step.sign.start : step.sign.end]


def print_text(checked: Sequence[Checked], findings: Sequence[Finding], everything: bool) -> None:
    begins = {finding.steps[0].step: finding for finding in findings}
    for each in checked:
        if finding := begins.get(each.step):
            say("\n".join(_finding(finding)) + "\n")
        elif everything and each.verdict.status is not Status.REFUTED:
            step, verdict = each.step, each.verdict
            written = f"{_shortened(step.left.text)} {_sign(step)} {_shortened(step.right.text)}"
            say(f"{step.place}: {verdict.status}: {' '.join(written.split())}")
            say(f"    {' '.join(verdict.reason.split())}{_assuming(verdict, '; ')}")
            for source in each.sources:
                say(f"    using line {source.place.line}: {_shortened(source.text)}")
    say(_summary(checked, len(findings), everything))


def _finding(finding: Finding) -> Iterator[str]:
    first, member = finding.steps[0], finding.member
    both = len(finding.steps) > 1
    headline = "this member agrees with neither of its neighbours" if both else first.verdict.reason
    yield f"{first.step.place}: refuted: {headline}"
    lines = _lines(first.step.left)[-2:] if first.step.left.source is member.source else []
    lines = sorted({*lines, *_lines(member)[:_MOST_LINES]})
    margin = len(str(lines[-1]))
    for number in lines:
        text, marks = _quoted(member, number, first.step)
        yield f" {number:>{margin}} | {text}"
        if marks.strip():
            yield f" {'':>{margin}} | {marks.rstrip()}"
    for each, names in zip(finding.steps, _names(both), strict=False):
        if witness := each.verdict.witness:
            point = ", ".join(f"{shown(name)} = {value}" for name, value in witness.at.items())
            values = f"{names[0]} is {witness.left} and {names[1]} is {witness.right}"
            yield f" {'':>{margin}} = " + (f"at {point}, {values}" if point else values)
    if first.verdict.assumptions:
        yield f" {'':>{margin}} = {_assuming(first.verdict)}"
    for source in finding.sources:
        yield f" {'':>{margin}} = using line {source.place.line}: {_shortened(source.text)}"
    if finding.repair:
        yield f" {'':>{margin}} = the step holds with: {' '.join(finding.repair.text.split())}"


def _names(both: bool) -> list[tuple[str, str]]:
    if both:
        return [("the member before", "this one"), ("this one", "the member after")]
    return [("the left member", "the right")]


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
    visible = printable(line[offset : offset + _WIDTH])
    marks = "".join(
        ("^" if start <= offset + n < end else " ") * _columns(c) for n, c in enumerate(visible)
    )
    before, after = "… " * (offset > 0), " …" * (len(line) > offset + _WIDTH)
    return before + visible.rstrip() + after, " " * len(before) + marks


def _columns(character: str) -> int:
    if unicodedata.combining(character):
        return 0
    return 2 if unicodedata.east_asian_width(character) in "WF" else 1


def _shortened(text: str) -> str:
    text = " ".join(text.split())
    return text if len(text) <= 50 else text[:49] + "…"


def _conditions(verdict: Verdict) -> list[str]:
    return list(dict.fromkeys(map(plain, verdict.assumptions)))


def _assuming(verdict: Verdict, lead: str = "") -> str:
    conditions = ", ".join(_conditions(verdict))
    return f"{lead}assuming {conditions}" if conditions else ""


def _summary(checked: Sequence[Checked], findings: int, everything: bool) -> str:
    if not checked:
        return "No steps were found, so nothing was checked."
    count = Counter(each.verdict.status for each in checked)
    refuted = f"{count[Status.REFUTED]} refuted"
    if findings != count[Status.REFUTED]:
        refuted += f" ({counted(findings, 'finding')})"
    summary = (
        f"{counted(len(checked), 'step')}: {count[Status.PROVED]} proved, "
        f"{count[Status.TESTED]} tested, {refuted}, {count[Status.UNDECIDED]} undecided, "
        f"{count[Status.SKIPPED]} skipped."
    )
    hint = count[Status.UNDECIDED] and not everything
    return summary + (" Add --all to see why a step is undecided." if hint else "")
