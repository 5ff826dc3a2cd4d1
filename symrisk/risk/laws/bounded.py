"""Laws with a density on a bounded interval."""

import sympy as sp
from sympy import Eq, exp, gamma, log

from symrisk.errors import SymriskError
from symrisk.language import Statement, rebuild
from symrisk.risk.laws.law import Law
from symrisk.risk.laws.pieces import accurately, beta_cdf, cases, fails, holds, hyp1f1
from symrisk.risk.parameters import Parameter, exact, unless_certain


class Uniform(Law):
    """Density 1/(high − low) between the two."""

    _signed = ("low", "high")

    def __init__(self, *, low: Parameter, high: Parameter) -> None:
        super().__init__(low=low, high=high)
        self.low, self.high = self._parameters.values()
        if fails(self.low < self.high):
            raise SymriskError(f"Uniform needs low < high, and {self.low} is not below {self.high}")
        self._width = self.high if self.low == 0 else self.high - self.low

    def _conditions(self) -> dict[str, Statement]:
        return unless_certain(rebuild(sp.Lt, (self.low, self.high)))

    @property
    def _lowest(self) -> sp.Expr:
        return self.low

    @property
    def _highest(self) -> sp.Expr:
        return self.high

    def _density(self, x: sp.Expr) -> sp.Expr:
        return 1 / self._width

    def _tail(self, x: sp.Expr) -> sp.Expr:
        return (self.high - x) / self._width

    def _cdf(self, x: sp.Expr) -> sp.Expr:
        return (x - self.low) / self._width

    def _quantile(self, p: sp.Expr) -> sp.Expr:
        return self.low + p * self._width

    def _moment_domain(self, n: sp.Expr) -> Statement:
        return sp.Or(n > -1, self.low > 0)

    def _moment(self, n: sp.Expr) -> sp.Expr:
        return cases(
            (lambda: log(self.high / self.low) / self._width, sp.And(Eq(n, -1), self.low > 0)),
            (lambda: (self.high ** (n + 1) - self.low ** (n + 1)) / ((n + 1) * self._width), True),
        )

    def _mean(self) -> sp.Expr:
        return (self.low + self.high) / 2

    def _variance(self) -> sp.Expr:
        return self._width**2 / 12

    def _stop_loss(self, u: sp.Expr) -> sp.Expr:
        return (self.high - u) ** 2 / (2 * self._width)

    def _mean_excess(self, u: sp.Expr) -> sp.Expr:
        return (self.high - u) / 2

    def _mgf(self, r: sp.Expr) -> sp.Expr:
        """For r ≠ 0."""
        return (exp(r * self.high) - exp(r * self.low)) / (r * self._width)

    @accurately
    def mgf(self, r: Parameter) -> sp.Expr:
        at = exact(r, "r")
        return cases((1, Eq(at, 0)), (lambda: self._mgf(at), True))


class Beta(Law):
    """Density proportional to x^(shape1 − 1) (1 − x)^(shape2 − 1) on 0 < x < 1."""

    def __init__(self, *, shape1: Parameter, shape2: Parameter) -> None:
        super().__init__(shape1=shape1, shape2=shape2)
        self.shape1, self.shape2 = self._parameters.values()
        self._total = self.shape1 + self.shape2

    @property
    def _highest(self) -> sp.Expr:
        return sp.S.One

    def _density(self, x: sp.Expr) -> sp.Expr:
        constant = gamma(self._total) / (gamma(self.shape1) * gamma(self.shape2))
        return constant * x ** (self.shape1 - 1) * (1 - x) ** (self.shape2 - 1)

    def _cdf(self, x: sp.Expr) -> sp.Expr:
        return beta_cdf(self.shape1, self.shape2, x)

    def _tail(self, x: sp.Expr) -> sp.Expr:
        return beta_cdf(self.shape2, self.shape1, 1 - x)

    def _moment_domain(self, n: sp.Expr) -> Statement:
        return sp.true if holds(n >= 0) else n > -self.shape1

    def _moment(self, n: sp.Expr) -> sp.Expr:
        above = gamma(self.shape1 + n) * gamma(self._total)
        return above / (gamma(self.shape1) * gamma(self._total + n))

    def _mean(self) -> sp.Expr:
        return self.shape1 / self._total

    def _variance(self) -> sp.Expr:
        return self.shape1 * self.shape2 / (self._total**2 * (self._total + 1))

    def _stop_loss(self, u: sp.Expr) -> sp.Expr:
        return self._mean() * beta_cdf(self.shape2, self.shape1 + 1, 1 - u) - u * self._tail(u)

    def _mgf(self, r: sp.Expr) -> sp.Expr:
        return hyp1f1(self.shape1, self._total, r)
