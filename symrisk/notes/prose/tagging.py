"""A sentence as a row of tokens: words, phrases with their meanings, and formulas."""

from collections.abc import Sequence
from dataclasses import dataclass

from symrisk.latex import tree as t
from symrisk.latex.vocabulary import LETTERS
from symrisk.notes.prose.chains import Chain
from symrisk.notes.prose.phrases import Meaning, phrase_at
from symrisk.notes.prose.sentences import Sentence
from symrisk.notes.scope.patterns import unbracketed

_NO_WORDS = (
    "bckmnpqrx"  # a letter that is no word, and no part of an abbreviation that is left over
)


@dataclass(frozen=True)
class Token:
    """`tree` is the first member of a formula, or a symbol or a number that stands in the prose."""

    text: str = ""
    meanings: Sequence[Meaning] = ()
    tree: t.Node | None = None
    chain: Chain | None = None

    @property
    def is_mention(self) -> bool:
        return self.tree is not None and (self.chain is None or self.chain.is_mention)


def tokens_of(sentence: Sentence, languages: tuple[str, ...]) -> list[Token]:
    plain: list[Token] = []
    for item in sentence.items:
        if isinstance(item, Chain):
            plain.append(Token(tree=_bare(item.members[0].tree) or t.DOTS, chain=item))
        else:
            plain += (_word(word) for word in item.written if word != ".")
    tokens, index = [], 0
    while index < len(plain):
        words = [token.text for token in plain[index : index + 4]]
        length, meanings = phrase_at(words, languages) if words[0] else (1, [])
        if meanings:
            tokens.append(Token(words[0], meanings))
        elif len(words[0]) == 1 and words[0] in _NO_WORDS:
            tokens.append(Token(tree=t.Letter(words[0])))
        else:
            tokens.append(plain[index])
        index += length
    return tokens


def _word(word: str) -> Token:
    if word[0].isdigit():
        return Token(tree=t.Number(word))
    if word in LETTERS or (len(word) == 1 and word in "NSTUVWXYZFG"):
        return Token(tree=t.Letter(LETTERS.get(word, word)))
    return Token(word.lower())


def _bare(tree: t.Node | None) -> t.Node | None:
    """X_i, for {X_i} with or without the range of its index."""
    while isinstance(tree, t.Subscript | t.Power) and not t.name_of(tree):
        if not isinstance(tree.base, t.Bracket | t.Subscript):
            return tree
        tree = tree.base
    if isinstance(tree, t.Evaluation):
        return tree.body
    inner = tree and unbracketed(tree)
    return tree if isinstance(inner, t.Joined | t.Terms) else inner
