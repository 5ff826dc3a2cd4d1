"""Members, the steps between them, and the chains that they form."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

from symrisk.latex import tree as t
from symrisk.latex.lexemes import Lexeme
from symrisk.latex.limits import Refused, Unreadable
from symrisk.latex.parser import parse
from symrisk.latex.readings import Readings
from symrisk.notes.documents.pieces import Formula
from symrisk.notes.documents.source import Place, Source
from symrisk.notes.prose.cues import Cue

if TYPE_CHECKING:
    from symrisk.notes.prose.sentences import Sentence

INEQUALITIES = ("<", ">", "≤", "≥", "≠")
ARROWS = ("→", "↑", "↓")
MEMBERSHIPS = ("∈", "∉", "⊂")  # these state facts, and are no steps


@dataclass(eq=False)
class Member:
    source: Source
    start: int
    end: int
    readings: Readings[t.Node] | None
    problem: Unreadable | None = None

    @classmethod
    def read(cls, source: Source, lexemes: Sequence[Lexeme], beside: int) -> Member:
        if not lexemes:
            return cls(source, beside, beside, None, Unreadable("it is missing"))
        start, end = min(x.start for x in lexemes), max(x.end for x in lexemes)
        try:
            return cls(source, start, end, parse(lexemes))
        except Unreadable as problem:
            return cls(source, start, end, None, type(problem)(*problem.args))

    @property
    def text(self) -> str:
        return self.source.text[self.start : self.end]

    @property
    def is_refused(self) -> bool:
        return isinstance(self.problem, Refused)

    @property
    def tree(self) -> t.Node | None:
        """The most natural reading."""
        return self.readings.found[0] if self.readings else None

    @cached_property
    def names(self) -> frozenset[str]:
        return frozenset(t.free_names(self.tree) - {"e", "pi"} if self.tree else ())

    @property
    def name(self) -> str | None:
        """Its name, if the member is one symbol."""
        return t.name_of(self.tree)


@dataclass(eq=False)
class Step:
    """One relation sign, with the two members beside it."""

    left: Member
    sign: Lexeme
    right: Member
    chain: Chain
    formula: Formula
    sentence: Sentence
    position: int  # how many items of the sentence come before it
    doubts: list[str] = field(default_factory=list)  # about how the formula was taken apart

    @property
    def relation(self) -> str:
        return self.sign.text

    @property
    def place(self) -> Place:
        return self.right.source.place(self.sign.start)

    @property
    def names(self) -> frozenset[str]:
        return self.left.names | self.right.names

    @property
    def assumed_macros(self) -> list[str]:
        """What the macros in it that nothing defines are taken for."""
        start = self.left.start if self.left.source is self.right.source else self.right.start
        uses = (*self.chain.formula.assumed, *self.formula.assumed)
        return list(dict.fromkeys(text for place, text in uses if start <= place < self.right.end))

    @property
    def is_first(self) -> bool:
        return self is self.chain.steps[0]

    @property
    def stands_alone(self) -> bool:
        return len(self.chain.steps) == 1


@dataclass(eq=False)
class Chain:
    """Members with relations between them. A symbol that prose mentions is a chain of one."""

    members: list[Member]
    sentence: Sentence
    position: int
    formula: Formula  # the one in which it begins
    steps: list[Step] = field(default_factory=list)
    mood: Cue | None = None  # DEFINE, SUPPOSE or FOR, if such a word governs it

    @property
    def displayed(self) -> bool:
        return self.formula.displayed

    @property
    def is_mention(self) -> bool:
        return not self.steps
