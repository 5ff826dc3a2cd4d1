"""The range of an integral or a sum, cut into stretches on each of which the body is smooth."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cmp_to_key, lru_cache
from itertools import combinations, pairwise, zip_longest

import sympy as sp
from flint import arb, fmpq
from sympy.core.relational import Relational

from symrisk.language import free_symbols, minus, rebuild, scope, substitute, subterms, times
from symrisk.numeric import balls
from symrisk.numeric.balls import Undefined, Unsupported, Value, ball

KINKS = sp.Piecewise | sp.Abs | sp.Min | sp.Max | sp.floor | sp.ceiling | sp.sign
MOST_CUTS = 200

End = Value | None  # None is infinite
Polynomial = list[Value]  # the constant term comes first
Stretch = tuple[End, End, sp.Expr]


@lru_cache(maxsize=5000)
def has_kinks(body: sp.Basic, x: sp.Symbol) -> bool:
    return any(isinstance(part, KINKS) and x in free_symbols(part) for part in subterms(body))


@dataclass
class Cutter:
    """`value` and `truth` evaluate at a given x. For an integer x, stretches include their ends."""

    x: sp.Symbol
    value: Callable[[sp.Expr, Value], Value]
    truth: Callable[[sp.Basic, Value], bool]
    integer: bool
    _cuts: int = 0

    def stretches(self, body: sp.Expr, low: End, high: End) -> Iterator[Stretch]:
        """Each with the formula that holds on it. Those on which it is 0 are left out."""
        if self.vanishes(body):
            return
        kink = self.first_kink(body)
        if kink is None or (self.integer and low is not None and low == high):
            yield low, high, body
            return
        switch = _switch(kink)
        roots = self.roots(switch, fmpq(0)) if self.x in free_symbols(switch) else []
        for start, end in self.cut(low, high, roots):
            self._cuts += 1
            if self._cuts > MOST_CUTS:
                raise Unsupported("too many kinks")
            branch = self.branch(kink, self.within(start, end))
            yield from self.stretches(substitute(body, {kink: branch}), start, end)

    def first_kink(self, node: sp.Basic) -> sp.Basic | None:
        """An outer one, as it may guard what is inside; but a smooth switch comes before all."""
        if not has_kinks(node, self.x):
            return None
        if isinstance(node, KINKS):
            inner = self.first_kink(_switch(node))
            return node if inner is None else inner
        if scope(node) or node.is_Derivative:
            raise Unsupported("a kink within an inner operator")
        return next(k for k in map(self.first_kink, node.args) if k is not None)

    def branch(self, kink: sp.Basic, at: Value) -> sp.Expr:
        """The kink with its first switch settled."""
        if isinstance(kink, sp.Piecewise):
            (value, condition), *rest = kink.args
            if (relation := _first_relation(condition)) is not None:
                condition = _settled(condition, relation, self.truth(relation, at))
            if condition is sp.true:
                return value
            if condition is sp.false and not rest:
                raise Undefined("no case applies")
            own = [] if condition is sp.false else [rebuild(type(kink.args[0]), (value, condition))]
            return rebuild(sp.Piecewise, (*own, *rest))
        side = balls.sign(self.value(_switch(kink), at))
        if isinstance(kink, sp.sign):
            return sp.Integer(side)
        if isinstance(kink, sp.Abs):
            return times(side, kink.args[0])
        first, second, *others = kink.args
        kept = first if (side >= 0) is isinstance(kink, sp.Max) else second
        return rebuild(type(kink), (kept, *others)) if others else kept

    def vanishes(self, node: sp.Expr) -> bool:
        if self.x not in free_symbols(node):
            return not any(map(scope, subterms(node))) and self.constant(node) == 0
        if isinstance(node, sp.Pow):
            return bool(node.exp.is_Rational and node.exp.p > 0) and self.vanishes(node.base)
        if isinstance(node, sp.Add):
            varying = [term for term in node.args if self.x in free_symbols(term)]
            rest = rebuild(sp.Add, (sp.S.Zero, *(t for t in node.args if t not in varying)))
            return all(map(self.vanishes, varying)) and self.vanishes(rest)
        return isinstance(node, sp.Mul) and any(map(self.vanishes, node.args))

    def constant(self, node: sp.Expr) -> Value:
        return self.value(node, fmpq(0))

    def cut(self, low: End, high: End, roots: list[Value]) -> list[tuple[End, End]]:
        inside = [
            root
            for root in roots
            if (low is None or _order(root, low) > -self.integer)
            and (high is None or _order(root, high) < self.integer)
        ]
        inside.sort(key=cmp_to_key(_order))
        if not self.integer:
            cuts = [r for i, r in enumerate(inside) if not i or _order(inside[i - 1], r)]
            return list(pairwise([low, *cuts, high]))
        spans, start = [], low
        for k in sorted({_floor(root) for root in inside}):  # the root may be k itself
            spans += [(start, k - 1), (k, k)]
            start = k + 1
        spans.append((start, high))
        return [(a, b) for a, b in spans if a is None or b is None or a <= b]

    def within(self, low: End, high: End) -> Value:
        if low is None:
            return fmpq(0) if high is None else high - 1
        if high is None:
            return low + 1
        return low if self.integer else (low + high) / 2

    def roots(self, node: sp.Expr, target: Value) -> list[Value]:
        """All x at which `node` may equal the target, jump or cease to exist, and perhaps more."""
        if node == self.x:
            return [target]
        varying = [part for part in node.args if self.x in free_symbols(part)]
        fixed = [self.constant(part) for part in node.args if self.x not in free_symbols(part)]
        if len(varying) == 1:
            targets = _inverse_images(node, varying[0], fixed, target)
            return [root for each in targets for root in self.roots(varying[0], each)]
        if isinstance(node, sp.Mul) and target == 0:
            return [root for factor in varying for root in self.roots(factor, target)]
        above, below = self.quotient(node)
        return _zeros(_sum(above, _product([-target], below))) + _zeros(below)

    def quotient(self, node: sp.Expr) -> tuple[Polynomial, Polynomial]:
        one = [fmpq(1)]
        if self.x not in free_symbols(node):
            return [self.constant(node)], one
        if node == self.x:
            return [fmpq(0), fmpq(1)], one
        if isinstance(node, sp.Pow) and node.exp in (-2, -1, 1, 2):
            above, below = self.quotient(node.base)[:: 1 if node.exp.p > 0 else -1]
            squared = abs(node.exp.p) == 2
            return (_product(above, above), _product(below, below)) if squared else (above, below)
        if not isinstance(node, sp.Add | sp.Mul):
            raise Unsupported("a kink that cannot be located")
        (a, b), *others = map(self.quotient, node.args)
        for c, d in others:
            a = _product(a, c) if node.is_Mul else _sum(_product(a, d), _product(c, b))
            b = _product(b, d)
        return a, b


def _switch(kink: sp.Basic) -> sp.Expr:
    """What changes its sign where the first choice of the kink changes."""
    if isinstance(kink, sp.Piecewise):
        relation = _first_relation(kink.args[0][1])
        if relation is None or relation.has(sp.oo, sp.S.NegativeInfinity):
            return sp.S.Zero
        return minus(*relation.args)
    if isinstance(kink, sp.floor | sp.ceiling):
        raise Unsupported("a staircase")
    return kink.args[0] if len(kink.args) == 1 else minus(*next(combinations(kink.args, 2)))


def _first_relation(condition: sp.Basic) -> Relational | None:
    return next((part for part in subterms(condition) if isinstance(part, Relational)), None)


def _settled(condition: sp.Basic, relation: Relational, truth: bool) -> sp.Basic:
    if condition == relation:
        return sp.true if truth else sp.false
    if not isinstance(condition, sp.And | sp.Or | sp.Not):
        return condition
    parts = [_settled(part, relation, truth) for part in condition.args]
    if isinstance(condition, sp.Not):
        return ~parts[0] if parts[0] in (sp.true, sp.false) else rebuild(sp.Not, parts)
    if condition.zero in parts:
        return condition.zero
    open_parts = [part for part in parts if part is not condition.identity]
    return rebuild(type(condition), open_parts) if open_parts else condition.identity


def _inverse_images(
    node: sp.Expr, varying: sp.Expr, fixed: list[Value], target: Value
) -> list[Value]:
    """The values of the one varying part at which `node` may meet the target or be singular."""
    if isinstance(node, sp.Add):
        return [target - sum(fixed, fmpq(0))]
    if isinstance(node, sp.Mul):
        for factor in fixed:
            if factor == 0:
                return []
            target = target / factor
        return [target]
    if isinstance(node, sp.log) and not fixed:
        return [fmpq(0), fmpq(1) if target == 0 else ball(target).exp()]
    if isinstance(node, sp.exp):
        return [balls.logarithm(target)] if balls.sign(target) > 0 else []
    if isinstance(node, sp.Pow) and varying is node.base:
        if target == 0 or fixed[0] == 0:
            return [fmpq(0)]
        size = abs(target) if abs(target) == 1 else balls.power(abs(target), 1 / fixed[0])
        return [-size, fmpq(0), size]
    if isinstance(node, sp.Pow) and balls.sign(fixed[0]) > 0:
        solvable = balls.sign(target) > 0 and not fixed[0] == 1  # noqa: SIM201 (a ball)
        return [balls.logarithm(target) / balls.logarithm(fixed[0])] if solvable else []
    raise Unsupported("a kink that cannot be located")


def _sum(p: Polynomial, q: Polynomial) -> Polynomial:
    return [a + b for a, b in zip_longest(p, q, fillvalue=fmpq(0))]


def _product(p: Polynomial, q: Polynomial) -> Polynomial:
    result = [fmpq(0)] * (len(p) + len(q) - 1)
    for i, a in enumerate(p):
        for j, b in enumerate(q):
            result[i + j] += a * b
    return result


def _zeros(p: Polynomial) -> list[Value]:
    while p and p[-1] == 0:
        p = p[:-1]
    if len(p) > 3:
        raise Unsupported("a kink that cannot be located")
    if len(p) < 3:
        return [-p[0] / p[1]] if len(p) == 2 else []
    c, b, a = p
    if (side := balls.sign(discriminant := b * b - 4 * a * c)) <= 0:
        return [-b / (2 * a)] * (side == 0)
    return [(-b + sign * ball(discriminant).sqrt()) / (2 * a) for sign in (-1, 1)]


def _order(a: Value, b: Value) -> int:
    """Two kinks at one irrational point come from the same calculation, and so as the same ball."""
    a, b = balls.real(a), balls.real(b)
    if isinstance(a, arb) and isinstance(b, arb) and a.mid() == b.mid() and a.rad() == b.rad():
        return 0
    return balls.sign(a - b)


def _floor(root: Value) -> fmpq:
    if (k := balls.whole(fmpq(root.floor()) if isinstance(root, fmpq) else root.floor())) is None:
        raise balls.Unevaluable("a kink may lie on either side of an integer")
    return fmpq(k)
