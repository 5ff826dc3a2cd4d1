"""Each closed form against its definition, by mpmath's quadrature."""

from fractions import Fraction

import mpmath
import pytest
import sympy as sp

from symrisk import (
    Burr,
    Cauchy,
    Exponential,
    Frechet,
    Gamma,
    InverseGaussian,
    LogGamma,
    Lomax,
    Mixture,
    NoAnswer,
    Pareto,
    SymriskError,
)
from symrisk.risk.laws.spelling import read_law

x = sp.Symbol("x")
LIGHT = [
    Exponential(rate="3/2"),
    Gamma(shape=3, rate=2),
    Gamma(shape="5/2", rate=2),
    InverseGaussian(mean=2, shape=5),
    Mixture({"1/4": Exponential(rate=1), "3/4": Gamma(shape=2, rate=3)}),
]
HEAVY = [
    Pareto(shape="7/2", scale=2),
    Lomax(shape=3, scale=2),
    Burr(shape1=2, shape2="3/2", scale=2),
    Frechet(shape=3, scale=2),
    LogGamma(shape=2, rate=4),
]


def integral(law, weight, start=0):
    density = law.density(x)
    cuts = [start, *(cut for cut in (1, 2, 5, 30) if cut > start), mpmath.inf]
    return float(mpmath.quad(lambda t: weight(t) * density.subs(x, t).evalf(20), cuts))


@pytest.mark.parametrize("law", [*LIGHT, *HEAVY], ids=repr)
def test_mass_tail_and_mean(law):
    assert integral(law, lambda t: 1) == pytest.approx(1)
    assert float(law.tail(3)) == pytest.approx(integral(law, lambda t: 1, start=3))
    assert float(law.mean()) == pytest.approx(integral(law, lambda t: t))
    assert (law.tail(-1), law.density(-1)) == (1, 0)


@pytest.mark.parametrize("law", LIGHT, ids=repr)
def test_mgf(law):
    assert float(law.mgf("1/4")) == pytest.approx(integral(law, lambda t: mpmath.exp(t / 4)))
    assert law.mgf(5) is sp.oo


@pytest.mark.parametrize("law", [*HEAVY, Cauchy()], ids=repr)
def test_tail_index(law):
    far = sp.Integer(10) ** 40
    slope = sp.log(law.tail(2 * far) / law.tail(far)).evalf(20, maxn=1000) / sp.log(2)
    assert float(slope) == pytest.approx(float(law.tail_index()), rel=0.01)
    assert law.mgf("1/1000") is sp.oo


def test_a_mean_that_does_not_exist():
    assert Pareto(shape=1, scale=1).mean() is sp.oo
    with pytest.raises(NoAnswer, match="no mean"):
        Cauchy().mean()


@pytest.mark.parametrize("rate", [0.1, "0.1", "1/10", "1e-1", Fraction(1, 10), sp.Rational(1, 10)])
def test_typed_numbers_are_exact(rate):
    assert Exponential(rate=rate).mean() == sp.Integer(10)


@pytest.mark.parametrize("law", [*LIGHT, *HEAVY], ids=repr)
def test_a_law_reads_as_it_prints(law):
    assert read_law(repr(law)).tail(3) == law.tail(3)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Exponentail(rate=1)", "did you mean Exponential"),
        ("Erlang(shape=2, rate=1)", "Gamma with a whole shape"),
        ("Gamma(2, 3)", r"write Gamma\(shape=…, rate=…\)"),
        ("Gamma(shape=2, scale=3)", "no parameter scale"),
        ("Gamma(shape=2, shape=3)", "each of its parameters once"),
        ("Exponential(rate=-1)", "must be positive"),
        ("Exponential(rate=1/0)", "zero denominator"),
        ("Exponential(rate=exit())", "must be a number"),
        ("Exponential(rate=1e999999999)", "must be a number"),
        ("Exponential(rate=(1)", "do not match"),
        ("Mixture(1/2: Exponential(rate=1), 1/3: Exponential(rate=2))", "add up to 5/6"),
        ("Mixture(1: " * 50 + "Cauchy()" + ")" * 50, "nested"),
        ("exponential", "is not a law"),
    ],
)
def test_a_bad_law_is_refused_with_its_cause(text, message):
    with pytest.raises(SymriskError, match=message):
        read_law(text)
