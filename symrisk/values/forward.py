"""Kolmogorov's forward equations p_j′ = λ_(j−1) p_(j−1) − λ_j p_j, by Taylor series.

The polynomials of one step solve the equations but for a defect, which is enclosed. With rates
that are not negative, an error in the total of |p_j| never grows. So the defects add up to a bound.
"""

import math
from collections.abc import Iterator
from contextlib import contextmanager

import sympy as sp
from flint import acb, arb, arb_poly, arb_series, ctx

from symrisk.numeric import budget
from symrisk.numeric.balls import Unsupported, widened
from symrisk.numeric.compiled import Function, compiled, pieces
from symrisk.values.expressions import value_of

METHOD = "Taylor series for the forward equations, with a bound for their defect"
REACH = 4  # the rates are bounded on a disc of this many steps
SHORTEST = 2**60  # a step is at least this share of the stretch


def last_of(rates: list[sp.Expr], t: sp.Symbol, start: sp.Expr, end: sp.Expr) -> arb:
    """The chance of being in the last of these states at the end, from the first at the start."""
    stretches = [pieces(rate, t, start, end) for rate in rates]
    cuts = sorted({point for parts in stretches for _, *ends in parts for point in ends})
    chances, error = [arb(1)] + [arb(0)] * (len(rates) - 1), arb(0)
    for low, high in zip(cuts, cuts[1:], strict=False):
        formulas = [next(f for f, _, b in parts if b >= high) for parts in stretches]
        v, length, formulas = _without_roots(formulas, t, low, high)
        functions = [compiled(formula, v) for formula in formulas]
        now, step = arb(0), arb(1) / 2
        while now < 1:
            step = min(2 * step, 1 - now)
            while not (taken := _step(functions, chances, length * now, length * step)):
                step /= 2
                if step * SHORTEST < 1:
                    raise Unsupported("the rate has a singularity in that time")
            chances, error, now = taken[0], error + taken[1], now + step
    return widened(chances[-1], error)


def _without_roots(
    rates: list[sp.Expr], t: sp.Symbol, low: sp.Expr, high: sp.Expr
) -> tuple[sp.Symbol, arb, list[sp.Expr]]:
    """On the clock v with t = low + v^q, which makes fractional powers of t − low whole."""
    v = sp.Dummy("v", positive=True)
    shifted = [rate.subs(t, low + v) for rate in rates]
    powers = (power for rate in shifted for power in rate.atoms(sp.Pow) if power.base == v)
    q = math.lcm(*(power.exp.q for power in powers if power.exp.is_Rational))
    if q > 1:
        shifted = [sp.expand_mul(q * v ** (q - 1) * rate.subs(v, v**q)) for rate in shifted]
    return v, arb(value_of((high - low) ** sp.Rational(1, q))), shifted


def _step(
    rates: list[Function], chances: list[arb], start: arb, step: arb
) -> tuple[list[arb], arb] | None:
    """The chances one step on, and a bound for the error. None if the step is too long."""
    budget.check()
    order, radius = ctx.prec // 2 + 8, (REACH * step).upper()
    disc = acb(start + arb(0, radius), arb(0, radius))
    sizes = [abs(rate(disc)).upper() * step for rate in rates]
    if not all(size < order / 8 for size in sizes):
        return None
    found, error, inflow = [], arb(0), arb_poly()
    with ctx.workprec(ctx.prec + order), _series_of(order):
        time = arb_series([start, step])  # in units of the step
        for rate, chance, size in zip(rates, chances, sizes, strict=True):
            speed = arb_series([0]) + rate(time) * step
            growth = speed.integral().exp()
            gained = (arb_series(inflow.coeffs()) * growth).integral()
            solution = arb_poly([c.mid() for c in ((chance + gained) / growth).coeffs()])
            outflow = arb_poly(speed.coeffs()) * solution
            defect = solution.derivative() + outflow - inflow
            # Cauchy's bound for the rest of the rate's series, which acts on two states.
            rest = 4 * size * arb(REACH) ** -order * _norm(solution)
            final = solution(arb(1))
            error += _norm(defect) + rest + abs(solution[0] - chance) + final.rad()
            found.append(final.mid())
            inflow = outflow
    return (found, error.upper()) if error < arb(2) ** (8 - ctx.prec) * len(rates) else None


def _norm(polynomial: arb_poly) -> arb:
    """A bound for it on [0, 1]."""
    return sum(map(abs, polynomial.coeffs()), arb(0))


@contextmanager
def _series_of(length: int) -> Iterator[None]:
    before, ctx.cap = ctx.cap, length
    try:
        yield
    finally:
        ctx.cap = before
