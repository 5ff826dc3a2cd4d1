"""Testing a claim on each piece of its range between the kinks of its formulas.

Formulas that agree at a generic point of a piece agree on that piece, and need not on the next. So
a claim is `tested` only if each piece has a sample, or is shown to be empty.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import combinations

import sympy as sp
from sympy.core.relational import Relational

from symrisk.kernel import ranges, testing
from symrisk.kernel.arguing import readable
from symrisk.kernel.claim import Claim
from symrisk.kernel.exact import normal, signs
from symrisk.kernel.exact.context import Context
from symrisk.kernel.exact.failure import (
    ANY,
    NEGATIVE,
    NONNEGATIVE,
    POSITIVE,
    Signs,
    Unproved,
    having,
    signs_of,
)
from symrisk.kernel.exact.rational import factors, tidy
from symrisk.kernel.instances import instances, is_pointwise, is_rational
from symrisk.kernel.sampling import Kind
from symrisk.kernel.trial import Outcome
from symrisk.kernel.verdict import Status, Verdict, undecided
from symrisk.language import Statement, free_symbols, minus, same, scope, substitute, together
from symrisk.latex.printer import plain
from symrisk.numeric.evaluation import infinity_sign

Piece = tuple[Statement, ...]
MOST_PIECES = 64
_POINTS_OF_A_PIECE = 2


@dataclass(frozen=True)
class _Switch:
    """A formula changes with the sign of `gap`. A jump of a floor is one of infinitely many."""

    gap: sp.Expr
    sides: tuple[Signs, ...] = (POSITIVE, NEGATIVE)
    is_one_of_many: bool = False


class _OutOfReach(Exception):
    pass


def confirmed(claim: Claim, failure: Unproved, tested: Verdict, searching: bool) -> Verdict:
    """The verdict `tested`, if it survives the pieces and the cases of the proof that stopped."""
    if (found := _against_a_case(claim, failure, tested, searching)) is not None:
        return found
    switches = list(dict.fromkeys(_switches(claim.statement)))
    assumed = tuple(filter(is_pointwise, tested.assumptions))
    experiment = testing.Experiment(claim, next(instances(claim)), searching)
    try:
        for number, piece in enumerate(_pieces(switches, assumed, ()) if switches else ()):
            if number == MOST_PIECES:
                return undecided("it has too many kinks to be tried between all of them")
            if (found := _against_a_piece(experiment, assumed, piece)) is not None:
                return found
    except _OutOfReach as unreached:
        return undecided(f"it holds at the points tried, but none was found with {unreached}")
    return tested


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
        elif not switch.is_one_of_many and not _is_empty(assumed, narrower):
            raise _OutOfReach(", ".join(map(plain, narrower)))
    if not any(ranges.can_hold((*assumed, *piece, having(switch.gap, s))) for s in switch.sides):
        yield from _pieces(later, assumed, piece)  # the gap is 0 throughout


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
                    yield _Switch(gap, is_one_of_many=switch.is_one_of_many)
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
        steps = (minus(node.args[0], level) for level in (1, 2))
        yield from (_Switch(gap, (NONNEGATIVE, NEGATIVE), is_one_of_many=True) for gap in steps)
    elif isinstance(node, sp.Piecewise):
        for relation in (
            r for _, case in node.args for r in sorted(case.atoms(Relational), key=str)
        ):
            if not any(map(infinity_sign, relation.args)):
                yield _Switch(minus(*relation.args), (signs_of(relation), ANY - signs_of(relation)))
    elif node.is_Pow and node.exp.is_Rational and node.exp.q > 1 and is_rational(node.base):
        with suppress(Unproved, ZeroDivisionError):  # √(z²) is |z|
            yield from (_Switch(z) for z, n in factors(tidy(node.base))[1] if n > 1)
