"""Verify derivations, step by step: the library's, or those in a Python file of yours.

examples:
  symrisk verify
  symrisk verify birth-process
  symrisk verify ruin-laplace/erlang --format json
"""

from __future__ import annotations

import argparse
from collections import Counter
from typing import TYPE_CHECKING, Any

from symrisk.cli.options import add_jobs, add_targets
from symrisk.cli.terminal import say, say_json
from symrisk.words import counted

if TYPE_CHECKING:
    from symrisk.derive.verification import Verification
    from symrisk.kernel.proofs.checking import Check


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_targets(parser)
    parser.add_argument("--format", choices=("text", "json"), default="text")
    add_jobs(parser)


def run(options: argparse.Namespace) -> int:
    from symrisk.derive.verification import verify

    results = verify(*options.targets, jobs=options.jobs)
    if options.format == "json":
        say_json({"schema": 1, "derivations": [_as_json(r) for r in results]})
    else:
        _tell(results)
    return 0 if all(result.verdict.confirmed for result in results) else 1


def _tell(results: list[Verification]) -> None:
    from symrisk.derive.verification import explained

    width = max(len(result.id) for result in results)
    for result in results:
        cites = result._outline.cites
        note = f"  (cites {counted(len(cites), 'theorem')})" if cites else ""
        say(f"{result.verdict.status:<10} {result.id:<{width}}{note}".rstrip())
        for check in result._checks:
            if check.verdict.status != "proved":
                say(explained(check))
    totals = Counter(str(result.verdict.status) for result in results)
    say(
        f"\n{counted(len(results), 'derivation')}: "
        + ", ".join(f"{n} {status}" for status, n in totals.items())
    )


def _as_json(result: Verification) -> dict[str, Any]:
    from symrisk.language import ForAll
    from symrisk.latex.printer import latex

    outline = result._outline
    results = (
        ForAll((), r.where, r.statement) if r.where else r.statement for r in outline.results
    )
    return {
        "id": result.id,
        "title": result.title,
        "statement": r";\quad ".join(map(latex, results)),
        "assumptions": [latex(statement) for statement in (*outline.assumptions, *outline.flagged)],
        "definitions": [latex(statement) for statement in outline.definitions],
        "verdict": result.verdict.status,
        "cites": [theorem.name for theorem in outline.cites],
        # What a move owes besides its steps is listed only where it falls short of a proof.
        "steps": [_step(c) for c in result._checks if not c.role or c.verdict.status != "proved"],
    }


def _step(check: Check) -> dict[str, Any]:
    from dataclasses import asdict

    from symrisk.latex.printer import latex

    return {
        "path": check.move.place.path,
        "line": check.move.place.line,
        "statement": None if check.statement is None else latex(check.statement),
        "by": check.role or getattr(check.move, "reason", ""),
        "verdict": check.verdict.status,
        "reason": check.verdict.reason,
        "counterexample": check.verdict.witness and asdict(check.verdict.witness),
    }
