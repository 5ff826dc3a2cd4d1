"""A syntax tree to an expression.

A term whose meaning lies outside the formula, such as E[X] or f(x), becomes an opaque symbol or
function here. `resolution.py` extends this to look such terms up.
"""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache

import sympy as sp

from symrisk.kernel.probability.variables import Rounded
from symrisk.language import free_symbols, over, plus, power, rebuild, substitute, times
from symrisk.latex import tree as t
from symrisk.latex.limits import Unreadable
from symrisk.latex.numerals import Numeral, decimal_marks, read_numeral
from symrisk.latex.readings import Choices
from symrisk.notes.elaborate import calculus, dots, functions
from symrisk.notes.elaborate.estimates import within_limits
from symrisk.notes.elaborate.notation import Notation, head_of
from symrisk.notes.scope.patterns import Head, bracket_of, head_in, listed, text_of

_OPERATORS = ("d", "D", "Delta", "Sigma", "Pi")
_INDEX_LETTERS = frozenset("hijklmnrstuNK")

# SymPy forgets its atoms whenever evaluation is switched, and equal ones are slow to compare.
_rational = lru_cache(maxsize=5000)(sp.Rational)
function_named = lru_cache(maxsize=5000)(sp.Function)


def rational(value: Fraction) -> sp.Rational:
    return _rational(value.numerator, value.denominator)


@lru_cache(maxsize=5000)
def symbol_named(name: str, is_whole: bool = False) -> sp.Symbol:
    return sp.Symbol(name, integer=True) if is_whole else sp.Symbol(name)


class Elaborator:
    """One reading of the members of a step, and of the conditions on them."""

    def __init__(
        self, notation: Notation, choices: Choices, calls_are_symbols: bool = False
    ) -> None:
        self.notation, self.choices, self.calls_are_symbols = notation, choices, calls_are_symbols
        self.opaque: Counter[str] = Counter()
        self.doubts: list[str] = []  # each is a reason not to trust a failure
        self.far_fetched = ""  # why this reading may excuse a failure, but confirms nothing
        self.counts: set[str] = set(notation.integers)  # symbols that only make sense as integers
        self.errors: dict[int, tuple[Fraction, Fraction]] = {}  # of printed numbers, by their id
        self.bound: dict[str, sp.Expr] = {}
        self.dummies: frozenset[sp.Symbol] = frozenset()  # the variables of the binders around
        self._terms: dict[sp.Expr, str] = {}  # such as a_1, each with its name as a symbol
        self._sequences: set[object] = set()  # those of their heads that a binder runs over

    def finished(self, node: sp.Basic) -> sp.Basic:
        """With whole numbers for the counts, and symbols for the terms that no binder runs over."""
        if not (self._terms or self.counts):
            return node
        fixed = (term for term in self._terms if term.func not in self._sequences)
        node = substitute(node, {term: symbol_named(self._terms[term]) for term in fixed})
        counts = (x for x in free_symbols(node) if x.name in self.counts and not x.is_integer)
        return substitute(node, {x: symbol_named(x.name, True) for x in counts})

    def symbols_in(self, node: sp.Basic) -> frozenset[sp.Symbol]:
        """Its free symbols, among which a term such as a_1 counts."""
        whole = free_symbols(self.finished(node))
        return frozenset(x for x in whole if symbol_named(x.name) not in self.dummies) | (
            free_symbols(node) & self.dummies
        )

    @property
    def unknown_sequences(self) -> set[str]:
        return {term.func.name for term in self._terms if term.func in self._sequences}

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
            case t.Times() | t.Adjacent():
                return self.product(node)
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
        value = rational(self.numeral(node).value)
        if not (errors := self.errors.get(id(node))):
            return value
        return Rounded(value, *map(rational, errors), list(self.errors).index(id(node)))

    def symbol(self, name: str) -> sp.Expr:
        return self.bound[name] if name in self.bound else symbol_named(name)

    def letter(self, name: str) -> sp.Expr:
        if name not in self.bound and name not in self.notation.variables:
            if name in ("e", "pi"):
                return sp.E if name == "e" else sp.pi
            if name == "i" and self.choices.choose("i is imaginary"):
                return sp.I
        return self.symbol(name)

    @contextmanager
    def values(self, values: Mapping[str, sp.Expr]) -> Iterator[None]:
        """Within this block, these names stand for these expressions."""
        outer, self.bound = self.bound, {**self.bound, **values}
        try:
            yield
        finally:
            self.bound = outer

    @contextmanager
    def binding(self, name: str, integer: bool = False) -> Iterator[sp.Symbol]:
        """The variable of a binder. It is renamed if it would capture the value of another name."""
        x = symbol_named(name, integer)
        others = [value for other, value in self.bound.items() if other != name]
        while any(x.name in (y.name for y in free_symbols(value)) for value in others):
            x = symbol_named(x.name + "'", integer)
        outer, self.dummies = self.dummies, self.dummies | {x}
        try:
            with self.values({name: x}):
                yield x
        finally:
            self.dummies = outer

    def unknown(self, node: t.Node) -> sp.Expr:
        """A term that is only known to equal itself."""
        name = text_of(node) + " "
        self.opaque[name.strip()] += 1
        if self.bound and any(isinstance(n, t.Subscript) and not n.index for n in t.walk(node)):
            raise Unreadable(f"the subscript in {name}is not read")
        varying = sorted(x for x in t.free_names(node) & self.bound.keys())
        moved = [self.bound[x] for x in varying if self.bound[x] != symbol_named(x)]
        if not moved and not any(free_symbols(self.bound[x]) & self.dummies for x in varying):
            return symbol_named(name)
        return rebuild(function_named(name), map(self.symbol, varying))

    def is_an_index(self, node: t.Node) -> bool:
        """As n + 1 is, and the X of μ_X is not."""
        parts = list(t.walk(node))
        letters = {part.name for part in parts if isinstance(part, t.Letter)}
        is_worded = any(isinstance(part, t.Word | t.Joined) for part in parts)
        return letters <= _INDEX_LETTERS | self.bound.keys() and not is_worded

    def indices(self, head: Head) -> list[sp.Expr] | None:
        """The subscripts of a_{i,j}, a_{ij} or a_1; None if the subscript is a mere label."""
        items = listed(head.index)
        run = head.index.factors if isinstance(head.index, t.Adjacent) else ()
        if run and all(isinstance(f, t.Letter) and f.name in "ijklt" for f in run):
            items = list(run)
        is_bound = any(t.free_names(item) & self.bound.keys() for item in items)
        if not items or not (is_bound or all(map(self.is_an_index, items))):
            return None
        return [self.index(item) for item in items]

    def index(self, node: t.Node) -> sp.Expr:
        is_digits = isinstance(node, t.Number) and node.text.isdigit() and len(node.text) < 9
        return (
            sp.Integer(node.text)
            if is_digits and isinstance(node, t.Number)
            else self.count(node, True)
        )

    def subscripted(self, node: t.Node, name: str) -> sp.Expr:
        """a_k is a term of a sequence, which is a function of k if a binder runs over it."""
        head = head_in(node)
        if name in self.bound or not head or not head.is_bare or not head.index:
            return self.symbol(name)
        is_bound = not t.free_names(head.index).isdisjoint(self.bound)
        counts = set(self.counts)
        if (indices := self.indices(head)) is None:
            return self.symbol(name)
        term = rebuild(
            function_named(head.stem + "_" * (len(indices) - 1), subscripts=len(indices)), indices
        )
        if any(free_symbols(index) & self.dummies for index in indices):
            self._sequences.add(term.func)
        elif not is_bound:
            self.counts = counts
        numbers = ",".join(str(index) for index in indices if index.is_Atom)
        is_plain = is_bound and all(index.is_Atom for index in indices)
        self._terms.setdefault(
            term, replace(head, label=numbers).name if is_plain else name + "'" * is_bound
        )
        return term

    def decorated(self, node: t.Subscript | t.Marked) -> sp.Expr:
        base = node.base
        if name := t.name_of(node):
            if name[-1] in "*†'":
                self.doubts.append(f"{name} may be a particular value")
            value = self.subscripted(node, name)
            is_moved = name not in self.bound and not t.free_names(node).isdisjoint(self.bound)
            return self.unknown(node) if is_moved and value.is_Symbol else value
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
                value = self.bound.get(name or "", symbol_named(name or ""))
                if (
                    name
                    and value.is_Symbol
                    and value not in self.dummies
                    and (customary or not if_customary)
                ):
                    self.counts.add(value.name)
        return self(node)

    def condition(self, node: t.Node) -> sp.Basic:
        return functions.condition(self, node)

    def stieltjes(
        self, body: t.Node, differential: t.Node, ends: Sequence[sp.Expr]
    ) -> sp.Expr | None:
        """∫ body dF(x), if F is known to be a distribution function."""
        return None

    # Arithmetic

    def terms(self, signs: Sequence[str], terms: Sequence[t.Node]) -> sp.Expr:
        if "±" in signs or "∓" in signs:
            raise Unreadable("± stands for two members")
        if any(t.DOTS in dots.factors_in(term)[:1] for term in terms):
            return dots.dotted_sum(self, signs, terms)
        parts = [
            times(-1, self(x)) if sign == "-" else self(x)
            for sign, x in zip(signs, terms, strict=True)
        ]
        return parts[0] if len(parts) == 1 else plus(*parts)

    def product(self, node: t.Times | t.Adjacent) -> sp.Expr:
        if t.DOTS in (factors := dots.factors_in(node)):
            return dots.dotted_product(self, factors)
        runs = node.factors if isinstance(node, t.Times) else [node]
        parts = [part for run in runs for part in self.run(run)]
        if sum(map(functions.is_a_vector, parts)) > 1:
            raise Unreadable("a product of vectors is not checked")
        return parts[0] if len(parts) == 1 else times(*parts)

    def binomial(self, above: t.Node, below: t.Node) -> sp.Expr:
        return within_limits(rebuild(sp.binomial, [self(above), self.count(below, True)]))

    def power(self, node: t.Power) -> sp.Expr:
        base, exponent = node.base, node.exponent
        if base == t.Letter("e") and self(base) is sp.E:
            return within_limits(rebuild(sp.exp, [self(exponent)]))
        if isinstance(exponent, t.Marked) and exponent.mark == "underline":
            return functions.falling_factorial(self, base, exponent.base)
        if t.name_of(base) and isinstance(exponent, t.Bracket) and _is_label(exponent.content):
            return self.unknown(node)
        if _may_be_notation(base, exponent) and not self.is_a_number(exponent):
            self.doubts.append("an exponent in it may be a label, and no power")
        if base == t.Bracket("()", t.Terms(("-",), (t.Number("1"),))):
            return power(-1, self.count(exponent, if_customary=True))
        return within_limits(power(self(base), self(exponent)))

    def is_a_number(self, exponent: t.Node) -> bool:
        return False

    def run(self, node: t.Node) -> list[sp.Expr]:
        """The factors of a run, in which a name before a bracket may be a function."""
        factors = list(reversed(node.factors)) if isinstance(node, t.Adjacent) else [node]
        if factors[1:] and factors[0] in (t.Word("."), t.Word(","), t.Word(";")):
            del factors[0]  # the punctuation of a \text{…} in cases
        parts: list[sp.Expr] = []
        while factors:
            factor, following = factors.pop(), factors[-1] if factors else None
            if following and (call := self.call(factor, following)) is not None:
                parts.append(call)
                factors.pop()
            elif following and (mixed := self.mixed_number(factor, following)) is not None:
                parts.append(mixed)
                factors.pop()
            else:
                parts.append(self(factor))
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
        if is_exponential or (name and name != "Gamma" and self.multiplies(factor, bracket)):
            return None
        return self.with_scripts(self.called(factor, bracket), bracket, following)

    def multiplies(self, factor: t.Node, bracket: t.Bracket) -> bool:
        name = t.name_of(head_of(factor)) or ""
        if bracket.content == t.Number("0"):
            return False
        if (
            (
                head_of(factor) is not factor
                and name[:1].islower()
                and name not in self.notation.in_chain.applied
            )
            and name not in ("f", "g", "h", "phi", "varphi", "psi")
            and not isinstance(bracket.content, t.Joined)
        ):
            return (
                name in self.notation.in_chain.alone or name not in self.notation.applied_in_section
            )
        if name in self.bound and not isinstance(bracket.content, t.Joined):
            return True
        if not self.notation.is_in_doubt(name, bracket):
            return self.notation.multiplies(name, bracket)
        return self.notation.multiplies(name, bracket) != bool(
            self.choices.choose(("a factor", name))
        )

    def called(self, factor: t.Node, bracket: t.Bracket) -> sp.Expr:
        call = t.Adjacent((factor, bracket))
        if (value := functions.known_function(self, factor, bracket)) is not None:
            return value
        head, arguments = head_in(factor), listed(bracket.content)
        is_plain = bracket.pair == "()" and not any(
            isinstance(x, t.Joined) or x == t.DOTS for x in arguments
        )
        if (
            self.calls_are_symbols
            or not (head and is_plain)
            or head.letter in ("E", "P", "V", "Pr")
        ):
            return self.unknown(call)
        if head.exponent and not isinstance(head.exponent, t.Bracket):
            return power(self.called(head_of(factor), bracket), self(head.exponent))
        if (
            head.exponent
            or head.mark not in ("", "*")
            or any(
                x[:1].isupper() and x != "N" for x in t.free_names(bracket) if len(arguments) > 1
            )
        ):
            return self.unknown(call)
        indices = self.indices(head) if head.index and t.free_names(head.index) else None
        name = head.name if indices is None else head.stem + "_" * len(indices)
        self.opaque[head.name] += 1
        return rebuild(
            function_named(name + "'" * head.primes), [*(indices or ()), *map(self, arguments)]
        )

    def with_scripts(self, value: sp.Expr, bracket: t.Bracket, following: t.Node) -> sp.Expr:
        """What follows the bracket, as in f(x)^2, acts on the value."""
        if following is bracket:
            return value
        return substitute(self(_on_placeholder(following)), {symbol_named(_VALUE.name): value})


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
