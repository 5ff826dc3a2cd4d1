"""Panjer's recursion, on the sums of any delays and on a whole lattice."""

import heapq
from collections.abc import Iterable
from typing import NamedTuple

from flint import arb, arb_poly, fmpq

from symrisk.numeric import budget
from symrisk.numeric.balls import Value, ball

Plan = list[list[tuple[fmpq, fmpq, int]]]  # for each sum: a last delay, its share, and the rest
FEW = 12  # so many terms are quicker one by one than as a product of polynomials


class Recursion(NamedTuple):
    """Panjer's class, with a fixed count as its limit: lead·p_k = (a + b/k)·p_(k−1)."""

    lead: Value
    a: Value
    b: Value

    def expand(self, first: Value, terms: dict[fmpq, Value], plan: Plan) -> list[Value]:
        """The coefficients of G(Σ terms[d]·z^d), of which the first is known."""
        found, divisor = [first], self.lead - self.a * terms.get(fmpq(0), 0)
        for sources in plan:
            budget.check()
            total = sum((self.a + self.b * share) * terms[d] * found[j] for d, share, j in sources)
            found.append(total / divisor)
        return found


def sums_of(delays: Iterable[fmpq], limit: fmpq, most: int) -> tuple[list[fmpq], Plan] | None:
    """All sums of delays up to the limit, in order, and how each after 0 arises."""
    steps = sorted(d for d in set(delays) if d > 0)
    sums: list[fmpq] = []
    waiting, sources = [fmpq(0)], {fmpq(0): []}  # type: ignore[var-annotated]
    while waiting:
        budget.check()
        sums.append(total := heapq.heappop(waiting))
        for step in steps:
            if (reached := total + step) > limit:
                break
            if reached not in sources:
                sources[reached] = []
                heapq.heappush(waiting, reached)
            sources[reached].append((step, step / reached, len(sums) - 1))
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
    plain = [ball(masses.get(j, fmpq(0))) / divisor for j in range(reach + 1)]
    kernels = [[b * j * mass for j, mass in enumerate(plain)]]
    kernels += [[a * mass for mass in plain]] * (not a.is_zero())
    steps = sorted(masses.keys() - {0})
    found, totals = [ball(first)], [[arb(0)] * (last + 1) for _ in kernels]

    def solve(low: int, high: int) -> None:
        budget.check()
        if high - low <= FEW or (len(steps) <= FEW and high - low <= 1000):
            for k in range(max(low, 1), high):
                near = [j for j in steps[:FEW] if j <= (k if len(steps) <= FEW else k - low)]
                weighted, *others = (
                    sum([kernel[j] * found[k - j] for j in near], total[k])
                    for kernel, total in zip(kernels, totals, strict=True)
                )
                found.append(sum(others, weighted / k))
            return
        middle = (low + high) // 2
        solve(low, middle)
        if len(steps) > FEW:
            start, stop = max(low, middle - reach), min(high, middle + reach)
            known = arb_poly(found[start:middle])
            for kernel, total in zip(kernels, totals, strict=True):
                effect = known * arb_poly(kernel[: stop - start])
                for k in range(middle, stop):
                    total[k] += effect[k - start]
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
