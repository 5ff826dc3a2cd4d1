"""The value of an expression, in which integrals and series are enclosed, and not estimated."""

from collections.abc import Callable, Mapping
from functools import lru_cache

import sympy as sp
from flint import ctx, fmpq

from symrisk.errors import NoAnswer, SymriskError
from symrisk.language import free_symbols, rebuild, scope
from symrisk.numeric import balls, improper
from symrisk.numeric.balls import Unsupported, Value
from symrisk.numeric.crossing import Crossing
from symrisk.numeric.digits import Computation, Found
from symrisk.numeric.evaluation import Point, enclose, infinity_sign, rational


def value_of(expression: sp.Expr, point: Point | None = None) -> Value:
    """Exact, or a certain enclosure at Arb's working precision."""
    return enclose(_with_bounds(expression), point or {}, ctx.prec)


def computation(expression: sp.Expr, if_infinite: str = "it is infinite") -> Computation:
    if infinity_sign(expression):
        raise NoAnswer(if_infinite)

    def compute() -> Found:
        value = value_of(expression)
        return Found(value, method_for(expression, value))

    return compute


def exactly(number: int | fmpq, method: str) -> Computation:
    return lambda: Found(fmpq(number), method)


def method_for(expression: sp.Expr, value: Value) -> str:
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


@lru_cache(maxsize=256)
def _with_bounds(node: sp.Basic) -> sp.Basic:
    if not node.has(sp.Integral, sp.Sum):
        return node
    is_series = isinstance(node, sp.Sum) and infinity_sign(node.args[-1][-1]) > 0
    if is_series or isinstance(node, sp.Integral):
        return _Bounded(node)
    return rebuild(type(node), map(_with_bounds, node.args))


class _Bounded(sp.Expr):
    """An integral or an infinite series."""

    is_commutative = True

    def _enclosure(self, value: Callable[[sp.Expr, Mapping[sp.Symbol, Value]], Value]) -> Value:
        (node,) = self.args
        if not (parts := scope(node)):
            raise Unsupported("an integral without limits")
        (x,), (body,), (low, high) = parts.variables, parts.inside, parts.outside
        point = {symbol: value(symbol, {}) for symbol in free_symbols(node)}
        if isinstance(node, sp.Integral):
            return improper.integral(body, x, low, high, point)
        if infinity_sign(low) or (first := balls.whole(value(low, {}))) is None:
            raise Unsupported("the series does not start at a whole number")
        return improper.series(body, x, first, point)
