"""Reference values: the precision rises until every digit asked for is certain."""

import decimal
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import mpmath
from flint import ctx, fmpq

from symrisk.errors import NoAnswer, SymriskError
from symrisk.numeric.balls import Unevaluable, Value

MOST_DIGITS = 2000
MOST_BITS = 2**17
TIE_BITS = 500  # an enclosure this narrow that straddles a tie will probably never leave it


@dataclass(frozen=True)
class ReferenceValue:
    """A number rounded to `digits` significant digits, as `str` shows it.

    `value` is that decimal as an mpmath number. If `rigorous`, an enclosure proves the digits.
    """

    _text: str
    digits: int
    method: str
    rigorous: bool = True

    def __str__(self) -> str:
        return self._text

    def __repr__(self) -> str:
        return f"<{self._text}, by {self.method}>"

    def __float__(self) -> float:
        return float(self._text)

    @property
    def value(self) -> Any:
        context = mpmath.mp.clone()  # so that the caller's precision is left alone
        context.dps = self.digits + 5
        return context.mpf(self._text)


def to_digits(compute: Callable[[], Value], digits: int, method: str) -> ReferenceValue:
    """`compute` encloses a nonzero number at Arb's working precision."""
    if isinstance(digits, bool) or not isinstance(digits, int) or not 1 <= digits <= MOST_DIGITS:
        raise SymriskError(f"digits must be a whole number from 1 to {MOST_DIGITS}, not {digits!r}")
    needed = int(digits * 3.33) + 4
    precision = needed + 64
    while precision <= MOST_BITS:
        with ctx.workprec(precision), suppress(Unevaluable):
            value = compute()
            if isinstance(value, fmpq):
                return ReferenceValue(
                    _rounded(int(value.p), int(value.q), 0, digits), digits, method
                )
            if value.is_finite() and not value.contains(0) and value.rel_accuracy_bits() > needed:
                middle, radius, exponent = map(int, value.mid_rad_10exp(digits + TIE_BITS))
                low, high = (_rounded(middle + r, 1, exponent, digits) for r in (-radius, radius))
                if low == high:
                    return ReferenceValue(low, digits, method)
                if value.rel_accuracy_bits() > needed + TIE_BITS:
                    raise NoAnswer(
                        f"the value is half-way between {low} and {high}, or all but: ask for one "
                        "digit more"
                    )
        precision *= 2
    raise NoAnswer(f"{digits} certain digits would need more than {MOST_BITS} bits")


def _rounded(top: int, bottom: int, exponent: int, digits: int) -> str:
    """top/bottom · 10^exponent. A tie is rounded away from zero."""
    context = decimal.Context(digits, decimal.ROUND_HALF_UP, decimal.MIN_EMIN, decimal.MAX_EMAX)
    return _spelled(context.divide(top, bottom), exponent, digits)


def _spelled(number: decimal.Decimal, exponent: int, digits: int) -> str:
    """number · 10^exponent. The exponent may be beyond the range of `decimal`."""
    figures = "".join(map(str, number.as_tuple().digits)).ljust(digits, "0")
    place = number.adjusted() + exponent
    if -5 < place < 0:
        text = "0." + "0" * (-place - 1) + figures
    elif 0 <= place < digits:
        text = f"{figures[: place + 1]}.{figures[place + 1 :]}".rstrip(".")
    else:
        text = f"{figures[0]}.{figures[1:]}".rstrip(".") + f"e{place}"
    return "-" * (number < 0) + text
