"""The expectation of a function of random variables."""

from dataclasses import dataclass, field
from functools import cache, lru_cache
from itertools import combinations
from math import factorial

import sympy as sp
from sympy.utilities.iterables import partitions

from symrisk.kernel.chance import arithmetic as a
from symrisk.kernel.chance.arithmetic import ZERO, Stuck
from symrisk.kernel.chance.monomials import Monomial, expanded, factors_of, monomial_in
from symrisk.kernel.chance.supports import Supports
from symrisk.kernel.chance.variables import POINT, Drawn, Family, Trait, given, is_ranged, randoms
from symrisk.kernel.exact import effort
from symrisk.language import (
    Statement,
    Supremum,
    free_symbols,
    ranged,
    rebuild,
    size_of,
    together,
)

MOST_STEPS = 1500
LONGEST_SUM = 12
_HIGHEST_MOMENT = 4  # of a sum


@dataclass
class Averaging:
    supports: Supports
    together: set[frozenset[str]] = field(default_factory=set)  # pairs taken to be independent
    moments: dict[sp.Symbol, tuple[str, int]] = field(default_factory=dict)  # of arbitrary laws
    _known: dict[tuple[sp.Expr, frozenset[sp.Symbol]], sp.Expr] = field(default_factory=dict)

    def mean(self, body: sp.Expr) -> sp.Expr:
        if not randoms(body):
            return body
        if (key := (body, self.supports.free)) not in self._known:
            effort.spend(1 + size_of(body) // 8)
            if len(self._known) > MOST_STEPS:
                raise Stuck("it takes too many steps")
            self._known[key] = self._mean(body)
        return self._known[key]

    def given(self, body: sp.Expr, variable: Drawn) -> sp.Expr:
        """E[body | variable], for a variable with no random parameter."""
        self.note(variable, *randoms(body))
        x = self.supports.variable_for(variable, body)
        try:
            return a.put(self.mean(given(body, variable, x)), {x: variable})
        except Stuck:
            if not (atoms := variable.outcomes):
                raise
        rows = (
            (self.mean(given(body, variable, v)), a.related(sp.Eq, variable, v)) for v, _ in atoms
        )
        return a.cases(*rows)

    def note(self, *variables: Drawn) -> None:
        pairs = combinations(dict.fromkeys(variables), 2)
        self.together.update(frozenset({x.name, y.name}) for x, y in pairs)

    def _mean(self, body: sp.Expr) -> sp.Expr:
        if isinstance(body, sp.Add):
            return a.add(*map(self.mean, body.args))
        if isinstance(body, sp.Sum) and (terms := written_out(body)) is not None:
            return self.mean(terms)
        if isinstance(body, sp.Sum | sp.Integral) and not randoms(body.args[-1]):
            term, (i, first, last) = self.mean(body.args[0]), body.args[1]
            if isinstance(body, sp.Sum) and not (a.holds(term, i) or body.args[1].has(sp.oo)):
                return a.mul(a.add(last, 1, a.mul(-1, first)), term)
            return a.folded(ranged(type(body), term, i, first, last))
        if is_ranged(body) and not randoms(body.args[0]):
            return self._of_a_fixed_series(body)
        factors = factors_of(body)
        varying = [factor for factor in factors if randoms(factor)]
        if len(varying) < len(factors):
            constants = (factor for factor in factors if not randoms(factor))
            return a.mul(*constants, self.mean(a.mul(*varying)))
        variables = randoms(body)
        for child in variables:  # the tower rule
            if parents := randoms(child.args[3]):
                return self.over(parents[0], body, by_the_tower_rule=True)
        if len(groups := _apart(varying)) > 1:
            self.note(*variables)
            return a.mul(*(self.mean(a.mul(*group)) for group in groups))
        return self._of_a_product(varying)

    def _of_a_product(self, factors: list[sp.Expr]) -> sp.Expr:
        body = a.mul(*factors)
        variables, series = randoms(body), _first_series(body)
        alone = len(variables) == 1 and series is None
        if alone and variables[0].outcomes is not None:
            return self.over(variables[0], body)
        if alone and (monomial := monomial_in(variables[0], factors)):
            return self._moment(variables[0], monomial)
        smooth = not body.has(sp.Piecewise, sp.Max, sp.Min, sp.Abs)
        if (smooth or not alone) and (terms := expanded(factors)):
            return a.add(*map(self.mean, terms))
        if series is not None:
            return self._with_a_series(series, factors)
        return self._with_events(factors)

    def _with_events(self, factors: list[sp.Expr]) -> sp.Expr:
        body = a.mul(*factors)
        variables = randoms(body)
        _require_distinct(variables)
        self.note(*variables)
        events = [a.event_of(factor) for factor in factors]
        if len(variables) == 1:
            (variable,) = variables
            if variable.is_arbitrary:
                raise Stuck("the law is arbitrary")
            for event in (event for event in events if isinstance(event, sp.Eq)):
                line = a.linear(a.less(*event.args), variable)
                if line and line[0].is_Rational and line[0] is not ZERO:
                    at = a.ratio(a.mul(-1, line[1]), line[0])
                    rest = a.mul(*(f for f in factors if a.event_of(f) != event))
                    mass = self.supports.density(variable, at) if variable.family.discrete else ZERO
                    return a.mul(mass, given(rest, variable, at))
            if None not in events:
                chance = self.supports.probability(a.both(*events), variable)
                if chance is not None:
                    return chance
        return self.over(min(variables, key=lambda v: v.outcomes is None), body)

    def over(self, variable: Drawn, body: sp.Expr, by_the_tower_rule: bool = False) -> sp.Expr:
        """The average of E[body | variable] over the values of the variable."""
        if (atoms := variable.outcomes) is not None:
            opened, self.supports.open = self.supports.open, frozenset()  # no one case is meant
            try:
                return a.add(*(a.mul(p, self.mean(given(body, variable, v))) for v, p in atoms))
            finally:
                self.supports.open = opened
        if by_the_tower_rule:  # the inner mean is a function of the parent alone
            return self.mean(self.given(body, variable))
        if variable.is_arbitrary:
            raise Stuck("the law is arbitrary")
        x = self.supports.variable_for(variable, body)
        weighted = a.mul(
            self.mean(given(body, variable, x)), variable.formula(variable.family.density, x)
        )
        kind = sp.Sum if variable.family.discrete else sp.Integral
        return a.folded(ranged(kind, weighted, x, variable.low, variable.high))

    def _moment(self, variable: Drawn, monomial: Monomial) -> sp.Expr:
        family, order = variable.family, monomial.order
        is_small = bool(order.is_Integer and 0 <= order.p <= 8)
        if variable.is_arbitrary:
            unlike = variable.index and Trait.ALIKE not in (family.traits or ())
            if not (monomial.is_a_power and is_small) or unlike:
                raise Stuck("the law is arbitrary")
            power = f"^{order}" * (order.p > 1)
            symbol = sp.Symbol(f"E[{variable.name}{power}]")
            self.moments[symbol] = variable.name, order.p
            return symbol
        if monomial.is_a_power and family.moment and (is_small or variable.low != -sp.oo):
            formula, domain = (variable.formula(part, order) for part in family.moment)
            return self.supports.provided(formula, domain)
        if family.transform and is_small:
            if family.discrete:
                at = a.mul(monomial.base, a.exp(monomial.rate))
            else:
                at = a.add(monomial.rate, a.log(monomial.base))
            formula = variable.formula(transform_derivative(family, order.p), at)
            if not (at is ZERO and family.name == "Uniform"):  # its formula divides by 0 there
                return self.supports.provided(formula, variable.formula(family.transform[1], at))
        return self.over(variable, monomial.at(variable, order))

    # Sums, products and maxima over an index

    def _of_a_fixed_series(self, series: sp.Expr) -> sp.Expr:
        """Only the number of its terms is random."""
        term, (i, first, last) = series.args
        if isinstance(series, sp.Sum) and not a.holds(term, i):
            return a.mul(term, self.mean(a.add(last, 1, a.mul(-1, first))))
        return self.over(randoms(series)[0], series)

    def _with_a_series(self, series: sp.Expr, factors: list[sp.Expr]) -> sp.Expr:
        body = a.mul(*factors)
        term, (i, first, last) = series.args
        counts = randoms(together(first, last))
        if not counts and (terms := written_out(series)) is not None:
            return self.mean(a.put(body, {series: terms}))
        if counts and not randoms(term):
            return self.over(counts[0], body)
        try:
            if counts:
                return self.mean(self.given(body, counts[0]))
            self.together.update(frozenset({v.name}) for v in randoms(term) if a.holds(v, i))
            return self._of_copies(series, factors)
        except Stuck:
            if not counts or counts[0].outcomes is None:
                raise
            return self.over(counts[0], body)

    def _of_copies(self, series: sp.Expr, factors: list[sp.Expr]) -> sp.Expr:
        """The number of terms is a symbol, and the terms are independent."""
        term, (i, first, last) = series.args
        count = a.add(last, 1, a.mul(-1, first))
        if any(v.index != (i,) for v in randoms(term)):
            raise Stuck("its terms have a variable in common")
        if isinstance(series, sp.Product) and factors == [series]:
            return _product(self.mean(term), i, first, last)
        if isinstance(series, Supremum) and len(factors) == 1:
            return self._of_a_maximum(series, a.event_of(factors[0]))
        if not isinstance(series, sp.Sum):
            raise Stuck("no rule covers it")
        if monomial := monomial_in(series, factors):
            return self._of_a_sum(series, monomial)
        if isinstance(term, Drawn) and term.family.of_a_sum and not a.holds(term.args[3], i):
            family = term.family.family_of_a_sum or term.family
            parameters = (term.formula(part, count) for part in term.family.of_a_sum)
            total = Drawn.of(f"Σ{term.name}", family, *parameters)
            rest = a.put(a.mul(*factors), {series: total})
            if all(v.name != term.name for v in randoms(rest)):
                empty = a.put(a.mul(*factors), {series: ZERO})
                some = self.supports.granted(a.related(sp.Gt, count, 0))
                return a.cases((self.mean(rest), some), (self.mean(empty), sp.true))
        raise Stuck("no rule covers this function of a sum")

    def _of_a_sum(self, series: sp.Sum, monomial: Monomial) -> sp.Expr:
        """Faà di Bruno's formula for a derivative of M^n, where M is the m.g.f. of one term."""
        term, (i, first, last) = series.args
        if not (monomial.order.is_Integer and 0 <= monomial.order.p <= _HIGHEST_MOMENT):
            raise Stuck("the power of a sum is too high")
        order, count = monomial.order.p, a.add(last, 1, a.mul(-1, first))
        tilted = [self.mean(monomial.at(term, k)) for k in range(order + 1)]
        if order == 0:
            return _product(tilted[0], i, first, last)
        if any(i in free_symbols(each) for each in tilted):
            raise Stuck("the terms of a sum differ in law")
        terms = []
        for parts in partitions(order):
            blocks, ways = sum(parts.values()), factorial(order)
            for size, times in parts.items():
                ways //= factorial(size) ** times * factorial(times)
            falling = (a.add(count, -j) for j in range(blocks))
            powers = (a.raised(tilted[size], times) for size, times in parts.items())
            terms.append(a.mul(ways, *falling, a.raised(tilted[0], a.add(count, -blocks)), *powers))
        return a.add(*terms)

    def _of_a_maximum(self, series: Supremum, event: Statement | None) -> sp.Expr:
        """It is at most x if each term is."""
        term, (i, first, last) = series.args
        line = a.linear(a.less(*event.args), series) if isinstance(event, sp.Rel) else None
        if (
            event is None
            or not line
            or randoms(together(*line))
            or isinstance(event, sp.Eq | sp.Ne)
        ):
            raise Stuck("no rule covers this function of a maximum")
        each = self.mean(a.indicator(a.put(event, {series: term})))
        for_all = _product(each, i, first, last)
        for_some = a.less(1, _product(a.less(1, each), i, first, last))
        rising = a.related(sp.Gt if "<" in event.rel_op else sp.Lt, line[0], 0)
        return a.cases((for_all, rising), (for_some, sp.true))


@cache
def transform_derivative(family: Family, order: int) -> sp.Expr:
    """E[X^order·e^(θX)], or E[X^order·z^X] for a discrete law."""
    assert family.transform
    if order == 0:
        return family.transform[0]
    slope = a.slope(transform_derivative(family, order - 1), POINT)
    return a.mul(POINT, slope) if family.discrete else slope


def _product(factor: sp.Expr, i: sp.Symbol, first: sp.Expr, last: sp.Expr) -> sp.Expr:
    if i in free_symbols(factor):
        return ranged(sp.Product, factor, i, first, last)
    return a.raised(factor, a.add(last, 1, a.mul(-1, first)))


def written_out(series: sp.Expr) -> sp.Expr | None:
    """A short sum, product or maximum, term by term. The maximum of no losses is 0."""
    term, (i, first, last) = series.args
    if not (first.is_Integer and last.is_Integer and -1 <= last.p - first.p < LONGEST_SUM):
        return None
    terms = [a.put(term, {i: sp.Integer(k)}) for k in range(first.p, last.p + 1)]
    if isinstance(series, Supremum):
        return rebuild(sp.Max, terms) if len(terms) > 1 else a.add(*terms)
    return (a.add if isinstance(series, sp.Sum) else a.mul)(*terms)


@lru_cache(maxsize=20_000)
def _first_series(node: sp.Basic) -> sp.Expr | None:
    """Of those with a random variable in them."""
    if not randoms(node):
        return None
    if is_ranged(node):
        return node
    return next((found for found in map(_first_series, node.args) if found is not None), None)


def _may_coincide(x: Drawn, y: Drawn) -> bool:
    distinct = any(
        i != j and i.is_Integer and j.is_Integer for i, j in zip(x.index, y.index, strict=False)
    )
    return x.name == y.name and len(x.index) == len(y.index) and not distinct


def _require_distinct(variables: tuple[Drawn, ...]) -> None:
    if any(_may_coincide(x, y) for x, y in combinations(variables, 2)):
        raise Stuck("two indices may be equal")


def _apart(factors: list[sp.Expr]) -> list[list[sp.Expr]]:
    """Groups of factors that have no variable in common."""
    groups: list[list[sp.Expr]] = []
    for factor in factors:
        own = randoms(factor)
        linked = [
            group
            for group in groups
            if any(_may_coincide(x, y) for other in group for x in randoms(other) for y in own)
        ]
        groups = [group for group in groups if group not in linked]
        groups.append([*(other for group in linked for other in group), factor])
    return groups
