"""The evidence that a step which fails is a slip, and no misreading."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import asdict, replace
from itertools import islice
from typing import TYPE_CHECKING

import sympy as sp

from symrisk.kernel import Status, Verdict, Witness, steps
from symrisk.kernel.probability.variables import Density, variables_in
from symrisk.kernel.vectors.evaluation import is_formula
from symrisk.kernel.vectors.pointwise import rounded_numbers
from symrisk.kernel.vectors.problems import Outcome
from symrisk.language import (
    contains,
    free_symbols,
    heads,
)
from symrisk.latex.limits import Unreadable
from symrisk.notes.elaborate.interpretation import Interpretation, Mode, interpret
from symrisk.notes.elaborate.orders import has_orders
from symrisk.notes.examine.attempts import WORK_FOR_A_STEP, Attempt, Trials, has_a_lone_law
from symrisk.notes.examine.doubts import (
    customary_tie,
    doubts_about,
    has_the_form_of_an_identity,
    is_scaled,
    reused_letters,
    strays_in,
)
from symrisk.notes.examine.evidence import Basis, Examined, Failure, Repair
from symrisk.notes.examine.wording import assumptions_of, lacking, shown
from symrisk.notes.repair.edits import Kind
from symrisk.notes.repair.search import SIDES, Mended, recomputed, repairs
from symrisk.notes.scope import bindings as b
from symrisk.notes.scope.goals import Confirm, Goal, Purpose, Role
from symrisk.notes.scope.patterns import call_in, letters_in, operands_in

if TYPE_CHECKING:
    from symrisk.notes.examine.chain import Progress

Stage = Callable[["Progress"], None]
_FOR_A_WITNESS, _FOR_A_CLOSED_WITNESS = 2500, 60_000  # units of `kernel.exact.effort`
_EQUATIONS = ("=", "≈", "→", "∝", "∼", "≡")


def failure_of(
    step: Progress, chain: Sequence[Progress]
) -> Examined | tuple[Attempt, Verdict] | None:
    """The failure under the likeliest reading; or a confirmation, if the exact rules find one."""
    goal, attempts = step.goal, step.attempts
    is_supposed = (
        goal.role.purpose is Purpose.SUPPOSITION and goal.role.confirm is not Confirm.IN_CONTEXT
    )
    if (
        goal.role.purpose is Purpose.DEFINITION
        or is_supposed
        or any(x.outcome <= Outcome.NEARLY for x in attempts)
    ):
        return None
    candidates = _candidates(attempts, goal)
    if step.refuted and not any(x.reading is step.refuted[0].reading for x in candidates):
        candidates.insert(0, step.refuted[0])
    if not candidates:
        return None
    if tie := customary_tie(candidates[0], step.trials):
        return Examined("undecided", f"it holds if {tie}, which is not stated")
    beside = [_neighbour(step, chain, side) for side in (0, 1)]
    odd = next((side for side in (1, 0) if _is_odd(step, beside[side], side)), None)
    mended = _repair(step, candidates, beside, odd)
    attempt = next(
        (x for x in candidates if mended and x.reading.choices is mended[2]), candidates[0]
    )
    reading, problem = attempt.reading, attempt.reading.problem
    strays = [*strays_in(attempt, step.trials), *reused_letters(reading, step)]
    is_excused = any(x.outcome is Outcome.IF_INDEPENDENT for x in attempts)
    if not (mended or odd is not None) and (strays or reading.unresolved or is_excused):
        return lacking(attempts, "")
    reaches = (step.trials.task.bindings[place].reach for place in reading.used)
    is_at_hand = goal.role.purpose is Purpose.CLAIM and all(x <= b.Reach.ADJACENT for x in reaches)
    is_evident = mended or odd is not None or is_at_hand
    verdict = _verdict(step, attempt, bool(is_evident and not is_excused))
    if verdict is not None and verdict.confirmed:
        return attempt, verdict
    is_certain = verdict is not None and verdict.status is Status.REFUTED
    witness = (
        verdict.witness if verdict is not None and is_certain else _estimate(attempt, step.trials)
    )
    if goal.relation[0] in "∝∼" or any(map(has_orders, reading.trees)):
        witness, is_certain = None, False  # its values are not those of the members
    repair = None
    if mended:
        found, is_the_only_side, _ = mended
        repair = found.as_repair(is_the_only_side)
    if witness and not witness.at and not (repair and (repair.is_telling or odd is not None)):
        repair = _recomputed(step, reading, witness, odd) or repair
    is_equation = isinstance(problem.relation, sp.Eq)
    failure = Failure(
        _basis(reading, step),
        verdict.reason
        if verdict is not None and is_certain
        else "the members differ"
        if is_equation
        else "the inequality fails",
        asdict(witness) if witness else None,
        is_certain,
        is_partial=(not is_certain and attempt.outcome is Outcome.SOMETIMES)
        or (
            any(x.outcome is Outcome.SOMETIMES for x in attempts)
            and not free_symbols(problem.relation) <= problem.stated
        ),
        repair=repair,
        odd_side="" if odd is None else SIDES[odd],
        has_support=any(x and x.result and x.result.confirmed for x in beside),
        is_an_identity=has_the_form_of_an_identity(reading),
        is_an_evaluation=problem.is_explicit and sum(map(is_formula, problem.relation.args)) == 1,
        is_scaled=is_scaled(witness),
        is_close=_is_close(attempt, witness),
        strays=strays,
        doubts=[
            *reading.doubts,
            *doubts_about(step, attempt),
            *(f"it is taken that {text}" for text in reading.presumed if not mended),
            *(
                ["it may be meant on another support"]
                * (not mended and contains(problem.relation, Density))
            ),
            *(f"{name} may have another meaning here" for name in reused_letters(reading, step)),
            *(["its variables may be independent"] * is_excused),
        ],
    )
    return Examined(
        "undecided",
        failure.reason,
        assumptions_of(
            reading,
            verdict
            if is_certain
            else steps.tested(problem, replace(attempt.found, outcome=Outcome.HOLDS)),
            attempt.found,
        ),
        sorted(reading.used),
        sorted(reading.conventions.items()),
        [shown(name) for name in sorted(reading.unresolved)],
        failure,
    )


def _candidates(attempts: Sequence[Attempt], goal: Goal) -> list[Attempt]:
    """The failing readings that are worth a search for a repair, the likeliest first."""
    failing = [
        x
        for x in attempts
        if x.outcome in (Outcome.FAILS, Outcome.SOMETIMES, Outcome.IF_INDEPENDENT)
        and not x.reading.far_fetched
        and not (has_a_lone_law(x.reading.problem) and (x.one_sided or goal.relation != "="))
    ]
    if goal.relation[0] == "∼" and goal.role.purpose is not Purpose.CLAIM:  # it may name a new law
        facts = (x.reading.resolver.scope.bindings[p] for x in attempts[:1] for p in x.reading.used)
        is_derived = any(
            isinstance(x.fact, b.Definition) and x.reach <= b.Reach.NEAR for x in facts
        )
        failing = failing[:1] * is_derived
    firsts = {mode: next((x for x in attempts if x.reading.mode is mode), None) for mode in Mode}

    def remoteness(attempt: Attempt) -> tuple[object, ...]:
        reading = attempt.reading
        opaque = sum(x.name.endswith(" ") or not x.is_Symbol for x in attempt.one_sided)
        is_needless = (
            reading.mode is Mode.ALONE and bool(reading.unresolved) and bool(attempt.one_sided)
        )
        return (
            reading.problem.relation.has(sp.I) and not reading.problem.relation.has(sp.exp),
            opaque > 0,
            is_needless,
            bool(attempt.one_sided) and reading.mode is not Mode.IN_CONTEXT,
            attempt is not firsts[reading.mode],
        )

    ordered = sorted(failing, key=remoteness)
    plausible = [
        x
        for x in ordered
        if len(x.one_sided) <= 3
        and sum(y.name.endswith(" ") or not y.is_Symbol for y in x.one_sided) <= 2
    ]
    return plausible[:4] if goal.role.purpose is not Purpose.CONDITION else []


def _is_close(attempt: Attempt, witness: Witness | None) -> bool:
    """Whether several roundings, or an approximation that is meant loosely, may account for it."""
    problem, found = attempt.reading.problem, attempt.found
    if problem.rough:
        with suppress(ValueError):
            sizes = (abs(float(x)) for x in ((witness.left, witness.right) if witness else ()))
            return found.gap < sum(sizes) / 5
    return len(rounded_numbers(problem.relation)) > 1 and found.gap < 2.2 * found.slack


def _neighbour(step: Progress, chain: Sequence[Progress], side: int) -> Progress | None:
    """The other step that the left or the right member belongs to."""
    number = (step.goal.left, step.goal.right)[side]
    others = (x for x in chain if x is not step and number == (x.goal.right, x.goal.left)[side])
    return next(others, None)


def _is_odd(step: Progress, other: Progress | None, side: int) -> bool:
    """Whether the members on either side of this one agree, though neither agrees with it."""
    if other is None or (other.result and other.result.confirmed):
        return False
    first, second = (other.goal, step.goal) if side == 0 else (step.goal, other.goal)
    members = step.trials.task.members
    if {first.relation, second.relation} - {"=", "≈"} or not (
        members[first.left].trees and members[second.right].trees
    ):
        return False
    if first.role.confirm is not Confirm.IN_CONTEXT or not other.attempts:
        return False
    relation = "≈" if "≈" in (first.relation, second.relation) else "="
    goal = replace(
        second,
        left=first.left,
        relation=relation,
        role=Role(Purpose.STATED, confirm=Confirm.IN_CONTEXT),
    )
    trials = Trials(step.trials.task, step.trials.sampler, step.trials.preferred)
    trials.left = WORK_FOR_A_STEP / 4
    outer = members[first.left].trees[0], members[second.right].trees[0]
    if call_in(outer[0]) and not operands_in(outer[0]) and not letters_in(outer[1]):
        return False  # h(t) = … = 1 is an equation for t
    modes = [mode for mode in trials.modes_for(goal) if mode is not Mode.FROM_EQUATIONS]
    attempts = islice(trials.attempts(goal, modes), 7)
    return any(x.outcome <= Outcome.ROUNDED and not x.reading.far_fetched for x in attempts)


def _repair(
    step: Progress,
    candidates: Sequence[Attempt],
    beside: Sequence[Progress | None],
    odd: int | None,
) -> tuple[Mended, bool, object] | None:
    """An edit, whether only its side has one, and the choices of the reading that it mends.

    A member that a confirmed step holds in place is edited last. Of several edits, one that also
    mends the member's other step comes first.
    """
    if step.goal.relation not in _EQUATIONS and not any(
        x and x.result and x.result.confirmed for x in beside
    ):
        return None
    is_held = [bool(x and x.result and x.result.confirmed) for x in beside]
    sides = [odd] if odd is not None else sorted((1, 0), key=lambda side: is_held[side])
    trials = step.trials
    trials.left = WORK_FOR_A_STEP
    common = [Kind.SIGN, Kind.DIGIT, Kind.POWER]
    rare = [Kind.LETTER, Kind.ORDER, Kind.OMISSION] if step.goal.relation in _EQUATIONS else []
    alone = [
        x for x in step.attempts[:1] if x.outcome is Outcome.FAILS and not x.reading.unresolved
    ]
    likeliest = [
        *(x for x in alone if x.reading.mode is Mode.ALONE and x in candidates),
        *candidates,
    ]
    searches = (
        (common, {id(x): x for x in likeliest}.values()),
        (rare, [x for x in candidates[:2] if _is_coherent(x, step)]),
    )
    for kinds, attempts in searches:
        for attempt in attempts:
            for side in sides:
                found = repairs(trials, step.goal, attempt.reading, kinds, [side])
                if (first := next(found, None)) is None:
                    continue
                other = beside[side]
                if other and not is_held[side] and not _mends(other, first):
                    first = next((x for x in islice(found, 3) if _mends(other, x)), first)
                is_the_only_side = side == sides[-1] or is_held[1 - side]
                return first, is_the_only_side, attempt.reading.choices
    return None


def _is_coherent(attempt: Attempt, step: Progress) -> bool:
    """Whether it is near enough to holding for the rarer slips to be worth a search."""
    reading = attempt.reading
    reaches = [step.trials.task.bindings[place].reach for place in reading.used]
    is_far = max(reaches, default=0) > (
        b.Reach.SECTION if step.goal.role.purpose is Purpose.CLAIM else b.Reach.NEAR
    )
    return not is_far and len(attempt.one_sided) <= 2 - bool(reading.unresolved)


def _mends(other: Progress, mended: Mended) -> bool:
    """Whether the step on the far side of the edited member holds with it too."""
    for attempt in other.attempts:
        if attempt.reading.mode is mended.reading.mode:
            trees = attempt.reading.trees
            trees = (mended.edit.tree, trees[1]) if mended.side else (trees[0], mended.edit.tree)
            with suppress(Unreadable):
                new = interpret(
                    other.trials.task,
                    other.goal,
                    attempt.reading.mode,
                    attempt.reading.choices.again(),
                    trees,
                )
                other.trials.left = WORK_FOR_A_STEP / 4
                return other.trials.compare(new.problem, glance=True).outcome <= Outcome.ROUNDED
    return False


def _verdict(step: Progress, attempt: Attempt, may_be_an_error: bool) -> Verdict | None:
    """What exact values and enclosures say of the failure."""
    reading, problem = attempt.reading, attempt.reading.problem
    if step.refuted and step.refuted[0].reading is reading:
        return step.refuted[1]
    if (
        step.goal.role.purpose not in (Purpose.CLAIM, Purpose.STATED)
        or (step.goal.relation[0] == "∼" and step.goal.role.purpose is Purpose.STATED)
        or not may_be_an_error
    ):
        return None
    step.trials.sampler.allow(WORK_FOR_A_STEP)
    if not problem.is_explicit:
        return steps.certified(problem, attempt.found, step.trials.sampler)
    is_stated = free_symbols(problem.relation) <= problem.stated
    is_whole = is_stated or (not attempt.one_sided and attempt.outcome is Outcome.FAILS)
    is_closed = is_whole and not (reading.used or reading.unresolved)
    units = _FOR_A_CLOSED_WITNESS if is_closed else _FOR_A_WITNESS * (1 if reading.used else 3)
    slack = max(reading.tolerance, attempt.found.slack * (not free_symbols(problem.relation)))
    verdict = steps.exact_verdict(problem, units, tolerance=slack)
    if verdict.status is Status.UNDECIDED and is_closed and not is_formula(problem.relation):
        verdict = steps.exact_verdict(problem, units, searching=True, tolerance=slack)
    if verdict.confirmed and slack > reading.tolerance:
        return None
    if steps.is_silent(verdict) and attempt.outcome is Outcome.FAILS and not heads(problem.whole):
        return steps.certified(problem, attempt.found, step.trials.sampler)
    return verdict


def _estimate(attempt: Attempt, trials: Trials) -> Witness | None:
    trials.sampler.allow(WORK_FOR_A_STEP / 2)
    example = next(steps.examples(attempt.reading.problem, attempt.found, trials.sampler), None)
    return example.witness if example else None


def _recomputed(
    step: Progress, reading: Interpretation, witness: Witness, odd: int | None
) -> Repair | None:
    for side in (1, 0) if odd is None else (odd,):
        member = step.trials.task.members[(step.goal.left, step.goal.right)[side]]
        if text := recomputed(
            member.text, reading.trees[side], (witness.right, witness.left)[side]
        ):
            return Repair(SIDES[side], text)
    return None


def _basis(reading: Interpretation, step: Progress) -> Basis:
    problem = reading.problem
    facts = [step.trials.task.bindings[place].fact for place in reading.used]
    if reading.mode is Mode.FROM_EQUATIONS:
        return Basis.EQUATIONS
    if problem.unknown:
        return Basis.ANY_LAW
    if variables_in(problem.relation):
        return Basis.LAW
    if any(isinstance(fact, b.Definition | b.Equation) for fact in facts):
        return Basis.DEFINITIONS
    if reading.unresolved:
        return Basis.TERMS
    return Basis.FORMULAS if free_symbols(problem.relation) else Basis.FIGURES
