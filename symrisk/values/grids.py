"""One number, a list `1,5,10`, or a grid `0:100:5` from a start to an end by a step."""

from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Any

import sympy as sp

from symrisk.data.numerals import refuse_commas_within_numbers
from symrisk.errors import SymriskError
from symrisk.language import computed
from symrisk.risk.parameters import exact, simplified

MOST_ROWS = 100_000


def is_several(given: Any) -> bool:
    if isinstance(given, str):
        refuse_commas_within_numbers(given)
        return "," in given or ":" in given
    return isinstance(given, Iterable) and not isinstance(given, Mapping | bytes)


def numbers(given: Any, name: str) -> list[sp.Expr]:
    if not is_several(given):
        return [number(given, name)]
    found: list[sp.Expr] = []
    for item in given.split(",") if isinstance(given, str) else given:
        is_grid = isinstance(item, str) and ":" in item
        found += _grid(item, name) if is_grid else [number(item, name)]
        check_size(len(found))
    if not found:
        raise SymriskError(f"the list for {name} is empty")
    return found


def number(given: Any, name: str) -> sp.Expr:
    with computed():
        value = simplified(exact(given, name))
    without_symbols(value.free_symbols)
    return value


def without_symbols(symbols: Iterable[sp.Symbol]) -> None:
    if names := ", ".join(sorted(map(str, symbols))):
        raise SymriskError(f"a value needs numbers, not the symbols {names}")


def check_size(rows: int) -> None:
    if rows > MOST_ROWS:
        raise SymriskError(f"a table has at most {MOST_ROWS:,} rows, and this would have more")


def _grid(text: str, name: str) -> list[sp.Expr]:
    if len(parts := text.split(":")) != 3:
        raise SymriskError(f"a grid is start:end:step, such as 0:100:5, and {text!r} is not")
    start, end, step = (number(part, name) for part in parts)
    if step == 0 or (end - start) / step < 0:
        raise SymriskError(
            f"the grid {text} for {name} never reaches its end: it is start:end:step"
        )
    check_size(count := int((end - start) / step) + 1)
    bottom = start.q * step.q
    return [sp.Rational(start.p * step.q + j * step.p * start.q, bottom) for j in range(count)]


def spelled(value: sp.Expr) -> str:
    """As a decimal, if that is exact."""
    if not value.is_Rational:
        return str(value)
    if value.q == 1 and abs(value.p) < 10**10:
        return str(value.p)
    places = value.q.bit_length()
    scaled, rest = divmod(value.p * 10**places, value.q)
    if rest or not scaled:
        return str(value)
    figures = str(scaled).rstrip("0")
    decimal = Decimal(f"{figures}e{len(str(scaled)) - len(figures) - places}")
    return f"{decimal:f}" if -7 < decimal.adjusted() < 10 else f"{decimal:e}".replace("+", "")
