"""Reference values: the precision rises until every digit asked for is certain."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple, TypeAlias

import mpmath
from flint import arb, ctx, fmpq, fmpz

from symrisk.errors import NoAnswer, SymriskError
from symrisk.numeric import budget
from symrisk.numeric.balls import Undefined, Unevaluable, Unsupported, Value

MOST_DIGITS = 2000
MOST_BITS = 2**17
SPARE_BITS = 48
TIE_BITS = 500  # an enclosure this narrow that straddles a tie will probably never leave it
BITS_PER_DIGIT = math.log2(10)


class Found(NamedTuple):
    """An exact number or a ball. Unless `rigorous`, the ball only covers two methods' results."""

    value: Value
    method: str
    rigorous: bool = True


Computation: TypeAlias = Callable[[], Found]  # at Arb's working precision


@dataclass(frozen=True)
class ReferenceValue:
    """A number rounded to `digits` significant digits, as `str` shows it.

    `value` is that decimal as an mpmath number. If `rigorous`, an enclosure proves the digits;
    otherwise the two methods that `method` names agree on them.
    """

    _text: str
    digits: int
    method: str
    rigorous: bool = True

    def __str__(self) -> str:
        return self._text

    def __repr__(self) -> str:
        return f"<{self._text}, by {self.method}>"

    def _repr_latex_(self) -> str:
        mantissa, _, exponent = self._text.partition("e")
        power = rf" \cdot 10^{{{int(exponent)}}}" if exponent else ""
        return f"${mantissa}{power}$"

    def __float__(self) -> float:
        return float(self._text)

    @property
    def value(self) -> Any:
        context = _context(self.digits)
        context.dps = self.digits + 5
        return context.mpf(self._text)


@lru_cache(maxsize=64)
def _context(digits: int) -> Any:
    return mpmath.mp.clone()  # so that the caller's precision is left alone


class TooFewDigits(NoAnswer):
    def __init__(self, cause: str, certain: int, asked: int) -> None:
        count = f"only {certain} of the {asked} digits are" if certain else "no digit is"
        super().__init__(f"{count} certain: {cause}")
        self.cause, self.certain = cause, certain


def within(seconds: float, compute: Computation, digits: int) -> ReferenceValue:
    """As `to_digits`. If that fails, the last of the time finds out how many digits can be had."""
    try:
        with budget.limited_to(0.8 * seconds):
            return to_digits(compute, digits)
    except TooFewDigits as shortfall:
        cause, certain = shortfall.cause, shortfall.certain
    with budget.limited_to(0.2 * seconds):
        while (fewer := max(3 * certain // 2, 2)) < digits:
            try:
                certain = to_digits(compute, fewer).digits
            except NoAnswer:
                break
    raise TooFewDigits(cause, certain, digits)


def to_digits(compute: Computation, digits: int) -> ReferenceValue:
    if isinstance(digits, bool) or not isinstance(digits, int) or not 1 <= digits <= MOST_DIGITS:
        raise SymriskError(f"digits must be a whole number from 1 to {MOST_DIGITS}, not {digits!r}")
    needed = int(digits * BITS_PER_DIGIT) + 4
    precision, best, cause = needed + SPARE_BITS, 0, ""
    while precision <= MOST_BITS:
        accuracy = 0
        try:
            with ctx.workprec(precision):
                value, method, rigorous = compute()
            if isinstance(value, fmpq) or value.is_zero():
                return ReferenceValue(_exactly(value, digits), digits, method, rigorous)
            accuracy = max(value.rel_accuracy_bits(), 0) if value.is_finite() else 0
            if accuracy > needed and (text := _certainly(value, digits, accuracy - needed)):
                return ReferenceValue(text, digits, method, rigorous)
            cause = "the value is 0, or cannot be told from it" if value.contains(0) else ""
            best = max(best, min(int(accuracy / BITS_PER_DIGIT) - 2, digits - 1))
            budget.check()
        except Undefined as error:
            raise NoAnswer(f"there is no value: {error}") from error
        except Unsupported as error:
            raise TooFewDigits(str(error), best, digits) from error
        except budget.OutOfTime as error:
            raise TooFewDigits(str(error), best, digits) from error
        except Unevaluable as error:
            cause = str(error)
        # A known loss of bits is made up for. Otherwise, and near a tie, the precision doubles.
        precision += needed - accuracy + SPARE_BITS if 0 < accuracy <= needed else precision
    raise TooFewDigits(cause or f"more than {MOST_BITS} bits would be needed", best, digits)


def _certainly(value: arb, digits: int, spare: int) -> str | None:
    """What both ends of the ball round to."""
    middle, radius, exponent = value.mid_rad_10exp(digits + min(spare, 2 * TIE_BITS) // 3 + 5)
    low = _rounded(middle - radius, exponent, digits)
    high = _rounded(middle + radius, exponent, digits)
    if low == high:
        return low
    if value.is_exact():  # the radius is then only that of the conversion to decimals
        mantissa, power = value.man_exp()
        if abs(power) < MOST_BITS:
            return _exactly(mantissa * fmpq(2) ** int(power), digits)
    if spare > TIE_BITS:
        raise NoAnswer(
            f"the value is half-way between {low} and {high}, or all but: ask for one digit more"
        )
    return None


def _exactly(value: Value, digits: int) -> str:
    if value == 0:
        return "0"
    places = digits + 3 - int((value.p.bit_length() - value.q.bit_length()) / BITS_PER_DIGIT)
    figures = (abs(value) * fmpq(10) ** places).floor()
    return _rounded(figures if value > 0 else -figures, -places, digits)


def _rounded(number: fmpz, exponent: fmpz | int, digits: int) -> str:
    """number · 10^exponent. A tie is rounded away from zero."""
    figures = str(number).lstrip("-")
    place = len(figures) - 1 + int(exponent)
    if figures[digits : digits + 1] >= "5":
        figures = str(int(figures[:digits]) + 1)
        place += len(figures) - digits
    figures = figures[:digits].ljust(digits, "0")
    if -5 < place < 0:
        text = "0." + "0" * (-place - 1) + figures
    elif 0 <= place < digits:
        text = f"{figures[: place + 1]}.{figures[place + 1 :]}".rstrip(".")
    else:
        text = f"{figures[0]}.{figures[1:]}".rstrip(".") + f"e{fmpz(place)}"
    return "-" + text if number < 0 else text
