"""Random numbers from any density, by inverting a table of its distribution function."""

import math
from collections.abc import Callable
from itertools import pairwise
from typing import Any

import numpy as np
import sympy as sp
from flint import arb, ctx

from symrisk.errors import NoAnswer
from symrisk.numeric.balls import Unevaluable, ball, exact
from symrisk.numeric.evaluation import enclose
from symrisk.risk.laws import Law
from symrisk.simulation.doubles import double, enclosure

TOLERANCE = 2e-7  # for the distribution function, within one cell of the table
MOST_CELLS = 100_000


def tabulated(law: Law, twist: float, mgf: arb) -> Callable[[np.random.Generator, Any], np.ndarray]:
    """The table is of y, where x(y) spreads the support over the whole line. On that scale a
    pole at an end, a heavy tail and the unit of money are all harmless."""
    if not law._continuous:
        raise NoAnswer(f"{law} has no density and is none of the laws that can be simulated")
    x = sp.Dummy("x")
    formula, low, high = law._density(x), double(law._lowest), double(law._highest)
    start = enclosure(law._lowest, precision=1200) if math.isfinite(low) else None
    end = enclosure(law._highest, precision=1200) if math.isfinite(high) else None

    def density(y: float) -> float:
        with ctx.workprec(96 + int(1.5 * abs(y))):
            point, slope = _stretched(arb(y).exp(), start, end)
            try:
                value = ball(enclose(formula, {x: exact(point)}, ctx.prec))
            except Unevaluable:  # far out; if it mattered, the masses would not add up
                return 0
            return max(float(value * (twist * point).exp() * slope / mgf), 0)

    for step in (1 / 128, 1 / 1024, 1 / 8192):  # a narrow peak may hide between the first nodes
        nodes, masses = _cells(density, np.sinh(np.arange(-7.2, 7.2, step)).tolist())
        if abs(masses.sum() - 1) < 50 * TOLERANCE:
            break
    else:
        raise NoAnswer(f"the density of {law} is too irregular to be simulated")
    levels = np.append(0, masses.cumsum() / masses.sum())
    ends = [each if math.isfinite(each) else None for each in (low, high)]
    return lambda rng, n: _stretched(np.exp(np.interp(rng.random(n), levels, nodes)), *ends)[0]


def _stretched(e: Any, low: Any, high: Any) -> tuple[Any, Any]:
    """x and dx/dy at e = exp(y). An infinite end is None."""
    if low is None:
        return (e - 1 / e, e + 1 / e) if high is None else (high - 1 / e, 1 / e)
    if high is None:
        return low + e, e
    return low + (high - low) * (e / (1 + e)), (high - low) / (e + 2 + 1 / e)


def _cells(density: Callable[[float], float], first: list[float]) -> tuple[np.ndarray, np.ndarray]:
    """Nodes between which the density is all but constant, and the masses by Simpson's rule."""
    pending = list(pairwise((y, density(y)) for y in first))[::-1]
    nodes, masses = first[:1], list[float]()
    while pending and len(masses) < MOST_CELLS:
        (a, left), (b, right) = pending.pop()
        middle = density(centre := (a + b) / 2) if left or right else 0
        if (abs(left - middle) + abs(middle - right)) * (b - a) > 8 * TOLERANCE and a < centre < b:
            pending += [((centre, middle), (b, right)), ((a, left), (centre, middle))]
        else:
            nodes.append(b)
            masses.append((left + 4 * middle + right) * (b - a) / 6)
    return np.array(nodes), np.array(masses)
