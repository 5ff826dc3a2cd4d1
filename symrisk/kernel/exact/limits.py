"""Limits: by expansion for explicit formulas; else by known limits and the algebra of limits."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING

import sympy as sp
from sympy.core.function import AppliedUndef

from symrisk.kernel.exact import continuity, expansions, facts, integrals, normal, signs
from symrisk.kernel.exact.atoms import Exp, Log, is_infinite
from symrisk.kernel.exact.failure import POSITIVE, Diverges, Signs, Undefined, Unproved, first
from symrisk.kernel.exact.rational import tidy
from symrisk.kernel.exact.series import Series
from symrisk.language import free_symbols, heads, minus, power, rebuild, same, scope, substitute
from symrisk.language.functions import Node

if TYPE_CHECKING:
    from symrisk.kernel.exact.context import Context


def sides(node: sp.Limit, point: sp.Expr) -> list[int]:
    if is_infinite(point):
        return [-int(sp.sign(point))]
    return [1 if side == "+" else -1 for side in str(node.args[3])]


def entering(node: sp.Limit, context: Context) -> list[tuple[Context, sp.Symbol, sp.Expr]]:
    """The context, the variable and the body, for each side from which the limit is taken."""
    body, x, point = node.args[:3]
    point = normal.real(point, context)
    integer = bool(x.is_integer) and is_infinite(point)
    inner, x, body = context.binding(x, body, point, integer=integer)
    return [(inner.approaching(x, point, side), x, body) for side in sides(node, point)]


def form(node: sp.Limit, context: Context) -> sp.Expr:
    value, *others = (of(body, inner) for inner, _, body in entering(node, context))
    for other in others:
        if (gap := normal.difference(value, other, context)) != 0:
            kind = Diverges if signs.is_nonzero(gap, context) else Unproved
            raise kind("the limits from the two sides differ")
    return normal.form(value, context)


def one_sided(body: sp.Expr, x: sp.Symbol, point: sp.Expr, side: int) -> sp.Limit:
    return rebuild(sp.Limit, (body, x, point, sp.Symbol("+" if side > 0 else "-")))


def value_at(node: sp.Expr, context: Context) -> sp.Expr:
    """An evaluation bar: the value, or else the limit, at the point."""
    if not (parts := scope(node)):
        raise Unproved("a substitution of several variables has no rule")
    (x,), (body,), point = parts.variables, parts.inside, normal.form(parts.outside[0], context)
    if is_infinite(point):
        return normal.form(one_sided(body, x, point, 1), context)
    value = facts.with_value(body, x, point)
    if body.has(sp.Derivative):
        inner, y, value = context.binding(x, body, point)
        inner = inner.fixing(y, point)
    else:
        inner = context
    try:
        return normal.form(value, inner)
    except (Undefined, Diverges):  # a value that is merely not known may differ from the limit
        return normal.form(rebuild(sp.Limit, (body, x, point, sp.Symbol("+-"))), context)


def of(expression: sp.Expr, context: Context) -> sp.Expr:
    """The limit along the context's innermost approach."""
    return context.remember(("limit", expression), lambda: _of(expression, context))


def _of(expression: sp.Expr, context: Context) -> sp.Expr:
    approach = context.approaches[-1]
    if approach.x not in free_symbols(expression):
        return normal.form(expression, context)
    context = context.asking(("limit", expression, approach))
    if not _unknown_parts(expression, approach.x):
        return _expanded(expression, context)

    def attempts() -> Iterator[Callable[[], sp.Expr]]:
        yield lambda: _from_known_limit(expression, context)
        yield lambda: _part_by_part(expression, context)
        yield lambda: continuity.limit_at_a_point(expression, context)
        yield lambda: _through_one_unknown(expression, context)
        with suppress(Unproved):
            if (simpler := normal.form(expression, context)) != expression:
                yield lambda: of(simpler, context)

    return first(attempts())


def _unknown_parts(expression: sp.Expr, x: sp.Symbol) -> set[sp.Expr]:
    """The outermost parts that apply an arbitrary function and move with x."""
    if x not in free_symbols(expression) or not heads(expression):
        return set()
    if isinstance(expression, AppliedUndef | Node) or scope(expression):
        return {expression}
    return set().union(*(_unknown_parts(part, x) for part in expression.args))


def _expanded(expression: sp.Expr, context: Context) -> sp.Expr:
    simple = normal.form(expression, context)
    if is_infinite(simple):
        return simple
    return first(
        [
            lambda: expansions.read_off(Series.limit, simple, context.approaches[-1], context),
            lambda: continuity.limit_at_a_point(expression, context),
            lambda: _part_by_part(simple, context),
        ]
    )


def _part_by_part(node: sp.Expr, context: Context) -> sp.Expr:
    """Sums, products and continuous functions of limits."""
    if isinstance(node, sp.Integral):
        return integrals.limit_in_its_ends(node, context)
    continuous = sp.exp | sp.log | Exp | Log | sp.erf | sp.erfc | sp.atan | sp.sin | sp.cos | sp.Abs
    if not isinstance(node, sp.Add | sp.Mul | sp.Pow | continuous):
        raise Unproved("a limit is not known")
    parts = [of(part, context) for part in node.args]
    if isinstance(node, sp.log | Log) and parts == [sp.oo]:
        return sp.oo
    if node.is_Pow and not (node.exp.is_Integer or is_infinite(parts[0])):
        signs.require(parts[0], POSITIVE, context)  # x^y is continuous where x > 0
    return normal.form(rebuild(type(node), parts), context)


def _through_one_unknown(expression: sp.Expr, context: Context) -> sp.Expr:
    """g(w) for an explicit g, where w tends to its limit from one side."""
    simple, x = normal.finite(expression, context), context.approaches[-1].x
    unknown = _unknown_parts(simple, x)
    w = sp.Dummy("w")
    outer = substitute(simple, dict.fromkeys(unknown, w))
    if len(unknown) != 1 or x in free_symbols(outer) or outer == w:
        raise Unproved("a limit is not known")
    (inner,) = unknown
    point = of(inner, context)
    side = (
        1
        if is_infinite(point)
        else signs.definite(normal.finite(minus(inner, point), context), context)
    )
    if not side:
        raise Unproved("a limit is not known")
    return normal.form(one_sided(outer, w, point, side), context)


def _from_known_limit(expression: sp.Expr, context: Context) -> sp.Expr:
    """An instance of a known limit, or its reciprocal, perhaps times a simpler factor."""
    x = context.approaches[-1].x

    def scaled(body: sp.Expr, value: sp.Expr) -> sp.Expr:
        if same(expression, body):
            return normal.form(value, context)
        simple, known = (normal.finite(part, context) for part in (expression, body))
        for n in (1, -1) if known != 0 else ():
            factor = tidy(simple / known**n)
            if _is_simpler(_unknown_parts(factor, x), _unknown_parts(simple, x)):
                normal.finite(factor, context)
                limit = normal.form(value, context)
                if n < 0:
                    limit = normal.finite(power(normal.finite(limit, context), n), context)
                return normal.multiply([of(factor, context), limit], context)
        raise Unproved("a limit is not known")

    return first(partial(scaled, *found) for found in facts.limits_like(expression, context))


def _is_simpler(new: set[sp.Expr], old: set[sp.Expr]) -> bool:
    """Some parts are gone, and only pieces of those have come in their place."""
    return bool(gone := old - new) and all(any(g.has(part) for g in gone) for part in new - old)


def eventual_sign(expression: sp.Expr, context: Context) -> Signs:
    """The sign near the limit, for the last variable in the expression that tends to one."""
    moving = [x for x in context.bound if x in free_symbols(expression)]
    # With a variable bound further in, "eventually" would have to be uniform in that variable.
    approach = next((a for a in reversed(context.approaches) if [a.x] == moving[-1:]), None)
    if approach is None:
        raise Unproved("a sign is not known")
    inner = context.along(approach).asking(("eventually", expression))
    if _unknown_parts(expression, approach.x):
        # A limit may need a sign that needs a limit, but no further: the search must end.
        inner = inner.asking(("sign by a limit", ("sign by a limit", False) in inner.pending))
        if not (sign := signs.definite(of(expression, inner), inner)):
            raise Unproved("a sign is not known")
        return frozenset({sign})
    lead, _ = expansions.read_off(Series.leading, expression, approach, inner)
    return signs.possible(lead, inner)
