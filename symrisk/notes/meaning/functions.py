"""Named functions, brackets with a meaning, indicators and definitions by cases."""

from __future__ import annotations

from functools import reduce
from itertools import pairwise
from typing import TYPE_CHECKING

import sympy as sp

from symrisk.language import minus, over, power, rebuild, times
from symrisk.latex import tree as t
from symrisk.latex.limits import Unreadable
from symrisk.notes.meaning.estimates import within_limits
from symrisk.notes.text.cues import LANGUAGES, Cue, lexicon

if TYPE_CHECKING:
    from symrisk.notes.meaning.translation import Translation

RELATIONS = {"=": sp.Eq, "≠": sp.Ne, "<": sp.Lt, "≤": sp.Le, ">": sp.Gt, "≥": sp.Ge}

_ELEMENTARY = {
    "exp": sp.exp,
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
INDICATORS = (t.Word("𝟙"), t.Number("1"), t.Letter("I"))


def meaning(of: Translation, node: t.Node) -> sp.Expr:
    match node:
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


def _applied(of: Translation, node: t.Node, function: t.Node, argument: t.Node) -> sp.Expr:
    match function, argument:
        case t.Word("min" | "max" as name), t.Bracket(_, t.Joined(joints, items)):
            if not set(joints) <= {",", ";"} or t.DOTS in items:
                return of.unknown(node)
            for before, after in pairwise(items):
                digits = of.source.text[max(0, before.span[1] - 1) : after.span[0] + 1]
                if digits.replace(",", "").isdigit() and len(digits) == 3:
                    of.doubts.append(f"the comma in {digits} may be part of a number")
            return rebuild(_EXTREMA[name], map(of, items))
        case t.Word(name), _ if name in _ELEMENTARY:
            value = within_limits(rebuild(_ELEMENTARY[name], [of(argument)]))
            base_is_open = name == "log" and not of.notation.logarithm_is_natural
            if base_is_open and not value.has(sp.Symbol) and of.choices.choose("log to base 10"):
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
        return isinstance(bracket.content, t.Joined)
    if isinstance(head, t.Bracket):  # (f + g)(x)
        return bool(t.name_of(bracket.content)) and bracket.pair == "()"
    if isinstance(head, t.Marked) and head.mark in ("!", "%", "+"):
        return False
    return isinstance(head, t.Word | t.Subscript | t.Marked) and head not in (t.DOTS, t.INFINITY)


def called(of: Translation, call: t.Node, head: t.Node, bracket: t.Bracket) -> sp.Expr:
    content, name = bracket.content, t.name_of(head) or ""
    listed = isinstance(content, t.Joined)
    arguments = content.items if isinstance(content, t.Joined) else (content,)
    if name == "Gamma" and not listed:
        return within_limits(rebuild(sp.gamma, [of(content)]))
    if name in ("o", "O"):
        raise Unreadable(f"{name}(…) stands for no particular function")
    if head in INDICATORS and _is_inequality(content):
        return _indicator(of, content)
    plain = bracket.pair == "()" and (
        not isinstance(content, t.Joined) or set(content.joints) == {","}
    )
    indexed = not (t.free_names(head) - {name}).isdisjoint(of.bound)
    if not (name and plain) or name in ("E", "P", "V") or indexed or t.DOTS in arguments:
        return of.unknown(call)
    of.opaque[name] += 1
    return rebuild(sp.Function(name), map(of, arguments))


def indicator_or_unknown(of: Translation, node: t.Subscript) -> sp.Expr:
    event = node.index.content if isinstance(node.index, t.Bracket) else node.index
    if node.base in INDICATORS and event and _is_inequality(event):
        return _indicator(of, event)
    return of.unknown(node)


def _is_inequality(node: t.Node) -> bool:
    return isinstance(node, t.Joined) and set(node.joints) <= {"<", "≤", ">", "≥"}


def _indicator(of: Translation, event: t.Node) -> sp.Expr:
    return _cases([(sp.S.One, _condition(of, event)), (sp.S.Zero, sp.true)])


def _cases(rows: list[tuple[sp.Expr, sp.Basic]]) -> sp.Expr:
    pair = sp.functions.elementary.piecewise.ExprCondPair
    return rebuild(sp.Piecewise, [rebuild(pair, row) for row in rows])


def _piecewise(
    of: Translation, values: tuple[t.Node, ...], conditions: tuple[t.Node, ...]
) -> sp.Expr:
    rows = [
        (of(value), _condition(of, when)) for value, when in zip(values, conditions, strict=True)
    ]
    if rows[-1][1] is not sp.true:
        of.doubts.append("the cases may not cover every value")
    return _cases(rows)


def _condition(of: Translation, node: t.Node) -> sp.Basic:
    if isinstance(node, t.Word) and Cue.OTHERWISE in lexicon(LANGUAGES).cues_in(node.name):
        return sp.true
    if not (isinstance(node, t.Joined) and set(node.joints) <= set(RELATIONS)):
        raise Unreadable("the condition of a case is not read")
    members = [of(item) for item in node.items]
    pairs = zip(node.joints, members, members[1:], strict=False)
    relations = [rebuild(RELATIONS[sign], sides) for sign, *sides in pairs]
    return reduce(lambda first, second: rebuild(sp.And, [first, second]), relations)
