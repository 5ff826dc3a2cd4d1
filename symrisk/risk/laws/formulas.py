"""The bare formulas of a law: each holds on its own range, and has no cases.

Those written here are the definitions. A law replaces one where it has a closed form.
"""

from abc import abstractmethod
from collections.abc import Callable

import sympy as sp
from sympy import Lambda, exp, log, oo

from symrisk.language import Statement, computed, free_symbols, ranged, substitute
from symrisk.numeric.crossing import Crossing
from symrisk.risk.laws.pieces import cases, holds, letter
from symrisk.risk.model import Model
from symrisk.risk.parameters import positivity, simplified


class Formulas(Model):
    _parameters: dict[str, sp.Expr]
    _continuous = True  # it has a density, and no atom
    _integer_valued = False

    def _conditions(self) -> dict[str, Statement]:
        """What its symbolic parameters must satisfy."""
        return positivity(*self._parameters.values())

    def _symbols(self) -> frozenset[sp.Symbol]:
        return free_symbols(sp.Tuple(*self._parameters.values()))

    def _letter(self, names: str, *around: sp.Basic, **traits: bool) -> sp.Symbol:
        return letter(names, *around, *self._symbols(), **traits)

    # Where it lives

    @property
    def _lowest(self) -> sp.Expr:
        return sp.S.Zero

    @property
    def _highest(self) -> sp.Expr:
        return oo

    def _inside(self, x: sp.Expr) -> Statement:
        """The range of `_density`, `_tail`, `_cdf`, `_stop_loss` and their like."""
        low, high = self._lowest, self._highest
        above = [] if low is sp.S.NegativeInfinity else [x > low if self._continuous else x >= low]
        sides = above + ([] if high is oo else [x < high])
        return sp.And(*sides) if len(sides) > 1 else sides[0] if sides else sp.true

    def _beyond(self, x: sp.Expr) -> Statement:
        """That a point which is not inside lies to the right."""
        return sp.false if self._highest is oo else x >= self._highest

    def _atoms(self) -> tuple[tuple[sp.Expr, sp.Expr], ...] | None:
        """Each point that has a mass, with that mass. None if they cannot be listed."""
        return ()

    # Probabilities

    @abstractmethod
    def _tail(self, x: sp.Expr) -> sp.Expr: ...

    def _density(self, x: sp.Expr) -> sp.Expr:
        """Of the part without atoms."""
        return sp.S.Zero

    def _mass(self, x: sp.Expr) -> sp.Expr:
        return sp.S.Zero

    def _cdf(self, x: sp.Expr) -> sp.Expr:
        return 1 - self._tail(x)

    def _hazard(self, x: sp.Expr) -> sp.Expr:
        return self._density(x) / self._tail(x)

    def _quantile(self, p: sp.Expr) -> sp.Expr:
        """For 0 < p < 1. The smaller of the two probabilities loses no digits."""
        x = self._letter("kjm", p, integer=True) if self._integer_valued else self._letter("xyz", p)
        excess = self._cdf(x) - p if holds(p <= sp.S.Half) else 1 - p - self._tail(x)
        return Crossing(Lambda(x, excess), self._lowest, self._highest)

    def _norming_constant(self, n: sp.Expr) -> sp.Expr:
        return self._quantile(1 - 1 / n)

    # Expectations

    def _expectation(self, g: Callable[[sp.Expr], sp.Expr], *around: sp.Expr) -> sp.Expr:
        """E g(X). The variable differs from the letters `around`, which g may hold."""
        x = self._letter("xyz", *around)
        return ranged(sp.Integral, g(x) * self._density(x), x, self._lowest, self._highest)

    def _moment_domain(self, n: sp.Expr) -> Statement:
        """That E X^n is finite."""
        return sp.true

    def _moment(self, n: sp.Expr) -> sp.Expr:
        return self._expectation(lambda x: x**n, n)

    def _mean(self) -> sp.Expr:
        return self._moment(sp.S.One)

    def _variance(self) -> sp.Expr:
        return self._moment(sp.Integer(2)) - self._mean() ** 2

    def _stop_loss(self, u: sp.Expr) -> sp.Expr:
        """With a finite mean, as are the next two."""
        x = self._letter("xyz", u)
        return ranged(sp.Integral, self._tail(x), x, u, self._highest)

    def _mean_excess(self, u: sp.Expr) -> sp.Expr:
        return self._stop_loss(u) / self._tail(u)

    def _tail_value_at_risk(self, p: sp.Expr) -> sp.Expr:
        quantile = self._quantile(p)
        return quantile + self._stop_loss(quantile) / (1 - p)

    def _limited_mean(self, u: sp.Expr) -> sp.Expr:
        """Whether or not the mean is finite."""
        x = self._letter("xyz", u)
        return cases(
            (lambda: self._mean() - self._stop_loss(u), self._moment_domain(sp.S.One)),
            (lambda: u - ranged(sp.Integral, self._cdf(x), x, self._lowest, u), True),
        )

    # Exponential moments

    @property
    def _abscissa(self) -> sp.Expr:
        """The supremum of the r at which the m.g.f. is finite."""
        return sp.S.Zero if self._highest is oo else oo

    @property
    def _left_abscissa(self) -> sp.Expr:
        """Their infimum."""
        return sp.S.NegativeInfinity

    def _mgf_domain(self, r: sp.Expr) -> Statement:
        end = self._abscissa
        return sp.true if end is oo else r <= 0 if end == 0 else r < end

    def _mgf(self, r: sp.Expr) -> sp.Expr:
        return self._expectation(lambda x: exp(r * x), r)

    def _pgf(self, z: sp.Expr) -> sp.Expr:
        return self._expectation(lambda k: z**k, z)

    def _pgf_domain(self, z: sp.Expr) -> Statement:
        return sp.true

    def _rate_function(self, x: sp.Expr) -> sp.Expr:
        """Strictly inside the support. rx − log M(r) is greatest where the twisted mean is x."""
        r = self._letter("rsv", x)
        with computed():
            mgf = simplified(self._mgf(r))
            twisted_mean = mgf.diff(r) / mgf

        def greatest(low: sp.Expr, high: sp.Expr) -> sp.Expr:
            if low == high:
                return sp.S.Zero
            best = Crossing(Lambda(r, twisted_mean - x), low, high)
            return best * x - log(substitute(mgf, {r: best}))

        mean = cases((self._mean, self._moment_domain(sp.S.One)), (oo, True))
        return cases(
            (lambda: greatest(self._left_abscissa, sp.S.Zero), x < mean),
            (lambda: greatest(sp.S.Zero, self._abscissa), x > mean),
            (0, True),
        )

    def _far_out(self, x: sp.Expr) -> tuple[sp.Expr, sp.Expr, sp.Expr]:
        """A point beyond which the density and the tail have no cases, and their formulas there."""
        return self._lowest, self._density(x), self._tail(x)

    def _tail_index(self) -> sp.Expr | None:
        """None if the tail does not vary regularly."""
        return None
