"""The atoms of a random sum: its outcomes in which every claim is at an atom."""

import math
from bisect import bisect_right
from collections.abc import Callable
from itertools import accumulate

from flint import acb, arb, ctx, fmpq

from symrisk.numeric import budget
from symrisk.numeric.balls import Unsupported, Value, ball, widened
from symrisk.numeric.bromwich import Path
from symrisk.numeric.digits import Found
from symrisk.risk.laws import Law
from symrisk.values.atoms import atoms_of, has_only_atoms, span, span_of
from symrisk.values.compound import lowest_point
from symrisk.values.counts import Number
from symrisk.values.expressions import value_of
from symrisk.values.panjer import on_lattice, power_on_lattice, sums_of
from symrisk.values.transforms import ClaimTransform

EXACT_SUMS, EXACT_ATOMS = 200, 10
MOST_SUMS = 50_000
LONG, LONGEST = 100_000, 2_000_000  # in points of a lattice
MANY_CLAIMS = 3000
RECURSION = "Panjer's recursion in ball arithmetic"
CIRCLE = "a discrete Fourier transform, with Chernoff's bound for its aliasing"


class Atoms:
    def __init__(self, count: Number, claims: Law) -> None:
        self._count, self._claims = count, claims
        self._limit, self._precision = fmpq(-1), 0
        self._points: list[fmpq] | None = None  # or else all the multiples of the unit
        self._unit = fmpq(1)
        self._masses: list[Value] = []
        self._totals: list[Value] = []

    def mass(self, x: fmpq) -> Found:
        if unit := self._long_lattice(x):
            if (x / unit).q != 1:
                return Found(fmpq(0), "no sum of claims has that value")
            return Found(self.cdf(x).value - self.cdf(x - unit).value, CIRCLE)
        j = self._index(x)
        is_atom = j >= 0 and x == (j * self._unit if self._points is None else self._points[j])
        return Found(self._masses[j] if is_atom else fmpq(0), RECURSION)

    def cdf(self, x: fmpq) -> Found:
        if unit := self._long_lattice(x):
            claims = ClaimTransform(self._claims)

            def transform(s: acb) -> acb:
                return self._count.pgf(claims.values(Path([s / unit]))[0][0])

            return Found(_by_circle(transform, int((x / unit).floor())), CIRCLE)
        if (j := self._index(x)) < 0:
            return Found(fmpq(0), RECURSION)
        self._totals = self._totals or list(accumulate(self._masses))
        return Found(self._totals[j], RECURSION)

    def _long_lattice(self, x: fmpq) -> fmpq | None:
        """Its span, if x is so far out, and the claims so many, that a transform is quicker."""
        if x <= self._limit or not has_only_atoms(self._claims):
            return None
        unit = span_of(self._claims)
        return unit if x > LONG * unit and value_of(self._count.mean) > MANY_CLAIMS else None

    def _index(self, x: fmpq) -> int:
        """Of the last point up to x."""
        if x > self._limit:
            self._tabulate(max(x, 2 * self._limit if self._limit < LONG * self._unit else x))
        elif ctx.prec > self._precision:
            self._tabulate(x)
        if self._points is None:
            return int((x / self._unit).floor())
        return bisect_right(self._points, x) - 1

    def _tabulate(self, limit: fmpq) -> None:
        precision = ctx.prec
        with ctx.workprec(precision + 16):
            points, unit, masses = self._table(limit)
        self._points, self._unit, self._masses, self._totals = points, unit, masses, []
        self._limit, self._precision = limit, precision

    def _table(self, limit: fmpq) -> tuple[list[fmpq] | None, fmpq, list[Value]]:
        count, atoms = self._count, atoms_of(self._claims, limit)
        unit = span(atoms)
        last = int((limit / unit).floor())
        if len(atoms) <= EXACT_ATOMS and (found := self._sparse(atoms, limit, EXACT_SUMS)):
            return found[0], unit, found[1]
        if last > LONG and (found := self._sparse(atoms, limit, MOST_SUMS)):
            return found[0], unit, found[1]
        if last > LONGEST:
            raise Unsupported(
                f"the lattice of the claims has more than {LONGEST:,} points up to there"
            )
        masses = {int(point / unit): mass for point, mass in atoms.items()}
        if count.most is None:
            first = count.pgf(masses.get(0, fmpq(0)))
            return None, unit, on_lattice(count.recursion(), first, masses, last)
        chance = value_of(count.mean) / max(count.most, 1)
        trial = {j: chance * mass for j, mass in masses.items()}
        trial[0] = trial.get(0, 0) + 1 - chance
        return None, unit, power_on_lattice(trial, count.most, last)

    def _sparse(
        self, atoms: dict[fmpq, Value], limit: fmpq, most: int
    ) -> tuple[list[fmpq], list[Value]] | None:
        """Exact while the numbers allow it. A fixed count's recursion starts at the least sum."""
        count, fixed = self._count, self._count.fixed or 0
        least = min(atoms, default=fmpq(0)) if fixed else fmpq(0)
        delays = sorted({x - least for x in atoms} | {fmpq(0)})
        if not (found := sums_of(delays, limit - fixed * least, most)):
            return None
        terms = [atoms.get(least + delay, fmpq(0)) for delay in delays]
        terms = terms if most == EXACT_SUMS else list(map(ball, terms))
        masses = count.recursion().expand(count.pgf(terms[0]), terms, found[1])
        return [total + fixed * least for total in found[0]], masses


def _by_circle(transform: Callable[[acb], acb], m: int) -> arb:
    """P(S ≤ m) for a whole S. The average of its transform over n points of a circle is
    Σ_k P(S ≤ m + kn)·e^(−akn), in which Chernoff's bounds at a ± δ hold the terms with k ≠ 0."""
    nats = ctx.prec * math.log(2)

    def exponent(a: arb) -> arb:
        return transform(acb(a)).real.log() + a * m

    with ctx.workprec(ctx.prec + 2 * m.bit_length()):
        a = lowest_point(lambda a: exponent(a) - (1 - (-a).exp()).log(), 1 / arb(m))
        delta, height = a / 2, exponent(a)
        while not (sides := exponent(a - delta).max(exponent(a + delta))) < height + nats:
            budget.check()
            delta /= 2
        n = int(((nats + sides - height) / delta).mid().ceil().unique_fmpz()) | 1
        error = 2 * sides.exp() / (delta * n).expm1()
        negligible, total = (height - nats).exp(), arb(0)
        arcs = [(0, n // 2)]  # the other half of the circle is conjugate
        while arcs:
            budget.check()
            low, high = arcs.pop()
            s = acb(a, 2 * arb.pi() * arb(low).union(arb(high)) / n)
            value = transform(s) / (1 - (-s).exp())
            if low == high:
                total += (value * (s * m).exp()).real * (2 if low else 1) / n
            elif (bound := abs(value).upper() * (a * m).exp()) < negligible:
                error += bound * 2 * (high - low + 1) / n
            else:
                arcs += [(low, (low + high) // 2), ((low + high) // 2 + 1, high)]
        return widened(total, error)
