"""A syntax tree to an expression.

A term whose meaning lies outside the formula, such as E[X] or f(x), becomes an opaque symbol or
function. A step that holds whatever those are is confirmed; one that does not is never refuted.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache

import sympy as sp

from symrisk.language import over, plus, power, ranged, rebuild, substitute, times
from symrisk.latex import tree as t
from symrisk.latex.limits import Unreadable
from symrisk.latex.numerals import Numeral, decimal_marks, read_numeral
from symrisk.latex.readings import Choices
from symrisk.notes.documents.source import Source
from symrisk.notes.meaning import calculus, functions
from symrisk.notes.meaning.dots import patterns_of
from symrisk.notes.meaning.estimates import within_limits
from symrisk.notes.meaning.notation import Notation, bracket_of, head_of

_OPERATORS = ("d", "D", "Delta", "Sigma", "Pi")


# SymPy forgets its atoms whenever evaluation is switched, and equal ones are slow to compare.
_rational = lru_cache(maxsize=5000)(sp.Rational)


@lru_cache(maxsize=5000)
def symbol_named(name: str, is_whole: bool) -> sp.Symbol:
    return sp.Symbol(name, integer=True) if is_whole else sp.Symbol(name)


class Translation:
    """One reading of the members of a step, and of the conditions on them."""

    def __init__(self, notation: Notation, choices: Choices, source: Source) -> None:
        self.notation, self.choices, self.source = notation, choices, source
        self.opaque: Counter[str] = Counter()
        self.doubts: list[str] = []  # each is a reason not to trust a failure
        self.far_fetched = ""  # why this reading may excuse a failure, but confirms nothing
        self.counts: set[str] = set()  # symbols that only make sense as integers
        self.sequences: set[str] = set()  # letters that have a bound variable in a subscript
        self.nudged: tuple[t.Number, Fraction] | None = None
        self.bound: dict[str, sp.Symbol] = {}
        self._names: dict[t.Node, str] = {}

    def __call__(self, node: t.Node) -> sp.Expr:
        match node:
            case t.Number():
                return self.number(node)
            case t.Letter(name):
                return self.letter(name)
            case t.Word("∞"):
                return sp.oo
            case t.Terms(signs, terms):
                return self.terms(signs, terms)
            case t.Times(factors):
                return self.product([part for factor in factors for part in self.run(factor)])
            case t.Adjacent():
                return self.product(self.run(node))
            case t.Fraction(above, below):
                return over(self(above), self(below))
            case t.Power():
                return self.power(node)
            case t.Root(radicand, degree):
                return power(self(radicand), over(1, self(degree)) if degree else sp.S.Half)
            case t.Binomial(above, below) | t.Matrix("pmatrix", 1, (above, below)):
                return self.binomial(above, below)
            case t.Bracket("()", t.Matrix(_, 1, (above, below))):
                return self.binomial(above, below)
            case t.Subscript() | t.Marked():
                return self.decorated(node)
            case t.Bracket() | t.Apply() | t.Cases() | t.Matrix() | t.Joined():
                return functions.meaning(self, node)
            case t.Integral() | t.Operator() | t.Derivative() | t.Evaluation():
                return calculus.meaning(self, node)
            case t.Word("…" | "·" | "∂" | "#" | ""):
                raise Unreadable("it has dots, or a sign, with no operand")
        return self.unknown(node)

    # Numbers and names

    def numeral(self, node: t.Number) -> Numeral:
        marks = self.notation.decimal_marks
        ambiguous = len(decimal_marks(node.text)) > 1 and not node.text.isdigit()
        if not (ambiguous and len(marks) > 1 and set(node.text) & set(".,")):
            return read_numeral(node.text, marks[0])
        in_doubt = self.notation.marks_in_doubt
        choice = self.choices.choose("decimal mark") if in_doubt or "," in node.text else 0
        if choice and not in_doubt:
            self.far_fetched = "the comma is a decimal comma"
        return read_numeral(node.text, marks[choice])

    def number(self, node: t.Number) -> sp.Expr:
        value = self.numeral(node).value
        if self.nudged and self.nudged[0] is node:
            value += self.nudged[1]
        return _rational(value.numerator, value.denominator)

    def symbol(self, name: str) -> sp.Symbol:
        if name in self.bound:
            return self.bound[name]
        return symbol_named(name, name in self.notation.integers)

    def letter(self, name: str) -> sp.Expr:
        if name not in self.bound and name not in self.notation.variables:
            if name in ("e", "pi"):
                return sp.E if name == "e" else sp.pi
            if name == "i" and self.choices.choose("i is imaginary"):
                return sp.I
        return self.symbol(name)

    @contextmanager
    def binding(self, name: str, integer: bool = False) -> Iterator[sp.Symbol]:
        outer = dict(self.bound)
        self.bound[name] = symbol_named(name, integer)
        try:
            yield self.bound[name]
        finally:
            self.bound = outer

    def unknown(self, node: t.Node) -> sp.Expr:
        """A term that is only known to equal itself."""
        if node not in self._names:
            text = " ".join(self.source.text[slice(*node.span)].split()) or "a term"
            while text in self._names.values() or text.endswith("'") or text.isalnum():
                text += " "
            self._names[node] = text
        name, free = self._names[node], t.free_names(node)
        self.opaque[name] += 1
        unread = any(isinstance(n, t.Subscript) and n.index is None for n in t.walk(node))
        if self.bound and unread:
            raise Unreadable(f"the subscript in {name} is not read")
        if free.isdisjoint(self.bound):
            return symbol_named(name, False)
        return rebuild(sp.Function(name), map(self.symbol, sorted(free - {t.name_of(node)})))

    def decorated(self, node: t.Subscript | t.Marked) -> sp.Expr:
        base = node.base
        if name := t.name_of(node):
            if name not in self.bound and not t.free_names(node).isdisjoint(self.bound):
                return self.unknown(node)
            if name[-1] in "*†'":
                self.doubts.append(f"{name} may be a particular value")
            return self.symbol(name)
        if isinstance(node, t.Subscript):
            return functions.indicator_or_unknown(self, node)
        if node.mark == "!":
            if isinstance(base, t.Marked) and base.mark == "!":
                raise Unreadable("a double factorial is not known")
            return within_limits(rebuild(sp.factorial, [self.count(base, if_customary=True)]))
        if node.mark == "%":
            return over(self(base), 100)
        if node.mark == "+" and isinstance(base, t.Bracket):
            return rebuild(sp.Max, [self(base.content), sp.S.Zero])
        if node.mark == "'" and isinstance(base, t.Bracket):
            return calculus.primed(self, base.content)
        return self.unknown(node)

    def count(self, node: t.Node, if_customary: bool = False) -> sp.Expr:
        """A limit of a sum, or the argument of a factorial, in which n is a whole number."""
        if isinstance(node, t.Bracket) and node.pair == "()":
            node = node.content
        for term in node.terms if isinstance(node, t.Terms) else [node]:
            for factor in term.factors if isinstance(term, t.Adjacent) else [term]:
                name = t.name_of(factor)
                customary = name and name.partition("_")[0] in tuple("ijklmnrN")
                if name and name not in self.bound and (customary or not if_customary):
                    self.counts.add(name)
        return self(node)

    # Arithmetic

    def terms(self, signs: Sequence[str], terms: Sequence[t.Node]) -> sp.Expr:
        if "±" in signs or "∓" in signs:
            raise Unreadable("± stands for two members")
        parts = [
            None if term == t.DOTS else times(-1, self(term)) if sign == "-" else self(term)
            for sign, term in zip(signs, terms, strict=True)
        ]
        return self.combined(sp.Add, sp.Sum, parts)

    def product(self, factors: Sequence[sp.Expr | None]) -> sp.Expr:
        return self.combined(sp.Mul, sp.Product, factors)

    def combined(self, kind: type, series: type, parts: Sequence[sp.Expr | None]) -> sp.Expr:
        """A sum or a product of parts, of which None stands for dots."""
        gaps = [number for number, part in enumerate(parts) if part is None]
        if len(gaps) > 1:
            raise Unreadable("it has dots in several places")
        if gaps:
            patterns = patterns_of(parts[: gaps[0]], parts[gaps[0] + 1 :])
            pattern = patterns[self.choices.choose(("dots", len(patterns)), len(patterns))]
            if pattern.last is sp.oo or len(parts) < 4:
                self.doubts.append("the terms behind the dots are a guess")
            self.counts.update(symbol.name for symbol in pattern.last.atoms(sp.Symbol))
            rest = ranged(series, pattern.general, pattern.index, pattern.first, pattern.last)
            parts = [*pattern.apart, rest]
        return parts[0] if len(parts) == 1 else rebuild(kind, parts)

    def binomial(self, above: t.Node, below: t.Node) -> sp.Expr:
        return within_limits(rebuild(sp.binomial, [self(above), self.count(below, True)]))

    def power(self, node: t.Power) -> sp.Expr:
        base, exponent = node.base, node.exponent
        if base == t.Letter("e") and self(base) is sp.E:
            return within_limits(rebuild(sp.exp, [self(exponent)]))
        if t.name_of(base) and isinstance(exponent, t.Bracket) and _is_label(exponent.content):
            return self.unknown(node)
        if _may_be_notation(base, exponent) and self.may_be_a_label(exponent):
            self.doubts.append("an exponent in it may be a label, and no power")
        if base == t.Bracket("()", t.Terms(("-",), (t.Number("1"),))):
            return power(-1, self.count(exponent, if_customary=True))
        return within_limits(power(self(base), self(exponent)))

    def may_be_a_label(self, exponent: t.Node) -> bool:
        return True

    def run(self, node: t.Node) -> list[sp.Expr | None]:
        """The factors of a run, in which a name before a bracket may be a function."""
        factors = list(reversed(node.factors)) if isinstance(node, t.Adjacent) else [node]
        parts: list[sp.Expr | None] = []
        while factors:
            factor, following = factors.pop(), factors[-1] if factors else None
            if following and (call := self.call(factor, following)) is not None:
                parts.append(call)
                factors.pop()
            elif following and (mixed := self.mixed_number(factor, following)) is not None:
                parts.append(mixed)
                factors.pop()
            else:
                parts.append(None if factor == t.DOTS else self(factor))
                name = t.name_of(factor) if following else None
                if name in _OPERATORS and name not in self.notation.in_chain.numbers:
                    self.doubts.append(f"{name} may be an operator, as in dx")
        return parts

    def mixed_number(self, whole: t.Node, part: t.Node) -> sp.Expr | None:
        match whole, part:
            case t.Number(), t.Fraction(t.Number(above), t.Number(below)):
                proper = (above + below).isdigit() and (len(above), above) < (len(below), below)
                if proper and self.choices.choose("a mixed number"):
                    return plus(self(whole), self(part))
        return None

    def call(self, factor: t.Node, following: t.Node) -> sp.Expr | None:
        """The value of f(x), or None if the two are factors."""
        head, bracket = head_of(factor), bracket_of(following)
        name = t.name_of(head)
        if bracket is None:
            return None
        if name is None and not functions.may_be_applied(head, bracket):
            return None
        is_exponential = name == "e" and head is not factor and name not in self.notation.variables
        if is_exponential or (name and name != "Gamma" and self.notation.multiplies(name, bracket)):
            return None
        span = factor.span[0], bracket.span[1]
        value = functions.called(self, t.Adjacent((factor, bracket), span=span), factor, bracket)
        return self.with_scripts(value, bracket, following)

    def with_scripts(self, value: sp.Expr, bracket: t.Bracket, following: t.Node) -> sp.Expr:
        """What follows the bracket, as in f(x)^2, acts on the value."""
        if following is bracket:
            return value
        return substitute(self(_on_placeholder(following)), {self.symbol(_VALUE.name): value})


_VALUE = t.Letter("value of the call")


def _on_placeholder(node: t.Node) -> t.Node:
    if isinstance(node, t.Power | t.Marked):
        return replace(node, base=_on_placeholder(node.base))
    return t.Bracket("()", _VALUE)


def _is_label(exponent: t.Node) -> bool:
    """Whether what stands in a bracketed exponent is an order, as in i^{(12)} or f^{(k)}."""
    return not isinstance(exponent, t.Terms | t.Adjacent | t.Times | t.Fraction)


def _may_be_notation(base: t.Node, exponent: t.Node) -> bool:
    """As in S^I for the insurer's part, (AB)^T, A^c, or (x)^k for a rising factorial."""
    if isinstance(base, t.Bracket) and t.name_of(base.content) and base.content != _VALUE:
        return True
    has_capital = any(isinstance(n, t.Letter) and n.name.isupper() for n in t.walk(base))
    label = exponent.name if isinstance(exponent, t.Letter) else ""
    return (label in ("T", "c") and has_capital) or (label.isupper() and bool(t.name_of(base)))
