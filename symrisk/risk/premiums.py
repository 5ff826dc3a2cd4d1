"""The premium of a risk, from its mean and its variance."""

import sympy as sp
from sympy import log, sqrt

from symrisk.errors import SymriskError
from symrisk.risk.parameters import Parameter, exact, positive, simplified


class Premiums:
    """The classical principles, for a risk with this `mean` and `variance`."""

    def __init__(self, *, mean: Parameter, variance: Parameter) -> None:
        self.mean, self.variance = exact(mean, "the mean"), exact(variance, "the variance")
        if simplified(self.variance).is_negative:
            raise SymriskError(f"a variance cannot be negative, and {self.variance} is")

    def net(self) -> sp.Expr:
        return self.mean

    def by_expected_value(self, loading: Parameter) -> sp.Expr:
        return (1 + exact(loading, "the loading")) * self.mean

    def by_variance(self, loading: Parameter) -> sp.Expr:
        return self.mean + exact(loading, "the loading") * self.variance

    def by_standard_deviation(self, loading: Parameter) -> sp.Expr:
        return self.mean + exact(loading, "the loading") * sqrt(self.variance)

    def by_normal_approximation(
        self, *, policies: Parameter, score: Parameter, capital: Parameter = 0
    ) -> sp.Expr:
        """For each of many such risks, so that the capital is lost with probability about
        1 − Φ(score)."""
        n, z = positive(policies, "the number of policies"), exact(score, "the score")
        return self.mean + z * sqrt(self.variance) / sqrt(n) - exact(capital, "the capital") / n

    def by_large_deviation(self, *, policies: Parameter, risk: Parameter) -> sp.Expr:
        """For each of many such risks, so that the exponential factor of the normal tail is
        `risk`."""
        n, alpha = positive(policies, "the number of policies"), positive(risk, "the risk")
        if simplified(alpha - 1).is_positive:
            raise SymriskError(f"the risk is a probability, and {alpha} is not")
        return self.mean + sqrt(self.variance) * sqrt(2 * log(1 / alpha) / n)
