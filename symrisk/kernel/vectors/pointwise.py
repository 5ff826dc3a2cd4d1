"""At which points two members agree, given the errors of evaluation and of printed figures."""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np
import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational

from symrisk.kernel.probability.variables import Rounded, variables_in
from symrisk.kernel.vectors import means  # noqa: F401  (it registers the rules for means)
from symrisk.kernel.vectors.evaluation import NUDGED, is_formula, truth, vector
from symrisk.kernel.vectors.points import Points, Vector, real
from symrisk.kernel.vectors.problems import Comparison, Outcome, Problem, Values
from symrisk.language import (
    At,
    Functional,
    Indicator,
    Supremum,
    contains,
    free_symbols,
    heads,
    parts_of,
    rebuild,
)

_APART = 300  # times the tolerance: a smaller gap may be an error of the evaluation
VANISHING = 1e-11
_INFINITIES = (type(sp.oo), type(-sp.oo))


def has_an_idle_term(problem: Problem, values: Values) -> bool:
    def terms(node: sp.Basic) -> Iterator[sp.Basic]:
        for part in node.args if node.is_Add or node.is_Mul or node is problem.relation else ():
            yield from [part] * (
                node.is_Add
                and bool(variables_in(part))
                and not any(0 in (x, *x.args[:1]) for x in part.args if not variables_in(x))
            )
            yield from terms(part)

    with np.errstate(all="ignore"):
        sizes = (abs(vector(term, values.points)) for term in terms(problem.relation))
        return any((size[values.holds] < VANISHING * 100).all() for size in sizes)


@lru_cache(maxsize=5000)
def digits_of(relation: sp.Basic) -> int:
    """How many digits the evaluation is good for."""
    parts = parts_of(relation)
    if any(
        isinstance(part, sp.Limit)
        or (isinstance(part, At) and contains(part.args[2], *_INFINITIES))
        for part in parts
    ):
        return 5
    primes = any(isinstance(part, AppliedUndef) and part.name.endswith("'") for part in parts)
    if primes or any(isinstance(part, sp.Derivative | Supremum) for part in parts):
        return 6
    return 10 if is_formula(relation) else 7


def judged(
    relation: Relational, left: Vector, right: Vector, tolerance: Vector
) -> tuple[Vector, Vector]:
    """Where it holds and where it fails. A divergent member counts only against a written ∞."""
    is_infinite = [np.isinf(side) for side in (left, right)]
    is_written = any(
        contains(member, *_INFINITIES) and is_formula(member) for member in relation.args
    )
    counts = ~(is_infinite[0] | is_infinite[1]) | is_written
    gap = np.where(left == right, 0, left - right)
    apart = np.minimum(_APART * tolerance, np.maximum(tolerance, 1e-3 * (abs(left) + abs(right))))
    if isinstance(relation, sp.Eq):
        return counts & (abs(gap) <= tolerance), counts & (abs(gap) > apart)
    if isinstance(relation, sp.Ne):
        return counts & (abs(gap) > apart), counts & (abs(gap) <= tolerance)
    excess = real(gap) if isinstance(relation, sp.Lt | sp.Le) else -real(gap)
    is_strict = isinstance(relation, sp.Lt | sp.Gt)
    return counts & (excess < -tolerance if is_strict else excess <= tolerance), counts & (
        excess > apart
    )


def is_plainly_zero(member: sp.Basic) -> bool:
    return (
        not free_symbols(member)
        and is_formula(member)
        and not variables_in(member)
        and not heads(member)
    )


def at_an_edge(values: Values, problem: Problem) -> Vector:
    """A formula for a law is meant within the support, where the text states no other range."""
    found = np.zeros(values.points.size, bool)
    parameters = (free_symbols(v.law) for v in variables_in(problem.relation))
    levels = free_symbols(problem.relation).difference(*parameters) or free_symbols(
        problem.relation
    )
    if levels <= problem.stated or not isinstance(problem.relation, sp.Eq):
        return found
    if contains(problem.relation, sp.Piecewise) and any(
        m.is_Piecewise for m in problem.relation.args
    ):
        return found
    for member, own in zip(problem.relation.args, (values.left, values.right), strict=True):
        if contains(member, Functional, sp.Piecewise) and free_symbols(member):
            found |= (abs(own) < VANISHING) | (abs(own - 1) < VANISHING)
    return found


def is_special(values: Values, problem: Problem) -> Vector:
    """Members coincide by chance where one is 1, or where small counts are equal, or 0, 1 or 2."""
    found = abs(values.left - 1) < VANISHING
    counts = [values.points.values[x] for x in free_symbols(problem.relation) if x.is_integer]
    if isinstance(problem.relation, sp.Eq) and not contains(problem.relation, sp.Piecewise):
        for number, count in enumerate(counts):
            found |= count <= 2
            for other in counts[:number]:
                found |= count == other
    return found


def onto_atoms(points: Points, problem: Problem) -> None:
    """< and ≤ differ only at an atom, so every other point takes a whole value where it may."""
    tied = frozenset().union(*map(free_symbols, problem.conditions))
    has_atoms = any(not v.is_continuous for v in variables_in(problem.relation))
    events = (part for part in parts_of(problem.relation) if isinstance(part, Indicator))
    for x in (
        frozenset().union(*map(free_symbols, events)) & free_symbols(problem.relation)
        if has_atoms
        else ()
    ):
        moved = points.values[x].copy()
        moved[1::2] = np.ceil(moved[1::2])
        trial = points.derived(None, {x: moved})
        is_allowed = np.ones(points.size, bool)
        for condition in problem.conditions if x in tied else ():
            is_allowed &= truth(condition, trial) == 1
        points.values[x] = np.where(is_allowed, moved, points.values[x])


def natural_range(
    problem: Problem, values: Values, telling: Vector, fails: Vector, enough: int
) -> tuple[sp.Basic, ...]:
    """x < 1 or x > 1, for a symbol with no stated range, if that parts agreement from failure."""
    if any(member.is_Piecewise for member in problem.relation.args) or telling.sum() < enough:
        return ()
    free = sorted(free_symbols(problem.relation) - problem.stated, key=str)
    events = (part for part in parts_of(problem.relation) if isinstance(part, Indicator))
    levels = frozenset().union(*map(free_symbols, events))
    for x in (x for x in free if not x.is_integer and x not in levels):
        at = values.points.values[x]
        for kind, side in ((sp.Lt, at < 1), (sp.Gt, at > 1)):
            if side[telling].all() and not side[fails].any():
                return (rebuild(kind, (x, sp.S.One)),)
    return ()


def rounded_numbers(node: sp.Basic) -> list[Rounded]:
    found = (
        [part for part in parts_of(node) if isinstance(part, Rounded)]
        if contains(node, Rounded)
        else []
    )
    return sorted(found, key=lambda number: int(number.args[3]))


def by_rounding(problem: Problem, values: Values, fails: Vector) -> Comparison:
    """Add up what the error of each printed number can do to the gap between the members."""
    relation, points = problem.relation, values.points
    with np.errstate(all="ignore"):
        gap = values.left - values.right
        sure, possible = np.zeros(points.size), np.zeros(points.size)
        for number in rounded_numbers(relation)[:24]:
            nudged = points.derived(None, {NUDGED: points.full(int(number.args[3]))})
            left, right = (vector(member, nudged) for member in relation.args)
            change = np.nan_to_num(abs(left - right - gap))
            is_closer = abs(left - right) < abs(gap) + change / 2
            share = float(number.args[1] / number.args[2])
            sure += change * share
            # A figure that is cut off lies below the value: upwards, it is off by half a unit.
            possible += np.where(is_closer | (not 0 < share < 0.55), change, change * share * 1.2)
        if problem.rough:
            is_precise = any(
                isinstance(x, Rounded)
                and 100 * x.args[2] < abs(x.args[0])
                and not x.args[0].is_Integer
                for x in relation.args
            )
            share = 0.03 if is_precise and problem.is_explicit else 0.2
            possible = np.maximum(possible, (abs(values.left) + abs(values.right)) * share)
        worst = int(np.argmax(np.where(fails, abs(gap) - possible, -np.inf)))
        slack, size = float(possible[worst]), float(abs(gap[worst]))
        is_equation = isinstance(relation, sp.Eq)
        if is_equation and (abs(gap) <= sure * (1 + 1e-9))[fails].all():
            return Comparison(
                Outcome.ROUNDED, points=points.size, slack=float(sure[worst]), gap=size
            )
    return Comparison(Outcome.NEARLY if size <= slack else Outcome.FAILS, slack=slack, gap=size)
