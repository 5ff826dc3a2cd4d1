"""What one sentence says in words of its random variables."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache

from symrisk.kernel.chance.variables import Trait
from symrisk.latex import tree as t
from symrisk.latex.vocabulary import LETTERS
from symrisk.notes.scene import shapes
from symrisk.notes.scene.phrases import Keyword, Meaning, Role, Tag, phrase_at
from symrisk.notes.scene.stage import X
from symrisk.notes.text.chains import Chain
from symrisk.notes.text.cues import Cue
from symrisk.notes.text.sentences import Sentence

_TWO = t.Number("2")
_REACH = 9  # tokens between a word and the symbol that it speaks of
_SYMBOLS = "bckmnpqrx"  # these are no words, and no part of an abbreviation that is left over
_JOINING = (",", "and", "et", "und", "y", ")", "(")
_WITH = ("with", "avec", "mit", "con", "(", "on", "sur", "auf", "en")
_CLAUSES = ("then", "alors", "dann", "entonces", ":", ";")
_FUNCTIONS = frozenset("FGHMPLSKQfghpqmre") | {"Fbar", "Gbar", "Lcal", "Pcal", "Phi", "Psi"}
_FUNCTIONS |= {"phi", "varphi", "psi", "pi", "mu", "lambda", "kappa"}
_TRAITS = {
    Tag.INDEPENDENT: (Trait.INDEPENDENT,),
    Tag.ALIKE: (Trait.ALIKE,),
    Tag.IID: (Trait.INDEPENDENT, Trait.ALIKE),
    Tag.CONTINUOUS: (Trait.CONTINUOUS,),
    Tag.DISCRETE: (Trait.DISCRETE,),
    Tag.NONNEGATIVE: (Trait.NONNEGATIVE,),
    Tag.SIGNED: (Trait.SIGNED,),
}


@dataclass(frozen=True)
class Token:
    """A word, a phrase with its meanings, or the first member of a formula."""

    text: str = ""
    meanings: Sequence[Meaning] = ()
    tree: t.Node | None = None
    chain: Chain | None = None

    @property
    def is_mention(self) -> bool:
        return self.tree is not None and (self.chain is None or self.chain.is_mention)

    @property
    def law(self) -> str | None:
        return next((meaning for meaning in self.meanings if isinstance(meaning, str)), None)


@dataclass(frozen=True)
class SaidLaw:
    variables: Sequence[t.Node]
    law: str | None
    parameters: tuple[tuple[Keyword, t.Node], ...]


@dataclass
class Telling:
    sentence: Sentence
    tokens: list[Token]
    _letters: set[int] = field(default_factory=set)  # the places of symbols that are functions

    @classmethod
    def of(cls, sentence: Sentence, languages: tuple[str, ...]) -> "Telling":
        plain: list[Token] = []
        for item in sentence.items:
            if isinstance(item, Chain):
                plain.append(Token(tree=_bare(item.members[0].tree) or t.DOTS, chain=item))
            else:
                plain += (_word(word, languages) for word in item.written if word != ".")
        tokens, index, plain = [], 0, _with_subscripts(plain)
        while index < len(plain):
            words = [token.text for token in plain[index : index + 4]]
            length, meanings = phrase_at(words, languages) if words[0] else (1, [])
            is_a_symbol = len(words[0]) == 1 and words[0] in _SYMBOLS
            symbol = Token(tree=t.Letter(words[0])) if is_a_symbol else plain[index]
            tokens.append(Token(words[0], meanings) if meanings else symbol)
            index += length
        return cls(sentence, tokens)

    def says(self, *meanings: Meaning) -> bool:
        return any(each in meanings for _, each in self._meanings)

    @cached_property
    def _meanings(self) -> list[tuple[int, Meaning]]:
        return [(n, each) for n, token in enumerate(self.tokens) for each in token.meanings]

    def _places(self, kind: type) -> Iterator[tuple[int, Meaning]]:
        return (found for found in self._meanings if isinstance(found[1], kind))

    # Variables

    def _is_variable(self, place: int) -> bool:
        tree = self.tokens[place].tree
        stem = shapes.stem_of(tree)
        if place in self._letters or not shapes.may_be_random(stem) or _is_a_law(tree):
            return False
        if self.tokens[place].chain is None:
            return stem in shapes.CUSTOMARY_VARIABLES
        if shapes.call_in(tree):  # a process
            return stem in tuple("NSXYZUW")
        return stem not in ("E", "F", "G", "H", "P", "Phi", "Fbar")

    def _is_a_subject(self, place: int) -> bool:
        """The N of "independent of N" is not what the sentence is about."""
        before = [token.meanings for token in self.tokens[max(0, place - 2) : place]]
        is_aside = len(before) == 2 and Tag.INDEPENDENT in before[0] and Tag.OF in before[1]
        return self._is_variable(place) and not is_aside

    def variables(self) -> list[t.Node]:
        trees = (self.tokens[n].tree for n in range(len(self.tokens)) if self._is_variable(n))
        return [tree for tree in trees if tree]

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

    def _variables_before(self, place: int) -> list[t.Node]:
        last = next((n for n in reversed(range(place)) if self._is_a_subject(n)), None)
        if last is None:
            return []
        run = [*self._run(last, -1), *self._run(last, +1)[1:2]]
        variables = [tree for n in run if self._is_variable(n) and (tree := self.tokens[n].tree)]
        has_dots = any(t.DOTS in t.walk(self.tokens[n].tree or X) for n in run)
        if has_dots and isinstance(variables[-1], t.Subscript):  # X_1, X_2, …
            stems = (shapes.stem_of(variable) or "" for variable in variables)
            pairs = zip(stems, variables, strict=True)
            variables = [
                shapes.indexed(x, "i") if isinstance(v, t.Subscript) else v for x, v in pairs
            ]
        return list(dict.fromkeys(variables))

    def _owner_after(self, place: int) -> int | None:
        """The X of "… of X"."""
        ahead = range(place + 1, min(place + _REACH, len(self.tokens)))
        of = next((n for n in ahead[:4] if Tag.OF in self.tokens[n].meanings), None)
        first = next((n for n in ahead if of and n > of and self.tokens[n].tree), None)
        if first is None or not self.tokens[first].is_mention:
            return None
        tree = self.tokens[first].tree
        is_compound = (
            tree and not t.name_of(tree) and t.free_names(tree) & shapes.CUSTOMARY_VARIABLES
        )
        return first if self._is_variable(first) or is_compound else None

    def _named_before(self, place: int) -> int | None:
        """The F of "let F be the …"."""
        for before in reversed(range(max(0, place - 5), place)):
            token = self.tokens[before]
            if token.tree is not None:
                is_named = any(Tag.IS in each.meanings for each in self.tokens[before:place])
                return before if token.is_mention and is_named else None
            if token.text in ",;:" or any(isinstance(m, Role | Keyword) for m in token.meanings):
                break
        return None

    # What is said

    def usages(self) -> Iterator[tuple[str, Role, t.Node | None]]:
        """Each letter for a function of a law, with its role and its variable."""
        for place, role in (*self._places(Role), *self._places(Tag)):
            if not isinstance(role, Role) and role is not Tag.LAW:
                continue
            owner = self._owner_after(place)
            places = self._letters_for(place, owner)
            heads = [head for n in places if (head := _function(self.tokens[n].tree))]
            heads = [head for head in heads if _may_have(head.letter, role)]
            if not isinstance(role, Role):
                if not heads or any(head.letter not in "FGH" for head in heads):
                    continue
                role = Role.CDF
            self._letters.update(places)
            named = self.tokens[owner].tree if owner is not None else None
            owners = [named] if named else self._variables_before(place)
            owners = owners if len(heads) > 1 or _are_one_sequence(owners) else owners[-1:]
            for number, head in enumerate(heads):
                variable = owners[number] if number < len(owners) else None
                if role is Role.QUANTILE:
                    yield head.letter, role, variable
                elif head.subscript is None or shapes.may_be_random(shapes.stem_of(head.index)):
                    yield head.letter, role, None if head.subscript else variable

    def _letters_for(self, place: int, owner: int | None) -> list[int]:
        before = self._named_before(place)
        if before is not None and _function(self.tokens[before].tree):
            letter = shapes.stem_of(self.tokens[before].tree)
            if letter not in shapes.CUSTOMARY_VARIABLES or owner is not None:
                return [before]
        for after in range(place + 1, min(place + _REACH, len(self.tokens))):
            token = self.tokens[after]
            if any(isinstance(meaning, Role | Keyword) for meaning in token.meanings):
                if any(self.tokens[n].text in _JOINING for n in range(place, after)):
                    break
            elif token.tree is not None and after != owner:
                is_close = after - (owner or place) <= 3
                if shapes.call_in(token.tree) or is_close:
                    run = self._run(after, +1) if token.is_mention else [after]
                    letters = [n for n in run if _function(self.tokens[n].tree)]
                    return letters[:1] if len(letters) < len(run) else letters
                break
        return []

    def laws(self) -> Iterator[SaidLaw]:
        if Cue.LOOSE in self.sentence.cues():
            return
        for place, token in enumerate(self.tokens):
            if token.is_mention and _is_a_law(token.tree) and (law := shapes.law_in(token.tree)):
                parameters = tuple((Keyword.PARAMETER, each) for each in law[1])
                yield SaidLaw(self._bearers(place), law[0], parameters)
            elif token.law and (
                self.says(Tag.LAW, Tag.VARIABLE, Tag.PROCESS, *Keyword) or self._is_with(place + 1)
            ):
                yield self._law_in_words(place, token.law)

    def _is_with(self, place: int) -> bool:
        """As in "Pareto with α = 3", or "Poisson(λ)"."""
        return any(token.text in _WITH for token in self.tokens[place : place + 1])

    def _law_in_words(self, place: int, law: str) -> SaidLaw:
        around = [m for token in self.tokens[max(0, place - 2) : place + 3] for m in token.meanings]
        if law == "standard normal" or (law == "normal" and Tag.STANDARD in around):
            standard = (Keyword.MEAN, t.Number("0")), (Keyword.DEVIATION, t.Number("1"))
            return SaidLaw(self._bearers(place), "normal", standard)
        if law == "Poisson":
            law = (
                "compound " * (Tag.COMPOUND in around) + law + " process" * (Tag.PROCESS in around)
            )
        elif Tag.COMPOUND in around:
            return SaidLaw(self._bearers(place), None, ())
        parameters = tuple(self._parameters(place, law))
        if law.endswith("normal") and any(x.tree == t.Letter("sigma") for x in self.tokens[place:]):
            parameters = tuple(
                _as_variance(*each) if n else each for n, each in enumerate(parameters)
            )
        for token in self.tokens[max(0, place - 4) : place]:
            match token.tree:
                case t.Apply(t.Word("ln" | "log"), variable) if law == "normal":
                    values = [
                        t.Power(x, _TWO) if k is Keyword.DEVIATION else x for k, x in parameters
                    ]
                    positional = tuple((Keyword.PARAMETER, value) for value in values)
                    return SaidLaw([shapes.unbracketed(variable)], "lognormal", positional)
        return SaidLaw(self._bearers(place), law, parameters)

    def _bearers(self, place: int) -> list[t.Node]:
        """The variables that have the law which is named here."""
        for after in range(place + 1, min(place + 4, len(self.tokens))):
            if self.tokens[after].tree is not None:
                before = self.tokens[after - 1].meanings
                if self._is_variable(after) and {Tag.VARIABLE, Tag.PROCESS} & set(before):
                    return [tree for n in self._run(after, 1)[:1] if (tree := self.tokens[n].tree)]
                break
        earlier = [n for n in range(place) if self.tokens[n].law]
        variables = self._variables_before(place)
        return [] if earlier and variables == self._variables_before(earlier[-1]) else variables

    def _parameters(self, place: int, law: str) -> Iterator[tuple[Keyword, t.Node]]:
        keyword, idle = None, 0
        for after, token in enumerate(self.tokens[place + 1 :], place + 1):
            if keyword and self._is_variable(after):
                break
            if keyword is None and after <= place + 3 and token.text in _WITH[:5]:
                keyword, idle = Keyword.PARAMETER, 2
                continue
            if (
                token.law
                or token.text in _CLAUSES
                or idle > _REACH
                or any(isinstance(m, Role) for m in token.meanings)
            ):
                break
            if named := [m for m in token.meanings if isinstance(m, Keyword)]:
                keyword, idle = named[0], 0
            elif law == "uniform" and len(ends := _interval(token.tree)) == 2:
                yield from ((Keyword.PARAMETER, end) for end in ends)
                return
            elif keyword and token.tree not in (None, t.DOTS):
                if token.chain and token.chain.displayed and token.chain.steps:
                    break
                yield from ((keyword, each) for each in _interval(token.tree) or _value(token))
            elif token.text not in _JOINING:
                idle += 1
                keyword = keyword if idle <= 2 else None
            if token.tree is not None:
                idle = 2 if keyword else idle

    def keywords(self) -> dict[t.Node, Keyword]:
        """What the sentence calls a parameter: "with the scale β", or "θ is the mean"."""
        found = {}
        for place, word in self._places(Keyword):
            before = self._named_before(place)
            for token in (
                self.tokens[place + 1 : place + 2] if before is None else [self.tokens[before]]
            ):
                if token.tree and isinstance(word, Keyword):
                    found[token.tree] = word
        return found

    def densities(self) -> Iterator[tuple[list[t.Node], t.Node, tuple[t.Node, ...]]]:
        """The variables, the formula and the interval of "X has the density 2x on (0, 1)"."""
        for place, role in self._places(Role):
            formula, *rest = [*self.tokens[place + 1 : place + 4], Token()]
            is_explicit = formula.tree and formula.is_mention and not _function(formula.tree)
            if (
                role is Role.DENSITY
                and formula.tree
                and is_explicit
                and "x" in t.free_names(formula.tree)
            ):
                ends = next(filter(None, (_interval(token.tree) for token in rest)), ())
                yield self._variables_before(place), formula.tree, ends

    def moments(self) -> Iterator[tuple[t.Node | None, Keyword | Tag, t.Node]]:
        """The X, the word and the μ of "X has mean μ" and of "let μ be the mean of X"."""
        for place, word in (*self._places(Keyword), *self._places(Tag)):
            if word not in (Keyword.MEAN, Keyword.VARIANCE, Keyword.DEVIATION, Tag.MOMENT):
                continue
            owner, before = self._owner_after(place), self._named_before(place)
            following = self.tokens[place + 1 : place + 2]
            if owner is not None and before is not None:
                value, variables = self.tokens[before].tree, [self.tokens[owner].tree]
            elif following and following[0].tree is not None:
                value, variables = following[0].tree, [*self._variables_before(place)]
            else:
                continue
            one = len(variables) <= 1 or _are_one_sequence([v for v in variables if v])
            if value and one and not shapes.has_operands(value) and isinstance(word, Keyword | Tag):
                yield (variables[0] if variables else None), word, value

    def traits(self) -> Iterator[Trait]:
        for place, tag in self._places(Tag):
            beside = self.tokens[max(0, place - 3) : place + 3]
            of_variables = any(
                Tag.VARIABLE in token.meanings or Tag.LAW in token.meanings for token in beside
            ) or any(
                map(self._is_variable, range(max(0, place - 3), min(place + 2, len(self.tokens))))
            )
            for trait in _TRAITS.get(tag, ()) if isinstance(tag, Tag) else ():
                is_about_signs = trait in (Trait.NONNEGATIVE, Trait.SIGNED)
                if (of_variables or not is_about_signs) and not (
                    trait is Trait.INDEPENDENT and self.says(Tag.DEPENDENT, Tag.GIVEN)
                ):
                    yield trait


@lru_cache(maxsize=10_000)
def _word(word: str, languages: tuple[str, ...]) -> Token:
    """A letter or a number that stands in the prose, outside any formula, is a symbol too."""
    if word[0].isdigit():
        return Token(tree=t.Number(word))
    if word in LETTERS and len(word) == 1:
        return Token(tree=t.Letter(LETTERS[word]))
    is_a_word = word in "AI" or (word == "Y" and "es" in languages)
    is_a_letter = len(word) == 1 and word.isupper() and not is_a_word
    return Token(tree=t.Letter(word)) if is_a_letter else Token(word.lower())


def _bare(tree: t.Node | None) -> t.Node | None:
    """The X_n of (X_n)_{n ≥ 1}, and the N(t) of {N(t), t ≥ 0}."""
    inner = tree.base if isinstance(tree, t.Power) else tree
    inner = inner.base if isinstance(inner, t.Subscript) else inner
    if isinstance(inner, t.Bracket) and inner.pair in ("()", "{}"):
        first = shapes.split(inner.content, ",", ":", ";", "|")[0]
        if shapes.may_be_random(shapes.stem_of(first)):
            return first
    return tree


def _function(tree: t.Node | None) -> shapes.Head | None:
    call = shapes.call_in(tree)
    head = call[0] if call else shapes.head_in(tree) if tree else None
    if call and any(isinstance(argument, t.Joined) for argument in call[1]):
        return None
    return head if head and head.is_bare and head.letter in _FUNCTIONS else None


def _as_variance(keyword: Keyword, value: t.Node) -> tuple[Keyword, t.Node]:
    """Of a parameter that the sentence calls σ."""
    return keyword, t.Power(value, _TWO) if keyword is Keyword.PARAMETER else value


def _may_have(letter: str, role: Meaning) -> bool:
    if role in (Role.CDF, Tag.LAW):
        return letter[0].isupper()
    return (letter != "F" or role is Role.TAIL) and (role is not Role.DENSITY or letter.islower())


def _with_subscripts(tokens: list[Token]) -> list[Token]:
    """X_1 outside a formula has come apart into a letter and a number."""
    joined: list[Token] = []
    for token in tokens:
        base = joined[-1].tree if joined and not joined[-1].chain else None
        label = token.tree.text if isinstance(token.tree, t.Number) else token.text
        is_an_index = not token.chain and len(label) == 1 and label in "0123456789ijkn"
        if isinstance(base, t.Letter) and is_an_index:
            joined[-1] = Token(tree=t.Subscript(base, label, token.tree or t.Letter(label)))
        else:
            joined.append(token)
    return joined


def _is_a_law(tree: t.Node | None) -> bool:
    """N(0, 1) and Exp(λ) are, but N(t) and P(A) are not."""
    law, call = shapes.law_in(tree), shapes.call_in(tree)
    if not (law and law[0]) or any(isinstance(each, t.Joined) for each in law[1]):
        return False
    if isinstance(tree, t.Apply) and tree.function != t.Word("Exp"):
        return False
    return not (call and len(call[0].letter) == 1) or (call[0].letter in "NU" and len(law[1]) == 2)


def _are_one_sequence(variables: Sequence[t.Node]) -> bool:
    return len({shapes.stem_of(variable) for variable in variables}) == 1


def _interval(tree: t.Node | None) -> tuple[t.Node, ...]:
    if not isinstance(tree, t.Bracket):
        return ()
    if isinstance(tree.content, t.Number) and tree.content.text.count(",") == 1:
        return tuple(map(t.Number, tree.content.text.split(",")))  # (0,1) is no decimal here
    return shapes.listed(tree.content)


def _value(token: Token) -> list[t.Node]:
    """The λ of "λ > 0", the 2 of "λ = 2", and the p of "0 < p < 1"."""
    members = token.chain.members if token.chain else []
    if (
        len(members) == 2
        and token.chain
        and token.chain.steps[0].relation == "="
        and not members[1].names
    ):
        return [members[1].tree] if members[1].tree else []  # the letter may be used again
    if len(members) == 3 and members[1].name and not members[0].names:
        return [members[1].tree] if members[1].tree else []
    return [token.tree] if token.tree else []
