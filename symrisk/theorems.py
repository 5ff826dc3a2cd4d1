"""The theorems that a derivation may cite without proof. There are no others.

Each is stated in the letters of `symrisk.notation`. To cite one is to give values for some of its
letters; the kernel then has to prove every hypothesis for those values.
"""

import sympy as sp
from sympy import Eq, Integral, Limit, Ne, Sum, exp, oo

from symrisk.kernel.proofs.moves import Theorem
from symrisk.language import (
    Asymptotic,
    Continuous,
    Decreasing,
    Exists,
    Expectation,
    Finite,
    ForAll,
    Probability,
    Statement,
    as_written,
    function,
    prime,
)
from symrisk.notation import (
    C,
    L,
    M,
    N,
    R,
    S,
    T,
    X,
    Z,
    c,
    f,
    g,
    h,
    l,
    lam,
    mu,
    n,
    psi,
    r,
    s,
    t,
    u,
    v,
    x,
    y,
)
from symrisk.risk.ruin import has_a_density, is_ruin_probability
from symrisk.risk.surplus import ARE_INDEPENDENT_CLAIMS, IS_A_COUNT, IS_THE_SURPLUS
from symrisk.risk.tails import varies_regularly

__all__ = [
    "ABELIAN_THEOREM",
    "CONVEXITY_OF_THE_MGF",
    "CONVOLUTION_THEOREM",
    "DOMINATED_CONVERGENCE",
    "EXPONENTIAL_DEFICIT",
    "FIRST_CLAIM_EQUATION",
    "FUBINI",
    "INDEPENDENCE",
    "INDEPENDENT_INCREMENTS",
    "INTERMEDIATE_VALUE_THEOREM",
    "KARAMATA",
    "KEY_RENEWAL_THEOREM",
    "LINEAR_ODE",
    "OPTIONAL_STOPPING",
    "RENEWAL_COMPARISON",
    "RUIN_VANISHES",
    "TOWER_RULE",
    "UNIQUENESS_OF_THE_TRANSFORM",
]

a, b, m, p, r1, r2, C1, C2, limit = sp.symbols("a b m p r_1 r_2 C_1 C_2 C")
z, w, Y = function("z"), function("w"), function("Y", subscripts=1, random=True)


def _continuous(*functions: sp.FunctionClass) -> tuple[Statement, ...]:
    return tuple(Continuous(each(x), (x, 0, oo)) for each in functions)


def _nonnegative(*functions: sp.FunctionClass) -> tuple[Statement, ...]:
    return tuple(ForAll(x, x >= 0, each(x) >= 0) for each in functions)


def _transform(body: sp.Expr, at: sp.Expr = s) -> sp.Expr:
    return Integral(exp(at * x) * body, (x, 0, oo))


def _renewal(function: sp.FunctionClass) -> sp.Expr:
    return z(u) + Integral(function(u - x) * h(x), (x, 0, u))


with as_written():
    _RUIN = (is_ruin_probability(lam, c, S(x)), lam > 0, c > 0)
    _NET_PROFIT = (Eq(Integral(S(x), (x, 0, oo)), mu), c > lam * mu)

    # Analysis

    KARAMATA = Theorem(
        "Karamata's theorem",
        "In the tail of a convergent integral of a power, a slowly varying factor acts as a "
        "constant.",
        (
            Continuous(l(x), (x, 1, oo)),
            ForAll(x, x >= 1, l(x) > 0),
            ForAll(t, t > 0, varies_regularly(l, 0)),
            p < -1,
        ),
        {
            "convergence": Finite(Integral(y**p * l(y), (y, 1, oo))),
            "tail": Asymptotic(
                Integral(y**p * l(y), (y, x, oo)), x ** (p + 1) * l(x) / (-p - 1), x, oo
            ),
        },
    )
    FUBINI = Theorem(
        "Fubini's theorem",
        "A nonnegative function on the wedge 0 < x < y may be integrated in either order.",
        (
            *_continuous(g, h),
            *_nonnegative(g, h),
            Finite(Integral(h(y), (y, 0, oo))),
            Finite(Integral(h(y) * Integral(g(x), (x, 0, y)), (y, 0, oo))),
        ),
        {
            "": Eq(
                Integral(g(x) * Integral(h(y), (y, x, oo)), (x, 0, oo)),
                Integral(h(y) * Integral(g(x), (x, 0, y)), (y, 0, oo)),
            )
        },
    )
    DOMINATED_CONVERGENCE = Theorem(
        "dominated convergence",
        "A continuous function with a limit is bounded, so the limit passes under a convolution "
        "with an integrable one.",
        (
            *_continuous(g, h),
            *_nonnegative(h),
            Finite(Integral(h(x), (x, 0, oo))),
            Eq(Limit(g(u), u, oo), a),
        ),
        {
            "": Eq(
                Limit(Integral(g(u - x) * h(x), (x, 0, u)), u, oo), a * Integral(h(x), (x, 0, oo))
            )
        },
    )
    CONVOLUTION_THEOREM = Theorem(
        "the convolution theorem",
        "The Laplace transform of a convolution is the product of the transforms.",
        (
            *_continuous(g, h),
            *_nonnegative(g, h),
            Finite(_transform(g(x))),
            Finite(_transform(h(x))),
        ),
        {
            "": Eq(
                _transform(Integral(g(x - y) * h(y), (y, 0, x))),
                _transform(g(x)) * _transform(h(x)),
            )
        },
    )
    UNIQUENESS_OF_THE_TRANSFORM = Theorem(
        "uniqueness of the transform",
        "Continuous functions whose Laplace transforms agree on a half-line are equal.",
        (*_continuous(g, h), ForAll(s, s < 0, Eq(_transform(g(x)), _transform(h(x))))),
        {"": ForAll(u, u >= 0, Eq(g(u), h(u)))},
    )
    LINEAR_ODE = Theorem(
        "solutions of a linear ODE",
        "A second-order equation with constant coefficients and two distinct real characteristic "
        "roots has only the combinations of two exponentials as solutions.",
        (
            *_continuous(g),
            Ne(r1, r2),
            ForAll(u, u > 0, Eq(prime(g, 2)(u), (r1 + r2) * prime(g)(u) - r1 * r2 * g(u))),
        ),
        {"": ForAll(u, u >= 0, Eq(g(u), C1 * exp(r1 * u) + C2 * exp(r2 * u)))},
        introduces=(C1, C2),
    )
    INTERMEDIATE_VALUE_THEOREM = Theorem(
        "the intermediate value theorem",
        "A function that is continuous on (0, b] takes every value above its limit at 0, up to "
        "its value at b.",
        (
            b > 0,
            ForAll(a, (a > 0, a <= b), Continuous(g(x), (x, a, b))),
            Limit(g(x), x, 0, "+") < m,
            m <= g(b),
        ),
        {"": Exists(R, (R > 0, R <= b), Eq(g(R), m))},
    )
    ABELIAN_THEOREM = Theorem(
        "the Abelian theorem",
        "If a function decays like a multiple of an exponential, that multiple is the strength "
        "of the pole of its Laplace transform.",
        (*_continuous(g), Eq(Limit(exp(R * u) * g(u), u, oo), a)),
        {
            "convergence": ForAll(s, s < R, Finite(_transform(g(x)))),
            "pole": Eq(Limit((R - s) * _transform(g(x)), s, R, "-"), a),
        },
    )

    # Renewal equations

    RENEWAL_COMPARISON = Theorem(
        "comparison for renewal equations",
        "With a nonnegative kernel, the solution of a renewal equation lies below every "
        "supersolution.",
        (
            *_continuous(g, w, h),
            *_nonnegative(h),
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
            *_continuous(g, z, h),
            *_nonnegative(z, h),
            Decreasing(z(x), (x, 0, oo)),
            R >= 0,
            Eq(_transform(h(x), R), 1),
            Finite(_transform(z(x), R)),
            ForAll(u, u >= 0, Eq(g(u), _renewal(g))),
        ),
        {"": Eq(Limit(exp(R * u) * g(u), u, oo), limit)},
        introduces=(limit,),
    )

    # Probability

    TOWER_RULE = Theorem(
        "the tower rule",
        "An expectation is the average of the expectations given the value of a count.",
        (
            IS_A_COUNT,
            ForAll(n, n >= 0, Y(n) >= 0),
            Finite(Sum(Probability(Eq(N, n)) * Expectation(Y(n), Eq(N, n)), (n, 0, oo))),
        ),
        {
            "": Eq(
                Expectation(Y(N)),
                Sum(Probability(Eq(N, n)) * Expectation(Y(n), Eq(N, n)), (n, 0, oo)),
            )
        },
    )
    INDEPENDENCE = Theorem(
        "independence",
        "Conditioning on an independent count changes nothing, and the expectation of a product "
        "of independent factors is the product of their expectations.",
        (ARE_INDEPENDENT_CLAIMS, Finite(Expectation(exp(v * X)))),
        {
            "": ForAll(
                n,
                (n >= 0, Probability(Eq(N, n)) > 0),
                Eq(Expectation(exp(v * Z(n)), Eq(N, n)), Expectation(exp(v * X)) ** n),
            )
        },
    )
    CONVEXITY_OF_THE_MGF = Theorem(
        "convexity of M",
        "The moment generating function of a positive claim is strictly convex, so its chords "
        "from 0 are steeper than its tangent there, and steepen as they lengthen.",
        (
            ForAll(x, x > 0, f(x) >= 0),
            ForAll(v, v <= b, Eq(_transform(f(x), v), M(v))),
            Eq(M(0), 1),
            r > 0,
            r <= b,
        ),
        {"tangent": prime(M)(0) < (M(r) - 1) / r, "chords": (M(r) - 1) / r <= (M(b) - 1) / b},
    )

    # The risk process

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
