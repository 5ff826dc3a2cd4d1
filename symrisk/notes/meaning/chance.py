"""Expectations, probabilities and their events, and integrals in dF."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import pairwise
from typing import TYPE_CHECKING

import sympy as sp

from symrisk.kernel.chance import arithmetic as a
from symrisk.kernel.chance.variables import Density, Differential, Drawn, Trait, changed, randoms
from symrisk.language import (
    Covariance,
    Expectation,
    Probability,
    Statement,
    Variance,
    free_symbols,
    minus,
    over,
    power,
    ranged,
    rebuild,
    substitute,
    times,
    together,
)
from symrisk.latex import tree as t
from symrisk.latex.limits import Unreadable
from symrisk.notes.meaning import calculus, descriptors, sequences, variables
from symrisk.notes.meaning.estimates import estimate
from symrisk.notes.meaning.functions import INDICATORS, RELATIONS
from symrisk.notes.meaning.notation import bracket_of
from symrisk.notes.scene import shapes

if TYPE_CHECKING:
    from symrisk.notes.meaning.in_context import InContext

_CUSTOMARY_TIMES = {"r": 1, "s": 2, "t": 5, "u": 11}  # this is their order


def meaning(of: InContext, node: t.Node) -> sp.Expr | None:
    match node:
        case t.Apply(t.Word("Exp"), argument):
            return rebuild(sp.exp, [of(argument)])
        case t.Apply(function, argument) if head := shapes.head_in(function):
            return operated(of, head, argument, node) if head.letter in shapes.OPERATORS else None
        case t.Power(t.Apply(function, t.Bracket("()", t.Terms() | t.Operator()) as inner), n):
            head = shapes.head_in(function)  # E(X − μ)² is the mean of the square
            if head == shapes.Head("E") and not of.choices.choose("E is squared"):
                return operated(of, head, t.Power(inner, n), node)
        case t.Subscript(base, _, index) if base in INDICATORS and _is_an_event(index):
            return _indicator(of, index)
        case t.Adjacent((t.Subscript(base, _, t.Bracket() as ends), t.Bracket("()", x))) if (
            base in INDICATORS
        ):
            return a.indicator(_in_an_interval(of, x, ends))
        case t.Integral():
            return _integral(of, node)
    return None


@contextmanager
def operand(of: InContext) -> Iterator[list[Statement]]:
    """Within this, capital letters are random variables. It collects the conditions on them."""
    outer, of.conditions = of.conditions, []
    try:
        yield of.conditions
    finally:
        of.conditions = outer


def operated(of: InContext, head: shapes.Head, argument: t.Node, whole: t.Node) -> sp.Expr | None:
    """None if the letter is no operator here."""
    name = shapes.OPERATORS[head.letter]
    bracket = bracket_of(argument) if isinstance(whole, t.Adjacent) else argument
    content = (
        bracket.content if isinstance(bracket, t.Bracket) and bracket.pair != "||" else bracket
    )
    first, *given = shapes.split(content or argument, "|")
    is_an_event = _is_an_event(first) or _is_named(of, first)
    if len(head.letter) == 1 and name != "E" and (name == "P") != is_an_event:
        return None
    if head.subscript and not of.is_random(shapes.stem_of(head.index) or ""):
        return None
    if len(given) > 1 or head.primes or head.convolution:
        return None
    with operand(of) as conditions:
        parts = [event(of, first)] if name == "P" else list(map(of, shapes.listed(first)))
        conditions += _conditions(of, given[0]) if given else []
    if not randoms(together(*parts)) and free_symbols(together(*parts)):
        return None if len(head.letter) == 1 and name != "E" else of.unknown(whole)
    if len(parts) != 1 + (name in ("Cov", "Corr")):
        return of.unknown(whole)
    value = _operator(name, *with_increments(of, parts, list(dict.fromkeys(conditions))))
    value = power(value, of(head.exponent)) if head.exponent else value
    return (
        of.with_scripts(value, bracket, argument)
        if bracket is not argument and isinstance(bracket, t.Bracket)
        else value
    )


def _operator(name: str, parts: Sequence[sp.Basic], given: Sequence[sp.Basic]) -> sp.Expr:
    def deviation(part: sp.Basic) -> sp.Expr:
        return power(Variance(part, *given), sp.S.Half)

    if name == "SD":
        return deviation(*parts)
    if name == "Corr":
        return over(Covariance(*parts, *given), times(*map(deviation, parts)))
    if name == "Sk":
        centred = minus(parts[0], Expectation(*parts, *given))
        return over(Expectation(power(centred, 3), *given), power(deviation(*parts), 3))
    kinds = {"E": Expectation, "P": Probability, "Var": Variance, "Cov": Covariance}
    return kinds[name](*parts, *given)


def with_increments(of: InContext, *groups: Sequence[sp.Basic]) -> list[sp.Tuple]:
    """A Poisson process at several times, as sums of its independent increments."""
    whole = together(*(together(*group) for group in groups))
    for name, has_increments in of.processes.items():
        counts = [variable for variable in randoms(whole) if variable.name == name]
        if len(counts) > 1 and not has_increments:
            raise Unreadable(f"the text does not give the joint law of {name} at several times")
        if len(counts) > 1:
            counts.sort(key=_time_of)
            sums: dict[Drawn, sp.Expr] = {counts[0]: counts[0]}
            for number, (earlier, later) in enumerate(pairwise(counts)):
                mean = a.less(later.parameters[0], earlier.parameters[0])
                sums[later] = a.add(
                    sums[earlier], Drawn.of(f"Δ{name}{number + 1}", later.family, mean)
                )
            whole = changed(whole, lambda variable, sums=sums: sums.get(variable, variable), False)  # type: ignore[misc]
    return list(whole)


def _time_of(count: Drawn) -> float:
    customary = {x: _CUSTOMARY_TIMES.get(x.name, 1) for x in free_symbols(count.index[-1])}
    return float(estimate(substitute(count.index[-1], customary)) or 0)


# Events


def _is_an_event(node: t.Node | None) -> bool:
    node = node and shapes.unbracketed(node)
    if not isinstance(node, t.Joined):
        return False
    return any(joint in (*RELATIONS, "∈") for joint in node.joints) or (
        set(node.joints) <= {"∩", "∪", ","} and all(map(_is_an_event, node.items))
    )


def _is_named(of: InContext, node: t.Node) -> bool:
    """Whether it is made of events that have letters of their own."""
    if isinstance(node, t.Joined) and set(node.joints) <= {"∩", "∪", ","}:
        return all(_is_named(of, item) or _is_an_event(item) for item in node.items)
    return t.name_of(shapes.complemented(node) or node) in of.setting.events


def _named_event(of: InContext, node: t.Node) -> Statement:
    """Any event is that some discrete variable exceeds 1."""
    if not _is_named(of, node):
        raise Unreadable("an event has no relation")
    complement = shapes.complemented(node)
    name = t.name_of(complement or node) or ""
    of.traits[name] |= {Trait.DISCRETE, Trait.NONNEGATIVE}
    of.doubts.append("the text may say how its events are related")
    variable = variables.arbitrary(of, shapes.Head(name), [])
    return rebuild(sp.Le if complement else sp.Gt, [variable, sp.S.One])


def _indicator(of: InContext, node: t.Node | None) -> sp.Expr:
    assert node
    return a.indicator(event(of, node))


def event(of: InContext, node: t.Node, is_given: bool = False) -> Statement:
    node = shapes.unbracketed(node)
    if not isinstance(node, t.Joined):
        return _named_event(of, node)
    if set(node.joints) in ({"∩"}, {"∪"}):
        kind = sp.And if node.joints[0] == "∩" else sp.Or
        return a.joined(kind, [event(of, item, is_given) for item in node.items])
    pieces = shapes.split(node, ",", ";")
    if len(pieces) > 1:
        return _jointly(of, pieces, is_given)
    if node.joints == ("∈",):
        return _in_an_interval(of, *node.items)
    if not set(node.joints) <= set(RELATIONS):
        raise Unreadable("an event is not read")
    members = [of(item) for item in node.items]
    if (
        node.joints == ("=",)
        and (drawn := randoms(members[0]))
        and all(v.family.discrete or v.is_arbitrary for v in drawn)
        and not members[0].has(sp.Min, sp.Max)
    ):
        members[1] = of.count(node.items[1], if_customary=is_given and not drawn[0].family.discrete)
    pairs = zip(node.joints, members, members[1:], strict=False)
    return a.both(*(rebuild(RELATIONS[sign], sides) for sign, *sides in pairs))


def _jointly(of: InContext, pieces: list[t.Node], is_given: bool) -> Statement:
    """X ≤ x, Y ≤ y; or X, Y ≤ x; or X_1 ≤ x, …, X_n ≤ x."""
    last = pieces[-1]
    if isinstance(last, t.Joined) and len(last.joints) == 1:
        pieces = [
            piece
            if _is_an_event(piece) or _is_named(of, piece) or piece == t.DOTS
            else t.Joined(last.joints, (piece, last.items[1]))
            for piece in pieces
        ]
    if t.DOTS not in pieces:
        return a.both(*(event(of, piece, is_given) for piece in pieces))
    events = [piece for piece in pieces if isinstance(piece, t.Joined)]
    sign, bound = (events[-1].joints[0], events[-1].items[-1]) if events else ("", t.DOTS)
    if sign in tuple("<≤>≥") and all(e.joints == (sign,) and e.items[1] == bound for e in events):
        terms = [piece.items[0] if isinstance(piece, t.Joined) else piece for piece in pieces]
        extreme = sequences.extreme(of, "max" if sign in "<≤" else "min", terms)
        if extreme is not None:
            return rebuild(RELATIONS[sign], [extreme, of(bound)])
    raise Unreadable("the rule behind the dots is not found")


def _in_an_interval(of: InContext, variable: t.Node, interval: t.Node) -> Statement:
    ends = shapes.listed(interval.content) if isinstance(interval, t.Bracket) else ()
    if not isinstance(interval, t.Bracket) or len(ends) != 2 or interval.pair == "{}":
        raise Unreadable("an event is not read")
    signs = ("≤" if interval.pair[0] == "[" else "<", "≤" if interval.pair[1] == "]" else "<")
    return event(of, t.Joined(signs, (ends[0], variable, ends[1])))


def _conditions(of: InContext, node: t.Node) -> Iterator[sp.Basic]:
    """Events and random variables. A parameter that is not random is no condition."""
    for piece in shapes.split(node, ",", ";"):
        if _is_an_event(piece) or _is_named(of, piece):
            yield event(of, piece, is_given=True)
        elif randoms(value := of(piece)):
            yield value
        elif not t.name_of(piece) or shapes.may_be_random(shapes.stem_of(piece)):
            raise Unreadable("a condition is not read")


# Integrals


def _integral(of: InContext, node: t.Integral) -> sp.Expr | None:
    """One in dF(x) or F(dx); and one of a density that has no limits."""
    body, differential = node.body, node.differential
    if differential is None and (found := _measure_in(body)):
        body, differential = found
    call = shapes.call_in(differential)
    if call and len(call[1]) == 1 and call[0].is_bare and (name := t.name_of(call[1][0])):
        if (variable := descriptors.distributed_as(of, call[0])) is None:
            return None
        with of.binding(name) as x:
            integrand = times(of(body), Differential(variable, x))
    elif (name := t.name_of(differential)) and not (node.lower or node.upper):
        with of.binding(name) as x:
            integrand = of(body)
        if not integrand.has(Density):
            return None
    else:
        return None
    if node.lower and node.upper:
        return ranged(
            sp.Integral, integrand, x, *(calculus.end(of, e) for e in (node.lower, node.upper))
        )
    is_everywhere = node.upper is None and node.lower in (None, t.Word("ℝ"))
    return ranged(sp.Integral, integrand, x, -sp.oo, sp.oo) if is_everywhere else None


def _measure_in(body: t.Node) -> tuple[t.Node, t.Node] | None:
    match body:
        case t.Adjacent((*front, head, t.Bracket("()", t.Adjacent((t.Letter("d"), x))))):
            rest = t.Adjacent(tuple(front)) if len(front) > 1 else (*front, t.Number("1"))[0]
            return rest, t.Adjacent((head, t.Bracket("()", x)))
    return None
