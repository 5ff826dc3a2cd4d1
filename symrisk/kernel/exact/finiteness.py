"""Which terms may be infinite, and when a known statement shows that one is not.

Symbols, arbitrary functions and random variables are real. An integral, a series, a mean, a limit
or a supremum may be ±∞, and a time of first passage may be ∞.

A relation in which no ∞ is written has finite members. A term of a member need not be finite, as
1/∞ = exp(−∞) = 0. It is so only if the relation would fail with ±∞ in its place.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache, partial
from typing import TYPE_CHECKING

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational

from symrisk.kernel.exact import events, expectations, facts, integrals, normal, signs, sums
from symrisk.kernel.exact.atoms import is_infinite
from symrisk.kernel.exact.failure import NONZERO, POSITIVE, Signs, Unproved, succeeds
from symrisk.language import (
    Covariance,
    Expectation,
    Finite,
    FirstPassage,
    Indicator,
    Probability,
    Statement,
    Supremum,
    Variance,
    is_random,
    quantified,
    scope,
    substitute,
)

if TYPE_CHECKING:
    from symrisk.kernel.exact.context import Context

MAY_DIVERGE = (
    sp.Integral,
    sp.Sum,
    sp.Product,
    sp.Limit,
    Supremum,
    Expectation,
    Variance,
    Covariance,
)

# Each of these is infinite, or has no value, if one of its arguments is infinite.
_UNBOUNDED = (
    *(sp.Add, sp.Mul, sp.Abs, sp.log, sp.floor, sp.ceiling, sp.gamma, sp.factorial),
    *(sp.sin, sp.cos, sp.tan, sp.sinh, sp.cosh, Variance, Covariance, Relational, Finite),
)


def shows_infinity(node: sp.Basic) -> bool:
    """Whether ∞ is written as a value, and not merely as the end of a range."""
    return is_infinite(node) or (
        not scope(node)
        and not isinstance(node, Expectation | Probability)
        and any(map(shows_infinity, node.args))
    )


@lru_cache(maxsize=5000)
def plainly_finite(node: sp.Basic, is_finite: bool = True) -> frozenset[sp.Basic]:
    """The subterms that are finite, by their place alone, if `node` exists and `is_finite`."""
    own = frozenset([node] * is_finite)
    if scope(node) or isinstance(node, sp.Piecewise | sp.Derivative):
        return own
    found = own.union(
        *(plainly_finite(part, _is_kept(node, i, is_finite)) for i, part in enumerate(node.args))
    )
    if isinstance(node, Probability | Indicator) or (
        isinstance(node, Expectation) and len(node.args) > 1
    ):  # P(Σ Xₖ < 1) has a value even if the series may diverge, and so may E[Σ Xₖ | A]
        return own | {part for part in found if not is_random(part)}
    return found


def _is_kept(node: sp.Basic, place: int, is_finite: bool) -> bool:
    """Whether the argument in this place has to be finite."""
    if isinstance(node, AppliedUndef):
        return True
    if isinstance(node, sp.Pow):
        return is_finite and place == 0 and node.exp.is_Rational and node.exp.p > 0
    if isinstance(node, Expectation):
        return is_finite and place == 0
    return is_finite and isinstance(node, _UNBOUNDED)


def follows(term: sp.Expr, statement: Statement, context: Context) -> bool:
    """Whether a statement that holds shows one of its exposed terms to be finite."""
    if shows_infinity(statement) or _has_a_passage_time(statement, context):
        return False
    if term in plainly_finite(statement):
        return True
    if is_random(term):  # it may be infinite on some paths alone
        return False

    def by_exclusion() -> bool:
        inner = context.asking(("finite", term, statement))
        return all(
            _fails(substitute(statement, {term: sign * sp.oo}), inner)
            for sign in _signs_of_divergence(term, inner)
        )

    with suppress(Unproved):
        return context.remember(("finite", term, statement), by_exclusion)
    return False


def _fails(statement: Statement, context: Context) -> bool:
    """Whether a member is infinite, or the relation is false."""
    if any(is_infinite(normal.form(member, context)) for member in statement.args):
        return True
    return isinstance(statement, Relational) and not normal.truth(statement, context)


def _signs_of_divergence(term: sp.Expr, context: Context) -> Signs:
    """What adds up terms of one sign can only diverge that way."""
    if isinstance(term, Variance | Supremum):
        return POSITIVE
    with suppress(Unproved):
        if isinstance(term, Expectation):
            return _signs(term.args[0], expectations.surely(context))
        if isinstance(term, sp.Sum):
            terms = sums.Range.of(term, context)
            return _signs(terms.body, terms.inside)
        if isinstance(term, sp.Integral):
            span = integrals.Range.of(term, context)
            return frozenset(span.orientation * sign for sign in _signs(span.body, span.open))
    return NONZERO


def _signs(body: sp.Expr, context: Context) -> Signs:
    return signs.possible(normal.finite(body, context), context) & NONZERO


def known_finite(kind: type, context: Context) -> Iterator[sp.Expr]:
    """The terms of a kind that known statements show to be finite, with variables as named."""
    for fact in map(quantified, context.known):
        if isinstance(fact.body, Relational | Finite):
            found = [part for part in facts.exposed(fact.body) if isinstance(part, kind)]
            if found and succeeds(partial(facts.instance, fact, {}, context)):
                yield from (part for part in found if follows(part, fact.body, context))


def passage_times(statements: tuple[Statement, ...]) -> frozenset[sp.Expr]:
    return frozenset(s.time for s in statements if isinstance(s, FirstPassage))


def may_never_come(node: sp.Basic, context: Context) -> bool:
    """Whether it is a time of first passage that is not known to be finite."""
    if not isinstance(node, AppliedUndef) or node.args:
        return False
    return node in context.remember("passage times", lambda: _open_times(context))


def _open_times(context: Context) -> frozenset[sp.Expr]:
    times = passage_times(context.known)
    return times.difference(*(bounded_by(s, context) for s in context.known if times))


def bounded_by(statement: sp.Basic, context: Context) -> list[sp.Expr]:
    """The time of first passage, if any, that is finite where this holds: T in T < ∞ or T ≤ 5."""
    times = passage_times(context.known)
    if isinstance(statement, Finite):
        return [time for time in statement.args if time in times]
    if isinstance(statement, sp.Lt | sp.Gt) and statement.lts in times:
        return [statement.lts]
    if isinstance(statement, sp.Le | sp.Ge) and statement.lts in times:
        bound = statement.gts
        is_real = not (bound.has(*times, *MAY_DIVERGE) or shows_infinity(bound))
        return [statement.lts] * is_real
    return []


def _has_a_passage_time(statement: Statement, context: Context) -> bool:
    """As T ≥ E X has, whose members may both be ∞."""
    return is_random(statement) and any(
        may_never_come(variable, context) for variable in events.variables(statement)
    )
