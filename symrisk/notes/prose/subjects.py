"""The random variables in a sentence, and which of them a word is about."""

from collections.abc import Sequence
from itertools import pairwise

from symrisk.latex import tree as t
from symrisk.notes.prose.phrases import Family, Tag
from symrisk.notes.prose.sentences import Sentence
from symrisk.notes.prose.tagging import Token
from symrisk.notes.scope.patterns import OPERATORS, call_in, is_capital, law_in
from symrisk.notes.scope.scope import stem_of

REACH = 9  # tokens between a word and the symbol that it speaks of
JOINING = (",", "and", "et", "und", "y", ")", "(")
WITH = (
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
CLAUSES = ("then", "alors", "dann", "entonces", ":", ";")
_NO_VARIABLES = frozenset(["E", "F", "G", "H", "P", "Pr", "Fbar", "Omega", "Delta", "Sigma", "Psi"])
_GREEK_VARIABLES = frozenset(["xi", "eta", "zeta", "epsilon", "theta", "tau", "lambda"])


class Subjects:
    def __init__(self, sentence: Sentence, tokens: Sequence[Token]) -> None:
        self.sentence, self.tokens = sentence, tokens
        self._meanings = [(n, each) for n, token in enumerate(tokens) for each in token.meanings]
        self._letters: set[int] = set()  # the places of symbols that are functions
        self._taken: set[int] = set()  # and of keywords that a law has used

    def says(self, *meanings: object) -> bool:
        return any(each in meanings for _, each in self._meanings)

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
        return any(Tag.INDEPENDENT in x and Tag.OF in y for x, y in pairwise(before))

    def _run(self, place: int, direction: int) -> list[int]:
        """The places of a list of symbols that begins or ends at `place`."""
        found = []
        while 0 <= place < len(self.tokens):
            token = self.tokens[place]
            if token.tree is None and token.text not in JOINING:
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
                or token.text in (*CLAUSES, *WITH[:5], ",", "if", "and")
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
        ahead = range(place + 1, min(place + REACH, len(self.tokens)))
        of = next((n for n in ahead[:4] if Tag.OF in self.tokens[n].meanings), None)
        first = next((n for n in ahead if of and n > of and self.tokens[n].tree), None)
        return self.tokens[first].tree if first and self._is_variable(first) else None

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
