"""Integrals: a certain enclosure on a finite range, and an estimate on any range."""

from collections.abc import Callable
from functools import lru_cache
from itertools import count

from flint import acb, arb, ctx, fmpq

from symrisk.numeric.balls import Unevaluable, Unsupported, Value, ball, exact, finite, widened

Integrand = Callable[[Value], Value]
COARSEST_LEVEL, FINEST_LEVEL = 2, 8  # the nodes are 2^-level apart
FARTHEST_NODE = 11  # there a node is within 2^-100000 of its end of the range
NEAREST_TO_AN_END = 4000  # in bits, for an end other than 0
_SMALL, _NEAREST = arb(2) ** -20, arb(2) ** -NEAREST_TO_AN_END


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
def _node(j: int, level: int, precision: int) -> tuple[arb, arb, arb, arb]:
    """At t = j/2^level: w = exp(π sinh t), which runs over (0, ∞), and dw/dt.

    Then, for w/(1 + w) on (0, 1), its distance from the nearer end, and its derivative.
    """
    t = arb(fmpq(j, 2**level))
    w = (arb.pi() * t.sinh()).exp()
    slope = w * arb.pi() * t.cosh()
    return w, slope, (w if j < 0 else 1) / (1 + w), slope / (1 + w) ** 2


def _growth_beyond_doubt(t: float) -> int:
    """From one node to the next. At t = 3.5 they are near 10^±22, and at t = 5 near 10^±100."""
    return 4 if t >= 5 else 2**1000


def _shifted(end: Value, offset: arb) -> Value:
    """end + offset, exactly if the offset is small: the integrand may subtract the end again."""
    if end == 0:
        return offset.mid()
    if not isinstance(end, fmpq) or abs(offset) > _SMALL:
        return end + offset
    if abs(offset) < _NEAREST:
        raise Unsupported("the singularity at an end of the range is too strong")
    return end + exact(offset)


def estimate(f: Integrand, low: Value | None, high: Value | None, bits: int) -> Value:
    """Double-exponential quadrature; None is an infinite end. The radius is not a proved bound."""
    if low is None and high is None:
        return estimate(f, None, fmpq(0), bits) + estimate(f, fmpq(0), None, bits)

    precision = ctx.prec
    length = None if low is None or high is None else ball(high - low)

    def term(j: int, level: int) -> Value:
        w, slope, share, weight = _node(j, level, precision)
        if length is None:
            return finite(f(_shifted(high, -w) if low is None else _shifted(low, w))) * slope
        x = _shifted(low, length * share) if j < 0 else _shifted(high, -length * share)
        return finite(f(x)) * length * weight

    tolerance, total = arb(2) ** -bits, term(0, COARSEST_LEVEL)
    size, reach = abs(total), {}
    for side in (-1, 1):  # walk outwards until the terms no longer count
        for j in count(1):
            value, t = term(side * j, COARSEST_LEVEL), j / 2**COARSEST_LEVEL
            total, before, size = total + value, size, size + abs(value)
            if t >= 2 and abs(value).upper() <= (size * tolerance).mid():
                reach[side] = j
                break
            if t >= 3.5 and abs(value).lower() > before * _growth_beyond_doubt(t) > 0:
                raise Unsupported("the integrand grows without bound")
            if t > FARTHEST_NODE:
                raise Unsupported("the integrand does not die away")
    for level in range(COARSEST_LEVEL + 1, FINEST_LEVEL + 1):
        step, finer = fmpq(1, 2**level), 2 ** (level - COARSEST_LEVEL)
        previous = total * 2 * step
        values = [term(j, level) for j in range(1 - reach[-1] * finer, reach[1] * finer, 2)]
        total, size = total + sum(values), size + sum(map(abs, values))
        change = abs(total * step - previous)
        if change.mid() <= (size * step * tolerance).mid():
            return widened(total * step, change + 4 * size * tolerance)
    raise Unsupported("the quadrature does not settle")
