"""The rules that take a derivative under a series, and a limit under an integral."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import sympy as sp

from symrisk.kernel.exact import expectations, integrals, limits, normal, signs, sums
from symrisk.kernel.exact.failure import POSITIVE, Unproved
from symrisk.kernel.exact.linearity import holding, separated
from symrisk.kernel.exact.rules import Rule
from symrisk.language import free_symbols, over, power, ranged, rebuild, times

if TYPE_CHECKING:
    from symrisk.kernel.exact.context import Context
    from symrisk.kernel.exact.prover import Reasons


@dataclass(frozen=True)
class TermByTerm(Rule):
    """(Σ cₖ zᵏ)′ = Σ k cₖ zᵏ⁻¹, at a z > 0 around which the power series converges."""

    label = "term by term"

    def apply(self, node: sp.Expr, context: Context, by: Reasons) -> sp.Expr | None:
        if not isinstance(node, sp.Derivative) or not isinstance(node.expr, sp.Sum):
            return None
        (z, order), *others = node.args[1:]
        if others or order != 1 or z.is_integer or z in free_symbols(node.expr.args[-1]):
            raise Unproved("only a first derivative is taken term by term")
        around = context.around(z)
        signs.require(z, POSITIVE, around)
        span = sums.Range.of(node.expr, around)
        if z in free_symbols(normal.finite(over(span.body, power(z, span.k)), span.inside)):
            raise Unproved("the series is not a power series")
        normal.finite(node.expr, around)
        return ranged(sp.Sum, over(times(span.k, span.body), z), span.k, span.low, span.high)


@dataclass(frozen=True)
class Dominated(Rule):
    """lim ∫ gₙ h = ∫ lim gₙ h over a fixed range, if |gₙ| ≤ 1 and h is integrable, of one sign."""

    label = "the integrands are dominated"

    def apply(self, node: sp.Expr, context: Context, by: Reasons) -> sp.Expr | None:
        if not isinstance(node, sp.Limit) or not isinstance(node.args[0], sp.Integral):
            return None
        for inner, n, integral in limits.entering(node, context):
            span = integrals.Range.of(integral, inner)
            if n in free_symbols(integral.args[-1]):
                raise Unproved("the range of the integral moves")
            normal.finite(integral, inner)
            fixed, moving = separated(normal.finite(span.body, span.open), holding(n))
            if fixed.has(sp.I) or not expectations.is_at_most_one(moving, span.open):
                raise Unproved("the integrands are not known to be dominated")
            signs.weak(fixed, span.open)
            normal.finite(span.integral(fixed), inner)
        limit = rebuild(sp.Limit, (span.body, n, *node.args[2:]))
        return times(span.orientation, span.integral(limit))


TERM_BY_TERM, DOMINATED = TermByTerm(), Dominated()
