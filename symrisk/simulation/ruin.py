"""The probability of ruin, by simulation. NumPy is imported only when one runs."""

import math
from typing import TYPE_CHECKING

from symrisk.errors import NoAnswer, SymriskError
from symrisk.numeric.precision import exclusive
from symrisk.risk.laws import Law
from symrisk.risk.parameters import Parameter
from symrisk.simulation.doubles import number
from symrisk.simulation.estimates import (
    MOST_PATHS,
    MOST_STEPS,
    Estimate,
    Weights,
    batches,
    frequency,
    generator,
    whole,
)

if TYPE_CHECKING:
    from numpy.random import Generator

    from symrisk.simulation.process import Process

COUNTED = "the share of ruined paths"


@exclusive
def simulate_ruin(
    *,
    claims: Law | str,
    capital: Parameter,
    loading: Parameter | None = None,
    premium: Parameter | None = None,
    intensity: Parameter | None = None,
    horizon: Parameter | None = None,
    waiting: Law | str | None = None,
    mixing: Law | str | None = None,
    volatility: Parameter = 0,
    interest: Parameter = 0,
    paths: int = 100_000,
    seed: int = 0,
) -> Estimate:
    """The probability of ruin by the `horizon`, or ever.

    Claims arrive as a Poisson process, at the `intensity` (1 unless given). With `mixing`, each
    path multiplies it by a draw from that law. With `waiting`, they form a renewal process.
    """
    from symrisk.simulation.process import Process
    from symrisk.simulation.surplus import deficits

    process = Process(
        claims=claims,
        loading=loading,
        premium=premium,
        intensity=intensity,
        waiting=waiting,
        mixing=mixing,
        volatility=volatility,
        interest=interest,
    )
    u, rng = number(capital, "the capital"), generator(seed)
    paths = whole(paths, "the number of paths", 1, MOST_PATHS)
    if horizon is None:
        found, method = _ultimate(process, u, paths, rng)
        return Estimate(*found, paths, seed, method)
    end = number(horizon, "the horizon")
    # With an infinite mean intensity, the paths with many claims are soon ruined.
    _afford(paths, end * (process.rate if math.isfinite(process.rate) else process.intensity))
    dynamics = process.dynamics()
    ruined = sum(deficits(dynamics, u, end, count, rng).size for count in batches(paths))
    return Estimate(*frequency(ruined, paths), paths, seed, COUNTED)


def _ultimate(
    process: "Process", capital: float, paths: int, rng: "Generator"
) -> tuple[tuple[float, float, float], str]:
    """Twisted by R, every path is ruined, and ψ(u) = e^(−Ru) E e^(−R · deficit)."""
    import numpy as np

    from symrisk.simulation.surplus import deficits

    if process.ruin_is_impossible():
        return (0.0, 0.0, 0.0), "no claim exceeds the premium since the last one"
    if process.ruin_is_certain() or (process.volatility and not capital):
        return (1.0, 1.0, 1.0), "ruin is certain"
    r = process.adjustment_coefficient()
    if r * capital > 690:
        raise NoAnswer(
            f"the probability is below exp(-{r * capital:.0f}), and so below the range of doubles"
        )
    dynamics, weights = process.dynamics(r), Weights()
    _afford(paths, process.claims_until_ruin(capital))
    for count in batches(paths):
        weights.add(np.exp(-r * deficits(dynamics, capital, math.inf, count, rng)))
    mean, low, high = (math.exp(-r * capital) * each for each in weights.interval())
    return (mean, low, high), "exponential twisting"


def simulate_gamblers_ruin(
    *, prob: Parameter, capital: Parameter, target: Parameter, paths: int = 100_000, seed: int = 0
) -> Estimate:
    """The probability of reaching 0 before the `target`, if each game wins 1 with probability
    `prob` and else loses 1."""
    import numpy as np

    p = number(prob, "prob")
    start, goal = number(capital, "the capital"), number(target, "the target")
    if p > 1:
        raise SymriskError(f"prob is a probability, from 0 to 1, and {prob} is not")
    if not (start.is_integer() and goal.is_integer() and start <= goal and 1 <= goal <= 2**50):
        raise SymriskError(
            "the capital and the target must be whole numbers, with 0 ≤ capital ≤ target and "
            "1 ≤ target ≤ 2^50"
        )
    rng, paths = generator(seed), whole(paths, "the number of paths", 1, MOST_PATHS)
    _afford(max(paths, 1000), min(goal, math.log(goal) / (abs(2 * p - 1) or 1e-300)))
    ruined = 0
    for count in batches(paths):
        fortunes = np.full(count, int(start))
        while fortunes.size:
            ruined += int(np.count_nonzero(fortunes == 0))
            fortunes = fortunes[(fortunes > 0) & (fortunes < goal)]
            # Neither end can be reached before the last of so many games.
            games = np.minimum(fortunes, int(goal) - fortunes)
            fortunes += 2 * rng.binomial(games, p) - games
    return Estimate(*frequency(ruined, paths), paths, seed, COUNTED)


def _afford(paths: int, steps_each: float) -> None:
    if not (steps := paths * steps_each) <= MOST_STEPS:
        raise NoAnswer(
            f"that would take about {steps:.0e} steps, and the limit is {MOST_STEPS:.0e}: ask for "
            "fewer or shorter paths"
        )
