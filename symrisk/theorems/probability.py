"""Theorems of probability."""

import sympy as sp
from sympy import Eq, Integral, Sum, exp, oo

from symrisk.kernel.proofs.moves import Theorem
from symrisk.language import (
    Expectation,
    Finite,
    ForAll,
    Probability,
    as_written,
    function,
    prime,
)
from symrisk.notation import (
    M,
    N,
    X,
    Z,
    f,
    n,
    r,
    s,
    v,
    x,
)
from symrisk.risk.surplus import ARE_INDEPENDENT_CLAIMS, IS_A_COUNT

__all__ = ["CONVEXITY_OF_THE_MGF", "INDEPENDENCE", "TOWER_RULE"]

a, b, m, p, r1, r2, C1, C2, limit = sp.symbols("a b m p r_1 r_2 C_1 C_2 C")
z, w, Y = function("z"), function("w"), function("Y", subscripts=1, random=True)


def _transform(body: sp.Expr, at: sp.Expr = s) -> sp.Expr:
    return Integral(exp(at * x) * body, (x, 0, oo))


with as_written():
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
