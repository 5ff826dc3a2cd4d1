"""The bindings in force for one reading of a step, and the choice among those for one name.

A name is *bound* if a binding gives its value or its law, *arbitrary* if one says that it may be
anything, and else *unresolved*. A text often uses a letter again without saying so, and so each
lookup is a choice: the latest binding, an earlier one, or none.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from typing import TypeVar

from symrisk.latex import tree as t
from symrisk.latex.readings import Choices
from symrisk.notes.scope import bindings as b
from symrisk.notes.scope.bindings import Binding, Quality, Reach
from symrisk.notes.scope.patterns import call_in, head_in, letters_in

F = TypeVar("F")
_MOST_CANDIDATES = 3


def stem_of(node: t.Node | None) -> str:
    """The letter of a name such as X_i or N(t); `ANYONE`, if there is none."""
    return _stem(node) if node else b.ANYONE


@t.remembered
def _stem(node: t.Node) -> str:
    call = call_in(node)
    head = call[0] if call else head_in(node)
    return head.stem if head else b.ANYONE


def subjects_of(fact: b.Fact) -> frozenset[str]:
    """The letters that a fact is about."""
    match fact:
        case b.Definition(head):
            return frozenset([stem_of(head)])
        case b.NamedLaw() | b.FormulaLaw() | b.Masses():
            return frozenset([stem_of(fact.subject)])
        case b.Function(letter):
            return frozenset([letter])
        case b.Property(names):
            return frozenset(names or [b.ANYONE])
    return mentions_of(fact)


def mentions_of(fact: b.Fact) -> frozenset[str]:
    """All its letters."""

    def letters(value: object) -> Iterator[str]:
        if isinstance(value, t.Node):
            yield from letters_in(value)
        elif isinstance(value, tuple | b.Range):
            for part in value if isinstance(value, tuple) else vars(value).values():
                yield from letters(part)

    named = (*fact.names, fact.given) if isinstance(fact, b.Property) else ()
    return frozenset(letters(tuple(vars(fact).values()))).union(filter(None, named))


def bound(fact: b.Fact, reach: Reach, firm: bool) -> Binding:
    return Binding(fact, subjects_of(fact), mentions_of(fact), reach, firm)


class Scope:
    """`bindings` has the latest first. `used` collects the places of those that were relied on."""

    def __init__(self, bindings: Sequence[Binding], choices: Choices) -> None:
        self.bindings, self._choices = bindings, choices
        self.used: set[int] = set()
        self._places: dict[str, list[int]] = defaultdict(list)
        for place, binding in enumerate(bindings):
            for letter in binding.subjects:
                self._places[letter].append(place)

    def rebind(self, place: int, fact: b.Fact) -> None:
        """Put another fact in a place, to prevail over all others on its subject."""
        self.bindings = [
            bound(fact, Reach.ASSUMED, True) if n == place else x
            for n, x in enumerate(self.bindings)
        ]
        self._places.update({letter: [place] for letter in subjects_of(fact)})

    def all(self, kind: type[F], reach: Reach = Reach.EARLIER) -> Iterator[tuple[int, F]]:
        for place, binding in enumerate(self.bindings):
            if isinstance(binding.fact, kind) and binding.reach <= reach:
                yield place, binding.fact

    def laws(self, reach: Reach = Reach.EARLIER) -> Iterator[tuple[int, b.Law]]:
        for place, binding in enumerate(self.bindings):
            if isinstance(binding.fact, b.Law) and binding.reach <= reach:
                yield place, binding.fact

    def candidates(self, letter: str, applies: Callable[[b.Fact], bool]) -> list[int]:
        """The places of the bindings that apply, back to one that was set up in so many words."""
        found = [
            place for place in self._places.get(letter, ()) if applies(self.bindings[place].fact)
        ]
        for number, place in enumerate(found):
            binding, older = (
                self.bindings[place],
                [self.bindings[p] for p in found[number + 1 : number + 2]],
            )
            # A variable may have both a definition and a law.
            is_a_law = isinstance(binding.fact, b.Law)
            may_follow = any(
                isinstance(x.fact, b.Law) != is_a_law
                and x.reach <= (Reach.NEAR if is_a_law else min(binding.reach, Reach.NEAR))
                for x in older
            )
            if binding.firm and not may_follow:
                found = found[: number + 1]
                if (
                    isinstance(binding.fact, b.Law) and binding.reach <= Reach.NEAR
                ):  # the later ones are results
                    found = sorted(
                        found, key=lambda p: isinstance(self.bindings[p].fact, b.Definition)
                    )
                break
        return (
            found[:_MOST_CANDIDATES] if len(found) <= _MOST_CANDIDATES else [*found[:2], found[-1]]
        )

    def pick(self, question: Hashable, places: Sequence[int], is_likely: bool = True) -> int | None:
        """One of the places or none. What the user assumes is always taken."""
        if not places:
            return None
        options: list[int | None] = [*places, None] if is_likely else [None, *places]
        if self.bindings[places[0]].reach is Reach.ASSUMED:
            options = [places[0]]
        place = options[self._choices.choose(question, len(options))]
        if place is not None:
            self.used.add(place)
        return place

    def qualities(self, name: str) -> dict[Quality, tuple[int, b.Property]]:
        """What is said of a variable. Of independence and dependence, the later prevails."""
        found: dict[Quality, tuple[int, b.Property]] = {}
        for place, fact in self.all(b.Property):
            if name in fact.names or not fact.names:
                if {fact.quality, *found} >= {Quality.INDEPENDENT, Quality.DEPENDENT}:
                    continue
                found.setdefault(fact.quality, (place, fact))
        return found

    def is_random(self, name: str) -> bool:
        """Whether the text has said so, in this section."""
        about = (self.bindings[place] for place in self._places.get(name, ()))
        return any(
            x.reach <= Reach.SECTION and isinstance(x.fact, b.Law | b.Property) for x in about
        )
