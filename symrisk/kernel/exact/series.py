"""Asymptotic expansions as X → ∞, in powers of X, its iterated logarithms, and exponentials.

Exponents may be symbolic, so two terms need not be comparable. A term leads only if it is shown
to dominate every other term and every remainder.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import lru_cache
from itertools import product
from typing import TYPE_CHECKING, TypeAlias

import sympy as sp

from symrisk.kernel.exact import effort, rational, signs
from symrisk.kernel.exact.failure import NEGATIVE, Unproved, having
from symrisk.language import times

if TYPE_CHECKING:
    from symrisk.kernel.exact.context import Context

# An integer k is the k-th iterated logarithm of X; a monomial m, which tends to ∞, is e^m.
Scale: TypeAlias = "int | Monomial"


class TooShort(Unproved):
    """The known terms cancel, and the remainder decides."""


@dataclass(frozen=True)
class Monomial:
    """A product of powers of scales."""

    powers: frozenset[tuple[Scale, sp.Expr]] = frozenset()

    @staticmethod
    def of(scale: Scale, exponent: sp.Expr = sp.S.One) -> Monomial:
        return Monomial(frozenset({(scale, exponent)}))

    def __mul__(self, other: Monomial) -> Monomial:
        return _times(self, other)

    def __pow__(self, n: int) -> Monomial:
        return _raised(self, n)

    def __truediv__(self, other: Monomial) -> Monomial:
        return self * other**-1

    def growth(self, context: Context) -> int:
        """1 if it tends to ∞, −1 if to 0, and 0 if it is 1. The fastest scale decides."""
        if not self.powers:
            return 0
        (fastest, exponent), *others = self.powers
        for scale, other_exponent in others:
            if _outgrows(scale, fastest, context):
                fastest, exponent = scale, other_exponent
        if len(found := signs.possible(exponent, context)) != 1 or 0 in found:
            pivot = signs.doubt(exponent, context).pivot
            raise Unproved(
                "a rate of growth is not known", needs=having(exponent, NEGATIVE), pivot=pivot
            )
        return min(found)

    def at_most(self, other: Monomial, context: Context) -> bool:
        """Whether it is shown to be O(other)."""
        try:
            return (self / other).growth(context) <= 0
        except Unproved:
            return False


@lru_cache(maxsize=20_000)
def _times(first: Monomial, second: Monomial) -> Monomial:
    merged = dict(first.powers)
    for scale, exponent in second.powers:
        merged[scale] = rational.total([merged.get(scale, sp.S.Zero), exponent])
    return Monomial(frozenset(item for item in merged.items() if item[1] != 0))


@lru_cache(maxsize=20_000)
def _raised(base: Monomial, n: int) -> Monomial:
    return Monomial(frozenset((scale, rational.product([n, e])) for scale, e in base.powers if n))


ONE, X, LOG_X = Monomial(), Monomial.of(0), Monomial.of(1)


def log_of(scale: Scale) -> Monomial:
    return Monomial.of(scale + 1) if isinstance(scale, int) else scale


def exp_of(monomial: Monomial) -> Scale:
    (scale, exponent), *others = monomial.powers
    is_logarithm = not others and exponent == 1 and isinstance(scale, int) and scale > 0
    return scale - 1 if is_logarithm and isinstance(scale, int) else monomial


def _outgrows(a: Scale, b: Scale, context: Context) -> bool:
    if isinstance(a, int) and isinstance(b, int):
        return a < b
    return (log_of(a) / log_of(b)).growth(context) > 0


class Series:
    """Σ coefficient · monomial + Σ O(remainder)."""

    def __init__(
        self,
        context: Context,
        terms: Iterable[tuple[Monomial, sp.Expr]],
        remainders: Iterable[Monomial] = (),
    ) -> None:
        self.context = context
        self.remainders = _largest(remainders, context)
        merged: dict[Monomial, list[sp.Expr]] = {}
        for monomial, coefficient in terms:
            effort.spend()
            merged.setdefault(monomial, []).append(coefficient)
        self.terms = {
            monomial: tidied
            for monomial, coefficients in merged.items()
            if not any(monomial.at_most(r, context) for r in self.remainders)
            and (tidied := rational.total(coefficients)) != 0
        }

    def like(self, coefficient: sp.Expr | int, monomial: Monomial = ONE) -> Series:
        return Series(self.context, [(monomial, coefficient)])

    def __add__(self, other: Series) -> Series:
        terms = [*self.terms.items(), *other.terms.items()]
        return Series(self.context, terms, [*self.remainders, *other.remainders])

    def __mul__(self, other: Series) -> Series:
        terms = [
            (m * n, times(a, b))
            for (m, a), (n, b) in product(self.terms.items(), other.terms.items())
        ]
        remainders = [m * r for m, r in product(self.monomials(), other.remainders)]
        remainders += [m * r for m, r in product(other.terms, self.remainders)]
        return Series(self.context, terms, remainders)

    def monomials(self) -> list[Monomial]:
        return [*self.terms, *self.remainders]

    def leading(self) -> tuple[sp.Expr, Monomial]:
        """(c, m) such that the series is asymptotic to c·m."""
        if not self.terms:
            raise TooShort("the leading terms cancel")
        lead, *others = _largest(self.terms, self.context)
        for other in others:
            if (other / lead).growth(self.context) > 0:
                lead = other
        if any((r / lead).growth(self.context) >= 0 for r in self.remainders):
            raise TooShort("the leading terms cancel")
        if not signs.is_nonzero(self.terms[lead], self.context):
            raise signs.doubt(self.terms[lead], self.context)
        return self.terms[lead], lead

    def factored(self) -> tuple[sp.Expr, Monomial, Series]:
        """(c, m, ε) such that the series is c·m·(1 + ε) and ε → 0."""
        c, m = self.leading()
        return c, m, self * self.like(1 / c, m**-1) + self.like(-1)

    def parts(self) -> tuple[dict[Monomial, sp.Expr], sp.Expr, Series]:
        """The terms that tend to ∞, the constant, and the rest, which tends to 0."""
        growth = {m: m.growth(self.context) for m in self.monomials()}
        if any(growth[r] >= 0 for r in self.remainders):
            raise TooShort("a remainder does not tend to 0")
        large = {m: c for m, c in self.terms.items() if growth[m] > 0}
        small = [(m, c) for m, c in self.terms.items() if growth[m] < 0]
        return large, self.terms.get(ONE, sp.S.Zero), Series(self.context, small, self.remainders)

    def into(self, coefficient: Callable[[int], sp.Expr], order: int) -> Series:
        """Σ coefficient(j) εʲ for j < order, plus O(ε^order), where ε is this series."""
        remainders = [m**order for m in _largest(self.monomials(), self.context)]
        result = Series(self.context, [(ONE, coefficient(0))], remainders)
        power = Series(self.context, [(ONE, 1)], remainders)
        for j in range(1, order if remainders else 0):
            power *= self
            result += power * self.like(coefficient(j))
        return result

    def limit(self) -> sp.Expr:
        try:
            large, constant, _ = self.parts()
            if not large:
                return constant
        except TooShort:
            pass
        c, m = self.leading()
        if m.growth(self.context) <= 0:
            raise TooShort("the leading terms cancel")
        return signs.definite(c, self.context) * sp.oo


def _largest(monomials: Iterable[Monomial], context: Context) -> list[Monomial]:
    """Without those that another is shown to dominate."""
    kept: list[Monomial] = []
    for monomial in monomials:
        if not any(monomial.at_most(other, context) for other in kept):
            kept = [other for other in kept if not other.at_most(monomial, context)] + [monomial]
    return kept
