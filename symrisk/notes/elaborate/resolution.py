"""Elaboration in a scope: a name gets the meaning that a binding gives it."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from contextlib import suppress

import sympy as sp

from symrisk.kernel.probability.models import Trait
from symrisk.kernel.probability.variables import Law, draws
from symrisk.language import At, minus, power
from symrisk.latex import tree as t
from symrisk.latex.limits import Refused, Unreadable
from symrisk.latex.readings import Choices
from symrisk.notes.elaborate import calculus, functions, probability, transforms, variables
from symrisk.notes.elaborate.member import Elaborator, symbol_named
from symrisk.notes.elaborate.notation import Notation
from symrisk.notes.elaborate.rounding import errors_in
from symrisk.notes.scope import bindings as b
from symrisk.notes.scope.bindings import Binding, Reach
from symrisk.notes.scope.patterns import (
    RUNNING_LETTERS,
    Head,
    call_in,
    head_in,
    is_capital,
    is_relation,
    letters_in,
    listed,
    operator_of,
    split,
    text_of,
    unbracketed,
)
from symrisk.notes.scope.scope import Scope, stem_of

_DEEPEST = 8  # definitions within one another
_LARGEST = 900
Slots = list[t.Node]


class Resolver(Elaborator):
    """With `chance`, P, E and the functions of a law have their meaning; else they are opaque."""

    def __init__(
        self, notation: Notation, choices: Choices, bindings: Sequence[Binding], chance: bool
    ) -> None:
        super().__init__(notation, choices, calls_are_symbols=not chance)
        self.scope, self.chance = Scope(bindings, choices), chance
        self.within_a_mean = 0
        self.random: set[str] = set(notation.random) if chance else set()
        self.traits: dict[str, set[Trait]] = defaultdict(set)  # that the notation implies
        self.conditions: list[sp.Basic] = []  # on the parameters of its laws
        self.laws: dict[str, Law] = {}  # the named ones, as they were understood
        self.conventions: dict[
            int, int
        ] = {}  # by the place of the binding, where there is a choice
        self.lawless: set[str] = set()  # variables whose law is named, but not understood
        self.guessed: set[str] = set()  # meanings that rest on custom alone
        self.uses_values, self.uses_zero = True, False  # of letters that are given numbers
        self.size = 0  # the nodes that have been elaborated
        self.known: dict[object, tuple[sp.Expr, t.Node]] | None = None  # set for a search of edits
        self.open: list[int] = []  # the bindings that are being elaborated

    def __call__(self, node: t.Node) -> sp.Expr:
        if self.known is None or self.open:
            return self._meaning(node)
        key = id(node), tuple(self.bound.items()), self.within_a_mean
        if (found := self.known.get(key)) is None:
            found = self.known[key] = self._meaning(node), node  # an id is unique while it lives
        return found[0]

    def _meaning(self, node: t.Node) -> sp.Expr:
        self.size += 1
        if self.size > _LARGEST and self.open:
            raise Unreadable("it grows too large with its definitions")
        if isinstance(node, t.Letter | t.Subscript | t.Marked | t.Word):
            head = head_in(node)
            if head and not head.exponent and (value := self.named(node, head)) is not None:
                return value
        if self.chance and (value := probability.applied(self, node)) is not None:
            return value
        return super().__call__(node)

    def named(self, node: t.Node, head: Head) -> sp.Expr | None:
        if (t.name_of(node) or head.name) in self.bound or not head.is_bare:
            return None
        if (
            head.letter in ("e", "pi")
            and not head.label
            and head.letter not in self.notation.variables
        ):
            return None
        if self.chance and (mean := variables.sample_mean(self, head)) is not None:
            return mean
        if self.is_random(head):
            return variables.variable(self, head, None)
        value = None
        if self.chance and self.uses_values and not self.open:
            value = variables.customary_parameter(self, head, not self.definitions(head, None))
        value = self.defined(head, None) if value is None else value
        value = self._at_its_own_arguments(head) if value is None and self.bound else value
        if value is None and self.chance:
            value = transforms.indexed_quantile(self, head)
        return probability.customary_moment(self, head) if value is None and self.chance else value

    def is_random(self, head: Head) -> bool:
        if not self.chance or head.letter in self.bound:
            return False
        if head.letter in self.random or self.scope.is_random(head.stem):
            return (
                self.within_a_mean > 0
                or is_capital(head.letter)
                or head.letter not in self.notation.in_chain.alone
            )
        return (
            self.within_a_mean > 0
            and is_capital(head.letter)
            and head.letter not in self.notation.constants
        )

    def is_a_number(self, exponent: t.Node) -> bool:
        return any(letter in self.random for letter in letters_in(exponent))

    def condition(self, node: t.Node) -> sp.Basic:
        return probability.event(self, node) if self.chance else super().condition(node)

    def stieltjes(
        self, body: t.Node, differential: t.Node, ends: Sequence[sp.Expr]
    ) -> sp.Expr | None:
        return transforms.stieltjes(self, body, differential, ends) if self.chance else None

    def terms(self, signs: Sequence[str], terms: Sequence[t.Node]) -> sp.Expr:
        increment = variables.increment(self, signs, terms) if self.chance else None
        return super().terms(signs, terms) if increment is None else increment

    # Definitions

    def definitions(self, head: Head, arguments: Slots | None) -> list[int]:
        """The places of those that may apply to this name or call."""

        def applies(fact: b.Fact) -> bool:
            return isinstance(fact, b.Definition) and _slots(fact, head, arguments) is not None

        places = self.scope.candidates(head.stem, applies)
        return [place for place in places if place not in self.open]

    def defined(self, head: Head, arguments: Slots | None) -> sp.Expr | None:
        places = self.definitions(head, arguments)
        is_by_chance = bool(places) and not self.uses_values and self._is_a_value(places[0])
        is_likely = not places or (self._is_likely(head, places[0]) and not is_by_chance)
        place = self.scope.pick(("definition", head.name, len(arguments or ())), places, is_likely)
        if place is not None and not self.uses_values and self._is_a_value(place):
            self.far_fetched = f"{head.name} has the value that it was given"
        return None if place is None else self.expanded(place, head, arguments)

    def _at_its_own_arguments(self, head: Head) -> sp.Expr | None:
        """The ℓ of ∂ℓ/∂μ, for ℓ(μ, σ)."""
        for _, fact in self.scope.all(b.Definition, Reach.NEAR):
            call = call_in(fact.head)
            is_meant = call and call[0] == head and head.name not in self.notation.in_chain.applied
            if call and is_meant and not self.bound.keys().isdisjoint(t.free_names(call[1])):
                return self.defined(head, arguments_of(call[1]))
        return None

    def _is_a_value(self, place: int) -> bool:
        """A number that the text, and not the user, gives to a letter."""
        binding = self.scope.bindings[place]
        return binding.mentions <= binding.subjects | {"e", "pi"} and binding.reach > Reach.ASSUMED

    def _is_likely(self, head: Head, place: int) -> bool:
        """A far definition lapses if its letter has become an argument or a law's parameter."""
        binding = self.scope.bindings[place]
        if head.name in RUNNING_LETTERS or head.name == self.notation.argument:
            is_a_value = not binding.mentions - binding.subjects
            return binding.reach <= Reach.ADJACENT and (
                is_a_value or head.name != self.notation.argument
            )
        if binding.reach <= Reach.NEAR:
            return True
        laws = (p for p in self.open if isinstance(self.scope.bindings[p].fact, b.Law))
        variables = {x for x in binding.mentions - binding.subjects if x in "NSTUWXYZ"}
        is_foreign = variables and variables.isdisjoint(self.random)
        return not (is_foreign or any(law < place for law in laws))

    def expanded(self, place: int, head: Head, arguments: Slots | None) -> sp.Expr:
        """The body of a definition, for these subscripts and arguments."""
        fact = self.scope.bindings[place].fact
        assert isinstance(fact, b.Definition)
        if len(self.open) >= _DEEPEST:
            raise Unreadable("its definitions are nested too deeply")
        values: dict[str, sp.Expr] = {}
        for formal, actual in _slots(fact, head, arguments) or ():
            (name,) = [x for x in _formals(formal) if x not in values] or [""]
            if name:
                values[name] = self._solved_for(name, formal, self(actual), values)
        random = {name: value for name, value in values.items() if draws(value)}
        stand_ins = {name: symbol_named(f"#{name}{len(self.open)}") for name in random}
        value = self._body(place, fact, {**values, **stand_ins})
        for name, x in stand_ins.items():  # a mean in the body must not average the argument
            value = probability.at_random(value, x, random[name])
        return value

    def _solved_for(
        self, name: str, formal: t.Node, actual: sp.Expr, known: dict[str, sp.Expr]
    ) -> sp.Expr:
        """The n of k + n."""
        if isinstance(formal, t.Terms):
            with self.values({**known, name: sp.S.Zero}):
                return minus(actual, self(formal))
        return actual

    def _body(self, place: int, fact: b.Definition, values: dict[str, sp.Expr]) -> sp.Expr:
        """The first body that can be read, from the one that is chosen."""
        first = self.choices.choose(("body", place), len(fact.bodies))
        problem = Unreadable("a definition is not read")
        self.open.append(place)
        try:
            for body in (*fact.bodies[first:], *fact.bodies[:first]):
                self.errors |= errors_in(body, self, is_a_member=False)
                self.uses_zero |= body == t.Number("0")
                try:
                    with self.values(values):
                        return self(body)
                except Refused:
                    raise
                except Unreadable as unreadable:
                    problem = unreadable
        finally:
            self.open.pop()
        raise problem

    # Calls

    def call(self, factor: t.Node, following: t.Node) -> sp.Expr | None:
        if self.chance and (value := probability.called(self, factor, following)) is not None:
            return value
        return super().call(factor, following)

    def multiplies(self, factor: t.Node, bracket: t.Bracket) -> bool:
        head, content = head_in(factor), bracket.content
        if factor in functions.INDICATORS and is_relation(content):
            return False
        if not head or head.name in self.bound or isinstance(content, t.Joined) or head.primes:
            return super().multiplies(factor, bracket)
        bare = Head(head.letter, head.index, head.label)
        if self.definitions(bare, [content]) and head.name not in self.notation.in_chain.alone:
            return False
        if self.is_random(head) and not transforms.is_a_function(self, head):
            return not variables.is_a_process(self, head, content)
        if (
            self.chance
            and transforms.is_a_function(self, head)
            and head.name not in self.notation.in_chain.alone
        ):
            return head.letter == "p" and not head.label and super().multiplies(factor, bracket)
        return super().multiplies(factor, bracket)

    def called(self, factor: t.Node, bracket: t.Bracket) -> sp.Expr:
        head, content = head_in(factor), bracket.content
        if (
            not head
            or operator_of(head, content)
            or (factor in functions.INDICATORS and is_relation(content))
        ):
            return super().called(factor, bracket)
        if (
            head.exponent
            and not isinstance(head.exponent, t.Bracket)
            and isinstance(factor, t.Power)
        ):
            return power(self.called(factor.base, bracket), self(head.exponent))
        if self.chance and (value := transforms.function_of_a_law(self, head, content)) is not None:
            return value
        if self.is_random(head) and head.is_bare:
            return variables.variable(self, head, content)
        if self.chance and (value := self.defined_function(head, content)) is not None:
            return value
        is_phi = head.name in ("phi", "varphi") and not (
            head.mark or head.exponent or listed(content)[1:]
        )
        if self.chance and is_phi and not self.choices.choose("φ is not the normal density"):
            self.doubts.append("φ is taken for the standard normal density")
            return self.differentiated(
                lambda x: functions.normal_density(self(x[0])), head, [content]
            )
        return super().called(factor, bracket)

    def defined_function(self, head: Head, content: t.Node) -> sp.Expr | None:
        arguments, bare = (
            arguments_of(content),
            Head(head.letter, head.index, head.label, mark=head.mark),
        )
        if head.primes and (value := self.defined(head, arguments)) is not None:
            return value
        places = self.definitions(bare, arguments)
        place = self.scope.pick(("definition", bare.name, len(arguments)), places)
        if place is None:
            return None
        return self.differentiated(lambda given: self.expanded(place, bare, given), head, arguments)

    def differentiated(
        self, function: Callable[[Slots], sp.Expr], head: Head, arguments: Slots
    ) -> sp.Expr:
        """The function at the arguments, or its derivative if the head has primes or an order."""
        if not (head.primes or head.exponent):
            return function(arguments)
        order = self.count(unbracketed(head.exponent)) if head.exponent else sp.Integer(head.primes)
        name, point = f"#x{len(self.dummies)}", self(arguments[-1])
        with self.binding(name) as x:
            body = function([*arguments[:-1], t.Letter(name)])
        return At(calculus.derivative(body, x, order), x, point)

    def attempt(self, node: t.Node) -> sp.Expr | None:
        with suppress(Unreadable):
            return self(node)
        return None


def arguments_of(content: t.Node) -> Slots:
    return split(content, ",", ";", "|")


def _formals(slot: t.Node) -> list[str]:
    """The letters of a slot such as x, x_1 or k + n, in order."""
    parts = slot.terms if isinstance(slot, t.Terms) and set(slot.signs) <= {"", "+"} else [slot]
    return [name for part in parts if (name := t.name_of(part))]


def _slots(
    fact: b.Definition, head: Head, arguments: Slots | None
) -> list[tuple[t.Node, t.Node]] | None:
    """Each parameter of a definition with what stands in its place; None if it does not apply."""
    call = call_in(fact.head)
    own = call[0] if call else head_in(fact.head)
    if (
        not own
        or (own.stem, own.primes, own.mark) != (head.stem, head.primes, head.mark)
        or own.exponent != head.exponent
    ):
        return None
    formal, actual = arguments_of(call[1]) if call else [], arguments or []
    if bool(call) != (arguments is not None) or stem_of(fact.head) != head.stem:
        return None
    if len(formal) > len(actual) and call and len(split(call[1], ";", "|")) > 1:
        formal = listed(split(call[1], ";", "|")[0])  # f(x; θ) is also written f(x)
    if len(formal) != len(actual):
        return None
    pairs = list(zip(formal, actual, strict=True))
    used = frozenset().union(*map(t.free_names, fact.bodies))
    scripts = listed(own.index), listed(head.index)
    varies = [
        bool(set(_formals(x)) & used) and all(n[:1].islower() for n in _formals(x))
        for x in scripts[0]
    ]
    if len(scripts[0]) != len(scripts[1]) or not any(varies):
        if own.label != head.label or any(t.Letter(f"#{n}") in scripts[1] for n in range(3)):
            return None
    else:
        pairs = [*zip(*scripts, strict=True), *pairs]
    found, seen = [], set[str]()
    for slot, value in pairs:
        fresh = set(_formals(slot)) - seen
        if len(fresh) == 1 and (t.name_of(slot) or isinstance(slot, t.Terms)):
            found.append((slot, value))
            seen |= fresh
        elif text_of(slot) != text_of(value) and not any(
            s == slot and v == value for s, v in found
        ):
            return None
    return found
