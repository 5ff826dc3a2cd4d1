"""Two series for the probability of survival that can be enclosed. Their terms cancel."""

import math
from itertools import count

from flint import arb, arb_poly, ctx, fmpq

from symrisk.numeric import budget
from symrisk.numeric.balls import Value, ball, widened

MOST_TERMS = 60_000
MOST_LOSS = 3000  # in nats
MOST_PRODUCTS = 1_500_000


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
    b = ball(b)
    decay = b * (1 - masses.get(fmpq(0), 0))  # a claim of 0 is no claim
    unit = math.lcm(int(u.q), *(int(point.q) for point in masses))
    steps = sorted((int(x * unit), b * mass) for x, mass in masses.items() if x > 0)
    limit, total, products = int(u * unit), arb(0), 0
    weights, growths = {0: arb(1)}, {}  # (−b)^n P(S_n = d)/n!, and e^(b(u − d))
    for n in count():
        following: dict[int, arb] = {}
        for d, weight in weights.items():
            budget.check()
            left = arb(fmpq(limit - d, unit))
            if d not in growths:
                growths[d] = (decay * left).exp()
            total += weight * left**n * growths[d]
            weight /= -(n + 1)
            for step, mass in steps:
                if d + step >= limit:
                    break
                following[d + step] = following.get(d + step, 0) + weight * mass
                products += 1
            if products * (1 + ctx.prec // 500) > MOST_PRODUCTS or len(following) > MOST_TERMS:
                return None
        if not (weights := following):
            break
    return total
