"""Testing a claim on each piece of its range between the kinks of its formulas.

Formulas that agree at a generic point of a piece agree on that piece, and need not on the next. So
a claim is `tested` only if each piece has a sample, or is shown to be empty.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import chain, combinations, islice, pairwise, product

import sympy as sp
from flint import fmpq
from sympy.core.relational import Relational

from symrisk.kernel import ranges, testing
from symrisk.kernel.arguing import readable
from symrisk.kernel.claim import Claim
from symrisk.kernel.exact import normal, signs
from symrisk.kernel.exact.context import Context
from symrisk.kernel.exact.failure import (
    ANY,
    NEGATIVE,
    POSITIVE,
    Signs,
    Unproved,
    having,
    signs_of,
)
from symrisk.kernel.exact.rational import factors, tidy
from symrisk.kernel.instances import exact_values, instances, is_pointwise, is_rational
from symrisk.kernel.sampling import Kind, Point, Sampler, all_hold
from symrisk.kernel.trial import Outcome
from symrisk.kernel.verdict import Status, Verdict, undecided
from symrisk.language import (
    Statement,
    free_symbols,
    minus,
    rebuild,
    same,
    scope,
    substitute,
    subterms,
    together,
)
from symrisk.latex.printer import plain
from symrisk.numeric.balls import Unevaluable, whole
from symrisk.numeric.evaluation import enclose, infinity_sign

Piece = tuple[Statement, ...]
MOST_PIECES = 64
_POINTS_OF_A_PIECE, _JUMPS_OF_A_FLOOR, _BITS = 2, 2, 600


@dataclass(frozen=True)
class _Switch:
    """A formula changes with the sign of `gap`. With no `sides`, the gap is a step function."""

    gap: sp.Expr
    sides: tuple[Signs, ...] = (POSITIVE, NEGATIVE)


class _OutOfReach(Exception):
    pass


def confirmed(claim: Claim, failure: Unproved, tested: Verdict, searching: bool) -> Verdict:
    """The verdict `tested`, if it survives the pieces and the cases of the proof that stopped."""
    if claim.background and _may_not_exist(claim.statement):
        return undecided("samples cannot show that a slope or a limit exists at a kink or a jump")
    if (found := _against_a_case(claim, failure, tested, searching)) is not None:
        return found
    every = list(dict.fromkeys(_switches(claim.statement)))
    switches = [switch for switch in every if switch.sides]
    steps = [switch.gap for switch in every if not switch.sides]
    assumed = tuple(filter(is_pointwise, tested.assumptions))
    experiment = testing.Experiment(claim, next(instances(claim)), searching)
    try:
        between = _pieces(switches, assumed, ()) if switches else ()
        for number, piece in enumerate(chain(between, _at_jumps(steps, claim, assumed))):
            if number == MOST_PIECES:
                return undecided("it has too many kinks to be tried between all of them")
            if (found := _against_a_piece(experiment, assumed, piece)) is not None:
                return found
    except _OutOfReach as unreached:
        return undecided(f"it holds at the points tried, but none was found with {unreached}")
    return tested


def _may_not_exist(statement: sp.Basic) -> bool:
    """Whether it has a slope of something with kinks, or a limit of something with jumps."""
    for node in subterms(statement):
        if isinstance(node, sp.Derivative | sp.Limit):
            x = node.args[1][0] if node.is_Derivative else node.args[1]
            kinds = (sp.floor, sp.ceiling, *[sp.Max, sp.Min, sp.Piecewise] * node.is_Derivative)
            is_finite = node.is_Derivative or not node.args[2].is_infinite
            parts = (part for part in subterms(node.args[0]) if isinstance(part, kinds))
            if is_finite and any(x in free_symbols(part) for part in parts):
                return True
    return False


def _against_a_case(
    claim: Claim, failure: Unproved, tested: Verdict, searching: bool
) -> Verdict | None:
    """The cases of a proof that stopped may be too narrow for the samples to have met them."""
    cases = [failure.case] if failure.case else []
    if cases and isinstance(edge := failure.case[0], sp.Eq):  # the proof never came to either side
        cases += [(having(edge.lhs, side),) for side in (NEGATIVE, POSITIVE)]
    for case in cases:
        conditions = tuple(map(readable, case))
        there = replace(claim, assumptions=tested.assumptions + conditions, unstated=frozenset())
        if (
            all(map(is_pointwise, conditions))
            and ranges.can_hold(there.assumptions)
            and (verdict := testing.test(there, searching)).status is Status.REFUTED
        ):
            stated = replace(verdict, assumptions=claim.assumptions)
            return testing.SOMETIMES if claim.unstated else stated
    return None


def _against_a_piece(
    experiment: testing.Experiment, assumed: Piece, piece: Piece
) -> Verdict | None:
    claim, held = experiment.claim, 0
    is_exempt = False  # a note need not hold where a member does not exist
    for sample in experiment.samples(
        *assumed, *piece, kinds=(Kind.GENERIC, Kind.SIMPLE, Kind.EXTREME)
    ):
        outcome = sample.trial.outcome
        if outcome is Outcome.FAILS:
            return testing.SOMETIMES if claim.unstated else experiment.refutation(sample)
        if outcome is Outcome.SEEMS_TO_FAIL:
            return undecided("the members seem to differ, but no witness is certain")
        is_exempt |= outcome is not Outcome.UNKNOWN and not claim.background
        if (held := held + (outcome is Outcome.HOLDS)) == _POINTS_OF_A_PIECE:
            break
    if not (held or is_exempt):
        raise _OutOfReach(", ".join(map(plain, piece)))
    return None


def _pieces(switches: list[_Switch], assumed: Piece, piece: Piece) -> Iterator[Piece]:
    if not switches:
        yield piece
        return
    switch, *later = switches
    for side in switch.sides:
        narrower = (*piece, having(switch.gap, side))
        if ranges.can_hold((*assumed, *narrower)):
            yield from _pieces(later, assumed, narrower)
        elif not _is_empty(assumed, narrower):
            raise _OutOfReach(", ".join(map(plain, narrower)))
    if not any(ranges.can_hold((*assumed, *piece, having(switch.gap, s))) for s in switch.sides):
        yield from _pieces(later, assumed, piece)  # the gap is 0 throughout


def _at_jumps(steps: list[sp.Expr], claim: Claim, assumed: Piece) -> Iterator[Piece]:
    """A floor has too many pieces. A narrow one starts at a jump, so a few jumps are tried."""
    for step in steps:
        points = Sampler(free_symbols(claim.statement), assumed).points(Kind.GENERIC, 8)
        real = sorted((x for x in free_symbols(step) if not x.is_integer), key=str)
        pairs = (_jump(step, x, p, q[x], assumed) for (p, q), x in product(pairwise(points), real))
        for point in chain.from_iterable(islice(filter(None, pairs), _JUMPS_OF_A_FLOOR)):
            yield tuple(rebuild(sp.Eq, pair) for pair in exact_values(point).items())


def _jump(step: sp.Expr, x: sp.Symbol, start: Point, end: fmpq, assumed: Piece) -> list[Point]:
    """A point just before a jump and one just after it, by bisection; or none."""
    before, after = start, start | {x: end}
    with suppress(Unevaluable):
        level = whole(enclose(step, before, _BITS))
        if whole(enclose(step, after, _BITS)) != level:
            for _ in range(_BITS // 3):
                middle = start | {x: (before[x] + after[x]) / 2}
                is_before = whole(enclose(step, middle, _BITS)) == level
                before, after = (middle, after) if is_before else (before, middle)
            return [point for point in (before, after) if all_hold(assumed, point)]
    return []


def _is_empty(assumed: Piece, piece: Piece) -> bool:
    for relation in reversed(piece):
        context = Context().given(*assumed, *(other for other in piece if other != relation))
        with suppress(Unproved):
            if not signs.possible(normal.finite(relation.lhs, context), context) & signs_of(
                relation
            ):
                return True
    return False


def _switches(node: sp.Basic) -> Iterator[_Switch]:
    """Under an integral or a sum, a kink matters where it passes an end of the range."""
    if bound := scope(node):
        yield from _switches(together(*bound.outside))
        ends = [end for end in bound.outside if not infinity_sign(end)]
        for switch in _switches(together(*bound.inside)):
            if free_symbols(switch.gap).isdisjoint(bound.variables):
                yield switch
                continue
            for end in ends:
                gap = substitute(switch.gap, dict.fromkeys(bound.variables, end))
                if free_symbols(gap):
                    yield _Switch(gap, switch.sides)
        return
    for part in node.args:
        yield from _switches(part)
    yield from (s for s in _own_switches(node) if free_symbols(s.gap) and not s.gap.has(sp.I))


def _own_switches(node: sp.Basic) -> Iterator[_Switch]:
    if isinstance(node, sp.Abs):
        yield _Switch(node.args[0])
    elif isinstance(node, sp.sign):
        yield _Switch(node.args[0], tuple(frozenset({sign}) for sign in sorted(ANY)))
    elif isinstance(node, sp.Min | sp.Max):
        pairs = combinations(sorted(node.args, key=str), 2)
        yield from (_Switch(minus(a, b)) for a, b in pairs if not same(a, b))
    elif isinstance(node, sp.floor | sp.ceiling):
        yield _Switch(node, ())
    elif isinstance(node, sp.Piecewise):
        for relation in (
            r for _, case in node.args for r in sorted(case.atoms(Relational), key=str)
        ):
            if not any(map(infinity_sign, relation.args)):
                yield _Switch(minus(*relation.args), (signs_of(relation), ANY - signs_of(relation)))
    elif node.is_Pow and node.exp.is_Rational and node.exp.q > 1 and is_rational(node.base):
        with suppress(Unproved, ZeroDivisionError):  # √(z²) is |z|
            yield from (_Switch(z) for z, n in factors(tidy(node.base))[1] if n > 1)
