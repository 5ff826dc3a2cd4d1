"""Events, and statements about random variables that hold outcome by outcome."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import partial
from itertools import product
from typing import TYPE_CHECKING

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational

from symrisk.kernel.exact import finiteness, normal, prover, signs
from symrisk.kernel.exact.failure import ANY, NONZERO, Unproved, first, having, signs_of
from symrisk.kernel.exact.rational import linear
from symrisk.language import (
    Finite,
    Statement,
    free_symbols,
    fresh,
    is_random,
    minus,
    rebuild,
    scope,
    substitute,
)
from symrisk.language.functions import Node

if TYPE_CHECKING:
    from symrisk.kernel.exact.context import Context

Values = Mapping[sp.Expr, sp.Expr]


def variables(node: sp.Basic) -> Iterator[sp.Expr]:
    """The outermost parts of `node` that are random and cannot be taken apart."""
    if not is_random(node):
        return
    named = isinstance(node, AppliedUndef) and getattr(node, "random", False)
    if named or scope(node) or isinstance(node, Node | sp.Derivative):
        yield node
    else:
        for part in node.args:
            yield from variables(part)


def at_outcome(node: sp.Basic, values: Values) -> sp.Basic:
    """With values for the random variables. E[X] is a constant, and stays."""
    if node in values:
        return values[node]
    if not is_random(node) or node in variables(node):
        return node
    return rebuild(type(node), (at_outcome(part, values) for part in node.args))


def outcomes(context: Context, *nodes: sp.Basic) -> Iterator[tuple[Context, Values]]:
    """A fresh number for each random variable, of which the sure facts hold. A time that may never
    come is also ∞.

    What is then supposed of those numbers is not taken to hold surely.
    """
    whole = sp.Tuple(*nodes)
    taken, choices = set(context.symbols() | free_symbols(whole)), {}
    for variable in dict.fromkeys(variables(whole)):
        taken.add(number := fresh(sp.Symbol("xi"), taken))
        if finiteness.may_never_come(variable, context):
            choices[variable] = [number, sp.oo]
        else:
            normal.finite(variable, context)
            choices[variable] = [number]
    for number, *_ in choices.values():
        context, _, _ = context.binding(number, number)
    sure = [s for s in context.known if isinstance(s, Relational) and is_random(s)]
    for chosen in product(*choices.values()):
        values = dict(zip(choices, chosen, strict=True))
        yield context.given(*(at_outcome(s, values) for s in sure)), values


def require_surely(statement: Statement, context: Context) -> None:
    """At each outcome, where the values of the variables may be split into cases."""
    for inner, values in outcomes(context.asking(("surely", statement)), statement):
        try:
            prover.prove(at_outcome(statement, values), inner)
        except Unproved:
            if never := [time.name for time, value in values.items() if value is sp.oo]:
                raise Unproved(f"the time {never[0]} may be ∞, and then it is not shown") from None
            raise


def require_same(a: Statement, b: Statement, context: Context) -> None:
    """That at each outcome both events happen, or neither."""
    for inner, values in outcomes(context, a, b):
        one, other = at_outcome(a, values), at_outcome(b, values)
        if sp.oo not in values.values():
            _require_equivalent(one, other, inner, len(values))
        elif normal.truth(one, inner) != normal.truth(other, inner):
            raise Unproved("the events differ if a time is ∞")


def _require_equivalent(a: Statement, b: Statement, inner: Context, unknowns: int) -> None:
    for relation in (*_relations(a), *_relations(b)):
        prover.prove(Finite(minus(*relation.args)), inner)

    def each_way() -> None:
        _require_implies(a, b, inner)
        _require_implies(b, a, inner)

    solved = (partial(_require_solved, *pair, inner) for pair in ((a, b), (b, a)))
    first([*solved, each_way] if unknowns == 1 else [each_way])


def _relations(event: sp.Basic) -> Iterator[Relational]:
    if isinstance(event, Relational):
        yield event
    elif isinstance(event, sp.And | sp.Or):
        for part in event.args:
            yield from _relations(part)
    else:
        raise Unproved("an event of this kind has no rule")


def _negated(event: Statement) -> Statement:
    if isinstance(event, Relational):
        return having(minus(*event.args), ANY - signs_of(event))
    return rebuild(sp.Or if isinstance(event, sp.And) else sp.And, map(_negated, event.args))


def _require_implies(a: Statement, b: Statement, context: Context) -> None:
    if isinstance(a, sp.Or):
        for case in a.args:
            _require_implies(case, b, context)
    else:
        first(
            [
                lambda: prover.prove(b, context.given(a)),
                lambda: prover.prove(_negated(a), context.given(_negated(b))),
            ]
        )


def _require_solved(event: Statement, solved: Statement, context: Context) -> None:
    """g(x) has the sign of ±(x − x₀), if g(x₀) = 0 and g′ keeps a sign between them."""
    x = context.bound[-1]
    if not isinstance(event, Relational) or not isinstance(solved, Relational) or solved.lhs != x:
        raise Unproved("the events are not shown to be the same")
    gap, root = minus(*event.args), solved.rhs
    if x in free_symbols(root):
        raise Unproved("the events are not shown to be the same")
    outside = context.forgetting(x)
    bounds = [  # linear ones, so that they leave an interval
        having(g, allowed)
        for g, allowed in context.inequalities
        if linear(g, x) and allowed != NONZERO
    ]
    for statement in (*bounds, rebuild(sp.Eq, (gap, sp.S.Zero))):
        prover.require(substitute(statement, {x: root}), outside)
    interval = outside.given(*bounds)
    slope = normal.finite(rebuild(sp.Derivative, (gap, sp.Tuple(x, 1))), interval)
    direction = signs.definite(slope, interval)
    if not direction or {direction * s for s in signs_of(solved)} != signs_of(event):
        raise Unproved("the events are not shown to be the same")
