"""The distribution of one random variable, and of a function of it, at a point."""

from dataclasses import dataclass, field

import sympy as sp
from sympy.core.relational import Relational

from symrisk.kernel.chance import arithmetic as a
from symrisk.kernel.chance.arithmetic import ONE, ZERO, Stuck
from symrisk.kernel.chance.variables import Drawn, is_whole, randoms
from symrisk.language import Statement, free_symbols, fresh, ranged, rebuild, scope, together


@dataclass
class Supports:
    """It chooses between the formulas that hold within the support and outside it.

    An author who writes F(x) = 1 − e^(−x) and no range means x within the support. So a condition
    on the `open` symbols is assumed, and any other becomes a distinction of cases.
    """

    free: frozenset[sp.Symbol] = frozenset()  # not bound by an operator
    open: frozenset[sp.Symbol] = frozenset()  # of these, the ones with no stated range
    assumed: dict[Statement, None] = field(default_factory=dict)

    def granted(self, condition: Statement) -> Statement:
        symbols = free_symbols(condition)
        if symbols <= self.free and symbols & self.open and not randoms(condition):
            self.assume(condition)
            return sp.true
        return condition

    def provided(self, value: sp.Expr, condition: Statement) -> sp.Expr:
        """What exists only under a condition, as a moment may."""
        symbols = free_symbols(condition)
        if condition is sp.false:
            raise Stuck("an expectation in it is infinite")
        if symbols and symbols <= self.free and not randoms(condition):
            self.assume(condition)
            return value
        return a.cases((value, condition))

    def assume(self, condition: Statement) -> None:
        parts = condition.args if isinstance(condition, sp.And) else [condition]
        self.assumed.update((part, None) for part in parts if part is not sp.true)

    def variable_for(self, variable: Drawn, *around: sp.Basic) -> sp.Symbol:
        """A symbol to range over its values."""
        taken = together(variable, *around).atoms(sp.Symbol) | self.free
        if is_whole(variable):
            return fresh(sp.Symbol("k"), taken, integer=True)
        return fresh(sp.Symbol("x"), taken)

    def density(self, variable: Drawn, x: sp.Expr) -> sp.Expr:
        """The mass, if the law is discrete."""
        family = variable.family
        if family.atoms is not None:
            masses = ((mass, a.related(sp.Eq, x, value)) for value, mass in variable.outcomes or ())
            return a.cases(*masses, (ZERO, sp.true))
        inside = [self.granted(side) for side in variable.within(x)]
        if family.discrete and not is_whole(x):
            inside.append(a.related(sp.Eq, x, a.folded(rebuild(sp.floor, [x]))))
        if (condition := a.both(*inside)) is sp.false:
            return ZERO
        if condition is not sp.true and not family.discrete and x in self.free:
            for end in (variable.low, variable.high):  # there a density may be given any value
                if free_symbols(end) <= self.free and not randoms(end):
                    self.assume(a.related(sp.Ne, x, end))
        return a.cases((variable.formula(family.density, x), condition), (ZERO, sp.true))

    def cdf(self, variable: Drawn, x: sp.Expr) -> sp.Expr:
        family = variable.family
        above, below = (self.granted(side) for side in variable.within(x))
        if family.discrete and below is not sp.true:
            below = a.related(sp.Lt, x, variable.high)
        if above is sp.false or below is sp.false:
            return ZERO if above is sp.false else ONE
        if family.cdf is not None:
            inside = variable.formula(family.cdf, x)
        else:
            y = self.variable_for(variable, x)
            top = x if is_whole(x) or not family.discrete else rebuild(sp.floor, [x])
            kind = sp.Sum if family.discrete else sp.Integral
            inside = ranged(kind, variable.formula(family.density, y), y, variable.low, top)
        return a.cases((a.cases((inside, below), (ONE, sp.true)), above), (ZERO, sp.true))

    def probability(self, event: Statement, variable: Drawn) -> sp.Expr | None:
        """Of an inequality or a double inequality in one variable, from its d.f."""
        if isinstance(event, sp.And) and len(event.args) == 2:
            sides = [_oriented(part, variable) for part in event.args]
            if not (sides[0] and sides[1] and sides[0][0] == sides[1][0]):
                return None
            (g, _, low), (_, _, high) = sorted(filter(None, sides), key=lambda s: "<" in s[1])
            if ["<" in side[1] for side in sides if side].count(True) != 1:
                return None
            parts = [self.probability(part, variable) for part in event.args]
            if None in parts:
                return None
            in_order = self.granted(a.related(sp.Lt, low, high))
            if variable.family.discrete and in_order is not sp.true:
                return None
            return a.cases((a.add(*parts, -1), in_order), (ZERO, sp.true))
        if not (side := _oriented(event, variable)):
            return None
        g, sign, y = side
        if not variable.family.discrete:
            below = self.below(g, variable, y)
        elif (line := a.linear(g, variable)) and line[0] is ONE:
            y = a.less(y, line[1])
            if sign in ("<", ">=") and not is_whole(y):
                return None
            below = self.cdf(variable, a.add(y, -1) if sign in ("<", ">=") else y)
        else:
            return None
        return None if below is None else below if "<" in sign else a.less(1, below)

    def below(self, g: sp.Expr, variable: Drawn, y: sp.Expr) -> sp.Expr | None:
        """P(g ≤ y), by undoing one operation after another. The variable has no atoms."""
        if g == variable:
            return self.cdf(variable, y)
        if line := a.linear(g, variable):
            return self._scaled(line[0], variable, variable, a.less(y, line[1]))
        varying = [part for part in g.args if a.holds(part, variable)]
        if len(varying) != 1 or scope(g):
            return None
        (h,), rest = varying, [part for part in g.args if not a.holds(part, variable)]
        if isinstance(g, sp.Add):
            return self.below(h, variable, a.less(y, a.add(*rest)))
        if isinstance(g, sp.Mul):
            return self._scaled(a.mul(*rest), h, variable, y)
        if isinstance(g, sp.log) and not rest:
            return self.below(h, variable, a.exp(y))
        if isinstance(g, sp.Pow) and h is g.base and g.exp.is_Integer and g.exp.p % 2:
            if variable.low != 0:  # an odd power of what may be negative
                return None
        elif not isinstance(g, sp.exp | sp.Abs | sp.Pow):
            return None
        positive = self.granted(a.related(sp.Gt, y, 0))
        if positive is sp.false:
            return ZERO
        inside = self._below_a_positive(g, h, variable, y)
        return None if inside is None else a.cases((inside, positive), (ZERO, sp.true))

    def _below_a_positive(
        self, g: sp.Expr, h: sp.Expr, variable: Drawn, y: sp.Expr
    ) -> sp.Expr | None:
        if isinstance(g, sp.exp):
            return self.below(h, variable, a.log(y))
        if isinstance(g, sp.Pow) and h is g.exp:
            return self._scaled(a.log(g.base), h, variable, a.log(y))
        exponent = g.exp if isinstance(g, sp.Pow) else ONE
        root = a.raised(y, a.ratio(1, exponent))
        inner = self.below(h, variable, root)
        is_even = isinstance(g, sp.Abs) or (exponent.is_Integer and exponent.p % 2 == 0)
        if exponent.is_Integer and exponent.p % 2 and h != variable:
            return None
        if is_even and not (h == variable and variable.low == 0):
            opened, self.open = self.open, frozenset()  # this end may well be outside the support
            other = self.below(h, variable, a.mul(-1, root))
            self.open = opened
            inner = None if inner is None or other is None else a.less(inner, other)
        return None if inner is None else self._by_sign(exponent, inner)

    def _scaled(self, factor: sp.Expr, h: sp.Expr, variable: Drawn, y: sp.Expr) -> sp.Expr | None:
        inner = None if factor is ZERO else self.below(h, variable, a.ratio(y, factor))
        return None if inner is None else self._by_sign(factor, inner)

    def _by_sign(self, slope: sp.Expr, below: sp.Expr) -> sp.Expr:
        """A decreasing step turns the inequality round."""
        rising = a.related(sp.Gt, slope, 0)
        falling = a.related(sp.Lt, slope, 0)
        return a.cases((below, rising), (a.less(1, below), falling))


def _oriented(event: Statement, variable: Drawn) -> tuple[sp.Expr, str, sp.Expr] | None:
    """An inequality with the variable on its left."""
    if not isinstance(event, Relational) or isinstance(event, sp.Eq | sp.Ne):
        return None
    left, right = event.args
    if not a.holds(right, variable):
        return left, event.rel_op, right
    if a.holds(left, variable):
        return a.less(left, right), event.rel_op, ZERO
    return right, event.rel_op.translate(str.maketrans("<>", "><")), left
