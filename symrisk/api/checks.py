"""Verdicts, errors, and the checking of notes."""

from symrisk.api.checking import CheckResult, assert_holds, check, check_text
from symrisk.errors import NoAnswer, SymriskError
from symrisk.kernel import Status, Verdict
from symrisk.notes.outcomes import CheckedStep

__all__ = [
    "CheckResult",
    "CheckedStep",
    "NoAnswer",
    "Status",
    "SymriskError",
    "Verdict",
    "assert_holds",
    "check",
    "check_text",
]
