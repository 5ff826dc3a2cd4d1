"""What all loss laws share."""

from abc import abstractmethod
from collections.abc import Callable

import sympy as sp

from symrisk.errors import NoAnswer
from symrisk.language import ForAll, Statement
from symrisk.notation import S, x
from symrisk.risk.model import Model, Setting
from symrisk.risk.parameters import Parameter, apart_from, exact, positive, positivity


class Law(Model):
    """A law with a density on x > `_lowest`. In a derivation it defines its tail S."""

    def __init__(self, **parameters: Parameter) -> None:
        law = type(self).__name__
        self._parameters = {
            name: positive(value, f"the {name} of {law}") for name, value in parameters.items()
        }

    def __repr__(self) -> str:
        return (
            f"{type(self).__name__}({', '.join(f'{k}={v}' for k, v in self._parameters.items())})"
        )

    def density(self, x: Parameter) -> sp.Expr:
        return self._on_support(self._density, exact(x, "x"), sp.S.Zero)

    def tail(self, x: Parameter) -> sp.Expr:
        """P(X > x)."""
        return self._on_support(self._tail, exact(x, "x"), sp.S.One)

    def mean(self) -> sp.Expr:
        """∞ if the mean does not exist."""
        return self._mean()

    def mgf(self, r: Parameter) -> sp.Expr:
        """E exp(rX), which is ∞ beyond its domain."""
        r = exact(r, "r")
        inside = self._mgf_domain(r)
        return sp.oo if inside is sp.false else sp.Piecewise((self._mgf(r), inside), (sp.oo, True))

    @property
    def _lowest(self) -> sp.Expr:
        return sp.S.Zero

    @property
    def _abscissa(self) -> sp.Expr:
        """The supremum of the r at which the m.g.f. is finite."""
        return sp.S.Zero

    def _mgf_domain(self, r: sp.Expr) -> Statement:
        return r < self._abscissa

    def _mgf(self, r: sp.Expr) -> sp.Expr:
        raise NoAnswer(f"the moment generating function of {self} has no closed form here")

    @abstractmethod
    def _density(self, x: sp.Expr) -> sp.Expr: ...
    @abstractmethod
    def _tail(self, x: sp.Expr) -> sp.Expr: ...
    @abstractmethod
    def _mean(self) -> sp.Expr: ...

    def _on_support(
        self, formula: Callable[[sp.Expr], sp.Expr], x: sp.Expr, below: sp.Expr
    ) -> sp.Expr:
        if self._lowest is sp.S.NegativeInfinity:
            return formula(x)
        inside = x > self._lowest
        return below if inside is sp.false else sp.Piecewise((formula(x), inside), (below, True))

    def _conditions(self) -> dict[str, Statement]:
        return positivity(*self._parameters.values())

    def _setting(self) -> Setting:
        apart_from([x], self._tail(sp.Dummy()))
        where = () if self._lowest is sp.S.NegativeInfinity else x > self._lowest
        tail = ForAll(x, where, sp.Eq(S(x), self._tail(x)))
        return Setting(self._conditions(), (S,), {"tail": tail}, {S: sp.Lambda(x, self.tail(x))})
