"""A root, between two points at which the sign is certain."""

from collections.abc import Callable

from flint import arb, ctx, fmpq

from symrisk.numeric.balls import Unevaluable, Value, sign


def crossing(f: Callable[[fmpq], Value], high: fmpq) -> Value:
    """The one point in (0, high] at which a continuous f turns from negative to positive.

    The ball is as narrow as the working precision lets the signs be told.
    """
    low = fmpq(0)
    while low == 0 or (high - low) * 2**ctx.prec > low:
        middle = (low + high) / 2
        try:
            side = sign(f(middle))
        except Unevaluable:  # at or very near the root, so look a little to each side of it
            margin = (high - low) / 2**20
            try:
                if (sign(f(middle - margin)), sign(f(middle + margin))) != (-1, 1):
                    break
            except Unevaluable:
                break
            low, high = middle - margin, middle + margin
            continue
        if side == 0:
            return middle
        low, high = (middle, high) if side < 0 else (low, middle)
    return arb(low).union(arb(high))
