"""Ladder heights: the amounts by which the surplus falls below its lowest level so far."""

import sympy as sp
from sympy import Eq, Integral, Lambda, exp, oo

from symrisk.language import Continuous, ForAll, Property, Statement, function
from symrisk.notation import S, c, lam, mu, n, psi, u, x, y
from symrisk.risk.model import Model, Setting
from symrisk.risk.ruin import AnyClaims, CramerLundberg

DEFICIT = function("psi", subscripts=1)


def is_deficit_probability(intensity: sp.Expr, premium: sp.Expr, tail: sp.Expr) -> Property:
    return Property(
        "{0} is the probability of ruin with a deficit above y, for Poisson claims at rate {1}, "
        "premium rate {2} and claim tail {3}",
        Lambda((y, u), DEFICIT(y, u)),
        intensity,
        premium,
        Lambda(x, tail),
    )


class LadderHeights(Model):
    """`CramerLundberg` for `AnyClaims` at the rate λ and the premium c, with a net profit.

    It also defines the probability ψ_y(u) of ruin with a deficit above y, and what n convolutions
    with the density S/μ make of 1, which is H_n, and of 1 − ψ, which is D_n.
    """

    deficit, powers, remainders = DEFICIT, function("H", subscripts=1), function("D", subscripts=1)

    def __init__(self) -> None:
        self.process = CramerLundberg(claims=AnyClaims(), intensity=lam, premium=c)

    def _setting(self) -> Setting:
        definitions: dict[str, Statement] = {"deficit": is_deficit_probability(lam, c, S(x))}
        for head, start in ((self.powers, sp.S.One), (self.remainders, 1 - psi(u))):
            step = Integral(head(n, u - x) * S(x) / mu, (x, 0, u))
            definitions |= {
                f"first {head.name}": ForAll(u, u >= 0, Eq(head(0, u), start)),
                f"next {head.name}": ForAll((n, u), (n >= 0, u >= 0), Eq(head(n + 1, u), step)),
                f"continuous {head.name}": ForAll(n, n >= 0, Continuous(head(n, u), (u, 0, oo))),
            }
        profit = self.process.net_profit()
        summary = (profit, *(definitions[name] for name in ("deficit", "first H", "next H")))
        example = {DEFICIT: Lambda((y, u), psi(u) * exp(-y / mu))}  # for exponential claims
        names = (DEFICIT, self.powers, self.remainders)
        own = Setting({"net profit": profit}, names, definitions, example, summary)
        return self.process._setting().extended(own)
