"""The exact statistics of a sample, each in logarithmic time once the amounts are sorted."""

import math
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from itertools import accumulate
from typing import TYPE_CHECKING

from flint import fmpq

from symrisk.data.transforms import ExponentialSum
from symrisk.numeric.balls import Value, ball, power

if TYPE_CHECKING:
    from numpy import float64
    from numpy.typing import NDArray


class Sample:
    """Amounts, in increasing order, as whole numbers of `units` of 1/`scale`."""

    def __init__(self, amounts: Iterable[int | Decimal | Fraction]) -> None:
        ratios = [amount.as_integer_ratio() for amount in amounts]
        self.scale = math.lcm(*{bottom for _, bottom in ratios})
        self.units = sorted(top * (self.scale // bottom) for top, bottom in ratios)
        self.size = len(self.units)
        self.least, self.greatest = (fmpq(self.units[end], self.scale) for end in (0, -1))
        self.functions: dict[tuple[str, int], type] = {}  # its statistics as SymPy's functions
        self._sums: dict[int, ExponentialSum] = {}

    def __getstate__(self) -> dict[str, object]:
        """Without what is only remembered, some of which cannot be pickled."""
        return vars(self) | {"functions": {}, "_sums": {}}

    def atoms(self) -> list[tuple[fmpq, fmpq]]:
        """Each distinct amount with its probability."""
        return [(fmpq(x, self.scale), fmpq(n, self.size)) for x, n in Counter(self.units).items()]

    @cached_property
    def floats(self) -> "NDArray[float64]":
        import numpy as np

        return np.fromiter((unit / self.scale for unit in self.units), float, self.size)

    def tail(self, x: fmpq) -> fmpq:
        """P(X > x)."""
        return fmpq(self.size - self._count(x), self.size)

    def mass(self, x: fmpq) -> fmpq:
        """P(X = x)."""
        return self.tail(x - fmpq(1, self.scale * x.q)) - self.tail(x)

    def quantile(self, level: fmpq) -> fmpq:
        """The least amount x with F(x) ≥ level."""
        rank = min(max(int((level * self.size).ceil()), 1), self.size)
        return fmpq(self.units[rank - 1], self.scale)

    def stop_loss(self, retention: fmpq) -> fmpq:
        """E (X − retention)₊."""
        above = self._totals[-1] - self._totals[self._count(retention)]
        return fmpq(above, self.scale * self.size) - retention * self.tail(retention)

    def moment(self, order: int) -> fmpq:
        total = self._totals[-1] if order == 1 else sum(unit**order for unit in self.units)
        return fmpq(total, self.scale**order * self.size)

    def power_mean(self, order: Value) -> Value:
        """E X^order for any real order, enclosed at Arb's working precision."""
        return sum(ball(power(x, order)) * mass for x, mass in self.atoms())

    def transform(self, r: Value, order: int = 0) -> Value:
        """E X^order e^(rX), enclosed at Arb's working precision."""
        if r == 0:
            return self.moment(order)
        if order not in self._sums:
            weights = {x: count * x**order for x, count in Counter(self.units).items()}
            self._sums[order] = ExponentialSum(weights)
        return self._sums[order](r / self.scale) / (self.scale**order * self.size)

    def _count(self, x: fmpq) -> int:
        """How many amounts are at most x."""
        return bisect_right(self.units, int((x * self.scale).floor()))

    @cached_property
    def _totals(self) -> list[int]:
        return [0, *accumulate(self.units)]
