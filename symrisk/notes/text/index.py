"""The facts of a document, by sentence and by symbol."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Container, Iterable

from symrisk.latex import tree as t
from symrisk.notes.text import facts as f
from symrisk.notes.text.chains import ARROWS, Chain, Step
from symrisk.notes.text.facts import Fact
from symrisk.notes.text.passage import Passage
from symrisk.notes.text.sentences import Sentence

_NEIGHBOURS = 60  # facts about one symbol, on each side of a step; more would take quadratic time


class Index:
    def __init__(self, passage: Passage, silenced: Container[Chain]) -> None:
        self._sentences = passage.sentences
        self.by_sentence = [
            [fact for fact in f.facts_in(sentence) if fact.chain not in silenced]
            for sentence in passage.sentences
        ]
        self._claims = [
            [item for item in sentence.items if isinstance(item, Chain) and is_claim(item)]
            for sentence in passage.sentences
        ]
        self._by_name: dict[str, list[Fact]] = defaultdict(list)
        for fact in (fact for facts in self.by_sentence for fact in facts):
            for name in fact.names | {t.name_of(fact.left) or ""}:
                self._by_name[name].append(fact)

    def facts_in(self, sentence: Sentence) -> list[Fact]:
        return self.by_sentence[sentence.number]

    def claims_in(self, sentence: Sentence) -> list[Chain]:
        return self._claims[sentence.number]

    def about(self, name: str, step: Step) -> list[Fact]:
        """The facts about a symbol that are nearest to the step, in the order of the text."""
        facts = self._by_name.get(name, [])
        middle = bisect_left(facts, step.sentence.number, key=order_of)
        return facts[max(0, middle - _NEIGHBOURS) : middle + _NEIGHBOURS]

    def sentences(self, first: int, last: int) -> list[Sentence]:
        return self._sentences[max(0, first) : max(0, last + 1)]


def is_claim(chain: Chain) -> bool:
    if not chain.steps or all(step.relation in ("∈", "∉", *ARROWS) for step in chain.steps):
        return False
    names_something = len(chain.steps) == 1 and chain.members[0].name is not None
    return not (names_something or f.is_condition(chain)) and (
        chain.mood is None or len(chain.steps) > 1
    )


def order_of(fact: Fact) -> int:
    return fact.sentence.number


def subjects(facts: Iterable[Fact]) -> frozenset[str]:
    """The symbols that facts are about: the s and the t of s < t, but only the c of c > λμ."""
    names: set[str] = set()
    for fact in facts:
        sides = [s.content if isinstance(s, t.Bracket) else s for s in (fact.left, fact.right)]
        names.update(set(filter(None, map(t.name_of, sides))) or fact.names)
    return frozenset(names)
