"""A claim about any laws and functions, with examples in their place."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import sympy as sp
from sympy.core.function import AppliedUndef

from symrisk.kernel.chance import arithmetic as a
from symrisk.kernel.chance import stock
from symrisk.kernel.chance.arithmetic import Stuck
from symrisk.kernel.chance.variables import (
    Density,
    Drawn,
    Family,
    Trait,
    changed,
    is_ranged,
    randoms,
)
from symrisk.language import (
    Covariance,
    Expectation,
    Functional,
    Probability,
    subterms,
    unprimed,
)
from symrisk.numeric.evaluation import infinity_sign

_PARAMETERS = tuple(sp.Rational(*pair) for pair in ((2, 5), (3, 4), (1, 7), (5, 9), (2, 3)))
_HALF = sp.S.Half
_COIN = Family("a coin", discrete=True, atoms=((sp.Rational(1, 5), _HALF), (sp.S.One, _HALF)))
_KINDS = frozenset({Trait.CONTINUOUS, Trait.DISCRETE, Trait.COUNT})


@dataclass(frozen=True)
class World:
    """One choice of examples."""

    number: int
    discrete: bool  # for the variables that may be either
    traits: dict[str, frozenset[Trait]] = field(compare=False)  # of each arbitrary variable
    is_wild: bool = False
    parent: Drawn | None = None  # on which all depend that are not said to be independent

    @property
    def is_signed(self) -> bool:
        return self.number == (stock.WILD - 1 if self.is_wild else stock.SIGNED)

    @property
    def has_atoms(self) -> bool:
        said = (traits & {Trait.DISCRETE, Trait.COUNT} for traits in self.traits.values())
        return self.discrete or self.is_wild or any(said)

    def made_dependent(self, claim: sp.Basic) -> "World":
        """Through a variable that a sequence is conditioned on, or else through a coin."""
        operators = (part for part in subterms(claim) if isinstance(part, Functional))
        conditions = (part for each in operators for part in each.args[1:])
        roots = [v for part in conditions for v in randoms(part) if self.is_loose(v.name)]
        if roots and not roots[0].index and any(v.index for v in randoms(claim)):
            return replace(self, parent=roots[0])
        return replace(self, parent=Drawn.of("Ξ", _COIN))

    def is_loose(self, name: str) -> bool:
        return name in self.traits and Trait.INDEPENDENT not in self.traits[name]

    def variable(self, arbitrary: Drawn) -> Drawn:
        if not arbitrary.is_arbitrary:
            return arbitrary
        name, index = arbitrary.name, arbitrary.index
        traits, place = self.traits[name], sorted(self.traits).index(name)
        parameter = _PARAMETERS[(place + self.number) % len(_PARAMETERS)]
        if self.is_wild and self.parent and self.is_loose(name):
            parameter = sp.S.One  # so that the variables move almost as one, or as opposites
        for i in index if Trait.ALIKE not in traits else ():
            parameter = a.ratio(parameter, a.add(1, a.ratio(a.raised(i, 2), 3)))
        if self.parent and self.is_loose(name) and arbitrary != self.parent:
            parameter = a.mul(parameter, self._influence(place))
        return Drawn.of(name, self._family(traits, place), parameter, index=index)

    def _influence(self, place: int) -> sp.Expr:
        """A number between 0 and 1. In some worlds it drives two variables apart."""
        assert self.parent
        if self.parent.is_arbitrary:
            return a.ratio(1, a.add(1, a.raised(self.variable(self.parent), 2)))
        coin = a.ratio(a.less(self.parent, sp.Rational(1, 5)), sp.Rational(4, 5))  # 0 or 1
        if self.is_wild:
            return a.less(1, coin) if place % 2 and self.number % 2 == 0 else coin
        return a.less(sp.Rational(6, 5), self.parent) if place % 2 and self.number else self.parent

    def _family(self, traits: frozenset[Trait], place: int) -> Family:
        if Trait.COUNT in traits:
            return stock.count(self.number + place)
        if self.is_wild:
            last = stock.WILD_UNSIGNED if Trait.NONNEGATIVE in traits else stock.WILD
            return stock.wild(
                self.number % (stock.WILD_COUNTS if Trait.DISCRETE in traits else last)
            )
        if self.number == stock.HEAVY and Trait.DISCRETE not in traits:
            return stock.law(stock.HEAVY, discrete=False)
        discrete = Trait.DISCRETE in traits or (self.discrete and Trait.CONTINUOUS not in traits)
        signed = self.is_signed and Trait.NONNEGATIVE not in traits
        return stock.law(stock.SIGNED if signed else (self.number + place) % stock.SIGNED, discrete)

    def with_laws(self, node: sp.Basic) -> sp.Basic:
        return changed(node, self.variable)

    def functions(self, node: sp.Basic) -> dict[sp.Basic, sp.Lambda]:
        calls = (part for part in subterms(node) if isinstance(part, AppliedUndef))
        uses = sorted({(unprimed(call.func)[0], len(call.args)) for call in calls}, key=str)
        if len(dict(uses)) < len(uses):
            raise Stuck("a function has different numbers of arguments")
        return {
            head: stock.function(self.number + self.discrete + place, arity)
            for place, (head, arity) in enumerate(uses)
        }


def traits_in(claim: sp.Basic) -> dict[str, frozenset[Trait]]:
    """What was said of each arbitrary variable, and what its use in the claim presupposes."""
    found: dict[str, set[Trait]] = defaultdict(set)
    for variable in randoms(claim):
        if variable.family.traits is not None:
            found[variable.name] |= variable.family.traits
    for part, trait in _presupposed(claim, in_a_sum=False):
        for name in (variable.name for variable in randoms(part) if variable.is_arbitrary):
            if trait is Trait.COUNT or trait not in _KINDS or not found[name] & _KINDS:
                found[name].add(trait)
    return {name: frozenset(traits) for name, traits in found.items()}


def _presupposed(node: sp.Basic, in_a_sum: bool) -> Iterator[tuple[sp.Basic, Trait]]:
    if is_ranged(node):
        yield node.args[1], Trait.COUNT
    elif isinstance(node, Density):
        whole = in_a_sum and any(point.is_integer for point in node.args[1].atoms(sp.Symbol))
        yield node.args[0], Trait.DISCRETE if whole else Trait.CONTINUOUS
    elif isinstance(node, Probability):
        for equation in (part for part in subterms(node.args[0]) if isinstance(part, sp.Eq)):
            if not equation.has(sp.Min, sp.Max, sp.Piecewise):  # these have atoms of their own
                yield equation, Trait.DISCRETE
    elif isinstance(node, Expectation) and isinstance(node.args[0], sp.Pow):
        yield node.args[0].exp, Trait.DISCRETE  # a generating function
    elif isinstance(node, sp.Abs) or (
        isinstance(node, sp.Integral) and infinity_sign(node.args[-1][1]) < 0
    ):
        yield node, Trait.SIGNED
    for part in node.args:
        yield from _presupposed(part, in_a_sum or isinstance(node, sp.Sum))


def worlds_for(claim: sp.Basic) -> list[World]:
    traits = traits_in(claim)
    turns = [(0, False), (0, True), (1, False), (1, True)]
    if all(each & _KINDS for each in traits.values()):
        turns = [(0, False), (1, False), (2, False)]
    elif _needs_multiple_integrals(claim) and not any(
        Trait.CONTINUOUS in x for x in traits.values()
    ):
        turns = [(0, True), (1, True), (2, True)]
    if any(not each & {Trait.NONNEGATIVE, Trait.COUNT} for each in traits.values()):
        turns.append((stock.SIGNED, True))
    if any(isinstance(part, sp.Limit) for part in subterms(claim)) and traits:
        turns.append((stock.HEAVY, False))
    worlds = [World(*turn, traits) for turn in turns]
    if traits and isinstance(claim.args[0], sp.Rel) and not isinstance(claim.args[0], sp.Eq):
        worlds += (World(number, True, traits, is_wild=True) for number in range(stock.WILD))
    return worlds


def _needs_multiple_integrals(claim: sp.Basic) -> bool:
    """Several variables meet at a kink or in an event, or one is conditioned on another."""
    for part in subterms(claim):
        has_a_kink = isinstance(part, sp.Rel | sp.Min | sp.Max | sp.Abs) and not part.has(
            Functional
        )
        if has_a_kink or (
            isinstance(part, Functional)
            and any(isinstance(x, Drawn) for x in part.args[1:2])
            and not isinstance(part, Covariance)
        ):
            free = [v for v in randoms(part) if Trait.COUNT not in (v.family.traits or ())]
            if len(free) > 1 or (free and any(map(is_ranged, subterms(part)))):
                return True
    return False


def means_dependence(claim: sp.Basic) -> bool:
    """Nobody writes the covariance of variables that are taken to be independent."""
    return any(isinstance(part, Covariance) for part in subterms(claim))
