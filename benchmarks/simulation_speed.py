"""The simulation of ruin against a plain Python loop over the claims, in CPU time.

python benchmarks/simulation_speed.py [--paths 200000] [--rounds 3]
"""

import argparse
import random
import time
from functools import partial

from symrisk import Exponential, Gamma, Lognormal, Lomax, simulate_ruin

CAPITAL, PREMIUM, HORIZON = 20, 1.2, 100
CLAIMS = [  # each has a mean of 1
    (Exponential(rate=1), lambda: random.expovariate(1)),
    (Gamma(shape=2, rate=2), lambda: random.gammavariate(2, 0.5)),
    (Lomax(shape=3, scale=2), lambda: 2 * random.paretovariate(3) - 2),
    (Lognormal(mu="-1/2", sigma=1), lambda: random.lognormvariate(-0.5, 1)),
]


def plain_loop(claim, paths):
    ruined = 0
    for _ in range(paths):
        now, paid = random.expovariate(1), 0.0
        while now <= HORIZON:
            paid += claim()
            if CAPITAL + PREMIUM * now < paid:
                ruined += 1
                break
            now += random.expovariate(1)
    return ruined / paths


def timed(simulate, paths):
    """Microseconds a path, and the estimate."""
    start = time.process_time()
    estimate = float(simulate(paths=paths))
    return (time.process_time() - start) / paths * 1e6, estimate


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--paths", type=int, default=200_000, help="the loop runs a twentieth")
    parser.add_argument("--rounds", type=int, default=3, help="the fastest counts")
    options = parser.parse_args()
    random.seed(0)
    for law, claim in CLAIMS:
        ours = partial(simulate_ruin, claims=law, capital=CAPITAL, premium=PREMIUM, horizon=HORIZON)
        rounds = [
            (timed(ours, options.paths), timed(partial(plain_loop, claim), options.paths // 20))
            for _ in range(options.rounds)
        ]
        (fast, estimate), (slow, theirs) = map(min, zip(*rounds, strict=True))
        print(
            f"{law!s:30} {slow / fast:3.0f} times as fast: {fast:.2f} against {slow:.0f} µs a path "
            f"(estimates {estimate:.3f} and {theirs:.3f})"
        )


if __name__ == "__main__":
    main()
