"""What the plots of claims data and of paths show."""

import math
from fractions import Fraction

import numpy as np
import pytest

from symrisk import Empirical, NoAnswer, Uniform, evaluate
from symrisk.report import data_figures
from symrisk.simulation.process import Process
from symrisk.simulation.trajectories import trajectories

CLAIMS = Empirical([6, 1, 3, 3, 12])


def test_qq():
    points = data_figures.qq(CLAIMS, Uniform(low=0, high=6)).curves[-1]
    assert (points.x, points.y) == ([1, 2, 3, 4, 5], [1, 3, 3, 6, 12])
    exponential = [-5 * math.log(1 - rank / 6) for rank in range(1, 6)]
    assert data_figures.qq(CLAIMS).curves[-1].x == pytest.approx(exponential)


def test_a_large_sample_is_thinned_but_keeps_its_largest_claims():
    shown = data_figures.qq(Empirical(range(1, 20_001)), Uniform(low=0, high=20_001)).curves[-1]
    assert shown.x == shown.y
    assert len(shown.y) < 1200
    assert shown.y[-30:] == list(range(19_971, 20_001))


def test_mean_excess():
    (points,) = data_figures.mean_excess(CLAIMS).curves
    assert (points.x, points.y) == ([1, 3, 6], [5, 6, 6])


def test_what_cannot_be_drawn():
    with pytest.raises(NoAnswer, match="two different amounts"):
        data_figures.mean_excess(Empirical([2, 2]))
    with pytest.raises(NoAnswer, match="positive quantiles"):
        data_figures.qq(Empirical([0, 2]), log=True)


def test_a_path_rises_with_the_premium_and_falls_by_a_claim_until_ruin():
    process = Process(claims="Constant(value=3)", waiting="Constant(value=1)", premium=2)
    (path,) = trajectories(process.dynamics(), 1.5, 10, 1, 0)
    assert path.times.tolist() == [0, 1, 1, 2, 2]
    assert path.surplus == pytest.approx([1.5, 3.5, 0.5, 2.5, -0.5])


def test_the_paths_are_ruined_as_often_as_they_should():
    model = {"claims": "Exponential(rate=1)", "premium": Fraction(5, 4)}
    drawn = trajectories(Process(**model).dynamics(), 2, 10, 1000, 0)
    exact = float(evaluate("ruin", **model, capital=2, horizon=10, digits=5))
    assert np.mean([path.is_ruined for path in drawn]) == pytest.approx(exact, abs=0.045)
