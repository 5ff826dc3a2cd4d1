"""Expectations and probabilities as integrals, for a variable whose density is known."""

from __future__ import annotations

from typing import TYPE_CHECKING

import sympy as sp
from sympy.core.relational import Relational
from sympy.functions.elementary.piecewise import ExprCondPair

from symrisk.kernel.exact import events, integrals, normal, signs
from symrisk.language import (
    Expectation,
    free_symbols,
    over,
    ranged,
    rebuild,
    subterms,
    times,
)
from symrisk.language.densities import HasDensity

if TYPE_CHECKING:
    from symrisk.kernel.exact.context import Context

# A function built of these changes its sign only finitely often.
TAME = (
    *(sp.Symbol, sp.Add, sp.Mul, sp.Pow, sp.exp, sp.log, sp.erf, sp.erfc, sp.Abs, sp.Min, sp.Max),
    *(sp.Piecewise, ExprCondPair, Relational, sp.And, sp.Or),
)


def as_integral(node: sp.Expr, context: Context) -> sp.Expr | None:
    """E[g(X)] = ∫ g f, and P(A) = ∫ 1_A f, each also given an event. None without a density."""
    subject, *given = node.args
    found = set(events.variables(sp.Tuple(*node.args)))
    law = next(
        (s for s in context.known if isinstance(s, HasDensity) and found == {s.args[1]}), None
    )
    if law is None or node.has(sp.I) or any(isinstance(g, sp.Expr) for g in given):
        return None
    variable, density, low, high = law.args[1:]
    _, x, f = context.binding(*density.variables, density.expr, node, low, high)
    subject, *given = (events.at_outcome(part, {variable: x}) for part in node.args)

    def integral(body: sp.Expr, *conditions: sp.Basic) -> sp.Expr:
        for condition in conditions:
            pairs = ((body, condition), (sp.S.Zero, sp.true))
            body = rebuild(sp.Piecewise, (rebuild(ExprCondPair, pair) for pair in pairs))
        return ranged(sp.Integral, body, x, low, high)

    if isinstance(node, Expectation):
        _require_no_cancellation(ranged(sp.Integral, subject, x, low, high), context)
        whole = integral(times(subject, f), *given)
    else:
        whole = integral(f, subject, *given)
    return over(whole, integral(f, *given)) if given else whole


def _require_no_cancellation(node: sp.Integral, context: Context) -> None:
    """An expectation needs absolute convergence, which ∫ sin(x)/x lacks."""
    body, (x, _, _) = node.args
    if not all(isinstance(p, TAME) for p in subterms(body) if x in free_symbols(p)):
        span = integrals.Range.of(node, context)
        signs.weak(normal.finite(span.body, span.open), span.open)
