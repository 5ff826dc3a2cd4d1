"""The probability of ruin from its Laplace transform.

That of survival is (c − λμ)/(q(s) + λf(s)), where q(s) = cs + σ²s²/2 − λ: a geometric series in f.
"""

import math
from collections.abc import Callable, Iterable

from flint import acb, arb, ctx, fmpq

from symrisk.numeric.balls import Unevaluable, Value, ball
from symrisk.numeric.improper import as_rational
from symrisk.values.compound import PILOT_BITS, Compound, Whole
from symrisk.values.expressions import value_of
from symrisk.values.lundberg import Process
from symrisk.values.panjer import Recursion
from symrisk.values.transforms import ClaimTransform

ROUGH_BITS = 64


class RuinTransform(Compound):
    def __init__(self, process: Process) -> None:
        super().__init__(ClaimTransform(process.claims))
        self._process = process

    def _rates(self) -> Iterable[arb]:
        process, model = self._process, self._process.model
        rates = model.intensity, model.premium, process.volatility**2 / 2, process.profit
        return (ball(value_of(rate)) for rate in rates)

    def factors(self) -> Callable[[acb], tuple[acb, Value]]:
        intensity, premium, diffusion, profit = self._rates()

        def at(s: acb) -> tuple[acb, Value]:
            q = (premium + diffusion * s) * s - intensity
            return profit / q, -intensity / q

        return at

    def pgf(self, z: Value) -> Value:
        return 1 / (1 - z)

    def recursion(self) -> Recursion:
        return Recursion(1, 1, 0)

    def phase(self, s: acb, f: acb) -> acb:
        """The transform of a ladder height, up to a factor."""
        _, premium, diffusion, _ = self._rates()
        return (1 - f) / (s * (premium + diffusion * s))

    def spare_bits(self, x: fmpq) -> int:
        process = self._process
        with ctx.workprec(PILOT_BITS):
            loading, mean = (ball(value_of(v)) for v in (process.model.loading, process.mean))
            return _bits((1 + 1 / loading) * (1 + x / mean))

    def _decay(self, u: fmpq) -> arb:
        """Near enough to Lundberg's exponent that the bound is within a small factor at u."""
        return self._process.decay(20 + self.spare_bits(u))

    def ruin(self, u: fmpq, bits: int) -> arb:
        """To about so many bits. A rough value tells how far ψ(u) is below Lundberg's bound."""
        most, tried = self._greatest_shortfall(u), ROUGH_BITS
        while tried < most:
            if (rough := self.at(u, tried)).rel_accuracy_bits() > 1:
                most = _bits(1 / rough.mid())
                break
            tried = tried * 3 // 2
        return self.at(u, bits + most)

    def _greatest_shortfall(self, u: fmpq) -> int:
        """In bits. With a heavy tail, one large claim is a way to ruin."""
        process = self._process
        with ctx.workprec(4 * PILOT_BITS):
            try:
                if process.end != 0:
                    return _bits(1 + ball(value_of(process.model.loading))) + 4
                excess = process.claims.stop_loss(as_rational(u)) / process.mean
                return _bits(1 / ball(value_of(excess * process.model.ruin_at_zero())))
            except Unevaluable:
                return 0

    def whole(self, x: fmpq, bits: int, shared: bool) -> Whole:
        decay = self._decay(x)
        with ctx.workprec(decay.bits() + 2):
            return _Ruin(self, x, -decay, arb(1), shared, fmpq(0))

    def limits(self, x: fmpq) -> tuple[arb, arb]:
        intensity, premium, diffusion, _ = self._rates()
        root = 2 * intensity / (premium + (premium**2 + 4 * diffusion * intensity).sqrt())  # of q
        return (-self._decay(x) * x).exp(), root

    def completed(self, total: arb, x: fmpq) -> arb:
        return 1 - total


class _Ruin(Whole):
    def _from_claims(self, points: Iterable[acb], values: list[acb]) -> list[acb]:
        survival = super()._from_claims(points, values)
        return [1 / s - value for s, value in zip(points, survival, strict=True)]


def _bits(size: arb) -> int:
    return max(0, math.ceil(float(size.log()) / math.log(2))) if size > 1 else 0
