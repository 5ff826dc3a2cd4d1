"""Inverting a rational Laplace transform, by partial fractions over certified roots."""

from bisect import bisect_right

import sympy as sp
from flint import acb, acb_poly, arb, ctx, fmpq, fmpq_poly

from symrisk.numeric import budget
from symrisk.numeric.balls import Unsupported, Value, sign, widened
from symrisk.numeric.evaluation import rational

Quotient = tuple[fmpq_poly, fmpq_poly]


def as_quotient(expression: sp.Expr, s: sp.Symbol) -> Quotient:
    """A rational function of s with rational coefficients, in lowest terms."""
    one = fmpq_poly([1])
    if expression == s or expression.is_Rational:
        return fmpq_poly([0, 1] if expression == s else [rational(expression)]), one
    if expression.is_Pow and expression.exp.is_Integer:
        n = int(expression.exp)
        top, bottom = as_quotient(expression.base, s)[:: 1 if n >= 0 else -1]
        return top ** abs(n), bottom ** abs(n)
    if not expression.is_Add and not expression.is_Mul:
        raise Unsupported("not a rational function")
    top, bottom = as_quotient(expression.args[0], s)
    for part in expression.args[1:]:
        p, q = as_quotient(part, s)
        top, bottom = (top * p if expression.is_Mul else top * q + p * bottom), bottom * q
        common = top.gcd(bottom)
        top, bottom = top // common, bottom // common
    return top, bottom


class PartialFractions:
    """g(u), where ∫₀^∞ e^(sx) g(x) dx is the transform: minus the residues of it times e^(−su)."""

    def __init__(self, transform: Quotient) -> None:
        self._top, self._bottom = transform
        self._precision = 0
        self._terms: list[tuple[Value, list[Value]]] = []  # those that fall slowest are first
        self._rates: list[arb] = []
        self._size = arb(0)

    def __call__(self, u: fmpq) -> arb:
        if self._precision < ctx.prec:
            self._terms = sorted(self._find_terms(), key=lambda term: -term[0].real.upper())
            self._rates = [-decay.real.upper() for decay, _ in self._terms]
            self._size = sum(abs(c) for _, coefficients in self._terms for c in coefficients)
            self._precision = ctx.prec
        at, total = arb(u), arb(0)
        alive = bisect_right(self._rates, self._rates[0] + ctx.prec / at) if u else len(self._rates)
        for decay, (factor, *lower) in self._terms[:alive]:
            for coefficient in lower:
                factor = factor * at + coefficient
            total += (factor * (decay * at).exp()).real
        if alive == len(self._rates):
            return total
        degree = max(len(coefficients) for _, coefficients in self._terms) - 1
        return widened(total, self._size * (1 + at) ** degree * (-self._rates[alive] * at).exp())

    def _find_terms(self) -> list[tuple[Value, list[Value]]]:
        """Each exponent with its polynomial. One of two conjugate roots stands for both."""
        terms = []
        with ctx.workprec(ctx.prec + 4 * self._bottom.degree()):  # a polynomial's terms cancel
            for root, order in self._bottom.complex_roots():
                budget.check()
                if root.imag.is_zero():
                    terms.append((-root.real, [-c.real for c in self._residue(root, order)]))
                elif sign(root.imag) > 0:
                    terms.append((-root, [-2 * c for c in self._residue(root, order)]))
        return terms

    def _residue(self, root: acb, order: int) -> list[acb]:
        """The residue is e^(−root·u) times the polynomial in u with these, the highest first."""
        above = _taylor(self._top, root, order)
        below = _taylor(self._bottom, root, 2 * order)[order:]
        quotient: list[acb] = []
        for j in range(order):
            known = sum(below[j - i] * quotient[i] for i in range(j))
            quotient.append((above[j] - known) / below[0])
        powers = range(order - 1, -1, -1)
        return [c * (-1) ** j / arb.fac_ui(j) for c, j in zip(quotient, powers, strict=True)]


def _taylor(polynomial: fmpq_poly, point: acb, count: int) -> list[acb]:
    coefficients = []
    for j in range(count):
        coefficients.append(acb_poly(polynomial)(point))
        polynomial = polynomial.derivative() / (j + 1)
    return coefficients
