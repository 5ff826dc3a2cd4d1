"""Expectations and probabilities as integrals, for a variable whose density is known."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import sympy as sp
from sympy.core.relational import Relational
from sympy.functions.elementary.piecewise import ExprCondPair

from symrisk.kernel.exact import events, integrals, normal, signs
from symrisk.language import (
    Covariance,
    Expectation,
    Functional,
    Probability,
    Statement,
    Variance,
    free_symbols,
    fresh,
    minus,
    over,
    ranged,
    rebuild,
    substitute,
    subterms,
    times,
)
from symrisk.language.densities import HasDensity, draw

if TYPE_CHECKING:
    from symrisk.kernel.exact.context import Context

# A function built of these changes its sign only finitely often.
TAME = (
    *(sp.Symbol, sp.Add, sp.Mul, sp.Pow, sp.exp, sp.log, sp.erf, sp.erfc, sp.Abs, sp.Min, sp.Max),
    *(sp.Piecewise, ExprCondPair, Relational, sp.And, sp.Or),
)


def as_integral(node: sp.Expr, context: Context) -> sp.Expr | None:
    """E[g(X)] = ∫ g f, and P(A) = ∫ 1_A f, each also given an event. None without a density."""
    if (law := _law_in(node, context.known)) is None:
        return None
    variable, density, low, high = law.args[1:]
    _, x, f = context.binding(*density.variables, density.expr, node, low, high)
    if isinstance(node, Expectation):
        subject = events.at_outcome(node.args[0], {variable: x})
        _require_no_cancellation(ranged(sp.Integral, subject, x, low, high), context)
    return _against(node, law, x, f)


def written_as_integrals(node: sp.Basic, known: Sequence[Statement]) -> sp.Basic:
    """With each average as its integral where a density is known, so that it can be evaluated."""
    if not node.has(Functional):
        return node
    if isinstance(node, Variance | Covariance):
        if len(node.args) != (1 if isinstance(node, Variance) else 2):
            return node  # a conditional one
        a, b = node.args[0], node.args[-1]
        node = minus(Expectation(times(a, b)), times(Expectation(a), Expectation(b)))
    node = rebuild(type(node), (written_as_integrals(part, known) for part in node.args))
    if not isinstance(node, Expectation | Probability):
        return node
    drawn = [HasDensity(part, *part.args) for part in subterms(node) if part.func == draw]
    if (law := _law_in(node, (*known, *drawn))) is None:
        return node
    (y,), density = law.args[2].args
    x = fresh(y, node.atoms(sp.Symbol) | free_symbols(law))
    return _against(node, law, x, substitute(density, {y: x}))


def _law_in(node: sp.Expr, known: Sequence[Statement]) -> HasDensity | None:
    """The density of the one random variable in a real average."""
    if node.has(sp.I) or any(isinstance(given, sp.Expr) for given in node.args[1:]):
        return None
    found = set(events.variables(sp.Tuple(*node.args)))
    return next((s for s in known if isinstance(s, HasDensity) and found == {s.args[1]}), None)


def _against(node: sp.Expr, law: HasDensity, x: sp.Symbol, f: sp.Expr) -> sp.Expr:
    variable, _, low, high = law.args[1:]
    subject, *given = (events.at_outcome(part, {variable: x}) for part in node.args)

    def integral(body: sp.Expr, *conditions: sp.Basic) -> sp.Expr:
        for condition in conditions:
            pairs = ((body, condition), (sp.S.Zero, sp.true))
            body = rebuild(sp.Piecewise, (rebuild(ExprCondPair, pair) for pair in pairs))
        return ranged(sp.Integral, body, x, low, high)

    if isinstance(node, Expectation):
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
