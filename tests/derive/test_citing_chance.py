"""A theorem of probability is cited only for objects that meet its hypotheses."""

import pytest
from sympy import Eq, I, Lambda, Rational, exp

from symrisk import (
    CompoundSum,
    Expectation,
    Finite,
    IndependentSums,
    RenewalLoss,
    RenewalProcess,
    StandardNormal,
    TwoRisks,
    derivation,
    verify,
)
from symrisk.notation import R, W, X, Z, c, k, lam, n, t, y
from symrisk.theorems import (
    CENTRAL_LIMIT_THEOREM,
    INDEPENDENT_COUNT,
    INDEPENDENT_TERMS,
    ITERATED_EXPECTATION,
    LINEAR_RECURRENCE,
    OPTIONAL_STOPPING_OF_A_WALK,
    OSCILLATION,
    STRONG_LAW,
    UNIQUENESS_OF_THE_PGF,
    WALD,
)


def a_count_that_is_averaged_out(d):
    """It would give E[Z_N | N] = E Z_N."""
    d.model(CompoundSum())
    d.assume(Finite(Expectation(X)))
    d.cite(INDEPENDENT_TERMS)
    d.cite(INDEPENDENT_COUNT, g=Lambda(y, y), h=Lambda(n, Expectation(Z(n))))


def a_count_that_depends_on_the_sums(d):
    d.model(RenewalProcess(rate=lam))
    terms = d.cite(INDEPENDENT_TERMS, Z=RenewalProcess.time, X=W)
    letters = {"g": Lambda(y, y), "h": Lambda(n, n * Expectation(W))}
    d.cite(INDEPENDENT_COUNT, Z=RenewalProcess.time, N=RenewalProcess.count(1), **letters, by=terms)


def a_tower_with_no_mean(d):
    d.model(IndependentSums())
    d.cite(ITERATED_EXPECTATION, Y=X, W=Z(2))


def a_complex_variable_in_a_real_theorem(d):
    d.model(IndependentSums())
    d.cite(STRONG_LAW, X=exp(I * X))


def a_strong_law_with_no_mean(d):
    d.model(IndependentSums())
    d.cite(STRONG_LAW)


def a_strong_law_for_other_terms(d):
    d.model(IndependentSums())
    d.assume(Finite(Expectation(X)))
    d.cite(STRONG_LAW, X=2 * X)


def a_normal_limit_with_no_variance(d):
    d.model(IndependentSums())
    d.model(StandardNormal())
    d.assume(Finite(Expectation(X**2)))
    d.cite(CENTRAL_LIMIT_THEOREM, m=Expectation(X), v=Expectation(X**2) - Expectation(X) ** 2)


def a_walk_that_may_stand_still(d):
    d.model(IndependentSums())
    d.cite(OSCILLATION, where=Eq(Expectation(X), 0))


def a_walk_that_may_drift_up(d):
    d.model(RenewalLoss(rate=lam, premium=c))
    balance = Eq(Expectation(exp(R * (X - c * W))), 1)
    d.cite(OPTIONAL_STOPPING_OF_A_WALK, Y=X - c * W, where=(R > 0, balance))


def a_renewal_too_early(d):
    d.model(RenewalProcess(rate=lam))
    d.cite(WALD, N=Lambda(t, RenewalProcess.count(t / 2)))


def generating_functions_of_any_risks(d):
    d.model(TwoRisks())
    d.cite(UNIQUENESS_OF_THE_PGF, Y=X)


def a_recurrence_with_one_end(d):
    d.cite(LINEAR_RECURRENCE, a=Lambda(k, k), b=Lambda(k, 2 * k), p=Rational(1, 2), n=3)


COMPLAINTS = {
    a_count_that_is_averaged_out: "averaged out",
    a_count_that_depends_on_the_sums: "no model or assumption says so",
    a_tower_with_no_mean: "a hypothesis of the tower rule",
    a_complex_variable_in_a_real_theorem: "must be real",
    a_strong_law_with_no_mean: "not known to be finite",
    a_strong_law_for_other_terms: "a hypothesis of the strong law",
    a_normal_limit_with_no_variance: "a hypothesis of the central limit theorem",
    a_walk_that_may_stand_still: "a hypothesis of oscillation",
    a_walk_that_may_drift_up: "a hypothesis of optional stopping",
    a_renewal_too_early: "a hypothesis of Wald's identity",
    generating_functions_of_any_risks: "whole number",
    a_recurrence_with_one_end: "a hypothesis of uniqueness",
}


@pytest.fixture(scope="module")
def failures():
    entries = [derivation(f"test/{i}", "")(body) for i, body in enumerate(COMPLAINTS)]
    return {
        body: [f"{c.role} {c.verdict.reason}" for c in result._checks if not c.verdict.confirmed]
        for body, result in zip(COMPLAINTS, verify(*entries), strict=True)
    }


@pytest.mark.parametrize("body", COMPLAINTS, ids=lambda body: body.__name__)
def test_the_citation_is_refused(body, failures):
    assert any(COMPLAINTS[body] in failure for failure in failures[body])
    assert not any("internal error" in failure for failure in failures[body])
