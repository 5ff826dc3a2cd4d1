"""Walking through a member, with the right context beneath each binder, to replace its parts."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from typing import TYPE_CHECKING

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational

from symrisk.kernel.exact import expectations, facts, integrals, limits, shapes, sums
from symrisk.kernel.exact.failure import Unproved
from symrisk.language import (
    ForAll,
    Functional,
    Statement,
    Supremum,
    declared,
    free_symbols,
    minus,
    quantified,
    ranged,
    rebuild,
    same,
    scope,
    substitute,
    unprimed,
)

if TYPE_CHECKING:
    from symrisk.kernel.exact.context import Context

# Gives an equal of the node, or raises `Unproved`, or gives None if it is not for such nodes.
Replacement = Callable[[sp.Expr, "Context"], sp.Expr | None]


def rewritten(
    node: sp.Expr, replacement: Replacement, context: Context, failures: list[Unproved]
) -> sp.Expr:
    """`node` with its outermost parts replaced where that is possible."""

    def within(part: sp.Expr, inner: Context) -> sp.Expr:
        return rewritten(part, replacement, inner, failures)

    try:
        if (found := replacement(node, context)) is not None:
            return found
    except Unproved as failure:
        failures.append(failure)
    with suppress(Unproved):
        return _parts_rewritten(node, within, context)
    return node


def _parts_rewritten(
    node: sp.Expr, within: Callable[[sp.Expr, Context], sp.Expr], context: Context
) -> sp.Expr:
    if isinstance(node, sp.Integral):
        span = integrals.Range.of(node, context)
        body = within(span.body, span.open)
        ends = (span.low, span.high)[:: span.orientation]
        return node if body == span.body else ranged(sp.Integral, body, span.x, *ends)
    if isinstance(node, Supremum):
        span = shapes.open_range(node, context)
        body = within(span.body, span.open)
        return node if body == span.body else Supremum(body, (span.x, span.low, span.high))
    if isinstance(node, sp.Sum | sp.Product):
        terms = sums.Range.of(node, context)
        body = within(terms.body, terms.inside)
        return (
            node if body == terms.body else ranged(type(node), body, terms.k, terms.low, terms.high)
        )
    if isinstance(node, sp.Limit):
        entered = limits.entering(node, context)
        bodies = {within(body, inner) for inner, _, body in entered}
        if len(bodies) > 1 or bodies == {entered[0][2]}:
            return node
        return rebuild(sp.Limit, (bodies.pop(), entered[0][1], *node.args[2:]))
    if isinstance(node, sp.Derivative):
        for x, _ in node.args[1:]:
            context = context.around(x)
        return rebuild(sp.Derivative, (within(node.expr, context), *node.args[1:]))
    if (
        not node.args
        or scope(node)
        or isinstance(node, sp.Piecewise)
        or not isinstance(node, sp.Expr | Relational | sp.And | sp.Or)
    ):
        return node
    if isinstance(node, Functional):
        context = expectations.surely(context)
    return rebuild(type(node), (within(part, context) for part in node.args))


def by_equation(statement: Statement) -> Replacement:
    """Replace instances of the left member of a known equation by the right."""
    fact = quantified(statement)

    def replacement(node: sp.Expr, context: Context) -> sp.Expr | None:
        if not isinstance(fact.body, sp.Eq) or not (pattern := fact.body.lhs).args:
            if (
                isinstance(fact.body, sp.Eq)
                and isinstance(pattern, AppliedUndef)
                and node == pattern
            ):
                return facts.instance(fact, {}, context).rhs
            return None
        if isinstance(pattern, AppliedUndef) and isinstance(node, AppliedUndef):
            (head, order), (other_head, other_order) = unprimed(pattern.func), unprimed(node.func)
            if head != other_head or other_order < order:
                return None
            if other_order > order:
                return _differentiated(fact, node, other_order - order, context)
            return facts.at(fact, pattern, node, context).rhs
        if type(node) is type(pattern):
            for binding in facts.bindings(pattern, fact.variables, node):
                if same(substitute(pattern, binding), node):
                    return facts.instance(fact, binding, context).rhs
        return None

    return replacement


def _differentiated(fact: ForAll, node: sp.Expr, order: int, context: Context) -> sp.Expr:
    """f′ from an equation for f that holds around the point."""
    *others, x = fact.body.lhs.args
    if x not in fact.variables or x.is_integer or any(x in free_symbols(o) for o in others):
        raise Unproved("an equation at one point says nothing of a derivative")
    interior = [*fact.conditions, *declared([x])]
    for i, condition in enumerate(interior):
        if x in free_symbols(condition):
            if type(condition) not in _STRICT or not minus(*condition.args).is_polynomial(x):
                raise Unproved("the equation is not known to hold around the point")
            interior[i] = rebuild(_STRICT[type(condition)], condition.args)
    pattern = rebuild(node.func, fact.body.lhs.args)
    derivative = rebuild(sp.Derivative, (fact.body.rhs, sp.Tuple(x, order)))
    facts.require_in_force(fact, context)
    inside = ForAll(fact.variables, interior, rebuild(sp.Eq, (pattern, derivative)))
    return facts.at(inside, pattern, node, context.given(inside)).rhs


_STRICT = {sp.Gt: sp.Gt, sp.Ge: sp.Gt, sp.Lt: sp.Lt, sp.Le: sp.Lt, sp.Ne: sp.Ne}
