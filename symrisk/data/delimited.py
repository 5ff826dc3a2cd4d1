"""The rows of a text file: CSV, TSV or a plain column."""

import csv
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any, TypeAlias

from symrisk.data.numerals import Cell, is_amount
from symrisk.data.options import NO_DELIMITER, Options, folded
from symrisk.errors import SymriskError

Row: TypeAlias = tuple[int, Sequence[Cell]]  # its number, from 1, and its cells
_EMPTY = re.compile(r'[\s"]*')
GLANCE = 200  # so many rows show how a table is laid out


@dataclass(frozen=True)
class Table:
    rows: Iterator[Row]  # without the empty ones
    delimiter: str | None = None  # a workbook has none


def read_text(text: str, options: Options) -> Table:
    lines = text.split("\n")
    delimiter = options.delimiter
    if declared := re.fullmatch(r'"?sep=([^"])"?\W*', lines[0], re.IGNORECASE):  # a hint for Excel
        lines[0] = ""
        delimiter = declared[1] if delimiter is None else delimiter
    if delimiter is None:
        delimiter = _delimiter(lines, options)
    return Table(_rows(lines, delimiter), delimiter)


def _rows(lines: list[str], delimiter: str) -> Iterator[Row]:
    def records(part: list[str], strict: bool) -> Any:
        ended = (line.strip(" ") + "\n" for line in part)
        return csv.reader(ended, delimiter=delimiter or "\0", skipinitialspace=True, strict=strict)

    reader = records(lines, strict=False)
    done = 0
    try:
        for cells in reader:
            if reader.line_num > done + 1:  # a stray quotation mark would swallow rows
                list(records(lines[done : reader.line_num], strict=True))
            if "".join(cells).strip():
                yield done + 1, cells
            done = reader.line_num
    except csv.Error:
        raise SymriskError(
            f"row {done + 1} has a quotation mark that is never closed, or an endless cell"
        ) from None


def _delimiter(lines: list[str], options: Options) -> str:
    """The first one that sets amounts apart in about as many lines as any other does."""
    head = dict(
        islice(((n, line) for n, line in enumerate(lines, 1) if not _EMPTY.fullmatch(line)), GLANCE)
    )

    def lines_with_amounts(delimiter: str) -> list[int]:
        rows = {number: _cells(line, delimiter) for number, line in head.items()}
        split = {number: row for number, row in rows.items() if len(row) > 1 or not delimiter}
        return [number for number, row in split.items() if any(map(is_amount, row))]

    found = {each: lines_with_amounts(each) for each in ("\t", ";", "|", NO_DELIMITER, ",")}
    if not (most := max(map(len, found.values()))):
        first = next(iter(head.values()), "")
        spaced = " " if lines_with_amounts(" ") else NO_DELIMITER
        return next((each for each in "\t;," if each in first), spaced)
    best = next(each for each in found if 2 * len(found[each]) >= most)
    return best or _within_amounts(head, found[best], options)


def _within_amounts(head: dict[int, str], numeric: list[int], options: Options) -> str:
    """Each of these lines reads as one amount. But 1,250 and 1 250 may also be two cells."""
    header = [line for number, line in head.items() if number < numeric[0]][-1:]
    if header and folded(options.column) == folded(header[0].strip('" ')):
        return NO_DELIMITER
    for delimiter in ", ":
        rows = [_cells(head[number], delimiter) for number in numeric]
        if len({len(row) for row in rows}) > 1 or len(rows[0]) == 1:
            continue
        if options.column not in (None, 1, "1"):
            return delimiter
        rest = [str(cell) for row in rows for cell in row[1:]]
        if not all(map(is_amount, rest)) or any(re.match("0[0-9]", cell) for cell in rest):
            continue
        if header and len(_cells(header[0], delimiter)) == 1:
            continue
        counted = all(row[0] == str(place) for place, row in enumerate(rows, 1))
        if (delimiter == " " and counted) or (delimiter == "," and options.decimal is None):
            one = 'delimiter="none"' if delimiter == " " else 'decimal="," or decimal="."'
            raise SymriskError(
                f"row {numeric[0]}: {head[numeric[0]].strip()!r} is ambiguous: if it is one "
                f'number, write {one}; if it is several columns, write delimiter="{delimiter}" '
                "and say which column= has the claims"
            )
    return NO_DELIMITER


def _cells(line: str, delimiter: str) -> Sequence[Cell]:
    try:
        return next(_rows([line], delimiter), (0, []))[1]
    except SymriskError:
        return []
