"""Against the phase-type formula ψ(u) = π exp((T + tπ)u) 1, which shares nothing with the code."""

from fractions import Fraction

import mpmath
import pytest
import sympy as sp

from symrisk import (
    CramerLundberg,
    Exponential,
    Gamma,
    InverseGaussian,
    Lomax,
    Mixture,
    NoAnswer,
    SymriskError,
    adjustment_coefficient,
    cramer_lundberg_constant,
    ruin_probability,
)

mp = mpmath.mp.clone()
mp.dps = 120
F = Fraction
# Mixtures of Erlang laws, as (weight, shape, rate).
CLAIMS = [
    [(F(1), 1, F(2))],
    [(F(1), 2, F(3, 2))],
    [(F(1), 7, F(5))],
    [(F(1, 2), 1, F(1)), (F(1, 2), 1, F(6))],
    [(F(1, 4), 1, F(2)), (F(3, 4), 1, F(2))],
    [(F(1, 10), 3, F(1, 2)), (F(3, 10), 1, F(1, 2)), (F(3, 5), 2, F(40))],
]


def number(fraction):
    return mp.mpf(fraction.numerator) / fraction.denominator


def law_of(parts):
    return Mixture([(weight, Gamma(shape=shape, rate=rate)) for weight, shape, rate in parts])


def phase_type(parts, loading, capital):
    size = sum(shape for _, shape, _ in parts)
    start, generator, phase = mp.zeros(1, size), mp.zeros(size), 0
    for weight, shape, rate in parts:
        start[phase] = number(weight)
        for i in range(phase, phase + shape):
            generator[i, i] = -number(rate)
            if i + 1 < phase + shape:
                generator[i, i + 1] = number(rate)
        phase += shape
    ones = mp.ones(size, 1)
    occupation = -start * generator**-1
    ladder = occupation / (occupation * ones)[0] / (1 + number(loading))
    return (ladder * mp.expm((generator - generator * ones * ladder) * number(capital)) * ones)[0]


def rounds_to(found, truth):
    return mp.mpf(str(found)) == mp.mpf(mp.nstr(truth, found.digits))


@pytest.mark.parametrize("parts", CLAIMS)
@pytest.mark.parametrize(
    ("loading", "capital"), [(F(1, 7), F(3, 2)), (F(2), F(400)), (F(1, 10**12), F(10**9))]
)
def test_every_digit_of_the_ruin_probability(parts, loading, capital):
    found = ruin_probability(claims=law_of(parts), loading=loading, capital=capital, digits=60)
    assert rounds_to(found, phase_type(parts, loading, capital))


@pytest.mark.parametrize("parts", CLAIMS)
def test_the_coefficient_and_the_constant_describe_the_far_tail(parts):
    far, model = F(3000), {"claims": law_of(parts), "loading": F(1, 3), "digits": 40}
    value = phase_type(parts, F(1, 3), far)
    decay = mp.log(value / phase_type(parts, F(1, 3), far + 1))
    assert rounds_to(adjustment_coefficient(**model), decay)
    assert rounds_to(cramer_lundberg_constant(**model), value * mp.exp(decay * 3000))


@pytest.mark.parametrize(
    ("claims", "parts"),
    [
        (Exponential(rate=2), CLAIMS[0]),
        (Gamma(shape=2, rate="3/2"), CLAIMS[1]),
        (Mixture([("1/2", Exponential(rate=1)), ("1/2", Exponential(rate=6))]), CLAIMS[3]),
    ],
)
def test_the_closed_forms(claims, parts):
    formula = CramerLundberg(claims=claims, intensity=3, loading="1/7").ruin_probability(2)
    assert float(formula) == pytest.approx(float(phase_type(parts, F(1, 7), F(2))))


def test_a_premium_is_a_loading():
    found = ruin_probability(claims=Exponential(rate=2), premium=2, intensity=3, capital=1)
    assert rounds_to(found, phase_type(CLAIMS[0], F(1, 3), F(1)))


@pytest.mark.parametrize("loading", [0, "-1/2"])
def test_without_a_net_profit_ruin_is_certain(loading):
    assert ruin_probability(claims=Exponential(rate=1), loading=loading, capital=9).value == 1


def test_the_callers_precision_is_left_alone():
    before = mpmath.mp.prec
    value = adjustment_coefficient(claims=Exponential(rate=1), loading="1/2", digits=80).value
    assert mpmath.mp.prec == before
    assert abs(mp.mpf(value) * 3 - 1) < 1e-79


@pytest.mark.parametrize(
    ("claims", "loading", "cause"),
    [
        (Lomax(shape=3, scale=1), 1, "heavy tail"),
        (Exponential(rate=1), 0, "net profit"),
        (InverseGaussian(mean=1, shape=1), "2.44", "so large"),  # beyond 2(e − 1) − 1 = 2.4366
    ],
)
def test_no_adjustment_coefficient(claims, loading, cause):
    with pytest.raises(NoAnswer, match=cause):
        adjustment_coefficient(claims=claims, loading=loading)


def test_a_root_just_inside_the_domain():
    root = adjustment_coefficient(claims=InverseGaussian(mean=1, shape=1), loading="2.43").value
    assert abs(mp.exp(1 - mp.sqrt(1 - 2 * root)) - 1 - mp.mpf("3.43") * root) < 1e-25


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"capital": -1}, "not be negative"),
        ({"premium": 2}, "not both"),
        ({"loading": -1}, "exceed -1"),
        ({"digits": 0}, "digits"),
        ({"loading": sp.Symbol("theta")}, "symbols theta"),
        ({"claims": 1}, "must be a law"),
    ],
)
def test_bad_input(change, message):
    with pytest.raises(SymriskError, match=message):
        ruin_probability(**{"claims": Exponential(rate=1), "loading": 1, "capital": 1} | change)
