"""Random numbers from a law, or from its twisted form, an array at a time."""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
import sympy as sp
from numpy.random import Generator

from symrisk.errors import NoAnswer
from symrisk.risk import laws
from symrisk.risk.laws import Law, Mixture
from symrisk.risk.laws.empirical import Empirical
from symrisk.risk.laws.law import Twisted
from symrisk.simulation.doubles import double, enclosure
from symrisk.simulation.tabulated import tabulated

Shape: TypeAlias = int | tuple[int, int]
Draw: TypeAlias = Callable[[Generator, Shape], np.ndarray]


def _exponential(transform: Callable[..., np.ndarray]) -> Callable[..., np.ndarray]:
    """The law of a function of a standard exponential variable e."""
    return lambda rng, n, **parameters: transform(rng.standard_exponential(n), **parameters)


def _power_of_e(x: np.ndarray, slope: float, scale: float, shift: float = 0) -> np.ndarray:
    """scale · (exp(slope · x) + shift), in place: new arrays would take as long as all the rest."""
    x *= slope
    if shift == -1 and slope < 1e-3:
        np.expm1(x, out=x)  # which is slower, and needed only here
    else:
        np.add(np.exp(x, out=x), shift, out=x)
    x *= scale
    return x


# Each takes the generator, the shape of the array, and the parameters of the law by their names.
_RECIPES: dict[type[Law], Callable[..., Any]] = {
    laws.Exponential: _exponential(lambda e, rate: np.multiply(e, 1 / rate, out=e)),
    laws.Weibull: _exponential(lambda e, shape, scale: scale * e ** (1 / shape)),
    laws.Frechet: _exponential(lambda e, shape, scale: scale * e ** (-1 / shape)),
    laws.Pareto: _exponential(lambda e, shape, scale: _power_of_e(e, 1 / shape, scale)),
    laws.Lomax: _exponential(lambda e, shape, scale: _power_of_e(e, 1 / shape, scale, -1)),
    laws.Burr: _exponential(
        lambda e, shape1, shape2, scale: scale * np.expm1(e / shape1) ** (1 / shape2)
    ),
    laws.Gumbel: _exponential(lambda e, mu, sigma: mu - sigma * np.log(e)),
    laws.ExtremeValue: _exponential(
        lambda e, shape, mu, sigma: mu + sigma * np.expm1(-shape * np.log(e)) / shape
    ),
    laws.Gamma: lambda rng, n, shape, rate: rng.gamma(shape, 1 / rate, n),
    laws.LogGamma: lambda rng, n, shape, rate: np.exp(rng.standard_gamma(shape, n) / rate),
    laws.InverseGaussian: lambda rng, n, mean, shape: rng.wald(mean, shape, n),
    laws.Normal: lambda rng, n, mu, sigma: rng.normal(mu, sigma, n),
    laws.HalfNormal: lambda rng, n, sigma: sigma * np.abs(rng.standard_normal(n)),
    laws.Lognormal: lambda rng, n, mu, sigma: _power_of_e(
        rng.standard_normal(n), sigma, np.exp(mu)
    ),
    laws.Cauchy: lambda rng, n, location, scale: location + scale * rng.standard_cauchy(n),
    laws.Uniform: lambda rng, n, low, high: rng.uniform(low, high, n),
    laws.Beta: lambda rng, n, shape1, shape2: rng.beta(shape1, shape2, n),
    laws.Constant: lambda rng, n, value: np.full(n, value),
    laws.Poisson: lambda rng, n, mean: rng.poisson(mean, n),
    laws.Binomial: lambda rng, n, size, prob: rng.binomial(int(size), prob, n),
    laws.Bernoulli: lambda rng, n, prob: rng.random(n) < prob,
    laws.NegativeBinomial: lambda rng, n, size, prob: rng.negative_binomial(size, prob, n),
    laws.Geometric: lambda rng, n, prob: rng.geometric(prob, n) - 1,
}


def variates(law: Law, twist: float = 0) -> Draw:
    """Draws from e^(twist·x) F(dx)/M(twist)."""
    if isinstance(law, Twisted):
        return variates(law._law, twist + double(law._r))
    if isinstance(law, Empirical):
        return _resampled(law.sample.floats, twist)
    r = sp.Rational(twist)
    if isinstance(law, Mixture):
        weights = [double(weight * part.mgf(r)) for weight, part in law.components]
        return _mixed(weights, [variates(part, twist) for _, part in law.components])
    twisted = law.twisted(r)
    if (recipe := _RECIPES.get(type(twisted))) is None:
        return tabulated(law, twist, enclosure(law.mgf(r)))
    parameters = {name: double(value) for name, value in twisted._parameters.items()}

    def draw(rng: Generator, shape: Shape) -> np.ndarray:
        try:
            return np.asarray(recipe(rng, shape, **parameters), dtype=float)
        except (ValueError, OverflowError, ZeroDivisionError) as error:
            raise NoAnswer(f"the parameters of {law} are too extreme to simulate") from error

    return draw


def _resampled(amounts: np.ndarray, twist: float) -> Draw:
    if not twist:
        return lambda rng, shape: amounts[rng.integers(amounts.size, size=shape)]
    exponents = twist * amounts
    choose = _chooser(np.exp(exponents - exponents.max()))
    return lambda rng, shape: amounts[choose(rng, shape)]


def _mixed(weights: list[float], parts: list[Draw]) -> Draw:
    choose = _chooser(np.array(weights))

    def draw(rng: Generator, shape: Shape) -> np.ndarray:
        chosen, found = choose(rng, shape), np.empty(shape)
        for index, part in enumerate(parts):
            places = np.flatnonzero(chosen == index)
            np.put(found, places, part(rng, places.size))
        return found

    return draw


def _chooser(weights: np.ndarray) -> Draw:
    """Indices, with probabilities in proportion to the weights."""
    cuts = np.cumsum(weights)[:-1] / weights.sum()
    return lambda rng, shape: cuts.searchsorted(rng.random(shape), side="right")
