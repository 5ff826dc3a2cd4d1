"""Each step of a chain: a verdict if some reading confirms it, and else the evidence against it."""

import json
import sys
import traceback
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice

import sympy as sp

from symrisk.kernel import Status, Verdict, steps
from symrisk.kernel.decision import prepare_worker
from symrisk.kernel.probability.variables import draws
from symrisk.kernel.vectors.comparison import Sampler, is_nested
from symrisk.kernel.vectors.evaluation import is_formula
from symrisk.kernel.vectors.problems import Comparison, Outcome
from symrisk.language import contains, free_symbols, heads
from symrisk.latex.limits import Refused
from symrisk.latex.tree import Number, name_of
from symrisk.notes.elaborate.interpretation import Interpretation, Mode
from symrisk.notes.examine import failures, invariants
from symrisk.notes.examine.attempts import Attempt, Trials
from symrisk.notes.examine.evidence import Examined
from symrisk.notes.examine.wording import assumptions_of, lacking
from symrisk.notes.scope.bindings import Definition, Law, Property, Quality, Range, Reach
from symrisk.notes.scope.goals import Confirm, Goal, Purpose, Task

__all__ = ["answer", "examine", "prepare_worker"]

# Units of `kernel.exact.effort`.
_FOR_A_PROOF, _FOR_A_PROOF_IN_CONTEXT, _FOR_A_CLOSED_CLAIM = 2500, 1200, 40_000


@dataclass
class Progress:
    """How far one step has come."""

    goal: Goal
    trials: Trials
    result: Examined | None = None
    attempts: list[Attempt] = field(default_factory=list)
    confirming: Interpretation | None = None
    refuted: tuple[Attempt, Verdict] | None = None  # by the exact rules


def answer(task: Task, only: Sequence[int]) -> bytes:
    """`examine`, for a worker. In the place of the results it may send a fault."""
    sys.setrecursionlimit(4000)
    try:
        results = examine(task, only)
    except Exception as error:
        reason = f"internal error in reading it ({type(error).__name__})"
        return json.dumps({"reason": reason, "fault": traceback.format_exc()}).encode()
    return json.dumps([each.as_data() for each in results]).encode()


def examine(task: Task, only: Sequence[int]) -> list[Examined]:
    """The results for the goals with these numbers."""
    sampler, preferred = Sampler(), dict[Hashable, int]()
    progress = [Progress(task.goals[n], Trials(task, sampler, preferred)) for n in only]
    for each in progress:
        _guarded(_settle, each)
        if each.confirming and each.confirming.mode is Mode.IN_CONTEXT:
            preferred.update(each.confirming.choices.made)  # the chain is read as a whole
    for each in progress:
        if each.result is None:
            _guarded(lambda step: _report(step, progress), each)
    return [each.result for each in progress if each.result]


def _guarded(stage: "failures.Stage", step: Progress) -> None:
    try:
        stage(step)
    except Refused as refusal:
        warning = f"a formula is refused: {refusal}"
        step.result = Examined("undecided", warning, warning=warning)
    except (RecursionError, MemoryError, OverflowError):
        step.result = Examined("undecided", "the formula is too large")


def _settle(step: Progress) -> None:
    goal, task = step.goal, step.trials.task
    members = [task.members[n] for n in (goal.left, goal.right)]
    if goal.role.confirm is Confirm.NEVER or not all(member.trees for member in members):
        return
    asked = 0
    for attempt in step.trials.attempts(goal, step.trials.modes_for(goal)):
        step.attempts.append(attempt)
        reading, verdict = attempt.reading, None
        if attempt.found.has_an_idle_term and _rests_on_earlier_independence(attempt, task):
            step.attempts[-1] = Attempt(reading, replace(attempt.found, outcome=Outcome.EMPTY))
        elif attempt.outcome <= Outcome.ROUNDED and not reading.far_fetched:
            verdict = _confirmation(attempt)
        elif attempt.outcome in (Outcome.UNKNOWN, Outcome.EMPTY) and reading.problem.is_explicit:
            is_asked_for = goal.role.purpose is Purpose.CLAIM or not reading.unresolved
            if is_asked_for and not reading.far_fetched and (asked := asked + 1) <= 1:
                verdict = _exactly(attempt, goal)
        if verdict is not None and verdict.confirmed and _presumes_too_much(step, attempt, verdict):
            unknown = Comparison(
                Outcome.UNKNOWN,
                reason="it holds only under an assumption that the text does not make",
            )
            step.attempts[-1] = Attempt(reading, unknown)
            continue
        if verdict is not None and verdict.confirmed:
            return _confirm(step, attempt, verdict)
        if (
            verdict is not None
            and verdict.status is Status.REFUTED
            and not heads(reading.problem.whole)
        ):
            step.refuted = step.refuted or (attempt, verdict)
        if verdict is not None and attempt.outcome <= Outcome.ROUNDED:
            outcome = Outcome.FAILS if verdict.status is Status.REFUTED else Outcome.UNKNOWN
            step.attempts[-1] = Attempt(
                reading, replace(attempt.found, outcome=outcome, reason=verdict.reason)
            )


def _rests_on_earlier_independence(attempt: Attempt, task: Task) -> bool:
    """Then a covariance is 0, and would hold with any sign."""
    used = (task.bindings[place] for place in attempt.reading.used)
    said = (
        x for x in used if isinstance(x.fact, Property) and x.fact.quality is Quality.INDEPENDENT
    )
    return min((x.reach for x in said), default=Reach.ADJACENT) > Reach.ADJACENT


def _ignores_what_is_said(step: Progress, attempt: Attempt, verdict: Verdict) -> bool:
    """Whether it presumes of a law or of a sign what the text just before has settled otherwise."""
    bindings, reading = step.trials.task.bindings, attempt.reading
    failed = (
        x
        for x in step.attempts
        if x.reading.mode is Mode.IN_CONTEXT and x.outcome in (Outcome.FAILS, Outcome.SOMETIMES)
    )
    dropped = (
        bindings[place] for x in islice(failed, 1) for place in x.reading.used - reading.used
    )
    if attempt.found.presumed and any(
        isinstance(x.fact, Law | Definition)
        and x.reach <= Reach.NEAR
        and x.subjects & set(reading.problem.unknown)
        for x in dropped
    ):
        return True
    ranges = (x.fact for x in bindings if isinstance(x.fact, Range) and x.reach <= Reach.ADJACENT)
    negative = {
        name_of(r.left)
        for r in (*ranges, *step.goal.ranges)
        if (r.sign, r.right) == ("<", Number("0"))
    }
    positive = {
        getattr(c.args[0], "name", "")
        for c in verdict.assumptions
        if isinstance(c, sp.Gt) and c.args[1] == 0
    }
    own = {name_of(r.left) for r in step.goal.ranges if r.sign in (">", "≥")}
    return bool(negative & positive - own)


def _is_a_chance_bound(step: Progress, attempt: Attempt) -> bool:
    """An inequality holds for many laws, and so a far one that is tried second shows nothing."""
    earlier = (x for x in step.attempts if x is not attempt and x.reading.mode is Mode.IN_CONTEXT)
    used = (step.trials.task.bindings[place] for place in attempt.reading.used)
    is_far = any(isinstance(x.fact, Law) and x.reach > Reach.NEAR for x in used)
    return not isinstance(attempt.reading.problem.relation, sp.Eq) and is_far and any(earlier)


def _presumes_too_much(step: Progress, attempt: Attempt, verdict: Verdict) -> bool:
    """Whether the range that it needs is the very claim, or may clash with a definition."""
    reading, problem = attempt.reading, attempt.reading.problem
    relation, unstated = problem.relation, free_symbols(problem.relation) - problem.stated
    if _ignores_what_is_said(step, attempt, verdict) or _is_a_chance_bound(step, attempt):
        return True
    if not unstated or not problem.is_explicit:
        return False
    is_a_sign = (
        0 in relation.args
        and not isinstance(relation, sp.Eq)
        and not contains(relation, sp.Add, sp.Integral, sp.Sum)
    )
    is_sought = step.goal.role.purpose is not Purpose.CLAIM and contains(
        relation, sp.Abs, sp.Max, sp.Min
    )
    if (is_a_sign or is_sought) and not reading.used:
        return True
    added = (
        c
        for c in verdict.assumptions
        if (c not in problem.conditions and 0 not in c.args) or contains(c, sp.Add)
    )
    narrowed = {x.name for c in added for x in free_symbols(c) & unstated}
    defined = (
        x
        for x in step.trials.task.bindings
        if isinstance(x.fact, Definition) and x.reach <= Reach.NEAR
    )
    return (
        reading.mode is Mode.ALONE
        and not is_formula(relation)
        and any(x.subjects & narrowed for x in defined)
    )


def _confirm(step: Progress, attempt: Attempt, verdict: Verdict) -> None:
    reading = step.confirming = attempt.reading
    step.result = Examined(
        verdict.status.value,
        verdict.reason,
        assumptions_of(reading, verdict, attempt.found),
        sorted(reading.used),
        sorted(reading.conventions.items()),
    )


def _confirmation(attempt: Attempt) -> Verdict:
    """The members agree in floating point. The exact rules may prove that, or see further."""
    reading, found, problem = attempt.reading, attempt.found, attempt.reading.problem
    tested = steps.tested(problem, found)
    is_slow = not problem.is_explicit and (
        is_nested(problem.relation) or contains(problem.relation, sp.Sum)
    )
    if found.outcome is Outcome.ROUNDED or problem.unknown or draws(problem.relation) or is_slow:
        return tested
    narrowed = replace(problem, conditions=(*problem.conditions, *found.added))
    if not problem.is_explicit or heads(problem.whole):
        is_told = isinstance(problem.relation, sp.Eq) or not heads(problem.whole)
        proof = steps.proved(narrowed, _FOR_A_PROOF_IN_CONTEXT)
        return proof if proof is not None else tested if is_told else steps.ONLY_EXAMPLES
    symbols = free_symbols(problem.relation)
    if not (is_formula(problem.relation) or symbols <= problem.stated):
        proof = steps.proved(narrowed, _FOR_A_PROOF)
        return tested if proof is None else proof
    units = _FOR_A_CLOSED_CLAIM if symbols <= problem.stated else _FOR_A_PROOF
    verdict = steps.exact_verdict(narrowed, units, tolerance=reading.tolerance)
    is_fully_stated = bool(symbols) and symbols <= problem.stated  # then floats are not enough
    return tested if steps.is_silent(verdict) and not is_fully_stated else verdict


def _exactly(attempt: Attempt, goal: Goal) -> Verdict | None:
    """Floating point has nothing to say."""
    problem = attempt.reading.problem
    is_closed = not attempt.reading.unresolved and goal.role.purpose is Purpose.CLAIM
    if not is_closed or attempt.reading.used:
        if attempt.found.reason.startswith("no values") or contains(problem.relation, sp.Piecewise):
            return None
        return (
            steps.proved(problem, _FOR_A_PROOF_IN_CONTEXT // 3)
            if not attempt.one_sided or contains(problem.relation, sp.Limit)
            else None
        )
    is_plain = not attempt.reading.used and (
        not free_symbols(problem.relation) or free_symbols(problem.relation) <= problem.stated
    )
    units = _FOR_A_CLOSED_CLAIM if is_plain else _FOR_A_PROOF
    verdict = steps.exact_verdict(problem, units, tolerance=attempt.reading.tolerance)
    if is_plain and verdict.status is Status.UNDECIDED and not is_formula(problem.relation):
        return steps.exact_verdict(
            problem, units, searching=True, tolerance=attempt.reading.tolerance
        )
    return verdict


def _report(step: Progress, chain: Sequence[Progress]) -> None:
    """No reading confirms it."""
    goal, task = step.goal, step.trials.task
    purpose, members = goal.role.purpose, [task.members[n] for n in (goal.left, goal.right)]
    found = failures.failure_of(step, chain) if step.attempts else None
    if isinstance(found, tuple):
        return _confirm(step, *found)
    if not (found and found.failure and (found.failure.repair or found.failure.is_certain)):
        is_held = any(x.goal.left == goal.right and x.result and x.result.confirmed for x in chain)
        found = invariants.violation(step, is_held) or found
    if found and found.failure:
        is_a_claim = purpose is Purpose.CLAIM
        step.result = (
            found if is_a_claim else replace(found, status="skipped", reason=goal.role.reason)
        )
    elif purpose is not Purpose.CLAIM:
        step.result = Examined("skipped", goal.role.reason)
    elif unread := [
        (side, m) for side, m in zip(("left", "right"), members, strict=True) if not m.trees
    ]:
        step.result = Examined(
            "undecided", f"the {unread[0][0]} member is not read: {unread[0][1].problem}"
        )
    else:
        step.result = found or lacking(step.attempts, step.trials.problem)
