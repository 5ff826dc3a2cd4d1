"""The value of an explicit expression at a point, as an exact rational or a ball."""

import operator
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache, reduce
from itertools import count, pairwise

import sympy as sp
from flint import acb, arb, ctx, fmpq
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational

from symrisk.language import At, free_symbols, ranged, scope, subterms
from symrisk.numeric import balls, extrapolation, kinks, quadrature
from symrisk.numeric.balls import Undefined, Unevaluable, Unsupported, Value, ball
from symrisk.numeric.precision import exclusive
from symrisk.numeric.programs import Operation, Program, Registers

Point = Mapping[sp.Symbol, Value]
_START, _END = sp.Dummy("start"), sp.Dummy("end")
_INFINITY, _MINUS_INFINITY = sp.oo, sp.S.NegativeInfinity
MOST_TERMS = 100_000
CALLS_PER_BIT = 160
_BITS_PER_CALL = 100
SIGNS_THAT_SATISFY = {
    "==": {0},
    "!=": {-1, 1},
    "<": {-1},
    "<=": {-1, 0},
    ">": {1},
    ">=": {0, 1},
}


def enclose(expression: sp.Expr, point: Point, precision: int) -> Value:
    """An exact value, or a ball that certainly contains it."""
    return _CERTAIN.run(expression, point, precision)


def estimate(
    expression: sp.Expr, point: Point, precision: int, bits: int, calls: Iterator[int] | None = None
) -> Value:
    """As `enclose`, but limits, series and integrals are estimated, to about `bits` bits.

    `calls` counts the evaluations of integrands and terms.
    """
    return _Evaluator(bits, _calls=calls or count()).run(expression, point, precision)


@exclusive
def satisfied(condition: sp.Basic, point: Point, precision: int = 200) -> bool:
    before, ctx.prec = ctx.prec, precision  # `workprec` would cost more than most conditions
    try:
        return _CERTAIN.truth(condition, point)
    finally:
        ctx.prec = before


def rational(number: sp.Rational) -> fmpq:
    return fmpq(number.p, number.q)


def infinity_sign(end: sp.Expr) -> int:
    """1 for ∞ and −1 for −∞, however they were written, and 0 for anything else."""
    if isinstance(end, sp.Mul) and len(end.args) == 2 and (sign := infinity_sign(end.args[1])):
        return int(end.args[0]) * sign if end.args[0] in (-1, 1) else 0
    return (end is _INFINITY) - (end is _MINUS_INFINITY)


@dataclass(frozen=True)
class _Evaluator:
    bits: int | None  # None: only certain enclosures
    # Inside Arb's quadrature, a complex ball stands for the continuation of a real formula, and
    # a real ball for a stretch of the range, across which the formula may change its branch.
    integrating: bool = False
    in_a_series: bool = False  # where the exact product of long powers would be slow, and of no use
    _calls: Iterator[int] = field(default_factory=count)

    @exclusive
    def run(self, expression: sp.Expr, point: Point, precision: int) -> Value:
        before, ctx.prec = ctx.prec, precision
        try:
            return balls.finite(self.value(expression, point))
        except ZeroDivisionError as error:
            raise balls.Pole("division by zero") from error
        finally:
            ctx.prec = before

    def value(self, node: sp.Expr, point: Point) -> Value:
        if node.is_Symbol:
            return _value_of(node, point)
        if node.is_Rational:
            return rational(node)
        program = _program(node, self.integrating, self.in_a_series, None)
        return program.finished(program.begun(self, point))

    def arguments(self, node: sp.Expr, point: Point) -> list[Value]:
        return [self.value(argument, point) for argument in node.args]

    def sign(self, value: Value) -> int:
        return balls.sign(value.real if self.integrating and isinstance(value, acb) else value)

    def truth(self, condition: sp.Basic, point: Point) -> bool:
        if isinstance(condition, Relational):
            left, right = condition.args
            if infinity_sign(left) or infinity_sign(right):
                difference = fmpq(infinity_sign(left) - infinity_sign(right))
            else:
                difference = self.value(left, point) - self.value(right, point)
            return self.sign(difference) in SIGNS_THAT_SATISFY[condition.rel_op]
        if condition is sp.true or condition is sp.false:
            return bool(condition)
        if isinstance(condition, sp.And | sp.Or):
            combine = all if isinstance(condition, sp.And) else any
            return combine(self.truth(part, point) for part in condition.args)
        if isinstance(condition, sp.Not):
            return not self.truth(condition.args[0], point)
        raise Unsupported("not an explicit condition")

    def piecewise(self, node: sp.Piecewise, point: Point) -> Value:
        possible = []
        for branch, condition in node.args:
            try:
                if self.truth(condition, point):
                    possible.append(self.value(branch, point))
                    return reduce(lambda a, b: ball(a).union(ball(b)), possible)
            except Unevaluable as doubt:
                if isinstance(doubt, Unsupported) or any(
                    isinstance(v, acb) for v in point.values()
                ):
                    raise
                possible.append(balls.real(self.value(branch, point)))
        raise Unevaluable("a case may be missing") if possible else Undefined("no case applies")

    def absolute(self, node: sp.Abs, point: Point) -> Value:
        (z,) = self.arguments(node, point)
        return z * self.sign(z) if self.integrating and isinstance(z, acb) else abs(z)

    def extreme(self, node: sp.Expr, point: Point) -> Value:
        side = 1 if isinstance(node, sp.Max) else -1

        def better(a: Value, b: Value) -> Value:
            if isinstance(a - b, arb) and (a - b).contains(0):
                return ball(a).max(b) if side > 0 else ball(a).min(b)
            return a if self.sign(a - b) * side >= 0 else b

        return reduce(better, self.arguments(node, point))

    def rounded(self, node: sp.Expr, point: Point) -> Value:
        (z,) = self.arguments(node, point)
        x = z.real if self.integrating and isinstance(z, acb) else balls.real(z)
        result = x.floor() if isinstance(node, sp.floor) else x.ceil()
        if isinstance(z, acb) and not result.is_exact():
            raise Unevaluable("across a jump")
        return fmpq(result) if isinstance(x, fmpq) else result

    def bound(self, node: sp.Expr, point: Point) -> tuple[Callable[[Value], Value], list[sp.Expr]]:
        """The body of a binder as a function of its variable, and its limits."""
        if not (parts := scope(node)):
            raise Unsupported("an integral without limits")
        (x,), (body,) = parts.variables, parts.inside
        program = _program(body, self.integrating, self.in_a_series, x)
        most_calls, inner = CALLS_PER_BIT * (self.bits or 0), dict(point)
        by_precision: dict[int, Registers] = {}

        def function(at: Value) -> Value:
            if self.bits is not None and next(self._calls) > most_calls:
                raise Unsupported("the estimate takes too long")  # by count, so that a run repeats
            if (registers := by_precision.get(ctx.prec)) is None:
                registers = by_precision[ctx.prec] = program.begun(self, inner)
            inner[x] = at
            return program.finished(registers, at)

        return function, list(parts.outside)

    def estimated_bits(self) -> int:
        if self.bits is None:
            raise Unsupported("no certain enclosure")
        return self.bits

    def stretches(self, node: sp.Expr, point: Point) -> list[Value] | None:
        """The values of an integral or a sum between its kinks, if these can be located."""
        body, (x, *ends) = _body(node), node.args[-1]
        if self.integrating or not kinks.has_kinks(body, x):
            return None
        if infinity_sign(ends[0]) > 0 or infinity_sign(ends[1]) < 0:
            return None
        low, high = (None if infinity_sign(end) else self.value(end, point) for end in ends)
        adding = isinstance(node, sp.Sum)
        if adding and any(end is not None and balls.whole(end) is None for end in (low, high)):
            return None
        if low is not None and high is not None and (not low < high or adding):
            return None
        cutter = kinks.Cutter(
            x,
            lambda part, at: self.value(part, {**point, x: at}),
            lambda condition, at: self.truth(condition, {**point, x: at}),
            integer=adding,
        )
        try:
            found = list(cutter.stretches(body, low, high))
        except (Unevaluable, ZeroDivisionError):
            return None
        values = []
        for start, end, formula in found:
            span = (-sp.oo if start is None else _START, sp.oo if end is None else _END)
            at = {**point, _START: start, _END: end}
            values.append(self.value(ranged(type(node), formula, x, *span), at))
        return values

    def integral(self, node: sp.Integral, point: Point) -> Value:
        f, ends = self.bound(node, point)
        if self.integrating:
            raise Unsupported("no certain enclosure of a multiple integral")
        if (parts := self.stretches(node, point)) is not None:
            return sum(parts, fmpq(0))
        low, high = (None if infinity_sign(end) else self.value(end, point) for end in ends)
        if low is not None and high is not None:
            if low == high:
                return fmpq(0)
            if node.args[-1][0] not in free_symbols(_body(node)):
                return f(low) * (high - low)
            if self.bits is None or _has_kinks(node):
                if node.has(sp.I) or any(isinstance(v, acb) for v in point.values()):
                    raise Unsupported("no certain enclosure of a complex integral")
                g, _ = replace(self, bits=None, integrating=True).bound(node, point)
                return quadrature.enclosure(g, low, high)
        if infinity_sign(ends[0]) > 0 or infinity_sign(ends[1]) < 0:
            raise Unsupported("an integral that starts at ∞ or ends at −∞")
        if _has_kinks(node):
            raise Unsupported("a kink on an infinite range")  # the nodes might never reach it
        # The nodes crowd at the ends, so the range is cut wherever the formula may hide a peak.
        marks = sorted({side * mark for mark in _landmarks(node.args[0]) for side in (1, -1)})
        cuts = [c for c in marks if (low is None or low < c) and (high is None or c < high)]
        pieces = pairwise([low, *cuts, high])
        return sum(quadrature.estimate(f, a, b, self.estimated_bits()) for a, b in pieces)

    def repeated(self, node: sp.Sum | sp.Product, point: Point) -> Value:
        term, (low, high) = self.bound(node, point)
        adding = isinstance(node, sp.Sum)
        if adding and (parts := self.stretches(node, point)) is not None:
            return sum(parts, fmpq(0))
        first = None if infinity_sign(low) else balls.whole(self.value(low, point))
        if first is not None and infinity_sign(high) > 0 and adding and not _has_kinks(node):
            term, _ = replace(self, in_a_series=True).bound(node, point)
            late = int(max([fmpq(0), *_landmarks(node.args[0])]).ceil())
            return extrapolation.series(term, first, self.estimated_bits(), late)
        if first is None or infinity_sign(high):
            raise Unsupported("the range of the sum or product")
        last = balls.whole(self.value(high, point))
        if last is None or last < first - 1:
            raise Undefined("the upper limit is not an integer at or above the lower one")
        if last - first > MOST_TERMS:
            raise Unsupported("too many terms")
        terms = (term(fmpq(k)) for k in range(first, last + 1))
        if last - first > 500:
            terms = (ball(value) for value in terms)
        return reduce(operator.add if adding else operator.mul, terms, fmpq(0 if adding else 1))

    def limit(self, node: sp.Limit | At, point: Point) -> Value:
        body, (target,) = self.bound(node, point)
        bits = self.estimated_bits()

        def f(at: Value) -> Value:
            for _ in range(ctx.prec // _BITS_PER_CALL):  # the far points need thousands of digits
                next(self._calls)
            return body(at)

        if node.args[0].has(sp.Integral):
            raise Unsupported("a limit of estimates")
        if side := infinity_sign(target):
            integer = bool(node.args[1].is_integer)
            return extrapolation.limit_at_infinity(lambda z: f(side * z), integer, bits)

        def from_side(side: int) -> Value:
            return extrapolation.limit_at_infinity(
                lambda z: f(self.value(target, point) + side / z), False, bits
            )

        sides = str(node.args[3])
        values = [from_side(1 if side == "+" else -1) for side in sides]
        return balls.widened(values[0], values[0] - values[-1])

    def at(self, node: At, point: Point) -> Value:
        f, (target,) = self.bound(node, point)
        return self.limit(node, point) if infinity_sign(target) else f(self.value(target, point))

    def derivative(self, node: sp.Derivative, point: Point) -> Value:
        if len(node.args) > 2 or not node.args[1][1].is_Integer:
            raise Unsupported("a mixed derivative, or one of variable order")
        body, (x, order) = node.args
        bits = self.estimated_bits()
        if any(isinstance(part, sp.Integral | sp.Sum | sp.Limit) for part in subterms(body)):
            raise Unsupported("a difference quotient of estimates")
        inner = replace(self, bits=bits * (2 * int(order) + 1))
        return extrapolation.derivative(
            lambda at: inner.value(body, {**point, x: at}), self.value(x, point), int(order), bits
        )


_CERTAIN = _Evaluator(None)


@dataclass(frozen=True)
class _Arithmetic:
    integrating: bool
    in_a_series: bool

    def constant(self, node: sp.Expr) -> Value | None:
        return rational(node) if node.is_Rational else None

    def strict(self, node: sp.Expr) -> Operation | None:
        if node.is_Add:
            return operator.add
        if node.is_Mul:
            return _short_product if self.in_a_series else operator.mul
        if node.is_Pow and node.exp.is_Integer:
            return lambda base, _, n=node.exp.p: balls.whole_power(base, n)
        if node.is_Pow:
            return _power_up_to_an_end if self.integrating else balls.power
        is_foreign = isinstance(node, AppliedUndef) or hasattr(node, "_enclosure")
        return None if is_foreign else balls.FUNCTIONS.get(type(node).__name__)

    def special(self, node: sp.Expr) -> Callable[[_Evaluator, Point], Value]:
        if node.is_Symbol:
            return lambda e, point: _value_of(node, point)
        if hasattr(node, "_enclosure"):  # a node that finds its own value from those of its parts
            return lambda e, point: node._enclosure(
                lambda part, at: replace(e, _calls=count()).value(part, {**point, **at})
            )
        form = _SPECIAL_FORMS.get(type(node).__name__, _refuse)
        return lambda e, point: form(e, node, point)


@lru_cache(maxsize=5000)
def _program(node: sp.Expr, integrating: bool, in_a_series: bool, x: sp.Symbol | None) -> Program:
    return Program(node, _Arithmetic(integrating, in_a_series), x)


def _power_up_to_an_end(base: Value, exponent: Value) -> Value:
    at_an_end = isinstance(base, arb) and base.contains(0)
    if at_an_end and balls.whole(exponent) is None and balls.sign(exponent) > 0:
        return arb(0).union(ball(balls.power(abs(base).upper(), exponent)))
    return balls.power(base, exponent)


def _short_product(a: Value, b: Value) -> Value:
    product = a * b
    return arb(product) if type(product) is fmpq and product.height_bits() > 128 else product


def _value_of(x: sp.Symbol, point: Point) -> Value:
    if (value := point.get(x)) is None:
        raise Unsupported(f"{x.name} has no value")
    return value


def _refuse(evaluator: _Evaluator, node: sp.Expr, point: Point) -> Value:
    raise Unsupported(f"{type(node).__name__} cannot be evaluated")


@lru_cache(maxsize=5000)
def _landmarks(body: sp.Expr) -> list[fmpq]:
    """The large numbers written in a formula, also as powers of integers."""
    found = [
        abs(enclose(part, {}, 64))
        for part in subterms(body)
        if part.is_Rational
        or (part.is_Pow and all(a.is_Integer and 0 < a < 100 for a in part.args))
    ]
    return [number for number in found if isinstance(number, fmpq) and number > 30]


def _has_kinks(node: sp.Expr) -> bool:
    """Whether the body of a binder may change its formula along the range."""
    return kinks.has_kinks(_body(node), node.args[-1][0])


def _body(node: sp.Expr) -> sp.Expr:
    parts = scope(node)
    assert parts
    return parts.inside[0]


_SPECIAL_FORMS: dict[str, Callable[[_Evaluator, sp.Expr, Point], Value]] = {
    "Pi": lambda *_: arb.pi(),
    "Exp1": lambda *_: arb.const_e(),
    "EulerGamma": lambda *_: arb.const_euler(),
    "ImaginaryUnit": lambda *_: acb(0, 1),
    "Piecewise": _Evaluator.piecewise,
    "Abs": _Evaluator.absolute,
    "sign": lambda e, node, point: fmpq(e.sign(*e.arguments(node, point))),
    "Min": _Evaluator.extreme,
    "Max": _Evaluator.extreme,
    "floor": _Evaluator.rounded,
    "ceiling": _Evaluator.rounded,
    "Integral": _Evaluator.integral,
    "Sum": _Evaluator.repeated,
    "Product": _Evaluator.repeated,
    "Limit": _Evaluator.limit,
    "At": _Evaluator.at,
    "Subs": _Evaluator.at,
    "Derivative": _Evaluator.derivative,
}
