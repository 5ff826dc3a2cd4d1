"""The cells of an xlsx file, as a stream.

openpyxl is several times slower, and calamine gives #DIV/0! as an empty cell, which loses a row.
"""

import io
import math
import posixpath
import re
import zipfile
from collections import deque
from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import Any
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from symrisk.data.delimited import Row
from symrisk.data.formulas import Formula, column_number, result
from symrisk.data.numerals import Cell
from symrisk.errors import SymriskError

_DATE_FORMATS = {*range(14, 23), *range(27, 37), *range(45, 48), *range(50, 59)}  # built in
_CHUNK = 2**14


class Workbook:
    def __init__(self, data: bytes) -> None:
        try:
            self._archive = zipfile.ZipFile(io.BytesIO(data))
            main = dict(self._links("").values())["officeDocument"]
            links, book = self._links(main), self._tree(main)
            parts = dict(links.values())
            self._paths = {
                sheet.attrib["name"]: links[value][1]
                for sheet in book.iterfind("{*}sheets/{*}sheet")
                for key, value in sheet.items()
                if key.endswith("}id") and links[value][0] == "worksheet"
            }
            shared = (
                self._children(parts["sharedStrings"], "sst") if "sharedStrings" in parts else ()
            )
            self._strings = list(map(_text, shared))
            self._dated = _date_styles(self._tree(parts["styles"])) if "styles" in parts else set()
        except Exception as error:  # a damaged archive raises anything
            raise SymriskError(
                "this is no xlsx workbook, or a damaged one: save it again"
            ) from error
        from_1904 = any(each.get("date1904") in ("1", "true") for each in book)
        self._epoch = datetime(1904, 1, 1) if from_1904 else datetime(1899, 12, 30)
        # A program that cannot calculate saves 0 for each formula, and leaves the work to Excel.
        self._uncalculated = any(each.get("fullCalcOnLoad") in ("1", "true") for each in book)

    @property
    def sheets(self) -> list[str]:
        return list(self._paths)

    def rows(self, sheet: str) -> Iterator[Row]:
        """Those that are not empty, hidden or not."""
        number, shared = 0, dict[str, Formula]()
        try:
            for row in self._children(self._paths[sheet], "sheetData"):
                number = int(row.get("r") or number + 1)
                if not 0 < number < 2**31:
                    raise ValueError(number)
                if cells := self._cells(row, sheet, number, shared):
                    yield number, cells
        except Exception as error:
            raise SymriskError(f"the sheet {sheet!r} is damaged: save it again") from error

    def _cells(
        self, row: Element, sheet: str, number: int, shared: dict[str, Formula]
    ) -> list[Cell]:
        cells: list[Cell] = []
        column, namespace = 0, row.tag.removesuffix("row")
        for cell in row:
            place = cell.get("r")
            column = column_number(place.rstrip("0123456789")) if place else column + 1
            value = self._value(cell, namespace) if len(cell) else ""
            if len(cell) > 1 and (written := cell.find(namespace + "f")) is not None:
                formula = Formula(written.text or "", number, column)
                if written.get("t") == "shared":  # only the first of its cells has the text
                    formula = shared.setdefault(written.get("si", ""), formula)
                if not isinstance(value, str):
                    value = result(value, formula, sheet, number, column)
            if value != "":
                if column > len(cells):
                    cells += [""] * (column - len(cells))
                cells[column - 1] = value
        return cells

    def _value(self, cell: Element, namespace: str) -> Cell:
        """A formula counts as its saved result. With none it stays text, lest it pass for empty."""
        kind, saved, formula = (
            cell.get("t"),
            cell.findtext(namespace + "v"),
            cell.find(namespace + "f"),
        )
        if kind == "inlineStr":
            return _text(cell[-1])
        if not saved or (saved == "0" and formula is not None and self._uncalculated):
            is_blank = formula is None or (kind == "str" and saved is not None)
            return "" if is_blank else f"={cell.findtext(namespace + 'f')}"
        if kind == "s":
            return self._strings[int(saved)]
        if kind == "b":
            return "FALSE" if saved == "0" else "TRUE"
        if kind not in (None, "n") or not math.isfinite(number := float(saved)):
            return saved.strip()
        if cell.get("s") in self._dated and 0 <= number < 2.9e6:
            return (self._epoch + timedelta(number)).isoformat(" ", "minutes")
        if formula is not None and abs(number) < 1e308:
            number = float(f"{number:.15g}")  # as it is shown, so that 100 · 1.1 is 110
        return int(number) if number.is_integer() and abs(number) < 1e15 else number

    def _links(self, part: str) -> dict[str, tuple[str, str]]:
        """The kind and the path of each part that this one refers to."""
        folder, name = posixpath.split(part)
        return {
            link.attrib["Id"]: (
                posixpath.basename(link.attrib["Type"]),
                posixpath.normpath(posixpath.join(folder, link.attrib["Target"])).lstrip("/"),
            )
            for link in self._tree(posixpath.join(folder, "_rels", f"{name}.rels"))
        }

    def _tree(self, part: str) -> Element:
        return ElementTree.fromstring(self._archive.read(part))

    def _children(self, part: str, parent: str) -> Iterator[Element]:
        """Those of the element of this name. Each is dropped once it has been read."""
        parser: Any = ElementTree.XMLPullParser(["start"])
        found = None
        with self._archive.open(part) as stream:
            while chunk := stream.read(_CHUNK):
                parser.feed(chunk)
                if found is None:
                    opened = (element for _, element in parser.read_events())
                    found = next((e for e in opened if e.tag.split("}")[-1] == parent), None)
                if found is not None:
                    deque(parser.read_events(), 0)
                    yield from found[:-1]  # the last may be incomplete
                    del found[:-1]
        parser.close()
        if found is None:
            raise ValueError(parent)
        yield from found


def _text(string: Element) -> str:
    """It is plain, or in runs of several fonts. A phonetic guide is no part of it."""
    if len(string) == 1 and string[0].text and not len(string[0]):
        text = string[0].text
    else:
        parts = string.findall("{*}t") + string.findall("{*}r/{*}t")
        text = "".join(part.text or "" for part in parts)
    return text.replace("_x000D_", "").strip()


def _date_styles(styles: Element) -> set[str]:
    """A date is a number in a format that has no place for digits, but for days or hours."""
    is_date = {str(number): True for number in _DATE_FORMATS}
    for each in styles.iterfind("{*}numFmts/{*}numFmt"):
        code = re.sub(r'"[^"]*"|\[[^][]*\]|[\\_*].|s\.0+', "", each.attrib["formatCode"].lower())
        is_date[each.attrib["numFmtId"]] = bool(re.search("[dmyhs]", code)) and not re.search(
            "[0#]|general|standard", code
        )
    formats = (style.get("numFmtId", "0") for style in styles.iterfind("{*}cellXfs/{*}xf"))
    return {str(place) for place, number in enumerate(formats) if is_date.get(number)}
