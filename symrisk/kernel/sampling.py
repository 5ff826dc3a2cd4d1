"""Rational points that satisfy explicit conditions. The choice is seeded, so a run repeats."""

import enum
import random
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import groupby, islice

import sympy as sp
from flint import arb, fmpq
from sympy.core.relational import Relational

from symrisk.kernel.exact.atoms import generators
from symrisk.kernel.exact.failure import Unproved
from symrisk.kernel.exact.rational import linear, quotient, tidy
from symrisk.language import Statement, free_symbols, minus, parts_of, subterms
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
_SIMPLE_SHARES = _fractions("1/2 1/2 1/4 3/4 1/3")
_TINY = _fractions("1/1000000000 1/1000 1/40")
_EXTREME_SHARES = [*_TINY, *(1 - tiny for tiny in _TINY)]
_LARGE = _fractions("13 20 25 60 170 1000 1000000000")


@dataclass(frozen=True, eq=False)
class _Variable:
    """A symbol with the conditions on it. A set of symbols is a number, with a bit for each."""

    symbol: sp.Symbol
    is_integer: bool
    bit: int
    conditions: list[tuple[Statement, int]]
    edges: list[tuple[sp.Expr, int]]
    fixed: list[tuple[sp.Expr, int]]  # its values by the equations among the conditions


class Sampler:
    def __init__(
        self,
        symbols: Iterable[sp.Symbol],
        conditions: Sequence[Statement],
        formula: sp.Basic = sp.true,
    ) -> None:
        self._symbols = sorted(set(symbols).union(*map(free_symbols, conditions)), key=str)
        self._conditions, self._formula = tuple(conditions), formula

    @cached_property
    def _variables(self) -> list[_Variable]:
        bits = {x: 1 << place for place, x in enumerate(self._symbols)}

        def with_symbols(nodes: Iterable[sp.Basic]) -> list[tuple[sp.Basic, int]]:
            return [(node, sum(bits[x] for x in free_symbols(node))) for node in nodes]

        def variable(x: sp.Symbol) -> _Variable:
            about = [c for c in self._conditions if x in free_symbols(c)]
            edges = (edge for c in about for edge in _edges(x, c))
            fixed = (edge for c in about if isinstance(c, sp.Eq) for edge in _edges(x, c))
            return _Variable(
                x, bool(x.is_integer), bits[x], *map(with_symbols, (about, edges, fixed))
            )

        return list(map(variable, self._symbols))

    @cached_property
    def _near(self) -> list[fmpq]:
        """Numbers at and beside the formula's own constants."""
        parts = [part for part in parts_of(self._formula) if isinstance(part, sp.Basic)]
        constants = {abs(rational(part)) for part in parts if part.is_Rational and part != 0}
        constants |= {
            abs(rational(p.base) ** int(p.exp))
            for p in parts
            if p.is_Pow
            and p.base.is_Rational
            and p.exp.is_Integer
            and abs(p.exp) < 400
            and p.base != 0
        }
        return [c + d for c in sorted(constants) for d in (0, fmpq(1, 64), 1, c)] or _SIMPLE

    def points(self, kind: Kind, count: int) -> list[Point]:
        """The steps of a chain mostly ask for the same points, and so these are remembered."""
        near = tuple(self._near) if kind is Kind.EXTREME else ()
        found = _remembered(tuple(self._symbols), self._conditions, near, kind, count)
        if not found:
            found.append(list(islice(self._distinct(kind), count)))
        return [dict(point) for point in found[0]]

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
        order, chosen = chance.sample(self._variables, len(self._variables)), 0
        for x in sorted(order, key=lambda x: (bool(x.fixed), not x.is_integer)):
            forced = _values(_determined(x.fixed, chosen), point)
            edges = [
                edge for edge, _ in groupby(sorted(_values(_determined(x.edges, chosen), point)))
            ]
            due = _determined(x.conditions, chosen := chosen | x.bit)
            for _ in range(1 if forced else 12):
                if forced:
                    point[x.symbol] = fmpq(forced[0].floor()) if x.is_integer else forced[0]
                else:
                    point[x.symbol] = self._value(x, kind, edges, chance)
                if all_hold(due, point):
                    break
            else:
                return None
        return (
            point if all_hold([c for c in self._conditions if not free_symbols(c)], point) else None
        )

    def _value(self, x: _Variable, kind: Kind, edges: list[fmpq], chance: random.Random) -> fmpq:
        if kind is Kind.GENERIC or (kind is Kind.EXTREME and chance.random() < 0.35):
            if x.is_integer:
                size = fmpq(chance.randrange(3, 12))
            else:
                size = fmpq(chance.randrange(2000, 39000), 9973)
            share = fmpq(chance.randrange(800, 9200), 9973)
        elif kind is Kind.SIMPLE:
            size, share = chance.choice(_SIMPLE), chance.choice(_SIMPLE_SHARES)
        else:
            large = _LARGE[: -1 if x.is_integer else None]
            size = chance.choice(chance.choice([_TINY, large, [fmpq(0)], self._near, self._near]))
            share = chance.choice(_EXTREME_SHARES)
        side = 1 if chance.random() < (0.75 if kind is Kind.SIMPLE else 0.55) else -1
        value, roll = side * size, chance.random()
        if len(edges) > 1 and roll < 0.5:
            i = chance.randrange(len(edges) - 1)
            value = edges[i] + share * (edges[i + 1] - edges[i])
        elif edges and roll > (0.7 if kind is Kind.SIMPLE else 0.3):
            value += chance.choice(edges)
        return fmpq(value.round()) if x.is_integer else value


@lru_cache(maxsize=2000)
def _remembered(*question: object) -> list[list[Point]]:
    return []


@lru_cache(maxsize=5000)
def _edges(x: sp.Symbol, condition: Statement) -> list[sp.Expr]:
    """Where a condition that is linear in x, or in |x|, changes its truth."""
    found = []
    for relation in (part for part in subterms(condition) if isinstance(part, Relational)):
        if relation.has(sp.oo, -sp.oo):
            continue
        with suppress(ZeroDivisionError, Unproved):
            top = quotient(tidy(minus(*relation.args)))[0]
            if line := linear(top, x):
                found.append(line[1])
            elif sp.Abs(x) in generators(top) and (line := linear(top, sp.Abs(x))):
                found += (line[1], -line[1])
    return found


def _determined(nodes: list[tuple[sp.Basic, int]], chosen: int) -> list[sp.Basic]:
    return [node for node, symbols in nodes if symbols & chosen == symbols]


def _values(expressions: Iterable[sp.Expr], point: Point) -> list[fmpq]:
    """Rounded, if they are not rational."""
    found = []
    for expression in expressions:
        if expression.is_Rational:
            found.append(rational(expression))
            continue
        with suppress(balls.Unevaluable):
            value = balls.real(enclose(expression, point, 64))
            if not isinstance(value, arb):
                found.append(value)
            elif abs(value) < 10**30:
                found.append(fmpq(balls.exact((value * 1024 + 0.5).mid().floor()).round(), 1024))
    return found


def all_hold(conditions: Iterable[Statement], point: Point) -> bool:
    try:
        return all(satisfied(condition, point) for condition in conditions)
    except (balls.Unevaluable, ZeroDivisionError):
        return False
