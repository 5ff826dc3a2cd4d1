"""All that a rule has to go by, and what it may decide."""

from dataclasses import dataclass
from enum import Enum, StrEnum

from symrisk.notes.examine.evidence import Basis, Failure
from symrisk.notes.scope.bindings import Reach


class Severity(StrEnum):
    ERROR = "error"
    WARNING = "warning"


class Caution(Enum):
    """Something in the words or the print around a step. Each lowers an error to a warning."""

    LANGUAGE = "the text is in a language that symrisk does not know, and may explain it"
    MISTAKE = "the text around it speaks of a mistake"
    DENIED = "the text may deny it, or ask whether it holds"
    LOOSE = "the text may not mean it exactly"
    UNIT = "it may be in other units, or cut to a few figures"
    SCALE = "one member may be in thousands, or in per cent"
    TIED = "the text may say in words that its symbols add up to a whole"
    CONDITIONAL = "it is claimed under a condition in words"
    EQUATION = "it may be an equation to solve"
    LAYOUT = "a member may be longer than it was read, or belong to another chain"
    PROSE = "the words since what it rests on may have changed that"
    MACRO = "it has a macro whose meaning is assumed"
    NOTATION = "a comma, a bracket or an e in it may have another meaning"


@dataclass(frozen=True)
class Case:
    failure: Failure
    cautions: frozenset[Caution]
    is_a_claim: bool  # and not a formula that may define its left side
    is_an_equation: bool  # the text gives it as one to solve, or as following from another
    is_in_a_chain: bool
    is_universal: bool  # the text says that it holds for all values
    unresolved: tuple[str, ...]
    reach: Reach | None  # of the farthest definition or law that it rests on
    is_corroborated: bool  # each of those has confirmed another step

    @property
    def is_mended(self) -> bool:
        is_a_definition = (
            not self.is_a_claim
            and self.failure.basis in (Basis.LAW, Basis.ANY_LAW)
            and any("(" in name for name in self.unresolved)
        )
        return bool(self.failure.repair and self.failure.repair.is_telling) and not is_a_definition

    @property
    def is_barely_mended(self) -> bool:
        """Whether one sign, power or digit mends it, which chance seldom allows."""
        return self.is_mended and bool(self.failure.repair and self.failure.repair.is_minimal)

    @property
    def is_odd(self) -> bool:
        """Whether a member disagrees with both its neighbours, which agree with each other.

        Unless an edit mends it, it must hold nothing unknown that could make it agree.
        """
        failure = self.failure
        return bool(failure.odd_side) and (
            self.is_mended or not (self.unresolved or failure.strays or failure.doubts)
        )

    @property
    def is_beyond_doubt(self) -> bool:
        """Whether the witness is certain, and neither the reading nor the text may excuse it."""
        failure, cautions = self.failure, self.cautions
        if self.is_odd and self.is_mended:  # its neighbours show what is meant
            cautions -= {Caution.EQUATION, Caution.TIED, Caution.CONDITIONAL, Caution.LOOSE}
        has_symbols = bool(failure.witness and failure.witness["at"])
        if self.is_odd or (self.is_barely_mended and has_symbols):  # no change of model does that
            cautions -= {Caution.PROSE}
        is_of_a_law = failure.basis in (Basis.LAW, Basis.ANY_LAW) and self.is_barely_mended
        if is_of_a_law or (self.is_mended and failure.is_an_evaluation):
            cautions -= {Caution.EQUATION}
        return failure.is_certain and not (failure.is_partial or failure.doubts or cautions)

    def has(self, *cautions: Caution) -> bool:
        return not self.cautions.isdisjoint(cautions)

    def warning_if(self, evidence: object) -> Severity | None:
        return Severity.WARNING if evidence and not self.has(Caution.DENIED) else None
