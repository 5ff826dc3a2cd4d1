r"""The written language of bindings, for directives, settings and `--assume`.

Statements are separated by semicolons. Each is one of these sentences, or else formulas, which
are read as they would be after "assume" in a note:

    X_i iid like X                 X and Y are independent            N independent of X_i
    Y is any random variable with Y \ge 0                             \bar G is the tail of Y
    this is a claim | a definition | an equation | a quoted mistake
"""

import re
from collections.abc import Callable, Iterator

from symrisk.latex import tree as t
from symrisk.latex.lexer import lex
from symrisk.latex.limits import Unreadable
from symrisk.latex.parser import parse
from symrisk.latex.tokens import scanned
from symrisk.notes.scope import bindings as b
from symrisk.notes.scope.bindings import Quality, Role
from symrisk.notes.scope.patterns import head_in, listed
from symrisk.notes.scope.scope import stem_of

Formulas = Callable[[str], list[b.Fact]]

_ROLES = {
    **{role.value.lower(): role for role in Role},
    **dict.fromkeys(["cdf", "d.f."], Role.CDF),
    **dict.fromkeys(["survival function"], Role.TAIL),
    **dict.fromkeys(["pdf"], Role.DENSITY),
    **dict.fromkeys(["pmf"], Role.MASS),
    **dict.fromkeys(["mgf", "m.g.f."], Role.MGF),
    **dict.fromkeys(["pgf", "p.g.f."], Role.PGF),
}
_KINDS = {each.value: each for each in (Quality.NONNEGATIVE, Quality.COUNT, Quality.CONTINUOUS)}
_NAMES, _ARE = r"(?P<names>.+?)", r"(?: (?:is|are))?"
_GIVEN = r"(?: given (?P<given>.+))?"
_FUNCTION = re.compile(
    rf"(?P<letter>.+?) is the (?P<role>{'|'.join(map(re.escape, _ROLES))}) of (?P<names>.+)", re.I
)
_ARBITRARY = re.compile(
    rf"{_NAMES} (?:is|are) any(?P<kinds>(?: (?:{'|'.join(_KINDS)}))*)"
    r" random variables?(?: with (?P<rest>.+))?"
)
_IID = re.compile(rf"{_NAMES}{_ARE} (?:iid|i\.i\.d\.?)(?: like (?P<like>.+?))?{_GIVEN}")
_INDEPENDENT = re.compile(
    rf"{_NAMES}{_ARE} (?P<kind>(?:in)?dependent)(?: of (?P<others>.+?))?{_GIVEN}"
)


def statements_in(text: str) -> list[str]:
    """Split at the semicolons outside brackets, as that of f(x; θ) is not."""
    parts, depth, start = list[str](), 0, 0
    for found in re.finditer(r"\\.|[;()\[\]{}]", text):
        depth += (found[0] in "([{") - (found[0] in ")]}")
        if found[0] == ";" and depth <= 0:
            parts, start = [*parts, text[start : found.start()]], found.end()
    return [" ".join(part.split()) for part in (*parts, text[start:]) if part.strip()]


def facts_in(statement: str, formulas: Formulas) -> list[b.Fact]:
    """Raises `Unreadable`. `formulas` reads what is no sentence."""
    if found := _FUNCTION.fullmatch(statement):
        letter, subject = head_in(_tree(found["letter"])), _tree(found["names"])
        if not letter or letter.label:
            raise Unreadable(f"{found['letter']} is no letter")
        return [
            b.Function(letter.letter, _ROLES[found["role"].lower()], subject),
            b.Property(_names(found["names"]), Quality.RANDOM),
        ]
    if found := _ARBITRARY.fullmatch(statement):
        names = _names(found["names"])
        qualities = [Quality.ANY, *(_KINDS[word] for word in found["kinds"].split())]
        return [
            *(b.Property(names, each) for each in qualities),
            *_with(names, found["rest"], formulas),
        ]
    if found := _IID.fullmatch(statement):
        names, like = _names(found["names"]), _names(found["like"]) if found["like"] else ()
        alike = tuple(dict.fromkeys((*like, *names)))
        return [
            b.Property(names, Quality.INDEPENDENT, _given(found)),
            b.Property(alike, Quality.ALIKE),
        ]
    if found := _INDEPENDENT.fullmatch(statement):
        names = _names(found["names"]) + (_names(found["others"]) if found["others"] else ())
        return [b.Property(names, Quality(found["kind"]), _given(found))]
    return formulas(statement)


def _with(names: tuple[str, ...], rest: str | None, formulas: Formulas) -> Iterator[b.Fact]:
    for fact in formulas(rest) if rest else ():
        is_a_sign = isinstance(fact, b.Range) and (fact.sign, fact.right) in (
            ("≥", t.Number("0")),
            (">", t.Number("0")),
        )
        if is_a_sign and isinstance(fact, b.Range) and stem_of(fact.left) in names:
            yield b.Property((stem_of(fact.left),), Quality.NONNEGATIVE)
        elif isinstance(fact, b.Range) and set(names) & (
            t.free_names(fact.left) | t.free_names(fact.right or fact.left)
        ):
            raise Unreadable("of a bound on a random variable, only ≥ 0 is understood")
        else:
            yield fact


def _given(found: re.Match[str]) -> str:
    return _names(found["given"])[0] if found["given"] else ""


def _tree(text: str) -> t.Node:
    return parse(lex(scanned(text)).lexemes).found[0]


def _names(text: str) -> tuple[str, ...]:
    nodes = [node for node in listed(_tree(text.replace(" and ", ", "))) if node != t.DOTS]
    if not all(map(stem_of, nodes)) or any(isinstance(node, t.Word) for node in nodes):
        raise Unreadable(f"{text} is no list of variables")
    return tuple(dict.fromkeys(map(stem_of, nodes)))
