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
        # After an answer that differs, the next question may make no sense. That costs only time.
        with suppress(Exception):
            if self._earlier and (record := self._earlier.get(name := self._names[step])):
                checked = self._replayed(record, step, assumed)
                self._records |= {name: record} if checked else {}
                return checked
        return None

    def _replayed(self, record: Any, step: Step, assumed: tuple[Fact, ...]) -> Checked | None:
        questions, seal, verdict, repair, grounds, warning = record
        account = self._account(step, assumed)
        for informant, method, arguments in questions:
            arguments = account.meant(arguments)
            account.take(arguments, getattr(account.things[informant], method)(*arguments))
        if (found := verdict_from(verdict)) is None or account.seal(found.reason) != seal:
            return None
        grounds = tuple(map(account.ground, grounds))
        return Checked(step, found, repair and Repair(*repair), grounds, warning)

    def keep(self, watch: Watch, checked: Checked) -> None:
        if self._store.is_open and watch.is_complete:
            with suppress(Exception):  # what cannot be recorded is examined again
                if record := self._record(watch, checked):
                    self._records[self._names[watch.step]] = record

    def _record(self, watch: Watch, checked: Checked) -> Any:
        account, questions = self._account(watch.step, watch.assumed), []
        for informant, method, arguments, answer in watch.enquiries:
            questions.append([account.number_of(informant), method, account.spelled(arguments)])
            account.take(arguments, answer)
        seal, verdict = account.seal(checked.verdict.reason), record_of(checked.verdict)
        repair = checked.repair and (checked.repair.side, checked.repair.text)
        grounds = list(map(account.place_of, checked.grounds))
        return verdict and (questions, seal, verdict, repair, grounds, checked.warning)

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
