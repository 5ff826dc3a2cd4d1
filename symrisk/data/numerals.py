"""Amounts as people write them: 1234.5, 1.234,50 €, CHF 1'234.50, (1,234.50), 1.2345E+03."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache
from typing import TypeAlias

from symrisk.errors import SymriskError

Cell: TypeAlias = str | float  # a workbook has numbers, which no locale has spelled

LONGEST = 120
_SIGNS = "$£¥€₹₩₪₫₱₴₺₽₦฿円元원"
_CODES = (
    "AED ARS AUD BGN BRL CAD CHF CLP CNY COP CZK DEM DKK EGP EUR FRF GBP HKD HUF IDR ILS INR ISK "
    "JPY KES KRW MAD MXN MYR NGN NOK NZD PEN PHP PLN RMB RON RUB SAR SEK SGD THB TRY TWD UAH USD "
    "VND ZAR"
)
_WORDS = r"euros?|s?fr\.?|kr\.?|zł|kč|ft|lei|rs\.?|руб\.?|грн\.?"
CURRENCY = rf"(?:US|AU?|CA?|HK|NZ|NT|R|S)\$|[{_SIGNS}]|{_CODES.replace(' ', '|')}|(?i:{_WORDS})"
_SAME_CURRENCY = {"eur": "€", "euro": "€", "euros": "€", "gbp": "£", "usd": "$", "us$": "$"}

_AMOUNT = re.compile(
    rf"""(?P<before> (?:[-+(\ ]|{CURRENCY})* )
         (?P<figures> [.,]?9 (?:[9.,'\ ]*9)? (?:\.(?!-))? )
         (?P<exponent> [eE][-+]?9{{1,3}} )? (?:[.,]--?)?
         (?P<after> (?:[-)\ ]|{CURRENCY})* )""",
    re.VERBOSE,
)
_GROUPED = r"9*|9{1,3}(?P<by>[' %s])(?:999(?P=by))*999|9{1,2},(?:99,)+999"  # the last is Indian
_FIGURES = {
    mark: re.compile(rf"(?:{_GROUPED % other})(?:[{mark}]9*)?") for mark, other in (".,", ",.")
}
_NINES = bytes.maketrans(b"012345678", b"9" * 9)
_BARE = {
    ".": str.maketrans("", "", ",' "),
    ",": str.maketrans(",", ".", ".' "),
}


class _Typography(dict[int, str | int | None]):
    """The plain form of each character, found on first use."""

    def __missing__(self, code: int) -> str:
        sign = chr(code)
        is_kept = unicodedata.category(sign) == "No"  # 10² and 1½ must not turn into 102 and 11/2
        self[code] = plain = sign if is_kept else unicodedata.normalize("NFKC", sign)
        return plain


_TYPOGRAPHY = _Typography(str.maketrans("−–’‘", "--''", "\u200b\u200e\u200f\ufeff"))


class Misread(Exception):
    """The cell at `index` has no one value. The message goes on from the cell's text."""

    def __init__(self, index: int, message: str) -> None:
        super().__init__(message)
        self.index = index


@dataclass(frozen=True)
class Spelling:
    """How all the amounts of one shape, such as `-$9,999.99`, are written."""

    figures: slice
    sign: str
    currency: str
    marks: str  # the decimal marks with which it can be read
    separated: bool  # by a point or a comma, so that the mark matters


def spelling(text: str) -> Spelling | None:
    return _spelling(_shape(tidy(text)))


def is_amount(cell: Cell) -> bool:
    return not isinstance(cell, str) or spelling(cell) is not None


def refuse_commas_within_numbers(listed: str) -> None:
    """In a list, as 1,000,000 is not: none of its items would begin with a needless zero."""
    if found := re.search(r"(?<![0-9,])[0-9,]*[0-9],0[0-9][0-9,]*", listed):
        raise SymriskError(
            f"{found.group().strip(',')} seems to be one number with a comma in it, but a comma "
            "makes a list: write a million as 1000000 or 1e6, and a twentieth as 0.05"
        )


def tidy(text: str) -> str:
    text = (text if text.isascii() else text.translate(_TYPOGRAPHY)).strip()
    return text[2:-1] if text[:2] == '="' else text  # how an export keeps Excel off a cell


def _shape(text: str) -> str:
    return text.encode(errors="replace").translate(_NINES).decode()  # bytes translate fastest


@lru_cache(maxsize=4096)
def _spelling(shape: str) -> Spelling | None:
    if len(shape) > LONGEST or not (parts := _AMOUNT.fullmatch(shape)):
        return None
    marks = "".join(mark for mark in ".," if _FIGURES[mark].fullmatch(parts["figures"]))
    around = f"{parts['before']}9{parts['after']}"
    currencies = {name.lower().rstrip(".") for name in re.findall(CURRENCY, around)}
    currencies = {_SAME_CURRENCY.get(name, name) for name in currencies}
    signs = re.sub(r"[^-+()9]", "", around)
    if not marks or len(currencies) > 1 or signs not in ("9", "+9", "-9", "9-", "(9)"):
        return None
    return Spelling(
        slice(parts.start("figures"), max(parts.end("figures"), parts.end("exponent"))),
        "" if signs in ("9", "+9") else "-",
        "".join(currencies),
        marks,
        bool(re.search("[.,]", parts["figures"])),
    )


def decimal_marks(text: str) -> str:
    """The decimal marks with which an amount can be read."""
    if (found := spelling(text)) is None:
        return ""
    figures = tidy(text)[found.figures]
    # Nobody groups the thousands of 0,250 or of 1,250E+03.
    if len(found.marks) == 2 and found.separated and (figures[0] == "0" or "e" in figures.lower()):
        return "." if "." in figures else ","
    return found.marks


def amounts(cells: Sequence[Cell], decimal: str | None, usual: str = "") -> list[Decimal]:
    """A whole column, with one decimal mark and one currency.

    The rest of the file may suggest a `usual` mark, which counts if the column gives no clue.
    Each shape is parsed once, so that a million cells cost little more than their conversion.
    """
    texts = [tidy(cell) if isinstance(cell, str) else "0" for cell in cells]
    spellings: list[Spelling] = []
    first: dict[str, int] = {}
    for index, text in enumerate(texts):
        if (found := _spelling(shape := _shape(text))) is None:
            raise Misread(index, "is not a number")
        spellings.append(found)
        first.setdefault(shape, index)
    _one_currency({index: spellings[index] for index in first.values()}, texts)
    marks = {index: spellings[index].marks for index in first.values()}
    for index, (text, found) in enumerate(zip(texts, spellings, strict=True)):
        if found.separated and len(found.marks) == 2 and len(told := decimal_marks(text)) == 1:
            marks[index] = told
            break
    mark = _the_mark(marks, texts, decimal)
    if mark is None:
        mark = _without_a_clue({index: spellings[index] for index in first.values()}, texts, usual)
    bare = _BARE[mark]
    return [  # what was typed into a workbook is the shortest decimal that gives its double
        Decimal(
            found.sign + text[found.figures].translate(bare)
            if isinstance(cell, str)
            else repr(cell)
        )
        for cell, text, found in zip(cells, texts, spellings, strict=True)
    ]


def _one_currency(examples: dict[int, Spelling], texts: list[str]) -> None:
    priced = [index for index, found in examples.items() if found.currency]
    for index in priced:
        if examples[index].currency != examples[priced[0]].currency:
            raise Misread(
                index,
                f"is in another currency than {texts[priced[0]]!r}: convert the amounts to one "
                "currency, or choose those of one with rows=",
            )


def _the_mark(marks: dict[int, str], texts: list[str], decimal: str | None) -> str | None:
    mark, evidence = decimal, f'decimal="{decimal}"'
    for index in sorted(marks):
        if mark is None and len(marks[index]) == 1:
            mark, evidence = marks[index], f'the decimal mark "{marks[index]}" of {texts[index]!r}'
        elif mark is not None and mark not in marks[index]:
            raise Misread(
                index, f"does not go with {evidence}: correct it, or leave it out with rows="
            )
    return mark


def _without_a_clue(examples: dict[int, Spelling], texts: list[str], usual: str) -> str:
    """Each cell is a whole number, or else like 1,250."""
    doubtful = [index for index, found in examples.items() if found.separated]
    signs = {"." if "." in texts[index][examples[index].figures] else "," for index in doubtful}
    if not doubtful:
        return "."
    if signs == {usual}:
        return usual
    if signs == {","} and all(examples[index].currency in ("$", "£") for index in doubtful):
        return "."
    figures = texts[doubtful[0]][examples[doubtful[0]].figures]
    point, comma = (figures.translate(_BARE[mark]) for mark in ".,")
    raise Misread(
        doubtful[0], f'is ambiguous: write decimal="." if it is {point}, or decimal="," for {comma}'
    )
