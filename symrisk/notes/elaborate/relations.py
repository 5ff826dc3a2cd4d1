"""Each kind of step as an equation or an inequality between two expressions."""

from collections.abc import Sequence

import sympy as sp

from symrisk.kernel.probability.models import unknown_variables
from symrisk.kernel.probability.variables import draws
from symrisk.language import (
    Expectation,
    Indicator,
    free_symbols,
    minus,
    over,
    plus,
    rebuild,
    substitute,
    times,
)
from symrisk.latex import tree as t
from symrisk.latex.limits import Unreadable
from symrisk.notes.elaborate import calculus, orders, probability, rounding, variables
from symrisk.notes.elaborate.functions import RELATIONS
from symrisk.notes.elaborate.member import rational, symbol_named
from symrisk.notes.elaborate.resolution import Resolver
from symrisk.notes.scope import bindings as b
from symrisk.notes.scope.goals import Goal
from symrisk.notes.scope.patterns import (
    law_in,
    letters_in,
)

Trees = tuple[t.Node, t.Node]
_ARROWS = ("→", "↑", "↓")


def member(of: Resolver, tree: t.Node) -> sp.Expr:
    figure = rounding.figure_of(tree)
    if figure and figure.goes_on:  # 0.88… is the middle of [0.88, 0.89], give or take
        half = rational(
            of.numeral(figure.number).unit / 2 * (not of.choices.choose("it is rounded"))
        )
        negative = isinstance(tree, t.Terms) and tree.signs == ("-",)
        return (minus if negative else plus)(of(rounding.without_dots(tree)), half)
    if figure and isinstance(tree, t.Marked) and of.choices.choose("% is a unit"):
        of.far_fetched = "the other member is in per cent already"
        return of(figure.number)
    value = of(tree)
    return sp.S.NegativeInfinity if value == times(-1, sp.oo) else value


def relation_of(of: Resolver, goal: Goal, trees: Trees) -> sp.Basic:
    """Each kind of step comes down to an equation or an inequality."""
    sign = goal.relation
    is_a_function = [isinstance(x, t.Apply) and x.function == t.Word("exp") for x in trees]
    laws = [
        law_in(tree) if sign[0] == "∼" or (sign[0] in "→≡≈" and not is_exp) else None
        for tree, is_exp in zip(trees, is_a_function, strict=True)
    ]
    if laws[1] or sign[1:] in ("d", "D", "L", "law", "loi"):
        return _in_law(of, goal, trees, laws)
    if sign in _ARROWS or sign == "∼":
        if not goal.limit:
            raise Unreadable("the limit that is meant is not named beside it")
        if sign == "∼":
            of.doubts.append("∼ may only mean that the orders agree")
            quotient = t.Fraction(*(t.Bracket("()", tree) for tree in trees))
            return rebuild(sp.Eq, (calculus.limit(of, quotient, *goal.limit), sp.S.One))
        return rebuild(sp.Eq, (calculus.limit(of, trees[0], *goal.limit), member(of, trees[1])))
    if sign == "=" and any(map(orders.has_orders, trees)):
        if not orders.has_orders(trees[1]):
            raise Unreadable("an o or O term has been dropped")
        return rebuild(sp.Eq, orders.remainder(of, trees, goal.limit))
    if sign not in (*RELATIONS, "≈", "≡", "∝", ":=", "=:"):
        raise Unreadable(f"the relation {sign} is not checked")
    left, right = (member(of, tree) for tree in trees)
    if sign == "∝":
        return _proportional(of, trees, left, right)
    if sign == "≈" and free_symbols(left) and free_symbols(right):
        raise Unreadable("an approximation between formulas is not checked")
    return rebuild(RELATIONS.get(sign, sp.Eq), _without_antiderivatives(of, sign, left, right))


def _without_antiderivatives(
    of: Resolver, sign: str, left: sp.Expr, right: sp.Expr
) -> tuple[sp.Expr, sp.Expr]:
    on_each_side = [calculus.antiderivative_variables(side) for side in (left, right)]
    if not any(on_each_side):
        return left, right
    x, *others = on_each_side[0] | on_each_side[1]
    if others or sign != "=" or x not in free_symbols(left) & free_symbols(right):
        raise Unreadable("an integral has no limits")
    if all(on_each_side):
        of.doubts.append("the integrals may be over a whole range that is not written")
    return calculus.differentiated(left, x), calculus.differentiated(right, x)


def _in_law(of: Resolver, goal: Goal, trees: Trees, laws: Sequence[b.NamedLaw | None]) -> sp.Basic:
    """Two laws are the same if their distribution functions are."""
    if not of.chance:
        raise Unreadable("it is about a law")
    x = symbol_named("x" if "x" not in letters_in(trees[0]) | letters_in(trees[1]) else "#x")

    def cdf(number: int) -> sp.Expr:
        with probability.averaging(of):
            loss = variables.of_a_law(of, law) if (law := laws[number]) else of(trees[number])
        if not draws(loss) or (laws[1] and unknown_variables(loss) and goal.relation[0] != "→"):
            raise Unreadable("it names a distribution")
        return Expectation(Indicator(rebuild(sp.Le, (loss, x))))

    if goal.relation[0] != "→":
        sides = cdf(0), cdf(1)
        if goal.relation == "≈":  # an approximating law has the same mean and variance
            sides = tuple(_mean_and_variance(side.args[0].args[0].args[0], x) for side in sides)
        return rebuild(sp.Eq, sides)
    if not goal.limit or not (name := t.name_of(goal.limit[0])) or goal.limit[2] != t.INFINITY:
        raise Unreadable("the limit that is meant is not named beside it")
    with of.binding(name, integer=name in "nmk") as n:
        sequence = cdf(0)
    return rebuild(sp.Eq, (rebuild(sp.Limit, (sequence, n, sp.oo, sp.Symbol("-"))), cdf(1)))


def _mean_and_variance(loss: sp.Expr, x: sp.Symbol) -> sp.Expr:
    mean = Expectation(loss)
    return plus(mean, times(x, minus(Expectation(times(loss, loss)), times(mean, mean))))


def _proportional(of: Resolver, trees: Trees, left: sp.Expr, right: sp.Expr) -> sp.Basic:
    """The ratio of the members is the same at two values of the variable."""
    shared = sorted(
        free_symbols(left) & free_symbols(right),
        key=lambda x: (x.name != of.notation.argument, x.name),
    )
    if not shared:
        raise Unreadable("the variable of a proportion is not clear")
    x = shared[
        0
        if shared[0].name == of.notation.argument
        else of.choices.choose("the variable of ∝", len(shared))
    ]
    moved = {x: symbol_named(x.name + "'", bool(x.is_integer))}
    return rebuild(
        sp.Eq, (over(left, substitute(left, moved)), over(right, substitute(right, moved)))
    )
