"""Inequalities of analysis and of probability."""

from sympy import Eq, Integral, Limit, oo

from symrisk.kernel.proofs.moves import Theorem
from symrisk.language import (
    Concave,
    Convex,
    Covariance,
    Expectation,
    Finite,
    ForAll,
    Probability,
    Variance,
    as_written,
)
from symrisk.notation import S, X, Y, f, g, r, t, x, y
from symrisk.theorems.phrases import a, b, continuous, nonnegative

__all__ = ["CAUCHY_SCHWARZ", "CHORDS", "JENSEN", "MARKOV", "TAIL_BOUND"]

with as_written():
    TAIL_BOUND = Theorem(
        "the tail bound from a finite moment",
        "A power of x times the tail is at most the part of that moment which lies beyond x, and "
        "this part vanishes if the moment is finite.",
        (
            *continuous(f),
            *nonnegative(f),
            ForAll(x, x >= 0, Eq(S(x), Integral(f(y), (y, x, oo)))),
            r > 0,
            Finite(Integral(x**r * f(x), (x, 0, oo))),
        ),
        {"": Eq(Limit(x**r * S(x), x, oo), 0)},
    )
    CHORDS = Theorem(
        "chords of a concave function",
        "The chords of a concave function from one point flatten as they lengthen.",
        (Concave(g(x), (x, 0, oo)), t > 0, t < y),
        {"": (g(y) - g(0)) / y <= (g(t) - g(0)) / t},
    )
    MARKOV = Theorem(
        "Markov's inequality",
        "A nonnegative variable seldom exceeds a large multiple of its mean.",
        (Y >= 0, a > 0, Finite(Expectation(Y))),
        {"": Probability(Y >= a) <= Expectation(Y) / a},
    )
    JENSEN = Theorem(
        "Jensen's inequality",
        "A convex function of the mean is at most the mean of that function.",
        (Convex(g(x), (x, -oo, oo)), Finite(Expectation(X)), Finite(Expectation(g(X)))),
        {"": g(Expectation(X)) <= Expectation(g(X))},
    )
    CAUCHY_SCHWARZ = Theorem(
        "the Cauchy–Schwarz inequality",
        "A covariance is at most the product of the standard deviations.",
        (a >= 0, b >= 0, Eq(Variance(X), a**2), Eq(Variance(Y), b**2)),
        {"": Covariance(X, Y) <= a * b},
    )
