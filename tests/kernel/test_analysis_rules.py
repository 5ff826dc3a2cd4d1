"""The rules of analysis prove what they should, and refuse where a side condition fails.

The prover is asked directly, so that no spot check can cover for a rule.
"""

import pytest
from sympy import (
    Abs,
    And,
    Derivative,
    Eq,
    Integral,
    Lambda,
    Limit,
    Ne,
    Or,
    Piecewise,
    Rational,
    atan,
    cos,
    exp,
    floor,
    log,
    oo,
    pi,
    sin,
    sqrt,
    symbols,
)

from symrisk import (
    Concave,
    Continuous,
    Convex,
    Decreasing,
    Expectation,
    Finite,
    ForAll,
    Increasing,
    Probability,
    Supremum,
    ValueAtRisk,
    parts,
    prime,
    quantile,
    same_event,
    squeeze,
    stationary,
    substitution,
)
from symrisk.kernel.exact import prover
from symrisk.kernel.exact.context import Context
from symrisk.kernel.exact.failure import Unproved
from symrisk.language import as_written
from symrisk.language.densities import HasDensity, draw
from symrisk.notation import X, Y, g, h, t, u, x, y

a, b, p = symbols("a b p")
HALF = Rational(1, 2)


def case(claim, *known, by=()):
    """The statements among the reasons are known too."""
    reasons = by if isinstance(by, tuple) else (by,)
    return claim, (*known, *(r for r in reasons if hasattr(r, "args"))), reasons


def density(formula, low, high):
    return HasDensity(X, Lambda(x, formula), low, high)


def slope_of_area(integrand, low, high):
    return Derivative(Integral(integrand, (x, low, high)), y)


with as_written():
    EXPONENTIAL = (density(exp(-x), 0, oo), X > 0)
    CAUCHY = density(1 / (pi * (1 + x**2)), -oo, oo)
    WITH_A_GAP = density(Piecewise((HALF, x < 1), (0, x < 2), (HALF, True)), 0, 3)
    SMOOTH = (ForAll(x, (), Eq(prime(g)(x), h(x))), Continuous(h(x), (x, -oo, oo)))
    RISING = (*SMOOTH, ForAll(x, (), h(x) > 0))
    CHANGED = Eq(Integral(u**2, (u, a, g(1))), Integral(g(x) ** 2 * h(x), (x, 0, 1)))
    CHANGE = (substitution(u, g(x), (x, 0, 1)), SMOOTH[0])
    LINE = (t, -oo, oo)

    PROVED = {
        "parts": case(
            Eq(Integral(x * h(x), (x, 0, 1)), g(1) - Integral(g(x), (x, 0, 1))),
            SMOOTH[1],
            by=(parts(x, g(x)), SMOOTH[0]),
        ),
        "squeeze": case(
            Eq(Limit(g(x) / x, x, oo), 0),
            ForAll(x, (), g(x) >= 0),
            ForAll(x, (), g(x) <= 1),
            by=squeeze(0, 1 / x),
        ),
        "stationary": case(Eq(Supremum(2 * t - exp(t), LINE), log(4) - 2), by=stationary(log(2))),
        "a supremum that is a limit": case(Eq(Supremum(atan(t), LINE), pi / 2)),
        "an infinite supremum": case(Eq(Supremum(t**2, LINE), oo)),
        "an upper bound": case(Supremum(g(t), LINE) <= 1, ForAll(t, (), g(t) <= 1)),
        "concave": case(Concave(log(x), (x, 1, oo))),
        "convex by a known slope": case(
            Convex(g(x), (x, 0, 1)), SMOOTH[1], Increasing(h(x), (x, 0, oo)), by=SMOOTH[0]
        ),
        "a decreasing map of an event": case(
            Eq(Probability(1 / X <= 2), Probability(X >= HALF)), X > 0, by=same_event(X >= HALF)
        ),
        "an event in two parts": case(
            Eq(Probability(X**2 > 1), HALF), CAUCHY, by=same_event(Or(X > 1, X < -1))
        ),
        "a quantile": case(Eq(ValueAtRisk(X, HALF), log(2)), *EXPONENTIAL, by=quantile(log(2))),
        "the start of a gap": case(Eq(ValueAtRisk(X, HALF), 1), WITH_A_GAP, by=quantile(1)),
        "a cut through a power": case(Eq(Probability(sqrt(X) > 2), exp(-4)), *EXPONENTIAL),
        "a cut through a logarithm": case(Eq(Probability(log(X) > a), exp(-exp(a))), *EXPONENTIAL),
        "a conditional mean": case(Eq(Expectation(X, X > 1), 2), *EXPONENTIAL),
        "a pole at the fixed end": case(
            Eq(slope_of_area(exp(x) / sqrt(x), 0, y), exp(y) / sqrt(y)), y > 0
        ),
        "a substitution by equations": case(CHANGED, *RISING, a < g(1), by=(*CHANGE, Eq(g(0), a))),
        "logarithms of a bound": case(log(g(0)) <= a, g(0) > 0, by=g(0) <= exp(a)),
        "a factor of a bound": case(a <= b, a > 0, b >= 0, a**2 <= b**2),
        "one exponential in a sum": case(1 - (1 - p) * exp(t) > 0, p < 1, t < -log(1 - p)),
        "a change of sign that skips 0": case(Ne(exp(a * b), 1), Ne(a, 0), b > 0),
    }
    REFUSED = {
        "parts of another integrand": case(
            Eq(Integral(x**2, (x, 0, 1)), 1 - Integral(x, (x, 0, 1))), by=parts(x, x)
        ),
        "parts across a pole": case(Eq(Integral(1 / x**2, (x, -1, 1)), -2), by=parts(1, -1 / x)),
        "parts across a jump": case(Eq(Integral(0, (x, 0, 3)), 2), by=parts(1, floor(x))),
        "parts with an unknown boundary": case(
            Eq(Integral(x * h(x), (x, 0, oo)), -Integral(g(x), (x, 0, oo))),
            SMOOTH[1],
            Finite(Integral(g(x), (x, 0, oo))),
            by=(parts(x, g(x)), SMOOTH[0]),
        ),
        "a squeeze from one side": case(
            Eq(Limit(g(x) / x, x, oo), 0), ForAll(x, (), g(x) <= 1), by=squeeze(0, 1 / x)
        ),
        "a squeeze between two limits": case(Eq(Limit(sin(x), x, oo), -1), by=squeeze(-1, 1)),
        "a stationary minimum": case(Eq(Supremum(t**2, LINE), 0), by=stationary(0)),
        "a local maximum": case(Eq(Supremum(t**3 - 3 * t, LINE), 2), by=stationary(-1)),
        "a peak outside the range": case(Eq(Supremum(-(t**2), (t, 1, 2)), 0), by=stationary(0)),
        "a point that is not stationary": case(Eq(Supremum(-(t**2), LINE), -1), by=stationary(1)),
        "a peak beside a pole": case(Eq(Supremum(-(t**2) - 1 / t**2, LINE), -2), by=stationary(1)),
        "a supremum of an empty range": case(Eq(Supremum(t, (t, 1, 1)), 1)),
        "a supremum that may be infinite": case(Finite(Supremum(g(t), LINE))),
        "a bound on part of the range": case(
            Supremum(g(t), LINE) <= 1, ForAll(t, t > 0, g(t) <= 1)
        ),
        "decreasing across a pole": case(Decreasing(1 / x, (x, -1, 1))),
        "convex across a kink": case(Convex(-Abs(x), (x, -1, 1))),
        "concave past an inflection": case(Concave(x**3, (x, -1, 1))),
        "convex beyond the known slope": case(
            Convex(g(x), (x, -1, 1)), SMOOTH[1], Increasing(h(x), (x, 0, oo)), by=SMOOTH[0]
        ),
        "an event that is turned round": case(
            Eq(Probability(1 / X <= 2), Probability(X <= HALF)), X > 0, by=same_event(X <= HALF)
        ),
        "an event that loses its edge": case(
            Eq(Probability(exp(X) <= 1), Probability(X < 0)), by=same_event(X < 0)
        ),
        "an event that loses a root": case(
            Eq(Probability(X**2 <= 1), Probability(X <= 1)), by=same_event(X <= 1)
        ),
        "an event across a pole": case(
            Eq(Probability(1 / X <= 2), Probability(X >= HALF)),
            Ne(X, 0),
            by=same_event(X >= HALF),
        ),
        "an event that is only implied": case(
            Eq(Probability(And(X > 0, Y > 0)), Probability(X + Y > 0)), by=same_event(X + Y > 0)
        ),
        "a quantile too low": case(Eq(ValueAtRisk(X, HALF), HALF), *EXPONENTIAL, by=quantile(HALF)),
        "a quantile too high": case(Eq(ValueAtRisk(X, HALF), 1), *EXPONENTIAL, by=quantile(1)),
        "the end of a gap": case(Eq(ValueAtRisk(X, HALF), 2), WITH_A_GAP, by=quantile(2)),
        "the level 1": case(Finite(ValueAtRisk(X, 1))),
        "a cut at a level that is never met": case(
            Eq(Probability(exp(X) > a), 1 / a), *EXPONENTIAL, a > 0
        ),
        "a principal value": case(Eq(Expectation(X), 0), CAUCHY),
        "a conditionally convergent mean": case(
            Finite(Expectation(X * sin(X))), density(1 / x**2, 1, oo)
        ),
        "the density of another variable": case(Eq(Expectation(X * Y), Y), *EXPONENTIAL),
        "an impossible condition": case(Finite(Expectation(X, X < 0)), *EXPONENTIAL),
        "an example as a premise": case(Eq(Expectation(draw(Lambda(x, 2), 0, 1)), 1)),
        "a divergent fixed end": case(Eq(slope_of_area(1 / x, 0, y), 1 / y), y > 0),
        "a pole inside the range": case(Eq(slope_of_area(1 / x**2, -1, y), 1 / y**2), y > 0),
        "a jump at the moving end": case(Eq(slope_of_area(floor(x), 0, y), 1), y >= 1, y <= 1),
        "a pole under a moving integrand": case(
            Eq(slope_of_area(cos(x * y) / sqrt(x), 0, y), cos(y**2) / sqrt(y)), y > 0
        ),
        "a substitution from another end": case(CHANGED, *RISING, a < g(1), by=CHANGE),
        "logarithms of an unknown sign": case(log(g(0)) <= a, by=g(0) <= exp(a)),
        "a factor of an unknown sign": case(a <= b, a > 0, a**2 <= b**2),
        "an exponential beyond its bound": case(1 - (1 - p) * exp(t) > 0, p < 1, t < 1 - p),
    }


def prove(claim, known, by):
    prover.prove(claim, Context(finite_members=True).given(*known), by)


@pytest.mark.parametrize("name", PROVED)
def test_it_is_proved(name):
    prove(*PROVED[name])


@pytest.mark.parametrize("name", REFUSED)
def test_it_is_refused(name):
    with pytest.raises(Unproved):
        prove(*REFUSED[name])
