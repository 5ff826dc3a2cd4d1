"""Estimate a probability of ruin by simulation, with a 95% confidence interval.

Without --horizon, `ruin` is ultimate ruin, by exponential twisting. The same seed gives the same
estimate. For values with every digit right, see `symrisk eval`.

examples:
  symrisk simulate ruin --claims 'Lomax(shape=3, scale=2)' --loading 0.2 --capital 10 --horizon 50
  symrisk simulate ruin --claims 'Gamma(shape=2, rate=2)' --loading 0.2 --capital 120 --seed 7
  symrisk simulate gamblers-ruin --prob 18/37 --capital 10 --target 20
"""

import argparse
import json
import re
from dataclasses import asdict
from typing import Any

from symrisk.cli.terminal import say
from symrisk.words import counted

_PROCESS = (
    "claims",
    "loading",
    "premium",
    "intensity",
    "waiting",
    "mixing",
    "volatility",
    "interest",
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    quantities = parser.add_subparsers(dest="quantity", required=True, metavar="QUANTITY")

    def quantity(name: str, summary: str) -> argparse.ArgumentParser:
        return quantities.add_parser(name, help=summary, description=summary, allow_abbrev=False)

    ruin = quantity("ruin", "the probability that the surplus falls below 0")
    add_process(ruin)
    ruin.add_argument("--horizon", metavar="TIME", help="the end of the period (default: none)")
    gambler = quantity("gamblers-ruin", "the probability of reaching 0 before the target")
    gambler.add_argument("--prob", required=True, help="the chance of winning a unit in one game")
    gambler.add_argument("--capital", required=True, help="the initial fortune")
    gambler.add_argument("--target", required=True, help="the fortune at which the gambler stops")
    for flags in (ruin, gambler):
        add_sampling(flags, paths=100_000)
        flags.add_argument("--format", choices=("text", "json"), default="text")


def add_process(flags: argparse.ArgumentParser) -> None:
    flags.add_argument("--claims", required=True, metavar="LAW", help="as 'Exponential(rate=2)'")
    price = flags.add_mutually_exclusive_group(required=True)
    price.add_argument("--loading", help="the premium's relative margin over the expected claims")
    price.add_argument("--premium", help="the premium per unit of time")
    flags.add_argument("--capital", required=True, help="the initial capital")
    flags.add_argument("--intensity", help="claims per unit of time (default: 1)")
    flags.add_argument(
        "--waiting", metavar="LAW", help="renewal arrivals, with this law between two claims"
    )
    flags.add_argument(
        "--mixing",
        metavar="LAW",
        help="mixed Poisson arrivals: each path multiplies the intensity by a draw from this law",
    )
    flags.add_argument("--volatility", default="0", help="adds this multiple of a Brownian motion")
    flags.add_argument("--interest", default="0", help="the force of interest on the surplus")


def add_sampling(flags: argparse.ArgumentParser, paths: int) -> None:
    flags.add_argument(
        "--paths", type=_whole, default=paths, metavar="N", help="how many (default: %(default)s)"
    )
    flags.add_argument(
        "--seed", type=_whole, default=0, metavar="S", help="of the random numbers (default: 0)"
    )
    # argparse takes -1/2 and -1e-3 for flags, unless it is told what a number looks like.
    flags._negative_number_matcher = re.compile(r"-\.?\d")


def process_keywords(options: argparse.Namespace) -> dict[str, Any]:
    """The flags of `add_process`, but for the capital."""
    return {name: getattr(options, name) for name in _PROCESS}


def run(options: argparse.Namespace) -> int:
    from symrisk.simulation.ruin import simulate_gamblers_ruin, simulate_ruin

    common = {"capital": options.capital, "paths": options.paths, "seed": options.seed}
    if options.quantity == "ruin":
        found = simulate_ruin(horizon=options.horizon, **process_keywords(options), **common)
    else:
        found = simulate_gamblers_ruin(prob=options.prob, target=options.target, **common)
    if options.format == "json":
        print(json.dumps({"schema": 1, "quantity": options.quantity} | asdict(found)))
    else:
        say(f"{found}\n{found.method}; {counted(found.paths, 'path')}, seed {found.seed}")
    return 0


def _whole(text: str) -> int:
    if not (parts := re.fullmatch(r"([0-9]{1,40})(?:[eE]([0-9]{1,2}))?", text)):
        raise argparse.ArgumentTypeError(f"expected a whole number, as 5000 or 1e6, not {text!r}")
    return int(parts[1]) * 10 ** int(parts[2] or 0)
