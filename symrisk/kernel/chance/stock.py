"""Unlike laws and functions, to stand for the arbitrary ones in a claim.

Each law has one parameter between 0 and 1, through which variables can differ and depend on one
another. Their formulas are elementary, so that most members come out in closed form.
"""

from collections.abc import Callable
from functools import cache

import sympy as sp

from symrisk.kernel.chance.variables import POINT, Family
from symrisk.language import computed

_p, _x = sp.Symbol("#p"), POINT
_R = sp.Rational


def _continuous(name: str, cdf: sp.Expr, **formulas: object) -> Family:
    return Family(name, (_p,), density=sp.diff(cdf, _x), cdf=cdf, **formulas)  # type: ignore[arg-type]


def _larger_of_two_exponentials() -> Family:
    rate = _p + _R(1, 2)
    return _continuous(
        "the larger of two exponentials",
        (1 - sp.exp(-rate * _x)) ** 2,
        quantile=-sp.log(1 - sp.sqrt(_x)) / rate,
        moment=((2 - 2**-_x) * sp.gamma(_x + 1) / rate**_x, _x > -1),
        transform=(2 * rate**2 / ((rate - _x) * (2 * rate - _x)), _x < rate),
    )


def _bounded() -> Family:
    top = 6 + 5 * _p
    return _continuous(
        "a bounded law",
        1 - (1 - _x / top) ** 3,
        high=top,
        quantile=top * (1 - (1 - _x) ** _R(1, 3)),
        moment=(6 * top**_x / ((_x + 1) * (_x + 2) * (_x + 3)), _x > -1),
    )


def _exponential() -> Family:
    rate = _p + _R(4, 3)
    return _continuous(
        "an exponential law",
        1 - sp.exp(-rate * _x),
        quantile=-sp.log(1 - _x) / rate,
        moment=(sp.gamma(_x + 1) / rate**_x, _x > -1),
        transform=(rate / (rate - _x), _x < rate),
    )


def _logistic() -> Family:
    return _continuous(
        "a logistic law",
        1 / (1 + sp.exp(2 * _p - _x)),
        low=-sp.oo,
        quantile=2 * _p + sp.log(_x / (1 - _x)),
    )


def _heavy() -> Family:
    scale = _p + 1
    return _continuous(
        "a Lomax law",
        1 - (1 + _x / scale) ** _R(-3, 2),
        quantile=scale * ((1 - _x) ** _R(-2, 3) - 1),
    )


def _finite(*rows: tuple[int | sp.Rational, int, int]) -> Callable[[], Family]:
    """Each row has a value, and its weights in two laws that are mixed with the weight p."""

    def family() -> Family:
        first, second = (sum(row[column] for row in rows) for column in (1, 2))
        atoms = tuple((_R(k), _p * a / first + (1 - _p) * b / second) for k, a, b in rows)
        return Family("a finite law", (_p,), True, atoms[0][0], atoms[-1][0], atoms=atoms)

    return family


_CONTINUOUS = (_larger_of_two_exponentials, _bounded, _exponential, _logistic, _heavy)
_FINITE = (
    _finite((0, 1, 3), (1, 1, 5), (2, 4, 2), (3, 3, 1), (5, 2, 2)),
    _finite((1, 1, 4), (2, 5, 1), (3, 1, 1), (4, 6, 1)),
    _finite((0, 3, 1), (1, 1, 1), (2, 1, 4), (4, 2, 5)),
    _finite((-2, 1, 3), (-1, 2, 1), (1, 1, 2), (2, 3, 1)),
)
_COUNTS = (
    _finite((0, 1, 3), (1, 2, 3), (2, 4, 1), (3, 4, 1)),
    _finite((0, 1, 5), (1, 1, 1), (3, 5, 1)),
    _finite((0, 2, 1), (1, 5, 1), (2, 2, 5)),
)
# An inequality can hold for all tame laws, and fail for one of these.
_WILD = (
    _finite((0, 999, 1), (10, 1, 999)),
    _finite((1, 9999, 9990), (10**6, 1, 10)),
    _finite((0, 1, 2), (1, 99, 98)),
    _finite((3, 1, 1)),
    _finite((_R(1, 100), 999, 1), (_R(1, 7), 1, 999)),
    _finite((-50, 999, 1), (2, 1, 999)),
)
SIGNED, HEAVY = 3, 4  # the places of the laws with negative values, and of the heavy tail
WILD_COUNTS, WILD_UNSIGNED, WILD = 4, 5, 6  # how many of the wild laws are of each kind


@cache
def wild(number: int) -> Family:
    with computed():
        return _WILD[number]()


@cache
def law(number: int, discrete: bool) -> Family:
    with computed():
        return (_FINITE if discrete else _CONTINUOUS)[number]()


@cache
def count(number: int) -> Family:
    with computed():
        return _COUNTS[number % len(_COUNTS)]()


@cache
def function(number: int, arity: int) -> sp.Lambda:
    """Positive and smooth for positive arguments, and no solution of a simple equation."""
    variables = sp.symbols(f"x1:{arity + 1}") if arity > 1 else (sp.Symbol("x"),)
    with computed():
        x = sum(variable / (i + 1) for i, variable in enumerate(variables))
        formulas = (
            (2 + x) * sp.exp(-x),
            (3 + x**2) * sp.exp(-3 * x / 2),
            sp.exp(-x / 2) + 2 * sp.exp(-2 * x),
            (1 + 3 * x) * sp.exp(-2 * x / 3),
        )
        return sp.Lambda(tuple(variables), formulas[number % len(formulas)])
