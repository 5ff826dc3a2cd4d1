"""What one sentence says in words of its random variables, their laws and their functions."""

from collections.abc import Iterator

from symrisk.latex import tree as t
from symrisk.notes.prose.cues import Cue
from symrisk.notes.prose.named_laws import NamedLaws
from symrisk.notes.prose.phrases import Keyword, Tag
from symrisk.notes.prose.subjects import JOINING, REACH, WITH
from symrisk.notes.prose.tagging import Token
from symrisk.notes.scope import bindings as b
from symrisk.notes.scope.bindings import Quality, Role
from symrisk.notes.scope.patterns import call_in, head_in, is_capital
from symrisk.notes.scope.scope import stem_of

_FUNCTIONS = frozenset("FGHMPLSKQfghpqmre") | {"Fbar", "Gbar", "Hbar", "Lcal", "Pcal", "Phi", "Psi"}
_FUNCTIONS |= {"phi", "varphi", "psi", "pi", "mu", "lambda", "kappa", "w", "ex"}
_QUALITIES = {
    Tag.INDEPENDENT: (Quality.INDEPENDENT,),
    Tag.ALIKE: (Quality.ALIKE,),
    Tag.IID: (Quality.INDEPENDENT, Quality.ALIKE),
    Tag.DEPENDENT: (Quality.DEPENDENT,),
    Tag.CONTINUOUS: (Quality.CONTINUOUS,),
    Tag.DISCRETE: (Quality.COUNT,),
    Tag.NONNEGATIVE: (Quality.NONNEGATIVE,),
    Tag.SIGNED: (Quality.SIGNED,),
    Tag.SPECIAL: (Quality.SPECIAL,),
    Tag.VARIABLE: (Quality.RANDOM,),
    Tag.ANY: (Quality.ANY,),
}
_MOMENTS = {Keyword.MEAN: "E", Keyword.VARIANCE: "Var", Keyword.DEVIATION: "SD"}


class Declarations(NamedLaws):
    def facts(self) -> list[b.Fact]:
        return [*self._functions(), *self._laws(), *self._moments(), *self._properties()]

    # Functions

    def _function_letter(self, place: int) -> str | None:
        token = self.tokens[place]
        call = call_in(token.tree)
        head = call[0] if call else head_in(token.tree) if token.tree else None
        if not head or head.letter not in _FUNCTIONS or head.primes or head.mark or head.exponent:
            return None
        if call and (
            (isinstance(call[1], t.Joined) and "=" in call[1].joints)
            or is_capital(stem_of(call[1]))
        ):
            return None
        is_a_value = token.chain and token.chain.steps and not call and not head.label
        return (
            None
            if is_a_value or (head.letter in "SMLKP" and not call and not head.label)
            else head.letter
        )

    def _functions(self) -> Iterator[b.Fact]:
        roles = [(n, each) for n, each in self._meanings if isinstance(each, Role)]
        for n, each in self._meanings:  # "with distribution F"
            letter = (
                self._function_letter(n + 1)
                if each is Tag.LAW and n + 1 < len(self.tokens)
                else None
            )
            roles += [(n, Role.CDF)] * (letter in ("F", "G", "H"))
        self._letters.update(place for n, _ in roles for place in self._places_of_a_function(n))
        for n, role in roles:
            places = self._places_of_a_function(n)
            owner = (
                self._owner_after(n) if not places or places[0] > n + 1 or places[0] < n else None
            )
            if places and owner is None and places[0] > n:
                owner = (
                    self._owner_after(places[0]) if Tag.OF in self._following(places[0]) else None
                )
            owners = [owner] if owner else self._subjects_before(n)
            for number, place in enumerate(places):
                tree = self.tokens[place].tree
                call = call_in(tree)
                head = call[0] if call else head_in(tree) if tree else None
                assert head
                if role in (Role.CDF, Role.TAIL) and head.letter in ("f", "p", "e"):
                    continue
                subject = (
                    owners[number] if len(owners) == len(places) else owners[-1] if owners else None
                )
                yield b.Function(
                    head.letter, role, None if head.label and role is not Role.QUANTILE else subject
                )
                if (
                    isinstance(subject, t.Subscript)
                    and not isinstance(subject.index, t.Number)
                    and not any(x in head.label for x in "ijk")
                ):
                    yield b.Property((stem_of(subject),), Quality.ALIKE)
                if subject and role is Role.DENSITY:
                    yield b.Property((stem_of(subject),), Quality.CONTINUOUS)
                if subject:
                    yield b.Property((stem_of(subject),), Quality.RANDOM)

    def _places_of_a_function(self, place: int) -> list[int]:
        """The letters that the word at `place` names: before it with "is", or else after it."""
        behind = range(place - 1, max(-1, place - 7), -1)
        symbols = [n for n in behind if self.tokens[n].tree]  # "q_r is the 100r-th percentile"
        last = next((n for n in symbols[:2] if self._function_letter(n) and n > place - 7), None)
        if last is not None and self._function_letter(last) and self.tokens[last].is_mention:
            between = self.tokens[last + 1 : place]
            if any(Tag.IS in x.meanings or x.text == "the" for x in between) and not any(
                x.text in JOINING[:2] + WITH for x in between
            ):
                return [last]
        for n in range(place + 1, len(self.tokens)):
            token = self.tokens[n]
            if any(isinstance(each, Role | Keyword) for each in token.meanings) and n > place + 1:
                break
            if self._function_letter(n) and (
                n - place <= REACH or (token.chain and token.chain.displayed)
            ):
                return [
                    m
                    for m in self._run(n, +1)[:3]
                    if self._function_letter(m)
                    and (m == n or (self.tokens[m].is_mention and token.is_mention))
                ]
            if token.chain and token.chain.steps and token.chain.displayed:
                break
        return []

    # Moments

    def _moments(self) -> Iterator[b.Fact]:
        """ "X has mean μ" and "m_k is the k-th moment of X"."""
        for n, each in self._meanings:
            if n in self._taken or (each not in _MOMENTS and each is not Tag.MOMENT):
                continue
            owners = [owner] if (owner := self._owner_after(n)) else self._subjects_before(n)
            value = self._value_beside(n, is_owned=bool(owner))
            if not owners or value is None or self.says(Tag.GIVEN):
                continue
            variable = owners[-1]
            if isinstance(variable, t.Subscript) and not (
                isinstance(variable.index, t.Number) or variable.label in t.free_names(value)
            ):
                yield b.Property((stem_of(variable),), Quality.ALIKE)
                variable = t.Subscript(variable.base, "1", t.Number("1"))
            if each is Tag.MOMENT:
                if isinstance(value, t.Subscript) and isinstance(value.index, t.Letter):
                    yield b.Definition(value, (_applied("E", t.Power(variable, value.index)),))
            else:
                yield from equated(_applied(_MOMENTS[each], variable), value)

    def _value_beside(self, place: int, is_owned: bool) -> t.Node | None:
        after = self.tokens[place + 1] if place + 1 < len(self.tokens) else Token()
        has_with = any(
            x.text in WITH or x.text in JOINING for x in self.tokens[max(0, place - 3) : place]
        )
        if after.tree and has_with and not self._is_variable(place + 1) and not is_owned:
            is_followed = place + 2 < len(self.tokens) and self.tokens[place + 2].text == "%"
            return (
                None
                if is_followed
                or (after.chain and any(s.relation == "=" for s in after.chain.steps))
                else after.tree
            )
        for n in range(place - 1, max(-1, place - 7), -1) if is_owned else ():
            token = self.tokens[n]
            if token.is_mention and t.name_of(token.tree) and Tag.IS in self._following(n):
                return None if self._is_variable(n) else token.tree
        return None

    # Properties

    def _properties(self) -> Iterator[b.Fact]:
        everyone = tuple(dict.fromkeys(map(stem_of, self.variables())))
        given = self._given()
        for n, each in self._meanings:
            for quality in _QUALITIES.get(each, ()) if isinstance(each, Tag) else ():
                names = tuple(dict.fromkeys(map(stem_of, self._subjects(n))))
                if quality in (Quality.INDEPENDENT, Quality.DEPENDENT):
                    if Tag.OF in self._following(n):
                        others = (
                            self.tokens[m].tree
                            for m in range(n, min(n + 8, len(self.tokens)))
                            if self._is_variable(m)
                        )
                        if not (others_named := tuple(map(stem_of, others))) and not names:
                            continue
                        names = (*names, *others_named)
                    if self.says(Tag.GIVEN) and not given:
                        given = "?"
                    yield b.Property(tuple(x for x in names if x != given), quality, given)
                elif names and (quality is Quality.ALIKE or self._is_about_variables(n, quality)):
                    yield b.Property(names, quality)
                elif quality in (Quality.ALIKE, Quality.SPECIAL) and not everyone:
                    yield b.Property((), quality)
        if Cue.EVERY in self.sentence.cues(0, 3) and everyone and not self.says(Tag.LAW):
            mentioned = (
                stem_of(x.tree)
                for n, x in enumerate(self.tokens[:8])
                if x.is_mention and self._is_variable(n)
            )
            yield from (b.Property((name,), Quality.ANY) for name in mentioned)

    def _is_about_variables(self, place: int, quality: Quality) -> bool:
        """ "Positive" may as well be said of a constant."""
        if quality in (Quality.RANDOM, Quality.ANY, Quality.SPECIAL):
            return True
        return any(
            self._is_variable(n) or Tag.VARIABLE in self.tokens[n].meanings
            for n in range(max(0, place - 3), min(place + 4, len(self.tokens)))
        )

    def _given(self) -> str:
        for n, each in self._meanings:
            if each is Tag.GIVEN:
                ahead = range(n + 1, min(n + 4, len(self.tokens)))
                stems = (stem_of(self.tokens[m].tree) for m in ahead if m not in self._letters)
                stems = (stem for stem in stems if stem)
                if stem := next(stems, ""):
                    return stem
        bars = (
            x.tree for x in self.tokens if isinstance(x.tree, t.Joined) and x.tree.joints == ("|",)
        )
        return next((stem_of(bar.items[1]) for bar in bars), "")


def _applied(operator: str, operand: t.Node) -> t.Node:
    return t.Apply(t.Word(operator), t.Bracket("[]", operand))


def equated(term: t.Node, value: t.Node) -> Iterator[b.Fact]:
    """E[X] = μ defines μ, and Var X = σ² defines σ. Anything else is an equation."""
    if t.name_of(value):
        yield b.Definition(value, (term,))
    elif isinstance(value, t.Power) and t.name_of(value.base) and value.exponent == t.Number("2"):
        yield b.Definition(value.base, (t.Root(term),))
    else:
        yield b.Equation(term, value)
