"""What the examination of a step comes to, as plain data that the cache can hold."""

from dataclasses import asdict, dataclass, field
from enum import StrEnum
from typing import Any, Self


class Basis(StrEnum):
    """What a step fails against. Each rule judges the failures with one basis."""

    FORMULAS = "formulas"
    FIGURES = "figures"
    TERMS = "terms"
    EQUATIONS = "equations"
    COPY = "copy"
    DEFINITIONS = "definitions"
    LAW = "law"
    ANY_LAW = "any law"
    PROBABILITY = "probability"
    MASS = "mass"
    MONOTONY = "monotony"
    VARIANCE = "variance"
    VARIABLE = "variable"
    CIRCLE = "circle"
    OPERATOR = "operator"


@dataclass(frozen=True)
class Repair:
    """A member as it may have been meant, in the author's own LaTeX."""

    side: str  # "left" or "right"
    text: str
    is_telling: bool = False  # so small an edit would hardly make a step exact by chance
    is_the_only_side: bool = False  # no edit of the other member would do
    is_minimal: bool = False  # it changes one sign, power or digit


@dataclass(frozen=True)
class Failure:
    basis: Basis
    reason: str
    witness: dict[str, Any] | None = None
    is_certain: bool = False  # exact values or enclosures confirm the witness
    is_partial: bool = False  # it holds at other points, and no range rules those out
    repair: Repair | None = None
    odd_side: str = ""  # this member disagrees with both its neighbours, which agree
    has_support: bool = False  # a step beside it in the chain is confirmed
    is_an_identity: bool = False  # its form shows that it is no equation to solve
    is_an_evaluation: bool = False  # one member is an integral or a sum, and the other a formula
    is_scaled: bool = False  # the members differ by a power of ten
    is_close: bool = False  # by little more than rounding could explain
    strays: list[str] = field(default_factory=list)  # symbols on which only one member depends
    doubts: list[str] = field(default_factory=list)  # about its reading


@dataclass(frozen=True)
class Examined:
    """`status` is the kernel's if it confirms. Only a rule can make a failure a refutation."""

    status: str
    reason: str
    assumptions: list[str] = field(default_factory=list)
    used: list[int] = field(default_factory=list)  # the places of the bindings that it rests on
    conventions: list[tuple[int, int]] = field(default_factory=list)  # by the place of a law
    unresolved: list[str] = field(default_factory=list)
    failure: Failure | None = None
    warning: str = ""  # about a formula that is past a limit

    @property
    def confirmed(self) -> bool:
        return self.status in ("proved", "tested")

    def as_data(self) -> Any:
        return asdict(self)

    @classmethod
    def from_data(cls, data: Any) -> Self:
        if failure := data["failure"]:
            repair = failure["repair"] and Repair(**failure["repair"])
            failure = Failure(**failure | {"basis": Basis(failure["basis"]), "repair": repair})
        return cls(
            **data | {"failure": failure, "conventions": list(map(tuple, data["conventions"]))}
        )
