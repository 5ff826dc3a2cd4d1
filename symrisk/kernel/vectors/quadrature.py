"""Integrals and roots of many functions at once.

A function is given as `f(rows, x)`: the value of the function with each number in `rows` at the
matching entry of `x`. The range of each is mapped to a fixed interval by a double-exponential
substitution, under which the trapezoidal rule converges very fast for a smooth integrand. An
integrand with a jump is then left to bisection with a Clenshaw–Curtis rule.
"""

from collections.abc import Callable

import numpy as np
from numpy.polynomial import chebyshev

from symrisk.kernel.vectors.points import Vector, added_up, real

Function = Callable[[Vector, Vector], Vector]

_REACH = 4.25  # the nodes lie in [-_REACH, _REACH], and come within e^-110 of a finite end
_FIRST_STEP = 1 / 8
_GRID = np.arange(-_REACH, _REACH + _FIRST_STEP / 2, _FIRST_STEP)
_NEGLIGIBLE = 1e-10
_NODES = -np.cos(np.arange(13) * np.pi / 12)
_TO_COEFFICIENTS = np.linalg.inv(chebyshev.chebvander(_NODES, 12))
_WEIGHTS = np.array([2 / (1 - k * k) if k % 2 == 0 else 0 for k in range(13)]) @ _TO_COEFFICIENTS


def _mapped(t: Vector, low: Vector, high: Vector) -> tuple[Vector, Vector]:
    """The point x(t) between the ends, and dx/dt."""
    u, du = np.pi / 2 * np.sinh(t), np.pi / 2 * np.cosh(t)
    has_low, has_high = np.isfinite(low), np.isfinite(high)
    share, width = 1 / (1 + np.exp(2 * abs(u))), high - low
    between = np.where(t < 0, low + width * share, high - width * share)
    slope = 2 * width * share * (1 - share) * du
    if has_low.all() and has_high.all():
        return between, slope
    v = np.where(has_low, u, -u)  # a half-line needs to come as close to its end as an interval
    near = np.exp(v + np.minimum(v, 0) * v * v / (1 + v * v))
    rate = 1 + np.where(v < 0, v * v * (3 + v * v) / (1 + v * v) ** 2, 0)
    if has_low.all() and not has_high.any():
        return low + near, near * rate * du
    kinds = [has_low & has_high, has_low, has_high]
    x = np.select(kinds, [between, low + near, high - near], np.sinh(u))
    return x, np.select(kinds, [slope, near * rate * du, near * rate * du], np.cosh(u) * du)


def integrate(f: Function, low: Vector, high: Vector) -> Vector:
    """The integral of each function; ±∞ if it plainly diverges, and NaN if that is not clear."""
    sign, (low, high) = np.sign(high - low), (np.minimum(low, high), np.maximum(low, high))
    live = np.flatnonzero(low < high)
    result = np.where(low == high, 0.0, np.nan)
    if not len(live):
        return result

    def weighted(rows: Vector, t: Vector) -> Vector:
        x, slope = _mapped(t, low[live[rows]], high[live[rows]])
        inside = (x > low[live[rows]]) & (x < high[live[rows]])
        return np.where(inside, f(live[rows], x) * slope, np.nan)

    values = _integrals(weighted, len(live))
    result = result.astype(values.dtype)
    result[live] = values * sign[live]
    return result


def _integrals(g: Function, size: int) -> Vector:
    rows = np.arange(size)
    table = g(np.repeat(rows, len(_GRID)), np.tile(_GRID, size)).reshape(size, -1)
    table, first, last, verdict = _trimmed(table)
    step = _FIRST_STEP
    total, coarse = step * table.sum(1), 2 * step * table[:, ::2].sum(1)
    scale = step * abs(table).sum(1)
    pending = np.isfinite(verdict) & ~(abs(total - coarse) <= 1e-8 * scale)
    for _ in range(2):
        if not len(rows := np.flatnonzero(pending)):
            break
        counts = np.rint((last - first)[rows] / step).astype(int)
        own = np.repeat(rows, counts)
        t = first[own] + (ramps(counts) + 0.5) * step
        step /= 2
        finer = total / 2 + step * added_up(own, g(own, t), size)
        pending[rows] = abs(finer - total)[rows] > 1e-8 * scale[rows]
        total[rows] = finer[rows]
    if len(rows := np.flatnonzero(pending)):
        total[rows] = _by_bisection(g, rows, first, last, scale)[rows]
    return np.where(np.isfinite(verdict), total, verdict)


def _trimmed(table: Vector) -> tuple[Vector, Vector, Vector, Vector]:
    """Cut each row where it has died away, which is often just before it overflows.

    Gives the rows with zeros beyond the cuts, the cuts, and for each row 0, NaN or ±∞.
    """
    finite = np.isfinite(table)
    sizes = np.where(finite, abs(table), 0)
    peak, place = sizes.max(1, keepdims=True), np.arange(table.shape[1])
    top = np.where(peak[:, 0] > 0, sizes.argmax(1), table.shape[1] // 2)[:, None]
    start = np.where(~finite & (place < top), place, -1).max(1) + 1
    end = np.where(~finite & (place > top), place, len(place)).min(1) - 1
    rows = np.arange(len(table))
    at_ends = np.maximum(sizes[rows, start], sizes[rows, end])
    within = (place >= start[:, None]) & (place <= end[:, None])
    is_whole = (at_ends <= _NEGLIGIBLE * peak[:, 0]) & (end - start > 16)
    is_whole &= (np.where(within, 0, sizes).max(1) <= _NEGLIGIBLE * peak[:, 0]) & finite.any(1)
    grows = (at_ends == peak[:, 0]) & (peak[:, 0] > 1e3 * sizes[:, len(place) // 2]) & ~is_whole
    infinite = np.copysign(np.inf, table[rows, top[:, 0]].real)
    verdict = np.where(is_whole, 0.0, np.where(grows, infinite, np.nan))
    matters = within & (sizes > 1e-18 * peak)
    start = np.maximum(start, np.where(matters, place, len(place)).min(1) - 1) % len(place)
    end = np.minimum(end, np.where(matters, place, -1).max(1) + 1)
    return np.where(within & finite, table, 0), _GRID[start], _GRID[end], verdict


def ramps(counts: Vector) -> Vector:
    """0, 1, …, c − 1 for each count c, one after another."""
    return np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts)


def _by_bisection(g: Function, rows: Vector, first: Vector, last: Vector, scale: Vector) -> Vector:
    total: Vector = np.zeros(len(scale))
    start, width = first[rows], (last - first)[rows]
    for level in range(17):
        parts = 6 if level else 12
        rows, width = np.repeat(rows, parts), np.repeat(width / parts, parts)
        start = np.repeat(start, parts) + width * np.tile(np.arange(parts), len(start))
        t = start[:, None] + width[:, None] * (_NODES + 1) / 2
        table = g(np.repeat(rows, len(_NODES)), t.ravel()).reshape(t.shape)
        error = abs(table @ _TO_COEFFICIENTS[-3:].T).sum(1) * width
        is_open = error > 1e-10 * scale[rows]
        done = ~is_open
        total = total + added_up(rows[done], table[done] @ _WEIGHTS * width[done] / 2, len(scale))
        rows, start, width = rows[is_open], start[is_open], width[is_open]
        if not len(rows) or len(rows) > 40 * len(scale):
            break
    total[rows] = np.nan
    return total


def roots(f: Function, low: Vector, high: Vector) -> tuple[Vector, Vector]:
    """The points between the ends at which each function changes sign, with their rows."""
    size, grid = len(low), _GRID[8:-8]
    rows = np.repeat(np.arange(size), len(grid))
    x = _mapped(np.tile(grid, size) + 0.0173, low[rows], high[rows])[0]
    values = real(f(rows, x))
    changes = ((values[:-1] < 0) != (values[1:] < 0)) & ~np.isnan(values[:-1] + values[1:])
    at = np.flatnonzero(changes & (rows[:-1] == rows[1:]))
    rows = rows[at]
    return rows, narrowed(f, rows, x[at], x[at + 1], values[at], values[at + 1])


def narrowed(f: Function, rows: Vector, a: Vector, b: Vector, fa: Vector, fb: Vector) -> Vector:
    """A point where f changes sign between a and b, by the Illinois method with bisections."""
    for turn in range(80 if len(rows) else 0):
        secant = (a * fb - b * fa) / (fb - fa)
        is_useful = np.isfinite(secant) & ((secant - a) * (secant - b) < 0) & (turn % 5 != 4)
        x = np.where(fb == 0, b, np.where(is_useful, secant, (a + b) / 2))
        fx = real(f(rows, x))
        crosses = (fx < 0) != (fb < 0)
        moved = abs(x - b)
        a, fa = np.where(crosses, b, a), np.where(crosses, fb, fa / 2)
        b, fb = x, fx
        if not (moved > 1e-14 * abs(b)).any():
            break
    return b


def supremum(f: Function, low: Vector, high: Vector) -> Vector:
    """The largest value between the ends: the best node of a grid, and then of ever finer ones."""
    size, grid = len(low), np.linspace(-1, 1, 25)
    rows, centre, reach = np.repeat(np.arange(size), len(grid)), np.zeros(size), 3.6
    for _ in range(11):
        t = np.clip(centre[:, None] + reach * grid, -3.6, 3.6)
        table = real(f(rows, _mapped(t.ravel(), low[rows], high[rows])[0])).reshape(t.shape)
        best = np.arange(size), np.where(np.isnan(table), -np.inf, table).argmax(1)
        centre, reach = t[best], reach / 12
    return np.where(abs(table[best]) > 1e9, np.nan, table[best])


def last_point(inside: Function, size: int) -> Vector:
    """The supremum of the points at which each function is 1, as far as a grid shows them."""
    rows, ends = np.arange(size), np.full(1, np.inf)
    grid = _mapped(np.linspace(-2.6, 2.6, 201) + 0.0031, -ends, ends)[0]
    table = inside(np.repeat(rows, len(grid)), np.tile(grid, size)).reshape(size, -1) == 1
    last = len(grid) - 1 - table[:, ::-1].argmax(1)
    low, high = grid[last], grid[np.minimum(last + 1, len(grid) - 1)]
    for _ in range(50):
        is_in = inside(rows, middle := (low + high) / 2) == 1
        low, high = np.where(is_in, middle, low), np.where(is_in, high, middle)
    return np.where(table.any(1), np.where(table[:, -1], np.inf, low), np.nan)
