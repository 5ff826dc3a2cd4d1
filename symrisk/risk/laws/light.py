"""Laws on x > 0 whose m.g.f. is finite up to a point to the right of 0."""

import sympy as sp
from sympy import besselk, erfc, exp, factorial, gamma, log, pi, sqrt

from symrisk.language import Statement
from symrisk.risk.laws.law import Law, Twisted
from symrisk.risk.laws.pieces import accurately, holds, lower_gamma, upper_gamma, whole_gamma
from symrisk.risk.parameters import Parameter, simplified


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
        if self.shape.is_Integer and self.shape.p <= 10:
            terms = (
                (self.rate * x) ** j / factorial(j, evaluate=True) for j in range(1, self.shape)
            )
            return sp.Add(1, *terms) * exp(-self.rate * x)
        return upper_gamma(self.shape, self.rate * x) / whole_gamma(self.shape)

    def _cdf(self, x: sp.Expr) -> sp.Expr:
        if self.shape.is_Integer and self.shape.p <= 10:
            return 1 - self._tail(x)
        return lower_gamma(self.shape, self.rate * x) / whole_gamma(self.shape)

    def _moment_domain(self, n: sp.Expr) -> Statement:
        return sp.true if holds(n >= 0) else n > -self.shape

    def _moment(self, n: sp.Expr) -> sp.Expr:
        if n.is_Integer and 0 < n.p <= 10:
            return sp.Mul(self.shape, *(self.shape + j for j in range(1, n))) / self.rate**n
        return gamma(self.shape + n) / (gamma(self.shape) * self.rate**n)

    def _mean(self) -> sp.Expr:
        return self.shape / self.rate

    def _variance(self) -> sp.Expr:
        return self.shape / self.rate**2

    def _stop_loss(self, u: sp.Expr) -> sp.Expr:
        above = upper_gamma(self.shape + 1, self.rate * u) / (self.rate * whole_gamma(self.shape))
        return above - u * self._tail(u)

    @property
    def _abscissa(self) -> sp.Expr:
        return self.rate

    def _mgf(self, r: sp.Expr) -> sp.Expr:
        return (self.rate / (self.rate - r)) ** self.shape

    def _rate_function(self, x: sp.Expr) -> sp.Expr:
        return self.rate * x - self.shape - self.shape * log(self.rate * x / self.shape)

    def _twisted(self, r: sp.Expr) -> Law:
        return Gamma(shape=self.shape, rate=self.rate - r)


class Exponential(Gamma):
    """Tail e^(−rate·x)."""

    def __init__(self, *, rate: Parameter) -> None:
        Law.__init__(self, rate=rate)
        self.shape, self.rate = sp.S.One, self._parameters["rate"]
        self._by_mean = self.rate.is_Pow and self.rate.exp == -1  # the rate was given as 1/μ

    def _density(self, x: sp.Expr) -> sp.Expr:
        return self.rate * exp(-self.rate * x)

    def _hazard(self, x: sp.Expr) -> sp.Expr:
        return self.rate

    def _quantile(self, p: sp.Expr) -> sp.Expr:
        return -log(1 - p) / self.rate

    def _norming_constant(self, n: sp.Expr) -> sp.Expr:
        return log(n) / self.rate

    def _moment(self, n: sp.Expr) -> sp.Expr:
        return gamma(n + 1) / self.rate**n

    def _mean(self) -> sp.Expr:
        return self.rate.base if self._by_mean else 1 / self.rate

    def _stop_loss(self, u: sp.Expr) -> sp.Expr:
        return exp(-self.rate * u) / self.rate

    def _mean_excess(self, u: sp.Expr) -> sp.Expr:
        return self._mean()

    def _tail_value_at_risk(self, p: sp.Expr) -> sp.Expr:
        return (1 - log(1 - p)) / self.rate

    def _mgf(self, r: sp.Expr) -> sp.Expr:
        return 1 / (1 - self._mean() * r) if self._by_mean else super()._mgf(r)

    def _rate_function(self, x: sp.Expr) -> sp.Expr:
        return self.rate * x - 1 - log(self.rate * x)

    def _twisted(self, r: sp.Expr) -> Law:
        return Exponential(rate=self.rate - r)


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

    def _passages(self, x: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
        """The argument of the direct term of the tail, and its reflected term."""
        root, ratio = sqrt(self.shape / (2 * x)), x / self._mean()
        return root * (ratio - 1), exp(2 * self.shape / self._mean()) * erfc(root * (ratio + 1))

    def _tail(self, x: sp.Expr) -> sp.Expr:
        z, reflected = self._passages(x)
        return (erfc(z) - reflected) / 2

    def _stop_loss(self, u: sp.Expr) -> sp.Expr:
        z, reflected = self._passages(u)
        return ((self._mean() - u) * erfc(z) + (self._mean() + u) * reflected) / 2

    def _moment(self, n: sp.Expr) -> sp.Expr:
        mean, ratio = self._mean(), self.shape / self._mean()
        if n.is_Integer and 0 < n.p <= 10:  # the Bessel function is then elementary
            weights = (sp.ff(n.p - 1 + j, 2 * j) / factorial(j) for j in range(n))
            return mean**n * sp.Add(
                *(simplified(w) / (2 * ratio) ** j for j, w in enumerate(weights))
            )
        return mean**n * sqrt(2 * ratio / pi) * exp(ratio) * besselk(n - sp.S.Half, ratio)

    def _mean(self) -> sp.Expr:
        return self._parameters["mean"]

    def _variance(self) -> sp.Expr:
        return self._mean() ** 3 / self.shape

    @property
    def _abscissa(self) -> sp.Expr:
        return self.shape / (2 * self._mean() ** 2)

    def _mgf_domain(self, r: sp.Expr) -> Statement:
        return r <= self._abscissa

    def _mgf(self, r: sp.Expr) -> sp.Expr:
        mean = self._mean()
        return exp(self.shape / mean * (1 - sqrt(1 - 2 * mean**2 * r / self.shape)))

    def _rate_function(self, x: sp.Expr) -> sp.Expr:
        return self.shape * (x - self._mean()) ** 2 / (2 * self._mean() ** 2 * x)

    def _twisted(self, r: sp.Expr) -> Law:
        if holds(r >= self._abscissa):
            return Twisted(self, r)
        return InverseGaussian(mean=self._mean() / sqrt(1 - r / self._abscissa), shape=self.shape)

    @accurately
    def largest_loading(self) -> sp.Expr:
        """The adjustment coefficient exists for loadings up to this one, and for no greater."""
        return 2 * self._mean() / self.shape * (exp(self.shape / self._mean()) - 1) - 1
