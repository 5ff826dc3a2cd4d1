"""What in the reading of a step that fails may excuse it."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from itertools import combinations
from typing import TYPE_CHECKING

import numpy as np
import sympy as sp

from symrisk.kernel import Witness
from symrisk.kernel.probability.variables import variables_in
from symrisk.kernel.vectors.comparison import is_nested
from symrisk.kernel.vectors.evaluation import is_formula
from symrisk.kernel.vectors.problems import Outcome, Problem
from symrisk.language import (
    contains,
    free_symbols,
    minus,
    over,
    parts_of,
    plus,
    rebuild,
    substitute,
    together,
)
from symrisk.latex import tree as t
from symrisk.notes.elaborate.interpretation import Interpretation, Mode
from symrisk.notes.elaborate.member import symbol_named
from symrisk.notes.examine.attempts import WORK_FOR_A_STEP, Attempt, Trials
from symrisk.notes.examine.wording import shown
from symrisk.notes.scope import bindings as b

if TYPE_CHECKING:
    from symrisk.notes.examine.chain import Progress

_BY_CASES = (sp.Min, sp.Max, sp.Abs, sp.Piecewise, sp.floor, sp.ceiling, sp.sign)


def customary_tie(attempt: Attempt, trials: Trials) -> str:
    """A relation between its symbols that goes without saying, if it holds under one."""
    problem = attempt.reading.problem
    free = {x.name: x for x in free_symbols(problem.relation) - problem.stated if not x.is_integer}
    if (
        not 2 <= len(free) <= 5
        or attempt.reading.mode is Mode.FROM_EQUATIONS
        or is_nested(problem.relation)
    ):
        return ""
    pairs = [
        (x, y) for x, y in combinations(sorted(free), 2) if len(free) == 2 or _are_partners(x, y)
    ]
    ties = {f"{shown(x)} + {shown(y)} = 1": [(free[x], minus(1, free[y]))] for x, y in pairs}
    i = free.get("i", symbol_named("i"))
    rates = {
        "v": over(1, plus(1, i)),
        "d": over(i, plus(1, i)),
        "delta": rebuild(sp.log, [plus(1, i)]),
    }
    if len(free.keys() & {"i", *rates}) > 1:
        ties["i, v, d and δ belong to one rate of interest"] = [
            (free[x], rates[x]) for x in rates if x in free
        ]
    for words, values in ties.items():
        positive = [rebuild(sp.Gt, (value, sp.S.Zero)) for _, value in values]
        relation, *conditions = substitute(
            together(problem.relation, *problem.conditions, *positive), dict(values)
        ).args
        tied = replace(problem, relation=relation, conditions=tuple(conditions))
        if trials.compare(tied, glance=True).outcome is Outcome.HOLDS:
            return words
    return ""


def _are_partners(x: str, y: str) -> bool:
    """As p and q are, or w_1 and w_2."""
    return (x[0], y[0]) == ("p", "q") or ("_" in x and x.partition("_")[0] == y.partition("_")[0])


def strays_in(attempt: Attempt, trials: Trials) -> list[str]:
    """Those of the one-sided symbols that do not cancel. The parameter of a law is none."""
    problem, found = attempt.reading.problem, []
    of_laws = frozenset().union(*(free_symbols(v.law) for v in variables_in(problem.relation)))
    for x in sorted(attempt.one_sided - of_laws, key=lambda x: x.name):
        if x.is_Symbol and x.name[0] != "#":
            side = next(side for side in problem.relation.args if x in free_symbols(side))
            moved = substitute(side, {x: symbol_named(x.name + "'", bool(x.is_integer))})
            trials.left = WORK_FOR_A_STEP / 8
            same = Problem(
                rebuild(sp.Eq, (side, moved)), problem.conditions, hypotheses=problem.hypotheses
            )
            if x in problem.stated or trials.compare(same, glance=True).outcome in (
                Outcome.HOLDS,
                Outcome.EMPTY,
            ):
                continue
        found += [shown(x.name)] * (x.name[0] != "#")
    return found


def reused_letters(reading: Interpretation, step: Progress) -> list[str]:
    """Letters that are given a value here, and are the parameter of another law further back."""
    bindings = step.trials.task.bindings
    used = [bindings[place] for place in reading.used]
    valued = {
        x
        for each in used
        if each.mentions == each.subjects
        for x in each.subjects
        if isinstance(each.fact, b.Definition)
    }
    laws = (x for x in bindings if isinstance(x.fact, b.NamedLaw) and x.reach is b.Reach.SECTION)
    others = frozenset().union(*(x.mentions - x.subjects for x in laws if x not in used))
    is_of_a_law = any(isinstance(each.fact, b.Law) for each in used)
    return sorted(map(shown, valued & others)) * is_of_a_law


def doubts_about(step: Progress, attempt: Attempt) -> list[str]:
    problem, members = attempt.reading.problem, step.trials.task.members
    relation, found = problem.relation, []
    unstated = sorted(x.name for x in free_symbols(relation) - problem.stated)
    if unstated and not isinstance(relation, sp.Eq):
        found.append("it may be a condition on its symbols, or rest on one")
    if unstated and problem.is_explicit and contains(relation, *_BY_CASES):
        found.append(f"it depends on the range of {shown(unstated[0])}, which is not stated")
    if not all(members[n].is_complete for n in (step.goal.left, step.goal.right)):
        found.append("it has too many readings to try")
    if any(
        isinstance(x, sp.Add | sp.Mul | sp.Pow | sp.Function) and sp.oo in x.args
        for x in parts_of(relation)
    ):
        found.append("it calculates with ∞")
    is_at_home = not is_formula(relation) or relation.has(
        sp.gamma, sp.sin, sp.cos, sp.tan, sp.atan, sp.asin, sp.acos, sp.S.Half
    )
    if relation.args[0].has(sp.pi) != relation.args[1].has(sp.pi) and not is_at_home:
        found.append("π may be a premium or a probability")
    if sp.oo in relation.args and not problem.is_explicit:
        found.append("it may suppose a law without that mean")
    if relation.has(sp.I) and not relation.has(sp.exp):
        found.append("i may be a rate or an index")
    others = (
        x
        for x in step.attempts
        if x.reading.trees != attempt.reading.trees and x.reading.mode is attempt.reading.mode
    )
    if any(x.outcome is Outcome.UNKNOWN and x.reading.used == attempt.reading.used for x in others):
        found.append("another reading of it could not be evaluated")
    return [
        *found,
        *(
            f"it is taken that {text}"
            for text in attempt.reading.presumed
            if " is the " not in text
        ),
    ]


def has_the_form_of_an_identity(reading: Interpretation) -> bool:
    """Nobody rewrites 2x + 3, and nobody solves an equation for a symbol whose range is given."""
    problem = reading.problem
    symbols = free_symbols(problem.relation)
    if not is_formula(problem.relation) or symbols <= problem.stated or len(symbols) > 1:
        return True
    is_rewritten = any(isinstance(node, t.Bracket) for node in t.walk(reading.trees[0]))
    return is_rewritten and next(iter(symbols)).name in tuple("abnxyz")


def is_scaled(witness: Witness | None) -> bool:
    with suppress(ValueError, ZeroDivisionError, AttributeError):
        exponent = np.log10(abs(float(witness.left) / float(witness.right)) or 1)  # type: ignore[union-attr]
        return bool(abs(exponent - round(exponent)) < 0.02 and round(exponent))
    return False
