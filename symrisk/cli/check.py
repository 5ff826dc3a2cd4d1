r"""Say which steps in lecture notes hold and which are wrong.

A step is one relation sign with the two members beside it. Each is proved, tested, refuted,
undecided, or skipped because it claims nothing. A refuted step is an error. One that is probably
wrong, but not beyond doubt, is suspect: a warning. Your files are never changed.

examples:
  symrisk check examples/ruin-notes.md
  symrisk check examples/ --assume '0 < p < 1' --all
  echo '$(a + b)^2 = a^2 + b^2$' | symrisk check -

in the notes, after % or inside <!-- -->:
  symrisk: assume c > \lambda\mu    holds to the end of the section
  symrisk: assume N ~ Poisson(2)    so does a law, a definition or an independence
  symrisk: ignore REASON            skips the next formula
  symrisk: ignore[SR104] REASON     silences one rule for it
  symrisk: off, symrisk: on         skip all between them
"""

from __future__ import annotations

import argparse
from typing import TYPE_CHECKING

from symrisk.cli.options import add_jobs

if TYPE_CHECKING:
    from symrisk.notes.run import Run


def add_arguments(parser: argparse.ArgumentParser) -> None:
    from symrisk.notes.settings import FORMATS

    add_input_arguments(parser)
    parser.add_argument(
        "--format", choices=FORMATS, help="default: text; line is one line a finding, for editors"
    )
    parser.add_argument("--watch", action="store_true", help="check again at every change")
    parser.add_argument(
        "--all",
        action=argparse.BooleanOptionalAction,
        help="list every step with its verdict and the reason, not only errors and warnings",
    )


def add_input_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "paths",
        nargs="+",
        metavar="PATH",
        help="a .tex, .Rnw, .md, .Rmd, .qmd, .ipynb or .txt file, a folder, or - for stdin",
    )
    parser.add_argument(
        "--assume",
        action="append",
        metavar="TEXT",
        help="a condition that holds throughout, such as '0 < p < 1'; may be repeated",
    )
    parser.add_argument(
        "--allow-includes",
        action="append",
        default=[],
        metavar="FOLDER",
        help="let the notes include files from this folder too; may be repeated",
    )
    parser.add_argument(
        "--strict", action=argparse.BooleanOptionalAction, help="exit with 1 on a warning too"
    )
    for flag, verb in (("--select", "only these rules report"), ("--ignore", "these rules do not")):
        help = f"{verb}: codes such as SR101, SR3 or ALL, with commas between; may be repeated"
        parser.add_argument(flag, action="append", metavar="CODES", help=help)
    add_jobs(parser)


def run_of(options: argparse.Namespace) -> Run:
    from symrisk.notes.run import Run

    rules = options.select, options.ignore
    return Run(options.paths, options.assume or (), options.allow_includes, options.jobs, *rules)


def run(options: argparse.Namespace) -> int:
    if options.watch:
        from symrisk.cli.check_watch import watch

        watch(options.paths, lambda: run_of(options), lambda run: _print(run, options))
    return _print(run_of(options), options)


def _print(run: Run, options: argparse.Namespace) -> int:
    from symrisk.cli.check_output import print_results

    everything = run.settings.all if options.all is None else options.all
    outcomes = print_results(run, options.format or run.settings.format, everything)
    steps = [outcome.step for outcome in outcomes]
    errors, warnings = any(s.verdict == "refuted" for s in steps), any(s.suspect for s in steps)
    return exit_status(run, options, errors, warnings)


def exit_status(run: Run, options: argparse.Namespace, errors: bool, warnings: bool) -> int:
    is_strict = run.settings.strict if options.strict is None else options.strict
    return int(errors or (is_strict and warnings))
