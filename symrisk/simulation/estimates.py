"""Estimates of a probability, with 95% confidence intervals."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from numbers import Integral
from typing import TYPE_CHECKING

from symrisk.errors import SymriskError

if TYPE_CHECKING:
    import numpy as np

Z = 1.959963984540054  # the normal quantile at 0.975
BATCH = 8192  # so many paths run side by side, which bounds the memory
MOST_PATHS = 10**10
MOST_STEPS = 2e10  # some minutes' work
# The Poisson means for which 1, 2 or 3 events, or more, have probability 0.05.
_FEW = {0: 0.0, 1: 0.05129, 2: 0.35536, 3: 0.81769}


@dataclass(frozen=True)
class Estimate:
    """A simulated probability. From `low` to `high` is a 95% confidence interval."""

    estimate: float
    low: float
    high: float
    paths: int
    seed: int
    method: str

    def __float__(self) -> float:
        return self.estimate

    def __str__(self) -> str:
        """Rounded outwards, at the second digit of the interval's half-width."""
        margin = max(self.high - self.low, self.high * 1e-12, 1e-305) / 2
        place = math.floor(math.log10(margin)) - 1

        def shown(number: float, rounded: Callable[[float], int]) -> str:
            units = rounded(round(number / 10.0**place, 3))
            if number in (0, 1) or not units:
                return f"{number:.0f}"
            return format(Decimal(units).scaleb(place), "e" if self.high < 1e-4 else "f")

        return (
            f"estimate {shown(self.estimate, round)}, 95% interval "
            f"{shown(self.low, math.floor)} to {shown(self.high, math.ceil)}"
        )


def generator(seed: int) -> "np.random.Generator":
    import numpy as np

    return np.random.Generator(np.random.SFC64(whole(seed, "the seed", 0, 2**128)))


def whole(number: int, name: str, least: int, most: int) -> int:
    is_whole = isinstance(number, Integral) and not isinstance(number, bool)
    if not is_whole or not least <= number <= most:
        raise SymriskError(f"{name} must be a whole number from {least} to {most}, not {number!r}")
    return int(number)


def batches(paths: int) -> Iterator[int]:
    return (min(BATCH, paths - done) for done in range(0, paths, BATCH))


def frequency(events: float, paths: int) -> tuple[float, float, float]:
    """The share of events with Wilson's interval, which has a width even if there are none.

    Its end is too near for up to 3 events or non-events, where the Poisson bound takes over, as
    Brown, Cai and DasGupta (2001) propose.
    """

    def low(count: float) -> float:
        spread = Z * math.sqrt(count * (paths - count) / paths + Z**2 / 4)
        wilson = max(count + Z**2 / 2 - spread, 0) / (paths + Z**2)
        return min(wilson, _FEW.get(math.floor(count), math.inf) / paths)

    return events / paths, low(events), 1 - low(paths - events)


class Weights:
    """The running mean and variance of numbers from 0 to 1."""

    def __init__(self) -> None:
        self._count = self._below_one = 0
        self._mean = self._squares = 0.0

    def add(self, weights: "np.ndarray") -> None:
        count, shift = self._count + weights.size, float(weights.mean()) - self._mean
        self._squares += (float(weights.var()) + shift**2 * self._count / count) * weights.size
        self._mean += shift * weights.size / count
        self._count = count
        self._below_one += int((weights < 1).sum())

    def interval(self) -> tuple[float, float, float]:
        """The normal one. If too few weights vary to show their variance, it is taken to be the
        greatest possible, which is that of a frequency."""
        if min(self._below_one, self._mean * self._count) < 30:
            return frequency(self._mean * self._count, self._count)
        margin = Z * math.sqrt(self._squares / (self._count - 1) / self._count)
        margin += 1e-9 * self._mean  # for rounding, since a walk on a lattice has no variance
        return self._mean, self._mean - margin, min(self._mean + margin, 1)
