"""The function whose transform ∫₀^∞ e^(sx) g(x) dx is rational: one term for each pole."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import sympy as sp
from sympy import I, cos, exp, factorial, sin, sqrt

from symrisk.errors import NoAnswer
from symrisk.language import computed
from symrisk.numeric.algebraic import roots_of
from symrisk.risk.laws.pieces import fails, holds

_Z = sp.Dummy("z")


@dataclass(frozen=True)
class Pole:
    """The point z = decay + i·frequency, which stands for its conjugate too.

    Each of the `weights` is a polynomial in z: the j-th is the coefficient of 1/(z − s)^(j + 1).
    """

    decay: sp.Expr
    frequency: sp.Expr
    weights: tuple[sp.Expr, ...]

    def named(self, decay: sp.Expr, frequency: sp.Expr) -> "Pole":
        return replace(self, decay=decay, frequency=frequency if self.frequency != 0 else sp.S.Zero)

    def amplitudes(self) -> list[tuple[sp.Expr, sp.Expr]]:
        """For each power of u, the coefficients of the cosine and of the sine."""
        with computed():
            if self.frequency == 0:
                return [
                    (sp.factor_terms(sp.expand(w.subs(_Z, self.decay))), 0) for w in self.weights
                ]
            a, b = sp.Dummy(real=True), sp.Dummy(real=True)
            doubled = (sp.expand(2 * w.subs(_Z, a + I * b)) for w in self.weights)
            at = {a: self.decay, b: self.frequency}
            return [(w.coeff(I, 0).subs(at), w.coeff(I).subs(at)) for w in doubled]

    def term(self, u: sp.Expr, amplitudes: list[tuple[sp.Expr, sp.Expr]]) -> sp.Expr:
        with computed():
            waves = (
                a * cos(self.frequency * u) + b * sin(self.frequency * u) for a, b in amplitudes
            )
            powers = (wave * u**j / factorial(j) for j, wave in enumerate(waves))
            return sp.Add(*powers) * exp(-self.decay * u)

    def fraction(self, s: sp.Expr, amplitudes: list[tuple[sp.Expr, sp.Expr]]) -> sp.Expr:
        """The transform of its term."""
        with computed():
            gap, b, fractions = self.decay - s, self.frequency, []
            real, imaginary = sp.S.One, sp.S.Zero  # of (gap + ib)^j
            for j, (cosine, sine) in enumerate(amplitudes, 1):
                real, imaginary = real * gap - imaginary * b, real * b + imaginary * gap
                waves = (cosine * real + sine * imaginary) / (gap**2 + b**2) ** j
                fractions.append(cosine / gap**j if b == 0 else waves)
            return sp.Add(*fractions)


def poles(transform: sp.Expr, s: sp.Symbol) -> list[Pole]:
    """Of a rational function that vanishes at ∞, whose pole furthest to the left is real."""
    with computed():
        above, below = (sp.Poly(p.subs(s, _Z), _Z) for p in sp.cancel(transform).as_numer_denom())
        found = [
            Pole(*root, _weights(above, below, factor, order))
            for factor, order in below.factor_list()[1]
            for root in _roots(factor, all_real=below.degree() == 2)
        ]
        if transform.free_symbols == {s}:
            found.sort(key=lambda pole: pole.decay.evalf(30))
        return found


def _roots(factor: sp.Poly, all_real: bool) -> Iterator[tuple[sp.Expr, sp.Expr]]:
    _, *rest = factor.monic().all_coeffs()
    if len(rest) == 1:
        yield sp.factor(-rest[0]), sp.S.Zero
    elif len(rest) == 2:
        centre, square = sp.factor(-rest[0] / 2), sp.factor(rest[0] ** 2 / 4 - rest[1])
        if all_real or holds(square > 0):
            yield from ((centre + side * _square_root(square), sp.S.Zero) for side in (-1, 1))
        elif fails(square > 0):
            yield centre, _square_root(-square)
        else:
            raise NoAnswer("whether the transform's poles are real depends on the parameters")
    elif all(c.is_Rational for c in rest):
        yield from roots_of(sp.Poly([1, *rest], _Z))
    else:
        raise NoAnswer(
            f"the transform's poles are the roots of a polynomial of degree {len(rest)}, which "
            "needs rational numbers for the parameters"
        )


def _square_root(square: sp.Expr) -> sp.Expr:
    """One of the two, with the square factors in front."""
    powers = square.as_powers_dict().items()
    front = sp.Mul(*(base ** (n // 2) for base, n in powers if base.free_symbols and n.is_Integer))
    return front * sqrt(sp.factor(square / front**2))


def _weights(above: sp.Poly, below: sp.Poly, factor: sp.Poly, order: int) -> tuple[sp.Expr, ...]:
    """Divide the two Taylor series in z − s, calculating modulo the factor that z is a root of."""
    modulus = factor.as_expr()

    def taylor(polynomial: sp.Poly, j: int) -> sp.Expr:
        return (-1) ** j * polynomial.as_expr().diff(_Z, j) / factorial(j)

    inverse = sp.invert(taylor(below, order), modulus, _Z)
    series: list[sp.Expr] = []
    for j in range(order):
        known = sum(c * taylor(below, order + j - i) for i, c in enumerate(series))
        series.append(sp.rem(sp.expand((taylor(above, j) - known) * inverse), modulus, _Z))
    return tuple(reversed(series))
