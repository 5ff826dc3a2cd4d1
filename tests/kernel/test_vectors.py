"""Integrals, series, limits and derivatives in floating point, against their closed forms."""

import math

import pytest
import sympy as sp

from symrisk.kernel.vectors.comparison import Sampler
from symrisk.kernel.vectors.problems import Outcome, Problem
from symrisk.language import Indicator, ranged, rebuild

x, a, k = sp.Symbol("x"), sp.Symbol("a"), sp.Symbol("k", integer=True)
ZERO, ONE = sp.S.Zero, sp.S.One
KNOWN = [
    (ranged(sp.Integral, sp.exp(-(x**2)), x, -sp.oo, sp.oo), math.sqrt(math.pi)),
    (ranged(sp.Integral, 1 / sp.sqrt(x), x, ZERO, ONE), 2),
    (ranged(sp.Integral, sp.Max(x - 2, 0) * sp.exp(-x), x, ZERO, sp.oo), math.exp(-2)),
    (ranged(sp.Integral, Indicator(x <= 1) / (1 + x**2), x, -sp.oo, sp.oo), 3 * math.pi / 4),
    (ranged(sp.Sum, k / 3**k, k, ZERO, sp.oo), 3 / 4),
    (ranged(sp.Product, 1 + 1 / k, k, ONE, sp.S(9)), 10),
    (sp.Limit((1 + 2 / x) ** x, x, sp.oo), math.exp(2)),
]


def compared(left, right):
    sampler = Sampler()
    sampler.allow(1e8)
    return sampler.compare(Problem(rebuild(sp.Eq, (left, right)))).outcome


@pytest.mark.parametrize(("node", "value"), KNOWN)
def test_a_value_holds_and_one_a_percent_off_fails(node, value):
    assert compared(node, sp.Rational(value)) is Outcome.HOLDS
    assert compared(node, sp.Rational(1.01 * value)) is Outcome.FAILS


def test_a_divergent_member_has_no_finite_value():
    assert compared(ranged(sp.Integral, 1 / x**2, x, ZERO, ONE), -ONE) is not Outcome.HOLDS
    assert compared(ranged(sp.Sum, 2**k, k, ZERO, sp.oo), -ONE) is not Outcome.HOLDS


def test_members_that_both_vanish_confirm_nothing():
    assert compared(Indicator(a < 0) * a, Indicator(a < 0) * a**2) is not Outcome.HOLDS
