"""The Cramér–Lundberg model with a Brownian motion added, and with interest on the surplus."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import sympy as sp
from sympy import Eq, Lambda, exp, sqrt, uppergamma

from symrisk.errors import NoAnswer, SymriskError
from symrisk.language import Property, Statement
from symrisk.notation import psi, u, x, y
from symrisk.risk.laws import Gamma
from symrisk.risk.model import Model, Setting
from symrisk.risk.parameters import Parameter, apart_from, exact, positive, positivity, simplified
from symrisk.risk.ruin import CramerLundberg


def with_diffusion(classical: Property, volatility: sp.Expr) -> Property:
    return _amended(classical, ", and a Brownian motion with volatility {4} added", volatility)


def with_interest(classical: Property, force: sp.Expr) -> Property:
    return _amended(classical, ", and the force of interest {4} on the surplus", force)


def _amended(classical: Property, words: str, number: sp.Expr) -> Property:
    sentence, *subjects = classical.args
    return Property(f"{sentence}{words}", *subjects, number)


class _Variant(Model):
    def __init__(self, process: CramerLundberg, number: Parameter, name: str) -> None:
        if not isinstance(process, CramerLundberg):
            raise SymriskError(f"expected a CramerLundberg process, not {process!r}")
        self.process, self._number = process, positive(number, name)

    def _exponential_mean(self) -> sp.Expr:
        claims = self.process.claims
        if not (isinstance(claims, Gamma) and claims.shape == 1):
            raise NoAnswer(f"there is a closed form for exponential claims, and none for {claims}")
        return self.process._mean

    def _meaning(self) -> dict[sp.Basic, sp.Basic]:
        return self.process._meaning()

    def _amending(
        self, amend: Callable[[Property, sp.Expr], Property], formula: Callable[[], sp.Expr]
    ) -> Setting:
        """The setting of the classical model, with another meaning for ψ."""
        apart_from((u, x, y), self._number)
        classical, own = self.process._setting(), positivity(self._number)
        meaning = amend(classical.definitions["meaning"], self._number)
        example = {name: value for name, value in classical.example.items() if name != psi}
        with suppress(NoAnswer):
            example[psi] = Lambda(u, formula())
        return replace(
            classical,
            assumptions={**classical.assumptions, **own},
            definitions={**classical.definitions, "meaning": meaning},
            example=example,
            summary=(*classical.summary[:-1], *own.values(), meaning),
        )


class Perturbed(_Variant):
    """The surplus of the process, plus `volatility` times a Brownian motion. It defines ψ."""

    def __init__(self, process: CramerLundberg, *, volatility: Parameter) -> None:
        super().__init__(process, volatility, "the volatility")
        self.volatility = self._number

    def lundberg_equation(self, r: sp.Expr) -> Statement:
        """Its positive root, if there is one, is the adjustment coefficient."""
        claims, income = self.process.lundberg_equation(r).args
        return Eq(claims + self.volatility**2 * r**2 / 2, income)

    def lundberg_roots(self) -> tuple[sp.Expr, sp.Expr]:
        """For exponential claims: the adjustment coefficient, and the root beyond 1/μ."""
        mu, c, variance = self._exponential_mean(), self.process.premium, self.volatility**2
        centre = 2 * c * mu + variance
        spread = sqrt((2 * c * mu - variance) ** 2 + 8 * self.process.intensity * mu**2 * variance)
        return (centre - spread) / (2 * mu * variance), (centre + spread) / (2 * mu * variance)

    def ruin_probability(
        self, capital: Parameter, roots: tuple[sp.Expr, sp.Expr] | None = None
    ) -> sp.Expr:
        """ψ for exponential claims, under the net profit condition. `roots` name the two roots."""
        u, mu = exact(capital, "the capital"), self._exponential_mean()
        if simplified(u).is_negative or simplified(self.process.loading).is_positive is False:
            return sp.S.One
        first, second = roots or self.lundberg_roots()
        slow = second * (1 - mu * first) * exp(-first * u)
        fast = first * (mu * second - 1) * exp(-second * u)
        return (slow + fast) / (second - first)

    def _setting(self) -> Setting:
        def formula() -> sp.Expr:
            return sp.Piecewise((self.ruin_probability(u), self.process.net_profit()), (1, True))

        return self._amending(with_diffusion, formula)


class WithInterest(_Variant):
    """The surplus of the process earns interest at this `force`. It defines ψ."""

    def __init__(self, process: CramerLundberg, *, force: Parameter) -> None:
        super().__init__(process, force, "the force of interest")
        self.force = self._number

    def ruin_probability(self, capital: Parameter) -> sp.Expr:
        """ψ for exponential claims. It needs no net profit, as the interest outgrows any claims."""
        u, mu, delta = exact(capital, "the capital"), self._exponential_mean(), self.force
        if simplified(u).is_negative:
            return sp.S.One
        shape, start = self.process.intensity / delta, self.process.premium / (delta * mu)
        whole = uppergamma(shape, start) + start**shape * exp(-start) / shape
        return uppergamma(shape, start + u / mu) / whole

    def _setting(self) -> Setting:
        return self._amending(with_interest, lambda: self.ruin_probability(u))
