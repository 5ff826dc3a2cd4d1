"""The amounts in a claims file. Every row below the header is a claim, or empty, or an error."""

import decimal
import os
import re
from array import array
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import chain, islice
from pathlib import Path

from symrisk.data import numerals
from symrisk.data.decoding import decoded
from symrisk.data.delimited import GLANCE, Row, Table, read_text
from symrisk.data.headers import Column, cell_at, find_column, names_amounts, quoted, width
from symrisk.data.numerals import Cell
from symrisk.data.options import Options, folded
from symrisk.data.workbooks import read_workbook
from symrisk.errors import SymriskError

_OTHER_FORMATS = {
    rb"\xd0\xcf\x11\xe0": "an old or encrypted Excel file",
    rb"PK\x03\x04.{0,100}opendocument": "an OpenDocument file",
    rb"%PDF-": "a PDF file",
    rb"\x1f\x8b": "a compressed file",
    rb"\s*<(\?xml|html|!DOCTYPE|table)": "XML or HTML",
    rb"\s*[\[{]\s*[\[{\"0-9]": "JSON",
}
_TOTALS = frozenset(
    before + case(word) + after
    for word in (
        *("total", "totals", "grand total", "subtotal", "sum", "summe", "gesamt", "zwischensumme"),
        *("totale", "totaal", "somme", "suma", "summa", "razem", "итого", "合计", "合計"),
    )
    for case in (str.lower, str.upper, str.title, str.capitalize)
    for before in ("", " ")
    for after in ("", ":", " ")
)
_EXACT = decimal.Context(prec=decimal.MAX_PREC)


@dataclass
class _Entries:
    """The cells of the column, each with the number of its row."""

    cells: list[Cell] = field(default_factory=list)
    numbers: "array[int]" = field(default_factory=lambda: array("q"))
    labelled: list[int] = field(default_factory=list)  # places beside a word such as "Total"


def read_amounts(file: str | os.PathLike[str], options: Options) -> list[Decimal]:
    try:
        return _amounts(_table(Path(file), options), options)
    except SymriskError as error:
        raise SymriskError(f"{os.fspath(file)}: {error}") from None


def _table(path: Path, options: Options) -> Table:
    try:
        data = path.expanduser().read_bytes()
    except (OSError, ValueError, RuntimeError) as error:
        raise SymriskError(getattr(error, "strerror", None) or str(error)) from None
    for signature, kind in _OTHER_FORMATS.items():
        if re.match(signature, data[:200], re.DOTALL):
            raise SymriskError(f"this is {kind}: save the claims as CSV or xlsx")
    if data.startswith(b"PK\x03\x04"):
        return read_workbook(data, options)
    if options.sheet is not None:
        raise SymriskError("sheet= is for a workbook, and this is a text file")
    return read_text(decoded(data, options), options)


def _amounts(table: Table, options: Options) -> list[Decimal]:
    above: list[Row] = []
    rows = table.rows if options.rows is None else _within(options.rows, table.rows, above)
    if not (head := list(islice(rows, GLANCE))):
        raise SymriskError("there is nothing in " + ("those rows" if options.rows else "the file"))
    column = find_column(above, head, options.column)
    body = [row for row in head if column.header is None or row[0] > column.header[0]]
    rows = chain(body, rows)
    if table.delimiter and body:
        shortest = min(body, key=lambda row: len(row[1]))
        rows = _aligned(rows, column.header or shortest, len(shortest[1]), table.delimiter)
    entries = _entries(rows, column, options.missing)
    if not entries.cells:
        raise SymriskError("there are no claims below the header")
    try:
        found = numerals.amounts(entries.cells, options.decimal, _usual_mark(table, body))
    except numerals.Misread as error:
        raise SymriskError(_complaint(error, entries)) from None
    if options.rows is None:
        _refuse_totals(found, entries)
    return found


def _within(ranges: Sequence[range], rows: Iterable[Row], above: list[Row]) -> Iterator[Row]:
    """The chosen rows. The first of those before them go to `above`, as the header may be there."""
    start, stop = min(part.start for part in ranges), max(part.stop for part in ranges)
    for row in rows:
        if row[0] >= stop:
            return
        if any(row[0] in part for part in ranges):
            yield row
        elif row[0] < start and len(above) < GLANCE:
            above.append(row)


def _aligned(rows: Iterable[Row], model: Row, shortest: int, delimiter: str) -> Iterator[Row]:
    """A delimiter inside a cell, as in 1,250.00 without quotes, shifts the cells after it."""
    size = len(model[1])
    for row in rows:
        cells = row[1]
        if len(cells) > size and (len(cells) > shortest or width(cells) > size):
            raise SymriskError(
                f"row {row[0]} has {len(cells)} cells, and row {model[0]} has {size}: put quotes "
                f"around a cell with {delimiter!r} in it, or say which delimiter= and "
                "rows= the table has"
            )
        yield row


def _entries(rows: Iterable[Row], column: Column, missing: frozenset[str]) -> _Entries:
    entries, index = _Entries(), column.index
    header = column.header[1] if column.header else None
    if header and numerals.is_amount(cell_at(header, index)):
        header = None  # under the name 2024, the same again is a claim
    for number, cells in rows:
        cell = cell_at(cells, index)
        if (missing and folded(cell) in missing) or cells == header:  # as on each page of a report
            continue
        if len(cells) > 1 and not _TOTALS.isdisjoint(cells):
            entries.labelled.append(len(entries.cells))
        entries.cells.append(cell)
        entries.numbers.append(number)
    return entries


def _usual_mark(table: Table, body: list[Row]) -> str:
    """A comma between cells goes with a decimal point, and a semicolon with a decimal comma."""
    if table.delimiter != ";":
        return "." if table.delimiter == "," else ""
    told = {numerals.decimal_marks(str(cell)) for _, cells in body for cell in cells}
    return "," if "," in told and "." not in told else ""


def _complaint(error: numerals.Misread, entries: _Entries) -> str:
    cell, number = entries.cells[error.index], entries.numbers[error.index]
    if numerals.is_amount(cell):
        return f"row {number}: {quoted(cell)} {error}"
    text, others = str(cell).strip(), _rows_without(error.index, entries)
    if not text:
        return f'row {number}: the amount is empty; to leave such rows out, write missing=""'
    if text.startswith("="):
        return (
            f"row {number}: the formula {quoted(cell)} has no saved result; open the file in a "
            "spreadsheet and save it again"
        )
    if names_amounts(text) and len(text) <= 40 and error.index < 10:
        others += f'; if it is the header, write column="{text}"'
    by_name = f'missing="{text}" or ' if len(text) <= 40 else ""
    return (
        f"row {number}: {quoted(cell)} {error}; correct it, or leave it out with {by_name}{others}"
    )


def _rows_without(index: int, entries: _Entries) -> str:
    numbers = entries.numbers
    before = [f"{numbers[0]}:{numbers[index - 1]}"] if index else []
    after = [f"{numbers[index] + 1}:"] if index + 1 < len(numbers) or not index else []
    return f'rows="{",".join(before + after)}"'


def _refuse_totals(amounts: list[Decimal], entries: _Entries) -> None:
    """A total would pass for the largest claim. But "Total" may also be a kind of loss."""
    last, labelled = len(amounts) - 1, entries.labelled
    suspects = [last] if labelled == [last] and last else []
    with decimal.localcontext(_EXACT):
        if labelled and labelled[0] > 1 and amounts[labelled[0]] == sum(amounts[: labelled[0]]):
            suspects.append(labelled[0])
        for place in (0, last):
            telling = place in labelled[:1] + labelled[-1:] or last >= 5
            if telling and last > 1 and 0 != 2 * amounts[place] == sum(amounts):
                suspects.append(place)
    if suspects:
        place = suspects[0]
        raise SymriskError(
            f"row {entries.numbers[place]}: {quoted(entries.cells[place])} looks like a total; "
            f"write {_rows_without(place, entries)} to leave it out, or "
            f'rows="{entries.numbers[0]}:" if it is a claim'
        )
