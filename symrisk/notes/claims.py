"""A step as the kernel's claims, one for each reading."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction

import sympy as sp

from symrisk.kernel import Claim
from symrisk.language import Asymptotic, free_symbols, minus, plus, rebuild, times
from symrisk.latex import tree as t
from symrisk.latex.limits import Unreadable
from symrisk.latex.readings import Choices, Readings, all_readings
from symrisk.notes.meaning import calculus, rounding
from symrisk.notes.meaning.functions import RELATIONS
from symrisk.notes.meaning.notation import Notation
from symrisk.notes.meaning.translation import Translation
from symrisk.notes.text.chains import ARROWS, Member, Step
from symrisk.notes.text.facts import INTEGER, Fact

Limit = tuple[t.Node, str, t.Node]  # a variable, an arrow and a point

# In units of the last digit. A result may be cut off, but one that is a whole unit off is wrong.
_CUT_OFF = Fraction(999, 1000)
_ROUNDED = Fraction(6, 10)  # a half, and some room for effects of second order
_ROUGHLY = sp.Rational(1, 5)  # of the sum of the members: the one is half as much again
_MOST_ROUNDED_NUMBERS = 12


@dataclass(frozen=True)
class Reading:
    claim: Claim
    left: sp.Expr
    right: sp.Expr
    opaque: dict[str, int] = field(compare=False)
    doubts: tuple[str, ...] = field(compare=False)
    far_fetched: str = field(compare=False)
    unread: tuple[Fact, ...] = field(compare=False)  # facts that could not be made assumptions
    rounded: Claim | None = field(compare=False)  # that rounding accounts for the difference

    @property
    def symbols(self) -> frozenset[sp.Symbol]:
        return free_symbols(self.left) | free_symbols(self.right)


@dataclass(frozen=True)
class Question:
    """A step, with what it is to be read under."""

    step: Step
    notation: Notation
    facts: Sequence[Fact]
    stated: frozenset[str]
    results: set[str]
    limit: Limit | None = None

    def under(self, facts: Sequence[Fact]) -> "Question":
        integers = {name for fact in facts if fact.sign == INTEGER for name in fact.names}
        notation = replace(self.notation, integers=self.notation.integers | integers)
        return replace(self, facts=(*self.facts, *facts), notation=notation)

    def readings(self) -> Readings[Reading]:
        return all_readings(self._read)

    def _read(self, choices: Choices) -> Reading:
        of = Translation(self.notation, choices, self.step.right.source)
        trees = [_tree(member, choices) for member in (self.step.left, self.step.right)]
        left, right = self._members(of, trees)
        if not of.counts <= self.notation.integers:
            notation = replace(self.notation, integers=self.notation.integers | of.counts)
            return replace(self, notation=notation)._read(choices)
        opaque, doubts, far_fetched = dict(of.opaque), list(of.doubts), of.far_fetched
        symbols = free_symbols(left) | free_symbols(right)
        assumptions, unread = self._assumptions(of, symbols)
        symbols = symbols.union(*map(free_symbols, assumptions))
        trusted = self.stated.difference(*(fact.names for fact in unread))
        claim = Claim(
            self._statement(of, left, right),
            assumptions,
            frozenset(symbol for symbol in symbols if symbol.name not in trusted),
            _rational(self._tolerance(of, trees)),
        )
        rounded = self._within_rounding(of, trees, claim)
        return Reading(claim, left, right, opaque, tuple(doubts), far_fetched, unread, rounded)

    def _members(self, of: Translation, trees: Sequence[t.Node]) -> tuple[sp.Expr, sp.Expr]:
        if self.step.relation in ARROWS:
            assert self.limit
            return calculus.limit(of, trees[0], *self.limit), self._member(of, trees[1])
        left, right = (self._member(of, tree) for tree in trees)
        on_each_side = [calculus.antiderivative_variables(member) for member in (left, right)]
        if not any(on_each_side):
            return left, right
        x, *others = on_each_side[0] | on_each_side[1]
        if others or self.step.relation != "=" or x not in free_symbols(left) & free_symbols(right):
            raise Unreadable("an integral has no limits")
        if all(on_each_side):
            of.doubts.append("the integrals may be over a whole range that is not written")
        return calculus.differentiated(left, x), calculus.differentiated(right, x)

    def _member(self, of: Translation, tree: t.Node) -> sp.Expr:
        figure = rounding.figure_of(tree)
        if figure and figure.goes_on:  # 0.88… is the middle of [0.88, 0.89], give or take
            rounded = of.choices.choose("the digit before the dots is rounded")
            half = _rational(of.numeral(figure.number).unit / 2 * (not rounded))
            negative = isinstance(tree, t.Terms) and tree.signs == ("-",)
            return (minus if negative else plus)(of(rounding.without_dots(tree)), half)
        if figure and isinstance(tree, t.Marked) and of.choices.choose("% is a unit"):
            of.far_fetched = "the other member is in per cent already"
            return of(figure.number)
        value = of(tree)
        return sp.S.NegativeInfinity if value == times(-1, sp.oo) else value

    def _statement(self, of: Translation, left: sp.Expr, right: sp.Expr) -> sp.Basic:
        if self.step.relation == "∼":
            assert self.limit
            of_left = calculus.limit(of, self.limit[0], *self.limit)
            return Asymptotic(left, right, of.symbol(of_left.args[1].name), of_left.args[2])
        return rebuild(RELATIONS.get(self.step.relation, sp.Eq), [left, right])

    def _assumptions(
        self, of: Translation, symbols: frozenset[sp.Symbol]
    ) -> tuple[tuple[sp.Basic, ...], tuple[Fact, ...]]:
        """The facts that reach the step's symbols, directly or through one another."""
        names = {symbol.name for symbol in symbols}
        relations = [fact for fact in self.facts if fact.sign in RELATIONS and fact.right]
        for _ in range(3):
            names.update(*(fact.names for fact in relations if fact.names & names))
        assumptions: dict[sp.Basic, None] = {}
        unread = []
        for fact in (fact for fact in relations if fact.names & names):
            assert fact.right
            reader = Translation(replace(of.notation, functions={}), Choices(), fact.source)
            try:
                sides = [reader(fact.left), reader(fact.right)]
            except Unreadable:
                sides = []
            if not sides or reader.opaque or any(map(calculus.antiderivative_variables, sides)):
                unread.append(fact)
            elif not any(side.has(sp.oo) for side in sides):  # x < ∞ says nothing of a real x
                assumptions[rebuild(RELATIONS[fact.sign], sides)] = None
        return tuple(assumptions), tuple(unread)

    def _tolerance(self, of: Translation, trees: Sequence[t.Node]) -> Fraction | None:
        """Half a unit in the last place of a member that is a printed decimal."""
        roughly = self.step.relation == "≈"
        halves = []
        for figure in filter(None, map(rounding.figure_of, trees)):
            numeral = of.numeral(figure.number)
            if numeral.places or (roughly and numeral.value):
                halves.append(rounding.last_digit(numeral, roughly) * figure.scale / 2)
        return max(halves) if halves and self.step.relation in ("=", "≈") else None

    def _within_rounding(
        self, of: Translation, trees: Sequence[t.Node], claim: Claim
    ) -> Claim | None:
        """|left - right| ≤ the sum of what the error of each rounded number can change."""
        if self.step.relation == "∼":
            return None
        of.nudged = None
        difference = minus(*self._members(of, trees))
        changes = []
        for number, error in list(self._rounded_numbers(of, trees))[:_MOST_ROUNDED_NUMBERS]:
            of.nudged = number, error
            try:
                changes.append(_absolute(minus(minus(*self._members(of, trees)), difference)))
            except Unreadable:  # the number is part of the pattern behind some dots
                continue
        of.nudged = None
        slack = plus(0, *changes) if changes else None
        if self.step.relation == "≈":  # an approximation is wrong only if it is far off
            rough = times(_ROUGHLY, plus(*map(_absolute, claim.statement.args)))
            slack = rebuild(sp.Max, [slack, rough]) if changes else rough
        if slack is None:
            return None
        bound = rebuild(sp.Le, [_absolute(difference), slack])
        return replace(claim, statement=bound, tolerance=None)

    def _rounded_numbers(
        self, of: Translation, trees: Sequence[t.Node]
    ) -> Iterable[tuple[t.Number, Fraction]]:
        """Each number that may be rounded, with how far off it may be."""
        for tree in trees:
            if figure := rounding.figure_of(tree):
                numeral = of.numeral(figure.number)
                if numeral.places or numeral.value >= 10 or figure.scale != 1:
                    unit = rounding.last_digit(numeral, self.step.relation == "≈")
                    yield figure.number, unit * _CUT_OFF
                continue
            amounts = {number.span for number in rounding.amounts_in(tree)}
            for number in rounding.numbers_in(tree):
                numeral = of.numeral(number)
                is_amount, is_a_result = number.span in amounts, number.text in self.results
                if rounding.may_be_rounded(numeral, is_amount, is_a_result):
                    yield number, numeral.unit * _ROUNDED


def _tree(member: Member, choices: Choices) -> t.Node:
    assert member.readings
    trees = member.readings.found
    return trees[choices.choose(member, len(trees))] if len(trees) > 1 else trees[0]


def _absolute(value: sp.Expr) -> sp.Expr:
    return rebuild(sp.Abs, [value])


def _rational(value: Fraction | None) -> sp.Rational | None:
    return None if value is None else sp.Rational(value.numerator, value.denominator)
