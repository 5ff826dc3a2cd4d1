"""Numbers that SymPy would evaluate wrongly, marked so that `float` and `evalf` go through Arb.

SymPy loses the digits of 1 − exp(−e⁻⁵⁰⁰), and of erf⁻¹ near 1, and says nothing. Nor does its
quadrature notice a peak that it has missed.
"""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress

import sympy as sp
from flint import arb, ctx
from mpmath.libmp import from_man_exp
from sympy.printing.precedence import PRECEDENCE
from sympy.printing.printer import Printer

from symrisk.errors import NoAnswer
from symrisk.language import computed, names
from symrisk.language.functions import Node
from symrisk.numeric.balls import Unevaluable, Unsupported, Value, ball
from symrisk.numeric.bounded import with_bounds
from symrisk.numeric.crossing import Crossing
from symrisk.numeric.evaluation import enclose, estimate

MOST_BITS, MOST_BITS_AT_ONCE, MOST_BITS_OF_AN_INTEGRAL = 2**21, 2**11, 2**12
_BITS_TO_AGREE = 44  # a float has 53
_BELOW_EVERY_FLOAT = arb(2) ** -1080
_SEARCHES = (sp.Integral, sp.Sum, Crossing)


class Accurate(Node):
    """`Accurate(number)` is that number, and prints as it. `doit` gives it back."""

    is_number = True
    precedence = PRECEDENCE["Add"]

    def _eval_evalf(self, prec: int) -> sp.Float | None:
        precise = (found for found in self._enclosures(prec) if found.rel_accuracy_bits() >= prec)
        return next((_as_a_float(found, prec) for found in precise), None)

    def __float__(self) -> float:
        for found in self._enclosures(60):
            if found.rel_accuracy_bits() >= 60 or abs(found) < _BELOW_EVERY_FLOAT:
                return float(_as_a_float(found, 60))
        raise NoAnswer(f"no digit of {self} is certain")

    def _enclosures(self, prec: int) -> Iterator[arb]:
        (number,) = self.args
        most = MOST_BITS_OF_AN_INTEGRAL if number.has(*_SEARCHES) else MOST_BITS
        return _enclosures(number, prec + 30, max(most, 4 * prec))

    def _enclosure(self, value: Callable[[sp.Expr, Mapping[sp.Symbol, Value]], Value]) -> Value:
        return value(self.args[0], {})

    def _eval_is_extended_real(self) -> bool:
        return True

    def doit(self, **hints: object) -> sp.Expr:
        return self.args[0].doit(**hints)

    def _in_words(self) -> tuple[str | sp.Basic, ...]:
        return ("(", *self.args, ")") if self.args[0].is_Add else self.args

    def _sympystr(self, printer: Printer) -> str:
        return printer._print(self.args[0])

    _latex = _pretty = _sympystr


def accurate(number: sp.Expr) -> sp.Expr:
    """The expression itself, if it has a letter in it or SymPy gets its float right."""
    if number.is_Atom or isinstance(number, Accurate | Crossing) or names(number):
        return number
    if number.has(*_SEARCHES):
        return Accurate(number)
    for found in _enclosures(number, 128, MOST_BITS_AT_ONCE):
        if found.rel_accuracy_bits() >= 60:
            return number if _is_evaluated_well(number, found) else Accurate(number)
    return Accurate(number)


def _is_evaluated_well(number: sp.Expr, value: arb) -> bool:
    with computed(), suppress(ArithmeticError, ValueError, TypeError):
        own, true = number.evalf(), _as_a_float(value, 60)
        return bool(own.is_Float and abs(own - true) <= abs(true) / 2**_BITS_TO_AGREE)
    return False


def _enclosures(number: sp.Expr, bits: int, most: int) -> Iterator[arb]:
    """At ever higher precision. An integral that has no certain one is estimated."""
    while bits <= most:
        with suppress(Unevaluable):
            yield _enclosure(number, bits)
        bits *= 2


def _enclosure(number: sp.Expr, bits: int) -> arb:
    with ctx.workprec(bits):
        try:
            return ball(enclose(with_bounds(number), {}, bits))
        except Unsupported:
            return ball(estimate(number, {}, bits + 30, bits))


def _as_a_float(value: arb, prec: int) -> sp.Float:
    mantissa, exponent = map(int, value.mid().man_exp())
    return sp.Float._new(from_man_exp(mantissa, exponent, prec, "n"), prec, zero=False)
