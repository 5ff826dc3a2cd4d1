"""Normal forms of powers and logarithms of normal forms."""

from __future__ import annotations

from typing import TYPE_CHECKING

import sympy as sp
from flint import fmpz

from symrisk.kernel.exact import counts, signs
from symrisk.kernel.exact.atoms import Exp, Log, Power, is_infinite
from symrisk.kernel.exact.failure import NEGATIVE, NONNEGATIVE, NONZERO, POSITIVE, Unproved
from symrisk.kernel.exact.rational import (
    LARGEST_POWER,
    exponential,
    factors,
    polynomial_part,
    tidy,
    total,
)

if TYPE_CHECKING:
    from symrisk.kernel.exact.context import Context


def exp(exponent: sp.Expr) -> sp.Expr:
    if is_infinite(exponent):
        return sp.oo if exponent > 0 else sp.S.Zero
    return tidy(exponential(exponent))


def log(number: sp.Expr, context: Context) -> sp.Expr:
    """The logarithm, split over those factors whose sign is known."""
    signs.require(number, POSITIVE, context)
    rest, parts = factors(number)
    logs = []
    for prime, n in _primes(abs(rest)):
        logs.append(n * Log(prime))
    rest = sp.sign(rest)
    for factor, n in parts:
        sign = signs.possible(factor, context)
        if sign not in (POSITIVE, NEGATIVE):
            rest *= factor**n
        elif isinstance(factor, Exp):
            logs.append(n * factor.args[0])
        else:
            logs.append(n * Log(tidy(min(sign) * factor)))
            rest *= sp.Integer(min(sign)) ** n
    return total(logs if rest == 1 else [*logs, Log(tidy(rest))])


def _primes(number: sp.Rational) -> list[tuple[sp.Integer, int]]:
    """The small prime factors, and what is left."""
    return [
        (sp.Integer(int(prime)), side * int(n))
        for part, side in ((number.p, 1), (number.q, -1))
        for prime, n in fmpz(part).factor_smooth(16)
    ]


def power(base: sp.Expr, exponent: sp.Expr, context: Context) -> sp.Expr:
    if is_infinite(base) and exponent.is_Integer and exponent < 0:
        return sp.S.Zero
    if is_infinite(exponent) or (is_infinite(base) and base < 0):
        raise Unproved("a power of this kind with ∞ has no rule")
    if is_infinite(base):
        signs.require(exponent, NONZERO, context)
        return sp.oo if signs.definite(exponent, context) > 0 else sp.S.Zero
    if exponent.is_Integer:
        if abs(exponent) > LARGEST_POWER:
            raise Unproved("an exponent is too large")
        if exponent < 0:
            signs.require(base, NONZERO, context)
        return tidy(base**exponent)
    if base == 0:
        if not signs.possible(exponent, context) <= NONNEGATIVE:
            signs.require(exponent, POSITIVE, context)
        return sp.Integer(1 - signs.definite(exponent, context))
    if counts.is_whole(exponent, context) and not signs.within(base, POSITIVE, context):
        return _integer_power(base, exponent, context)
    return exp(tidy(exponent * log(base, context)))


def _integer_power(base: sp.Expr, exponent: sp.Expr, context: Context) -> sp.Expr:
    """(ab)^k = a^k b^k needs no positive base when k is an integer."""
    if not signs.possible(exponent, context) <= NONNEGATIVE:
        signs.require(base, NONZERO, context)
    number, parts = factors(base)
    result, negative = power(abs(number), exponent, context), int(bool(number < 0))
    for factor, n in parts:
        sign = signs.possible(factor, context)
        if sign in (POSITIVE, NEGATIVE):
            result *= exp(tidy(n * exponent * log(tidy(min(sign) * factor), context)))
            negative += n * (sign == NEGATIVE)
        else:
            result *= _split_exponent(factor, exponent, context, n < 0 or 0 not in sign) ** n
    if negative % 2:
        result *= _split_exponent(sp.S.NegativeOne, exponent, context, nonzero=True)
    return tidy(result)


def _split_exponent(base: sp.Expr, exponent: sp.Expr, context: Context, nonzero: bool) -> sp.Expr:
    """b^(j + k) = b^j b^k, unless that would divide by a base that may be 0."""
    parts = polynomial_part(exponent)
    splits = tidy(exponent - sum(m * c for m, c in parts.items())) == 0 and all(
        c.is_Integer
        and counts.is_whole(m, context)
        and (nonzero or (c > 0 and signs.possible(m, context) <= NONNEGATIVE))
        for m, c in parts.items()
    )
    if not splits:
        return Power(base, exponent)
    return sp.Mul(
        *(
            (base if m == 1 else Power(base, m)) ** (c % 2 if base == -1 else c)
            for m, c in parts.items()
        )
    )
