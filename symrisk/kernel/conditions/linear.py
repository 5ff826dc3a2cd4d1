"""Fourier–Motzkin elimination, with each product of unknowns as an unknown of its own."""

from collections.abc import Iterable
from fractions import Fraction
from itertools import product

import sympy as sp

from symrisk.kernel.exact import effort
from symrisk.kernel.exact.failure import NONNEGATIVE, NONPOSITIVE, Signs

# Σ coefficient · monomial is > 0 if it is strict, and else ≥ 0. The monomial 1 has the constant.
Row = tuple[frozenset[tuple[sp.Expr, Fraction]], bool]
_MOST_ROWS, _ROWS_PER_UNIT = 600, 10


def is_infeasible(system: Iterable[tuple[sp.Expr, Signs]]) -> bool:
    """Whether it is shown that these polynomials cannot all have the signs given for them."""
    rows: set[Row] = set()
    for polynomial, allowed in system:
        terms: dict[sp.Expr, Fraction] = {}
        for number, monomial in (
            t.as_coeff_Mul(rational=True) for t in sp.Add.make_args(polynomial)
        ):
            terms[monomial] = terms.get(monomial, Fraction()) + Fraction(number.p, number.q)
        for side, weak in ((1, NONNEGATIVE), (-1, NONPOSITIVE)):
            if allowed <= weak:
                rows.add(_row({m: side * c for m, c in terms.items()}, 0 not in allowed))
    while not any(map(_is_absurd, rows)):
        unknowns = sorted({m for terms, _ in rows for m, _ in terms if m != 1}, key=str)
        if not unknowns or len(rows) > _MOST_ROWS:
            return False
        sides = {m: _bounding(m, rows) for m in unknowns}
        unknown = min(unknowns, key=lambda m: len(sides[m][0]) * len(sides[m][1]))
        below, above = sides[unknown]
        effort.spend(1 + len(below) * len(above) // _ROWS_PER_UNIT)
        rows = rows.difference(below, above) | {
            _without(unknown, *p) for p in product(below, above)
        }
    return True


def _row(terms: dict[sp.Expr, Fraction], is_strict: bool) -> Row:
    size = max(map(abs, terms.values()), default=0)
    return frozenset((m, c / size) for m, c in terms.items() if c), is_strict


def _is_absurd(row: Row) -> bool:
    terms, is_strict = dict(row[0]), row[1]
    constant = terms.pop(sp.S.One, 0)
    return not terms and (constant < 0 or (constant == 0 and is_strict))


def _bounding(unknown: sp.Expr, rows: set[Row]) -> tuple[list[Row], list[Row]]:
    """The rows that bound it from below, and from above."""
    slopes = [(row, dict(row[0]).get(unknown, 0)) for row in rows]
    return [row for row, c in slopes if c > 0], [row for row, c in slopes if c < 0]


def _without(unknown: sp.Expr, below: Row, above: Row) -> Row:
    a, b = dict(below[0]), dict(above[0])
    terms = {m: a.get(m, 0) / a[unknown] - b.get(m, 0) / b[unknown] for m in a.keys() | b.keys()}
    return _row(terms, below[1] or above[1])
