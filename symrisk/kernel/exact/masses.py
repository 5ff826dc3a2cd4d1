"""The expectation of a function of a count, as a sum over its values."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import sympy as sp

from symrisk.kernel.exact import expectations, facts, normal, prover, signs, sums
from symrisk.kernel.exact.atoms import Power, generators
from symrisk.kernel.exact.failure import Unproved, succeeds
from symrisk.kernel.exact.linearity import combination, holding
from symrisk.kernel.exact.rational import tidy
from symrisk.kernel.exact.rules import Rule
from symrisk.language import (
    Expectation,
    Functional,
    HasMass,
    Indicator,
    Probability,
    free_symbols,
    fresh,
    power,
    ranged,
    rebuild,
    same,
    substitute,
    times,
)

if TYPE_CHECKING:
    from symrisk.kernel.exact.context import Context
    from symrisk.kernel.exact.prover import Reasons


@dataclass(frozen=True)
class ByTheMass(Rule):
    """E g(N) = Σ g(k) P(N = k), if the terms keep one sign or the sum converges absolutely.

    It also reads off P(N = k).
    """

    label = "the masses of the count"

    def apply(self, node: sp.Expr, context: Context, by: Reasons) -> sp.Expr | None:
        if not isinstance(node, Expectation | Probability):
            return None
        (body, *given), context = node.args, expectations.surely(context)
        event = body.args[0] if isinstance(body, Indicator) else body
        for law in expectations.instances(HasMass, node, context):
            _, count, mass, low, high, *condition = law.args
            if (
                not same(sp.Tuple(*given), sp.Tuple(*condition))
                or not expectations.is_fixed_by(body, count, *given)
                or any(inner.has(count.func) for inner in body.atoms(Functional))
            ):
                continue
            if isinstance(event, sp.Eq) and event.lhs == count:
                return _mass_at(event.rhs, law, context)
            if isinstance(node, Probability):
                continue
            k = fresh(mass.variables[0], free_symbols(sp.Tuple(node, law)), integer=True)
            value, weight = (
                substitute(body, {count: k}),
                substitute(mass.expr, {mass.variables[0]: k}),
            )
            if high is sp.oo:
                _require_no_cancelling(
                    ranged(sp.Sum, sp.Tuple(value, weight), k, low, high), context
                )
            return ranged(sp.Sum, times(value, weight), k, low, high)
        raise Unproved("the law of a count is not known")


def _mass_at(value: sp.Expr, law: HasMass, context: Context) -> sp.Expr:
    _, _, mass, low, high, *_ = law.args
    facts.require_admissible(sp.Dummy("k", integer=True), value, context)
    for pair in ((low, value), (value, high)):
        prover.require(rebuild(sp.Le, pair), context)
    return substitute(mass.expr, {mass.variables[0]: value})


def _require_no_cancelling(series: sp.Sum, context: Context) -> None:
    """For the sum of value · weight. Of zᵏ and (−z)ᵏ, one is |z|ᵏ."""
    span = sums.Range.of(series, context)
    value, weight = normal.finite(span.body[0], span.inside), span.body[1]
    if expectations.is_at_most_one(value, span.inside):
        return
    if not value.has(sp.I) and succeeds(lambda: signs.weak(value, span.inside)):
        return
    for term in combination(value, holding(span.k)):
        bases = [
            g.args[0] for g in generators(term) if isinstance(g, Power) and g.args[1] == span.k
        ]
        base = bases[0] if bases else sp.S.One
        rest = tidy(term / Power(base, span.k)) if bases else term
        if term.has(sp.I):
            raise Unproved("a series is not known to converge absolutely")
        signs.weak(rest, span.inside)
        for z in (base, -base) if bases else (base,):
            majorant = times(rest, power(z, span.k), weight)
            normal.finite(ranged(sp.Sum, majorant, span.k, span.low, span.high), context)


BY_THE_MASS = ByTheMass()
