"""Which of a document's facts bear on a step."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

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
from symrisk.notes.text.index import Index, order_of, subjects
from symrisk.notes.text.passage import Passage
from symrisk.notes.text.ranges import RangeFinder, Ranges
from symrisk.notes.text.sentences import Sentence, Word


class Context:
    """An examination learns of the document through these methods alone.

    So its verdict stands for as long as they give the same answers; `memory` relies on that.
    """

    def __init__(self, passage: Passage, silenced: Iterable[Step] = ()) -> None:
        self._passage = passage
        hidden = {step.chain for step in silenced}
        self._index = Index(passage, hidden)
        self._ranges = RangeFinder(self._index)
        self._usage: dict[int, Usage] = defaultdict(Usage)
        self._chain_usage: dict[Chain, tuple[Usage, tuple[str, ...]]] = {}
        self._variables: dict[int, set[str]] = defaultdict(set)
        self._marks: set[str] = set()
        self._results: set[str] = set()  # numbers that the text has worked out
        self._places = {step: place for place, step in enumerate(passage.steps)}
        self._natural = False
        self._scaled_from: int | None = None
        for sentence in passage.sentences:
            self._take_in(sentence)
        self._applied = {section: frozenset(x.applied) for section, x in self._usage.items()}
        self._scenes, self._premises = scenes_of(passage, self._index.by_sentence, hidden)

    def _take_in(self, sentence: Sentence) -> None:
        usage = self._usage[sentence.section]
        if self._scaled_from is None and Cue.SCALED in sentence.cues():
            self._scaled_from = sentence.number
        for fact in self._index.facts_in(sentence):
            name = t.name_of(fact.left)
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
        named = subjects(given) & {"e", "pi", "i"}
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

    def ranges(self, step: Step, assumed: Sequence[Fact]) -> Ranges:
        return self._ranges.ranges(step, assumed)

    # Facts further off

    def _elsewhere(self, name: str, step: Step) -> Iterator[Fact]:
        """Those in the step's section, but not in its chain."""
        facts = (fact for fact in self._index.about(name, step) if fact.chain is not step.chain)
        return (fact for fact in facts if fact.sentence.section == step.sentence.section)

    def mentions(self, name: str, step: Step) -> bool:
        return any(fact.sign == f.MENTIONED for fact in self._index.about(name, step))

    def introduces(self, name: str, step: Step) -> bool:
        return any(fact.sign in (f.MENTIONED, "=") for fact in self._elsewhere(name, step))

    def definitions(self, name: str, step: Step) -> list[Fact]:
        """Up to the sentence after the step."""
        facts = (x for x in self._elsewhere(name, step) if x.defined == name)
        return [fact for fact in facts if fact.sentence.number <= step.sentence.number + 1]

    def in_block(self, name: str, step: Step) -> list[Fact]:
        return [x for x in self._index.about(name, step) if x.sentence.block == step.sentence.block]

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
            facts = [
                fact for fact in self._index.about(name, step) if self._is_in_force(fact, step)
            ]
            defining = [x for x in facts if x.defined == name or (x.is_constraint and x.mood)]
            bounding = [x for x in facts if x.is_range and name in subjects([x])]
            if name not in subjects(ranges.facts):
                found.update((x, None) for x in bounding if x.sentence is bounding[-1].sentence)
            if defining and defining[-1] not in found:
                found[defining[-1]] = None
                waiting += sorted(defining[-1].names)
        latest = {
            name: fact.sentence for fact in sorted(found, key=order_of) for name in subjects([fact])
        }
        return [
            x
            for x in found
            if not x.is_range or all(latest[n] is x.sentence for n in subjects([x]))
        ]

    def _is_in_force(self, fact: Fact, step: Step) -> bool:
        sentence = fact.sentence
        if fact.chain is step.chain or sentence.section != step.sentence.section:
            return False
        if sentence in (step.sentence, step.chain.sentence):
            return (
                fact.chain.position < step.chain.position
                or fact in self._ranges.after(step)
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
        for fact in (fact for name in sorted(names) for fact in self._index.about(name, step)):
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
            facts = self._index.facts_in(sentence)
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

    def steps_around(self, step: Step, reach: int) -> list[Step]:
        """The nearest first."""
        steps, place = self._passage.steps, self._places[step]
        places = (place + side * distance for distance in range(1, reach + 1) for side in (-1, 1))
        return [steps[n] for n in places if 0 <= n < len(steps)]

    def neighbours(self, step: Step, before: int, after: int) -> list[Sentence]:
        """The sentences on either side of those of the chain, within the block."""
        first, last = step.chain.sentence.number, step.chain.steps[-1].sentence.number
        around = self._index.sentences(first - before, first - 1) + self._index.sentences(
            last + 1, last + after
        )
        return [sentence for sentence in around if sentence.block == step.sentence.block]


def _makes_it_a_variable(fact: Fact) -> bool:
    """Whether the fact shows that e, π or i is an ordinary symbol, as in π = 0.3."""
    if fact.sign != "=":
        return fact.is_range and t.name_of(fact.left) != "i"  # an index i is local
    figure = figure_of(fact.right)
    if figure:
        return figure.number.text[:3] not in ("3.1", "2.7", "3,1", "2,7")
    return len(fact.names) > 1 or not fact.is_explicit
