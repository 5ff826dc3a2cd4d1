"""The results of a check as plain data, which can be cached and shown without SymPy."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, Self

from symrisk.notes.documents.source import Place
from symrisk.words import counted

Span = tuple[int, int, int, int]  # a line and a column, and those just past the end


@dataclass(frozen=True)
class CheckedStep:
    """One relation sign of a note, with the fields that `symrisk check --format json` has."""

    path: str
    cell: int | None
    line: int
    column: int
    left: str
    relation: str
    right: str
    verdict: str
    reason: str
    assumptions: list[str]
    counterexample: dict[str, Any] | None
    suggestion: str | None
    repairs: str | None
    sources: list[dict[str, Any]]
    suspect: bool = False
    rule: str | None = None
    unresolved: list[str] = field(default_factory=list)

    @property
    def confirmed(self) -> bool:
        return self.verdict in ("proved", "tested")

    @property
    def label(self) -> str:
        """ "suspect", or else the verdict."""
        return "suspect" if self.suspect else self.verdict

    def __str__(self) -> str:
        written = f"{shortened(self.left)} {one_line(self.relation)} {shortened(self.right)}"
        assumed = f"; assuming {', '.join(self.assumptions)}" if self.assumptions else ""
        lines = [f"{place_of(self)}: {self.label}: {written.strip()}"]
        lines += [one_line(self.reason) + assumed, *(using(s) for s in self.sources)]
        return "\n    ".join(lines)


@dataclass(frozen=True)
class Notice:
    """What an author is told about one wrong member."""

    headline: str
    member: Span
    quoted: list[tuple[int, str, str]]  # the number of a line, its text, and the marks under it
    remarks: list[str]
    repair: str | None  # for the member


@dataclass(frozen=True)
class Outcome:
    """Of the two steps beside one wrong member, only one has the notice."""

    step: CheckedStep
    notice: Notice | None = None

    def as_data(self) -> Any:
        return vars(self.step), self.notice and vars(self.notice)

    @classmethod
    def from_data(cls, data: Any) -> Self:
        step, notice = data
        if notice:  # JSON has no tuples
            member, quoted = tuple(notice["member"]), list(map(tuple, notice["quoted"]))
            notice = Notice(**notice | {"member": member, "quoted": quoted})
        return cls(CheckedStep(**step), notice)

    def finding(self) -> Iterator[str]:
        """The notice, line by line."""
        if notice := self.notice:
            yield f"{place_of(self.step)}: {self.step.label}: {notice.headline} [{self.step.rule}]"
            margin = " " * len(str(notice.quoted[-1][0]))
            for number, text, marks in notice.quoted:
                yield f" {number:>{len(margin)}} | {text}"
                if marks:
                    yield f" {margin} | {marks}"
            yield from (f" {margin} = {remark}" for remark in notice.remarks)


def place_of(step: CheckedStep) -> Place:
    return Place(step.path, step.line, step.column, step.cell)


def using(source: dict[str, Any]) -> str:
    return f"using line {source['line']}: {shortened(source['text'])}"


def one_line(text: str) -> str:
    return " ".join(text.split())


def shortened(text: str) -> str:
    text = one_line(text)
    return text if len(text) <= 50 else text[:49] + "…"


def summary(outcomes: Sequence[Outcome]) -> str:
    if not outcomes:
        return "No steps were found, so nothing was checked."
    count = Counter(outcome.step.verdict for outcome in outcomes)
    errors = sum(bool(each.notice) and not each.step.suspect for each in outcomes)
    warnings = sum(bool(each.notice) and each.step.suspect for each in outcomes)
    merged = f" ({counted(errors, 'finding')})" if errors != count["refuted"] else ""
    doubted = f"; {counted(warnings, 'warning')}" if warnings else ""
    claims = len(outcomes) - count["skipped"]
    decided = claims - count["undecided"]
    return (
        f"{counted(len(outcomes), 'step')}: {count['proved']} proved, {count['tested']} tested, "
        f"{count['refuted']} refuted{merged}, {count['undecided']} undecided, "
        f"{count['skipped']} skipped{doubted}."
        + (f" Decided: {100 * decided // claims}% of {counted(claims, 'claim')}." if claims else "")
    )
