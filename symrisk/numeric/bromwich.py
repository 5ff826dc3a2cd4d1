"""Inverting a Laplace transform twice: by a Fourier series, and along a hyperbola.

The series uses the transform on a vertical line only, and the hyperbola bends into the left
half-plane. Both would miss a pole far from the real axis, and agree. So first the transform is
searched for resonances, and each method is made to pass above them.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from operator import mul

from flint import acb, acb_poly, arb, ctx, fmpq

from symrisk.numeric import budget
from symrisk.numeric.balls import Unsupported, widened

METHOD = "a Fourier series and a contour integral of the Laplace transform, which agree"
WIDEST = 1.1  # how far a contour leans beyond the vertical, in radians
DEPTH = 1.2  # in units of 1/time, and of the nats asked for: how far left resonances count
VERTEX = 0.25  # in the same units: how far right the hyperbola's asymptotes meet


@dataclass(frozen=True)
class Path:
    """Points of the upper half-plane, in order, that lean at most so far beyond the vertical."""

    points: Sequence[acb]
    lean: float = 0
    step: acb | None = None  # if they are evenly spaced


class Original(ABC):
    """The number Σ_d g_d(times[d]), for real functions g_d that are known by their transforms.

    The times decrease. For all t > 0, |g_d(t)| ≤ size·exp(abscissa·(t + times[0] − times[d])).
    """

    times: Sequence[fmpq]
    abscissa: arb
    size: arb
    widest: float  # the transforms continue this far beyond the vertical
    pitch: arb  # resonances have begun at this frequency, if there are any
    slack = fmpq(0)  # the times may also be earlier by this much: at most half of the last

    @abstractmethod
    def transforms(self, path: Path, count: int) -> list[list[acb]]:
        """At each point, those of the first `count` functions."""

    @abstractmethod
    def is_quiet(self, path: Path) -> bool:
        """Whether, near these points, the transforms have no pole and keep to their bound."""


def quiet_angle(original: Original, bits: int, widest: float, narrowest: float) -> float | None:
    """A wedge about the negative axis holds all that resonates. This is how far its edge leans."""
    unit = arb(nats(bits))
    depth = DEPTH * unit / (original.times[-1] - original.slack)
    # With several times, the edge is long for the shortest one and must be fine for the longest.
    octaves = math.ceil(_log_ratio(original) / math.log(2))
    shares = [2 ** (-j / 2) / 8 for j in range(2 * octaves + 8, 0, -1)]
    shares += [j / 16 for j in range(2, 17)]
    angle = min(widest, WIDEST, original.widest)
    while angle >= narrowest:
        vertex = VERTEX * (1 - math.sin(angle)) * unit / original.times[0]
        edge = [
            acb(original.abscissa - share * depth, (vertex + share * depth) / math.tan(angle))
            for share in shares
        ]
        top = (20 * edge[-1].imag).max(original.pitch)
        while edge[-1].imag < top:
            edge.append(acb(edge[-1].real, edge[-1].imag * 1.3))
        if original.is_quiet(Path([s.mid() for s in edge], angle)):
            return angle
        angle *= 0.75
    return None


class Inverse:
    """To about 2^−bits of the bound on the original. The transforms are evaluated only once."""

    def __init__(self, original: Original, bits: int, angle: float) -> None:
        self.original, self.bits = original, bits
        self._precision = bits * 3 // 2 + 32
        with ctx.workprec(int(bits * (1 + VERTEX)) + 32):
            self._contour = _hyperbola(original, nats(bits), angle)
        self._series, start, times = [], 0, original.times
        with ctx.workprec(self._precision):
            while start < len(times):  # times within a factor of two share one series
                stop = start + sum(2 * time > times[start] for time in times[start:])
                self._series.append(_Series(original, start, stop, nats(bits), angle))
                start = stop

    def __call__(self, earlier: fmpq | int = 0) -> arb:
        """The radius covers the results of both methods, but is no proved bound."""
        original = self.original
        with ctx.workprec(self._precision):
            times = [time - earlier for time in original.times]
            first, second = sum((series(earlier) for series in self._series), arb(0)), arb(0)
            for s, weights in self._contour:
                budget.check()
                second += sum(map(mul, weights, [(s * time).exp() for time in times])).real
            envelope = original.size * (original.abscissa * times[0]).exp()
            if abs(first - second) > envelope * arb(2) ** (-self.bits // 2):
                raise Unsupported("two methods of inversion disagree")
            return widened(first.union(second), abs(first - second) + envelope / 2**self.bits)


def nats(bits: int) -> float:
    return bits * math.log(2) + 5


def _log_ratio(original: Original) -> float:
    return float(arb(original.times[0] / (original.times[-1] - original.slack)).log())


def _hyperbola(original: Original, nats: float, angle: float) -> list[tuple[acb, list[acb]]]:
    """The trapezoidal rule on s = a + m(1 + sin(iτ − α)), after Weideman and Trefethen.

    A shift of τ by ±iα turns the hyperbola into the vertical line and into the wedge's edge.
    """
    alpha = angle / 2
    step = 2 * math.pi * 0.95 * alpha / ((1 + VERTEX) * nats)
    reach = _log_ratio(original) + math.log(2 * (1 + DEPTH / VERTEX) / math.sin(alpha))
    m = (VERTEX * arb(nats) / original.times[0]).mid()
    turns = [acb(-alpha, arb(step) * (k + 0.5)).sin_cos() for k in range(math.ceil(reach / step))]
    points = [original.abscissa + m * (1 + sine) for sine, _ in turns]
    transforms = original.transforms(Path(points, alpha), len(original.times))
    scale = m * step / arb.pi()
    return [
        (s, [value * cosine * scale for value in values])
        for s, values, (_, cosine) in zip(points, transforms, turns, strict=True)
    ]


class _Series:
    """The damped function is made periodic, and its series is cut off by a smooth window.

    That blurs it with a Gaussian kernel, which is too narrow to reach the jump at 0 and has no
    moments that count. Frequencies are counted in terms of the series.
    """

    def __init__(
        self, original: Original, start: int, stop: int, nats: float, angle: float
    ) -> None:
        self._times = times = original.times[start:stop]
        terms = nats / math.pi * float(times[0] / (times[-1] - original.slack))
        resonant = DEPTH * terms / math.tan(angle)
        half = 3 * terms + resonant / 2
        width, count = half / math.sqrt(1.5 * nats), math.ceil(resonant + 2 * half)
        self._step = acb(0, arb.pi() / times[0])
        self._first = original.abscissa + (arb(nats) / (2 * times[0])).mid() + self._step / 2
        points = [self._first + self._step * k for k in range(count)]
        transforms = original.transforms(Path(points, step=self._step), stop)
        window = [
            ((arb(k) - (resonant + half)) / width).erfc() / 2 if k > resonant else 1
            for k in range(count)
        ]
        columns = [[values[d] for values in transforms] for d in range(start, stop)]
        self._errors = [sum(value.rad() for value in column) for column in columns]
        self._polynomials = [acb_poly(list(map(mul, column, window))) for column in columns]

    def __call__(self, earlier: fmpq | int) -> arb:
        total = arb(0)
        for time, polynomial, error in zip(
            self._times, self._polynomials, self._errors, strict=True
        ):
            turn, factor = ((s * (time - earlier)).exp() for s in (self._step, self._first))
            # Each rotation inflates a rectangular ball, so the errors are added up apart.
            total += (widened(polynomial(turn).mid(), error) * factor).real
        return total / self._times[0]
