"""The value of an expression at each of many points."""

import zlib
from collections.abc import Callable, Iterator
from functools import lru_cache, reduce
from typing import Any

import numpy as np
import sympy as sp
from scipy import special
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational

from symrisk.kernel.probability.variables import (
    Atoms,
    Delta,
    EndOfASet,
    Law,
    Ranked,
    Rounded,
    Variable,
    draws,
)
from symrisk.kernel.vectors import extrapolation, quadrature
from symrisk.kernel.vectors.points import Points, Unevaluable, Vector, added_up, real
from symrisk.kernel.vectors.quadrature import Function
from symrisk.language import (
    At,
    Functional,
    Indicator,
    Supremum,
    free_symbols,
    minus,
    scope,
    size_of,
    subterms,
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


# Arithmetic and conditions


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


# Integrals, sums, derivatives and limits


@lru_cache(maxsize=5000)
def switches(body: sp.Basic, x: sp.Basic) -> tuple[sp.Expr, ...]:
    """Expressions in x whose zeros are the jumps and kinks of the body, as far as they show."""

    def found_in(node: sp.Basic) -> Iterator[sp.Expr]:
        if x not in free_symbols(node) | draws(node) or scope(node) or isinstance(node, Variable):
            return
        if isinstance(node, Functional):
            yield from (edge for edge in _edges(node) if x in free_symbols(edge))
            return
        if isinstance(node, Relational | sp.Min | sp.Max) and len(node.args) == 2:
            yield minus(*node.args)
        elif isinstance(node, sp.Abs | sp.sign):
            yield node.args[0]
        for part in node.args:
            yield from found_in(part)

    return tuple(dict.fromkeys(found_in(body)))[:12]


def _edges(operator: sp.Basic) -> Iterator[sp.Expr]:
    """A density or a probability breaks where its argument passes an end of the support."""
    for part in subterms(operator):
        if isinstance(part, Relational):
            variable, bound = sorted(part.args, key=lambda side: not draws(side))
            if isinstance(variable, Variable) and not draws(bound):
                yield from (minus(bound, end) for end in _ends(variable.law) if not draws(end))


def _ends(law: sp.Basic) -> list[sp.Expr]:
    if isinstance(law, Law):
        ends = (law.family.low, law.family.high, *law.family.breaks)
        return [law.formula(end) for end in ends if not end.is_infinite]
    return list(law.args[0]) if isinstance(law, Atoms) else []


def pieces(
    x: Any, cuts: tuple[sp.Expr, ...], low: Vector, high: Vector, points: Points
) -> tuple[Vector, Vector, Vector]:
    """The range of each point, cut at the zeros of `cuts`: rows, and the ends of each piece."""
    everyone = np.arange(points.size)
    rows, at = [everyone, everyone], [low, high]
    for cut in cuts:
        own, zeros = zeros_of(function_of(x, cut, points), low, high)
        rows, at = [*rows, own], [*at, zeros]
    row, end = np.concatenate(rows), np.concatenate(at)
    order = np.lexsort((end, row))
    row, end = row[order], end[order]
    is_a_piece = (row[:-1] == row[1:]) & ~(end[1:] - end[:-1] <= 1e-13 * abs(end[:-1]).clip(0, 1e9))
    return row[:-1][is_a_piece], end[:-1][is_a_piece], end[1:][is_a_piece]


def zeros_of(f: Function, low: Vector, high: Vector) -> tuple[Vector, Vector]:
    """As `quadrature.roots`, but in one step if the function is linear."""
    size = len(low)
    rows, probes = np.arange(size), np.array([0.0, 1.0, -2.37, 7.61])
    table = real(f(np.repeat(rows, 4), np.tile(probes, size))).reshape(size, 4)
    slope = table[:, 1] - table[:, 0]
    line = table[:, :1] + slope[:, None] * probes
    is_absent = np.isinf(table).all(1) | np.isnan(table).all(1)
    if not ((abs(line - table) <= 1e-11 * abs(table).max(1)[:, None]).all(1) | is_absent).all():
        return quadrature.roots(f, low, high)
    zero = -table[:, 0] / slope
    is_inside = (zero > low) & (zero < high)
    return rows[is_inside], zero[is_inside]


def integral(
    f: Function, x: Any, cuts: tuple[sp.Expr, ...], low: Vector, high: Vector, points: Points
) -> Vector:
    if not cuts:
        return quadrature.integrate(f, low, high)
    rows, start, end = pieces(x, cuts, np.minimum(low, high), np.maximum(low, high), points)
    # Next to a cut a comparison is a tie, and would give the value of the other side.
    start = np.where(start > np.minimum(low, high)[rows], start + 3e-13 * abs(start), start)
    end = np.where(end < np.maximum(low, high)[rows], end - 3e-13 * abs(end), end)
    parts = quadrature.integrate(lambda own, at: f(rows[own], at), start, end)
    return added_up(rows, parts, points.size) * np.where(low == high, 0, np.sign(high - low))


@rule(sp.Integral, sp.Sum, sp.Product)
def _over_a_range(node: sp.Expr, points: Points) -> Vector:
    if (bound := scope(node)) is None:
        raise Unevaluable("an integral without limits")
    (x,), (body,) = bound.variables, bound.inside
    low, high = (real(vector(end, points)) for end in bound.outside)
    f = function_of(x, body, points)
    if isinstance(node, sp.Integral):
        return integral(f, x, switches(body, x), low, high, points)
    if isinstance(node, sp.Sum):
        return extrapolation.series(f, low, high)
    rows, factors, is_valid = extrapolation.terms_between(f, low, high)
    result = np.ones(points.size, factors.dtype)
    np.multiply.at(result, rows, factors)
    return np.where(is_valid, result, np.nan)


@rule(Ranked)
def _order_statistic(node: Ranked, points: Points) -> Vector:
    rank, terms = vector(node.args[0], points), node.args[1]
    if isinstance(terms, sp.Sum):
        term, (i, first, last) = terms.args
        ends = (vector(end, points) for end in (first, last))
        rows, values, _ = extrapolation.terms_between(function_of(i, term, points), *ends)
    else:
        rows = np.tile(np.arange(points.size), len(terms))
        values = np.concatenate([vector(term, points) for term in terms])
    counts = np.bincount(rows, minlength=points.size)
    is_valid = (rank >= 1) & (rank <= counts)
    places = np.where(is_valid, np.cumsum(counts) - counts + rank - 1, -1).astype(int)
    return np.append(values[np.lexsort((values, rows))], np.nan)[places]


@rule(sp.Derivative)
def _derivative(node: sp.Derivative, points: Points) -> Vector:
    body, (x, order) = node.args
    at = real(vector(x, points))
    return extrapolation.derivative(function_of(x, body, points), at, vector(order, points))


def _limit(body: sp.Expr, x: sp.Symbol, at: Vector, sides: str, points: Points) -> Vector:
    """An example of an unknown function or sequence says nothing of what it does at infinity."""
    f = function_of(x, body, points)
    if np.isinf(at).any():
        if _has_unknown_behaviour(body, x):
            raise Unevaluable("a limit of an unknown function")
        return extrapolation.limit(f, at, 1)
    first, *other = (extrapolation.limit(f, at, 1 if side == "+" else -1) for side in sides)
    if not other:
        return first
    agree = np.isclose(first, other[0], 1e-6, 1e-9) | np.isnan(other[0])
    return np.where(agree, first, np.nan)


def _has_unknown_behaviour(node: sp.Basic, x: sp.Symbol) -> bool:
    if x not in free_symbols(node):
        return False
    return isinstance(node, AppliedUndef) or any(_has_unknown_behaviour(a, x) for a in node.args)


@rule(sp.Limit)
def _of_a_limit(node: sp.Limit, points: Points) -> Vector:
    body, x, at, sides = node.args
    return _limit(body, x, real(vector(at, points)), sides.name, points)


@rule(At)
def _at(node: At, points: Points) -> Vector:
    body, x, point = node.args
    at = vector(point, points)
    if np.isinf(at).all():
        return _limit(body, x, at, "-", points)
    found = vector(body, points.derived(None, {x: at}))
    if draws(point) or not len(rows := np.flatnonzero(np.isnan(found))):
        return found
    found = found.copy()
    found[rows] = _limit(body, x, real(at[rows]), "+-", points.derived(rows))
    return found


@rule(Supremum)
def _supremum(node: Supremum, points: Points) -> Vector:
    body, (x, low, high) = node.args
    ends = (real(vector(end, points)) for end in (low, high))
    return quadrature.supremum(function_of(x, body, points), *ends)


@rule(EndOfASet)
def _end_of_a_set(node: EndOfASet, points: Points) -> Vector:
    side, ((x,), condition) = int(node.args[0]), node.args[1].args
    inside = function_of(x, Indicator(condition), points)
    return side * quadrature.last_point(lambda rows, at: inside(rows, side * at), points.size)
