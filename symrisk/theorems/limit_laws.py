"""The limit theorems of probability. A limit of random variables holds on almost every path."""

from sympy import Eq, Limit, Min, oo, sqrt

from symrisk.kernel.proofs.moves import Theorem
from symrisk.language import (
    Expectation,
    Finite,
    ForAll,
    Probability,
    Variance,
    as_written,
    function,
)
from symrisk.notation import L, W, X, Z, g, n, t, v, y
from symrisk.risk.losses import exceeds, has_independent_increments
from symrisk.risk.summands import are_sums
from symrisk.risk.variables import StandardNormal
from symrisk.theorems.phrases import b, m

__all__ = [
    "CENTRAL_LIMIT_THEOREM",
    "CENTRAL_LIMIT_THEOREM_IN_TIME",
    "MONOTONE_CONVERGENCE",
    "OSCILLATION",
    "STRONG_LAW",
]

Y, Phi = function("Y", subscripts=1, random=True), StandardNormal.cdf

with as_written():
    STRONG_LAW = Theorem(
        "the strong law",
        "On almost every path, the average of independent copies tends to their mean.",
        (are_sums(Z(n), X), Finite(Expectation(X))),
        {"": Eq(Limit(Z(n) / n, n, oo), Expectation(X))},
    )
    OSCILLATION = Theorem(
        "oscillation of a centred walk",
        "A random walk with no drift passes every level, unless it stands still.",
        (are_sums(Z(n), X), Eq(Expectation(X), 0), Probability(Eq(X, 0)) < 1),
        {"": Eq(Probability(exceeds(Z(n))), 1)},
    )
    MONOTONE_CONVERGENCE = Theorem(
        "monotone convergence",
        "As the level at which a nonnegative variable is cut off rises, the mean rises to that of "
        "the variable.",
        (W >= 0, Finite(Expectation(W)), ForAll(b, b > 0, Eq(Y(b), Min(W, b)))),
        {
            "bound": ForAll(b, b > 0, Expectation(Y(b)) <= Expectation(W)),
            "limit": Eq(Limit(Expectation(Y(b)), b, oo), Expectation(W)),
        },
    )

    _NORMAL = tuple(StandardNormal()._setting().definitions.values())
    CENTRAL_LIMIT_THEOREM = Theorem(
        "the central limit theorem",
        "A standardised sum of independent copies with a finite variance is normal in the limit.",
        (are_sums(Z(n), X), Eq(Expectation(X), m), Eq(Variance(X), v), v > 0, *_NORMAL),
        {"": Eq(Limit(Probability((Z(n) - n * m) / sqrt(n * v) <= y), n, oo), Phi(y))},
    )
    _STANDARDISED = (L(t) - t * m) / sqrt(t * v)
    CENTRAL_LIMIT_THEOREM_IN_TIME = Theorem(
        "the central limit theorem in continuous time",
        "A process with independent, stationary increments is a sum over whole periods, and a "
        "remainder that does not grow. As the normal law is continuous, the threshold may move.",
        (
            has_independent_increments(),
            Eq(Expectation(L(1)), m),
            Eq(Variance(L(1)), v),
            v > 0,
            Eq(Limit(g(t), t, oo), y),
            *_NORMAL,
        ),
        {"": Eq(Limit(Probability(_STANDARDISED <= g(t)), t, oo), Phi(y))},
    )
