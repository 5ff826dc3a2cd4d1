"""The reasons that a step may give, and the statements and models of analysis."""

from symrisk.derive.reasons import (
    LEIBNIZ,
    LHOPITAL,
    antiderivative,
    difference_quotient,
    escape,
    parts,
    quantile,
    same_event,
    squeeze,
    stationary,
    substitution,
)
from symrisk.language import Concave, Convex, Increasing, Supremum, ValueAtRisk
from symrisk.risk.variables import ConvolutionPowers, Distributed, StandardNormal

__all__ = [
    "LEIBNIZ",
    "LHOPITAL",
    "Concave",
    "Convex",
    "ConvolutionPowers",
    "Distributed",
    "Increasing",
    "StandardNormal",
    "Supremum",
    "ValueAtRisk",
    "antiderivative",
    "difference_quotient",
    "escape",
    "parts",
    "quantile",
    "same_event",
    "squeeze",
    "stationary",
    "substitution",
]
