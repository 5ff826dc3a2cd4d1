"""A formula that a user gives, and the conditions on its parameters."""

from collections.abc import Callable, Iterable
from typing import Any, TypeAlias

import sympy as sp
from sympy.core.parameters import global_parameters

from symrisk.errors import SymriskError
from symrisk.kernel import Status
from symrisk.kernel.working import verdict_on
from symrisk.language import (
    Statement,
    computed,
    conjuncts,
    free_symbols,
    heads,
    power,
    rebuild,
    substitute,
)
from symrisk.latex.printer import plain
from symrisk.risk.parameters import Parameter, exact, positivity, simplified
from symrisk.risk.typed import read_formula

Formula: TypeAlias = Parameter | Callable[..., Any]


def formula_in(variables: tuple[sp.Symbol, ...], given: Formula, name: str) -> sp.Expr:
    """From text, a function of the variables, or an expression in symbols with their names."""
    if isinstance(given, str):
        return read_formula(given, name, variables)
    letters = " and ".join(x.name for x in variables)
    with computed():
        if callable(given) and not isinstance(given, sp.Symbol):
            given = _called(given, variables, f"{name} must be a SymPy formula in {letters}")
        if not isinstance(given, sp.Basic):
            return exact(given, name)
        if not isinstance(given, sp.Expr) or heads(given) or given.has(sp.I, sp.nan, sp.zoo):
            raise SymriskError(f"{name} must be an explicit real formula in {letters}, not {given}")
        if given.has(sp.Integral, sp.Sum, sp.Limit):
            raise SymriskError(f"{name} must be in closed form, with no integral, sum or limit")
        own = {other: x for x in variables for other in given.free_symbols if other.name == x.name}
        decimals = {number: exact(float(number), name) for number in given.atoms(sp.Float)}
        return simplified(given).xreplace(own | decimals)


def _called(function: Callable[..., Any], variables: tuple[sp.Symbol, ...], usage: str) -> Any:
    try:
        return function(*variables)
    except TypeError as error:  # as from math.exp, or from an `if` on a symbol
        raise SymriskError(f"{usage}, and this function cannot take symbols: {error}") from error


def at(formula: sp.Expr, values: dict[sp.Symbol, sp.Expr]) -> sp.Expr:
    """The formula at a point. Inside `as_written` nothing is simplified."""
    if global_parameters.evaluate:
        return simplified(substitute(formula, values))
    return substitute(in_order(formula), values)


def in_order(formula: sp.Basic) -> sp.Basic:
    """For printing: terms and factors as a person orders them, and no sum starts with a minus."""
    parts = formula.args
    with computed():
        if formula.is_Add:
            parts = formula.as_ordered_terms()
            first = next((term for term in parts if not term.could_extract_minus_sign()), parts[0])
            parts.insert(0, parts.pop(parts.index(first)))
        elif formula.is_Mul:
            parts = sorted(parts, key=lambda f: (not f.is_Rational, f.has(sp.exp), f.sort_key()))
            parts = [_as_a_divisor(part) for part in parts]
    return rebuild(type(formula), map(in_order, parts)) if parts else formula


def _as_a_divisor(factor: sp.Expr) -> sp.Expr:
    is_reciprocal = factor.is_Pow and factor.exp.is_Integer and factor.exp < -1
    return power(factor.base**-factor.exp, -1) if is_reciprocal else factor


def conditions_on(parameters: Iterable[sp.Symbol], assuming: Any) -> dict[str, Statement]:
    """A parameter is positive, unless it is declared real or `assuming` compares it to a number."""
    stated = [c for c in conjuncts(assuming) if c is not True and c is not sp.true]
    for condition in stated:
        if not isinstance(condition, sp.Rel) or condition.has(sp.Float) or heads(condition):
            raise SymriskError(
                f"assuming takes exact inequalities such as a > 1, not {condition!r}"
            )
    bounded = {x for c in stated if len(free_symbols(c)) == 1 for x in c.args if x.is_Symbol}
    positive = (
        x
        for x in sorted(parameters, key=str)
        if x not in bounded and (x.is_positive or x.is_integer or not x.is_extended_real)
    )
    return positivity(*positive) | {str(condition): condition for condition in stated}


def require_nonnegative(formula: sp.Expr, given: Iterable[Statement], fault: str) -> None:
    """`fault` says what it means if the formula is negative somewhere."""
    verdict = verdict_on(rebuild(sp.Ge, (formula, sp.S.Zero)), given)
    if verdict.status is Status.REFUTED and (witness := verdict.witness):
        point = ", ".join(f"{x} = {value}" for x, value in witness.at.items())
        raise SymriskError(f"{fault}: {plain(formula)} is {witness.left}{point and ' at '}{point}")
    if not verdict.confirmed:
        raise SymriskError(
            f"{plain(formula)} was not shown to be real and nonnegative: {verdict.reason}"
        )
