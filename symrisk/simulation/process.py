"""The surplus process in doubles: its parameters, checked, and its exponential twisting."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import sympy as sp
from flint import arb, ctx, fmpq

from symrisk.errors import NoAnswer, SymriskError
from symrisk.numeric import balls
from symrisk.numeric.crossing import least_root
from symrisk.numeric.evaluation import rational
from symrisk.risk.laws import Law
from symrisk.risk.laws.pieces import fails, holds
from symrisk.risk.laws.spelling import read_law
from symrisk.risk.parameters import Parameter, exact
from symrisk.simulation.doubles import double, enclosure, number, refuse_symbols
from symrisk.simulation.variates import Draw, variates

# Against rounding: a surplus of exactly 0 is no ruin, and a claim at the horizon still counts.
SLACK = 1 + 1e-12
_ADVICE = "give a horizon"


@dataclass(frozen=True)
class Dynamics:
    """What moves the surplus. Without `waiting` times, claims arrive at the `intensity`, times a
    factor that each path draws from `mixing`."""

    claims: Draw
    premium: float
    intensity: float
    waiting: Draw | None = None
    mixing: Draw | None = None
    volatility: float = 0
    interest: float = 0

    def income(self, times: np.ndarray) -> np.ndarray:
        """The premiums up to these times, discounted to time 0."""
        premium, delta = self.premium * SLACK, self.interest
        return -premium / delta * np.expm1(-delta * times) if delta else premium * times


class Process:
    """U(t) = u + ct − S(t) + σW(t), or with interest on the surplus instead of σW."""

    def __init__(
        self,
        *,
        claims: Law | str,
        loading: Parameter | None = None,
        premium: Parameter | None = None,
        intensity: Parameter | None = None,
        waiting: Law | str | None = None,
        mixing: Law | str | None = None,
        volatility: Parameter = 0,
        interest: Parameter = 0,
    ) -> None:
        claims = _law(claims, "claims")
        waiting = None if waiting is None else _positive_law(waiting, "waiting")
        mixing = None if mixing is None else _positive_law(mixing, "mixing")
        if waiting is not None and (intensity is not None or mixing is not None):
            raise SymriskError("the waiting times fix the arrivals: give no intensity or mixing")
        if (loading is None) == (premium is None):
            raise SymriskError("give either the loading or the premium, and not both")
        self.claims, self.waiting, self.mixing = claims, waiting, mixing
        self.volatility = number(volatility, "the volatility")
        self.interest = number(interest, "the force of interest")
        if self.volatility and self.interest:
            raise NoAnswer("volatility and interest cannot be simulated together")
        intensity = 1 if intensity is None else intensity
        self.intensity = number(intensity, "the intensity", zero=False)
        # The number of claims per unit of time, in the long run and on average.
        self._rate = 1 / waiting.mean() if waiting else exact(intensity, "the intensity")
        self._rate *= mixing.mean() if mixing else 1
        self.rate = double(self._rate)
        if premium is not None:
            self._premium = exact(premium, "the premium")
        elif not 0 < double(claims.mean()) * self.rate < math.inf:
            raise NoAnswer(
                "a loading needs expected claims that are positive and finite: give the premium"
            )
        elif not double(factor := 1 + exact(loading, "the loading")) > 0:
            raise SymriskError(f"the loading must exceed -1, and it is {factor - 1}")
        else:
            self._premium = factor * self._rate * claims.mean()
        self.premium = number(self._premium, "the premium", zero=False)

    def dynamics(self, twist: float = 0) -> Dynamics:
        """Under the measure with density exp(twist · loss), if `twist` is Lundberg's R."""
        premium = self.premium - self.volatility**2 * twist
        pace = twist * (premium + self.premium) / 2  # time is twisted by −(cR − σ²R²/2)
        return Dynamics(
            variates(self.claims, twist),
            premium,
            self.intensity + pace,
            variates(self.waiting, -pace) if self.waiting else None,
            variates(self.mixing) if self.mixing else None,
            self.volatility,
            self.interest,
        )

    def ruin_is_certain(self) -> bool:
        """In infinite time: without a net profit, unless nothing is random."""
        if self.mixing or self.interest or self.rate == 0:
            return False
        outgo = self._rate * self.claims.mean()
        if double(outgo) == math.inf or double(self._premium - outgo) < -1e-30 * self.premium:
            return True
        laws = (self.claims, self.waiting)
        is_random = self.volatility or not all(law and law._lowest == law._highest for law in laws)
        return bool(is_random) and abs(double(self._premium - outgo)) <= 1e-30 * self.premium

    def ruin_is_impossible(self) -> bool:
        """Whether the premium between two claims always pays for a claim."""
        least_wait = self.waiting._lowest if self.waiting else 0
        return not self.volatility and holds(self.claims._highest <= self._premium * least_wait)

    def adjustment_coefficient(self) -> float:
        """The R > 0 with E exp(R · the loss from one claim to the next) = 1."""
        if self.mixing or self.interest:
            feature = "mixed Poisson arrivals" if self.mixing else "interest"
            raise NoAnswer(f"with {feature} there is no adjustment coefficient: {_ADVICE}")
        if self.waiting and self.volatility:  # a stop between two claims has no simple weight
            raise NoAnswer(f"renewal arrivals with volatility cannot be twisted: {_ADVICE}")
        if (end := double(self.claims._abscissa)) == 0:
            raise NoAnswer(
                f"there is no adjustment coefficient, since {self.claims} has a heavy tail: "
                + _ADVICE
            )
        unit, s = sp.Rational(1 / self._typical_claim), sp.Dummy("s", positive=True)
        # A formula is asked for once, since a user's own law has to search for it.
        of_claims = self.claims.mgf(s)
        of_waiting = self.waiting.mgf(-s) if self.waiting else None
        premium, rate = (enclosure(each) for each in (self._premium, self._rate))

        def growth(multiple: fmpq) -> arb:
            with ctx.workprec(128):
                r = multiple * rational(unit)
                mgf, pace = (
                    enclosure(of_claims, {s: r}),
                    premium * r - (arb(self.volatility) * r) ** 2 / 2,
                )
                if of_waiting is None:
                    return (rate * (mgf - 1) - pace) / multiple
                return (mgf * enclosure(of_waiting, {s: balls.exact(pace)})).log() / multiple

        with ctx.workprec(56):
            last = None if end == math.inf else enclosure(self.claims._abscissa / unit)
            root = balls.ball(least_root(growth, fmpq(0), last))
        if last is not None and root.overlaps(last):
            raise NoAnswer(
                "there is no adjustment coefficient, since the moment generating function of "
                f"{self.claims} ends before it meets the premium line: {_ADVICE}"
            )
        return float(root) * float(unit)

    def claims_until_ruin(self, capital: float) -> float:
        """Roughly, on a twisted path: it falls about as fast as an ordinary one rises."""
        gain = self.premium / self.rate - double(self.claims.mean()) if self.rate else math.inf
        return 1 + (capital + self._typical_claim) / max(gain, 1e-16 * self._typical_claim)

    @cached_property
    def _typical_claim(self) -> float:
        return math.sqrt(double(self.claims.moment(2))) or 1


def _law(given: Law | str, name: str) -> Law:
    law = read_law(given) if isinstance(given, str) else given
    if not isinstance(law, Law):
        raise SymriskError(f"{name} must be a law, such as Exponential(rate=1), not {law!r}")
    refuse_symbols(law._symbols())
    return law


def _positive_law(given: Law | str, name: str) -> Law:
    law = _law(given, name)
    if fails(law._lowest >= 0) or fails(law._highest > 0):
        raise SymriskError(f"the {name} law must be on x ≥ 0, not all at 0, and {law} is not")
    return law
