"""A step as the kernel's claims, one for each reading."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Self

import sympy as sp

from symrisk.kernel import Claim
from symrisk.kernel.chance.variables import randoms
from symrisk.language import (
    Asymptotic,
    Statement,
    free_symbols,
    minus,
    plus,
    rebuild,
    times,
    together,
)
from symrisk.latex import tree as t
from symrisk.latex.limits import Unreadable
from symrisk.latex.readings import Choices, Readings, all_readings
from symrisk.notes.documents.source import Source
from symrisk.notes.meaning import calculus, orders, rounding
from symrisk.notes.meaning.functions import RELATIONS
from symrisk.notes.meaning.notation import Notation
from symrisk.notes.meaning.orders import Limit
from symrisk.notes.meaning.translation import Translation
from symrisk.notes.scene.premises import Premise
from symrisk.notes.text.chains import ARROWS, Member, Step
from symrisk.notes.text.facts import INTEGER, Fact

# In units of the last digit. A result may be cut off, but one that is a whole unit off is wrong.
_CUT_OFF = Fraction(999, 1000)
_HALF = Fraction(1, 2)
_ROUNDED = Fraction(6, 10)  # a half, and some room for effects of second order
_ROUGHLY = sp.Rational(1, 5)  # of the sum of the members: the one is half as much again
_MOST_ROUNDED_NUMBERS = 12


@dataclass(frozen=True)
class Reading:
    claim: Claim
    left: sp.Expr = field(compare=False)
    right: sp.Expr = field(compare=False)
    opaque: dict[str, int] = field(compare=False)
    doubts: tuple[str, ...] = field(compare=False)
    far_fetched: str = field(compare=False)
    unread: tuple[Fact, ...] = field(compare=False)  # facts that could not be made assumptions
    rounded: Claim | None = field(compare=False)  # that rounding accounts for the difference
    carried: Claim | None = field(compare=False)  # the same, by figures that are surely rounded
    question: "Question" = field(compare=False)
    choices: Choices = field(compare=False)
    premises: tuple[Premise, ...] = field(default=(), compare=False)
    conventions: dict[str, int] = field(default_factory=dict, compare=False)  # of its laws
    provisos: tuple[Statement, ...] = field(default=(), compare=False)  # that they were read well

    @property
    def symbols(self) -> frozenset[sp.Symbol]:
        return free_symbols(self.left) | free_symbols(self.right)

    def with_members(self, left: Member, right: Member) -> "Reading":
        """The same reading of a step that differs a little."""
        step = replace(self.question.step, left=left, right=right)
        return replace(self.question, step=step).read(self.choices.again())

    def statement_with(self, side: str, member: Member) -> Statement:
        """As `with_members`, but quicker, since the other member is not read again."""
        step = self.question.step
        if not member.tree or step.relation != "=" or not self.question.is_plain(self):
            left, right = (member, step.right) if side == "left" else (step.left, member)
            return self.with_members(left, right).claim.statement
        sides = list(self.claim.statement.args)
        sides[side == "right"] = self.question.member_like(self, member)
        return rebuild(sp.Eq, sides)


@dataclass(frozen=True)
class Question:
    """A step, with what it is to be read under."""

    step: Step
    notation: Notation
    facts: Sequence[Fact]
    stated: frozenset[str]
    is_a_result: Callable[[str], bool]  # whether the text has worked out this number
    limit: Limit | None = None

    def under(self, facts: Sequence[Fact]) -> Self:
        integers = {name for fact in facts if fact.sign == INTEGER for name in fact.names}
        notation = replace(self.notation, integers=self.notation.integers | integers)
        return replace(self, facts=(*self.facts, *facts), notation=notation)

    def readings(self) -> Readings[Reading]:
        return all_readings(self.read)

    def reader(self, choices: Choices, source: Source) -> Translation:
        return Translation(self.notation, choices, source)

    def completed(self, of: Translation, reading: Reading) -> Reading:
        return reading

    def is_plain(self, reading: Reading) -> bool:
        """Whether each side of the claim is just the meaning of one member."""
        has_orders = orders.has_orders(self.step.right.tree)
        return not (has_orders or reading.claim.statement.has(sp.Derivative))

    def member_like(self, reading: Reading, member: Member) -> sp.Expr:
        of = self.reader(reading.choices.again(), member.source)
        return self._member(of, _tree(member, of.choices))

    def read(self, choices: Choices) -> Reading:
        of = self.reader(choices, self.step.right.source)
        trees = [_tree(member, choices) for member in (self.step.left, self.step.right)]
        left, right = self.sides(of, trees)
        notation = self.notation
        if not (of.counts <= notation.integers and of.sequences <= notation.sequences):
            integers, sequences = notation.integers | of.counts, notation.sequences | of.sequences
            notation = replace(notation, integers=integers, sequences=sequences)
            return replace(self, notation=notation).read(choices)
        opaque, doubts, far_fetched = dict(of.opaque), list(of.doubts), of.far_fetched
        symbols = free_symbols(left) | free_symbols(right)
        assumptions, unread = self._assumptions(symbols)
        symbols = symbols.union(*map(free_symbols, assumptions))
        trusted = self.stated.difference(*(fact.names for fact in unread))
        claim = Claim(
            self._statement(of, left, right),
            assumptions,
            frozenset(symbol for symbol in symbols if symbol.name not in trusted),
            _rational(self._tolerance(of, trees)),
        )
        rounded = self._within_rounding(of, trees, claim, surely=False)
        carried = None if symbols else self._within_rounding(of, trees, claim, surely=True)
        reading = Reading(
            claim,
            left,
            right,
            opaque,
            tuple(doubts),
            far_fetched,
            unread,
            rounded,
            carried,
            self,
            choices,
        )
        return self.completed(of, reading)

    def sides(self, of: Translation, trees: Sequence[t.Node]) -> tuple[sp.Expr, sp.Expr]:
        if self.step.relation in ARROWS:
            assert self.limit
            return calculus.limit(of, trees[0], *self.limit), self._member(of, trees[1])
        if self.step.relation == "=" and orders.has_orders(trees[1]):
            limit, is_bounded = orders.remainder(of, trees, self.limit)
            return (_absolute(limit), sp.oo) if is_bounded else (limit, sp.S.Zero)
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
        if right is sp.oo and orders.has_orders(self.step.right.tree):
            of.doubts.append("an O term need not have a limit")
            return rebuild(sp.Lt, [left, right])
        if self.step.relation == "∼" and self.limit:
            of_left = calculus.limit(of, self.limit[0], *self.limit)
            return Asymptotic(left, right, of.symbol(of_left.args[1].name), of_left.args[2])
        return rebuild(RELATIONS.get(self.step.relation, sp.Eq), [left, right])

    def _assumptions(
        self, symbols: frozenset[sp.Symbol]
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
            reader = self.reader(Choices(), fact.source)
            try:
                sides = [reader(fact.left), reader(fact.right)]
            except Unreadable:
                sides = []
            if (
                not sides
                or reader.opaque
                or randoms(together(*sides))
                or any(map(calculus.antiderivative_variables, sides))
            ):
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
        self, of: Translation, trees: Sequence[t.Node], claim: Claim, surely: bool
    ) -> Claim | None:
        """|left - right| ≤ the sum of what the error of each rounded number can change."""
        numbers = list(self._rounded_numbers(of, trees, surely))[:_MOST_ROUNDED_NUMBERS]
        is_rough = self.step.relation == "≈" and not surely
        if self.step.relation not in ("=", "≈", "≡") and (surely or self.step.relation == "∼"):
            return None
        if not (numbers or is_rough):
            return None
        difference = minus(*self.sides(of, trees))
        changes = []
        for number, error in numbers:
            of.nudged = number, error
            try:
                changes.append(_absolute(minus(minus(*self.sides(of, trees)), difference)))
            except Unreadable:  # the number is part of the pattern behind some dots
                continue
        of.nudged = None
        slack = plus(0, *changes) if changes else None
        if is_rough:  # an approximation is wrong only if it is far off
            rough = times(_ROUGHLY, plus(*map(_absolute, claim.statement.args)))
            slack = rebuild(sp.Max, [slack, rough]) if changes else rough
        if slack is None:
            return None
        bound = rebuild(sp.Le, [_absolute(difference), slack])
        return replace(claim, statement=bound, tolerance=None)

    def _rounded_numbers(
        self, of: Translation, trees: Sequence[t.Node], surely: bool
    ) -> Iterable[tuple[t.Number, Fraction]]:
        """Each number that may be rounded, with how far off it may be."""
        for tree in trees:
            if figure := rounding.figure_of(tree):
                numeral = of.numeral(figure.number)
                if numeral.places or numeral.value >= 10 or figure.scale != 1:
                    unit = rounding.last_digit(numeral, self.step.relation == "≈")
                    yield figure.number, unit * (_HALF if surely else _CUT_OFF)
                continue
            amounts = {number.span for number in rounding.amounts_in(tree)}
            for number in rounding.numbers_in(tree):
                numeral = of.numeral(number)
                is_amount, is_a_result = number.span in amounts, self.is_a_result(number.text)
                if surely and rounding.is_surely_rounded(numeral, is_a_result):
                    yield number, numeral.unit * _HALF
                elif not surely and rounding.may_be_rounded(numeral, is_amount, is_a_result):
                    yield number, numeral.unit * _ROUNDED


def _tree(member: Member, choices: Choices) -> t.Node:
    assert member.readings
    trees = member.readings.found
    return trees[choices.choose(member, len(trees))] if len(trees) > 1 else trees[0]


def _absolute(value: sp.Expr) -> sp.Expr:
    return rebuild(sp.Abs, [value])


def _rational(value: Fraction | None) -> sp.Rational | None:
    return None if value is None else sp.Rational(value.numerator, value.denominator)
