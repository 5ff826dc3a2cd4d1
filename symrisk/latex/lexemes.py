"""The signs of a formula, and which of them pair up as brackets."""

from collections.abc import Iterator, Sequence
from enum import Enum, auto
from typing import NamedTuple

from symrisk.latex.vocabulary import PAIRS


class Kind(Enum):
    NUMBER = auto()
    LETTER = auto()  # x, alpha, xbar
    WORD = auto()  # log, Var, Poisson
    TEXT = auto()  # prose
    RELATION = auto()
    SIGN = auto()
    ACCENT = auto()  # over more than one letter
    BEGIN = auto()
    END = auto()
    SPACE = auto()
    GAP = auto()  # as wide as between two statements
    UNKNOWN = auto()


_SIGN, _BLANKS = Kind.SIGN, (Kind.SPACE, Kind.GAP)
_SIGNS_OF_LAYOUT = frozenset({*PAIRS, *PAIRS.values(), "{", "}", "\\\\"})
_KINDS_OF_LAYOUT = (Kind.BEGIN, Kind.END)


class Lexeme(NamedTuple):
    kind: Kind
    text: str
    start: int
    end: int
    note: tuple["Lexeme", ...] = ()  # what stands over a relation

    def is_sign(self, *texts: str) -> bool:
        return self.text in texts and self.kind is _SIGN

    @property
    def is_operator(self) -> bool:
        return self.is_sign("+", "-", "±", "∓", "·", "*", "/")

    @property
    def is_blank(self) -> bool:
        return self.kind in _BLANKS

    @property
    def breaks(self) -> bool:
        return self.is_sign("&", "\\\\")


def partners(lexemes: Sequence[Lexeme]) -> dict[int, int]:
    """For each opening bracket that is closed, the index of the bracket that closes it."""
    pairs: dict[int, int] = {}
    levels: list[list[int]] = [[]]  # braces and environments always pair, and confine the rest
    row_begins = False
    for index, lexeme in enumerate(lexemes):
        if not (row_begins or lexeme.text in _SIGNS_OF_LAYOUT or lexeme.kind in _KINDS_OF_LAYOUT):
            continue
        sign = lexeme.text if lexeme.kind is _SIGN else ""
        if sign == "{" or lexeme.kind is Kind.BEGIN:
            levels[-1].append(index)
            levels.append([])
        elif (sign == "}" or lexeme.kind is Kind.END) and len(levels) > 1:
            levels.pop()
            pairs[levels[-1].pop()] = index
        elif sign in PAIRS:
            levels[-1].append(index)
        elif sign in PAIRS.values():
            for depth, opening in enumerate(reversed(levels[-1][-3:]), start=1):
                if _closes(lexemes[opening].text, lexeme.text):
                    pairs[opening] = index
                    del levels[-1][-depth:]
                    break
        elif lexeme.kind is Kind.RELATION and row_begins:
            levels[-1].clear()  # a bracket that was left open spoils one member only
        row_begins = sign == "\\\\" or (row_begins and (lexeme.breaks or lexeme.is_blank))
    return pairs


def _closes(opening: str, closing: str) -> bool:
    return PAIRS[opening] == closing or opening + closing in ("(]", "[)")


def top_level(lexemes: Sequence[Lexeme], pairs: dict[int, int], start: int = 0) -> Iterator[int]:
    """The indices from `start` on that are outside brackets. A pair counts as its opening."""
    index = start
    while index < len(lexemes):
        yield index
        index = pairs.get(index, index) + 1
