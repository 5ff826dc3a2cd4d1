"""A figure laid out in points, so that a template can draw it with no picture file."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import cycle

from symrisk.report.figure import PENS, Figure
from symrisk.report.prose import prose
from symrisk.report.text import Text, math_in, text

WIDTH, HEIGHT = 270, 140
_MOST_TICKS = 7


@dataclass(frozen=True)
class Tick:
    at: float
    text: str
    label: Text


@dataclass(frozen=True)
class Stroke:
    label: Text
    points: tuple[tuple[float, float], ...]
    colour: str
    dashes: tuple[float, ...]
    width: float

    @property
    def rgb(self) -> list[float]:
        return [round(part / 255, 2) for part in bytes.fromhex(self.colour)]


@dataclass(frozen=True)
class Drawing:
    title: str
    caption: Text
    x_label: Text
    y_label: Text
    x_ticks: tuple[Tick, ...]
    y_ticks: tuple[Tick, ...]
    strokes: tuple[Stroke, ...]
    width: int = WIDTH
    height: int = HEIGHT


def drawing(figure: Figure, caption: str) -> Drawing:
    curves = [
        [(x, y) for x, y in zip(curve.x, curve.y, strict=True) if math.isfinite(y)]
        for curve in figure.curves
    ]
    xs, ys = zip(*(point for points in curves for point in points), strict=True)
    across, x_ticks = _axis(xs, WIDTH, figure.log_x)
    up, y_ticks = _axis(ys, HEIGHT, figure.log_y)
    pens, strokes = cycle(PENS), []
    for curve, points in zip(figure.curves, curves, strict=True):
        pen = ("000000", (), 0.6) if curve.style == "guide" else (*next(pens), 1.1)
        placed = tuple(dict.fromkeys((across(x), up(y)) for x, y in points))
        strokes.append(Stroke(prose(curve.label), placed, *pen))
    labels = map(prose, (caption, figure.x_label, figure.y_label))
    return Drawing(
        figure.title, next(labels), next(labels), next(labels), x_ticks, y_ticks, tuple(strokes)
    )


def _axis(
    values: Sequence[float], length: int, log: bool
) -> tuple[Callable[[float], float], tuple[Tick, ...]]:
    """From a round number to a round number: the place of any value, and the ticks."""
    scale: Callable[[float], float] = math.log10 if log else float
    low, high = scale(min(values)), scale(max(values))
    unit = 10.0 ** math.floor(math.log10((high - low) / _MOST_TICKS))
    step = next(n * unit for n in (1, 2, 5, 10) if (high - low) / (n * unit) < _MOST_TICKS)
    step = max(1, step) if log else step
    first, last = math.floor(low / step + 1e-6), math.ceil(high / step - 1e-6)

    def place(scaled: float) -> float:
        return round((scaled / step - first) / (last - first) * length, 1) + 0.0

    def tick(scaled: float) -> Tick:
        number = f"{scaled:g}"
        if not log:
            return Tick(place(scaled), number.replace("-", "−"), text(math_in(number)))
        raised = number.translate(str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"))
        return Tick(place(scaled), f"10{raised}", text(math_in(f"10^{{{number}}}")))

    return lambda value: place(scale(value)), tuple(tick(n * step) for n in range(first, last + 1))
