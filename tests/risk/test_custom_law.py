"""A user's own law, against the named law that it is, or against values found by hand."""

import math

import pytest
import sympy as sp
from sympy import E, Rational, exp, oo

from symrisk import CustomLaw, Gamma, Lomax, NoAnswer, Pareto, SymriskError, Uniform
from symrisk.language import as_written
from symrisk.risk.laws.spelling import read_law
from symrisk.risk.typed import read_formula

a, b, n, r, x = sp.symbols("a b n r x")
QUESTIONS = [
    *(
        (name, point)
        for name in ("density", "tail", "limited_mean", "stop_loss")
        for point in (-1, "5/2")
    ),
    *(("moment", order) for order in (1, 2, 3)),
    ("mgf", "1/2"),
    ("mgf", 3),
    ("quantile", "9/10"),
    ("tail_value_at_risk", "9/10"),
]


@pytest.mark.parametrize(
    ("own", "named"),
    [
        ({"density": "4x*exp(-2x)"}, Gamma(shape=2, rate=2)),
        ({"tail": lambda y: (1 + y / 2) ** -3}, Lomax(shape=3, scale=2)),
        ({"tail": "min(1, 1/x^2)"}, Pareto(shape=2, scale=1)),
        ({"density": 0.25, "low": -0.5, "high": "7/2"}, Uniform(low="-1/2", high="7/2")),
    ],
    ids=["gamma", "Lomax", "Pareto", "uniform"],
)
def test_it_agrees_with_the_named_law(own, named):
    law = CustomLaw(**own)
    assert (law.support(), law.tail_class()) == (named.support(), named.tail_class())
    for name, point in QUESTIONS:
        found, expected = (float(getattr(each, name)(point)) for each in (law, named))
        assert found == pytest.approx(expected, rel=1e-12), (name, point)


def test_symbolic_parameters():
    law = CustomLaw(density=a * b**a / (b + x) ** (a + 1))
    assert law.tail_index() == -a
    assert law.mean() == sp.Piecewise((b / (a - 1), a > 1), (oo, True))
    assert law.quantile("3/4").subs({a: 2, b: 5}) == 5


def test_a_density_with_a_kink():
    with as_written():  # as inside a derivation
        triangle = CustomLaw(density="x if x < 1 else 2 - x", high=2)
    assert [triangle.tail(point) for point in ("1/2", "3/2")] == [Rational(7, 8), Rational(1, 8)]
    assert triangle.variance() == Rational(1, 6)
    assert [triangle.mgf(r).subs(r, point) for point in (0, 1)] == [1, (E - 1) ** 2]
    assert read_law(repr(triangle)).mean() == 1


def test_a_moment_may_exist_at_the_end_of_its_range():
    plain, damped = (CustomLaw(tail=f"(e/x)^2/log(x)^{k}", low="e") for k in (1, 2))
    assert (plain.moment_exists(2), damped.moment_exists(2)) == (False, True)
    assert damped.moment_exists("201/100") is sp.false


def test_a_density_that_oscillates():
    law = CustomLaw(density="2*exp(-x)*(1 - cos(x))")
    assert (law.mean(), law.tail_class(), law.mgf(1)) == (2, "exponential", oo)


def test_no_mean_is_made_up_for_two_heavy_tails():
    with pytest.raises(NoAnswer, match="left tail"):
        CustomLaw(density="1/(pi*(1 + x^2))", low="-oo").mean()


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"density": "2*exp(-x)"}, "has mass 2, not 1"),
        ({"density": "exp(-x)*(1 + 1e-40)"}, "not 1"),
        ({"density": exp(-a * x)}, "has mass 1/a, not 1"),
        ({"density": "1/(1 + x)"}, "infinite mass"),
        ({"density": "exp(-x^3 - x)"}, "mass about 0.5688"),
        ({"density": "3*exp(-x) - 4*exp(-2x)"}, "is negative"),
        ({"density": (a - 1) / (1 + x) ** a}, "is negative.*a = "),
        ({"tail": "x^-3"}, "starts from ∞ at low = 0"),
        ({"tail": "(1 + exp(-x))/2"}, "tends to 1/2"),
        ({"tail": "(1 + 2x)*exp(-x)"}, "increases"),
        ({"tail": "1 if x < 1 else exp(-x)"}, "jumps from 1 to exp"),
        ({"tail": "atan(1/(x - 1))/pi + 5/4 - 3x/4", "high": 2}, "mass"),
        ({"density": 1, "low": 1, "high": 0}, "low < high"),
        ({"density": exp(-a)}, "does not hold x"),
        ({"density": lambda y: math.exp(-y)}, "cannot take symbols"),
        ({"density": "exp(-x)", "tail": "exp(-x)"}, "not both"),
    ],
)
def test_what_is_no_law_is_refused_with_the_cause(given, cause):
    with pytest.raises(SymriskError, match=cause):
        CustomLaw(**given)


@pytest.mark.parametrize(
    ("text", "formula"),
    [
        ("2x^2 − 0.1", 2 * x**2 - Rational(1, 10)),
        ("1e-3*e^(-x)", exp(-x) / 1000),
        ("-x^2^3", -(x**8)),
        ("1 if 0 < x <= 2 else 0", sp.Piecewise((1, (x > 0) & (x <= 2)), (0, True))),
    ],
)
def test_a_typed_formula(text, formula):
    assert read_formula(text, "it", [x]) == formula


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("e^-2x", r"a \* in each product"),
        ("1/2x", r"a \* in each product"),
        ("x(1 - x)", "x is no function"),
        ("a*x", "a is unknown"),
        ("exit(1)", "no function exit"),
        ("x.real", "not a formula"),
        ("1/0", "no real value"),
        ("9^9^9^9", "order beyond"),
        ("exp(1e9*log(2))", "order beyond"),
    ],
)
def test_text_that_is_no_formula(text, cause):
    with pytest.raises(SymriskError, match=cause):
        read_formula(text, "it", [x])
