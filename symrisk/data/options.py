"""What a user may say about a claims file, to settle what the file leaves open."""

import re
import sys
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass

from symrisk.errors import SymriskError

NO_DELIMITER = ""
_DELIMITERS = {"tab": "\t", "\\t": "\t", "space": " ", "none": NO_DELIMITER}
_RANGE = re.compile(r"\s*([0-9]{0,9})\s*[:-]\s*([0-9]{0,9})\s*|\s*([0-9]{1,9})\s*")


@dataclass(frozen=True)
class Options:
    column: str | int | None = None
    sheet: str | int | None = None
    decimal: str | None = None
    delimiter: str | None = None
    encoding: str | None = None
    rows: tuple[range, ...] | None = None
    missing: frozenset[str] = frozenset()


def checked(
    *,
    column: str | int | None = None,
    sheet: str | int | None = None,
    decimal: str | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    rows: str | None = None,
    missing: str | Iterable[str] | None = None,
) -> Options:
    if decimal not in (None, ".", ","):
        raise SymriskError(f'decimal must be "." or ",", not {decimal!r}')
    if delimiter is not None:
        delimiter = _DELIMITERS.get(str(delimiter).lower(), str(delimiter))
        if len(delimiter) > 1 or delimiter in ('"', "\n", "\r"):
            raise SymriskError(
                f'delimiter must be one character, "tab", "space" or "none", not {delimiter!r}'
            )
    if isinstance(column, int) and column < 1:
        raise SymriskError(f"columns are counted from 1, so there is no column {column}")
    if missing is None:
        missing = ()
    elif isinstance(missing, str) or not isinstance(missing, Iterable):
        missing = str(missing).split("|")
    return Options(
        column,
        sheet,
        decimal,
        delimiter,
        None if encoding is None else str(encoding),
        None if rows is None else tuple(map(_range, str(rows).split(","))),
        frozenset(map(folded, missing)),
    )


def folded(name: object) -> str:
    """A name without its letter case, its spacing and its invisible characters."""
    text = unicodedata.normalize("NFKC", str(name)).casefold().replace("_", " ")
    return " ".join(re.sub("[\0\u200b-\u200f\ufeff]", "", text).split())


def _range(text: str) -> range:
    if ends := _RANGE.fullmatch(text):
        first, last = ends[1] or ends[3] or 1, ends[2] or ends[3] or sys.maxsize - 1
        if 1 <= int(first) <= int(last):
            return range(int(first), int(last) + 1)
    raise SymriskError(f'write rows as "2:100", "5:" or "2:40,42:90", from 1 on, not {text!r}')
