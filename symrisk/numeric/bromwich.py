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

from flint import acb, arb, ctx, fmpq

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

    @abstractmethod
    def transforms(self, path: Path, count: int) -> list[list[acb]]:
        """At each point, those of the first `count` functions."""

    @abstractmethod
    def is_quiet(self, path: Path) -> bool:
        """Whether, near these points, the transforms have no pole and keep to their bound."""

    def envelope(self) -> arb:
        return self.size * (self.abscissa * self.times[0]).exp()


def quiet_angle(original: Original, bits: int, narrowest: float) -> float | None:
    """A wedge about the negative axis holds all that resonates. This is how far its edge leans."""
    unit = arb(_nats(bits))
    depth, angle = DEPTH * unit / original.times[-1], min(WIDEST, original.widest)
    narrowest = min(narrowest, angle / 2)
    # With several times, the edge is long for the shortest one and must be fine for the longest.
    octaves = math.ceil(_log_ratio(original.times) / math.log(2))
    shares = [2 ** (-j / 2) / 8 for j in range(2 * octaves + 8, 0, -1)]
    shares += [j / 16 for j in range(2, 17)]
    while angle >= narrowest:
        vertex = VERTEX * (1 - math.sin(angle)) * unit / original.times[0]
        edge = [
            acb(original.abscissa - share * depth, (vertex + share * depth) / math.tan(angle))
            for share in shares
        ]
        above = [acb(edge[-1].real, edge[-1].imag * 1.3**j) for j in range(1, 13)]
        if original.is_quiet(Path([s.mid() for s in edge + above], angle)):
            return angle
        angle *= 0.7
    return None


def invert(original: Original, bits: int, angle: float) -> arb:
    """To about 2^−bits of the envelope. The radius covers both results, but is no proved bound."""
    first, second = _fourier(original, bits, angle), _hyperbola(original, bits, angle)
    envelope = original.envelope()
    if abs(first - second) > envelope * arb(2) ** (-bits // 2):
        raise Unsupported("two methods of inversion disagree")
    return widened(first.union(second), abs(first - second) + envelope * arb(2) ** -bits)


def _nats(bits: int) -> float:
    return bits * math.log(2) + 5


def _log_ratio(times: Sequence[fmpq]) -> float:
    return float(arb(times[0] / times[-1]).log())


def _hyperbola(original: Original, bits: int, angle: float) -> arb:
    """The trapezoidal rule on s = a + m(1 + sin(iτ − α)), after Weideman and Trefethen.

    A shift of τ by ±iα turns the hyperbola into the vertical line and into the wedge's edge.
    """
    nats, times, alpha = _nats(bits), original.times, angle / 2
    step = 2 * math.pi * 0.95 * alpha / ((1 + VERTEX) * nats)
    reach = _log_ratio(times) + math.log(2 * (1 + DEPTH / VERTEX) / math.sin(alpha))
    with ctx.workprec(int(bits * (1 + VERTEX)) + 32):
        m = (VERTEX * arb(nats) / times[0]).mid()
        turns = [
            acb(-alpha, arb(step) * (k + 0.5)).sin_cos() for k in range(math.ceil(reach / step))
        ]
        points = [original.abscissa + m * (1 + sine) for sine, _ in turns]
        transforms = original.transforms(Path(points, alpha), len(times))
        total = sum(
            (_at_times(s, values, times) * cosine).real
            for s, values, (_, cosine) in zip(points, transforms, turns, strict=True)
        )
        return total * m * step / arb.pi()


def _fourier(original: Original, bits: int, angle: float) -> arb:
    """Times within a factor of two share one series."""
    total, start, times = arb(0), 0, original.times
    with ctx.workprec(bits * 3 // 2 + 32):
        while start < len(times):
            stop = start + sum(2 * time > times[start] for time in times[start:])
            total, start = total + _series(original, start, stop, _nats(bits), angle), stop
    return total


def _series(original: Original, start: int, stop: int, nats: float, angle: float) -> arb:
    """The damped function is made periodic, and its series is cut off by a smooth window.

    That blurs it with a Gaussian kernel, which is too narrow to reach the jump at 0 and has no
    moments that count. Frequencies are counted in terms of the series.
    """
    times = original.times[start:stop]
    terms = nats / math.pi * float(times[0] / times[-1])
    resonant = DEPTH * terms / math.tan(angle)
    half = 3 * terms + resonant / 2
    width, count = half / math.sqrt(1.5 * nats), math.ceil(resonant + 2 * half)
    step, damping = acb(0, arb.pi() / times[0]), (arb(nats) / (2 * times[0])).mid()
    points = [original.abscissa + damping + step * (k + 0.5) for k in range(count)]
    transforms = original.transforms(Path(points, step=step), stop)
    total = arb(0)
    for k, (s, values) in enumerate(zip(points, transforms, strict=True)):
        window = ((arb(k) - (resonant + half)) / width).erfc() / 2 if k > resonant else 1
        total += _at_times(s, values[start:], times).real * window
    return total / times[0]


def _at_times(s: acb, values: Sequence[acb], times: Sequence[fmpq]) -> acb:
    budget.check()
    return sum(map(mul, values, [(s * time).exp() for time in times]))
