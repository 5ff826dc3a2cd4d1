"""Derivations, their statements and their models."""

from symrisk.derive.catalogue import derivation
from symrisk.derive.derivation import Derivation
from symrisk.derive.verification import verify
from symrisk.kernel.exact.masses import BY_THE_MASS
from symrisk.language import (
    Asymptotic,
    Continuous,
    Covariance,
    Decreasing,
    Exists,
    Expectation,
    Finite,
    ForAll,
    Iff,
    Independent,
    Indicator,
    Probability,
    Variance,
    function,
    prime,
)
from symrisk.risk.birth import AnyBirthProcess, ContagionProcess, PoissonProcess
from symrisk.risk.ruin import AnyClaims, CramerLundberg
from symrisk.risk.summands import Counts, IndependentSums, TwoRisks
from symrisk.risk.surplus import LossOfOnePeriod, SurplusProcess
from symrisk.risk.tails import IteratedLogarithm, ParetoType, frechet_limit, varies_regularly

__all__ = [
    "BY_THE_MASS",
    "AnyBirthProcess",
    "AnyClaims",
    "Asymptotic",
    "ContagionProcess",
    "Continuous",
    "Counts",
    "Covariance",
    "CramerLundberg",
    "Decreasing",
    "Derivation",
    "Exists",
    "Expectation",
    "Finite",
    "ForAll",
    "Iff",
    "Independent",
    "IndependentSums",
    "Indicator",
    "IteratedLogarithm",
    "LossOfOnePeriod",
    "ParetoType",
    "PoissonProcess",
    "Probability",
    "SurplusProcess",
    "TwoRisks",
    "Variance",
    "derivation",
    "frechet_limit",
    "function",
    "prime",
    "varies_regularly",
    "verify",
]
