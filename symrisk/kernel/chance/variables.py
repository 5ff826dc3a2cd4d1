"""Random variables as terms. Each carries its law, so a substitution reaches the parameters."""

import enum
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any

import sympy as sp
from sympy.core.symbol import Str

from symrisk.kernel.chance.arithmetic import Stuck, both, folded, put, related
from symrisk.language import Statement, rebuild, scope, substitute, together, with_parts
from symrisk.language.functions import Node

POINT = sp.Symbol("#")  # the argument in the formulas of a family
Partial = tuple[sp.Expr, Statement]  # a formula, and where it holds


class Trait(enum.Enum):
    """What is known of a variable whose law is not."""

    CONTINUOUS = enum.auto()
    DISCRETE = enum.auto()
    COUNT = enum.auto()
    NONNEGATIVE = enum.auto()
    SIGNED = enum.auto()  # negative values are meant too
    INDEPENDENT = enum.auto()  # of the other variables
    ALIKE = enum.auto()  # its law is the same for each index


@dataclass(frozen=True)
class Family:
    """Laws with some parameters. The density and the d.f. are those within the support.

    A family with `traits` has no formulas: it is that of all laws with those traits.
    """

    name: str
    parameters: tuple[sp.Symbol, ...] = ()
    discrete: bool = False  # the density is then a mass at the integers, unless there are atoms
    low: sp.Expr = sp.S.Zero
    high: sp.Expr = sp.oo
    density: sp.Expr | None = None
    cdf: sp.Expr | None = None
    quantile: sp.Expr | None = None
    moment: Partial | None = None
    transform: Partial | None = None  # the m.g.f., or the p.g.f. of a discrete law
    atoms: tuple[tuple[sp.Expr, sp.Expr], ...] | None = None
    conditions: tuple[Statement, ...] = ()
    # The parameters of a sum of POINT independent copies, and its family if that is another.
    of_a_sum: tuple[sp.Expr, ...] | None = None
    family_of_a_sum: "Family | None" = None
    traits: frozenset[Trait] | None = None

    def __hash__(self) -> int:
        return hash((self.name, self.traits, self.density))


@cache
def any_law(*traits: Trait) -> Family:
    whole = bool({Trait.DISCRETE, Trait.COUNT} & set(traits))
    return Family("any law", discrete=whole, traits=frozenset(traits))


class FamilyName(sp.Atom):
    """A family as a leaf of an expression, so that no substitution reaches its formulas."""

    __slots__ = ("family",)

    def __new__(cls, family: Family) -> "FamilyName":
        return _name_of(family)

    def __getnewargs__(self) -> tuple[Family]:
        return (self.family,)

    def _sympystr(self, printer: object) -> str:
        return str(self.family.name)

    def _hashable_content(self) -> tuple[Any, ...]:
        return (self.family,)


@lru_cache(maxsize=5000)
def _name_of(family: Family) -> FamilyName:
    leaf: FamilyName = sp.Atom.__new__(FamilyName)
    leaf.family = family
    return leaf


_text = lru_cache(maxsize=5000)(Str)


class Drawn(Node):
    """A random variable. Those of given laws are independent, given their parameters."""

    @classmethod
    def of(
        cls, name: str, family: Family, *parameters: sp.Expr, index: tuple[sp.Expr, ...] = ()
    ) -> "Drawn":
        parts = _text(name), FamilyName(family), together(*index), together(*parameters)
        variable: Drawn = rebuild(cls, parts)
        return variable

    @property
    def name(self) -> str:
        return str(self.args[0].name)

    @property
    def family(self) -> Family:
        family: Family = self.args[1].family
        return family

    @property
    def index(self) -> tuple[sp.Expr, ...]:
        return tuple(self.args[2].args)

    @property
    def parameters(self) -> tuple[sp.Expr, ...]:
        return tuple(self.args[3].args)

    @property
    def is_arbitrary(self) -> bool:
        return self.family.traits is not None

    @property
    def has_a_parent(self) -> bool:
        """Whether one of its parameters is random."""
        return bool(randoms(self.args[3]))

    def formula(self, template: sp.Basic | None, at: sp.Expr = POINT) -> sp.Basic:
        """One of the family's formulas, for these parameters."""
        if template is None:
            raise Stuck(f"the law of {self.name} does not give what is needed")
        return _filled_in(template, self, at)

    @property
    def low(self) -> sp.Expr:
        return self.formula(self.family.low)

    @property
    def high(self) -> sp.Expr:
        return self.formula(self.family.high)

    @property
    def outcomes(self) -> list[tuple[sp.Expr, sp.Expr]] | None:
        """Its values with their probabilities, if they are few."""
        family = self.family
        if family.atoms is not None:
            return [(self.formula(value), self.formula(mass)) for value, mass in family.atoms]
        if family.discrete and (low := self.low).is_Integer and (high := self.high).is_Integer:
            values = map(sp.Integer, range(low.p, high.p + 1))
            if high.p - low.p <= 12:
                return [(k, self.formula(family.density, k)) for k in values]
        return None

    def within(self, x: sp.Expr) -> tuple[Statement, Statement]:
        """That x is not below the support, and that it is not above it."""
        before = sp.Le if self.family.discrete else sp.Lt
        after = sp.Ge if self.family.discrete else sp.Gt
        return related(after, x, self.low), related(before, x, self.high)

    def conditions(self) -> Statement:
        return both(*map(self.formula, self.family.conditions))

    def copy(self, mark: str) -> "Drawn":
        """An independent variable with the same law."""
        parameters = (copied(parameter, mark) for parameter in self.parameters)
        return Drawn.of(self.name + mark, self.family, *parameters, index=self.index)


@lru_cache(maxsize=20_000)
def _filled_in(template: sp.Basic, variable: Drawn, at: sp.Expr) -> sp.Basic:
    values = dict(zip(variable.family.parameters, variable.parameters, strict=False))
    return put(template, {**values, POINT: at})


class Density(Node):
    """`Density((X, Y), (x, y))`: the joint density, or the mass if the variables are discrete."""


class Differential(Node):
    """`Differential(X, x)`: as a factor of an integrand in x, it makes that an integral in dF."""


@lru_cache(maxsize=20_000)
def randoms(node: sp.Basic) -> tuple[Drawn, ...]:
    """The variables in `node`. Those in the parameters of another come before it."""
    inner = (variable for part in node.args for variable in randoms(part))
    return tuple(dict.fromkeys((*inner, node) if isinstance(node, Drawn) else inner))


def copied(node: sp.Basic, mark: str) -> sp.Basic:
    return changed(node, lambda variable: variable.copy(mark), inner_first=False)


def changed(
    node: sp.Basic, change: Callable[[Drawn], sp.Expr], inner_first: bool = True
) -> sp.Basic:
    """`node` with `change` applied to each random variable, also under a sum over its index."""
    done: dict[sp.Basic, sp.Basic] = {}

    def within(node: sp.Basic) -> sp.Basic:
        if not randoms(node):
            return node
        if (result := done.get(node)) is None:
            is_a_variable = isinstance(node, Drawn)
            is_final = is_a_variable and not inner_first
            result = node if is_final else with_parts(node, map(within, node.args))
            result = done[node] = change(result) if is_a_variable else result
        return result

    return within(node)


def lettered(node: sp.Basic) -> sp.Basic:
    """With a plain letter for each random variable: for one outcome, or to print."""

    def letter(variable: Drawn) -> sp.Expr:
        if variable.index:
            return rebuild(sp.Function(variable.name, subscripts=1), variable.index)
        return sp.Symbol(variable.name, **({"integer": True} if is_whole(variable) else {}))

    return changed(node, letter, inner_first=False)


def is_whole(node: sp.Expr) -> bool:
    if isinstance(node, sp.Add | sp.Mul):
        return all(map(is_whole, node.args))
    if isinstance(node, Drawn):
        return node.family.discrete and all(v.is_Integer for v, _ in node.family.atoms or ())
    return isinstance(node, sp.Integer | sp.floor) or bool(node.is_Symbol and node.is_integer)


def given(node: sp.Basic, variable: Drawn, value: sp.Expr) -> sp.Basic:
    """`node` where the variable has this value."""
    return folded(substitute(node, {variable: value}))


def is_ranged(node: sp.Basic) -> bool:
    """Whether it is a sum, a product or a maximum over an index."""
    return bool(scope(node)) and len(node.args) == 2 and bool(node.args[1][0].is_integer)
