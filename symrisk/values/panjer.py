"""Panjer's recursion, on the sums of any delays and on a whole lattice."""

import heapq
from operator import add, mul
from typing import NamedTuple

from flint import arb, arb_poly, fmpq

from symrisk.numeric import budget
from symrisk.numeric.balls import Value, ball

# For each sum, the ways to it: the place of a last delay, its share, and the place of the rest.
Plan = list[list[tuple[int, fmpq, int]]]
FEW = 32  # so many terms are quicker one by one than as a product of polynomials


class Recursion(NamedTuple):
    """Panjer's class, with a fixed count as its limit: lead·p_k = (a + b/k)·p_(k−1)."""

    lead: Value
    a: Value
    b: Value

    def expand(self, first: Value, terms: list[Value], plan: Plan) -> list[Value]:
        """The coefficients of G(Σ term·z^delay), of which the first is known."""
        found, divisor = [first], self.lead - self.a * terms[0]
        for sources in plan:
            budget.check()
            total = sum((self.a + self.b * share) * terms[d] * found[j] for d, share, j in sources)
            found.append(total / divisor)
        return found


def sums_of(delays: list[fmpq], limit: fmpq, most: int) -> tuple[list[fmpq], Plan] | None:
    """The sums up to the limit, in order, and how each after 0 arises. The delays rise from 0."""
    sums: list[fmpq] = []
    sources: dict[fmpq, list[tuple[int, fmpq, int]]] = {fmpq(0): []}
    waiting = [fmpq(0)]
    while waiting:
        budget.check()
        sums.append(total := heapq.heappop(waiting))
        for j, step in enumerate(delays[1:], 1):
            if (reached := total + step) > limit:
                break
            if reached not in sources:
                sources[reached] = []
                heapq.heappush(waiting, reached)
            sources[reached].append((j, step / reached, len(sums) - 1))
        if len(sources) > most:
            return None
    return sums, [sources[total] for total in sums[1:]]


def on_lattice(
    recursion: Recursion, first: Value, masses: dict[int, Value], last: int
) -> list[arb]:
    """The masses of the sum at 0, 1, …, last. By halves: the effect of the first half on the
    second is one product of polynomials."""
    lead, a, b = map(ball, recursion)
    divisor, reach = lead - a * masses.get(0, 0), max(masses, default=0)
    steps = [(j, mass / divisor) for j, mass in sorted(masses.items()) if j]
    found = [ball(first)]
    if len(steps) <= FEW // 4:
        for k in range(1, last + 1):
            budget.check()
            terms = [(a + b * j / k) * mass * found[k - j] for j, mass in steps if j <= k]
            found.append(sum(terms, arb(0)))
        return found
    kernels = [[arb(0)] * (max(reach, FEW) + 1) for _ in range(1 if a.is_zero() else 2)]
    for j, mass in steps:
        kernels[-1][j], kernels[0][j] = a * mass, b * j * mass
    totals = [[arb(0)] * (last + 1) for _ in kernels]
    pairs = list(zip(kernels, totals, strict=True))

    def solve(low: int, high: int) -> None:
        budget.check()
        if high - low <= FEW:
            for k in range(max(low, 1), high):
                near = found[low:]
                sums = [sum(map(mul, near, f[k - low : 0 : -1]), total[k]) for f, total in pairs]
                found.append(sum(sums[1:], sums[0] / k))
            return
        middle = (low + high) // 2
        solve(low, middle)
        start, stop = max(low, middle - reach), min(high, middle + reach)
        known = arb_poly(found[start:middle])
        for kernel, total in pairs:
            effect = known * arb_poly(kernel[: stop - start])
            later = map(effect.__getitem__, range(middle - start, stop - start))
            total[middle:stop] = map(add, total[middle:stop], later)
        solve(middle, high)

    solve(0, last + 1)
    return found


def power_on_lattice(masses: dict[int, Value], n: int, last: int) -> list[arb]:
    """The n-fold convolution. For a bounded count the recursion would cancel."""
    base = arb_poly([ball(masses.get(j, fmpq(0))) for j in range(max(masses, default=0) + 1)])
    power = arb_poly([1])
    for digit in bin(n)[2:]:
        budget.check()
        power = (power * power).truncate(last + 1)
        power = (power * base).truncate(last + 1) if digit == "1" else power
    return [power[k] for k in range(last + 1)]
