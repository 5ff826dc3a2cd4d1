"""A vector of sample points, and the count of the work that is done on them."""

from collections.abc import Hashable
from typing import Any

import numpy as np
from numpy.typing import NDArray

Vector = NDArray[Any]
MOST_POINTS = 1_500_000
COST_OF_A_CALL = 1500  # in entries of a vector: what Python spends on one operation


class TooCostly(Exception):
    """The evaluation has used up its allowance of work."""


class Unevaluable(Exception):
    """The expression holds something that has no numerical meaning."""


class Work:
    """An allowance of work. It is counted, and so, unlike time, it repeats."""

    def __init__(self, allowance: float) -> None:
        self.left = allowance

    def spend(self, entries: int) -> None:
        self.left -= entries + COST_OF_A_CALL
        if self.left < 0:
            raise TooCostly


class Points:
    """For each symbol and each drawn variable, a vector with one entry for each point."""

    __slots__ = ("bound", "parent", "rows", "size", "values", "work")

    def __init__(self, values: dict[Any, Vector], size: int, work: Work) -> None:
        self.values, self.size, self.work = values, size, work
        self.bound: frozenset[Hashable] = frozenset()  # what differs from the parent
        self.parent: Points | None = None
        self.rows: Vector | None = None  # for each point, the parent's from which it comes

    def get(self, key: Hashable) -> Vector | None:
        if (found := self.values.get(key)) is None and self.parent is not None:
            found = self.parent.get(key)
            if found is not None and self.rows is not None:
                found = self.values[key] = found[self.rows]
        return found

    def derived(self, rows: Vector | None, values: dict[Any, Vector] | None = None) -> "Points":
        """These points in the order of `rows`, with repeats, and with new values for some keys."""
        size = self.size if rows is None else len(rows)
        if size > MOST_POINTS:
            raise TooCostly
        self.work.spend(size)
        child = Points(dict(values or {}), size, self.work)
        child.bound, child.parent, child.rows = frozenset(values or ()), self, rows
        return child

    def full(self, value: Any) -> Vector:
        return np.full(self.size, value) if np.ndim(value) == 0 else value


def added_up(rows: Vector, terms: Vector, size: int) -> Vector:
    """For each of `size` rows, the sum of the terms that belong to it."""
    total = np.bincount(rows, terms.real, size)
    return total + 1j * np.bincount(rows, terms.imag, size) if np.iscomplexobj(terms) else total


def real(values: Vector) -> Vector:
    """NaN where the imaginary part is more than rounding."""
    if not np.iscomplexobj(values):
        return values
    return np.where(abs(values.imag) <= 1e-12 * abs(values.real), values.real, np.nan)
