"""The public names, which the package hands out on first use."""

from symrisk.derive.catalogue import derivation
from symrisk.derive.derivation import Derivation
from symrisk.derive.reasons import (
    LEIBNIZ,
    LHOPITAL,
    antiderivative,
    difference_quotient,
    escape,
    substitution,
)
from symrisk.derive.verification import verify
from symrisk.errors import NoAnswer, SymriskError
from symrisk.kernel import Status, Verdict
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
from symrisk.risk.laws import (
    Burr,
    Cauchy,
    Exponential,
    Frechet,
    Gamma,
    InverseGaussian,
    LogGamma,
    Lomax,
    Mixture,
    Pareto,
)
from symrisk.risk.ruin import AnyClaims, CramerLundberg
from symrisk.risk.ruin_values import (
    adjustment_coefficient,
    cramer_lundberg_constant,
    ruin_probability,
)
from symrisk.risk.surplus import LossOfOnePeriod, SurplusProcess
from symrisk.risk.tails import IteratedLogarithm, ParetoType, frechet_limit, varies_regularly

__all__ = [
    "LEIBNIZ",
    "LHOPITAL",
    "AnyBirthProcess",
    "AnyClaims",
    "Asymptotic",
    "Burr",
    "Cauchy",
    "ContagionProcess",
    "Continuous",
    "CramerLundberg",
    "Decreasing",
    "Derivation",
    "Exists",
    "Expectation",
    "Exponential",
    "Finite",
    "ForAll",
    "Frechet",
    "Gamma",
    "Iff",
    "InverseGaussian",
    "IteratedLogarithm",
    "LogGamma",
    "Lomax",
    "LossOfOnePeriod",
    "Mixture",
    "NoAnswer",
    "Pareto",
    "ParetoType",
    "PoissonProcess",
    "Probability",
    "Status",
    "SurplusProcess",
    "SymriskError",
    "Verdict",
    "adjustment_coefficient",
    "antiderivative",
    "cramer_lundberg_constant",
    "derivation",
    "difference_quotient",
    "escape",
    "frechet_limit",
    "function",
    "prime",
    "ruin_probability",
    "substitution",
    "varies_regularly",
    "verify",
]
