"""The five verdicts."""

import enum
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import sympy as sp

from symrisk.language import Statement
from symrisk.latex.notebook import Block, Displayed, Sentence, listed


class Status(enum.StrEnum):
    """From the strongest to the weakest."""

    PROVED = "proved"
    TESTED = "tested"
    SKIPPED = "skipped"
    UNDECIDED = "undecided"
    REFUTED = "refuted"


@dataclass(frozen=True)
class Witness:
    """A point within the assumptions, and the values of the two members there."""

    at: dict[str, str]
    left: str
    right: str


@dataclass(frozen=True)
class Verdict(Displayed):
    status: Status
    reason: str
    assumptions: tuple[Statement, ...] = ()
    witness: Witness | None = None

    @property
    def confirmed(self) -> bool:
        return self.status in (Status.PROVED, Status.TESTED)

    def __bool__(self) -> bool:
        raise TypeError("a verdict is not just true or false: ask for .confirmed or .status")

    def _blocks(self) -> Iterator[Block]:
        yield Sentence(f"{self.status}:", [self.reason])
        if self.assumptions:
            yield Sentence("", ["Assuming ", *listed(self.assumptions)])
        if witness := self.witness:
            point = [
                p for x, value in witness.at.items() for p in (", ", sp.Symbol(x), f" = {value}")
            ]
            values = f"left member is {witness.left}, and the right one {witness.right}."
            yield Sentence(
                "", ["At ", *point[1:], f" the {values}"] if point else [f"The {values}"]
            )


def skipped(reason: str) -> Verdict:
    return Verdict(Status.SKIPPED, reason)


def undecided(reason: str) -> Verdict:
    return Verdict(Status.UNDECIDED, reason)


OUT_OF_TIME = undecided("time limit")
TOO_LABORIOUS = undecided("it would take too long to work out")


def _weakness(verdict: Verdict) -> int:
    return list(Status).index(verdict.status)


def weakest(verdicts: Iterable[Verdict]) -> Verdict:
    return max(verdicts, key=_weakness)
