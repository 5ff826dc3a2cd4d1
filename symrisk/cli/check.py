r"""Say which steps in lecture notes hold and which are wrong.

A step is one relation sign with the two members beside it. Each is proved, tested, refuted,
undecided, or skipped because it claims nothing. Your files are never changed.

example:
  symrisk check chapter3.tex exercises/ --assume '0 < p < 1'

in the notes, after % or inside <!-- -->:
  symrisk: assume c > \lambda\mu    holds to the end of the section
  symrisk: ignore REASON            skips the next formula
  symrisk: off, symrisk: on         skip all between them
"""

from __future__ import annotations

import argparse
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from symrisk.cli.options import add_jobs
from symrisk.cli.terminal import complain
from symrisk.errors import SymriskError

if TYPE_CHECKING:
    from symrisk.notes.documents.pieces import Document
    from symrisk.notes.results import Checked


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_input_arguments(parser)
    parser.add_argument("--format", choices=("text", "json"), help="default: text")
    parser.add_argument(
        "--all",
        action=argparse.BooleanOptionalAction,
        help="list every step with its verdict and the reason, not only the refuted ones",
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
    add_jobs(parser)


def examined(options: argparse.Namespace) -> tuple[list[Document], list[Checked], list[str]]:
    """The documents, each of their steps with its verdict, and the warnings."""
    from symrisk.notes.directives import conditions_in
    from symrisk.notes.documents.shelf import Shelf
    from symrisk.notes.settings import SettingsFinder
    from symrisk.notes.text.facts import Fact

    settings_for = SettingsFinder()
    settings = settings_for(Path(options.paths[0]))
    for folder in options.allow_includes:
        if not Path(folder).is_dir():
            raise SymriskError(f"--allow-includes: {folder} is not a folder")

    @cache
    def conditions(texts: tuple[str, ...], origin: object) -> list[Fact]:
        try:
            return [fact for text in texts for fact in conditions_in(text)]
        except SymriskError as error:
            raise SymriskError(f"{origin}: {error}") from None

    def assumed_in(document: Document) -> list[Fact]:
        if options.assume:
            return conditions(tuple(options.assume), "--assume")
        own = settings_for(Path(document.path))
        return conditions(own.assume, own.path)

    shelf = Shelf(
        allowed=[Path(folder).resolve() for folder in options.allow_includes],
        is_excluded=lambda path: settings_for(path).excludes(path),
    )
    documents = shelf.documents(options.paths)
    if not documents:
        *others, last = shelf.refusals
        for refusal in others:
            complain("error", refusal)
        raise SymriskError(last)

    from symrisk.notes.checking import check

    checked = check(documents, assumed_in, options.jobs or settings.jobs)
    warnings = [*shelf.refusals, *(w for document in documents for w in document.warnings)]
    return documents, checked, list(dict.fromkeys(warnings))


def run(options: argparse.Namespace) -> int:
    from symrisk.cli import check_output
    from symrisk.notes.findings import findings_in
    from symrisk.notes.settings import SettingsFinder

    settings = SettingsFinder()(Path(options.paths[0]))
    _, checked, warnings = examined(options)
    for warning in warnings:
        complain("warning", warning)
    findings = findings_in(checked)
    if (options.format or settings.format) == "json":
        check_output.print_json(checked)
    else:
        check_output.print_text(
            checked, findings, settings.all if options.all is None else options.all
        )
    return 1 if findings else 0
