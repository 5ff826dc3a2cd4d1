"""Theorems about renewal equations and processes."""

import sympy as sp
from sympy import Eq, Integral, Lambda, Limit, Product, Sum, exp, oo

from symrisk.kernel.proofs.moves import Theorem
from symrisk.language import (
    Continuous,
    Decreasing,
    Expectation,
    Finite,
    ForAll,
    Probability,
    Variance,
    as_written,
    function,
)
from symrisk.notation import R, W, Y, g, h, i, lam, n, s, t, u, x
from symrisk.risk.arrivals import (
    COUNT,
    POINT,
    TIME,
    are_marks,
    is_joint_density,
    is_poisson,
    renewing,
)
from symrisk.theorems.phrases import continuous, nonnegative, p, transform

__all__ = [
    "INDEPENDENT_WAITING_TIMES",
    "KEY_RENEWAL_THEOREM",
    "ORDER_STATISTICS_PROPERTY",
    "RENEWAL_COMPARISON",
    "RENEWAL_THEOREMS",
    "WALD",
]

z, w, limit = function("z"), function("w"), sp.Symbol("C")
mark = function("X", subscripts=1, random=True)


def _renewal(function: sp.FunctionClass) -> sp.Expr:
    return z(u) + Integral(function(u - x) * h(x), (x, 0, u))


with as_written():
    RENEWAL_COMPARISON = Theorem(
        "comparison for renewal equations",
        "With a nonnegative kernel, the solution of a renewal equation lies below every "
        "supersolution.",
        (
            *continuous(g, w, h),
            *nonnegative(h),
            ForAll(u, u >= 0, Eq(g(u), _renewal(g))),
            ForAll(u, u >= 0, _renewal(w) <= w(u)),
        ),
        {"": ForAll(u, u >= 0, g(u) <= w(u))},
    )
    KEY_RENEWAL_THEOREM = Theorem(
        "the key renewal theorem",
        "If an exponential factor makes the kernel of a renewal equation a probability density "
        "and its forcing term directly Riemann integrable, then the solution times that factor "
        "has a finite limit.",
        (
            *continuous(g, z, h),
            *nonnegative(z, h),
            Decreasing(z(x), (x, 0, oo)),
            R >= 0,
            Eq(transform(h(x), R), 1),
            Finite(transform(z(x), R)),
            ForAll(u, u >= 0, Eq(g(u), _renewal(g))),
        ),
        {"": Eq(Limit(exp(R * u) * g(u), u, oo), limit)},
        introduces=(limit,),
    )

    _RENEWALS = tuple(renewing(Lambda(t, COUNT(t)), Lambda(n, TIME(n)), W).values())
    WALD = Theorem(
        "Wald's identity",
        "Whether a renewal is the first after time t is known when it comes. So the mean time of "
        "that renewal is its mean number times the mean wait.",
        (*_RENEWALS, Finite(Expectation(W))),
        {
            "": ForAll(
                t,
                t >= 0,
                Eq(Expectation(TIME(COUNT(t) + 1)), (Expectation(COUNT(t)) + 1) * Expectation(W)),
            )
        },
    )
    RENEWAL_THEOREMS = Theorem(
        "the renewal theorems",
        "The mean and the variance of the number of renewals grow in proportion to time.",
        (*_RENEWALS, Eq(Expectation(W), 1 / lam), Finite(Expectation(W**2))),
        {
            "finite": ForAll(t, t >= 0, Finite(Expectation(COUNT(t) ** 2))),
            "mean": Eq(Limit(Expectation(COUNT(t)) / t, t, oo), lam),
            "variance": Eq(Limit(Variance(COUNT(t)) / t, t, oo), lam**3 * Variance(W)),
        },
    )
    INDEPENDENT_WAITING_TIMES = Theorem(
        "independent waiting times",
        "The waits of a Poisson process are independent and exponential. To have n arrivals by "
        "time t at given points, the first n waits are the gaps between the points, and the next "
        "one outlasts the time that is left.",
        (
            is_poisson(lam),
            is_joint_density(p),
            Eq(POINT(0), 0),
            ForAll(i, i >= 1, POINT(i) > POINT(i - 1)),
            n >= 1,
            POINT(n) < t,
        ),
        {
            "": Eq(
                p * Probability(Eq(COUNT(t), n)),
                Product(lam * exp(-lam * (POINT(i) - POINT(i - 1))), (i, 1, n))
                * exp(-lam * (t - POINT(n))),
            )
        },
    )
    _MARKED = Sum(g(TIME(i), mark(i)), (i, 1, COUNT(t)))
    ORDER_STATISTICS_PROPERTY = Theorem(
        "the order-statistics property",
        "Given their number, Poisson arrivals up to time t are uniform points put in order. A sum "
        "over the arrivals does not see the order, so each term is averaged over a uniform time.",
        (
            is_poisson(lam),
            are_marks(mark(i), Y),
            t > 0,
            ForAll(s, (s >= 0, s <= t), g(s, Y) >= 0),
            ForAll(s, (s >= 0, s <= t), Eq(Expectation(g(s, Y)), h(s))),
            Continuous(h(s), (s, 0, t)),
        ),
        {
            "sign": _MARKED >= 0,
            "mean": Eq(Expectation(_MARKED, COUNT(t)), COUNT(t) / t * Integral(h(s), (s, 0, t))),
        },
    )
