"""Joint continuity in some variables, on the set where the context holds."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

import sympy as sp
from sympy.core.function import AppliedUndef

from symrisk.kernel.exact import derivatives, facts, integrals, normal, signs
from symrisk.kernel.exact.atoms import Exp, Log, Power, is_infinite
from symrisk.kernel.exact.failure import NONNEGATIVE, NONZERO, POSITIVE, Unproved, first
from symrisk.language import free_symbols, prime, rebuild, scope

if TYPE_CHECKING:
    from symrisk.kernel.exact.context import Context

Variables = frozenset[sp.Symbol]
EVERYWHERE = (
    *(sp.Add, sp.Mul, sp.exp, Exp, sp.Abs, sp.Min, sp.Max),
    *(sp.sin, sp.cos, sp.atan, sp.sinh, sp.cosh, sp.tanh, sp.erf, sp.erfc),
)
WHERE_DEFINED = (
    *(sp.log, Log, sp.tan, sp.cot, sp.sec, sp.csc, sp.asin, sp.acos),
    *(sp.gamma, sp.factorial, sp.beta, sp.uppergamma, sp.lowergamma, sp.erfinv, sp.erfcinv),
)


def require(node: sp.Expr, variables: Variables, context: Context) -> None:
    """Show that `node` exists and is continuous."""
    if not free_symbols(node) & variables:
        normal.finite(node, context)
    elif not node.is_Symbol:
        context.remember(
            ("continuous", node, variables), lambda: _require(node, variables, context)
        )


def _require(node: sp.Expr, variables: Variables, context: Context) -> None:
    if isinstance(node, sp.Integral):
        return _integral(node, variables, context)
    if isinstance(node, sp.Derivative):
        return require(derivatives.carried_out(node, context), variables, context)
    if not isinstance(node, (sp.Pow, Power, AppliedUndef, *EVERYWHERE, *WHERE_DEFINED)):
        simpler = normal.finite(node, context)
        return require(simpler, variables, context.asking(("continuous", node)))
    for argument in node.args:
        require(argument, variables, context)
    if isinstance(node, sp.Pow | Power):
        base, exponent = (normal.finite(part, context) for part in node.args)
        _power(base, exponent, variables, context)
    elif isinstance(node, AppliedUndef):
        _application(node, variables, context.asking(("continuous", node.func)))
    elif isinstance(node, WHERE_DEFINED):
        normal.finite(node, context)


def _power(base: sp.Expr, exponent: sp.Expr, variables: Variables, context: Context) -> None:
    sign = signs.possible(exponent, context)
    if exponent.is_integer and not free_symbols(exponent) & variables:
        if not sign <= NONNEGATIVE:
            signs.require(base, NONZERO, context)
    else:
        signs.require(base, NONNEGATIVE if sign == POSITIVE else POSITIVE, context)


def _application(node: sp.Expr, variables: Variables, context: Context) -> None:
    moving = [i for i, argument in enumerate(node.args) if free_symbols(argument) & variables]

    def as_stated() -> None:
        if len(moving) > 1 or not facts.continuous_at(node, moving[0], variables, context):
            raise Unproved("a function is not known to be continuous")

    def as_differentiable() -> None:
        if moving != [len(node.args) - 1]:
            raise Unproved("a function is not known to be continuous")
        normal.finite(rebuild(prime(node.func), node.args), context)

    unfolded = (partial(require, v, variables, context) for v in facts.values_of(node, context))
    first([as_stated, as_differentiable, lambda: first(unfolded)])


def _integral(node: sp.Integral, variables: Variables, context: Context) -> None:
    """Either only the ends move, or the range is bounded and the integrand jointly continuous."""
    parts = scope(node)
    if parts is None:
        raise Unproved("an integral has no limits")
    for end in parts.outside:
        if not is_infinite(normal.form(end, context)):
            require(end, variables, context)
    span = integrals.Range.of(node, context)
    if is_infinite(span.low) or is_infinite(span.high):
        if free_symbols(span.body) & variables:
            raise Unproved("continuity of an improper integral in a parameter has no rule")
        normal.finite(node, context)
    # Also where the range is empty: ∫ dy/y from x to 2x is not continuous at 0.
    require(span.body, variables | {span.x}, span.closed)


def limit_at_a_point(expression: sp.Expr, context: Context) -> sp.Expr:
    """The value at a finite point, if the expression is continuous up to that point."""
    x, point, side = (
        context.approaches[-1].x,
        context.approaches[-1].point,
        context.approaches[-1].side,
    )
    if is_infinite(point):
        raise Unproved("a limit is not known")
    outer = context.forgetting(x)
    require(
        expression, frozenset({x}), outer.given(rebuild(sp.Ge if side > 0 else sp.Le, (x, point)))
    )
    return normal.finite(facts.with_value(expression, x, point), outer)
