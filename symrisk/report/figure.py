"""A figure as plain numbers and words, and its picture by matplotlib."""

import io
import os
import sys
import warnings
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import cycle
from pathlib import Path
from typing import Any, Literal

from symrisk.errors import NoAnswer
from symrisk.report.output import check_destination, replace

Style = Literal["line", "points", "guide", "faint", "marked"]
PICTURES = (".png", ".svg", ".pdf")
# Okabe and Ito's colours, which the colour-blind can tell apart, each with dashes of its own.
PENS = (
    ("0072B2", ()),
    ("D55E00", (5, 2)),
    ("009E73", (1.2, 1.6)),
    ("CC79A7", (5, 1.6, 1.2, 1.6)),
    ("E69F00", (9, 2)),
    ("56B4E9", (2.5, 2.5)),
)


@dataclass(frozen=True)
class Curve:
    """A `guide` is a black line to compare with; `faint` curves are many of one kind."""

    label: str  # for the legend, which leaves out an empty one
    x: Sequence[float]
    y: Sequence[float]
    style: Style = "line"


@dataclass(frozen=True)
class Figure:
    """All its words are plain text."""

    title: str
    x_label: str
    y_label: str
    curves: Sequence[Curve]
    log_x: bool = False
    log_y: bool = False


def save(figure: Figure, path: Path) -> None:
    check_destination(path, PICTURES)
    if figure.log_y and not any(y > 0 for curve in figure.curves for y in curve.y):
        raise NoAnswer("a logarithmic axis needs a positive value, and there is none")
    matplotlib = _matplotlib()
    kind, picture = path.suffix.lower()[1:], io.BytesIO()
    undated = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}.get(kind)
    settings: Any = {"text.usetex": False, "svg.hashsalt": "symrisk", "agg.path.chunksize": 10_000}
    with matplotlib.rc_context(settings), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        canvas = matplotlib.figure.Figure(figsize=(6.4, 4.2), layout="constrained")
        _draw(figure, canvas.subplots())
        canvas.savefig(picture, format=kind, dpi=160, metadata=undated)
    replace(path, picture.getvalue())


def _matplotlib() -> Any:
    """Its import fails if MPLBACKEND names what is not installed here. A file needs no backend."""
    backend = None if "matplotlib" in sys.modules else os.environ.pop("MPLBACKEND", None)
    try:
        import matplotlib.figure
    finally:
        if backend is not None:
            os.environ["MPLBACKEND"] = backend
    if backend:
        with suppress(ValueError):  # for the caller's own figures
            matplotlib.rcParams["backend"] = backend
    return matplotlib


def _draw(figure: Figure, axes: Any) -> None:
    pens, legend = cycle(PENS), []
    for curve in figure.curves:
        colour, dashes = next(pens) if curve.style in ("line", "points") else PENS[0]
        look: dict[str, Any] = {
            "line": {"color": f"#{colour}", "dashes": dashes, "linewidth": 1.6},
            "points": {"color": f"#{colour}", "linestyle": "", "marker": "o", "markersize": 3},
            "guide": {"color": "black", "linewidth": 0.9},
            "faint": {"color": f"#{colour}", "linewidth": 0.7, "alpha": 0.45},
            "marked": {"color": f"#{PENS[1][0]}", "linewidth": 1.2},
        }[curve.style]
        (line,) = axes.plot(curve.x, curve.y, rasterized=len(curve.x) > 20_000, **look)
        legend += [(line, curve.label)] * bool(curve.label)
    axes.set_xscale("log" if figure.log_x else "linear")
    axes.set_yscale("log" if figure.log_y else "linear")
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(color="0.92")
    texts = [
        axes.set_title(figure.title, fontsize=11, wrap="$" not in figure.title),
        axes.set_xlabel(figure.x_label),
        axes.set_ylabel(figure.y_label),
    ]
    if legend:
        texts += axes.legend(*zip(*legend, strict=True), frameon=False).get_texts()
    for text in texts:
        text.set_parse_math(False)  # a dollar is a dollar
