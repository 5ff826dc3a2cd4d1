"""Integrals, sums, limits, derivatives and evaluation bars."""

from __future__ import annotations

from contextlib import ExitStack
from dataclasses import replace
from typing import TYPE_CHECKING

import sympy as sp

from symrisk.kernel.probability.variables import EndOfASet, Ranked, conjuncts, draws
from symrisk.language import (
    At,
    Indicator,
    Supremum,
    contains,
    free_symbols,
    heads,
    minus,
    parts_of,
    plus,
    ranged,
    rebuild,
    times,
    together,
)
from symrisk.latex import tree as t
from symrisk.latex.limits import Unreadable
from symrisk.notes.scope.patterns import bracket_of, split

if TYPE_CHECKING:
    from symrisk.notes.elaborate.member import Elaborator

_SIDES = {"↓": "+", "↑": "-", "+": "+", "-": "-", "side+": "+", "side-": "-"}


def meaning(of: Elaborator, node: t.Node) -> sp.Expr:
    match node:
        case t.Integral():
            return _integral(of, _in_standard_form(node))
        case t.Operator("∑" | "∏"):
            return _series(of, node)
        case t.Operator("lim", t.Joined(("→" | "↓" | "↑" as arrow,), (variable, point)), None):
            return limit(of, node.body, variable, arrow, point)
        case t.Derivative(body, variable, order):
            if not t.name_of(variable):
                return of.unknown(node)
            with of.binding(_variable(variable)) as x:
                function = of(body)
            if free_symbols(function) and x not in free_symbols(
                function
            ):  # in dy/dx, y is no constant
                return of.unknown(node)
            slope, point = (
                derivative(function, x, of.count(order) if order else sp.S.One),
                of(variable),
            )
            return slope if point == x else At(slope, x, point)
        case t.Operator("max" | "min" | "sup" | "inf"):
            return _extremum(of, node)
        case t.Evaluation():
            return _evaluation(of, node)
    return of.unknown(node)


def _in_standard_form(node: t.Integral) -> t.Integral:
    """With ends for ℝ, and with dF(x) for F(dx)."""
    if node.lower == t.Word("ℝ") and not node.upper:
        node = replace(node, lower=t.Terms(("-",), (t.INFINITY,)), upper=t.INFINITY)
    match node.differential, node.body:
        case None, t.Adjacent((*factors, law, t.Bracket("()", t.Adjacent((t.Letter("d"), x))))):
            body = t.Adjacent(tuple(factors)) if factors[1:] else (*factors, t.Number("1"))[0]
            return replace(node, body=body, differential=t.Adjacent((law, t.Bracket("()", x))))
    return node


def derivative(function: sp.Expr, x: sp.Symbol, order: sp.Expr = sp.S.One) -> sp.Expr:
    return rebuild(sp.Derivative, [function, together(x, order)])


def primed(of: Elaborator, function: t.Node) -> sp.Expr:
    names = t.free_names(function) - {"e", "pi"}
    if len(names) != 1:
        of.doubts.append("the variable of the derivative is a guess")
        names &= {"x"}
    if not names:
        raise Unreadable("the variable of the derivative is not clear")
    with of.binding(min(names)) as x:
        return derivative(of(function), x)


def limit(of: Elaborator, body: t.Node, variable: t.Node, arrow: str, point: t.Node) -> sp.Expr:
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
    is_open = side == "+-" and not contains(function, sp.Abs, sp.sign)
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


def _series(of: Elaborator, node: t.Operator) -> sp.Expr:
    kind = sp.Sum if node.name == "∑" else sp.Product
    match node.lower, node.upper:
        case t.Joined(("≠" | "<" as sign,), (t.Letter(i), t.Letter(j))), last if kind is sp.Sum:
            return _over_pairs(
                of, sign, i, j, last or of.notation.count or t.Letter("n"), node.body
            )
        case t.Joined(("=", ",", "≠"), (k, first, _, omitted)), last if last and kind is sp.Sum:
            whole = _series(of, replace(node, lower=t.Joined(("=",), (k, first))))
            with of.values({_variable(k): of.count(omitted)}):
                return minus(whole, of(node.body))
    if not (span := index_range(of, node)):
        return of.unknown(node)
    with of.binding(span[0], integer=True) as k:
        term = of(node.body)
    if free_symbols(term) and k not in free_symbols(term):
        of.doubts.append(f"the term may depend on {k.name}")
    return ranged(kind, term, k, *span[1:])


def index_range(of: Elaborator, node: t.Operator) -> tuple[str, sp.Expr, sp.Expr] | None:
    """The index of a sum or a maximum, and its ends. If none are written, they are guessed."""
    match node.lower, node.upper:
        case t.Joined(("=",), (index, first)), last if last:
            pass
        case t.Joined(("≥" | ">" as sign,), (index, first)), None:
            last, first = (
                t.INFINITY,
                first if sign == "≥" else t.Terms(("", "+"), (first, t.Number("1"))),
            )
        case t.Joined(("≤", "≤"), (first, index, last)), None:
            pass
        case t.Joined(("=", ",", *_), (index, first, *_, t.Word("…"), last)), None:
            pass
        case t.Letter() as index, None if node.name in "∑∏":
            of.doubts.append(f"the range of {index.name} is not written")
            whole = [(t.Number("1"), t.Letter("n")), (t.Number("0"), t.INFINITY)]
            whole = whole if index.name in "ij" or node.name == "∏" else whole[::-1]
            first, last = whole[of.choices.choose(("the range of a sum", index), 2)]
        case _:
            return None
    assert last
    return _variable(index), *(_infinite_or(of.count(end)) for end in (first, last))  # type: ignore[return-value]


def _over_pairs(
    of: Elaborator, sign: str, first: str, second: str, last: t.Node, body: t.Node
) -> sp.Expr:
    """Over i ≠ j or i < j. If one of the two is fixed outside, only the other runs."""
    n = of.count(last)
    with ExitStack() as binders:
        runs = [name for name in (first, second) if name not in of.bound] or [first]
        indices = [binders.enter_context(of.binding(name, integer=True)) for name in runs]
        relation = rebuild(sp.Ne if sign == "≠" else sp.Lt, (of.symbol(first), of.symbol(second)))
        total = times(Indicator(relation), of(body))
    for index in indices:
        total = ranged(sp.Sum, total, index, sp.S.One, n)
    return total


def _extremum(of: Elaborator, node: t.Operator) -> sp.Expr:
    """Over the indices 1, …, n, or over an interval of a real variable."""
    name, is_upper = t.bound_name(node), node.name in ("max", "sup")
    if name and name in "ijkl" and (span := index_range(of, node)) and span[2] is not sp.oo:
        with of.binding(name, integer=True) as k:
            return extreme(is_upper, of(node.body), k, *span[1:])
    if not (name and node.lower) or node.upper or name in "ijklmn":
        return of.unknown(node)
    with of.binding(name) as x:
        body = of(node.body)
        is_free = t.name_of(node.lower) or node.lower == t.Joined(
            ("∈",), (t.Letter(name), t.Word("ℝ"))
        )
        ends = (-sp.oo, sp.oo) if is_free else interval_of(of.condition(node.lower), x)
    if ends is None or draws(body):
        return of.unknown(node)
    return (
        Supremum(body, (x, *ends)) if is_upper else times(-1, Supremum(times(-1, body), (x, *ends)))
    )


def extreme(is_upper: bool, term: sp.Expr, k: sp.Symbol, first: sp.Expr, last: sp.Expr) -> sp.Expr:
    count = last if first == 1 else plus(last, minus(1, first))
    return Ranked(count if is_upper else 1, ranged(sp.Sum, term, k, first, last))


def interval_of(condition: sp.Basic, x: sp.Symbol) -> tuple[sp.Expr, sp.Expr] | None:
    """The ends of the interval of x that a condition describes by plain bounds."""
    low, high = sp.S.NegativeInfinity, sp.oo
    for part in conjuncts(condition):
        if not isinstance(part, sp.Lt | sp.Le | sp.Gt | sp.Ge) or x not in part.args:
            return None
        bound = part.args[part.args[0] == x]
        if x in free_symbols(bound):
            return None
        is_upper = isinstance(part, sp.Lt | sp.Le) == (part.args[0] == x)
        if x.is_integer and isinstance(part, sp.Lt | sp.Gt) and not bound.is_infinite:
            bound = plus(bound, -1 if is_upper else 1)
        low, high = (low, bound) if is_upper else (bound, high)
    return low, high


def end_of_a_set(of: Elaborator, name: str, content: t.Node, whole: t.Node) -> sp.Expr:
    """sup{x : condition} or inf{x : condition}."""
    first, *rest = split(content, ":", "|")
    variable = t.name_of(first.items[0] if isinstance(first, t.Joined) else first)
    if len(rest) != 1 or not variable:
        return of.unknown(whole)
    with of.binding(variable) as x:
        conditions = [
            of.condition(part) for part in ([first] if isinstance(first, t.Joined) else []) + rest
        ]
    condition = rebuild(sp.And, conditions) if len(conditions) > 1 else conditions[0]
    if draws(condition) or heads(condition):
        return of.unknown(whole)
    return EndOfASet(
        1 if name in ("sup", "max") else -1, rebuild(sp.Lambda, (together(x), condition))
    )


def _infinite_or(end: sp.Expr) -> sp.Expr:
    return sp.S.NegativeInfinity if end == times(-1, sp.oo) else end


def end(of: Elaborator, node: t.Node) -> sp.Expr:
    if isinstance(node, t.Joined) and node.joints == ("=",):
        node = node.items[1]
    if isinstance(node, t.Marked) and node.mark in _SIDES:  # from 0+
        node = node.base
    return _infinite_or(of(node))


def _integral(of: Elaborator, node: t.Integral) -> sp.Expr:
    differential = node.differential
    if differential is None:
        return of.unknown(node)
    if node.lower and node.upper:
        ends = [end(of, node.lower), end(of, node.upper)]
    elif node.lower == t.Word("ℝ"):
        ends = [sp.S.NegativeInfinity, sp.oo]
    elif node.lower or node.upper:
        return of.unknown(node)
    elif of.choices.choose("an integral without limits is over the whole line"):
        ends = [sp.S.NegativeInfinity, sp.oo]
        of.doubts.append("the limits of an integral are not written")
    else:
        ends = []
    if (value := of.stieltjes(node.body, differential, ends)) is not None:
        return value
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


def _evaluation(of: Elaborator, node: t.Evaluation) -> sp.Expr:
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
    integrals = (node for node in parts_of(member) if isinstance(node, sp.Integral))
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
