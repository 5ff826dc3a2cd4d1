"""From the evidence on each step of a document to its errors and warnings."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from symrisk.notes.examine.evidence import Basis, Examined
from symrisk.notes.prose.binder import Entry
from symrisk.notes.prose.chains import Chain, Step
from symrisk.notes.prose.reader import Prepared, Reader
from symrisk.notes.prose.roles import QUOTED
from symrisk.notes.restatements import restated
from symrisk.notes.results import Checked
from symrisk.notes.rules import rule_for
from symrisk.notes.rules.cases import Case, Caution, Severity
from symrisk.notes.scope import bindings as b
from symrisk.notes.scope.goals import Purpose

_LOCAL = (Basis.FORMULAS, Basis.FIGURES, Basis.TERMS, Basis.COPY)  # such a slip is within its chain
_ABOUT_THE_ROLE = frozenset([Caution.EQUATION, Caution.MISTAKE, Caution.DENIED, Caution.LANGUAGE])


@dataclass(eq=False)
class Job:
    """A chain, and the results for its steps once they are in."""

    prepared: Prepared
    results: list[Examined]

    def grounds(self, result: Examined) -> tuple[Entry, ...]:
        return tuple(filter(None, (self.prepared.entries[place] for place in result.used)))


def judged(
    jobs: Sequence[Job], reader: Reader, enabled: frozenset[str] | None
) -> dict[Step, Checked]:
    confirming: dict[Entry, int] = Counter(
        entry
        for job in jobs
        for result in job.results
        if result.confirmed
        for entry in job.grounds(result)
    )
    checked: dict[Step, Checked] = {}
    steps = [pair for job in jobs for pair in zip(job.prepared.steps, job.results, strict=False)]
    copies = dict(restated([(step, r) for step, r in steps if r.reason != QUOTED.reason]))
    for job in jobs:
        own = []
        for number, result in enumerate(job.results):
            each = _judged(job, number, result, reader, confirming)
            if not each.severity and each.step in copies:
                each = _judged(job, number, copies[each.step], reader, confirming)
            own.append(each)
        for each in _with_the_blame_shared(own):
            is_on = each.severity and (enabled is None or each.rule in enabled)
            checked[each.step] = each if is_on else replace(each, rule=None, severity=None)
    return checked


def _judged(
    job: Job, number: int, result: Examined, reader: Reader, confirming: dict[Entry, int]
) -> Checked:
    step, task = job.prepared.steps[number], job.prepared.task
    grounds = job.grounds(result)
    if not (failure := result.failure):
        return Checked(step, result, grounds)
    cautions = reader.cautions.about(step) - (frozenset() if failure.is_scaled else {Caution.SCALE})
    decisive = [
        p
        for p in result.used
        if isinstance(task.bindings[p].fact, b.Law | b.Definition | b.Equation)
    ]
    purpose, is_given = task.goals[number].role.purpose, task.goals[number].role.is_given
    cautions -= _ABOUT_THE_ROLE if is_given else frozenset()
    entries = filter(None, (job.prepared.entries[place] for place in decisive))
    if any(reader.has_prose_between(entry, step) for entry in entries):
        cautions |= {Caution.PROSE}
    case = Case(
        failure,
        cautions,
        is_a_claim=purpose is Purpose.CLAIM,
        is_an_equation=purpose is Purpose.EQUATION,
        is_in_a_chain=not step.stands_alone,
        is_universal=is_given or reader.is_universal(step),
        unresolved=tuple(result.unresolved),
        reach=max((task.bindings[place].reach for place in decisive), default=None),
        is_corroborated=all(
            confirming.get(e, 0) for p in decisive if (e := job.prepared.entries[p])
        ),
    )
    rule = rule_for(failure.basis)
    return Checked(step, result, grounds, rule.code, rule.severity(case), next(_caveats(case), ""))


def _caveats(case: Case) -> Iterator[str]:
    """What keeps a failure from being an error, the weightiest first."""
    failure = case.failure
    if failure.witness is None or failure.basis not in (
        *_LOCAL,
        Basis.DEFINITIONS,
        Basis.LAW,
        Basis.ANY_LAW,
    ):
        return
    yield from (caution.value for caution in Caution if caution in case.cautions)
    yield from failure.doubts
    if failure.is_partial:
        yield "it holds for other values, and no range is stated"
    if case.unresolved:
        yield f"the meaning of {case.unresolved[0]} is not known"
    if failure.strays:
        yield f"{failure.strays[0]} may have a value"
    if not case.is_a_claim:
        yield (
            "it may be an equation to solve"
            if case.is_an_equation
            else "it may be a new definition"
        )
    if case.reach is not None:
        yield "what it rests on may no longer hold here"
    if not failure.is_certain:
        yield "only an estimate shows that"
    yield "it may be an equation, or rest on a hypothesis in words"


def _with_the_blame_shared(chain: list[Checked]) -> list[Checked]:
    """A member that has to be mended is in doubt in both its steps."""
    shared = list(chain)
    for number, each in enumerate(chain):
        repair = each.repair
        if not (repair and repair.is_telling and repair.is_the_only_side and each.examined.failure):
            continue
        place = number + (1 if repair.side == "right" else -1)
        other = chain[place] if 0 <= place < len(chain) else None
        if not other or other.severity or other.examined.confirmed or other.step.relation != "=":
            continue
        if (
            repair.side == "left"
            and other.step.right is each.step.left
            and not other.step.left.name
        ):
            failure = replace(
                each.examined.failure,
                reason="its right member fails against the next",
                witness=None,
                repair=replace(repair, side="right"),
            )
            examined = replace(other.examined, failure=failure)
            shared[place] = Checked(other.step, examined, (), each.rule, Severity.WARNING)
    return shared


def _is_a_consequence(job: Job) -> bool:
    """Whether an earlier equation confirms one of its steps."""
    used = (entry for result in job.results if result.confirmed for entry in job.grounds(result))
    return any(isinstance(entry.fact, b.Equation) for entry in used)


def revisions(jobs: Sequence[Job], checked: dict[Step, Checked]) -> Iterator[tuple[Job, Prepared]]:
    """The chains to examine again: without the lines in doubt, and by the text's conventions."""
    in_doubt: set[Chain] = {each.step.chain for each in checked.values() if each.severity}
    for job in jobs:  # in the order of the text, so that doubt passes along a run of consequences
        if any(entry.chain in in_doubt for result in job.results for entry in job.grounds(result)):
            in_doubt.update(step.chain for step in job.prepared.steps[:1] if _is_a_consequence(job))
    votes: dict[Entry, Counter[int]] = defaultdict(Counter)
    for job in jobs:
        for result in (each for each in job.results if each.confirmed):
            for place, convention in result.conventions:
                if entry := job.prepared.entries[place]:
                    votes[entry][convention] += 1
    for job in jobs:
        prepared, bindings = job.prepared, list(job.prepared.task.bindings)
        dropped = {
            p
            for r in job.results
            for p in r.used
            if (e := prepared.entries[p]) and e.chain in in_doubt
        }
        for result in job.results:
            for place, convention in result.conventions:
                count = votes.get(prepared.entries[place]) if prepared.entries[place] else None  # type: ignore[arg-type]
                if count and (best := max(count, key=lambda c: (count[c], -c))) != convention:
                    is_outvoted = not result.confirmed or (
                        count[convention] == 1 and (count[best] > 1 or best == 0)
                    )
                    bindings[place] = (
                        replace(bindings[place], convention=best)
                        if is_outvoted
                        else bindings[place]
                    )
        if dropped or tuple(bindings) != prepared.task.bindings:
            kept = [p for p, e in enumerate(prepared.entries) if not (e and e.chain in in_doubt)]
            task = replace(prepared.task, bindings=tuple(bindings[p] for p in kept))
            yield (
                job,
                replace(prepared, task=task, entries=tuple(prepared.entries[p] for p in kept)),
            )
