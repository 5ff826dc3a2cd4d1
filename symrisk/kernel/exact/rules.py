"""The rules that a step can name. Each replaces part of a member, after checking its conditions.

The proposal in a rule comes from the author and is never trusted.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, ClassVar

import sympy as sp

from symrisk.kernel.exact import (
    continuity,
    derivatives,
    events,
    expectations,
    facts,
    integrals,
    limits,
    normal,
    prover,
    shapes,
    signs,
)
from symrisk.kernel.exact.atoms import is_infinite
from symrisk.kernel.exact.failure import NONNEGATIVE, NONZERO, POSITIVE, Unproved, having, succeeds
from symrisk.language import (
    Decreasing,
    ForAll,
    Probability,
    Statement,
    Supremum,
    ValueAtRisk,
    minus,
    over,
    prime,
    ranged,
    rebuild,
    same,
    substitute,
    times,
)

if TYPE_CHECKING:
    from symrisk.kernel.exact.context import Context
    from symrisk.kernel.exact.prover import Reasons


class Rule:
    label: ClassVar[str]

    def apply(self, node: sp.Expr, context: Context, by: Reasons) -> sp.Expr | None:
        """An equal of `node`, or None if the rule is not for nodes of its kind."""
        raise NotImplementedError


def _equations(by: Reasons) -> list[sp.Basic]:
    return [reason for reason in by if not isinstance(reason, Rule)]


@dataclass(frozen=True)
class Antiderivative(Rule):
    """∫ f = F(b) − F(a), for a continuous f and an F with F′ = f inside the range."""

    label = "an antiderivative"
    function: sp.Expr

    def apply(self, node: sp.Expr, context: Context, by: Reasons) -> sp.Expr | None:
        if not isinstance(node, sp.Integral):
            return None
        span = integrals.Range.of(node, context)
        function = substitute(self.function, {node.args[-1][0]: span.x})
        continuity.require(span.body, frozenset({span.x}), span.open)
        prover.require(
            rebuild(sp.Eq, (derivatives.of(function, span.x), span.body)), span.open, _equations(by)
        )
        increment = span.increment(function)
        span.require_zero_if_empty(increment)
        return times(span.orientation, increment)


@dataclass(frozen=True)
class Substitution(Rule):
    """∫ f(x) dx = ∫ f(g(y)) g′(y) dy, for a g whose continuous derivative keeps one sign."""

    label = "substitution"
    x: sp.Symbol
    g: sp.Expr
    y: sp.Symbol
    low: sp.Expr
    high: sp.Expr

    def apply(self, node: sp.Expr, context: Context, by: Reasons) -> sp.Expr | None:
        if not isinstance(node, sp.Integral) or node.args[-1][0].name.rstrip("'") != self.x.name:
            return None
        old = integrals.Range.of(node, context)
        _, y, g = context.binding(self.y, self.g, node, self.low, self.high)
        new = integrals.Range.of(ranged(sp.Integral, g, y, self.low, self.high), context)
        old.require_zero_if_empty(new.length)
        new.require_zero_if_empty(old.length)
        slope = derivatives.carried_out(derivatives.of(new.body, new.x), new.open)
        slope, _ = prover.rewritten(slope, new.open, _equations(by), [])
        continuity.require(slope, frozenset({new.x}), new.open)
        signs.require(normal.finite(slope, new.open), NONZERO, new.open)
        direction = signs.definite(normal.finite(slope, new.open), new.open)
        for (end, side), image in zip(new.ends(), (old.low, old.high)[::direction], strict=True):
            reached = rebuild(sp.Eq, (limits.of(new.body, new.near(end, side)), image))
            if not succeeds(partial(prover.require, reached, context, _equations(by))):
                raise Unproved("the substitution does not carry the new range onto the old one")
        body = facts.with_value(old.body, old.x, new.body)
        return new.integral(times(old.orientation * direction, body, slope))


@dataclass(frozen=True)
class Leibniz(Rule):
    """Carry out a derivative, so that later reasons can work on the result."""

    label = "Leibniz's rule"

    def apply(self, node: sp.Expr, context: Context, by: Reasons) -> sp.Expr | None:
        return derivatives.carried_out(node, context) if isinstance(node, sp.Derivative) else None


@dataclass(frozen=True)
class LHopital(Rule):
    """lim f/g = lim f′/g′ if that exists, g′ is not 0, and f, g → 0 or g → ±∞."""

    label = "l'Hôpital's rule"

    def apply(self, node: sp.Expr, context: Context, by: Reasons) -> sp.Expr | None:
        if not isinstance(node, sp.Limit):
            return None
        results = set()
        for inner, x, body in limits.entering(node, context):
            parts = sp.Mul.make_args(body)
            below = [p for p in parts if p.is_Pow and p.exp == -1]
            f, g = times(*(p for p in parts if p not in below)), times(*(p.base for p in below))
            ends = limits.of(g, inner)
            if x.is_integer or not (is_infinite(ends) or ends == limits.of(f, inner) == 0):
                raise Unproved("l'Hôpital's rule needs 0/0 or ∞ below, in a real variable")
            slopes = [derivatives.carried_out(derivatives.of(part, x), inner) for part in (f, g)]
            normal.finite(over(*slopes), inner)
            results.add(rebuild(sp.Limit, (over(*slopes), x, *node.args[2:])))
        result, *others = results
        if others:
            raise Unproved("the derivatives differ on the two sides")
        normal.form(result, context)
        return result


@dataclass(frozen=True)
class DifferenceQuotient(Rule):
    """The limit of (f(x) − f(a))/(x − a) is f′(a), where f is known to be differentiable."""

    label = "the derivative as a limit"
    head: sp.FunctionClass

    def apply(self, node: sp.Expr, context: Context, by: Reasons) -> sp.Expr | None:
        if not isinstance(node, sp.Limit):
            return None
        a, x = node.args[2], sp.Dummy("x")
        slope = prime(self.head)(a)
        normal.finite(slope, context)
        chord = over(minus(self.head(x), self.head(a)), minus(x, a))
        known = rebuild(sp.Eq, (rebuild(sp.Limit, (chord, x, a, sp.Symbol("+-"))), slope))
        return normal.form(node, context.given(known))


@dataclass(frozen=True)
class Escape(Rule):
    """aₙ → ∞ if aₙ ≥ 0 and g(aₙ) → 0 for a positive, decreasing g: on [0, K], g ≥ g(K) > 0."""

    label = "a positive, decreasing function is small only far out"
    head: sp.FunctionClass

    def apply(self, node: sp.Expr, context: Context, by: Reasons) -> sp.Expr | None:
        if not isinstance(node, sp.Limit):
            return None
        x = sp.Symbol("x")
        prover.require(Decreasing(self.head(x), (x, 0, sp.oo)), context)
        positive = ForAll(x, having(x, NONNEGATIVE), having(self.head(x), POSITIVE))
        prover.require(positive, context)
        for inner, _, body in limits.entering(node, context):
            prover.require(having(body, NONNEGATIVE), inner)
        composed = rebuild(sp.Limit, (rebuild(self.head, node.args[:1]), *node.args[1:]))
        prover.require(rebuild(sp.Eq, (composed, sp.S.Zero)), context, _equations(by))
        return sp.oo


@dataclass(frozen=True)
class Parts(Rule):
    """∫ u v′ = [u v] − ∫ u′ v, for continuous derivatives and finite boundary terms."""

    label = "integration by parts"
    u: sp.Expr
    v: sp.Expr

    def apply(self, node: sp.Expr, context: Context, by: Reasons) -> sp.Expr | None:
        if not isinstance(node, sp.Integral):
            return None
        span = integrals.Range.of(node, context)
        u, v = (substitute(part, {node.args[-1][0]: span.x}) for part in (self.u, self.v))
        du, dv = (derivatives.carried_out(derivatives.of(w, span.x), span.open) for w in (u, v))
        prover.require(rebuild(sp.Eq, (times(u, dv), span.body)), span.open, _equations(by))
        for part in (u, v, du, dv):
            continuity.require(part, frozenset({span.x}), span.open)
        boundary = normal.finite(span.increment(times(u, v)), context)
        span.require_zero_if_empty(boundary)
        return times(span.orientation, minus(boundary, span.integral(times(du, v))))


@dataclass(frozen=True)
class Squeeze(Rule):
    """What eventually lies between two expressions with one limit has that limit too."""

    label = "the squeeze theorem"
    lower: sp.Expr
    upper: sp.Expr

    def apply(self, node: sp.Expr, context: Context, by: Reasons) -> sp.Expr | None:
        if not isinstance(node, sp.Limit):
            return None
        values = []
        for inner, x, body in limits.entering(node, context):
            lower, upper = (substitute(w, {node.args[1]: x}) for w in (self.lower, self.upper))
            for pair in ((lower, body), (body, upper)):
                prover.require(rebuild(sp.Le, pair), inner, _equations(by))
            values += [limits.of(lower, inner), limits.of(upper, inner)]
        if any(normal.difference(values[0], value, context) != 0 for value in values):
            raise Unproved("the bounds are not shown to have the same limit")
        return values[0]


@dataclass(frozen=True)
class Stationary(Rule):
    """The supremum of a concave function is its value where its derivative is 0."""

    label = "a concave function is greatest where it is stationary"
    point: sp.Expr

    def apply(self, node: sp.Expr, context: Context, by: Reasons) -> sp.Expr | None:
        if not isinstance(node, Supremum):
            return None
        span = shapes.open_range(node, context)
        return shapes.at_stationary_point(span, self.point, _equations(by))


@dataclass(frozen=True)
class SameEvent(Rule):
    """P(A) = P(B), if at each outcome both happen or neither."""

    label = "the same event"
    event: Statement

    def apply(self, node: sp.Expr, context: Context, by: Reasons) -> sp.Expr | None:
        if not isinstance(node, Probability) or same(node.args[0], self.event):
            return None
        events.require_same(node.args[0], self.event, expectations.surely(context))
        return rebuild(Probability, (self.event, *node.args[1:]))


@dataclass(frozen=True)
class Quantile(Rule):
    """VaRₚ = q if P(X ≤ q) ≥ p, and P(X ≤ x) < p for x just below q, and so for all x < q."""

    label = "the d.f. reaches the level there, and no sooner"
    point: sp.Expr

    def apply(self, node: sp.Expr, context: Context, by: Reasons) -> sp.Expr | None:
        if not isinstance(node, ValueAtRisk):
            return None
        loss, level = node.args
        normal.finite(node, context)
        facts.require_admissible(sp.Dummy(), self.point, context)

        def below(x: sp.Expr) -> sp.Expr:
            return Probability(rebuild(sp.Le, (loss, x)))

        prover.require(rebuild(sp.Ge, (below(self.point), level)), context, _equations(by))
        inner, x, _ = context.binding(sp.Symbol("x"), sp.S.Zero, node, self.point)
        near = inner.approaching(x, normal.finite(self.point, context), -1)
        prover.require(rebuild(sp.Lt, (below(x), level)), near, _equations(by))
        return self.point
