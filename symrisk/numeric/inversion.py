"""Inverting a rational Laplace transform, by partial fractions over certified roots."""

import operator
from functools import reduce

import sympy as sp
from flint import acb, acb_poly, arb, fmpq, fmpq_poly

from symrisk.numeric.balls import Unsupported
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


def inverse(transform: Quotient, u: fmpq) -> arb:
    """g(u), where ∫₀^∞ e^(sx) g(x) dx is the transform: minus the residues of it times e^(−su)."""
    top, bottom = transform
    residues = (_residue(top, bottom, root, order, u) for root, order in bottom.complex_roots())
    return -reduce(operator.add, residues).real


def _residue(top: fmpq_poly, bottom: fmpq_poly, root: acb, order: int, u: fmpq) -> acb:
    """The coefficient of h^(order − 1) in top·e^(−su) over bottom/h^order, at s = root + h."""
    above, below = _taylor(top, root, order), _taylor(bottom, root, 2 * order)[order:]
    quotient: list[acb] = []
    for j in range(order):
        known = sum(below[j - i] * quotient[i] for i in range(j))
        quotient.append((above[j] - known) / below[0])
    shares = (quotient[order - 1 - j] * (-u) ** j / arb.fac_ui(j) for j in range(order))
    return sum(shares) * (-root * u).exp()


def _taylor(polynomial: fmpq_poly, point: acb, count: int) -> list[acb]:
    coefficients = []
    for j in range(count):
        coefficients.append(acb_poly(polynomial)(point))
        polynomial = polynomial.derivative() / (j + 1)
    return coefficients
