"""The Cramér–Lundberg model for given claims, in the letters of the general results."""

from typing import Any

import sympy as sp
from sympy import Eq, Lambda, oo

from symrisk.errors import NoAnswer
from symrisk.kernel.working import verdict_on
from symrisk.language import Continuous, ForAll, Property, computed
from symrisk.notation import S, c, f, lam, mu, psi, x
from symrisk.risk.model import Model, Setting
from symrisk.risk.ruin import AnyClaims, CramerLundberg, is_ruin_probability


class WithNamedClaims(Model):
    """It defines ψ, the density f of the claims, and their tail S.

    S is continued to the left of 0 with a continuous slope, which its own formula may not do.
    """

    def __init__(self, process: CramerLundberg) -> None:
        self.process, claims = process, process.claims
        if isinstance(claims, AnyClaims):
            raise NoAnswer("the library has the results for any claims: see `symrisk show`")
        with computed():
            from_zero = claims._continuous and (claims._lowest, claims._highest) == (0, oo)
            continuous = Continuous(claims._density(x), (x, 0, oo))
        if not (from_zero and verdict_on(continuous, claims._conditions().values()).confirmed):
            raise NoAnswer(
                "the derivation needs a density that is one continuous formula on x ≥ 0, and that "
                f"of {claims} was not shown to be; `symrisk eval` gives numbers for any law"
            )

    def _meaning(self) -> dict[Any, sp.Basic]:
        return {lam: self.process.intensity, c: self.process.premium, mu: self.process._mean}

    def _setting(self) -> Setting:
        process, general = self.process, AnyClaims()._conditions()
        explicit, density = process._setting(), process.claims._density(x)
        meaning = is_ruin_probability(process.intensity, process.premium, S(x))
        definitions = {
            "density": ForAll(x, x >= 0, Eq(f(x), density)),
            "tail": general["tail"],
            "slope": general["slope"],
            **explicit.definitions,
            "meaning": meaning,
        }
        example = {f: Lambda(x, density), S: Lambda(x, process.claims._tail(x))}
        in_brief = Property("{0} is the tail of the density {1} on x ≥ 0", S(x), density)
        return Setting(
            explicit.assumptions,
            (f, S, psi),
            definitions,
            {**explicit.example, **example},
            (*explicit.assumptions.values(), in_brief, meaning),
        )
