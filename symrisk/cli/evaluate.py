"""Print a reference value, with every digit right. Typed numbers are exact: 1/10, 0.995, 1e-30.
A list 1,5,10 or a grid 0:100:5 (start:end:step) gives a table.

examples:
  symrisk eval ruin --claims 'Gamma(shape=5/2, rate=2)' --loading 1/5 --capital 5 --digits 50
  symrisk eval tvar --claims 'Lognormal(mu=0, sigma=2)' --level 0.99,0.995 --format csv
  symrisk eval ruin-laplace/exponential --set u=10 --set theta=1/10 --set mu=1
  symrisk eval ruin --help
"""

import argparse
import re

from symrisk.cli.options import positive_integer
from symrisk.errors import SymriskError
from symrisk.runtime import progress
from symrisk.values.quantities import (
    DIGITS,
    INPUTS,
    QUANTITIES,
    RESULT,
    SECONDS,
    flag_of,
    named,
    nearest,
)

BESIDE_RUIN = ("lundberg-bound", "cramer-lundberg-approximation")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("quantity", metavar="QUANTITY", help="one of those below")
    parser.add_argument("flags", nargs=argparse.REMAINDER, metavar="FLAGS", help="its inputs")
    listed = {**QUANTITIES, "TOPIC/NAME": RESULT}
    parser.epilog = "quantities:\n" + "\n".join(f"  {n:30} {q.summary}" for n, q in listed.items())


def run(options: argparse.Namespace) -> int:
    inputs = _inputs(options.quantity, options.flags)
    form, beside = inputs.pop("format"), BESIDE_RUIN if inputs.pop("compare", False) else ()
    if beside and (inputs["horizon"] or inputs["interest"]):
        raise SymriskError("--compare is for ruin with no horizon and no interest")

    from symrisk.values.evaluation import tabulate

    table = tabulate((options.quantity, *beside), progress=progress.report, **inputs)
    print(table.format(form))
    return 0


def _inputs(name: str, arguments: list[str]) -> dict:
    parser = _parser(name)
    known = [flag for action in parser._actions for flag in action.option_strings]
    for flag in (argument.partition("=")[0] for argument in arguments):
        if re.fullmatch(r"--[a-zA-Z][\w-]*", flag) and flag not in known:
            raise SymriskError(f"{name} has no flag {flag}; {nearest(flag, known)}")
    inputs = vars(parser.parse_args(arguments))
    if settings := inputs.get("set"):
        inputs["set"] = dict(settings)
        if len(inputs["set"]) < len(settings):
            raise SymriskError("--set gives one letter two values; for a table, write x=1,2")
    return inputs


def _parser(name: str) -> argparse.ArgumentParser:
    quantity = named(name)
    parser = argparse.ArgumentParser(
        f"symrisk eval {name.replace('%', '')}", description=quantity.summary, allow_abbrev=False
    )
    for keyword in quantity.inputs:
        kind, help = INPUTS[keyword].kind, INPUTS[keyword].help
        if keyword == "formula":
            parser.add_argument(keyword, help=help)
        elif kind == "numbers":
            parser.add_argument(
                flag_of(keyword), action="append", type=_setting, metavar="NAME=VALUE", help=help
            )
        else:
            parser.add_argument(
                flag_of(keyword),
                dest=keyword,
                required=keyword in quantity.needs,
                metavar=kind.upper(),
                help=help,
            )
    if name == "ruin":
        parser.add_argument(
            "--compare",
            action="store_true",
            help="add Lundberg's bound and the Cramér–Lundberg approximation",
        )
    for flag, default, unit, help in (
        ("--digits", DIGITS, "N", "significant digits"),
        ("--time-limit", SECONDS, "SECONDS", "processor time for each value"),
    ):
        help += f" (default: {default})"
        parser.add_argument(flag, type=positive_integer, default=default, metavar=unit, help=help)
    parser.add_argument("--format", choices=("text", "json", "csv", "latex"), default="text")
    # argparse takes -1/2 and -\pi for flags, unless it is told what a number looks like.
    parser._negative_number_matcher = re.compile(r"-(?!-|h$)")
    return parser


def _setting(text: str) -> tuple[str, str]:
    name, _, value = (part.strip() for part in text.partition("="))
    if not name or not value:
        raise argparse.ArgumentTypeError(
            f"expected a letter and a value, as in x=1/2, not {text!r}"
        )
    return name, value
