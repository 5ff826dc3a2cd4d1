"""A few points within what is known, to stop the search for a sign that does not exist.

Nothing is concluded from them: a mistake here could lose a proof, but never make one.
"""

import random
from contextlib import suppress
from functools import lru_cache

import sympy as sp
from flint import fmpq

from symrisk.kernel.exact.atoms import familiar
from symrisk.kernel.exact.failure import NONNEGATIVE, NONZERO, Signs
from symrisk.language import free_symbols, heads
from symrisk.numeric import balls
from symrisk.numeric.evaluation import enclose

Inequalities = tuple[tuple[sp.Expr, Signs], ...]
CANDIDATES, PROBES = 200, 10


@lru_cache(maxsize=20_000)
def changes_sign(expression: sp.Expr, known: Inequalities) -> bool:
    """Whether it is found positive at one point that meets the inequalities, and negative at
    another."""
    known = _bearing_on(free_symbols(expression), known)
    if not all(map(_is_formula, (expression, *(g for g, _ in known)))):
        return False
    if any(allowed == NONZERO and not g.is_Symbol for g, allowed in known):
        return False  # from p ≠ q a longer argument may show that it skips 0
    seen = set()
    for probe in _admissible(known):
        seen.add(_sign(expression, probe, _positive(known)))
        if seen >= NONZERO:
            return True
    return False


@lru_cache(maxsize=20_000)
def _is_formula(expression: sp.Expr) -> bool:
    return not heads(expression) and not expression.has(sp.Integral, sp.Sum, sp.Product)


@lru_cache(maxsize=5000)
def _bearing_on(symbols: frozenset[sp.Symbol], known: Inequalities) -> Inequalities:
    linked = tuple(item for item in known if free_symbols(item[0]) & symbols)
    wider = symbols.union(*(free_symbols(g) for g, _ in linked))
    return linked if wider == symbols else _bearing_on(wider, known)


@lru_cache(maxsize=5000)
def _positive(known: Inequalities) -> frozenset[sp.Symbol]:
    return frozenset(g for g, allowed in known if g.is_Symbol and allowed <= NONNEGATIVE)


@lru_cache(maxsize=5000)
def _admissible(known: Inequalities) -> list[int]:
    found = []
    for probe in range(CANDIDATES):
        if all(_sign(g, probe, _positive(known)) in allowed for g, allowed in known):
            found.append(probe)
        if len(found) == PROBES:
            break
    return found


def _sign(expression: sp.Expr, probe: int, positive: frozenset[sp.Symbol]) -> int | None:
    point = {
        x: abs(_value(x, probe)) if x in positive else _value(x, probe)
        for x in free_symbols(expression)
    }
    with suppress(balls.Unevaluable, ZeroDivisionError):
        return balls.sign(enclose(_familiar(expression), point, 64))
    return None


_familiar = lru_cache(maxsize=20_000)(familiar)


@lru_cache(maxsize=20_000)
def _value(x: sp.Symbol, probe: int) -> fmpq:
    chance = random.Random(f"{x.name} {probe}")
    size = fmpq(chance.randrange(1, 128), 128) * chance.choice((1, 1, 4))
    return chance.choice((1, 1, -1)) * (fmpq((2 * size).floor()) if x.is_integer else size)
