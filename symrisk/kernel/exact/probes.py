"""A few points within what is known, to stop the search for a sign that does not exist.

Nothing is concluded from them: a mistake here could lose a proof, but never make one.
"""

import zlib
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import lru_cache
from itertools import islice

import sympy as sp
from flint import fmpq
from sympy.core.function import AppliedUndef

from symrisk.kernel.exact.atoms import familiar
from symrisk.kernel.exact.failure import NONNEGATIVE, NONZERO, Signs
from symrisk.language import scope, substitute
from symrisk.language.functions import Node
from symrisk.numeric import balls
from symrisk.numeric.evaluation import enclose

Inequalities = tuple[tuple[sp.Expr, Signs], ...]
Constraints = frozenset[tuple[sp.Expr, Signs]]
Bounds = Callable[[sp.Expr], Iterable[tuple[sp.Expr, Signs]]]
CANDIDATES, PROBES, MOST_UNKNOWNS = 200, 10, 12


def changes_sign(expression: sp.Expr, known: Inequalities, bounds: Bounds) -> bool:
    """Whether it is found positive at one point that meets the inequalities, and negative at
    another. A part that has no formula takes any value within its `bounds`."""
    linked: dict[tuple[sp.Expr, Signs], None] = {}
    waiting, seen = [*_unknowns(expression)], set()
    while waiting:
        if (unknown := waiting.pop()) not in seen:
            seen.add(unknown)
            if len(seen) > MOST_UNKNOWNS:
                return False
            about = [*(item for item in known if unknown in _unknowns(item[0])), *bounds(unknown)]
            linked |= dict.fromkeys(about)
            waiting += [other for g, _ in about for other in _unknowns(g)]
    return _changes_sign(expression, frozenset(linked))


@lru_cache(maxsize=20_000)
def _changes_sign(expression: sp.Expr, known: Constraints) -> bool:
    if any(allowed == NONZERO for _, allowed in known):
        return False  # from p ≠ q a longer argument may show that it skips 0
    positive, seen = _positive(known), set()
    for probe in _admissible(known):
        seen.add(_sign(expression, probe, positive))
        if seen >= NONZERO:
            return True
    return False


@lru_cache(maxsize=20_000)
def _unknowns(node: sp.Expr) -> frozenset[sp.Expr]:
    """The symbols, and the outermost parts that have no formula."""
    if isinstance(node, sp.Symbol | AppliedUndef | Node) or scope(node):
        return frozenset({node})
    return frozenset().union(*map(_unknowns, node.args))


@lru_cache(maxsize=5000)
def _positive(known: Constraints) -> frozenset[sp.Expr]:
    return frozenset(g for g, allowed in known if g in _unknowns(g) and allowed <= NONNEGATIVE)


@lru_cache(maxsize=5000)
def _admissible(known: Constraints) -> list[int]:
    positive = _positive(known)
    others = [item for item in known if item[0] not in positive]
    found = (
        probe
        for probe in range(CANDIDATES)
        if all(_sign(g, probe, positive) in allowed for g, allowed in others)
    )
    return list(islice(found, PROBES))


def _sign(expression: sp.Expr, probe: int, positive: frozenset[sp.Expr]) -> int | None:
    return _sign_at(expression, probe, positive & _unknowns(expression))


@lru_cache(maxsize=100_000)
def _sign_at(expression: sp.Expr, probe: int, positive: frozenset[sp.Expr]) -> int | None:
    point = {
        _letter(part): abs(_value(part, probe)) if part in positive else _value(part, probe)
        for part in _unknowns(expression)
    }
    with suppress(balls.Unevaluable, ZeroDivisionError):
        return balls.sign(enclose(_formula(expression), point, 64))
    return None


@lru_cache(maxsize=20_000)
def _formula(expression: sp.Expr) -> sp.Expr:
    return familiar(substitute(expression, {part: _letter(part) for part in _unknowns(expression)}))


@lru_cache(maxsize=5000)
def _letter(part: sp.Expr) -> sp.Symbol:
    return sp.Symbol(str(part))


@lru_cache(maxsize=100_000)
def _value(part: sp.Expr, probe: int) -> fmpq:
    """Seeded by the name, so that a run repeats."""
    bits = zlib.crc32(f"{probe * 7919} {_letter(part).name} {probe}".encode()) * 2654435761 >> 16
    size = fmpq(bits % 127 + 1, 128) * (4 if bits // 127 % 3 == 0 else 1)
    sign = -1 if bits // 381 % 3 == 0 else 1
    return sign * (fmpq((2 * size).floor()) if part.is_integer else size)
