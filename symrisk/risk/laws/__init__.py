"""Laws. Their parameters are keywords, since books disagree on the order."""

from symrisk.risk.laws.bounded import Beta, Uniform
from symrisk.risk.laws.counts import Bernoulli, Binomial, Geometric, NegativeBinomial, Poisson
from symrisk.risk.laws.custom import CustomLaw
from symrisk.risk.laws.discrete import Constant
from symrisk.risk.laws.empirical import Empirical
from symrisk.risk.laws.extremes import ExtremeValue, Gumbel, Weibull
from symrisk.risk.laws.heavy import Burr, Cauchy, Frechet, LogGamma, Lomax, Pareto
from symrisk.risk.laws.law import Law
from symrisk.risk.laws.light import Exponential, Gamma, InverseGaussian
from symrisk.risk.laws.mixture import Mixture
from symrisk.risk.laws.normal import HalfNormal, Lognormal, Normal

__all__ = [
    "Bernoulli",
    "Beta",
    "Binomial",
    "Burr",
    "Cauchy",
    "Constant",
    "CustomLaw",
    "Empirical",
    "Exponential",
    "ExtremeValue",
    "Frechet",
    "Gamma",
    "Geometric",
    "Gumbel",
    "HalfNormal",
    "InverseGaussian",
    "Law",
    "LogGamma",
    "Lognormal",
    "Lomax",
    "Mixture",
    "NegativeBinomial",
    "Normal",
    "Pareto",
    "Poisson",
    "Uniform",
    "Weibull",
]
