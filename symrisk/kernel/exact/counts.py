"""Random variables that are known to be whole numbers."""

from __future__ import annotations

from typing import TYPE_CHECKING

import sympy as sp
from sympy.core.function import AppliedUndef

from symrisk.kernel.exact import facts, normal, signs
from symrisk.kernel.exact.failure import NONNEGATIVE, Unproved
from symrisk.language import IsACount, is_random

if TYPE_CHECKING:
    from symrisk.kernel.exact.context import Context


def is_count(node: sp.Expr, context: Context) -> bool:
    """Whether this very variable is known to take the values 0, 1, 2, …"""
    if not isinstance(node, AppliedUndef) or not is_random(node):
        return False
    return context.remember(("count", node), lambda: facts.is_known(IsACount(node), context))


def is_whole(node: sp.Expr, context: Context) -> bool:
    """Whether a normal form is an integer at every outcome."""
    if node.is_integer or not is_random(node):
        return bool(node.is_integer)
    if node.is_Add or node.is_Mul:
        return all(is_whole(part, context) for part in node.args)
    if node.is_Pow:
        return bool(node.exp.is_Integer and node.exp > 0) and is_whole(node.base, context)
    return is_count(node, context)


def require(statement: IsACount, context: Context) -> None:
    value = normal.finite(statement.args[1], context)
    if not is_whole(value, context):
        raise Unproved("a variable is not known to be a whole number")
    signs.require(value, NONNEGATIVE, context)
