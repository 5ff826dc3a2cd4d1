"""Whether the formula in a cell of a workbook rests on other rows, as a total does."""

import re
from dataclasses import dataclass
from functools import cache

_SUMMARY = re.compile(
    r"\b(?:SUM\w*|AVERAGE\w*|COUNT\w*|M(?:IN|AX)\w*|MEDIAN|MODE|STDEV\w*|VAR[AP]*|PERCENTILE"
    r"|QUARTILE|SUBTOTAL|AGGREGATE|LARGE|SMALL|\w+MEAN|SKEW|KURT|ROWS)(?:\.\w+)?\("
)
_REFERENCE = re.compile(
    r"""(?<![\w.$]) (?: (?P<sheet> '(?:[^']|'')+' | [\w.]+ ) ! )?
    (?: (?P<left>\$?[A-Z]{1,3}) (?P<top>\$?[0-9]{1,7})
        (?: : (?P<right>\$?[A-Z]{1,3}) (?P<bottom>\$?[0-9]{1,7}) )?
      | (?P<first>\$?[A-Z]{1,3}) : (?P<last>\$?[A-Z]{1,3}) ) (?![\w(])""",
    re.VERBOSE,
)
_NAMED_RANGE = re.compile(r"\w*\[(?!\[#This Row|@)[^\[\]]*\]\)|[(,]\s*[^\W\d][\w.]*\s*\)")


@dataclass(frozen=True)
class Formula:
    """As it was typed in one cell. Other cells may share it, with its references moved."""

    text: str
    row: int
    column: int


class Derived(float):
    """The result of a formula that rests on other rows."""

    formula: str
    rows: frozenset[int]  # of the single cells that it takes from its own column
    summarises_column: bool  # it takes the sum, the mean or the like of rows of its own column
    summarises: bool  # or of any rows


def result(value: float, formula: Formula, sheet: str, row: int, column: int) -> float:
    """The saved value of a formula in some cell, marked if it rests on other rows."""
    text = re.sub(r'"[^"]*"', '""', formula.text)
    rows, spans_column = set(), False
    spans_rows = bool(_NAMED_RANGE.search(_REFERENCE.sub("0", text)))
    for found in _REFERENCE.finditer(text):
        left, right = found["left"] or found["first"], found["right"] or found["last"]
        ends = [_moved(end, column - formula.column) for end in (left, right or left)]
        is_here = not found["sheet"] or found["sheet"].strip("'").replace("''", "'") == sheet
        is_own = is_here and min(ends) <= column <= max(ends)
        top, bottom = found["top"], found["bottom"] or found["top"]
        if top and _moved(top, row - formula.row) == _moved(bottom, row - formula.row):
            rows |= {_moved(top, row - formula.row)} if is_own else set()
        else:
            spans_rows, spans_column = True, spans_column or is_own
    summarises = spans_rows and bool(_SUMMARY.search(text))
    if not (rows or summarises):
        return value
    derived = Derived(value)
    derived.formula, derived.rows, derived.summarises = (
        f"={formula.text}",
        frozenset(rows),
        summarises,
    )
    is_total_of_table = bool(re.fullmatch(r"SUBTOTAL\(10\d,\w*\[[^\[\]]+\]\)", text))
    derived.summarises_column = summarises and (spans_column or is_total_of_table)
    return derived


def _moved(part: str, by: int) -> int:
    """The number of a row or a column, which a dollar sign holds in place."""
    name = part.lstrip("$")
    return (int(name) if name.isdigit() else column_number(name)) + by * (part[0] != "$")


@cache
def column_number(letters: str) -> int:
    if not re.fullmatch("[A-Z]{1,3}", letters):
        raise ValueError(letters)
    return sum(26**power * (ord(letter) - 64) for power, letter in enumerate(letters[::-1]))
