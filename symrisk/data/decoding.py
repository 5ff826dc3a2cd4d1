"""The text of a claims file, whatever its encoding and its compression."""

import bz2
import codecs
import gzip
import io
import lzma
import re
import zlib
from collections.abc import Callable
from typing import Any

from symrisk.data.numerals import CURRENCY
from symrisk.data.options import Options, folded
from symrisk.errors import SymriskError

_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# Windows first, then DOS and the old Mac. They all agree on digits, signs and separators.
_CODE_PAGES = (
    *("cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1257", "cp1255", "cp1256"),
    *("cp932", "gbk", "cp949", "cp950", "cp850", "mac-roman"),
)
_MONEY = re.compile(rf"(?:{CURRENCY})\s?[0-9]|[0-9]\s?(?:{CURRENCY})|[0-9][\xa0’][0-9]")
_GLANCE = 20_000
_COMPRESSIONS: dict[bytes, Callable[[io.BytesIO], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh[1-9]1AY&SY": bz2.open,
    rb"\xfd7zXZ\0": lzma.open,
}
MOST_DECOMPRESSED = 1_000_000_000  # bytes


def decompressed(data: bytes) -> bytes:
    for signature, opened in _COMPRESSIONS.items():
        if re.match(signature, data):
            try:
                with opened(io.BytesIO(data)) as file:
                    plain: bytes = file.read(MOST_DECOMPRESSED + 1)
            except (OSError, EOFError, zlib.error, lzma.LZMAError):
                raise SymriskError("this compressed file is damaged, or cut short") from None
            if len(plain) > MOST_DECOMPRESSED:
                raise SymriskError(f"unpacked, it is larger than {MOST_DECOMPRESSED // 10**6} MB")
            return plain
    return data


def decoded(data: bytes, options: Options) -> str:
    encoding = options.encoding or _unicode(data) or _code_page(data[:_GLANCE], options.column)
    try:
        text = data.decode(encoding, "replace")
    except (LookupError, ValueError):
        raise SymriskError(f'there is no encoding {encoding!r}; try "utf-8" or "cp1252"') from None
    text = text.rstrip("\0\x1a").replace("\ufeff", "")
    if len(re.findall("[\0-\x08\x0e-\x1a]", text[:_GLANCE])) > 2 + len(text[:_GLANCE]) // 50:
        raise SymriskError("this is not text: give CSV, TSV or xlsx, or say which encoding= it has")
    return re.sub("\r\r?\n|\r", "\n", text).replace("\0", "")


def _unicode(data: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding
    even, odd = data[0:_GLANCE:2], data[1:_GLANCE:2]
    for high, low, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if high.count(0) > len(high) // 3 and low.count(0) <= len(low) // 20:
            return encoding
    # UTF-8 with a letter pasted in from an older file is still UTF-8.
    text = data.decode("utf-8", "replace")
    stray = text.count("\ufffd")
    sound = len(text) - len(text.encode("ascii", "ignore")) - stray
    return "utf-8" if sound >= stray else None


def _code_page(start: bytes, column: str | int | None) -> str:
    """The first one in which the column's name appears, and the most sums of money."""

    def fit(code_page: str) -> tuple[bool, int]:
        text = start.decode(code_page, "replace")
        return folded(column) in folded(text), len(_MONEY.findall(text))

    return max(_CODE_PAGES, key=fit)
