"""The rule behind the dots of 1 + 3 + ⋯ + (2n - 1), from the values of the terms that are shown."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import sympy as sp

from symrisk.language import (
    free_symbols,
    fresh,
    minus,
    over,
    plus,
    power,
    rebuild,
    substitute,
    times,
)
from symrisk.latex.limits import Unreadable
from symrisk.notes.elaborate.estimates import agree, estimate, nearest_integer

_MOST_TERMS_SHOWN = 30


@dataclass(frozen=True)
class Pattern:
    """The terms `general` for `index` from `first` to `last`, after some that stand apart."""

    general: sp.Expr
    index: sp.Symbol
    first: sp.Expr
    last: sp.Expr
    apart: tuple[sp.Expr, ...] = ()

    def term(self, number: int | sp.Expr) -> sp.Expr:
        return substitute(self.general, {self.index: number})

    def goes_on_like(self, other: "Pattern", shown: int) -> bool:
        mine, theirs = (estimate(each.term(plus(each.first, shown))) for each in (self, other))
        return agree(mine, theirs)

    def fits(self, head: Sequence[sp.Expr], tail: Sequence[sp.Expr]) -> bool:
        places = [plus(self.first, n) for n in range(len(head))]
        places += [plus(self.last, -n) for n in reversed(range(len(tail)))]
        shown = zip(places, (*head, *tail), strict=True)
        return all(agree(estimate(self.term(place)), estimate(term)) for place, term in shown)


def patterns_of(head: Sequence[sp.Expr], tail: Sequence[sp.Expr]) -> list[Pattern]:
    """The rules that fit the terms before the dots and after them. 2 + 4 + ⋯ + 16 has two."""
    if head and len(head) + len(tail) <= _MOST_TERMS_SHOWN:
        symbols = frozenset().union(*map(free_symbols, (*head, *tail)))
        k = fresh(sp.Symbol("k"), symbols, integer=True)
        attempts = [(head, tail, ()), (head[1:], tail, head[:1]), (tail[::-1], head[::-1], ())]
        for front, back, apart in attempts:
            candidates = _finite(front, back, k) if front and back else _infinite(front, k)
            found: list[Pattern] = []
            for pattern in (each for each in candidates if each.fits(front, back)):
                if not any(pattern.goes_on_like(other, len(front)) for other in found):
                    found.append(replace(pattern, apart=tuple(apart)))
            if found:
                return found
    raise Unreadable("the rule behind the dots is not found")


def _finite(head: Sequence[sp.Expr], tail: Sequence[sp.Expr], k: sp.Symbol) -> Iterator[Pattern]:
    if len(head) + len(tail) < 3:
        head_is_plain = estimate(head[0]) is not None and not free_symbols(head[0])
        if not head_is_plain:  # two terms with letters fit too many rules
            return
    # The last term shows the general one, where its count n stands for the index.
    last = tail[-1]
    in_head = frozenset().union(*map(free_symbols, head))
    for n in sorted(free_symbols(last) - in_head, key=str):
        for first in (1, 0, 2, 3, -1):
            yield Pattern(substitute(last, {n: k}), k, sp.Integer(first), n)
    if len(head) < 2:
        return
    difference = minus(head[1], head[0])
    arithmetic = plus(head[0], times(k, difference))
    steps = over(minus(last, head[0]), difference)
    if (count := nearest_integer(estimate(steps))) is not None and count > 0:
        yield Pattern(arithmetic, k, sp.S.Zero, sp.Integer(count))
    for n in sorted(free_symbols(last) & in_head, key=str):  # 1/n + 2/n + ⋯ + n/n
        for shift in (-1, 0, -2):
            yield Pattern(arithmetic, k, sp.S.Zero, plus(n, shift))
    ratio = over(head[1], head[0])
    logarithms = over(rebuild(sp.log, [over(last, head[0])]), rebuild(sp.log, [ratio]))
    if (count := nearest_integer(estimate(logarithms))) is not None and count > 0:
        yield Pattern(times(head[0], power(ratio, k)), k, sp.S.Zero, sp.Integer(count))
    for exponent in (2, 3):  # 1 + 4 + 9 + ⋯ + 100
        ends = [
            nearest_integer(estimate(power(x, sp.Rational(1, exponent)))) for x in (head[0], last)
        ]
        if ends[0] is not None and ends[1] is not None:
            yield Pattern(power(k, exponent), k, sp.Integer(ends[0]), sp.Integer(ends[1]))
    # 1² + 2² + ⋯ + 20²: one of the integers in the last term is the index.
    for whole in sorted(last.atoms(sp.Integer), reverse=True)[:2]:
        for first in (1, 0, 2):
            yield Pattern(substitute(last, {whole: k}), k, sp.Integer(first), whole)


def _infinite(head: Sequence[sp.Expr], k: sp.Symbol) -> Iterator[Pattern]:
    """The terms c·w(k)·r^k, for the weights w of the geometric, exponential and log series."""
    if len(head) < 3:
        return
    weights = [sp.S.One]
    for shift in range(3):
        weights += [power(rebuild(sp.factorial, [plus(k, shift)]), -1)]
        weights += [power(plus(k, shift + 1), exponent) for exponent in (-1, 1, -2)]
    for weight in weights:
        first, second = (over(head[n], substitute(weight, {k: n})) for n in (0, 1))
        yield Pattern(times(first, weight, power(over(second, first), k)), k, sp.S.Zero, sp.oo)
