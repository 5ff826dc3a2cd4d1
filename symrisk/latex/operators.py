"""The part of the grammar that finds how far an integral, a sum or a derivative reaches."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from symrisk.latex import tree as t
from symrisk.latex.lexemes import Kind, Lexeme, partners, top_level
from symrisk.latex.limits import Unreadable

if TYPE_CHECKING:
    from symrisk.latex.parser import Parser

BIG = ("∑", "∏", "∫", "⋃", "⋂")


def summed(signs: Sequence[str], terms: Sequence[t.Node]) -> t.Node:
    return terms[0] if list(signs) == [""] else t.Terms(tuple(signs), tuple(terms))


def is_evaluated(term: t.Node) -> bool:
    return any(isinstance(node, t.Evaluation | t.Integral) for node in t.walk(term))


def splits_a_call(factors: Sequence[t.Node], count: int) -> bool:
    """Whether a cut after `count` factors would part f from (x)."""
    if count == len(factors) or isinstance(factors[count - 1], t.Number | t.Bracket | t.Fraction):
        return False
    following = factors[count]
    bracket = following.base if isinstance(following, t.Power) else following
    return isinstance(bracket, t.Bracket) and not isinstance(bracket.content, t.Terms)


def big_operator(parser: Parser, name: str) -> t.Node:
    """A sum or a limit covers its term, and each later term in which its variable is free."""
    lower, upper = parser.bounds()
    variable = t.bound_name(t.Operator(name, lower, upper, t.DOTS))
    signs = [parser.take().text if parser.sign in ("+", "-") else ""]
    terms = [_multiplicand(parser, variable) if name == "∏" else parser.term()]
    while parser.sign in ("+", "-") and _next_term_has(parser, variable):
        if not parser.choices.choose(("covers the next term", variable)):
            signs.append(parser.take().text)
            terms.append(parser.term())
        else:
            break
    return t.Operator(name, lower, upper, summed(signs, terms))


def _next_term_has(parser: Parser, variable: str | None) -> bool:
    """Whether the letter of `variable` occurs in the next term before an operator binds anew."""
    letter, lexemes = (variable or "").partition("_")[0], parser.lexemes
    for index in top_level(lexemes, parser.pairs, parser.index + 1):
        if lexemes[index].is_sign("+", "-", ",") or lexemes[index].kind is Kind.RELATION:
            break
        for lexeme in lexemes[index : parser.pairs.get(index, index) + 1]:
            if lexeme.is_sign(*BIG) or lexeme.text.startswith(("lim", "sup", "inf")):
                return False
            if lexeme.kind is Kind.LETTER and lexeme.text == letter:
                return True
    return False


def _multiplicand(parser: Parser, variable: str | None) -> t.Node:
    """A factor without the index, at the end of a product, may stand inside it or outside."""
    start, term = parser.index, parser.term()
    end, letter = parser.index, (variable or "").partition("_")[0]
    if not isinstance(term, t.Adjacent | t.Times):
        return term
    last = max((f for f in term.factors if letter in t.free_names(f)), key=_end, default=None)
    outside = last is not None and last is not term.factors[-1]
    if last is None or not (outside or isinstance(term.factors[-1], t.Operator)):
        return term
    if not outside:
        last = term.factors[-2]
    if not parser.choices.choose(("the product ends early", term)):
        return term
    inside = [x for x in parser.lexemes[start:end] if x.end <= _end(last)]
    parser.move_to(start + len(inside))
    return parser.inside(inside).whole()


def _end(node: t.Node) -> int:
    return node.span[1]


def fraction(parser: Parser) -> t.Node:
    above, below = parser.enclosed(), parser.enclosed()
    if not (above and above[0].text in ("d", "∂") and _is_differential(below, 0, "d∂")):
        return t.Fraction(parser.inside(above).whole(), parser.inside(below).whole())
    numerator, denominator = parser.inside(above[1:]), parser.inside(below)
    if numerator.accept("^"):
        numerator.argument()
    body = _differentiated(parser) if numerator.done else numerator.whole()
    while not denominator.done:
        if denominator.take().text not in ("d", "∂"):
            raise Unreadable("the denominator of a derivative is not read")
        variable = denominator.factor()
        if isinstance(variable, t.Power):
            body = t.Derivative(body, variable.base, variable.exponent)
        else:
            body = t.Derivative(body, variable, None)
    return body


def _differentiated(parser: Parser) -> t.Node:
    """d/dx covers the run after it, or its first bracket, or the whole term."""
    start = parser.index
    factor = parser.signed(parser.factor)
    if not (parser.at_factor() or parser.sign in ("·", "*", "/")):
        return factor
    if isinstance(factor, t.Bracket) and parser.choices.choose(("covers one bracket", factor)):
        return factor
    parser.move_to(start)
    run = parser.signed(parser.run)
    if parser.sign in ("·", "*") and parser.choices.choose(("covers one run", run)):
        return run
    parser.move_to(start)
    return parser.signed(parser.term)


def integral(parser: Parser) -> t.Node:
    lower, upper = parser.bounds()
    start, lexemes = parser.index, parser.lexemes
    if found := _differential_in_numerator(parser):
        return t.Integral(lower, upper, *_over_a_denominator(parser, *found))
    if (d := _differential(parser)) is None:
        return t.Integral(lower, upper, parser.signed(parser.term), None)
    integrand = lexemes[start : d - lexemes[d - 1].is_sign("·", "*")]
    body = parser.inside(integrand).whole() if integrand else t.Number("1")
    parser.move_to(d + 1)
    variable = parser.factor()
    if parser.sign == "(" and parser.ahead(2).is_sign(")"):  # dF(x)
        variable = parser.placed(t.Adjacent((variable, parser.factor())), d + 1)
    if not integrand and parser.at_factor():  # ∫ dx f(x)
        body = parser.run()
    return t.Integral(lower, upper, body, variable)


def _over_a_denominator(parser: Parser, d: int, closing: int) -> tuple[t.Node, t.Node]:
    """The integrand and the variable, where the differential ends a numerator."""
    start, lexemes = parser.index, parser.lexemes
    parser.move_to(parser.pairs[closing + 1] + 1)
    one = [Lexeme(Kind.NUMBER, "1", 0, 0)] * lexemes[d - 1].is_sign("{")
    body = parser.inside([*lexemes[start:d], *one, *lexemes[closing : parser.index]]).whole()
    if parser.at_factor() and not parser.at_operator():
        body = t.Times((body, parser.run()))
    return body, parser.inside(lexemes[d + 1 : closing]).whole()


def _is_differential(lexemes: Sequence[Lexeme], index: int, letters: str = "d") -> bool:
    if index + 1 >= len(lexemes) or lexemes[index].text not in tuple(letters):
        return False
    following = lexemes[index + 1]
    return following.kind in (Kind.LETTER, Kind.WORD) or following.is_sign("(", "[", r"\{")


def _differential(parser: Parser) -> int | None:
    """The d that closes this integral: the last in its term, so that a deductible d is spared."""
    found: list[int] = []
    inner = 0
    for index in top_level(parser.lexemes, parser.pairs, parser.index):
        lexeme = parser.lexemes[index]
        ends_term = lexeme.is_sign("+", "-", "∫", "/", "·") and len(found) > inner
        if ends_term and not (lexeme.text == "·" and _is_differential(parser.lexemes, index + 1)):
            break
        if lexeme.kind is Kind.RELATION or lexeme.is_sign(","):
            break
        inner += lexeme.is_sign("∫")
        if _is_differential(parser.lexemes, index):
            found.append(index)
    return found[-1] if len(found) > inner else None


def _differential_in_numerator(parser: Parser) -> tuple[int, int] | None:
    """In ∫ dx/(1+x) written as a fraction: the index of the d, and of the numerator's end."""
    lexemes, found = parser.lexemes, None
    for index in top_level(lexemes, parser.pairs, parser.index):
        if lexemes[index].is_sign("+", "-", "∫") and index > parser.index:
            break
        if _is_differential(lexemes, index):
            return None
        if lexemes[index].is_sign(r"\frac") and not found:
            closing = parser.pairs[index + 1]
            numerator = top_level(lexemes[:closing], parser.pairs, index + 2)
            ds = [i for i in numerator if _is_differential(lexemes, i)]
            if ds and not _is_differential(lexemes, closing + 2):
                found = ds[-1], closing
    return found


def environment(parser: Parser) -> t.Node:
    name = parser.next.text
    rows = [_split(row, "&") for row in _split(parser.enclosed(), "\\\\")]
    if not rows:
        raise Unreadable(f"the environment {name} is empty")
    if name == "cases":
        values, conditions = zip(*(_case(parser, cells) for cells in rows), strict=True)
        return t.Cases(values, conditions)
    if len({len(cells) for cells in rows}) > 1:
        raise Unreadable(f"the rows of {name} differ in length")
    entries = tuple(parser.inside(cell).whole() for cells in rows for cell in cells)
    return t.Matrix(name, len(rows[0]), entries)


def _split(lexemes: Sequence[Lexeme], sign: str) -> list[Sequence[Lexeme]]:
    cuts = [i for i in top_level(lexemes, partners(lexemes)) if lexemes[i].is_sign(sign)]
    parts = (lexemes[a + 1 : b] for a, b in zip([-1, *cuts], [*cuts, len(lexemes)], strict=True))
    return [part for part in parts if part]


def _case(parser: Parser, cells: list[Sequence[Lexeme]]) -> tuple[t.Node, t.Node]:
    """The value and the condition in one row of cases. A word such as "if" may lead the latter."""
    if len(cells) == 1:
        row = cells[0]
        cuts = top_level(row, partners(row))
        cut = next((i for i in cuts if row[i].kind is Kind.TEXT or row[i].is_sign(",")), len(row))
        cells = [row[:cut], row[cut:]]
    if not cells:
        raise Unreadable("a case is empty")
    value, condition = _trimmed(cells[0]), _trimmed([x for cell in cells[1:] for x in cell])
    if len(condition) > 1 and condition[0].kind is Kind.TEXT and "." not in condition[0].text:
        condition = condition[1:]
    return parser.inside(value).whole(), parser.inside(condition).whole()


def _trimmed(lexemes: Sequence[Lexeme]) -> Sequence[Lexeme]:
    kept = [i for i, x in enumerate(lexemes) if not x.is_sign(",", ".", ";")]
    return lexemes[kept[0] : kept[-1] + 1] if kept else []
