"""Theorems of analysis."""

import sympy as sp
from sympy import Eq, Integral, Limit, Ne, exp, oo

from symrisk.kernel.proofs.moves import Theorem
from symrisk.language import (
    Asymptotic,
    Continuous,
    Exists,
    Finite,
    ForAll,
    as_written,
    prime,
)
from symrisk.notation import M, R, f, g, h, l, s, t, u, x, y
from symrisk.risk.tails import varies_regularly
from symrisk.theorems.phrases import a, b, continuous, m, nonnegative, p, transform

__all__ = [
    "ABELIAN_THEOREM",
    "CONVOLUTION_THEOREM",
    "DIFFERENTIATION_UNDER_THE_INTEGRAL",
    "DOMINATED_CONVERGENCE",
    "FUBINI",
    "INTERMEDIATE_VALUE_THEOREM",
    "KARAMATA",
    "LINEAR_ODE",
    "UNIQUENESS_OF_THE_TRANSFORM",
]

r1, r2, C1, C2 = sp.symbols("r_1 r_2 C_1 C_2")


with as_written():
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
            *continuous(g, h),
            *nonnegative(g, h),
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
            *continuous(g, h),
            *nonnegative(h),
            Finite(Integral(h(x), (x, 0, oo))),
            Eq(Limit(g(u), u, oo), a),
        ),
        {
            "": Eq(
                Limit(Integral(g(u - x) * h(x), (x, 0, u)), u, oo), a * Integral(h(x), (x, 0, oo))
            )
        },
    )
    DIFFERENTIATION_UNDER_THE_INTEGRAL = Theorem(
        "differentiation under the integral",
        "Inside its domain a moment generating function may be differentiated under the integral, "
        "since a slightly greater exponent dominates every power.",
        (*continuous(f), *nonnegative(f), ForAll(t, t < b, Eq(transform(f(x), t), M(t)))),
        {
            "first": ForAll(t, t < b, Eq(transform(x * f(x), t), prime(M)(t))),
            "second": ForAll(t, t < b, Eq(transform(x**2 * f(x), t), prime(M, 2)(t))),
        },
    )
    CONVOLUTION_THEOREM = Theorem(
        "the convolution theorem",
        "The Laplace transform of a convolution is the product of the transforms.",
        (
            *continuous(g, h),
            *nonnegative(g, h),
            Finite(transform(g(x))),
            Finite(transform(h(x))),
        ),
        {
            "": Eq(
                transform(Integral(g(x - y) * h(y), (y, 0, x))),
                transform(g(x)) * transform(h(x)),
            )
        },
    )
    UNIQUENESS_OF_THE_TRANSFORM = Theorem(
        "uniqueness of the transform",
        "Continuous functions whose Laplace transforms agree on a half-line are equal.",
        (*continuous(g, h), ForAll(s, s < 0, Eq(transform(g(x)), transform(h(x))))),
        {"": ForAll(u, u >= 0, Eq(g(u), h(u)))},
    )
    LINEAR_ODE = Theorem(
        "solutions of a linear ODE",
        "A second-order equation with constant coefficients and two distinct real characteristic "
        "roots has only the combinations of two exponentials as solutions.",
        (
            *continuous(g),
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
        (*continuous(g), Eq(Limit(exp(R * u) * g(u), u, oo), a)),
        {
            "convergence": ForAll(s, s < R, Finite(transform(g(x)))),
            "pole": Eq(Limit((R - s) * transform(g(x)), s, R, "-"), a),
        },
    )
