"""Probabilities, expectations, densities and quantiles, replaced by explicit formulas."""

from dataclasses import dataclass
from functools import lru_cache

import sympy as sp

from symrisk.kernel.chance import arithmetic as a
from symrisk.kernel.chance.arithmetic import ONE, ZERO, Stuck
from symrisk.kernel.chance.expectation import Averaging, written_out
from symrisk.kernel.chance.variables import (
    Density,
    Differential,
    Drawn,
    copied,
    given,
    is_ranged,
    is_whole,
    randoms,
)
from symrisk.language import (
    At,
    Covariance,
    Functional,
    Probability,
    Statement,
    ValueAtRisk,
    Variance,
    free_symbols,
    fresh,
    ranged,
    rebuild,
    scope,
    subterms,
    together,
)
from symrisk.numeric.evaluation import infinity_sign, rational

OPERATORS = Functional | Density | Differential
_MOST_OUTCOMES = 300


@lru_cache(maxsize=20_000)
def has_operators(node: sp.Basic) -> bool:
    return isinstance(node, OPERATORS) or any(map(has_operators, node.args))


@dataclass
class Lowering(Averaging):
    def explicit(self, node: sp.Basic) -> sp.Basic:
        """What remains random is outside every operator, as the N of E[S | N] = Nμ is."""
        if not has_operators(node):
            return node
        if bound := scope(node):
            return self._binder(node, frozenset(bound.variables))
        if isinstance(node, sp.Derivative):
            return _differentiated(self.explicit(node.args[0]), *node.args[1])
        if isinstance(node, Differential):
            return node
        parts = [self.explicit(part) for part in node.args]
        if not isinstance(node, OPERATORS):
            return rebuild(type(node), parts)
        first, *rest = (a.folded(part) for part in parts)
        for variable in randoms(together(first, *rest)):
            self._admit(variable)
        if isinstance(node, ValueAtRisk):
            return self._quantile(first, *rest)
        if isinstance(node, Density):
            return self._density(list(first), list(rest[0]))
        if isinstance(node, Variance | Covariance):
            second, *rest = [first, *rest] if isinstance(node, Variance) else rest
            means = (self._conditional(factor, rest) for factor in (first, second))
            product = a.raised(first, 2) if first == second else a.mul(first, second)
            return a.less(self._conditional(product, rest), a.mul(*means))
        body = a.indicator(first) if isinstance(node, Probability) else first
        return self._conditional(body, rest)

    def _admit(self, variable: Drawn) -> None:
        """Its parameters are valid ones."""
        condition = variable.conditions()
        if condition is sp.false:
            raise Stuck(f"the parameters of {variable.name} are not valid")
        for part in condition.args if isinstance(condition, sp.And) else [condition]:
            if free_symbols(part) <= self.supports.free and not randoms(part):
                self.supports.assume(part)

    def _binder(self, node: sp.Basic, variables: frozenset[sp.Symbol]) -> sp.Basic:
        if isinstance(node, sp.Sum) and (terms := _over_the_outcomes(a.folded(node))) is not None:
            return self.explicit(terms)
        bound, free = scope(node), self.supports.free
        assert bound
        outside = tuple(map(self.explicit, bound.outside))
        self.supports.free = free - variables
        try:
            inside = tuple(map(self.explicit, bound.inside))
        except Stuck:
            if not is_ranged(node) or (terms := written_out(a.folded(node))) is None:
                raise
            inside = ()
        finally:
            self.supports.free = free
        if not inside:
            return self.explicit(terms)
        if isinstance(node, At) and not (infinity_sign(outside[0]) or inside[0].has(sp.Derivative)):
            return a.put(inside[0], {node.args[1]: outside[0]})
        if isinstance(node, sp.Integral) and inside[0].has(Differential):
            return self._stieltjes(a.folded(inside[0]), bound.variables[0], *outside)
        return bound.build(bound.variables, inside, outside)

    def _stieltjes(self, integrand: sp.Expr, x: sp.Symbol, low: sp.Expr, high: sp.Expr) -> sp.Expr:
        """∫ g dF over (low, high]. From 0, it takes in an atom at 0."""
        factors = sp.Mul.make_args(integrand)
        weights = [factor for factor in factors if isinstance(factor, Differential)]
        body = a.mul(*(factor for factor in factors if factor not in weights))
        if len(weights) != 1 or body.has(Differential):
            raise Stuck("an integral has two differentials")
        variable, at = weights[0].args
        variable = copied(variable, f" as {x.name}")
        for each in randoms(variable):
            self._admit(each)
        if isinstance(variable, Drawn) and not (variable.family.discrete or variable.has_a_parent):
            free, self.supports.free = self.supports.free, self.supports.free - {x}
            try:
                density = self.supports.density(variable, at)
            finally:
                self.supports.free = free
            return ranged(sp.Integral, a.mul(body, density), x, low, high)
        if at != x or randoms(body):
            raise Stuck("no rule covers this integral")
        above = a.related(sp.Ge if low == 0 else sp.Gt, variable, low)
        inside = a.both(above, a.related(sp.Le, variable, high))
        return self.mean(a.cases((a.put(body, {x: variable}), inside), (ZERO, sp.true)))

    # Conditioning

    def _conditional(self, body: sp.Expr, conditions: list[sp.Basic]) -> sp.Expr:
        """A condition is an event, or a random variable on which the result then depends."""
        observed: dict[sp.Symbol, sp.Expr] = {}
        events: list[Statement] = []
        for condition in conditions:
            if isinstance(condition, sp.Expr) and randoms(condition):
                taken = together(body, *conditions, *observed).atoms(sp.Symbol) | self.supports.free
                whole = all(variable.family.discrete for variable in randoms(condition))
                value = fresh(sp.Symbol("y"), taken, **({"integer": True} if whole else {}))
                observed[value] = condition
                events.append(rebuild(sp.Eq, [condition, value]))
            elif not isinstance(condition, sp.Expr):
                events += condition.args if isinstance(condition, sp.And) else [condition]
        if (
            len(conditions) == 1
            and isinstance(only := conditions[0], Drawn)
            and not only.has_a_parent
        ):
            return self.given(body, only)
        return a.put(self._given_events(body, events), observed)

    def _given_events(self, body: sp.Expr, events: list[Statement]) -> sp.Expr:
        """Bayes' rule. An observed value weighs each case by its density there."""
        self.note(*randoms(together(*events, body))[: None if events else 0])
        state, weights = together(body, *events), []
        for number in range(1, len(state)):
            if observation := _observation(state[number], state):
                variable, value = observation
                if variable.has_a_parent:
                    weights.append(self.supports.density(variable, value))
                elif variable.family.density is not None:
                    for side in variable.within(value):
                        self.supports.granted(side)
                state = given(state, variable, value)
                weights = [given(weight, variable, value) for weight in weights]
        weight = a.mul(*weights, a.indicator(a.both(*state[1:])))
        if weight is ZERO:
            raise Stuck("the condition is impossible")
        return a.ratio(self.mean(a.mul(state[0], weight)), self.mean(weight))

    # Densities and quantiles

    def _density(self, variables: list[sp.Expr], points: list[sp.Expr]) -> sp.Expr:
        self.note(*randoms(together(*variables)))
        if all(variable.family.discrete for variable in randoms(together(*variables))):
            events = (a.related(sp.Eq, *pair) for pair in zip(variables, points, strict=True))
            return self.mean(a.indicator(a.both(*events)))
        if all(isinstance(variable, Drawn) for variable in variables):
            joint = a.mul(*map(self.supports.density, variables, points))
            return self.mean(a.put(joint, dict(zip(variables, points, strict=True))))
        if len(variables) > 1:
            raise Stuck("the joint density of functions of random variables is not worked out")
        (g,), (y,) = variables, points
        for variable in reversed(randoms(g)):
            line = None if variable.family.discrete else a.linear(g, variable)
            if line and not randoms(line[0]) and not any(map(is_ranged, subterms(g))):
                inner = self.supports.density(variable, a.ratio(a.less(y, line[1]), line[0]))
                return a.ratio(self.mean(inner), a.folded(rebuild(sp.Abs, [line[0]])))
        x = y if y.is_Symbol and not a.holds(g, y) else self.supports.variable_for(randoms(g)[0], g)
        cdf = self.mean(a.indicator(a.related(sp.Le, g, x)))
        return a.put(a.slope(cdf, x), {x: y})

    def _quantile(self, g: sp.Expr, p: sp.Expr) -> sp.Expr:
        variables = randoms(g)
        self.note(*variables)
        if free_symbols(p) <= self.supports.free:
            self.supports.assume(a.both(a.related(sp.Gt, p, 0), a.related(sp.Lt, p, 1)))
        if not variables:
            return g
        if all(variable.outcomes is not None for variable in variables):
            reached, rows = ZERO, []
            for value, mass in _outcomes(g):
                reached = a.add(reached, mass)
                rows.append((value, a.related(sp.Le, p, reached)))
            return a.cases(*rows)
        if isinstance(g, Drawn) and not g.has_a_parent:
            if g.family.quantile is None and g.family.cdf is not None:
                x = self.supports.variable_for(g, p)
                if (inverse := a.solved(g.formula(g.family.cdf, x), x, p)) is not None:
                    return inverse
            return g.formula(g.family.quantile, p)
        if isinstance(g, sp.exp):
            return a.exp(self._quantile(g.args[0], p))
        line = a.linear(g, variables[0]) if len(variables) == 1 else None
        if not line or variables[0].family.discrete:
            raise Stuck("the quantile of this function is not worked out")
        rising, falling = (self._quantile(variables[0], level) for level in (p, a.less(1, p)))
        inner = a.cases((rising, a.related(sp.Ge, line[0], 0)), (falling, sp.true))
        return a.add(a.mul(line[0], inner), line[1])


def _differentiated(body: sp.Expr, x: sp.Symbol, order: sp.Expr) -> sp.Expr:
    order = a.folded(order)
    if not order.is_Integer:
        raise Stuck("the order of a derivative is a symbol")
    for _ in range(order.p):
        body = a.slope(body, x)
    return body


def _observation(event: Statement, everything: sp.Basic) -> tuple[Drawn, sp.Expr] | None:
    """The variable and its value, if the event is X = x and X occurs under no other index."""
    if not (isinstance(event, sp.Eq) and isinstance(event.lhs, Drawn) and not randoms(event.rhs)):
        return None
    variable = event.lhs
    alike = (v for v in randoms(everything) if v.name == variable.name and v != variable)
    if not all(i.is_Integer for v in alike for i in (*v.index, *variable.index)):
        raise Stuck("two indices may be equal")
    return variable, event.rhs


def _outcomes(g: sp.Expr) -> list[tuple[sp.Expr, sp.Expr]]:
    """The values of a function of finite variables, in order, with their probabilities."""
    found: dict[sp.Expr, sp.Expr] = {}
    waiting = [(g, ONE)]
    for _ in range(_MOST_OUTCOMES):
        if not waiting:
            return sorted(found.items(), key=lambda outcome: rational(outcome[0]))
        value, mass = waiting.pop()
        if variables := randoms(value):
            atoms = variables[0].outcomes or ()
            waiting += [(given(value, variables[0], v), a.mul(mass, p)) for v, p in atoms]
        elif value.is_Rational:
            found[value] = a.add(found.get(value, ZERO), mass)
        else:
            break
    raise Stuck("its values cannot be put in order")


def _over_the_outcomes(series: sp.Expr) -> sp.Expr | None:
    """Σ P(N = n)·… term by term, if N has few values."""
    if not isinstance(series, sp.Sum):
        return None
    term, (n, first, last) = series.args
    for factor in sp.Mul.make_args(term):
        is_plain = isinstance(factor, Probability) and len(factor.args) == 1
        event = factor.args[0] if is_plain else None
        if isinstance(event, sp.Eq) and isinstance(event.lhs, Drawn) and event.rhs == n:
            if (outcomes := event.lhs.outcomes) is None or not is_whole(event.lhs):
                continue
            terms = []
            for value, _ in outcomes:
                inside = a.both(a.related(sp.Le, first, value), a.related(sp.Le, value, last))
                terms.append(a.cases((a.put(term, {n: value}), inside), (ZERO, sp.true)))
            return a.add(*terms)
    return None
