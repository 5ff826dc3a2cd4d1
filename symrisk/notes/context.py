"""Which of a document's facts bear on a step."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from symrisk.latex import tree as t
from symrisk.latex.macros import Macros
from symrisk.latex.numerals import decimal_marks
from symrisk.notes.meaning.notation import Notation, Usage
from symrisk.notes.meaning.rounding import figure_of, numbers_in
from symrisk.notes.scene import quiet
from symrisk.notes.scene.premises import Scene
from symrisk.notes.scene.staging import scenes_of, with_assumptions
from symrisk.notes.text import facts as f
from symrisk.notes.text.chains import ARROWS, Chain, Step
from symrisk.notes.text.cues import Cue
from symrisk.notes.text.facts import Fact
from symrisk.notes.text.passage import Passage
from symrisk.notes.text.sentences import Sentence, Word

_NEIGHBOURS = 60  # facts about one symbol, on each side of a step; more would take quadratic time
_CUSTOMARY_INTEGERS = tuple("ijknN")


@dataclass(frozen=True)
class Ranges:
    facts: tuple[Fact, ...]
    stated: frozenset[str]  # symbols whose whole range these facts give
    universal: frozenset[str]  # those of them for every value of which the step is claimed


class Context:
    """An examination learns of the document through these methods alone.

    So its verdict stands for as long as they give the same answers; `memory` relies on that.
    """

    def __init__(self, passage: Passage, silenced: Iterable[Step] = ()) -> None:
        self._passage = passage
        hidden = {step.chain for step in silenced}
        self._in_sentence: list[list[Fact]] = []
        self._claims_in: list[list[Chain]] = []
        self._qualifiers: dict[Chain, dict[tuple[Sentence, int], list[Fact]]] = {}
        self._facts_of: dict[str, list[Fact]] = defaultdict(list)
        self._usage: dict[int, Usage] = defaultdict(Usage)
        self._chain_usage: dict[Chain, tuple[Usage, tuple[str, ...]]] = {}
        self._variables: dict[int, set[str]] = defaultdict(set)
        self._marks: set[str] = set()
        self._results: set[str] = set()  # numbers that the text has worked out
        self._places = {step: place for place, step in enumerate(passage.steps)}
        self._natural = False
        self._scaled_from: int | None = None
        for sentence in passage.sentences:
            self._in_sentence.append([x for x in f.facts_in(sentence) if x.chain not in hidden])
            chains = (item for item in sentence.items if isinstance(item, Chain))
            self._claims_in.append(list(filter(_is_claim, chains)))
            self._take_in(sentence)
        self._applied = {section: frozenset(x.applied) for section, x in self._usage.items()}
        self._scenes, self._premises = scenes_of(passage, self._in_sentence, hidden)

    def _take_in(self, sentence: Sentence) -> None:
        usage = self._usage[sentence.section]
        if self._scaled_from is None and Cue.SCALED in sentence.cues():
            self._scaled_from = sentence.number
        for fact in self._in_sentence[-1]:
            name = t.name_of(fact.left)
            for about in fact.names | {name or ""}:
                self._facts_of[about].append(fact)
            if name and fact.sign == f.FUNCTION:
                usage.applied.add(name)
            elif name in ("e", "pi", "i") and _makes_it_a_variable(fact):
                self._variables[sentence.section].add(str(name))
        for item in sentence.items:
            if isinstance(item, Word):
                self._natural |= Cue.NATURAL_LOGARITHM in item.cues
                continue
            trees = [member.tree for member in item.members if member.tree]
            usage.observe(trees)
            numbers = (number for tree in trees for number in numbers_in(tree))
            self._marks.update(decimal_marks(number.text) for number in numbers)
            for step in item.steps:
                figure = figure_of(step.right.tree)
                if figure and not (step.left.name and step.relation == "=") and not step.names:
                    self._results.add(figure.number.text)

    # How to read the step

    def languages(self) -> tuple[str, ...]:
        return self._passage.languages

    def macros(self) -> Macros:
        return self._passage.document.macros

    def is_a_result(self, number: str) -> bool:
        return number in self._results

    def scene(self, step: Step, assumed: Sequence[Fact]) -> Scene:
        """What the user assumes comes last, and so prevails."""
        scene = self._scenes[step.chain]
        return with_assumptions(scene, assumed, step.sentence) if assumed else scene

    def sets_up(self, step: Step) -> bool:
        """Whether it brings in a new definition or law."""
        return step.is_first and step.chain in self._premises

    def notation(self, step: Step, given: Sequence[Fact]) -> Notation:
        if step.chain not in self._chain_usage:
            trees = [member.tree for member in step.chain.members if member.tree]
            integrals = (n for tree in trees for n in t.walk(tree) if isinstance(n, t.Integral))
            variables = dict.fromkeys(filter(None, map(t.bound_name, integrals)))
            self._chain_usage[step.chain] = Usage().observe(trees), tuple(variables)
        in_chain, integration_variables = self._chain_usage[step.chain]
        english = self._passage.languages == ("en",)
        likely = ",." if "," in self._marks and "." not in self._marks and not english else ".,"
        trees = [member.tree for member in (step.left, step.right) if member.tree]
        allowed = [decimal_marks(number.text) for tree in trees for number in numbers_in(tree)]
        named = _subjects(given) & {"e", "pi", "i"}
        return Notation(
            in_chain=in_chain,
            applied_in_section=self._applied[step.sentence.section],
            integers=frozenset(n for x in given if x.sign == f.INTEGER for n in x.names),
            variables=named | self._variables[step.sentence.section],
            integration_variables=integration_variables,
            decimal_marks="".join(m for m in likely if all(m in a for a in allowed)) or likely,
            marks_in_doubt=not english or ("," in self._marks and "." not in self._marks),
            logarithm_is_natural=self._natural,
        )

    def limit_named_for(self, step: Step) -> tuple[t.Node, str, t.Node] | None:
        """The "as n → ∞" of a sentence."""
        limits = [x for x in self._facts_around(step) if x.sign in ARROWS and x.right]
        limits = [x for x in limits if t.name_of(x.left) in step.left.names]
        if len({(x.left, x.right) for x in limits}) != 1 or not limits[0].right:
            return None
        return limits[0].left, limits[0].sign, limits[0].right

    # Ranges

    def ranges(self, step: Step, assumed: Sequence[Fact]) -> Ranges:
        """The ranges that are stated for this very step, and those that the user assumes."""
        before, after = self._before(step), self._after(step)
        others = self._others(step.chain)
        crowded = any(after or other.position < step.chain.position for other in others)
        overridden = frozenset().union(*(fact.names for fact in after)) if crowded else frozenset()
        nearby = [fact for fact in before if fact.names.isdisjoint(overridden)] + after
        for fact in reversed(self._introduction(step)):  # the later statement replaces the earlier
            own = {x for x in nearby if x.sentence is not fact.sentence and x.is_range}
            if not any(
                t.name_of(x.left) == t.name_of(fact.left) and x.sign == fact.sign for x in own
            ):
                nearby.append(fact)
        local = [fact for fact in nearby if fact.is_range]
        universal = _subjects(fact for fact in nearby if fact.universal)
        stated = _subjects(fact for fact in local if fact.sign != "≠" or fact.universal)
        typed = _subjects(fact for fact in (*local, *assumed) if fact.sign in (f.INTEGER, f.REAL))
        stated -= _subjects(fact for fact in nearby if fact.sign == f.RESTRICTED)
        if crowded or self._is_hedged(step):
            stated = frozenset()
        for name in stated - universal:
            elsewhere = (x for x in self._about(name, step) if x.chain is not step.chain)
            if any(self._may_narrow(x, step) for x in elsewhere if x not in nearby):
                stated -= {name}
        assumed_ranges = [fact for fact in assumed if fact.is_range]
        stated |= _subjects(assumed_ranges)
        stated -= {n for n in stated - typed if n.partition("_")[0] in _CUSTOMARY_INTEGERS}
        given = [fact for fact in assumed if fact.is_range or fact.sign == "="]
        return Ranges((*given, *local), stated, universal & stated)

    def _may_narrow(self, fact: Fact, step: Step) -> bool:
        """Whether a condition elsewhere, as in a remark just after the step, may bear on it."""
        distance = fact.sentence.number - step.sentence.number
        close = fact.sentence.block == step.sentence.block and -f.NEAR <= distance <= 1
        restricts = fact.sign == f.RESTRICTED or (
            fact.is_range and (distance > 0 or len(fact.names) > 1)
        )
        return close and restricts and not (self._claims(fact.sentence) and fact.mood)

    def _before(self, step: Step) -> list[Fact]:
        """The facts that come before the chain in its sentence, the latest clause only."""
        chain = step.chain
        facts = [x for x in self._in_sentence[chain.sentence.number] if x.chain is not chain]
        facts = [fact for fact in facts if fact.chain.position < chain.position]
        claims = [c.position for c in self._claims(chain.sentence) if c.position < chain.position]
        fresh = [fact for fact in facts if claims and fact.chain.position > claims[-1]]
        renewed = frozenset().union(*(fact.names for fact in fresh))
        return [fact for fact in facts if fact in fresh or fact.names.isdisjoint(renewed)]

    def _after(self, step: Step) -> list[Fact]:
        """The conditions that follow the step: those of its own row, or else of its chain."""
        if step.chain not in self._qualifiers:
            rows = list(dict.fromkeys((s.sentence, s.position) for s in step.chain.steps))
            ends = [end if later is own else None for (own, _), (later, end) in pairwise(rows)]
            self._qualifiers[step.chain] = {
                row: self._trailing(step.chain, *row, end)
                for row, end in zip(rows, [*ends, None], strict=True)
            }
        by_row = self._qualifiers[step.chain]
        own, found = list(by_row).index((step.sentence, step.position)), list(by_row.values())
        return next(filter(None, found[own:] + found[:own][::-1]), [])

    def _trailing(
        self, chain: Chain, sentence: Sentence, start: int, end: int | None
    ) -> list[Fact]:
        conditions = set[Chain]()
        for index, item in enumerate(sentence.items[start:end], start):
            if isinstance(item, Chain):
                if _is_claim(item):
                    break
                conditions.add(item)
            elif item.cues & {Cue.ASSERT, Cue.THEN, Cue.BUT, Cue.IMPLIES} or item.text == ";":
                break
            elif item.cues & {Cue.SUPPOSE, Cue.FOR}:  # it may open the next claim's clause
                after_and = Cue.AND in sentence.cues(index - 1, index)
                if Cue.THEN in sentence.cues(index) or (after_and and self._others(chain)):
                    break
        return [fact for fact in self._in_sentence[sentence.number] if fact.chain in conditions]

    def _introduction(self, step: Step) -> list[Fact]:
        """The facts of a "Let x > 0." that stands just before."""
        own, facts = step.chain.sentence, list[Fact]()
        for sentence in reversed(self._sentences(own.number - 2, own.number - 1)):
            if sentence.paragraph != own.paragraph or self._claims(sentence):
                break
            if sentence.cues() & {Cue.DEFINE, Cue.SUPPOSE} and Cue.THEN not in sentence.cues():
                facts = self._in_sentence[sentence.number] + facts
        return facts

    def _claims(self, sentence: Sentence) -> list[Chain]:
        return self._claims_in[sentence.number]

    def _others(self, chain: Chain) -> list[Chain]:
        """The other claims of a sentence. A range in it may be one of theirs."""
        return [other for other in self._claims(chain.sentence) if other is not chain]

    def _is_hedged(self, step: Step) -> bool:
        """Whether the sentence has a condition in words, such as "if the mean exists"."""
        for sentence in {step.chain.sentence, step.sentence}:
            items = sentence.items
            for index, item in enumerate(items):
                if isinstance(item, Word) and item.cues & {Cue.SUPPOSE, Cue.LOOSE}:
                    following = items[index + 1 : index + 3]
                    if Cue.LOOSE in item.cues or not any(isinstance(x, Chain) for x in following):
                        return True
        return False

    # Facts further off

    def _about(self, name: str, step: Step) -> list[Fact]:
        """The facts about a symbol that are nearest to the step, in the order of the text."""
        facts = self._facts_of.get(name, [])
        middle = bisect_left(facts, step.sentence.number, key=_order)
        return facts[max(0, middle - _NEIGHBOURS) : middle + _NEIGHBOURS]

    def _elsewhere(self, name: str, step: Step) -> Iterator[Fact]:
        """Those in the step's section, but not in its chain."""
        facts = (fact for fact in self._about(name, step) if fact.chain is not step.chain)
        return (fact for fact in facts if fact.sentence.section == step.sentence.section)

    def mentions(self, name: str, step: Step) -> bool:
        return any(fact.sign == f.MENTIONED for fact in self._about(name, step))

    def introduces(self, name: str, step: Step) -> bool:
        return any(fact.sign in (f.MENTIONED, "=") for fact in self._elsewhere(name, step))

    def definitions(self, name: str, step: Step) -> list[Fact]:
        """Up to the sentence after the step."""
        facts = (x for x in self._elsewhere(name, step) if x.defined == name)
        return [fact for fact in facts if fact.sentence.number <= step.sentence.number + 1]

    def in_block(self, name: str, step: Step) -> list[Fact]:
        return [x for x in self._about(name, step) if x.sentence.block == step.sentence.block]

    def around(self, name: str, step: Step, before: int, after: int) -> list[Fact]:
        """Those of other chains, within so many sentences."""
        facts = (fact for fact in self.in_block(name, step) if fact.chain is not step.chain)
        return [x for x in facts if -before <= x.sentence.number - step.sentence.number <= after]

    def in_force(self, step: Step, names: Iterable[str], ranges: Ranges) -> list[Fact]:
        """The latest definition and range of each symbol, and of those that define it."""
        found: dict[Fact, None] = {}
        waiting, seen = sorted(names), set(ranges.universal)
        while waiting and len(seen) < 20:
            if (name := waiting.pop(0)) in seen:
                continue
            seen.add(name)
            facts = [fact for fact in self._about(name, step) if self._is_in_force(fact, step)]
            defining = [x for x in facts if x.defined == name or (x.is_constraint and x.mood)]
            bounding = [x for x in facts if x.is_range and name in _subjects([x])]
            if name not in _subjects(ranges.facts):
                found.update((x, None) for x in bounding if x.sentence is bounding[-1].sentence)
            if defining and defining[-1] not in found:
                found[defining[-1]] = None
                waiting += sorted(defining[-1].names)
        latest = {
            name: fact.sentence for fact in sorted(found, key=_order) for name in _subjects([fact])
        }
        return [
            x
            for x in found
            if not x.is_range or all(latest[n] is x.sentence for n in _subjects([x]))
        ]

    def _is_in_force(self, fact: Fact, step: Step) -> bool:
        sentence = fact.sentence
        if fact.chain is step.chain or sentence.section != step.sentence.section:
            return False
        if sentence in (step.sentence, step.chain.sentence):
            return (
                fact.chain.position < step.chain.position
                or fact in self._after(step)
                or (sentence is not step.sentence)
            )
        if sentence.number > step.sentence.number:
            return False
        if fact.is_value:  # "for n = 0" ends with its sentence, and a value with its example
            return fact.mood is not Cue.FOR and sentence.block == step.sentence.block
        return True

    def ties(self, step: Step, names: frozenset[str]) -> list[Fact]:
        """Each equation in the document that holds between symbols of the step alone."""
        found: dict[tuple[t.Node, t.Node | None], Fact] = {}
        for fact in (fact for name in sorted(names) for fact in self._about(name, step)):
            if fact.sign != "=" or not fact.is_explicit:
                continue
            if fact.chain is step.chain or not fact.names <= names:
                continue
            distance = abs(fact.sentence.number - step.sentence.number)
            same_block = fact.sentence.block == step.sentence.block
            follows_on = distance <= 1 and step.chain.sentence.cues(0, 1) & {Cue.THEN, Cue.ASSERT}
            applies = same_block and (fact.mood is not Cue.FOR or follows_on or not distance)
            if not fact.is_value or applies:
                found.setdefault((fact.left, fact.right), fact)
        return list(found.values())

    def _facts_around(self, step: Step) -> Iterator[Fact]:
        for sentence in dict.fromkeys([step.chain.sentence, step.sentence]):
            facts = self._in_sentence[sentence.number]
            yield from (fact for fact in facts if fact.chain is not step.chain)

    def has_changed_units(self, step: Step) -> bool:
        """Whether the text has said, anywhere before, that amounts are in thousands or the like."""
        return self._scaled_from is not None and self._scaled_from <= step.sentence.number

    def has_limit_in_sentence(self, step: Step) -> bool:
        return any(x.sign in ARROWS and x.names & step.names for x in self._facts_around(step))

    def is_quiet(self, sentence: Sentence, position: int, step: Step) -> bool:
        """Whether the prose from there to the step only links formulas."""
        return quiet.is_quiet(self._passage, (sentence.number, position), step)

    def is_quiet_before(self, step: Step) -> bool:
        return quiet.is_quiet(self._passage, (max(0, step.chain.sentence.number - 1), 0), step)

    def _sentences(self, first: int, last: int) -> list[Sentence]:
        return self._passage.sentences[max(0, first) : max(0, last + 1)]

    def steps_around(self, step: Step, reach: int) -> list[Step]:
        """The nearest first."""
        steps, place = self._passage.steps, self._places[step]
        places = (place + side * distance for distance in range(1, reach + 1) for side in (-1, 1))
        return [steps[n] for n in places if 0 <= n < len(steps)]

    def neighbours(self, step: Step, before: int, after: int) -> list[Sentence]:
        """The sentences on either side of those of the chain, within the block."""
        first, last = step.chain.sentence.number, step.chain.steps[-1].sentence.number
        around = self._sentences(first - before, first - 1) + self._sentences(
            last + 1, last + after
        )
        return [sentence for sentence in around if sentence.block == step.sentence.block]


def _is_claim(chain: Chain) -> bool:
    if not chain.steps or all(step.relation in ("∈", "∉", *ARROWS) for step in chain.steps):
        return False
    names_something = len(chain.steps) == 1 and chain.members[0].name is not None
    return not (names_something or f.is_condition(chain)) and (
        chain.mood is None or len(chain.steps) > 1
    )


def _order(fact: Fact) -> int:
    return fact.sentence.number


def _subjects(facts: Iterable[Fact]) -> frozenset[str]:
    """The symbols that facts are about: the s and the t of s < t, but only the c of c > λμ."""
    names: set[str] = set()
    for fact in facts:
        sides = [s.content if isinstance(s, t.Bracket) else s for s in (fact.left, fact.right)]
        names.update(set(filter(None, map(t.name_of, sides))) or fact.names)
    return frozenset(names)


def _makes_it_a_variable(fact: Fact) -> bool:
    """Whether the fact shows that e, π or i is an ordinary symbol, as in π = 0.3."""
    if fact.sign != "=":
        return fact.is_range and t.name_of(fact.left) != "i"  # an index i is local
    figure = figure_of(fact.right)
    if figure:
        return figure.number.text[:3] not in ("3.1", "2.7", "3,1", "2,7")
    return len(fact.names) > 1 or not fact.is_explicit
