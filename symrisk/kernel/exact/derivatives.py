"""Differentiation, with the conditions under which each rule holds.

For explicit functions those conditions are strict inequalities, so if they hold at the point they
hold around it. Nothing is simplified here: what is true only at the point must not be used.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache, reduce
from typing import TYPE_CHECKING

import sympy as sp
from sympy.core.function import AppliedUndef

from symrisk.kernel.exact import continuity, facts, integrals, normal, signs
from symrisk.kernel.exact.atoms import Exp, Log, Power, is_infinite
from symrisk.kernel.exact.failure import (
    NONNEGATIVE,
    NONPOSITIVE,
    NONZERO,
    POSITIVE,
    Unproved,
    first,
    having,
)
from symrisk.language import (
    free_symbols,
    minus,
    over,
    plus,
    power,
    prime,
    ranged,
    rebuild,
    substitute,
    times,
)

if TYPE_CHECKING:
    from symrisk.kernel.exact.context import Context

# Smooth in the last argument wherever they and SymPy's formula for the derivative are defined.
SMOOTH = (
    *(sp.exp, sp.sin, sp.cos, sp.tan, sp.cot, sp.sec, sp.csc, sp.atan, sp.asin, sp.acos),
    *(sp.sinh, sp.cosh, sp.tanh, sp.erf, sp.erfc, sp.uppergamma, sp.lowergamma),
    *(sp.erfinv, sp.erfcinv),
)


def of(expression: sp.Expr, x: sp.Symbol) -> sp.Derivative:
    """The derivative, as written."""
    return rebuild(sp.Derivative, (expression, sp.Tuple(x, 1)))


def carried_out(node: sp.Derivative, context: Context) -> sp.Expr:
    result = node.expr
    for i, (x, order) in enumerate(node.args[1:], 1):
        count = normal.form(order, context)
        if x.is_integer or not count.is_Integer or not 0 <= count <= 20:
            raise Unproved("a derivative in an integer, or of variable order, has no rule")
        inner = _free_to_move(context, (y for y, _ in node.args[i + 1 :] if y != x))
        for _ in range(count):
            normal.finite(result, inner)
            result = derivative(result, x, inner)
    return result


def _free_to_move(context: Context, variables: Iterable[sp.Symbol]) -> Context:
    """A derivative that will be differentiated in other variables must hold around them."""
    return reduce(lambda inner, y: inner.around(y), variables, context)


def derivative(node: sp.Expr, x: sp.Symbol, context: Context) -> sp.Expr:
    """d node/dx. The caller still has to show that `node` and the result exist."""

    def d(part: sp.Expr) -> sp.Expr:
        return derivative(part, x, context)

    args = node.args
    if x not in free_symbols(node):
        return sp.S.Zero
    if node == x:
        return sp.S.One
    moving = [i for i, part in enumerate(args) if x in free_symbols(part)]
    if node.is_Add:
        return plus(*(d(args[i]) for i in moving))
    if node.is_Mul:
        return plus(*(times(*args[:i], d(args[i]), *args[i + 1 :]) for i in moving))
    if isinstance(node, sp.Pow | Power):
        return _of_power(args[0], args[1], x, context)
    if isinstance(node, sp.Derivative):
        others = [x] * any(y != x for y, _ in args[1:])
        return d(carried_out(node, _free_to_move(context, others)))
    if isinstance(node, sp.Integral):
        return _leibniz(node, x, context)
    if isinstance(node, sp.Piecewise):
        return d(_branch_around(node, x, context))
    if moving == [len(args) - 1] and (outer := _outer_derivative(node, context)) is not None:
        return times(outer, d(args[-1]))
    inner = context.around(x).asking(("derivative", node, x))
    return derivative(normal.finite(node, inner), x, inner)


def _branch_around(node: sp.Piecewise, x: sp.Symbol, context: Context) -> sp.Expr:
    """The case that applies at the point, which must not be on the edge of any case."""
    for branch, condition in node.args:
        for relation in condition.atoms(sp.Rel):
            if x in free_symbols(gap := minus(*relation.args)):
                normal.finite(derivative(gap, x, context), context)
                signs.require(normal.finite(gap, context), NONZERO, context)
        if normal.truth(condition, context):
            return branch
    raise Unproved("no case applies")


def _outer_derivative(node: sp.Expr, context: Context) -> sp.Expr | None:
    if isinstance(node, AppliedUndef):
        return rebuild(prime(node.func), node.args)
    if isinstance(node, Exp):
        return node
    if isinstance(node, sp.log | Log) and len(node.args) == 1:
        return power(node.args[0], -1)
    if isinstance(node, sp.Abs):
        inside = normal.finite(node.args[0], context)
        signs.require(inside, NONZERO, context)
        return sp.Integer(signs.definite(inside, context))
    if isinstance(node, sp.uppergamma | sp.lowergamma):
        signs.require(normal.finite(node.args[1], context), POSITIVE, context)
    if isinstance(node, SMOOTH):
        slots, formula = _formula_for(node.func, len(node.args))
        return substitute(formula, dict(zip(slots, node.args, strict=True)))
    return None


@cache
def _formula_for(function: type[sp.Function], arity: int) -> tuple[list[sp.Dummy], sp.Expr]:
    slots = [sp.Dummy() for _ in range(arity)]
    return slots, function(*slots).fdiff(arity)


def _of_power(base: sp.Expr, exponent: sp.Expr, x: sp.Symbol, context: Context) -> sp.Expr:
    slope = derivative(base, x, context)
    if x not in free_symbols(exponent):
        n = normal.finite(exponent, context)
        if n == 0:
            return times(0, slope)
        if not n.is_integer:
            signs.require(normal.finite(base, context), POSITIVE, context)
        return times(exponent, power(base, minus(exponent, 1)), slope)
    signs.require(normal.finite(base, context), POSITIVE, context)
    rate = times(derivative(exponent, x, context), rebuild(sp.log, (base,)))
    return times(power(base, exponent), plus(rate, over(times(exponent, slope), base)))


def _leibniz(node: sp.Integral, x: sp.Symbol, context: Context) -> sp.Expr:
    """d/dx ∫ f(x, y) dy, for f and ∂f/∂x jointly continuous on a bounded range.

    If f does not hold x, this is the fundamental theorem, and the range may be unbounded.
    """
    near = context.around(x)
    try:
        span = integrals.Range.of(node, near)
    except Unproved as doubt:  # the ends may be in either order, and the formula is the same
        if doubt.pivot is None or x in free_symbols(sp.Tuple(*node.args[:-1])):
            raise
        for order in (NONPOSITIVE, NONNEGATIVE):
            span = integrals.Range.of(node, near.given(having(doubt.pivot, order)))
            continuity.require(span.body, frozenset({span.x}), span.closed)
    first(
        [
            lambda: continuity.require(span.body, frozenset({x, span.x}), span.closed),
            lambda: _require_improper_at_the_fixed_end(node, span, x),
        ]
    )
    parts = [
        times(sign, facts.with_value(span.body, span.x, end), derivative(end, x, context))
        for sign, end in ((1, span.high), (-1, span.low))
        if x in free_symbols(end)
    ]
    if x in free_symbols(span.body):
        if is_infinite(span.low) or is_infinite(span.high):
            raise Unproved("differentiation under an improper integral has no rule")
        partial = derivative(span.body, x, span.closed)
        continuity.require(partial, frozenset({x, span.x}), span.closed)
        parts.append(ranged(sp.Integral, partial, span.x, span.low, span.high))
    return times(span.orientation, plus(*parts))


def _require_improper_at_the_fixed_end(
    node: sp.Integral, span: integrals.Range, x: sp.Symbol
) -> None:
    """The fundamental theorem allows a pole at an end that stays, if the integral converges."""
    fixed = [end for end in (span.low, span.high) if x not in free_symbols(end)]
    if x in free_symbols(span.body) or len(fixed) != 1:
        raise Unproved("an integrand is not known to be continuous")
    signs.require(span.length, POSITIVE, span.outside)
    beside = rebuild(sp.Gt if fixed == [span.low] else sp.Lt, (span.x, *fixed))
    continuity.require(span.body, frozenset({span.x}), span.closed.given(beside))
    normal.finite(node, span.outside)
