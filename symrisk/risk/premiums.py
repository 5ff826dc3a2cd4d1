"""The premium of a risk, from its mean and its variance."""

import sympy as sp
from sympy import log, sqrt

from symrisk.errors import SymriskError
from symrisk.risk.parameters import Parameter, exact, positive, simplified


class Premiums:
    """The classical principles, for a risk with this `mean`, and this `variance` or `deviation`."""

    def __init__(
        self,
        *,
        mean: Parameter,
        variance: Parameter | None = None,
        deviation: Parameter | None = None,
    ) -> None:
        if (variance is None) == (deviation is None):
            raise SymriskError("give either the variance or the deviation, and not both")
        name = "the deviation" if variance is None else "the variance"
        spread = exact(deviation if variance is None else variance, name)
        if simplified(spread).is_negative:
            raise SymriskError(f"{name} cannot be negative, and {spread} is")
        self._mean = exact(mean, "the mean")
        self._variance = spread**2 if variance is None else spread
        self._deviation = spread if variance is None else sqrt(spread)

    def net(self) -> sp.Expr:
        return self._mean

    def by_expected_value(self, loading: Parameter) -> sp.Expr:
        return (1 + exact(loading, "the loading")) * self._mean

    def by_variance(self, loading: Parameter) -> sp.Expr:
        return self._mean + exact(loading, "the loading") * self._variance

    def by_standard_deviation(self, loading: Parameter) -> sp.Expr:
        return self._mean + exact(loading, "the loading") * self._deviation

    def by_normal_approximation(
        self, *, policies: Parameter, score: Parameter, capital: Parameter = 0
    ) -> sp.Expr:
        """For each of many such risks, so that the capital is lost with probability about
        1 − Φ(score)."""
        n, z = positive(policies, "the number of policies"), exact(score, "the score")
        return self._mean + z * self._deviation / sqrt(n) - exact(capital, "the capital") / n

    def by_large_deviation(self, *, policies: Parameter, risk: Parameter) -> sp.Expr:
        """For each of many such risks, so that the exponential factor of the normal tail is
        `risk`."""
        n, alpha = positive(policies, "the number of policies"), positive(risk, "the risk")
        if simplified(alpha - 1).is_positive:
            raise SymriskError(f"the risk is a probability, and {alpha} is not")
        return self._mean + self._deviation * sqrt(2 * log(1 / alpha) / n)
