"""Regular variation, and the maxima of losses of Pareto type."""

import sympy as sp
from sympy import Eq, Lambda, Limit, exp, log, oo

from symrisk.language import Continuous, Decreasing, ForAll, Statement, function
from symrisk.notation import S, a, k, n, t, x
from symrisk.risk.laws import Lomax
from symrisk.risk.model import Model, Setting
from symrisk.risk.parameters import Parameter, apart_from, positive, positivity


def varies_regularly(function: sp.FunctionClass, index: sp.Expr | int) -> Statement:
    """function(tx)/function(x) → t^index as x → ∞. With index 0 it varies slowly."""
    return Eq(Limit(function(t * x) / function(x), x, oo), 1 if index == 0 else t**index)


def frechet_limit(norming_constant: sp.Expr, tail_index: sp.Expr) -> Statement:
    """The maximum of n losses with tail S, over its norming constant, tends to the Fréchet law."""
    return Eq(Limit((1 - S(norming_constant * x)) ** n, n, oo), exp(-(x**tail_index)))


class ParetoType(Model):
    """Any continuous law on x ≥ 0 whose tail S has index −shape. It defines a_n = F⁻¹(1 − 1/n)."""

    def __init__(self, *, shape: Parameter) -> None:
        self.shape = positive(shape, "the shape of ParetoType")
        apart_from((n, t, x), self.shape)

    def _setting(self) -> Setting:
        lomax = Lomax(shape=self.shape, scale=1)
        return Setting(
            positivity(self.shape)
            | {
                "continuous": Continuous(S(x), (x, 0, oo)),
                "decreasing": Decreasing(S(x), (x, 0, oo)),
                "whole": Eq(S(0), 1),
                "positive": ForAll(x, x >= 0, S(x) > 0),
                "index": ForAll(t, t > 0, varies_regularly(S, -self.shape)),
            },
            (a,),
            {  # a continuous S that falls from 1 to 0 takes each value 1/n
                "quantile": ForAll(n, n >= 2, Eq(S(a(n)), 1 / n)),
                "sign": ForAll(n, n >= 2, a(n) > 0),
            },
            {S: Lambda(x, lomax._tail(x)), a: Lambda(n, lomax.norming_constant(n))},
        )


class IteratedLogarithm(Model):
    """It defines ℓ_k(x), the logarithm applied k times, wherever that exists."""

    function = function("ell", subscripts=1)

    def _setting(self) -> Setting:
        iterate = self.function
        return Setting(
            names=(iterate,),
            definitions={
                "first": ForAll(x, x > 0, Eq(iterate(1, x), log(x))),
                "next": ForAll(
                    (k, x), (k >= 1, iterate(k, x) > 0), Eq(iterate(k + 1, x), log(iterate(k, x)))
                ),
            },
        )
