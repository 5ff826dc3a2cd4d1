"""The conditions of a document, by sentence and by symbol."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Container, Iterable

from symrisk.latex import tree as t
from symrisk.notes.prose import conditions as f
from symrisk.notes.prose.chains import ARROWS, Chain, Step
from symrisk.notes.prose.conditions import Condition
from symrisk.notes.prose.passage import Passage
from symrisk.notes.prose.sentences import Sentence
from symrisk.notes.scope.bindings import Range

_NEIGHBOURS = (
    60  # conditions about one symbol, on each side of a step; more would take quadratic time
)


class Index:
    def __init__(self, passage: Passage, silenced: Container[Chain]) -> None:
        self._sentences = passage.sentences
        self.by_sentence = [
            [
                condition
                for condition in f.conditions_in(sentence)
                if condition.chain not in silenced
            ]
            for sentence in passage.sentences
        ]
        self._claims = [
            [item for item in sentence.items if isinstance(item, Chain) and is_claim(item)]
            for sentence in passage.sentences
        ]
        self._by_name: dict[str, list[Condition]] = defaultdict(list)
        for condition in (condition for conditions in self.by_sentence for condition in conditions):
            for name in condition.names | {t.name_of(condition.left) or ""}:
                self._by_name[name].append(condition)

    def conditions_in(self, sentence: Sentence) -> list[Condition]:
        return self.by_sentence[sentence.number]

    def claims_in(self, sentence: Sentence) -> list[Chain]:
        return self._claims[sentence.number]

    def about(self, name: str, step: Step) -> list[Condition]:
        """The conditions about a symbol that are nearest to the step, in the order of the text."""
        conditions = self._by_name.get(name, [])
        middle = bisect_left(conditions, step.sentence.number, key=order_of)
        return conditions[max(0, middle - _NEIGHBOURS) : middle + _NEIGHBOURS]

    def sentences(self, first: int, last: int) -> list[Sentence]:
        return self._sentences[max(0, first) : max(0, last + 1)]


def is_claim(chain: Chain) -> bool:
    if not chain.steps or all(step.relation in ("∈", "∉", *ARROWS) for step in chain.steps):
        return False
    names_something = len(chain.steps) == 1 and chain.members[0].name is not None
    return not (names_something or f.is_condition(chain)) and (
        chain.mood is None or len(chain.steps) > 1
    )


def order_of(condition: Condition) -> int:
    return condition.sentence.number


def subjects(conditions: Iterable[Condition | Range]) -> frozenset[str]:
    """The symbols that conditions are about: the s and the t of s < t, but only the c of c > λμ."""
    names: set[str] = set()
    for condition in conditions:
        sides = [
            s.content if isinstance(s, t.Bracket) else s for s in (condition.left, condition.right)
        ]
        names.update(
            set(filter(None, map(t.name_of, sides)))
            or frozenset().union(*map(t.free_names, filter(None, sides)))
        )
    return frozenset(names)
