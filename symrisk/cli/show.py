"""List the library, or print derivations line by line with the kernel's verdict.

examples:
  symrisk show
  symrisk show birth-process/contagion
"""

from __future__ import annotations

import argparse
import textwrap
from itertools import groupby
from typing import TYPE_CHECKING

from symrisk.cli.options import add_jobs
from symrisk.cli.terminal import say

if TYPE_CHECKING:
    from symrisk.derive.outline import Conditional, Row
    from symrisk.derive.verification import Verification

_SIGNS = {"==": "=", "!=": "≠", "<=": "≤", ">=": "≥", "->": "→"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "targets",
        nargs="*",
        metavar="ID|TOPIC|FILE.py",
        help="what to print (default: a list of the library)",
    )
    add_jobs(parser)


def run(options: argparse.Namespace) -> int:
    from symrisk.derive.catalogue import library
    from symrisk.derive.verification import verify

    if not options.targets:
        width = max(len(entry.id) for entry in library())
        for title, entries in groupby(library(), lambda entry: entry.topic_title):
            say(title)
            for entry in entries:
                say(f"  {entry.id:<{width}}  {entry.title}")
        return 0
    results = verify(*options.targets, jobs=options.jobs)
    say("\n\n".join("\n".join(_lines(result)) for result in results))
    return 0 if all(result.verdict.confirmed for result in results) else 1


def _lines(result: Verification) -> list[str]:
    from symrisk.latex.printer import plain

    outline = result._outline
    proof = []
    for passage in outline.passages:
        lead = "".join(part if isinstance(part, str) else plain(part) for part in passage.lead)
        proof += [
            f"{passage.label} {lead}".strip(),
            *(line for row in passage.rows for line in _row(row)),
        ]
    sections = {
        "Result": [_conditional(item) for item in outline.results],
        "Assumptions": [plain(statement) for statement in (*outline.assumptions, *outline.flagged)],
        "Definitions": [plain(statement) for statement in outline.definitions],
        "Derivation": [*textwrap.wrap(outline.idea, 96), *filter(None, proof)],
        "Cited without proof": [theorem.name for theorem in outline.cites],
        "Pitfalls": [f"wrong: {_conditional(item)}  ({item.remark})" for item in outline.pitfalls],
    }
    hint = "" if result.verdict.confirmed else "; `symrisk verify` says why"
    lines = [f"{result.title} ({result.id}): {result.verdict.status}{hint}"]
    for heading, body in sections.items():
        lines += ["", heading, *(f"  {line}" for line in body)] if body else []
    return lines


def _conditional(item: Conditional) -> str:
    from symrisk.latex.printer import plain

    return plain(item.statement) + (
        f",  given {', '.join(map(plain, item.where))}" if item.where else ""
    )


def _row(row: Row) -> list[str]:
    from symrisk.latex.printer import plain

    sign = f"  {_SIGNS.get(row.relation, row.relation)} " if row.relation else ""
    line = f"    {sign}{plain(row.right)}" + (f"    [{row.reason}]" if row.reason else "")
    return [line] if row.left is None else [f"    {plain(row.left)}", line]
