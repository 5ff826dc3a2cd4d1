"""An evaluation by mpmath alone, which shares no arithmetic with the kernel.

It is rough, and so it has an opinion only on gross differences.
"""

from collections.abc import Callable, Mapping
from functools import partial, reduce
from operator import mul

import mpmath
import sympy as sp

from symrisk.language import At, scope

mp = mpmath.MPContext()
mp.dps = 20
MOST_STEPS = 60_000  # nodes visited for one value
CLOSE, FAR, NOISE = 1e-5, 1e-3, 1e-9

Point = Mapping[sp.Symbol, mpmath.mpf]
NAMESAKES = "exp log sin cos tan atan asin sinh cosh erf erfc erfinv gamma factorial binomial beta"
FUNCTIONS: dict[str, Callable] = {
    **{name: getattr(mp, name) for name in [*NAMESAKES.split(), "floor", "sign"]},
    "Add": lambda *terms: mp.fsum(terms),
    "Mul": lambda *factors: reduce(mul, factors),
    "Pow": mp.power,
    "Abs": abs,
    "Min": min,
    "Max": max,
    "ceiling": mp.ceil,
    "uppergamma": mp.gammainc,
    "lowergamma": lambda a, z: mp.gammainc(a, 0, z),
    "erfcinv": lambda z: mp.erfinv(1 - z),
}
CONSTANTS = {sp.pi: mp.pi, sp.E: mp.e, sp.EulerGamma: mp.euler, sp.oo: mp.inf, -sp.oo: mp.ninf}
SIGNS = {"==": {0}, "!=": {-1, 1}, "<": {-1}, "<=": {-1, 0}, ">": {1}, ">=": {0, 1}}


class Unknown(Exception):
    """The oracle has no opinion."""


class NoValue(Unknown):
    """A formula has no real value at the point."""


def value(node: sp.Expr, point: Point) -> mpmath.mpf:
    return _Evaluation().of(node, point)


def order(a: mpmath.mpf, b: mpmath.mpf) -> int:
    """The sign of a − b, or 0 if they agree."""
    if mp.isinf(a) or mp.isinf(b):
        return (a > b) - (a < b)
    gap, size = abs(a - b), max(abs(a), abs(b))
    if gap <= CLOSE * size + NOISE**2:
        return 0
    if gap < FAR * size + NOISE:
        raise Unknown("too close to tell")
    return 1 if a > b else -1


def holds(statement: sp.Basic, point: Point) -> bool:
    if not isinstance(statement, sp.Rel):
        raise Unknown("not a relation")
    sign = order(*(value(member, point) for member in statement.args))
    if sign == 0 and 0 not in SIGNS[statement.rel_op] and statement.has(sp.Function, sp.Pow):
        raise Unknown("a strict relation may hold by very little")
    return sign in SIGNS[statement.rel_op]


class _Evaluation:
    def __init__(self) -> None:
        self._steps = 0

    def of(self, node: sp.Basic, point: Point) -> mpmath.mpf:
        self._steps += 1
        if self._steps > MOST_STEPS:
            raise Unknown("too much work")
        if node.is_Rational:
            return mp.mpf(node.p) / node.q
        if not node.args:
            if (found := point.get(node, CONSTANTS.get(node))) is None:
                raise Unknown(f"{node} has no value")
            return +found
        if (name := type(node).__name__) in FUNCTIONS:
            return _real(FUNCTIONS[name], [self.of(part, point) for part in node.args])
        if isinstance(node, sp.Piecewise):
            for branch, condition in node.args:
                if self._truth(condition, point):
                    return self.of(branch, point)
            raise NoValue("no case applies")
        try:
            return self._operator(node, point)
        except NoValue as error:  # at a node of the method, which need not matter
            raise Unknown(str(error)) from None

    def _truth(self, condition: sp.Basic, point: Point) -> bool:
        if isinstance(condition, sp.And | sp.Or):
            combine = all if isinstance(condition, sp.And) else any
            return combine(self._truth(part, point) for part in condition.args)
        if isinstance(condition, sp.Rel):
            a, b = (self.of(member, point) for member in condition.args)
            return (a > b) - (a < b) in SIGNS[condition.rel_op]
        if condition not in (sp.true, sp.false):
            raise Unknown("not a condition")
        return bool(condition)

    def _operator(self, node: sp.Basic, point: Point) -> mpmath.mpf:
        if isinstance(node, sp.Derivative) and len(node.args) == 2:
            body, (x, times) = node.args
            along = partial(self._along, body, x, point)
            return mp.diff(along, self.of(x, point), int(times), h=mp.mpf(10) ** -5)
        if not (parts := scope(node)) or len(parts.inside) != 1:
            raise Unknown(f"no method for {type(node).__name__}")
        f = partial(self._along, parts.inside[0], parts.variables[0], point)
        ends = [self.of(end, point) for end in parts.outside]
        if isinstance(node, sp.Integral):
            return _integral(f, *ends)
        if isinstance(node, sp.Sum):
            return _sum(f, *ends)
        if isinstance(node, sp.Product):
            return mp.fprod(map(f, _indices(*ends)))
        if isinstance(node, At) and mp.isfinite(ends[0]):
            return f(ends[0])
        if isinstance(node, sp.Limit | At):
            return _limit(f, ends[0], -1 if str(node.args[-1]) == "-" else 1)
        raise Unknown(f"no method for {type(node).__name__}")

    def _along(self, body: sp.Expr, x: sp.Symbol, point: Point, at: mpmath.mpf) -> mpmath.mpf:
        return self.of(body, {**point, x: mp.mpf(at)})


def _real(function: Callable, arguments: list[mpmath.mpf]) -> mpmath.mpf:
    if any(mp.isfinite(each) and mp.mag(each) > 10**4 for each in arguments) and function not in (
        FUNCTIONS["Add"],
        FUNCTIONS["Mul"],
    ):
        raise Unknown("too large")
    try:
        result = function(*arguments)
    except (ZeroDivisionError, ValueError):
        raise NoValue("a pole") from None
    except (OverflowError, mp.NoConvergence):
        raise Unknown("too large") from None
    if mp.im(result) or mp.isnan(result) or (mp.isinf(result) and all(map(mp.isfinite, arguments))):
        raise NoValue("not a real number")
    return mp.re(result)


def _integral(f: Callable, low: mpmath.mpf, high: mpmath.mpf) -> mpmath.mpf:
    if low == high:
        return mp.zero
    total, error = mp.quad(f, [low, high], error=True, maxdegree=4)
    if not error < CLOSE * min(abs(total), 1) or abs(total) > 1 / NOISE:
        raise Unknown("the quadrature has not settled")
    return total


def _indices(low: mpmath.mpf, high: mpmath.mpf) -> range:
    if not (mp.isint(low) and mp.isint(high) and low <= high + 1 <= low + 500):
        raise Unknown("not a short range of integers")
    return range(int(low), int(high) + 1)


def _sum(f: Callable, low: mpmath.mpf, high: mpmath.mpf) -> mpmath.mpf:
    """Plain partial sums: `nsum` would give a divergent series a value."""
    terms = [f(k) for k in _indices(low, low + 150 if high == mp.inf else high)]
    if high == mp.inf and not mp.fsum(terms[-50:], absolute=True) < NOISE * abs(mp.fsum(terms)):
        raise Unknown("the series has not settled")
    return mp.fsum(terms)


def _limit(f: Callable, point: mpmath.mpf, side: int) -> mpmath.mpf:
    with mp.workdps(80):
        far = (mp.mpf(10) ** 15, mp.mpf(10) ** 25)
        a, b = (f(mp.sign(point) * x if mp.isinf(point) else point + side / x) for x in far)
    if not abs(a - b) < NOISE:
        raise Unknown("the limit has not settled")
    return b if abs(b) > NOISE else mp.zero
