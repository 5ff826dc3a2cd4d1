"""The rules that reduce the mean of an expression, one step at a time."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

import sympy as sp

from symrisk.kernel.probability.variables import (
    Atoms,
    Convolution,
    Delta,
    Family,
    Law,
    Ranked,
    Variable,
    conjuncts,
    draws,
    replaced,
)
from symrisk.language import (
    Expectation,
    Functional,
    Indicator,
    contains,
    free_symbols,
    minus,
    over,
    parts_of,
    plus,
    power,
    rebuild,
    substitute,
    times,
    with_parts,
)

Drawn = frozenset[Variable]
MOST_TERMS = 40


class Irreducible(Exception):
    """No rule applies to the mean."""


@dataclass(frozen=True)
class Known:
    """The body depends only on variables that have their values."""


@dataclass(frozen=True)
class Terms:
    """The mean of a sum is the sum of the means."""

    terms: tuple[sp.Expr, ...]


@dataclass(frozen=True)
class Factors:
    """The mean of a product of independent factors is the product of the means."""

    factors: tuple[sp.Expr, ...]


@dataclass(frozen=True)
class Termwise:
    """The body is a ∑ whose limits are known, and its mean is the ∑ of the means."""


@dataclass(frozen=True)
class Rewrite:
    body: sp.Expr


@dataclass(frozen=True)
class Fix:
    """Which variables the body holds depends on these whole numbers: take them case by case."""

    numbers: tuple[sp.Expr, ...]


@dataclass(frozen=True)
class Draw:
    """Sum or integrate over a variable, whose parents have their values."""

    variable: Variable


@dataclass(frozen=True)
class Pin:
    """The body is `rest`·δ(`function` − `value`), which leaves the variable no freedom."""

    variable: Variable
    function: sp.Expr
    value: sp.Expr
    rest: sp.Expr


Rule = Known | Terms | Factors | Termwise | Rewrite | Fix | Draw | Pin


@lru_cache(maxsize=20_000)
def next_rule(body: sp.Expr, drawn: Drawn, collapse: bool = True) -> Rule:
    """The first rule for the mean of `body`, given the values of the variables in `drawn`.

    With `collapse`, a sum or a maximum of like terms becomes one variable with a law of its own.
    """
    free = draws(body) - drawn
    if not free:
        return Known()
    if isinstance(body, sp.Add):
        return Terms(body.args)
    aggregates = list(dict.fromkeys(_aggregates(body)))
    if counts := [v for each in aggregates for v in draws(_range_of(each)) - drawn]:
        return _draw(frozenset(counts), drawn)
    if (
        isinstance(body, sp.Sum)
        and not draws(body.args[1]) - drawn
        and (not collapse or _collapsed(body, 1) is None)
    ):
        return Termwise()
    if aggregates:
        return _without_aggregates(body, aggregates, collapse)
    if indices := _indices_that_may_coincide(free):
        random = frozenset().union(*map(draws, indices)) - drawn
        return _draw(random, drawn) if random else Fix(indices)
    factors = factors_of(body)
    if len(groups := _independent_groups(factors, drawn)) > 1:
        return Factors(tuple(product(group) for group in groups))
    if _is_costly(free) and (expanded := _expanded(factors, drawn)) is not None:
        return Rewrite(expanded)
    return _pin_or_draw(factors, free, drawn)


def product(factors: list[sp.Expr]) -> sp.Expr:
    return factors[0] if len(factors) == 1 else times(*factors) if factors else sp.S.One


def factors_of(body: sp.Expr) -> list[sp.Expr]:
    if isinstance(body, sp.Mul):
        return [factor for part in body.args for factor in factors_of(part)]
    if isinstance(body, Indicator) and isinstance(body.args[0], sp.And):
        return [Indicator(part) for part in conjuncts(body.args[0])]
    return [body]


def _independent_groups(factors: list[sp.Expr], drawn: Drawn) -> list[list[sp.Expr]]:
    groups: list[tuple[Drawn, list[sp.Expr]]] = []
    for factor in factors:
        own, members = draws(factor) - drawn, [factor]
        for group in [each for each in groups if each[0] & own or not (each[0] or own)]:
            groups.remove(group)
            own, members = own | group[0], group[1] + members
        groups.append((own, members))
    return [members for _, members in groups]


def _is_costly(free: Drawn) -> bool:
    return sum(3 if isinstance(v.law, Law) else 1 for v in free) > 5


def _expanded(factors: list[sp.Expr], drawn: Drawn) -> sp.Expr | None:
    """A polynomial multiplied out by one step, or an exponential of a sum as a product."""
    if any(isinstance(factor, Delta | Indicator) for factor in factors):
        return None
    for place, factor in enumerate(factors):
        if len(draws(factor) - drawn) < 2:
            continue
        others = factors[:place] + factors[place + 1 :]
        if isinstance(factor, sp.Add):
            return plus(*(product([term, *others]) for term in factor.args))
        if isinstance(factor, sp.Pow) and factor.exp in (2, 3, 4):
            if isinstance(factor.base, sp.Add | sp.Mul):
                return product([factor.base] * int(factor.exp) + others)
        elif isinstance(factor, sp.exp | sp.Pow) and len(terms := _summands(factor.args[-1])) > 1:
            return product([with_parts(factor, (*factor.args[:-1], x)) for x in terms] + others)
    return None


def _summands(exponent: sp.Expr) -> list[sp.Expr]:
    factors = factors_of(exponent)
    for place, factor in enumerate(factors):
        if isinstance(factor, sp.Add) and draws(factor):
            others = factors[:place] + factors[place + 1 :]
            return [product([term, *others]) for term in factor.args]
    return [exponent]


def _pin_or_draw(factors: list[sp.Expr], free: Drawn, drawn: Drawn) -> Rule:
    """A δ is spent on the last continuous variable in it, after the others have their values."""
    pins = []
    for place, factor in enumerate(factors):
        sides = _pinned_sides(factor, drawn)
        if not sides or not (inside := draws(sides[0]) - drawn):
            continue
        parents = frozenset().union(*(draws(v.law) for v in inside))
        leaves = [v for v in inside - parents if v.is_continuous or v == sides[0]]
        if leaves:
            pivot, rest = max(leaves, key=_order), product(factors[:place] + factors[place + 1 :])
            pins.append((len(inside), Pin(pivot, sides[0], sides[1], rest), inside - {pivot}))
    if not pins:
        return _draw(free, drawn)
    _, pin, before = min(pins, key=lambda each: each[0])
    if not before:
        return pin
    if before & {other.variable for _, other, _ in pins}:
        raise Irreducible  # a change of several variables at once
    return _draw(before, drawn)


def _pinned_sides(factor: sp.Expr, drawn: Drawn) -> tuple[sp.Expr, ...] | None:
    if isinstance(factor, Delta):
        return tuple(factor.args)
    if isinstance(factor, Indicator) and isinstance(factor.args[0], sp.Eq):
        variable, value = factor.args[0].args
        is_discrete = isinstance(variable, Variable) and not variable.is_continuous
        if is_discrete and draws(value) <= drawn:
            return variable, value
    return None


def _order(variable: Variable) -> tuple[bool, str, str]:
    return variable.is_continuous, variable.name, _spelled(variable.index)


@lru_cache(maxsize=5000)
def _spelled(index: tuple[sp.Expr, ...]) -> str:
    return " ".join(
        str(getattr(node, "name", getattr(node, "p", "")))
        for each in index
        for node in sp.preorder_traversal(each)
    )


def _draw(wanted: Drawn, drawn: Drawn) -> Draw:
    ready = (v for v in wanted if draws(v) - drawn == {v})
    return Draw(min(ready, key=_order))


def _indices_that_may_coincide(free: Drawn) -> tuple[sp.Expr, ...]:
    """X_i and X_j are one variable where i = j."""
    by_name = defaultdict(list)
    for variable in sorted(free, key=_order):
        by_name[variable.name, len(variable.index)].append(variable.index)
    indices = (i for group in by_name.values() if len(group) > 1 for each in group for i in each)
    return tuple(dict.fromkeys(i for i in indices if not i.is_Integer and _is_whole(i)))


def _is_whole(index: sp.Expr) -> bool:
    return bool(draws(index)) or all(x.is_integer for x in free_symbols(index))


# Sums, products and maxima of indexed variables


def _sum_in(aggregate: sp.Expr) -> sp.Expr:
    return aggregate.args[1] if isinstance(aggregate, Ranked) else aggregate


def _range_of(aggregate: sp.Expr) -> sp.Tuple:
    span: sp.Tuple = _sum_in(aggregate).args[1]
    return span


def _aggregates(node: sp.Basic) -> Iterator[sp.Expr]:
    """The outermost ones whose terms hold different variables."""
    if isinstance(node, Functional) or not draws(node) or not contains(node, sp.Sum, sp.Product):
        return
    if isinstance(node, sp.Sum | sp.Product | Ranked):
        term, (i, _, _) = _sum_in(node).args
        if any(i in free_symbols(each) for v in draws(term) for each in v.index):
            yield node
            return
    for part in node.args:
        yield from _aggregates(part)


def _without_aggregates(body: sp.Expr, aggregates: list[sp.Expr], collapse: bool) -> Rule:
    for each in aggregates if collapse else ():
        if (one := _collapsed(each, _degree(body, each))) is not None:
            rest, summed = (
                replaced(body, {each: one}),
                {v.name for v in draws(_sum_in(each).args[0]) if v.index},
            )
            if not any(v.name in summed and v.index for v in draws(rest)):
                return Rewrite(rest)
    ends = (end for each in aggregates for end in _range_of(each)[1:])
    if unknown := tuple(dict.fromkeys(end for end in ends if not end.is_Integer)):
        if any(
            isinstance(v.law, Law) and v.law.family.high is sp.oo
            for end in unknown
            for v in draws(end)
        ):
            raise Irreducible  # it would have to be written out for every count
        return Fix(unknown)
    return Rewrite(replaced(body, {each: unrolled(each) for each in aggregates}))


@lru_cache(maxsize=2000)
def fixed(
    body: sp.Expr, numbers: tuple[sp.Expr, ...], values: tuple[int, ...], drawn: Drawn
) -> sp.Expr:
    """The body in one case of `Fix`. A variable that has its value keeps its form."""
    kept = {variable: variable for variable in drawn}
    return replaced(body, kept | dict(zip(numbers, values, strict=True)))


def unrolled(aggregate: sp.Expr) -> sp.Expr:
    """With its terms written out. Its limits must be integers."""
    term, (i, first, last) = _sum_in(aggregate).args
    if int(last) - int(first) >= MOST_TERMS:
        raise Irreducible
    terms = [substitute(term, {i: k}) for k in range(int(first), int(last) + 1)]
    if isinstance(aggregate, Ranked):
        return Ranked(aggregate.args[0], rebuild(sp.Tuple, terms)) if terms else sp.S.Zero
    return plus(0, *terms) if isinstance(aggregate, sp.Sum) else times(1, *terms)


def _degree(node: sp.Basic, part: sp.Expr) -> float:
    """Of `node` as a polynomial in `part`; ∞ if it is none."""
    if node == part or isinstance(node, Functional) or part not in parts_of(node):
        return node == part
    if isinstance(node, sp.Add | sp.Mul):
        return (max if node.is_Add else sum)(_degree(each, part) for each in node.args)
    is_a_power = isinstance(node, sp.Pow) and node.exp.is_Integer and int(node.exp) > 0
    return int(node.exp) * _degree(node.base, part) if is_a_power else math.inf


def _with_three_moments(term: sp.Expr, count: sp.Expr, degree: float) -> sp.Expr:
    """A variable on two points whose moments, up to that degree, are those of a sum of copies."""
    mean = Expectation(term)
    if degree < 2:
        return times(count, mean)
    variance = Expectation(power(minus(term, mean), 2))
    third = Expectation(power(minus(term, mean), 3)) if degree == 3 else sp.S.Zero
    shift = over(third, times(2, variance))
    radius = power(plus(power(shift, 2), times(_at_least_one(count), variance)), sp.S.Half)
    law = Atoms.of(
        (minus(shift, radius), plus(shift, radius)), (plus(radius, shift), minus(radius, shift))
    )
    name = " ".join(sorted(v.name for v in draws(term)))
    spread = times(Indicator(rebuild(sp.Ge, (count, sp.S.One))), Variable.of(f"Sum {name}", law))
    return plus(times(count, mean), spread)


def _collapsed(aggregate: sp.Expr, degree: float) -> sp.Expr | None:
    """One variable with the law of a sum or an order statistic of i.i.d. terms, if it has one."""
    term, (i, first, last) = _sum_in(aggregate).args
    count = last if first == 1 else plus(last, minus(1, first))
    copies = {
        v: Variable.of(v.name, v.law) for v in draws(term) if v.index == (i,) and draws(v) == {v}
    }
    if (
        isinstance(aggregate, sp.Sum)
        and degree <= 3
        and last is not sp.oo
        and copies.keys() == draws(term)
    ) and i not in free_symbols(one_term := replaced(term, copies)):
        return _with_three_moments(one_term, count, degree)
    if not isinstance(term, Variable) or i in free_symbols(term.law) or last is sp.oo:
        return None
    law = term.law
    name = f"{type(aggregate).__name__} {term.name}"
    if isinstance(aggregate, Ranked):
        if not term.is_continuous or law.family.cdf is None:
            return None
        law = Law.of(_order_statistic(law.family), _at_least_one(aggregate.args[0]),
                     _at_least_one(count), *law.parameters)  # fmt: skip
    elif isinstance(aggregate, sp.Product):
        return None
    elif isinstance(law, Atoms):
        return Variable.of(name, Convolution(law, count))
    elif isinstance(law, Law) and law.family.of_a_sum:
        law = law.family.of_a_sum(_at_least_one(count), *law.parameters)
    else:
        return None
    one = Variable.of(name, law)
    return times(Indicator(rebuild(sp.Ge, (count, sp.S.One))), one) if draws(count) else one


def _at_least_one(count: sp.Expr) -> sp.Expr:
    return rebuild(sp.Max, (count, sp.S.One)) if draws(count) else count


@lru_cache(maxsize=200)
def _order_statistic(family: Family) -> Family:
    k, n = sp.Symbol("#rank", integer=True), sp.Symbol("#count", integer=True)
    cdf, above = family.cdf, minus(n, k)
    density = times(
        over(rebuild(sp.factorial, [n]), rebuild(sp.factorial, [above])),
        over(power(cdf, minus(k, 1)), rebuild(sp.factorial, [minus(k, 1)])),
        power(minus(1, cdf), above),
        family.density,
    )
    beta = rebuild(sp.betainc_regularized, (k, plus(above, 1), sp.S.Zero, cdf))
    parameters = (k, n, *family.parameters)
    return Family(
        family.name, parameters, False, family.low, family.high, density, beta, breaks=family.breaks
    )
