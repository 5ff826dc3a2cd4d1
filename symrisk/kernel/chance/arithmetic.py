"""Building expressions so that numbers combine and impossible cases drop out. Nothing cancels."""

import operator
from collections.abc import Sequence
from functools import lru_cache

import sympy as sp
from sympy.core.relational import Relational
from sympy.functions.elementary.piecewise import ExprCondPair

from symrisk.language import (
    Statement,
    computed,
    expression,
    free_symbols,
    parts_of,
    rebuild,
    scope,
    substitute,
    together,
    with_parts,
)
from symrisk.numeric.evaluation import infinity_sign, rational

ZERO, ONE = sp.S.Zero, sp.S.One
_LARGEST_POWER = 2000  # bits; a larger one stays as it is written
_COMPARE = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


class Stuck(Exception):
    """The calculus has no rule for this. It may have one for a simpler law or a given count."""


def _flat(kind: type, parts: Sequence[sp.Expr | int]) -> list[sp.Expr]:
    flat: list[sp.Expr] = []
    for part in parts:
        flat += part.args if isinstance(part, kind) else [expression(part)]  # type: ignore[attr-defined]
    return flat


def add(*terms: sp.Expr | int) -> sp.Expr:
    p, q, rest = 0, 1, []
    for term in _flat(sp.Add, terms):
        if term.is_Rational:
            p, q = p * term.q + term.p * q, q * term.q
        else:
            rest.append(term)
    rest += [sp.Rational(p, q)] * bool(p or not rest)
    return rest[0] if len(rest) == 1 else rebuild(sp.Add, rest)


def mul(*factors: sp.Expr | int) -> sp.Expr:
    p, q, rest = 1, 1, []
    for factor in _flat(sp.Mul, factors):
        if factor.is_Rational:
            p, q = p * factor.p, q * factor.q
        else:
            rest.append(factor)
    if p == 0:
        return ZERO
    rest[:0] = [sp.Rational(p, q)] * (p != q or not rest)
    return rest[0] if len(rest) == 1 else rebuild(sp.Mul, rest)


def raised(base: sp.Expr | int, exponent: sp.Expr | int) -> sp.Expr:
    b, e = expression(base), expression(exponent)
    if e is ZERO or b is ONE:
        return ONE
    if e is ONE:
        return b
    small = b.is_Rational and e.is_Integer and (b.p * b.q).bit_length() * abs(e.p) < _LARGEST_POWER
    if small and (b.p or e.p > 0):
        p, q = (b.p, b.q) if e.p > 0 else (b.q, b.p)
        return sp.Rational(p ** abs(e.p), q ** abs(e.p))
    return rebuild(sp.Pow, (b, e))


def less(left: sp.Expr | int, right: sp.Expr | int) -> sp.Expr:
    return add(left, mul(-1, right))


def ratio(above: sp.Expr | int, below: sp.Expr | int) -> sp.Expr:
    return mul(above, raised(below, -1))


def exp(exponent: sp.Expr) -> sp.Expr:
    return ONE if exponent is ZERO else rebuild(sp.exp, [exponent])


def log(value: sp.Expr) -> sp.Expr:
    return ZERO if value is ONE else rebuild(sp.log, [value])


def related(kind: type, left: sp.Expr | int, right: sp.Expr | int) -> Statement:
    sides = [expression(left), expression(right)]
    if any(signs := [infinity_sign(side) for side in sides]):
        a, b = signs
    elif all(side.is_Rational for side in sides):
        a, b = sides[0].p * sides[1].q, sides[1].p * sides[0].q
    elif sides[0] == sides[1]:
        a = b = 0
    else:
        return rebuild(kind, sides)
    return sp.true if _COMPARE[kind.rel_op](a, b) else sp.false  # type: ignore[attr-defined]


def joined(kind: type, conditions: Sequence[Statement]) -> Statement:
    """`And` or `Or`."""
    settles, neutral = (sp.false, sp.true) if kind is sp.And else (sp.true, sp.false)
    parts = [p for c in conditions for p in (c.args if isinstance(c, kind) else [c])]  # type: ignore[attr-defined]
    if settles in parts:
        return settles
    parts = list(dict.fromkeys(part for part in parts if part is not neutral))
    return rebuild(kind, parts) if len(parts) > 1 else parts[0] if parts else neutral


def both(*conditions: Statement) -> Statement:
    return joined(sp.And, conditions)


def cases(*rows: tuple[sp.Expr, Statement]) -> sp.Expr:
    possible = []
    for value, condition in rows:
        if condition is not sp.false:
            possible.append((value, condition))
        if condition is sp.true:
            break
    if not possible:
        raise Stuck("no case applies")
    if possible[-1][1] is sp.true and all(value == possible[0][0] for value, _ in possible):
        return possible[0][0]
    return rebuild(sp.Piecewise, [rebuild(ExprCondPair, row) for row in possible])


def indicator(event: Statement) -> sp.Expr:
    return cases((ONE, event), (ZERO, sp.true))


def event_of(node: sp.Expr) -> Statement | None:
    """The event, if `node` is its indicator."""
    if isinstance(node, sp.Piecewise) and [row.args[0] for row in node.args] == [ONE, ZERO]:
        return node.args[0].args[1] if node.args[1].args[1] is sp.true else None
    return None


@lru_cache(maxsize=20_000)
def folded(node: sp.Basic) -> sp.Basic:
    """`node` with its arithmetic on numbers carried out."""
    if not node.args:
        return node
    if isinstance(node, sp.Piecewise):  # a case that does not apply may not even be defined
        rows = ((row.args[0], folded(row.args[1])) for row in node.args)
        return cases(*((folded(value), when) for value, when in rows if when is not sp.false))
    parts = [folded(part) for part in node.args]
    if isinstance(node, sp.Add | sp.Mul):
        return (add if node.is_Add else mul)(*parts)
    if isinstance(node, sp.Pow):
        return raised(*parts)
    if isinstance(node, Relational):
        return related(type(node), *parts)
    if isinstance(node, sp.And | sp.Or):
        return joined(type(node), parts)
    if isinstance(node, sp.exp) or (isinstance(node, sp.log) and len(parts) == 1):
        return (exp if isinstance(node, sp.exp) else log)(*parts)
    if all(part.is_Rational for part in parts):
        if isinstance(node, sp.Min | sp.Max):
            return (min if isinstance(node, sp.Min) else max)(parts, key=rational)
        if isinstance(node, sp.Abs):
            return sp.Rational(abs(parts[0].p), parts[0].q)
        if isinstance(node, sp.floor):
            return sp.Integer(parts[0].p // parts[0].q)
    if isinstance(node, sp.Sum | sp.Integral) and parts[0] is ZERO:
        return ZERO
    return with_parts(node, parts)


def put(node: sp.Basic, values: dict[sp.Basic, sp.Expr]) -> sp.Basic:
    return folded(substitute(node, values))


def linear(node: sp.Expr, x: sp.Basic) -> tuple[sp.Expr, sp.Expr] | None:
    """a and b, if `node` is a·x + b as it stands. `x` is a symbol or a random variable."""
    if node == x:
        return ONE, ZERO
    if not holds(node, x):
        return ZERO, node
    if isinstance(node, sp.Add):
        lines = [linear(term, x) for term in node.args]
        if None in lines:
            return None
        return add(*(line[0] for line in lines if line)), add(*(line[1] for line in lines if line))
    varying = [factor for factor in node.args if holds(factor, x)]
    if isinstance(node, sp.Mul) and len(varying) == 1 and (line := linear(varying[0], x)):
        rest = [factor for factor in node.args if not holds(factor, x)]
        return mul(*rest, line[0]), mul(*rest, line[1])
    return None


@lru_cache(maxsize=5000)
def slope(formula: sp.Expr, x: sp.Symbol) -> sp.Expr:
    """The derivative, between the kinks."""
    if x not in free_symbols(formula):
        return ZERO
    if isinstance(formula, sp.Piecewise):
        return cases(*((slope(row.args[0], x), row.args[1]) for row in formula.args))
    if formula.has(sp.Piecewise, sp.Integral, sp.Sum, sp.Abs, sp.Min, sp.Max):
        return rebuild(sp.Derivative, [formula, together(x, 1)])
    with computed():
        return sp.diff(formula, x)


def holds(node: sp.Basic, x: sp.Basic) -> bool:
    """Whether `x` occurs in `node`."""
    if x.is_Symbol:
        return x in free_symbols(node)
    return x in parts_of(node)


def solved(node: sp.Expr, x: sp.Basic, value: sp.Expr) -> sp.Expr | None:
    """The x at which `node` has this value, if x occurs once or linearly. Roots are positive."""
    if node == x:
        return value
    if (line := linear(node, x)) and line[0] is not ZERO:
        return ratio(less(value, line[1]), line[0])
    varying = [part for part in node.args if holds(part, x)]
    if len(varying) != 1 or scope(node):
        return None
    (inner,), rest = varying, [part for part in node.args if not holds(part, x)]
    if isinstance(node, sp.Add | sp.Mul):
        return solved(
            inner, x, less(value, add(*rest)) if node.is_Add else ratio(value, mul(*rest))
        )
    if isinstance(node, sp.Pow) and inner is node.base:
        return solved(inner, x, raised(value, ratio(1, node.exp)))
    if isinstance(node, sp.Pow):
        return solved(inner, x, ratio(log(value), log(node.base)))
    if isinstance(node, sp.exp | sp.log) and not rest:
        return solved(inner, x, log(value) if isinstance(node, sp.exp) else exp(value))
    return None
