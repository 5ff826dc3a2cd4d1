"""The grammar, apart from any meaning: the shape of a tree, its positions, and what is refused."""

from fractions import Fraction

import pytest

from symrisk.latex import tree as t
from symrisk.latex.lexer import lex
from symrisk.latex.limits import Unreadable
from symrisk.latex.numerals import read_numeral
from symrisk.latex.parser import parse
from symrisk.latex.tokens import Stream

a, b, x, n = map(t.Letter, "abxn")
ONE, TWO = t.Number("1"), t.Number("2")


def readings(text):
    return parse(lex(list(iter(Stream(text).take, None))).lexemes).found


@pytest.mark.parametrize(
    ("text", "tree"),
    [
        ("a - 2b", t.Terms(("", "-"), (a, t.Adjacent((TWO, b))))),
        ("-x^2", t.Terms(("-",), (t.Power(x, TWO),))),
        (r"\frac12x", t.Adjacent((t.Fraction(ONE, TWO), x))),
        ("a/b/2", t.Fraction(t.Fraction(a, b), TWO)),
        ("x^2_n", t.Power(t.Subscript(x, "n", n), TWO)),
        ("a(b)", t.Adjacent((a, t.Bracket("()", b)))),
        ("|a||b|", t.Adjacent((t.Bracket("||", a), t.Bracket("||", b)))),
        ("(a|b)", t.Bracket("()", t.Joined(("|",), (a, b)))),
        ("logx", t.Apply(t.Word("log"), x)),
        (r"\int_1^2x\,dx", t.Integral(ONE, TWO, x, x)),
        (r"\int_1^2 d\,x\,dx", t.Integral(ONE, TWO, t.Adjacent((t.Letter("d"), x)), x)),
        (r"\int \frac{dx}{x}", t.Integral(None, None, t.Fraction(ONE, x), x)),
        (r"\frac{d^2}{dx^2} x", t.Derivative(x, x, TWO)),
        (r"\left. x \right|_a^b", t.Evaluation(x, a, b)),
        (r"\sum_n a + b", t.Terms(("", "+"), (t.Operator("∑", n, None, a), b))),
    ],
)
def test_a_member_with_one_reading(text, tree):
    assert readings(text) == (tree,)


@pytest.mark.parametrize(
    ("text", "first", "second"),
    [
        ("1/2x", r"\frac{1}{2x}", r"\frac{1}{2}x"),
        ("a{b+1}", "ab+1", "a(b+1)"),
    ],
)
def test_an_open_scope_has_two_readings(text, first, second):
    assert readings(text) == (*readings(first), *readings(second))


def test_a_function_without_brackets_has_two_scopes():
    log = t.Word("log")
    whole_run, first_factor = t.Apply(log, t.Adjacent((TWO, x))), t.Apply(log, TWO)
    assert readings(r"\log 2x") == (whole_run, t.Adjacent((first_factor, x)))


def test_each_node_knows_its_text():
    text = r"1 + \left(\frac{a}{b}\right)^n"
    pieces = {text[slice(*node.span)] for node in t.walk(readings(text)[0])}
    assert {text, "1", "a", "b", "n", r"\frac{a}{b}", r"\left(\frac{a}{b}\right)"} <= pieces


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("a +", "ends too early"),
        ("(a + b", "not closed"),
        ("a + b)", "do not match"),
        ("a + {b", "do not match"),
        (r"a \oplus b", r"\\oplus is not known"),
        ("2 3", "side by side"),
        ("x^10", "has no braces"),
        (r"\frac{a}{}", "empty"),
        ("|a", "not closed"),
    ],
)
def test_a_member_is_read_whole_or_not_at_all(text, reason):
    with pytest.raises(Unreadable, match=reason):
        readings(text)


@pytest.mark.parametrize(
    ("text", "mark", "value", "places"),
    [
        ("1,250", ".", 1250, 0),
        ("1,250", ",", Fraction(5, 4), 3),
        ("0,125", ".", Fraction(1, 8), 3),
        ("1.000.000", ".", 10**6, 0),
        ("1{,}000.50", ",", Fraction(2001, 2), 2),
        ("12 500", ".", 12500, 0),
    ],
)
def test_numerals(text, mark, value, places):
    numeral = read_numeral(text, mark)
    assert (numeral.value, numeral.places) == (value, places)
