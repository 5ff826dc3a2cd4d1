"""The rows of an Excel workbook."""

import io
import warnings
from collections.abc import Iterator
from decimal import Decimal
from itertools import islice
from typing import Any

from symrisk.data.delimited import GLANCE, Row, Table
from symrisk.data.numerals import Cell, is_amount
from symrisk.data.options import Options, folded
from symrisk.errors import SymriskError


def read_workbook(data: bytes, options: Options) -> Table:
    sheets = _sheets(data, data_only=False)
    name = _chosen(sheets, data, options)
    return Table(_rows(sheets[name], data))


def _sheets(data: bytes, data_only: bool) -> dict[str, Any]:
    import openpyxl

    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=data_only)
            return {sheet.title: sheet for sheet in book.worksheets}
    except Exception as error:  # a damaged archive raises anything
        raise SymriskError("this is no xlsx workbook, or a damaged one: save it again") from error


def _chosen(sheets: dict[str, Any], data: bytes, options: Options) -> str:
    listed = ", ".join(map(repr, sheets))
    if options.sheet is not None:
        names = {str(place): name for place, name in enumerate(sheets, 1)}
        if isinstance(options.sheet, str):
            names |= {folded(name): name for name in sheets}
        if folded(options.sheet) not in names:
            raise SymriskError(f"there is no sheet {options.sheet!r}; the sheets are {listed}")
        return names[folded(options.sheet)]
    cells = {
        name: [cell for _, row in islice(_rows(sheet, data), GLANCE) for cell in row]
        for name, sheet in sheets.items()
    }
    filled = [name for name in sheets if any(map(is_amount, cells[name]))]
    if isinstance(options.column, str):
        wanted = folded(options.column)
        filled = [name for name in filled if wanted in map(folded, cells[name])] or filled
    if len(filled) > 1:
        raise SymriskError(
            f"the sheets {', '.join(map(repr, filled))} all have numbers: name one, as in "
            f'sheet="{filled[0]}"'
        )
    if not sheets:
        raise SymriskError("the workbook has no sheet with cells")
    return next(iter(filled or sheets))


def _rows(sheet: Any, data: bytes) -> Iterator[Row]:
    """A formula counts as its saved result. With none it stays text, lest it pass for empty."""
    results = None
    for number, values in _values(sheet):
        if any(map(_is_formula, values)):
            results = results or _values(_sheets(data, data_only=True)[sheet.title])
            saved = next(row for place, row in results if place == number)
            values = [old if new is None else new for old, new in zip(values, saved, strict=True)]
        cells = list(map(_cell, values))
        if any(cell != "" for cell in cells):
            yield number, cells


def _values(sheet: Any) -> Iterator[tuple[int, Any]]:
    sheet.reset_dimensions()  # some programs understate them, which would cut rows off
    try:
        yield from enumerate(sheet.iter_rows(values_only=True), 1)
    except Exception as error:
        raise SymriskError(f"the sheet {sheet.title!r} is damaged: save it again") from error


def _is_formula(value: object) -> bool:
    return value[:1] == "=" if isinstance(value, str) else hasattr(value, "ref")


def _cell(value: object) -> Cell:
    if type(value) in (int, float) and (number := Decimal(repr(value))).is_finite():
        return number  # the shortest decimal that gives this double, which is what was typed
    return "" if value is None else str(value).strip()
