"""The things that a text sets up, and those of them that are in force at one place."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from symrisk.kernel.chance.variables import Trait
from symrisk.latex import tree as t
from symrisk.notes.scene.phrases import Keyword, Role, Tag
from symrisk.notes.text.chains import Chain
from symrisk.notes.text.sentences import Sentence

Key = tuple[str, int]  # a name, or a stem and "_" for any index; and the number of arguments
EVERY_VARIABLE = "*"


@dataclass(frozen=True, eq=False, kw_only=True)
class Premise:
    sentence: Sentence
    chain: Chain | None = None  # None if it is said in words


@dataclass(frozen=True, eq=False, kw_only=True)
class Template(Premise):
    """It holds for any values of the letters in its subscript and its arguments."""

    indices: tuple[str, ...] = ()
    arguments: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False, kw_only=True)
class Definition(Template):
    bodies: tuple[t.Node, ...]  # the members of a chain after its first

    @property
    def is_value(self) -> bool:
        constant = not t.free_names(self.bodies[0]) - {"e", "pi"}
        return constant and not (self.arguments or self.indices)


@dataclass(frozen=True, eq=False, kw_only=True)
class NamedLaw(Template):
    law: str
    parameters: tuple[tuple[Keyword, t.Node], ...]
    is_guessed: bool = False  # the text does not say which variable has it


@dataclass(frozen=True, eq=False, kw_only=True)
class LawByFormula(Template):
    role: Role
    point: str
    formula: t.Node
    low: t.Node | None = None
    high: t.Node | None = None

    @property
    def has_a_range(self) -> bool:
        return bool(self.low or self.high) or isinstance(self.formula, t.Cases)


@dataclass(frozen=True, eq=False, kw_only=True)
class LawByAtoms(Template):
    atoms: tuple[tuple[t.Node, t.Node], ...]


@dataclass(frozen=True, eq=False, kw_only=True)
class Usage(Premise):
    """A letter for a function of a law. With no variable, it is for whichever is at hand."""

    role: Role
    variable: t.Node | None = None


@dataclass(frozen=True, eq=False, kw_only=True)
class Result(Premise):
    """What the text has said a term to be, such as E[X] = 100."""

    term: t.Node
    value: t.Node


Law = NamedLaw | LawByFormula | LawByAtoms


@dataclass(frozen=True)
class Scene:
    names: Mapping[Key, Definition | Law] = field(default_factory=dict)
    formulas: Mapping[Key, Definition] = field(default_factory=dict)  # the latest, derived or not
    usages: Mapping[str, Usage] = field(default_factory=dict)
    traits: Mapping[tuple[str, Trait], Premise] = field(default_factory=dict)
    results: tuple[Result, ...] = ()  # the latest comes last
    randoms: frozenset[str] = frozenset()  # stems that the text has used for random variables
    subjects: tuple[tuple[t.Node, Sentence], ...] = ()  # the variables that were introduced last
    caveats: Mapping[Tag, Sentence] = field(default_factory=dict)  # where each was said last


def is_near(premise: Premise, sentence: Sentence) -> bool:
    """Whether a reader still has it in mind: in the same example, or just before it."""
    distance = sentence.number - premise.sentence.number
    if premise.sentence.block == sentence.block:
        return distance <= 60
    return False
