"""Many paths of the surplus at once. An array has a row for each claim, and a column for each path.

Ruin can only come at a claim, or by the Brownian part between two claims. The chance of the
latter is known from the Brownian bridge, so there is no time step and no bias from one.
"""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from symrisk.simulation.process import SLACK, Dynamics

CELLS = 2**16  # in one array, so that it stays in the processor's cache


@dataclass(frozen=True)
class Stretch:
    """Each path at each of some successive claims. With interest, money is discounted to time 0."""

    times: np.ndarray
    claims: np.ndarray
    surplus: np.ndarray  # just after the claim
    crept: np.ndarray | None  # whether the Brownian part reached 0 on the way to it


class Paths:
    """Independent paths from one capital, as far as they have been drawn."""

    def __init__(self, dynamics: Dynamics, capital: float, count: int, rng: Generator) -> None:
        self._dynamics, self._rng = dynamics, rng
        self.clock = np.zeros(count)
        self._balance = np.full(count, capital * SLACK)  # the surplus, but for the premiums
        self._mean_wait: np.ndarray | float = 1 / dynamics.intensity
        if dynamics.mixing:
            self._mean_wait = self._mean_wait / dynamics.mixing(rng, count).clip(1e-200, 1e200)

    def keep(self, which: np.ndarray) -> None:
        self.clock, self._balance = self.clock[which], self._balance[which]
        if isinstance(self._mean_wait, np.ndarray):
            self._mean_wait = self._mean_wait[which]

    def advance(self, steps: int, horizon: float) -> Stretch:
        """Draw the next claims. Those after the horizon count as claims of 0 at the horizon."""
        dynamics, rng, shape = self._dynamics, self._rng, (steps, self.clock.size)
        if dynamics.waiting:
            times = dynamics.waiting(rng, shape)
        else:
            times = rng.standard_exponential(shape)
            times *= self._mean_wait
        times = _accumulated(np.add, self.clock, times)
        start, self.clock = self.clock, times[-1].copy()
        claims = dynamics.claims(rng, shape)
        if self.clock.max() > horizon:
            np.putmask(claims, times > horizon, 0)
            np.minimum(times, horizon, out=times)
        if dynamics.interest:
            claims *= np.exp(-dynamics.interest * times)
        if not dynamics.volatility:
            surplus = _accumulated(np.subtract, self._balance, claims)
            self._balance = surplus[-1].copy()
            surplus += dynamics.income(times)
            return Stretch(times, claims, surplus, None)

        variances = dynamics.volatility**2 * np.diff(times, axis=0, prepend=start[None])
        losses = claims - np.sqrt(variances) * rng.standard_normal(shape)
        first = self._balance + dynamics.income(start)
        surplus = _accumulated(np.subtract, self._balance, losses)
        self._balance = surplus[-1].copy()
        surplus += dynamics.income(times)
        # A Brownian bridge from a to b, both positive, reaches 0 with probability exp(−2ab/σ²t).
        products = np.vstack([first, surplus[:-1]]) * (surplus + claims)
        crept = 2 * products < variances * rng.standard_exponential(shape)
        return Stretch(times, claims, surplus, crept)


def deficits(
    dynamics: Dynamics, capital: float, horizon: float, count: int, rng: Generator
) -> np.ndarray:
    """The deficit at ruin, for those of `count` paths that are ruined by the horizon."""
    found, horizon, done = [], horizon * SLACK, 0
    with np.errstate(over="ignore", invalid="ignore", divide="ignore"):  # a claim may be ∞
        paths = Paths(dynamics, capital, count, rng)
        while alive := paths.clock.size:
            # Few paths take many steps at once, though not many more than they have needed so far.
            steps = max(min(CELLS // alive, done // 4), 4)
            stretch = paths.advance(steps, horizon)
            below = stretch.surplus < 0
            if stretch.crept is not None:
                below |= stretch.crept
            is_ruined = below.any(axis=0)
            ruined = np.flatnonzero(is_ruined)
            at_ruin = below[:, ruined].argmax(axis=0), ruined
            deficit = -stretch.surplus[at_ruin]
            if stretch.crept is not None:
                deficit[stretch.crept[at_ruin]] = 0
            found.append(deficit)
            paths.keep(~is_ruined & (paths.clock <= horizon))
            done += steps
    return np.concatenate(found)


def _accumulated(operation: np.ufunc, start: np.ndarray, steps: np.ndarray) -> np.ndarray:
    """Down the columns. Row by row is much faster than NumPy's `accumulate`, if rows are long."""
    if start.size < 256:
        return operation(start, steps.cumsum(axis=0))
    result = np.empty_like(steps)
    for step, row in zip(steps, result, strict=True):
        start = operation(start, step, out=row)
    return result
