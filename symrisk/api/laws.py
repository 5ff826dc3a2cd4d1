"""Laws."""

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

__all__ = [
    "Burr",
    "Cauchy",
    "Exponential",
    "Frechet",
    "Gamma",
    "InverseGaussian",
    "LogGamma",
    "Lomax",
    "Mixture",
    "Pareto",
]
