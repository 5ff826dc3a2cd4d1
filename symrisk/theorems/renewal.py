"""Theorems about renewal equations and processes."""

import sympy as sp
from sympy import Eq, Integral, Limit, exp, oo

from symrisk.kernel.proofs.moves import Theorem
from symrisk.language import Decreasing, Finite, ForAll, as_written, function
from symrisk.notation import R, g, h, u, x
from symrisk.theorems.phrases import continuous, nonnegative, transform

__all__ = ["KEY_RENEWAL_THEOREM", "RENEWAL_COMPARISON"]

z, w, limit = function("z"), function("w"), sp.Symbol("C")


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
