"""Laws of Pareto type: S(tx)/S(x) → t^index, with a negative index."""

from abc import abstractmethod

import sympy as sp
from sympy import atan, exp, gamma, log, oo, pi, uppergamma

from symrisk.errors import NoAnswer
from symrisk.risk.laws.law import Law
from symrisk.risk.parameters import Parameter, exact


class HeavyLaw(Law):
    @abstractmethod
    def tail_index(self) -> sp.Expr:
        """The index of regular variation of the tail. It is negative."""

    def mgf(self, r: Parameter) -> sp.Expr:
        if (r := exact(r, "r")).is_positive:
            return oo
        return sp.S.One if r == 0 else self._mgf(r)


def _finite_if(condition: sp.Basic, mean: sp.Expr) -> sp.Expr:
    return sp.Piecewise((mean, condition), (oo, True))


class _ShapeAndScale(HeavyLaw):
    def __init__(self, *, shape: Parameter, scale: Parameter) -> None:
        super().__init__(shape=shape, scale=scale)
        self.shape, self.scale = self._parameters.values()

    def tail_index(self) -> sp.Expr:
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

    def _mean(self) -> sp.Expr:
        return _finite_if(self.shape > 1, self.shape * self.scale / (self.shape - 1))

    def norming_constant(self, n: Parameter) -> sp.Expr:
        """The quantile at 1 − 1/n."""
        return self.scale * exact(n, "n") ** (1 / self.shape)


class Lomax(_ShapeAndScale):
    """Tail (1 + x/scale)^−shape on x > 0."""

    def _density(self, x: sp.Expr) -> sp.Expr:
        return self.shape / self.scale * (1 + x / self.scale) ** (-self.shape - 1)

    def _tail(self, x: sp.Expr) -> sp.Expr:
        return (1 + x / self.scale) ** -self.shape

    def _mean(self) -> sp.Expr:
        return _finite_if(self.shape > 1, self.scale / (self.shape - 1))

    def norming_constant(self, n: Parameter) -> sp.Expr:
        """The quantile at 1 − 1/n."""
        return self.scale * (exact(n, "n") ** (1 / self.shape) - 1)


class Frechet(_ShapeAndScale):
    """Distribution function exp(−(x/scale)^−shape) on x > 0."""

    def _density(self, x: sp.Expr) -> sp.Expr:
        z = (x / self.scale) ** -self.shape
        return self.shape / x * z * exp(-z)

    def _tail(self, x: sp.Expr) -> sp.Expr:
        return 1 - exp(-((x / self.scale) ** -self.shape))

    def _mean(self) -> sp.Expr:
        return _finite_if(self.shape > 1, self.scale * gamma(1 - 1 / self.shape))


class Burr(HeavyLaw):
    """Tail (1 + (x/scale)^shape2)^−shape1 on x > 0."""

    def __init__(self, *, shape1: Parameter, shape2: Parameter, scale: Parameter) -> None:
        super().__init__(shape1=shape1, shape2=shape2, scale=scale)
        self.shape1, self.shape2, self.scale = self._parameters.values()

    def _density(self, x: sp.Expr) -> sp.Expr:
        z = (x / self.scale) ** self.shape2
        return self.shape1 * self.shape2 * z / (x * (1 + z) ** (self.shape1 + 1))

    def _tail(self, x: sp.Expr) -> sp.Expr:
        return (1 + (x / self.scale) ** self.shape2) ** -self.shape1

    def _mean(self) -> sp.Expr:
        gammas = gamma(1 + 1 / self.shape2) * gamma(self.shape1 - 1 / self.shape2)
        return _finite_if(self.shape1 * self.shape2 > 1, self.scale * gammas / gamma(self.shape1))

    def tail_index(self) -> sp.Expr:
        return -self.shape1 * self.shape2

    def norming_constant(self, n: Parameter) -> sp.Expr:
        """The quantile at 1 − 1/n."""
        return self.scale * (exact(n, "n") ** (1 / self.shape1) - 1) ** (1 / self.shape2)


class LogGamma(HeavyLaw):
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
        return uppergamma(self.shape, self.rate * log(x)) / gamma(self.shape)

    def _mean(self) -> sp.Expr:
        return _finite_if(self.rate > 1, (self.rate / (self.rate - 1)) ** self.shape)

    def tail_index(self) -> sp.Expr:
        return -self.rate


class Cauchy(HeavyLaw):
    """The standard Cauchy law, on the whole line."""

    def __init__(self) -> None:
        super().__init__()

    @property
    def _lowest(self) -> sp.Expr:
        return -oo

    def _density(self, x: sp.Expr) -> sp.Expr:
        return 1 / (pi * (1 + x**2))

    def _tail(self, x: sp.Expr) -> sp.Expr:
        return sp.S.Half - atan(x) / pi

    def _mean(self) -> sp.Expr:
        raise NoAnswer("the Cauchy law has no mean: both of its tails have an infinite integral")

    def tail_index(self) -> sp.Expr:
        return sp.S.NegativeOne
