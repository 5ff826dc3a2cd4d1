"""Many paths of the surplus at once. An array has a row for each claim, and a column for each path.

Ruin can only come at a claim, or by the Brownian part between two claims. The chance of the
latter is known from the Brownian bridge, so there is no time step and no bias from one.
"""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from symrisk.errors import NoAnswer
from symrisk.numeric.precision import exclusive
from symrisk.simulation.estimates import MOST_STEPS
from symrisk.simulation.process import SLACK, Dynamics

CELLS = 2**16  # in one array, so that it stays in the processor's cache


@dataclass(frozen=True)
class Stretch:
    """Each path at each of some successive claims. With interest, money is discounted to time 0."""

    times: np.ndarray
    claims: np.ndarray
    surplus: np.ndarray  # just after the claim
    crept: np.ndarray | None  # whether the Brownian part reached 0 on the way to it

    def ruin(self) -> tuple[np.ndarray, np.ndarray]:
        """The columns that are ruined, and the deficit of each at its first ruin."""
        below = self.surplus < 0 if self.crept is None else (self.surplus < 0) | self.crept
        ruined = np.flatnonzero(below.any(axis=0))
        first = below[:, ruined].argmax(axis=0), ruined
        deficit = -self.surplus[first]
        if self.crept is not None:
            deficit[self.crept[first]] = 0
        return ruined, deficit


class Paths:
    """Independent paths from one capital, as far as they have been drawn."""

    def __init__(self, dynamics: Dynamics, capital: float, count: int, rng: Generator) -> None:
        self._dynamics, self._rng = dynamics, rng
        self.clock = np.zeros(count)
        self._balance = np.full(count, capital * SLACK)  # the surplus, but for the premiums
        self._mean_wait = np.full(count, 1 / dynamics.intensity)
        if dynamics.mixing:
            self._mean_wait /= dynamics.mixing(rng, count).clip(1e-200, 1e200)

    def keep(self, which: np.ndarray) -> None:
        self.clock, self._balance = self.clock[which], self._balance[which]
        self._mean_wait = self._mean_wait[which]

    def leap(self, claims: np.ndarray) -> np.ndarray:
        """Move on the paths that could pay all these claims at once, and list the others.

        Such a path needs only the time of the last claim, which for Poisson arrivals is one draw.
        """
        dynamics = self._dynamics
        if dynamics.waiting or dynamics.volatility or dynamics.interest:
            return np.arange(self.clock.size)
        total = claims.sum(axis=0)
        most = total if claims.min() >= 0 else claims.clip(0).sum(axis=0)
        is_safe = most <= self._balance + dynamics.income(self.clock)
        self.clock += is_safe * self._mean_wait * self._rng.standard_gamma(len(claims), total.size)
        self._balance -= np.where(is_safe, total, 0)
        return np.flatnonzero(~is_safe)

    def advance(self, which: np.ndarray, claims: np.ndarray, horizon: float) -> Stretch:
        """Give some paths these claims. One after the horizon counts as 0, at the horizon."""
        dynamics, rng, shape = self._dynamics, self._rng, claims.shape
        start, balance = self.clock[which], self._balance[which]
        if dynamics.waiting:
            times = dynamics.waiting(rng, shape)
        else:
            times = rng.standard_exponential(shape)
            times *= self._mean_wait[which]
        times = _accumulated(np.add, start, times)
        self.clock[which] = times[-1]
        if times[-1].max(initial=0) > horizon:
            np.putmask(claims, times > horizon, 0)
            np.minimum(times, horizon, out=times)
        if dynamics.interest:
            claims *= np.exp(-dynamics.interest * times)
        losses, crept = claims, None
        if dynamics.volatility:
            variances = dynamics.volatility**2 * np.diff(times, axis=0, prepend=start[None])
            losses = claims - np.sqrt(variances) * rng.standard_normal(shape)
        surplus = _accumulated(np.subtract, balance, losses)
        self._balance[which] = surplus[-1]
        surplus += dynamics.income(times)
        if dynamics.volatility:
            # A Brownian bridge from a > 0 to b > 0 reaches 0 with probability exp(−2ab/σ²t).
            before = np.vstack([balance + dynamics.income(start), surplus[:-1]])
            crept = 2 * before * (surplus + claims) < variances * rng.standard_exponential(shape)
        return Stretch(times, claims, surplus, crept)


@exclusive
def deficits(
    dynamics: Dynamics, capital: float, horizon: float, count: int, rng: Generator
) -> np.ndarray:
    """The deficit at ruin, for those of `count` paths that are ruined by the horizon."""
    found, horizon, done, work = [], horizon * SLACK, 0, 0
    with np.errstate(over="ignore", invalid="ignore", divide="ignore"):  # a claim may be ∞
        paths = Paths(dynamics, capital, count, rng)
        while alive := paths.clock.size:
            # Few paths take many steps at once, though not many more than they have needed so far.
            steps = max(min(CELLS // alive, done // 4), 8)
            claims = dynamics.claims(rng, (steps, alive))
            exposed = paths.leap(claims)
            claims = claims if exposed.size == alive else claims.take(exposed, axis=1)
            ruined, deficit = paths.advance(exposed, claims, horizon).ruin()
            found.append(deficit)
            goes_on = paths.clock <= horizon
            goes_on[exposed[ruined]] = False
            paths.keep(goes_on)
            done, work = done + steps, work + steps * alive
            if work > MOST_STEPS:
                raise NoAnswer(f"the paths have not ended after {MOST_STEPS:.0e} claims")
    return np.concatenate(found)


def _accumulated(operation: np.ufunc, start: np.ndarray, steps: np.ndarray) -> np.ndarray:
    """Down the columns. Row by row is much faster than NumPy's `accumulate`, if rows are long."""
    if start.size < 256:
        return operation(start, steps.cumsum(axis=0))
    result = np.empty_like(steps)
    for step, row in zip(steps, result, strict=True):
        start = operation(start, step, out=row)
    return result
