"""How claims arrive: Poisson, mixed Poisson and renewal processes."""

from dataclasses import replace

import sympy as sp
from sympy import Eq, Lambda, Limit, Min, oo

from symrisk.errors import SymriskError
from symrisk.language import (
    Continuous,
    Expectation,
    ForAll,
    HasMass,
    IsACount,
    Probability,
    Property,
    Statement,
    function,
    quantified,
    substitute,
)
from symrisk.notation import F, N, Theta, W, X, Z, i, k, mu, n, t, u, x
from symrisk.risk.laws import Exponential, Law, Poisson
from symrisk.risk.laws.pieces import holds
from symrisk.risk.model import Model, Setting
from symrisk.risk.parameters import Parameter, apart_from, positive, positivity
from symrisk.risk.summands import are_sums, compounding, two_point_example
from symrisk.risk.variables import Distributed, has_law

COUNT = function("N", subscripts=1, random=True)
TIME = function("T", subscripts=1, random=True)
POINT = function("x", subscripts=1)
b = sp.Symbol("b")  # where waiting times are truncated


def is_poisson(rate: sp.Expr) -> Property:
    words = "{0} counts the arrival times {1} of a Poisson process with rate {2}"
    return Property(words, Lambda(t, COUNT(t)), Lambda(i, TIME(i)), rate)


def are_marks(marks: sp.Expr, variable: sp.Expr) -> Property:
    """`marks` is written in i."""
    words = "the {0} are independent copies of {1}, and independent of the arrival times {2}"
    return Property(words, Lambda(i, marks), variable, Lambda(i, TIME(i)))


def is_joint_density(density: sp.Expr) -> Property:
    words = "given {0}, the first {1} arrival times have the joint density {2} at the points {3}"
    return Property(words, Eq(COUNT(t), n), n, density, Lambda(i, POINT(i)))


def renewing(count: Lambda, times: Lambda, wait: sp.Expr) -> dict[str, Statement]:
    """What makes count(t) the number of renewals up to t."""
    return {
        "wait": wait > 0,
        "times": are_sums(times(n), wait),
        "count": ForAll(t, t >= 0, IsACount(count(t))),
        "before": ForAll(t, t >= 0, times(count(t)) <= t),
        "after": ForAll(t, t >= 0, times(count(t) + 1) > t),
    }


class Arrivals(Model):
    """A process with the count N_t up to time t and the arrival times T_i."""

    count, time = COUNT, TIME

    def __init__(self, *, rate: Parameter) -> None:
        self.rate = positive(rate, "the rate")
        apart_from((b, i, k, n, t, u, x), self.rate)


class PoissonArrivals(Arrivals):
    """It defines the count N_t and the arrival times T_i of a Poisson process."""

    def _setting(self) -> Setting:
        definitions = {
            "meaning": is_poisson(self.rate),
            "count": ForAll(t, t >= 0, IsACount(COUNT(t))),
            "law": ForAll(t, t > 0, has_law(COUNT(t), Poisson(mean=self.rate * t))),
        }
        rate = positivity(self.rate)
        return Setting(
            rate, (COUNT, TIME), definitions, {}, (*rate.values(), definitions["meaning"])
        )


class OrderedArrivals(PoissonArrivals):
    """`PoissonArrivals`, any points 0 = x_0 < x_1 < …, and the joint density f_n(t) of
    T_1, …, T_n at x_1, …, x_n, given that N_t = n."""

    point, density = POINT, function("f", subscripts=1)

    def _setting(self) -> Setting:
        own = {
            "origin": Eq(POINT(0), 0),
            "order": ForAll(i, i >= 1, POINT(i) > POINT(i - 1)),
            "density": ForAll((n, t), (n >= 1, t > 0), is_joint_density(self.density(n, t))),
        }
        more = Setting({}, (POINT, self.density), own, {POINT: Lambda(i, i)}, tuple(own.values()))
        return super()._setting().extended(more)


class MarkedArrivals(PoissonArrivals):
    """`PoissonArrivals`. The i-th claim has the size X_i, a copy of X ≥ 0, and is reported after
    the delay W_i, a copy of W with the continuous d.f. F."""

    size = function("X", subscripts=1, random=True)
    delay = function("W", subscripts=1, random=True)

    def _setting(self) -> Setting:
        own = {
            "sizes": are_marks(self.size(i), X),
            "size": X >= 0,
            "delays": are_marks(self.delay(i), W),
            "delay": ForAll(x, (), Eq(Probability(W <= x), F(x))),
            "continuous": Continuous(F(x), (x, -oo, oo)),
        }
        example = two_point_example(X, 1, 5) | {F: Lambda(x, Exponential(rate=1).cdf(x))}
        names = (self.size, self.delay, X.func, W.func, F)
        return super()._setting().extended(Setting({}, names, own, example, tuple(own.values())))


class MixedPoisson(Model):
    """It defines a positive Θ, with any law or with the law `mixing`, and a count N that given Θ
    is Poisson with Θ times the `mean`."""

    def __init__(self, *, mean: Parameter, mixing: Law | None = None) -> None:
        self._mean = positive(mean, "the mean")
        apart_from([k], self._mean)
        self._mixing = None if mixing is None else Distributed(Theta, mixing)
        if mixing is not None and not holds(mixing._lowest >= 0):
            raise SymriskError(
                f"a mixing variable is positive, and one that is {mixing} may not be"
            )

    def _setting(self) -> Setting:
        base = Setting(names=(Theta.func,), example=two_point_example(Theta, 1, 5))
        if self._mixing:
            base = self._mixing._setting()
        scale = sp.Dummy()  # a law takes no random parameter
        mass = substitute(Poisson(mean=scale)._mass(k), {scale: Theta * self._mean})
        definitions = {
            "positive": Theta > 0,
            "count": IsACount(N),
            "law": HasMass(N, mass, (k, 0, oo), given=Theta),
        }
        own = Setting(positivity(self._mean), (N.func,), definitions)
        return replace(base.extended(own), summary=())


class RenewalProcess(Arrivals):
    """It defines a waiting time W with mean 1/`rate`, the sums T_n of its independent copies, and
    the number N_t of those up to time t."""

    def _setting(self) -> Setting:
        definitions = renewing(Lambda(t, COUNT(t)), Lambda(n, TIME(n)), W) | {
            "mean": Eq(Expectation(W), 1 / self.rate),
            "growth": Eq(Limit(COUNT(t), t, oo), oo),  # every waiting time ends
        }
        words = "{0} counts the renewals up to time {1}, with independent waiting times like {2}"
        rate = positivity(self.rate)
        summary = (*rate.values(), Property(words, COUNT(t), t, W), definitions["mean"])
        example = two_point_example(W, 1 / (2 * self.rate), 3 / (2 * self.rate))
        return Setting(rate, (COUNT, TIME, W.func), definitions, example, summary)


class TruncatedRenewals(RenewalProcess):
    """`RenewalProcess`, and for each b > 0 the same process with every wait cut off at b."""

    short_wait = function("W", subscripts=1, random=True)
    short_count = function("N", subscripts=2, random=True)
    short_time = function("T", subscripts=2, random=True)

    def _setting(self) -> Setting:
        wait, count, time = self.short_wait(b), self.short_count(b, t), self.short_time
        facts = renewing(Lambda(t, count), Lambda(n, time(b, n)), wait) | {
            "meaning": Eq(wait, Min(W, b)),
            "last wait": ForAll(t, t >= 0, time(b, count + 1) <= time(b, count) + b),
            "lead": ForAll(t, t >= 0, COUNT(t) <= count),
        }
        own = {
            f"truncated {name}": quantified(ForAll(b, b > 0, fact)) for name, fact in facts.items()
        }
        names = (self.short_wait, self.short_count, time)
        return super()._setting().extended(Setting({}, names, own))


class TotalClaims(Model):
    """It defines the `arrivals`, a claim X ≥ 0 with the mean μ, and the sums Z_n of its copies,
    which are independent of each other and of the arrivals. The claims up to t total Z(N_t)."""

    def __init__(self, arrivals: Arrivals) -> None:
        if not isinstance(arrivals, Arrivals) or type(arrivals).__module__ != __name__:
            raise SymriskError(f"expected PoissonArrivals or a RenewalProcess, not {arrivals!r}")
        self._arrivals = arrivals

    def _setting(self) -> Setting:
        parts = compounding(Lambda(n, Z(n)), X, COUNT(t))
        definitions = {
            name: ForAll(t, t >= 0, fact) if fact.has(t) else fact for name, fact in parts.items()
        }
        definitions["mean claim"] = Eq(Expectation(X), mu)
        summary = (parts["sums"], parts["claim"], definitions["mean claim"], parts["apart"])
        example = two_point_example(X, mu / 2, 3 * mu / 2)
        own = Setting({"claims": mu > 0}, (X.func, Z), definitions, example, (mu > 0, *summary))
        return self._arrivals._setting().extended(own)
