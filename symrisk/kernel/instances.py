"""A claim made explicit, so that it can be evaluated: its arbitrary functions get formulas."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from math import inf
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational

from symrisk.kernel.claim import Background, Claim
from symrisk.kernel.exact import densities, effort, prover
from symrisk.kernel.exact.atoms import generators
from symrisk.kernel.exact.context import Context
from symrisk.kernel.exact.failure import succeeds
from symrisk.kernel.sampling import Point, Sampler
from symrisk.language import (
    Expectation,
    Functional,
    Probability,
    Statement,
    free_symbols,
    heads,
    names,
    scope,
    substitute,
    subterms,
    together,
    unprimed,
)

_x = sp.Symbol("x")
_STOCK = (
    sp.exp(-_x),
    1 + _x**2,
    1 / (1 + _x**2),
    2 * _x + 1,
    sp.exp(_x / 2),
    1 - sp.exp(-_x),
    _x**2,
    sp.S.One,
)


@dataclass(frozen=True)
class Instance:
    statement: Statement
    conditions: tuple[Statement, ...]  # assumptions that can be evaluated at a point
    hypotheses: tuple[Statement, ...]  # assumptions that have to be proved there
    choices: Mapping[Any, sp.Basic]
    finite_members: bool = False  # as in a derivation, where E X > 0 also says that E X < ∞

    def sampler(self, *more: Statement) -> Sampler:
        symbols = free_symbols(together(self.statement, *self.hypotheses))
        return Sampler(symbols, (*self.conditions, *more), self.statement)

    def admits(self, point: Point) -> bool:
        """Whether the remaining assumptions are proved at a point that meets the conditions."""
        values = exact_values(point)
        return all(_holds(substitute(h, values), self.finite_members) for h in self.hypotheses)


def exact_values(point: Point) -> dict[sp.Symbol, sp.Rational]:
    return {x: sp.Rational(int(value.p), int(value.q)) for x, value in point.items()}


@lru_cache(maxsize=1000)
def _holds(statement: Statement, finite_members: bool) -> bool:
    with effort.limited_to(inf):  # or what is left would depend on what is remembered
        return succeeds(lambda: prover.prove(statement, Context(finite_members=finite_members)))


def is_explicit(node: sp.Basic) -> bool:
    return not heads(node) and not node.has(Expectation, Probability)


def is_rational(node: sp.Expr) -> bool:
    """Whether it is a rational function of symbols, with rational coefficients."""
    return all(atom.is_Symbol for atom in generators(node))


@lru_cache(maxsize=5000)
def is_pointwise(statement: Statement) -> bool:
    """Whether the statement can be decided at a point by enclosures alone."""
    plain = isinstance(statement, Relational | sp.And | sp.Or | sp.Not)
    return (
        plain
        and is_explicit(statement)
        and not any(scope(p) or p.is_Derivative for p in subterms(statement))
    )


def instances(claim: Claim) -> Iterator[Instance]:
    """The claim itself if it is explicit; else with its example, and with stock functions."""
    background = claim.background or Background()
    whole = _applied(together(claim.statement, *claim.assumptions), background.example)
    if whole.has(Functional):  # a density may hold functions that have examples of their own
        whole = _applied(
            densities.written_as_integrals(whole, background.facts), background.example
        )
    used = heads(together(claim.statement, *claim.assumptions)) | free_symbols(claim.statement)
    shown = {
        name: _applied(value, background.example)
        for name, value in background.example.items()
        if name in used
    }
    if names(whole) & background.defined or whole.has(Expectation, Probability):
        return
    uses = {
        (unprimed(p.func)[0], len(p.args)) for p in subterms(whole) if isinstance(p, AppliedUndef)
    }
    if len(arities := dict(uses)) < len(uses):
        return  # one name for functions of different numbers of arguments
    for turn in range(len(_STOCK) if arities else 1):
        choices = {
            head: _stock(turn + 3 * i, arities[head])
            for i, head in enumerate(sorted(arities, key=str))
        }
        statement, *assumptions = substitute(whole, choices)
        yield Instance(
            statement, *_sorted_out(assumptions), shown | choices, bool(claim.background)
        )


def _applied(node: sp.Basic, example: Mapping[Any, sp.Basic]) -> sp.Basic:
    """One value of an example may use another."""
    for _ in example:
        if (result := substitute(node, example)) == node:
            break
        node = result
    return node


def _stock(index: int, arity: int) -> sp.Lambda:
    variables = (_x,) if arity == 1 else sp.symbols(f"x1:{arity + 1}")
    argument = sp.Add(*(x / (i + 1) for i, x in enumerate(variables)))
    return sp.Lambda(tuple(variables), _STOCK[index % len(_STOCK)].subs(_x, argument))


def _sorted_out(
    assumptions: Sequence[Statement],
) -> tuple[tuple[Statement, ...], tuple[Statement, ...]]:
    """An equation is a condition only if it fixes a symbol: enclosures cannot show that it
    holds."""

    def is_condition(statement: Statement) -> bool:
        if isinstance(statement, sp.Eq):
            return all(map(is_rational, statement.args))
        return is_pointwise(statement)

    conditions = tuple(filter(is_condition, assumptions))
    return conditions, tuple(a for a in assumptions if a not in conditions)
