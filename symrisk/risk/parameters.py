"""Parameters: exact numbers, or SymPy expressions."""

import re
from collections.abc import Iterable
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from typing import TypeAlias

import sympy as sp

from symrisk.errors import SymriskError
from symrisk.language import (
    Finite,
    Statement,
    computed,
    free_symbols,
    heads,
    is_random,
    names,
    rebuild,
    scope,
    subterms,
)
from symrisk.numeric.balls import Unevaluable
from symrisk.numeric.evaluation import satisfied

Parameter: TypeAlias = int | float | str | Fraction | Decimal | sp.Expr
_DECIMAL = r"[0-9]{1,300}(?:\.[0-9]{0,300})?|\.[0-9]{1,300}"
NUMBER = rf"[-+]?(?:{_DECIMAL})(?:[eE][-+]?[0-9]{{1,3}}(?![0-9]))?"


def exact(value: Parameter, name: str) -> sp.Expr:
    """A float is the decimal that it prints as, so 0.1 is 1/10. Text is a number or a ratio."""
    if isinstance(value, sp.Expr) and not value.is_Float:
        if value.has(sp.Float, sp.I, sp.nan, sp.zoo) or value.is_infinite or is_random(value):
            raise SymriskError(
                f"{name} must be real, finite, exact and not random, and {value} is not"
            )
        return value
    if isinstance(value, int | Fraction) and not isinstance(value, bool):
        return sp.Rational(value.numerator, value.denominator)
    if not (parts := re.fullmatch(rf"\s*({NUMBER})\s*(?:/\s*({NUMBER})\s*)?", str(value))):
        raise SymriskError(f"{name} must be a number such as 3, 0.25, 1/10 or 1e-6, not {value!r}")
    top, bottom = (Fraction(part or 1) for part in parts.groups())
    if not bottom:
        raise SymriskError(f"{name} has a zero denominator: {value}")
    return exact(top / bottom, name)


def simplified(expression: sp.Expr) -> sp.Expr:
    """What SymPy makes of an expression that was built as written."""
    with computed():
        return expression.doit(integrals=False) if expression.args else expression


def positive(value: Parameter, name: str) -> sp.Expr:
    number = exact(value, name)
    with computed():
        if simplified(number).is_positive is False:
            raise SymriskError(f"{name} must be positive, not {number}")
    return number


def unless_certain(*conditions: Statement) -> dict[str, Statement]:
    """By name, those that a derivation has to assume: all but what is true of plain numbers."""
    return {str(c): c for c in conditions if not _is_certain(c)}


def _is_certain(condition: Statement) -> bool:
    with suppress(Unevaluable, ZeroDivisionError):
        return not names(condition) and satisfied(condition, {})
    return False


def positivity(*parameters: sp.Expr) -> dict[str, Statement]:
    """That they are positive. For 1/μ that is μ > 0."""
    bases = [p.base if p.is_Pow and not p.exp.is_even else p for p in parameters]
    exponents = (p.exp for p in parameters if p.is_Pow)
    signs = unless_certain(*(rebuild(sp.Gt, (base, sp.S.Zero)) for base in bases))
    return signs | existence(*exponents)


def existence(*parameters: sp.Expr) -> dict[str, Statement]:
    """That they are finite, unless they are formulas in symbols and numbers."""
    doubtful = (p for p in parameters if heads(p) or any(map(scope, subterms(p))))
    return {f"{p} is finite": Finite(p) for p in doubtful}


def apart_from(letters: Iterable[sp.Symbol], *parameters: sp.Expr) -> None:
    """A model's formulas have variables of their own, which would capture these letters."""
    if clash := sorted(map(str, free_symbols(sp.Tuple(*parameters)) & set(letters))):
        raise SymriskError(
            f"a parameter cannot hold {', '.join(clash)}, which the model uses as a variable"
        )
