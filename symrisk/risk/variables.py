"""Random variables with a given law, their sums, and the standard normal functions."""

from typing import Any

import sympy as sp
from sympy import Eq, Integral, Lambda, erfc, exp, oo, pi, sqrt
from sympy.core.function import AppliedUndef

from symrisk.errors import SymriskError
from symrisk.language import ForAll, HasMass, Statement, as_written, function, is_random, rebuild
from symrisk.language.densities import HasDensity, draw
from symrisk.notation import k, n, u, x, y
from symrisk.risk.laws import Law
from symrisk.risk.laws.counts import Count
from symrisk.risk.model import Model, Setting
from symrisk.risk.parameters import apart_from, simplified


def _density_of(law: Law) -> sp.Lambda:
    is_ours = isinstance(law, Law) and type(law).__module__.startswith("symrisk.risk.")
    if not is_ours or not law._continuous:
        raise SymriskError(f"expected one of symrisk's laws with a density, not {law!r}")
    apart_from([x], *law._symbols())
    return Lambda(x, law._density(x))


def named_variable(variable: Any) -> sp.Expr:
    if not isinstance(variable, AppliedUndef) or variable.args or not is_random(variable):
        raise SymriskError(
            f'expected a random variable, like function("X", random=True)(), not {variable!r}'
        )
    return variable


def has_law(variable: sp.Expr, law: Law) -> Statement:
    """The statement that the variable has this law, which is a counting law or has a density."""
    if not isinstance(variable, AppliedUndef) or not is_random(variable):
        raise SymriskError(f"expected a random variable, not {variable!r}")
    if not isinstance(law, Count) or not type(law).__module__.startswith("symrisk.risk."):
        density = _density_of(law)
        return HasDensity(variable, density, law._lowest, law._highest)
    apart_from([k], *law._symbols())
    if law._highest is not oo and not simplified(law._highest).is_integer:
        raise SymriskError(f"the size of {law} must be a whole number, or an integer symbol")
    return HasMass(variable, law._mass(k), (k, law._lowest, law._highest))


def drawn_from(law: Law) -> sp.Expr:
    """A random variable with the density of this law, to serve as an example."""
    return rebuild(draw, (_density_of(law), law._lowest, law._highest))


class Distributed(Model):
    """It defines a random variable that has the density of the law.

    The kernel then reads expectations and probabilities of that variable as integrals.
    """

    def __init__(self, variable: sp.Expr, law: Law) -> None:
        self._variable, self._law, self._density = named_variable(variable), law, _density_of(law)

    def _setting(self) -> Setting:
        variable, law = self._variable, self._law
        low, high = law._lowest, law._highest
        definitions = {"density": HasDensity(variable, self._density, low, high)}
        if not low.is_infinite:
            definitions["lower end"] = variable > low
        if not high.is_infinite:
            definitions["upper end"] = variable < high
        own = law._setting()  # a law that names nothing is an arbitrary one, with its example
        example = {} if own.names else own.example
        return Setting(own.assumptions, (variable.func,), definitions, example, own.summary)


class StandardNormal(Model):
    """It defines the standard normal density φ and its distribution function Φ."""

    density, cdf = function("varphi"), function("Phi")

    def _setting(self) -> Setting:
        with as_written():
            bell = exp(-(x**2) / 2) / sqrt(2 * pi)
            return Setting(
                names=(self.density, self.cdf),
                definitions={
                    "cdf": ForAll(x, (), Eq(self.cdf(x), Integral(self.density(u), (u, -oo, x)))),
                    "density": ForAll(x, (), Eq(self.density(x), bell)),
                },
                example={
                    self.density: Lambda(x, bell),
                    self.cdf: Lambda(x, erfc(-x / sqrt(2)) / 2),
                },
            )


class ConvolutionPowers(Model):
    """It defines fₙ, the density of the sum of n independent claims with this law on x > 0."""

    density = function("f", subscripts=1)

    def __init__(self, law: Law) -> None:
        self._law, self._one = law, _density_of(law)
        apart_from([n, y], *law._symbols())
        if law._lowest != 0 or law._highest is not oo:
            raise SymriskError(f"the claims must range over all of x > 0, and {law} does not")

    def _setting(self) -> Setting:
        with as_written():
            step = Integral(self.density(n, y) * self._law._density(x - y), (y, 0, x))
            definitions = {
                "first": ForAll(x, x > 0, Eq(self.density(1, x), self._one.expr)),
                "next": ForAll((n, x), (n >= 1, x > 0), Eq(self.density(n + 1, x), step)),
            }
        return Setting(self._law._conditions(), (self.density,), definitions)
