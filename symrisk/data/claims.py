"""The amounts in a claims file. Every row below the header is a claim, or empty, or an error."""

import os
import re
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from itertools import chain, islice
from pathlib import Path

from symrisk.data import numerals
from symrisk.data.decoding import decoded, decompressed
from symrisk.data.delimited import GLANCE, Row, Table, read_text
from symrisk.data.headers import (
    Column,
    cell_at,
    find_column,
    has_numbered_columns,
    names_amounts,
    quoted,
    width,
)
from symrisk.data.options import Options, folded
from symrisk.data.totals import Entries, drop_summary_formulas, refuse_totals
from symrisk.data.workbooks import read_workbook
from symrisk.errors import SymriskError

_OTHER_FORMATS = {
    rb"\xd0\xcf\x11\xe0": "an old or encrypted Excel file",
    rb"PK\x03\x04.{0,100}opendocument": "an OpenDocument file",
    rb"%PDF-": "a PDF file",
    rb"\x28\xb5\x2f\xfd": "a file compressed with zstd",
    rb"PAR1": "a Parquet file",
    rb"(RD[AX][23]\n)?X\n\0": "a file of R's own",
    rb"\s*<(\?xml|html|!DOCTYPE|table)": "XML or HTML",
    rb"\s*[\[{]\s*[\[{\"0-9]": "JSON",
}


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
    data = decompressed(data)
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
    if table.delimiter is None and entries.cells:
        drop_summary_formulas(entries, trusts_the_rest=options.rows is not None)
    if not entries.cells:
        raise SymriskError("there are no claims below the header")
    try:
        found = numerals.amounts(entries.cells, options.decimal, _usual_mark(table, body))
    except numerals.Misread as error:
        raise SymriskError(_complaint(error, entries)) from None
    if options.rows is None:
        refuse_totals(found, entries)
        if column.header is None and has_numbered_columns(head[0][1]) and 0 not in found[1:]:
            first = entries.numbers[0]
            raise SymriskError(
                f"row {first} may be the header that pandas gives to columns with no name; write "
                f'rows="{first + 1}:" to leave it out, or rows="{first}:" if it is a claim'
            )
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


def _entries(rows: Iterable[Row], column: Column, missing: frozenset[str]) -> Entries:
    entries, index = Entries(), column.index
    header = column.header[1] if column.header else None
    if header and numerals.is_amount(cell_at(header, index)):
        header = None  # under the name 2024, the same again is a claim
    for number, cells in rows:
        cell = cell_at(cells, index)
        if (missing and folded(cell) in missing) or cells == header:  # as on each page of a report
            continue
        entries.add(number, cell, cells)
    return entries


def _usual_mark(table: Table, body: list[Row]) -> str:
    """A comma between cells goes with a decimal point, and a semicolon with a decimal comma."""
    if table.delimiter != ";":
        return "." if table.delimiter == "," else ""
    told = {numerals.decimal_marks(str(cell)) for _, cells in body for cell in cells}
    return "," if "," in told and "." not in told else ""


def _complaint(error: numerals.Misread, entries: Entries) -> str:
    cell, number = entries.cells[error.index], entries.numbers[error.index]
    if numerals.is_amount(cell):
        return f"row {number}: {quoted(cell)} {error}"
    text, others = str(cell).strip(), entries.rows_without({error.index})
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
