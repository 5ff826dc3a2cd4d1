"""Estimates of series, limits and derivatives. Their radii are not proved bounds."""

from collections.abc import Callable
from math import comb, factorial

from flint import arb, ctx, fmpq

from symrisk.numeric.balls import Unevaluable, Unsupported, Value, ball, finite, widened

Function = Callable[[Value], Value]
MOST_TERMS = 2000
QUIET_TERMS = 30  # negligible and falling terms in a row, before a series counts as summed


def series(term: Function, start: int, bits: int, at_least_to: int) -> Value:
    """Σ term(k) from `start` on. A lull in the terms before `at_least_to` is not trusted."""
    if at_least_to > start + MOST_TERMS * 3 // 4:
        raise Unsupported("the series may have late terms that matter")
    tolerance = arb(2) ** -bits
    total, previous, quiet, partial_sums, sizes = arb(0), arb(0), 0, [], []
    for k in range(start, start + MOST_TERMS):
        value = ball(finite(term(fmpq(k))))
        total, size = total + value, abs(value).upper()
        partial_sums.append(total)
        sizes.append(size)
        falling = size == 0 or size < previous
        quiet = quiet + 1 if falling and size <= abs(total).upper() * tolerance / 2**16 else 0
        if quiet >= QUIET_TERMS and k > at_least_to and total != 0:
            return widened(total, abs(total) * tolerance)
        if k - start == MOST_TERMS // 8 and _is_hopeless(sizes, bits):
            raise Unsupported("the series diverges, or converges too slowly")
        previous = size or previous
    if not max(sizes[-10:]) < max(sizes[MOST_TERMS // 2 :][:10]) * fmpq(3, 4):
        raise Unsupported("the terms of the series do not die away")
    coarse, fine = _richardson(partial_sums, 20), _richardson(partial_sums, 25)
    if not abs(fine - coarse).upper() <= abs(fine).lower() * tolerance:
        raise Unsupported("the series converges too slowly")
    return widened(fine, abs(fine) * tolerance)


def _is_hopeless(sizes: list[arb], bits: int) -> bool:
    """Whether the terms change at a steady geometric rate that will not make them negligible."""
    n = len(sizes) // 2
    if any(size == 0 for size in (sizes[n // 2], sizes[n], sizes[-1])):
        return False
    early = float((sizes[n] / sizes[n // 2]).log()) / (n - n // 2)
    late = float((sizes[-1] / sizes[n]).log()) / n
    return abs(late - early) < abs(late) / 4 and late * MOST_TERMS > -0.7 * bits


def _richardson(partial_sums: list[Value], order: int) -> Value:
    """The limit, if the even partial sums are smooth in 1/n."""
    spacing = 2 * (len(partial_sums) // (4 * order))
    return sum(
        partial_sums[(order + j) * spacing - 1]
        * fmpq((-1) ** (order - j) * comb(order, j) * (order + j) ** order, factorial(order))
        for j in range(order + 1)
    )


def limit_at_infinity(f: Function, integer: bool, bits: int) -> Value:
    """Two far points that agree. The farthest come first, as some limits turn late."""
    tolerance = arb(2) ** -bits
    for size in (2 ** (2 * bits), 32 * bits, 8 * bits, 2 * bits):
        modest = size < 2**20
        if integer and not modest:
            continue
        with ctx.workprec(ctx.prec + 8 * (size if modest else bits)):
            points = [arb(2) ** size * 3 + 1, arb(2) ** (2 * size) * 5]
            if not integer:  # off any lattice on which an oscillation could hide
                points = [(point * arb(7).sqrt()).mid() for point in points]
            try:
                near, far = (ball(finite(f(point))) for point in points)
            except Unevaluable:
                continue
            change = abs(far - near).upper()
            if change <= abs(far).lower() * tolerance:
                return widened(far, change + abs(far) * tolerance)
            if abs(far).upper() <= abs(near).upper() < tolerance**2:
                return widened(far * 0, near)
    raise Unsupported("the limit does not settle")


def derivative(f: Function, x: Value, order: int, bits: int) -> Value:
    """A forward and a backward difference quotient, which a kink keeps apart."""
    with ctx.workprec(ctx.prec + 2 * bits * order):
        forward, backward = (
            sum((-1) ** (order - j) * comb(order, j) * f(x + j * h) for j in range(order + 1))
            / h**order
            for h in (fmpq(1, 4**bits), fmpq(-1, 4**bits))
        )
        return widened(ball(forward), 4 * (forward - backward) + fmpq(1, 4**bits))
