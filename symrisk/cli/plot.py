"""Draw a figure, as PNG, SVG or PDF.

A range is HIGH, LOW:HIGH, LOW:HIGH:STEP or a list. Without one, symrisk chooses it.

examples:
  symrisk plot ruin --claims 'Gamma(shape=3, rate=3)' --loading 1/5 --capital 0:20 -o ruin.png
  symrisk plot tail --claims 'Lomax(shape=3, scale=2)' --claims 'Exponential(rate=1)' --log -o S.svg
"""

from __future__ import annotations

import argparse
import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from symrisk.cli import plot_data
from symrisk.cli.options import positive_integer
from symrisk.cli.terminal import say
from symrisk.data.numerals import refuse_commas_within_numbers
from symrisk.errors import SymriskError
from symrisk.values.quantities import INPUTS

if TYPE_CHECKING:
    from symrisk.report.figure import Figure
    from symrisk.report.plots import Points


_MODEL = ("loading", "premium", "intensity", "volatility", "horizon", "interest")


def _add_ruin(flags: argparse.ArgumentParser) -> None:
    flags.add_argument("--claims", required=True, metavar="LAW", help=INPUTS["claims"].help)
    price = flags.add_mutually_exclusive_group(required=True)
    for name in _MODEL:
        (price if name in _MODEL[:2] else flags).add_argument(f"--{name}", help=INPUTS[name].help)
    flags.add_argument("--capital", metavar="RANGE", help="the initial capitals")
    flags.add_argument("--log", action="store_true", help="a logarithmic vertical axis")


def _ruin(options: argparse.Namespace) -> Figure:
    from symrisk.report import plots
    from symrisk.risk.laws.spelling import read_law
    from symrisk.values.grids import is_several

    model = {name: given for name in _MODEL if (given := getattr(options, name)) is not None}
    if several := [name for name, given in model.items() if is_several(given)]:
        raise SymriskError(f"--{several[0]} takes one number here; the range is that of --capital")
    return plots.ruin(read_law(options.claims), model, _points(options, "capital"), options.log)


def _add_laws(flags: argparse.ArgumentParser) -> None:
    flags.add_argument(
        "--claims", required=True, action="append", metavar="LAW", help="repeat it to compare laws"
    )
    flags.add_argument("--at", metavar="RANGE", help="the amounts")
    flags.add_argument("--log", action="store_true", help="a logarithmic vertical axis")


def _of_laws(method: str, options: argparse.Namespace) -> Figure:
    from symrisk.report import data_figures, plots
    from symrisk.risk.laws.empirical import Empirical
    from symrisk.risk.laws.spelling import read_law

    laws = list(map(read_law, options.claims))
    match method, laws, options.at:
        case "mean_excess", [Empirical() as sample], None:
            return replace(data_figures.mean_excess(sample), log_y=options.log)
    return plots.of_laws(method, laws, _points(options, "at"), options.log)


def _sizes(text: str) -> list[int]:
    try:
        refuse_commas_within_numbers(text)
    except SymriskError as error:
        raise argparse.ArgumentTypeError(str(error)) from None
    return [positive_integer(part.strip()) for part in text.split(",")]


def _add_maxima(flags: argparse.ArgumentParser) -> None:
    flags.add_argument("--claims", required=True, metavar="LAW", help="a law of Pareto type")
    flags.add_argument(
        "--sample-size",
        type=_sizes,
        default="3,10,100",
        metavar="LIST",
        help="the numbers of claims (default: %(default)s)",
    )
    flags.add_argument("--at", metavar="RANGE", help="multiples of the norming constant")


def _maxima(options: argparse.Namespace) -> Figure:
    from symrisk.report import plots
    from symrisk.risk.laws.spelling import read_law

    return plots.maxima(read_law(options.claims), options.sample_size, _points(options, "at"))


def _add_transition(flags: argparse.ArgumentParser) -> None:
    flags.add_argument("--rate", required=True, metavar="TEXT", help=INPUTS["rate"].help)
    flags.add_argument(
        "--from", dest="state", default="0", help="the state at the start (default: 0)"
    )
    flags.add_argument("--to", metavar="LIST", help="a curve for each (default: the first five)")
    flags.add_argument("--start", default="0", help=INPUTS["start"].help)
    flags.add_argument("--end", required=True, metavar="RANGE", help="the times")


def _transition(options: argparse.Namespace) -> Figure:
    from symrisk.report import plots

    return plots.transition(options.rate, options.state, options.start, options.to, options.end)


def _points(options: argparse.Namespace, flag: str) -> Points | None:
    from symrisk.report.plots import points_in

    text = getattr(options, flag)
    return None if text is None else points_in(text, f"--{flag}")


# What each kind shows, the function that adds its flags, and the one that makes its figure.
KINDS: dict[
    str,
    tuple[str, Callable[[argparse.ArgumentParser], None], Callable[[argparse.Namespace], Figure]],
] = {
    "ruin": ("the probability of ruin, with its bound and its approximation", _add_ruin, _ruin),
    "tail": ("the tail of a law", _add_laws, partial(_of_laws, "tail")),
    "hazard": ("the hazard rate of a law", _add_laws, partial(_of_laws, "hazard")),
    "mean-excess": (
        "the mean excess over a threshold",
        _add_laws,
        partial(_of_laws, "mean_excess"),
    ),
    "rate-function": (
        "the rate of large deviations",
        _add_laws,
        partial(_of_laws, "rate_function"),
    ),
    "transition": ("transition probabilities over time", _add_transition, _transition),
    "maxima": ("scaled maxima as they approach the Fréchet law", _add_maxima, _maxima),
    **plot_data.KINDS,
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    kinds = parser.add_subparsers(dest="kind", required=True, metavar="KIND")
    for name, (summary, add_flags, _) in KINDS.items():
        flags = kinds.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        add_flags(flags)
        flags.add_argument("--title", metavar="TEXT", help="in place of symrisk's own")
        flags.add_argument("-o", "--output", required=True, type=Path, metavar="FILE.png|.svg|.pdf")
        # argparse takes -1/2 and -3:3 for flags, unless it is told what a number looks like.
        flags._negative_number_matcher = re.compile(r"-\.?\d")


def run(options: argparse.Namespace) -> int:
    from symrisk.report.figure import PICTURES, save
    from symrisk.report.output import check_destination

    check_destination(options.output, PICTURES)
    figure = KINDS[options.kind][2](options)
    save(figure if options.title is None else replace(figure, title=options.title), options.output)
    say(f"wrote {options.output}")
    return 0
