"""Claims about random variables, and about any law or function.

Where the laws are given, or only moments matter, such a claim becomes an explicit one. Otherwise
it is tried on unlike examples: tested if it holds for them, and refuted if it holds for none.
"""

import enum
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice, permutations

import sympy as sp
from flint import fmpq

from symrisk.kernel import ranges
from symrisk.kernel.chance.arithmetic import Stuck
from symrisk.kernel.chance.describing import described, laws_of
from symrisk.kernel.chance.lowering import (
    Lowered,
    in_world,
    lowered,
    smallness,
    takes_for_independent,
    whole_of,
)
from symrisk.kernel.chance.variables import Trait, lettered
from symrisk.kernel.chance.worlds import World, means_dependence, worlds_for
from symrisk.kernel.claim import Claim
from symrisk.kernel.exact.facts import as_relation
from symrisk.kernel.sampling import Kind, Point, Sampler, all_hold
from symrisk.kernel.testing import is_nested
from symrisk.kernel.trial import Outcome, Trial, estimated, is_formula, noted, screening, trial
from symrisk.kernel.verdict import SEEMS_TO_FAIL, Status, Verdict, Witness, undecided
from symrisk.language import At, Property, Statement, free_symbols, heads, rebuild, same, together
from symrisk.numeric import balls
from symrisk.numeric.evaluation import estimate, rational

Decide = Callable[[Claim, bool], Verdict]

_POINTS = {(True, True): 6, (True, False): 2, (False, True): 12, (False, False): 4}
_FEWEST_EXAMPLES, _FEWEST_WILD = 2, 3
_AGAINST = (Outcome.FAILS, Outcome.SEEMS_TO_FAIL)


class Result(enum.Enum):
    HOLDS = enum.auto()
    FAILS = enum.auto()
    PARTLY = enum.auto()  # it holds at some points, and fails at others
    UNKNOWN = enum.auto()


@dataclass(frozen=True)
class Example:
    found: Lowered
    result: Result
    added: tuple[Statement, ...] = ()  # the natural range on which it was tried

    @property
    def world(self) -> World:
        assert self.found.world
        return self.found.world


def decide(claim: Claim, searching: bool, explicitly: Decide) -> Verdict:
    whole = whole_of(claim)
    if isinstance(claim.statement, sp.Eq) and same(*claim.statement.args):
        return Verdict(Status.PROVED, "by the meaning of its terms", lettered(whole).args[1:])
    worlds = worlds_for(whole)
    in_moments = undecided("it is not settled")
    try:
        found = lowered(claim)
        if not takes_for_independent(found, worlds[0]):
            in_moments = _explicitly(claim, found, searching, explicitly)
            if in_moments.confirmed or not (worlds[0].traits or heads(found.claim.statement)):
                return in_moments
    except Stuck as reason:
        in_moments = undecided(str(reason))
    by_examples = _by_examples(claim, worlds, searching)
    if by_examples is None:
        return in_moments if in_moments.status is Status.REFUTED else _NO_EXAMPLE
    return by_examples


_SOMETIMES = undecided("it holds for some examples or values, but not for all")
_NO_EXAMPLE = undecided("it could not be worked out for enough examples")


def _explicitly(claim: Claim, found: Lowered, searching: bool, explicitly: Decide) -> Verdict:
    explicit, moments = found.claim, found.lowering.moments
    if heads(explicit.statement) and not is_formula(explicit.statement):
        return undecided("it is not settled")  # examples are quicker than the search for a proof
    first = {name: symbol for symbol, (name, order) in moments.items() if order == 1}
    possible = tuple(
        rebuild(sp.Ge, [symbol, first[name] ** 2])
        for symbol, (name, order) in moments.items()
        if order == 2 and name in first
    )
    verdict = explicitly(replace(explicit, assumptions=explicit.assumptions + possible), searching)
    # Higher moments have further bounds, which a witness might not respect.
    if verdict.status is Status.REFUTED and any(order > 2 for _, order in moments.values()):
        return undecided("it is not settled")
    if heads(explicit.statement) and not verdict.confirmed:
        return undecided("it is not settled")
    shown = (each for each in verdict.assumptions if each not in possible)
    return replace(verdict, assumptions=(*laws_of(claim, found), *shown))


def _by_examples(claim: Claim, worlds: Sequence[World], searching: bool) -> Verdict | None:
    """None if too few of them can be worked out."""
    examples: list[Example] = []
    for world in worlds:
        with suppress(Stuck):
            found = in_world(claim, world)
            if takes_for_independent(found, world):
                alone, found = found, in_world(claim, world.made_dependent(whole_of(claim)))
                example = _tried(found, searching)
                excusable = example.result is Result.FAILS and not means_dependence(claim.statement)
                if excusable and _tried(alone, searching).result is Result.HOLDS:
                    return undecided("it holds for independent variables, but not for all")
            else:
                example = _tried(found, searching)
            if example.result is not Result.UNKNOWN:
                examples.append(example)
        if world == worlds[1] and not any(each.result is Result.HOLDS for each in examples):
            if claim.hopeful and examples:  # no class of laws is left in which it could hold
                return (
                    SEEMS_TO_FAIL if {e.result for e in examples} == {Result.FAILS} else _SOMETIMES
                )
            if not examples:
                break
    if len(examples) < _FEWEST_EXAMPLES:
        return None
    if all(example.result is Result.FAILS for example in examples):
        return _refutation(claim, examples, searching)
    if (
        any(world.is_wild for world in worlds)
        and sum(e.world.is_wild for e in examples) < _FEWEST_WILD
    ):
        return _NO_EXAMPLE
    for granted, kept in _classes(examples):
        if len(kept) >= _FEWEST_EXAMPLES and all(each.result is Result.HOLDS for each in kept):
            reason = f"holds for {len(kept)} unlike examples"
            return Verdict(Status.TESTED, reason, (*_assumptions(claim, kept), *granted))
    return _SOMETIMES


def _classes(examples: list[Example]) -> Iterator[tuple[tuple[Statement, ...], list[Example]]]:
    """All of them; and then those with what this field takes for granted."""
    traits = examples[0].world.traits
    kinds = {Trait.CONTINUOUS, Trait.DISCRETE, Trait.COUNT}
    either = [sp.Symbol(name) for name, each in traits.items() if not each & kinds]
    signs = {Trait.NONNEGATIVE, Trait.COUNT}
    unsigned = tuple(
        rebuild(sp.Ge, [sp.Symbol(n), sp.S.Zero]) for n in traits if not traits[n] & signs
    )
    densities = tuple(Property("{0} has a density", name) for name in either)
    may_be_unsigned = not any(Trait.SIGNED in each for each in traits.values())
    yield (), examples
    if may_be_unsigned:
        yield unsigned, [each for each in examples if not each.world.is_signed]
    if densities and not any(each.world.is_wild for each in examples):
        continuous = [each for each in examples if not each.world.discrete]
        yield (*densities, *(unsigned if may_be_unsigned else ())), continuous


def _assumptions(claim: Claim, examples: Sequence[Example]) -> tuple[Statement, ...]:
    """Those of the claim, and the ranges that all the examples needed."""
    used = [(*each.found.claim.assumptions, *each.added) for each in examples]
    common = [each for each in used[0] if all(each in others for others in used)]
    stated = map(lettered, claim.assumptions)
    return tuple(dict.fromkeys((*laws_of(claim, examples[0].found), *stated, *common)))


def points_of(claim: Claim, added: Sequence[Statement], kind: Kind, count: int) -> list[Point]:
    """Counts are kept small where they may be, since the finite laws end soon."""
    symbols = free_symbols(claim.statement)
    small = [bound for x in sorted(symbols, key=str) if x.is_integer for bound in smallness(x)]
    for conditions in dict.fromkeys([(*added, *small), tuple(added)]):
        sampler = Sampler(symbols, (*claim.assumptions, *conditions), claim.statement)
        if points := sampler.points(kind, count):
            return points
    return []


def _tried(found: Lowered, searching: bool) -> Example:
    claim = found.claim
    relation = as_relation(claim.statement)
    is_equation = isinstance(relation, sp.Eq)
    if not isinstance(relation, sp.Rel) or isinstance(relation, sp.Ne):
        return Example(found, Result.UNKNOWN)
    wanted = _POINTS[is_equation, is_formula(relation)]
    outcomes: list[Example] = []
    for added in ranges.natural(claim.unstated, claim.assumptions)[: 3 if is_equation else 1]:
        points = points_of(claim, added, Kind.GENERIC, 2 * wanted)
        if not is_equation or (found.world and found.world.has_atoms):  # these points meet some
            simple = points_of(claim, added, Kind.SIMPLE, wanted // 2 + is_equation)
            points[1:1] = [*_on_atoms(claim, added), *simple][: wanted // 2 + is_equation]
        if not is_equation and is_formula(relation):
            points[2:2] = points_of(claim, added, Kind.EXTREME, wanted // 3)
        result = _at_points(relation, claim, points, wanted, searching)
        has_failed = any(each.result is not Result.UNKNOWN for each in outcomes)
        if result is Result.HOLDS:  # a narrower range may only mend what is not defined
            return Example(found, Result.PARTLY if has_failed else result, added)
        outcomes.append(Example(found, result, added))
    order = (Result.PARTLY, Result.FAILS, Result.UNKNOWN)
    return min(outcomes, key=lambda example: order.index(example.result))


def _on_atoms(claim: Claim, added: Sequence[Statement]) -> Iterator[Point]:
    """Only there does < differ from ≤, and sampling seldom puts several symbols on them."""
    conditions = (*claim.assumptions, *added)
    symbols = sorted(free_symbols(together(claim.statement, *conditions)), key=str)
    if claim.statement.has(sp.Piecewise) and len(symbols) in (2, 3):
        orders = permutations(map(fmpq, (2, 3, 1)), len(symbols))
        points = (dict(zip(symbols, values, strict=True)) for values in orders)
        yield from islice((point for point in points if all_hold(conditions, point)), 2)


def _at_points(
    relation: sp.Rel, claim: Claim, points: Sequence[Point], wanted: int, searching: bool
) -> Result:
    held = failed = idle = unknown = 0
    has_limit = relation.has(sp.Limit)
    # The exact rules are slow, and wanted only for what has no estimate.
    method = (
        screening if relation.has(sp.Limit, sp.Derivative, At) or is_nested(relation) else estimated
    )
    for point in points:
        outcome = _trial(method, claim, point, searching).outcome
        if outcome is not Outcome.HOLDS:
            failed += outcome in _AGAINST or (outcome is Outcome.DIVERGES and has_limit)
            unknown += outcome is Outcome.UNKNOWN
        elif _says_nothing(relation, point) or (failed and _is_a_coincidence(relation, point)):
            idle += 1
        else:
            held += 1
        if held + failed >= wanted or (held and failed) or failed > 1 or unknown > held + 1:
            break
    if failed:
        return Result.PARTLY if held else Result.FAILS
    return Result.HOLDS if held >= min(2, len(points) - idle) and held else Result.UNKNOWN


def _trial(method: Callable[..., Trial], claim: Claim, point: Point, searching: bool) -> Trial:
    tolerance = None if claim.tolerance is None else rational(claim.tolerance)
    return noted(method(as_relation(claim.statement), point, tolerance, searching))


def _says_nothing(relation: sp.Rel, point: Point) -> bool:
    """Outside the support both members are 0, whatever slip is in them."""
    if not relation.has(sp.Piecewise) or any(side == 0 for side in relation.args):
        return False
    with suppress(balls.Unevaluable):
        side = min(relation.args, key=lambda side: not is_formula(side))
        return bool(estimate(side, point, 64, 16) == 0)
    return False


def _is_a_coincidence(relation: sp.Rel, point: Point) -> bool:
    """At 1, a wrong factor or power does not show."""
    is_smooth = isinstance(relation, sp.Eq) and not relation.has(sp.Piecewise, sp.Min, sp.Max)
    return is_smooth and any(value == 1 and not x.is_integer for x, value in point.items())


def _refutation(claim: Claim, examples: Sequence[Example], searching: bool) -> Verdict:
    for example in sorted(examples, key=lambda each: not is_formula(each.found.claim.statement)):
        explicit = example.found.claim
        for kind in (Kind.SIMPLE, Kind.GENERIC):
            for point in points_of(explicit, example.added, kind, 2):
                outcome = _trial(trial, explicit, point, searching)
                if outcome.outcome is Outcome.FAILS:
                    at = {x.name: str(value) for x, value in sorted(point.items(), key=str)}
                    witness = Witness(
                        at | described(claim, example.found), outcome.left, outcome.right
                    )
                    reason = "it fails for every example that was tried"
                    return Verdict(Status.REFUTED, reason, _assumptions(claim, examples), witness)
    return undecided("the members seem to differ, but no witness is certain")
