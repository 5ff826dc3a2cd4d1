"""Expressions rewritten so that `enclose` reaches their improper integrals and series."""

from collections.abc import Callable, Mapping
from functools import lru_cache

import sympy as sp
from flint import arb, ctx

from symrisk.language import free_symbols, ranged, rebuild, scope, substitute, subterms
from symrisk.numeric import balls, improper
from symrisk.numeric.balls import Undefined, Unsupported, Value
from symrisk.numeric.crossing import Crossing
from symrisk.numeric.evaluation import enclose, infinity_sign

Evaluate = Callable[[sp.Expr, Mapping[sp.Symbol, Value]], Value]


@lru_cache(maxsize=256)
def with_bounds(node: sp.Basic) -> sp.Basic:
    if not node.has(sp.Integral, sp.Sum, Crossing):
        return node
    is_series = isinstance(node, sp.Sum) and infinity_sign(node.args[-1][-1]) > 0
    if is_series or isinstance(node, sp.Integral):
        return _Bounded(node)
    bounded = rebuild(type(node), map(with_bounds, node.args))
    return _Kept(bounded) if isinstance(node, Crossing) and not free_symbols(node) else bounded


class _Kept(sp.Expr):
    """A root that a formula may hold several times."""

    is_commutative = True

    def _enclosure(self, value: Evaluate) -> Value:
        return _root(self.args[0], ctx.prec)


@lru_cache(maxsize=16)
def _root(crossing: Crossing, precision: int) -> Value:
    return enclose(crossing, {}, precision)


def _constant_searches(node: sp.Basic, x: sp.Symbol) -> list[sp.Basic]:
    """The roots, integrals and sums in the body of a binder that do not depend on its variable."""
    if isinstance(node, Crossing | sp.Integral | sp.Sum):
        return [] if x in free_symbols(node) else [node]
    return [found for part in node.args for found in _constant_searches(part, x)]


class _Bounded(sp.Expr):
    """An integral or an infinite series."""

    is_commutative = True

    def _enclosure(self, value: Evaluate) -> Value:
        (node,) = self.args
        if not (parts := scope(node)):
            raise Unsupported("an integral without limits")
        (x,), (body,), (low, high) = parts.variables, parts.inside, parts.outside
        point = {symbol: value(symbol, {}) for symbol in free_symbols(node)}
        inner = {part: sp.Dummy() for part in _constant_searches(body, x)}
        point |= {name: value(with_bounds(part), {}) for part, name in inner.items()}
        body = substitute(body, inner)
        if isinstance(node, sp.Integral):
            try:
                return improper.integral(body, x, low, high, point)
            except Undefined:
                raise
            except Unsupported:
                if infinity_sign(low) or infinity_sign(high):
                    raise
                return value(node, {})  # which can close in on a kink that has no formula
        if infinity_sign(low) or (first := balls.whole(value(low, {}))) is None:
            raise Unsupported("the series does not start at a whole number")
        return improper.series(body, x, first, point)


def with_majorants(node: sp.Basic) -> sp.Basic:
    """Each integral that oscillates as a ball around 0, by |∫ f| ≤ ∫ |f| and |sin| ≤ 1."""
    if not node.has(sp.sin, sp.cos) or not node.has(sp.Integral):
        return node
    if not (parts := scope(node)):
        return rebuild(type(node), map(with_majorants, node.args))
    if isinstance(node, sp.Integral) and (majorant := _majorant(*parts.inside)) is not None:
        return _AtMost(_Bounded(ranged(sp.Integral, majorant, *parts.variables, *parts.outside)))
    return node


def _majorant(node: sp.Expr) -> sp.Expr | None:
    if not node.has(sp.sin, sp.cos):
        return rebuild(sp.Abs, [node])
    if isinstance(node, sp.sin | sp.cos):
        return sp.S.One if all(map(_keeps_real, subterms(node.args[0]))) else None
    if node.is_Add or node.is_Mul or (node.is_Pow and node.exp.is_Integer and node.exp > 0):
        parts = list(map(_majorant, node.args))
        return None if None in parts else rebuild(type(node), parts)
    return None


def _keeps_real(node: sp.Basic) -> bool:
    """Whether it has a real value wherever its arguments have one."""
    if node.is_Pow:
        return node.exp.is_Integer and bool(node.exp > 0 or (node.base.is_Rational and node.base))
    return node.is_Symbol or node.is_Rational or node is sp.pi or node.is_Add or node.is_Mul


class _AtMost(sp.Expr):
    is_commutative = True

    def _enclosure(self, value: Evaluate) -> Value:
        try:
            return balls.widened(arb(0), value(self.args[0], {}))
        except Undefined:
            raise Unsupported("the integral may converge, but not absolutely") from None
