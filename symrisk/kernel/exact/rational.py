"""Rational functions of atoms, in lowest terms and with their exponentials merged.

Nothing here has a side condition: the caller has already shown that the denominators are not 0.
"""

from collections.abc import Iterable
from functools import lru_cache, reduce
from math import prod
from typing import Any

import sympy as sp
from flint import fmpq, fmpq_mpoly_ctx

from symrisk.kernel.exact.atoms import Exp, Log, Power, generators, looks_negative, rank
from symrisk.kernel.exact.failure import Unproved
from symrisk.language import over, plus, times

Polynomial = Any  # flint's fmpq_mpoly
LARGEST_EXPANSION = 120
LARGEST_POWER = 100_000
HIGHEST_DEGREE = 150  # FLINT can take minutes and gigabytes to factor a higher one
HIGHEST_POWER = 8  # of one exponential that another is taken to be


class _Fraction:
    """An expression as a quotient of two coprime polynomials in its generators."""

    def __init__(self, expression: sp.Expr) -> None:
        found = set(generators(expression))
        self._powers = _in_common_units({atom for atom in found if isinstance(atom, Exp)})
        found = {unit for atom in found for unit in self._powers.get(atom, [atom])}
        self.atoms = sorted(found, key=rank)
        self._ring = fmpq_mpoly_ctx.get(("x", len(self.atoms) or 1), "deglex")
        self._variables = dict(zip(self.atoms, self._ring.gens(), strict=False))
        self._one = self._ring.constant(1)
        top, bottom = self._read(expression)
        common = top.gcd(bottom)
        common *= (bottom / common).leading_coefficient()
        self.top, self.bottom = top / common, bottom / common

    def _read(self, node: sp.Expr) -> tuple[Polynomial, Polynomial]:
        one = self._one
        if node.is_Rational:
            return one * fmpq(node.p, node.q), one
        if self._powers and node in self._powers:
            powers = [(self._variables[unit], n) for unit, n in self._powers[node].items()]
            return tuple(
                prod((x ** (s * n) for x, n in powers if s * n > 0), start=one) for s in (1, -1)
            )
        if node in self._variables:
            return self._variables[node], one
        if node.is_Pow:
            top, bottom = self._read(node.base)
            n = int(node.exp)
            if abs(n) > LARGEST_EXPANSION and max(len(top), len(bottom)) > 1:
                raise Unproved("a power is too large to expand")
            if n < 0 and top.is_zero():
                raise ZeroDivisionError(node)
            return (top**n, bottom**n) if n >= 0 else (bottom**-n, top**-n)
        top, bottom = self._read(node.args[0])
        for part in node.args[1:]:
            p, q = self._read(part)
            if node.is_Mul:
                top, bottom = top * p, bottom * q
            elif bottom == q:
                top = top + p
            else:
                common = bottom.gcd(q)
                top, bottom = top * (q / common) + p * (bottom / common), bottom * (q / common)
        return top, bottom

    def write(self, polynomial: Polynomial, shift: sp.Expr = sp.S.Zero) -> sp.Expr:
        """The polynomial times e^shift, with one exponential a term."""
        terms = []
        for powers, coefficient in polynomial.terms():
            factors, exponent = [] if coefficient == 1 else [_number(coefficient)], [shift]
            for atom, n in zip(self.atoms, map(int, powers), strict=False):
                if n == 0:
                    continue
                if isinstance(atom, Exp):
                    exponent.append(atom.args[0] if n == 1 else n * atom.args[0])
                elif isinstance(atom, Power) and atom.args[0] == -1:
                    factors.append(atom ** (n % 2))
                else:
                    factors.append(atom if n == 1 else atom**n)
            if len(exponent) > 1 or shift is not sp.S.Zero:
                factors.append(exponential(sp.Add(*exponent)))
            terms.append(factors[0] if len(factors) == 1 else sp.Mul(*factors))
        return sp.Add(*terms)

    def exponents(self, polynomial: Polynomial) -> list[sp.Expr]:
        """The exponent of each term's exponential."""
        return [
            sp.Add(
                *(
                    int(n) * a.args[0]
                    for a, n in zip(self.atoms, powers, strict=False)
                    if n and isinstance(a, Exp)
                )
            )
            for powers in polynomial.monoms()
        ]


_fraction = lru_cache(maxsize=20_000)(_Fraction)


def _in_common_units(exponentials: set[sp.Expr]) -> dict[sp.Expr, dict[sp.Expr, int]]:
    """Each as a product of powers of a few, so that e^(2x + y) − e^y is seen to factor."""
    if len(exponentials) < 2:
        return {}
    parts = {atom: _summands(atom.args[0]) for atom in exponentials}
    sizes: dict[sp.Expr, list[sp.Rational]] = {}
    for summands in parts.values():
        for monomial, coefficient in summands.items():
            sizes.setdefault(monomial, []).append(abs(coefficient))

    def power(monomial: sp.Expr, coefficient: sp.Rational) -> tuple[sp.Expr, int]:
        unit = reduce(sp.Rational.gcd, sizes[monomial])
        unit = unit if max(sizes[monomial]) <= HIGHEST_POWER * unit else abs(coefficient)
        return Exp(unit * monomial), int(coefficient / unit)

    return {atom: dict(power(*item) for item in parts[atom].items()) for atom in exponentials}


def _summands(exponent: sp.Expr) -> dict[sp.Expr, sp.Rational]:
    whole = polynomial_part(exponent)
    if (rest := tidy(exponent - sp.Add(*(m * c for m, c in whole.items())))) == 0:
        return whole
    sign = sp.Integer(-1 if looks_negative(rest) else 1)
    return whole | {tidy(sign * rest): sign}


def _number(coefficient: fmpq) -> sp.Rational:
    return _rational(int(coefficient.p), int(coefficient.q))


_rational = lru_cache(maxsize=20_000)(sp.Rational.from_coprime_ints)


@lru_cache(maxsize=20_000)
def tidy(expression: sp.Expr) -> sp.Expr:
    """One quotient of expanded sums. It is 0 if the terms of the numerator cancel."""
    if not expression.args:
        return expression
    if (expression.is_Add or expression.is_Mul) and all(n.is_Rational for n in expression.args):
        numbers = [fmpq(n.p, n.q) for n in expression.args]
        return _number(sum(numbers) if expression.is_Add else prod(numbers))
    for _ in range(4):  # merging exponentials may free a rational factor: √x √x is x
        fraction = _fraction(expression)
        below = fraction.exponents(fraction.bottom)
        shift = -below[0] if len(set(below)) == 1 else sp.S.Zero
        result, bottom = (fraction.write(p, shift) for p in (fraction.top, fraction.bottom))
        result = result if bottom is sp.S.One else result / bottom
        if result == expression or not result.has(Exp, Power, sp.I):
            break
        expression = result
    return result


@lru_cache(maxsize=20_000)
def exponential(exponent: sp.Expr) -> sp.Expr:
    """e^exponent, with whole multiples of logarithms taken out: e^(y + 2 log x) is x² e^y."""
    exponent, factor = tidy(exponent), sp.S.One
    for atom in set(generators(exponent)):
        if isinstance(atom, Log) and (n := sp.floor(polynomial_part(exponent).get(atom, 0))):
            if abs(n) > LARGEST_POWER:
                raise Unproved("an exponent is too large")
            exponent, factor = tidy(exponent - n * atom), factor * atom.args[0] ** n
    return factor if exponent == 0 else factor * Exp(exponent)


@lru_cache(maxsize=20_000)
def polynomial_part(expression: sp.Expr) -> dict[sp.Expr, sp.Rational]:
    """The quotient of numerator by denominator, as monomial → coefficient."""
    fraction = _fraction(expression)
    return {
        sp.Mul(*(a ** int(n) for a, n in zip(fraction.atoms, powers, strict=False))): _number(c)
        for powers, c in (fraction.top // fraction.bottom).terms()
    }


def constant_term(expression: sp.Expr) -> sp.Rational:
    return polynomial_part(expression).get(sp.S.One, sp.S.Zero)


@lru_cache(maxsize=20_000)
def factors(expression: sp.Expr) -> tuple[sp.Rational, tuple[tuple[sp.Expr, int], ...]]:
    """A number, and irreducible factors with their powers."""
    fraction = _fraction(expression)
    number, found = sp.S.One, []
    for polynomial, side in ((fraction.top, 1), (fraction.bottom, -1)):
        if len(polynomial) > 1 and _degree(polynomial) > HIGHEST_DEGREE:
            raise Unproved("a polynomial is too large to factor")
        content, parts = polynomial.factor()
        number *= _number(content) ** side
        for part, n in parts:
            if len(part) == 1:
                found.append((fraction.write(part), side * int(n)))
                continue
            # 1 + e^x and −e^−x − 1 differ by a factor, so one of them must stand for both.
            exponents = set(fraction.exponents(part))
            shifts = {sp.S.Zero} if any(map(_is_root, exponents)) else exponents
            written, sign, shift = min(
                (
                    (choice, sign, shift)
                    for shift in shifts
                    for sign in (1, -1)
                    if not looks_negative(choice := fraction.write(sign * part, -shift))
                ),
                key=lambda option: rank(option[0]),
            )
            number *= sign ** int(n)
            found.append((written, side * int(n)))
            if shift != 0:
                found.append((Exp(tidy(shift)), side * int(n)))
    return number, tuple(found)


def _degree(polynomial: Polynomial) -> int:
    """The greatest in any one generator, but for a power of it that divides all the terms."""
    return max(max(powers) - min(powers) for powers in zip(*polynomial.monoms(), strict=True))


def _is_root(exponent: sp.Expr) -> bool:
    """Whether e^exponent holds a root, such as √x, whose inverse would bring in a denominator."""
    return any(isinstance(monomial, Log) for monomial in polynomial_part(exponent))


@lru_cache(maxsize=20_000)
def quotient(expression: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """Numerator and denominator."""
    fraction = _fraction(expression)
    return fraction.write(fraction.top), fraction.write(fraction.bottom)


def terms(expression: sp.Expr) -> list[sp.Expr]:
    """The terms of the numerator, each over the denominator."""
    top, bottom = quotient(expression)
    return [] if top == 0 else [divided(term, bottom) for term in sp.Add.make_args(top)]


def replaced(expression: sp.Expr, values: dict[sp.Expr, sp.Expr]) -> sp.Expr:
    """With generators replaced where they are generators, and not inside other atoms."""
    if expression in values:
        return values[expression]
    if expression.is_Add or expression.is_Mul or expression.is_Pow:
        return expression.func(*(replaced(part, values) for part in expression.args))
    return expression


@lru_cache(maxsize=20_000)
def coefficients(expression: sp.Expr, atom: sp.Expr) -> tuple[sp.Expr, ...] | None:
    """Those of 1, atom, atom², …, if the expression is a polynomial in that generator."""
    top, bottom = quotient(expression)
    if atom in generators(bottom):
        return None
    found: dict[int, sp.Expr] = {}
    for term in sp.Add.make_args(top):
        powers = ((f, sp.S.One) if f == atom else f.as_base_exp() for f in sp.Mul.make_args(term))
        n = sum(int(e) for base, e in powers if base == atom and e.is_Integer)
        found[n] = found.get(n, 0) + term / atom**n
    return tuple(divided(found.get(n, sp.S.Zero), bottom) for n in range(max(found) + 1))


@lru_cache(maxsize=20_000)
def linear(expression: sp.Expr, atom: sp.Expr) -> tuple[sp.Expr, sp.Expr] | None:
    """(slope, root) if the expression is slope·(atom − root), and neither holds the atom."""
    found = coefficients(expression, atom)
    if found is None or len(found) != 2 or any(part.has(atom) for part in found):
        return None
    return found[1], divided(-found[0], found[1])


@lru_cache(maxsize=20_000)
def divided(top: sp.Expr, bottom: sp.Expr) -> sp.Expr:
    """`tidy(top / bottom)`, without SymPy's own slow simplification on the way."""
    return tidy(top if bottom is sp.S.One else over(top, bottom))


def total(parts: Iterable[sp.Expr | int]) -> sp.Expr:
    terms = [term for term in parts if term is not sp.S.Zero]
    return tidy(plus(*terms))


def product(parts: Iterable[sp.Expr | int]) -> sp.Expr:
    factors = [factor for factor in parts if factor is not sp.S.One]
    return tidy(times(*factors))
