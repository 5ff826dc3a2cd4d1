"""The counting laws of Panjer's class. They start at 0, as in R."""

from abc import abstractmethod
from collections.abc import Callable

import sympy as sp
from sympy import Eq, binomial, exp, floor, log, oo

from symrisk.errors import NoAnswer, SymriskError
from symrisk.language import Statement, computed, ranged, rebuild
from symrisk.risk.laws.discrete import found_integer
from symrisk.risk.laws.law import Law
from symrisk.risk.laws.pieces import (
    accurately,
    beta_cdf,
    cases,
    fails,
    holds,
    lower_gamma,
    upper_gamma,
    whole_factorial,
)
from symrisk.risk.parameters import Parameter, exact, simplified, unless_certain


def _floor(x: sp.Expr) -> sp.Expr:
    return x if simplified(x).is_integer else floor(x)


class Count(Law):
    """A law on 0, 1, 2, … with p_k = (a + b/k) p_(k−1). `_mass` is for whole k in the support."""

    _continuous = False
    _integer_valued = True

    @abstractmethod
    def _panjer(self) -> tuple[sp.Expr, sp.Expr]:
        """a and b."""

    @abstractmethod
    def _exceeds(self, k: sp.Expr) -> sp.Expr:
        """P(X > k) for a whole k."""

    def panjer_coefficients(self) -> tuple[sp.Expr, sp.Expr]:
        """The a and b for which P(X = k) = (a + b/k) P(X = k − 1)."""
        if self._lowest != 0:
            raise NoAnswer(f"{self} is never 0, so it is not in Panjer's class")
        return self._panjer()

    def support(self) -> sp.Set:
        with computed():
            low, high = simplified(self._lowest), simplified(self._highest)
            return sp.S.Naturals0 if high is oo else sp.Range(low, high + 1)

    @accurately
    def mass(self, k: Parameter) -> sp.Expr:
        at = exact(k, "k")
        top = sp.true if self._highest is oo else at <= self._highest
        possible = sp.And(at >= self._lowest, top, Eq(at, _floor(at)))
        return cases((lambda: self._mass(at), possible), (0, True))

    def _mass_at_end(self, end: sp.Expr) -> sp.Expr:
        return self._mass(end)

    def _atoms(self) -> tuple[tuple[sp.Expr, sp.Expr], ...] | None:
        if not self._highest.is_Integer:
            return None
        points = map(sp.Integer, range(self._lowest.p, self._highest.p + 1))
        return tuple((k, self._mass(k)) for k in points)

    def _tail(self, x: sp.Expr) -> sp.Expr:
        return self._exceeds(_floor(x))

    def _quantile(self, p: sp.Expr) -> sp.Expr:
        return found_integer(super()._quantile(p))

    def _expectation(self, g: Callable[[sp.Expr], sp.Expr], *around: sp.Expr) -> sp.Expr:
        k = self._letter("kjm", *around, integer=True)
        return ranged(sp.Sum, g(k) * self._mass(k), k, 0, self._highest)

    def _moment_domain(self, n: sp.Expr) -> Statement:
        return sp.Or(n >= 0, self._lowest > 0)

    def _moment(self, n: sp.Expr) -> sp.Expr:
        if not n.is_Integer or n.p < 0:
            return super()._moment(n)
        with computed():  # the j-th derivative of the p.g.f. at 1 is E X(X − 1)…(X − j + 1)
            z, stirling = sp.Dummy(), sp.functions.combinatorial.numbers.stirling
            pgf = simplified(self._pgf(z))
            falling = (sp.factor_terms(pgf.diff(z, j).subs(z, 1)) for j in range(1, n.p + 1))
            return sp.Add(*(stirling(n, j) * moment for j, moment in enumerate(falling, 1)))

    def _stop_loss(self, u: sp.Expr) -> sp.Expr:
        """Summing the recursion gives E[X; X > k], in which 1/(1 − a) is the dispersion."""
        k, dispersion = _floor(u), self._variance() / self._mean()
        return (self._mean() - u) * self._exceeds(k) + dispersion * (k + 1) * self._mass(k + 1)

    def _tail_value_at_risk(self, p: sp.Expr) -> sp.Expr:
        quantile = self._quantile(p)
        return quantile + self.stop_loss(quantile) / (1 - p)

    def _mgf(self, r: sp.Expr) -> sp.Expr:
        return self._pgf(exp(r))

    @property
    def _abscissa(self) -> sp.Expr:
        return oo


class Poisson(Count):
    """Masses e^(−mean) mean^k/k!."""

    def __init__(self, *, mean: Parameter) -> None:
        super().__init__(mean=mean)

    def _panjer(self) -> tuple[sp.Expr, sp.Expr]:
        return sp.S.Zero, self._mean()

    def _mass(self, k: sp.Expr) -> sp.Expr:
        return exp(-self._mean()) * self._mean() ** k / whole_factorial(k)

    def _exceeds(self, k: sp.Expr) -> sp.Expr:
        return lower_gamma(k + 1, self._mean()) / whole_factorial(k)

    def _cdf(self, x: sp.Expr) -> sp.Expr:
        return upper_gamma(_floor(x) + 1, self._mean()) / whole_factorial(_floor(x))

    def _mean(self) -> sp.Expr:
        return self._parameters["mean"]

    def _variance(self) -> sp.Expr:
        return self._mean()

    def _pgf(self, z: sp.Expr) -> sp.Expr:
        return exp(self._mean() * (z - 1))

    def _rate_function(self, x: sp.Expr) -> sp.Expr:
        return x * log(x / self._mean()) - x + self._mean()

    def _twisted(self, r: sp.Expr) -> Law:
        return Poisson(mean=self._mean() * exp(r))


class _Trials(Count):
    """A count in independent trials, each of which succeeds with probability `prob`."""

    def __init__(self, **parameters: Parameter) -> None:
        super().__init__(**parameters)
        self.size, self.prob = self._parameters.get("size", sp.S.One), self._parameters["prob"]
        if fails(self.prob <= 1):
            name = type(self).__name__
            raise SymriskError(f"the prob of {name} must be at most 1, not {self.prob}")

    def _conditions(self) -> dict[str, Statement]:
        is_sure = holds(Eq(self.prob, 1))
        below_one = {} if is_sure else unless_certain(rebuild(sp.Lt, (self.prob, sp.S.One)))
        return super()._conditions() | below_one


class Binomial(_Trials):
    """The successes in `size` trials."""

    def __init__(self, *, size: Parameter, prob: Parameter) -> None:
        super().__init__(size=size, prob=prob)
        if simplified(self.size).is_integer is False:
            raise SymriskError(f"the size of Binomial must be a whole number, not {self.size}")

    @property
    def _lowest(self) -> sp.Expr:
        return self.size if self.prob == 1 else sp.S.Zero

    @property
    def _highest(self) -> sp.Expr:
        return self.size

    def _panjer(self) -> tuple[sp.Expr, sp.Expr]:
        odds = self.prob / (1 - self.prob)
        return -odds, (self.size + 1) * odds

    def _mass(self, k: sp.Expr) -> sp.Expr:
        return binomial(self.size, k) * self.prob**k * (1 - self.prob) ** (self.size - k)

    def _exceeds(self, k: sp.Expr) -> sp.Expr:
        return beta_cdf(k + 1, self.size - k, self.prob)

    def _cdf(self, x: sp.Expr) -> sp.Expr:
        return beta_cdf(self.size - _floor(x), _floor(x) + 1, 1 - self.prob)

    def _mean(self) -> sp.Expr:
        return self.size * self.prob

    def _variance(self) -> sp.Expr:
        return self.size * self.prob * (1 - self.prob)

    def _pgf(self, z: sp.Expr) -> sp.Expr:
        return (1 - self.prob + self.prob * z) ** self.size

    def _rate_function(self, x: sp.Expr) -> sp.Expr:
        rest = self.size - x
        return x * log(x / self._mean()) + rest * log(rest / (self.size * (1 - self.prob)))

    def _twisted_prob(self, r: sp.Expr) -> sp.Expr:
        return self.prob * exp(r) / (1 - self.prob + self.prob * exp(r))

    def _twisted(self, r: sp.Expr) -> Law:
        return Binomial(size=self.size, prob=self._twisted_prob(r))


class Bernoulli(Binomial):
    """1 with probability `prob`, and otherwise 0."""

    def __init__(self, *, prob: Parameter) -> None:
        _Trials.__init__(self, prob=prob)

    def _exceeds(self, k: sp.Expr) -> sp.Expr:
        return self.prob

    def _cdf(self, x: sp.Expr) -> sp.Expr:
        return 1 - self.prob

    def _quantile(self, p: sp.Expr) -> sp.Expr:
        return cases((0, p <= 1 - self.prob), (1, True))

    def _moment(self, n: sp.Expr) -> sp.Expr:
        return self.prob if holds(n > 0) else cases((1, Eq(n, 0)), (self.prob, True))

    def _stop_loss(self, u: sp.Expr) -> sp.Expr:
        return self.prob * (1 - u)

    def _tail_value_at_risk(self, p: sp.Expr) -> sp.Expr:
        return cases((self.prob / (1 - p), p <= 1 - self.prob), (1, True))

    def _twisted(self, r: sp.Expr) -> Law:
        return Bernoulli(prob=self._twisted_prob(r))


class NegativeBinomial(_Trials):
    """The failures before success number `size`, which may be any positive number."""

    def __init__(self, *, size: Parameter, prob: Parameter) -> None:
        super().__init__(size=size, prob=prob)

    @property
    def _highest(self) -> sp.Expr:
        return sp.S.Zero if self.prob == 1 else oo

    def _panjer(self) -> tuple[sp.Expr, sp.Expr]:
        return 1 - self.prob, (self.size - 1) * (1 - self.prob)

    def _mass(self, k: sp.Expr) -> sp.Expr:
        return binomial(self.size + k - 1, k) * self.prob**self.size * (1 - self.prob) ** k

    def _exceeds(self, k: sp.Expr) -> sp.Expr:
        return beta_cdf(k + 1, self.size, 1 - self.prob)

    def _cdf(self, x: sp.Expr) -> sp.Expr:
        return beta_cdf(self.size, _floor(x) + 1, self.prob)

    def _mean(self) -> sp.Expr:
        return self.size * (1 - self.prob) / self.prob

    def _variance(self) -> sp.Expr:
        return self.size * (1 - self.prob) / self.prob**2

    def _pgf(self, z: sp.Expr) -> sp.Expr:
        return (self.prob / (1 - (1 - self.prob) * z)) ** self.size

    def _pgf_domain(self, z: sp.Expr) -> Statement:
        return (1 - self.prob) * abs(z) < 1

    @property
    def _abscissa(self) -> sp.Expr:
        return oo if self.prob == 1 else -log(1 - self.prob)

    def _rate_function(self, x: sp.Expr) -> sp.Expr:
        trials = self.size + x
        failures = x * log(x / (trials * (1 - self.prob)))
        return failures + self.size * log(self.size / (trials * self.prob))

    def _twisted(self, r: sp.Expr) -> Law:
        return NegativeBinomial(size=self.size, prob=1 - (1 - self.prob) * exp(r))


class Geometric(NegativeBinomial):
    """The failures before the first success."""

    def __init__(self, *, prob: Parameter) -> None:
        _Trials.__init__(self, prob=prob)

    def _mass(self, k: sp.Expr) -> sp.Expr:
        return self.prob * (1 - self.prob) ** k

    def _exceeds(self, k: sp.Expr) -> sp.Expr:
        return (1 - self.prob) ** (k + 1)

    def _cdf(self, x: sp.Expr) -> sp.Expr:
        return 1 - self._tail(x)

    def _twisted(self, r: sp.Expr) -> Law:
        return Geometric(prob=1 - (1 - self.prob) * exp(r))
