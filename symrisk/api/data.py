"""Claims data and simulation."""

from symrisk.risk.laws.empirical import Empirical
from symrisk.simulation.estimates import Estimate
from symrisk.simulation.ruin import simulate_gamblers_ruin, simulate_ruin

__all__ = ["Empirical", "Estimate", "simulate_gamblers_ruin", "simulate_ruin"]
