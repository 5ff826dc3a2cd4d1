"""Series, derivatives and limits of many functions at once, given as for `quadrature`."""

from functools import cache
from math import factorial

import numpy as np

from symrisk.kernel.vectors.points import TooCostly, Vector, added_up
from symrisk.kernel.vectors.quadrature import Function, ramps

_MOST_TERMS = 20_000
_OFFSETS = np.arange(-5, 6)
_STEPS = np.array([0.1, 0.03, 0.008, 0.001])


def terms_between(f: Function, first: Vector, last: Vector) -> tuple[Vector, Vector, Vector]:
    """The rows and the values of all terms, and whether each row's range makes sense."""
    is_valid = np.isfinite(first + last) & (abs(first - np.rint(first)) < 1e-9)
    counts = np.where(is_valid, np.floor(last - first + 1 + 1e-9), 0).clip(0)
    if counts.max(initial=0) > _MOST_TERMS:
        raise TooCostly
    counts = counts.astype(int)
    rows = np.repeat(np.arange(len(first)), counts)
    values = f(rows, np.rint(first[rows]) + ramps(counts)) if len(rows) else np.zeros(0)
    return rows, values, is_valid


def series(f: Function, first: Vector, last: Vector) -> Vector:
    """The sum of each function over the integers from `first` to `last`, which may be infinite."""
    if np.isneginf(first).any():
        cut = np.minimum(last, 0)
        downwards = series(lambda rows, k: f(rows, -k), -cut, -first)
        return downwards + series(f, cut + 1, last)
    if np.isposinf(last).any():
        return _infinite(f, first)
    rows, values, is_valid = terms_between(f, first, last)
    return np.where(is_valid, added_up(rows, values, len(first)), np.nan)


def _infinite(f: Function, first: Vector) -> Vector:
    """Add blocks of terms until they have died away. An overflow after that does no harm."""
    size = len(first)
    total, peak = np.zeros(size), np.zeros(size)
    result: Vector = np.full(size, np.nan)
    live, taken = np.flatnonzero(np.isfinite(first)), 0
    for block in (12, 18, 30, 100, 400, 2000):
        if not len(live):
            break
        k = first[live, None] + taken + np.arange(block)
        table = f(np.repeat(live, block), k.ravel()).reshape(k.shape)
        is_good = np.logical_and.accumulate(np.isfinite(table), axis=1)
        table, good, taken = np.where(is_good, table, 0), is_good.sum(1), taken + block
        total = total + added_up(live, table.sum(1), size)
        peak[live] = np.maximum(peak[live], abs(table).max(1))
        is_last = np.arange(block) >= good[:, None] - 6
        tail = np.where(is_last, abs(table), 0).max(1)
        has_died = (tail <= 1e-13 * peak[live]) & (good >= 6) & ((peak[live] > 0) | (taken > 30))
        is_exact = abs(total[live]) > 1e-5 * peak[live]  # or else cancellation has eaten its digits
        result = result.astype(total.dtype)
        result[live] = np.where(has_died & (is_exact | (peak[live] < 1e3)), total[live], np.nan)
        live = live[~has_died & (good == block)]
    return result


@cache
def _stencil(order: int) -> Vector:
    moments = np.vander(_OFFSETS, increasing=True).T.astype(float)
    return np.linalg.solve(moments, np.eye(len(_OFFSETS))[order] * factorial(order))


def derivative(f: Function, at: Vector, order: Vector) -> Vector:
    """By central differences, with the step at which two estimates agree best."""
    size = len(at)
    is_valid = (order >= 0) & (order <= 5) & (order == np.rint(order))
    order = np.where(is_valid, order, 0).astype(int)
    steps = np.clip(abs(at), 0.2, None)[:, None] * _STEPS
    x = at[:, None, None] + steps[:, :, None] * _OFFSETS
    table = f(np.repeat(np.arange(size), x[0].size), x.ravel()).reshape(x.shape)
    stencils = np.array([_stencil(k) for k in range(6)])[order]
    estimates = (table * stencils[:, None, :]).sum(2) / steps ** order[:, None]
    errors = np.nan_to_num(abs(np.diff(estimates)), nan=np.inf)
    best, rows = errors.argmin(1), np.arange(size)
    value, noise = estimates[rows, best + 1], 1e-11 * abs(table[:, -1, len(_OFFSETS) // 2])
    value = np.where(abs(value) < noise, 0, value)
    return np.where(is_valid & (errors[rows, best] <= 1e-6 * abs(value) + noise), value, np.nan)


def limit(f: Function, at: Vector, side: int, is_whole: bool = False) -> Vector:
    """The limit from one side, by Aitken's method; ±∞ if the values grow steadily."""
    size, distances = len(at), 2.0 ** np.arange(1, 25)
    if np.isinf(at).all():
        x = np.sign(at)[:, None] * distances
    else:
        x = at[:, None] + side / distances / (1 if is_whole else 1.07)
    table = f(np.repeat(np.arange(size), len(distances)), x.ravel()).reshape(x.shape)
    rows, result = np.arange(size), np.full(size, np.nan, table.dtype)
    scale = np.nan_to_num(abs(table[:, 2]), posinf=0)[:, None]
    values = table
    for _ in range(4):
        gaps = abs(np.diff(values))
        is_steady = gaps <= 1e-7 * np.maximum(abs(values[:, 1:]), scale)
        shrinks = (abs(np.diff(table)) <= abs(np.diff(table))[:, :1] * 1e3)[:, -gaps.shape[1] :]
        differences = abs(np.diff(table))[:, -gaps.shape[1] :]
        settles = is_steady[:, 1:] & is_steady[:, :-1] & shrinks[:, 1:]
        settles &= differences[:, 1:] <= 0.95 * differences[:, :-1] + 1e-13 * scale
        place = settles.argmax(1)  # the first: further on, cancellation may mimic another limit
        found = values[rows, place + 2]
        found = np.where(abs(found) < 1e-6 * scale[:, 0], 0, found)
        result = np.where(np.isnan(result) & settles.any(1), found, result)
        first, second = np.diff(values)[:, 1:], np.diff(values, 2)
        values = np.where(second == 0, values[:, 2:], values[:, 2:] - first * first / second)
    rises = np.diff(table.real[:, 4:14])
    grows = (rises[:, 1:] / rises[:, :-1] > 0.999).all(1) & (abs(rises[:, 0]) > 1e-3 * scale[:, 0])
    return np.where(np.isnan(result) & grows, np.copysign(np.inf, rises[:, -1]), result)
