"""A relation to compare, the values of its members, and what the comparison finds."""

import enum
from dataclasses import dataclass, replace
from functools import cached_property

import sympy as sp
from sympy.core.relational import Relational

from symrisk.kernel.probability import models
from symrisk.kernel.probability.models import Hypothesis, Instance, Model, Trait
from symrisk.kernel.probability.variables import variables_in
from symrisk.kernel.vectors import means  # noqa: F401  (it registers the rules for means)
from symrisk.kernel.vectors.points import Points, Vector
from symrisk.language import (
    Functional,
    contains,
    together,
)


class Outcome(enum.IntEnum):
    """From the best for the step to the worst."""

    HOLDS = enum.auto()
    ROUNDED = enum.auto()  # within the rounding of figures that are surely rounded
    NEARLY = enum.auto()  # within the rounding of all figures that may be rounded
    IF_INDEPENDENT = enum.auto()
    EMPTY = enum.auto()  # both members vanish wherever they were tried
    SOMETIMES = enum.auto()
    FAILS = enum.auto()
    UNKNOWN = enum.auto()


@dataclass(frozen=True)
class Problem:
    """A relation, with all that is known of its symbols and of its random variables."""

    relation: Relational
    conditions: tuple[sp.Basic, ...] = ()
    stated: frozenset[sp.Symbol] = frozenset()  # the conditions give their whole range
    hypotheses: tuple[Hypothesis, ...] = ()
    rough: bool = False  # the members need only be of about the same size

    @cached_property
    def whole(self) -> sp.Basic:
        return together(self.relation, *self.conditions)

    @property
    def unknown(self) -> list[str]:
        """The names of the variables whose law is not known."""
        return sorted({v.name for v in models.unknown_variables(self.whole)})

    @property
    def is_explicit(self) -> bool:
        """Whether it holds no random variable, so that the exact rules may apply as it is."""
        return not variables_in(self.whole) and not contains(self.whole, Functional)

    def instance(self, model: Model, independent: bool = False) -> "Problem":
        hypotheses = {each.name: each for each in self.hypotheses}
        laws = Instance(self.whole, hypotheses, model, independent)
        return replace(
            self, relation=laws(self.relation), conditions=tuple(map(laws, self.conditions))
        )


@dataclass(frozen=True)
class Comparison:
    outcome: Outcome
    digits: int = 0
    points: int = 0  # at which the members agree
    laws: int = 0  # for which they do
    added: tuple[sp.Basic, ...] = ()  # a range without which they do not
    presumed: frozenset[Trait] = frozenset()  # and what the unknown laws must be like
    slack: float = 0  # how far apart rounding may have put them, where they fail
    gap: float = 0  # and how far apart they are
    reason: str = ""
    has_an_idle_term: bool = False  # one that is 0 at each point, whatever its sign


@dataclass(frozen=True)
class Values:
    """The members at some points."""

    points: Points
    left: Vector
    right: Vector
    holds: Vector
    fails: Vector
    digits: int
