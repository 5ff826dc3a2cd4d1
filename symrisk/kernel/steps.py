"""The verdict on a step of a note, from a comparison of its members and the exact rules.

Floating-point values find out which way a step goes. They can make it `tested`, but only the
exact rules prove it, and only exact values or enclosures refute it.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np
import sympy as sp

from symrisk.kernel import testing
from symrisk.kernel.arguing import argue
from symrisk.kernel.claim import Claim
from symrisk.kernel.decision import limited
from symrisk.kernel.exact import effort
from symrisk.kernel.probability import models
from symrisk.kernel.probability.lowering import at_point, lowered
from symrisk.kernel.probability.models import Instance, Model
from symrisk.kernel.probability.reduction import Irreducible
from symrisk.kernel.probability.variables import draws, variables_in
from symrisk.kernel.vectors.comparison import Sampler
from symrisk.kernel.vectors.evaluation import is_formula
from symrisk.kernel.vectors.points import TooCostly, Unevaluable
from symrisk.kernel.vectors.problems import Comparison, Outcome, Problem, Values
from symrisk.kernel.vectors.samples import NoPoints
from symrisk.kernel.verdict import TOO_LABORIOUS, Status, Verdict, Witness, undecided
from symrisk.language import declared, free_symbols, heads, rebuild
from symrisk.latex.printer import plain

ONLY_EXAMPLES = testing.ONLY_EXAMPLES
_EFFORT_TO_LOWER, _EFFORT_FOR_A_WITNESS = 4000, 3000
_WITNESSES_TRIED = 2


@dataclass(frozen=True)
class Example:
    """Laws and values at which the members seem to differ."""

    witness: Witness
    problem: Problem  # with those laws
    point: dict[sp.Symbol, sp.Rational]
    slack: float


def exact_verdict(
    problem: Problem, units: float, searching: bool = False, tolerance: float = 0
) -> Verdict:
    """The verdict of the exact rules and of high precision, within so many units of effort."""
    try:
        with effort.limited_to(min(units, _EFFORT_TO_LOWER) if not problem.is_explicit else np.inf):
            relation, *conditions = lowered(problem.whole).args
    except (Irreducible, effort.Exhausted, RecursionError):
        return TOO_LABORIOUS
    unstated = free_symbols(problem.whole) - problem.stated
    slack = (
        sp.Rational(Fraction(tolerance * (1 + 1e-9)).limit_denominator(10**40))
        if tolerance
        else None
    )
    return limited(Claim(relation, tuple(conditions), unstated, slack), units, searching)


def proved(problem: Problem, units: float) -> Verdict | None:
    """`proved`, if the exact rules show within so many units what floating point has seen."""
    try:
        with effort.limited_to(units):
            relation, *conditions = lowered(problem.whole).args
            symbols = free_symbols(problem.whole)
            usual = () if is_formula(relation) else _usual_ranges(problem)  # saves an attempt
            claim = Claim(
                relation, (*declared(symbols), *conditions, *usual), symbols - problem.stated
            )
            argument = argue(claim, searching=False)
    except (Irreducible, effort.Exhausted, ArithmeticError, RecursionError):
        return None
    if argument.failure is not None:
        return None
    return Verdict(Status.PROVED, "by an exact argument", (*claim.assumptions, *argument.added))


def is_silent(verdict: Verdict) -> bool:
    """Whether the exact rules found nothing either way, as opposed to a reason for doubt."""
    return verdict in (
        TOO_LABORIOUS,
        testing.UNEVALUABLE,
        testing.TOO_FEW_POINTS,
        testing.ONLY_EXAMPLES,
    )


def tested(problem: Problem, found: Comparison) -> Verdict:
    """What agreement in floating point says."""
    if found.outcome is Outcome.ROUNDED:
        reason = "the members agree within the rounding of their figures"
    elif found.outcome is not Outcome.HOLDS:
        return undecided(found.reason)
    else:
        precision = f" to {found.digits} digits" * isinstance(problem.relation, sp.Eq)
        where = f" at {found.points} points" * (found.points > 1)
        laws = f", for {found.laws} unlike laws" * bool(found.laws)
        functions = ", for examples of its functions" * bool(heads(problem.relation))
        reason = f"holds{precision}{where}{laws}{functions}"
    conditions = (c for c in (*problem.conditions, *found.added) if not variables_in(c))
    assumptions = (*map(lowered, conditions), *_usual_ranges(problem))
    return Verdict(Status.TESTED, reason, tuple(dict.fromkeys(assumptions)))


def _usual_ranges(problem: Problem) -> tuple[sp.Basic, ...]:
    """A symbol is sampled among the positive numbers, unless a condition gives it a lower bound."""
    bounds = [c for c in problem.conditions if isinstance(c, sp.Lt | sp.Le | sp.Gt | sp.Ge)]
    larger = {c.args[isinstance(c, sp.Lt | sp.Le)] for c in bounds}
    negative = {x for c in bounds for x in c.args if any(y.is_Number and y <= 0 for y in c.args)}
    solved = (free_symbols(c) for c in problem.conditions if isinstance(c, sp.Eq))
    free = (free_symbols(problem.relation) - problem.stated - larger - negative).difference(*solved)
    return tuple(rebuild(sp.Gt, (x, sp.S.Zero)) for x in sorted(free, key=lambda x: x.name))


def examples(problem: Problem, found: Comparison, sampler: Sampler) -> Iterator[Example]:
    """Failures at simple values, with the simplest laws first."""
    choices: list[Model | None] = [None]
    if problem.unknown:
        choices = [*models.SIMPLE, models.FINITE[0], models.CONTINUOUS[0]]
    for model in choices:
        if model and model.is_shared and not _may_coincide(problem):
            continue
        instance = problem.instance(model, independent=True) if model else problem
        try:
            values = sampler.values(instance, 10, simple=True)
        except (Unevaluable, NoPoints):
            continue
        except TooCostly:
            return
        with np.errstate(all="ignore"):
            gaps = np.where(values.fails, abs(values.left - values.right), 0)
        is_dull = (values.left == 0) | (values.right == 0)
        rows = np.flatnonzero(gaps > 1.01 * found.slack * (not problem.unknown))
        for row in sorted(rows, key=lambda row: (bool(is_dull[row]), row))[:1]:
            yield _example(problem, instance, model, values, int(row), found.slack)


def _may_coincide(problem: Problem) -> bool:
    traits = (each.traits for each in problem.hypotheses if each.name in problem.unknown)
    return not any(models.Trait.INDEPENDENT in each for each in traits)


def _example(
    problem: Problem, instance: Problem, model: Model | None, values: Values, row: int, slack: float
) -> Example:
    numbers = {x: float(values.points.values[x][row]) for x in free_symbols(instance.whole)}
    point = {x: sp.Rational(Fraction(n).limit_denominator(10**6)) for x, n in numbers.items()}
    at = {
        x.name: str(v if v.q < 1000 else _shown(numbers[x]))
        for x, v in sorted(point.items(), key=str)
    }
    if model:
        laws = Instance(problem.whole, {each.name: each for each in problem.hypotheses}, model)
        at |= {name: _described(laws.model_of(name)) for name in problem.unknown}
    sides = (_shown(side[row]) for side in (values.left, values.right))
    return Example(Witness(at, *sides), instance, point, slack)


def _described(model: Model) -> str:
    if model.is_simple:
        return model.description
    return f"a {model.description} variable" if model.family else f"a variable {model.description}"


def _shown(number: complex) -> str:
    if np.isinf(number):
        return "∞" if number.real > 0 else "-∞"
    return f"{number:.5g}".replace("j", "i") if number.imag else f"{number.real:.5g}"


def certified(problem: Problem, found: Comparison, sampler: Sampler) -> Verdict:
    """`refuted`, if an example can be made explicit and exact values or enclosures confirm it."""
    if draws(problem.relation) or any(isinstance(c, sp.Eq) for c in problem.conditions):
        return undecided("no witness is certain")
    for _, example in zip(range(_WITNESSES_TRIED), examples(problem, found, sampler), strict=False):
        try:
            with effort.limited_to(_EFFORT_TO_LOWER):
                relation, *conditions = at_point(example.problem.whole, example.point).args
        except (Irreducible, effort.Exhausted, RecursionError):
            continue
        slack = sp.Rational(Fraction(example.slack)) if example.slack else None
        verdict = limited(
            Claim(relation, tuple(conditions), tolerance=slack), _EFFORT_FOR_A_WITNESS
        )
        if verdict.status is Status.REFUTED and verdict.witness:
            witness = replace(verdict.witness, at=example.witness.at | verdict.witness.at)
            stated = tested(problem, Comparison(Outcome.HOLDS)).assumptions
            return replace(verdict, witness=witness, assumptions=stated)
    return undecided("no witness is certain")


def described(value: sp.Basic) -> str:
    return "…" if variables_in(value) else plain(lowered(value))
