"""A chain of steps, written as on a blackboard: one line and one reason a step."""

import sys
from collections.abc import Callable, Mapping
from pathlib import Path
from types import FrameType
from typing import Any, Self

import sympy as sp
from sympy.logic.boolalg import Boolean

from symrisk.derive.reasons import Fact, Reason, expression, unpacked
from symrisk.errors import SymriskError
from symrisk.kernel.proofs import moves
from symrisk.language import Asymptotic, Statement, conjuncts, rebuild

_HERE = Path(__file__).parent


def caller() -> moves.Place:
    """The line of the derivation that is being run."""
    frame: FrameType = sys._getframe(1)
    while Path(frame.f_code.co_filename).parent == _HERE and frame.f_back:
        frame = frame.f_back
    return moves.Place(frame.f_code.co_filename, frame.f_lineno)


def statements(given: Any) -> tuple[Statement, ...]:
    if given is True or given is False:
        raise SymriskError(
            "expected a statement, but Python has already decided it: write Eq(a, b), not a == b"
        )
    for part in (found := conjuncts(given)):
        if not isinstance(part, Boolean) or isinstance(part, sp.Expr):
            raise SymriskError(f"expected a statement such as Eq(a, b) or a < b, not {part!r}")
    return found


def statement(given: Any) -> Statement:
    if len(found := statements(given)) != 1:
        raise SymriskError("expected one statement")
    return found[0]


class Chain(Fact):
    """Each method adds a step and returns the chain. As a reason, it stands for its conclusion."""

    def __init__(
        self,
        move: moves.Chain,
        start: sp.Expr | None,
        label: str,
        conclude: Callable[[], Mapping[str, Statement]],
        goal: Statement | None = None,
    ) -> None:
        super().__init__(label, {})
        self._move, self._last, self._conclude, self._goal = move, start, conclude, goal

    def _statements(self) -> Mapping[str, Statement]:
        return self._conclude()

    def equals(self, member: Any, *, by: Reason = ()) -> Self:
        return self._relate(sp.Eq, member, by)

    def at_most(self, member: Any, *, by: Reason = ()) -> Self:
        return self._relate(sp.Le, member, by)

    def at_least(self, member: Any, *, by: Reason = ()) -> Self:
        return self._relate(sp.Ge, member, by)

    def less_than(self, member: Any, *, by: Reason = ()) -> Self:
        return self._relate(sp.Lt, member, by)

    def greater_than(self, member: Any, *, by: Reason = ()) -> Self:
        return self._relate(sp.Gt, member, by)

    def near(self, *conditions: Statement) -> Self:
        """In a limit: the equations hold under these conditions, which hold eventually."""
        self._approach()
        self._move.near += statements(conditions)
        return self

    def asymptotic_to(self, member: Any, *, by: Reason = ()) -> Self:
        return self.then(
            Asymptotic(self._end(), expression(member), *self._approach().args[1:3]), by=by
        )

    def tends_to(self, limit: Any, *, by: Reason = ()) -> Self:
        left = rebuild(sp.Limit, (self._end(), *self._approach().args[1:]))
        return self.then(rebuild(sp.Eq, (left, expression(limit))), by=by)

    def then(self, relation: Statement, *, by: Reason = ()) -> Self:
        """A step with both of its members. The left one must be where the chain has got to."""
        relation = statement(relation)
        self._move.steps.append(moves.Step(caller(), relation, *unpacked(by)))
        self._last = relation.args[1] if isinstance(relation, sp.Rel | Asymptotic) else None
        return self

    def holds(self, *, by: Reason = ()) -> Self:
        """In an induction: the statement of this case, in one step."""
        if self._goal is None:
            raise SymriskError(
                "only the base or the step of an induction has a statement that can hold"
            )
        return self.then(self._goal, by=by)

    def _relate(self, kind: type, member: Any, by: Reason) -> Self:
        return self.then(rebuild(kind, (self._end(), expression(member))), by=by)

    def _end(self) -> sp.Expr:
        if self._last is None:
            raise SymriskError("this statement has no member to go on from")
        return self._last

    def _approach(self) -> sp.Limit:
        if self._move.approach is None:
            raise SymriskError(
                "this chain takes no limit: start it with d.limit(expression, x, point)"
            )
        return self._move.approach
