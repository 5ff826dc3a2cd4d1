"""Findings in SARIF 2.1.0, the format that code scanning services and viewers read."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any
from urllib.parse import quote

from symrisk import __version__
from symrisk.cli.check_remarks import Remark

_SCHEMA = "https://json.schemastore.org/sarif-2.1.0.json"
_RULES = {
    "refuted": ("error", "A step is wrong.", "There is a counterexample within its assumptions."),
    "suspect": ("warning", "A step is probably wrong.", "It fails, though not beyond doubt."),
    "undecided": ("note", "A step was not settled.", "It was neither confirmed nor refuted."),
}


def sarif(remarks: Iterable[Remark], warnings: Iterable[str]) -> dict[str, Any]:
    rules = [
        {
            "id": name,
            "shortDescription": {"text": short},
            "fullDescription": {"text": f"{short} {more}"},
            "defaultConfiguration": {"level": level},
        }
        for name, (level, short, more) in _RULES.items()
    ]
    notifications = [{"level": "warning", "message": _message(text)} for text in warnings]
    run = {
        "tool": {"driver": {"name": "symrisk", "version": __version__, "rules": rules}},
        "invocations": [{"executionSuccessful": True, "toolExecutionNotifications": notifications}],
        "columnKind": "unicodeCodePoints",
        "results": list(map(_result, remarks)),
    }
    return {"$schema": _SCHEMA, "version": "2.1.0", "runs": [run]}


def _result(remark: Remark) -> dict[str, Any]:
    step = remark.step
    file = {"uri": _uri(step.path)}
    ends = ("startLine", "startColumn", "endLine", "endColumn")
    region = dict(zip(ends, remark.span, strict=True))
    result = {
        "ruleId": step.label,
        "level": remark.level,
        "message": _message("\n".join(remark.message)),
        "locations": [{"physicalLocation": {"artifactLocation": file, "region": region}}],
    }
    if step.rule:
        result["properties"] = {"code": step.rule}
    if remark.repair and not step.cell:
        replacement = {"deletedRegion": region, "insertedContent": {"text": remark.repair}}
        change = {"artifactLocation": file, "replacements": [replacement]}
        description = _message("Replace the member by one with which the step holds.")
        result["fixes"] = [{"description": description, "artifactChanges": [change]}]
    return result


def _message(text: str) -> dict[str, str]:
    """In SARIF, [text](target) is a link and {0} is a placeholder."""
    for sign, literal in (("](", "] ("), ("{", "{{"), ("}", "}}")):
        text = text.replace(sign, literal)
    return {"text": text}


def _uri(path: str) -> str:
    file = Path(path)
    return file.as_uri() if file.is_absolute() else quote(os.fsencode(file.as_posix()))
