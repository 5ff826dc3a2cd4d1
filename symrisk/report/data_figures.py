"""Figures of claims data and of simulated paths."""

import math
from typing import Literal

import numpy as np
import sympy as sp
from flint import fmpq

from symrisk.errors import NoAnswer
from symrisk.report.figure import Curve, Figure
from symrisk.risk.laws import Exponential, Law
from symrisk.risk.laws.empirical import Empirical
from symrisk.risk.parameters import Parameter
from symrisk.simulation.doubles import double, number
from symrisk.simulation.process import Process
from symrisk.simulation.trajectories import trajectories

POINTS = 400  # of a larger sample, so many evenly spaced claims are shown, and more at its ends


def qq(claims: Law, against: Law | None = None, *, log: bool = False) -> Figure:
    """The i-th smallest of n claims against the quantile at i/(n + 1)."""
    name = str(against)
    if against is None:
        if not 0 < (mean := double(claims.mean())) < math.inf:
            raise NoAnswer(f"no exponential law has the mean of {claims}: name a law --against")
        against, name = Exponential(rate=1 / claims.mean()), f"an exponential law, mean {mean:.6g}"
    size = claims.size if isinstance(claims, Empirical) else 199
    levels = [sp.Rational(rank + 1, size + 1) for rank in _ranks(size)]
    x, y = ([double(law.quantile(level)) for level in levels] for law in (against, claims))
    if not all(map(math.isfinite, x + y)):
        raise NoAnswer("some quantiles are too large to be drawn")
    if log and min(x + y) <= 0:
        raise NoAnswer(f"logarithmic axes need positive quantiles, and one is {min(x + y):.6g}")
    return Figure(
        f"QQ plot of {_described(claims)}",
        f"quantile of {name}",
        "claim",
        [Curve("", [x[0], x[-1]], [x[0], x[-1]], "guide"), Curve("", x, y, "points")],
        log_x=log,
        log_y=log,
    )


def mean_excess(law: Empirical) -> Figure:
    """At each claim that another one exceeds."""
    sample = law.sample
    claims = {fmpq(sample.units[rank], sample.scale) for rank in _ranks(sample.size)}
    if not (thresholds := sorted(claims - {sample.greatest})):
        raise NoAnswer("a mean excess plot needs at least two different amounts")
    excesses = [float(sample.stop_loss(u) / sample.tail(u)) for u in thresholds]
    points = Curve("", list(map(float, thresholds)), excesses, "points")
    return Figure(f"Mean excess of {_described(law)}", "threshold u", "mean excess e(u)", [points])


def paths(
    process: Process, capital: Parameter, horizon: Parameter, count: int, seed: int
) -> Figure:
    end = number(horizon, "the horizon", zero=False)
    drawn = trajectories(process.dynamics(), number(capital, "the capital"), end, count, seed)
    curves = []
    for fate in ("not ruined", "ruined"):
        style: Literal["marked", "faint"] = "marked" if fate == "ruined" else "faint"
        group = [path for path in drawn if path.is_ruined == (fate == "ruined")]
        for path in group:
            label = f"{len(group)} {fate}" if path is group[0] else ""
            curves.append(Curve(label, path.times.tolist(), path.surplus.tolist(), style))
    return Figure(
        f"Simulated paths of the surplus (seed {seed})",
        "time",
        "surplus",
        [*curves, Curve("", [0, end], [0, 0], "guide")],
    )


def _ranks(size: int) -> list[int]:
    """From 0. Towards the ends they grow dense, until none is left out."""
    if size <= 3 * POINTS:
        return list(range(size))
    near = np.geomspace(1, size, POINTS).astype(int)
    even = np.linspace(0, size - 1, POINTS).astype(int)
    return np.unique(np.concatenate([near - 1, even, size - near])).tolist()


def _described(claims: Law) -> str:
    if not isinstance(claims, Empirical):
        return str(claims)
    return f"{claims.size:,} claim{'s' * (claims.size > 1)}"
