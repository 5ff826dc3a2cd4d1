"""The building blocks of a normal form, which SymPy must not rewrite."""

from collections.abc import Iterator

import sympy as sp

from symrisk.language import rebuild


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


def is_infinite(node: sp.Expr) -> bool:
    return node is sp.oo or node is sp.S.NegativeInfinity
