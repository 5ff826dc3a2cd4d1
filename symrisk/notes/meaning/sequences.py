"""Indexed names, and sums, products and maxima of them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import zip_longest
from typing import TYPE_CHECKING

import sympy as sp

from symrisk.kernel.chance.variables import Trait, is_ranged, randoms
from symrisk.language import Supremum, minus, plus, ranged, rebuild, substitute, times
from symrisk.latex import tree as t
from symrisk.notes.meaning import calculus
from symrisk.notes.scene import shapes
from symrisk.notes.scene.stage import replaced

if TYPE_CHECKING:
    from symrisk.notes.meaning.in_context import InContext

_INDEX_LETTERS = frozenset("hijklmnrstuNK")


@t.remembered
def is_an_index(node: t.Node) -> bool:
    """As n + 1 is, and the X of μ_X is not."""
    letters = {part.name for part in t.walk(node) if isinstance(part, t.Letter)}
    return letters <= _INDEX_LETTERS and not any(isinstance(p, t.Word) for p in t.walk(node))


def term(of: InContext, head: shapes.Head) -> sp.Expr | None:
    """a_k is a function of k wherever the step sums over the index of a, or takes its limit."""
    indices = shapes.listed(head.index)
    if any(t.free_names(index) & of.bound.keys() for index in indices):
        of.sequences.add(head.letter)
    elif head.letter not in of.notation.sequences or not all(map(is_an_index, indices)):
        return None
    if not indices:
        return None
    of.opaque[head.letter] += 1
    name = sp.Function(head.letter + "_" * (len(indices) - 1), subscripts=len(indices))
    return rebuild(name, (of.count(index, if_customary=True) for index in indices))


def meaning(of: InContext, node: t.Node) -> sp.Expr | None:
    value = _meaning(of, node)
    if value is not None and is_ranged(value) and (counts := randoms(value.args[1])):
        # By custom its terms are alike, and independent of one another and of their number.
        for variable in (each for each in randoms(value) if each.is_arbitrary):
            kind = Trait.COUNT if variable in counts else Trait.ALIKE
            of.traits[variable.name] |= {Trait.INDEPENDENT, kind}
    return value


def _meaning(of: InContext, node: t.Node) -> sp.Expr | None:
    match node:
        case t.Terms(signs, terms) if t.DOTS in terms and set(signs) <= {"", "+"}:
            return with_dots(of, sp.Sum, terms)
        case t.Terms(signs, (*front, t.Adjacent((t.Word("…"), last)))) if set(signs) <= {"", "+"}:
            return with_dots(of, sp.Sum, [*front, t.DOTS, last])  # a plus sign is left out
        case t.Times() | t.Adjacent() if t.DOTS in (factors := list(_factors(node))):
            return with_dots(of, sp.Product, _grouped(factors))
        case t.Apply(t.Word("max" | "min" as name), t.Bracket(_, content)):
            return extreme(of, name, shapes.listed(content))
        case t.Operator("max" | "min" as name, t.Joined(("≤", "≤"), (first, i, last)), None, body):
            return _extreme(of, name, (body, str(t.name_of(i)), first, last))
        case t.Operator("∑", t.Letter() as k, None, body):
            if t.free_names(body) & {"n", "N"} - {k.name} or k.name in "ij":
                return None  # it may run from 1 to n
            return ranged(sp.Sum, *_bound(of, body, k.name), sp.S.Zero, sp.oo)
        case t.Operator(
            "∑", t.Joined(("≠" | "<" as sign,), (t.Letter(i), t.Letter(j))), None, body
        ):
            return _over_pairs(of, sign, i, j, body) if not {i, j} & of.bound.keys() else None
        case t.Operator("∑", t.Joined(("=", ",", "≠"), (k, first, _, omitted)), last, body) if last:
            term, index = _bound(of, body, str(t.name_of(k)))
            whole = ranged(sp.Sum, term, index, of.count(first), of.count(last))
            return minus(whole, substitute(term, {index: of.count(omitted)}))
        case t.Operator("∑" | "∏"):
            return calculus.meaning(of, node)
    return None


def _bound(of: InContext, body: t.Node, index: str) -> tuple[sp.Expr, sp.Symbol]:
    with of.binding(index, integer=True) as i:
        return of(body), i


def _over_pairs(of: InContext, sign: str, first: str, second: str, body: t.Node) -> sp.Expr:
    n = of.count(t.Letter("n"))
    with of.binding(first, integer=True) as i:
        term, j = _bound(of, body, second)
    inner = [ranged(sp.Sum, term, j, plus(i, 1), n)]
    inner += [ranged(sp.Sum, term, j, sp.S.One, plus(i, -1))] * (sign == "≠")
    return ranged(sp.Sum, plus(0, *inner), i, sp.S.One, n)


# Dots

General = tuple[t.Node, str, t.Node, t.Node]  # a term, its index, and the ends of the range


def with_dots(of: InContext, kind: type, parts: Sequence[t.Node]) -> sp.Expr | None:
    if not (general := _general(parts)):
        return None
    body, index, first, last = general
    return ranged(kind, *_bound(of, body, index), of.count(first), of.count(last))


def extreme(of: InContext, name: str, parts: Sequence[t.Node]) -> sp.Expr | None:
    return _extreme(of, name, general) if (general := _general(parts)) else None


def _extreme(of: InContext, name: str, general: General) -> sp.Expr:
    body, index, first, last = general
    term, i = _bound(of, body, index)
    span = (i, of.count(first), of.count(last))
    if name == "max":
        return Supremum(term, span)
    return times(-1, Supremum(times(-1, term), span))


def _general(parts: Sequence[t.Node]) -> General | None:
    """The terms of X_1, X_2, …, X_n differ only in their subscripts."""
    if parts.count(t.DOTS) != 1 or t.DOTS in (parts[0], parts[-1]):
        return None
    gap, one, last = parts.index(t.DOTS), parts[0], parts[-1]
    pairs = {(x.index, y.index) for x, y in _differences(one, last)}
    if len(pairs) != 1 or len(parts) - gap > 3:
        return None
    ((first, end),) = pairs
    if not (isinstance(first, t.Number) and first.text.isdigit() and end):
        return None
    letter = next(x for x in "ijklm" + "ι" if x not in t.free_names(one) | t.free_names(last))
    subscripts = [x for x, _ in _differences(one, last)]

    def at(index: t.Node, label: str) -> t.Node:
        general = one
        for x in subscripts:
            general = replaced(general, x, t.Subscript(x.base, label, index))
        return general

    numbers = (str(int(first.text) + n) for n in range(gap))
    if any(not _alike(at(t.Number(n), n), part) for n, part in zip(numbers, parts, strict=False)):
        return None
    shown = {y.index: y.label for _, y in _differences(one, last)}
    return (
        (at(t.Letter(letter), letter), letter, first, end)
        if _alike(at(end, shown[end]), last)
        else None
    )


def _alike(one: t.Node, other: t.Node) -> bool:
    """Equal, but for the labels of subscripts, which spell what their indices say."""
    if (
        isinstance(one, t.Subscript)
        and isinstance(other, t.Subscript)
        and one.index
        and other.index
    ):
        return _alike(one.base, other.base) and _alike(one.index, other.index)
    pairs = list(zip_longest(t.children(one), t.children(other)))
    if not pairs or type(one) is not type(other) or any(None in pair for pair in pairs):
        return one == other
    return vars(one).get("signs") == vars(other).get("signs") and all(_alike(*p) for p in pairs)


def _differences(one: t.Node, other: t.Node) -> Iterator[tuple[t.Subscript, t.Subscript]]:
    if (
        isinstance(one, t.Subscript)
        and isinstance(other, t.Subscript)
        and one.base == other.base
        and one != other
        and isinstance(one.index, t.Number)
    ):
        yield one, other
        return
    for pair in zip(t.children(one), t.children(other), strict=False):
        yield from _differences(*pair)


def _factors(node: t.Node) -> Iterator[t.Node]:
    if isinstance(node, t.Times | t.Adjacent):
        for factor in node.factors:
            yield from _factors(factor)
    else:
        yield node


def _grouped(factors: list[t.Node]) -> list[t.Node]:
    """f(x_1) f(x_2) ⋯ f(x_n) has terms of two factors each."""
    gap = factors.index(t.DOTS)
    size = len(factors) - gap - 1
    if size < 2 or gap % size:
        return factors
    runs = [factors[n : n + size] for n in (*range(0, gap, size), gap + 1)]
    terms: list[t.Node] = [t.Adjacent(tuple(run)) for run in runs]
    return [*terms[:-1], t.DOTS, terms[-1]]
