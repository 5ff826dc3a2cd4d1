"""The text of a file, whatever its encoding, and places in it."""

import codecs
import re
from bisect import bisect_right
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from symrisk.errors import SymriskError

MAX_BYTES = 20_000_000
MAX_NOTEBOOK_BYTES = 200_000_000  # the plots in a notebook are large, and are not read

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONVERT = "convert it first, for example with `pandoc FILE -o notes.md`"
_OTHER_FORMATS = (
    (rb"\s{0,100}%PDF-", "a PDF file; give the .tex or .md file that it was made from"),
    (rb"PK\x03\x04.*word/", f"a Word file; {_CONVERT}"),
    (rb"PK\x03\x04.*opendocument", f"an OpenDocument file; {_CONVERT}"),
    (rb"PK\x03\x04", "a zip archive or an Office file; give the .tex or .md files themselves"),
    (rb"\xd0\xcf\x11\xe0", f"an old Word or Office file; save it as .docx and {_CONVERT}"),
    (rb"\{\\rtf", f"a Rich Text file, as Word saves them; {_CONVERT}"),
)
_FORMAT_OF_SUFFIX = {".pdf": 0, ".docx": 1, ".odt": 2, ".doc": 4, ".rtf": 5}
# Markup whose formulas are not those of LaTeX, or are set off in other ways.
OTHER_MARKUP = {
    ".typ": ("Typst", "typst"),
    ".rst": ("reStructuredText", "rst"),
    ".org": ("Org", "org"),
    ".textile": ("Textile", "textile"),
    **dict.fromkeys((".wiki", ".mediawiki"), ("MediaWiki", "mediawiki")),
    **dict.fromkeys(
        (".html", ".htm", ".xhtml"), ("HTML", "html+tex_math_dollars+tex_math_single_backslash")
    ),
    **dict.fromkeys((".adoc", ".asciidoc"), ("AsciiDoc", "")),
    ".lyx": ("LyX", ""),
    ".tm": ("TeXmacs", ""),
    ".nb": ("a Mathematica notebook", ""),
    ".ptx": ("PreTeXt", ""),
    ".rd": ("R documentation", ""),
}
_MARKUP_BY_CONTENT = (
    (r"^#(?:set \w+\(|show[ :].*(?:=>|\.with\()|import \"|let [\w-]+(?:\(.*\))? = )", ".typ"),
    (r"^\.\. math::|:math:`", ".rst"),
    (r"\A#LyX ", ".lyx"),
    (r"\A\s*<(?i:!DOCTYPE html|html)\b", ".html"),
)
# Windows-1252 is Latin-1 with letters and signs in place of most of its control characters.
_WINDOWS = {n: bytes([n]).decode("cp1252", "ignore") or chr(n) for n in range(128, 256)}


class UnreadableFile(SymriskError):
    """A file that is refused. The others are still checked."""


@dataclass(frozen=True)
class Place:
    path: str
    line: int
    column: int
    cell: int | None = None

    def __str__(self) -> str:
        cell = f":cell {self.cell}" if self.cell else ""
        return f"{self.path}{cell}:{self.line}:{self.column}"


@dataclass(frozen=True, eq=False)
class Source:
    """A file, or one cell of a notebook."""

    path: str  # as the user gave it, or as it is reached from there
    text: str
    cell: int | None = None

    @property
    def is_file(self) -> bool:
        """False for a text such as "<stdin>", which has no folder."""
        return not self.path.startswith("<")

    @cached_property
    def _line_starts(self) -> list[int]:
        return [0, *(found.end() for found in re.finditer("\n", self.text))]

    def place(self, offset: int) -> Place:
        line = bisect_right(self._line_starts, offset)
        return Place(self.path, line, offset - self._line_starts[line - 1] + 1, self.cell)

    def line(self, number: int) -> str:
        start, *rest = self._line_starts[number - 1 : number + 1]
        return self.text[start : rest[0] - 1] if rest else self.text[start:]


def read_source(path: Path) -> Source:
    limit = MAX_NOTEBOOK_BYTES if path.suffix.lower() == ".ipynb" else MAX_BYTES
    try:
        if path.stat().st_size > limit:
            raise UnreadableFile(f"{path}: the file is larger than {limit // 10**6} MB")
        with path.open("rb") as file:
            data = file.read(limit + 1)
    except OSError as error:
        raise UnreadableFile(f"{path}: {error.strerror or error}") from None
    if (known := _FORMAT_OF_SUFFIX.get(path.suffix.lower())) is not None:
        raise UnreadableFile(f"{path}: this is {_OTHER_FORMATS[known][1]}")
    return decode(str(path), data, limit)


def decode(path: str, data: bytes, limit: int = MAX_BYTES) -> Source:
    if len(data) > limit:
        raise UnreadableFile(f"{path}: the text is larger than {limit // 10**6} MB")
    for signature, advice in _OTHER_FORMATS:
        if re.match(signature, data, re.DOTALL):
            raise UnreadableFile(f"{path}: this is {advice}")
    text = _text(data).removeprefix("\ufeff")
    if "\0" in text.rstrip("\0") and text.count("\0") > len(text) // 500:
        raise UnreadableFile(f"{path}: this is not a text file; give LaTeX or Markdown")
    return Source(path, with_plain_newlines(text))


def refuse_other_markup(source: Source, by_content: bool) -> None:
    suffix = Path(source.path).suffix.lower()
    if by_content and suffix not in OTHER_MARKUP:
        marks = (s for mark, s in _MARKUP_BY_CONTENT if re.search(mark, source.text, re.MULTILINE))
        suffix = next(marks, "")
    if suffix in OTHER_MARKUP:
        name, reader = OTHER_MARKUP[suffix]
        advice = "export it to LaTeX or Markdown first"
        advice = _CONVERT.replace("FILE", f"-f {reader} FILE") if reader else advice
        raise UnreadableFile(
            f"{source.path}: this is {name}, which symrisk does not read; {advice}"
        )


def with_plain_newlines(text: str) -> str:
    return re.sub("\r+\n|\r", "\n", text) if "\r\r\r" not in text else text.replace("\r", "\n")


def _text(data: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return data.decode(encoding, "replace")
    for zeros, others, encoding in ((1, 0, "utf-16-le"), (0, 1, "utf-16-be")):
        if data[zeros::2].count(0) > len(data) // 4 and data[others::2].count(0) <= len(data) // 50:
            return data.decode(encoding, "replace")
    text = data.decode("utf-8", "surrogateescape")
    stray = len(re.findall("[\udc80-\udcff]", text))
    if stray and stray >= len(re.findall("[^\0-\x7f]", text)) - stray:
        return data.decode("latin-1").translate(_WINDOWS)
    # UTF-8, perhaps with a few characters pasted in from an older file.
    return text.translate({0xDC00 + n: sign for n, sign in _WINDOWS.items()}) if stray else text
