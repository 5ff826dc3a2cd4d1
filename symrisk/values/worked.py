"""A derivation's result in numbers, for a reader to follow."""

import random
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from itertools import islice
from typing import Any

import sympy as sp
from flint import fmpq
from sympy.core.function import AppliedUndef

from symrisk.derive.outline import Conditional, Outline
from symrisk.errors import SymriskError
from symrisk.kernel.instances import is_pointwise
from symrisk.language import (
    Asymptotic,
    Functional,
    Statement,
    conjuncts,
    declared,
    free_symbols,
    heads,
    names,
    quantified,
    rebuild,
    scope,
    substitute,
    subterms,
)
from symrisk.numeric import budget
from symrisk.numeric.balls import Unevaluable
from symrisk.numeric.digits import Found, to_digits
from symrisk.numeric.evaluation import rational, satisfied
from symrisk.values.expressions import value_of

Point = dict[sp.Symbol, sp.Rational]
DIGITS = 6
_TRIES, _EVALUATIONS, _SECONDS = 600, 12, 10
_LONGEST = 60  # parts of a formula that is still worth writing out in numbers
_NUMBERS = ["2", "3", "4", "5", "0.5", "0.25", "1.5", "10", "0.1", "0.8", "1", "-1", "0"]
_CUSTOMARY = {"alpha": "3", "beta": "4", "lambda": "2", "mu": "1.5", "sigma": "0.5", "tau": "2"}
_CUSTOMARY |= {"kappa": "2", "theta": "0.25", "c": "5", "p": "0.25", "n": "4", "k": "2"}
_CUSTOMARY |= {"s": "0.5", "t": "1.25", "r": "0.5", "u": "10", "x": "3", "z": "0.5"}
_FAR = 100  # on the way to ∞


@dataclass(frozen=True)
class Number:
    name: sp.Expr
    written: sp.Expr | None  # its formula, with numbers for the letters
    value: str
    is_exact: bool


@dataclass(frozen=True)
class Worked:
    choices: tuple[Statement, ...]
    numbers: tuple[Number, ...]


@dataclass(frozen=True)
class _Members:
    """What to name with what to evaluate for it, and a variable that has to be large."""

    pairs: tuple[tuple[sp.Expr, sp.Expr], ...]
    far: sp.Symbol | None = None


def worked(d: Outline) -> Worked | None:
    """For the richest result that has a closed form, or else one that an example gives one."""
    ranked = sorted(d.results, key=lambda result: -len(free_symbols(result.statement)))
    for with_example in (False, True):
        for result in ranked:
            for members in _members(result.statement):
                if found := _worked(d, result, members, with_example):
                    return found
    return None


def _members(claim: Statement) -> Iterator[_Members]:
    if isinstance(claim, Asymptotic) and claim.args[3] is sp.oo:
        yield _Members(tuple((side, side) for side in claim.args[:2]), claim.args[2])
    if not isinstance(claim, sp.Rel):
        return
    left, right = claim.args
    if isinstance(left, sp.Limit) and left.args[2] is sp.oo:
        yield _Members(((left, right), (left.args[0], left.args[0])), left.args[1])
    if not isinstance(claim, sp.Eq):
        yield _Members(tuple((side, side) for side in claim.args if not side.is_Atom))
    if not right.is_Atom:
        yield _Members(((left if isinstance(claim, sp.Eq) else right, right),))


def _worked(
    d: Outline, result: Conditional, members: _Members, with_example: bool
) -> Worked | None:
    defined = _explicitly_defined(d.definitions)
    stated = {
        name: value
        for name, value in d.example.items()
        if name in defined or isinstance(name, sp.Symbol)
    }
    values = {
        **(d.example if with_example else stated),
        **{x: v for x, v in defined.items() if v is not None},
    }
    formulas = sp.Tuple(*(formula for _, formula in members.pairs))
    explicit = _applied(formulas, values)
    if not formulas or heads(explicit) or explicit.has(Functional):
        return None
    facts = (
        _applied(c, values) for c in conjuncts([*d.assumptions, *result.where, *d.definitions])
    )
    conditions = [c for c in facts if is_pointwise(c) and not (c.is_Equality and c.lhs == c.rhs)]
    letters = free_symbols(explicit) | free_symbols(result.statement) - values.keys()
    for _ in conditions:
        letters = letters.union(*(free_symbols(c) for c in conditions if free_symbols(c) & letters))
    conditions = [c for c in conditions if free_symbols(c) <= letters]
    for point in islice(_points(letters, conditions, members.far), _EVALUATIONS):
        with suppress(Unevaluable, SymriskError, ZeroDivisionError), budget.limited_to(_SECONDS):
            pairs = zip(members.pairs, explicit, strict=True)
            numbers = tuple(_number(name, formula, point) for (name, _), formula in pairs)
            size = abs(float(numbers[0].value))
            if 1e-3 < size < 1e5 and (size != 1 or len(numbers) > 1):
                chosen = {name: v for name, v in values.items() if name not in defined}
                at = (_equation(x, _decimal(value)) for x, value in point.items())
                return Worked((*_shown(formulas, chosen, point), *at), numbers)
    return None


def _points(
    letters: frozenset[sp.Symbol], conditions: Sequence[Statement], far: sp.Symbol | None
) -> Iterator[Point]:
    """Round numbers that meet the conditions. They stray ever further from the customary ones."""
    chance, ordered = random.Random(0), sorted(letters, key=str)
    conditions, seen = [*conditions, *declared(letters)], []
    for attempt in range(_TRIES):
        point = {}
        for x in ordered:
            keep = x.name in _CUSTOMARY and chance.random() > attempt / (attempt + 60)
            number = _CUSTOMARY[x.name] if keep else chance.choice(_NUMBERS[: 3 + attempt // 8])
            point[x] = sp.Integer(_FAR) if x == far else sp.Rational(number)
        whole = all(value.is_Integer for x, value in point.items() if x.is_integer)
        if whole and point not in seen and all(_holds(c, point) for c in conditions):
            yield point
        seen.append(point)


def _holds(condition: Statement, point: Point) -> bool:
    with suppress(Unevaluable, ZeroDivisionError):
        return satisfied(condition, _exact(point))
    return False


def _exact(point: Point) -> dict[sp.Symbol, fmpq]:
    return {x: rational(value) for x, value in point.items()}


def _explicitly_defined(definitions: Sequence[Statement]) -> dict[Any, sp.Basic | None]:
    """The names that an equation gives a formula, and that formula if the name is a letter."""
    found: dict[Any, sp.Basic | None] = {}
    for each in map(quantified, definitions):
        if isinstance(each.body, sp.Eq):
            name, formula = each.body.args
            if name.is_Symbol and not each.conditions and name not in names(formula):
                found[name] = formula
            elif (
                isinstance(name, AppliedUndef)
                and set(name.args) == set(each.variables)
                and not heads(formula)
                and len(set(name.args)) == len(name.args)
            ):
                found[name.func] = None
    return found


def _applied(node: sp.Basic, values: Mapping[Any, sp.Basic]) -> sp.Basic:
    for _ in range(4):  # one value may use another
        node = substitute(node, values)
    return node


def _shown(
    formulas: sp.Basic, example: Mapping[Any, sp.Basic], point: Point
) -> Iterator[Statement]:
    used = names(formulas) | set(subterms(formulas))
    for name, value in example.items():
        if name in used and isinstance(value, sp.Lambda):
            outer = {x: number for x, number in point.items() if x not in value.variables}
            yield _equation(name(*value.variables), _in_its_case(value.expr, outer))
        elif name in used:
            yield _equation(name, _in_its_case(value, point))


def _in_its_case(node: sp.Basic, point: Point) -> sp.Basic:
    """With the cases that the point settles left out."""
    for value, case in node.args if isinstance(node, sp.Piecewise) else ():
        if not free_symbols(case) <= point.keys():
            break
        if satisfied(case, _exact(point)):
            return _in_its_case(value, point)
    if scope(node) or not node.has(sp.Piecewise) or isinstance(node, sp.Piecewise):
        return node
    return rebuild(type(node), (_in_its_case(part, point) for part in node.args))


def _number(name: sp.Expr, formula: sp.Expr, point: Point) -> Number:
    value = value_of(formula, _exact(point))
    digits = Decimal(str(to_digits(lambda: Found(value_of(formula, _exact(point)), ""), DIGITS)))
    is_exact = isinstance(value, fmpq) and value == fmpq(*digits.as_integer_ratio())
    formula = _in_its_case(formula, point)
    written = substitute(formula, {x: _decimal(number) for x, number in point.items()})
    readable = sum(1 for _ in subterms(formula)) <= _LONGEST and not written.has(
        sp.Derivative, sp.Piecewise
    )
    return Number(
        name,
        written if readable and not written.is_Atom and written != name else None,
        f"{digits.normalize():f}" if is_exact else f"{digits:g}",
        is_exact,
    )


def _decimal(number: sp.Rational) -> sp.Number:
    """For print alone."""
    return number if number.is_Integer else sp.Float(number.p / number.q)


def _equation(left: sp.Basic, right: sp.Basic) -> Statement:
    return rebuild(sp.Eq, (left, right))
