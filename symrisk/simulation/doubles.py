"""From the exact numbers of a model to the doubles of a simulation."""

import math
from collections.abc import Mapping, Set

import sympy as sp
from flint import arb, fmpq

from symrisk.errors import NoAnswer, SymriskError
from symrisk.language import free_symbols
from symrisk.numeric.balls import Unevaluable, Unsupported, ball, real
from symrisk.numeric.evaluation import enclose, estimate, infinity_sign
from symrisk.risk.parameters import Parameter, exact


def refuse_symbols(symbols: Set[sp.Symbol]) -> None:
    if symbols:
        names = ", ".join(sorted(map(str, symbols)))
        raise SymriskError(f"a simulation needs numbers, not the symbols {names}")


def enclosure(
    expression: sp.Expr, at: Mapping[sp.Symbol, fmpq] | None = None, precision: int = 128
) -> arb:
    at = dict(at or {})
    refuse_symbols(free_symbols(expression) - at.keys())
    try:
        try:
            return ball(real(enclose(expression, at, precision)))
        except Unsupported:
            return ball(real(estimate(expression, at, precision, 56)))
    except Unevaluable as error:
        raise NoAnswer(f"{expression} cannot be evaluated: {error}") from error


def double(expression: sp.Expr) -> float:
    if side := infinity_sign(expression):
        return side * math.inf
    for precision in (128, 2048):
        if (found := enclosure(expression, precision=precision)).rel_accuracy_bits() > 40:
            break
    return float(found)


def number(value: Parameter, name: str, *, zero: bool = True) -> float:
    """A parameter that is positive, or perhaps zero, and within the range of doubles."""
    found = enclosure(written := exact(value, name))
    if not (found > 0 or (zero and found == 0)):
        bound = "must not be negative" if zero else "must be positive"
        raise SymriskError(f"{name} {bound}, and it is {written}")
    if not (found == 0 or 1e-100 < float(found) < 1e100):
        raise SymriskError(f"to be simulated, {name} must be between 1e-100 and 1e100")
    return float(found)
