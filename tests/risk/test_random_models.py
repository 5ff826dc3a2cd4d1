"""The closed forms of the models of sums, premiums and ruin, against independent calculations."""

import mpmath
import pytest
import sympy as sp
from sympy import Rational

from symrisk import (
    Binomial,
    Counts,
    CramerLundberg,
    Exponential,
    GamblersRuin,
    Geometric,
    Maxima,
    MixedPoisson,
    NegativeBinomial,
    Normal,
    Perturbed,
    Poisson,
    PoissonArrivals,
    Portfolios,
    Premiums,
    RenewalLoss,
    SymriskError,
    TotalClaims,
    WithInterest,
    has_law,
)
from symrisk.notation import N, X, alpha, k, t


@pytest.mark.parametrize("prob", [Rational(1, 2), Rational(11, 20), Rational(1, 3)])
def test_the_gamblers_ruin_solves_the_linear_system(prob):
    chance = [1, *sp.symbols("x1:6"), 0]
    bets = [chance[i] - prob * chance[i + 1] - (1 - prob) * chance[i - 1] for i in range(1, 6)]
    solved = sp.Tuple(*chance).subs(sp.solve(bets))
    game = GamblersRuin(prob=prob, target=6)
    assert tuple(game.ruin_probability(i) for i in range(7)) == solved


def test_the_premiums_of_a_risk_with_mean_10_and_variance_9():
    for premiums in (Premiums(mean=10, variance=9), Premiums(mean=10, deviation=3)):
        assert premiums.net() == 10
        assert premiums.by_expected_value("0.2") == 12
        assert premiums.by_variance("1/3") == 13
        assert premiums.by_standard_deviation(2) == 16
        assert premiums.by_normal_approximation(policies=36, score=2, capital=18) == Rational(21, 2)
        assert premiums.by_large_deviation(policies=16, risk=sp.exp(-2)) == Rational(23, 2)


@pytest.mark.parametrize(
    ("law", "masses"),
    [
        (Poisson(mean=3), [1, 3, Rational(9, 2)]),
        (Binomial(size=2, prob="1/3"), [4, 4, 1]),
        (NegativeBinomial(size=3, prob="1/2"), [2, 3, 3]),
        (Geometric(prob="1/4"), [16, 12, 9]),
    ],
)
def test_panjers_coefficients_give_the_ratios_of_the_masses(law, masses):
    a, b = law.panjer_coefficients()
    assert [(a + b / i) * masses[i - 1] for i in (1, 2)] == masses[1:]


CLASSICAL = CramerLundberg(claims=Exponential(rate=2), intensity=3, premium=2)


@pytest.mark.parametrize(
    ("model", "diffusion", "interest"),
    [(Perturbed(CLASSICAL, volatility=2), 2, 0), (WithInterest(CLASSICAL, force=2), 0, 2)],
)
def test_a_ruin_probability_solves_its_equation_by_quadrature(model, diffusion, interest):
    formula = model.ruin_probability(t)

    def psi(at, order=0):
        return mpmath.mpf(formula.diff(t, order).subs(t, at).evalf(20))

    after_a_claim = mpmath.quad(
        lambda x: psi(1 - x) * 2 * mpmath.exp(-2 * x), [0, 1], method="gauss-legendre"
    )
    jumps = 3 * (after_a_claim + mpmath.exp(-2) - psi(1))
    assert abs(diffusion * psi(1, 2) + (2 + interest) * psi(1, 1) + jumps) < 1e-12
    assert 0 < psi(60) < 1e-4 < psi(1) < 1


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: Counts({}), "give each count its law"),
        (lambda: Counts({t: Poisson(mean=1)}), "expected a random variable"),
        (lambda: Counts({N: Exponential(rate=1)}), "expected a counting law"),
        (lambda: has_law(N, Binomial(size=alpha, prob="1/2")), "whole number"),
        (lambda: has_law(N, Poisson(mean=k)), "cannot hold k"),
        (lambda: has_law(2 * X, Poisson(mean=1)), "expected a random variable"),
        (lambda: has_law(X, "Poisson"), "expected one of symrisk's laws"),
        (lambda: Maxima("Gumbel"), "expected one of symrisk's laws"),
        (lambda: MixedPoisson(mean=1, mixing=Normal(mu=1, sigma=1)), "is positive"),
        (lambda: PoissonArrivals(rate=t), "cannot hold t"),
        (lambda: TotalClaims(Poisson(mean=1)), "expected PoissonArrivals"),
        (lambda: RenewalLoss(rate=1, premium=0), "must be positive"),
        (lambda: Portfolios(alpha), "integer symbol"),
        (lambda: GamblersRuin(prob=1, target=3), "less than 1"),
        (lambda: GamblersRuin(prob="1/2", target=3).ruin_probability(4), "from 0 to 3"),
        (lambda: Premiums(mean=1), "either the variance or the deviation"),
        (lambda: Premiums(mean=1, variance=-1), "cannot be negative"),
        (
            lambda: Premiums(mean=1, variance=1).by_large_deviation(policies=1, risk=2),
            "probability",
        ),
        (lambda: Binomial(size=2, prob=1).panjer_coefficients(), "not in Panjer's class"),
    ],
)
def test_bad_input_is_refused_with_its_cause(build, message):
    with pytest.raises(SymriskError, match=message):
        build()
