"""The largest of independent losses."""

import sympy as sp
from sympy import Eq, Integral, Lambda, Max, oo

from symrisk.errors import SymriskError
from symrisk.language import (
    Continuous,
    Expectation,
    ForAll,
    Independent,
    IsACount,
    Probability,
    Property,
    Statement,
    function,
)
from symrisk.notation import F, N, n, x, y
from symrisk.risk.laws import Exponential, Law
from symrisk.risk.model import Model, Setting
from symrisk.risk.parameters import Parameter, apart_from, exact, existence
from symrisk.risk.summands import is_apart


class Maxima(Model):
    """It defines independent losses X_n with the d.f. F, and the largest M_n of the first n.

    F is arbitrary, or that of the `law` moved to the right by `location`.
    """

    loss = function("X", subscripts=1, random=True)
    largest = function("M", subscripts=1, random=True)

    def __init__(self, law: Law | None = None, *, location: Parameter = 0) -> None:
        if law is not None and not type(law).__module__.startswith("symrisk.risk.laws"):
            raise SymriskError(f"expected one of symrisk's laws, not {law!r}")
        self._law, self._location = law, exact(location, "the location")

    def _setting(self) -> Setting:
        X, M = self.loss, self.largest
        definitions: dict[str, Statement] = {
            "loss": ForAll((n, x), n >= 1, Eq(Probability(X(n) <= x), F(x))),
            "at least 0": ForAll(x, (), F(x) >= 0),
            "at most 1": ForAll(x, (), F(x) <= 1),
            "first": Eq(M(1), X(1)),
            "next": ForAll(n, n >= 1, Eq(M(n + 1), Max(M(n), X(n + 1)))),
            "independent": ForAll(n, n >= 1, Independent(M(n), X(n + 1))),
        }
        words = "{0} is the largest of {1} independent losses with distribution function {2}"
        law, summary = self._law or Exponential(rate=1), [Property(words, M(n), n, F(x))]
        apart_from((n, x), self._location, *law._symbols())
        cdf = law.cdf(x if self._location == 0 else x - self._location)
        assumptions = law._conditions() | existence(self._location)
        if self._law is not None:
            definitions["law"] = ForAll(x, (), Eq(F(x), cdf))
            summary += [Eq(F(x), cdf), *assumptions.values()]
        return Setting(assumptions, (X, M, F), definitions, {F: Lambda(x, cdf)}, tuple(summary))


class MaximaOfClaims(Maxima):
    """`Maxima` of positive losses with a continuous density and a finite variance.

    It also defines the density f_n of M_n.
    """

    density = function("f", subscripts=1)

    def __init__(self) -> None:
        super().__init__()

    def _setting(self) -> Setting:
        base, M, f = super()._setting(), self.largest(n), self.density
        own = {
            "continuous d.f.": Continuous(F(x), (x, -oo, oo)),
            "continuous": ForAll(n, n >= 1, Continuous(f(n, x), (x, 0, oo))),
            "nonnegative": ForAll((n, x), (n >= 1, x >= 0), f(n, x) >= 0),
            "density": ForAll(
                (n, x), (n >= 1, x >= 0), Eq(Integral(f(n, y), (y, x, oo)), Probability(M > x))
            ),
            "mean": ForAll(n, n >= 1, Eq(Expectation(M), Integral(x * f(n, x), (x, 0, oo)))),
            "square": ForAll(
                n, n >= 1, Eq(Expectation(M**2), Integral(x**2 * f(n, x), (x, 0, oo)))
            ),
        }
        words = Property("the losses are positive, with a continuous density and a finite variance")
        return base.extended(Setting({}, (f,), own, {}, (words,)))


class RandomMaximum(Maxima):
    """`Maxima`, with M_0 = 0 and a count N that is independent of the losses."""

    def __init__(self) -> None:
        super().__init__()

    def _setting(self) -> Setting:
        base, M = super()._setting(), self.largest
        own = {"none": Eq(M(0), sp.S.Zero), "count": IsACount(N), "apart": is_apart(M(n), N)}
        return base.extended(Setting({}, (N.func,), own, {}, tuple(own.values())))
