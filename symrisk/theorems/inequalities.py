"""Inequalities of analysis and of probability."""

import sympy as sp
from sympy import Eq, Integral, Limit, oo

from symrisk.kernel.proofs.moves import Theorem
from symrisk.language import (
    Concave,
    Continuous,
    Convex,
    Expectation,
    Finite,
    ForAll,
    Probability,
    as_written,
    function,
)
from symrisk.notation import S, X, f, g, r, t, x, y

__all__ = ["CHORDS", "JENSEN", "MARKOV", "TAIL_BOUND"]

a = sp.Symbol("a")
Y = function("Y", random=True)()

with as_written():
    TAIL_BOUND = Theorem(
        "the tail bound from a finite moment",
        "A power of x times the tail is at most the part of that moment which lies beyond x, and "
        "this part vanishes if the moment is finite.",
        (
            Continuous(f(x), (x, 0, oo)),
            ForAll(x, x >= 0, f(x) >= 0),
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
