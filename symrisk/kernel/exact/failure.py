"""Sets of signs, and the exceptions that say what could not be shown."""

from collections.abc import Callable, Iterable
from copy import copy
from typing import TypeVar

import sympy as sp
from sympy.core.relational import Relational

from symrisk.language import rebuild
from symrisk.numeric.evaluation import SIGNS_THAT_SATISFY

T = TypeVar("T")
Signs = frozenset[int]
NEGATIVE, ZERO, POSITIVE = (frozenset({sign}) for sign in (-1, 0, 1))
NONNEGATIVE, NONPOSITIVE, NONZERO = POSITIVE | ZERO, NEGATIVE | ZERO, POSITIVE | NEGATIVE
ANY = NONZERO | ZERO

_RELATIONS = {
    frozenset(signs): Relational.ValidRelationOperator[name]
    for name, signs in SIGNS_THAT_SATISFY.items()
}


def signs_of(relation: Relational) -> Signs:
    """The signs of left − right that make the relation true."""
    return frozenset(SIGNS_THAT_SATISFY[relation.rel_op])


def having(expression: sp.Expr, signs: Signs) -> Relational:
    """The relation which says that the expression has one of these signs."""
    return rebuild(_RELATIONS[signs], (expression, sp.S.Zero))


class Unproved(Exception):
    """The kernel could not show something, which may yet be true.

    `needs` is a condition for a member to exist that would let the argument go on. `pivot` is an
    expression on whose sign one could split into cases. `case` is the one, of such a split, in
    which the argument stopped.
    """

    def __init__(
        self, reason: str, *, needs: Relational | None = None, pivot: sp.Expr | None = None
    ) -> None:
        super().__init__(reason)
        self.needs, self.pivot = needs, pivot
        self.case: tuple[Relational, ...] = ()

    def in_case(self, *case: Relational) -> "Unproved":
        narrower = copy(self)  # a context may remember this one
        narrower.case = case
        return narrower


class Undefined(Unproved):
    """A side condition certainly fails, as that a divisor is not 0."""


class Diverges(Unproved):
    """An integral, a series or a limit certainly has no value, not even ±∞."""


class Contradicted(Unproved):
    """The relation fails throughout the context, by however little."""


def first(attempts: Iterable[Callable[[], T]]) -> T:
    """The result of the first attempt that succeeds, or else the most useful failure."""
    failures = []
    for attempt in attempts:
        try:
            return attempt()
        except Unproved as failure:
            failures.append(failure)
    raise max(
        failures or [Unproved("no rule applies")],
        key=lambda f: (isinstance(f, Diverges), f.needs is not None or f.pivot is not None),
    )


def succeeds(attempt: Callable[[], object]) -> bool:
    try:
        attempt()
    except Unproved:
        return False
    return True
