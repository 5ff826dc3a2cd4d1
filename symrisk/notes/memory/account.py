"""All that the examination of one step has been told, in a form that a later run can compare."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from symrisk.notes.context import Context
from symrisk.notes.memory.portraits import Portraits
from symrisk.notes.scene.phrases import Tag
from symrisk.notes.scene.premises import Premise
from symrisk.notes.text.chains import Step
from symrisk.notes.text.facts import Fact
from symrisk.notes.text.sentences import FARTHEST, Sentence
from symrisk.runtime.cache import digest

_CITES_A_LINE = re.compile(r"\bline \d")


class Account:
    """Sentences, facts, premises and scenes are numbered as they come up. The context is 0."""

    def __init__(
        self,
        step: Step,
        context: Context,
        steps: Sequence[Step],
        places: Mapping[Step, int],
        portraits: Portraits,
    ) -> None:
        self._step, self._steps, self._places, self._portraits = step, steps, places, portraits
        self.things: list[Any] = [context]
        self._numbers = {id(context): 0}
        self._told: list[object] = []
        self._examined: set[Step] = set()

    def take(self, arguments: Sequence[object], answer: object) -> None:
        for step in arguments:
            if type(step) is Step and step not in self._examined:
                self._examined.add(step)
                self._note(step)
        self._note(answer)

    def _note(self, item: object) -> None:
        text, things = self._portraits(item)
        self._told.append(text)
        for thing in things:
            if (number := self._numbers.get(id(thing))) is None:
                number = self._numbers[id(thing)] = len(self.things)
                self.things.append(thing)
            self._told.append(number)

    def seal(self, reason: str) -> str:
        """Lines count only if the reason cites one. Those of its sources are looked up afresh."""
        facts = (thing for thing in self.things if isinstance(thing, Fact))
        lines = [fact.line for fact in facts] if _CITES_A_LINE.search(reason) else []
        return digest(repr((self._told, self._layout(), lines)))

    def _layout(self) -> list[object]:
        """The order of the sentences, which share a block, and how far off the near ones are."""
        sentences = (thing for thing in self.things if isinstance(thing, Sentence))
        low = min(step.chain.sentence.number for step in self._examined) - FARTHEST - 1
        high = max(step.sentence.number for step in self._examined) + FARTHEST + 1
        layout: list[object] = []
        before = own = self._step.sentence
        for each in sorted(sentences, key=lambda sentence: sentence.number):
            layout += self.number_of(each), min(max(each.number, low), high) - own.number
            layout += each.paragraph == before.paragraph, each.block == before.block
            layout.append(each.section == before.section)
            before = each
        return layout

    def number_of(self, thing: object) -> int:
        return self._numbers[id(thing)]

    def place_of(self, ground: Premise | Fact) -> list[int]:
        sentence, chain = self.number_of(ground.sentence), ground.chain
        return [sentence, self.number_of(chain.sentence), chain.position] if chain else [sentence]

    def ground(self, place: list[int]) -> Premise:
        sentence, *chain = place
        return Premise(
            sentence=self.things[sentence],
            chain=self.things[chain[0]].items[chain[1]] if chain else None,
        )

    def spelled(self, value: object) -> Any:
        """An argument as JSON."""
        match value:
            case None | str() | int():
                return value
            case tuple():
                return list(map(self.spelled, value))
            case frozenset():
                return {"names": sorted(value)}
            case Tag():
                return {"tag": value.name}
            case Step():
                return {"step": self._places[value] - self._places[self._step]}
        return {"thing": self.number_of(value)}

    def meant(self, data: Any) -> Any:
        if isinstance(data, list):
            return tuple([each if type(each) in (str, int) else self.meant(each) for each in data])
        if not isinstance(data, dict):
            return data
        ((kind, value),) = data.items()
        if kind == "step":
            return self._steps[self._places[self._step] + value]
        if kind == "thing":
            return self.things[value]
        return Tag[value] if kind == "tag" else frozenset(value)
