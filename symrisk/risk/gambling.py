"""The gambler's ruin: bets of one unit, until the fortune is 0 or reaches a target."""

import sympy as sp
from sympy import Eq, Lambda, Ne

from symrisk.errors import SymriskError
from symrisk.language import ForAll, Property, function
from symrisk.notation import k
from symrisk.risk.model import Model, Setting
from symrisk.risk.parameters import (
    Parameter,
    apart_from,
    exact,
    positive,
    simplified,
    unless_certain,
)


class GamblersRuin(Model):
    """Each bet is won with probability `prob`. It defines π_k, the chance of ruin from k."""

    chance = function("pi", subscripts=1)

    def __init__(self, *, prob: Parameter, target: Parameter) -> None:
        self.prob, self.target = (
            positive(prob, "the chance of a win"),
            positive(target, "the target"),
        )
        if simplified(self.prob - 1).is_nonnegative:
            raise SymriskError(f"the chance of a win must be less than 1, not {self.prob}")
        if not simplified(self.target).is_integer:
            raise SymriskError(f"the target must be a whole number, not {self.target}")

    def ruin_probability(self, fortune: Parameter) -> sp.Expr:
        """For a whole fortune from 0 to the target."""
        a, b, p = exact(fortune, "the fortune"), self.target, self.prob
        whole = simplified(a).is_integer is not False
        if not whole or simplified(a).is_negative or simplified(a - b).is_positive:
            raise SymriskError(f"the fortune must be a whole number from 0 to {b}, not {a}")
        if (bias := simplified(2 * p - 1)) == 0:
            return 1 - a / b
        odds = (1 - p) / p
        biased = (odds**a - odds**b) / (1 - odds**b)
        return (
            biased
            if bias.is_nonzero
            else sp.Piecewise((biased, Ne(p, sp.S.Half)), (1 - a / b, True))
        )

    def _setting(self) -> Setting:
        pi, p, b = self.chance, self.prob, self.target
        apart_from([k], p, b)
        definitions = {
            "first bet": ForAll(k, (k > 0, k < b), Eq(pi(k), p * pi(k + 1) + (1 - p) * pi(k - 1))),
            "ruined": Eq(pi(0), 1),
            "done": Eq(pi(b), 0),
        }
        assumptions = unless_certain(p > 0, p < 1, b >= 1)
        words = "{0} is the chance of reaching 0 before {1}, if a bet is won with probability {2}"
        summary = (*assumptions.values(), Property(words, pi(k), b, p))
        return Setting(
            assumptions, (pi,), definitions, {pi: Lambda(k, self.ruin_probability(k))}, summary
        )
