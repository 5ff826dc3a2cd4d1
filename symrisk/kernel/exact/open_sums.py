"""Sums with no closed form: whether they converge, their sign, and one way to write each."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING

import sympy as sp

from symrisk.kernel.exact import convergence, expectations, facts, finiteness, normal, signs, sums
from symrisk.kernel.exact.failure import NONNEGATIVE, NONZERO, Signs, Unproved, first
from symrisk.kernel.exact.linearity import combination, holding, separated, standard_variable
from symrisk.kernel.exact.rational import constant_term, factors, tidy, total
from symrisk.language import free_symbols, heads, ranged, substitute

if TYPE_CHECKING:
    from symrisk.kernel.exact.context import Context

MOST_MOVED = 8  # terms that are taken off, or added, at one end


def form(term: sp.Expr, span: sums.Range) -> sp.Expr:
    """The sum of a term, shifted so that a sequence in it is taken at k, and from k = 1 to an
    upper limit with no constant term. So sums that differ by a few terms have the same atom."""
    if span.high is sp.oo:
        first([partial(_as_known, term, span), partial(_by_comparison, term, span)])
    if not (offset := _offset(term, span.k)):
        return _with_standard_ends(term, span)
    moved = ranged(
        sp.Sum, span.at(term, span.k - offset), span.k, span.low + offset, span.high + offset
    )
    span = sums.Range.of(moved, span.outside)
    parts = combination(normal.finite(span.body, span.inside), holding(span.k))
    return total(c * _with_standard_ends(part, span) for part, c in parts.items())


def _offset(term: sp.Expr, k: sp.Symbol) -> int:
    """The least c for which the first sequence in the term is taken at k + c."""
    found = [
        (application.func.name, int(c))
        for application in facts.applications(term)
        for argument in application.args
        if (c := tidy(argument - k)).is_Integer
    ]
    return min(found)[1] if found else 0


def _with_standard_ends(term: sp.Expr, span: sums.Range) -> sp.Expr:
    body, k = standard_variable(term, span.k)
    context = span.outside
    low = sp.S.One if span.low.is_Integer else span.low
    high = span.high if span.high is sp.oo else tidy(span.high - constant_term(span.high))

    def between(start: sp.Expr, stop: sp.Expr) -> sp.Expr:
        """The terms from start up to stop − 1, with a minus sign if stop is the smaller."""
        if not (count := tidy(stop - start)).is_Integer or abs(count) > MOST_MOVED:
            raise Unproved("a sum has no rule")
        indices = (start + i for i in range(min(count, 0), max(count, 0)))
        return sp.sign(count) * total(normal.finite(span.at(term, i), context) for i in indices)

    with suppress(Unproved):
        signs.require(normal.add([high, 1 - low]), NONNEGATIVE, context)
        above = 0 if high is sp.oo else between(high + 1, span.high + 1)
        return total([between(span.low, low), ranged(sp.Sum, body, k, low, high), above])
    return ranged(sp.Sum, body, k, span.low, span.high)


def _as_known(term: sp.Expr, span: sums.Range) -> None:
    """A multiple of a series that is known to converge, or bounded by one with positive terms."""
    k, outside = span.k, span.outside.asking(("series", term))
    far = span.inside.asking(("series", term)).approaching(k, sp.oo, -1)

    def centred(each: sp.Expr) -> sp.Expr:
        return normal.finite(span.at(each, k - _offset(each, k)), far)

    for series in finiteness.known_finite(sp.Sum, outside):
        if len(series.args) > 2 or series.args[1][2] is not sp.oo or k in free_symbols(series):
            continue
        with suppress(Unproved):
            known = centred(substitute(series.args[0], {series.args[1][0]: k}))
            if known == 0:
                continue
            constant, moving = separated(tidy(centred(term) / known), holding(k))
            normal.finite(constant, far)
            if moving == 1 or (
                _are_bounded(factors(moving)[1], far) and signs.within(known, NONNEGATIVE, far)
            ):
                return
    raise Unproved("a series is not known to converge")


def _by_comparison(term: sp.Expr, span: sums.Range) -> None:
    """Bounded arbitrary factors, times a formula whose series converges absolutely."""
    far = span.inside.approaching(span.k, sp.oo, -1)
    number, parts = factors(term)
    arbitrary = [(factor, n) for factor, n in parts if is_arbitrary(factor, span.k)]
    explicit = sp.Mul(number, *(f**n for f, n in parts if (f, n) not in arbitrary))
    if (
        not arbitrary
        or not _are_bounded(arbitrary, far)
        or convergence.tail(tidy(explicit), far) != 0
    ):
        raise Unproved("a series is not known to converge")


def is_arbitrary(factor: sp.Expr, k: sp.Symbol) -> bool:
    """Whether it has a sequence in it of which no formula is known."""
    return bool(heads(factor)) and any(k in free_symbols(a) for a in facts.applications(factor))


def _are_bounded(parts: Iterable[tuple[sp.Expr, int]], context: Context) -> bool:
    return all(n > 0 and expectations.is_at_most_one(factor, context) for factor, n in parts)


def bounds(atom: sp.Sum, context: Context) -> list[tuple[sp.Expr, Signs]]:
    """A sum has the sign that all its terms have, or is 0 if it may have none."""

    def search() -> list[tuple[sp.Expr, Signs]]:
        with suppress(Unproved):
            span = sums.Range.of(atom, context.asking(("sign of a sum", atom)))
            found = signs.possible(normal.finite(span.body, span.inside), span.inside)
            if not found >= NONZERO:
                filled = signs.within(normal.add([span.high, -span.low]), NONNEGATIVE, context)
                return [(atom, found if filled else found | {0})]
        return []

    return context.remember(("bounds", atom), search)
