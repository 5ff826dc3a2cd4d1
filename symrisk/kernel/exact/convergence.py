"""Whether an integral converges at one end of its range."""

from __future__ import annotations

from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING

import sympy as sp
from sympy.core.function import AppliedUndef

from symrisk.kernel.exact import continuity, expansions, facts, limits, normal, signs
from symrisk.kernel.exact.atoms import Exp, Log, is_infinite
from symrisk.kernel.exact.failure import Diverges, Unproved, first, succeeds
from symrisk.kernel.exact.linearity import holding, separated
from symrisk.kernel.exact.rational import factors, linear, tidy
from symrisk.kernel.exact.series import LOG_X, Series, TooShort, X
from symrisk.language import free_symbols, heads, subterms

if TYPE_CHECKING:
    from symrisk.kernel.exact.context import Context
    from symrisk.kernel.exact.integrals import Range


def at_end(term: sp.Expr, span: Range, end: sp.Expr, side: int) -> sp.Expr:
    """0 if the integral of a continuous term converges at this end, and ±∞ if it tends to that."""
    x, near = span.x, span.near(end, side)

    def proper(part: sp.Expr) -> bool:
        return not is_infinite(end) and succeeds(
            lambda: continuity.require(part, frozenset({x}), span.closed)
        )

    def as_known() -> sp.Expr:
        for known in facts.convergent_integrands(x, end, side, span.outside):
            if succeeds(partial(_require_multiple, term, known, x, near)):
                return sp.S.Zero
        raise Unproved("an integral is not known to converge")

    def by_comparison() -> sp.Expr:
        explicit = sp.S.One
        for factor, n in factors(term)[1]:
            if not heads(factor) or x not in free_symbols(factor):
                explicit *= factor**n
            elif n < 0 or not (proper(factor) or _is_bounded(factor, x, near)):
                raise Unproved("an integral is not known to converge")
        if tail(tidy(explicit), near) != 0:
            raise Unproved("an integral is not known to converge")
        return sp.S.Zero

    if proper(term) or (
        proper(span.body)
        and tidy(term / normal.finite(span.body, span.open)).free_symbols.isdisjoint({x})
    ):
        return sp.S.Zero
    if not heads(separated(term, holding(x))[1]):
        return tail(term, near)
    return first([as_known, by_comparison])


def refuse_oscillation(body: sp.Expr, span: Range) -> None:
    """∫ g(x) sin(ax + b) dx has no limit at ∞ if g is eventually monotone and does not tend to 0.

    A formula of powers, exponentials and logarithms is eventually monotone.
    """
    x = span.x
    waves = [w for w in body.atoms(sp.sin, sp.cos) if x in free_symbols(w)]
    if len(waves) != 1 or body.has(sp.I) or not (phase := linear(waves[0].args[0], x)):
        return
    amplitude = tidy(body / waves[0])
    moving = (part for part in subterms(amplitude) if part != x and x in free_symbols(part))
    if not all(isinstance(part, sp.Add | sp.Mul | sp.Pow | Exp | Log) for part in moving):
        return
    for end, side in span.ends():
        lasts = False
        with suppress(Unproved):
            if is_infinite(end) and signs.is_nonzero(phase[0], span.outside):
                lasts = signs.is_nonzero(limits.of(amplitude, span.near(end, side)), span.outside)
        if lasts:
            raise Diverges("the integral oscillates")


def _require_multiple(term: sp.Expr, known: sp.Expr, x: sp.Symbol, context: Context) -> None:
    other = normal.finite(known, context)
    if other == 0 or x in free_symbols(ratio := tidy(term / other)):
        raise Unproved("an integral is not known to converge")
    normal.finite(ratio, context)


def _is_bounded(factor: sp.Expr, x: sp.Symbol, context: Context) -> bool:
    """By constants, from above and from below."""
    if not isinstance(factor, AppliedUndef):
        return False
    sides = set()
    for gap, allowed in facts.inequalities_about(factor, context):
        for sign in (1, -1):
            if x not in free_symbols(tidy(gap - sign * factor)):
                sides |= {-sign * s for s in {1, -1} - allowed}
    return sides == {1, -1}


def tail(term: sp.Expr, near: Context) -> sp.Expr:
    """Compare with 1/(X log² X), whose integral converges, and 1/(X log X), whose does not."""
    approach = near.approaches[-1]
    jacobian = X if is_infinite(approach.point) else X**-1

    def verdict(series: Series) -> sp.Expr:
        if all((m * jacobian * LOG_X**2).at_most(X**0, near) for m in series.monomials()):
            return sp.S.Zero
        c, m = series.leading()
        if (m * jacobian * LOG_X).growth(near) < 0:
            raise TooShort("an integral is not known to converge")
        return signs.definite(c, near) * sp.oo

    return expansions.read_off(verdict, term, approach, near)
