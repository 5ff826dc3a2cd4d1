"""A wrong step about a variable with a density gets a counterexample."""

import pytest
from sympy import Eq, Rational

from symrisk import (
    Covariance,
    Distributed,
    Expectation,
    Exponential,
    Poisson,
    Status,
    SymriskError,
    Uniform,
    Variance,
    derivation,
    verify,
)
from symrisk.notation import X, Y, lam


def verdict(body):
    return verify(derivation("test/example", "")(body))[0].verdict


def test_the_second_moment_is_not_the_variance():
    def body(d):
        d.model(Distributed(X, Exponential(rate=2)))
        d.result(Eq(Expectation(X**2), Rational(1, 4)))
        d.chain(Expectation(X**2)).equals(Rational(1, 4))

    found = verdict(body)
    assert found.status is Status.REFUTED
    assert (found.witness.left, found.witness.right) == ("0.5", "0.25")


@pytest.mark.parametrize(("least", "status"), [(1, Status.PROVED), (4, Status.UNDECIDED)])
def test_an_example_must_meet_the_assumptions(least, status):
    def body(d):
        d.assume(Variance(X) > least, Variance(Y) > least)
        d.example({X: Uniform(low=0, high=6), Y: -X})  # each has the variance 3
        total = Variance(X) + Variance(Y)
        d.result(Eq(Variance(X + Y), total + 2 * Covariance(X, Y)))
        d.chain(Variance(X + Y)).equals(total + 2 * Covariance(X, Y))
        d.pitfall(total, "the risks may be dependent")

    assert verdict(body).status is status


def test_an_example_proves_nothing():
    def body(d):
        d.assume(Variance(X) > 0)
        d.example({X: Exponential(rate=1)})
        d.result(Eq(Expectation(X), 1))
        d.chain(Expectation(X)).equals(1)

    assert verdict(body).status is Status.UNDECIDED


@pytest.mark.parametrize(
    ("values", "message"),
    [({X: Poisson(mean=1)}, "with a density"), ({lam: Exponential(rate=1)}, "SymPy expression")],
)
def test_a_law_is_an_example_only_of_a_variable_with_a_density(values, message):
    with pytest.raises(SymriskError, match=message):
        verdict(lambda d: d.example(values))
