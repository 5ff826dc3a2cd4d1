"""Laws whose m.g.f. is finite somewhere to the right of 0."""

import sympy as sp
from sympy import erfc, exp, gamma, pi, sqrt, uppergamma

from symrisk.language import Statement
from symrisk.risk.laws.law import Law
from symrisk.risk.parameters import Parameter


class Gamma(Law):
    """Density proportional to x^(shape − 1) e^(−rate·x). With a whole shape it is the Erlang
    law."""

    def __init__(self, *, shape: Parameter, rate: Parameter) -> None:
        super().__init__(shape=shape, rate=rate)
        self.shape, self.rate = self._parameters.values()

    def _density(self, x: sp.Expr) -> sp.Expr:
        return (
            self.rate**self.shape * x ** (self.shape - 1) * exp(-self.rate * x) / gamma(self.shape)
        )

    def _tail(self, x: sp.Expr) -> sp.Expr:
        if self.shape.is_Integer and self.shape <= 10:
            terms = (
                (self.rate * x) ** j / sp.factorial(j, evaluate=True) for j in range(1, self.shape)
            )
            return sp.Add(1, *terms) * exp(-self.rate * x)
        return uppergamma(self.shape, self.rate * x) / gamma(self.shape)

    def _mean(self) -> sp.Expr:
        return self.shape / self.rate

    @property
    def _abscissa(self) -> sp.Expr:
        return self.rate

    def _mgf(self, r: sp.Expr) -> sp.Expr:
        return (self.rate / (self.rate - r)) ** self.shape


class Exponential(Gamma):
    """Tail e^(−rate·x)."""

    def __init__(self, *, rate: Parameter) -> None:
        Law.__init__(self, rate=rate)
        self.shape, self.rate = sp.S.One, self._parameters["rate"]
        self._by_mean = self.rate.is_Pow and self.rate.exp == -1  # the rate was given as 1/μ

    def _density(self, x: sp.Expr) -> sp.Expr:
        return self.rate * exp(-self.rate * x)

    def _mean(self) -> sp.Expr:
        return self.rate.base if self._by_mean else 1 / self.rate

    def _mgf(self, r: sp.Expr) -> sp.Expr:
        return 1 / (1 - self._mean() * r) if self._by_mean else super()._mgf(r)


class InverseGaussian(Law):
    """Variance mean³/shape."""

    def __init__(self, *, mean: Parameter, shape: Parameter) -> None:
        super().__init__(mean=mean, shape=shape)
        self.shape = self._parameters["shape"]

    def _density(self, x: sp.Expr) -> sp.Expr:
        mean = self._mean()
        return sqrt(self.shape / (2 * pi * x**3)) * exp(
            -self.shape * (x - mean) ** 2 / (2 * mean**2 * x)
        )

    def _tail(self, x: sp.Expr) -> sp.Expr:
        root, ratio = sqrt(self.shape / (2 * x)), x / self._mean()
        reflected = exp(2 * self.shape / self._mean()) * erfc(root * (ratio + 1))
        return (erfc(root * (ratio - 1)) - reflected) / 2

    def _mean(self) -> sp.Expr:
        return self._parameters["mean"]

    @property
    def _abscissa(self) -> sp.Expr:
        return self.shape / (2 * self._mean() ** 2)

    def _mgf_domain(self, r: sp.Expr) -> Statement:
        return r <= self._abscissa

    def _mgf(self, r: sp.Expr) -> sp.Expr:
        mean = self._mean()
        return exp(self.shape / mean * (1 - sqrt(1 - 2 * mean**2 * r / self.shape)))

    def largest_loading(self) -> sp.Expr:
        """The adjustment coefficient exists for loadings up to this one, and for no greater."""
        return 2 * self._mean() / self.shape * (exp(self.shape / self._mean()) - 1) - 1
