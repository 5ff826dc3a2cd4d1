"""Rough values, to guess a pattern or to see that a number is absurdly large. Never a verdict."""

import zlib
from contextlib import suppress
from functools import lru_cache
from typing import Any

import mpmath
import sympy as sp

from symrisk.kernel.probability.variables import Rounded
from symrisk.language import contains
from symrisk.latex import limits

_ROUGH = mpmath.MPContext()
_ROUGH.dps = 30
_TOO_LARGE = f"a number in it has more than {limits.VALUE_DIGITS} digits"


def estimate(expression: sp.Basic) -> Any:
    """The value at a point of no special kind, or None if that takes more than arithmetic."""
    try:
        return _value(expression)
    except (ArithmeticError, ValueError, TypeError, limits.Refused):
        return None


def agree(first: Any, second: Any) -> bool:
    if first is None or second is None:
        return False
    return bool(abs(first - second) <= 1e-20 * max(abs(first), abs(second), 1e-5))


def nearest_integer(value: Any) -> int | None:
    if value is None or abs(value) > 1e15:
        return None
    whole = int(_ROUGH.nint(_ROUGH.re(value)))
    return whole if agree(value, whole) else None


@lru_cache(maxsize=3000)
def within_limits(expression: sp.Expr) -> sp.Expr:
    """`expression`, unless it is a constant such as 9^(9^9)."""
    if not contains(expression, sp.Symbol):
        with suppress(ArithmeticError, ValueError, TypeError):
            _value(expression)
    return expression


def _value(node: sp.Basic) -> Any:
    if isinstance(node, sp.Rational):
        return _ROUGH.mpf(node.p) / node.q
    if isinstance(node, sp.Symbol):
        return 1 + _ROUGH.mpf(zlib.crc32(node.name.encode(errors="replace"))) / 2**32
    if node in (sp.pi, sp.E):
        return +(_ROUGH.pi if node is sp.pi else _ROUGH.e)
    if isinstance(node, Rounded):
        return _value(node.args[0])
    kind, values = type(node), [_value(argument) for argument in node.args]
    if kind is sp.Add:
        return _ROUGH.fsum(values)
    if kind is sp.Mul:
        return _ROUGH.fprod(values)
    if kind is sp.log:
        return _ROUGH.log(*values)
    if kind in (sp.Pow, sp.exp):
        base, exponent = values if kind is sp.Pow else (+_ROUGH.e, values[0])
        _bound(exponent * _ROUGH.log10(abs(base)) if base else 0)
        return base**exponent
    if kind in (sp.factorial, sp.gamma):
        _bound(values[0] * _ROUGH.log10(abs(values[0]) + 1) / 2)
        return _ROUGH.gamma(values[0] + (kind is sp.factorial))
    if kind is sp.binomial:
        _bound(min(abs(values[1]), abs(values[0] - values[1])) / 4)
        return _ROUGH.binomial(*values)
    raise TypeError(kind)


def _bound(digits: Any) -> None:
    if abs(digits) > limits.VALUE_DIGITS:
        raise limits.Refused(_TOO_LARGE)
