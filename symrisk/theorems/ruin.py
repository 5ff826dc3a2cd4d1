"""Theorems about the surplus process."""

from sympy import Eq, Integral, Limit, exp, oo

from symrisk.kernel.proofs.moves import Theorem
from symrisk.language import Continuous, Decreasing, Expectation, Finite, ForAll, as_written
from symrisk.notation import C, L, S, T, c, f, g, lam, mu, psi, s, t, u, v, x, y
from symrisk.risk.ruin import has_a_density, is_ruin_probability
from symrisk.risk.surplus import IS_THE_SURPLUS

__all__ = [
    "EXPONENTIAL_DEFICIT",
    "FIRST_CLAIM_EQUATION",
    "INDEPENDENT_INCREMENTS",
    "OPTIONAL_STOPPING",
    "RUIN_VANISHES",
]


with as_written():
    _RUIN = (is_ruin_probability(lam, c, S(x)), lam > 0, c > 0)
    _NET_PROFIT = (Eq(Integral(S(x), (x, 0, oo)), mu), c > lam * mu)

    FIRST_CLAIM_EQUATION = Theorem(
        "the first-claim equation",
        "After the first claim, the process starts afresh from what is left, unless that claim "
        "ruins it.",
        (*_RUIN, *has_a_density().values()),
        {
            "equation": ForAll(
                u,
                u >= 0,
                Eq(
                    psi(u),
                    Integral(
                        lam
                        * exp(-lam * t)
                        * (Integral(psi(u + c * t - y) * f(y), (y, 0, u + c * t)) + S(u + c * t)),
                        (t, 0, oo),
                    ),
                ),
            ),
            "continuity": Continuous(psi(u), (u, 0, oo)),
        },
    )
    RUIN_VANISHES = Theorem(
        "ψ(∞) = 0",
        "With a net profit the greatest loss is finite, by the strong law, so a large capital "
        "makes ruin unlikely.",
        (*_RUIN, *_NET_PROFIT),
        {"": Eq(Limit(psi(u), u, oo), 0)},
    )
    INDEPENDENT_INCREMENTS = Theorem(
        "independent increments",
        "The loss over a period is independent of the past, and its law depends only on the "
        "length of the period.",
        (IS_THE_SURPLUS, Finite(Expectation(exp(v * L(1))))),
        {
            "": ForAll(
                (s, t),
                (s >= 0, t > s),
                Eq(
                    Expectation(exp(v * (C(s) - C(t))), C(s)), Expectation(exp(v * L(1))) ** (t - s)
                ),
            )
        },
    )
    OPTIONAL_STOPPING = Theorem(
        "optional stopping",
        "Stop a martingale of the surplus at ruin or at time t, and let t grow. With a net "
        "profit, the paths that survive drift to infinity, where they contribute nothing.",
        (
            IS_THE_SURPLUS,
            *_RUIN,
            *_NET_PROFIT,
            u >= 0,
            Decreasing(g(x), (x, -oo, oo)),
            Eq(Limit(g(x), x, oo), 0),
            ForAll((s, t), (s >= 0, t > s), Eq(Expectation(g(C(t)), C(s)), g(C(s)))),
        ),
        {"": Eq(psi(u) * Expectation(g(C(T)), T < oo), g(u))},
    )
    EXPONENTIAL_DEFICIT = Theorem(
        "the exponential deficit",
        "Exponential claims have no memory, so the deficit at ruin has the law of a claim.",
        (
            IS_THE_SURPLUS,
            lam > 0,
            c > 0,
            u >= 0,
            mu > 0,
            ForAll(x, x >= 0, Eq(S(x), exp(-x / mu))),
            ForAll(x, (), g(x) >= 0),
            Finite(Integral(g(-y) * exp(-y / mu) / mu, (y, 0, oo))),
        ),
        {"": Eq(Expectation(g(C(T)), T < oo), Integral(g(-y) * exp(-y / mu) / mu, (y, 0, oo)))},
    )
