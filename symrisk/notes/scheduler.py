"""Documents in, a verdict on each step out. Workers examine the chains that the cache lacks."""

import json
import pickle
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field, fields, is_dataclass, replace
from typing import Self

from symrisk.latex import tree as t
from symrisk.notes.directives import Instructions
from symrisk.notes.documents.pieces import Document
from symrisk.notes.examine.chain import answer
from symrisk.notes.examine.evidence import Examined
from symrisk.notes.judging import Job, judged, revisions
from symrisk.notes.prose.chains import Step
from symrisk.notes.prose.passage import read_passage
from symrisk.notes.prose.reader import Reader
from symrisk.notes.results import Checked
from symrisk.notes.rules import enabled
from symrisk.notes.scope.bindings import Fact
from symrisk.notes.scope.goals import Confirm, Purpose, Task
from symrisk.runtime import progress
from symrisk.runtime.cache import Store, digest
from symrisk.runtime.pool import Crew, Failure, Pool
from symrisk.runtime.versions import version_of
from symrisk.words import counted

SECONDS_PER_CHAIN = 20.0
POOL = Pool(answer.__module__)
_FAILED = {Failure.TIME_LIMIT: "time limit", Failure.DIED: "its worker died"}
_UNKNOWN_MACRO = re.compile(r"the command (\\[A-Za-z]+) is not known")
_BACKLOG = 60  # chains: enough to keep the workers busy while more are prepared


@dataclass(frozen=True)
class Request:
    """A document, with what the user assumes in it and the rules that are to report."""

    document: Document
    assumed: Sequence[Fact]
    rules: frozenset[str]


@dataclass(frozen=True)
class Report:
    checked: list[Checked]
    is_repeatable: bool  # no time limit or accident had a part in it


@dataclass(eq=False)
class _Call:
    job: Job
    only: tuple[int, ...]
    key: str
    pending: set["_Call"] = field(default_factory=set)  # all those of its document


class Scheduler:
    """A fault in symrisk costs one step; or, if `is_strict`, it is raised."""

    def __init__(self, jobs: int | None = None, is_strict: bool = False) -> None:
        self._resources, self._is_strict = ExitStack(), is_strict
        self._store = self._resources.enter_context(Store("chains", version_of()))
        self._crew = self._resources.enter_context(Crew[_Call](POOL, jobs))
        self._accidents: set[Job] = set()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._resources.close()

    def reports(self, requests: Sequence[Request]) -> Iterator[Report]:
        """In order. Later documents are begun for as long as workers would idle."""
        runs = [self._checking(request) for request in requests]
        waiting: list[set[_Call] | Report | None] = [None] * len(runs)
        for number in range(len(runs)):
            while not isinstance(report := waiting[number], Report):
                ready = [n for n in range(number, min(len(runs), number + 50)) if not waiting[n]]
                if ready and (ready[0] == number or self._crew.owed < _BACKLOG):
                    waiting[ready[0]] = next(runs[ready[0]])
                else:
                    self._collect(wait=True)
                progress.report(number, len(runs))
            waiting[number] = None
            yield report

    def _checking(self, request: Request) -> Iterator[set[_Call] | Report]:
        """Yields the calls to wait for, twice, and then the report."""
        told = Instructions(read_passage(request.document))
        passage, document = told.passage, request.document
        if not passage.formulas:
            document.warnings.append(f"{document.path}: no formulas were found")
        reader, pending = Reader(passage, told.hidden_chains), set[_Call]()
        jobs, faults = [], dict[Step, Checked]()
        for chain in dict.fromkeys(
            step.chain for step in passage.steps if step not in told.switched_off
        ):
            first = next(step for step in chain.steps if step in told.numbers)
            try:
                prepared = reader.prepared(
                    chain, [*request.assumed, *told.assumed(first)], told.roles
                )
            except Exception as error:
                if self._is_strict:
                    raise
                fault = Examined(
                    "undecided", f"internal error in reading it ({type(error).__name__})"
                )
                faults |= {step: Checked(step, fault) for step in chain.steps}
                continue
            jobs.append(Job(prepared, []))
            self._submit(jobs[-1], pending)
        yield pending
        for job, prepared in list(revisions(jobs, judged(jobs, reader, None))):
            job.prepared = prepared
            self._submit(job, pending)
        yield pending
        found = judged(jobs, reader, request.rules)
        checked = told.applied(found | faults)
        for each in checked:
            if each.examined.warning:
                document.warn(each.step.right.source, each.step.sign.start, each.examined.warning)
        _warn_of_unknown_macros(document, checked)
        yield Report(checked, self._accidents.isdisjoint(jobs))

    def _submit(self, job: Job, pending: set[_Call], only: tuple[int, ...] | None = None) -> None:
        task = job.prepared.task
        if only is None:
            job.results = [Examined("skipped", goal.role.reason) for goal in task.goals]
            if all(
                g.role.confirm is Confirm.NEVER and g.role.purpose is not Purpose.DEFINITION
                for g in task.goals
            ):
                return
        numbers = only or tuple(range(len(task.goals)))
        call = _Call(job, numbers, key_of(task, numbers) if self._store.is_open else "", pending)
        if call.key and (record := self._store.get(call.key)):
            return _enter(call, record)
        pending.add(call)
        self._crew.submit(call, pickle.dumps((answer, task, numbers)), SECONDS_PER_CHAIN)
        self._collect(wait=False)

    def _collect(self, wait: bool) -> None:
        for call, result in self._crew.answers(wait):
            record = json.loads(result) if isinstance(result, bytes) else None
            if isinstance(record, dict) and self._is_strict:
                raise RuntimeError(record["fault"])
            if isinstance(record, list):
                _enter(call, record)
                self._store.put(call.key, record)
            elif len(call.only) > 1:  # one step must not cost the others
                self._accidents.add(call.job)
                for number in call.only:
                    self._submit(call.job, call.pending, (number,))
            else:
                self._accidents.add(call.job)
                reason = record["reason"] if record else _FAILED[result]  # type: ignore[index]
                call.job.results[call.only[0]] = Examined("undecided", reason)
            call.pending.discard(call)


def _warn_of_unknown_macros(document: Document, checked: Sequence[Checked]) -> None:
    """Once for each, at the first of the steps that it leaves undecided."""
    costs: dict[str, list[Step]] = {}
    for each in checked:
        if each.verdict == "undecided" and (found := _UNKNOWN_MACRO.search(each.reason)):
            costs.setdefault(found[1], []).append(each.step)
    for name, (first, *others) in costs.items():
        message = f"{name} is not defined, which leaves {counted(1 + len(others), 'step')} unread"
        document.warn(first.right.source, first.sign.start, message)


def _enter(call: _Call, record: list[object]) -> None:
    for number, data in zip(call.only, record, strict=True):
        call.job.results[number] = Examined.from_data(data)


def key_of(task: Task, only: tuple[int, ...]) -> str:
    """The same for two tasks only if they have the same results, wherever their text stands."""
    return digest(_spelled((replace(task, starts=()), only)))


_spelled_tree: Callable[[t.Node], str] = t.remembered(lambda node: digest(repr(node)))


def _spelled(item: object) -> str:
    if isinstance(item, t.Node):
        return _spelled_tree(item)
    if is_dataclass(item):
        parts = [_spelled(getattr(item, each.name)) for each in fields(item)]
    elif isinstance(item, tuple | set | frozenset):
        parts = (
            list(map(_spelled, item)) if isinstance(item, tuple) else sorted(map(_spelled, item))
        )
    else:
        return repr(item)
    return f"{type(item).__name__}({','.join(parts)})"


def check(
    documents: Sequence[Document], jobs: int | None = None, is_strict: bool = False
) -> list[Checked]:
    """Every step of the documents, under the default rules. Warnings are added to the documents."""
    with Scheduler(jobs, is_strict) as scheduler:
        requests = [Request(document, (), enabled(None, ())) for document in documents]
        return [each for report in scheduler.reports(requests) for each in report.checked]
