"""Loss laws. Their parameters are keywords, since books disagree on the order."""

from symrisk.risk.laws.heavy import Burr, Cauchy, Frechet, LogGamma, Lomax, Pareto
from symrisk.risk.laws.law import Law
from symrisk.risk.laws.light import Exponential, Gamma, InverseGaussian
from symrisk.risk.laws.mixture import Mixture

__all__ = [
    "Burr",
    "Cauchy",
    "Exponential",
    "Frechet",
    "Gamma",
    "InverseGaussian",
    "Law",
    "LogGamma",
    "Lomax",
    "Mixture",
    "Pareto",
]
