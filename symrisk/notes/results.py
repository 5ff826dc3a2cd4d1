"""A step with its verdict, and with the rule that reports it."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from symrisk.notes.documents.source import Place
from symrisk.notes.examine.evidence import Examined, Repair
from symrisk.notes.prose.binder import Entry
from symrisk.notes.prose.chains import Chain, Step
from symrisk.notes.rules.cases import Severity


@dataclass(frozen=True)
class Origin:
    """A formula from which a definition or an assumption was taken."""

    place: Place
    text: str
    in_words: bool = False  # then the text is a sentence


def origins_of(entries: Iterable[Entry]) -> tuple[Origin, ...]:
    """In the order of the text. What is said in words is quoted with its sentence."""
    origins = []
    for entry in sorted(entries, key=lambda each: each.order):
        items = [entry.chain] if entry.chain else entry.sentence.items
        if chains := [item for item in items if isinstance(item, Chain)]:
            words = (_text_of(x) if isinstance(x, Chain) else " ".join(x.written) for x in items)
            first = chains[0].members[0]
            text = " ".join(" ".join(words).split()).replace(" ,", ",").removesuffix(" .")
            origins.append(Origin(first.source.place(first.start), text, not entry.chain))
    return tuple(dict.fromkeys(origins))


def _text_of(chain: Chain) -> str:
    first, last = chain.members[0], chain.members[-1]
    in_one_piece = first.source is last.source and all(
        s.formula is chain.formula for s in chain.steps
    )
    return (
        first.source.text[first.start : last.end] if in_one_piece else f"{first.text} = {last.text}"
    )


@dataclass(frozen=True)
class Checked:
    step: Step
    examined: Examined
    grounds: tuple[Entry, ...] = ()  # what the verdict rests on
    rule: str | None = None
    severity: Severity | None = None
    caveat: str = ""  # why a failure is no error

    @property
    def verdict(self) -> str:
        return "refuted" if self.severity is Severity.ERROR else self.examined.status

    @property
    def reason(self) -> str:
        failure = self.examined.failure
        if not failure or (self.examined.status == "skipped" and not self.severity):
            return self.examined.reason
        if self.severity is Severity.ERROR or not self.caveat:
            return failure.reason
        return f"{failure.reason} as it was read, but {self.caveat}"

    @property
    def repair(self) -> Repair | None:
        return self.examined.failure.repair if self.examined.failure and self.severity else None

    @property
    def witness(self) -> dict[str, Any] | None:
        return self.examined.failure.witness if self.examined.failure and self.severity else None

    @property
    def assumptions(self) -> list[str]:
        is_shown = self.severity or self.examined.confirmed
        return [*self.examined.assumptions, *self.step.assumed_macros] if is_shown else []

    @property
    def sources(self) -> tuple[Origin, ...]:
        return origins_of(self.grounds) if self.severity or self.examined.confirmed else ()
