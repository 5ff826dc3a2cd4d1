"""Derivations, their statements and their models."""

from symrisk.derive.catalogue import derivation
from symrisk.derive.derivation import Derivation
from symrisk.derive.verification import verify
from symrisk.language import (
    Asymptotic,
    Continuous,
    Decreasing,
    Exists,
    Expectation,
    Finite,
    ForAll,
    Iff,
    Probability,
    function,
    prime,
)
from symrisk.risk.birth import AnyBirthProcess, ContagionProcess, PoissonProcess
from symrisk.risk.ruin import AnyClaims, CramerLundberg
from symrisk.risk.surplus import LossOfOnePeriod, SurplusProcess
from symrisk.risk.tails import IteratedLogarithm, ParetoType, frechet_limit, varies_regularly

__all__ = [
    "AnyBirthProcess",
    "AnyClaims",
    "Asymptotic",
    "ContagionProcess",
    "Continuous",
    "CramerLundberg",
    "Decreasing",
    "Derivation",
    "Exists",
    "Expectation",
    "Finite",
    "ForAll",
    "Iff",
    "IteratedLogarithm",
    "LossOfOnePeriod",
    "ParetoType",
    "PoissonProcess",
    "Probability",
    "SurplusProcess",
    "derivation",
    "frechet_limit",
    "function",
    "prime",
    "varies_regularly",
    "verify",
]
