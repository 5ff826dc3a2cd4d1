"""Verdicts and errors."""

from symrisk.errors import NoAnswer, SymriskError
from symrisk.kernel import Status, Verdict

__all__ = ["NoAnswer", "Status", "SymriskError", "Verdict"]
