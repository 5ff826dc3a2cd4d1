"""Typeset verified derivations: a formula sheet of the results, or a book with every step.

The output is LaTeX, or a PDF if pdflatex is installed.

examples:
  symrisk report sheet -o sheet.tex
  symrisk report book birth-process -o birth.pdf
"""

import argparse
from pathlib import Path

from symrisk.cli.options import add_jobs, add_targets
from symrisk.cli.terminal import complain, counted, say

KINDS = {"sheet": "the results and their conditions", "book": "every derivation, step by step"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    kinds = parser.add_subparsers(dest="kind", required=True, metavar="KIND")
    for name, summary in KINDS.items():
        kind = kinds.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        add_targets(kind)
        kind.add_argument("-o", "--output", required=True, type=Path, metavar="FILE.tex|.pdf")
        add_jobs(kind)


def run(options: argparse.Namespace) -> int:
    from symrisk.derive.verification import verify
    from symrisk.report.documents import NotVerified, typeset
    from symrisk.report.output import check_destination, write

    check_destination(options.output)
    results = verify(*options.targets, jobs=options.jobs)
    try:
        write(typeset(options.kind, results), options.output)
    except NotVerified as refusal:
        complain("error", str(refusal))
        return 1
    say(f"wrote {options.output}: {counted(len(results), 'derivation')}")
    return 0
