"""Laws of Pareto type: S(tx)/S(x) → t^index, with a negative index."""

import sympy as sp
from sympy import Eq, atan, betainc, exp, gamma, log, oo, pi, tan

from symrisk.errors import NoAnswer
from symrisk.language import Statement
from symrisk.risk.laws.law import Law
from symrisk.risk.laws.pieces import accurately, cases, lower_gamma, standardised, upper_gamma
from symrisk.risk.parameters import Parameter, exact


class _ShapeAndScale(Law):
    def __init__(self, *, shape: Parameter, scale: Parameter) -> None:
        super().__init__(shape=shape, scale=scale)
        self.shape, self.scale = self._parameters.values()

    def _moment_domain(self, n: sp.Expr) -> Statement:
        return self.shape > n

    def _tail_index(self) -> sp.Expr:
        return -self.shape


class Pareto(_ShapeAndScale):
    """Tail (scale/x)^shape on x > scale."""

    @property
    def _lowest(self) -> sp.Expr:
        return self.scale

    def _density(self, x: sp.Expr) -> sp.Expr:
        return self.shape * self.scale**self.shape / x ** (self.shape + 1)

    def _tail(self, x: sp.Expr) -> sp.Expr:
        return x**-self.shape if self.scale == 1 else (self.scale / x) ** self.shape

    def _hazard(self, x: sp.Expr) -> sp.Expr:
        return self.shape / x

    def _quantile(self, p: sp.Expr) -> sp.Expr:
        return self.scale * (1 - p) ** (-1 / self.shape)

    def _norming_constant(self, n: sp.Expr) -> sp.Expr:
        return self.scale * n ** (1 / self.shape)

    def _moment(self, n: sp.Expr) -> sp.Expr:
        return self.shape * self.scale**n / (self.shape - n)

    def _mean(self) -> sp.Expr:
        return self.shape * self.scale / (self.shape - 1)

    def _variance(self) -> sp.Expr:
        return self.shape * self.scale**2 / ((self.shape - 1) ** 2 * (self.shape - 2))

    def _mean_excess(self, u: sp.Expr) -> sp.Expr:
        return u / (self.shape - 1)

    def _stop_loss(self, u: sp.Expr) -> sp.Expr:
        return self._mean_excess(u) * self._tail(u)

    def _tail_value_at_risk(self, p: sp.Expr) -> sp.Expr:
        return self.shape / (self.shape - 1) * self._quantile(p)

    def _limited_mean(self, u: sp.Expr) -> sp.Expr:
        return cases(
            (self.scale * (1 + log(u / self.scale)), Eq(self.shape, 1)),
            (lambda: self._mean() - self._stop_loss(u), True),
        )


class Lomax(_ShapeAndScale):
    """Tail (1 + x/scale)^−shape on x > 0."""

    def _density(self, x: sp.Expr) -> sp.Expr:
        return self.shape / self.scale * (1 + x / self.scale) ** (-self.shape - 1)

    def _tail(self, x: sp.Expr) -> sp.Expr:
        return (1 + x / self.scale) ** -self.shape

    def _hazard(self, x: sp.Expr) -> sp.Expr:
        return self.shape / (self.scale + x)

    def _quantile(self, p: sp.Expr) -> sp.Expr:
        return self.scale * ((1 - p) ** (-1 / self.shape) - 1)

    def _norming_constant(self, n: sp.Expr) -> sp.Expr:
        return self.scale * (n ** (1 / self.shape) - 1)

    def _moment_domain(self, n: sp.Expr) -> Statement:
        return sp.And(n > -1, self.shape > n)

    def _moment(self, n: sp.Expr) -> sp.Expr:
        return self.scale**n * gamma(n + 1) * gamma(self.shape - n) / gamma(self.shape)

    def _mean(self) -> sp.Expr:
        return self.scale / (self.shape - 1)

    def _variance(self) -> sp.Expr:
        return self.shape * self.scale**2 / ((self.shape - 1) ** 2 * (self.shape - 2))

    def _mean_excess(self, u: sp.Expr) -> sp.Expr:
        return (self.scale + u) / (self.shape - 1)

    def _stop_loss(self, u: sp.Expr) -> sp.Expr:
        return self._mean_excess(u) * self._tail(u)

    def _tail_value_at_risk(self, p: sp.Expr) -> sp.Expr:
        return (self.shape * self._quantile(p) + self.scale) / (self.shape - 1)

    def _limited_mean(self, u: sp.Expr) -> sp.Expr:
        return cases(
            (self.scale * log(1 + u / self.scale), Eq(self.shape, 1)),
            (lambda: self._mean() - self._stop_loss(u), True),
        )


class Frechet(_ShapeAndScale):
    """Distribution function exp(−(x/scale)^−shape) on x > 0."""

    def _density(self, x: sp.Expr) -> sp.Expr:
        z = (x / self.scale) ** -self.shape
        return self.shape / x * z * exp(-z)

    def _cdf(self, x: sp.Expr) -> sp.Expr:
        return exp(-((x / self.scale) ** -self.shape))

    def _tail(self, x: sp.Expr) -> sp.Expr:
        return 1 - self._cdf(x)

    def _quantile(self, p: sp.Expr) -> sp.Expr:
        return self.scale * (-log(p)) ** (-1 / self.shape)

    def _moment(self, n: sp.Expr) -> sp.Expr:
        return self.scale**n * gamma(1 - n / self.shape)

    def _mean(self) -> sp.Expr:
        return self.scale * gamma(1 - 1 / self.shape)

    def _stop_loss(self, u: sp.Expr) -> sp.Expr:
        z = (u / self.scale) ** -self.shape
        return self.scale * lower_gamma(1 - 1 / self.shape, z) - u * self._tail(u)

    def _tail_value_at_risk(self, p: sp.Expr) -> sp.Expr:
        return self.scale * lower_gamma(1 - 1 / self.shape, -log(p)) / (1 - p)

    def _limited_mean(self, u: sp.Expr) -> sp.Expr:
        z = (u / self.scale) ** -self.shape
        return self.scale * upper_gamma(1 - 1 / self.shape, z) + u * self._tail(u)


class Burr(Law):
    """Tail (1 + (x/scale)^shape2)^−shape1 on x > 0."""

    def __init__(self, *, shape1: Parameter, shape2: Parameter, scale: Parameter) -> None:
        super().__init__(shape1=shape1, shape2=shape2, scale=scale)
        self.shape1, self.shape2, self.scale = self._parameters.values()

    def _density(self, x: sp.Expr) -> sp.Expr:
        z = (x / self.scale) ** self.shape2
        return self.shape1 * self.shape2 * z / (x * (1 + z) ** (self.shape1 + 1))

    def _tail(self, x: sp.Expr) -> sp.Expr:
        return (1 + (x / self.scale) ** self.shape2) ** -self.shape1

    def _hazard(self, x: sp.Expr) -> sp.Expr:
        z = (x / self.scale) ** self.shape2
        return self.shape1 * self.shape2 * z / (x * (1 + z))

    def _quantile(self, p: sp.Expr) -> sp.Expr:
        return self.scale * ((1 - p) ** (-1 / self.shape1) - 1) ** (1 / self.shape2)

    def _norming_constant(self, n: sp.Expr) -> sp.Expr:
        return self.scale * (n ** (1 / self.shape1) - 1) ** (1 / self.shape2)

    def _moment_domain(self, n: sp.Expr) -> Statement:
        near_zero = sp.true if n.is_nonnegative else n > -self.shape2
        return sp.And(near_zero, self.shape1 * self.shape2 > n)

    def _moment(self, n: sp.Expr) -> sp.Expr:
        gammas = gamma(1 + n / self.shape2) * gamma(self.shape1 - n / self.shape2)
        return self.scale**n * gammas / gamma(self.shape1)

    def _stop_loss(self, u: sp.Expr) -> sp.Expr:
        z, power = (u / self.scale) ** self.shape2, 1 / self.shape2
        return self.scale * power * betainc(self.shape1 - power, power, 0, 1 / (1 + z))

    def _limited_mean(self, u: sp.Expr) -> sp.Expr:
        z, power = (u / self.scale) ** self.shape2, 1 / self.shape2
        return self.scale * power * betainc(power, self.shape1 - power, 0, z / (1 + z))

    def _tail_index(self) -> sp.Expr:
        return -self.shape1 * self.shape2


class LogGamma(Law):
    """The law of e^Y for Y ~ Gamma(shape, rate), on x > 1."""

    def __init__(self, *, shape: Parameter, rate: Parameter) -> None:
        super().__init__(shape=shape, rate=rate)
        self.shape, self.rate = self._parameters.values()

    @property
    def _lowest(self) -> sp.Expr:
        return sp.S.One

    def _density(self, x: sp.Expr) -> sp.Expr:
        return (
            self.rate**self.shape
            / gamma(self.shape)
            * log(x) ** (self.shape - 1)
            * x ** (-self.rate - 1)
        )

    def _tail(self, x: sp.Expr) -> sp.Expr:
        return upper_gamma(self.shape, self.rate * log(x)) / gamma(self.shape)

    def _moment_domain(self, n: sp.Expr) -> Statement:
        return self.rate > n

    def _moment(self, n: sp.Expr) -> sp.Expr:
        return (self.rate / (self.rate - n)) ** self.shape

    def _stop_loss(self, u: sp.Expr) -> sp.Expr:
        above = upper_gamma(self.shape, (self.rate - 1) * log(u)) / gamma(self.shape)
        return self._mean() * above - u * self._tail(u)

    def _tail_index(self) -> sp.Expr:
        return -self.rate


class Cauchy(Law):
    """On the whole line, with median `location` and quartiles at `scale` from it."""

    _signed = ("location",)

    def __init__(self, *, location: Parameter = 0, scale: Parameter = 1) -> None:
        super().__init__(location=location, scale=scale)
        self.location, self.scale = self._parameters.values()

    @property
    def _lowest(self) -> sp.Expr:
        return sp.S.NegativeInfinity

    def _density(self, x: sp.Expr) -> sp.Expr:
        spread = pi if self.scale == 1 else pi * self.scale
        return 1 / (spread * (1 + standardised(x, self.location, self.scale) ** 2))

    def _tail(self, x: sp.Expr) -> sp.Expr:
        return sp.S.Half - atan(standardised(x, self.location, self.scale)) / pi

    def _quantile(self, p: sp.Expr) -> sp.Expr:
        return self.location + self.scale * tan(pi * (p - sp.S.Half))

    def _moment_domain(self, n: sp.Expr) -> Statement:
        return n < 1

    def _mean(self) -> sp.Expr:
        raise NoAnswer("the Cauchy law has no mean: both of its tails have an infinite integral")

    @accurately
    def mean(self) -> sp.Expr:
        return self._mean()

    @accurately
    def variance(self) -> sp.Expr:
        raise NoAnswer("the Cauchy law has no variance, since it has no mean")

    @accurately
    def moment(self, n: Parameter) -> sp.Expr:
        n = exact(n, "n")
        if n.is_even and n.is_nonnegative:
            return cases((1, Eq(n, 0)), (oo, True))
        raise NoAnswer(f"the Cauchy law has no moment of order {n}, and its even ones are infinite")

    def _limited_mean(self, u: sp.Expr) -> sp.Expr:
        return sp.S.NegativeInfinity

    def _mgf_domain(self, r: sp.Expr) -> Statement:
        return Eq(r, 0)

    def _mgf(self, r: sp.Expr) -> sp.Expr:
        return sp.S.One

    @property
    def _left_abscissa(self) -> sp.Expr:
        return sp.S.Zero

    def _rate_function(self, x: sp.Expr) -> sp.Expr:
        return sp.S.Zero

    def _tail_index(self) -> sp.Expr:
        return sp.S.NegativeOne
