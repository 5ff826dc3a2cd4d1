"""Letters and hypotheses that several theorems share."""

import sympy as sp
from sympy import Integral, exp, oo

from symrisk.language import Continuous, ForAll, Statement
from symrisk.notation import s, x

a, b, m, p = sp.symbols("a b m p")


def continuous(*functions: sp.FunctionClass) -> tuple[Statement, ...]:
    return tuple(Continuous(each(x), (x, 0, oo)) for each in functions)


def nonnegative(*functions: sp.FunctionClass) -> tuple[Statement, ...]:
    return tuple(ForAll(x, x >= 0, each(x) >= 0) for each in functions)


def transform(body: sp.Expr, at: sp.Expr = s) -> sp.Expr:
    return Integral(exp(at * x) * body, (x, 0, oo))
