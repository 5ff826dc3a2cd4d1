"""Integrals: a certain enclosure on a finite range, and an estimate on any range."""

from collections.abc import Callable
from functools import lru_cache
from itertools import count

from flint import acb, arb, ctx, fmpq

from symrisk.numeric.balls import Unevaluable, Unsupported, Value, ball, exact, finite, widened

Integrand = Callable[[Value], Value]
FINEST_LEVEL = 8
FARTHEST_NODE = 11  # there a node is within 2^-100000 of its end of the range
NEAREST_TO_AN_END = 4000  # in bits, for an end other than 0


def enclosure(f: Integrand, low: Value, high: Value) -> Value:
    """Arb's quadrature, with its proved bound. On a complex ball f is holomorphic or refuses."""

    def integrand(z: acb, must_be_holomorphic: bool) -> acb:
        try:
            return acb(f(z if must_be_holomorphic else z.real))
        except (Unevaluable, ZeroDivisionError):
            return acb("nan")

    for end in (low, high):  # Arb would spend all its effort on an end where f is unbounded
        finite(integrand(acb(widened(ball(end), arb(2) ** -ctx.prec)), False))
    result = acb.integral(integrand, ball(low), ball(high), eval_limit=100 * ctx.prec)
    return finite(result.real)


@lru_cache(maxsize=20_000)
def _node(t: fmpq, precision: int) -> tuple[arb, arb]:
    """w = exp(π sinh t), which runs over (0, ∞), and dw/dt."""
    w = (arb.pi() * arb(t).sinh()).exp()
    return w, w * arb.pi() * arb(t).cosh()


def _shifted(end: Value, offset: arb) -> Value:
    """end + offset, exactly if the offset is small: the integrand may subtract the end again."""
    if end == 0:
        return offset.mid()
    if not isinstance(end, fmpq) or abs(offset) > 2**-20:
        return end + offset
    if abs(offset) < arb(2) ** -NEAREST_TO_AN_END:
        raise Unsupported("the singularity at an end of the range is too strong")
    return end + exact(offset)


def estimate(f: Integrand, low: Value | None, high: Value | None, bits: int) -> Value:
    """Double-exponential quadrature; None is an infinite end. The radius is not a proved bound."""
    if low is None and high is None:
        return estimate(f, None, fmpq(0), bits) + estimate(f, fmpq(0), None, bits)

    def term(t: fmpq) -> Value:
        w, slope = _node(t, ctx.prec)
        if low is None or high is None:
            return finite(f(_shifted(high, -w) if low is None else _shifted(low, w))) * slope
        length = high - low
        x = _shifted(low, length * w / (1 + w)) if t < 0 else _shifted(high, -length / (1 + w))
        return finite(f(x)) * length * slope / (1 + w) ** 2

    tolerance, step = arb(2) ** -bits, fmpq(1, 4)
    total = term(fmpq(0))
    size, reach = abs(total), {}
    for side in (-1, 1):  # walk outwards until the terms no longer count
        for j in count(1):
            value = term(side * j * step)
            total, size = total + value, size + abs(value)
            if j * step >= 2 and abs(value).upper() <= (size * tolerance).mid():
                reach[side] = j * step
                break
            if j * step > FARTHEST_NODE:
                raise Unsupported("the integrand does not die away")
    for _ in range(FINEST_LEVEL - 2):
        previous, step = total * step, step / 2
        nodes = range(1 - int((reach[-1] / step).p), int((reach[1] / step).p), 2)
        values = [term(j * step) for j in nodes]
        total, size = total + sum(values), size + sum(map(abs, values))
        change = abs(total * step - previous)
        if change.mid() <= (size * step * tolerance).mid():
            return widened(total * step, change + 4 * size * tolerance)
    raise Unsupported("the quadrature does not settle")
