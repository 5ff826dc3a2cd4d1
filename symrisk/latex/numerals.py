"""Numbers as they are printed in different countries."""

import re
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

from symrisk.latex import limits

# In these patterns a space stands for any thin space, and "{,}" for a comma in braces.
_GROUPED = r"[1-9]\d{0,2}(?:%s\d{3}(?!\d))+"
_COMMA = r"(?:,|\{,\})"
_ANYWHERE = [
    _GROUPED % r"\{,\}" + r"(?:\.\d+)?",
    _GROUPED % "[ ']" + rf"(?:(?:\.|{_COMMA})\d+(?: \d{{3}})*)?",
    r"[1-9]\d{0,2}(?:\.\d{3}(?!\d)){2,}" + rf"(?:{_COMMA}\d+)?",
    _GROUPED % r"\." + r"\{,\}\d+",
    r"\d+\{,\}\d+",
]
_OUTSIDE_LISTS = [
    _GROUPED % "," + r"(?:\.\d+)?",
    _GROUPED % r"\." + r",\d+(?![\d.,])",
    r"(?<![\d,])\d+,\d+(?!\d|[.,]\d|,\s?[.…])",
]
_PLAIN = [r"\d*\.\d+(?:(?<=\.\d{3})(?: \d{3})*(?: \d{1,2})?(?![\d.]))?", r"\d+"]

NUMERAL = re.compile("|".join(_ANYWHERE + _OUTSIDE_LISTS + _PLAIN))
NUMERAL_IN_A_LIST = re.compile("|".join(_ANYWHERE + _PLAIN))  # where a bare comma separates


@dataclass(frozen=True)
class Numeral:
    value: Fraction
    places: int  # digits after the decimal mark

    @property
    def unit(self) -> Fraction:
        """The worth of the last digit."""
        return Fraction(1, 10**self.places)


@lru_cache(maxsize=5000)
def decimal_marks(text: str) -> str:
    """The signs that can be the decimal mark of the author of `text`: ".", "," or both."""
    text = _bare(text)
    marks = [c for c in text if c in ".,"]
    if not marks or (re.fullmatch(_GROUPED % "[.,]", text) and len(marks) == 1):
        return ".,"
    if marks.count(marks[-1]) > 1:
        return "," if marks[-1] == "." else "."
    return marks[-1]


@lru_cache(maxsize=5000)
def read_numeral(text: str, mark: str) -> Numeral:
    """The value of `text`, with `mark` as the decimal mark unless the text rules that out."""
    possible = decimal_marks(text)
    whole, _, decimals = _bare(text).partition(mark if mark in possible else possible)
    digits = re.sub(r"\D", "", whole) + decimals
    if len(digits) > limits.NUMBER_DIGITS:
        raise limits.Refused(f"a number has more than {limits.NUMBER_DIGITS} digits")
    return Numeral(Fraction(int(digits), 10 ** len(decimals)), len(decimals))


def _bare(text: str) -> str:
    return re.sub(r"[ '{}]", "", text)
