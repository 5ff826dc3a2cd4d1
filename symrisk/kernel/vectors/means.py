"""Means, densities and quantiles of random variables at many points, by the reduction rules."""

from functools import lru_cache

import numpy as np
import sympy as sp

from symrisk.kernel.probability import reduction as r
from symrisk.kernel.probability.variables import (
    POINT,
    Atoms,
    Convolution,
    Density,
    Law,
    Variable,
    draws,
    replaced,
    weights,
)
from symrisk.kernel.vectors import extrapolation, quadrature
from symrisk.kernel.vectors.calculus import integral, pieces, switches, zeros_of
from symrisk.kernel.vectors.evaluation import (
    ROW,
    function_of,
    lazy_product,
    rule,
    truth,
    uniform,
    vector,
)
from symrisk.kernel.vectors.points import Points, Unevaluable, Vector, added_up, real
from symrisk.language import (
    Expectation,
    Indicator,
    ValueAtRisk,
    contains,
    minus,
    rebuild,
    size_of,
    times,
)

_LEVEL = sp.Symbol("#level")


@rule(Expectation)
def _expectation(node: Expectation, points: Points) -> Vector:
    body, *given = node.args
    if not given:
        return mean(body, frozenset(), points)
    factors = weights(given[0])
    total = mean(r.product(factors), frozenset(), points)
    return np.where(total > 0, mean(times(body, *factors), frozenset(), points) / total, np.nan)


@rule(Density)
def _density(node: Density, points: Points) -> Vector:
    return mean(r.product(weights(node.args[0])), frozenset(), points)


def mean(body: sp.Expr, drawn: r.Drawn, points: Points) -> Vector:
    """The mean of `body` given the variables in `drawn`, whose values are in `points`."""
    points.work.spend(6000)
    try:
        step = r.next_rule(body, drawn)
    except r.Irreducible:
        raise Unevaluable("a mean") from None
    match step:
        case r.Known():
            return vector(body, points)
        case r.Terms(terms):
            return sum((mean(term, drawn, points) for term in terms), np.zeros(points.size))
        case r.Factors(factors):
            ordered = sorted(factors, key=lambda f: (not _is_an_event(f), size_of(f)))
            events = sum(map(_is_an_event, factors))
            return lazy_product(ordered, lambda f, at: mean(f, drawn, at), points, events)
        case r.Termwise():
            term, (i, *ends) = body.args
            return extrapolation.series(
                lambda rows, k: mean(term, drawn, points.derived(rows, {i: k})),
                *(vector(end, points) for end in ends),
            )
        case r.Rewrite(other):
            return mean(other, drawn, points)
        case r.Fix(numbers):
            return _case_by_case(body, numbers, drawn, points)
        case r.Draw(variable):
            return _over(variable, body, drawn | {variable}, points)
        case r.Pin():
            return _pinned(step, drawn | {step.variable}, points)


def _is_an_event(factor: sp.Expr) -> bool:
    return any(isinstance(each, Indicator | r.Delta) for each in r.factors_of(factor))


def _case_by_case(
    body: sp.Expr, numbers: tuple[sp.Expr, ...], drawn: r.Drawn, points: Points
) -> Vector:
    table = np.stack([real(vector(number, points)) for number in numbers], axis=1)
    if not (abs(table - np.rint(table)) < 1e-9).all():
        raise Unevaluable("an index")
    cases, which = np.unique(np.rint(table).astype(int), axis=0, return_inverse=True)
    result: Vector = np.zeros(points.size)
    for number, case in enumerate(cases):
        rows = np.flatnonzero(which.ravel() == number)
        fixed = r.fixed(body, numbers, tuple(map(int, case)), drawn)
        points.work.spend(1000 * size_of(fixed))
        result = result + added_up(rows, mean(fixed, drawn, points.derived(rows)), points.size)
    return result


class _Formulas:
    """A law's formulas, with the values of its parameters at each point."""

    def __init__(self, law: Law, points: Points) -> None:
        self.family = family = law.family
        values = (real(vector(each, points)) for each in law.parameters)
        self.points = Points(dict(zip(family.parameters, values, strict=True)), points.size,
                             points.work)  # fmt: skip
        self.low, self.high = (vector(end, self.points) for end in (family.low, family.high))
        for condition in family.conditions:
            self.low = np.where(truth(condition, self.points) == 1, self.low, np.nan)

    def at(self, formula: sp.Expr, rows: Vector, x: Vector) -> Vector:
        return vector(formula, self.points.derived(rows, {POINT: x}))

    def density(self, rows: Vector, x: Vector) -> Vector:
        low, inside = self.low[rows], (x >= self.low[rows]) & (x <= self.high[rows])
        if self.family.discrete:
            inside &= abs(x - np.rint(x)) < 1e-9
            x = np.rint(x)
        outside = np.where(np.isnan(low + x), np.nan, 0)
        return np.where(inside, self.at(self.family.density, rows, x), outside)

    def cdf(self, rows: Vector, x: Vector) -> Vector:
        inside = self.at(self.family.cdf, rows, x) + 0 * np.isfinite(x)
        inside = np.where(np.isnan(self.low[rows]), np.nan, inside)
        return np.where(x <= self.low[rows], 0, np.where(x >= self.high[rows], 1, inside))


@lru_cache(maxsize=2000)
def _numbers(column: sp.Tuple) -> Vector | None:
    return np.array(list(map(float, column))) if all(x.is_Rational for x in column) else None


def _columns(column: sp.Tuple, points: Points) -> Vector:
    if (numbers := _numbers(column)) is not None:
        return np.broadcast_to(numbers, (points.size, len(numbers)))
    return np.stack([vector(x, points) for x in column], axis=1)


def _atoms(law: sp.Basic, points: Points) -> tuple[Vector, Vector]:
    """Values and masses, in a row for each point."""
    if isinstance(law, Atoms):
        values, weights = (_columns(column, points) for column in law.args)
        return values, weights / weights.sum(1, keepdims=True)
    if not isinstance(law, Convolution):
        raise Unevaluable("an unknown law")
    (values, masses), counts = _atoms(law.args[0], points), vector(law.args[1], points)
    if (
        not ((values == values[0]).all() and (counts == np.rint(counts)).all())
        or counts.max() > 200
    ):
        raise Unevaluable("a convolution")
    steps = next((n for n in range(1, 11) if np.allclose(values[0] * n, np.rint(values[0] * n))), 0)
    places = np.rint(values[0] * steps).astype(int)
    if not steps or np.ptp(places) > 60:
        raise Unevaluable("a convolution")
    counts, low = counts.astype(int).clip(0), min(places.min(), 0)
    laws, which = np.unique(masses, axis=0, return_inverse=True)
    width = (max(places.max(), 0) - low) * counts.max() + 1
    points.work.spend(
        width * (points.size + len(laws) * counts.max() * len(places)) + 4000 * counts.max()
    )
    powers = np.zeros((counts.max() + 1, len(laws), width))
    powers[0, :, -low * counts.max()] = 1
    for n in range(counts.max()):
        for place, share in zip(places, laws.T, strict=True):
            start, end = max(place, 0), width + min(place, 0)
            powers[n + 1, :, start:end] += (
                powers[n, :, start - place : end - place] * share[:, None]
            )
    totals = (np.arange(width) + low * counts.max()) / steps
    return np.tile(totals, (points.size, 1)), powers[counts, which.ravel()]


def _over(variable: Variable, body: sp.Expr, drawn: r.Drawn, points: Points) -> Vector:
    def weighted(rows: Vector, x: Vector, weight: Vector) -> Vector:
        live = np.flatnonzero((weight != 0) & ~np.isnan(weight))
        if not len(live):
            return weight
        values = mean(body, drawn, points.derived(rows[live], {variable: x[live]}))
        result = weight.astype(np.result_type(weight, values))
        result[live] *= values
        return result

    if not isinstance(variable.law, Law):
        values, masses = _atoms(variable.law, points)
        rows = np.repeat(np.arange(points.size), values.shape[1])
        return added_up(rows, weighted(rows, values.ravel(), masses.ravel()), points.size)
    law = _Formulas(variable.law, points)

    def term(rows: Vector, x: Vector) -> Vector:
        points.work.spend(15 * len(rows) + 20_000)
        return weighted(rows, x, law.density(rows, x))

    if law.family.discrete:
        return extrapolation.series(term, law.low, law.high)
    cuts = switches(body, variable)
    known = tuple(cut for cut in cuts if draws(cut) <= drawn)
    if law.family.cdf is not None and known == cuts and _is_a_step_function(body, variable):
        rows, start, end = pieces(variable, cuts, law.low, law.high, points)
        masses = law.cdf(rows, end) - law.cdf(rows, start)
        return added_up(rows, weighted(rows, _between(start, end), masses), points.size)
    known += _corners(cuts, variable, drawn)
    known += tuple(minus(variable, variable.law.formula(x)) for x in law.family.breaks)
    return integral(term, variable, known, law.low, law.high, points)


def _corners(cuts: tuple[sp.Expr, ...], variable: Variable, drawn: r.Drawn) -> tuple[sp.Expr, ...]:
    """An inner integral has a kink where its cut reaches an end of its own range."""
    found = []
    for cut in cuts:
        match list(draws(cut) - drawn):
            case [inner] if inner.is_continuous:
                ends = (inner.law.family.low, inner.law.family.high)
                finite = (inner.law.formula(end) for end in ends if not end.is_infinite)
                found += [replaced(cut, {inner: end}) for end in finite]
    return tuple(found)


@lru_cache(maxsize=5000)
def _is_a_step_function(node: sp.Basic, variable: Variable) -> bool:
    if variable not in draws(node):
        return True
    if isinstance(node, Indicator):
        return not contains(node, sp.floor, sp.ceiling, sp.Sum, r.Ranked, sp.Subs) and all(
            variable not in draws(other.law) for other in draws(node)
        )
    is_arithmetic = isinstance(node, sp.Add | sp.Mul | sp.Pow)
    return is_arithmetic and all(_is_a_step_function(part, variable) for part in node.args)


def _between(low: Vector, high: Vector) -> Vector:
    above, below = low + 0.618 * (1 + abs(low)), high - 0.618 * (1 + abs(high))
    kinds = [np.isfinite(low + high), np.isfinite(low), np.isfinite(high)]
    return np.select(kinds, [low + 0.4142 * (high - low), above, below], 0.4142)


def _pinned(pin: r.Pin, drawn: r.Drawn, points: Points) -> Vector:
    """Add up the density, over |slope|, at the values of the variable that meet the condition."""
    variable, rows = pin.variable, np.arange(points.size)
    if not isinstance(variable.law, Law):
        x, (values, masses) = real(vector(pin.value, points)), _atoms(variable.law, points)
        weight = (masses * (abs(values - x[:, None]) < 1e-9)).sum(1) + 0 * x
    elif pin.function == variable:
        x = real(vector(pin.value, points))
        weight = _Formulas(variable.law, points).density(rows, x)
    else:
        law, gap = _Formulas(variable.law, points), minus(pin.function, pin.value)
        rows, x = zeros_of(f := function_of(variable, gap, points), law.low, law.high)
        is_a_root = abs(f(rows, x)) < 1e-6 if len(rows) else np.zeros(0, bool)
        rows, x = rows[is_a_root], x[is_a_root]
        h = 1e-3 * np.minimum(np.minimum(x - law.low[rows], law.high[rows] - x), abs(x) + 1e-3)
        near, far = ((f(rows, x + k * h) - f(rows, x - k * h)) / (2 * k * h) for k in (1, 2))
        weight = law.density(rows, x) / abs((4 * near - far) / 3)
    live = np.flatnonzero(weight != 0)
    if not len(live):
        return np.zeros(points.size)
    rest = mean(pin.rest, drawn, points.derived(rows[live], {variable: x[live]}))
    return added_up(rows[live], weight[live] * rest, points.size)


@rule(ValueAtRisk)
def _quantile(node: ValueAtRisk, points: Points) -> Vector:
    loss, level = node.args[0], real(vector(node.args[1], points))
    level, rows = np.where((level > 0) & (level < 1), level, np.nan), np.arange(points.size)
    if draws(loss) == {loss} and isinstance(loss.law, Law) and loss.law.family.quantile is not None:
        return _Formulas(loss.law, points).at(loss.law.family.quantile, rows, level)
    cdf = function_of(_LEVEL, Expectation(Indicator(rebuild(sp.Le, (loss, _LEVEL)))), points)
    if all(isinstance(v.law, Atoms) for v in draws(loss)):
        own, x = _possible_values(loss, points)
        result = np.full(points.size, np.inf)
        np.minimum.at(result, own, np.where(cdf(own, x) >= level[own] - 1e-13, x, np.inf))
        return result + 0 * level
    grid = np.array([-1e9, -1e4, -100, -8, -1, 0, 0.3, 1, 2, 4, 10, 100, 1e4, 1e9])
    table = cdf(np.repeat(rows, len(grid)), np.tile(grid, points.size)).reshape(-1, len(grid))
    table = table - level[:, None]
    high = (table >= 0).argmax(1).clip(1)
    low, found = high - 1, (table[rows, high] >= 0) & (table[rows, high - 1] < 0)
    x = quadrature.narrowed(
        lambda own, at: cdf(own, at) - level[own],
        *(rows, grid[low], grid[high], table[rows, low], table[rows, high]),
    )
    return np.where(found, np.where(abs(x - np.rint(x)) < 1e-9, np.rint(x), x), np.nan)


def _possible_values(loss: sp.Expr, points: Points) -> tuple[Vector, Vector]:
    rows, drawn = np.arange(points.size), frozenset[Variable]()
    while free := draws(loss) - drawn:
        variable = min(free, key=lambda v: (len(draws(v)), v.name, size_of(v)))
        values, _ = _atoms(variable.law, points)
        own = np.repeat(np.arange(points.size), values.shape[1])
        points, rows = points.derived(own, {variable: values.ravel()}), rows[own]
        drawn |= {variable}
    pairs = np.unique(np.stack([rows, real(vector(loss, points))], axis=1), axis=0)
    return pairs[:, 0].astype(int), pairs[:, 1]


@rule(Variable)
def _realisation(variable: Variable, points: Points) -> Vector:
    """Outside a mean, a variable has some value of its support, the same at each mention."""
    if (found := points.get(variable)) is not None:
        return found
    index = (real(vector(each, points)) for each in variable.index)
    share = points.full(uniform(variable.name, points.get(ROW), *index))
    if not isinstance(variable.law, Law):
        values, _ = _atoms(variable.law, points)
        places = np.nan_to_num(share * values.shape[1]).astype(int)
        return values[np.arange(points.size), places]
    law = _Formulas(variable.law, points)
    low = np.where(np.isinf(law.low), np.minimum(law.high, 2) - 4, law.low)
    if law.family.discrete:
        return low + np.floor(share * (np.minimum(law.high, low + 4) - low + 1))
    return low + share * (np.minimum(law.high, low + 4) - low)
