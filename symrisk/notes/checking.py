"""Documents in, a verdict on each step out."""

from collections import defaultdict, deque
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from operator import contains

from symrisk.kernel import SECONDS_PER_STEP, Claim, Status, Verdict, skipped, undecided
from symrisk.kernel.batch import Case, Docket
from symrisk.language import as_written
from symrisk.notes import roles
from symrisk.notes.context import Context
from symrisk.notes.directives import Instructions
from symrisk.notes.documents.pieces import Document, Formula
from symrisk.notes.examination import Examination, Examining
from symrisk.notes.memory.memory import Memory
from symrisk.notes.memory.watching import Watch
from symrisk.notes.results import Checked
from symrisk.notes.text.chains import Step
from symrisk.notes.text.facts import Fact
from symrisk.notes.text.passage import read_passage
from symrisk.runtime import progress
from symrisk.runtime.cache import Store
from symrisk.runtime.versions import version_of

Assumed = Callable[[Document], Sequence[Fact]]

_SECONDS_FOR_A_LONG_SHOT = 10.0  # the kernel counts the work on these, and mostly gives up sooner
_BACKLOG = 100  # claims: enough to keep the workers busy while the next document is read


def check(
    documents: Sequence[Document],
    assumed_in: Assumed = lambda _: (),
    jobs: int | None = None,
    is_strict: bool = False,
) -> list[Checked]:
    """Every step of the documents, in order. Warnings are added to the documents.

    A fault in symrisk costs one step; or, if `is_strict`, it is raised.
    """
    with Docket(jobs) as docket, Store("steps", version_of()) as store:
        examiner = Examiner(documents, assumed_in, docket, store, is_strict)
        return [each for _ in documents for each in examiner.steps_of(examiner.next_paper())]


@dataclass
class Paper:
    """A document under examination."""

    told: Instructions
    memory: Memory
    checked: dict[Step, Checked] = field(default_factory=dict)
    unsure: set[Step] = field(default_factory=set)  # a time limit or an accident had a part

    @property
    def steps(self) -> list[Step]:
        return self.told.passage.steps

    @property
    def is_repeatable(self) -> bool:
        """Whether another run would show the same."""
        return not self.unsure.difference(*(each.steps for each in self.told.ignored))


@dataclass(eq=False)
class _Sitting:
    """The examination of one step, and the cases that it waits for."""

    paper: Paper
    step: Step
    watch: Watch
    examining: Examining
    cases: list[Case] | None = None


class Examiner:
    """Hands out steps in order, and examines ahead of them for as long as workers would idle."""

    def __init__(
        self,
        documents: Sequence[Document],
        assumed_in: Assumed,
        docket: Docket,
        store: Store,
        is_strict: bool = False,
    ) -> None:
        self._docket, self._store, self._is_strict = docket, store, is_strict
        # Steps are not counted until a document is read, so progress is measured in formulas.
        self._formulas = sum(isinstance(p, Formula) for d in documents for p in d.pieces)
        self._done = 0.0
        self._papers: deque[Paper] = deque()
        self._unbegun: Iterator[_Sitting | None] = self._sittings(documents, assumed_in)
        self._all_begun = False
        self._waiting: dict[Case, list[_Sitting]] = defaultdict(list)

    def next_paper(self) -> Paper:
        self._work_until(lambda: bool(self._papers))
        return self._papers.popleft()

    def steps_of(self, paper: Paper) -> Iterator[Checked]:
        """After the last of them, the document has all its warnings."""
        told = paper.told
        reasons = {step: each.reason for each in told.ignored for step in each.steps}
        for step in paper.steps:
            if step not in paper.checked:
                self._work_until(partial(contains, paper.checked, step))
            if step in reasons:
                yield Checked(step, skipped(f"ignored: {reasons[step]}".removesuffix(": ")))
            else:
                yield paper.checked[step]
        paper.memory.save()
        for step in paper.steps:
            if warning := paper.checked[step].warning:
                told.passage.document.warn(step.right.source, step.sign.start, warning)
        for ignored in told.ignored:
            if not any(_is_worth_ignoring(paper.checked[step].verdict) for step in ignored.steps):
                told.warn(ignored.directive, 'this "ignore" silences nothing')

    def _sittings(
        self, documents: Sequence[Document], assumed_in: Assumed
    ) -> Iterator[_Sitting | None]:
        """One for each step that is not recalled; and None before and after each document."""
        for document in documents:
            told = Instructions(read_passage(document))
            if not told.passage.formulas:
                document.warnings.append(f"{document.path}: no formulas were found")
            ignored = [step for each in told.ignored for step in each.steps]
            context = Context(told.passage, silenced=[*ignored, *told.switched_off])
            everywhere = assumed_in(document)
            self._papers.append(paper := Paper(told, Memory(told.passage, context, self._store)))
            yield None
            for step in paper.steps:
                assumed = (*everywhere, *told.assumed.get(step, ()))
                if step in told.switched_off:
                    self._finish(paper, Checked(step, skipped("checking is off here")))
                elif checked := paper.memory.recall(step, assumed):
                    self._finish(paper, checked)
                else:
                    watch = Watch(step, assumed)
                    examination = Examination(step, watch.over(context), assumed)
                    yield _Sitting(paper, step, watch, examination.run())
            yield None

    def _work_until(self, is_done: Callable[[], bool]) -> None:
        with as_written():  # seldom, since SymPy forgets all that it has built at each switch
            while not is_done():
                self._work()

    def _work(self) -> None:
        has_room = not self._all_begun and self._docket.backlog < _BACKLOG
        settled = self._docket.settle(wait=not has_room)
        ready = [sitting for case in settled for sitting in self._waiting.pop(case, ())]
        if has_room and not ready:
            try:
                ready += filter(None, [next(self._unbegun)])
            except StopIteration:
                self._all_begun = True
        for sitting in ready:
            self._advance(sitting)
        progress.report(self._done, self._formulas)

    def _finish(self, paper: Paper, checked: Checked) -> None:
        paper.checked[checked.step] = checked
        self._done += paper.told.passage.formulas / len(paper.steps)

    def _advance(self, sitting: _Sitting) -> None:
        """Go on with an examination until it ends, or needs a verdict that is not there yet."""
        while True:
            cases = sitting.cases or []
            verdicts = [case.verdict for case in cases if case.verdict is not None]
            if len(verdicts) < len(cases):
                self._waiting[next(c for c in cases if c.verdict is None)].append(sitting)
                return
            if not all(case.repeatable for case in cases):
                sitting.paper.unsure.add(sitting.step)
            try:
                examining = sitting.examining
                claims = next(examining) if sitting.cases is None else examining.send(verdicts)
            except StopIteration as finished:
                if sitting.step not in sitting.paper.unsure:
                    sitting.paper.memory.keep(sitting.watch, finished.value)
                self._finish(sitting.paper, finished.value)
                return
            except Exception as error:  # a fault in one step must not cost the others
                if self._is_strict:
                    raise
                reason = f"internal error in reading it ({type(error).__name__})"
                self._finish(sitting.paper, Checked(sitting.step, undecided(reason)))
                return
            sitting.cases = [self._docket.ask(claim, _seconds_for(claim)) for claim in claims]


def _seconds_for(claim: Claim) -> float:
    return _SECONDS_FOR_A_LONG_SHOT if claim.is_a_long_shot else SECONDS_PER_STEP


def _is_worth_ignoring(verdict: Verdict) -> bool:
    return verdict.status in (Status.REFUTED, Status.UNDECIDED) or verdict.reason == roles.MISTAKE
