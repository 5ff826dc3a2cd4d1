"""The normal law, its modulus and its exponential."""

import sympy as sp
from sympy import binomial, erf, erfc, erfinv, exp, factorial2, floor, gamma, log, oo, pi, sqrt

from symrisk.language import Statement, ranged
from symrisk.risk.laws.law import Law
from symrisk.risk.laws.pieces import normal_density, normal_quantile, normal_tail, standardised
from symrisk.risk.parameters import Parameter, simplified


class _MuAndSigma(Law):
    _signed = ("mu",)

    def __init__(self, *, mu: Parameter, sigma: Parameter) -> None:
        super().__init__(mu=mu, sigma=sigma)
        self.mu, self.sigma = self._parameters.values()

    def _score(self, x: sp.Expr) -> sp.Expr:
        return standardised(x, self.mu, self.sigma)


class Normal(_MuAndSigma):
    """Mean `mu` and standard deviation `sigma`."""

    @property
    def _lowest(self) -> sp.Expr:
        return sp.S.NegativeInfinity

    def _density(self, x: sp.Expr) -> sp.Expr:
        return normal_density(self._score(x)) / self.sigma

    def _tail(self, x: sp.Expr) -> sp.Expr:
        return normal_tail(self._score(x))

    def _quantile(self, p: sp.Expr) -> sp.Expr:
        return self.mu + self.sigma * normal_quantile(p)

    def _moment(self, n: sp.Expr) -> sp.Expr:
        def term(j: sp.Expr, odd_product: sp.Expr) -> sp.Expr:
            return binomial(n, 2 * j) * odd_product * self.mu ** (n - 2 * j) * self.sigma ** (2 * j)

        if n.is_Integer:
            return sp.Add(
                *(term(j, simplified(factorial2(2 * j - 1))) for j in range(n.p // 2 + 1))
            )
        j = self._letter("jkm", n, integer=True)
        return ranged(sp.Sum, term(j, 2**j * gamma(j + sp.S.Half) / sqrt(pi)), j, 0, floor(n / 2))

    def _mean(self) -> sp.Expr:
        return self.mu

    def _variance(self) -> sp.Expr:
        return self.sigma**2

    def _stop_loss(self, u: sp.Expr) -> sp.Expr:
        return self.sigma * normal_density(self._score(u)) - (u - self.mu) * self._tail(u)

    def _tail_value_at_risk(self, p: sp.Expr) -> sp.Expr:
        return self.mu + self.sigma * normal_density(normal_quantile(p)) / (1 - p)

    @property
    def _abscissa(self) -> sp.Expr:
        return oo

    def _mgf(self, r: sp.Expr) -> sp.Expr:
        return exp(self.mu * r + self.sigma**2 * r**2 / 2)

    def _rate_function(self, x: sp.Expr) -> sp.Expr:
        return (x - self.mu) ** 2 / (2 * self.sigma**2)

    def _twisted(self, r: sp.Expr) -> Law:
        return Normal(mu=self.mu + self.sigma**2 * r, sigma=self.sigma)


class HalfNormal(Law):
    """The law of |Y| for Y ~ Normal(0, sigma)."""

    def __init__(self, *, sigma: Parameter = 1) -> None:
        super().__init__(sigma=sigma)
        self.sigma = self._parameters["sigma"]
        self._normal = Normal(mu=0, sigma=self.sigma)

    def _density(self, x: sp.Expr) -> sp.Expr:
        return 2 * self._normal._density(x)

    def _tail(self, x: sp.Expr) -> sp.Expr:
        return erfc(self._normal._score(x) / sqrt(2))

    def _cdf(self, x: sp.Expr) -> sp.Expr:
        return erf(self._normal._score(x) / sqrt(2))

    def _quantile(self, p: sp.Expr) -> sp.Expr:
        return self.sigma * sqrt(2) * erfinv(p)

    def _moment_domain(self, n: sp.Expr) -> Statement:
        return n > -1

    def _moment(self, n: sp.Expr) -> sp.Expr:
        return (sqrt(2) * self.sigma) ** n * gamma((n + 1) / 2) / sqrt(pi)

    def _mean(self) -> sp.Expr:
        return self.sigma * sqrt(2 / pi)

    def _stop_loss(self, u: sp.Expr) -> sp.Expr:
        return 2 * self._normal._stop_loss(u)

    @property
    def _abscissa(self) -> sp.Expr:
        return oo

    def _mgf(self, r: sp.Expr) -> sp.Expr:
        return exp(self.sigma**2 * r**2 / 2) * erfc(-self.sigma * r / sqrt(2))


class Lognormal(_MuAndSigma):
    """The law of e^Y for Y ~ Normal(mu, sigma)."""

    def _density(self, x: sp.Expr) -> sp.Expr:
        return normal_density(self._score(log(x))) / (self.sigma * x)

    def _tail(self, x: sp.Expr) -> sp.Expr:
        return normal_tail(self._score(log(x)))

    def _quantile(self, p: sp.Expr) -> sp.Expr:
        return exp(self.mu + self.sigma * normal_quantile(p))

    def _moment(self, n: sp.Expr) -> sp.Expr:
        return exp(n * self.mu + n**2 * self.sigma**2 / 2)

    def _mean(self) -> sp.Expr:
        return exp(self.mu + self.sigma**2 / 2)

    def _variance(self) -> sp.Expr:
        return (exp(self.sigma**2) - 1) * exp(2 * self.mu + self.sigma**2)

    def _stop_loss(self, u: sp.Expr) -> sp.Expr:
        return self._mean() * normal_tail(self._score(log(u)) - self.sigma) - u * self._tail(u)

    def _tail_value_at_risk(self, p: sp.Expr) -> sp.Expr:
        return self._mean() * normal_tail(normal_quantile(p) - self.sigma) / (1 - p)
