"""Sums, products and maxima that are written with dots.

Mostly the terms have one shape, in which some parts go up in equal steps: X_1 + X_2 + ⋯ + X_n, or
1·2 + 2·3 + ⋯ + 9·10. Failing that, `progressions.py` looks for a rule in their values.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

import sympy as sp

from symrisk.language import free_symbols, minus, over, plus, ranged, rebuild, times
from symrisk.latex import tree as t
from symrisk.latex.limits import Unreadable
from symrisk.notes.elaborate import calculus
from symrisk.notes.elaborate.estimates import agree, estimate, nearest_integer
from symrisk.notes.elaborate.progressions import patterns_of
from symrisk.notes.scope.patterns import bracket_of, head_in

if TYPE_CHECKING:
    from symrisk.notes.elaborate.member import Elaborator

General = tuple[sp.Expr, sp.Symbol, sp.Expr, sp.Expr]  # a term, its index, and the ends
_NO_RULE = "the rule behind the dots is not found"


def factors_in(node: t.Node) -> list[t.Node]:
    if isinstance(node, t.Times | t.Adjacent):
        return [factor for part in node.factors for factor in factors_in(part)]
    return [node]


def _joined(factors: Sequence[t.Node]) -> t.Node:
    return factors[0] if len(factors) == 1 else t.Adjacent(tuple(factors))


def dotted_sum(of: Elaborator, signs: Sequence[str], terms: Sequence[t.Node]) -> sp.Expr:
    parts: list[t.Node] = []
    for sign, term in zip(signs, terms, strict=True):
        first, *rest = factors_in(term)
        if first == t.DOTS:  # the plus sign after the dots may be left out
            last = [_joined(rest)] if rest else []
            parts += [t.DOTS, *(t.Terms(("-",), (x,)) if sign == "-" else x for x in last)]
        else:
            parts.append(t.Terms(("-",), (term,)) if sign == "-" else term)
    return _combined(of, sp.Add, sp.Sum, parts)


def dotted_product(of: Elaborator, factors: list[t.Node]) -> sp.Expr:
    """f(x_1) f(x_2) ⋯ f(x_n) has terms of two factors each."""
    gap = factors.index(t.DOTS)
    after = factors[gap + 1 :]
    if len(after) > 1 and head_in(after[0]) and bracket_of(after[1]) and gap % len(after) == 0:
        size = len(after)
        factors = [
            *(_joined(factors[n : n + size]) for n in range(0, gap, size)),
            t.DOTS,
            _joined(after),
        ]
    return _combined(of, sp.Mul, sp.Product, factors)


def dotted_extreme(of: Elaborator, name: str, items: Sequence[t.Node]) -> sp.Expr:
    return calculus.extreme(name == "max", *general_term(of, items, of))


def _combined(of: Elaborator, kind: type, series: type, parts: Sequence[t.Node]) -> sp.Expr:
    if parts.count(t.DOTS) != 1:
        raise Unreadable("it has dots in several places")
    gap = parts.index(t.DOTS)
    for start in range(max(gap, 1)):  # some terms at either end may stand apart
        for end in range(len(parts), gap + (len(parts) > gap + 1), -1):
            if start < gap - 1 or start == 0 or end > gap + 1:
                try:
                    rest = ranged(series, *general_term(of, parts[start:end], of))
                except Unreadable:
                    continue
                apart = [of(part) for part in (*parts[:start], *parts[end:])]
                return rebuild(kind, [*apart, rest]) if apart else rest
        if start == 0:
            try:
                return _by_values(of, kind, series, parts[:gap], parts[gap + 1 :])
            except Unreadable:
                continue
    raise Unreadable(_NO_RULE)


def _by_values(
    of: Elaborator, kind: type, series: type, head: Sequence[t.Node], tail: Sequence[t.Node]
) -> sp.Expr:
    patterns = patterns_of([of(x) for x in head], [of(x) for x in tail])
    pattern = patterns[of.choices.choose(("dots", len(patterns)), len(patterns))]
    if pattern.last is sp.oo or len(head) + len(tail) < 3:
        of.doubts.append("the terms behind the dots are a guess")
    of.counts.update(x.name for x in free_symbols(pattern.last) if x.name in "ijklmnrN")
    rest = ranged(series, pattern.general, pattern.index, pattern.first, pattern.last)
    return rebuild(kind, [*pattern.apart, rest]) if pattern.apart else rest


def general_term(
    of: Elaborator, parts: Sequence[t.Node], meaning: Callable[[t.Node], sp.Expr]
) -> General:
    """The term that gives those shown, where each part that varies goes up in equal steps."""
    if parts.count(t.DOTS) != 1 or parts[0] == t.DOTS:
        raise Unreadable(_NO_RULE)
    gap, shown = parts.index(t.DOTS), [part for part in parts if part != t.DOTS]
    holes: list[Sequence[t.Node]] = []
    shape = _common_shape(shown, holes)
    if len(shown) < 2 or (holes and shape == t.Letter("#0")):
        raise Unreadable(_NO_RULE)
    columns = [[of.index(node) for node in hole] for hole in holes]
    steps = [minus(column[1], column[0]) if gap > 1 else sp.S.One for column in columns]
    steps = [
        step if (whole := nearest_integer(estimate(step))) is None else sp.Integer(whole)
        for step in steps
    ]
    if not holes:
        if of.notation.count is None or gap == len(shown):
            raise Unreadable(_NO_RULE)
        of.doubts.append("the number of terms is a guess")
    first = columns[0][0] if holes and steps[0] == 1 and columns[0][0].is_Integer else sp.S.One
    last = _last_index(of, columns, steps, first, is_finite=gap < len(shown))
    places = [plus(first, n) for n in range(gap)] + [
        minus(last, n) for n in reversed(range(len(shown) - gap))
    ]

    def at(k: sp.Expr, start: sp.Expr, step: sp.Expr) -> sp.Expr:
        return k if (start, step) == (first, 1) else plus(start, times(minus(k, first), step))

    for column, step in zip(columns, steps, strict=True):
        for place, value in zip(places, column, strict=True):
            if (
                place is not value
                and not agree(estimate(minus(at(place, column[0], step), value)), 0)
                and not (last is value or place == minus(value, 0))
            ):
                raise Unreadable(_NO_RULE)
    name = next(x for x in "ijklm#" if not any(x in t.free_names(part) for part in shown))
    with of.binding(name, integer=True) as k:
        values = {
            f"#{n}": at(k, c[0], step)
            for n, (c, step) in enumerate(zip(columns, steps, strict=True))
        }
        with of.values(values):
            return meaning(shape), k, first, last


def _last_index(
    of: Elaborator,
    columns: list[list[sp.Expr]],
    steps: list[sp.Expr],
    first: sp.Expr,
    is_finite: bool,
) -> sp.Expr:
    if not is_finite:
        if len(columns[0]) < 3:
            of.doubts.append("the terms behind the dots are a guess")
        return sp.oo
    if not columns:
        assert of.notation.count
        return of.count(of.notation.count)
    start, end, step = columns[0][0], columns[0][-1], steps[0]
    if (start, step) == (first, 1):
        return end
    if step == 0:
        raise Unreadable(_NO_RULE)
    last = plus(first, over(minus(end, start), step))
    if not free_symbols(last):
        if (whole := nearest_integer(estimate(last))) is None:
            raise Unreadable(_NO_RULE)
        return sp.Integer(whole)
    if not step.is_Integer:
        raise Unreadable(_NO_RULE)
    return last


def _common_shape(nodes: Sequence[t.Node], holes: list[Sequence[t.Node]]) -> t.Node:
    """The tree that they share, with a numbered letter at each place where they differ."""
    first = nodes[0]
    if all(node == first for node in nodes):
        return first
    is_alike = all(_outline(node) == _outline(first) for node in nodes) and t.children(first)
    if not is_alike:
        if nodes not in holes:
            holes.append(nodes)
        return t.Letter(f"#{holes.index(nodes)}")
    return t.with_children(
        first, [_common_shape(each, holes) for each in zip(*map(t.children, nodes), strict=True)]
    )


def _outline(node: t.Node) -> object:
    kept = [v for k, v in vars(node).items() if k in ("signs", "joints", "mark", "name", "text")]
    return type(node), len(t.children(node)), kept
