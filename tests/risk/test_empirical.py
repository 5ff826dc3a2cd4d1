"""The law of a sample, against plain sums over its claims."""

import math
import pickle
import random
from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import sympy as sp

from symrisk import Empirical, Exponential, Mixture, NoAnswer, SymriskError, adjustment_coefficient
from symrisk.language.written import pickled
from symrisk.risk.laws.spelling import read_law

draw = random.Random(1)
FEW = [Fraction(text) for text in ("100", "250.5", "100", "900", "0")]
MANY = [Fraction(round(draw.expovariate(1 / 3000)), 10) for _ in range(200)]
samples = pytest.mark.parametrize("amounts", [FEW, MANY], ids=["written out", "named"])


def average(amounts, g):
    return sum(map(g, amounts)) / Fraction(len(amounts))


@samples
@pytest.mark.parametrize("u", [-1, 0, 100, Fraction("250.49"), Fraction("250.5")])
def test_at_and_between_claims(amounts, u):
    law, above = Empirical(amounts), [x for x in amounts if x > u]
    assert law.cdf(u) == average(amounts, lambda x: x <= u)
    assert law.mass(u) == average(amounts, lambda x: x == u)
    assert law.stop_loss(u) == average(amounts, lambda x: max(x - u, 0))
    assert law.limited_mean(u) == average(amounts, lambda x: min(x, u))
    assert law.mean_excess(u) == average(above, lambda x: x - u)


@samples
@pytest.mark.parametrize("level", [*map(Fraction, ["0.001", "0.2", "0.6", "0.601", "0.9999"])])
def test_risk_measures_at_and_between_jumps(amounts, level):
    law, n = Empirical(amounts), len(amounts)
    reached = (x for x in sorted(amounts) if sum(y <= x for y in amounts) >= level * n)
    assert law.value_at_risk(level) == next(reached)
    shares = (min(max(rank - level * n, 0), 1) / n for rank in range(1, n + 1))
    area = sum(Fraction(share) * x for share, x in zip(shares, sorted(amounts), strict=True))
    assert float(law.tail_value_at_risk(level)) == pytest.approx(area / (1 - level), rel=1e-12)


@samples
def test_at_a_symbol_or_an_irrational_point(amounts):
    law, r, root = Empirical(amounts), sp.Symbol("r"), 100 * math.sqrt(2)
    for found, g in [
        (law.mgf(r).subs(r, sp.Rational(1, 500)), lambda x: math.exp(x / 500)),
        (law.mgf(r).diff(r).subs(r, sp.Rational(1, 500)), lambda x: x * math.exp(x / 500)),
        (law.moment("1/2"), math.sqrt),
        (law.tail(r).subs(r, 100), lambda x: x > 100),
        (law.stop_loss(100 * sp.sqrt(2)), lambda x: max(x - root, 0)),
    ]:
        assert float(found) == pytest.approx(average(amounts, g), rel=1e-12)


def test_the_functions_of_two_samples_differ_and_can_be_sent_to_a_worker():
    law, r = Empirical(MANY), sp.Rational(1, 500)
    assert law.mgf(r) == law.mgf(r) != Empirical(MANY[1:]).mgf(r)
    value = float(law.mgf(r))
    copy, mgf = pickle.loads(pickled((law, law.mgf(r))))
    assert copy.mgf(r) == mgf
    assert float(mgf) == value


def test_in_a_mixture():
    mixed = Mixture([("1/2", Empirical([1, 3])), ("1/2", Exponential(rate=1))])
    assert mixed.tail(2) == sp.Rational(1, 4) + sp.exp(-2) / 2


@pytest.mark.parametrize(
    "amounts",
    [[0.1, 2], ["0.1", "4/2"], (Decimal("0.10"), Fraction(2)), np.array([2, 0.1], dtype="float32")],
)
def test_amounts_are_exact(amounts):
    assert Empirical(amounts).mean() == sp.Rational(21, 20)


def test_a_law_reads_as_it_prints(tmp_path):
    path = tmp_path / "motor, (2024).csv"
    path.write_text("id;paid, net\n1;1,250\n2;n/a\n3;2\n")
    law = Empirical(file=path, column="paid, net", decimal=",", missing=["n/a"])
    for text in (repr(law), "Empirical([1.25, 2])", repr(Empirical([1.25, 2]))):
        assert read_law(text).mean() == sp.Rational(13, 8)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({}, "write Empirical"),
        ({"amounts": [1], "column": "x"}, "write Empirical"),
        ({"amounts": []}, "at least one"),
        ({"amounts": "claims.csv"}, "file="),
        ({"amounts": [1, math.nan]}, "amount 2 of Empirical must be a number"),
        ({"amounts": [1, sp.pi]}, "amount 2 of Empirical must be rational"),
    ],
)
def test_refusals(arguments, message):
    with pytest.raises(SymriskError, match=message):
        Empirical(**arguments)


def test_no_mean_excess_from_the_greatest_claim_on():
    with pytest.raises(NoAnswer, match="never exceeds"):
        Empirical(FEW).mean_excess(900)


@samples
def test_the_adjustment_coefficient_has_all_its_digits(amounts):
    with mpmath.workdps(50):
        points = [mpmath.mpf(x.numerator) / x.denominator for x in amounts]
        root = mpmath.findroot(
            lambda r: sum(mpmath.expm1(r * x) / r - 5 * x / 4 for x in points),
            (1e-4, 1e-3),
            "anderson",
        )
        found = adjustment_coefficient(claims=Empirical(amounts), loading="1/4")
        assert abs(mpmath.mpf(str(found)) / root - 1) < 1e-29
