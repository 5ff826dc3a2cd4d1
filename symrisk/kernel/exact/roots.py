"""Proposals for where a normal form is 0. The caller has to check them."""

from collections.abc import Iterator

import sympy as sp

from symrisk.kernel.exact.atoms import Exp, Log, generators
from symrisk.kernel.exact.rational import factors, linear
from symrisk.language import free_symbols, over, plus, rebuild


def proposed(expression: sp.Expr, x: sp.Symbol) -> Iterator[sp.Expr]:
    """By undoing linear maps, exponentials and logarithms, in each factor."""
    for factor, n in factors(expression)[1]:
        if n > 0:
            yield from _solved(factor, sp.S.Zero, x)


def _solved(expression: sp.Expr, value: sp.Expr, x: sp.Symbol) -> Iterator[sp.Expr]:
    moving = {atom for atom in generators(expression) if x in free_symbols(atom)}
    if len(moving) != 1 or not (line := linear(expression, atom := moving.pop())):
        return
    slope, root = line
    value = root if value == 0 else plus(root, over(value, slope))
    if atom == x:
        yield value
    elif isinstance(atom, Exp | Log):
        inverse = sp.log if isinstance(atom, Exp) else sp.exp
        yield from _solved(atom.args[0], rebuild(inverse, (value,)), x)
