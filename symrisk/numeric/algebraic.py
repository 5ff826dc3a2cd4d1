"""The roots of a polynomial that have no form in radicals, as expressions with enclosures."""

from decimal import Decimal
from functools import lru_cache
from itertools import count
from typing import Any

import sympy as sp
from flint import acb, ctx, fmpz_poly

from symrisk.numeric.balls import Unevaluable, Value
from symrisk.numeric.crossing import Enclosed
from symrisk.numeric.evaluation import rational
from symrisk.numeric.precision import exclusive


class RootPart(Enclosed):
    """`RootPart(coefficients, a, b, part)`: of the root nearest to a + bi, the real part if `part`
    is 0, and the imaginary part if it is 1. The whole coefficients start with the constant."""

    def _enclosure(self, _: Any) -> Value:
        root = nearest_root(*self.args[:3])
        return root.imag if self.args[3] else root.real

    def _in_words(self) -> tuple[str | sp.Basic, ...]:
        coefficients, a, b, part = self.args
        z = sp.Symbol("z")
        terms = [c * z**j for j, c in enumerate(coefficients) if c != 0][::-1]
        near = _decimal(a) + (f" + {_decimal(b)}i" if b else "")
        kind = "the root" if not b else f"the {'imaginary' if part else 'real'} part of the root"
        return f"{kind} of ", sp.Add(*terms, evaluate=False), f" near {near}"


def nearest_root(coefficients: sp.Tuple, a: sp.Rational, b: sp.Rational) -> Value:
    """An enclosure of the one root that is certainly nearer to a + bi than all others."""
    return _nearest_root(coefficients, a, b, ctx.prec)


@lru_cache(maxsize=256)  # a quadrature asks at each of its nodes
def _nearest_root(coefficients: sp.Tuple, a: sp.Rational, b: sp.Rational, _precision: int) -> Value:
    roots = [root for root, _ in fmpz_poly([int(c) for c in coefficients]).complex_roots()]
    distances = [abs(root - acb(rational(a), rational(b))) for root in roots]
    for root, distance in zip(roots, distances, strict=True):
        if all(distance < other for other in distances if other is not distance):
            return root
    raise Unevaluable("two roots may be equally near")


def _decimal(number: sp.Rational) -> str:
    return f"{Decimal(number.p) / Decimal(number.q):f}"


@exclusive
def roots_of(polynomial: sp.Poly) -> list[tuple[sp.Expr, sp.Expr]]:
    """The real and imaginary parts of the roots of an irreducible polynomial over the rationals.

    Of two conjugate roots, it has the upper one.
    """
    coefficients = [int(c) for c in reversed(polynomial.clear_denoms()[1].all_coeffs())]
    for digits in count(4, 4):
        with ctx.workprec(64 + 8 * digits):
            roots = [root for root, _ in fmpz_poly(coefficients).complex_roots()]
            marks = [tuple(_rounded(part, digits) for part in (z.real, z.imag)) for z in roots]
            errors = [abs(z - acb(*map(rational, m))) for z, m in zip(roots, marks, strict=True)]
            gaps = [abs(z - w) for i, z in enumerate(roots) for w in roots[:i]]
            if all(2 * error < gap for error in errors for gap in gaps):
                break
    whole = sp.Tuple(*coefficients)
    return [
        (RootPart(whole, a, b, 0), RootPart(whole, a, b, 1) if b else sp.S.Zero)
        for a, b in sorted(marks)
        if b >= 0
    ]


def _rounded(part: Value, digits: int) -> sp.Rational:
    return sp.Rational(*Decimal(part.str(digits, radius=False)).as_integer_ratio())
