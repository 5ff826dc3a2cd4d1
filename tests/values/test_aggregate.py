"""Against sums over the number of claims, in mpmath."""

import math

import pytest

from symrisk import SymriskError, evaluate, tabulate

LATTICE = "Mixture(3/4: Constant(value=1), 1/4: Constant(value=3))"


def poisson(mp, mean, last):
    masses = [mp.exp(-mp.mpf(mean))]
    for n in range(1, last + 1):
        masses.append(masses[-1] * mean / n)
    return masses


@pytest.mark.parametrize(
    ("claims", "mean", "at"),
    [
        ("Gamma(shape=3/2, rate=1)", 4, 5),
        ("Gamma(shape=3/2, rate=1)", 300, 20),
        # As a mixture, the same law goes through the transform.
        ("Mixture(1: Gamma(shape=3/2, rate=1))", 4, 5),
        ("Mixture(1: Gamma(shape=3/2, rate=1))", 300, 100),
    ],
)
def test_gamma_claims(claims, mean, at, mp, rounds_to):
    first, *masses = poisson(mp, mean, 250)
    terms = (p * mp.gammainc(1.5 * n, 0, at, regularized=True) for n, p in enumerate(masses, 1))
    found = evaluate("aggregate-cdf", count=f"Poisson(mean={mean})", claims=claims, at=at)
    assert rounds_to(found, first + mp.fsum(terms))


@pytest.mark.parametrize("claims", ["Gamma(shape=5/2, rate=2)", "InverseGaussian(mean=1, shape=2)"])
@pytest.mark.parametrize(
    ("count", "at"),
    [
        ("Poisson(mean=5000)", 5100),
        ("NegativeBinomial(size=1/2, prob=1/50)", 30),
        ("Binomial(size=12, prob=2/3)", 4),
    ],
)
def test_the_sum_and_the_transform_agree(claims, count, at):
    summed, inverted = (
        evaluate("aggregate-cdf", count=count, claims=law, at=at)
        for law in (claims, f"Mixture(1: {claims})")
    )
    assert (summed.rigorous, inverted.rigorous, str(summed)) == (True, False, str(inverted))


@pytest.mark.parametrize("at", ["2", "7/2"])
def test_uniform_claims(at, mp, rounds_to):
    x = mp.mpf(at)

    def irwin_hall(n):
        terms = ((-1) ** j * mp.binomial(n, j) * (x - j) ** n for j in range(min(n, int(x)) + 1))
        return mp.fsum(terms) / mp.factorial(n)

    truth = mp.fsum(p * irwin_hall(n) for n, p in enumerate(poisson(mp, 6, 70)))
    found = evaluate(
        "aggregate-cdf", count="Poisson(mean=6)", claims="Uniform(low=0, high=1)", at=at
    )
    assert rounds_to(found, truth)


def test_an_atom_at_the_point_counts(mp, rounds_to):
    """The constant claims and the exponential ones are independent Poisson streams."""
    masses = poisson(mp, 1, 60)

    def smooth(x):
        below = (
            p * mp.gammainc(n, 0, x, regularized=True) for n, p in enumerate(masses) if n and x
        )
        return masses[0] + mp.fsum(below)

    claims = "Mixture(1/2: Constant(value=1), 1/2: Exponential(rate=1))"
    found = evaluate("aggregate-cdf", count="Poisson(mean=2)", claims=claims, at=2)
    assert rounds_to(found, mp.fsum(masses[j] * smooth(2 - j) for j in range(3)))


@pytest.mark.parametrize(("mean", "at"), [(4, 7), (2000, 2500), (68_000, 101_000)])
def test_a_lattice_at_any_mean(mean, at, mp, rounds_to):
    ones, threes = poisson(mp, 3 * mean // 4, min(at, mean + 20)), poisson(mp, mean // 4, at // 3)
    for n in range(1, len(ones)):
        ones[n] += ones[n - 1]
    truth = mp.fsum(p * ones[min(at - 3 * j, len(ones) - 1)] for j, p in enumerate(threes))
    found = evaluate("aggregate-cdf", count=f"Poisson(mean={mean})", claims=LATTICE, at=at)
    assert rounds_to(found, truth)


def test_masses_for_claims_on_many_points(mp, rounds_to):
    """A geometric sum of geometric claims is 0, or else geometric."""
    table = tabulate(
        "aggregate-mass", count="Geometric(prob=1/5)", claims="Geometric(prob=1/4)", at="1:150:1"
    )
    ratio = mp.mpf(15) / 16
    assert all(rounds_to(v, ratio**k / 20) for k, v in enumerate(table.values, 1) if k > 40)
    assert float(table.values[0]) == pytest.approx(15 / 320)


def test_a_bounded_count_leaves_exact_gaps():
    claims = "Mixture(1/2: Constant(value=1), 1/2: Constant(value=10))"
    table = tabulate(
        "aggregate-mass", count="Binomial(size=2, prob=1/2)", claims=claims, at="2,5,11,21"
    )
    assert [float(value) for value in table.values] == [1 / 16, 0, 1 / 8, 0]


def test_a_quantile_at_the_top_of_an_atom_is_that_atom():
    model = {"count": "Binomial(size=2, prob=1/2)", "claims": "Constant(value=2)"}
    table = tabulate("aggregate-quantile", **model, level="0.25,0.75,0.76")
    assert [float(value) for value in table.values] == [0, 2, 4]


@pytest.mark.parametrize("claims", ["Exponential(rate=1)", "Mixture(1: Exponential(rate=1))"])
def test_a_quantile_and_the_far_tail(claims, mp, rounds_to):
    """A geometric sum of exponential claims has the tail (1 − p)e^(−px)."""
    model = {"count": "Geometric(prob=1/4)", "claims": claims}
    assert rounds_to(evaluate("aggregate-quantile", **model, level="0.99"), 4 * mp.log(75))
    assert rounds_to(evaluate("aggregate-survival", **model, at=400), 0.75 * mp.exp(-100))


def test_a_huge_mean_has_the_normal_law_with_its_first_correction():
    found = evaluate(
        "aggregate-cdf", count="Poisson(mean=1e12)", claims="Exponential(rate=1)", at="1e12"
    )
    skewness = 6 / 2**1.5 / 1e6
    assert float(found) - 0.5 == pytest.approx(skewness / (6 * math.sqrt(2 * math.pi)), rel=1e-8)


def test_the_count_must_be_whole():
    with pytest.raises(SymriskError, match="0, 1, 2"):
        evaluate("aggregate-cdf", count="Exponential(rate=1)", claims=LATTICE, at=1)
