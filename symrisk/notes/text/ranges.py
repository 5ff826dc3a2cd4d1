"""The ranges that a text states for one step."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from symrisk.latex import tree as t
from symrisk.notes.text import facts as f
from symrisk.notes.text.chains import Chain, Step
from symrisk.notes.text.cues import Cue
from symrisk.notes.text.facts import Fact
from symrisk.notes.text.index import Index, is_claim, subjects
from symrisk.notes.text.sentences import Sentence, Word

_CUSTOMARY_INTEGERS = tuple("ijknN")


@dataclass(frozen=True)
class Ranges:
    facts: tuple[Fact, ...]
    stated: frozenset[str]  # symbols whose whole range these facts give
    universal: frozenset[str]  # those of them for every value of which the step is claimed


class RangeFinder:
    def __init__(self, index: Index) -> None:
        self._index = index
        self._qualifiers: dict[Chain, dict[tuple[Sentence, int], list[Fact]]] = {}

    def ranges(self, step: Step, assumed: Sequence[Fact]) -> Ranges:
        """The ranges that are stated for this very step, and those that the user assumes."""
        before, after = self._before(step), self.after(step)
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
        universal = subjects(fact for fact in nearby if fact.universal)
        stated = subjects(fact for fact in local if fact.sign != "≠" or fact.universal)
        typed = subjects(fact for fact in (*local, *assumed) if fact.sign in (f.INTEGER, f.REAL))
        stated -= subjects(fact for fact in nearby if fact.sign == f.RESTRICTED)
        if crowded or self._is_hedged(step):
            stated = frozenset()
        for name in stated - universal:
            elsewhere = (x for x in self._index.about(name, step) if x.chain is not step.chain)
            if any(self._may_narrow(x, step) for x in elsewhere if x not in nearby):
                stated -= {name}
        assumed_ranges = [fact for fact in assumed if fact.is_range]
        stated |= subjects(assumed_ranges)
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
        return close and restricts and not (self._index.claims_in(fact.sentence) and fact.mood)

    def _before(self, step: Step) -> list[Fact]:
        """The facts that come before the chain in its sentence, the latest clause only."""
        chain = step.chain
        facts = [x for x in self._index.facts_in(chain.sentence) if x.chain is not chain]
        facts = [fact for fact in facts if fact.chain.position < chain.position]
        claims = [
            c.position for c in self._index.claims_in(chain.sentence) if c.position < chain.position
        ]
        fresh = [fact for fact in facts if claims and fact.chain.position > claims[-1]]
        renewed = frozenset().union(*(fact.names for fact in fresh))
        return [fact for fact in facts if fact in fresh or fact.names.isdisjoint(renewed)]

    def after(self, step: Step) -> list[Fact]:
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
                if is_claim(item):
                    break
                conditions.add(item)
            elif item.cues & {Cue.ASSERT, Cue.THEN, Cue.BUT, Cue.IMPLIES} or item.text == ";":
                break
            elif item.cues & {Cue.SUPPOSE, Cue.FOR}:  # it may open the next claim's clause
                after_and = Cue.AND in sentence.cues(index - 1, index)
                if Cue.THEN in sentence.cues(index) or (after_and and self._others(chain)):
                    break
        return [fact for fact in self._index.facts_in(sentence) if fact.chain in conditions]

    def _introduction(self, step: Step) -> list[Fact]:
        """The facts of a "Let x > 0." that stands just before."""
        own, facts = step.chain.sentence, list[Fact]()
        for sentence in reversed(self._index.sentences(own.number - 2, own.number - 1)):
            if sentence.paragraph != own.paragraph or self._index.claims_in(sentence):
                break
            if sentence.cues() & {Cue.DEFINE, Cue.SUPPOSE} and Cue.THEN not in sentence.cues():
                facts = self._index.facts_in(sentence) + facts
        return facts

    def _others(self, chain: Chain) -> list[Chain]:
        """The other claims of a sentence. A range in it may be one of theirs."""
        return [other for other in self._index.claims_in(chain.sentence) if other is not chain]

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
