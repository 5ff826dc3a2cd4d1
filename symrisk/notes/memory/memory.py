"""The steps of one document, as an earlier run left them.

An examination depends only on its step, and on the answers to what it asks of the context. So its
result stands if the step reads the same, and the same questions still get the same answers.
"""

import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property
from typing import Any

from symrisk.kernel.records import record_of, verdict_from
from symrisk.notes.context import Context
from symrisk.notes.memory.portraits import Portraits
from symrisk.notes.memory.watching import Watch
from symrisk.notes.results import Checked, Repair
from symrisk.notes.scene.phrases import Tag
from symrisk.notes.scene.premises import Premise
from symrisk.notes.text.chains import Step
from symrisk.notes.text.facts import Fact
from symrisk.notes.text.passage import Passage
from symrisk.notes.text.sentences import FARTHEST, Sentence
from symrisk.runtime.cache import Store, digest

_CITES_A_LINE = re.compile(r"\bline \d")


class Memory:
    def __init__(self, passage: Passage, context: Context, store: Store) -> None:
        self._passage, self._context, self._store = passage, context, store
        self._key = digest(passage.document.path, *passage.languages)
        self._earlier: dict[str, Any] = store.get(self._key) or {}
        self._records: dict[str, Any] = {}
        self._places = {step: place for place, step in enumerate(passage.steps)}

    def recall(self, step: Step, assumed: tuple[Fact, ...]) -> Checked | None:
        if not self._earlier or not (record := self._earlier.get(self._names[step])):
            return None
        questions, seal, verdict, repair, grounds, warning = record
        account = _Account(self, step, assumed)
        # After an answer that differs, the next question may make no sense.
        with suppress(LookupError, AttributeError, TypeError, RecursionError):
            for informant, method, arguments in questions:
                arguments = account.meant(arguments)
                account.take(arguments, getattr(account.things[informant], method)(*arguments))
            if account.seal(verdict[1]) == seal and (found := verdict_from(verdict)) is not None:
                self._records[self._names[step]] = record
                repair = repair and Repair(*repair)
                return Checked(step, found, repair, tuple(map(account.ground, grounds)), warning)
        return None

    def keep(self, watch: Watch, checked: Checked) -> None:
        if not (
            self._store.is_open and watch.is_complete and (verdict := record_of(checked.verdict))
        ):
            return
        account, questions = _Account(self, watch.step, watch.assumed), []
        with suppress(LookupError, RecursionError):  # something cannot be referred to
            for informant, method, arguments, answer in watch.enquiries:
                questions.append([account.number_of(informant), method, account.spelled(arguments)])
                account.take(arguments, answer)
            repair = checked.repair and (checked.repair.side, checked.repair.text)
            seal, grounds = (
                account.seal(checked.verdict.reason),
                list(map(account.place_of, checked.grounds)),
            )
            record = questions, seal, verdict, repair, grounds, checked.warning
            self._records[self._names[watch.step]] = record

    def save(self) -> None:
        """Steps that are no longer in the document are forgotten."""
        self._store.put(self._key, self._records)

    @cached_property
    def portraits(self) -> Portraits:
        return Portraits(self._passage.sentences)

    @cached_property
    def _names(self) -> dict[Step, str]:
        """They stay the same when the text moves."""
        names, seen = {}, Counter[str]()
        for step in self._passage.steps:
            seen[text := self.portraits(step)[0]] += 1
            names[step] = digest(text, str(seen[text]))
        return names


class _Account:
    """Of all that one examination has been told. The things in it are numbered as they come up."""

    def __init__(self, memory: Memory, step: Step, assumed: tuple[Fact, ...]) -> None:
        self._steps, self._places = memory._passage.steps, memory._places
        self._portraits, self._step = memory.portraits, step
        self.things: list[Any] = [memory._context]
        self._numbers = {id(memory._context): 0}
        self._told: list[object] = []
        self._examined: set[Step] = set()
        self.take((step,), assumed)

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
        chain = (
            [self.number_of(ground.chain.sentence), ground.chain.position] if ground.chain else []
        )
        return [self.number_of(ground.sentence), *chain]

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
        return (
            self.things[value]
            if kind == "thing"
            else Tag[value]
            if kind == "tag"
            else frozenset(value)
        )
