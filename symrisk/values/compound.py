"""Inverting front(s)·G(weight(s)·f(s)), where G is a p.g.f. and f the transform of a claim.

That is the form of both the d.f. of a random sum and the probability of survival. Far from the
origin the kinks of the claims have been smoothed out, and the transform is inverted as a whole.
Near it, Panjer's recursion expands G in the delays, and each term is inverted apart.
"""

import math
from abc import ABC, abstractmethod
from bisect import bisect_left
from collections.abc import Callable, Iterable
from operator import mul

from flint import acb, arb, ctx, fmpq

from symrisk.numeric import budget
from symrisk.numeric.balls import Unsupported, Value
from symrisk.numeric.bromwich import WIDEST, Inverse, Original, Path, quiet_angle
from symrisk.numeric.rays import TooFast
from symrisk.values.panjer import Recursion, sums_of
from symrisk.values.transforms import ClaimTransform

MOST_DELAYS = 600
COMFORTABLE, NARROWEST = 0.1, 0.002  # angles; the work grows as their reciprocal
LOUDEST = 2**10  # a transform this far above its bound is taken to resonate
PILOT_BITS = 80


class Compound(ABC):
    claims: ClaimTransform

    def __init__(self, claims: ClaimTransform) -> None:
        self.claims = claims
        self._kept: list[tuple[fmpq, int, Inverse]] = []
        self._asked: set[fmpq] = set()

    @abstractmethod
    def factors(self) -> Callable[[acb], tuple[acb, Value]]:
        """The front and the weight, at the present precision."""

    @abstractmethod
    def pgf(self, z: Value) -> Value: ...

    @abstractmethod
    def recursion(self) -> Recursion: ...

    @abstractmethod
    def spare_bits(self, x: fmpq) -> int:
        """Those of f that cancel."""

    @abstractmethod
    def phase(self, s: acb, f: acb) -> acb:
        """A transform of a positive function, which must circle 0 before anything resonates."""

    @abstractmethod
    def whole(self, x: fmpq, bits: int, shared: bool) -> "Whole": ...

    @abstractmethod
    def limits(self, x: fmpq) -> tuple[arb, arb]:
        """The bound that `whole` has at x, and a point that the terms' abscissa must exceed."""

    @abstractmethod
    def completed(self, total: arb, x: fmpq) -> arb:
        """The value at x, from the total of the terms with a shorter delay."""

    def majorant(self, z: arb) -> arb:
        """G at a positive point, which is infinite where its series diverges."""
        lead, a, _ = self.recursion()
        return abs(self.pgf(z)) if a * z < lead or not a > 0 else arb("inf")

    def at(self, x: fmpq, bits: int) -> arb:
        """To about 2^−bits of the bound that `whole` has for it."""
        for top, accuracy, inverse in self._kept:
            if accuracy >= bits and 0 <= top - x <= inverse.original.slack:
                break
        else:
            # A second point suggests a table or a search, so the next ones are provided for.
            shared = bool(self._asked - {x})
            self._asked.add(x)
            bits += -bits % 32 if shared else 0
            top, inverse = self._inverse(x, bits, shared)
            self._kept = [(top, bits, inverse), *self._kept[:15]]
        value = inverse(top - x)
        return self.completed(value, x) if isinstance(inverse.original, Delayed) else value

    def _inverse(self, x: fmpq, bits: int, shared: bool) -> tuple[fmpq, Inverse]:
        """The cheaper of the two, and the latest point that it serves."""
        with ctx.workprec(PILOT_BITS):
            whole = self.whole(x, bits, shared)
            angle = quiet_angle(whole, bits, WIDEST, min(COMFORTABLE, whole.widest / 2))
            delayed = Delayed(self, x, shared) if self.claims.has_kinks and not angle else None
            terms = len(delayed.times) if delayed else 0
            narrowest = 0.8 / terms if terms else NARROWEST
            angle = angle or quiet_angle(whole, bits, COMFORTABLE, narrowest)
        if angle:
            return whole.shift + whole.times[0], Inverse(whole, bits, angle)
        if delayed and terms:
            return delayed.times[0], delayed.inverse(bits)
        raise Unsupported("the claims have too many kinks, or are too nearly constant")


class Whole(Original):
    """The function at `shift` + `time`. Before the shift it must be negligible."""

    def __init__(
        self, compound: Compound, time: fmpq, abscissa: arb, size: arb, shared: bool, shift: fmpq
    ) -> None:
        self._compound, self.abscissa, self.size, self.shift = compound, abscissa, size, shift
        self.times = [time * fmpq(3, 2) if shared else time]
        self.slack = self.times[0] / 2 if shared else fmpq(0)
        self.widest, self.pitch = compound.claims.widest, compound.claims.pitch
        self._spare = compound.spare_bits(shift + time)

    def _from_claims(self, points: Iterable[acb], values: list[acb]) -> list[acb]:
        factors, found = self._compound.factors(), []
        for s, f in zip(points, values, strict=True):
            front, weight = factors(s)
            value = front * self._compound.pgf(weight * f)
            found.append(value * (s * self.shift).exp() if self.shift else value)
        return found

    def transforms(self, path: Path, count: int) -> list[list[acb]]:
        with ctx.workprec(ctx.prec + self._spare):
            values, _ = self._compound.claims.values(path)
            return [[value] for value in self._from_claims(path.points, values)]

    def is_quiet(self, path: Path) -> bool:
        """Until the phase has turned, the values can be trusted. Later only their bounds can."""
        compound, is_early = self._compound, True
        with ctx.workprec(ctx.prec + 2 * self._spare):
            try:
                values, bounds = compound.claims.values(path, with_bounds=True)
            except TooFast:
                return False
            transforms, factors = self._from_claims(path.points, values), compound.factors()
            for s, f, bound, value in zip(path.points, values, bounds, transforms, strict=True):
                is_early = is_early and compound.phase(s, f).imag < 0
                if not is_early:
                    front, weight = factors(s)
                    value = front * compound.majorant(abs(weight) * bound) * (s * self.shift).exp()
                if not abs(value * (s - self.abscissa)) < LOUDEST * self.size:
                    return False
        return True


class Delayed(Original):
    """The terms of the expansion whose delays are short of x. If too many, there are no times."""

    def __init__(self, compound: Compound, x: fmpq, shared: bool) -> None:
        self._compound, self.pitch = compound, compound.claims.pitch
        self._reach(x)
        if shared and (times := self.times):  # then x is the middle of a range that has no kink
            self._reach(x + times[-1] / 2)
            if len(self.times) != len(times):
                self._reach(x)
            self.slack = self.times[-1] / 2

    def _reach(self, x: fmpq) -> None:
        self._branches = self._compound.claims.branches(x)
        self._delays = sorted({branch.delay for branch in self._branches} | {fmpq(0)})
        sums, self._plan = sums_of(self._delays, x, MOST_DELAYS) or ([], [])
        self.times = [x - delay for delay in sums if delay < x]

    def inverse(self, bits: int) -> Inverse:
        """The terms cancel, so they need more bits than their total."""
        with ctx.workprec(PILOT_BITS):
            scale, least = self._compound.limits(self.times[0])
            self.widest = min((branch.widest() for branch in self._branches), default=WIDEST)
            start = max((branch.start for branch in self._branches), default=0)
            floor = least.max(start)
            self.abscissa = floor + lowest_point(
                lambda a: self._bound(floor + a).log() + a * self.times[0], 1 / arb(self.times[0])
            )
            self.abscissa = self.abscissa.mid()
            self.size = self._bound(self.abscissa)
            excess = (self.size / scale).log() + self.abscissa * self.times[0]
            bits += max(0, math.ceil(float(excess) / math.log(2)))
            if not (angle := quiet_angle(self, bits, WIDEST, NARROWEST)):
                raise Unsupported("the claims are too nearly constant")
        return Inverse(self, bits, angle)

    def _terms(self, path: Path) -> list[list[acb]]:
        """At each point, the total of the branches with each delay."""
        terms = [[acb(0)] * len(self._delays) for _ in path.points]
        for branch in self._branches:
            j = bisect_left(self._delays, branch.delay)
            for term, value in zip(terms, branch.values(path), strict=True):
                term[j] += value
        return terms

    def _bounds(self, path: Path, a: arb) -> list[arb]:
        """Of Σ |G_d(s)|·e^(−a·d) over all delays d."""
        factors, bounds = self._compound.factors(), []
        dampings = [(-a * delay).exp() for delay in self._delays]
        for s, terms in zip(path.points, self._terms(path), strict=True):
            front, weight = factors(s)
            total = abs(weight) * sum(map(mul, map(abs, terms), dampings))
            bounds.append(abs(front * s) * self._compound.majorant(total))
        return bounds

    def _bound(self, a: arb) -> arb:
        return self._bounds(Path([acb(a.mid())]), a)[0]

    def is_quiet(self, path: Path) -> bool:
        return all(bound < LOUDEST * self.size for bound in self._bounds(path, self.abscissa))

    def transforms(self, path: Path, count: int) -> list[list[acb]]:
        compound, found = self._compound, []
        with ctx.workprec(ctx.prec + count):  # each product turns a rectangular ball
            factors, recursion = compound.factors(), compound.recursion()
            for s, terms in zip(path.points, self._terms(path), strict=True):
                budget.check()
                front, weight = factors(s)
                terms = [weight * g for g in terms]
                first = front * compound.pgf(terms[0])
                found.append(recursion.expand(first, terms, self._plan[: count - 1]))
        return found


def lowest_point(f: Callable[[arb], arb], start: arb) -> arb:
    """A positive point at which a convex f is within about 1 of its infimum beyond the start."""

    def height(a: arb) -> arb:
        budget.check()
        value = f(a.mid())
        return value.mid() if value.is_finite() else arb("inf")

    points = [start, start, 2 * start]
    heights = [height(start)] * 2 + [height(2 * start)]
    # While the falls grow from one doubling to the next, a small fall is no sign of the end.
    while not heights[0].is_finite() or heights[1] - heights[2] > (heights[0] - heights[1]).min(
        0.25
    ).max(0):
        if points[2] > start * 2**2000:
            raise Unsupported("the transform has no bound")
        points, heights = [*points[1:], 2 * points[2]], [*heights[1:], height(2 * points[2])]
    for _ in range(ctx.prec):
        if max(heights) < heights[1] + 1:
            break
        side = 0 if heights[0] > heights[2] else 2
        middle = (points[side] + points[1]) / 2
        if points[0] is points[1]:
            break
        if (found := height(middle)) < heights[1]:
            points[2 - side], heights[2 - side] = points[1], heights[1]
            side = 1
        points[side], heights[side] = middle, found
    return points[1].mid()
