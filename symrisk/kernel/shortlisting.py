"""Which of many alternatives to a claim seem to hold. It is a glance, and gives no verdict."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import islice

import sympy as sp
from flint import acb, ctx, fmpq

from symrisk.kernel import ranges
from symrisk.kernel.chance.arithmetic import Stuck
from symrisk.kernel.chance.lowering import in_world, takes_for_independent, whole_of
from symrisk.kernel.chance.worlds import means_dependence, worlds_for
from symrisk.kernel.claim import Claim
from symrisk.kernel.exact import effort
from symrisk.kernel.exact.facts import as_relation
from symrisk.kernel.examples import points_of
from symrisk.kernel.sampling import Kind, Point
from symrisk.kernel.verdict import Verdict, undecided
from symrisk.language import Statement, free_symbols, together
from symrisk.numeric import balls
from symrisk.numeric.balls import Value
from symrisk.numeric.evaluation import estimate, rational

_BITS = 24
_MOST = 6


@dataclass
class _Glance:
    """An explicit claim, with one point in each natural range."""

    claim: Claim
    likewise: Callable[[Statement], Statement]  # makes another statement explicit
    points: list[Point]
    _values: dict[tuple[sp.Expr, int], Value | None] = field(default_factory=dict)

    def outcomes(self, statement: Statement) -> Iterator[bool]:
        """Whether it seems to hold, at each point at which both have a value."""
        relation = as_relation(statement)
        slack = fmpq(0) if self.claim.tolerance is None else rational(self.claim.tolerance)
        for number in range(len(self.points)):
            left = self._value(relation.lhs, number)
            right = None if left is None else self._value(relation.rhs, number)
            if left is not None and right is not None:
                with ctx.workprec(4 * _BITS):
                    gap, margin = left - right, slack + abs(left) * fmpq(1, 2**20)
                    if isinstance(relation, sp.Eq | sp.Ne) or isinstance(gap, acb):
                        fails = abs(gap) > margin and isinstance(relation, sp.Eq)
                    else:
                        fails = (gap if "<" in relation.rel_op else -gap) > margin
                yield not fails

    def is_void(self, statement: Statement) -> bool:
        """Whether it only says that 0 = 0, as it does when a factor has been made to vanish."""
        values = (self._value(as_relation(statement).lhs, n) for n in range(len(self.points)))
        is_zero = next((not abs(value) > 0 for value in values if value is not None), False)
        return is_zero and 0 not in statement.args

    def _value(self, member: sp.Expr, number: int) -> Value | None:
        if (member, number) not in self._values:
            self._values[member, number] = None
            with suppress(balls.Unevaluable):
                self._values[member, number] = estimate(
                    member, self.points[number], 4 * _BITS, _BITS
                )
        return self._values[member, number]


def shortlist(claim: Claim) -> Verdict:
    def places(glance: _Glance) -> Iterator[int]:
        for place, alternative in enumerate(claim.alternatives):
            with suppress(Stuck):
                explicit = glance.likewise(alternative)
                if next(glance.outcomes(explicit), False) and not glance.is_void(explicit):
                    yield place

    glance = next(_glances(claim), None)
    found = []
    with suppress(effort.Exhausted):  # those that were found until then still count
        for place in islice(places(glance), _MOST) if glance else ():
            found.append(place)
    return replace(undecided("only a glance was asked for"), shortlist=tuple(found))


def seems_to_fail(claim: Claim) -> bool:
    """With finite laws and with densities, in every natural range."""
    relation, seen = as_relation(claim.statement), False
    for glance in _glances(claim) if isinstance(relation, sp.Rel) else ():
        if isinstance(relation, sp.Eq):
            outcomes = list(glance.outcomes(glance.claim.statement))
            if any(outcomes):
                effort.see_a_prospect()
                return False
            seen |= bool(outcomes)
        elif (holds := next(glance.outcomes(glance.claim.statement), None)) is not False:
            if holds:
                effort.see_a_prospect()
            return False
        else:
            seen = True
    return seen


def _glances(claim: Claim) -> Iterator[_Glance]:
    plain = replace(claim, alternatives=())
    if not claim.in_general:
        yield _Glance(plain, lambda statement: statement, list(_points(plain, claim)))
        return
    worlds = worlds_for(whole_of(plain))
    for world in (
        [worlds[1], worlds[0]] if worlds[1].discrete > worlds[0].discrete else worlds[:1]
    ):  # the quickest first
        with suppress(Stuck):
            found = in_world(plain, world)
            if takes_for_independent(found, world) and (
                claim.alternatives or means_dependence(claim.statement)
            ):
                found = in_world(plain, world.made_dependent(whole_of(plain)))
            yield _Glance(found.claim, found.likewise, list(_points(found.claim, claim)))


def _points(explicit: Claim, claim: Claim) -> Iterator[Point]:
    """An alternative may have a symbol that has cancelled here."""
    symbols = free_symbols(together(explicit.statement, *claim.alternatives))
    wider = replace(explicit, statement=together(*sorted(symbols, key=str)))
    unstated = explicit.unstated | symbols - free_symbols(explicit.statement)
    for added in ranges.natural(unstated, explicit.assumptions):
        yield from points_of(wider, added, Kind.GENERIC, 1)
