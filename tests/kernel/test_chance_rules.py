"""The rules for random variables and for open sums: what each proves, and where it must refuse.

Each row is a statement and what is known. A refused row is false, or its members need not exist.
"""

import pytest
from sympy import (
    And,
    Eq,
    I,
    Integral,
    Lambda,
    Limit,
    Max,
    Min,
    Ne,
    Or,
    Rational,
    Sum,
    binomial,
    exp,
    factorial,
    oo,
    sqrt,
)

from symrisk import (
    BY_THE_MASS,
    Covariance,
    Exists,
    Finite,
    ForAll,
    Geometric,
    Independent,
    Indicator,
    Poisson,
    ValueAtRisk,
    Variance,
    function,
    has_law,
    same_event,
)
from symrisk import Expectation as E
from symrisk import Probability as P
from symrisk.kernel.exact import prover
from symrisk.kernel.exact.context import Context
from symrisk.kernel.exact.failure import Unproved
from symrisk.language import HasMass, IsACount, Property, as_written
from symrisk.notation import N, W, X, Y, Z, a, c, k, n, r, t, v, x, z

count, b = function("N", subscripts=1, random=True), function("b", subscripts=1)
half = Rational(1, 2)


def row(statement, *known, by=()):
    return statement, known, by


def series(term, start=0):
    return Sum(term, (k, start, oo))


with as_written():
    MEANS, SQUARES = (Finite(E(X)), Finite(E(Y))), (Finite(E(X**2)), Finite(E(Y**2)))
    APART, MASS = Independent(X, Y), (BY_THE_MASS,)
    POISSON, GEOMETRIC = has_law(N, Poisson(mean=2)), has_law(N, Geometric(prob=half))
    MIXED = HasMass(N, exp(-W) * W**k / factorial(k), (k, 0, oo), given=W)
    GROWING = ForAll(t, t >= 0, IsACount(count(t))), Eq(Limit(count(t), t, oo), oo)
    AVERAGE = Eq(Limit(Z(n) / n, n, oo), c)
    BOUNDED = ForAll(k, k >= 0, b(k) >= 0), ForAll(k, k >= 0, b(k) <= 1)
    SUMMABLE = Finite(series(a(k)))

    PROVED = {
        "linearity": row(Eq(E(c * X + Y), c * E(X) + E(Y)), *MEANS),
        "a mean from a square": row(Finite(E(X)), *SQUARES),
        "a product from the squares": row(Finite(E(X * Y)), *SQUARES),
        "one term of a known mean": row(Finite(E(X**2)), Finite(E(X * (X - 1))), *MEANS),
        "a bounded variable": row(Finite(E(exp(v * X))), X >= 0, v < 0),
        "a characteristic function": row(Finite(E(exp(I * r * X)))),
        "a variance under a shift and a scale": row(
            Eq(Variance(c * X + 1), c**2 * Variance(X)), *SQUARES
        ),
        "the variance of a sum": row(
            Eq(Variance(X + Y), Variance(X) + Variance(Y) + 2 * Covariance(X, Y)), *SQUARES
        ),
        "the sign of a variance": row(Variance(X) >= 0, *SQUARES),
        "a monotone mean": row(E(X) <= E(Y), X <= Y, *MEANS),
        "a strictly positive mean": row(E(X) > 0, X > 0, *MEANS),
        "taking out what is known": row(Eq(E(Y * X, Y), Y * E(X, Y)), Finite(E(X, Y))),
        "independent factors": row(Eq(E(X * Y), E(X) * E(Y)), APART, *MEANS),
        "independent events": row(Eq(P(Max(X, Y) <= x), P(X <= x) * P(Y <= x)), APART),
        "an independent minimum": row(Eq(P(Min(X, Y) > x), P(X > x) * P(Y > x)), APART),
        "an indicator": row(Eq(E(Indicator(X > x)), 1 - P(X <= x))),
        "a negative scale": row(Eq(P(c * X <= c), 1 - P(X < 1)), c < 0),
        "a sure event": row(Eq(P(X > -1), 1), X >= 0),
        "a smaller event": row(P(X <= 1) <= P(X < 2)),
        "an event that comes in the end": row(
            Eq(P(Exists(n, n >= 0, Z(n) > x)), 1), Eq(Limit(Z(n), n, oo), oo)
        ),
        "a sum of counts": row(IsACount(N + X + 1), IsACount(N), IsACount(X)),
        "a power of any base by a count": row(Eq(z ** (N + 1), z * z**N), IsACount(N)),
        "a mean by the masses": row(Eq(E(N**2), 6), POISSON, by=MASS),
        "one mass": row(Eq(P(Eq(N, 2)), Rational(1, 8)), GEOMETRIC, by=MASS),
        "an alternating generating function": row(
            Eq(E((-1) ** N), Rational(1, 3)), GEOMETRIC, by=MASS
        ),
        "a conditional mean": row(Eq(E(N, W), W), MIXED, W > 0, by=MASS),
        "a limit along a count": row(
            Eq(Limit(Z(count(t)) / count(t), t, oo), c), AVERAGE, *GROWING
        ),
        "a reciprocal limit": row(Eq(Limit(n / Z(n), n, oo), 1 / c), AVERAGE, c > 0),
        "a shifted series": row(Eq(series(a(k + 1)), series(a(k)) - a(0)), SUMMABLE),
        "a telescoping sum": row(Eq(Sum(a(k) - a(k - 1), (k, 1, n)), a(n) - a(0)), n >= 0),
        "a power series with bounded coefficients": row(
            Finite(series(b(k) * z**k)), *BOUNDED, z > 0, z < 1
        ),
        "a dominated series": row(
            Finite(series(a(k) * b(k))), SUMMABLE, ForAll(k, k >= 0, a(k) >= 0), *BOUNDED
        ),
        "the sign of a sum": row(Sum(a(k), (k, 1, n)) > 0, ForAll(k, k >= 1, a(k) > 0), n >= 1),
        "a sum whose first terms may be all": row(
            Eq(Sum(k * (k - 1) * binomial(n, k), (k, 0, n)), n * (n - 1) * 2**n / 4), n >= 1
        ),
    }
    REFUSED = {
        "linearity without finite means": row(Eq(E(X + Y), E(X) + E(Y)), Finite(E(X + Y))),
        "a square from a mean": row(Finite(E(X**2)), *MEANS),
        "a product from the means": row(Finite(E(X * Y)), *MEANS),
        "one of two terms that may cancel": row(Finite(E(X)), Finite(E(X - Y))),
        "a term with a factor that may be 0": row(Finite(E(X)), Finite(E(c * X))),
        "an infinite mean": row(Finite(E(X)), Eq(E(X), oo)),
        "a mean known under another condition": row(
            Finite(E(exp(v * X))), ForAll(v, v < 0, Finite(E(exp(v * X))))
        ),
        "an unbounded exponential": row(Finite(E(exp(v * X))), X >= 0, v > 0),
        "a complex exponential that grows": row(Finite(E(exp((1 + I) * X)))),
        "the variance of a dependent sum": row(
            Eq(Variance(X + Y), Variance(X) + Variance(Y)), *SQUARES
        ),
        "a strictly positive variance": row(Variance(X) > 0, *SQUARES),
        "a conditional variance as a covariance": row(
            Eq(Variance(X, Y), Covariance(X, Y)), *SQUARES
        ),
        "a strict mean from a weak sign": row(E(X) > 0, X >= 0, *MEANS),
        "a mean of something never 0": row(Ne(E(X), 0), Ne(X, 0), *MEANS),
        "a variable from its mean": row(X > 0, E(X) > 0),
        "taking out what is not known": row(Eq(E(W * X, Y), W * E(X, Y)), Finite(E(X, Y))),
        "dependent factors": row(Eq(E(X * Y), E(X) * E(Y)), *SQUARES),
        "factors that share a variable": row(
            Eq(E(X * Y * W), E(X * W) * E(Y)), APART, Finite(E(X * W)), Finite(E(X * Y * W)), *MEANS
        ),
        "pairwise independence": row(
            Eq(P(And(X <= 0, Y <= 0, W <= 0)), P(X <= 0) * P(Y <= 0) * P(W <= 0)),
            APART,
            Independent(X, W),
            Independent(Y, W),
        ),
        "independence given a third variable": row(
            Eq(E(X * Y, W), E(X, W) * E(Y, W)), APART, *(Finite(E(V, W)) for V in (X, Y, X * Y))
        ),
        "dependent events": row(Eq(P(Max(X, Y) <= x), P(X <= x) * P(Y <= x))),
        "a maximum above a level": row(Eq(P(Max(X, Y) > x), P(X > x) * P(Y > x)), APART),
        "an atom at the level": row(Eq(P(X < x), P(X <= x))),
        "a scale of unknown sign": row(Eq(P(c * X <= c), P(X <= 1))),
        "a sure case split": row(Or(Eq(P(X >= 0), 1), Eq(P(X < 0), 1))),
        "a weak event within a strict one": row(P(X <= 1) <= P(X < 1)),
        "a conditional probability as a plain one": row(Eq(P(X <= 1, Y <= 1), P(X <= 1))),
        "an event beyond a finite limit": row(
            Eq(P(Exists(n, n >= 0, Z(n) > 2)), 1), Eq(Limit(Z(n), n, oo), 1)
        ),
        "a limit under an expectation": row(
            Eq(Limit(E(Z(n)), n, oo), 0),
            Eq(Limit(Z(n), n, oo), 0),
            ForAll(n, n >= 0, Finite(E(Z(n)))),
        ),
        "what holds eventually on each path": row(
            Eq(Limit(E(Min(Z(n), 1)), n, oo), 1), Eq(Limit(Z(n), n, oo), oo)
        ),
        "a random range inside a probability": row(Eq(Integral(P(X > x), (x, 0, X)), X), X > 0),
        "a random range for an event": row(
            Eq(Integral(P(X > x), (x, 0, X)), X), X > 0, by=(same_event(X > 0),)
        ),
        "a random range for a condition": row(
            Eq(Integral(a(x), (x, 0, X)), X),
            X > 0,
            sure := ForAll(x, X > x, Eq(a(x), 1)),
            by=(sure,),
        ),
        "a random range inside a quantile": row(
            Eq(Integral(ValueAtRisk(Max(X, x), half) - ValueAtRisk(X, half), (x, 0, X)), 0), X > 0
        ),
        "a difference of counts": row(IsACount(N - X), IsACount(N), IsACount(X)),
        "half a count": row(IsACount(N / 2), IsACount(N)),
        "a count from its sign": row(IsACount(X), X >= 0),
        "a power of any base by any variable": row(Finite(z**X), X >= 0),
        "a power of 0 by less than a count": row(Finite(z ** (N - 1)), IsACount(N)),
        "masses that nobody gave": row(Eq(E(N), 2), by=MASS),
        "masses with another variable": row(Eq(E(N * X), 2 * X), POISSON, by=MASS),
        "masses at a random point": row(Finite(P(Eq(N, X))), POISSON, IsACount(X), by=MASS),
        "a mass between the integers": row(Eq(P(Eq(N, half)), sqrt(half) / 2), GEOMETRIC, by=MASS),
        "a mass below the support": row(Eq(P(Eq(N, -1)), 1), GEOMETRIC, by=MASS),
        "a mass beyond the support": row(Eq(P(Eq(N, 2)), 1), HasMass(N, k - 1, (k, 1, 1)), by=MASS),
        "a conditional law as the law": row(Eq(E(N), W), MIXED, W > 0, by=MASS),
        "the law as a conditional one": row(Eq(E(N, W), 2), POISSON, by=MASS),
        "a generating function beyond its radius": row(Finite(E((-3) ** N)), GEOMETRIC, by=MASS),
        "a limit along a count that may stop": row(
            Eq(Limit(Z(count(t)) / count(t), t, oo), c), AVERAGE, GROWING[0]
        ),
        "a limit along a variable that is no count": row(
            Eq(Limit(Z(count(t)) / count(t), t, oo), c), AVERAGE, GROWING[1]
        ),
        "a limit of means along a count": row(
            Eq(Limit(count(t) * E(Z(count(t))), t, oo), c),
            Eq(Limit(n * E(Z(n)), n, oo), c),
            *GROWING,
        ),
        "the reciprocal of a limit that may be 0": row(Finite(Limit(n / Z(n), n, oo)), AVERAGE),
        "a property of a function at one point": row(
            Property("{0} is special", Lambda((x, t), a(x + t))),
            Property("{0} is special", Lambda((x, t), a(x))),
            Eq(t, 0),
        ),
        "a series of anything": row(Eq(series(a(k + 1)), series(a(k)) - a(0))),
        "a series split into divergent ones": row(
            Finite(series(a(k))), Finite(series(a(k) - b(k)))
        ),
        "a series times a growing factor": row(Finite(series(k * a(k))), SUMMABLE),
        "a conditionally convergent series times a factor": row(
            Finite(series(a(k) * b(k))), SUMMABLE, *BOUNDED
        ),
        "a series over a bounded factor": row(
            Finite(series(z**k / b(k))), ForAll(k, k >= 0, b(k) > 0), *BOUNDED, z > 0, z < 1
        ),
        "a power series on its boundary": row(Finite(series(b(k) * z**k)), *BOUNDED, z > 0, z <= 1),
        "a telescoping series with no limit": row(Eq(series(a(k) - a(k + 1)), a(0))),
        "the sign of a sum that may be empty": row(
            Sum(a(k), (k, 1, n)) > 0, ForAll(k, k >= 1, a(k) > 0), n >= 0
        ),
        "a sum with a term that does not exist": row(
            Finite(Sum(a(k) / (k - 1), (k, 0, n))), n >= 2
        ),
        "a sum of any length": row(Eq(Sum(a(k), (k, 1, n)), Sum(a(k), (k, 0, n)) - a(0))),
        "a sum to a random limit as a number": row(Eq(E(Sum(1, (k, 1, N))), N), IsACount(N)),
    }


def prove(statement, known, by):
    prover.prove(statement, Context(finite_members=True).given(*known), by)


@pytest.mark.parametrize("name", PROVED)
def test_it_proves(name):
    prove(*PROVED[name])


@pytest.mark.parametrize("name", REFUSED)
def test_it_refuses(name):
    with pytest.raises(Unproved):
        prove(*REFUSED[name])


def test_a_mean_is_not_a_series_that_converges_in_one_order_only():
    with as_written():
        mean = E((-2) ** N / (N + 1))  # its terms are those of the alternating harmonic series
    with pytest.raises(Unproved):
        BY_THE_MASS.apply(mean, Context().given(GEOMETRIC), MASS)
