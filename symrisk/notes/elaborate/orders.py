"""Terms in o and O."""

from collections.abc import Sequence

import sympy as sp

from symrisk.language import free_symbols, over, substitute
from symrisk.latex import tree as t
from symrisk.latex.limits import Unreadable
from symrisk.notes.elaborate import calculus
from symrisk.notes.elaborate.estimates import estimate
from symrisk.notes.elaborate.member import Elaborator, symbol_named
from symrisk.notes.scope.goals import Limit
from symrisk.notes.scope.patterns import call_in, calls_in

_ZERO = t.Number("0")
_ORDERS = ("o", "O", "Ocal")


def _order_in(node: t.Node) -> tuple[str, t.Node] | None:
    call = call_in(node)
    if call and call[0].name in _ORDERS and call[0].is_bare:
        return call[0].name[0], call[1]
    return None


def has_orders(member: t.Node | None) -> bool:
    return member is not None and any(head.name in _ORDERS for head, _ in calls_in(member))


def _without_orders(node: t.Node, found: list[tuple[str, t.Node]]) -> t.Node:
    """With 0 for each o and O term, which is added to `found`; o(h)/h counts as o(1)."""
    if isinstance(node, t.Fraction) and (order := _order_in(node.above)) and order[1] == node.below:
        found.append((order[0], t.Fraction(order[1], order[1])))
        return _ZERO
    if order := _order_in(node):
        found.append(order)
        return _ZERO
    return t.with_children(node, [_without_orders(child, found) for child in t.children(node)])


def remainder(
    of: Elaborator, trees: Sequence[t.Node], limit: Limit | None
) -> tuple[sp.Expr, sp.Expr]:
    """a = b + o(g) as two members that are equal if it holds: lim (a − b)/g and 0.

    For O(g) the first is the limit of (a − b)/|g|^(3/4), which vanishes if (a − b)/g is bounded.
    """
    orders: list[tuple[str, t.Node]] = []
    left, right = (_without_orders(tree, orders) for tree in trees)
    if len(set(orders)) != 1:
        raise Unreadable("its o and O terms differ")
    letter, gauge = orders[0]
    if of.calls_are_symbols:  # it is rearranged, with the o term carried along
        return of(left), of(right)
    variable, arrow, point = limit or _where_it_vanishes(of, gauge)
    if letter == "O":
        of.doubts.append("an O term is only held to a slightly lower order")
        gauge = t.Power(t.Bracket("||", gauge), t.Fraction(t.Number("3"), t.Number("4")))
    quotient = t.Fraction(t.Terms(("", "-"), (left, t.Bracket("()", right))), gauge)
    return calculus.limit(of, quotient, variable, arrow, point), sp.S.Zero


def _where_it_vanishes(of: Elaborator, gauge: t.Node) -> Limit:
    """o(h) is meant as h → 0, and o(1/x) as x → ∞."""
    with of.values({name: symbol_named(name) for name in t.free_names(gauge)}):
        value = of(gauge)
    if len(symbols := free_symbols(value)) != 1:
        raise Unreadable("the limit that is meant is not named beside it")
    (x,) = symbols
    small, large = (
        estimate(substitute(value, {x: at})) for at in (over(1, 1000), sp.Integer(1000))
    )
    if small is None or large is None:
        raise Unreadable("the limit that is meant is not named beside it")
    at_zero = abs(small) < abs(large) and x.name not in ("n", "N", "t")
    return (t.Letter(x.name), "↓", _ZERO) if at_zero else (t.Letter(x.name), "→", t.INFINITY)
