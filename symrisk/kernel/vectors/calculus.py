"""Integrals, sums, derivatives and limits at many points. Importing it registers their rules."""

from collections.abc import Iterator
from functools import lru_cache
from typing import Any

import numpy as np
import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational

from symrisk.kernel.probability.variables import (
    Atoms,
    EndOfASet,
    Law,
    Ranked,
    Variable,
    draws,
)
from symrisk.kernel.vectors import extrapolation, quadrature
from symrisk.kernel.vectors.evaluation import function_of, rule, vector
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
    subterms,
)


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
