"""Print a reference value, with every digit right. Typed numbers are exact: 1/10, 0.995, 1e-30.

examples:
  symrisk eval ruin --claims 'Gamma(shape=3, rate=3)' --loading 1/5 --capital 5 --digits 50
  symrisk eval adjustment-coefficient --claims 'Exponential(rate=2)' --premium 3 --intensity 4
  symrisk eval cramer-lundberg-constant --loading 0.1 \\
      --claims 'Mixture(1/2: Exponential(rate=1), 1/2: Exponential(rate=4))'
"""

import argparse
import json
import re

from symrisk.cli.options import positive_integer

# The quantity, the function in `symrisk` that gives it, and what it is.
QUANTITIES = {
    "ruin": ("ruin_probability", "the probability of ruin in infinite time"),
    "adjustment-coefficient": (
        "adjustment_coefficient",
        "the positive root of Lundberg's equation",
    ),
    "cramer-lundberg-constant": ("cramer_lundberg_constant", "the limit of exp(Ru) psi(u)"),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    quantities = parser.add_subparsers(dest="quantity", required=True, metavar="QUANTITY")
    for name, (_, summary) in QUANTITIES.items():
        flags = quantities.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        flags.add_argument(
            "--claims", required=True, metavar="LAW", help="such as 'Exponential(rate=2)'"
        )
        price = flags.add_mutually_exclusive_group(required=True)
        price.add_argument(
            "--loading", help="the premium's relative margin over the expected claims"
        )
        price.add_argument("--premium", help="the premium per unit of time")
        flags.add_argument("--intensity", default="1", help="claims per unit of time (default: 1)")
        if name == "ruin":
            flags.add_argument("--capital", required=True, help="the initial capital")
        flags.add_argument(
            "--digits",
            type=positive_integer,
            default=30,
            metavar="N",
            help="significant digits (default: 30)",
        )
        flags.add_argument("--format", choices=("text", "json"), default="text")
        # argparse takes -1/2 and -1e-3 for flags, unless it is told what a number looks like.
        flags._negative_number_matcher = re.compile(r"-\.?\d")


def run(options: argparse.Namespace) -> int:
    from symrisk.risk import ruin_values
    from symrisk.risk.laws.spelling import read_law

    numbers = {
        key: getattr(options, key)
        for key in ("loading", "premium", "intensity", "capital")
        if hasattr(options, key)
    }
    compute = getattr(ruin_values, QUANTITIES[options.quantity][0])
    found = compute(claims=read_law(options.claims), digits=options.digits, **numbers)
    if options.format == "json":
        fields = {
            "value": str(found),
            "digits": found.digits,
            "method": found.method,
            "rigorous": found.rigorous,
        }
        print(json.dumps({"schema": 1, "quantity": options.quantity} | fields))
    else:
        print(found)
    return 0
