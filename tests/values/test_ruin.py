"""Against series and equations in the time domain, and against mpmath where that is reliable."""

import math

import numpy as np
import pytest

from symrisk import NoAnswer, evaluate, ruin_probability, tabulate


@pytest.mark.parametrize(
    ("shape", "capital", "rigorous"), [("5/2", 7, True), ("1/20", 2, True), ("20.00001", 30, False)]
)
def test_gamma_claims(shape, capital, rigorous, mp, rounds_to):
    """The series of convolutions, in Kummer's function."""
    mp.dps = 90
    a, u = mp.mpf(shape), mp.mpf(capital)
    b = 1 / (a * mp.mpf("1.25"))
    terms = (
        (-b * u ** (a + 1)) ** n
        * mp.hyp1f1(n + 1, n * (a + 1) + 1, (1 + b) * u)
        * mp.rgamma(n * (a + 1) + 1)
        for n in range(int(250 / (a + 1)))
    )
    found = ruin_probability(claims=f"Gamma(shape={shape}, rate=1)", loading="1/4", capital=capital)
    assert rounds_to(found, 1 - mp.exp(-u) * mp.fsum(terms) / 5)
    assert found.rigorous is rigorous


@pytest.mark.parametrize("shape", ["1/2", "3/2", "2"])
def test_weibull_claims(shape, mp, rounds_to):
    """The renewal equation, solved by a power series in the root of the capital."""
    k, u, length = mp.mpf(shape), mp.mpf(2), 300
    b = 1 / (mp.mpf("1.2") * mp.gamma(1 + 1 / k))
    tail = {
        int(2 * k * j) + 2: (-1) ** j * mp.gamma(k * j + 1) / mp.factorial(j) for j in range(length)
    }
    series = [mp.mpf(1) / 6]
    for n in range(1, length):
        series.append(b * mp.fdot((c, series[n - m]) for m, c in tail.items() if m <= n))
    survival = mp.fsum(c * mp.sqrt(u) ** n / mp.gamma(n / 2 + 1) for n, c in enumerate(series))
    claims = f"Weibull(shape={shape}, scale=1)"
    assert rounds_to(
        ruin_probability(claims=claims, loading="1/5", capital=2, digits=20), 1 - survival
    )


@pytest.mark.parametrize("capital", ["1/2", "3", "41/2", "200"])
def test_constant_claims(capital, mp, rounds_to):
    mp.dps = 300
    u, b = mp.mpf(capital), mp.mpf(2) / 3
    terms = ((b * (n - u)) ** n / mp.factorial(n) * mp.exp(b * (u - n)) for n in range(int(u) + 1))
    found = ruin_probability(claims="Constant(value=1)", loading="1/2", capital=capital)
    assert rounds_to(found, 1 - mp.fsum(terms) / 3)


def by_trapezoids(tail, mean, loading, capital, cells):
    """φ(u) = φ(0) + b ∫ φ(u − y) S(y) dy, on a grid that has the kinks among its points."""
    h = capital / cells
    kernel = h * np.array([tail(j * h) for j in range(cells + 1)]) / (mean * (1 + loading))
    survival = np.full(cells + 1, start := loading / (1 + loading))
    for n in range(1, cells + 1):
        known = kernel[1:n] @ survival[n - 1 : 0 : -1] + kernel[n] * start / 2
        survival[n] = (start + known) / (1 - kernel[0] / 2)
    return 1 - survival[-1]


def log_gamma_tail(x):
    return 1 if x < 1 else x**-3 * (1 + 3 * math.log(x))


def mixed_tail(x):
    return ((x < 0.999999) + (abs(x - 1) < 1e-6) / 2 + math.exp(-x)) / 2


@pytest.mark.parametrize(
    ("claims", "tail", "mean", "capital"),
    [
        ("Pareto(shape=3, scale=1)", lambda x: max(x, 1) ** -3, 1.5, 2),
        ("Pareto(shape=5/2, scale=1)", lambda x: max(x, 1) ** -2.5, 5 / 3, 25),
        ("Uniform(low=1, high=3)", lambda x: min(1, max(0, (3 - x) / 2)), 2, 5),
        ("Lomax(shape=3/2, scale=1)", lambda x: (1 + x) ** -1.5, 2, 10),
        ("Burr(shape1=1, shape2=4, scale=1)", lambda x: 1 / (1 + x**4), math.pi / 8**0.5, 5),
        ("LogGamma(shape=2, rate=3)", log_gamma_tail, 2.25, 2.5),
        ("Frechet(shape=2, scale=1)", lambda x: -math.expm1(-1 / (x * x + 1e-99)), math.pi**0.5, 4),
        (
            "Lognormal(mu=0, sigma=1/2)",
            lambda x: math.erfc(2**0.5 * math.log(x + 1e-99)) / 2,
            math.exp(1 / 8),
            4,
        ),
        ("Mixture(1/2: Constant(value=1), 1/2: Exponential(rate=1))", mixed_tail, 1, 2.5),
        (
            'CustomLaw(density="4/(pi*(1+x^2)^2)")',
            lambda x: 1 - 2 * (math.atan(x) + x / (1 + x * x)) / math.pi,
            2 / math.pi,
            2,
        ),
    ],
)
def test_the_renewal_equation(claims, tail, mean, capital):
    coarse, fine = (by_trapezoids(tail, mean, 0.2, capital, cells) for cells in (2000, 4000))
    found = ruin_probability(claims=claims, loading="1/5", capital=capital, digits=10)
    assert float(found) == pytest.approx((4 * fine - coarse) / 3, rel=3e-8)


def test_a_brownian_motion(mp, rounds_to):
    def transform(s):
        return 1 / s - mp.mpf(1) / 4 / (1.5 * s + s * s / 8 - 1 + (2 / (2 + s)) ** 2.5)

    model = {"claims": "Gamma(shape=5/2, rate=2)", "loading": "1/5", "volatility": "1/2"}
    assert rounds_to(ruin_probability(**model, capital=3), mp.invertlaplace(transform, 3))
    assert ruin_probability(**model, capital=0).value == 1


@pytest.mark.parametrize(("premium", "capital", "horizon"), [(2, 3, 4), (1, 0, 50), ("1/2", 9, 2)])
def test_a_horizon(premium, capital, horizon, mp, rounds_to):
    """The transform of the time of ruin is (1 − R)e^(−Ru), for a root R that depends on q."""
    c = mp.mpf(premium)

    def transform(q):
        spread = mp.sqrt(q + (mp.sqrt(c) - 1) ** 2) * mp.sqrt(q + (mp.sqrt(c) + 1) ** 2)
        root = (c - 1 - q + spread) / (2 * c)
        return (1 - root) * mp.exp(-root * capital) / q

    model = {"claims": "Exponential(rate=1)", "premium": premium, "capital": capital}
    assert rounds_to(
        ruin_probability(**model, horizon=horizon), mp.invertlaplace(transform, horizon)
    )


def test_interest(mp, rounds_to):
    """ψ′ is proportional to e^−x (c + δx)^(λ/δ − 1), and cψ′(0) = λ(ψ(0) − 1)."""

    def slope(x):
        return mp.exp(-x) * (1 + x / 10) ** 9

    truth = mp.quad(slope, [5, 20, mp.inf]) / (1 + mp.quad(slope, [0, 20, mp.inf]))
    found = ruin_probability(claims="Exponential(rate=1)", premium=1, interest="0.1", capital=5)
    assert rounds_to(found, truth)


@pytest.mark.parametrize(
    ("claims", "loading", "capital"),
    [
        ("Gamma(shape=5/2, rate=2)", "1e-15", "3e15"),
        ("InverseGaussian(mean=1, shape=2)", "1/5", 2000),
        ("Uniform(low=0, high=1)", "1/5", 500),
    ],
)
def test_far_out_the_approximation_is_exact(claims, loading, capital):
    quantities = ["ruin", "cramer-lundberg-approximation"]
    (row,) = tabulate(quantities, claims=claims, loading=loading, capital=capital).rows
    assert str(row.values[0]) == str(row.values[1])


def test_far_out_one_large_claim_ruins():
    found = ruin_probability(
        claims="Lomax(shape=3, scale=2)", loading="1/5", capital="1e30", digits=9
    )
    assert str(found) == "2.00000000e-59"  # (scale/u)²/θ


def test_an_infinite_mean_leaves_no_net_profit():
    assert ruin_probability(claims="Pareto(shape=1, scale=1)", premium=99, capital=5).value == 1


def test_a_shortfall_is_said_and_the_digits_that_it_names_can_be_had():
    model = {"claims": "Beta(shape1=1, shape2=3/2)", "loading": 1, "capital": "3/2"}
    with pytest.raises(NoAnswer, match="digit"):
        evaluate("ruin", **model, time_limit=0.3)
    rough = evaluate("ruin", **model, digits=1)
    truth = by_trapezoids(lambda x: max(1 - x, 0) ** 1.5, 0.4, 1, 1.5, 600)
    assert float(rough) == float(f"{truth:.1g}")


def test_a_horizon_needs_exponential_claims():
    with pytest.raises(NoAnswer, match="simulate"):
        ruin_probability(claims="Lomax(shape=3, scale=1)", loading=1, capital=1, horizon=1)
