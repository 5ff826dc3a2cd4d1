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
from symrisk.risk.arrivals import (
    MarkedArrivals,
    MixedPoisson,
    OrderedArrivals,
    PoissonArrivals,
    RenewalProcess,
    TotalClaims,
    TruncatedRenewals,
)
from symrisk.risk.birth import AnyBirthProcess, ContagionProcess, PoissonProcess
from symrisk.risk.gambling import GamblersRuin
from symrisk.risk.ladders import LadderHeights
from symrisk.risk.losses import PoissonLoss, RenewalLoss
from symrisk.risk.maxima import Maxima, MaximaOfClaims, RandomMaximum
from symrisk.risk.premiums import Premiums
from symrisk.risk.ruin import AnyClaims, CramerLundberg
from symrisk.risk.summands import (
    CompoundSum,
    Counts,
    IndependentSums,
    LatticeSum,
    Portfolios,
    TwoRisks,
)
from symrisk.risk.surplus import LossOfOnePeriod, SurplusProcess
from symrisk.risk.tails import IteratedLogarithm, ParetoType, frechet_limit, varies_regularly
from symrisk.risk.variables import has_law
from symrisk.risk.variants import Perturbed, WithInterest

__all__ = [
    "BY_THE_MASS",
    "AnyBirthProcess",
    "AnyClaims",
    "Asymptotic",
    "CompoundSum",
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
    "GamblersRuin",
    "Iff",
    "Independent",
    "IndependentSums",
    "Indicator",
    "IteratedLogarithm",
    "LadderHeights",
    "LatticeSum",
    "LossOfOnePeriod",
    "MarkedArrivals",
    "Maxima",
    "MaximaOfClaims",
    "MixedPoisson",
    "OrderedArrivals",
    "ParetoType",
    "Perturbed",
    "PoissonArrivals",
    "PoissonLoss",
    "PoissonProcess",
    "Portfolios",
    "Premiums",
    "Probability",
    "RandomMaximum",
    "RenewalLoss",
    "RenewalProcess",
    "SurplusProcess",
    "TotalClaims",
    "TruncatedRenewals",
    "TwoRisks",
    "Variance",
    "WithInterest",
    "derivation",
    "frechet_limit",
    "function",
    "has_law",
    "prime",
    "varies_regularly",
    "verify",
]
