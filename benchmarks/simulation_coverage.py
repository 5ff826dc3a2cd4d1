"""How often the 95% interval of a simulation holds the exact value.

python benchmarks/simulation_coverage.py [--seeds 1000] [--paths 1000]
"""

import argparse
import math

from symrisk import evaluate, simulate_gamblers_ruin, simulate_ruin

EXPONENTIAL = {"claims": "Exponential(rate=1)", "premium": "5/4"}


def same(simulate, quantity, **model):
    return simulate, model, float(evaluate(quantity, digits=8, **model))


def mixed_poisson():
    """The average of two Poisson models."""
    model = EXPONENTIAL | {"capital": 2, "horizon": 5}
    low, high = (float(evaluate("ruin", intensity=rate, digits=8, **model)) for rate in ("1/2", 2))
    mixing = "Mixture(2/3: Constant(value=1/2), 1/3: Constant(value=2))"
    return simulate_ruin, model | {"mixing": mixing}, (2 * low + high) / 3


def renewal():
    """ψ(u) = (1 − R) e^(−Ru), where (1 − R)(1 + cR/2)² = 1, which is 25R² + 55R = 16."""
    r = (math.sqrt(55**2 + 4 * 25 * 16) - 55) / 50
    model = EXPONENTIAL | {"capital": 10, "waiting": "Gamma(shape=2, rate=2)"}
    return simulate_ruin, model, (1 - r) * math.exp(-10 * r)


def interest():
    """By the horizon, money has grown by e^20, and later ruin is negligible."""
    simulate, model, exact = same(simulate_ruin, "ruin", **EXPONENTIAL, capital=1, interest="1/2")
    return simulate, model | {"horizon": 40}, exact


CASES = {
    "a horizon": lambda: same(simulate_ruin, "ruin", **EXPONENTIAL, capital=3, horizon=10),
    "a handful of ruins": lambda: same(simulate_ruin, "ruin", **EXPONENTIAL, capital=9, horizon=2),
    "mixed Poisson arrivals": mixed_poisson,
    "interest": interest,
    "twisting, 1e-12": lambda: same(
        simulate_ruin, "ruin", claims="Gamma(shape=2, rate=2)", loading=1, capital=43
    ),
    "twisting, volatility": lambda: same(
        simulate_ruin, "ruin", **EXPONENTIAL, capital=3, volatility=1
    ),
    "twisting, claims data": lambda: same(
        simulate_ruin, "ruin", claims="Empirical([1, 2, 5])", loading="1/2", capital=3
    ),
    "twisting, renewal arrivals": renewal,
    "the gambler": lambda: same(
        simulate_gamblers_ruin, "gamblers-ruin", prob="18/37", capital=7, target=20
    ),
}


def covered(case, seeds, paths):
    """For how many of the seeds."""
    simulate, model, exact = CASES[case]()
    estimates = (simulate(**model, paths=paths, seed=seed) for seed in seeds)
    return sum(each.low <= exact <= each.high for each in estimates)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=1000)
    parser.add_argument("--paths", type=int, default=1000)
    options = parser.parse_args()
    for case in CASES:
        count = covered(case, range(options.seeds), options.paths)
        print(f"{case:28} {count / options.seeds:.1%}", flush=True)
