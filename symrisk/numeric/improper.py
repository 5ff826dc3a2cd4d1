"""Certain enclosures of improper integrals and of series: a finite part, and a bound for the rest.

At an infinite or singular end, the distance is e^y. Arb integrates over a range of y, and
`growth` bounds what lies beyond it.
"""

import math
from collections.abc import Mapping

import sympy as sp
from flint import acb, arb, ctx, fmpq

from symrisk.language import computed
from symrisk.numeric import balls, budget
from symrisk.numeric.balls import Undefined, Unevaluable, Unsupported, Value, ball, widened
from symrisk.numeric.compiled import Function, bound, pieces
from symrisk.numeric.evaluation import enclose
from symrisk.numeric.growth import Beyond

Point = Mapping[sp.Symbol, Value]
CALLS_PER_BIT = 400
FARTHEST = 2**22  # in y
DOUBLINGS = 12  # of the number of terms, from 32
_w, _y = sp.Dummy("w", positive=True), sp.Dummy("y", real=True)


class Diverges(Undefined):
    """It certainly does, with terms of one sign."""


def integral(body: sp.Expr, x: sp.Symbol, low: sp.Expr, high: sp.Expr, point: Point) -> arb:
    """∫ body dx, to about Arb's precision. The ends may be infinite, or singular."""
    with computed():
        exact = {s: as_rational(v) for s, v in point.items() if isinstance(v, fmpq)}
        own = sp.Dummy(real=True)  # in the limits, the letter x has its outer meaning
        body, x = body.xreplace(exact | {x: own}), own
        low, high = (end.xreplace(exact).doit() for end in (low, high))
        if low == high:
            return arb(0)
        if _reversed(low, high, point):
            return -integral(body, x, high, low, point)
        try:
            parts = pieces(body, x, low, high)
        except TypeError as error:  # SymPy could not compare a kink with an end
            raise Unsupported("an end of the range is not exact") from error
        return sum((_smooth(f, x, a, b, point) for f, a, b in parts if f != 0), arb(0))


def as_rational(number: fmpq) -> sp.Rational:
    return sp.Rational(int(number.p), int(number.q))


def _reversed(low: sp.Expr, high: sp.Expr, point: Point) -> bool:
    if low.is_infinite or high.is_infinite:
        return low is sp.oo or high is -sp.oo
    return balls.sign(enclose(high - low, point, ctx.prec)) < 0


def _smooth(f: sp.Expr, x: sp.Symbol, low: sp.Expr, high: sp.Expr, point: Point) -> arb:
    if low.is_infinite and high.is_infinite:
        return _smooth(f, x, low, sp.S.Zero, point) + _smooth(f, x, sp.S.Zero, high, point)
    if low.is_infinite:
        return _smooth(f.xreplace({x: -x}), x, -high, sp.oo, point)
    g, start = bound(f, x, point), ball(enclose(low, point, ctx.prec))
    if high.is_infinite:
        near, far = (f.xreplace({x: low + d}) for d in (1 / _w, _w))
        return _outwards([far, near / _w**2], point)
    end = ball(enclose(high, point, ctx.prec))
    margin = acb(arb(0, 1), arb(0, 1)) * (end - start) / 2**20
    if all(g(place + margin).is_finite() for place in (start, end)):
        size = max(abs(g(acb(start + (end - start) * j / 16))).mid() for j in range(17))
        return between(g, start, end, size * (end - start))
    half = (high - low) / 2
    ends = [f.xreplace({x: low + half / _w}), f.xreplace({x: high - half / _w})]
    return _outwards([end * half / _w**2 for end in ends], point)


def _outwards(integrands: list[sp.Expr], point: Point) -> arb:
    """The sum of their integrals over w > 1."""
    functions = []
    for f in integrands:
        power, rest = _factored(f * _w, point)
        functions.append(bound(sp.exp(power * _y, evaluate=False) * rest, _y, point))
    size = max(_sampled(g, 0, 3) for g in functions)
    reaches = []
    for f, g in zip(integrands, functions, strict=True):
        reach = 3.0
        while (tail := _tail(f, reach, point)) is None or not tail <= size * arb(2) ** -ctx.prec:
            if reach > FARTHEST:
                raise Unsupported("no bound for the tail of the integral")
            size, reach = max(size, _sampled(g, reach, 1.5 * reach)), 1.5 * reach
        reaches.append((g, reach, tail))
    return sum(widened(between(g, arb(0), arb(y), size), tail) for g, y, tail in reaches)


def _sampled(g: Function, low: float, high: float) -> arb:
    values = (abs(g(acb(low + (high - low) * j / 8))) for j in range(9))
    return max((value.lower() for value in values if value > 0), default=arb(0))


def _tail(f: sp.Expr, start: float, point: Point) -> arb | None:
    budget.check()
    beyond = Beyond(arb(start), _w, point)
    try:
        terms = beyond.terms(f)
        if (rest := beyond.integral(terms)) is None and beyond.diverges(terms):
            raise Diverges("an integral or a series diverges")
        return rest
    except Unsupported:
        raise
    except (Unevaluable, ZeroDivisionError):
        return None


def _factored(node: sp.Expr, point: Point) -> tuple[sp.Expr, sp.Expr]:
    """k and the rest, where the formula is e^(ky)·rest at w = e^y.

    The greatest power leaves each sum. Then a wide ball of y stays clear of the branch cuts.
    """
    if node == _w:
        return sp.S.One, sp.S.One
    if not node.has(_w):
        return sp.S.Zero, node
    parts = [_factored(part, point) for part in node.args]
    if node.is_Mul:
        return sp.Add(*(k for k, _ in parts)), sp.Mul(*(rest for _, rest in parts))
    if node.is_Pow and not node.exp.has(_w):
        return parts[0][0] * node.exp, parts[0][1] ** node.exp
    if node.is_Add:
        top = max((k for k, _ in parts), key=lambda k: ball(enclose(k, point, 64)).mid())
        return top, sp.Add(*(sp.exp((k - top) * _y) * rest for k, rest in parts))
    if isinstance(node, sp.log) and len(parts) == 1:
        return sp.S.Zero, parts[0][0] * _y + sp.log(parts[0][1])
    return sp.S.Zero, node.func(*(sp.exp(k * _y) * rest for k, rest in parts))


def between(g: Function, low: arb, high: arb, size: arb) -> arb:
    """Of a holomorphic g that is real on the range, to the precision of a rough `size`."""

    def integrand(z: acb, must_be_holomorphic: bool) -> acb:
        try:
            budget.check()
            return acb(0) if failures else acb(g(z))
        except BaseException as failure:  # it must not pass through Arb
            failures.append(failure)
            return acb(0)

    failures: list[BaseException] = []
    goal = arb(2) ** (8 - ctx.prec)
    value = acb.integral(
        integrand,
        low,
        high,
        rel_tol=goal,
        abs_tol=(size * goal).mid(),
        eval_limit=CALLS_PER_BIT * ctx.prec,
        use_heap=True,
    )
    if failures:
        raise failures[0]
    if not value.is_finite() or not value.imag.contains(0):
        raise Unsupported("the integrand has a singularity inside the range, or is not real")
    return value.real


def series(body: sp.Expr, n: sp.Symbol, first: int, point: Point) -> Value:
    """Σ body from n = first to ∞, for terms that fall about as fast as a geometric series."""

    def term(k: int) -> Value:
        budget.check()
        return ball(enclose(body, {**point, n: fmpq(k)}, ctx.prec))

    with computed():
        far, size = body.xreplace({n: _w}), arb(0)
    for last in (max(first, 0) + 32 * 2**j for j in range(DOUBLINGS)):
        tail = _tail(far, math.log(last) - 1e-9, point)
        size = max(size, *(abs(term(k)).mid() for k in (first, first + 1, last)))
        if tail is not None and tail <= size * arb(2) ** -ctx.prec:
            return widened(sum(map(term, range(first, last + 1))), tail)
    raise Unsupported("no bound for the tail of the series")
