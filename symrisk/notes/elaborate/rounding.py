"""Printed numbers that may be rounded."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING

from symrisk.latex import tree as t
from symrisk.latex.numerals import Numeral

if TYPE_CHECKING:
    from symrisk.notes.elaborate.member import Elaborator


@dataclass(frozen=True)
class Figure:
    """A member that is one printed number: 0.86, -3, 5%, 1.2 × 10^{-3} or 0.367…"""

    number: t.Number
    scale: Fraction = Fraction(1)
    goes_on: bool = False  # dots follow its last digit


def figure_of(node: t.Node | None) -> Figure | None:
    match node:
        case t.Number():
            return Figure(node)
        case t.Adjacent((t.Number() as number, t.Word("…"))):
            return Figure(number, goes_on=True)
        case t.Terms(("-" | "+",), (inner,)):
            return figure_of(inner)
        case t.Marked(t.Number() as number, "%"):
            return Figure(number, Fraction(1, 100))
        case t.Times((t.Number() as number, t.Power(t.Number("10"), exponent))):
            negative = isinstance(exponent, t.Terms) and exponent.signs == ("-",)
            digits = exponent.terms[0] if negative and isinstance(exponent, t.Terms) else exponent
            if isinstance(digits, t.Number) and digits.text.isdigit() and len(digits.text) < 4:
                return Figure(number, Fraction(10) ** (int(digits.text) * (-1 if negative else 1)))
    return None


def without_dots(node: t.Node) -> t.Node:
    """The number of a figure that goes on, with its sign."""
    if isinstance(node, t.Terms):
        return t.Terms(node.signs, (without_dots(node.terms[0]),))
    assert isinstance(node, t.Adjacent)
    return node.factors[0]


def last_digit(numeral: Numeral, roughly: bool) -> Fraction:
    """The worth of the last digit that counts. The zeros of 12300 may only fill places."""
    digits = str(numeral.value)
    significant = digits.rstrip("0")
    if numeral.places or not significant or len(significant) < (2 if roughly else 3):
        return numeral.unit
    return Fraction(10 ** (len(digits) - len(significant)))


def numbers_in(node: t.Node) -> Iterator[t.Number]:
    return (part for part in t.walk(node) if isinstance(part, t.Number))


def amounts_in(node: t.Node) -> Iterator[t.Number]:
    """The numbers that are added and multiplied, as opposed to exponents, counts and limits."""
    if isinstance(node, t.Number):
        yield node
    elif isinstance(node, t.Terms | t.Times | t.Adjacent | t.Fraction | t.Bracket | t.Root):
        for child in t.children(node):
            yield from amounts_in(child)


def is_surely_rounded(numeral: Numeral, is_a_result: bool) -> bool:
    """Data have few digits: 1.035 may be exact, but 0.8187 and 480.77 are not."""
    significant = len(str(numeral.value * 10**numeral.places))
    is_a_rate = 1 < numeral.value < 2 and significant == 4
    return bool(numeral.places) and (
        (significant >= 4 and not is_a_rate) or (is_a_result and significant > 2)
    )


def may_be_rounded(numeral: Numeral, is_amount: bool, is_a_result: bool) -> bool:
    """Of a number within a calculation: 0.4 and 1.05 are data, but 0.1353 came from somewhere."""
    significant = str(numeral.value * 10**numeral.places)
    if not numeral.places:
        return is_amount and len(significant if is_a_result else significant.rstrip("0")) >= 3
    if is_a_result or numeral.places >= 3:
        return True
    is_customary = (4 * numeral.value).denominator == 1 or abs(numeral.value - 1) == Fraction(1, 20)
    return len(significant) >= 2 and not is_customary


Errors = dict[int, tuple[Fraction, Fraction]]
# In units of the last digit. A result may be cut off, but one that is a whole unit off is wrong.
_HALF, _CUT_OFF = Fraction(1, 2), Fraction(999, 1000)
_ROUNDED = Fraction(55, 100)  # a half, and some room for effects of second order


def errors_in(tree: t.Node, of: Elaborator, is_a_member: bool, roughly: bool = False) -> Errors:
    """For each number that may be rounded: how far off it surely may be, and how far possibly."""
    figure = figure_of(tree)
    if figure and is_a_member:
        numeral = of.numeral(figure.number)
        if roughly and not numeral.value:  # how small is small is the author's to say
            return {id(figure.number): (Fraction(0), _HALF)}
        if not (numeral.places or numeral.value >= 10 or figure.scale != 1 or roughly):
            return {}
        unit = last_digit(numeral, roughly)
        is_sure = numeral.places or roughly or numeral.value >= 1000
        return {id(figure.number): (unit * _HALF * bool(is_sure), unit * _CUT_OFF)}
    amounts, errors = set(map(id, amounts_in(tree))), {}
    for number in numbers_in(tree):
        if len(number.text) < 3:
            continue
        numeral, is_a_result = of.numeral(number), number.text in of.notation.results
        if is_surely_rounded(numeral, is_a_result):
            errors[id(number)] = numeral.unit * _HALF, numeral.unit * _ROUNDED
        elif may_be_rounded(numeral, id(number) in amounts, is_a_result):
            errors[id(number)] = Fraction(0), numeral.unit * _ROUNDED
    return errors
