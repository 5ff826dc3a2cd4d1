"""The ranges that a text states for one step."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from symrisk.latex import tree as t
from symrisk.notes.prose import conditions as f
from symrisk.notes.prose.chains import Chain, Step
from symrisk.notes.prose.conditions import Condition
from symrisk.notes.prose.cues import Cue
from symrisk.notes.prose.index import Index, is_claim, subjects
from symrisk.notes.prose.sentences import Sentence, Word
from symrisk.notes.scope.bindings import Range

_CUSTOMARY_INTEGERS = tuple("ijknN")


@dataclass(frozen=True)
class Ranges:
    ranges: tuple[Range, ...]
    stated: frozenset[str]  # symbols whose whole range these conditions give
    universal: frozenset[str]  # those of them for every value of which the step is claimed


class RangeFinder:
    def __init__(self, index: Index) -> None:
        self._index = index
        self._qualifiers: dict[Chain, dict[tuple[Sentence, int], list[Condition]]] = {}

    def ranges(self, step: Step, assumed: Sequence[Range]) -> Ranges:
        """The ranges that are stated for this very step, and those that the user assumes."""
        before, after = self._before(step), self.after(step)
        others = self._others(step.chain)
        crowded = any(after or other.position < step.chain.position for other in others)
        overridden = (
            frozenset().union(*(condition.names for condition in after)) if crowded else frozenset()
        )
        nearby = [
            condition for condition in before if condition.names.isdisjoint(overridden)
        ] + after
        for condition in reversed(
            self._introduction(step)
        ):  # the later statement replaces the earlier
            own = {x for x in nearby if x.sentence is not condition.sentence and x.is_range}
            if not any(
                t.name_of(x.left) == t.name_of(condition.left) and x.sign == condition.sign
                for x in own
            ):
                nearby.append(condition)
        local = [condition for condition in nearby if condition.is_range]
        universal = subjects(condition for condition in nearby if condition.universal)
        stated = subjects(
            condition for condition in local if condition.sign != "≠" or condition.universal
        )
        ranges = (*(condition.range for condition in local), *assumed)
        typed = subjects(each for each in ranges if each.sign in (f.INTEGER, f.REAL))
        stated -= subjects(condition for condition in nearby if condition.sign == f.RESTRICTED)
        if crowded or self._is_hedged(step):
            stated = frozenset()
        for name in stated - universal:
            elsewhere = (x for x in self._index.about(name, step) if x.chain is not step.chain)
            if any(self._may_narrow(x, step) for x in elsewhere if x not in nearby):
                stated -= {name}
        stated |= subjects(assumed)
        stated -= {n for n in stated - typed if n.partition("_")[0] in _CUSTOMARY_INTEGERS}
        return Ranges(ranges, stated, universal & stated)

    def _may_narrow(self, condition: Condition, step: Step) -> bool:
        """Whether a condition elsewhere, as in a remark just after the step, may bear on it."""
        distance = condition.sentence.number - step.sentence.number
        close = condition.sentence.block == step.sentence.block and -f.NEAR <= distance <= 1
        restricts = condition.sign == f.RESTRICTED or (
            condition.is_range and (distance > 0 or len(condition.names) > 1)
        )
        return (
            close
            and restricts
            and not (self._index.claims_in(condition.sentence) and condition.mood)
        )

    def _before(self, step: Step) -> list[Condition]:
        """The conditions that come before the chain in its sentence, the latest clause only."""
        chain = step.chain
        conditions = [x for x in self._index.conditions_in(chain.sentence) if x.chain is not chain]
        conditions = [
            condition for condition in conditions if condition.chain.position < chain.position
        ]
        claims = [
            c.position for c in self._index.claims_in(chain.sentence) if c.position < chain.position
        ]
        fresh = [
            condition
            for condition in conditions
            if claims and condition.chain.position > claims[-1]
        ]
        renewed = frozenset().union(*(condition.names for condition in fresh))
        return [
            condition
            for condition in conditions
            if condition in fresh or condition.names.isdisjoint(renewed)
        ]

    def after(self, step: Step) -> list[Condition]:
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
    ) -> list[Condition]:
        chains = set[Chain]()
        for index, item in enumerate(sentence.items[start:end], start):
            if isinstance(item, Chain):
                if is_claim(item):
                    break
                chains.add(item)
            elif item.cues & {Cue.ASSERT, Cue.THEN, Cue.BUT, Cue.IMPLIES} or item.text == ";":
                break
            elif item.cues & {Cue.SUPPOSE, Cue.FOR}:  # it may open the next claim's clause
                after_and = Cue.AND in sentence.cues(index - 1, index)
                if Cue.THEN in sentence.cues(index) or (after_and and self._others(chain)):
                    break
        return [
            condition
            for condition in self._index.conditions_in(sentence)
            if condition.chain in chains
        ]

    def _introduction(self, step: Step) -> list[Condition]:
        """The conditions of a "Let x > 0." that stands just before."""
        own, conditions = step.chain.sentence, list[Condition]()
        for sentence in reversed(self._index.sentences(own.number - 2, own.number - 1)):
            if sentence.paragraph != own.paragraph or self._index.claims_in(sentence):
                break
            if sentence.cues() & {Cue.DEFINE, Cue.SUPPOSE} and Cue.THEN not in sentence.cues():
                conditions = self._index.conditions_in(sentence) + conditions
        return conditions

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
