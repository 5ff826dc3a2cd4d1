"""What must hold whatever the model: of probabilities, variances, laws and bound variables."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import asdict, replace
from itertools import islice
from typing import TYPE_CHECKING

import sympy as sp

from symrisk.kernel import steps
from symrisk.kernel.probability.variables import draws, variables_in
from symrisk.kernel.vectors.evaluation import is_formula
from symrisk.kernel.vectors.problems import Outcome
from symrisk.language import free_symbols, minus, rebuild
from symrisk.latex import tree as t
from symrisk.latex.limits import Unreadable
from symrisk.notes.elaborate import formula_laws
from symrisk.notes.elaborate.interpretation import Mode, Sides
from symrisk.notes.elaborate.relations import Trees, member
from symrisk.notes.elaborate.resolution import Resolver
from symrisk.notes.examine import copies
from symrisk.notes.examine.attempts import WORK_FOR_A_STEP, Attempt
from symrisk.notes.examine.evidence import Basis, Examined, Failure
from symrisk.notes.examine.wording import shown
from symrisk.notes.repair.edits import Kind
from symrisk.notes.repair.search import repairs
from symrisk.notes.scope import bindings as b
from symrisk.notes.scope.bindings import Reach, Role
from symrisk.notes.scope.goals import Goal, Purpose
from symrisk.notes.scope.patterns import (
    call_in,
    calls_in,
    head_in,
    letters_in,
    listed,
    operator_of,
    split,
)
from symrisk.notes.scope.scope import stem_of

if TYPE_CHECKING:
    from symrisk.notes.examine.chain import Progress

_RUNNING = frozenset("abhijknstuvwxyz")


def violation(step: Progress, is_held: bool) -> Examined | None:
    """`is_held` says that the next step confirms the right member as it stands."""
    goal, members = step.goal, step.trials.task.members
    if goal.role.purpose in (Purpose.QUOTED, Purpose.CONDITION) or goal.relation not in ("=", ":="):
        return None
    if not (members[goal.left].trees and members[goal.right].trees):
        return _dangling_operator(step)
    if any(attempt.outcome <= Outcome.NEARLY for attempt in step.attempts):
        return None
    checks = (
        _no_solution,
        _out_of_range,
        _no_distribution,
        _circle,
        _stray_variable,
        *[copies.miscopied] * (not is_held),
    )
    return next(filter(None, (check(step) for check in checks)), None)


def _trees(step: Progress) -> Trees:
    members = step.trials.task.members
    return members[step.goal.left].trees[0], members[step.goal.right].trees[0]


def _failing(step: Progress, sides: Sides) -> list[Attempt]:
    """The attempts at another relation than the step's own, if all of them fail."""
    step.trials.left = WORK_FOR_A_STEP / 3
    goal, found = replace(step.goal, role=replace(step.goal.role, purpose=Purpose.CLAIM)), []
    for attempt in islice(step.trials.attempts(goal, [Mode.IN_CONTEXT], sides), 12):
        if attempt.outcome < Outcome.FAILS:
            return []
        found += [attempt] * (attempt.outcome is Outcome.FAILS)
    return found


def _reported(
    step: Progress,
    basis: Basis,
    reason: str,
    attempts: list[Attempt],
    sides: Sides,
    kinds: list[Kind],
) -> Examined:
    step.trials.left = WORK_FOR_A_STEP
    found = (
        (x, m)
        for x in attempts[:3]
        for m in repairs(step.trials, step.goal, x.reading, kinds, [1], sides)
    )
    attempt, mended = next(found, (attempts[0], None))
    repair = mended.as_repair(True) if mended else None
    step.trials.sampler.allow(WORK_FOR_A_STEP / 4)
    example = next(
        steps.examples(attempt.reading.problem, attempt.found, step.trials.sampler), None
    )
    witness = asdict(example.witness) if example else None
    strays = sorted(shown(x.name) for x in free_symbols(attempt.reading.problem.relation))
    failure = Failure(
        basis, reason.format(**witness or {"left": "wrong"}), witness, repair=repair, strays=strays
    )
    return Examined("undecided", failure.reason, used=sorted(attempt.reading.used), failure=failure)


def _explicit(of: Resolver, tree: t.Node) -> sp.Expr:
    value = member(of, tree)
    is_plain = isinstance(tree, t.Terms) and tree.terms[0] == t.Number("1") and len(tree.terms) == 2
    if of.opaque or (not (is_formula(value) or is_plain)) or draws(value) or of.unknown_sequences:
        raise Unreadable("it is not explicit")
    return value


def _out_of_range(step: Progress) -> Examined | None:
    """A formula for a probability lies in [0, 1], and one for a variance is not negative."""
    call = call_in(_trees(step)[0])
    operator = operator_of(*call) if call and not call[0].exponent else None
    if call and call[0].letter in ("F", "Fbar") and call[0].is_bare and call[0].label[:1].isalpha():
        operator = "P"
    if operator not in ("P", "Var"):
        return None

    def within(of: Resolver, _: Goal, trees: Trees) -> sp.Basic:
        value = _explicit(of, trees[1])
        if operator == "Var":
            return rebuild(sp.Ge, (value, sp.S.Zero))
        return rebuild(sp.Le, (rebuild(sp.Abs, [minus(value, sp.S.Half)]), sp.S.Half))

    if not (attempts := _failing(step, within)):
        return None
    if operator == "Var":
        found = _reported(step, Basis.VARIANCE, "this variance is negative", attempts, within, [])
    else:
        found = _reported(
            step, Basis.PROBABILITY, "this probability is not between 0 and 1", attempts, within, []
        )
    assert found.failure
    positive = ", where its symbols are positive" * bool(found.failure.strays)
    return replace(
        found, failure=replace(found.failure, witness=None, reason=found.reason + positive)
    )


def _no_distribution(step: Progress) -> Examined | None:
    """A density has mass 1, and a distribution function does not fall."""
    law = step.trials.task.law
    if not law or law.body not in step.trials.task.members[step.goal.right].trees:
        return None

    def candidate(of: Resolver, body: t.Node) -> formula_laws.Candidate:
        found = formula_laws.candidates(of, replace(law, body=body))
        if of.opaque:
            raise Unreadable("it is not explicit")
        return found[of.choices.choose("the support", len(found))]

    def has_mass_one(of: Resolver, _: Goal, trees: Trees) -> sp.Basic:
        return rebuild(sp.Eq, (candidate(of, trees[1]).mass, sp.S.One))

    def rises(of: Resolver, _: Goal, trees: Trees) -> sp.Basic:
        return rebuild(sp.Ge, (candidate(of, trees[1]).density, sp.S.Zero))

    if law.role in (Role.CDF, Role.TAIL):
        reason = f"this {law.role} {'falls' if law.role is Role.CDF else 'rises'}"
        found = _failing(step, rises) and _reported(
            step, Basis.MONOTONY, reason, _failing(step, rises), has_mass_one, [Kind.SIGN]
        )
        return (
            replace(found, failure=replace(found.failure, witness=None))
            if found and found.failure
            else None
        )
    if not (attempts := _failing(step, has_mass_one)):
        return None
    kinds = [kind for kind in Kind if kind is not Kind.OMISSION or not law.support]
    return _reported(
        step, Basis.MASS, f"the total of this {law.role} is not 1", attempts, has_mass_one, kinds
    )


def _no_solution(step: Progress) -> Examined | None:
    """What is given as a solution meets the equation just before it."""
    goal, (head, _) = step.goal, _trees(step)
    if goal.role.purpose is not Purpose.STATED or not (name := stem_of(head)):
        return None
    equations = (
        (place, binding.fact)
        for place, binding in enumerate(step.trials.task.bindings)
        if isinstance(binding.fact, b.Equation) and binding.reach <= Reach.NEAR
    )
    for place, equation in islice(
        (x for x in equations if name in letters_in(x[1].left) | letters_in(x[1].right)), 2
    ):

        def is_met(
            of: Resolver, _: Goal, trees: Trees, place: int = place, equation: b.Equation = equation
        ) -> sp.Basic:
            of.scope.rebind(place, b.Definition(trees[0], trees[1:]))
            of.known = None
            sides = [of(equation.left), of(equation.right)]
            if (
                place not in of.scope.used
                or of.opaque
                or of.unknown_sequences
                or any(map(variables_in, sides))
            ):
                raise Unreadable("it is no equation for it")
            return rebuild(sp.Eq, sides)

        if attempts := _failing(step, is_met):
            found = _reported(
                step,
                Basis.EQUATIONS,
                "it does not satisfy the equation before it",
                attempts,
                is_met,
                list(Kind),
            )
            if found.failure and found.failure.repair:
                return replace(found, failure=replace(found.failure, strays=[]))
    return None


def _found(basis: Basis, reason: str) -> Examined:
    return Examined("undecided", reason, failure=Failure(basis, reason))


def _circle(step: Progress) -> Examined | None:
    """x_3 := c·x_3. A plain letter may be updated, as in an algorithm."""
    head, body = _trees(step)
    name, script = t.name_of(head), head_in(head)
    is_defined = step.goal.relation == ":=" and name and script and script.label
    if is_defined and isinstance(body, t.Adjacent | t.Times) and head in body.factors:
        return _found(Basis.CIRCLE, f"{shown(str(name))} is defined by itself")
    return None


def _stray_variable(step: Progress) -> Examined | None:
    reason = next(_strays(step), None)
    return _found(Basis.VARIABLE, reason) if reason else None


def _strays(step: Progress) -> Iterator[str]:
    left, right = _trees(step)
    defined = {
        stem_of(x.fact.head)
        for x in step.trials.task.bindings
        if isinstance(x.fact, b.Definition) and x.reach <= Reach.NEAR
    }
    for node in t.walk(right):
        if isinstance(node, t.Integral) and node.lower and (x := t.name_of(node.differential)):
            arguments = {t.name_of(content) for _, content in calls_in(node.body)}
            if x not in t.free_names(node.body) | letters_in(node.body) and arguments & (
                t.free_names(node.lower) | t.free_names(node.upper or node.lower)
            ):
                yield f"the integrand does not hold {shown(x)}, but a limit of the integral"
    call = call_in(left)
    if (
        not call
        or isinstance(right, t.Cases)
        or any(isinstance(n, t.Subscript) and not n.index for n in t.walk(right))
    ):
        return
    before, after = (t.free_names(tree) & _RUNNING - defined for tree in (left, right))
    bound = {t.bound_name(node) for node in t.walk(right)}
    points = {t.name_of(part) for part in listed(split(call[1], ";", "|")[0])}
    if len(before - after) == 1 and len(after - before) == 1 and (before - after) <= points:
        (old,), (new,) = before - after, after - before
        if old in bound:
            yield f"{old} is summed out on the right, while {new} is left free"
        elif {old, new} <= set("xyzwt") and old not in letters_in(right):
            yield f"the left member is a function of {old}, and the right one of {new}"


def _dangling_operator(step: Progress) -> Examined | None:
    member = step.trials.task.members[step.goal.right]
    if not member.trees and member.text.rstrip().endswith(("+", "-", r"\times", r"\cdot")):
        return _found(Basis.OPERATOR, "the right member ends in an operator")
    return None
