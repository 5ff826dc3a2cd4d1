"""The steps of one document, as an earlier run left them.

An examination depends only on its step, and on the answers to what it asks of the context. So its
result stands if the step reads the same, and the same questions still get the same answers.
"""

from collections import Counter
from contextlib import suppress
from functools import cached_property
from typing import Any

from symrisk.kernel.records import record_of, verdict_from
from symrisk.notes.context import Context
from symrisk.notes.memory.account import Account
from symrisk.notes.memory.portraits import Portraits
from symrisk.notes.memory.watching import Watch
from symrisk.notes.results import Checked, Repair
from symrisk.notes.text.chains import Step
from symrisk.notes.text.facts import Fact
from symrisk.notes.text.passage import Passage
from symrisk.runtime.cache import Store, digest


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
        account = self._account(step, assumed)
        # After an answer that differs, the next question may make no sense.
        with suppress(LookupError, AttributeError, TypeError, RecursionError):
            for informant, method, arguments in questions:
                arguments = account.meant(arguments)
                account.take(arguments, getattr(account.things[informant], method)(*arguments))
            if (found := verdict_from(verdict)) is not None and account.seal(found.reason) == seal:
                self._records[self._names[step]] = record
                repair = repair and Repair(*repair)
                return Checked(step, found, repair, tuple(map(account.ground, grounds)), warning)
        return None

    def keep(self, watch: Watch, checked: Checked) -> None:
        is_wanted = self._store.is_open and watch.is_complete
        if not (verdict := is_wanted and record_of(checked.verdict)):
            return
        account, questions = self._account(watch.step, watch.assumed), []
        with suppress(LookupError, RecursionError):  # something cannot be referred to
            for informant, method, arguments, answer in watch.enquiries:
                questions.append([account.number_of(informant), method, account.spelled(arguments)])
                account.take(arguments, answer)
            repair = checked.repair and (checked.repair.side, checked.repair.text)
            seal = account.seal(checked.verdict.reason)
            grounds = list(map(account.place_of, checked.grounds))
            record = questions, seal, verdict, repair, grounds, checked.warning
            self._records[self._names[watch.step]] = record

    def save(self) -> None:
        """Steps that are no longer in the document are forgotten."""
        self._store.put(self._key, self._records)

    def _account(self, step: Step, assumed: tuple[Fact, ...]) -> Account:
        account = Account(step, self._context, self._passage.steps, self._places, self._portraits)
        account.take((step,), assumed)
        return account

    @cached_property
    def _portraits(self) -> Portraits:
        return Portraits(self._passage.sentences)

    @cached_property
    def _names(self) -> dict[Step, str]:
        """They stay the same when the text moves."""
        names, seen = {}, Counter[str]()
        for step in self._passage.steps:
            seen[text := self._portraits(step)[0]] += 1
            names[step] = digest(text, str(seen[text]))
        return names
