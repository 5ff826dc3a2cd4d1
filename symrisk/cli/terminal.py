"""Text on its way to a terminal."""

import sys
import unicodedata

_UNSAFE = {"Cc", "Cf", "Cs", "Zl", "Zp"}  # controls, direction overrides, lone surrogates


def printable(text: str) -> str:
    """`text` with a mark for each character that a terminal would obey. Newlines stay."""
    text = text.replace("\t", " ")
    return "".join(c if c == "\n" or unicodedata.category(c) not in _UNSAFE else "�" for c in text)


def say(text: str = "") -> None:
    print(printable(text))


def complain(kind: str, text: str) -> None:
    """An error or a warning, on stderr."""
    print(f"symrisk: {kind}: {printable(text)}", file=sys.stderr)


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"
