"""Monotone and concave functions, and least upper bounds."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from itertools import chain
from typing import TYPE_CHECKING

import sympy as sp

from symrisk.kernel.exact import (
    continuity,
    derivatives,
    facts,
    finiteness,
    integrals,
    limits,
    normal,
    prover,
    roots,
    signs,
)
from symrisk.kernel.exact.failure import (
    NONNEGATIVE,
    NONPOSITIVE,
    POSITIVE,
    Unproved,
    first,
    having,
)
from symrisk.language import (
    Concave,
    Convex,
    Decreasing,
    Increasing,
    OnAnInterval,
    Supremum,
    free_symbols,
    heads,
    quantified,
    rebuild,
    same,
    substitute,
    times,
)

if TYPE_CHECKING:
    from symrisk.kernel.exact.context import Context
    from symrisk.kernel.exact.integrals import Range
    from symrisk.kernel.exact.prover import Reasons

# A differentiable function is convex just if its derivative increases: (order, direction).
SHAPES = {Increasing: (0, 1), Decreasing: (0, -1), Convex: (1, 1), Concave: (1, -1)}


def require(statement: OnAnInterval, context: Context, by: Reasons) -> None:
    span = integrals.Range.of(statement, context)
    body, inside = prover.rewritten(span.body, span.closed, by, [])
    continuity.require(body, frozenset({span.x}), inside)
    if type(statement) in SHAPES:
        order, direction = SHAPES[type(statement)]
        if order:
            body = derivatives.carried_out(derivatives.of(body, span.x), span.open)
        _require_increasing(times(direction, body), span, by)


def _require_increasing(body: sp.Expr, span: Range, by: Reasons) -> None:
    """Inside the range: by its derivative, or because it is a function that is known to."""
    known = (rebuild(sp.Eq, (body, other)) for other in _known_to_increase(span))
    slope = having(derivatives.of(body, span.x), NONNEGATIVE)
    first(partial(prover.require, claim, span.open, by) for claim in chain([slope], known))


def _known_to_increase(span: Range) -> Iterator[sp.Expr]:
    context = span.outside
    if (question := "a known shape") in context.pending:
        return  # one shape may be the condition of another, and that of the first
    context = context.asking(question)
    for fact in map(quantified, context.known):
        if type(fact.body) in SHAPES and span.x not in free_symbols(fact.body):
            with suppress(Unproved):
                wider = integrals.Range.of(facts.instance(fact, {}, context), context)
                for a, b in ((wider.low, span.low), (span.high, wider.high)):
                    signs.require(normal.difference(a, b, context), NONPOSITIVE, context)
                order, direction = SHAPES[type(fact.body)]
                body = substitute(wider.body, {wider.x: span.x})
                yield times(direction, derivatives.of(body, span.x) if order else body)


def open_range(node: Supremum, context: Context) -> Range:
    span = integrals.Range.of(node, context)
    signs.require(span.length, POSITIVE, context)
    if span.orientation < 0 or node.args[1][0].is_integer:
        raise Unproved("a supremum needs a real variable, and its ends in order")
    return span


def supremum(node: Supremum, context: Context) -> sp.Expr:
    span = open_range(node, context)
    if heads(node):
        if any(same(node, known) for known in finiteness.known_finite(Supremum, context)):
            return node
        raise Unproved("a supremum is not known to be finite")
    body = normal.finite(normal.real(span.body, span.open), span.open)
    slope = normal.finite(derivatives.of(span.body, span.x), span.open)

    def monotone() -> sp.Expr:
        end = span.ends()[signs.weak(slope, span.open) > 0]
        return normal.form(limits.of(body, span.near(*end)), context)

    def unbounded(end: sp.Expr, side: int) -> sp.Expr:
        if limits.of(body, span.near(end, side)) is not sp.oo:
            raise Unproved("a supremum is not known")
        return sp.oo

    peaks = (partial(_peak, span, point) for point in roots.proposed(slope, span.x))
    return first([*peaks, partial(monotone), *(partial(unbounded, *end) for end in span.ends())])


def _peak(span: Range, point: sp.Expr) -> sp.Expr:
    return normal.finite(at_stationary_point(span, point, ()), span.outside)


def at_stationary_point(span: Range, point: sp.Expr, by: Reasons) -> sp.Expr:
    """A concave function is greatest where its derivative is 0."""
    context, x = span.outside, span.x
    facts.require_admissible(x, point, context)
    for a, b in ((point, span.low), (span.high, point)):
        signs.require(normal.difference(a, b, context), POSITIVE, context)
    body, inside = prover.rewritten(span.body, span.open, by, [])
    slope = normal.finite(derivatives.of(body, x), inside)
    prover.require(rebuild(sp.Eq, (substitute(slope, {x: point}), sp.S.Zero)), context, by)
    _require_increasing(times(-1, slope), span, by)
    return substitute(span.body, {x: point})


def require_bounded(node: Supremum, bound: sp.Expr, context: Context, by: Reasons) -> None:
    """The least upper bound is at most any other."""
    facts.require_admissible(sp.Dummy(), bound, context)
    body, (x, low, high) = node.args
    _, y, body = context.binding(x, body, bound, low, high)
    span = open_range(Supremum(body, (y, low, high)), context)
    prover.prove(rebuild(sp.Le, (span.body, bound)), span.open, by)
