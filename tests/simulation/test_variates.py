"""The random numbers of each law, against its distribution function."""

import numpy as np
import pytest

from symrisk.risk.laws.spelling import read_law
from symrisk.simulation.estimates import generator
from symrisk.simulation.variates import _RECIPES, variates

SIZE = 40_000
LAWS = [
    "Exponential(rate=3)",
    "Gamma(shape=1/2, rate=3)",
    "Weibull(shape=1/2, scale=3)",
    "Frechet(shape=2, scale=3)",
    "Pareto(shape=2, scale=3)",
    "Lomax(shape=2, scale=3)",
    "Lomax(shape=5000, scale=3)",
    "Burr(shape1=2, shape2=3, scale=5)",
    "Gumbel(mu=2, sigma=3)",
    "ExtremeValue(shape=-1/2, mu=2, sigma=3)",
    "LogGamma(shape=2, rate=3)",
    "InverseGaussian(mean=2, shape=3)",
    "Normal(mu=2, sigma=3)",
    "HalfNormal(sigma=3)",
    "Lognormal(mu=2, sigma=3)",
    "Cauchy(location=2, scale=3)",
    "Uniform(low=2, high=3)",
    "Beta(shape1=2, shape2=3)",
    "Constant(value=2)",
    "Poisson(mean=2)",
    "Binomial(size=5, prob=1/3)",
    "Bernoulli(prob=1/3)",
    "NegativeBinomial(size=5/2, prob=1/3)",
    "Geometric(prob=1/3)",
    "Empirical([1, 1, 2.5, 7])",
    "Mixture(1/3: Constant(value=1), 2/3: Exponential(rate=1/2))",
]


def test_every_recipe_is_tried():
    assert set(_RECIPES) <= {type(read_law(text)) for text in LAWS}


@pytest.mark.parametrize("text", LAWS)
def test_draws_follow_the_law(text):
    law = read_law(text)
    drawn = variates(law)(generator(1), (2, SIZE // 2))
    for x in np.quantile(drawn, [0.02, 0.3, 0.7, 0.98], method="lower").tolist():
        p = float(law.cdf(x))
        assert abs(np.mean(drawn <= x) - p) <= 4 * (p * (1 - p) / SIZE) ** 0.5


@pytest.mark.parametrize(
    ("text", "twist"),
    [
        ("Gamma(shape=1/2, rate=3)", 1),
        ("InverseGaussian(mean=2, shape=3)", 0.125),
        ("Geometric(prob=1/2)", 0.125),
        ("Empirical([1, 1, 2.5, 7])", 0.25),
        ("Mixture(1/3: Constant(value=1), 2/3: Exponential(rate=2))", 0.5),
        ("Beta(shape1=1/2, shape2=1/2)", 2),  # by a table, with a pole at each end
        ("Pareto(shape=1/2, scale=1000)", -(2**-12)),  # by a table, as a waiting time
    ],
)
def test_twisted_draws_are_plain_ones_reweighted(text, twist):
    law, rng = read_law(text), generator(2)
    plain, twisted = variates(law)(rng, 10 * SIZE), variates(law, twist)(rng, SIZE)
    weights = np.exp(twist * plain)
    for x in np.quantile(twisted, [0.1, 0.5, 0.9]):
        assert np.mean(twisted <= x) == pytest.approx(
            np.average(plain <= x, weights=weights), abs=0.01
        )
