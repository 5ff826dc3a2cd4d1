"""The ranges that a reader would assume for symbols whose range is not stated."""

from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache

import sympy as sp

from symrisk.kernel.instances import is_pointwise
from symrisk.kernel.sampling import Kind, Sampler
from symrisk.language import Statement, rebuild

Range = tuple[Statement, ...]


def can_hold(conditions: Iterable[Statement]) -> bool:
    return _can_hold(tuple(conditions))


@lru_cache(maxsize=5000)
def _can_hold(conditions: Range) -> bool:
    sampler = Sampler((), [c for c in conditions if is_pointwise(c)])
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
