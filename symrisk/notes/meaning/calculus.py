"""Integrals, sums, limits, derivatives and evaluation bars."""

from __future__ import annotations

from typing import TYPE_CHECKING

import sympy as sp

from symrisk.language import (
    At,
    free_symbols,
    minus,
    plus,
    ranged,
    rebuild,
    subterms,
    times,
    together,
)
from symrisk.latex import tree as t
from symrisk.latex.limits import Unreadable
from symrisk.notes.meaning.notation import bracket_of

if TYPE_CHECKING:
    from symrisk.notes.meaning.translation import Translation

_SIDES = {"↓": "+", "↑": "-", "+": "+", "-": "-", "side+": "+", "side-": "-"}


def meaning(of: Translation, node: t.Node) -> sp.Expr:
    match node:
        case t.Integral():
            return _integral(of, node)
        case t.Operator("∑" | "∏"):
            return _series(of, node)
        case t.Operator("lim", t.Joined(("→" | "↓" | "↑" as arrow,), (variable, point)), None):
            return limit(of, node.body, variable, arrow, point)
        case t.Derivative(body, variable, order):
            with of.binding(_variable(variable)) as x:
                function = _depending_on(x, of(body))
            return derivative(function, x, of.count(order) if order else sp.S.One)
        case t.Evaluation():
            return _evaluation(of, node)
    return of.unknown(node)


def derivative(function: sp.Expr, x: sp.Symbol, order: sp.Expr = sp.S.One) -> sp.Expr:
    return rebuild(sp.Derivative, [function, together(x, order)])


def primed(of: Translation, function: t.Node) -> sp.Expr:
    names = t.free_names(function) - {"e", "pi"}
    if len(names) != 1:
        of.doubts.append("the variable of the derivative is a guess")
        names &= {"x"}
    if not names:
        raise Unreadable("the variable of the derivative is not clear")
    with of.binding(min(names)) as x:
        return derivative(of(function), x)


def limit(of: Translation, body: t.Node, variable: t.Node, arrow: str, point: t.Node) -> sp.Expr:
    side = _SIDES.get(arrow, "+-")
    if isinstance(point, t.Marked) and point.mark in _SIDES:
        side, point = _SIDES[point.mark], point.base
    target, name = of(point), _variable(variable)
    infinite = target.has(sp.oo)
    if infinite:
        negative = isinstance(point, t.Terms) and point.signs[0] == "-"
        target, side = (sp.S.NegativeInfinity, "+") if negative else (sp.oo, "-")
    with of.binding(name, integer=infinite and name in tuple("jkmnN")) as x:
        function = _depending_on(x, of(body))
    # An author who has only positive values in mind does not write the side.
    is_open = side == "+-" and not function.has(sp.Abs, sp.sign)
    if is_open and (choice := of.choices.choose("the side of a limit", 3)):
        side, of.far_fetched = " +-"[choice], "the limit is one-sided"
    return rebuild(sp.Limit, [function, x, target, sp.Symbol(side)])


def _variable(node: t.Node) -> str:
    if name := t.name_of(node):
        return name
    raise Unreadable("the variable of an operator is not a letter")


def _depending_on(x: sp.Symbol, function: sp.Expr) -> sp.Expr:
    """In dy/dx, y is no constant."""
    if free_symbols(function) and x not in free_symbols(function):
        raise Unreadable(f"the formula does not show how it depends on {x.name}")
    return function


def _series(of: Translation, node: t.Operator) -> sp.Expr:
    last: t.Node | None
    match node.lower, node.upper:
        case t.Joined(("=",), (index, first)), last if last:
            pass
        case t.Joined(("≥",), (index, first)), None:
            last = t.INFINITY
        case t.Joined(("≤", "≤"), (first, index, last)), None:
            pass
        case _:
            return of.unknown(node)
    assert last
    ends = [_infinite_or(of.count(end)) for end in (first, last)]
    with of.binding(_variable(index), integer=True) as k:
        term = of(node.body)
    if free_symbols(term) and k not in free_symbols(term):
        of.doubts.append(f"the term may depend on {k.name}")
    return ranged(sp.Sum if node.name == "∑" else sp.Product, term, k, *ends)


def _infinite_or(end: sp.Expr) -> sp.Expr:
    return sp.S.NegativeInfinity if end == times(-1, sp.oo) else end


def end(of: Translation, node: t.Node) -> sp.Expr:
    if isinstance(node, t.Joined) and node.joints == ("=",):
        node = node.items[1]
    if isinstance(node, t.Marked) and node.mark in _SIDES:  # from 0+
        node = node.base
    return _infinite_or(of(node))


def _integral(of: Translation, node: t.Integral) -> sp.Expr:
    differential = node.differential
    if differential is None:
        raise Unreadable("an integral has no differential")
    if node.lower and node.upper:
        ends = [end(of, node.lower), end(of, node.upper)]
    elif node.lower == t.Word("ℝ"):
        ends = [sp.S.NegativeInfinity, sp.oo]
    elif node.lower or node.upper:
        return of.unknown(node)
    else:
        ends = []
    if name := t.name_of(differential):
        with of.binding(name) as x:
            integrand = of(node.body)
    elif bracket_of(differential):  # d(g(x)) is g'(x) dx
        of.doubts.append("the limits may belong to what follows the d, or to its variable")
        limits = (t.free_names(end) for end in (node.lower, node.upper) if end)
        names = sorted(t.free_names(differential).difference(*limits), key=_customary_variables)
        if not names:
            raise Unreadable("the variable of an integral is not clear")
        with of.binding(names[0]) as x:
            integrand = times(of(node.body), derivative(of(differential), x))
    else:
        return of.unknown(node)
    if not ends:
        return rebuild(sp.Integral, [integrand, together(x)])
    return ranged(sp.Integral, integrand, x, *ends)


def _customary_variables(name: str) -> tuple[int, str]:
    return (*"xyzutsv", name).index(name), name


def _evaluation(of: Translation, node: t.Evaluation) -> sp.Expr:
    name = t.bound_name(node)
    if name is None:
        names = t.free_names(node.body) - {"e", "pi"}
        limits = t.free_names(node.lower) | (t.free_names(node.upper) if node.upper else set())
        integrated = [n for n in of.notation.integration_variables if n in names]
        candidates = integrated or sorted(names - limits or names, key=_customary_variables)
        if not candidates or node.upper is None:
            raise Unreadable("the variable of an evaluation bar is not clear")
        if len(candidates) > 1:
            of.doubts.append("the variable of the evaluation bar is a guess")
        name = candidates[0]
    points = [end(of, point) for point in (node.upper, node.lower) if point]
    with of.binding(name) as x:
        function = _depending_on(x, of(node.body))
    values = [At(function, x, point) for point in points]
    return minus(*values) if node.upper else values[0]


def antiderivative_variables(member: sp.Expr) -> set[sp.Symbol]:
    integrals = (node for node in subterms(member) if isinstance(node, sp.Integral))
    return {node.args[-1][0] for node in integrals if len(node.args[-1]) == 1}


def differentiated(member: sp.Expr, x: sp.Symbol) -> sp.Expr:
    """The derivative of a member that holds indefinite integrals. Constants fall away."""
    if x not in free_symbols(member):
        return sp.S.Zero
    if isinstance(member, sp.Add):
        return plus(*(differentiated(term, x) for term in member.args))
    if not antiderivative_variables(member):
        return derivative(member, x)
    if isinstance(member, sp.Integral) and not antiderivative_variables(member.args[0]):
        return member.args[0]
    if isinstance(member, sp.Mul) and sum(x in free_symbols(f) for f in member.args) == 1:
        return times(*(differentiated(f, x) if x in free_symbols(f) else f for f in member.args))
    raise Unreadable("an integral has no limits")
