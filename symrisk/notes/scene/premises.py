"""The things that a text sets up, and those of them that are in force at one place."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from symrisk.kernel.chance.variables import Trait
from symrisk.latex import tree as t
from symrisk.notes.documents.source import Source
from symrisk.notes.scene import shapes
from symrisk.notes.scene.phrases import Keyword, Role, Tag
from symrisk.notes.text.chains import Chain
from symrisk.notes.text.sentences import FARTHEST, Sentence

Key = tuple[str, int]  # a name, or a stem and "_" for any index; and the number of arguments
EVERY_VARIABLE = "*"
RECENT = 15  # sentences


@dataclass(frozen=True, eq=False, kw_only=True)
class Premise:
    sentence: Sentence
    chain: Chain | None = None  # None if it is said in words

    @property
    def source(self) -> Source | None:
        chains = [self.chain] if self.chain else self.sentence.items
        return next((each.members[0].source for each in chains if isinstance(each, Chain)), None)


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

    # What an examination may ask. The less an answer holds, the fewer edits change it.

    def named(self, name: str, arguments: int) -> Definition | Law | None:
        return self.names.get((name, arguments))

    def gives_a_value(self, name: str) -> bool:
        return (name, 0) in self.names

    def named_near(self, here: Sentence) -> list[Definition | Law]:
        return [each for each in self.names.values() if is_near(each, here)]

    def formula(self, name: str, arguments: int) -> Definition | None:
        return self.formulas.get((name, arguments))

    def usage(self, letter: str) -> Usage | None:
        return self.usages.get(letter)

    def is_random(self, stem: str) -> bool:
        return stem in self.randoms

    def traits_of(self, stem: str) -> list[tuple[Trait, Premise, bool]]:
        """Each with whether it is said of this variable by name, and not of all."""
        return [
            (trait, self.traits[name, trait], name == stem)
            for trait in Trait
            for name in (stem, EVERY_VARIABLE)
            if (name, trait) in self.traits
        ]

    def speaks_of_independence(self, here: Sentence | None = None) -> bool:
        """Anywhere before; or, with a sentence, in its block or just before it."""
        said = (each for (_, trait), each in self.traits.items() if trait is Trait.INDEPENDENT)
        return any(
            not here or each.sentence.block == here.block or is_recent(each, here) for each in said
        )

    def results_about(self, stems: frozenset[str], here: Sentence) -> list[Result]:
        """Those that stand near, the latest first."""
        near = (each for each in reversed(self.results) if is_near(each, here))
        return [x for x in near if any(n.partition("_")[0] in stems for n in t.free_names(x.term))]

    def hypotheses_on(self, stems: frozenset[str], here: Sentence) -> list[Result]:
        """The recent results that are supposed, or said in passing, and define nothing."""
        return [
            result
            for result in self.results
            if result.sentence.block == here.block
            and is_recent(result, here)
            and not stems.isdisjoint(shapes.randoms_in(result.term))
            and self._is_a_hypothesis(result.chain)
        ]

    def _is_a_hypothesis(self, chain: Chain | None) -> bool:
        if chain is None:
            return True
        defines = any(x.chain is chain for x in (*self.names.values(), *self.usages.values()))
        return not defines and bool(chain.mood or (len(chain.steps) == 1 and not chain.displayed))

    def subjects_at(self, here: Sentence) -> list[tuple[t.Node, Sentence]]:
        """Those of its block, the latest first."""
        return [each for each in reversed(self.subjects) if each[1].block == here.block]

    def has_said(self, tag: Tag, here: Sentence, within: int) -> bool:
        """In this block, and at most so many sentences before."""
        said = self.caveats.get(tag)
        return bool(said and said.block == here.block and here.number - said.number <= within)

    def is_altered(self, since: Sentence, here: Sentence) -> bool:
        """Whether words have just changed the model of an earlier sentence."""
        said = self.caveats.get(Tag.ALTERED)
        return bool(said and since.number < said.number >= here.number - 1)


def is_near(premise: Premise, sentence: Sentence) -> bool:
    """Whether a reader still has it in mind."""
    distance = sentence.number - premise.sentence.number
    return premise.sentence.block == sentence.block and distance <= FARTHEST


def is_recent(premise: Premise, sentence: Sentence) -> bool:
    return sentence.number - premise.sentence.number <= RECENT
