"""A law from the formula of its density, its masses, its d.f. or its tail.

The support is often not written. It is then the first of the usual ones on which the mass is 1.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING

import sympy as sp
from sympy.core.relational import Relational

from symrisk.kernel.probability.lowering import lowered
from symrisk.kernel.probability.reduction import Irreducible
from symrisk.kernel.probability.variables import POINT, Atoms, Family, Law, draws
from symrisk.kernel.vectors.comparison import Sampler
from symrisk.kernel.vectors.problems import Outcome, Problem
from symrisk.language import (
    computed,
    contains,
    free_symbols,
    heads,
    minus,
    plus,
    ranged,
    rebuild,
    substitute,
    subterms,
    with_parts,
)
from symrisk.latex import tree as t
from symrisk.latex.limits import Unreadable
from symrisk.notes.elaborate import calculus, functions
from symrisk.notes.elaborate.rounding import errors_in
from symrisk.notes.scope import bindings as b
from symrisk.notes.scope.bindings import Role

if TYPE_CHECKING:
    from symrisk.notes.elaborate.resolution import Resolver

_WORK = 3e6
_ZERO, _ONE = sp.S.Zero, sp.S.One


@dataclass(frozen=True)
class Candidate:
    """A formula in `x`, on a support."""

    role: Role
    formula: sp.Expr
    x: sp.Symbol
    low: sp.Expr
    high: sp.Expr

    @property
    def cdf(self) -> sp.Expr | None:
        return {Role.CDF: self.formula, Role.TAIL: minus(1, self.formula)}.get(self.role)

    @property
    def density(self) -> sp.Expr:
        if self.cdf is None:
            return self.formula
        return (
            calculus.derivative(self.cdf, self.x)
            if heads(self.cdf)
            else _derivative(self.cdf, self.x)
        )

    @property
    def mass(self) -> sp.Expr:
        return ranged(
            sp.Sum if self.x.is_integer else sp.Integral, self.density, self.x, self.low, self.high
        )


@lru_cache(maxsize=500)
def _derivative(formula: sp.Expr, x: sp.Symbol) -> sp.Expr:
    try:
        with computed():
            found = sp.diff(lowered(formula), x)
    except (Irreducible, ValueError, TypeError, AttributeError):
        raise Unreadable("the distribution function has no derivative") from None
    return (
        calculus.derivative(formula, x)
        if contains(found, sp.Derivative, sp.Subs, sp.DiracDelta)
        else found
    )


def candidates(of: Resolver, fact: b.FormulaLaw) -> list[Candidate]:
    """The ways in which the formula may be meant, the likeliest first."""
    is_whole = fact.role is Role.MASS or any(r.sign == b.INTEGER for r in fact.support)
    is_whole |= any(
        isinstance(n, t.Marked) and n.mark == "!" and fact.point in t.free_names(n)
        for n in t.walk(fact.body)
    )
    is_whole |= any(
        isinstance(n, t.Binomial) and fact.point in t.free_names(n) for n in t.walk(fact.body)
    )
    if is_whole and fact.role in (Role.CDF, Role.TAIL):
        raise Unreadable("the d.f. of a count is not taken for its law")
    of.errors |= errors_in(fact.body, of, is_a_member=False)
    with of.binding(fact.point, integer=is_whole) as x:
        formula = of(fact.body)
        bounds = [r for r in fact.support if r.right and r.sign != "≠"]
        stated = [
            functions.condition(of, t.Joined((r.sign,), (r.left, r.right)))
            for r in bounds
            if r.right
        ]
    if isinstance(formula, sp.Piecewise):
        cases = [
            case.args
            for case in formula.args
            if case.args[0] not in (0, 1)
            or (case.args[0] == 1 and fact.role in (Role.DENSITY, Role.MASS))
        ]
        if len(cases) == 1 and cases[0][1] is not sp.true and calculus.interval_of(cases[0][1], x):
            formula, stated = cases[0][0], [cases[0][1]]
        else:
            if formula.args[-1].args[1] is not sp.true:
                formula = rebuild(
                    sp.Piecewise, [*formula.args, with_parts(formula.args[0], (_ZERO, sp.true))]
                )
            return [Candidate(fact.role, formula, x, sp.S.NegativeInfinity, sp.oo)]
    ends = calculus.interval_of(functions.all_of(stated), x) if stated else None
    supports = [ends] if ends and ends != (-sp.oo, sp.oo) else list(_usual_supports(formula, x))
    of.counts.update(high.name for _, high in supports if is_whole and high.is_Symbol)
    return [Candidate(fact.role, formula, x, *support) for support in supports]


def _usual_supports(formula: sp.Expr, x: sp.Symbol) -> Iterator[tuple[sp.Expr, sp.Expr]]:
    others = sorted(free_symbols(formula) - {x}, key=str)
    if x.is_integer:
        tops = [
            n.args[0]
            for n in subterms(formula)
            if isinstance(n, sp.binomial) and x not in free_symbols(n.args[0])
        ]
        yield from ((_ZERO, top) for top in tops[:1])
        yield from (
            (_ZERO, sp.oo),
            (_ONE, sp.oo),
            *((y, sp.oo) for y in others[:3] if y.name in "rkmn"),
        )
        return
    yield from ((_ZERO, sp.oo), (sp.S.NegativeInfinity, sp.oo), (_ZERO, _ONE), (_ONE, sp.oo))
    yield from (ends for y in others[:3] for ends in ((y, sp.oo), (_ZERO, y)))


def law_of(of: Resolver, fact: b.FormulaLaw) -> sp.Expr:
    for each in candidates(of, fact):
        if atoms := _atoms(each):
            return finite_law(of, atoms)
        values: dict[sp.Expr, sp.Symbol] = {}
        general = Candidate(
            each.role,
            *(
                _with_parameters(part, each.x, values)
                for part in (each.formula, each.x, each.low, each.high)
            ),
        )
        added = _has_mass_one(
            of.finished(substitute(each.mass, {v: sp.Symbol(v.name) for v in draws(each.mass)}))
        )
        if added is not None:
            of.conditions += [c for c in added if not free_symbols(c) & of.dummies]
            return Law.of(_family(general, tuple(values.values())), *values)
    raise Unreadable("its mass is not 1")


def finite_law(of: Resolver, atoms: Sequence[tuple[sp.Expr, sp.Expr]]) -> Atoms:
    if _has_mass_one(of.finished(plus(0, *(mass for _, mass in atoms)))) is None:
        raise Unreadable("its mass is not 1")
    return Atoms.of(*zip(*atoms, strict=True))


def _atoms(each: Candidate) -> list[tuple[sp.Expr, sp.Expr]]:
    """From cases such as 1/4 if x = 0, 3/4 if x = 2."""
    found = []
    for value, condition in (
        (case.args for case in each.formula.args) if each.formula.is_Piecewise else ()
    ):
        if value != 0:
            equations = [part for part in subterms(condition) if isinstance(part, Relational)]
            if not equations or not all(
                isinstance(e, sp.Eq) and e.args[0] == each.x for e in equations
            ):
                return []
            found += [(e.args[1], substitute(value, {each.x: e.args[1]})) for e in equations]
    return found


def _with_parameters(node: sp.Basic, x: sp.Symbol, values: dict[sp.Expr, sp.Symbol]) -> sp.Basic:
    """With a placeholder for each symbol, term of a sequence and random variable."""
    is_a_leaf = (
        node.is_Symbol or isinstance(node, sp.core.function.AppliedUndef) or node in draws(node)
    )
    if is_a_leaf and x not in free_symbols(node):
        return values.setdefault(node, sp.Symbol(f"#p{len(values)}"))
    if isinstance(node, sp.Sum | sp.Integral | sp.Product):
        return substitute(
            node,
            {y: _with_parameters(y, x, values) for y in sorted(free_symbols(node) - {x}, key=str)},
        )
    return with_parts(node, (_with_parameters(part, x, values) for part in node.args))


@lru_cache(maxsize=500)
def _has_mass_one(mass: sp.Expr) -> tuple[sp.Basic, ...] | None:
    """The conditions under which it has, if it has."""
    sampler = Sampler()
    sampler.allow(_WORK)
    found = sampler.compare(Problem(rebuild(sp.Eq, (mass, _ONE))))
    return (
        found.added if found.outcome in (Outcome.HOLDS, Outcome.ROUNDED, Outcome.NEARLY) else None
    )


@lru_cache(maxsize=500)
def _family(law: Candidate, parameters: tuple[sp.Symbol, ...]) -> Family:
    density, cdf = (
        None if f is None else substitute(f, {law.x: POINT}) for f in (law.density, law.cdf)
    )
    relations = (
        part
        for part in subterms(law.formula)
        if isinstance(part, Relational) and law.x in part.args
    )
    breaks = tuple(dict.fromkeys(part.args[part.args[0] == law.x] for part in relations))
    finite = tuple(
        point for point in breaks if not point.is_infinite and law.x not in free_symbols(point)
    )
    return Family(
        "a law", parameters, bool(law.x.is_integer), law.low, law.high, density, cdf, breaks=finite
    )
