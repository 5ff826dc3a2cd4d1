"""Whether the two members of a relation agree, at sample points and for several laws."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import numpy as np
import sympy as sp
from sympy.core.relational import Relational

from symrisk.kernel.probability import models
from symrisk.kernel.probability.models import Instance, Model, Trait
from symrisk.kernel.probability.variables import Density, Rounded, Variable, variables_in
from symrisk.kernel.vectors import means  # noqa: F401  (it registers the rules for means)
from symrisk.kernel.vectors.evaluation import is_formula, vector
from symrisk.kernel.vectors.points import Points, TooCostly, Unevaluable, Vector, Work, real
from symrisk.kernel.vectors.pointwise import (
    VANISHING,
    at_an_edge,
    by_rounding,
    digits_of,
    has_an_idle_term,
    is_plainly_zero,
    is_special,
    judged,
    natural_range,
    onto_atoms,
)
from symrisk.kernel.vectors.problems import Comparison, Outcome, Problem, Values
from symrisk.kernel.vectors.samples import NoPoints, sample_points
from symrisk.language import (
    Functional,
    Indicator,
    Supremum,
    contains,
    free_symbols,
    parts_of,
)

_POINTS, _POINTS_FOR_A_MODEL, _POINTS_AT_A_GLANCE = 14, 7, 4
_ENOUGH = 3  # points at which the members agree, and are not both zero


class Sampler:
    """Compares members. It remembers their values, so that the steps of a chain share them."""

    def __init__(self) -> None:
        self.work = Work(0)
        self._points: dict[tuple[object, ...], Points] = {}

    def allow(self, entries: float) -> None:
        self.work.left = entries

    def values(self, problem: Problem, size: int, example: int = 0, simple: bool = False) -> Values:
        """The members of a problem that holds no unknown law."""
        relation = problem.relation
        self.work.spend(60_000)
        with np.errstate(all="ignore"):
            points = sample_points(
                relation, problem.conditions, size, self.work, example, simple, problem.stated
            )
            if example and not simple and variables_in(relation):
                onto_atoms(points, problem)
            points = self._shared(points)
            left, right = (_member(member, points) for member in relation.args)
            digits = digits_of(relation)
            terms = [abs(vector(x, points)) for m in relation.args if m.is_Add for x in m.args]
            scale = np.fmax.reduce([abs(left), abs(right), *(1e-3 * term for term in terms)])
            floor = VANISHING / 100 if not is_formula(relation) else 0
            tolerance = np.where(np.isfinite(scale), scale, 0) * 10.0**-digits + floor
            return Values(points, left, right, *judged(relation, left, right, tolerance), digits)

    def glance_at(self, problem: Problem) -> Callable[[Relational], bool]:
        """A quick test, at a few points, of relations that differ little from the problem's."""
        kinds = [models.FINITE[0], *[models.CONTINUOUS[0]] * _may_need_a_density(problem)]
        if all(Trait.CONTINUOUS in each.traits for each in problem.hypotheses):
            kinds = kinds[-1:]
        prepared: list[tuple[Instance, Points]] = []
        for model in kinds if problem.unknown else kinds[:1]:
            laws = Instance(problem.whole, {each.name: each for each in problem.hypotheses}, model)
            instance = replace(
                problem,
                relation=laws(problem.relation),
                conditions=tuple(map(laws, problem.conditions)),
            )
            with suppress(Unevaluable, NoPoints, TooCostly):
                if not prepared or not is_nested(instance.relation):
                    size = _POINTS_AT_A_GLANCE * (1 + 2 * is_formula(instance.relation))
                    prepared.append((laws, self.values(instance, size).points))

        def may_hold(relation: Relational) -> bool:
            for laws, points in prepared:
                with suppress(Unevaluable, TooCostly), np.errstate(all="ignore"):
                    left, right = (_member(laws(side), points) for side in relation.args)
                    gap, size = left - right, abs(left) + abs(right)
                    if not isinstance(relation, sp.Eq):
                        gap = np.maximum(real(gap) * (1 if relation.rel_op[0] == "<" else -1), 0)
                    share = 0.02 if contains(relation, Rounded) else 1e-5
                    holds, fails = abs(gap) <= share * size + 1e-12, abs(gap) > share * size + 1e-12
                    is_at_an_edge = (
                        (np.minimum(abs(left), abs(right)) < VANISHING) | (left == 1) | (right == 1)
                    )
                    if holds.any() and 2 * holds.sum() >= (fails & ~is_at_an_edge).sum() * 3:
                        return True
            return False

        return may_hold

    def _shared(self, points: Points) -> Points:
        """Points that agree with these on all their symbols, and may know more values."""
        key = points.values["row"].tobytes(), points.size
        known = self._points.setdefault(key, points)
        if all(np.array_equal(known.values.get(k, v), v) for k, v in points.values.items()):
            known.values.update(points.values)
            return known
        self._points[key] = points
        return points

    def compare(self, problem: Problem, glance: bool = False) -> Comparison:
        """With `glance`, only a few points and laws are tried, and `HOLDS` is just a hope."""
        try:
            if not problem.unknown:
                return self._in_one_model(problem, _POINTS, 0, glance)
            if relaxed := _without_continuity(problem):  # integrals within integrals cost much
                found = self._for_any_law(relaxed, glance, only_finite=True)
                if found.outcome is Outcome.HOLDS and not found.presumed - {Trait.NONNEGATIVE}:
                    return found
            return self._for_any_law(problem, glance)
        except TooCostly:
            return Comparison(Outcome.UNKNOWN, reason="it would take too long to work out")

    def _in_one_model(self, problem: Problem, size: int, example: int, glance: bool) -> Comparison:
        try:
            if glance or not is_formula(problem.relation):
                first = self.values(problem, _POINTS_AT_A_GLANCE, example)
                is_plain = first.fails.all() and not at_an_edge(first, problem).any()
                if is_plain or (glance and first.holds.any() and not first.fails.any()):
                    return self._summary(problem, first, enough=1)
                if is_nested(problem.relation):
                    if (found := self._summary(problem, first, _ENOUGH)).outcome is Outcome.HOLDS:
                        return found
                    size = _POINTS_FOR_A_MODEL
            found = self._summary(problem, self.values(problem, size, example), _ENOUGH)
            if found.outcome is Outcome.UNKNOWN and not glance:
                more = self._summary(problem, self.values(problem, 3 * size, example), _ENOUGH)
                return more
            return found
        except Unevaluable:
            return Comparison(Outcome.UNKNOWN, reason="the members cannot be evaluated")
        except NoPoints:
            return Comparison(Outcome.UNKNOWN, reason="no values meet all its conditions")

    def _summary(self, problem: Problem, values: Values, enough: int) -> Comparison:
        holds, fails = values.holds, values.fails & ~at_an_edge(values, problem)
        is_equation = isinstance(problem.relation, sp.Eq)
        if is_equation and problem.stated and free_symbols(problem.relation) <= problem.stated:
            is_known = ~(np.isnan(values.left) | np.isnan(values.right))
            fails = fails | (is_known & (np.isinf(values.left) != np.isinf(values.right)))
        # A written number may be 0; a formula that comes to next to nothing shows nothing.
        claims_zero = any(
            is_plainly_zero(x) and not contains(x, sp.exp, sp.erf, sp.erfc)
            for x in problem.relation.args
        )
        telling = holds & (claims_zero | (abs(values.left) + abs(values.right) > VANISHING))
        if not claims_zero and contains(problem.relation, Indicator):  # both events may be sure
            telling &= ~((abs(values.left - 1) < 1e-9) & (abs(values.right - 1) < 1e-9))
        enough = min(enough, values.points.size)
        if not fails.any() and telling.sum() >= enough:
            is_idle = bool(variables_in(problem.relation)) and has_an_idle_term(problem, values)
            return Comparison(
                Outcome.HOLDS, values.digits, int(telling.sum()), has_an_idle_term=is_idle
            )
        if not fails.any() and not (values.fails.any() and not holds.any()):
            if (diverges := np.isinf(values.left) != np.isinf(values.right)).all():
                has_values = not np.isnan(values.left + values.right)[diverges].any()
                if has_values and is_equation:
                    return Comparison(Outcome.FAILS, gap=np.inf)
            outcome = Outcome.EMPTY if holds.sum() >= enough else Outcome.UNKNOWN
            return Comparison(outcome, reason="the members could not be evaluated at enough points")
        fails = fails if fails.any() else values.fails
        if (rounded := by_rounding(problem, values, fails)).outcome is not Outcome.FAILS:
            return rounded
        if is_equation and (added := natural_range(problem, values, telling, fails, enough)):
            return Comparison(Outcome.HOLDS, values.digits, int(telling.sum()), added=added)
        is_general = telling & ~is_special(values, problem)
        return replace(rounded, outcome=Outcome.SOMETIMES) if is_general.any() else rounded

    def _for_any_law(self, problem: Problem, glance: bool, only_finite: bool = False) -> Comparison:
        """It holds if it does for all laws tried that have some traits, and those are unlike."""
        known = [each.traits for each in problem.hypotheses if each.name in problem.unknown]
        given = (
            frozenset.intersection(*known) if len(known) == len(problem.unknown) else frozenset()
        )
        denied = set[Trait]()
        if any(Trait.SIGNED in traits for traits in known):
            denied = {Trait.NONNEGATIVE, Trait.COUNT, Trait.CONTINUOUS}
        if not isinstance(problem.relation, sp.Eq):  # that a few counts obey it shows little
            denied |= {Trait.COUNT}
        if _speaks_of_negative_values(problem.relation):
            denied |= {Trait.NONNEGATIVE}
        results: dict[Model, Comparison] = {}

        def result(model: Model, independent: bool = False) -> Comparison:
            if independent or model not in results:
                number = (*models.FINITE, *models.CONTINUOUS, *models.EXTREME).index(model)
                instance = problem.instance(model, independent)
                is_cheap = not model.family and not isinstance(problem.relation, sp.Eq)
                found = self._in_one_model(
                    instance, _POINTS_FOR_A_MODEL * (1 + 7 * is_cheap), number + 1, glance
                )
                return found if independent else results.setdefault(model, found)
            return results[model]

        kinds: list[tuple[Model, ...]] = [
            models.CONTINUOUS if Trait.CONTINUOUS in given else models.FINITE
        ]
        if (
            Trait.CONTINUOUS not in given
            and Trait.COUNT not in given
            and _may_need_a_density(problem)
            and not only_finite
        ):
            kinds.append(models.CONTINUOUS)
        for kind in kinds:
            if glance and result(kind[0]).outcome <= Outcome.ROUNDED:
                return result(kind[0])
            is_hopeful = result(kind[0]).outcome in (Outcome.HOLDS, Outcome.EMPTY, Outcome.UNKNOWN)
            if is_hopeful and not glance:
                is_delicate = not isinstance(problem.relation, sp.Eq) or contains(
                    problem.relation, sp.Limit
                )
                extreme = [
                    m
                    for m in models.EXTREME
                    if is_delicate and bool(m.family) == bool(kind[0].family)
                ]
                for model in (*kind[1:], *extreme):
                    try:
                        if result(model).outcome is Outcome.UNKNOWN and not _any_holds(results):
                            break
                    except TooCostly:
                        break
                if found := _agreement(results, given, denied):
                    return found
        failures = [each for each in results.values() if each.outcome is Outcome.FAILS]
        if not failures or _any_holds(results):
            best = min(results.values(), key=lambda each: each.outcome)
            is_mixed = best.outcome is Outcome.HOLDS
            outcome = Outcome.SOMETIMES if failures else Outcome.UNKNOWN
            return Comparison(outcome, reason="too few laws could be tried") if is_mixed else best
        if not glance and _may_need_independence(problem):
            for kind in kinds:
                if result(kind[0], independent=True).outcome is Outcome.HOLDS:
                    return replace(failures[0], outcome=Outcome.IF_INDEPENDENT)
        return failures[0]


def _member(member: sp.Expr, points: Points) -> Vector:
    if (found := points.values.get((member,))) is None:
        found = points.values[member,] = vector(member, points)
    return found


def _any_holds(results: dict[Model, Comparison]) -> bool:
    return any(each.outcome is Outcome.HOLDS for each in results.values())


_PRESUMPTIONS = [
    frozenset(traits)
    for traits in (
        (),
        (Trait.NONNEGATIVE,),
        (Trait.CONTINUOUS,),
        (Trait.CONTINUOUS, Trait.NONNEGATIVE),
        (Trait.COUNT,),
        (Trait.COUNT, Trait.NONNEGATIVE),
    )
]


def _agreement(
    results: dict[Model, Comparison], given: frozenset[Trait], denied: set[Trait]
) -> Comparison | None:
    for traits in _PRESUMPTIONS:
        found = [each for model, each in results.items() if traits <= model.traits]
        held = [each for each in found if each.outcome is Outcome.HOLDS]
        is_clean = not any(each.outcome in (Outcome.FAILS, Outcome.SOMETIMES) for each in found)
        is_idle = all(each.has_an_idle_term for each in held)
        is_empty = is_idle and traits - given
        if len(held) >= 2 and is_clean and not is_empty and not (traits - given) & denied:
            added = tuple(dict.fromkeys(c for each in held for c in each.added))
            digits, points = min(x.digits for x in held), sum(x.points for x in held)
            return Comparison(
                Outcome.HOLDS,
                digits,
                points,
                len(held),
                added,
                traits - given,
                has_an_idle_term=is_idle,
            )
    return None


def _without_continuity(problem: Problem) -> Problem | None:
    """For any laws, if it is about several continuous ones but about no density."""
    continuous = [each for each in problem.hypotheses if Trait.CONTINUOUS in each.traits]
    if len(continuous) < 2 or contains(problem.relation, Density, sp.Derivative):
        return None
    relaxed = (replace(x, traits=x.traits - {Trait.CONTINUOUS}) for x in problem.hypotheses)
    return replace(problem, hypotheses=tuple(relaxed))


def _speaks_of_negative_values(relation: sp.Basic) -> bool:
    """As |X|, max(X, 0) and X > −a do."""

    def does(part: sp.Basic) -> bool:
        if isinstance(part, sp.Abs | sp.Max):
            return all(isinstance(x, Variable) or x == 0 for x in part.args)
        sides = part.args if isinstance(part, Relational) else ()
        is_negative = any(x.is_Mul and x.args[0] == -1 and not variables_in(x) for x in sides)
        return is_negative and any(isinstance(x, Variable) for x in sides)

    return any(map(does, parts_of(relation)))


def _may_need_a_density(problem: Problem) -> bool:
    """A step about moments alone that fails for a finite law fails for a continuous one too."""
    kinds = (Indicator, sp.Integral, sp.Derivative, sp.Limit, Supremum)
    return any(
        isinstance(part, kinds)
        or (isinstance(part, Functional) and type(part).__name__ != "Expectation")
        for part in parts_of(problem.relation)
    )


def _may_need_independence(problem: Problem) -> bool:
    variables = variables_in(problem.relation)
    return len(variables) > 1 or any(v.index for v in variables)


def is_nested(node: sp.Basic) -> bool:
    """Whether its evaluation takes a quadrature within another."""
    continuous = {v for v in variables_in(node) if v.is_continuous}
    integrals = (x for x in parts_of(node) if isinstance(x, sp.Integral | sp.Limit | sp.Derivative))
    return len(continuous) > 1 or any(not is_formula(x.args[0]) for x in integrals)
