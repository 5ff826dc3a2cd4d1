"""Integrals and sums whose body changes its formula. The values are worked out by hand."""

import pytest
import sympy as sp
from flint import arb, ctx
from sympy import Abs, Eq, Integral, Max, Min, Piecewise, Rational, Sum, exp, log, oo

from symrisk.language import as_written
from symrisk.numeric.balls import Unevaluable, ball
from symrisk.numeric.evaluation import enclose, estimate

x, k = sp.Symbol("x"), sp.Symbol("k", integer=True)


def when(condition, value=1):
    return Piecewise((value, condition), (0, True))


with as_written():
    CASES = [
        (Integral(Max(x - 3, 0) * exp(-x), (x, 0, oo)), exp(-3)),
        (Integral(Min(x, 500) * exp(-x), (x, 0, oo)), 1 - exp(-500)),
        (Integral(exp(-Abs(x - 1)), (x, -oo, oo)), sp.Integer(2)),
        (Integral(when(x**2 < 2), (x, -oo, oo)), 2 * sp.sqrt(2)),
        (Integral(when(x / (1 + x) > Rational(3, 4), x**-2), (x, 0, oo)), Rational(1, 3)),
        (Integral(when(x > 0, when(log(x) < 1)), (x, -oo, oo)), sp.E),
        (Integral(1 - Piecewise((x, x < 1), (1, True)), (x, 0, oo)), Rational(1, 2)),
        (Sum(k * when(Eq(k, 4)) + when(Eq(2 * k, 3)), (k, -oo, oo)), sp.Integer(4)),
        (Sum(when(k >= 3, 2**-k), (k, 0, oo)), Rational(1, 4)),
    ]


@pytest.mark.parametrize(("expression", "value"), CASES)
def test_estimate(expression, value):
    with ctx.workprec(300):
        gap = ball(estimate(expression, {}, 300, 120) - enclose(value, {}, 300))
        assert abs(gap) < arb(10) ** -30


def test_a_tail_that_vanishes_leaves_a_certain_enclosure():
    assert enclose(CASES[6][0], {}, 128).contains(arb(1) / 2)


def test_a_kink_that_cannot_be_located_is_refused():
    with pytest.raises(Unevaluable):
        estimate(Integral(Abs(sp.sin(x)) * exp(-x), (x, 0, oo)), {}, 300, 120)
