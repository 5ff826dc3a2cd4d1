"""Improper integrals and series that have no closed form."""

import pytest
import sympy as sp
from sympy import Eq, Integral, Rational, Sum, cos, exp, oo, pi, sin

from symrisk.kernel import Claim
from symrisk.kernel.decision import decide
from symrisk.language import as_written, substitute

x, t = sp.symbols("x t")
k = sp.Symbol("k", integer=True)

with as_written():
    GOMPERTZ = Integral(exp(-x) / (1 + x), (x, 0, oo))  # 0.596347…
    CAUCHY = Integral(cos(t * x) / (1 + x**2), (x, -oo, oo))  # π e^−|t|
    FEJER = Integral((1 - cos(x)) / x**2, (x, 0, oo))  # π/2
    FALSE = [
        Eq(GOMPERTZ, Rational(3, 5)),
        Eq(Sum(1 / (1 + 2**k), (k, 0, oo)), Rational(5, 4)),  # 1.264499…
        Eq(CAUCHY, pi * exp(-t)),
        Eq(FEJER, oo),
        Eq(Integral(cos(2 * x), (x, 0, oo)), 0),
        Eq(Integral(x * sin(x) / (1 + x), (x, 0, oo)), 1),
    ]
    TRUE = [
        Eq(GOMPERTZ, Integral(exp(1 - x) / x, (x, 1, oo))),
        Eq(substitute(CAUCHY, {t: Rational(-1, 8)}), pi * exp(Rational(-1, 8))),
        Eq(FEJER, pi / 2),
        Eq(Integral(sin(x) / x, (x, 0, oo)), pi / 2),
        Eq(Integral(sin(x**2), (x, 0, oo)), sp.sqrt(pi / 8)),
        Eq(Integral(x * sin(x) / (1 + x) - sin(x) + sin(x) / (1 + x), (x, 0, oo)), 0),
        Eq(Integral(1 + sin(x) / 2, (x, 0, oo)), oo),
    ]


@pytest.mark.parametrize("statement", FALSE, ids=range(len(FALSE)))
def test_a_false_value_is_refuted(statement):
    assert decide(Claim(statement)).status == "refuted"


@pytest.mark.parametrize("statement", TRUE, ids=range(len(TRUE)))
def test_a_true_value_is_not(statement):
    assert decide(Claim(statement)).status != "refuted"
