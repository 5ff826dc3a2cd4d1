"""Conditioning, independence, and transforms that determine a law."""

from sympy import And, Eq, I, Lambda, Or, Product, Sum, exp, oo, sqrt

from symrisk.kernel.proofs.moves import Theorem
from symrisk.language import (
    Expectation,
    Finite,
    ForAll,
    IsACount,
    Probability,
    Variance,
    as_written,
    function,
    prime,
)
from symrisk.language.densities import HasDensity
from symrisk.notation import M, N, W, X, Y, Z, f, g, h, j, k, mu, n, r, sigma, v, x, z
from symrisk.risk.laws import Normal
from symrisk.risk.summands import are_independent, are_sums, is_apart
from symrisk.risk.surplus import ARE_INDEPENDENT_CLAIMS
from symrisk.theorems.phrases import b, transform

__all__ = [
    "CONVEXITY_OF_THE_MGF",
    "INDEPENDENCE",
    "INDEPENDENT_COUNT",
    "INDEPENDENT_FACTORS",
    "INDEPENDENT_TERMS",
    "ITERATED_EXPECTATION",
    "SUMS_OF_NORMALS",
    "TOWER_RULE",
    "UNIQUENESS_OF_THE_MGF",
    "UNIQUENESS_OF_THE_PGF",
]

Y_ = function("Y", subscripts=1, random=True)

with as_written():
    _BY_VALUES = Sum(Probability(Eq(N, n)) * Expectation(Y_(n), Eq(N, n)), (n, 0, oo))
    TOWER_RULE = Theorem(
        "the tower rule",
        "An expectation is the average of the expectations given the value of a count.",
        (IsACount(N), ForAll(n, n >= 0, Y_(n) >= 0), Finite(_BY_VALUES)),
        {"": Eq(Expectation(Y_(N)), _BY_VALUES)},
    )
    _ITERATED = Expectation(Expectation(Y, W))
    ITERATED_EXPECTATION = Theorem(
        "the tower rule for a variable",
        "An expectation is the mean of the conditional expectation given any variable.",
        (Or(And(Y >= 0, Finite(_ITERATED)), Finite(Expectation(Y))),),
        {"": Eq(Expectation(Y), _ITERATED)},
        complex=(Y.func,),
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
    INDEPENDENT_COUNT = Theorem(
        "independence of the count",
        "Given a count that is independent of a sequence, the term at that count is averaged as "
        "if the count were a constant.",
        (IsACount(N), is_apart(Z(n), N), ForAll(n, n >= 0, Eq(Expectation(g(Z(n))), h(n)))),
        {"": Eq(Expectation(g(Z(N)), N), h(N))},
        complex=(g, h),
    )
    INDEPENDENT_TERMS = Theorem(
        "independence of the terms",
        "In a sum of independent copies, the means and the variances add, and the transforms "
        "multiply.",
        (are_sums(Z(n), X),),
        {
            "mean": ForAll(
                n, (n >= 0, Finite(Expectation(X))), Eq(Expectation(Z(n)), n * Expectation(X))
            ),
            "variance": ForAll(
                n, (n >= 0, Finite(Expectation(X**2))), Eq(Variance(Z(n)), n * Variance(X))
            ),
            "mgf": ForAll(
                (n, v),
                (n >= 0, Finite(Expectation(exp(v * X)))),
                Eq(Expectation(exp(v * Z(n))), Expectation(exp(v * X)) ** n),
            ),
            "characteristic": ForAll(
                (n, r),
                n >= 0,
                Eq(Expectation(exp(I * r * Z(n))), Expectation(exp(I * r * X)) ** n),
            ),
        },
    )
    INDEPENDENT_FACTORS = Theorem(
        "independence of the factors",
        "The transform of a sum of independent variables is the product of their transforms.",
        (
            are_independent(Y_(j), k),
            k >= 1,
            ForAll(j, (j >= 1, j <= k), Finite(Expectation(exp(v * Y_(j))))),
        ),
        {
            "": Eq(
                Expectation(exp(v * Sum(Y_(j), (j, 1, k)))),
                Product(Expectation(exp(v * Y_(j))), (j, 1, k)),
            )
        },
    )
    SUMS_OF_NORMALS = Theorem(
        "sums of normals are normal",
        "A sum of independent normal variables is normal; the means and the variances add.",
        (
            sigma > 0,
            HasDensity(X, Lambda(x, Normal(mu=mu, sigma=sigma).density(x)), -oo, oo),
            are_sums(Z(n), X),
        ),
        {
            "": ForAll(
                (n, x),
                n >= 1,
                Eq(Probability(Z(n) >= x), Normal(mu=n * mu, sigma=sqrt(n) * sigma).tail(x)),
            )
        },
    )
    UNIQUENESS_OF_THE_PGF = Theorem(
        "uniqueness of the p.g.f.",
        "Counts whose generating functions agree between 0 and 1 have the same law.",
        (
            IsACount(X),
            IsACount(Y),
            ForAll(z, (z > 0, z < 1), Eq(Expectation(z**X), Expectation(z**Y))),
        ),
        {"": ForAll(k, (), Eq(Probability(Eq(X, k)), Probability(Eq(Y, k))))},
    )
    UNIQUENESS_OF_THE_MGF = Theorem(
        "uniqueness of the transform of a law",
        "Variables whose moment generating functions are finite and equal on a half-line have "
        "the same law.",
        (ForAll(v, v < 0, Eq(Expectation(exp(v * X)), Expectation(exp(v * Y)))),),
        {"": ForAll(x, (), Eq(Probability(X <= x), Probability(Y <= x)))},
    )
    CONVEXITY_OF_THE_MGF = Theorem(
        "convexity of M",
        "The moment generating function of a positive claim is strictly convex, so its chords "
        "from 0 are steeper than its tangent there, and steepen as they lengthen.",
        (
            ForAll(x, x > 0, f(x) >= 0),
            ForAll(v, v <= b, Eq(transform(f(x), v), M(v))),
            Eq(M(0), 1),
            r > 0,
            r <= b,
        ),
        {"tangent": prime(M)(0) < (M(r) - 1) / r, "chords": (M(r) - 1) / r <= (M(b) - 1) / b},
    )
