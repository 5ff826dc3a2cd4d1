"""Reference values."""

from symrisk.risk.ruin_values import (
    adjustment_coefficient,
    cramer_lundberg_constant,
    ruin_probability,
)

__all__ = ["adjustment_coefficient", "cramer_lundberg_constant", "ruin_probability"]
