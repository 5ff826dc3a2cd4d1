"""Estimates of series, limits and derivatives. Their radii are not proved bounds."""

from collections.abc import Callable
from math import comb, factorial

from flint import arb, ctx, fmpq

from symrisk.numeric.balls import Unevaluable, Unsupported, Value, ball, finite, widened

Function = Callable[[Value], Value]
MOST_TERMS = 6000
QUIET_TERMS = 30  # negligible and falling terms in a row, before a series counts as summed


def series(term: Function, start: int, bits: int) -> Value:
    """Σ term(k) from `start` on."""
    tolerance = arb(2) ** -bits
    total, previous, quiet, partial_sums, sizes = arb(0), arb(0), 0, [], []
    for k in range(start, start + MOST_TERMS):
        value = ball(finite(term(fmpq(k))))
        total, size = total + value, abs(value).upper()
        partial_sums.append(total)
        sizes.append(size)
        falling = size == 0 or size < previous
        quiet = quiet + 1 if falling and size <= abs(total).upper() * tolerance / 2**16 else 0
        if quiet >= QUIET_TERMS and total != 0:
            return widened(total, abs(total) * tolerance)
        previous = size or previous
    if not max(sizes[-10:]) < max(sizes[MOST_TERMS // 2 :][:10]) * fmpq(3, 4):
        raise Unsupported("the terms of the series do not die away")
    coarse, fine = _richardson(partial_sums, 20), _richardson(partial_sums, 25)
    if not abs(fine - coarse).upper() <= abs(fine).lower() * tolerance:
        raise Unsupported("the series converges too slowly")
    return widened(fine, abs(fine) * tolerance)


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
