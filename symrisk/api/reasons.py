"""The reasons that a step may give."""

from symrisk.derive.reasons import (
    LEIBNIZ,
    LHOPITAL,
    antiderivative,
    difference_quotient,
    escape,
    substitution,
)

__all__ = ["LEIBNIZ", "LHOPITAL", "antiderivative", "difference_quotient", "escape", "substitution"]
