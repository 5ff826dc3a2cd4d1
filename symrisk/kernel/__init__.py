"""From a claim and its assumptions to a verdict. No other package makes one."""

from symrisk.kernel.batch import SECONDS_PER_STEP, decide_all
from symrisk.kernel.claim import Claim
from symrisk.kernel.verdict import (
    OUT_OF_TIME,
    TOO_LABORIOUS,
    Status,
    Verdict,
    Witness,
    skipped,
    undecided,
)

__all__ = [
    "OUT_OF_TIME",
    "SECONDS_PER_STEP",
    "TOO_LABORIOUS",
    "Claim",
    "Status",
    "Verdict",
    "Witness",
    "decide_all",
    "skipped",
    "undecided",
]
