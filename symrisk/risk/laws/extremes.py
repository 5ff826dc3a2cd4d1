"""Transforms of a standard exponential variable E, which are the limit laws of extremes."""

from collections.abc import Callable

import sympy as sp
from sympy import Eq, EulerGamma, binomial, exp, expint, gamma, log, oo, pi

from symrisk.errors import NoAnswer, SymriskError
from symrisk.language import Statement, computed, ranged
from symrisk.risk.laws.law import Law
from symrisk.risk.laws.light import Exponential
from symrisk.risk.laws.pieces import cases, fails, holds, lower_gamma, standardised, upper_gamma
from symrisk.risk.parameters import Parameter, simplified

MINUS_INFINITY = sp.S.NegativeInfinity


class Weibull(Law):
    """Tail exp(−(x/scale)^shape) on x > 0: the law of scale·E^(1/shape)."""

    def __init__(self, *, shape: Parameter, scale: Parameter) -> None:
        super().__init__(shape=shape, scale=scale)
        self.shape, self.scale = self._parameters.values()

    def _exponent(self, x: sp.Expr) -> sp.Expr:
        return standardised(x, sp.S.Zero, self.scale) ** self.shape

    def _hazard(self, x: sp.Expr) -> sp.Expr:
        return self.shape / self.scale * (x / self.scale) ** (self.shape - 1)

    def _density(self, x: sp.Expr) -> sp.Expr:
        return self._hazard(x) * self._tail(x)

    def _tail(self, x: sp.Expr) -> sp.Expr:
        return exp(-self._exponent(x))

    def _quantile(self, p: sp.Expr) -> sp.Expr:
        return self.scale * (-log(1 - p)) ** (1 / self.shape)

    def _norming_constant(self, n: sp.Expr) -> sp.Expr:
        return self.scale * log(n) ** (1 / self.shape)

    def _moment_domain(self, n: sp.Expr) -> Statement:
        return sp.true if holds(n >= 0) else n > -self.shape

    def _moment(self, n: sp.Expr) -> sp.Expr:
        return self.scale**n * gamma(1 + n / self.shape)

    def _stop_loss(self, u: sp.Expr) -> sp.Expr:
        return self.scale / self.shape * upper_gamma(1 / self.shape, self._exponent(u))

    def _limited_mean(self, u: sp.Expr) -> sp.Expr:
        return self.scale / self.shape * lower_gamma(1 / self.shape, self._exponent(u))

    @property
    def _abscissa(self) -> sp.Expr:
        return cases((oo, self.shape > 1), (1 / self.scale, Eq(self.shape, 1)), (0, True))

    def _mgf_domain(self, r: sp.Expr) -> Statement:
        if holds(Eq(self.shape, 1)):
            return r < 1 / self.scale
        return sp.Or(self.shape > 1, r <= 0, sp.And(Eq(self.shape, 1), r < 1 / self.scale))

    def _mgf(self, r: sp.Expr) -> sp.Expr:
        if self.shape == 2:
            half = self.scale * r / 2
            return 1 + sp.sqrt(pi) * half * exp(half**2) * sp.erfc(-half)
        return 1 / (1 - self.scale * r) if self.shape == 1 else super()._mgf(r)

    def _twisted(self, r: sp.Expr) -> Law:
        return Exponential(rate=1 / self.scale - r) if self.shape == 1 else super()._twisted(r)


class Gumbel(Law):
    """Distribution function exp(−e^(−(x − mu)/sigma)): the law of mu − sigma·log E."""

    _signed = ("mu",)

    def __init__(self, *, mu: Parameter = 0, sigma: Parameter = 1) -> None:
        super().__init__(mu=mu, sigma=sigma)
        self.mu, self.sigma = self._parameters.values()

    @property
    def _lowest(self) -> sp.Expr:
        return MINUS_INFINITY

    def _exponent(self, x: sp.Expr) -> sp.Expr:
        return exp(-standardised(x, self.mu, self.sigma))

    def _density(self, x: sp.Expr) -> sp.Expr:
        return self._exponent(x) * self._cdf(x) / self.sigma

    def _cdf(self, x: sp.Expr) -> sp.Expr:
        return exp(-self._exponent(x))

    def _tail(self, x: sp.Expr) -> sp.Expr:
        return 1 - self._cdf(x)

    def _quantile(self, p: sp.Expr) -> sp.Expr:
        return self.mu - self.sigma * log(-log(p))

    def _moment(self, n: sp.Expr) -> sp.Expr:
        if not n.is_Integer or n.p > 10:
            return super()._moment(n)
        with computed():  # from the cumulants, which are σ^j (j − 1)! ζ(j) after the first
            moments = [sp.S.One]
            for m in range(1, n.p + 1):
                terms = (
                    sp.ff(m - 1, j - 1) * sp.zeta(j) * self.sigma**j * moments[m - j]
                    for j in range(2, m + 1)
                )
                moments.append(self._mean() * moments[-1] + sp.Add(*terms))
        return moments[-1]

    def _mean(self) -> sp.Expr:
        return self.mu + self.sigma * EulerGamma

    def _variance(self) -> sp.Expr:
        return pi**2 * self.sigma**2 / 6

    def _stop_loss(self, u: sp.Expr) -> sp.Expr:
        return self._mean() - self._limited_mean(u)

    def _limited_mean(self, u: sp.Expr) -> sp.Expr:
        return u - self.sigma * expint(1, self._exponent(u))

    @property
    def _abscissa(self) -> sp.Expr:
        return 1 / self.sigma

    def _mgf(self, r: sp.Expr) -> sp.Expr:
        return exp(self.mu * r) * gamma(1 - self.sigma * r)


class ExtremeValue(Law):
    """Distribution function exp(−(1 + shape·z)^(−1/shape)), where z = (x − mu)/sigma and the base
    is positive: the law of mu + sigma·(E^−shape − 1)/shape."""

    _signed = ("shape", "mu")

    def __init__(self, *, shape: Parameter, mu: Parameter = 0, sigma: Parameter = 1) -> None:
        super().__init__(shape=shape, mu=mu, sigma=sigma)
        self.shape, self.mu, self.sigma = self._parameters.values()
        if holds(Eq(self.shape, 0)):
            raise SymriskError("the shape of ExtremeValue must not be 0: that limit is Gumbel")
        self._end = self.mu - self.sigma / self.shape

    def _conditions(self) -> dict[str, Statement]:
        nonzero = {} if fails(Eq(self.shape, 0)) else {f"{self.shape} != 0": sp.Ne(self.shape, 0)}
        return super()._conditions() | nonzero

    @property
    def _lowest(self) -> sp.Expr:
        return cases((self._end, self.shape > 0), (MINUS_INFINITY, True))

    @property
    def _highest(self) -> sp.Expr:
        return cases((oo, self.shape > 0), (self._end, True))

    def _base(self, x: sp.Expr) -> sp.Expr:
        return 1 + self.shape * standardised(x, self.mu, self.sigma)

    def _exponent(self, x: sp.Expr) -> sp.Expr:
        return self._base(x) ** (-1 / self.shape)

    def _inside(self, x: sp.Expr) -> Statement:
        return self._base(x) > 0

    def _beyond(self, x: sp.Expr) -> Statement:
        return self.shape < 0

    def _density(self, x: sp.Expr) -> sp.Expr:
        return self._base(x) ** (-1 / self.shape - 1) * self._cdf(x) / self.sigma

    def _cdf(self, x: sp.Expr) -> sp.Expr:
        return exp(-self._exponent(x))

    def _tail(self, x: sp.Expr) -> sp.Expr:
        return 1 - self._cdf(x)

    def _quantile(self, p: sp.Expr) -> sp.Expr:
        return self.mu + self.sigma * ((-log(p)) ** -self.shape - 1) / self.shape

    def _moment_domain(self, n: sp.Expr) -> Statement:
        return n * self.shape < 1

    def _moment(self, n: sp.Expr) -> sp.Expr:
        def term(j: sp.Expr) -> sp.Expr:
            spread = (self.sigma / self.shape) ** j * gamma(1 - j * self.shape)
            return binomial(n, j) * self._end ** (n - j) * spread

        if n.is_Integer and n.p > 0:
            return sp.Add(*map(term, range(n.p + 1)))
        return super()._moment(n)

    def _mean(self) -> sp.Expr:
        return self.mu + self.sigma * (gamma(1 - self.shape) - 1) / self.shape

    def _variance(self) -> sp.Expr:
        gammas = gamma(1 - 2 * self.shape) - gamma(1 - self.shape) ** 2
        return self.sigma**2 * gammas / self.shape**2

    def _stop_loss(self, u: sp.Expr) -> sp.Expr:
        above = lower_gamma(1 - self.shape, self._exponent(u))
        return self.sigma / self.shape * above - (u - self._end) * self._tail(u)

    def _limited_mean(self, u: sp.Expr) -> sp.Expr:
        return u - self.sigma * upper_gamma(-self.shape, self._exponent(u))

    @property
    def _abscissa(self) -> sp.Expr:
        return cases((0, self.shape > 0), (oo, True))

    @property
    def _left_abscissa(self) -> sp.Expr:
        """A negative shape gives the left tail of a Weibull law with shape −1/shape."""
        return cases(
            (MINUS_INFINITY, self.shape > -1), (-1 / self.sigma, Eq(self.shape, -1)), (0, True)
        )

    def _mgf_domain(self, r: sp.Expr) -> Statement:
        at_minus_one = sp.And(Eq(self.shape, -1), r * self.sigma > -1)
        left = sp.Or(r >= 0, self.shape > -1, at_minus_one)
        return sp.And(sp.Or(r <= 0, self.shape < 0), left)

    def _expectation(self, g: Callable[[sp.Expr], sp.Expr], *around: sp.Expr) -> sp.Expr:
        e = self._letter("yzw", *around)
        value = self.mu + self.sigma * (e**-self.shape - 1) / self.shape
        return ranged(sp.Integral, g(value) * exp(-e), e, 0, oo)

    def _tail_index(self) -> sp.Expr | None:
        if fails(self.shape > 0):
            return None
        if not simplified(self.shape).is_positive:
            raise NoAnswer(f"{self} has a tail index only if its shape is known to be positive")
        return -1 / self.shape
