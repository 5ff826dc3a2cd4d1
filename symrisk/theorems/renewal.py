"""Theorems about renewal equations and processes."""

import sympy as sp
from sympy import Eq, Integral, Limit, exp, oo

from symrisk.kernel.proofs.moves import Theorem
from symrisk.language import (
    Continuous,
    Decreasing,
    Finite,
    ForAll,
    Statement,
    as_written,
    function,
)
from symrisk.notation import (
    R,
    g,
    h,
    s,
    u,
    x,
)

__all__ = ["KEY_RENEWAL_THEOREM", "RENEWAL_COMPARISON"]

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
