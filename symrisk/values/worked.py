"""A derivation's result in numbers, for a reader to follow."""

import random
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from itertools import islice, product
from typing import Any

import sympy as sp
from flint import fmpq
from sympy.core.function import AppliedUndef

from symrisk.derive.outline import Conditional, Outline
from symrisk.errors import SymriskError
from symrisk.kernel.exact.densities import written_as_integrals
from symrisk.kernel.instances import is_explicit, is_pointwise
from symrisk.language import (
    Asymptotic,
    At,
    Property,
    Statement,
    ValueAtRisk,
    computed,
    conjuncts,
    declared,
    free_symbols,
    heads,
    is_random,
    names,
    quantified,
    rebuild,
    scope,
    substitute,
    subterms,
)
from symrisk.numeric import budget
from symrisk.numeric.balls import Unevaluable, ball
from symrisk.numeric.digits import Found, to_digits
from symrisk.numeric.evaluation import rational, satisfied
from symrisk.risk.parameters import simplified
from symrisk.values.conditions import truth
from symrisk.values.expressions import value_of

Point = dict[sp.Symbol, sp.Rational]
DIGITS = 6
_TRIES, _EVALUATIONS, _COMPLETIONS, _SECONDS = 600, 20, 3, 10
_LONGEST = 60  # parts of a formula that is still worth writing out in numbers
_NUMBERS = ["2", "3", "4", "5", "0.5", "0.25", "1.5", "10", "0.1", "0.8", "1", "-1"]
_CUSTOMARY = {"alpha": "3", "beta": "4", "lambda": "2", "mu": "1.5", "sigma": "0.5", "tau": "2"}
_CUSTOMARY |= {
    "delta": "0.05",
    "kappa": "2",
    "theta": "0.25",
    "c": "5",
    "p": "0.25",
    "n": "4",
    "k": "2",
}
_CUSTOMARY |= {"s": "0.5", "t": "1.25", "r": "0.5", "u": "10", "x": "3", "v": "0.25", "z": "0.5"}
_FAR = 100  # on the way to ∞


@dataclass(frozen=True)
class Number:
    name: sp.Expr
    formula: sp.Expr  # explicit
    written: sp.Expr | None  # its formula, with numbers for the letters
    value: str
    is_exact: bool


@dataclass(frozen=True)
class Worked:
    choices: tuple[Statement, ...]
    numbers: tuple[Number, ...]
    point: Point
    conditions: tuple[Statement, ...]  # the explicit ones, perhaps with letters of their own


@dataclass(frozen=True)
class _Members:
    """What to name with what to evaluate for it, and a variable that has to be large."""

    pairs: tuple[tuple[sp.Expr, sp.Expr], ...]
    far: sp.Symbol | None = None


def worked(d: Outline) -> Worked | None:
    """For the most telling result that has a closed form, or that an example gives one."""
    ways = product(d.results, (False, True))
    for result, with_example in sorted(ways, key=lambda way: _dullness(way[0]) + 2.5 * way[1]):
        for members in _members(result.statement):
            # A formula that SymPy balks at costs the reader an example, and not the whole book.
            with suppress(SymriskError, ValueError, TypeError, NotImplementedError):
                if found := _worked(d, result, members, with_example):
                    return found
    return None


def _dullness(result: Conditional) -> float:
    """The best result gives a limit, or a short name, a formula in many letters."""
    left, *others = result.statement.args or (result.statement,)
    length = 0 if isinstance(left, sp.Limit) else _size(left)
    return length / 5 - len(free_symbols(sp.Tuple(*others)))


def _size(node: sp.Basic) -> int:
    return sum(1 for _ in subterms(node))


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
    example = {name: _as_a_number(value) for name, value in d.example.items()}
    chosen = {name: value for name, value in example.items() if name not in defined}
    values = {name: value for name, value in example.items() if with_example or name in defined}
    values |= {name: value for name, value in defined.items() if value is not None}
    named = sp.Tuple(*(name for name, _ in members.pairs))
    formulas = sp.Tuple(*(formula for _, formula in members.pairs))
    explicit, where = _applied(formulas, values), _applied(sp.Tuple(*result.where), values)
    if not formulas or not is_explicit(explicit) or names(explicit) & chosen.keys():
        return None
    if any(c.is_Relational and not is_pointwise(c) and not is_random(c) for c in where):
        return None  # numbers cannot be chosen to meet it
    facts = (*where, *(_applied(c, values) for c in conjuncts([*d.assumptions, *d.definitions])))
    facts = tuple(c for c in facts if not (c.is_Equality and c.lhs == c.rhs and is_pointwise(c)))
    conditions = [c for c in facts if is_pointwise(c)]
    letters = free_symbols(explicit) | free_symbols(named) - values.keys()
    for _ in conditions:
        letters = letters.union(*(free_symbols(c) for c in conditions if free_symbols(c) & letters))
    assumed = (written_as_integrals(c, d.definitions) for c in (*result.where, *d.assumptions))
    harder = (_applied(c, values) for c in assumed if not isinstance(c, Property))
    every = (*conditions, *(c for c in harder if is_explicit(c) and not is_pointwise(c)))
    conditions = [c for c in conditions if free_symbols(c) <= letters]
    customary = _CUSTOMARY | ({"p": "0.99"} if named.has(ValueAtRisk) else {})
    for point in islice(_points(letters, conditions, customary, members.far), _EVALUATIONS):
        with suppress(Unevaluable, SymriskError, ZeroDivisionError), budget.limited_to(_SECONDS):
            numbers = tuple(_number(*pair, point) for pair in zip(named, explicit, strict=True))
            size = abs(float(numbers[0].value))
            if not 1e-3 < size < 1e5 or (size == 1 and len(numbers) == 1):
                continue
            if not meets(every, point):
                continue
            if with_example and _differ(_applied(named[0], values), explicit[0], point):
                return None  # the example does not meet the assumptions
            used = set(subterms(formulas)).union(names(formulas))
            for _ in values:
                used = used.union(*(names(value) for name, value in values.items() if name in used))
            shown = (_choice(name, value, point) for name, value in chosen.items() if name in used)
            at = (_equation(x, _decimal(value)) for x, value in point.items())
            return Worked((*shown, *at), numbers, point, every)
    return None


def _as_a_number(value: sp.Basic) -> sp.Basic:
    is_constant = isinstance(value, sp.Expr) and not names(value)
    return number if is_constant and (number := simplified(value)).is_Rational else value


def _differ(left: sp.Expr, right: sp.Expr, point: Point) -> bool:
    with suppress(Unevaluable, SymriskError):
        first, second = (ball(value_of(side, _exact(point))) for side in (left, right))
        return not first.overlaps(second)
    return False


def _points(
    letters: frozenset[sp.Symbol],
    conditions: Sequence[Statement],
    customary: Mapping[str, str],
    far: sp.Symbol | None,
) -> Iterator[Point]:
    """Round numbers that meet the conditions. They stray ever further from the customary ones."""
    chance, ordered = random.Random(0), sorted(letters, key=str)
    conditions, seen = [*conditions, *declared(letters)], []
    for attempt in range(_TRIES):
        point = {}
        for x in ordered:
            keep = x.name in customary and chance.random() > attempt / (attempt + 60)
            number = customary[x.name] if keep else chance.choice(_NUMBERS[: 3 + attempt // 8])
            point[x] = sp.Integer(_FAR) if x == far else sp.Rational(number)
        whole = all(value.is_Integer for x, value in point.items() if x.is_integer)
        if whole and point not in seen and all(_holds(c, point) for c in conditions):
            yield point
        seen.append(point)


def meets(conditions: Sequence[Statement], point: Point) -> bool:
    """Whether all are shown at the point, for some round values of the letters that it lacks."""
    there = [substitute(condition, point) for condition in conditions]
    others, simple = free_symbols(sp.Tuple(*there)), list(filter(is_pointwise, there))
    return any(
        all(truth(substitute(condition, more)) for condition in there)
        for more in islice(_points(others, simple, _CUSTOMARY, None), _COMPLETIONS)
    )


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
                and name.func not in heads(formula)
                and len(set(name.args)) == len(name.args)
            ):
                found[name.func] = None
    return found


def _applied(node: sp.Basic, values: Mapping[Any, sp.Basic]) -> sp.Basic:
    for _ in range(4):  # one value may use another
        node = substitute(node, values)
    slopes = (p for p in subterms(node) if isinstance(p, At) and p.args[0].is_Derivative)
    node = substitute(node, {slope: _worked_out(*slope.args) for slope in slopes})
    return substitute(node, {p: simplified(p) for p in subterms(node) if p.is_Derivative})


def _worked_out(derivative: sp.Derivative, x: sp.Symbol, at: sp.Expr) -> sp.Expr:
    with computed():
        return substitute(simplified(derivative), {x: at})


def _choice(name: Any, value: sp.Basic, point: Point) -> Statement:
    if not isinstance(value, sp.Lambda):
        return _equation(name, _in_its_case(value, point))
    outer = {x: number for x, number in point.items() if x not in value.variables}
    return _equation(name(*value.variables), _in_its_case(value.expr, outer))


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
    readable = _size(formula) <= _LONGEST and not written.has(sp.Derivative, sp.Piecewise)
    return Number(
        name,
        formula,
        written if readable and not written.is_Atom and written != name else None,
        f"{digits.normalize():f}" if is_exact else f"{digits:g}",
        is_exact,
    )


def _decimal(number: sp.Rational) -> sp.Number:
    """For print alone."""
    return number if number.is_Integer else sp.Float(number.p / number.q)


def _equation(left: sp.Basic, right: sp.Basic) -> Statement:
    return rebuild(sp.Eq, (left, right))
