"""The kinds of `symrisk plot` that show claims data and simulated paths."""

import argparse
from typing import TYPE_CHECKING

from symrisk.cli.simulate import add_process, add_sampling, process_keywords

if TYPE_CHECKING:
    from symrisk.report.figure import Figure


def _add_qq(flags: argparse.ArgumentParser) -> None:
    flags.add_argument(
        "--claims",
        required=True,
        metavar="LAW",
        help="""as 'Empirical(file="claims.csv", column="amount")'""",
    )
    flags.add_argument(
        "--against", metavar="LAW", help="(default: the exponential law with the same mean)"
    )
    flags.add_argument("--log", action="store_true", help="logarithmic axes, for heavy tails")


def _qq(options: argparse.Namespace) -> "Figure":
    from symrisk.report import data_figures
    from symrisk.risk.laws.spelling import read_law

    against = None if options.against is None else read_law(options.against)
    return data_figures.qq(read_law(options.claims), against, log=options.log)


def _add_paths(flags: argparse.ArgumentParser) -> None:
    add_process(flags)
    flags.add_argument("--horizon", required=True, metavar="TIME", help="the end of the period")
    add_sampling(flags, paths=20)


def _paths(options: argparse.Namespace) -> "Figure":
    from symrisk.report import data_figures
    from symrisk.simulation.process import Process

    process = Process(**process_keywords(options))
    return data_figures.paths(
        process, options.capital, options.horizon, options.paths, options.seed
    )


KINDS = {
    "qq": ("the quantiles of claims against those of a law", _add_qq, _qq),
    "paths": ("simulated paths of the surplus", _add_paths, _paths),
}
