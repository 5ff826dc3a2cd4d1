"""The value of an expression, in which integrals and series are enclosed, and not estimated."""

from collections.abc import Callable
from itertools import count

import sympy as sp
from flint import arb, ctx, fmpq

from symrisk.errors import NoAnswer, SymriskError
from symrisk.language import as_written, rebuild
from symrisk.numeric.balls import Undefined, Unsupported, Value
from symrisk.numeric.bounded import with_bounds
from symrisk.numeric.crossing import Crossing
from symrisk.numeric.digits import Computation, Found
from symrisk.numeric.evaluation import Point, enclose, infinity_sign, rational
from symrisk.risk.parameters import simplified
from symrisk.values import agreement


def value_of(expression: sp.Expr, point: Point | None = None) -> Value:
    """Exact, or a certain enclosure at Arb's working precision."""
    return enclose(with_bounds(expression), point or {}, ctx.prec)


def computation(expression: sp.Expr, if_infinite: str = "it is infinite") -> Computation:
    if infinity_sign(expression):
        raise NoAnswer(if_infinite)

    explicit, attempts = _differentiated(expression), count(1)

    def compute() -> Found:
        try:
            value = value_of(explicit)
        except Undefined:
            raise
        except Unsupported as error:
            return agreement.by_agreement(expression, str(error))
        if next(attempts) > 2 and isinstance(value, arb):
            is_tie = value.rel_accuracy_bits() > ctx.prec - 40
            may_be_zero = value.contains(0) and ctx.prec > 4000
            if (is_tie or may_be_zero) and (found := agreement.as_a_fraction(expression, value)):
                return found
        return Found(value, _method(explicit, value))

    return compute


def _differentiated(node: sp.Basic) -> sp.Basic:
    if not node.has(sp.Derivative):
        return node
    node = rebuild(type(node), map(_differentiated, node.args))
    is_smooth = isinstance(node, sp.Derivative) and not node.has(
        sp.Integral, sp.Sum, sp.Limit, sp.Abs, sp.Piecewise, sp.Min, sp.Max, sp.floor, sp.ceiling
    )
    return node.expr.diff(*node.variable_count) if is_smooth else node


def unevaluated(formula: Callable[[sp.Expr], sp.Expr], at: sp.Expr) -> sp.Expr:
    """SymPy would work out powers and factorials with millions of digits."""
    with as_written():
        expression = formula(at)
    return simplified(expression) if _is_infinite(expression) else expression


def _is_infinite(node: sp.Expr) -> bool:
    return (
        any(map(_is_infinite, node.args))
        if node.is_Add or node.is_Mul
        else bool(infinity_sign(node))
    )


def exactly(number: int | fmpq, method: str) -> Computation:
    return lambda: Found(fmpq(number), method)


def _method(expression: sp.Expr, value: Value) -> str:
    ways = {
        Crossing: "a root between certain signs",
        sp.Integral: "quadrature with a proved bound",
        sp.Sum: "summation with a proved bound",
    }
    if used := [way for kind, way in ways.items() if expression.has(kind)]:
        return ", and ".join(used)
    return "the closed form, " + ("exactly" if isinstance(value, fmpq) else "in ball arithmetic")


def fraction(value: sp.Expr, name: str) -> fmpq:
    if not value.is_Rational:
        raise SymriskError(f"{name} must be a rational number, not {value}")
    return rational(value)


def not_negative(value: sp.Expr, name: str) -> sp.Expr:
    if value.p < 0 if value.is_Rational else value.is_negative:
        raise SymriskError(f"{name} must not be negative, and it is {value}")
    return value
