"""An enclosure of an improper integral or a series holds the truth, or else it is refused."""

import pytest
from flint import arb, ctx
from sympy import Abs, Integral, Rational, Sum, exp, log, oo, sin, sqrt, symbols

from symrisk.language import as_written
from symrisk.numeric.balls import Unevaluable, ball
from symrisk.numeric.bounded import with_bounds, with_majorants
from symrisk.numeric.evaluation import enclose

x, k = symbols("x"), symbols("k", integer=True)

with as_written(), ctx.workprec(200):
    ROOT_PI = arb.pi().sqrt()
    CONVERGENT = {
        "a late peak": (Integral(exp(-x) + exp(-((x - 300) ** 2)), (x, 0, oo)), 1 + ROOT_PI),
        "a faint, heavy tail": (
            Integral(exp(-x) + Rational(1, 10**40) * x ** Rational(-101, 100), (x, 1, oo)),
            arb(-1).exp() + arb(10) ** -38,
        ),
        "reversed ends": (Integral(exp(-x), (x, oo, 0)), arb(-1)),
        "a singular end": (Integral(log(x) / sqrt(x), (x, 0, 1)), arb(-4)),
        "a kink": (Integral(Abs(x - 1) * exp(-x), (x, 0, oo)), 2 * arb(-1).exp()),
        "late terms": (
            Sum(2**-k + (k / 200) ** 2 * exp(-k / 200), (k, 0, oo)),
            2 + (q := (arb(-1) / 200).exp()) * (1 + q) / (1 - q) ** 3 / 200**2,
        ),
    }
    WITHOUT_A_VALUE = {
        "a pole far out": Integral(exp(-x) / (x - 500) ** 2, (x, 0, oo)),
        "a root of a negative number far out": Integral(exp(-x) * sqrt(500 - x), (x, 0, oo)),
        "a faint divergence": Integral(exp(-x) + Rational(1, 10**40) / x, (x, 1, oo)),
        "a principal value": Integral(x / (1 + x**2), (x, -oo, oo)),
        "a late term that is a pole": Sum(2**-k / (k - 500), (k, 0, oo)),
        "terms that grow late": Sum(exp(k**2 / 1000 - k), (k, 0, oo)),
        "a wave of no real number": Integral(exp(-x) * sin(sqrt(-x)), (x, 1, oo)),
    }


@pytest.mark.parametrize("name", CONVERGENT)
def test_the_enclosure_holds_the_truth(name):
    expression, truth = CONVERGENT[name]
    found = ball(enclose(with_bounds(expression), {}, 64))
    assert found.overlaps(truth)
    assert found.rad() < 1e-10


@pytest.mark.parametrize("rewrite", [with_bounds, with_majorants])
@pytest.mark.parametrize("name", WITHOUT_A_VALUE)
def test_what_has_no_value_has_no_enclosure(name, rewrite):
    with pytest.raises(Unevaluable):
        enclose(rewrite(WITHOUT_A_VALUE[name]), {}, 64)
