"""The d.f. of a random sum as Σ P(N = n)·F_n(x), for claims whose sums have a closed form."""

from collections.abc import Callable
from typing import TypeAlias

import sympy as sp
from flint import arb, ctx, fmpq

from symrisk.numeric import balls, budget
from symrisk.numeric.balls import Value, ball, widened
from symrisk.risk.laws import Gamma, InverseGaussian, Law, Normal
from symrisk.values.counts import Number
from symrisk.values.expressions import value_of

METHOD = "a sum over the number of claims, with a bound for its rest"
MOST_TERMS = 20_000
SPARE_BITS = 64
MOST_STEPS = 60  # of the recurrence, for one term
Powers: TypeAlias = Callable[[int], Value]


def by_counting(count: Number, claims: Law, x: fmpq) -> arb | None:
    """None if the claims are not of that kind, or the terms too many."""
    if not isinstance(claims, Gamma | InverseGaussian | Normal):
        return None
    tolerance = arb(2) ** -ctx.prec
    with ctx.workprec(ctx.prec + SPARE_BITS):
        power = _of_gamma(claims, x) if isinstance(claims, Gamma) else _by_formula(claims, x)
        return _total(count, claims, x, power, tolerance)


def _total(count: Number, claims: Law, x: fmpq, power: Powers, tolerance: arb) -> arb | None:
    """Outwards from a typical count, until a geometric series bounds the rest."""
    if count.fixed is not None:
        return ball(power(count.fixed))
    falls = not isinstance(claims, Normal)  # F_n(x), as n grows
    _, a, b = map(ball, count.recursion())
    mean = ball(value_of(count.mean))
    is_slow = isinstance(claims, Gamma) and not _has_a_recurrence(claims)
    typical = (mean * x / value_of(claims.mean())).sqrt().min(mean) if falls else mean
    if falls and typical * ctx.prec / (1 - a.max(0)) > (MOST_TERMS / 10**is_slow) ** 2 / 8:
        return None
    start = int(typical.mid().floor().unique_fmpz())
    first = count.mass(start)
    total = first * (value := power(start))
    n, mass = start, first
    while n != count.most:
        budget.check()
        ratio = a + b / (n + 1)  # the ratios are monotone, and tend to a
        most = ratio.max(a)
        rest = (mass * most / (1 - most) if most < 1 else arb(1)) * (value if falls else 1)
        if abs(rest) < tolerance * abs(total).mid():
            total = widened(total, rest)
            break
        if falls and n > start + MOST_TERMS:
            return None
        n, mass = n + 1, mass * ratio
        total += mass * (value := power(n))
    n, mass = start, first
    while n > 0:
        budget.check()
        ratio = a + b / n
        if b >= 0 and ratio > 1 and (rest := mass / (ratio - 1)) < tolerance * abs(total).mid():
            return widened(total, rest)
        if falls and n < start - MOST_TERMS:
            return None
        n, mass = n - 1, mass / ratio
        total += mass * power(n)
    return total


def _by_formula(claims: InverseGaussian | Normal, x: fmpq) -> Powers:
    n, at = sp.Dummy("n", positive=True), sp.Dummy("x", real=True)
    if isinstance(claims, Normal):
        total: Law = Normal(mu=n * claims.mu, sigma=sp.sqrt(n) * claims.sigma)
    else:
        total = InverseGaussian(mean=n * claims.mean(), shape=n**2 * claims.shape)
    formula = total._cdf(at)
    return lambda k: value_of(formula, {n: fmpq(k), at: x}) if k else fmpq(int(x >= 0))


def _has_a_recurrence(claims: Gamma) -> bool:
    return bool(claims.shape.is_Rational and claims.shape.p <= MOST_STEPS)


def _of_gamma(claims: Gamma, x: fmpq) -> Powers:
    """P(a, z) − P(a + 1, z) = z^a e^−z/Γ(a + 1), so a shape p/q links F_n with F_(n + q)."""
    shape, z = value_of(claims.shape), ball(value_of(claims.rate) * x)
    p, q = (claims.shape.p, claims.shape.q) if _has_a_recurrence(claims) else (0, 0)
    known: dict[int, Value] = {0: fmpq(1)}
    log_z = z.log()

    def fall(n: int) -> arb:
        a, steps = arb(n * shape), arb(1)
        for j in range(p - 1, 0, -1):
            steps = 1 + steps * z / (a + j)
        return (a * log_z - z - (a + 1).lgamma()).exp() * steps

    def next_power(n: int) -> Value:
        if n + q in known:
            return known[n + q] + fall(n)
        if n - q in known:
            difference = known[n - q] - fall(n - q)
            if difference.rel_accuracy_bits() > ctx.prec - SPARE_BITS:
                return difference
        return balls.lower_gamma(n * shape, z) * arb(n * shape).rgamma()

    return lambda n: known[n] if n in known else known.setdefault(n, next_power(n))
