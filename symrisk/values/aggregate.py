"""The law of S = X₁ + … + X_N, for independent claims and an independent number of them."""

import math
from collections.abc import Callable
from functools import cached_property, lru_cache

import sympy as sp
from flint import acb, arb, ctx, fmpq

from symrisk.errors import NoAnswer, SymriskError
from symrisk.numeric import bromwich
from symrisk.numeric.balls import Value, ball, exact, sign, widened
from symrisk.numeric.crossing import least_integer, least_root
from symrisk.numeric.digits import SPARE_BITS, Computation, Found
from symrisk.numeric.improper import as_rational
from symrisk.risk.laws import Law, Normal
from symrisk.risk.laws.pieces import holds
from symrisk.values import convolutions
from symrisk.values.atoms import has_only_atoms, place, span_of
from symrisk.values.compound import PILOT_BITS, Compound, Whole, lowest_point
from symrisk.values.counts import Number, numbers_in
from symrisk.values.expressions import exactly, fraction, value_of
from symrisk.values.lattice import Atoms
from symrisk.values.laws import checked_count, mean_of, variance_of
from symrisk.values.panjer import Recursion
from symrisk.values.transforms import ClaimTransform

_OUTSIDE = "the sum has no mass beyond that"


def cdf(*, count: Law, claims: Law, at: sp.Expr) -> Computation:
    law, x = _random_sum(count, claims), fraction(at, "the point")
    return lambda: law.cdf(x)


def survival(**inputs: sp.Expr) -> Computation:
    below = cdf(**inputs)
    return lambda: (found := below())._replace(value=1 - found.value)


def mass(*, count: Law, claims: Law, at: sp.Expr) -> Computation:
    law, x = _random_sum(count, claims), fraction(at, "the point")
    return lambda: law.mass(x)


def quantile(*, count: Law, claims: Law, level: sp.Expr) -> Computation:
    if not (holds(level > 0) and holds(level < 1)):
        raise SymriskError(f"the level must lie strictly between 0 and 1, and {level} does not")
    law = _random_sum(count, claims)
    if count._highest == 0 or claims._lowest == claims._highest == 0:
        return exactly(0, _OUTSIDE)
    return lambda: law.quantile(value_of(level))


class RandomSum:
    def __init__(self, count: Law, claims: Law) -> None:
        self._count, self._claims = checked_count(count), claims
        self._is_normal = isinstance(claims, Normal)
        if not self._is_normal and not holds(claims._lowest >= 0):
            raise NoAnswer(f"claims cannot be negative unless they are normal, and {claims} can")
        self._parts = [(weight, _Sum(number, claims)) for weight, number in numbers_in(count)]

    def cdf(self, x: fmpq) -> Found:
        return self._mixed(lambda part: part.cdf(x))

    def mass(self, x: fmpq) -> Found:
        return self._mixed(lambda part: part.mass(x))

    def _mixed(self, quantity: Callable[["_Sum"], Found]) -> Found:
        if len(self._parts) == 1:
            return quantity(self._parts[0][1])
        found = [(value_of(weight), quantity(part)) for weight, part in self._parts]
        weakest = min((f for _, f in found), key=lambda f: (f.rigorous, f.method == _OUTSIDE))
        return weakest._replace(value=sum(weight * f.value for weight, f in found))

    def quantile(self, level: Value) -> Found:
        used = [zero := self.cdf(fmpq(0))]

        def excess(x: fmpq) -> Value:
            used.append(self.cdf(x))
            return used[-1].value - level

        is_positive = sign(zero.value - level) < 0
        if not is_positive and not (
            self._is_normal and sign(zero.value - self.mass(fmpq(0)).value - level) > 0
        ):
            return zero._replace(value=fmpq(0))
        if has_only_atoms(self._claims):
            unit = span_of(self._claims)
            root = unit * least_integer(lambda k: excess(k * unit), fmpq(0), None)
        else:
            centre, unit = self._scale()
            ends = (None, None) if centre else (centre, None) if is_positive else (None, centre)
            # A rough search finds the neighbourhood, in which one inversion then serves.
            for precision in sorted({min(PILOT_BITS, ctx.prec), ctx.prec}):
                with ctx.workprec(precision):
                    root = least_root(lambda y: excess(centre + y * unit), *ends)
                    ends = exact(root.lower()), exact(root.upper())
            root = centre + root * unit
        weakest = min(reversed(used), key=lambda found: found.rigorous)
        return Found(root, f"a search of the d.f., from {weakest.method}", weakest.rigorous)

    def _scale(self) -> tuple[fmpq, fmpq]:
        """Where the search starts, and its first step. A narrow law is searched from its mean."""
        claims, count = self._claims, self._count
        with ctx.workprec(64):
            if claims.variance() is sp.oo:
                return fmpq(0), exact(ball(value_of(claims.quantile("0.9") * (1 + count.mean()))))
            mean, variance = (ball(value_of(of(claims, count))) for of in (mean_of, variance_of))
            spread = variance.sqrt()
            if abs(mean) > 10 * spread:
                return exact(mean), exact(spread)
            return fmpq(0), exact(abs(mean) + spread)


_random_sum = lru_cache(maxsize=8)(RandomSum)


class _Sum:
    def __init__(self, count: Number, claims: Law) -> None:
        self._count, self._claims, self._atoms = count, claims, Atoms(count, claims)
        self._lowest, self._has_only_atoms = claims._lowest, has_only_atoms(claims)

    @cached_property
    def _greatest(self) -> Value | None:
        most, highest = self._count.most, self._claims._highest
        if most == 0 or highest == 0:
            return fmpq(0)
        return None if most is None or highest is sp.oo else most * place(highest)

    def mass(self, x: fmpq) -> Found:
        if x < 0 or (self._greatest is not None and x > self._greatest):
            return Found(fmpq(0), _OUTSIDE)
        return self._atoms.mass(x)

    def cdf(self, x: fmpq) -> Found:
        count, claims = self._count, self._claims
        if self._greatest is not None and x >= self._greatest:
            return Found(fmpq(1), _OUTSIDE)
        if x < 0 and not isinstance(claims, Normal):
            return Found(fmpq(0), _OUTSIDE)
        if self._has_only_atoms or (
            not self._lowest.is_infinite and x <= value_of(self._lowest) * (count.fixed or 1)
        ):
            return self._atoms.cdf(x)
        if (total := convolutions.by_counting(count, claims, x)) is not None:
            return Found(total, convolutions.METHOD)
        if (excess := self._chance_above(x)) < arb(2) ** -ctx.prec:
            return Found(widened(arb(1), excess), "Chernoff's bound")
        transform = self._transform
        value = transform.at(x - transform.start, ctx.prec - SPARE_BITS // 2)
        return Found(value, bromwich.METHOD, rigorous=False)

    def _chance_above(self, x: fmpq) -> arb:
        """A bound, which is small if x is far enough beyond the mean."""
        count, claims = self._count, self._claims
        if claims._abscissa == 0 or not (gap := x - value_of(count.mean * claims.mean())) > 0:
            return arb(1)
        r = exact(ctx.prec / ball(gap))
        if (mgf := claims.mgf(as_rational(r))) is sp.oo:
            return arb(1)
        z, (lead, a, _) = ball(value_of(mgf)), count.recursion()
        return count.pgf(z) * arb(-r * x).exp() if a * z < lead else arb(1)

    @cached_property
    def _transform(self) -> "_SumTransform":
        return _SumTransform(self._count, self._claims, self._atoms)


class _SumTransform(Compound):
    """G(f(s))/s. With a fixed count, the sum and each claim start from their least values."""

    def __init__(self, count: Number, claims: Law, atoms: Atoms) -> None:
        offset = place(claims._lowest) if count.fixed else fmpq(0)
        super().__init__(ClaimTransform(claims, offset))
        self._count, self._atoms, self.start = count, atoms, offset * (count.fixed or 0)

    def factors(self) -> Callable[[acb], tuple[acb, Value]]:
        return lambda s: (1 / s, 1)

    def pgf(self, z: Value) -> Value:
        return self._count.pgf(z)

    def recursion(self) -> Recursion:
        return self._count.recursion()

    def phase(self, s: acb, f: acb) -> acb:
        return f

    def spare_bits(self, x: fmpq) -> int:
        return 2 * math.ceil(math.log2(2 + float(value_of(self._count.mean))))

    def _chernoff(self, a: arb, x: fmpq) -> arb:
        """The logarithm of E e^(a(x − S)), which bounds P(S ≤ x)."""
        (f,), _ = self.claims.values(bromwich.Path([acb(a)]))
        return self.pgf(f.real).log() + a * x

    def _tilt(self, x: fmpq) -> tuple[arb, arb]:
        """The best a for that bound, and the bound's logarithm."""
        a = lowest_point(lambda a: self._chernoff(a, x), 1 / arb(x))
        return (a, height) if (height := self._chernoff(a, x)) < 0 else (arb(0), arb(0))

    def whole(self, x: fmpq, bits: int, shared: bool) -> Whole:
        """A sum of many claims is narrow, so the clock starts shortly before x."""
        nats, time = bromwich.nats(bits), x
        with ctx.workprec(ctx.prec + self.spare_bits(x)):
            a, height = self._tilt(x)
            many = ball(value_of(self._count.mean)) > nats
            while many and self._chernoff(a + 4 * nats / arb(time), x) < height + nats:
                time /= 2
            return Whole(self, time, a, (height - a * time).exp(), shared, x - time)

    def limits(self, x: fmpq) -> tuple[arb, arb]:
        return self._tilt(x)[1].exp(), arb(0)

    def completed(self, total: arb, x: fmpq) -> arb:
        return total + self._atoms.mass(x + self.start).value
