"""A result of the library has a value only where its conditions are shown."""

import mpmath
import pytest

from symrisk import Exponential, Gamma, Lognormal, Lomax, NoAnswer, Pareto, Uniform, evaluate

CLAIMS = Exponential(rate=2)
PROCESS = {"c": 1, "lambda": 1}  # R = 1, and ψ(u) = exp(−u)/2


@pytest.mark.parametrize(
    ("id", "part", "claims", "numbers", "named"),
    [
        ("ruin-laplace/transform", 1, CLAIMS, {**PROCESS, "s": "3/2"}, r"ψ\(x\) dx is finite"),
        ("ruin-laplace/transform", 1, CLAIMS, {**PROCESS, "s": 1}, r"ψ\(x\) dx is finite"),
        ("ruin-laplace/transform", 1, CLAIMS, {**PROCESS, "s": 3}, r"= M\(s\)"),
        ("ruin-laplace/transform", 2, CLAIMS, {**PROCESS, "s": "3/2"}, r"ψ\(x\) dx is finite"),
        ("ruin-laplace/transform", 1, CLAIMS, {"c": 1, "lambda": 3, "s": -1}, "c > λ μ"),
        ("ruin-laplace/tail-transform", 1, Uniform(low=-1, high=2), {"s": 1}, "is continuous"),
        ("ruin-laplace/tail-transform", 1, Pareto(shape=3, scale=1), {"s": -1}, "is continuous"),
        ("ruin-laplace/tail-transform", 2, Lomax(shape=1, scale=1), {"s": -1}, "= μ"),
        ("cramer-lundberg/constant", 1, CLAIMS, {**PROCESS, "R": "1/2"}, r"= c R"),
        ("frechet-limit/general", 1, Lomax(shape=2, scale=1), {"x": 2, "alpha": 3}, "lim"),
        ("ruin-laplace/zero-capital", 2, None, {"theta": "-1/2"}, "rule out"),
    ],
)
def test_a_condition_that_fails_is_named(id, part, claims, numbers, named):
    with pytest.raises(NoAnswer, match=f"holds only if .*{named}"):
        evaluate(id, part=part, set=numbers, **({"claims": claims} if claims else {}))


@pytest.mark.parametrize("s", [-2, 0.75])
def test_within_its_conditions_the_transform_is_the_integral(s):
    found = evaluate("ruin-laplace/transform", part=1, claims=CLAIMS, set={**PROCESS, "s": s})
    area = mpmath.quad(lambda u: mpmath.exp(s * u - u) / 2, [0, 10, 100, mpmath.inf])
    assert float(found) == pytest.approx(float(area))


@pytest.mark.parametrize(
    ("claims", "tail"),
    [
        (Gamma(shape="5/2", rate=2), lambda x: mpmath.gammainc(2.5, 2 * x, regularized=True)),
        (Lognormal(mu=0, sigma=1), lambda x: mpmath.ncdf(-mpmath.log(x))),
    ],
)
def test_a_law_without_elementary_integrals_still_meets_them(claims, tail):
    found = evaluate("ruin-laplace/tail-transform", part=1, claims=claims, set={"s": -1}, digits=9)
    area = mpmath.quad(lambda x: mpmath.exp(-x) * tail(x), [0, 1, 10, 50])
    assert float(found) == pytest.approx(float(area))
