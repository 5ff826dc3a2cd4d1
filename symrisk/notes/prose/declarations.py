"""What one sentence says in words of its random variables, their laws and their functions."""

import itertools
from collections.abc import Iterator, Sequence

from symrisk.latex import tree as t
from symrisk.notes.prose.cues import Cue
from symrisk.notes.prose.phrases import Family, Keyword, Tag
from symrisk.notes.prose.sentences import Sentence
from symrisk.notes.prose.tagging import Token
from symrisk.notes.scope import bindings as b
from symrisk.notes.scope.bindings import Quality, Role
from symrisk.notes.scope.patterns import OPERATORS, call_in, head_in, is_capital, law_in, listed
from symrisk.notes.scope.scope import stem_of

_REACH = 9  # tokens between a word and the symbol that it speaks of
_JOINING = (",", "and", "et", "und", "y", ")", "(")
_WITH = (
    "with",
    "avec",
    "mit",
    "con",
    "(",
    "on",
    "sur",
    "auf",
    "en",
    "over",
    "de",
    "having",
    "has",
    "have",
)
_CLAUSES = ("then", "alors", "dann", "entonces", ":", ";")
_FUNCTIONS = frozenset("FGHMPLSKQfghpqmre") | {"Fbar", "Gbar", "Hbar", "Lcal", "Pcal", "Phi", "Psi"}
_FUNCTIONS |= {"phi", "varphi", "psi", "pi", "mu", "lambda", "kappa", "w", "ex"}
_NO_VARIABLES = frozenset(["E", "F", "G", "H", "P", "Pr", "Fbar", "Omega", "Delta", "Sigma", "Psi"])
_GREEK_VARIABLES = frozenset(["xi", "eta", "zeta", "epsilon", "theta", "tau", "lambda"])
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
_COUNTS = ("Poisson", "Poisson process", "binomial", "negative binomial", "geometric")
_MOMENTS = {Keyword.MEAN: "E", Keyword.VARIANCE: "Var", Keyword.DEVIATION: "SD"}


class Declarations:
    def __init__(self, sentence: Sentence, tokens: Sequence[Token]) -> None:
        self.sentence, self.tokens = sentence, tokens
        self._meanings = [(n, each) for n, token in enumerate(tokens) for each in token.meanings]
        self._letters: set[int] = set()  # the places of symbols that are functions
        self._taken: set[int] = set()  # and of keywords that a law has used

    def says(self, *meanings: object) -> bool:
        return any(each in meanings for _, each in self._meanings)

    def facts(self) -> list[b.Fact]:
        return [*self._functions(), *self._laws(), *self._moments(), *self._properties()]

    # Variables

    def _is_variable(self, place: int) -> bool:
        token = self.tokens[place]
        stem = stem_of(token.tree)
        if (
            place in self._letters
            or not stem
            or stem in _NO_VARIABLES
            or stem in OPERATORS.keys() - {"V"}
        ):
            return False
        if isinstance(token.tree, t.Word) or law_in(token.tree):
            return False
        if call := call_in(token.tree):  # a process
            return stem in tuple("KNSXYZUW") and not is_capital(call[0].label)
        if stem in _GREEK_VARIABLES:
            after = self.tokens[place + 1 : place + 6]
            return (
                any(
                    Tag.VARIABLE in x.meanings or any(isinstance(m, Family) for m in x.meanings)
                    for x in after
                )
                and token.is_mention
            )
        return is_capital(stem)

    def variables(self) -> list[t.Node]:
        trees = (self.tokens[n].tree for n in range(len(self.tokens)) if self._is_variable(n))
        return [tree for tree in trees if tree]

    def _is_an_aside(self, place: int) -> bool:
        """The N of "independent of N" is not what the sentence is about."""
        before = [token.meanings for token in self.tokens[max(0, place - 3) : place]]
        return any(Tag.INDEPENDENT in x and Tag.OF in y for x, y in itertools.pairwise(before))

    def _run(self, place: int, direction: int) -> list[int]:
        """The places of a list of symbols that begins or ends at `place`."""
        found = []
        while 0 <= place < len(self.tokens):
            token = self.tokens[place]
            if token.tree is None and token.text not in _JOINING:
                break
            found += [place] * (token.tree is not None)
            place += direction
        return found[::direction]

    def _listed(self, run: Sequence[int]) -> list[t.Node]:
        variables = [tree for n in run if self._is_variable(n) and (tree := self.tokens[n].tree)]
        if any(t.DOTS in t.walk(self.tokens[n].tree or t.INFINITY) for n in run):  # X_1, X_2, …
            variables = [
                t.Subscript(x.base, "i", t.Letter("i")) if isinstance(x, t.Subscript) else x
                for x in variables
            ]
        return list(dict.fromkeys(variables))

    def _subjects(self, place: int) -> list[t.Node]:
        """The variables that a word is about: those just after it, or else the last before it."""
        for n in range(place + 1, min(place + 4, len(self.tokens))):
            token = self.tokens[n]
            if self._is_variable(n) and token.is_mention and not self._is_an_aside(n):
                return self._listed(self._run(n, +1))
            if (
                token.tree
                or token.text in (*_CLAUSES, *_WITH[:5], ",", "if", "and")
                or Tag.IS in token.meanings
            ):
                break
        before = (
            n for n in reversed(range(place)) if self._is_variable(n) and not self._is_an_aside(n)
        )
        last = next(before, None)
        if last is None:
            return []
        run = self._run(last, -1)
        if any(not self.tokens[n].is_mention for n in run[:-1]) or not self.tokens[last].is_mention:
            run = [
                n
                for n in run
                if n == last or (self.tokens[n].is_mention and self.tokens[last].is_mention)
            ]
        return self._listed(
            [*run, *self._run(last, +1)[1:3]] if self.tokens[last].is_mention else run
        )

    def _owner_after(self, place: int) -> t.Node | None:
        """The X of "… of X"."""
        ahead = range(place + 1, min(place + _REACH, len(self.tokens)))
        of = next((n for n in ahead[:4] if Tag.OF in self.tokens[n].meanings), None)
        first = next((n for n in ahead if of and n > of and self.tokens[n].tree), None)
        return self.tokens[first].tree if first and self._is_variable(first) else None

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

    def _following(self, place: int) -> Sequence[object]:
        return self.tokens[place + 1].meanings if place + 1 < len(self.tokens) else ()

    def _subjects_before(self, place: int) -> list[t.Node]:
        last = next(
            (
                n
                for n in reversed(range(place))
                if self._is_variable(n) and not self._is_an_aside(n)
            ),
            None,
        )
        return (
            []
            if last is None
            else self._listed(self._run(last, -1) if self.tokens[last].is_mention else [last])
        )

    def _places_of_a_function(self, place: int) -> list[int]:
        """The letters that the word at `place` names: before it with "is", or else after it."""
        behind = range(place - 1, max(-1, place - 7), -1)
        symbols = [n for n in behind if self.tokens[n].tree]  # "q_r is the 100r-th percentile"
        last = next((n for n in symbols[:2] if self._function_letter(n) and n > place - 7), None)
        if last is not None and self._function_letter(last) and self.tokens[last].is_mention:
            between = self.tokens[last + 1 : place]
            if any(Tag.IS in x.meanings or x.text == "the" for x in between) and not any(
                x.text in _JOINING[:2] + _WITH for x in between
            ):
                return [last]
        for n in range(place + 1, len(self.tokens)):
            token = self.tokens[n]
            if any(isinstance(each, Role | Keyword) for each in token.meanings) and n > place + 1:
                break
            if self._function_letter(n) and (
                n - place <= _REACH or (token.chain and token.chain.displayed)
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

    # Laws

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
                found += [(n, law) for law in self._in_words(n, str(family))]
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
                token.text in _CLAUSES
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
                    if token.text in _JOINING or Tag.OF in token.meanings or gap < 2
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
            x.text in _WITH or x.text in _JOINING for x in self.tokens[max(0, place - 3) : place]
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


def _value_of(token: Token) -> t.Node | None:
    """The λ of "λ > 0" and of "λ = 3"; the p of "0 < p < 1"."""
    if token.tree == t.DOTS:
        return None
    if token.chain and len(token.chain.steps) == 2 and isinstance(token.tree, t.Number):
        return token.chain.members[1].tree
    return token.tree
