"""Theorems about power series and recurrences."""

import sympy as sp
from sympy import Eq, Sum, oo

from symrisk.kernel.proofs.moves import Theorem
from symrisk.language import ForAll, Statement, as_written, function, prime
from symrisk.notation import g, h, j, k, n, z
from symrisk.theorems.phrases import p

__all__ = [
    "COEFFICIENTS_OF_A_DERIVATIVE",
    "COEFFICIENTS_OF_A_PRODUCT",
    "EQUATING_COEFFICIENTS",
    "LINEAR_RECURRENCE",
]

a, b, c = (function(name, subscripts=1) for name in "abc")


def _generates(value: sp.Expr, coefficient: sp.Expr) -> Statement:
    return ForAll(z, (z > 0, z < 1), Eq(value, Sum(coefficient * z**k, (k, 0, oo))))


def _recurs(sequence: sp.FunctionClass) -> Statement:
    average = p * sequence(k + 1) + (1 - p) * sequence(k - 1)
    return ForAll(k, (k > 0, k < n), Eq(sequence(k), average))


with as_written():
    COEFFICIENTS_OF_A_DERIVATIVE = Theorem(
        "equating coefficients: a derivative",
        "Inside its interval of convergence, a power series may be differentiated term by term.",
        (_generates(g(z), a(k)),),
        {"": _generates(z * prime(g)(z), k * a(k))},
    )
    COEFFICIENTS_OF_A_PRODUCT = Theorem(
        "equating coefficients: a product",
        "The coefficients of a product of power series are the convolution of theirs.",
        (
            _generates(g(z), a(k)),
            _generates(h(z), b(k)),
            ForAll(k, k >= 0, Eq(c(k), Sum(a(j) * b(k - j), (j, 0, k)))),
        ),
        {"": _generates(g(z) * h(z), c(k))},
    )
    EQUATING_COEFFICIENTS = Theorem(
        "equating coefficients",
        "Power series that agree on an interval have the same coefficients.",
        (_generates(Sum(a(k) * z**k, (k, 0, oo)), b(k)),),
        {"": ForAll(k, k >= 0, Eq(a(k), b(k)))},
    )
    LINEAR_RECURRENCE = Theorem(
        "uniqueness for a linear recurrence",
        "A sequence whose terms are averages of their neighbours is greatest and least at its "
        "ends. So two of them that agree at both ends agree throughout.",
        (p > 0, p < 1, _recurs(a), _recurs(b), Eq(a(0), b(0)), Eq(a(n), b(n))),
        {"": ForAll(k, (k >= 0, k <= n), Eq(a(k), b(k)))},
    )
