"""Expressions exactly as they were written.

SymPy turns r/r into 1 before anyone has asked whether r is 0, and it reorders terms. So claims are
built, rewritten and sent to workers without evaluation; only the kernel simplifies them.
"""

import io
import pickle
from collections.abc import Iterable
from contextlib import AbstractContextManager
from typing import Any

import sympy as sp
from sympy.core.function import Application
from sympy.core.operations import LatticeOp


def as_written() -> AbstractContextManager[None]:
    """Inside this block, SymPy builds what is typed and simplifies nothing."""
    return sp.evaluate(False)


def computed() -> AbstractContextManager[None]:
    """Inside this block SymPy simplifies as usual, also within `as_written`."""
    return sp.evaluate(True)


def rebuild(kind: Any, arguments: Iterable[sp.Basic]) -> sp.Basic:
    """The node `kind(*arguments)`, with none of its constructor's simplifications."""
    args = tuple(arguments)
    if issubclass(kind, sp.Add | sp.Mul):
        return kind._from_args(args, is_commutative=True)
    if issubclass(kind, sp.Integral | sp.Sum | sp.Product | sp.Pow):
        node = sp.Expr.__new__(kind, *args)
        node.is_commutative = True
        return node
    if issubclass(kind, LatticeOp):
        node = sp.Basic.__new__(kind, *args)
        node._argset = frozenset(args)
        return node
    if issubclass(kind, sp.Subs):
        return kind(*args)
    if issubclass(kind, Application):
        return Application.__new__(kind, *args, evaluate=False)
    return sp.Basic.__new__(kind, *args)


def plus(*terms: Any) -> sp.Expr:
    return rebuild(sp.Add, (sp.sympify(term, strict=True) for term in terms))


def times(*factors: Any) -> sp.Expr:
    return rebuild(sp.Mul, (sp.sympify(factor, strict=True) for factor in factors))


def power(base: Any, exponent: Any) -> sp.Expr:
    return rebuild(sp.Pow, (sp.sympify(base, strict=True), sp.sympify(exponent, strict=True)))


def minus(left: Any, right: Any) -> sp.Expr:
    return plus(left, times(-1, right))


def over(numerator: Any, denominator: Any) -> sp.Expr:
    return times(numerator, power(denominator, -1))


class _Pickler(pickle.Pickler):
    def reducer_override(self, item: Any) -> Any:
        if isinstance(item, sp.Basic) and item.args:
            return rebuild, (type(item), item.args)
        return NotImplemented


def pickled(item: object) -> bytes:
    """`item` as a pickle from which its expressions come back as written."""
    buffer = io.BytesIO()
    _Pickler(buffer).dump(item)
    return buffer.getvalue()
