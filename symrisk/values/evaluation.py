"""Asking for values: one, or a table of them."""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from importlib import import_module
from itertools import product
from typing import Any

from symrisk.errors import NoAnswer, SymriskError
from symrisk.language import computed
from symrisk.numeric.digits import Computation, ReferenceValue, within
from symrisk.numeric.precision import exclusive
from symrisk.risk.laws import Law
from symrisk.risk.laws.spelling import read_law
from symrisk.risk.parameters import Parameter
from symrisk.values import grids
from symrisk.values.quantities import DIGITS, INPUTS, RESULT, SECONDS, named, nearest
from symrisk.values.tables import Row, ValueTable

Key = tuple[str, str]  # a keyword, and the letter if the keyword is `set`


def evaluate(
    quantity: str, /, *, digits: int = DIGITS, time_limit: float = SECONDS, **inputs: Any
) -> ReferenceValue:
    """What `symrisk eval` prints, with keywords for its flags.

    >>> print(evaluate("var", claims="Pareto(shape=2, scale=1)", level="0.98", digits=6))
    7.07107
    """
    letters = inputs["set"].values() if isinstance(inputs.get("set"), Mapping) else ()
    numbers = (v for name, v in inputs.items() if name in INPUTS and INPUTS[name].kind == "number")
    if any(map(grids.is_several, (*numbers, *letters))):
        raise SymriskError("this gives one value: for a list or a grid, use tabulate")
    return tabulate(quantity, digits=digits, time_limit=time_limit, **inputs).values[0]


@exclusive
def tabulate(
    quantities: str | Sequence[str],
    /,
    *,
    digits: int = DIGITS,
    time_limit: float = SECONDS,
    progress: Callable[[int, int], None] | None = None,
    **inputs: Any,
) -> ValueTable:
    """As `evaluate`, but a number may be a list or a grid, and there may be several quantities.

    The `time_limit` is for each value. `progress` is told how many rows of how many are done.

    >>> tabulate("survival", claims="Exponential(rate=1)", at="0:1:1/2", digits=3)
    at   survival
    0    1.00
    0.5  0.607
    1    0.368
    """
    names = (quantities,) if isinstance(quantities, str) else tuple(quantities)
    if not names:
        raise SymriskError("name at least one quantity")
    if not isinstance(time_limit, int | float) or not time_limit > 0:
        raise SymriskError(f"the time limit is a positive number of seconds, not {time_limit!r}")
    given = {keyword: value for keyword, value in inputs.items() if value is not None}
    solvers = [_solver(name, given) for name in names]
    with computed():
        fixed, varying = _read(given)
        grids.check_size(total := math.prod(map(len, varying.values())))
        headings = tuple(letter or keyword.replace("_", "-") for keyword, letter in varying)
        rows = []
        *points, last = product(*varying.values())
        for point in (last, *points):  # a recursion up to the last point serves all the others
            at, arguments = tuple(map(grids.spelled, point)), fixed.copy()
            for key, value in zip(varying, point, strict=True):
                _enter(arguments, key, value)
            try:
                values = [within(time_limit, solve(**arguments), digits) for solve in solvers]
            except NoAnswer as error:
                place = ", ".join(map(" = ".join, zip(headings, at, strict=True)))
                raise NoAnswer(f"where {place}: {error}" if place else str(error)) from error
            rows.append(Row(at, tuple(values)))
            if progress:
                progress(len(rows), total)
    return ValueTable(headings, names, (*rows[1:], rows[0]))


def _solver(name: str, given: Mapping[str, Any]) -> Callable[..., Computation]:
    quantity = named(name)
    for keyword in given:
        if keyword not in quantity.inputs:
            raise SymriskError(
                f"{name} has no input {keyword}; {nearest(keyword, quantity.inputs)}"
            )
    if missing := [keyword for keyword in quantity.needs if keyword not in given]:
        raise SymriskError(f"{name} needs {' and '.join(missing)}")
    module, function = quantity.solver.split(".")
    solve = getattr(import_module(f"symrisk.values.{module}"), function)
    return partial(solve, name) if quantity is RESULT else solve


def _read(given: Mapping[str, Any]) -> tuple[dict[str, Any], dict[Key, list[Any]]]:
    """The inputs that are the same in all rows, and the numbers of the others."""
    fixed: dict[str, Any] = {}
    numbers: dict[Key, Any] = {}
    for keyword, value in given.items():
        kind = INPUTS[keyword].kind
        if kind == "number":
            numbers[keyword, ""] = value
        elif kind == "numbers" and isinstance(value, Mapping):
            numbers |= {(keyword, str(letter)): v for letter, v in value.items()}
        elif kind == "numbers":
            raise SymriskError(f'{keyword} takes a mapping, such as {{"x": 1}}, not {value!r}')
        else:
            fixed[keyword] = _law(value, keyword) if kind == "law" else value
    varying = {}
    for (keyword, letter), value in numbers.items():
        words = {"at": "point"}.get(keyword, keyword.replace("_", " "))
        found = grids.numbers(value, letter or f"the {words}")
        if grids.is_several(value):
            varying[keyword, letter] = found
        else:
            _enter(fixed, (keyword, letter), found[0])
    return fixed, varying


def _enter(arguments: dict[str, Any], key: Key, value: Any) -> None:
    keyword, letter = key
    arguments[keyword] = arguments.get(keyword, {}) | {letter: value} if letter else value


def _law(given: Any, keyword: str) -> Law:
    law = read_law(given) if isinstance(given, str) else given
    if not isinstance(law, Law):
        raise SymriskError(f"{keyword} must be a law, such as Exponential(rate=1), not {given!r}")
    grids.without_symbols(law._symbols())
    return law


def ruin_probability(
    *,
    claims: Law | str,
    capital: Parameter,
    loading: Parameter | None = None,
    premium: Parameter | None = None,
    intensity: Parameter = 1,
    volatility: Parameter | None = None,
    horizon: Parameter | None = None,
    interest: Parameter | None = None,
    digits: int = DIGITS,
) -> ReferenceValue:
    """ψ(capital).

    >>> print(ruin_probability(claims="Exponential(rate=1)", loading="1/4", capital=0, digits=3))
    0.800
    """
    return evaluate("ruin", **locals())


def adjustment_coefficient(
    *,
    claims: Law | str,
    loading: Parameter | None = None,
    premium: Parameter | None = None,
    intensity: Parameter = 1,
    volatility: Parameter | None = None,
    digits: int = DIGITS,
) -> ReferenceValue:
    """The positive root R of λ(M(R) − 1) + σ²R²/2 = cR."""
    return evaluate("adjustment-coefficient", **locals())


def cramer_lundberg_constant(
    *,
    claims: Law | str,
    loading: Parameter | None = None,
    premium: Parameter | None = None,
    intensity: Parameter = 1,
    volatility: Parameter | None = None,
    digits: int = DIGITS,
) -> ReferenceValue:
    """The limit of e^(Ru) ψ(u), which is (c − λμ)/(λM′(R) + σ²R − c)."""
    return evaluate("cramer-lundberg-constant", **locals())
