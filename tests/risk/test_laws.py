"""Each method of each law, against mpmath's quadrature of the density or a sum of the masses."""

import math
from fractions import Fraction
from itertools import pairwise

import mpmath
import pytest
import sympy as sp

from symrisk import Cauchy, Exponential, Gamma, NoAnswer, Normal, Pareto, SymriskError
from symrisk.risk.laws.spelling import read_law

x = sp.Symbol("x")
CONTINUOUS = {  # the class of the tail, and the order from which the moments are infinite
    "Exponential(rate=3/2)": ("exponential", None),
    "Gamma(shape=3, rate=2)": ("exponential", None),
    "Gamma(shape=11/5, rate=2)": ("exponential", None),
    "InverseGaussian(mean=2, shape=5)": ("exponential", None),
    "Weibull(shape=2, scale=2)": ("very light", None),
    "Weibull(shape=4/5, scale=1)": ("heavy", None),
    "Normal(mu=1, sigma=2)": ("very light", None),
    "HalfNormal(sigma=2)": ("very light", None),
    "Lognormal(mu=1/4, sigma=1/2)": ("heavy", None),
    "Uniform(low=-1, high=3)": ("very light", None),
    "Beta(shape1=5/2, shape2=3)": ("very light", None),
    "Gumbel(mu=1, sigma=2)": ("exponential", None),
    "ExtremeValue(shape=1/5, mu=1, sigma=2)": ("heavy", 5),
    "ExtremeValue(shape=-1/2, mu=1, sigma=2)": ("very light", None),
    "Pareto(shape=7/2, scale=1/2)": ("heavy", 3.5),
    "Lomax(shape=4, scale=2)": ("heavy", 4),
    "Burr(shape1=3, shape2=3/2, scale=2)": ("heavy", 4.5),
    "Frechet(shape=4, scale=2)": ("heavy", 4),
    "LogGamma(shape=2, rate=4)": ("heavy", 4),
    "Mixture(1/4: Exponential(rate=1), 3/4: Gamma(shape=2, rate=3))": ("exponential", None),
    "Mixture(1/2: Uniform(low=1, high=3), 1/2: Pareto(shape=5, scale=2))": ("heavy", 5),
}
MASSES = {
    "Poisson(mean=5/2)": lambda k: math.exp(-2.5) * 2.5**k / math.factorial(k),
    "Binomial(size=6, prob=0.3)": lambda k: math.comb(6, k) * 0.3**k * 0.7 ** (6 - k),
    "Binomial(size=2, prob=1)": lambda k: k == 2,
    "Bernoulli(prob=0.3)": lambda k: {0: 0.7, 1: 0.3}.get(k, 0),
    "NegativeBinomial(size=3, prob=0.6)": lambda k: math.comb(k + 2, k) * 0.6**3 * 0.4**k,
    "Geometric(prob=0.6)": lambda k: 0.6 * 0.4**k,
    "Constant(value=2)": lambda k: k == 2,
    "Mixture(1/4: Constant(value=0), 3/4: Constant(value=3))": lambda k: {0: 0.25, 3: 0.75}.get(
        k, 0
    ),
}


def near(value):
    return pytest.approx(float(value), rel=1e-6, abs=1e-9)


def by_quadrature(law):
    """E g(X), for a g that may have a kink."""
    density = sp.lambdify(x, law.density(x), "math")
    low, high = (float(end) for end in (law.support().inf, law.support().sup))
    low, high = max(low, -25), min(high, 300 if law.tail_class() != "heavy" else math.inf)

    def expectation(g, kink=0):
        cuts = sorted({low, high, *(c for c in (kink, 1, 2, 3, 8, 30) if low < c < high)})

        def integrand(y):
            return g(y) * weight if (weight := density(y)) else 0

        return sum(  # the substitution y = a + w² removes a weak pole at the lower end
            mpmath.fp.quad(
                lambda w, a=a: 2 * w * integrand(a + w * w) if 1e-7 < w < 1e9 else 0,
                [0, math.sqrt(b - a)],
            )
            for a, b in pairwise(cuts)
        )

    return expectation


def by_summation(mass):
    return lambda g, kink=None: sum(g(k) * mass(k) for k in range(120))


@pytest.mark.parametrize("spelling", [*CONTINUOUS, *MASSES])
def test_each_method_meets_its_definition(spelling):
    law = read_law(spelling)
    E = by_summation(MASSES[spelling]) if spelling in MASSES else by_quadrature(law)
    mean = E(lambda y: y)
    assert (E(lambda _: 1), float(law.mean())) == (near(1), near(mean))
    assert float(law.variance()) == near(E(lambda y: (y - mean) ** 2))
    for u in (-2, 0.75, 2, 6.5):
        tail, excess = E(lambda y, u=u: y > u, u), E(lambda y, u=u: max(y - u, 0), u)
        assert (float(law.tail(u)), float(law.cdf(u))) == (near(tail), near(1 - tail))
        assert float(law.stop_loss(u)) == near(excess)
        assert float(law.limited_mean(u)) == near(mean - excess)
        if tail == 0:
            with pytest.raises(NoAnswer, match="never exceeds"):
                law.mean_excess(u)
        elif tail > 1e-3:
            assert float(law.mean_excess(u)) == near(excess / tail)
            if spelling in MASSES:
                mass = E(lambda y, u=u: y == u)
                assert float(law.mass(u)) == near(mass)
                assert float(law.hazard(u)) == near(mass / (mass + tail))
            else:
                assert float(law.hazard(u)) == near(float(law.density(u)) / tail)
    var = float(law.value_at_risk(0.8))
    assert E(lambda y: y < var, var) - 1e-6 < 0.8 < E(lambda y: y <= var, var) + 1e-6
    assert float(law.norming_constant(5)) == near(var)
    assert float(law.tail_value_at_risk(0.8)) == near(var + 5 * E(lambda y: max(y - var, 0), var))
    if spelling in MASSES:
        assert float(law.pgf("-1/2")) == near(E(lambda k: (-0.5) ** k))
    if law.tail_class() != "heavy" and not law.mgf(x).has(sp.Integral):
        mgf = E(lambda y: math.exp(y / 5))
        twisted_mean = E(lambda y: y * math.exp(y / 5)) / mgf
        assert (float(law.mgf(0.2)), law.mgf(0)) == (near(mgf), 1)
        assert float(law.twisted(0.2).mean()) == near(twisted_mean)
        rate = law.rate_function(round(twisted_mean, 12))
        assert float(rate) == near(twisted_mean / 5 - math.log(mgf))


@pytest.mark.parametrize(("spelling", "expected"), CONTINUOUS.items())
def test_the_tail_decides_which_expectations_exist(spelling, expected):
    law, (kind, order) = read_law(spelling), expected
    assert law.tail_class() == kind
    finite = [law.mgf_exists(r) for r in ("1/1000", 1000)]
    assert finite == [kind != "heavy", kind == "very light"]
    if order is None:
        assert law.moment_exists(100)
        with pytest.raises(NoAnswer, match="no tail index"):
            law.tail_index()
    else:
        assert float(law.tail_index()) == -order
        assert law.moment_exists(math.ceil(order) - 1) and law.moment(math.ceil(order)) is sp.oo


def test_a_moment_of_a_count_whose_order_is_not_whole():
    expected = by_summation(MASSES["Poisson(mean=5/2)"])(math.sqrt)
    assert float(read_law("Poisson(mean=5/2)").moment("1/2")) == near(expected)


def test_a_law_with_negative_values_has_whole_moments_only():
    with pytest.raises(NoAnswer, match="can be negative"):
        Normal(mu=0, sigma=1).moment_exists(-1)


def test_laws_with_the_same_parameters_are_equal():
    assert (
        {Gamma(shape=2, rate=3).twisted(1)} == {Gamma(shape=2, rate=2)} != {Gamma(shape=2, rate=3)}
    )


def test_a_mean_that_does_not_exist():
    assert Pareto(shape=1, scale=1).mean() is sp.oo
    with pytest.raises(NoAnswer, match="no mean"):
        Cauchy().mean()


@pytest.mark.parametrize("rate", [0.1, "0.1", "1/10", "1e-1", Fraction(1, 10), sp.Rational(1, 10)])
def test_typed_numbers_are_exact(rate):
    assert Exponential(rate=rate).mean() == sp.Integer(10)


@pytest.mark.parametrize("law", list(map(read_law, [*CONTINUOUS, *MASSES])), ids=repr)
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
