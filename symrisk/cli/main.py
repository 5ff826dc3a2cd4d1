"""The `symrisk` command. A subcommand imports SymPy only when it runs, so `--help` is instant."""

import argparse
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from symrisk import __version__
from symrisk.cli.console import spell_out_what_cannot_be_shown, with_wildcards_expanded
from symrisk.cli.terminal import complain, progress_bar
from symrisk.errors import SymriskError
from symrisk.runtime.cache import caching

# Each module has `add_arguments(parser)` and `run(options) -> exit status`.
COMMANDS = {
    "check": ("check", "say which steps in lecture notes hold and which are wrong"),
    "rule": ("rule", "list the rules that report steps, or explain one"),
    "verify": ("verify", "verify derivations, the library's or your own"),
    "show": ("show", "list the library, or print a derivation"),
    "eval": ("evaluate", "print a reference value to any precision"),
    "simulate": ("simulate", "estimate a probability of ruin by simulation"),
    "report": ("report", "typeset a formula sheet, a book, tables of values, or a review"),
    "plot": ("plot", "draw ruin probabilities, tails, hazard rates and other figures"),
}


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="symrisk",
        description="Checked mathematics for non-life insurance.",
        epilog="Exit status: 0 all is well; 1 a step is refuted or a derivation is not verified; "
        "2 bad usage, unreadable input, or a question with no answer.",
    )
    parser.add_argument("--version", action="version", version=f"symrisk {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, (module_name, summary) in COMMANDS.items():
        module = import_module(f"symrisk.cli.{module_name}")
        command = commands.add_parser(
            name,
            help=summary,
            description=module.__doc__,
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,  # a new flag must not break a script that abbreviated an old one
        )
        module.add_arguments(command)
        command.set_defaults(run=module.run)
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    spell_out_what_cannot_be_shown()
    options = build_parser().parse_args(arguments)
    for name in ("paths", "targets"):
        if isinstance(given := getattr(options, name, None), list):
            setattr(options, name, with_wildcards_expanded(given))
    try:
        with caching(not getattr(options, "no_cache", False)), progress_bar():
            status = int(options.run(options))
        sys.stdout.flush()
        return status
    except SymriskError as error:
        complain("error", str(error))
        return 2
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:  # the reader has left, as `head` does
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except Exception as error:
        complain("internal error", f"{type(error).__name__}: {error}")
        return 2
