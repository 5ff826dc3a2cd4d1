"""The rows of a text file: CSV, TSV or a plain column."""

import csv
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice
from typing import TypeAlias

from symrisk.data.numerals import Cell, is_amount
from symrisk.data.options import NO_DELIMITER, Options, folded
from symrisk.errors import SymriskError

Row: TypeAlias = tuple[int, Sequence[Cell]]  # its number, from 1, and its cells
_EMPTY = re.compile(r'[\s"]*')
_QUOTED = r'"(?:\\"(?=.*")|""|[^"])*+"'  # R puts a backslash before a quote within quotes
_DELIMITERS = ("\t", ";", "|", NO_DELIMITER, ",")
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
    if delimiter is None and lines[0] == ",0":  # how pandas heads a series that has no name
        delimiter = ","
    if delimiter is None:
        delimiter = _delimiter(lines, options)
    return Table(_with_a_whole_header(_rows(lines, delimiter), lines), delimiter)


def _with_a_whole_header(rows: Iterator[Row], lines: list[str]) -> Iterator[Row]:
    """R's `write.table` has no cell in its header above the names of the rows."""
    head = list(islice(rows, GLANCE))
    if len(head) > 1 and all(len(cells) == len(head[0][1]) + 1 for _, cells in head[1:]):
        names = [cells[0] for _, cells in head[1:]]
        are_quoted = all(lines[number - 1].startswith('"') for number, _ in head)
        if (are_quoted and len(set(names)) == len(names)) or are_counted(names):
            head[0] = head[0][0], ["", *head[0][1]]
    return chain(head, rows)


def are_counted(cells: Sequence[Cell]) -> bool:
    """Whether they run 1, 2, 3, … or 0, 1, 2, …"""
    texts = [str(cell).strip() for cell in cells]
    counts = ([str(n) for n in range(first, first + len(texts))] for first in (0, 1))
    return len(texts) > 1 and texts in counts


def _rows(lines: list[str], delimiter: str) -> Iterator[Row]:
    ended = (line.strip(" ") + "\n" for line in lines)
    reader = csv.reader(ended, delimiter=delimiter or "\0", skipinitialspace=True, strict=True)
    done = 0
    while done < len(lines):
        try:
            cells = next(reader)
        except csv.Error:
            if reader.line_num > done + 1 or len(lines[done]) > csv.field_size_limit():
                raise SymriskError(
                    f"row {done + 1} has a quotation mark that is never closed, or an endless cell"
                ) from None
            cells = _loosely_quoted(lines[done].strip(" "), delimiter)
        if "".join(cells).strip():
            yield done + 1, cells
        done = reader.line_num


def _loosely_quoted(line: str, delimiter: str) -> list[str]:
    """A cell that goes on after its closing quote keeps its quotes, and so is no number."""
    end = re.escape(delimiter or "\0")
    cells = re.findall(rf" *+((?:{_QUOTED})?[^{end}]*){end}", line + (delimiter or "\0"))
    return [c.strip()[1:-1] if re.fullmatch(_QUOTED, c.strip()) else c for c in cells]


def _is_well_quoted(line: str, delimiter: str) -> bool:
    """Whether each pair of quotes holds a whole cell."""
    end = re.escape(delimiter or "\0")
    blanks = " *+" if delimiter != " " else ""
    cell = rf'(?> *+=?{_QUOTED}{blanks}|[^"{end}]*)'
    return bool(re.fullmatch(rf"{cell}(?:{end}{cell})*+", line.strip(" ")))


def _delimiter(lines: list[str], options: Options) -> str:
    """The first one that sets amounts apart in about as many lines as any other does."""
    head = dict(
        islice(((n, line) for n, line in enumerate(lines, 1) if not _EMPTY.fullmatch(line)), GLANCE)
    )

    candidates = (*_DELIMITERS, " ")
    fitting = {  # quotes may rule some out
        number: [each for each in candidates if _is_well_quoted(line, each)] or candidates
        for number, line in head.items()
    }

    def lines_with_amounts(delimiter: str) -> list[int]:
        rows = {n: _cells(line, delimiter) for n, line in head.items() if delimiter in fitting[n]}
        split = {number: row for number, row in rows.items() if len(row) > 1 or not delimiter}
        return [number for number, row in split.items() if any(map(is_amount, row))]

    found = {each: lines_with_amounts(each) for each in _DELIMITERS}
    spaced_lines = lines_with_amounts(" ")
    if len(spaced_lines) > 1 and all(len(_cells(head[n], " ")) == 2 for n in spaced_lines):
        counted = are_counted([_cells(head[n], " ")[0] for n in spaced_lines])
        if counted and len(found[NO_DELIMITER]) < len(spaced_lines):
            return " "  # some of the lines would pass for one amount, as "1 250" does
    if not (most := max(map(len, found.values()))):
        first = next(iter(head.values()), "")
        spaced = " " if spaced_lines else NO_DELIMITER
        return next((each for each in "\t;," if each in re.sub(_QUOTED, "", first)), spaced)
    best = next(each for each in found if 2 * len(found[each]) >= most)
    return best or _within_amounts(head, found[best], options)


def _within_amounts(head: dict[int, str], numeric: list[int], options: Options) -> str:
    """Each of these lines reads as one amount. But 1,250 and 1 250 may also be two cells."""
    header = [line for number, line in head.items() if number < numeric[0]][-1:]
    is_named = bool(header) and folded(options.column) == folded(header[0].strip('" '))
    for delimiter in ", ":
        rows = [_cells(head[number], delimiter) for number in numeric]
        # R's `write` and `cat` fill each line but the last with numbers.
        is_filled = len(rows[0]) > 3 and all(len(row) == len(rows[0]) for row in rows[:-1])
        if not is_filled and (len({len(row) for row in rows}) > 1 or len(rows[0]) == 1):
            continue
        names = _cells(header[0], delimiter) if header else ()
        has_row_names = len(names) == len(rows[0]) and not names[0]
        if has_row_names or (options.column not in (None, 1, "1") and not is_named):
            return delimiter
        rest = [str(cell) for row in rows for cell in row[1:]]
        if not all(map(is_amount, rest)) or any(re.match("0[0-9]", cell) for cell in rest):
            continue
        is_telling = delimiter == " " or len(rows) > 2 or any("." in cell for cell in rest)
        counted = is_telling and are_counted([row[0] for row in rows])
        if (is_named or len(names) == 1) and not counted:
            continue
        if options.decimal is None if delimiter == "," else counted or is_filled:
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
