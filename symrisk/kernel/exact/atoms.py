"""The building blocks of a normal form, which SymPy must not rewrite."""

from collections.abc import Iterator
from functools import lru_cache
from typing import Any

import sympy as sp

from symrisk.language import free_symbols, rebuild


class Exp(sp.Function):
    """e^z. Every power of a positive base is one of these."""


class Log(sp.Function):
    """The logarithm of a positive number that does not factor any further."""


class Power(sp.Function):
    """b^k for an integer k and a base that may be zero or negative."""


_FAMILIAR = {Exp: sp.exp, Log: sp.log, Power: sp.Pow}


def familiar(node: sp.Basic) -> sp.Basic:
    """A normal form in SymPy's own functions, to evaluate or to print."""
    if not node.args:
        return node
    return rebuild(_FAMILIAR.get(type(node), type(node)), map(familiar, node.args))


def generators(node: sp.Expr) -> Iterator[sp.Expr]:
    """The parts of which `node` is a rational function, with repeats."""
    if isinstance(node, sp.Add | sp.Mul):
        for part in node.args:
            yield from generators(part)
    elif isinstance(node, sp.Pow) and node.exp.is_Integer:
        yield from generators(node.base)
    elif not node.is_Rational:
        yield node


@lru_cache(maxsize=20_000)
def atoms_of(node: sp.Expr) -> frozenset[sp.Expr]:
    return frozenset(generators(node))


def is_infinite(node: sp.Expr) -> bool:
    return node is sp.oo or node is sp.S.NegativeInfinity


@lru_cache(maxsize=20_000)
def rank(node: sp.Basic) -> Any:
    """A key to sort by."""
    return sp.default_sort_key(_masked(node))


def looks_negative(node: sp.Expr) -> bool:
    """True of just one of z and −z, unless they are 0."""
    return bool(_masked(node).could_extract_minus_sign())


@lru_cache(maxsize=20_000)
def _masked(node: sp.Basic) -> sp.Basic:
    """To put terms in order, SymPy would evaluate each integral or series that is a number."""
    if isinstance(node, sp.Integral | sp.Sum | sp.Product) and not free_symbols(node):
        return sp.Symbol(sp.srepr(node, order="none"))
    arguments = tuple(map(_masked, node.args))
    return node if arguments == node.args else rebuild(type(node), arguments)
