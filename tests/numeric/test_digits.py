import pytest
from flint import arb, fmpq, fmpq_poly

from symrisk import NoAnswer
from symrisk.numeric.digits import Found, to_digits
from symrisk.numeric.inversion import PartialFractions


def rounded(compute, digits):
    return to_digits(lambda: Found(compute(), ""), digits)


@pytest.mark.parametrize(
    ("value", "digits", "text"),
    [
        (fmpq(2, 3), 4, "0.6667"),
        (fmpq(-2, 3), 1, "-0.7"),
        (fmpq(99996, 10000), 4, "10.00"),
        (fmpq(1, 8), 2, "0.13"),
        (fmpq(1, 8) - fmpq(1, 10**40), 2, "0.12"),
        (fmpq(123456), 3, "1.23e5"),
        (fmpq(123), 3, "123"),
        (fmpq(1, 3 * 10**7), 3, "3.33e-8"),
    ],
)
def test_rounding(value, digits, text):
    assert str(rounded(lambda: value, digits)) == text


def test_precision_rises_past_a_cancellation():
    tiny = fmpq(1, 10**300)
    assert str(rounded(lambda: arb(tiny).exp() - 1, 5)) == "1.0000e-300"


def test_a_doubtful_digit_is_never_printed():
    with pytest.raises(NoAnswer):
        rounded(lambda: arb(1, 0.001), 10)


def test_a_value_just_below_a_tie_is_not_rounded_up():
    assert str(rounded(lambda: arb(-fmpq(1, 10**100)).exp() * 5 / 8, 2)) == "0.62"


def test_a_value_that_cannot_be_told_from_a_tie_is_refused():
    with pytest.raises(NoAnswer, match="one digit more"):
        rounded(lambda: arb(3).sqrt() ** 2 / 24, 2)


def test_inversion_at_a_triple_pole():
    transform = fmpq_poly([2]), fmpq_poly([1, -1]) ** 3  # of x² e^−x
    assert PartialFractions(transform)(fmpq(3)).overlaps(9 * arb(-3).exp())
    assert PartialFractions(transform)(fmpq(3)).rad() < 1e-10
