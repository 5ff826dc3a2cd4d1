"""A few whole paths of the surplus, to be looked at."""

from dataclasses import dataclass, replace

import numpy as np

from symrisk.errors import NoAnswer
from symrisk.numeric.precision import exclusive
from symrisk.simulation.estimates import generator, whole
from symrisk.simulation.process import Dynamics
from symrisk.simulation.surplus import Paths, Stretch

MOST_PATHS = 1000
MOST_CLAIMS = 1_000_000
GRID = 1000  # times at which a path is shown between claims, where it is not straight


@dataclass(frozen=True)
class Trajectory:
    """The corners of a path, up to ruin or the horizon. The time of a claim comes twice."""

    times: np.ndarray
    surplus: np.ndarray

    @property
    def is_ruined(self) -> bool:
        return bool(self.surplus[-1] < 0)


@exclusive
def trajectories(
    dynamics: Dynamics, capital: float, horizon: float, count: int, seed: int
) -> list[Trajectory]:
    rng, found = generator(seed), []
    for _ in range(whole(count, "the number of paths in a picture", 1, MOST_PATHS)):
        with np.errstate(over="ignore", invalid="ignore"):  # a claim may be ∞
            times, claims = _claims(dynamics, horizon, MOST_CLAIMS // count, rng)
            found.append(_trajectory(dynamics, capital, horizon, times, claims, rng))
    return found


def _claims(
    dynamics: Dynamics, horizon: float, most: int, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    path, stretches = Paths(replace(dynamics, volatility=0), 0, 1, rng), list[Stretch]()
    while path.clock[0] <= horizon:
        if len(stretches) * 256 > most:
            raise NoAnswer(
                f"a picture has room for {MOST_CLAIMS} claims: ask for fewer or shorter paths"
            )
        stretches.append(path.advance(np.arange(1), dynamics.claims(rng, (256, 1)), horizon))
    times = np.concatenate([stretch.times for stretch in stretches]).ravel()
    claims = np.concatenate([stretch.claims for stretch in stretches]).ravel()
    return times[claims != 0], claims[claims != 0]


def _trajectory(
    dynamics: Dynamics,
    capital: float,
    horizon: float,
    arrivals: np.ndarray,
    claims: np.ndarray,
    rng: np.random.Generator,
) -> Trajectory:
    grid = np.linspace(0, horizon, GRID if dynamics.volatility or dynamics.interest else 2)
    times = np.concatenate([grid[:-1], arrivals, arrivals, grid[-1:]])
    paid = np.concatenate([np.zeros(grid.size - 1 + claims.size), claims, [0]])
    order = times.argsort(kind="stable")
    times, paid = times[order], paid[order]
    noise = np.sqrt(np.diff(times, prepend=0)) * rng.standard_normal(times.size)
    balance = capital + (dynamics.volatility * noise - paid).cumsum()
    surplus = (balance + dynamics.income(times)) * np.exp(dynamics.interest * times)
    below = np.flatnonzero(surplus < 0)
    end = below[0] + 1 if below.size else None
    return Trajectory(times[:end], surplus[:end])
