"""Typeset a formula sheet, a book of derivations, tables of values, or a review of your notes.

The ending of the output chooses LaTeX, a PDF (which needs pdflatex), or one HTML page that needs
neither TeX nor a network.

examples:
  symrisk report sheet -o sheet.pdf --paper letter --title 'Risk theory, final exam'
  symrisk report book birth-process -o birth.html
  symrisk report book ruin-laplace/exponential --fragment -o exponential.tex
  symrisk report review examples/ruin-notes.md -o review.html
"""

from __future__ import annotations

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from symrisk.cli import check
from symrisk.cli.options import add_jobs, add_targets, positive_integer
from symrisk.cli.terminal import complain, say
from symrisk.errors import SymriskError
from symrisk.values.quantities import DIGITS
from symrisk.words import counted

if TYPE_CHECKING:
    from symrisk.report.documents import Style

KINDS = {
    "sheet": "the results and their conditions",
    "book": "every derivation, step by step",
    "tables": "reference values, with the commands that give them",
    "review": "checked notes with their errata, to send to their author",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    kinds = parser.add_subparsers(dest="kind", required=True, metavar="KIND")
    for name, summary in KINDS.items():
        flags = kinds.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        flags.add_argument(
            "-o", "--output", required=True, type=Path, metavar="FILE.tex|.pdf|.html"
        )
        if name == "review":
            check.add_input_arguments(flags)
        else:
            add_targets(flags)
            add_jobs(flags)
        if name == "tables":
            flags.add_argument(
                "--digits",
                type=positive_integer,
                default=DIGITS,
                metavar="N",
                help="significant digits (default: %(default)s)",
            )
        _add_style(flags.add_argument_group("appearance"))


def _add_style(flags: argparse._ArgumentGroup) -> None:
    flags.add_argument("--title", metavar="TEXT", help="plain text, as are the next two")
    flags.add_argument("--author", metavar="TEXT", default="")
    flags.add_argument("--date", metavar="TEXT", default="")
    flags.add_argument(
        "--paper", type=str.lower, choices=("a4", "letter"), default="a4", help="default: a4"
    )
    flags.add_argument(
        "--fragment", action="store_true", help=r"only the body, to \input into your own notes"
    )
    flags.add_argument(
        "--templates",
        type=Path,
        metavar="FOLDER",
        help="your own preamble.tex, style.css or templates, in place of the built-in ones",
    )


def run(options: argparse.Namespace) -> int:
    from symrisk.report import documents, output
    from symrisk.report.entries import NotVerified
    from symrisk.report.rendering import check_templates

    path, suffix = options.output, options.output.suffix.lower()
    output.check_destination(path)
    if options.fragment and suffix == ".pdf":
        raise SymriskError("a fragment is part of another document: ask for .tex or .html")
    for warning in check_templates(options.templates) if options.templates else ():
        complain("warning", warning)
    asked = ("title", "author", "date", "paper", "fragment", "templates")
    form = "html" if suffix == ".html" else "tex"
    style = documents.Style(form, **{name: getattr(options, name) for name in asked})
    make = {"tables": _tables, "review": _review}.get(options.kind, _derivations)
    try:
        source, contents, status = make(options, style)
    except NotVerified as refusal:
        complain("error", str(refusal))
        return 1
    output.write(source, path, options.templates)
    say(f"wrote {path}: {contents}")
    return status


# Each gives the source of its report, a few words on what is in it, and the exit status.


def _derivations(options: argparse.Namespace, style: Style) -> tuple[str, str, int]:
    from symrisk.derive.verification import verify
    from symrisk.report.documents import book, sheet

    results = verify(*options.targets, jobs=options.jobs)
    typeset = book if options.kind == "book" else sheet
    return typeset(results, style), counted(len(results), "derivation"), 0


def _tables(options: argparse.Namespace, style: Style) -> tuple[str, str, int]:
    from symrisk.report import documents, tables

    chosen = tables.tables(options.targets, options.digits, options.jobs)
    return documents.tables(chosen, options.digits, style), counted(len(chosen), "table"), 0


def _review(options: argparse.Namespace, style: Style) -> tuple[str, str, int]:
    from symrisk.notes.findings import findings_in
    from symrisk.report.documents import review
    from symrisk.report.output import is_ours

    path = options.output
    notes = check.run_of(options)
    documents, checked, warnings = notes.documents, notes.checked(), notes.warnings
    if path.exists():
        among = [d for d in documents if any(map(path.samefile, filter(Path.exists, d.files)))]
        if among and not is_ours(path):
            raise SymriskError(f"cannot write {path}: it is one of the notes that are reviewed")
        # An earlier review in the same folder is no note.
        earlier = {d.path for d in among if Path(d.path).resolve() == path.resolve()}
        documents = [d for d in documents if d.path not in earlier]
        checked = [each for each in checked if each.step.place.path not in earlier]
        warnings = [warning for warning in warnings if not warning.startswith(tuple(earlier))]
    for warning in warnings:
        complain("warning", warning)
    findings = findings_in(checked)
    errors = sum(each.is_an_error for each in findings)
    doubts = len(findings) - errors
    contents = f"{counted(len(checked), 'step')}, {counted(errors, 'finding')}"
    contents += f", {counted(doubts, 'warning')}" * bool(doubts)
    status = check.exit_status(notes, options, errors > 0, doubts > 0)
    return review(documents, checked, warnings, style), contents, status
