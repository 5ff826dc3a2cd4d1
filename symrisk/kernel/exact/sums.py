"""Sums and products: written out, or recognised as a standard series by the ratio of terms."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING

import sympy as sp
from sympy.concrete.gosper import gosper_term
from sympy.functions.combinatorial.numbers import stirling

from symrisk.kernel.exact import convergence, facts, limits, normal, open_sums, prover, signs
from symrisk.kernel.exact.atoms import Exp, Power, familiar, is_infinite
from symrisk.kernel.exact.failure import (
    NONNEGATIVE,
    POSITIVE,
    ZERO,
    Diverges,
    Unproved,
    first,
    having,
)
from symrisk.kernel.exact.linearity import combination, holding, separated, standard_variable
from symrisk.kernel.exact.rational import coefficients, factors, linear, quotient, tidy
from symrisk.language import (
    free_symbols,
    heads,
    minus,
    over,
    plus,
    power,
    ranged,
    rebuild,
    scope,
    substitute,
    times,
)

if TYPE_CHECKING:
    from symrisk.kernel.exact.context import Context

MOST_WRITTEN_OUT = 300


@dataclass(frozen=True)
class Range:
    """A sum or product over k = low, …, high, which is empty if high = low − 1."""

    body: sp.Expr
    k: sp.Symbol
    low: sp.Expr
    high: sp.Expr
    outside: Context
    inside: Context

    @staticmethod
    def of(node: sp.Sum | sp.Product, context: Context) -> Range:
        parts = scope(node)
        assert parts  # SymPy builds no sum without limits
        low, high = (normal.form(end, context) for end in parts.outside)
        if not low.is_integer or not (high is sp.oo or high.is_integer):
            raise Unproved("a limit of a sum is not known to be an integer")
        signs.require(normal.add([high, 1 - low]), NONNEGATIVE, context)
        inner, k, body = context.binding(*parts.variables, *parts.inside, low, high, integer=True)
        return Range(body, k, low, high, context, inner.between(k, low, high, closed=True))

    def written_out(self) -> list[sp.Expr] | None:
        count = normal.add([self.high, 1 - self.low])
        if not count.is_Integer or count > MOST_WRITTEN_OUT:
            return None
        return [self.at(self.body, self.low + j) for j in range(count)]

    def at(self, term: sp.Expr, index: sp.Expr) -> sp.Expr:
        return facts.with_value(term, self.k, index)


def product(node: sp.Product, context: Context) -> sp.Expr:
    span = Range.of(node, context)
    if (parts := span.written_out()) is not None:
        return normal.finite(times(*parts), context)
    if span.high is sp.oo:
        raise Unproved("an infinite product has no rule")
    body, count = normal.finite(span.body, span.inside), span.high + 1 - span.low
    constant, moving = separated(body, holding(span.k))
    result = [power(constant, count)]
    number, linear_factors = factors(moving)
    for factor, n in linear_factors:
        if isinstance(factor, Exp):
            exponents = ranged(sp.Sum, n * factor.args[0], span.k, span.low, span.high)
            result.append(rebuild(sp.exp, (exponents,)))
            continue
        line = linear(factor, span.k)
        if not line or not signs.is_nonzero(line[0], context):
            return ranged(sp.Product, *standard_variable(body, span.k), span.low, span.high)
        # ∏ (k − r) is a falling factorial, from the end at which its factors are largest in size
        slope, root = line
        sign = signs.definite(normal.finite(span.k - root, span.inside), span.inside)
        a, b = ((span.low - root, span.high - root), (root - span.high, root - span.low))[sign < 0]
        falling = over(rebuild(sp.gamma, (b + 1,)), rebuild(sp.gamma, (a,)))
        result.append(power(times(power(sign * slope, count), falling), n))
    return normal.finite(times(power(number, count), *result), context)


def form(node: sp.Sum, context: Context) -> sp.Expr:
    span = Range.of(node, context)
    if (parts := span.written_out()) is not None:
        return normal.finite(plus(*parts), context)
    body = normal.finite(span.body, span.inside)

    def by_terms() -> sp.Expr:
        values = [
            normal.multiply([normal.finite(coefficient, context), _of_term(term, span)], context)
            for term, coefficient in combination(body, holding(span.k)).items()
        ]
        return normal.add(values)

    def whole() -> sp.Expr:
        if body == 0:
            return body
        methods = [_hypergeometric, _telescoping]
        if span.high is sp.oo and not open_sums.is_arbitrary(body, span.k):
            methods.append(_by_its_terms)
        return first(partial(method, body, span) for method in methods)

    try:
        return whole()
    except Diverges:
        raise
    except Unproved as failure:
        try:
            return by_terms()
        except Unproved as other:  # one term that diverges does not make the sum diverge
            raise (
                failure if isinstance(other, Diverges) or failure.needs is not None else other
            ) from None


def _of_term(term: sp.Expr, span: Range) -> sp.Expr:
    def by_falling_powers() -> sp.Expr:
        """kⁿ = Σ S(n, j) k(k − 1)⋯(k − j + 1), and each of those only shifts a standard series."""
        k, n = span.k, dict(factors(term)[1]).get(span.k, 0)
        if n < 2:
            raise Unproved("a series has no rule")
        return normal.add(
            [
                stirling(n, j) * _hypergeometric(tidy(term * sp.ff(k, j) / k**n), span)
                for j in range(1, n + 1)
            ]
        )

    return first(
        [
            lambda: _hypergeometric(term, span),
            lambda: _telescoping(term, span),
            by_falling_powers,
            lambda: open_sums.form(term, span),
        ]
    )


def _hypergeometric(term: sp.Expr, span: Range, skipped: int = 0) -> sp.Expr:
    """The exponential, geometric and binomial series, from t(k + 1) = ratio(k) · t(k)."""
    context, j = span.outside, span.k
    if open_sums.is_arbitrary(term, j):
        raise Unproved("a series has no rule")
    start = span.low + skipped
    head = normal.finite(span.at(term, start), context)
    length = normal.add([span.high, -start])  # the last value of j = k − start
    if head == 0 and skipped < 8:
        if signs.within(length, POSITIVE, context):
            return _hypergeometric(term, span, skipped + 1)
        signs.require(length, NONNEGATIVE, context)
        more = having(length, POSITIVE)
        longer = replace(span, outside=context.given(more), inside=span.inside.given(more))
        value = _hypergeometric(term, longer, skipped + 1)
        prover.require_zero(value, context.given(having(length, ZERO)))  # if that term is the last
        return value
    inner = span.inside.forgetting(j).between(
        j, sp.S.Zero, normal.add([length, sp.S.NegativeOne]), closed=True
    )
    this, following = (normal.finite(span.at(term, start + j + i), inner) for i in (0, 1))
    if this == 0:
        raise Unproved("a series has no rule")
    ratio = tidy(following / this)
    top, bottom = (coefficients(part, j) for part in quotient(ratio))
    if not top or not bottom or any(j in free_symbols(c) for c in (*top, *bottom)):
        raise Unproved("a series has no rule")
    normal.finite(ratio, inner)
    z = normal.finite(over(top[-1], bottom[-1]), context)
    shape = len(top), len(bottom)
    m = tidy(bottom[0] / bottom[-1])
    if length is sp.oo and (shape == (1, 1) or (shape == (2, 2) and m == 1)):
        for edge in (1 - z, 1 + z):  # the ratio test
            signs.require(tidy(edge), POSITIVE, context)
    if shape == (1, 1):  # zʲ
        if z == 1:
            return normal.multiply([head, normal.add([length, sp.S.One])], context)
        last = 0 if length is sp.oo else power(z, length + 1)
        return normal.finite(over(times(head, minus(1, last)), 1 - z), context)
    if shape == (1, 2) and length is sp.oo and m.is_Integer and m > 0:  # zʲ/(j + m − 1)!
        omitted = (over(power(z, i), sp.factorial(i)) for i in range(m - 1))
        tail = minus(rebuild(sp.exp, (z,)), plus(*omitted))
        return normal.finite(over(times(head, sp.factorial(m - 1), tail), power(z, m - 1)), context)
    if shape == (2, 2) and m == 1:  # C(a + j − 1, j) zʲ, which stops by itself if a = −length
        a = tidy(top[0] / top[1])
        if length is sp.oo or (tidy(a + length) == 0 and signs.weak(length, context) > 0):
            return normal.finite(times(head, power(1 - z, -a)), context)
    raise Unproved("a series has no rule")


def _by_its_terms(term: sp.Expr, span: Range) -> sp.Expr:
    """±∞ or divergence, if the terms are not small enough."""
    near = span.inside.approaching(span.k, sp.oo, -1)
    size = tidy(substitute(term, {(alternating := Power(-1, span.k)): 1}))
    if size == term:  # the comparison with 1/(k log k) is the same as for an integral
        if is_infinite(tail := convergence.tail(term, near)):
            return tail
    elif tidy(size * alternating) == term and signs.is_nonzero(limits.of(size, near), near):
        raise Diverges("the terms of the series do not tend to 0")
    raise Unproved("a series has no rule")


def _telescoping(term: sp.Expr, span: Range) -> sp.Expr:
    """Σ (G(k + 1) − G(k)), for a proposal G that is checked."""

    def summed(proposal: sp.Expr) -> sp.Expr:
        step = minus(span.at(proposal, span.k + 1), proposal)
        prover.require_zero(minus(step, term), span.inside)
        last = (
            limits.one_sided(proposal, span.k, sp.oo, -1)
            if span.high is sp.oo
            else span.at(proposal, span.high + 1)
        )
        return normal.form(minus(last, span.at(proposal, span.low)), span.outside)

    return first(partial(summed, proposal) for proposal in _antidifferences(term, span))


def _antidifferences(term: sp.Expr, span: Range) -> Iterator[sp.Expr]:
    k = span.k
    polynomial = coefficients(term, k)
    if polynomial and not any(k in free_symbols(c) for c in polynomial):
        yield sp.Add(*(c * sp.bernoulli(i + 1, k) / (i + 1) for i, c in enumerate(polynomial)))
    if span.body.is_Add:
        yield from (times(-1, part) for part in span.body.args)
    if span.outside.searching and not heads(term):
        with suppress(Exception):  # SymPy's search has no contract for its failures
            shown = sp.powsimp(familiar(term).doit())
            if (multiple := gosper_term(shown, k)) is not None:
                yield times(multiple, term)
