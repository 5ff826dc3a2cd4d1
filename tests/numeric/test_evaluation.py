import pytest
import sympy as sp
from flint import arb, ctx, fmpq

from symrisk.language import over, plus, ranged, times
from symrisk.numeric.balls import Pole, Undefined, Unevaluable
from symrisk.numeric.evaluation import enclose, estimate

x, k = sp.Symbol("x"), sp.Symbol("k", integer=True)
third = sp.Rational(1, 3)


@pytest.mark.parametrize(
    ("expression", "truth"),
    [
        (
            sp.Integral(x**-third * (1 - x) ** (third - 1), (x, 0, 1)),
            lambda: 2 * arb.pi() / arb(3).sqrt(),
        ),
        (sp.Integral(1 / sp.cosh(x), (x, -sp.oo, sp.oo)), arb.pi),
        (sp.Sum(1 / k**2, (k, 1, sp.oo)), lambda: arb.pi() ** 2 / 6),
        (sp.Sum(300**k / sp.factorial(k), (k, 0, sp.oo)), lambda: arb(300).exp()),
        (sp.Limit(sp.log(5 * x) / sp.log(x), x, sp.oo), lambda: arb(1)),
    ],
)
def test_an_estimate_is_narrow_and_covers_the_truth(expression, truth):
    with ctx.workprec(300):
        found = estimate(expression, {}, 300, 110)
        assert found.overlaps(truth())
        assert found.rel_accuracy_bits() >= 100


@pytest.mark.parametrize(
    "expression",
    [
        sp.Sum(2**k, (k, 0, sp.oo)),
        sp.Sum((-1) ** k, (k, 0, sp.oo)),
        sp.Sum(1 / k, (k, 1, sp.oo)),
        sp.Integral(1 / x, (x, 0, 1)),
        sp.Integral(sp.sin(x), (x, 0, sp.oo)),
        sp.Limit(sp.sin(x), x, sp.oo),
    ],
)
def test_what_diverges_gets_no_value(expression):
    with pytest.raises(Unevaluable):
        estimate(expression, {}, 300, 110)


def test_an_enclosure_passes_kinks():
    found = enclose(ranged(sp.Integral, sp.Abs(x**2 - 1), x, 0, 2), {}, 100)
    assert found.contains(2)
    assert found.rad() < 1e-20


def test_undefined_is_told_from_unknown():
    with pytest.raises(Pole):
        enclose(1 / x, {x: arb(0)}, 64)
    with pytest.raises(Undefined):
        enclose(sp.log(x), {x: arb(-1)}, 64)
    with pytest.raises(Unevaluable) as doubt:
        enclose(sp.log(x), {x: arb(0, 1)}, 64)
    assert not isinstance(doubt.value, Undefined)


def test_growth_is_told_from_a_slow_decay():
    for growing in (sp.exp(x / 9), sp.sqrt(x)):
        with pytest.raises(Unevaluable, match="grows without bound"):
            estimate(sp.Integral(growing, (x, 0, sp.oo)), {}, 200, 40)
    slow = estimate(sp.Integral((1 + x) ** sp.Rational(-21, 20), (x, 0, sp.oo)), {}, 200, 40)
    assert slow.contains(20)


def test_a_part_that_occurs_often_is_worked_out_once():
    """Written out, this has 2^60 terms."""
    doubled = x
    for _ in range(60):
        doubled = plus(doubled, doubled)
    assert enclose(doubled, {x: fmpq(3)}, 64) == 3 * 2**60


def test_a_factor_of_zero_does_not_hide_a_pole():
    with pytest.raises(Pole):
        enclose(ranged(sp.Sum, times(0, over(k, x)), k, 1, 2), {x: fmpq(0)}, 64)


def test_an_inner_variable_hides_an_outer_one():
    inner = ranged(sp.Sum, k, k, 1, k)
    assert enclose(ranged(sp.Sum, times(k, inner), k, 1, 3), {}, 64) == 1 * 1 + 2 * 3 + 3 * 6
