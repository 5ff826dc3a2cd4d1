"""The Cramér–Lundberg model: premiums at a constant rate, and compound Poisson claims."""

from typing import Any

import sympy as sp
from sympy import Eq, Integral, Lambda, exp, oo, sqrt

from symrisk.errors import NoAnswer, SymriskError
from symrisk.kernel.working import is_closed, is_shown
from symrisk.language import Continuous, ForAll, Property, Statement, computed, prime, rebuild
from symrisk.notation import M, S, c, f, lam, mu, psi, s, u, x, y
from symrisk.risk.laws import Exponential, Gamma, Law, Mixture
from symrisk.risk.laws.pieces import holds
from symrisk.risk.model import Model, Setting
from symrisk.risk.parameters import (
    Parameter,
    apart_from,
    exact,
    existence,
    positive,
    positivity,
    simplified,
)
from symrisk.risk.poles import Pole, poles


def is_ruin_probability(intensity: sp.Expr, premium: sp.Expr, tail: sp.Expr) -> Property:
    return Property(
        "{0} is the ruin probability for Poisson claims at rate {1}, premium rate {2} and claim "
        "tail {3}",
        Lambda(u, psi(u)),
        intensity,
        premium,
        Lambda(x, tail),
    )


def has_a_density() -> dict[str, Statement]:
    """That S is the tail of the continuous density f on x ≥ 0."""
    return {
        "continuous": Continuous(f(x), (x, 0, oo)),
        "nonnegative": ForAll(x, x >= 0, f(x) >= 0),
        "mass": Eq(Integral(f(x), (x, 0, oo)), 1),
        "tail": ForAll(x, x >= 0, Eq(S(x), Integral(f(y), (y, x, oo)))),
    }


class AnyClaims(Law):
    """Any law on x ≥ 0 with a continuous density f, tail S, mean μ and m.g.f. M."""

    def __init__(self) -> None:
        super().__init__()

    def _density(self, x: sp.Expr) -> sp.Expr:
        return f(x)

    def _tail(self, x: sp.Expr) -> sp.Expr:
        return S(x)

    def _mean(self) -> sp.Expr:
        return mu

    def _mgf(self, r: sp.Expr) -> sp.Expr:
        return M(r)

    def mgf(self, r: Parameter) -> sp.Expr:
        return M(exact(r, "r"))

    def _conditions(self) -> dict[str, Statement]:
        # To the left of 0, S is continued so that it has a derivative at 0 too.
        return has_a_density() | {
            "slope": ForAll(x, x >= 0, Eq(prime(S)(x), -f(x))),
            "tail is nonnegative": ForAll(x, x >= 0, S(x) >= 0),
            "mean": Eq(Integral(S(x), (x, 0, oo)), mu),
            "mean is positive": mu > 0,
        }

    def _setting(self) -> Setting:
        summary = Property(
            "claims with continuous density {0}, tail {1} and mean {2}", f(x), S(x), mu
        )
        example = letters_of(Exponential(rate=1 / mu))
        return Setting(self._conditions(), example=example, summary=(summary,))


def letters_of(claims: Law) -> dict[Any, sp.Basic]:
    """f, S and M as formulas for x ≥ 0."""
    # A bare formula holds only on the support.
    is_whole = claims._lowest == 0 and claims._highest is oo
    density = claims._density if is_whole or not claims._continuous else claims.density
    letters = {
        f: Lambda(x, density(x)),
        S: Lambda(x, (claims._tail if is_whole else claims.tail)(x)),
    }
    return letters | ({M: Lambda(s, claims.mgf(s))} if claims._abscissa != 0 else {})


class CramerLundberg(Model):
    """Give the `premium` rate c, or the `loading` θ, for which c = (1 + θ)·intensity·mean claim.

    In a derivation it defines the ruin probability ψ(u).
    """

    def __init__(
        self,
        *,
        claims: Law,
        intensity: Parameter = 1,
        loading: Parameter | None = None,
        premium: Parameter | None = None,
    ) -> None:
        if not isinstance(claims, Law):
            raise SymriskError(f"claims must be a law, such as Exponential(rate=1), not {claims!r}")
        if (loading is None) == (premium is None):
            raise SymriskError("give either the loading or the premium, and not both")
        if simplified(claims._lowest).is_extended_negative:
            raise SymriskError(f"claims cannot be negative, and those of {claims} can")
        self.claims, self.intensity = claims, positive(intensity, "the intensity")
        self._by_loading = premium is None
        self._mean = claims.mean()
        if not self._mean.free_symbols:
            self._mean = simplified(self._mean)
        if self._mean is oo:
            raise NoAnswer(f"{claims} has an infinite mean, so no premium gives a net profit")
        if loading is not None:
            self.loading = exact(loading, "the loading")
            self.premium = (1 + self.loading) * self.intensity * self._mean
            if not (self.loading.free_symbols or self._mean.free_symbols):
                self.premium = simplified(self.premium)
            if simplified(self.loading + 1).is_positive is False:
                raise SymriskError(
                    "the loading must exceed -1, or the premium is not positive; it is "
                    f"{self.loading}"
                )
        else:
            self.premium = positive(premium, "the premium")
            self.loading = self.premium / (self.intensity * self._mean) - 1

    def net_profit(self) -> Statement:
        return self.loading > 0 if self._by_loading else self.premium > self.intensity * self._mean

    def lundberg_equation(self, r: sp.Expr) -> Statement:
        """Its positive root, if there is one, is the adjustment coefficient."""
        return Eq(self.intensity * (self.claims._mgf(r) - 1), self.premium * r)

    def ruin_at_zero(self) -> sp.Expr:
        """ψ(0), under the net profit condition, as are all the formulas below."""
        return (
            1 / (1 + self.loading)
            if self._by_loading
            else self.intensity * self._mean / self.premium
        )

    def ruin_transform(self, s: sp.Expr) -> sp.Expr:
        """∫₀^∞ e^(sx) ψ(x) dx, for s ≠ 0 at which it and the m.g.f. are finite."""
        profit = self.premium - self.intensity * self._mean
        return profit / (self.premium * s - self.intensity * (self.claims._mgf(s) - 1)) - 1 / s

    def _ruin_transform_exists(self, s: sp.Expr) -> Statement:
        """For s ≠ 0 with a finite m.g.f.: times e^(sx), the renewal equation is still defective."""
        return sp.Or(s < 0, self.intensity * (self.claims._mgf(s) - 1) < self.premium * s)

    def cramer_lundberg_constant(self, adjustment_coefficient: sp.Expr) -> sp.Expr:
        """The limit of e^(Ru) ψ(u)."""
        if isinstance(self.claims, AnyClaims):
            slope = prime(M)(adjustment_coefficient)
        else:
            with computed():
                r = sp.Dummy()
                slope = (
                    simplified(self.claims._mgf(r))
                    .diff(r)
                    .subs(r, simplified(adjustment_coefficient))
                )
        return (self.premium - self.intensity * self._mean) / (
            self.intensity * slope - self.premium
        )

    def lundberg_roots(self) -> tuple[sp.Expr, ...]:
        """The positive roots, the adjustment coefficient first, where there are at most two."""
        claims, theta = self.claims, self.loading
        if isinstance(claims, Gamma) and claims.shape == 1:
            if self._by_loading:
                return (theta / ((1 + theta) * self._mean),)
            return (1 / self._mean - self.intensity / self.premium,)
        if isinstance(claims, Gamma) and claims.shape == 2:
            centre, spread = 3 + 4 * theta, sqrt(9 + 8 * theta)
            return tuple(
                claims.rate * top / (4 * (1 + theta)) for top in (centre - spread, centre + spread)
            )
        if (
            isinstance(claims, Mixture)
            and [type(law) for _, law in claims.components] == [Exponential] * 2
        ):
            with computed():  # after division by r, the equation is r² − 2·centre·r + product = 0
                a, b = (simplified(law._abscissa) for _, law in claims.components)
                centre = simplified(a + b - self.intensity / self.premium) / 2
                spread = sqrt(centre**2 - a * b * simplified(theta / (1 + theta)))
                if a != b:
                    return centre - spread, centre + spread
        raise NoAnswer(f"the roots of the Lundberg equation have no closed form here for {claims}")

    def ruin_probability(
        self, capital: Parameter, roots: tuple[sp.Expr, ...] | None = None
    ) -> sp.Expr:
        """ψ in closed form, for claims with a rational m.g.f.

        `roots` are names for the `lundberg_roots`.
        """
        u = exact(capital, "the capital")
        if simplified(u).is_negative or simplified(self.loading).is_positive is False:
            return sp.S.One
        try:
            roots = roots or self.lundberg_roots()
        except NoAnswer:
            return sp.Add(*(pole.term(u, pole.amplitudes()) for pole in self._poles()))
        if len(roots) == 1:
            return self.ruin_at_zero() * exp(-roots[0] * u)
        # The weights give ψ(0), and ψ′(0) = (λ/c)(ψ(0) − 1) = −θψ(0)/((1 + θ)μ).
        first, second = roots
        decay = simplified(self.loading / ((1 + self.loading) * self._mean))
        weights = [
            self.ruin_at_zero() * top / (second - first) for top in (second - decay, decay - first)
        ]
        weights = [w if w.free_symbols else simplified(w) for w in weights]
        return weights[0] * exp(-first * u) + weights[1] * exp(-second * u)

    def _poles(self) -> list[Pole]:
        """Those of the transform, which are the roots of the Lundberg equation other than 0."""
        with computed():
            z = self.claims._letter("szw", self.premium, self.intensity)
            transform = simplified(self.ruin_transform(z))
            if not is_closed(transform) or not transform.is_rational_function(z):
                raise NoAnswer(
                    f"ψ has no closed form, since the m.g.f. of {self.claims} was not found to be "
                    "rational; the function `ruin_probability` gives its digits"
                )
            return poles(transform, z)

    def _meaning(self) -> dict[Any, sp.Basic]:
        numbers = {lam: self.intensity, c: self.premium, mu: self._mean}
        return numbers | ({} if isinstance(self.claims, AnyClaims) else letters_of(self.claims))

    def _setting(self) -> Setting:
        apart_from((s, u, x), self.intensity, self.premium, self.claims._tail(sp.Dummy()))
        rates = positivity(self.intensity, *[self.premium] * (not self._by_loading))
        rates |= existence(self.loading) if self._by_loading else {}
        claims = self.claims._setting()
        low = rebuild(sp.Ge, (self.claims._lowest, sp.S.Zero))
        if not holds(low) and not is_shown(low, tuple(claims.assumptions.values())):
            rates["claims are not negative"] = low
        tail = S(x) if isinstance(self.claims, AnyClaims) else letters_of(self.claims)[S].expr
        definitions = {
            "meaning": is_ruin_probability(self.intensity, self.premium, tail),
            "at least 0": ForAll(u, u >= 0, psi(u) >= 0),
            "at most 1": ForAll(u, u >= 0, psi(u) <= 1),
        }
        summary = (
            *(claims.summary or claims.assumptions.values()),
            *rates.values(),
            definitions["meaning"],
        )
        return Setting(
            {**claims.assumptions, **rates}, (psi,), definitions, self._example(), summary
        )

    def _example(self) -> dict[Any, sp.Basic]:
        if isinstance(self.claims, AnyClaims):
            price = {"loading": self.loading} if self._by_loading else {"premium": self.premium}
            special = CramerLundberg(
                claims=Exponential(rate=1 / mu), intensity=self.intensity, **price
            )
            return dict(self.claims._setting().example) | special._example()
        try:
            return {
                psi: Lambda(
                    u, sp.Piecewise((self.ruin_probability(u), self.net_profit()), (1, True))
                )
            }
        except NoAnswer:
            return {}
