"""Rational points that satisfy explicit conditions. The choice is seeded, so a run repeats."""

import enum
import random
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import islice

import sympy as sp
from flint import arb, fmpq
from sympy.core.relational import Relational

from symrisk.kernel.exact.atoms import generators
from symrisk.kernel.exact.failure import Unproved
from symrisk.kernel.exact.rational import linear, quotient, tidy
from symrisk.language import Statement, free_symbols, minus, subterms
from symrisk.numeric import balls
from symrisk.numeric.evaluation import enclose, rational, satisfied

Point = dict[sp.Symbol, fmpq]
TRIES_PER_POINT = 60


class Kind(enum.Enum):
    SIMPLE = "numbers that a reader can check by hand"
    GENERIC = "moderate numbers at which nothing happens by coincidence"
    EXTREME = "small, large, at the edges of the range, and near the formula's own constants"


def _fractions(text: str) -> list[fmpq]:
    return [fmpq(number) for number in text.split()]


_SIMPLE = _fractions("2 3 1 1/2 2 3 1 4 3/2 1/4")
_TINY = _fractions("1/1000000000 1/1000 1/40")
_LARGE = _fractions("13 20 25 60 170 1000 1000000000")


class Sampler:
    def __init__(
        self,
        symbols: Iterable[sp.Symbol],
        conditions: Sequence[Statement],
        formula: sp.Basic = sp.true,
    ) -> None:
        self._symbols = sorted(set(symbols).union(*map(free_symbols, conditions)), key=str)
        self._conditions = conditions
        self._edges = {x: list(_edges(x, conditions)) for x in self._symbols}
        self._fixed = {
            x: list(_edges(x, [c for c in conditions if isinstance(c, sp.Eq)]))
            for x in self._symbols
        }
        numbers = {part for part in subterms(formula) if part.is_Rational and part != 0}
        powers = {
            p
            for p in subterms(formula)
            if p.is_Pow
            and p.base.is_Rational
            and p.exp.is_Integer
            and abs(p.exp) < 400
            and p.base != 0
        }
        self._constants = sorted(
            {abs(rational(n)) for n in numbers}
            | {abs(rational(p.base) ** int(p.exp)) for p in powers}
        )

    def points(self, kind: Kind, count: int) -> list[Point]:
        return list(islice(self._distinct(kind), count))

    def _distinct(self, kind: Kind) -> Iterator[Point]:
        chance, seen = random.Random(kind.name), []
        misses = 0
        while misses < (TRIES_PER_POINT if self._symbols else 1):
            misses += 1
            if (point := self._try(kind, chance)) is not None and point not in seen:
                seen.append(point)
                misses = 0
                yield point

    def _try(self, kind: Kind, chance: random.Random) -> Point | None:
        """Choose the symbols one by one, each to meet the conditions that it completes."""
        point: Point = {}
        order = chance.sample(self._symbols, len(self._symbols))
        for x in sorted(order, key=lambda x: (bool(self._fixed[x]), not x.is_integer)):
            due = [c for c in self._conditions if x in free_symbols(c) <= {*point, x}]
            for _ in range(12):
                point[x] = self._value(x, kind, point, chance)
                if all_hold(due, point):
                    break
            else:
                return None
        return (
            point if all_hold([c for c in self._conditions if not free_symbols(c)], point) else None
        )

    def _value(self, x: sp.Symbol, kind: Kind, point: Point, chance: random.Random) -> fmpq:
        if forced := _values(self._fixed[x], point):
            return forced[0] if not x.is_integer else fmpq(forced[0].floor())
        edges = sorted(set(_values(self._edges[x], point)))
        if kind is Kind.GENERIC or (kind is Kind.EXTREME and chance.random() < 0.35):
            size = fmpq(
                chance.randrange(3, 12)
                if x.is_integer
                else fmpq(chance.randrange(2000, 39000), 9973)
            )
            share = fmpq(chance.randrange(800, 9200), 9973)
        elif kind is Kind.SIMPLE:
            size, share = chance.choice(_SIMPLE), chance.choice(_fractions("1/2 1/2 1/4 3/4 1/3"))
        else:
            near = [c + d for c in self._constants for d in (0, fmpq(1, 64), 1, c)]
            size = chance.choice(
                chance.choice(
                    [
                        _TINY,
                        _LARGE[: -1 if x.is_integer else None],
                        [fmpq(0)],
                        near or _SIMPLE,
                        near or _SIMPLE,
                    ]
                )
            )
            share = chance.choice([*_TINY, *(1 - tiny for tiny in _TINY)])
        side = 1 if chance.random() < (0.75 if kind is Kind.SIMPLE else 0.55) else -1
        value, roll = side * size, chance.random()
        if len(edges) > 1 and roll < 0.5:
            i = chance.randrange(len(edges) - 1)
            value = edges[i] + share * (edges[i + 1] - edges[i])
        elif edges and roll > (0.7 if kind is Kind.SIMPLE else 0.3):
            value += chance.choice(edges)
        return fmpq(value.round()) if x.is_integer else value


def _edges(x: sp.Symbol, conditions: Iterable[Statement]) -> Iterator[sp.Expr]:
    """Where a condition that is linear in x, or in |x|, changes its truth."""
    for condition in conditions:
        for relation in (part for part in subterms(condition) if isinstance(part, Relational)):
            if relation.has(sp.oo, -sp.oo):
                continue
            with suppress(ZeroDivisionError, Unproved):
                top = quotient(tidy(minus(*relation.args)))[0]
                if line := linear(top, x):
                    yield line[1]
                elif sp.Abs(x) in generators(top) and (line := linear(top, sp.Abs(x))):
                    yield from (line[1], -line[1])


def _values(expressions: Iterable[sp.Expr], point: Point) -> list[fmpq]:
    """Those that the symbols chosen so far determine; rounded if they are not rational."""
    found = []
    for expression in expressions:
        with suppress(balls.Unevaluable):
            value = balls.real(enclose(expression, point, 64))
            if not isinstance(value, arb):
                found.append(value)
            elif abs(value) < 10**30:
                found.append(fmpq(balls.exact(value * 1024).round(), 1024))
    return found


def all_hold(conditions: Iterable[Statement], point: Point) -> bool:
    try:
        return all(satisfied(condition, point) for condition in conditions)
    except (balls.Unevaluable, ZeroDivisionError):
        return False
