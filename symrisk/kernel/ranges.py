"""The ranges that a reader would assume for symbols whose range is not stated."""

from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache

import sympy as sp

from symrisk.kernel.instances import is_pointwise
from symrisk.kernel.sampling import Kind, Sampler
from symrisk.language import Statement, free_symbols, rebuild

Range = tuple[Statement, ...]


def can_hold(conditions: Iterable[Statement]) -> bool:
    """Conditions that are not linked by their symbols can be met one group at a time."""
    return all(map(_can_hold, linked(filter(is_pointwise, conditions))))


def linked(conditions: Iterable[Statement]) -> Iterable[Range]:
    """The conditions, in groups that share no symbol."""
    groups: list[tuple[frozenset[sp.Symbol], Range]] = []
    for condition in conditions:
        symbols, joined, apart = free_symbols(condition), Range(), []
        for theirs, group in groups:
            if theirs.isdisjoint(free_symbols(condition)):
                apart.append((theirs, group))
            else:
                symbols, joined = symbols | theirs, joined + group
        groups = [*apart, (symbols, (*joined, condition))]
    return (group for _, group in groups)


@lru_cache(maxsize=5000)
def _can_hold(conditions: Range) -> bool:
    simple = tuple(each for each in conditions if len(free_symbols(each)) == 1)
    if simple != conditions and not can_hold(simple):  # as p < 1 and p > 1: most failures are such
        return False
    sampler = Sampler((), conditions)
    return any(sampler.points(kind, 1) for kind in Kind)


def _each(
    symbols: Iterable[sp.Symbol],
    assumptions: Sequence[Statement],
    ranges: Callable[[sp.Symbol], Range],
) -> Range:
    """The range for as many of the symbols as the assumptions allow."""
    chosen: Range = ()
    for x in sorted(symbols, key=str):
        if can_hold((*assumptions, *chosen, *ranges(x))):
            chosen += ranges(x)
    return chosen


def _relation(kind: type, x: sp.Symbol, bound: int) -> Statement:
    return rebuild(kind, (x, sp.Integer(bound)))


def positive(symbols: Iterable[sp.Symbol], assumptions: Sequence[Statement]) -> Range:
    return _each(symbols, assumptions, lambda x: (_relation(sp.Gt, x, 0),))


def natural(symbols: frozenset[sp.Symbol], assumptions: Sequence[Statement]) -> list[Range]:
    """Positive; between 0 and 1, as probabilities are; above 1."""

    def unit(x: sp.Symbol) -> Range:
        return (_relation(sp.Gt, x, 0), *([] if x.is_integer else [_relation(sp.Lt, x, 1)]))

    above_one = _each(symbols, assumptions, lambda x: (_relation(sp.Gt, x, 1),))
    return list(
        dict.fromkeys(
            [positive(symbols, assumptions), _each(symbols, assumptions, unit), above_one]
        )
    )
