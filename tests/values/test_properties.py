"""What holds for all parameters, at seeded random ones."""

import random
from fractions import Fraction
from itertools import pairwise

import pytest

from symrisk import (
    Constant,
    Exponential,
    Gamma,
    InverseGaussian,
    Lomax,
    Mixture,
    Pareto,
    Uniform,
    Weibull,
    evaluate,
    tabulate,
)

# From a shape above 1, and a unit of money.
LIGHT = {
    "gamma": lambda a, unit: Gamma(shape=a, rate=1 / unit),
    "constant": lambda a, unit: Constant(value=a * unit),
    "uniform": lambda a, unit: Uniform(low=unit, high=(1 + a) * unit),
    "inverse Gaussian": lambda a, unit: InverseGaussian(mean=unit, shape=a * unit),
    "Weibull": lambda a, unit: Weibull(shape=2, scale=a * unit),
    "mixture": lambda a, unit: Mixture(
        {"1/3": Exponential(rate=a / unit), "2/3": Gamma(shape=3, rate=1 / unit)}
    ),
}
LAWS = LIGHT | {
    "Lomax": lambda a, unit: Lomax(shape=a, scale=unit),
    "Pareto": lambda a, unit: Pareto(shape=a, scale=3 * unit),
}
ONE = Fraction(1)


def drawn(*seed):
    """A shape, a loading and an amount."""
    draw = random.Random(str(seed)).randint
    return (
        Fraction(draw(11, 49), 10),
        Fraction(draw(1, 9), 10 ** draw(1, 6)),
        Fraction(draw(4, 19), 4),
    )


def questions(name, unit=ONE):
    """Each with whether its answer is an amount."""
    shape, loading, amount = drawn(name)
    claims, x = LAWS[name](shape, unit), amount * unit
    yield "ruin", {"claims": claims, "loading": loading, "capital": x}, False
    yield "aggregate-cdf", {"claims": claims, "count": "Poisson(mean=2)", "at": x}, False
    yield "tvar", {"claims": claims, "level": 1 - loading}, True


@pytest.mark.parametrize("name", LAWS)
def test_30_digits_are_the_rounding_of_60(name, mp, rounds_to):
    mp.dps = 70
    for quantity, inputs, _ in questions(name):
        short, long = (evaluate(quantity, **inputs, digits=digits) for digits in (30, 60))
        assert rounds_to(short, mp.mpf(str(long)))


@pytest.mark.parametrize("name", LAWS)
def test_a_change_of_currency_changes_nothing(name, mp):
    rate = Fraction(1234567, 1000)
    for (quantity, here, is_money), (_, there, _) in zip(
        questions(name), questions(name, rate), strict=True
    ):
        first, second = (mp.mpf(str(evaluate(quantity, **q, digits=15))) for q in (here, there))
        assert abs(second / first / 1234.567 - 1) < 2e-14 if is_money else first == second


@pytest.mark.parametrize("name", LAWS)
def test_ruin_decreases_and_obeys_lundbergs_bound(name):
    shape, _, amount = drawn(name, "curve")
    quantities = ["ruin", "lundberg-bound"] if name in LIGHT else ["ruin"]
    capitals = [0, amount / 2, amount, 200 * amount, 210 * amount]
    model = {"claims": LAWS[name](shape, ONE), "loading": "0.15", "digits": 8}
    table = tabulate(quantities, **model, capital=capitals)
    assert all(a.value > b.value > 0 for a, b in pairwise(table.values))
    assert all(row.values[0].value <= row.values[-1].value for row in table.rows)
    assert str(table.values[-1]) == str(evaluate("ruin", **model, capital=capitals[-1]))
