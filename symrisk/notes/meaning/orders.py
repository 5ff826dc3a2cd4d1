"""Terms in o and O."""

from collections.abc import Sequence

import sympy as sp

from symrisk.language import free_symbols, over, substitute
from symrisk.latex import tree as t
from symrisk.latex.limits import Unreadable
from symrisk.notes.meaning import calculus
from symrisk.notes.meaning.estimates import estimate
from symrisk.notes.meaning.translation import Translation
from symrisk.notes.scene.shapes import call_in

Limit = tuple[t.Node, str, t.Node]  # a variable, an arrow and a point
_ZERO = t.Number("0")


def _order_in(node: t.Node) -> tuple[str, t.Node] | None:
    call = call_in(node)
    if call and call[0].name in ("o", "O", "Ocal") and call[0].is_bare and len(call[1]) == 1:
        return call[0].name[0], call[1][0]
    return None


def _apart(member: t.Node) -> tuple[t.Node, list[tuple[str, t.Node]]]:
    """The member without its o and O terms, and those."""
    whole = member if isinstance(member, t.Terms) else t.Terms(("",), (member,))
    kept = [pair for pair in zip(whole.signs, whole.terms, strict=True) if not _order_in(pair[1])]
    rest = t.Terms(*zip(*kept, strict=True)) if kept else _ZERO
    return rest, list(filter(None, map(_order_in, whole.terms)))


def has_orders(member: t.Node | None) -> bool:
    return member is not None and bool(_apart(member)[1])


def remainder(
    of: Translation, trees: Sequence[t.Node], limit: Limit | None
) -> tuple[sp.Expr, bool]:
    """For a = b + o(g): the limit of (a − b)/g; and whether it need only be finite, as for O."""
    (left, inner), (right, orders) = map(_apart, trees)
    if len(orders) != 1 or inner not in ([], orders):
        raise Unreadable("its o and O terms differ")
    ((letter, gauge),) = orders
    variable, arrow, point = limit or _where_it_vanishes(of, gauge)
    quotient = t.Fraction(t.Terms(("", "-"), (left, t.Bracket("()", right))), gauge)
    return calculus.limit(of, quotient, variable, arrow, point), letter == "O"


def _where_it_vanishes(of: Translation, gauge: t.Node) -> Limit:
    """o(h) is meant as h → 0, and o(1/x) as x → ∞."""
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
