"""Documents in, a verdict on each step out."""

from collections.abc import Callable, Sequence

from symrisk.kernel import SECONDS_PER_STEP, Claim, Status, Verdict, decide_all, skipped
from symrisk.language import as_written, heads
from symrisk.notes import roles
from symrisk.notes.context import Context
from symrisk.notes.directives import Instructions
from symrisk.notes.documents.pieces import Document
from symrisk.notes.examination import Examination, Examining
from symrisk.notes.results import Checked
from symrisk.notes.text.chains import Step
from symrisk.notes.text.facts import Fact
from symrisk.notes.text.passage import read_passage

# A step about an unknown function is either plain algebra, or out of reach.
_SECONDS_WITH_FUNCTIONS = 4.0


def check(
    documents: Sequence[Document],
    assumed_in: Callable[[Document], Sequence[Fact]] = lambda document: (),
    jobs: int | None = None,
) -> list[Checked]:
    """Every step of the documents, in order. Warnings are added to the documents."""
    instructions = [Instructions(read_passage(document)) for document in documents]
    examinations: dict[Step, Examining] = {}
    for told in instructions:
        passage = told.passage
        if not passage.formulas:
            passage.document.warnings.append(f"{passage.document.path}: no formulas were found")
        ignored = [step for each in told.ignored for step in each.steps]
        context = Context(passage, silenced=[*ignored, *told.switched_off])
        everywhere = assumed_in(passage.document)
        for step in passage.steps:
            if step not in told.switched_off:
                assumed = (*everywhere, *told.assumed.get(step, ()))
                examinations[step] = Examination(step, context, assumed).run()
    checked = _run_together(examinations, jobs)
    for told in instructions:
        _silence(told, checked)
    return [checked[step] for told in instructions for step in told.passage.steps]


def _run_together(examinations: dict[Step, Examining], jobs: int | None) -> dict[Step, Checked]:
    """Advance all examinations a round at a time. No claim is decided twice."""
    checked: dict[Step, Checked] = {}
    decided: dict[Claim, Verdict] = {}
    asked: dict[Step, list[Claim] | None] = dict.fromkeys(examinations)
    while asked:
        with as_written():
            for step, claims in list(asked.items()):
                try:
                    if claims is None:
                        claims = next(examinations[step])
                    while all(claim in decided for claim in claims):
                        claims = examinations[step].send([decided[claim] for claim in claims])
                    asked[step] = claims
                except StopIteration as finished:
                    checked[step] = finished.value
                    del asked[step]
        new = dict.fromkeys(
            c for claims in asked.values() for c in claims or () if c not in decided
        )
        for abstract, seconds in ((False, SECONDS_PER_STEP), (True, _SECONDS_WITH_FUNCTIONS)):
            if batch := [claim for claim in new if bool(heads(claim.statement)) is abstract]:
                decided.update(zip(batch, decide_all(batch, jobs, seconds), strict=True))
    return checked


def _silence(told: Instructions, checked: dict[Step, Checked]) -> None:
    for step in told.switched_off:
        checked[step] = Checked(step, skipped("checking is off here"))
    for ignored in told.ignored:
        outcomes = [checked[step].verdict for step in ignored.steps]
        if not any(_is_worth_ignoring(verdict) for verdict in outcomes):
            told.warn(ignored.directive, 'this "ignore" silences nothing')
        for step in ignored.steps:
            reason = f"ignored: {ignored.reason}" if ignored.reason else "ignored"
            checked[step] = Checked(step, skipped(reason))


def _is_worth_ignoring(verdict: Verdict) -> bool:
    return verdict.status in (Status.REFUTED, Status.UNDECIDED) or verdict.reason == roles.MISTAKE
