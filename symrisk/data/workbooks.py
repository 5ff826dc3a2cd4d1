"""Which sheet of a workbook has the claims."""

from itertools import islice

from symrisk.data.delimited import GLANCE, Table
from symrisk.data.numerals import is_amount
from symrisk.data.options import Options, folded
from symrisk.data.xlsx import Workbook
from symrisk.errors import SymriskError


def read_workbook(data: bytes, options: Options) -> Table:
    book = Workbook(data)
    return Table(book.rows(_chosen(book, options)))


def _chosen(book: Workbook, options: Options) -> str:
    sheets = book.sheets
    listed = ", ".join(map(repr, sheets))
    if options.sheet is not None:
        names = {str(place): name for place, name in enumerate(sheets, 1)}
        if isinstance(options.sheet, str):
            names |= {folded(name): name for name in sheets}
        if folded(options.sheet) not in names:
            raise SymriskError(f"there is no sheet {options.sheet!r}; the sheets are {listed}")
        return names[folded(options.sheet)]
    cells = {
        name: [cell for _, row in islice(book.rows(name), GLANCE) for cell in row]
        for name in sheets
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
