"""Printing an expression, setting it in lines and parsing it again leaves its value alone."""

import math
import random

import pytest
import sympy as sp

from symrisk import evaluate
from symrisk.language import as_written
from symrisk.latex.printer import latex
from symrisk.latex.printing.layout import without_units
from symrisk.latex.typesetting.reading import read
from symrisk.latex.typesetting.tex import tex

POINT = {"x": 1.25, "y": 0.75, "alpha": 2.5, "lambda": 0.375, "t_1": 1.75}
k = sp.Symbol("k", integer=True)

# Each builds an expression from its parts, and works out the value in floating point.
FORMS = [
    *[(lambda a, b: a + b,) * 2, (lambda a, b: a - b,) * 2] * 2,
    *[(lambda a, b: a * b,) * 2, (lambda a, b: a / b,) * 2] * 4,
    (lambda a, b: -a,) * 2,
    (lambda a, b: a**2,) * 2,
    (lambda a, b: a**-1,) * 2,
    (lambda a, b: a**b, lambda a, b: math.exp(b * math.log(a))),
    (lambda a, b: sp.exp(a), lambda a, b: math.exp(a)),
    (lambda a, b: sp.log(a), lambda a, b: math.log(a)),
    (lambda a, b: sp.sqrt(a), lambda a, b: math.sqrt(a)),
    (lambda a, b: sp.Abs(a), lambda a, b: abs(a)),
    (lambda a, b: sp.atan(a), lambda a, b: math.atan(a)),
    (lambda a, b: sp.gamma(a), lambda a, b: math.gamma(a)),
    (lambda a, b: sp.binomial(a, 2), lambda a, b: a * (a - 1) / 2),
    (lambda a, b: sp.Sum(k * a, (k, 1, 3)), lambda a, b: 6 * a),
]


def expression(chance, depth):
    if depth == 0 or chance.random() < 0.15:
        if chance.random() < 0.6:
            name = chance.choice(list(POINT))
            return sp.Symbol(name), POINT[name]
        top, bottom = chance.choice([(1, 1), (2, 1), (3, 1), (-1, 1), (1, 2), (-2, 3), (12, 1)])
        return sp.Rational(top, bottom), top / bottom
    (a, a_value), (b, b_value) = (expression(chance, depth - 1) for _ in range(2))
    build, compute = chance.choice(FORMS)
    if not 1e-3 < abs(value := compute(a_value, b_value)) < 1e3:
        raise ValueError("floating point is not to be trusted here")
    with as_written():
        return build(a, b), value


def sample(seed, count):
    chance, found = random.Random(seed), []
    while len(found) < count:
        try:
            found.append(expression(chance, chance.choice([2, 3, 4])))
        except (ValueError, OverflowError):
            continue
    return found


@pytest.mark.parametrize("inline", [False, True])
def test_the_value_survives(inline):
    for node, value in sample(int(inline), 150):
        printed = tex(read(latex(node, inline)))
        letters = {x.name: POINT[x.name] for x in without_units(node).atoms(sp.Symbol) - {k}}
        found = evaluate("formula", formula=printed, set=letters, digits=12)
        assert float(found) == pytest.approx(value, rel=1e-7), printed
