"""The laws that a sentence names in words, with their parameters."""

from collections.abc import Iterator
from dataclasses import replace

from symrisk.latex import tree as t
from symrisk.notes.prose.phrases import Family, Keyword, Tag
from symrisk.notes.prose.subjects import CLAUSES, JOINING, Subjects
from symrisk.notes.prose.tagging import Token
from symrisk.notes.scope import bindings as b
from symrisk.notes.scope.bindings import Quality, Role
from symrisk.notes.scope.patterns import law_in, listed
from symrisk.notes.scope.scope import stem_of

_COUNTS = ("Poisson", "Poisson process", "binomial", "negative binomial", "geometric")


class NamedLaws(Subjects):
    def _laws(self) -> Iterator[b.Fact]:
        found: list[tuple[int, b.NamedLaw]] = []
        for n, token in enumerate(self.tokens):
            family = next((each for each in token.meanings if isinstance(each, Family)), None)
            if (
                token.is_mention
                and (law := law_in(token.tree))
                and self._is_said_to_be_a_law(n, law)
            ):
                found.append((n, law))
            elif family and self._is_said_to_be_a_law(n, None):
                laws = self._in_words(n, str(family))
                found += [(n, self._as_meant(law, is_in_words=True)) for law in laws]
        subjects = self._subjects(found[0][0]) if found else []
        if total := next((n for n, law in found if law.family.startswith("compound")), None):
            yield from self._of_a_compound(total, found)
            return
        if len(subjects) == len(found) > 1:
            yield from (
                b.NamedLaw(x, law.family, law.parameters)
                for x, (_, law) in zip(subjects, found, strict=True)
            )
            return
        for n, law in found:
            owners = self._subjects(n)
            words = [token.text for token in self.tokens[n : n + 2]]
            if words == ["poisson", "parameter"] and list(map(stem_of, owners)) == ["S"]:
                yield from self._of_a_compound(n, found)
                return
            if self.says(Tag.GIVEN) and law.parameters:
                law = b.NamedLaw(None, law.family, ())
            yield from (b.NamedLaw(x, law.family, law.parameters) for x in owners)
            if not owners and law.parameters and not self.variables():
                yield law

    def _of_a_compound(self, place: int, found: list[tuple[int, b.NamedLaw]]) -> Iterator[b.Fact]:
        """The other laws in its sentence are those of the count N and of the terms X."""
        totals = self._subjects(place)
        for n, law in found:
            family = law.family.removeprefix("compound ")
            if n == place:
                yield from (
                    b.NamedLaw(x, f"compound {family}", law.parameters)
                    for x in totals
                    if law.family != family and len(law.parameters) == 2 and self.tokens[n].tree
                )
                if self.tokens[n].tree:
                    continue
                yield from (b.NamedLaw(x, f"compound {family}", ()) for x in totals)
                if family == "Poisson" and Tag.PROCESS in self._following(n):
                    family = "Poisson process"
                law = b.NamedLaw(None, family, tuple(self._parameters(n, family)))
            own = [x for x in self._subjects(n) if x not in totals]
            part = t.Letter("N" if family in _COUNTS else "X")
            if law.parameters:
                yield from (b.NamedLaw(x, family, law.parameters) for x in own or [part])
            elif n == place and totals:
                yield b.Property(("N",), Quality.RANDOM)

    def with_its_convention(self, law: b.NamedLaw) -> b.NamedLaw:
        """A law after ∼, with what the words beside it say of its parameters."""
        keyed = ((key or self._keyword_of(value), value) for key, value in law.parameters)
        return self._as_meant(replace(law, parameters=tuple(keyed)), is_in_words=False)

    def _keyword_of(self, value: t.Node) -> str:
        """From "with rate β" and "β is the rate"."""
        for n in (n for n, x in enumerate(self.tokens) if x.tree == value and x.is_mention):
            after = self.tokens[n + 2 : n + 4] if Tag.IS in self._following(n) else []
            meanings = (each for x in (*self.tokens[n - 1 : n], *after) for each in x.meanings)
            if keyword := next(
                (x.value for x in meanings if isinstance(x, Keyword) and x.value), ""
            ):
                return keyword
        return ""

    def _as_meant(self, law: b.NamedLaw, is_in_words: bool) -> b.NamedLaw:
        """Of a truncated or a shifted law only the name is known."""
        if is_in_words and self.says(Tag.VARIANT):
            return replace(law, parameters=())
        letters = [t.name_of(value) for _, value in law.parameters]
        if (
            is_in_words
            and law.family in ("normal", "lognormal")
            and letters == ["mu", "sigma"]
            and not law.parameters[1][0]
        ):
            return replace(law, parameters=(("mu", t.Letter("mu")), ("sigma", t.Letter("sigma"))))
        sets = (x.chain.members[-1].tree for x in self.tokens if x.chain)
        firsts = {listed(x.content)[0] for x in sets if isinstance(x, t.Bracket) and x.pair == "{}"}
        if law.family == "geometric" and len(law.parameters) == 1 and not law.parameters[0][0]:
            is_from_zero = self.says(Tag.FAILURES) or t.Number("0") in firsts
            start = "failures" if is_from_zero else "trials" * (t.Number("1") in firsts)
            return replace(law, parameters=((start, law.parameters[0][1]),))
        return law

    def _is_said_to_be_a_law(self, place: int, written: b.NamedLaw | None) -> bool:
        """ "Normal" and B(a, b) have other meanings; and a law is named only once."""
        around = self.tokens[max(0, place - 4) : place + 4]
        if any(x.chain and any(s.relation[0] == "∼" for s in x.chain.steps) for x in self.tokens):
            return False
        if written and (not written.parameters or len(stem_of(self.tokens[place].tree)) > 1):
            return bool(written.parameters)
        is_a_process = Tag.PROCESS in self._following(place) or self.tokens[place].text.endswith(
            ("verteilt", "prozess")
        )
        words = (Tag.LAW, Tag.VARIABLE, Tag.IS, Tag.IID, Tag.PROCESS, *Keyword)
        return is_a_process or any(each in words for token in around for each in token.meanings)

    def _in_words(self, place: int, family: str) -> list[b.NamedLaw]:
        before = [
            each for token in self.tokens[max(0, place - 2) : place] for each in token.meanings
        ]
        after = [each for token in self.tokens[place + 1 : place + 3] for each in token.meanings]
        if family == "standard normal" or (family == "normal" and Tag.STANDARD in before + after):
            return [b.NamedLaw(None, "normal", (("", t.Number("0")), ("", t.Number("1"))))]
        if Tag.COMPOUND in before + after:
            return [b.NamedLaw(None, "compound " + family, ())]
        if family == "Poisson" and Tag.PROCESS in before + after:
            family = "Poisson process"
        parameters = list(self._parameters(place, family))
        if (
            family in ("Poisson", "Poisson process", "exponential", "Bernoulli", "geometric")
            and len(parameters) > 1
        ):
            if len(self._subjects(place)) == len(parameters):
                return [b.NamedLaw(None, family, (each,)) for each in parameters]
            parameters = parameters[:1]
        return [b.NamedLaw(None, family, tuple(parameters))]

    def _parameters(self, place: int, family: str) -> Iterator[tuple[str, t.Node]]:
        keyword, gap = None, 0
        for n in range(place + 1, len(self.tokens)):
            token = self.tokens[n]
            named = next((each for each in token.meanings if isinstance(each, Keyword)), None)
            if (
                token.text in CLAUSES
                or (gap := gap + 1) > 7
                or any(isinstance(x, Family | Role) for x in token.meanings)
            ):
                return
            if named:
                keyword, gap = named.value if named.value or keyword is None else keyword, 0
                keyword = (
                    named.value
                    if Keyword.PARAMETER not in token.meanings
                    or not keyword
                    or n - 1 not in self._taken
                    else keyword
                )
                self._taken.add(n)
            elif token.tree is None:
                keyword = (
                    keyword
                    if token.text in JOINING or Tag.OF in token.meanings or gap < 2
                    else None
                )
            elif (
                isinstance(token.tree, t.Bracket)
                and family == "uniform"
                and len(listed(token.tree.content)) == 2
            ):
                yield from (("", end) for end in listed(token.tree.content))
                return
            elif (
                (keyword is not None or Tag.TRIALS in self._following(n))
                and not self._is_variable(n)
                and (value := _value_of(token))
            ):
                yield keyword or "", value
                gap = 0


def _value_of(token: Token) -> t.Node | None:
    """The λ of "λ > 0" and of "λ = 3"; the p of "0 < p < 1"."""
    if token.tree == t.DOTS:
        return None
    if token.chain and len(token.chain.steps) == 2 and isinstance(token.tree, t.Number):
        return token.chain.members[1].tree
    return token.tree
