"""The value of an expression at each of many points."""

import zlib
from collections.abc import Callable
from functools import lru_cache, reduce
from typing import Any

import numpy as np
import sympy as sp
from scipy import special
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational

from symrisk.kernel.probability.variables import (
    Delta,
    EndOfASet,
    Rounded,
    draws,
)
from symrisk.kernel.vectors import extrapolation
from symrisk.kernel.vectors.points import Points, Unevaluable, Vector, real
from symrisk.kernel.vectors.quadrature import Function
from symrisk.language import (
    Functional,
    Indicator,
    Supremum,
    free_symbols,
    size_of,
    unprimed,
)

ROW, EXAMPLE, NUDGED = "row", "example", "nudged"  # keys of `Points`, besides the symbols
Rule = Callable[[Any, Points], Any]
RULES: dict[type, Rule] = {}
_SLOW = (Functional, sp.Integral, sp.Sum, sp.Limit, sp.Derivative, Supremum, EndOfASet)


def _gamma(x: Vector) -> Vector:
    return np.where((x <= 0) & (x == np.rint(x)), np.nan, special.gamma(x))


def _binomial(n: Vector, k: Vector) -> Vector:
    """Also for a negative integer n, where the quotient of gamma functions has poles."""
    reflected = (-1.0) ** k * special.binom(k - n - 1, k)
    return np.where((n < 0) & (n == np.rint(n)), reflected, special.binom(n, k))


def _rounding(whole: Callable[[Vector], Vector]) -> Callable[[Vector], Vector]:
    return lambda x: np.where(abs(x - np.rint(x)) < 1e-11, np.rint(x), whole(x))


_FUNCTIONS: dict[type, Callable[..., Vector]] = {
    sp.exp: np.exp,
    sp.log: np.log,
    sp.sin: np.sin,
    sp.cos: np.cos,
    sp.tan: np.tan,
    sp.cot: lambda x: 1 / np.tan(x),
    sp.sec: lambda x: 1 / np.cos(x),
    sp.csc: lambda x: 1 / np.sin(x),
    sp.sinh: np.sinh,
    sp.cosh: np.cosh,
    sp.tanh: np.tanh,
    sp.coth: lambda x: 1 / np.tanh(x),
    sp.asin: np.arcsin,
    sp.acos: np.arccos,
    sp.atan: np.arctan,
    sp.Abs: np.abs,
}
_OF_REAL_NUMBERS: dict[type, Callable[..., Vector]] = {
    sp.sign: np.sign,
    sp.floor: _rounding(np.floor),
    sp.ceiling: _rounding(np.ceil),
    sp.Min: lambda *values: reduce(np.minimum, values),
    sp.Max: lambda *values: reduce(np.maximum, values),
    sp.erf: special.erf,
    sp.erfc: special.erfc,
    sp.erfinv: special.erfinv,
    sp.gamma: _gamma,
    sp.factorial: lambda n: _gamma(n + 1),
    sp.binomial: _binomial,
    sp.lowergamma: lambda a, x: special.gammainc(a, x) * special.gamma(a),
    sp.uppergamma: lambda a, x: special.gammaincc(a, x) * special.gamma(a),
    sp.betainc_regularized: lambda a, b, x, y: special.betainc(a, b, y) - special.betainc(a, b, x),
}


def rule(*kinds: type) -> Callable[[Rule], Rule]:
    """Register how to evaluate nodes of these kinds."""

    def registered(function: Rule) -> Rule:
        RULES.update(dict.fromkeys(kinds, function))
        return function

    return registered


def vector(node: sp.Basic, points: Points) -> Vector:
    return points.full(value(node, points))


def value(node: sp.Basic, points: Points) -> Any:
    """A vector, or one number if it is the same at all points."""
    kind = type(node)
    if kind is sp.Symbol:
        if (found := points.get(node)) is None:
            raise Unevaluable(node.name)
        return found
    if not node.args and not isinstance(node, AppliedUndef):
        return _constant(node)
    points.work.spend(points.size)
    if known := RULES.get(kind):
        return _remembered(known, node, points) if isinstance(node, _SLOW) else known(node, points)
    if function := _FUNCTIONS.get(kind):
        return function(value(node.args[0], points))
    if function := _OF_REAL_NUMBERS.get(kind):
        return function(*(real(value(part, points)) for part in node.args))
    if isinstance(node, AppliedUndef):
        return _of_an_unknown_function(node, points)
    raise Unevaluable(kind.__name__)


@lru_cache(maxsize=5000)
def _constant(node: sp.Basic) -> Any:
    if node is sp.I:
        return np.complex128(1j)
    try:
        return np.float64(node.p / node.q if node.is_Rational else float(node))
    except (TypeError, OverflowError):
        raise Unevaluable("a number") from None


@lru_cache(maxsize=20_000)
def _inputs(node: sp.Basic) -> frozenset[Any]:
    return free_symbols(node) | draws(node) | {NUDGED}


def _remembered(evaluate: Rule, node: sp.Basic, points: Points) -> Vector:
    """Evaluate once, and outside each binder whose variable the node does not hold."""
    parent = points.parent
    if parent is not None and parent.size <= points.size and points.bound.isdisjoint(_inputs(node)):
        outer = _remembered(evaluate, node, parent)
        return outer if points.rows is None else outer[points.rows]
    if (found := points.values.get((node,))) is None:
        found = points.values[node,] = points.full(evaluate(node, points))
    return found


def function_of(x: Any, body: sp.Basic, points: Points) -> Function:
    def at(rows: Vector, values: Vector) -> Vector:
        points.work.spend(12 * len(rows) + 10_000)  # for the method that asks
        return vector(body, points.derived(rows, {x: values}))

    return at


@rule(sp.Add)
def _sum(node: sp.Add, points: Points) -> Any:
    return reduce(np.add, (value(term, points) for term in node.args))


@lru_cache(maxsize=20_000)
def is_formula(node: sp.Basic) -> bool:
    """Whether it has no integral, series, limit or mean, and so is quick to evaluate."""
    return not isinstance(node, _SLOW) and all(map(is_formula, node.args))


@lru_cache(maxsize=20_000)
def _in_order_of_cost(node: sp.Mul) -> tuple[list[sp.Expr], list[sp.Expr]]:
    may_vanish = [f for f in node.args if not is_formula(f) or isinstance(f, Indicator | Delta)]
    return sorted(may_vanish, key=size_of), [f for f in node.args if f not in may_vanish]


@rule(sp.Mul)
def _product(node: sp.Mul, points: Points) -> Any:
    may_vanish, others = _in_order_of_cost(node)
    if not may_vanish:
        return reduce(np.multiply, (value(factor, points) for factor in others))
    return lazy_product([*may_vanish, *others], vector, points, len(may_vanish))


def lazy_product(
    factors: Any, evaluate: Callable[[Any, Points], Vector], points: Points, decisive: int
) -> Vector:
    """Where one of the first factors is 0, so is the product: E[X | A]·P(A) = 0 if P(A) = 0."""
    first, *rest = factors
    found = evaluate(first, points)
    if not rest:
        return found
    live = np.flatnonzero(found != 0) if decisive > 0 else None
    if live is None or len(live) == points.size:
        others = lazy_product(rest, evaluate, points, decisive - 1)
        return np.where((others == 0) & np.isnan(found) & (decisive > 1), 0, found * others)
    if not len(live):
        return found
    others = lazy_product(rest, evaluate, points.derived(live), decisive - 1)
    result = np.zeros(points.size, np.result_type(found, others))
    result[live] = found[live] * others
    return result


@rule(sp.Pow)
def _power(node: sp.Pow, points: Points) -> Any:
    base = value(node.args[0], points)
    if node.args[1] is sp.S.NegativeOne:
        return np.where(base == 0, np.nan, 1 / base)
    return np.power(base, value(node.args[1], points))


@rule(Rounded)
def _printed_number(node: Rounded, points: Points) -> Any:
    number, nudged = _constant(node.args[0]), points.get(NUDGED)
    if nudged is None:
        return number
    return number + (nudged == int(node.args[3])) * _constant(node.args[2])


def truth(condition: sp.Basic, points: Points) -> Vector:
    """1 where it holds, 0 where it does not, and NaN where a member has no value."""
    if condition is sp.true or condition is sp.false:
        return points.full(float(condition is sp.true))
    if isinstance(condition, Relational):
        left, right = (real(vector(side, points)) for side in condition.args)
        is_tied = (left == right) | (abs(left - right) <= 1e-13 * np.minimum(abs(left), abs(right)))
        sign = np.where(is_tied, 0, np.sign(left - right))
        return np.where(np.isnan(sign), np.nan, _SIGNS[condition.rel_op](sign, 0))
    parts = [truth(part, points) for part in condition.args]
    if isinstance(condition, sp.Not):
        return 1 - parts[0]
    if not isinstance(condition, sp.And | sp.Or):
        raise Unevaluable(type(condition).__name__)
    return reduce(np.minimum if isinstance(condition, sp.And) else np.maximum, parts)


_SIGNS = {
    "==": np.equal,
    "!=": np.not_equal,
    "<": np.less,
    "<=": np.less_equal,
    ">": np.greater,
    ">=": np.greater_equal,
}
RULES[Indicator] = lambda node, points: truth(node.args[0], points)
RULES[Delta] = lambda node, points: truth(sp.Basic.__new__(sp.Eq, *node.args), points)


@rule(sp.Piecewise)
def _by_cases(node: sp.Piecewise, points: Points) -> Vector:
    result: Vector = np.full(points.size, np.nan)
    is_open = np.ones(points.size, bool)
    for case in node.args:
        formula, condition = case.args
        holds = truth(condition, points)
        if len(rows := np.flatnonzero(is_open & (holds == 1))):
            values = vector(formula, points if len(rows) == points.size else points.derived(rows))
            result = result.astype(np.result_type(result, values))
            result[rows] = values
        is_open &= holds == 0
    return result


def uniform(name: str, *numbers: Any) -> Any:
    """A number in (0, 1) that depends on the name and the numbers without any pattern."""
    angle = zlib.crc32(name.encode(errors="replace")) % 9973 + sum(
        (12.9898 + 65.243 * place) * number for place, number in enumerate(numbers)
    )
    return np.sin(angle) * 43758.5453 % 1


@lru_cache(maxsize=2000)
def _coefficients(name: str, place: int) -> Vector:
    return np.array([uniform(name, np.arange(3), place, k) for k in range(3)])


def _of_an_unknown_function(node: AppliedUndef, points: Points) -> Any:
    """It is given a smooth positive example, which is below 1 and vanishes far out."""
    head, order = unprimed(node.func)
    arguments = [vector(part, points) for part in node.args]
    example = points.full(0 if (number := points.get(EXAMPLE)) is None else number).astype(int)

    def formula(rows: Any, last: Vector) -> Vector:
        points.work.spend(len(arguments) * (8 * len(last) + 4000))
        total = np.full(len(last), 0.6)
        for place, x in enumerate([*(each[rows] for each in arguments[:-1]), last]):
            a, b, c = _coefficients(head.name, place)[:, example[rows]]
            total = total * (1 + (b + 0.3 * total) * np.sin((0.5 + a) * x + 6 * c) / 3)
            total = total * np.exp(-(0.04 + 0.04 * a) * (x - c) ** 2)
        return total

    if order:
        return extrapolation.derivative(formula, real(arguments[-1]), points.full(order))
    return formula(slice(None), arguments[-1])
