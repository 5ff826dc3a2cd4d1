"""Theorems about the surplus process."""

from sympy import Eq, Expr, Integral, Limit, exp, oo

from symrisk.kernel.proofs.moves import Theorem
from symrisk.language import (
    Continuous,
    Decreasing,
    Expectation,
    Finite,
    ForAll,
    Independent,
    Probability,
    Statement,
    as_written,
    function,
    prime,
)
from symrisk.notation import (
    C,
    L,
    R,
    S,
    T,
    W,
    X,
    Y,
    c,
    delta,
    f,
    g,
    lam,
    mu,
    n,
    psi,
    s,
    sigma,
    t,
    u,
    v,
    x,
    y,
)
from symrisk.risk.ladders import DEFICIT, is_deficit_probability
from symrisk.risk.losses import PASSAGE, WALK, exceeds, is_first_passage
from symrisk.risk.ruin import has_a_density, is_ruin_probability
from symrisk.risk.summands import are_sums
from symrisk.risk.surplus import IS_THE_SURPLUS
from symrisk.risk.variants import with_diffusion, with_interest

__all__ = [
    "DEFICIT_EQUATION",
    "EXPONENTIAL_DEFICIT",
    "EXPONENTIAL_OVERSHOOT",
    "FIRST_CLAIM_EQUATION",
    "FIRST_CLAIM_EQUATION_WITH_INTEREST",
    "GENERATOR",
    "INDEPENDENT_INCREMENTS",
    "OPTIONAL_STOPPING",
    "OPTIONAL_STOPPING_OF_A_WALK",
    "RUIN_VANISHES",
    "RUIN_VANISHES_WITH_INTEREST",
]


U = function("U", subscripts=1)


def _after_the_first_claim(surplus: Expr) -> dict[str, Statement]:
    """`surplus` is what the capital u has grown to at time t, if no claim has come."""
    at_the_claim = Integral(psi(surplus - y) * f(y), (y, 0, surplus)) + S(surplus)
    average = Integral(lam * exp(-lam * t) * at_the_claim, (t, 0, oo))
    return {
        "equation": ForAll(u, u >= 0, Eq(psi(u), average)),
        "continuity": Continuous(psi(u), (u, 0, oo)),
    }


with as_written():
    _RUIN = (is_ruin_probability(lam, c, S(x)), lam > 0, c > 0)
    _NET_PROFIT = (Eq(Integral(S(x), (x, 0, oo)), mu), c > lam * mu)

    FIRST_CLAIM_EQUATION = Theorem(
        "the first-claim equation",
        "After the first claim, the process starts afresh from what is left, unless that claim "
        "ruins it.",
        (*_RUIN, *has_a_density().values()),
        _after_the_first_claim(u + c * t),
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
    DEFICIT_EQUATION = Theorem(
        "the deficit's renewal equation",
        "When the surplus first falls below its start, either that fall already leaves a deficit "
        "above y, or it ruins nobody and the process starts afresh.",
        (is_deficit_probability(lam, c, S(x)), *_RUIN, *has_a_density().values(), *_NET_PROFIT),
        {
            "": ForAll(
                (u, y),
                (u >= 0, y >= 0),
                Eq(
                    DEFICIT(y, u),
                    lam
                    / c
                    * (
                        Integral(S(x), (x, u + y, oo))
                        + Integral(DEFICIT(y, u - x) * S(x), (x, 0, u))
                    ),
                ),
            )
        },
    )

    _JUMP = Integral(g(u - x) * f(x), (x, 0, u)) + S(u) - g(u)
    GENERATOR = Theorem(
        "the generator of the process",
        "A function that the generator of the perturbed surplus sends to 0 makes a martingale. If "
        "it is 1 where ruin has come and vanishes far out, stopping shows that it is the ruin "
        "probability.",
        (
            with_diffusion(_RUIN[0], sigma),
            *_RUIN[1:],
            sigma > 0,
            *has_a_density().values(),
            *_NET_PROFIT,
            Continuous(g(u), (u, 0, oo)),
            Eq(g(0), 1),
            Eq(Limit(g(u), u, oo), 0),
            ForAll(u, u > 0, Eq(sigma**2 / 2 * prime(g, 2)(u) + c * prime(g)(u) + lam * _JUMP, 0)),
        ),
        {"": ForAll(u, u >= 0, Eq(psi(u), g(u)))},
    )

    _WITH_INTEREST = (with_interest(_RUIN[0], delta), *_RUIN[1:], delta > 0)
    FIRST_CLAIM_EQUATION_WITH_INTEREST = Theorem(
        "the first-claim equation with interest",
        "Until the first claim, the capital and the premiums earn interest. Then the process "
        "starts afresh from what is left, unless that claim ruins it.",
        (
            *_WITH_INTEREST,
            *has_a_density().values(),
            ForAll(
                (t, u),
                (t >= 0, u >= 0),
                Eq(U(t, u), u * exp(delta * t) + c * (exp(delta * t) - 1) / delta),
            ),
        ),
        _after_the_first_claim(U(t, u)),
    )
    RUIN_VANISHES_WITH_INTEREST = Theorem(
        "ψ(∞) = 0 with interest",
        "The present value of all future claims is finite, so a large capital makes ruin unlikely, "
        "with or without a net profit.",
        (*_WITH_INTEREST, Finite(Integral(S(x), (x, 0, oo)))),
        {"": Eq(Limit(psi(u), u, oo), 0)},
    )

    OPTIONAL_STOPPING_OF_A_WALK = Theorem(
        "optional stopping of a walk",
        "If the exponential of one step has mean 1, that of the walk is a martingale. Stop it when "
        "it first exceeds u; the other paths drift down, and contribute nothing.",
        (
            are_sums(WALK(n), Y),
            is_first_passage(),
            u >= 0,
            R > 0,
            Expectation(Y) < 0,
            Eq(Expectation(exp(R * Y)), 1),
        ),
        {
            "": Eq(
                Probability(exceeds(WALK(n)))
                * Expectation(exp(R * (WALK(PASSAGE) - u)), PASSAGE < oo),
                exp(-R * u),
            )
        },
    )
    EXPONENTIAL_OVERSHOOT = Theorem(
        "the exponential deficit of a walk",
        "Exponential claims have no memory, so whatever the waiting times, the walk overshoots a "
        "level by an amount that has the law of a claim.",
        (
            are_sums(WALK(n), X - c * W),
            is_first_passage(),
            Independent(X, W),
            c * W >= 0,
            u >= 0,
            mu > 0,
            ForAll(x, x >= 0, Eq(Probability(X > x), exp(-x / mu))),
            ForAll(y, y > 0, g(y) >= 0),
            Finite(Integral(g(y) * exp(-y / mu) / mu, (y, 0, oo))),
        ),
        {
            "": Eq(
                Expectation(g(WALK(PASSAGE) - u), PASSAGE < oo),
                Integral(g(y) * exp(-y / mu) / mu, (y, 0, oo)),
            )
        },
    )
