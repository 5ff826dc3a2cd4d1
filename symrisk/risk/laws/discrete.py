"""What the laws with atoms share, and the simplest of them."""

from contextlib import suppress

import sympy as sp
from sympy import Eq, exp

from symrisk.language import Statement, computed, free_symbols
from symrisk.numeric.balls import Unevaluable, whole
from symrisk.numeric.evaluation import enclose
from symrisk.risk.laws.law import Law
from symrisk.risk.laws.pieces import cases
from symrisk.risk.parameters import Parameter, simplified


def found_integer(search: sp.Expr) -> sp.Expr:
    """A search among the integers is carried out at once, if it holds no symbol."""
    if not free_symbols(search):
        for bits in (128, 1024, 8192):
            with suppress(Unevaluable):
                if (k := whole(enclose(search, {}, bits))) is not None:
                    return sp.Integer(k)
    return search


class Constant(Law):
    """All its mass is at `value`."""

    _signed = ("value",)
    _continuous = False

    def __init__(self, *, value: Parameter) -> None:
        super().__init__(value=value)
        self.value = self._parameters["value"]
        self._integer_valued = bool(simplified(self.value).is_integer)

    def support(self) -> sp.Set:
        with computed():
            return sp.FiniteSet(self.value)

    @property
    def _lowest(self) -> sp.Expr:
        return self.value

    @property
    def _highest(self) -> sp.Expr:
        return self.value

    def _inside(self, x: sp.Expr) -> Statement:
        return sp.false

    def _atoms(self) -> tuple[tuple[sp.Expr, sp.Expr], ...]:
        return ((self.value, sp.S.One),)

    def _mass(self, x: sp.Expr) -> sp.Expr:
        return cases((1, Eq(x, self.value)), (0, True))

    def _tail(self, x: sp.Expr) -> sp.Expr:
        return cases((1, x < self.value), (0, True))

    def _quantile(self, p: sp.Expr) -> sp.Expr:
        return self.value

    def _moment_domain(self, n: sp.Expr) -> Statement:
        return sp.Or(n >= 0, sp.Ne(self.value, 0))

    def _moment(self, n: sp.Expr) -> sp.Expr:
        return self.value**n

    def _mean(self) -> sp.Expr:
        return self.value

    def _variance(self) -> sp.Expr:
        return sp.S.Zero

    def _stop_loss(self, u: sp.Expr) -> sp.Expr:
        return sp.Max(self.value - u, 0)

    def _tail_value_at_risk(self, p: sp.Expr) -> sp.Expr:
        return self.value

    def _mgf(self, r: sp.Expr) -> sp.Expr:
        return exp(r * self.value)

    def _pgf(self, z: sp.Expr) -> sp.Expr:
        return z**self.value

    def _rate_function(self, x: sp.Expr) -> sp.Expr:
        return sp.oo

    def _twisted(self, r: sp.Expr) -> Law:
        return self
