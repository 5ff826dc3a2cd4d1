"""Laplace transforms at many points at once, by one trapezoidal rule for all of them.

Along a ray into the lower half-plane, e^(−st) decays where on the real axis it would oscillate
or grow. The rule is in the logarithm of t, with its ends squeezed double-exponentially. Its error
is estimated, and not proved.
"""

import math
from bisect import bisect_right
from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import count
from operator import mul

from flint import acb, acb_poly, arb, ctx

from symrisk.numeric import budget
from symrisk.numeric.balls import Unsupported, widened
from symrisk.numeric.bromwich import Path

Rule = tuple[list[acb], list[acb]]  # nodes and weights
MOST_NODES = 200_000
PILOT_BITS, PILOT_NODES = 48, 2500
MANY, NEAR = 100, 64  # with so many points, the nodes with |st| so near 0 are summed at once
MOST_GROWTH = 2**30  # of the function along a ray, over its greatest size on the real axis
MOST_TURNS = 500  # of e^(−st) over a finite range, in radians


class TooFast(Unsupported):
    """e^(−st) oscillates too often on a range that cannot be turned."""


class Rays:
    """The transform of g(t) on t > 0, or on 0 < t < `length()`.

    To the right of the `damping` the integral converges on the real axis.
    """

    def __init__(
        self, g: Callable[[acb], acb], length: Callable[[], arb] | None = None, damping: float = 0
    ) -> None:
        self._g, self._length, self._damping = g, length, damping

    @cached_property
    def sector(self) -> float:
        """An angle to which the ray can turn and leave the integral as it is."""
        with ctx.workprec(PILOT_BITS + 48):
            # A singularity of the tail leaves no trace in the mass, so s = 0 is not enough.
            length = arb(self._natural_peak[0]).exp()
            probes, angle = [acb(self._damping), acb(self._damping + 1 / length).mid()], 1.45
            straight = [self._one(s, 0, PILOT_BITS, MOST_NODES) for s in probes]
            while angle > 1e-3:
                try:
                    turned = (self._one(s, angle, PILOT_BITS, PILOT_NODES) for s in probes)
                    if all(map(acb.overlaps, turned, straight)):
                        return angle
                except Unsupported:
                    pass
                angle *= 0.8
        raise Unsupported("the density cannot be continued off the real axis")

    def transform(self, path: Path) -> list[acb]:
        points, bits = path.points, ctx.prec - 24
        on_axis = self._length or all(s.imag == 0 for s in points)
        angle = 0 if on_axis else (self.sector + path.lean) / 2
        probes = [points[k * (len(points) - 1) // 8] for k in (0, 1, 3, 5, 8)]
        nodes, weights = self._rule(probes, angle, bits, MOST_NODES)
        values = [_with_error(value, bits) for value in exponential_sums(nodes, weights, path)]
        # A singularity that the search for the sector could not see would show here.
        checked = angle and path.step is not None
        if checked and not values[0].overlaps(self._one(points[0], 0, bits - 16, MOST_NODES)):
            raise Unsupported("the density has a singularity near the real axis")
        return values

    def _one(self, s: acb, angle: float, bits: int, most: int) -> acb:
        (value,) = _at_each(*self._rule([s], angle, bits, most), [s])
        return _with_error(value, bits - 4)

    def _node(self, y: arb, direction: acb) -> tuple[acb, acb]:
        """t and g(t) dt/dy. Near an end, g may subtract that end again, and need more bits."""
        goal = precision = ctx.prec
        while precision < 2**19:
            with ctx.workprec(precision):
                z = y.exp().mid()
                t = self._length() * z / (1 + z) * direction if self._length else z * direction
                weight = self._g(t) * (t / (1 + z) if self._length else t)
            if weight.rel_accuracy_bits() > goal - 16 or abs(weight) < arb(2) ** (-2 * goal):
                return t.mid(), weight.mid()
            precision *= 2
            if precision > 4 * goal + 4 * abs(y):
                break
        raise Unsupported("the density has a singularity that cannot be passed")

    def _peak(self, damping: arb) -> tuple[float, arb]:
        """Where in y the damped integrand is greatest on the real axis, and its size there."""

        def size(y: float) -> arb:
            try:
                t, weight = self._node(arb(y), acb(1))
            except Unsupported:
                return arb(0)
            return abs(weight * (-damping * t).exp()).mid()

        with ctx.workprec(64):
            sizes = {y: size(y) for y in map(float, range(-24, 25, 2))}
            best = max(sizes, key=sizes.__getitem__)
            while best in (min(sizes), max(sizes)) and abs(best) < 3000:
                sizes[1.2 * best] = size(1.2 * best)
                best = max(sizes, key=sizes.__getitem__)
            for step in (max(1, abs(best) / 8) * 0.6**j for j in range(28)):
                sizes |= {y: size(y) for y in (best - step, best + step)}
                best = max(sizes, key=sizes.__getitem__)
        return best, sizes[best]

    @cached_property
    def _natural_peak(self) -> tuple[float, arb]:
        return self._peak(arb(self._damping))

    def _rule(self, probes: Sequence[acb], angle: float, bits: int, most: int) -> Rule:
        """The step shrinks until, at the probes, the rule agrees with the one between its nodes."""
        centre, height = self._natural_peak
        direction = acb(0, -angle).exp().mid()
        reach = max(abs(s).mid() for s in probes) * (self._length() if self._length else 1)
        if self._length and reach > MOST_TURNS:
            raise TooFast("the density has a singularity at the end of its range")
        inner = -float(reach.log()) if reach > 0 else centre
        knees = min(centre, inner) - 2, max(centre, -inner) + 2 if self._length else centre + 5
        tolerance = arb(2) ** -bits

        def walk(step: float, offset: float) -> tuple[Rule, list[acb], arb]:
            nodes, weights, sums, size = [], [], [acb(0)] * len(probes), arb(1)
            squeezed = self._length or not any(s != 0 for s in probes)
            for side in (1, -1):
                small, last = 0, arb(0)
                for j in count(side < 0):
                    budget.check()
                    tau = centre + arb(step) * (side * j + offset)
                    left, right = (knees[0] - tau).exp(), (tau - knees[1]).exp() if squeezed else 0
                    t, weight = self._node(tau - left + right, direction)
                    if angle and not abs(weight) < MOST_GROWTH * height * (damping * abs(t)).exp():
                        raise Unsupported("the density grows along the ray")
                    weight *= (1 + left + right) * step
                    terms = [weight * (-s * t).exp() for s in probes]
                    sums = [a + b for a, b in zip(sums, terms, strict=True)]
                    term = max(abs(term).upper() for term in terms)
                    size = size.max(term)
                    nodes.append(t)
                    weights.append(weight)
                    # Far to the left, e^(−st) has stopped hiding the function.
                    gone = side > 0 or tau < knees[0] or abs(weight) < tolerance * step
                    small = small + 1 if gone and term <= min(last, tolerance * step) else 0
                    last = term
                    if small == 3:
                        break
                    if len(nodes) > most or abs(tau - centre) > 5000:
                        raise Unsupported("the quadrature does not settle")
            return (nodes, weights), sums, size

        step, damping = 0.25, arb(self._damping)
        while True:
            (rule, sums, size), (_, others, _) = walk(step, 0), walk(step, 0.5)
            error = max(abs(a - b).mid() for a, b in zip(sums, others, strict=True)) / size
            if error < tolerance:
                return rule
            gained = -float(error.log().mid()) / math.log(2)
            step *= max(0.25, 0.93 * gained / bits)


def exponential_sums(nodes: list[acb], weights: list[acb], path: Path) -> list[acb]:
    """Σ weight·e^(−s·node) at each point s, to about Arb's precision in absolute terms."""
    if path.step is None:
        return _at_each(nodes, weights, path.points)
    return _at_even_steps(nodes, weights, path.points, path.step)


def _with_error(value: acb, bits: int) -> acb:
    return widened(value.mid(), (1 + abs(value.mid())) * arb(2) ** -bits)


def _at_each(nodes: list[acb], weights: list[acb], points: Sequence[acb]) -> list[acb]:
    """Terms that a rough calculation shows to be negligible are left out."""
    scale, floor = abs(points[-1]).mid() + abs(points[0]).mid(), -ctx.prec * math.log(2)
    ranked = sorted(zip(nodes, weights, strict=True), key=lambda pair: abs(pair[0]).mid())
    rough = [(t, w, complex(t * scale), float(abs(w).log().mid())) for t, w in ranked]
    starts = _by_moments(ranked, points) if len(points) > MANY else [(acb(0), 0)] * len(points)
    values = []
    for s, (start, used) in zip(points, starts, strict=True):
        budget.check()
        z, minus = complex(s / scale) if scale > 0 else 0j, -s
        terms = [
            w * (minus * t).exp()
            for t, w, x, size in rough[used:]
            if not size - (z * x).real < floor
        ]
        values.append(widened(sum(terms, start), (len(rough) - len(terms)) * arb(2) ** -ctx.prec))
    return values


def _by_moments(ranked: list[tuple[acb, acb]], points: Sequence[acb]) -> list[tuple[acb, int]]:
    """For each s, the sum over the nodes with |st| ≤ `NEAR`, by a series, and their number."""
    octaves = [math.ceil(float(abs(s).log()) / math.log(2)) for s in points]
    sizes, series, used, by_octave = [abs(t).mid() for t, _ in ranked], acb_poly(), 0, {}
    with ctx.workprec(ctx.prec + 3 * NEAR // 2):
        for octave in sorted(set(octaves), reverse=True):
            fresh = ranked[used : bisect_right(sizes, NEAR / arb(2) ** octave)]
            series, used = series + _exponential_series(fresh, arb(2) ** octave), used + len(fresh)
            by_octave[octave] = series, used
        chosen = zip(points, map(by_octave.__getitem__, octaves), strict=True)
        return [(series(-s).mid(), used) for s, (series, used) in chosen]


def _exponential_series(pairs: list[tuple[acb, acb]], radius: arb) -> acb_poly:
    """Of Σ weight·e^(z·node), for |z| up to the radius."""
    nodes, terms = [t for t, _ in pairs], [weight for _, weight in pairs]
    coefficients: list[acb] = []
    while terms:
        factorial = arb.fac_ui(n := len(coefficients))
        coefficients.append(sum(terms) / factorial)
        terms = list(map(mul, terms, nodes))
        if n % 16 == 4:
            floor = factorial * (n + 1) / radius ** (n + 1) / 2**ctx.prec
            terms, nodes = _above(floor, terms, nodes)
    return acb_poly(coefficients)


def _above(floor: arb, terms: list[acb], ratios: list[acb]) -> tuple[list[acb], list[acb]]:
    """The terms that still count, as points, since each rotation inflates a rectangular ball."""
    budget.check()
    kept = [j for j, term in enumerate(terms) if abs(term.mid()) > floor]
    return [terms[j].mid() for j in kept], [ratios[j] for j in kept]


def _at_even_steps(
    nodes: list[acb], weights: list[acb], points: Sequence[acb], step: acb
) -> list[acb]:
    """Each term is a geometric sequence that does not grow."""
    terms = [weight * (-points[0] * t).exp() for t, weight in zip(nodes, weights, strict=True)]
    ratios, values, floor = [(-step * t).exp() for t in nodes], [], arb(2) ** -ctx.prec
    for k in range(len(points)):
        if k % 16 == 0:
            terms, ratios = _above(floor, terms, ratios)
        values.append(sum(terms, acb(0)))
        terms = list(map(mul, terms, ratios))
    return values
