import random
from fractions import Fraction

import mpmath
import pytest
from flint import acb, ctx, fmpq

from symrisk.data.sample import Sample


@pytest.mark.parametrize("size", [40, 3000])  # summed term by term, and cell by cell
@pytest.mark.parametrize(("r", "order"), [("1/50", 0), ("-3/7", 1), ("1/1000000", 2), ("40", 0)])
def test_the_transform_encloses_the_plain_sum_tightly(size, r, order):
    draw = random.Random(size)
    amounts = [Fraction(round(draw.lognormvariate(7, 1)) - 300, 100) for _ in range(size)]
    with mpmath.workdps(70), ctx.workprec(170):
        points, at = [mpmath.mpf(x.numerator) / x.denominator for x in amounts], mpmath.mpf(r)
        expected = mpmath.fsum(x**order * mpmath.exp(at * x) for x in points) / size
        found = Sample(amounts).transform(fmpq(r), order)
        assert found.overlaps(type(found)(f"{expected} +/- {abs(expected) / 10**65}"))
        assert found.rel_accuracy_bits() > 140


def test_the_transform_at_a_complex_point():
    sample, s = Sample(range(2000)), acb(fmpq(-1, 128), fmpq(1, 4))
    geometric = (1 - (2000 * s).exp()) / (1 - s.exp()) / 2000
    assert sample.transform(s).overlaps(geometric)
    assert sample.transform(s).rad() < 1e-10
