"""Arithmetic on values that stay exact rationals while they can, and then become Arb balls."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeAlias

from flint import acb, arb, ctx, fmpq, fmpz

Value: TypeAlias = Any  # fmpq, arb or acb
EXACT_BITS = 4000  # beyond this a rational costs more than it is worth
MOST_TERMS = 1_000_000


class Unevaluable(Exception):
    """No value was found. More precision may help."""


class Unsupported(Unevaluable):
    """No value was found, and more precision will not help."""


class Undefined(Unsupported):
    """There certainly is no real value."""


class Pole(Undefined):
    """A division by exactly zero."""


def ball(value: Value) -> Value:
    return arb(value) if isinstance(value, fmpq) else value


def finite(value: Value) -> Value:
    if not isinstance(value, fmpq) and not value.is_finite():
        raise Unevaluable("the enclosure is unbounded")
    return value


def real(value: Value) -> Value:
    if isinstance(value, acb):
        if not value.imag.is_zero():
            raise Unsupported("a complex number where a real one is needed")
        return value.real
    return value


def sign(value: Value) -> int:
    """The sign, if it is certain."""
    value = real(value)
    if value > 0:
        return 1
    if value < 0:
        return -1
    if value == 0:
        return 0
    raise Unevaluable("the enclosure contains zero")


def whole(value: Value) -> int | None:
    """The value as an integer, if it certainly is one."""
    if isinstance(value, fmpq):
        return int(value.p) if value.q == 1 else None
    if isinstance(value, arb) and value.is_integer() and abs(value) < 2**62:
        return int(value.unique_fmpz())
    return None


def widened(value: Value, error: Value) -> Value:
    margin = arb(0, abs(ball(error)).upper())
    return value + (acb(margin, margin) if isinstance(value, acb) else margin)


@contextmanager
def series_of(length: int) -> Iterator[None]:
    """Inside this block, Arb's power series have so many terms."""
    before, ctx.cap = ctx.cap, length
    try:
        yield
    finally:
        ctx.cap = before


def exact(value: arb) -> fmpq:
    """The midpoint of a ball."""
    mantissa, exponent = value.mid().man_exp()
    return fmpq(mantissa) * fmpq(2) ** int(exponent)


def power(base: Value, exponent: Value) -> Value:
    """A real power has a positive base, or base 0 and a positive exponent. 0⁰ is 1."""
    if (n := whole(exponent)) is not None:
        return whole_power(base, n)
    if isinstance(base, acb):
        return (exponent * logarithm(base)).exp()
    if base > 0:
        return (exponent * ball(base).log()).exp()
    if base < 0:
        if isinstance(exponent, arb) and exponent.contains_integer():
            raise Unevaluable("the exponent may be an integer")
        raise Undefined("a fractional power of a negative number")
    if base == 0 and sign(exponent) > 0:
        return fmpq(0)
    if base == 0:
        raise Pole("division by zero")
    raise Unevaluable("the base may be zero")


def whole_power(base: Value, n: int) -> Value:
    if n < 0 and base == 0:
        raise Pole("division by zero")
    if n == -1:
        return 1 / base
    if isinstance(base, fmpq) and abs(n) * max(base.height_bits() - 1, 0) <= EXACT_BITS:
        return base ** (n % 2 if abs(base) == 1 else min(n, 1) if base == 0 else n)
    return base * base if n == 2 else ball(base) ** n


def logarithm(value: Value) -> Value:
    if isinstance(value, acb):
        if not value.real > 0:  # away from the cut, so that the result is holomorphic
            raise Unevaluable("near the branch cut")
    elif sign(value) <= 0:
        raise (Pole if value == 0 else Undefined)("the logarithm of a number that is not positive")
    return fmpq(0) if value == 1 else ball(value).log()


def gamma(value: Value) -> Value:
    if (n := whole(value)) is not None:
        if n <= 0:
            raise Pole("a pole of the gamma function")
        if n <= 400:
            return fmpq(fmpz.fac_ui(n - 1))
    return ball(value).gamma()


def binomial(top: Value, bottom: Value) -> Value:
    k = whole(bottom)
    if k is None:
        return gamma(top + 1) * ball(bottom + 1).rgamma() * ball(top - bottom + 1).rgamma()
    if k < 0:
        return fmpq(0)
    n = whole(top)
    if n is not None and 0 <= n <= 10_000:
        return fmpq(fmpz.bin_uiui(n, k)) if k <= n else fmpq(0)
    return ball(top - k + 1).rising(k) * arb(k + 1).rgamma()


def upper_gamma(shape: Value, z: Value) -> Value:
    if isinstance(z, acb) or isinstance(shape, acb):
        logarithm(acb(z))
        return acb(z).gamma_upper(shape)
    if sign(z) < 0:
        raise Undefined("an incomplete gamma function at a negative point")
    if _has_series(shape, z):
        return _gamma_series(shape, z, 1) if z > shape else gamma(shape) - lower_gamma(shape, z)
    return ball(z).gamma_upper(shape)


def lower_gamma(shape: Value, z: Value) -> Value:
    """Arb's own series can blow up at a large shape, and Γ − Γ(shape, z) cancels at a small z."""
    if isinstance(z, arb | fmpq) and isinstance(shape, arb | fmpq) and z >= 0 and shape > 0:
        if _has_series(shape, z):
            return (
                gamma(shape) - upper_gamma(shape, z) if z > shape else _gamma_series(shape, z, -1)
            )
        direct = ball(z).gamma_lower(shape)
        if direct.is_finite() and direct.rel_accuracy_bits() > ctx.prec // 2:
            return direct
        if z < shape:  # Kummer's transformation has positive terms
            series = ball(z).hypgeom_1f1(1, shape + 1)
            return power(z, shape) * ball(-z).exp() * series / shape
    return gamma(shape) - upper_gamma(shape, z)


def _has_series(shape: Value, z: Value) -> bool:
    """At a large shape, Arb can take seconds and then give no digit."""
    return bool(
        shape > ctx.prec and z > 0 and z < 4 * shape and (z > shape or z < shape + fmpq(1, 2))
    )


def _gamma_series(shape: Value, z: Value, side: int) -> Value:
    """The integral above z or below it, on the side away from the peak, by repeated parts.

    The ratios of the terms fall, so a geometric series bounds the rest.
    """
    a, z = ball(shape), ball(z)
    total, term, small = arb(0), 1 / (z if side > 0 else a), arb(2) ** -ctx.prec
    for n in range(1, MOST_TERMS):
        ratio = abs(a - n) / z if side > 0 else z / (a + n)
        total, term = total + term, term * ratio
        if term < total * small * (1 - ratio) or (side > 0 and not n + 1 < a):
            return (a * z.log() - z).exp() * widened(total, term / (1 - ratio))
    raise Unsupported("the shape of the incomplete gamma function is too large")


def incomplete_beta(a: Value, b: Value, low: Value, high: Value) -> Value:
    """∫ t^(a − 1) (1 − t)^(b − 1) dt between two points of [0, 1]."""
    if low != 0:
        return incomplete_beta(a, b, fmpq(0), high) - incomplete_beta(a, b, fmpq(0), low)
    a, b, x = real(a), real(b), real(high)
    if sign(a) <= 0 or sign(x) < 0 or sign(1 - x) < 0 or (x == 1 and sign(b) <= 0):
        raise Undefined("an incomplete beta function outside its domain")
    if x == 0:
        return fmpq(0)
    if x == 1:
        return beta(a, b)
    j, k = whole(a), whole(b)
    if j and k and k > 0 and isinstance(x, fmpq) and (j + k) * x.height_bits() <= EXACT_BITS:
        n = j + k - 1  # a binomial tail, which stays exact
        terms = (fmpz.bin_uiui(n, i) * x**i * (1 - x) ** (n - i) for i in range(j, n + 1))
        return sum(terms) / (j * fmpz.bin_uiui(n, j))
    if b > 0 and x > (a + 1) / (a + b + 2):
        return beta(a, b) - _beta_series(b, a, 1 - x)
    return _beta_series(a, b, x)


def _beta_series(a: Value, b: Value, x: Value) -> Value:
    """The terms are positive, and fall from the start if x is below the mean a/(a + b)."""
    front, series = power(x, a) * power(1 - x, b) / a, ball(x).hypgeom_2f1(a + b, 1, a + 1)
    if not (series.is_finite() and series.rel_accuracy_bits() > ctx.prec // 2):
        total, term = arb(0), arb(1)
        for n in range(MOST_TERMS):
            ratio = ball(x * (a + b + n) / (a + 1 + n))
            total, term, most = total + term, term * ratio, ratio.max(x)  # ratios tend to x
            if ratio > 0 and most < 1 and term < total * (1 - most) * arb(2) ** -ctx.prec:
                return front * widened(total, term / (1 - most))
    return front * series


def beta(a: Value, b: Value) -> Value:
    return gamma(a) * gamma(b) / gamma(a + b)


def inverse_erf(value: Value) -> Value:
    if sign(1 - abs(value := real(value))) <= 0:
        raise Undefined("the inverse error function of a number that is not between −1 and 1")
    if abs(value) > fmpq(1, 2):  # the distance from ±1 is exact before it is rounded
        return sign(value) * ball(1 - abs(value)).erfcinv()
    return fmpq(0) if value == 0 else ball(value).erfinv()


def polygamma(order: Value, z: Value) -> Value:
    if (n := whole(order)) is None or n < 0:
        raise Unsupported("a polygamma function whose order is not a whole number")
    result = acb(z).polygamma(n)
    return result if isinstance(z, acb) else result.real


def _right_of_zero(name: str) -> Callable[[Value, Value], Value]:
    """A function of an order and a point, with a branch cut along the negative axis."""

    def function(order: Value, z: Value) -> Value:
        logarithm(z)
        return getattr(acb(z) if isinstance(order, acb) else ball(z), name)(order)

    return function


def _kummer(a: Value, b: Value, z: Value) -> Value:
    return ball(z).hypgeom_1f1(real(a), real(b))


def _method(name: str) -> Callable[[Value], Value]:
    return lambda value: getattr(ball(value), name)()


def _on_real_interval(name: str, closed_range: bool) -> Callable[[Value], Value]:
    """An inverse function, whose branch cuts keep clear of the unit disc and the real axis."""

    def inverse(value: Value) -> Value:
        if isinstance(value, acb):
            if not abs(value if closed_range else value.imag) < 1:
                raise Unevaluable("near a branch cut")
        elif closed_range and abs(value) > 1:
            raise Undefined(f"{name} of a number beyond 1")
        return getattr(ball(value), name)()

    return inverse


_MEROMORPHIC = "sin cos tan cot sec csc sinh cosh tanh coth erf erfc erfi".split()  # noqa: SIM905

# By SymPy's name. On a complex ball each is holomorphic, or else it refuses.
FUNCTIONS: dict[str, Callable[..., Value]] = {
    **{name: _method(name) for name in _MEROMORPHIC},
    "exp": lambda z: fmpq(1) if z == 0 else ball(z).exp(),
    "log": lambda z, base=None: (
        logarithm(z) if base is None else logarithm(z) * power(logarithm(base), fmpq(-1))
    ),
    "atan": _on_real_interval("atan", closed_range=False),
    "asinh": _on_real_interval("asinh", closed_range=False),
    "asin": _on_real_interval("asin", closed_range=True),
    "acos": _on_real_interval("acos", closed_range=True),
    "atanh": _on_real_interval("atanh", closed_range=True),
    "gamma": gamma,
    "factorial": lambda n: gamma(n + 1),
    "beta": lambda a, b=None: beta(a, a if b is None else b),
    "betainc": incomplete_beta,
    "betainc_regularized": lambda a, b, *ends: incomplete_beta(a, b, *ends) / beta(a, b),
    "binomial": binomial,
    "uppergamma": upper_gamma,
    "lowergamma": lower_gamma,
    "polygamma": polygamma,
    "digamma": lambda z: polygamma(fmpq(0), z),
    "erfinv": inverse_erf,
    "erfcinv": lambda z: inverse_erf(1 - z),
    "expint": _right_of_zero("expint"),
    "besselk": _right_of_zero("bessel_k"),
    "besseli": _right_of_zero("bessel_i"),
    "hyp1f1": _kummer,
    "zeta": lambda z: ball(real(z)).zeta(),
    "Ei": lambda z: ball(real(z)).ei(),
}
