"""`float` of each method of each law is right in both tails.

The reference is mpmath at high precision, from a distribution function that is written out here.
"""

import mpmath
import pytest
import sympy as sp

import symrisk
from symrisk import (
    Bernoulli,
    Beta,
    Binomial,
    Burr,
    Cauchy,
    Constant,
    CustomLaw,
    Empirical,
    Exponential,
    ExtremeValue,
    Frechet,
    Gamma,
    Geometric,
    Gumbel,
    HalfNormal,
    InverseGaussian,
    LogGamma,
    Lognormal,
    Lomax,
    Mixture,
    NegativeBinomial,
    Normal,
    Pareto,
    Poisson,
    Uniform,
    Weibull,
)
from symrisk.risk.laws import Law

mp = mpmath.MPContext()
mp.dps = 420
rough, special = mpmath.MPContext(), mpmath.MPContext()
rough.dps, special.dps = 20, 50
TINY, HUGE, INF = sp.Rational(1, 10**20), sp.Integer(10**20), mp.inf


def normal(z):
    """Special functions are slow at 420 digits, and only the smaller side needs to be right."""
    return mp.mpf(special.ncdf(z)) if z < 0 else 1 - mp.mpf(special.ncdf(-z))


def inverse_gaussian(x):
    root = mp.sqrt(3 / x)
    return normal(root * (x / 2 - 1)) + mp.exp(3) * normal(-root * (x / 2 + 1))


def lower_gamma(shape, x):
    if x < 1:
        return mp.mpf(special.gammainc(shape, 0, x, regularized=True))
    return 1 - mp.mpf(special.gammainc(shape, x, regularized=True))


# A law, its distribution function, the ends of its support, and a point far out on each side.
CONTINUOUS = [
    (Exponential(rate=2), lambda x: 1 - mp.exp(-2 * x), 0, INF, TINY**6, 300),
    (Gamma(shape=3, rate=2), lambda x: lower_gamma(3, 2 * x), 0, INF, TINY**3, 300),
    (Gamma(shape="5/2", rate=2), lambda x: lower_gamma(2.5, 2 * x), 0, INF, TINY, 300),
    (InverseGaussian(mean=2, shape=3), inverse_gaussian, 0, INF, "1/300", 1000),
    (Weibull(shape=3, scale=2), lambda x: 1 - mp.exp(-((x / 2) ** 3)), 0, INF, TINY**3, 16),
    (Pareto(shape="5/2", scale=2), lambda x: 1 - (2 / x) ** 2.5, 2, INF, 2 + TINY**7, HUGE**3),
    (Lomax(shape="5/2", scale=2), lambda x: 1 - (1 + x / 2) ** -2.5, 0, INF, TINY**7, HUGE**3),
    (
        Burr(shape1="3/2", shape2=2, scale=1),
        lambda x: 1 - (1 + x**2) ** -1.5,
        0,
        INF,
        TINY**3,
        HUGE,
    ),
    (Frechet(shape=3, scale=2), lambda x: mp.exp(-((x / 2) ** -3)), 0, INF, "1/4", HUGE**3),
    (Lognormal(mu=0, sigma=1), lambda x: normal(mp.log(x)), 0, INF, "1e-12", 10**12),
    (LogGamma(shape=2, rate=3), lambda x: lower_gamma(2, 3 * mp.log(x)), 1, INF, 1 + TINY**3, HUGE),
    (Normal(mu=1, sigma=2), lambda x: normal((x - 1) / 2), -INF, INF, -60, 60),
    (
        HalfNormal(),
        lambda x: 2 * normal(x) - 1 if x > 1 else mp.erf(x / mp.sqrt(2)),
        0,
        INF,
        TINY**7,
        30,
    ),
    (Cauchy(), lambda x: 0.5 + mp.atan(x) / mp.pi, -INF, INF, -(HUGE**7), HUGE**7),
    (Gumbel(), lambda x: mp.exp(-mp.exp(-x)), -INF, INF, -6, 500),
    (ExtremeValue(shape="1/4"), lambda x: mp.exp(-((1 + x / 4) ** -4)), -4, INF, "-31/10", HUGE**2),
    (ExtremeValue(shape="-1/2"), lambda x: mp.exp(-((1 - x / 2) ** 2)), -INF, 2, -40, 2 - TINY**3),
    (Uniform(low=1, high=3), lambda x: (x - 1) / 2, 1, 3, 1 + TINY, 3 - TINY),
    (Beta(shape1=2, shape2=3), lambda x: x**2 * (6 - 8 * x + 3 * x**2), 0, 1, TINY, 1 - TINY),
    (
        Mixture({"1/4": Exponential(rate=1), "3/4": Exponential(rate=4)}),
        lambda x: 1 - mp.exp(-x) / 4 - 3 * mp.exp(-4 * x) / 4,
        *(0, INF, TINY**7, 500),
    ),
    (CustomLaw(density="x*exp(-x)"), lambda x: 1 - (1 + x) * mp.exp(-x), 0, INF, TINY**4, 500),
]
# A law, its masses, and a point far out on each side.
DISCRETE = [
    (Poisson(mean=200), lambda k: mp.exp(-200) * mp.mpf(200) ** k / mp.factorial(k), 3, 600),
    (Binomial(size=300, prob="1/2"), lambda k: mp.binomial(300, k) / mp.mpf(2) ** 300, 2, 297),
    (
        NegativeBinomial(size="401/2", prob="1/2"),
        lambda k: mp.binomial(k + 199.5, k) / mp.mpf(2) ** (k + 200.5),
        *(2, 900),
    ),
    (Geometric(prob="1/2"), lambda k: mp.mpf(2) ** -(k + 1), 0, 500),
    (Bernoulli(prob=TINY), lambda k: (1 - number(TINY), number(TINY), 0)[min(k, 2)], 0, 0),
    (Constant(value=2), lambda k: mp.mpf(k == 2), 1, 1),
    (Empirical(amounts=[1, 2, 2, 900]), lambda k: mp.mpf([1, 2, 2, 900].count(k)) / 4, 1, 2),
]


def number(given):
    rational = sp.Rational(given)
    return mp.mpf(rational.p) / rational.q


def assert_close(answer, reference):
    assert float(answer) == pytest.approx(float(reference), rel=1e-12, abs=0)


def slope(g, x, room):
    h = min(room, max(1, abs(x))) / 10**18
    return (g(x + h) - g(x - h)) / (2 * h)


def area(g, start, end):
    """Of a g that falls from `start` on, in the scale on which it does."""
    side, first = mp.sign(end - start), g(start)
    step = min(first / abs(slope(g, start, abs(end - start))), abs(end - start))
    length = rough.mpf(abs(end - start) / step)
    if length > 64 and g(start + side * 64 * step) < first * 1e-22:
        length = 64
    cuts = [cut for cut in (0, 1, 8, 64) if cut < length * 0.99] + [length]

    def scaled(y):
        at = start + side * step * mp.mpf(y)
        return rough.mpf(g(at) / first) if side * (end - at) > 0 else 0

    return first * step * mp.mpf(rough.quad(scaled, cuts, maxdegree=4))


def test_every_law_is_here():
    exported = (getattr(symrisk, name) for name in symrisk.__all__)
    laws = {kind for kind in exported if isinstance(kind, type) and issubclass(kind, Law)}
    assert laws - {type(row[0]) for row in (*CONTINUOUS, *DISCRETE)} <= {Law, symrisk.AnyClaims}


@pytest.mark.parametrize("row", CONTINUOUS, ids=lambda row: str(row[0]))
def test_a_law_with_a_density(row):
    law, cdf, low, high, *points = row
    for point in map(sp.Rational, points):
        x = number(point)
        density = slope(cdf, x, min(x - low, high - x))
        assert_close(law.cdf(point), cdf(x))
        assert_close(law.tail(point), 1 - cdf(x))
        assert_close(law.density(point), density)
        assert_close(law.hazard(point), density / (1 - cdf(x)))
    for level in (TINY, 1 - TINY):
        found = number(sp.Rational(law.quantile(level).evalf(60)))
        assert_close(min(cdf(found), 1 - cdf(found)), number(TINY))
        assert_close(law.value_at_risk(level), found)
    assert_close(law.norming_constant(HUGE), found)
    if isinstance(law, Cauchy):
        return
    left, right = map(sp.Rational, points)
    premium, shortfall = (
        area(lambda x: 1 - cdf(x), number(right), high),
        area(cdf, number(left), low),
    )
    assert_close(law.stop_loss(right), premium)
    assert_close(law.mean_excess(right), premium / (1 - cdf(number(right))))
    assert_close(law.limited_mean(left), number(left) - shortfall)
    beyond = area(lambda x: 1 - cdf(x), found, high)
    assert_close(law.tail_value_at_risk(1 - TINY), found + beyond / number(TINY))
    for near_the_mean in (law.limited_mean(right), law.stop_loss(left) + left):
        assert_close(near_the_mean, law.mean())
    assert_close(law.mean_excess(left) + left, law.mean())


@pytest.mark.parametrize("row", DISCRETE, ids=lambda row: str(row[0]))
def test_a_law_with_atoms(row):
    law, mass, *points = row
    with mp.workdps(60):
        masses = [mass(k) for k in range(1500)]
    for k in points:
        tail = mp.fsum(masses[k + 1 :])
        premium = mp.fsum(j * p for j, p in enumerate(masses[k:]))
        assert_close(law.mass(k), masses[k])
        assert_close(law.cdf(k), mp.fsum(masses[: k + 1]))
        assert_close(law.tail(k), tail)
        assert_close(law.hazard(k), masses[k] / (masses[k] + tail))
        assert_close(law.stop_loss(k), premium)
        assert_close(law.mean_excess(k), premium / tail)
        assert_close(law.limited_mean(k), mp.fsum(min(j, k) * p for j, p in enumerate(masses)))
    rare = TINY * 3
    lowest = next(k for k in range(1500) if mp.fsum(masses[: k + 1]) >= number(rare))
    highest = next(k for k in range(1500) if mp.fsum(masses[k + 1 :]) <= number(rare))
    assert (law.quantile(rare), law.norming_constant(1 / rare)) == (lowest, highest)
    beyond = mp.fsum(j * p for j, p in enumerate(masses[highest:]))
    assert_close(law.tail_value_at_risk(1 - rare), highest + beyond / number(rare))
    assert_close(
        law.pgf(TINY) if law._integer_valued else 0, mp.polyval(masses[::-1], number(TINY))
    )
    assert_close(law.mgf(-50), mp.polyval(masses[::-1], mp.exp(-50)))


@pytest.mark.parametrize(
    ("answer", "reference"),
    [
        (lambda: Uniform(low=1, high=3).mgf(TINY**7), lambda: 1),
        (lambda: HalfNormal().mgf(-(10**6)), lambda: mp.sqrt(2 / mp.pi) * (1e-6 - 1e-18)),
        (lambda: Weibull(shape=2, scale=1).mgf(-HUGE), lambda: 2e-40),
        (lambda: Lomax(shape=3, scale=1).mgf(-HUGE), lambda: 3e-20),
        (lambda: Weibull(shape=10**60, scale=1).variance(), lambda: mp.pi**2 / 6e120),
        (lambda: Lognormal(mu=0, sigma=TINY**3).variance(), lambda: 1e-120),
        (lambda: Gamma(shape=2, rate=1).moment("301/2"), lambda: mp.gamma(152.5)),
        (lambda: Poisson(mean=1).rate_function(1 + TINY**3), lambda: 0.5e-120),
        (lambda: Exponential(rate=1).rate_function(HUGE), lambda: 1e20),
    ],
)
def test_transforms_and_moments(answer, reference):
    """The references are the leading terms of their expansions."""
    assert_close(answer(), reference())


def test_an_answer_still_prints_and_computes_as_its_formula():
    answer = Normal(mu=0, sigma=1).norming_constant(HUGE)
    formula = sp.sqrt(2) * sp.erfinv(1 - 2 * TINY)
    assert (str(answer), sp.latex(answer), answer.doit()) == (
        str(formula),
        sp.latex(formula),
        formula,
    )
    assert 9 < answer < 10
    assert_close(answer**2 - 1, 2 * mp.erfinv(1 - 2 * number(TINY)) ** 2 - 1)
    assert Normal(mu=0, sigma=1).quantile("9/10") == sp.sqrt(2) * sp.erfinv(sp.Rational(4, 5))
