"""Splitting a normal form for a linear operator: ∫, Σ or E."""

from collections.abc import Callable

import sympy as sp

from symrisk.kernel.exact.atoms import Exp
from symrisk.kernel.exact.rational import exponential, factors, terms, tidy, total
from symrisk.language import free_symbols, rebuild, scope, substitute

Varies = Callable[[sp.Expr], bool]


def holding(x: sp.Symbol) -> Varies:
    return lambda part: x in free_symbols(part)


def separated(expression: sp.Expr, varies: Varies) -> tuple[sp.Expr, sp.Expr]:
    """The constant factor, and the factor that varies."""
    constant, parts = factors(expression)
    moving = sp.S.One
    for factor, n in parts:
        if varies(factor):
            moving *= factor**n
        else:
            constant *= factor**n
    moving = tidy(moving)
    for factor in sp.Mul.make_args(moving):
        if isinstance(factor, Exp):
            still = exponential(total(t for t in terms(factor.args[0]) if not varies(t)))
            constant, moving = constant * still, moving / still
    return tidy(constant), tidy(moving)


def combination(expression: sp.Expr, varies: Varies) -> dict[sp.Expr, sp.Expr]:
    """The expression as Σ coefficient · term, by term."""
    found: dict[sp.Expr, sp.Expr] = {}
    for term in terms(expression):
        coefficient, moving = separated(term, varies)
        found[moving] = tidy(found.get(moving, 0) + coefficient)
    return {term: coefficient for term, coefficient in found.items() if coefficient != 0}


def standard_variable(body: sp.Expr, x: sp.Symbol) -> tuple[sp.Expr, sp.Symbol]:
    """The body in a variable named by how deeply binders nest in it, so that equal atoms match."""
    y = sp.Symbol(f"#{_height(body)}", **x._assumptions_orig)
    return tidy(_sorted(substitute(body, {x: y}))), y


def _height(node: sp.Basic) -> int:
    return max(map(_height, node.args), default=0) + bool(scope(node))


def _sorted(node: sp.Basic) -> sp.Basic:
    """A renamed normal form, with its sums and products in SymPy's order again."""
    if not node.args:
        return node
    args = [_sorted(part) for part in node.args]
    if node.is_Add or node.is_Mul or node.is_Pow:
        return tidy(node.func(*args))
    return rebuild(type(node), args)
