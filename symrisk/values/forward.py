"""Kolmogorov's forward equations p_j′ = λ_(j−1) p_(j−1) − λ_j p_j, by Taylor series.

The polynomials of one step solve the equations but for a defect, which is enclosed. With rates
that are not negative, a defect only moves on to later states, and the equations carry a bound for
the errors just as they carry the chances.
"""

import math
from itertools import pairwise

import sympy as sp
from flint import acb, arb, arb_poly, arb_series, ctx

from symrisk.numeric import budget
from symrisk.numeric.balls import Unsupported, series_of, widened
from symrisk.numeric.compiled import Function, compiled, pieces
from symrisk.values.expressions import value_of

METHOD = "Taylor series for the forward equations, with a bound for their defect"
REACH = 4  # the rates are bounded on a disc of this many steps
SHORTEST = 2**60  # a step is at least this share of the stretch


def last_of(rates: list[sp.Expr], t: sp.Symbol, start: sp.Expr, end: sp.Expr) -> arb:
    """The chance of being in the last of these states at the end, from the first at the start."""
    stretches = [pieces(rate, t, start, end) for rate in rates]
    cuts = sorted({point for parts in stretches for _, *ends in parts for point in ends})
    chances = [arb(1)] + [arb(0)] * (len(rates) - 1)
    for low, high in pairwise(cuts):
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
            chances, now = taken, now + step
    return chances[-1]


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


def _step(rates: list[Function], chances: list[arb], start: arb, step: arb) -> list[arb] | None:
    """The chances one step on. None if the step is too long."""
    budget.check()
    precision, order = ctx.prec, ctx.prec // 2 + 8
    radius = (REACH * step).upper()
    disc = acb(start + arb(0, radius), arb(0, radius))
    sizes = [abs(rate(disc)).upper() * step for rate in rates]
    if not all(size < order / 8 for size in sizes):
        return None
    with ctx.workprec(precision + order // 2), series_of(order):
        time = arb_series([start, step])  # in units of the step
        speeds = [arb_series([0]) + rate(time) * step for rate in rates]
        found = _advanced([chance.mid() for chance in chances], speeds, sizes)
        if not found[-1].rad() < sum(chances, arb(0)).upper() * len(rates) / 2 ** (precision - 8):
            return None
    with ctx.workprec(32 + order // 2), series_of(16 + order // 3):
        errors = _advanced([chance.rad() for chance in chances], speeds, sizes)
    return list(map(widened, found, errors))


def _advanced(values: list[arb], speeds: list[arb_series], sizes: list[arb]) -> list[arb]:
    """Over one unit of time. The `sizes` bound the speeds on a disc of radius `REACH`."""
    found, error, inflow, order = [], arb(0), arb_poly(), ctx.cap
    for value, speed, size in zip(values, speeds, sizes, strict=True):
        growth = speed.integral().exp()
        gained = (arb_series(inflow.coeffs()[:order]) * growth).integral()
        solution = arb_poly([c.mid() for c in ((value + gained) / growth).coeffs()])
        outflow = arb_poly(speed.coeffs()[:order]) * solution
        defect = solution.derivative() + outflow - inflow
        # Cauchy's bound for the rest of the speed's series, which acts on two states.
        rest = 4 * size * arb(REACH) ** -order * _norm(solution)
        error += _norm(defect) + rest + abs(solution[0] - value)
        found.append(widened(solution(arb(1)), error))
        inflow = outflow
    return found


def _norm(polynomial: arb_poly) -> arb:
    """A bound for it on [0, 1]."""
    return sum(map(abs, polynomial.coeffs()), arb(0))
