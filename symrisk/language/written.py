"""Expressions exactly as they were written.

SymPy turns r/r into 1 before anyone has asked whether r is 0, and it reorders terms. So claims are
built, rewritten and sent to workers without evaluation; only the kernel simplifies them.
"""

import io
import pickle
from collections.abc import Iterable
from contextlib import AbstractContextManager
from functools import lru_cache
from operator import is_
from typing import Any

import sympy as sp
from sympy.core.function import Application
from sympy.core.operations import LatticeOp

_MOST_KEPT = 80_000
_built: dict[tuple[int, ...], tuple[sp.Basic, object]] = {}


def as_written() -> AbstractContextManager[None]:
    """Inside this block, SymPy builds what is typed and simplifies nothing."""
    return sp.evaluate(False)


def computed() -> AbstractContextManager[None]:
    """Inside this block SymPy simplifies as usual, also within `as_written`."""
    return sp.evaluate(True)


def rebuild(kind: Any, arguments: Iterable[sp.Basic]) -> sp.Basic:
    """The node `kind(*arguments)`, with none of its constructor's simplifications.

    The same parts give the very same node, which SymPy then need not compare part by part.
    """
    parts = kind, *arguments
    if (known := _built.get(key := tuple(map(id, parts)))) is None:
        if len(_built) > _MOST_KEPT:
            _built.clear()
        known = _built[key] = _new(kind, parts[1:]), parts  # an id is unique while its owner lives
    return known[0]


def with_parts(node: sp.Basic, arguments: Iterable[sp.Basic]) -> sp.Basic:
    """`node` with these arguments in the place of its own."""
    parts = tuple(arguments)
    return node if all(map(is_, parts, node.args)) else rebuild(type(node), parts)


def _new(kind: Any, args: tuple[sp.Basic, ...]) -> sp.Basic:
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
        node = sp.Basic.__new__(kind, *args)
        node.nargs = _arities(kind)
        return node
    return sp.Basic.__new__(kind, *args)


@lru_cache(maxsize=1000)
def _arities(kind: Any) -> sp.Set:
    """SymPy works them out afresh for each application, which takes ten times as long."""
    return Application.__new__(kind, evaluate=False).nargs


def expression(value: Any) -> sp.Basic:
    """A number of Python's as one of SymPy's. Text is refused."""
    if isinstance(value, sp.Basic):
        return value
    return sp.Integer(value) if type(value) is int else sp.sympify(value, strict=True)


def together(*parts: Any) -> sp.Tuple:
    return rebuild(sp.Tuple, map(expression, parts))


def plus(*terms: Any) -> sp.Expr:
    return rebuild(sp.Add, map(expression, terms))


def times(*factors: Any) -> sp.Expr:
    return rebuild(sp.Mul, map(expression, factors))


def power(base: Any, exponent: Any) -> sp.Expr:
    return rebuild(sp.Pow, (expression(base), expression(exponent)))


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
