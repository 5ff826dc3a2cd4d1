"""Sample points that meet given conditions. Each symbol has a fixed stream of values."""

import zlib
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache

import numpy as np
import sympy as sp
from sympy.core.relational import Relational

from symrisk.kernel.probability.variables import draws
from symrisk.kernel.vectors.evaluation import EXAMPLE, ROW, is_formula, truth, value, vector
from symrisk.kernel.vectors.points import Points, Unevaluable, Vector, Work, real
from symrisk.language import Functional, contains, free_symbols, heads, minus, parts_of

_POOL = 240
_SIMPLE = np.array([2, 1, 1 / 2, 3, 1 / 4, 3 / 2, 2, 1 / 2, 4, 3 / 4, 1, 3, 5])
_SIMPLE_SHARES = np.array([1 / 2, 1 / 4, 3 / 4, 1 / 2, 1 / 5, 9 / 10])
_LARGER_COUNTS = ("n", "m", "N", "M")  # mostly the upper limit of the other counts


class NoPoints(Exception):
    """No values were found that meet the conditions."""


@lru_cache(maxsize=2000)
def _stream(name: str) -> Vector:
    """Numbers in (0, 1), of which each two in a row lie on either side of 1/2."""
    chance = np.random.default_rng(zlib.crc32(name.encode(errors="replace")))
    halves = chance.permuted(np.tile([0, 1], (_POOL // 2, 1)), axis=1).ravel()
    return (halves + chance.random(_POOL)) / 2


def _number(node: sp.Basic) -> float | None:
    if free_symbols(node) or draws(node) or not is_formula(node):
        return None
    try:
        return float(np.ravel(real(value(node, Points({}, 1, Work(1e6)))))[0])
    except Unevaluable:
        return None


@lru_cache(maxsize=5000)
def _thresholds(node: sp.Basic) -> tuple[tuple[sp.Symbol, str, float], ...]:
    """Each comparison of a symbol with a number, as in x ≤ 3."""
    if not contains(node, Relational):
        return ()
    found = [each for part in node.args for each in _thresholds(part)]
    if isinstance(node, Relational):
        turned = node.rel_op.translate(str.maketrans("<>", "><"))
        for (x, bound), sign in ((node.args, node.rel_op), (node.args[::-1], turned)):
            if x.is_Symbol and (number := _number(bound)) is not None and np.isfinite(number):
                found.append((x, sign, number))
    return tuple(found)


@lru_cache(maxsize=2000)
def _values(
    x: sp.Symbol, bounds: tuple[tuple[str, float], ...], marks: tuple[float, ...], is_simple: bool
) -> Vector:
    """Within the bounds, and on each side of each mark. Positive, unless the bounds say not."""
    share = _stream(x.name)
    low = max((n for sign, n in bounds if sign[0] == ">"), default=-np.inf)
    high = min((n for sign, n in bounds if sign[0] == "<"), default=np.inf)
    if x.is_integer:
        low = max((np.floor(n) + 1 for sign, n in bounds if sign == ">"), default=np.ceil(low))
        high = min((np.ceil(n) - 1 for sign, n in bounds if sign == "<"), default=np.floor(high))
        start = low if np.isfinite(low) else min(1 + (x.name in _LARGER_COUNTS), high - 3)
        last = min(high, max([start + 2 + (start < 1), *(m + 1 for m in marks if m < start + 12)]))
        first = max(low, min([start, *(m for m in marks if m > start - 6)]))
        return first + np.floor(share * (last - first + 1))
    if is_simple:
        size, share = (
            each[(share * 997).astype(int) % len(each)] for each in (_SIMPLE, _SIMPLE_SHARES)
        )
        size[0], share[0] = _SIMPLE[len(x.name) % 2], 1 / 2
    else:
        size = np.where(share < 0.5, 0.25 + 1.36 * share, 1.15 + 3.7 * (share - 0.5))
        share = 0.08 + 0.84 * share
    inner = sorted(
        {m for m in marks if low < m < high and (m > 0 or np.isfinite(low) or min(marks) < 0)}
    )
    if np.isinf(low) and high > 0 and not (inner and inner[0] <= 0):
        low = 0
    ends = np.array([low, *inner, high])
    place = (np.arange(_POOL) + len(x.name)) % (len(ends) - 1)
    a, b = ends[place], ends[place + 1]
    wide = np.maximum(1, abs(np.where(np.isfinite(a), a, b)) / 4)
    kinds = [np.isfinite(a + b), np.isfinite(a)]
    return np.select(kinds, [a + (b - a) * share, a + size * wide], b - size * wide)


def sample_points(
    statement: sp.Basic,
    conditions: Sequence[sp.Basic],
    size: int,
    work: Work,
    example: int = 0,
    is_simple: bool = False,
    stated: frozenset[sp.Symbol] = frozenset(),
) -> Points:
    """Up to `size` points for the symbols of a statement. An equation fixes one of its symbols."""
    symbols = sorted(free_symbols(statement).union(*map(free_symbols, conditions)), key=str)
    bounds = [each for c in conditions if isinstance(c, Relational) for each in _thresholds(c)]
    marks = [each for member in statement.args for each in _thresholds(member)]
    for x in (
        x for x in stated.difference(*map(free_symbols, conditions)) if not x.is_integer
    ):  # it is any real number
        bounds, marks = [*bounds, (x, ">", -3.0)], [*marks, (x, ">", 0.0)]
    values: dict[object, Vector] = {
        x: _values(
            x,
            tuple((s, n) for y, s, n in bounds if y == x),
            tuple(n for y, _, n in marks if y == x),
            is_simple,
        )
        for x in symbols
    }
    values[ROW] = np.arange(_POOL, dtype=float)
    values[EXAMPLE] = values[ROW] % 3
    shift = 0 if is_simple else 14 * example
    pool = Points({key: each[shift:] for key, each in values.items()}, _POOL - shift, work)
    equations = [c for c in conditions if isinstance(c, sp.Eq)]
    others = [c for c in conditions if not isinstance(c, sp.Eq)]
    tied = frozenset().union(*map(free_symbols, equations))
    pool = _where(pool, [c for c in others if len(free_symbols(c) & tied) < 2 and is_formula(c)])
    if equations:
        pool = _first(pool, 40 if all(map(is_formula, equations)) else size)
        solved: set[sp.Symbol] = set()
        for equation in equations:
            pool = _solved(equation, pool, solved)
            solved |= free_symbols(equation)
        pool = _where(pool, [c for c in others if is_formula(c)])
    has_choice = symbols or draws(statement) or heads(statement)
    return _first(pool, size if has_choice else 1)


def _first(points: Points, size: int, rows: Vector | None = None) -> Points:
    rows = np.arange(points.size)[:size] if rows is None else rows[:size]
    if not len(rows):
        raise NoPoints
    kept = {key: each[rows] for key, each in points.values.items() if not isinstance(key, tuple)}
    return Points(kept, len(rows), points.work)


def _where(points: Points, conditions: Iterable[sp.Basic]) -> Points:
    holds = np.ones(points.size, bool)
    for condition in conditions:
        holds &= truth(condition, points) == 1
    return _first(points, points.size, np.flatnonzero(holds))


def _solved(equation: sp.Eq, points: Points, taken: set[sp.Symbol]) -> Points:
    """The points with one symbol moved, by the secant method, so that the equation holds."""
    gap = minus(*equation.args)
    lone = [side for side in equation.args if side.is_Symbol]
    candidates = [*lone, *sorted(free_symbols(equation) - set(lone), key=str)]
    best: Points | None = None
    slow = (
        part for part in parts_of(equation) if isinstance(part, Functional | sp.Sum | sp.Integral)
    )
    taken = taken.union(*map(free_symbols, slow))
    for x in [x for x in candidates if x not in taken and not x.is_integer][:3]:

        def at(values: Vector, x: sp.Symbol = x) -> Vector:
            return real(vector(gap, points.derived(None, {x: values})))

        a, b = points.values[x], points.values[x] * 1.1
        fa, fb = at(a), at(b)
        scale = abs(fa) + abs(fb)
        for _ in range(14):
            if not (abs(fb) > 1e-13 * scale).any():
                break
            step = np.where(fb == fa, 0, fb * (b - a) / (fb - fa))
            a, fa, b = b, fb, b - step
            fb = at(b)
        found = np.flatnonzero((abs(fb) <= 1e-12 * scale) & (scale > 0) & (abs(b) < 1e7))
        rows = found[b[found] > 0] if 4 * (b[found] > 0).sum() >= points.size else found
        if len(rows) and (best is None or len(rows) > best.size):
            moved: Mapping[object, Vector] = points.values | {x: b}
            best = _first(Points(dict(moved), points.size, points.work), points.size, rows)
            if 2 * len(rows) >= points.size:
                break
    if best is None:
        is_met = abs(vector(gap, points)) <= 1e-10 * abs(vector(equation.args[0], points))
        return _first(points, points.size, np.flatnonzero(is_met))
    return best
