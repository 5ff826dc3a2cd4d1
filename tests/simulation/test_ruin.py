"""Simulated probabilities of ruin, against exact ones."""

import json
import math
import runpy
import tracemalloc
from pathlib import Path

import numpy as np
import pytest
import sympy as sp

from symrisk import Estimate, Exponential, SymriskError, simulate_gamblers_ruin, simulate_ruin
from symrisk.cli.main import main
from symrisk.simulation import surplus
from symrisk.simulation.estimates import frequency

COVERAGE = runpy.run_path(Path(__file__).parents[2] / "benchmarks" / "simulation_coverage.py")
MODEL = {"claims": "Exponential(rate=1)", "premium": "5/4", "capital": 3, "paths": 20_000}


def agrees(found, exact):
    """Within four standard errors, by an estimate that is sharp enough to tell."""
    width = found.high - found.low
    return abs(found.estimate - exact) <= width < exact / 10


def test_the_intervals_cover_at_their_rate():
    counts = [
        COVERAGE["covered"](case, range(60 * n, 60 * n + 60), 500)
        for n, case in enumerate(COVERAGE["CASES"])
    ]
    assert min(counts) >= 51
    assert 0.92 <= sum(counts) / (60 * len(counts)) <= 0.985


@pytest.mark.parametrize("paths", [20, 1000])
def test_the_interval_of_a_frequency_covers_also_when_events_are_rare(paths):
    intervals = [frequency(k, paths)[1:] for k in range(paths + 1)]
    for p in [*(mean / 20 / paths for mean in range(1, 200, 3)), 0.5, 1 - 0.2 / paths]:
        held = (k for k, (low, high) in enumerate(intervals) if low <= p <= high)
        assert sum(math.comb(paths, k) * p**k * (1 - p) ** (paths - k) for k in held) > 0.92


def test_no_ruined_path_leaves_an_interval():
    found = simulate_ruin(**MODEL | {"capital": 500, "paths": 1000}, horizon=1)
    assert found.estimate == found.low == 0
    assert 0.003 <= found.high <= 0.004  # the rule of three


def test_brownian_motion_alone():
    """By the reflection principle, with no bias from a time step."""
    model = {"claims": "Constant(value=0)", "premium": "1/2", "volatility": 2, "capital": 3}
    normal = [math.erfc(z / math.sqrt(2)) / 2 for z in ((3 + 2) / 4, (3 - 2) / 4)]
    exact = normal[0] + math.exp(-3 / 4) * normal[1]
    assert agrees(simulate_ruin(**model, horizon=4, paths=40_000), exact)
    assert agrees(simulate_ruin(**model, paths=1000), math.exp(-3 / 4))


def test_twisting_agrees_with_counting():
    for model in (
        {"volatility": 1, "premium": 3},
        {"claims": "Normal(mu=1, sigma=2)", "premium": 3},
        {"claims": "Empirical([0.5, 1, 4])", "waiting": "Uniform(low=0, high=2)", "premium": 4},
    ):
        model = MODEL | {"capital": 1} | model
        assert agrees(simulate_ruin(**model, horizon=60), simulate_ruin(**model).estimate)


def test_the_ballot_theorem_for_a_heavy_tail():
    """With no capital, survival to t has probability E (1 − S(t)/ct)₊."""
    rng, size = np.random.default_rng(0), 200_000
    totals = (rng.pareto(0.8, (20, size)) * (rng.poisson(2, size) > [[k] for k in range(20)])).sum(
        0
    )
    found = simulate_ruin(claims="Lomax(shape=0.8, scale=1)", premium=5, capital=0, horizon=2)
    assert agrees(found, (totals / 10).clip(max=1).mean())


def test_a_surplus_of_zero_is_no_ruin_and_a_claim_at_the_horizon_counts():
    model = {"claims": "Constant(value=0.3)", "waiting": "Constant(value=0.1)", "premium": 2}
    for horizon, ruin in (("0.3", 0), ("0.39", 0), ("0.4", 1)):
        assert simulate_ruin(**model, capital="0.3", horizon=horizon, paths=9).estimate == ruin


@pytest.mark.parametrize(
    ("model", "exact"),
    [
        ({"premium": 1}, 1),
        ({"claims": "Pareto(shape=1, scale=1)"}, 1),
        ({"capital": 0, "volatility": 1}, 1),
        ({"claims": "Uniform(low=0, high=1)", "waiting": "Constant(value=1)"}, 0),
    ],
)
def test_what_is_certain(model, exact):
    found = simulate_ruin(**MODEL | model)
    assert found.low == found.estimate == found.high == exact


def test_a_fair_game_with_a_distant_target():
    assert agrees(simulate_gamblers_ruin(prob="1/2", capital=30, target=100, paths=5000), 0.7)


def test_memory_grows_neither_with_the_paths_nor_with_the_horizon():
    for size in ({"paths": 10**6, "horizon": 1}, {"paths": 2, "horizon": 10**6, "capital": 99}):
        tracemalloc.start()
        simulate_ruin(**MODEL | size)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert peak < 7e6


def test_paths_that_never_end_are_given_up(monkeypatch):
    monkeypatch.setattr(surplus, "MOST_STEPS", 1e6)
    model = {"claims": "Constant(value=0)", "mixing": "Pareto(shape=1/100, scale=1)"}
    with pytest.raises(SymriskError, match="have not ended"):
        simulate_ruin(**MODEL | model, horizon=1)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"claims": "Lomax(shape=3, scale=2)"}, "heavy tail: give a horizon"),
        ({"claims": "InverseGaussian(mean=1, shape=1)", "premium": 9}, "ends before"),
        ({"mixing": "Exponential(rate=1)"}, "mixed Poisson.*give a horizon"),
        ({"waiting": "Normal(mu=1, sigma=1)"}, "must be on x ≥ 0"),
        ({"waiting": "Constant(value=0)"}, "not all at 0"),
        ({"waiting": "Constant(value=1)", "intensity": 2}, "give no intensity"),
        ({"claims": Exponential(rate=sp.Symbol("b"))}, "not the symbols b"),
        ({"claims": 3}, "must be a law"),
        ({"loading": 1}, "not both"),
        ({"capital": -1}, "must not be negative"),
        ({"capital": 10**5}, "below the range of doubles"),
        ({"horizon": "1e12"}, "fewer or shorter paths"),
        ({"paths": 0}, "number of paths"),
        ({"seed": -1}, "the seed"),
    ],
)
def test_refusals(change, message):
    with pytest.raises(SymriskError, match=message):
        simulate_ruin(**MODEL | change)


@pytest.mark.parametrize(
    ("numbers", "text"),
    [
        ((0.20431, 0.20183, 0.20682), "estimate 0.2043, 95% interval 0.2018 to 0.2069"),
        (
            (1.0102e-12, 0.97e-12, 1.0504e-12),
            "estimate 1.010e-12, 95% interval 9.70e-13 to 1.051e-12",
        ),
        ((0, 0, 0.003827), "estimate 0, 95% interval 0 to 0.0039"),
    ],
)
def test_an_estimate_is_shown_with_its_interval_and_no_idle_digits(numbers, text):
    assert str(Estimate(*numbers, 1000, 0, "")) == text


def test_the_command_repeats_with_its_seed(capsys):
    def run(*more):
        flags = ["--claims", "Exponential(rate=1)", "--loading", "1/4", "--capital", "137"]
        assert main(["simulate", "ruin", *flags, "--paths", "1e3", *more]) == 0
        return capsys.readouterr().out

    found = json.loads(run("--seed", "7", "--format", "json"))
    assert agrees(
        Estimate(found["estimate"], found["low"], found["high"], 1, 0, ""), 0.8 * math.exp(-27.4)
    )
    assert run("--seed", "7") == run("--seed", "7")
    assert run("--seed", "7").splitlines()[0] != run("--seed", "8").splitlines()[0]
