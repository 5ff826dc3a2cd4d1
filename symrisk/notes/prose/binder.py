"""The bindings of a document, and the choice of those that a chain sees."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Container, Iterable, Iterator, Sequence
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property

from symrisk.latex import tree as t
from symrisk.notes.prose import formulas
from symrisk.notes.prose.chains import Chain
from symrisk.notes.prose.cues import LANGUAGES, Cue
from symrisk.notes.prose.declarations import Declarations
from symrisk.notes.prose.index import Index, is_claim
from symrisk.notes.prose.passage import Passage
from symrisk.notes.prose.phrases import Tag
from symrisk.notes.prose.ranges import RangeFinder
from symrisk.notes.prose.roles import is_quoted
from symrisk.notes.prose.sentences import Sentence, Word
from symrisk.notes.prose.tables import Table, atoms_in_words
from symrisk.notes.prose.tagging import Token, tokens_of
from symrisk.notes.scope import bindings as b
from symrisk.notes.scope.bindings import Binding, Reach, Role
from symrisk.notes.scope.patterns import (
    PLAIN_LETTERS,
    RUNNING_LETTERS,
    SUBSCRIPTED_LETTERS,
    call_in,
    head_in,
    letters_in,
)
from symrisk.notes.scope.scope import mentions_of, stem_of, subjects_of

# The distance between a binding and a step is the number of words that carry content between them.
_ADJACENT, _NEAR, _FOR_ALL_VARIABLES = 3, 120, 25
_LOOKED_AT = 60  # bindings of one letter, so that time stays linear
_KEPT = {b.Definition: 5, b.Range: 2, b.Function: 2, b.Property: 6}  # of one kind, for one name
_MOST_EQUATIONS, _MOST_LETTERS = 5, 45


class Lifetime(IntEnum):
    SENTENCE = 0  # "for n = 0"
    BLOCK = 1  # the value of a parameter
    SECTION = 2
    DOCUMENT = 3


@dataclass(frozen=True, eq=False)
class Entry:
    """A fact at its place in the text. It has no `chain` if it is said in words."""

    fact: b.Fact
    sentence: Sentence
    chain: Chain | None
    order: tuple[int, int]  # the number of its sentence, and its position there
    lifetime: Lifetime = Lifetime.DOCUMENT
    firm: bool = False

    @cached_property
    def mentions(self) -> frozenset[str]:
        return mentions_of(self.fact)

    @cached_property
    def subjects(self) -> frozenset[str]:
        return subjects_of(self.fact)

    @cached_property
    def name(self) -> object:
        """Entries of one kind with the same name replace one another."""
        fact = self.fact
        if isinstance(fact, b.Definition):
            call = call_in(fact.head)
            head = call[0] if call else head_in(fact.head)
            return head.name if head else None, call[1] if call and not letters_in(
                call[1]
            ) else bool(call)
        if isinstance(fact, b.Range):
            return fact.left if t.name_of(fact.left) else fact.right
        return t.name_of(fact.subject) if isinstance(fact, b.Law) else None


class Binder:
    def __init__(
        self, passage: Passage, index: Index, ranges: RangeFinder, hidden: Container[Chain]
    ) -> None:
        self._index, self._ranges = index, ranges
        self._by_letter: dict[str, list[Entry]] = defaultdict(list)
        self._laws: list[Entry] = []
        self._equations: list[Entry] = []
        self._words: list[int] = [0]  # before each sentence
        self._has_prose = [0]  # the sentences before each with words that no table explains
        self._changes: list[int] = []  # the sentences that may alter a model in words
        self._upheavals: list[int] = []  # those of them that do so with no formula to say how
        self._masses: dict[t.Node | None, dict[t.Node, t.Node]] = {}
        self._masses_end: dict[t.Node | None, int] = {}  # the sentence of the last one
        self._table = Table()
        self.law_given_by: dict[Chain, b.FormulaLaw] = {}
        for sentence in passage.sentences:
            self._read(sentence, passage.languages, hidden)

    def _read(
        self, sentence: Sentence, languages: tuple[str, ...], hidden: Container[Chain]
    ) -> None:
        self._words.append(self._words[-1] + _content(sentence.items))
        tokens = tokens_of(sentence, languages or LANGUAGES)
        said = Declarations(sentence, tokens)
        if said.says(Tag.CHANGED) and not any(token.chain.steps for token in tokens if token.chain):
            self._upheavals.append(sentence.number)
        self._has_prose.append(self._has_prose[-1] + _has_unexplained_words(sentence, tokens))
        if said.says(Tag.ALTERED, Tag.CHANGED):
            self._changes.append(sentence.number)
        is_set_up = bool(sentence.cues(0, 2) & {Cue.DEFINE, Cue.SUPPOSE})
        for fact in said.facts():
            is_firm = is_set_up and isinstance(fact, b.NamedLaw) and bool(fact.parameters)
            self._add(Entry(fact, sentence, None, (sentence.number, -1), _lifetime(fact), is_firm))
        if (atoms := atoms_in_words(tokens)) and len(owners := said.variables()) < 2:
            masses = b.Masses(owners[0] if owners else None, atoms)
            self._add(Entry(masses, sentence, None, (sentence.number, -1), Lifetime.BLOCK))
        if table := self._table.take(tokens):
            subject = formulas.function_of_a_law(table[0], self._role_of)
            law = b.Masses(
                subject[0] if subject and subject[0] else self._named_by(table[0]), table[1]
            )
            self._add(Entry(law, sentence, None, (sentence.number, -1), Lifetime.SECTION))
        for chain in (item for item in sentence.items if isinstance(item, Chain)):
            if chain not in hidden and not (chain.steps and is_quoted(chain.steps[0])):
                self._read_chain(chain, said)

    def _named_by(self, heading: t.Node) -> t.Node | None:
        call = call_in(heading)
        name = t.name_of(call[1]) if call else None
        return t.Letter(name.upper()) if name and len(name) == 1 else None

    def _read_chain(self, chain: Chain, said: Declarations) -> None:
        sentence = chain.sentence
        last = chain.steps[-1].sentence if chain.steps else sentence
        order = sentence.number, chain.position
        is_local = chain.mood is Cue.FOR or (
            chain.mood is Cue.SUPPOSE
            and Cue.THEN in sentence.cues(chain.position)
            and not chain.displayed
        )
        is_firm = chain.mood is Cue.DEFINE or any(step.relation == ":=" for step in chain.steps)
        facts: list[b.Fact] = [
            c.range for c in self._index.conditions_in(sentence) if c.chain is chain and c.is_range
        ]
        laws = formulas.laws_in(chain)
        facts += (said.with_its_convention(x) if isinstance(x, b.NamedLaw) else x for x in laws)
        if chain.steps and not any(isinstance(fact, b.NamedLaw) and fact.given for fact in facts):
            facts += formulas.definitions_in(
                chain, lambda name: self._is_a_parameter(name, sentence)
            )
            facts += self._law_in(chain, said)
        for fact in facts:
            lifetime = _lifetime(fact)
            if isinstance(fact, b.Definition) and not call_in(fact.head):
                is_passing = (
                    chain.mood in (Cue.FOR, Cue.SUPPOSE)
                    or t.name_of(fact.head) in RUNNING_LETTERS
                    or t.name_of(fact.bodies[-1])
                )
                lifetime = Lifetime.BLOCK if is_passing else lifetime
            if is_local and (
                isinstance(fact, b.Range) or (lifetime is Lifetime.BLOCK and chain.mood is Cue.FOR)
            ):
                lifetime = Lifetime.SENTENCE
            is_set_up = is_firm or (isinstance(fact, b.NamedLaw) and chain.mood is Cue.SUPPOSE)
            if isinstance(fact, b.Equation):
                is_set_up = chain.mood in (Cue.DEFINE, Cue.SUPPOSE) and len(chain.steps) == 1
            self._add(
                Entry(
                    fact,
                    last,
                    chain,
                    order,
                    lifetime,
                    is_set_up and not isinstance(fact, b.FormulaLaw),
                )
            )

    def _law_in(self, chain: Chain, said: Declarations) -> Iterator[b.Fact]:
        ranges = self._ranges.ranges(chain.steps[-1], ()).ranges
        if law := formulas.formula_law(formulas.equal_members(chain), ranges, self._role_of):
            if law.subject is None and len({stem_of(x) for x in said.variables()}) == 1:
                law = b.FormulaLaw(said.variables()[0], law.role, law.point, law.body, law.support)
            if _is_called_a_law(chain, said):
                self.law_given_by[chain] = law
            yield law
        for subject, value, mass in formulas.single_masses(chain.steps[0], self._role_of):
            atoms = self._masses.setdefault(subject, {})
            if value in atoms or self._masses_end.get(subject, 0) + 3 < chain.sentence.number:
                atoms.clear()
            atoms[value], self._masses_end[subject] = mass, chain.sentence.number
            total = sum(formulas.number_in(x) or 0 for x in atoms.values())
            if total >= 1:
                del self._masses[subject]
                yield from [b.Masses(subject, tuple(atoms.items()))] * (
                    total == 1 and len(atoms) > 1
                )

    def _role_of(self, letter: str, has_subject: bool) -> tuple[Role, t.Node | None] | None:
        recent = self._by_letter[letter][-_LOOKED_AT:]
        for entry in reversed(recent):
            if (
                isinstance(entry.fact, b.Function)
                and self._words[-1] - self._words[entry.sentence.number] < _NEAR
            ):
                return entry.fact.role, entry.fact.subject if len(
                    self._words
                ) - entry.sentence.number < 5 else None
        roles = (SUBSCRIPTED_LETTERS if has_subject else PLAIN_LETTERS).get(letter)
        return (roles[0], None) if roles else None

    def _is_a_parameter(self, name: str, sentence: Sentence) -> bool:
        laws = (entry for entry in self._laws[-8:] if entry.sentence.section == sentence.section)
        defined = (x for x in self._by_letter[name][-8:] if x.sentence.block == sentence.block)
        return any(name in x.mentions for x in laws) or any(
            isinstance(x.fact, b.Definition) for x in defined
        )

    def _add(self, entry: Entry) -> None:
        if isinstance(entry.fact, b.Equation):
            self._equations.append(entry)
            return
        for letter in entry.subjects:
            self._by_letter[letter].append(entry)
        if isinstance(entry.fact, b.Law):
            self._laws.append(entry)

    def has_prose_between(self, entry: Entry, chain: Chain) -> bool:
        """Whether words that symrisk does not understand stand in their sentences or between."""
        first, last = sorted((entry.order[0], chain.sentence.number))
        return self._has_prose[last + 1] > self._has_prose[first]

    # What a chain sees

    def visible(self, chain: Chain) -> list[tuple[Entry, Binding]]:
        """The bindings for its letters, and for the letters of those; the latest first."""
        last = self._horizon(chain)
        letters = set[str]().union(*(letters_in(m.tree) for m in chain.members if m.tree))
        found: dict[Entry, Reach] = {}
        equations = self._among(self._equations, chain, last)
        for entry, reach in [x for x in equations if x[0].mentions & letters - {"E", "P", "Pr"}][
            :_MOST_EQUATIONS
        ]:
            found[entry] = reach
        is_about_a_law = bool(letters & SUBSCRIPTED_LETTERS.keys()) or any(
            x[:1].isupper() for x in letters
        )
        if is_about_a_law:
            found.update(
                [x for x in self._among(self._laws, chain, last) if x[1] <= Reach.SECTION][:2]
            )
            letters |= {
                b.ANYONE,
                "X",
                "n",
                *["N"] * ("S" in letters),
                *(x.upper() for x in letters if len(x) == 1),
                *(x.removesuffix("bar") for x in letters),
            }
        waiting = sorted(letters.union(*(entry.mentions for entry in found)))
        for letter in waiting:
            for entry, reach in self._current(letter, chain, last):
                if entry not in found:
                    found[entry] = reach
                    is_leading = (
                        not isinstance(entry.fact, b.Range | b.Property)
                        and len(waiting) < _MOST_LETTERS
                    )
                    waiting += sorted(entry.mentions.difference(waiting)) if is_leading else []
        ordered = sorted(found, key=lambda x: (x.order, isinstance(x.fact, b.Law)), reverse=True)
        ordered.sort(
            key=lambda x: (
                x.order > (chain.sentence.number, chain.position)
                and (isinstance(x.fact, b.Law) or not self._explains(x, chain))
            )
        )
        return [
            (entry, Binding(entry.fact, entry.subjects, entry.mentions, found[entry], entry.firm))
            for entry in ordered
        ]

    def _current(self, letter: str, chain: Chain, last: int) -> Iterator[tuple[Entry, Reach]]:
        """The latest entries for a letter. Introduced anew, it loses its earlier meanings."""
        counts: dict[object, int] = defaultdict(int)
        introduced: Sentence | None = None
        for entry, reach in self._among(self._by_letter.get(letter, []), chain, last):
            kind, is_a_meaning = type(entry.fact), isinstance(entry.fact, b.Law | b.Definition)
            counts[kind, entry.name] += 1
            if counts[kind, entry.name] > (
                1 if reach is Reach.EARLIER and is_a_meaning else _KEPT.get(kind, 3)
            ):
                continue
            is_a_function = isinstance(entry.fact, b.Definition) and call_in(entry.fact.head)
            may_lapse = (is_a_meaning and not is_a_function) or (
                kind is b.Property and reach is Reach.EARLIER
            )
            if introduced and entry.sentence.block != introduced.block and letter and may_lapse:
                continue
            is_declared = isinstance(entry.fact, b.Property) and bool(entry.fact.names)
            if isinstance(entry.fact, b.Law) or (
                is_declared and entry.sentence.cues(0, 2) & {Cue.DEFINE, Cue.SUPPOSE, Cue.FOR}
            ):
                introduced = introduced or entry.sentence
            yield entry, reach

    def _horizon(self, chain: Chain) -> int:
        """The last sentence that may explain the chain: its own, or one after "where"."""
        last = chain.steps[-1].sentence
        following = self._index.sentences(last.number + 1, last.number + 1)
        opening = following[0].items[:1] if following else []
        explains = any(
            isinstance(x, Word) and x.text in ("where", "here", "ou", "wobei", "donde", "ici")
            for x in opening
        )
        return last.number + explains

    def _explains(self, entry: Entry, chain: Chain) -> bool:
        """Whether something after the chain is meant for it, as after "where" or "for"."""
        return (
            entry.chain is None or entry.chain.mood is not None or isinstance(entry.fact, b.Range)
        )

    def _among(
        self, entries: Sequence[Entry], chain: Chain, last: int
    ) -> list[tuple[Entry, Reach]]:
        end = bisect_right(entries, last, key=lambda entry: entry.order[0])
        recent = reversed(entries[max(0, end - _LOOKED_AT) : end])
        reaches = (
            (entry, self._reach(entry, chain)) for entry in recent if entry.chain is not chain
        )
        return [(entry, reach) for entry, reach in reaches if reach is not None]

    def _reach(self, entry: Entry, chain: Chain) -> Reach | None:
        own, there = chain.sentence, entry.sentence
        if entry.order > (own.number, chain.position):
            if (
                entry.chain
                and not self._explains(entry, chain)
                and (
                    is_claim(entry.chain)
                    or isinstance(entry.fact, b.Law | b.Equation)
                    or entry.chain.displayed != chain.displayed
                    or _is_inferred(entry.chain, chain)
                )
            ):
                return None
            return Reach.ADJACENT
        if there is own:
            words = _content(own.items[max(0, entry.order[1]) : chain.position]) * (
                entry.chain is not None
            )
            return Reach.ADJACENT if words <= 3 * _ADJACENT else Reach.NEAR
        words = (
            self._words[own.number]
            - self._words[there.number + 1]
            + _content(own.items[: chain.position])
        )
        follows_on = there.number + 1 == own.number and own.cues(0, 1) & {Cue.THEN, Cue.ASSERT}
        if there.section != own.section:
            return Reach.EARLIER if entry.lifetime is Lifetime.DOCUMENT else None
        if entry.lifetime is Lifetime.SENTENCE and not follows_on:
            return None
        if (
            isinstance(entry.fact, b.Property)
            and not entry.fact.names
            and words > _FOR_ALL_VARIABLES
        ):
            return None
        if there.block != own.block:
            return Reach.SECTION if entry.lifetime >= Lifetime.SECTION else None
        is_changed = bisect_right(self._changes, there.number) < bisect_right(
            self._changes, own.number
        )
        if is_changed and isinstance(entry.fact, b.Law | b.Definition):
            since, until = (bisect_right(self._upheavals, x.number) for x in (there, own))
            return Reach.SECTION if since == until else None
        return (
            Reach.ADJACENT
            if words <= _ADJACENT
            else Reach.NEAR
            if words <= _NEAR
            else Reach.SECTION
        )


def _is_called_a_law(chain: Chain, said: Declarations) -> bool:
    """By its notation or in words, and not only by a customary letter."""
    call = call_in(chain.members[0].tree)
    return bool(call and (call[0].label or call[0].letter in ("P", "Pr"))) or said.says(*Role)


def _is_inferred(later: Chain, chain: Chain) -> bool:
    """Whether "so" or ⇒ stands between, so that the later one is a result and no explanation."""
    start = chain.position if later.sentence is chain.sentence else 0
    return (
        bool(
            later.sentence.cues(start, later.position)
            & {Cue.ASSERT, Cue.IMPLIES, Cue.THEN, Cue.AND}
        )
        or later.displayed
    )


def _has_unexplained_words(sentence: Sentence, tokens: Sequence[Token]) -> bool:
    plain = {
        x.text for x in sentence.items if isinstance(x, Word) and not x.cues and len(x.text) > 2
    }
    return any(token.text in plain and not token.meanings for token in tokens)


def _content(items: Iterable[Word | Chain]) -> int:
    return sum(isinstance(x, Word) and len(x.text) > 2 and not x.cues for x in items)


def _lifetime(fact: b.Fact) -> Lifetime:
    if isinstance(fact, b.Definition):
        is_a_value = not letters_in(fact.bodies[-1]) - {"e", "pi"} and len(fact.bodies) == 1
        return Lifetime.BLOCK if is_a_value else Lifetime.DOCUMENT
    is_for_all = isinstance(fact, b.Property) and not fact.names
    return (
        Lifetime.SECTION
        if isinstance(fact, b.Range | b.Equation) or is_for_all
        else Lifetime.DOCUMENT
    )
