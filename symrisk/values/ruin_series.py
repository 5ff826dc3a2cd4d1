"""Series for the probability of ruin that can be enclosed."""

import math
from collections.abc import Callable
from itertools import count

from flint import arb, arb_poly, arb_series, ctx, fmpq

from symrisk.numeric import budget
from symrisk.numeric.balls import Value, ball, series_of, widened
from symrisk.values.atoms import span

MOST_TERMS = 60_000
MOST_LOSS = 3000  # in nats
MOST_PRODUCTS = 4_000_000


class GammaSeries:
    """For gamma claims of rate 1 and shape p/q, with b claims per unit of premium.

    With w = 1 + s, the transform is (1 − b·shape)/(w − 1 − b + b·w^−shape): a power series in
    w^(−1/q), whose coefficients obey a recurrence. So e^u times the survival is one in u^(1/q).
    """

    def __init__(self, shape: fmpq, b: fmpq) -> None:
        self._shape, self._b = shape, b
        self._growth = 1 + 2 * b  # its powers bound the coefficients
        self._precision, self._length, self._series = 0, 0, arb_poly()

    def survival(self, u: fmpq, bits: int) -> arb | None:
        """To about 2^−bits. None if the series is too long."""
        reach, q = self._growth * u, int(self._shape.q)
        if reach > MOST_LOSS:
            return None
        order = int(2 * float(reach)) + 2
        log_reach = float(arb(reach).log())
        while order * log_reach - math.lgamma(order + 1) > float(u) - bits * math.log(2):
            order += 8
        if order * q > MOST_TERMS:
            return None
        precision = bits + int(float(reach - u) / math.log(2)) + 24
        if precision > self._precision or order * q > self._length:
            self._extend(
                max(precision * 5 // 4, self._precision), max(order * q * 5 // 4, self._length)
            )
        with ctx.workprec(precision):
            total = self._series.truncate(order * q)(arb(u).root(q))
            # From here on, each q terms are at most half of the q before.
            rest = 2 * q * arb(reach) ** order / arb.fac_ui(order)
            return (1 - self._b * self._shape) * widened(total, rest) * arb(-u).exp()

    def _extend(self, precision: int, length: int) -> None:
        p, q = int(self._shape.p), int(self._shape.q)
        with ctx.workprec(precision):
            b, coefficients = arb(self._b), [arb(1)] + [arb(0)] * (q - 1)
            factors = [arb(1 + fmpq(k, q)).rgamma() for k in range(q)]
            for k in range(q, length):
                earlier = coefficients[k - q - p] if k >= p + q else 0
                coefficients.append(coefficients[k - q] + b * (coefficients[k - q] - earlier))
                factors.append(factors[k - q] * q / k)
            self._series = arb_poly([c * f for c, f in zip(coefficients, factors, strict=True)])
        self._precision, self._length = precision, length


def erlang_sum(masses: dict[fmpq, Value], b: Value, u: fmpq) -> arb | None:
    """Σ_n E[(−b(u − S_n))^n e^(b(u − S_n)); S_n ≤ u]/n!, for the sums S_n of claims with these
    masses. Times the survival from no capital, it is that from u. None if it is too long."""
    b, unit = ball(b), span(masses)
    decay = b * (1 - masses.get(fmpq(0), 0))  # a claim of 0 is no claim
    steps = {int(x / unit): b * mass for x, mass in sorted(masses.items()) if x > 0}
    last, work = int((u / unit).ceil()) - 1, 0
    weights, total = {0: arb(1)}, arb(0)  # b^n P(S_n = d)
    factors: dict[int, tuple[arb, arb]] = {}  # S_n − u, and e^(b(u − S_n))
    for n in count():
        for d in weights.keys() - factors.keys():
            factors[d] = arb(d * unit - u), (decay * (u - d * unit)).exp()
        total += sum(
            w * factors[d][0] ** n * factors[d][1] for d, w in weights.items()
        ) / arb.fac_ui(n)
        rest = (b * u) ** (n + 1) / arb.fac_ui(n + 1)  # times e^(2bu), as is the rounding error
        if not weights or rest < arb(2) ** -ctx.prec:
            return widened(total, rest * (2 * b * u).exp()) if weights else total
        is_dense = len(weights) * len(steps) > 4 * last
        work += (4 * last if is_dense else len(weights) * len(steps)) * (1 + ctx.prec // 500)
        if work > MOST_PRODUCTS or (len(weights) > MOST_TERMS):
            break
        budget.check()
        weights = (_dense_product if is_dense else _sparse_product)(weights, steps, last)
    return None


def _sparse_product(first: dict[int, arb], second: dict[int, arb], last: int) -> dict[int, arb]:
    product: dict[int, arb] = {}
    for i, x in first.items():
        for j, y in second.items():
            if i + j > last:
                break
            product[i + j] = product.get(i + j, 0) + x * y
    return product


def _dense_product(first: dict[int, arb], second: dict[int, arb], last: int) -> dict[int, arb]:
    a, b = (arb_poly([terms.get(j, 0) for j in range(last + 1)]) for terms in (first, second))
    return {j: c for j, c in enumerate((a * b).truncate(last + 1).coeffs()) if not c.is_zero()}


def between_lattices(tail: Callable[[fmpq], Value], chance: Value, u: fmpq, cells: int) -> arb:
    """ψ(u) to a few digits, for any claims: the ladder heights, which have this tail and each
    this chance to occur, are rounded down and up to a lattice."""
    with ctx.workprec(128), series_of(cells + 1):
        tails = []
        for j in range(cells + 2):
            budget.check()
            tails.append(ball(chance * tail(u * j / cells)))
        down, up = arb_series(tails[1:]), arb_series(tails[:-1])
        low, high = (t / (1 - ball(chance) + arb_series([1, -1]) * t) for t in (down, up))
        return low[cells - 1].union(high[cells])
