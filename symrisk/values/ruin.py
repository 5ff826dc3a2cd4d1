"""The probability of ruin, by the best method that the claims allow."""

import math
from contextlib import suppress
from functools import cached_property, lru_cache

import sympy as sp
from flint import arb, ctx, fmpq

from symrisk.errors import NoAnswer, SymriskError
from symrisk.numeric import bromwich
from symrisk.numeric.balls import Unsupported, ball
from symrisk.numeric.digits import SPARE_BITS, Computation, Found
from symrisk.numeric.evaluation import rational
from symrisk.numeric.inversion import PartialFractions, as_quotient
from symrisk.risk.laws import Gamma, Law, Mixture, Weibull
from symrisk.risk.parameters import positive, simplified
from symrisk.risk.variants import WithInterest
from symrisk.values import horizon as finite
from symrisk.values.atoms import atoms_of, has_only_atoms
from symrisk.values.expressions import (
    computation,
    exactly,
    fraction,
    not_negative,
    unevaluated,
    value_of,
)
from symrisk.values.lundberg import Process, r
from symrisk.values.ruin_series import MOST_LOSS, GammaSeries, between_lattices, erlang_sum
from symrisk.values.ruin_transform import RuinTransform

MOST_PHASES = 100
ROUGH_BITS, MOST_CELLS = 20, 2**18
_x = sp.Dummy("x", real=True)
_CERTAIN = exactly(1, "certain ruin without a net profit")


def probability(
    *,
    capital: sp.Expr,
    horizon: sp.Expr | None = None,
    interest: sp.Expr = sp.S.Zero,
    **model: sp.Expr,
) -> Computation:
    not_negative(capital, "the capital")
    if horizon is None and not interest:
        ultimate = _ultimate(**model)
        return ultimate.at(capital) if ultimate else _CERTAIN
    process = Process(**model)
    if process.volatility or (interest and horizon is not None):
        raise NoAnswer("of a horizon, interest and a volatility, only one can be given")
    if not _is_exponential(process.claims):
        what = "with interest" if interest else "within a horizon"
        raise NoAnswer(
            f"ruin {what} has a reference value for exponential claims only, not for "
            f"{process.claims}" + "; `symrisk simulate ruin` estimates it" * (not interest)
        )
    if horizon is None:
        earning = WithInterest(process.model, force=interest)
        return computation(unevaluated(earning.ruin_probability, capital))
    if not_negative(horizon, "the horizon") == 0:
        return exactly(0, "no ruin in no time")
    mean, rates = process.mean, process.model
    scaled = horizon * rates.premium / mean, capital / mean, 1 / (1 + rates.loading)
    return lambda: Found(finite.ruin_by(*map(value_of, scaled)), finite.METHOD)


def _is_exponential(claims: Law) -> bool:
    return isinstance(claims, Gamma | Weibull) and claims.shape == 1


@lru_cache(maxsize=8)
def _ultimate(claims: Law, **rates: sp.Expr) -> "Ultimate | None":
    """None if ruin is certain."""
    if claims.mean() is sp.oo and "premium" in rates:
        if "loading" in rates:
            raise SymriskError("give either the loading or the premium, and not both")
        for name in rates.keys() - {"volatility"}:
            positive(rates[name], f"the {name}")
        return None
    process = Process(claims, **rates)
    return Ultimate(process) if process.has_net_profit else None


class Ultimate:
    """Ruin in infinite time, with a net profit. What several capitals share is kept."""

    def __init__(self, process: Process) -> None:
        self._process = process

    def at(self, capital: sp.Expr) -> Computation:
        u = fraction(capital, "the capital")
        if u == 0 and self._process.volatility:
            return exactly(1, "certain ruin by oscillation at zero capital")
        if u == 0:
            return computation(self._process.model.ruin_at_zero())
        return lambda: self._value(u)

    def _value(self, u: fmpq) -> Found:
        if self._partial_fractions:
            return Found(self._partial_fractions(u), "partial fractions over certified roots")
        if (survival := self._by_series(u)) is not None:
            return Found(1 - survival, "a series in ball arithmetic, with a bound for its rest")
        # The transform of a sample takes long to fail, so there the rough bounds come first.
        if has_only_atoms(self._process.claims) and (rough := self._roughly(u)):
            return rough
        try:
            value = self._transform.ruin(u, ctx.prec - SPARE_BITS // 2)
        except Unsupported:
            if rough := self._roughly(u):
                return rough
            raise
        return Found(value, bromwich.METHOD, rigorous=False)

    def _roughly(self, u: fmpq) -> Found | None:
        """If so few digits are asked for that two lattices give them."""
        process, needed = self._process, ctx.prec - SPARE_BITS
        if process.volatility or needed > ROUGH_BITS:
            return None
        tail = process.claims.stop_loss(_x) / process.mean
        chance, cells = value_of(process.model.ruin_at_zero()), 2**9
        while cells <= MOST_CELLS:
            bounds = between_lattices(lambda x: value_of(tail, {_x: x}), chance, u, cells)
            if (missing := needed + 1 - bounds.rel_accuracy_bits()) <= 0:
                return Found(bounds, "bounds from rounding the ladder heights down and up")
            cells <<= min(missing, ROUGH_BITS)
        return None

    def _by_series(self, u: fmpq) -> arb | None:
        process, claims = self._process, self._process.claims
        if process.volatility or not (self._gamma_series or has_only_atoms(claims)):
            return None
        if (decay := self._decay * u) > MOST_LOSS:
            return None
        bits = ctx.prec + int(float(decay) / math.log(2))
        if self._gamma_series:
            return self._gamma_series.survival(u * rational(claims._abscissa), bits)
        model = process.model
        if (loss := 2 * ball(value_of(model.intensity / model.premium)) * u) > MOST_LOSS:
            return None
        with ctx.workprec(bits + int(float(loss) / math.log(2))), suppress(Unsupported):
            total = erlang_sum(atoms_of(claims, u), value_of(model.intensity / model.premium), u)
            return None if total is None else total * value_of(1 - model.ruin_at_zero())
        return None

    @cached_property
    def _decay(self) -> arb:
        return self._process.decay(20)

    @cached_property
    def _transform(self) -> RuinTransform:
        return RuinTransform(self._process)

    @cached_property
    def _gamma_series(self) -> GammaSeries | None:
        claims, model = self._process.claims, self._process.model
        if not isinstance(claims, Gamma):
            return None
        numbers = claims.shape, claims.rate, model.intensity / (model.premium * claims.rate)
        if not all(number.is_Rational for number in numbers):
            return None
        return GammaSeries(rational(numbers[0]), rational(numbers[2]))

    @cached_property
    def _partial_fractions(self) -> PartialFractions | None:
        process = self._process
        if _phases(process.claims) <= MOST_PHASES:
            with suppress(Unsupported):
                transform = -process.profit / process.excess - 1 / r
                return PartialFractions(as_quotient(transform, r))
        return None


def _phases(claims: Law) -> sp.Expr:
    """The degree of the m.g.f., where that is known to be rational."""
    if isinstance(claims, Mixture):
        return sum(_phases(law) for _, law in claims.components)
    return simplified(claims.shape) if isinstance(claims, Gamma) else sp.S.One
