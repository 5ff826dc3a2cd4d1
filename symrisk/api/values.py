"""Reference values."""

from symrisk.values.evaluation import (
    adjustment_coefficient,
    cramer_lundberg_constant,
    evaluate,
    ruin_probability,
    tabulate,
)

__all__ = [
    "adjustment_coefficient",
    "cramer_lundberg_constant",
    "evaluate",
    "ruin_probability",
    "tabulate",
]
