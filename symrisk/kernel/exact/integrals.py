"""Definite integrals, as improper Riemann integrals of piecewise continuous functions."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING

import sympy as sp

from symrisk.kernel.exact import (
    antiderivatives,
    continuity,
    convergence,
    facts,
    limits,
    normal,
    prover,
    roots,
    signs,
)
from symrisk.kernel.exact.atoms import generators, is_infinite
from symrisk.kernel.exact.failure import (
    NONNEGATIVE,
    NONPOSITIVE,
    POSITIVE,
    ZERO,
    Diverges,
    Signs,
    Unproved,
    first,
    having,
    succeeds,
)
from symrisk.kernel.exact.linearity import combination, holding, standard_variable
from symrisk.kernel.exact.rational import coefficients, linear, replaced, tidy
from symrisk.language import free_symbols, heads, ranged, rebuild, scope, substitute, times

if TYPE_CHECKING:
    from symrisk.kernel.exact.context import Context


@dataclass(frozen=True)
class Range:
    """An integral with its ends in order, and the contexts inside it."""

    body: sp.Expr
    x: sp.Symbol
    low: sp.Expr
    high: sp.Expr
    orientation: int
    outside: Context
    open: Context
    closed: Context

    @staticmethod
    def of(node: sp.Integral, context: Context) -> Range:
        if not (parts := scope(node)):
            raise Unproved("an integral has no limits")
        low, high = (normal.form(end, context) for end in parts.outside)
        length = normal.difference(high, low, context)
        if length.has(sp.I):
            raise Unproved("an integral has a complex limit")
        orientation = 1 if signs.within(length, NONNEGATIVE, context) else -1
        if orientation < 0 and not signs.within(length, NONPOSITIVE, context):
            raise Unproved(
                "the order of an integral's limits is not known",
                needs=having(length, POSITIVE),
                pivot=length,
            )
        low, high = (low, high)[::orientation]
        inner, x, body = context.binding(*parts.variables, *parts.inside, low, high)
        within = inner.between(x, low, high), inner.between(x, low, high, closed=True)
        return Range(body, x, low, high, orientation, context, *within)

    def ends(self) -> tuple[tuple[sp.Expr, int], ...]:
        """Each end, and the side from which the range approaches it."""
        return (self.low, 1), (self.high, -1)

    def integral(self, body: sp.Expr) -> sp.Integral:
        return ranged(sp.Integral, body, self.x, self.low, self.high)

    def increment(self, antiderivative: sp.Expr) -> sp.Expr:
        """F(high) − F(low), as limits from within."""

        def at(end: sp.Expr, side: int) -> sp.Expr:
            def by_continuity() -> sp.Expr:
                if is_infinite(end):
                    raise Unproved("a limit is not known")
                continuity.require(antiderivative, frozenset({self.x}), self.closed)
                return normal.finite(facts.with_value(antiderivative, self.x, end), self.outside)

            return first([lambda: limits.of(antiderivative, self.near(end, side)), by_continuity])

        below, above = (at(*end) for end in self.ends())
        return normal.form(_added([above, -below]), self.outside)

    @property
    def length(self) -> sp.Expr:
        return normal.difference(self.high, self.low, self.outside)

    def require_zero_if_empty(self, value: sp.Expr) -> None:
        """What is found inside the range says nothing of the case in which it is empty."""
        if signs.is_nonzero(self.length, self.outside):
            return
        own = (
            g
            for g in generators(value)
            if isinstance(g, sp.Integral) and g.args[1][1:] == (self.low, self.high)
        )
        rest = replaced(value, dict.fromkeys(own, sp.S.Zero))
        empty = self.outside.given(having(self.length, ZERO))
        if not succeeds(lambda: prover.require_zero(rest, empty)):
            raise Unproved(
                "the range of an integral may be empty",
                needs=having(self.length, POSITIVE),
                pivot=self.length,
            )

    def near(self, end: sp.Expr, side: int) -> Context:
        return self.open.approaching(self.x, end, side)


def _added(parts: list[sp.Expr]) -> sp.Expr:
    if sp.oo in parts and -sp.oo in parts:
        raise Diverges("the integral diverges")
    return normal.add(parts)


def form(node: sp.Integral, context: Context) -> sp.Expr:
    span = Range.of(node, context)
    if span.low == span.high:
        return sp.S.Zero
    try:
        body = normal.finite(span.body, span.open)
        continuity.require(body, frozenset({span.x}), span.open)
    except Unproved as failure:
        value = _in_two_pieces(span, failure)
    else:
        value = _of_continuous(body, span)
    span.require_zero_if_empty(value)
    return normal.multiply([sp.Integer(span.orientation), value], context)


def _in_two_pieces(span: Range, failure: Unproved) -> sp.Expr:
    """Cut the range at a kink or a pole."""
    pivot = failure.pivot
    if pivot is None or (root := next(roots.proposed(pivot, span.x), None)) is None:
        raise failure
    if line := linear(pivot, span.x):
        cut = normal.finite(line[1], span.outside)
    elif succeeds(lambda: normal.finite(root, span.outside)):
        cut = normal.finite(root, span.outside)
    else:  # what a proposal needs is no condition of the claim
        raise failure
    for end, side in span.ends():
        if signs.definite(normal.difference(cut, end, span.outside), span.outside) != side:
            raise Unproved(str(failure), pivot=line[0] if line else None)
    pieces = (
        ranged(sp.Integral, span.body, span.x, *ends)
        for ends in ((span.low, cut), (cut, span.high))
    )
    return _added([normal.form(piece, span.outside) for piece in pieces])


def _of_continuous(body: sp.Expr, span: Range) -> sp.Expr:
    """Term by term. The terms that have an antiderivative are taken together, as their
    integrals may diverge one by one."""
    convergence.refuse_oscillation(body, span)
    solved, unsolved = [], {}
    parts = combination(body, holding(span.x))
    if len(parts) == 1 and not heads(body):  # these are quicker than a search for an antiderivative
        with suppress(Unproved):
            if not isinstance(value := _without_antiderivative(body, span), sp.Integral):
                return value
    for term, coefficient in parts.items():
        try:
            solved.append(coefficient * antiderivatives.find(term, span.x, span.open))
        except Unproved as failure:
            if (
                failure.needs is not None
                and not free_symbols(failure.needs) & set(span.open.bound)
                and not heads(term)
            ):
                raise
            unsolved[term] = coefficient

    def by_terms() -> sp.Expr:
        values = [span.increment(tidy(sp.Add(*solved)))]
        for term, coefficient in unsolved.items():
            factor = normal.finite(coefficient, span.outside)
            values.append(
                normal.multiply([factor, _without_antiderivative(term, span)], span.outside)
            )
        return normal.add(values)

    def by_several_terms() -> sp.Expr:
        try:
            return by_terms()
        except Diverges:  # another term may make up for the one that does
            raise Unproved("an integral is not known to converge") from None

    parted = by_several_terms if unsolved and len(parts) > 1 else by_terms
    return first([parted, lambda: _without_antiderivative(body, span)])


def _without_antiderivative(term: sp.Expr, span: Range) -> sp.Expr:
    """The beta integral, ±∞, or an atom that is shown to converge."""
    tails = [convergence.at_end(term, span, *end) for end in span.ends()]
    if any(map(is_infinite, tails)):
        return _added(tails)
    if (beta := _beta_integral(term, span)) is not None:
        return beta
    return ranged(sp.Integral, *standard_variable(term, span.x), span.low, span.high)


def _beta_integral(term: sp.Expr, span: Range) -> sp.Expr | None:
    """∫₀ʰ xᵃ⁻¹ (h − x)ᵇ⁻¹ dx = hᵃ⁺ᵇ⁻¹ B(a, b)."""
    if span.low != 0 or is_infinite(span.high) or heads(term):
        return None
    x, h = span.x, span.high
    try:
        slope = normal.finite(rebuild(sp.Derivative, (term, sp.Tuple(x, 1))), span.open)
        line = coefficients(tidy(slope * x * (h - x) / term), x)
        if not line or len(line) > 2 or any(x in free_symbols(c) for c in line):
            return None
        a = tidy(line[0] / h + 1)
        b = tidy(2 - a - (*line, 0)[1])
        scale = normal.finite(
            term / times(rebuild(sp.Pow, (x, a - 1)), rebuild(sp.Pow, (h - x, b - 1))), span.open
        )
        if x in free_symbols(scale):
            return None
        return normal.finite(
            times(scale, rebuild(sp.Pow, (h, a + b - 1)), rebuild(sp.beta, (a, b))), span.outside
        )
    except Unproved:
        return None


def pointwise_sign(expression: sp.Expr, context: Context) -> Signs:
    """The sign of a combination of integrals over one range, from that of its integrand."""
    atoms = {atom for atom in generators(expression) if isinstance(atom, sp.Integral)}
    if len({atom.args[1][1:] for atom in atoms}) != 1 or any(len(a.args) > 2 for a in atoms):
        raise Unproved("a sign is not known")
    x, integrand, rest = sp.Dummy("x"), sp.S.Zero, expression
    for atom in atoms:
        line = linear(expression, atom)
        if not line or atoms & set(generators(line[0])):
            raise Unproved("a sign is not known")
        integrand += line[0] * substitute(atom.args[0], {atom.args[1][0]: x})
        rest = tidy(rest - line[0] * atom)
    span = Range.of(
        ranged(sp.Integral, integrand, x, *atom.args[1][1:]),
        context.asking(("pointwise", expression)),
    )
    inside = signs.possible(normal.finite(span.body, span.open), span.open)
    sign = signs.weak(normal.finite(span.body, span.open), span.open) * span.orientation
    if rest != 0 and signs.weak(rest, context) != sign:
        raise Unproved("a sign is not known")
    strict = len(inside) == 1 and 0 not in inside and signs.is_nonzero(span.length, context)
    return frozenset({sign} if strict else {sign, 0})


def limit_in_its_ends(node: sp.Integral, context: Context) -> sp.Expr:
    """The limit of an integral of which only the ends move."""
    parts, x = scope(node), context.approaches[-1].x
    if not parts or x in free_symbols(*parts.inside) - set(parts.variables):
        raise Unproved("a limit under an integral has no rule")
    normal.finite(node, context)
    ends = tuple(limits.of(end, context) for end in parts.outside)
    for end, limit in zip(parts.outside, ends, strict=True):
        if x in free_symbols(end):  # what is left beyond each end must be a convergent integral
            normal.finite(parts.build(parts.variables, parts.inside, (end, limit)), context)
    return normal.finite(parts.build(parts.variables, parts.inside, ends), context)


def by_additivity(expression: sp.Expr) -> sp.Expr:
    """With each integral as G(high) − G(low), for an unknown antiderivative G of its integrand."""
    if isinstance(expression, sp.Integral):
        body, (_, low, high) = expression.args
        return Primitive(body, high) - Primitive(body, low)
    if not expression.has(sp.Integral) or scope(expression):
        return expression
    parts = [by_additivity(part) for part in expression.args]
    if expression.is_Add or expression.is_Mul or expression.is_Pow:
        return tidy(expression.func(*parts))
    return rebuild(type(expression), parts)


class Primitive(sp.Function):
    """An antiderivative of its first argument, at its second."""
