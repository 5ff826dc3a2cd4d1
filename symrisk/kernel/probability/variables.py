"""Random variables and their laws, as nodes of an expression."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import sympy as sp
from sympy.core.symbol import Str

from symrisk.language import (
    Functional,
    Indicator,
    expression,
    free_symbols,
    rebuild,
    scope,
    substitute,
    together,
    with_parts,
)
from symrisk.language.functions import Node

POINT = sp.Symbol("#")


@dataclass(frozen=True, eq=False)
class Family:
    """A law's formulas at `POINT` within its support, with a symbol for each parameter."""

    name: str
    parameters: tuple[sp.Symbol, ...]
    discrete: bool  # on the integers from `low` to `high`
    low: sp.Expr
    high: sp.Expr
    density: sp.Expr
    cdf: sp.Expr | None = None
    quantile: sp.Expr | None = None
    conditions: tuple[sp.Basic, ...] = ()
    breaks: tuple[sp.Expr, ...] = ()  # where a quadrature must look: kinks, or a narrow peak
    of_a_sum: Callable[..., "Law"] | None = None  # from the number of terms and the parameters


class _FamilyName(Str):
    """An atom that stands for a family. Two are equal only if they are for the same one."""

    __slots__ = ("family",)
    family: Family

    def _hashable_content(self) -> tuple[Any, ...]:
        return self.name, id(self.family)


@lru_cache(maxsize=2000)
def _name_of(family: Family) -> _FamilyName:
    name = _FamilyName(family.name)
    name.family = family
    return name


@lru_cache(maxsize=5000)
def label(text: str) -> Str:
    return Str(text)


class Law(Node):
    """A family with values for its parameters."""

    @classmethod
    def of(cls, family: Family, *parameters: Any) -> "Law":
        return cls(_name_of(family), *parameters)

    @property
    def family(self) -> Family:
        family: Family = self.args[0].family
        return family

    @property
    def parameters(self) -> tuple[sp.Expr, ...]:
        return tuple(self.args[1:])

    def formula(self, formula: sp.Basic, at: sp.Expr = POINT) -> sp.Basic:
        """One of the family's formulas, for these parameters."""
        values = dict(zip(self.family.parameters, self.parameters, strict=True))
        return substitute(formula, {**values, POINT: at})


class Atoms(Node):
    """`Atoms(values, weights)`: a law on finitely many points, with masses in proportion."""

    @classmethod
    def of(cls, values: Any, weights: Any) -> "Atoms":
        return cls(together(*values), together(*weights))


class Convolution(Node):
    """`Convolution(atoms, n)`: the law of the sum of n independent copies."""


class Arbitrary(Node):
    """Stands for a law of which nothing is known."""


ARBITRARY = Arbitrary(label("any"))


class Variable(Node):
    """`Variable(name, law, *index)`: a random variable such as X, X_i or N(t)."""

    @classmethod
    def of(cls, name: str, law: sp.Basic, *index: sp.Expr) -> "Variable":
        return cls(label(name), law, *index)

    @property
    def name(self) -> str:
        return str(self.args[0].name)

    @property
    def law(self) -> Any:
        return self.args[1]

    @property
    def index(self) -> tuple[sp.Expr, ...]:
        return tuple(self.args[2:])

    @property
    def is_continuous(self) -> bool:
        return isinstance(self.law, Law) and not self.law.family.discrete


class Density(Functional):
    """`Density(event)`: the joint density or mass of the values that the event prescribes."""


class Delta(Node):
    """`Delta(Y, y)`: Dirac's δ(Y − y) if Y has a density, and else the indicator of Y = y."""


class Ranked(Node):
    """`Ranked(k, Sum(term, (i, a, b)))`: the k-th smallest of the terms of that sum."""


class EndOfASet(Node):
    """`EndOfASet(±1, Lambda(x, condition))`: the supremum or the infimum of the x that meet it."""


class Rounded(Node):
    """`Rounded(value, sure, possible, place)`: a printed number, and how far off it may be."""


@lru_cache(maxsize=20_000)
def draws(node: sp.Basic) -> frozenset[Variable]:
    """The variables on whose values the value of `node` depends, with their ancestors."""
    if isinstance(node, Functional) or not node.args:
        return frozenset()
    own = [node] if isinstance(node, Variable) else []
    return frozenset(own).union(*map(draws, node.args))


@lru_cache(maxsize=20_000)
def variables_in(node: sp.Basic) -> frozenset[Variable]:
    """All of them, also those that are averaged out."""
    own = [node] if isinstance(node, Variable) else []
    return frozenset(own).union(*map(variables_in, node.args))


def replaced(node: sp.Basic, values: Mapping[Any, Any]) -> sp.Basic:
    """`node` with some parts replaced, but not within a mean: that has its own copy of each."""
    if node in values:
        return expression(values[node])
    if isinstance(node, Functional) or not node.args:
        return node
    if bound := scope(node):
        values = {k: v for k, v in values.items() if free_symbols(k).isdisjoint(bound.variables)}
    return with_parts(node, (replaced(part, values) for part in node.args))


def conjuncts(event: sp.Basic) -> list[sp.Basic]:
    if isinstance(event, sp.And):
        return [part for each in event.args for part in conjuncts(each)]
    return [event]


def weights(event: sp.Basic) -> list[sp.Expr]:
    """The factors whose mean is the probability of an event, or its density if it fixes values."""
    factors = []
    for part in conjuncts(event):
        sides = sorted(part.args, key=lambda side: not draws(side))
        fixes_a_value = isinstance(part, sp.Eq) and draws(sides[0]) and not draws(sides[1])
        factors.append(rebuild(Delta, sides) if fixes_a_value else Indicator(part))
    return factors
