"""Which column has the claims, and where its title and header end."""

import difflib
import re
from collections.abc import Sequence
from dataclasses import dataclass

from symrisk.data.delimited import Row, are_counted
from symrisk.data.numerals import Cell, is_amount
from symrisk.data.options import folded
from symrisk.errors import SymriskError

_AMOUNT_WORD = re.compile(
    "amount|claim|loss|paid|size|severity|cost|value|incurred|betrag|schaden|montant|sinistre|"
    "coût|import[eo]|bedrag|bel[oø][pb]|kwota|valor|сумма"
)
_LABEL_WORD = re.compile(r"(.* )?(id|no\.?|nr\.?|number|#|index|row|year|date|policy|jahr|année)")
_FAILED_AMOUNT = re.compile(
    r"[\W_]*|#.*[!?]|#?n[./ ]?[ad]\.?|[-+]?(nan|inf|infinity)|null|none|nil|unknown|missing|"
    r"pending|tb[acd]|=.*|(ca\.?|about|approx\.?)?\W*[0-9][0-9\W]*([a-z]{1,2}[0-9\W]*)?"
)


@dataclass(frozen=True)
class Column:
    index: int
    header: Row | None  # the claims are in the rows below it


def cell_at(cells: Sequence[Cell], index: int) -> Cell:
    return cells[index] if index < len(cells) else ""


def width(cells: Sequence[Cell]) -> int:
    """Up to the last cell that is not empty."""
    return max((place for place, cell in enumerate(cells, 1) if str(cell).strip()), default=0)


def find_column(above: list[Row], head: list[Row], name: str | int | None) -> Column:
    """`head` is the first of the rows that may hold claims, and `above` what comes before them."""
    widest = max(len(cells) for _, cells in head)
    if isinstance(name, str) and name.isascii() and name.isdigit() and len(name) < 5:
        name = int(name) if 1 <= int(name) <= widest else name
    if name is not None and not isinstance(name, int):
        return _named(above, head, str(name))
    first = head[0][1]
    is_of_pandas = len(head) > 1 and first[0] == "" and has_numbered_columns(first[1:])
    start = 1 if is_of_pandas else _first_with_amounts(head)
    titles = above + head[:start]
    header = titles[-1][1] if titles else ()
    if name is None:
        index = _the_numeric_column(head[start:], header)
    elif (index := name - 1) >= widest:
        raise SymriskError(f"there is no column {name}: the table has {widest}")
    elif not index and _names_rows(head[start:], header) and are_counted(_firsts(head[start:])):
        raise SymriskError("column 1 has only the numbers of the rows; the next is column=2")
    if is_of_pandas:
        return Column(index, head[0])
    return Column(index, _header(head[:start], index, width(head[start][1])))


def has_numbered_columns(cells: Sequence[Cell]) -> bool:
    """Whether a row is 0, 1, 2, …, as pandas heads columns that have no name."""
    return bool(cells) and [str(cell) for cell in cells] == [str(n) for n in range(len(cells))]


def _firsts(body: list[Row]) -> list[str]:
    return [str(cells[0]).strip() for _, cells in body]


def _names_rows(body: list[Row], header: Sequence[Cell]) -> bool:
    """Whether the first column is as R and pandas write the names of rows: with no heading."""
    if width(header) < 2 or str(header[0]).strip():
        return False
    return all(map(str.isdigit, names := _firsts(body))) and len(set(names)) == len(names)


def _named(above: list[Row], head: list[Row], name: str) -> Column:
    """The last mention above the amounts is the header, since a title may have the word too."""
    found, wanted = None, folded(name)
    for row in above + head:
        number, cells = row
        places = [index for index, cell in enumerate(cells) if folded(cell) == wanted]
        if found and number >= head[0][0] and is_amount(cell_at(cells, found.index)):
            break
        if len(places) > 1:
            places = [index for index in places if str(cells[index]).strip() == name] or places
        if len(places) > 1:
            raise SymriskError(
                f"row {number} has {len(places)} columns called {name!r}: give a position, as in "
                f"column={places[0] + 1}"
            )
        if places:
            found = Column(places[0], row)
    if found:
        return found
    titles = above + head[: _first_with_amounts(head)]
    if not titles:
        raise SymriskError(
            f"there is no column {name!r}, and no header: give a position, as in column=1"
        )
    number, cells = max(reversed(titles), key=lambda row: width(row[1]))
    names = {folded(cell): quoted(cell) for cell in cells if folded(cell)}
    near = [key for key in names if wanted in key] or difflib.get_close_matches(wanted, names, 1)
    hint = f"; did you mean {names[near[0]]}?" if near else ""
    if not wanted.isascii() and not near:
        hint = "; if those are garbled, say which encoding= the file has"
    listed = ", ".join(list(names.values())[:30])
    raise SymriskError(f"there is no column {name!r}: row {number} has {listed}{hint}")


def _first_with_amounts(head: list[Row]) -> int:
    numbers = [[cell for cell in cells if is_amount(cell)] for _, cells in head]
    for place, found in enumerate(numbers):
        # The title "Motor claims, 2024" has a cell that is a number.
        dated = len(found) == 1 < width(head[place][1]) and numbers[place + 1 : place + 2] == [[]]
        if found and not (dated and re.fullmatch(r"\s*(19|20)\d\d\s*", str(found[0]))):
            return place
    raise SymriskError(
        f"there are no numbers: row {head[-1][0]} has {', '.join(map(quoted, head[-1][1][:8]))}"
    )


def _the_numeric_column(body: list[Row], header: Sequence[Cell]) -> int:
    numeric = sorted({i for _, cells in body for i, cell in enumerate(cells) if is_amount(cell)})
    if _names_rows(body, header) and not (numeric := numeric[1:]):
        raise SymriskError(
            f"from row {body[0][0]} on the only numeric column has no heading, and seems to number "
            "the rows: say which column= has the claims"
        )
    names = [str(cell_at(header, index)).strip() for index in numeric]
    choices = [f'"{name}"' if name else str(i + 1) for i, name in zip(numeric, names, strict=True)]
    if len(numeric) > 1:
        likely = [c for c in choices if names_amounts(c)] or choices
        raise SymriskError(
            f"from row {body[0][0]} on there are several numeric columns, "
            f"{', '.join(choices[:30])}: name one, as in column={likely[-1]}"
        )
    if width(header) > 1 and _LABEL_WORD.fullmatch(folded(names[0])):
        raise SymriskError(
            f"from row {body[0][0]} on the only numeric column is {choices[0]}, which does not "
            "sound like claims: say which column= has them"
        )
    return numeric[0]


def _header(titles: list[Row], index: int, full: int) -> Row | None:
    """Of the rows above the first number. If in doubt it is the higher one, so that a first claim
    that is not a number gets reported, and is not taken for a header."""
    is_named = bool(titles) and names_amounts(cell_at(titles[-1][1], index))
    for place, (_, cells) in enumerate(titles):
        cell = folded(cell_at(cells, index))
        if is_named and is_amount(cell):
            continue  # the year in a title
        in_the_table = width(cells if cell else titles[place - 1][1] if place else ()) >= full
        if in_the_table and _FAILED_AMOUNT.fullmatch(cell):
            titles = titles[:place]
            break
    if not titles or names_amounts(cell_at(titles[-1][1], index)):
        return titles[-1] if titles else None
    header = titles[-1]
    for row in reversed(titles[:-1]):
        adjoining = row[0] == header[0] - 1 and width(row[1]) >= full
        if adjoining or _AMOUNT_WORD.fullmatch(folded(cell_at(row[1], index))):
            header = row
    return header


def names_amounts(cell: Cell) -> bool:
    return bool(_AMOUNT_WORD.search(folded(cell)))


def quoted(cell: Cell) -> str:
    text = str(cell).strip()
    return repr(text if len(text) <= 40 else f"{text[:39]}…")
