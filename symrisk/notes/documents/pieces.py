"""What every kind of document comes down to: prose, formulas, breaks and directives."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import IntEnum
from pathlib import Path

from symrisk.latex.macros import Macros
from symrisk.latex.tokens import Token
from symrisk.notes.documents.source import Source
from symrisk.notes.documents.unread import Unread, formulas_in

_NEAR_MISS = re.compile(r"s[yim][a-z-]{2,5}[sk]\s*:?\s*(assume|ignore|off|on)\b", re.IGNORECASE)


class Level(IntEnum):
    PARAGRAPH = 1  # a sentence may go on past it, round a displayed formula
    ITEM = 2  # of a list or a table
    BLOCK = 3  # an example, a theorem, a slide
    SECTION = 4


@dataclass(frozen=True)
class Break:
    level: Level
    title: str = ""
    ends_block: bool = False  # what follows is a new block, unless it is a solution or a proof


@dataclass(frozen=True)
class Formula:
    source: Source
    start: int
    tokens: list[Token]
    displayed: bool
    # The macros that the document does not define: where each is used, and what it is taken for.
    assumed: tuple[tuple[int, str], ...] = ()


@dataclass(frozen=True)
class Directive:
    """A comment that is addressed to symrisk."""

    source: Source
    start: int
    text: str


Piece = str | Break | Formula | Directive


@dataclass
class Document:
    """A file with all that it includes."""

    path: str
    pieces: list[Piece] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    macros: Macros = field(default_factory=Macros)  # as they stand at its end
    files: set[Path] = field(default_factory=set)  # all that were read for it
    unread: list[Unread] = field(default_factory=list)  # the warnings count these

    def warn(self, source: Source, offset: int, message: str) -> None:
        self.warnings.append(f"{source.place(offset)}: {message}")

    def pass_over(self, source: Source, start: int, end: int, where: str) -> None:
        """Note the formulas in a stretch that is not read, though perhaps it should be."""
        self.unread += [Unread(source, at, where) for at in formulas_in(source.text, start, end)]

    def comment(self, source: Source, start: int, text: str) -> None:
        """Take in a comment, which matters only if it is a directive or a near miss."""
        words = text.lstrip("% \t\n-")
        head, colon, rest = words.partition(":")
        if colon and head.strip().lower() == "symrisk":
            self.pieces.append(Directive(source, start, rest.strip()))
        elif _NEAR_MISS.match(words):
            self.warn(source, start, 'this is no directive: one begins with "symrisk:"')

    def formula(
        self,
        source: Source,
        start: int,
        tokens: list[Token],
        displayed: bool,
        assumed: Iterable[tuple[int, str]] = (),
    ) -> None:
        for token in tokens:
            if token.text[0] == "%":
                self.comment(source, token.start, token.text)
        self.pieces.append(Formula(source, start, tokens, displayed, tuple(dict.fromkeys(assumed))))
