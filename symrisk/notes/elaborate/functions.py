"""Named functions, brackets with a meaning, indicators and definitions by cases."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import reduce
from itertools import pairwise
from typing import TYPE_CHECKING

import sympy as sp

from symrisk.language import (
    Indicator,
    contains,
    free_symbols,
    minus,
    over,
    plus,
    power,
    rebuild,
    times,
)
from symrisk.latex import tree as t
from symrisk.latex.limits import Unreadable
from symrisk.notes.elaborate import calculus, dots
from symrisk.notes.elaborate.estimates import estimate, within_limits
from symrisk.notes.prose.cues import LANGUAGES, Cue, lexicon
from symrisk.notes.scope.patterns import head_in, is_relation, listed, text_of, unbracketed

if TYPE_CHECKING:
    from symrisk.notes.elaborate.member import Elaborator

RELATIONS = {"=": sp.Eq, "≠": sp.Ne, "<": sp.Lt, "≤": sp.Le, ">": sp.Gt, "≥": sp.Ge}

_ELEMENTARY = {
    "exp": sp.exp,
    "Exp": sp.exp,
    "ln": sp.log,
    "log": sp.log,
    "erf": sp.erf,
    "erfc": sp.erfc,
    "sin": sp.sin,
    "cos": sp.cos,
    "tan": sp.tan,
    "cot": sp.cot,
    "sec": sp.sec,
    "csc": sp.csc,
    "sinh": sp.sinh,
    "cosh": sp.cosh,
    "tanh": sp.tanh,
    "coth": sp.coth,
    "arcsin": sp.asin,
    "arccos": sp.acos,
    "arctan": sp.atan,
    "sgn": sp.sign,
    "sign": sp.sign,
}
_EXTREMA = {"min": sp.Min, "max": sp.Max, "∧": sp.Min, "∨": sp.Max}
_ENCLOSURES = {"||": sp.Abs, "⌊⌋": sp.floor, "⌈⌉": sp.ceiling}
INDICATORS = (t.Word("𝟙"), t.Number("1"), t.Letter("I"), t.Word("Ibm"), t.Word("Ical"))
_ROOT_OF_TWO = power(2, sp.S.Half)
_AXIS = "axis "


def meaning(of: Elaborator, node: t.Node) -> sp.Expr:
    match node:
        case t.Bracket("()", t.Joined(joints, items)) if (
            set(joints) == {","} and t.DOTS not in items
        ):
            return (
                vector(of, items)
                if of.choices.choose(("a vector", node)) == 0
                else of.unknown(node)
            )
        case t.Bracket("()" | "[]" | "{}", t.Joined(joints)) if not set(joints) <= set(_EXTREMA):
            return of.unknown(node)
        case t.Bracket("()" | "[]" | "{}" as pair, content):
            if pair == "[]" and not isinstance(content, t.Terms | t.Adjacent | t.Times):
                of.doubts.append("square brackets may mean the integer part")
            return of(content)
        case t.Bracket(pair, content) if pair in _ENCLOSURES:
            return rebuild(_ENCLOSURES[pair], [of(content)])
        case t.Joined(joints, items) if set(joints) in ({"∧"}, {"∨"}):
            if any(isinstance(item, t.Adjacent | t.Times) for item in items):
                of.doubts.append(f"the reach of {joints[0]} is not clear")
            return rebuild(_EXTREMA[joints[0]], map(of, items))
        case t.Apply(function, argument):
            return _applied(of, node, function, argument)
        case t.Cases(values, conditions):
            return _piecewise(of, values, conditions)
        case t.Matrix("vmatrix", 2, (a, b, c, d)):
            return minus(times(of(a), of(d)), times(of(b), of(c)))
        case t.Matrix(_, 1, (entry,)):
            return of(entry)
        case t.Matrix():
            raise Unreadable("matrices are not checked")
    return of.unknown(node)


def _applied(of: Elaborator, node: t.Node, function: t.Node, argument: t.Node) -> sp.Expr:
    match function, argument:
        case t.Word("min" | "max" as name), t.Bracket(_, t.Joined(joints, items)) if not {
            ":",
            "|",
        } & set(joints):
            if not set(joints) <= {",", ";"}:
                return of.unknown(node)
            if t.DOTS in items:
                return dots.dotted_extreme(of, name, items)
            for before, after in pairwise(items):
                if (
                    isinstance(after, t.Number)
                    and isinstance(before, t.Number)
                    and len(after.text) > 2
                ):
                    of.doubts += ["a comma in it may be part of a number"] * (
                        after.span[0] == before.span[1] + 1
                    )
            return rebuild(_EXTREMA[name], map(of, items))
        case t.Word("sup" | "inf" | "max" | "min" as name), t.Bracket(_, t.Joined() as content):
            return calculus.end_of_a_set(of, name, content, node)
        case t.Word(name), _ if name in _ELEMENTARY:
            value = within_limits(rebuild(_ELEMENTARY[name], [of(argument)]))
            base_is_open = name == "log" and not of.notation.logarithm_is_natural
            if (
                base_is_open
                and not contains(value, sp.Symbol)
                and of.choices.choose("log to base 10")
            ):
                of.far_fetched = "log is to base 10"
                return over(value, rebuild(sp.log, [sp.Integer(10)]))
            return value
        case t.Subscript(t.Word("log"), _, base), _ if base:
            return over(rebuild(sp.log, [of(argument)]), rebuild(sp.log, [of(base)]))
        case t.Power(t.Word(name) as inner, t.Number() as exponent), _ if name in _ELEMENTARY:
            return power(_applied(of, node, inner, argument), of(exponent))
    return of.unknown(node)


def may_be_applied(head: t.Node, bracket: t.Bracket) -> bool:
    """Whether something other than a letter is a function of the bracket after it."""
    if head == t.Number("1"):
        return is_relation(unbracketed(bracket))
    if isinstance(head, t.Subscript) and head.base in INDICATORS:
        return isinstance(head.index, t.Bracket) and not is_relation(head.index.content)
    if isinstance(head, t.Bracket):  # (f + g)(x)
        letters = {"f", "g", "F", "G"} & t.free_names(head)
        return bool(t.name_of(bracket.content) and letters) and bracket.pair == "()"
    if isinstance(head, t.Marked) and head.mark in ("!", "%", "+"):
        return False
    return isinstance(head, t.Word | t.Subscript | t.Marked) and head not in (t.DOTS, t.INFINITY)


def known_function(of: Elaborator, function: t.Node, bracket: t.Bracket) -> sp.Expr | None:
    """Γ, the beta function, Φ or an indicator, applied to the bracket."""
    arguments, head = listed(bracket.content), head_in(function)
    if function in INDICATORS and is_relation(unbracketed(bracket)):
        return Indicator(of.condition(unbracketed(bracket)))
    match function, arguments:
        case t.Subscript(base, _, t.Bracket() as where), [x] if (
            base in INDICATORS and not is_relation(where.content)
        ):
            return Indicator(of.condition(t.Joined(("∈",), (x, where))))
    if not head or head.label or head.primes:
        return None
    if head.letter in ("o", "O", "Ocal"):
        raise Unreadable(f"{head.letter[0]}(…) stands for no particular function")
    if isinstance(function, t.Power) and not head.mark:
        value = known_function(of, function.base, bracket)
        return None if value is None else power(value, of(function.exponent))
    if any(isinstance(x, t.Joined) for x in arguments):
        return None
    match head.letter + head.mark, arguments:
        case "Gamma", [x]:
            return _gamma(of(x))
        case "B" | "Beta" | "Bcal", [x, y]:
            return over(times(_gamma(of(x)), _gamma(of(y))), _gamma(plus(of(x), of(y))))
        case "Phi" | "Phibar" as name, [x]:
            point = times(-1 if name == "Phi" else 1, over(of(x), _ROOT_OF_TWO))
            return over(rebuild(sp.erfc, [point]), 2)
        case "Phi←", [x]:
            return times(_ROOT_OF_TWO, rebuild(sp.erfinv, [minus(times(2, of(x)), 1)]))
    return None


def _gamma(x: sp.Expr) -> sp.Expr:
    return within_limits(rebuild(sp.gamma, [x]))


def normal_density(x: sp.Expr) -> sp.Expr:
    return over(rebuild(sp.exp, [over(power(x, 2), -2)]), power(times(2, sp.pi), sp.S.Half))


def falling_factorial(of: Elaborator, base: t.Node, order: t.Node) -> sp.Expr:
    """x(x − 1)⋯(x − k + 1)."""
    k = of.count(order)
    return times(rebuild(sp.binomial, [of(base), k]), rebuild(sp.factorial, [k]))


def indicator_or_unknown(of: Elaborator, node: t.Subscript) -> sp.Expr:
    event = node.index and unbracketed(node.index)
    if node.base in INDICATORS and event and is_relation(event):
        return Indicator(of.condition(event))
    return of.unknown(node)


def vector(of: Elaborator, items: Sequence[t.Node]) -> sp.Expr:
    """As a linear form in symbols that stand for the axes, so that sums and multiples work."""
    return plus(0, *(times(of(x), sp.Symbol(f"{_AXIS}{n + 1}")) for n, x in enumerate(items)))


def is_a_vector(value: sp.Expr) -> bool:
    return any(x.name.startswith(_AXIS) for x in free_symbols(value))


def _cases(rows: list[tuple[sp.Expr, sp.Basic]]) -> sp.Expr:
    pair = sp.functions.elementary.piecewise.ExprCondPair
    return rebuild(sp.Piecewise, [rebuild(pair, row) for row in rows])


def _piecewise(
    of: Elaborator, values: tuple[t.Node, ...], conditions: tuple[t.Node, ...]
) -> sp.Expr:
    rows = [(of(value), of.condition(when)) for value, when in zip(values, conditions, strict=True)]
    if rows[-1][1] is not sp.true:
        of.doubts.append("the cases may not cover every value")
    return _cases(rows)


def condition(of: Elaborator, node: t.Node) -> sp.Basic:
    """Relations, with commas for "and"; `k = 1, 2, …`; `x ∈ (a, b]`; or "otherwise"."""
    node = unbracketed(node)
    if isinstance(node, t.Word) and Cue.OTHERWISE in lexicon(LANGUAGES).cues_in(node.name):
        return sp.true
    parts = listed(node)
    if not is_relation(parts[0]):
        if (
            len(parts) > 1
            and isinstance(last := parts[-1], t.Joined)
            and not any(map(is_relation, parts[:-1]))
        ):
            return all_of(
                [
                    of.condition(replace(last, items=(x, *last.items[1:])))
                    for x in (*parts[:-1], last.items[0])
                ]
            )
        raise Unreadable("a condition is not read")
    first = parts[0]
    assert isinstance(first, t.Joined)
    if len(parts) > 1 and first.joints == ("=",) and not any(map(is_relation, parts[1:])):
        return _among(of, first.items[0], [first.items[1], *parts[1:]])
    if len(parts) > 1:
        return all_of([of.condition(part) for part in parts])
    if first.joints == ("∈",):
        return _within(of, *first.items)
    if not set(first.joints) <= set(RELATIONS):
        raise Unreadable("a condition is not read")
    members = [calculus.end(of, item) for item in first.items]
    pairs = zip(first.joints, members, members[1:], strict=False)
    return all_of([rebuild(RELATIONS[sign], sides) for sign, *sides in pairs])


def all_of(conditions: Sequence[sp.Basic]) -> sp.Basic:
    return reduce(lambda first, second: rebuild(sp.And, [first, second]), conditions)


def any_of(conditions: Sequence[sp.Basic]) -> sp.Basic:
    return reduce(lambda first, second: rebuild(sp.Or, [first, second]), conditions)


def _among(of: Elaborator, subject: t.Node, values: Sequence[t.Node]) -> sp.Basic:
    x = (
        of.count(subject)
        if all(v == t.DOTS or not set(".") & set(text_of(v)) for v in values)
        else of(subject)
    )
    if not any(t.DOTS in t.walk(value) for value in values):
        return any_of([rebuild(sp.Eq, (x, of(value))) for value in values])
    if t.DOTS in t.walk(values[0]) or (
        values[1] != t.DOTS and estimate(minus(of(values[1]), of(values[0]))) != 1
    ):
        raise Unreadable("a list of values is not read")
    ends = [rebuild(sp.Ge, (x, of(values[0])))]
    return all_of(
        ends if t.DOTS in t.walk(values[-1]) else [*ends, rebuild(sp.Le, (x, of.count(values[-1])))]
    )


def _within(of: Elaborator, subject: t.Node, where: t.Node) -> sp.Basic:
    match where:
        case t.Bracket("()" | "[]" | "(]" | "[)" as pair, t.Joined(("," | ";",), (low, high))):
            signs = ("≤" if pair[0] == "[" else "<", "≤" if pair[1] == "]" else "<")
            return of.condition(t.Joined(signs, (low, subject, high)))
        case t.Bracket("{}", content) if not is_relation(content):
            return _among(of, subject, listed(content))
        case t.Word("ℝ"):
            return sp.true
    raise Unreadable("a set is not read")
