"""An equation that follows from the one before it, as in a(x + 1) = b ⇒ x = b/a − 1."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import sympy as sp

from symrisk.kernel import Claim
from symrisk.kernel.chance import arithmetic as a
from symrisk.language import free_symbols, rebuild, substitute, together
from symrisk.latex import tree as t
from symrisk.notes.claims import Question, Reading
from symrisk.notes.meaning.translation import Translation
from symrisk.notes.scene.premises import Premise
from symrisk.notes.text.chains import Chain, Step
from symrisk.notes.text.cues import Cue
from symrisk.notes.text.sentences import Sentence, Word

_LONGEST_LINK = 7  # words between the two


def antecedent(step: Step, earlier: list[Sentence]) -> Step | None:
    """The equation from which the text says that the step follows."""
    chain = step.chain
    if not step.is_first or step.relation != "=" or not step.names or chain.mood is Cue.DEFINE:
        return None
    items = [item for sentence in earlier for item in sentence.items]
    items += chain.sentence.items[: chain.position]
    words: list[Word] = []
    for item in reversed(items):
        if isinstance(item, Chain) and item.steps:
            links = any(word.cues & {Cue.IMPLIES, Cue.ASSERT} or word.text in _OR for word in words)
            last = item.steps[-1]
            return last if links and last.relation == "=" and last.names else None
        words += [item] if isinstance(item, Word) else []
        if len(words) > _LONGEST_LINK:
            break
    return None


_OR = ("or", "ou", "oder", "soit")


def is_signed(step: Step) -> bool:
    """Whether the sign ⇒ or ⇔ stands directly before it."""
    before = step.chain.sentence.items[: step.chain.position]
    words = [item for item in before[-2:] if isinstance(item, Word)]
    return any(word.text in "⇒⇔" for word in words[-1:])


@dataclass(frozen=True, kw_only=True)
class Consequence(Question):
    """The conclusion, with the premise solved for one of its symbols."""

    symbol: sp.Symbol
    value: sp.Expr
    premise: Premise

    def sides(self, of: Translation, trees: Sequence[t.Node]) -> tuple[sp.Expr, sp.Expr]:
        left, right = (
            substitute(side, {self.symbol: self.value}) for side in super().sides(of, trees)
        )
        return left, right

    def is_plain(self, reading: Reading) -> bool:
        return False

    def completed(self, of: Translation, reading: Reading) -> Reading:
        claim = reading.claim
        assumptions = substitute(together(*claim.assumptions), {self.symbol: self.value}).args
        positive = [rebuild(sp.Gt, [self.value, sp.S.Zero])] * bool(free_symbols(self.value))
        claim = replace(claim, assumptions=(*assumptions, *positive))
        return replace(reading, claim=claim, premises=(self.premise,))


def given(premise: Reading, conclusion: Reading, source: Premise) -> Reading | None:
    """It needs a symbol that the premise has once, or linearly."""
    difference = a.less(a.folded(premise.left), a.folded(premise.right))
    common = free_symbols(difference) & conclusion.symbols
    for x in sorted(common, key=lambda x: (x in (conclusion.left, conclusion.right), x.name)):
        if (value := a.solved(difference, x, sp.S.Zero)) is not None and not x.is_integer:
            solved = Consequence(**vars(conclusion.question), symbol=x, value=value, premise=source)
            return solved.read(conclusion.choices.again())
    return None


def as_a_root(premise: Reading, conclusion: Reading) -> Claim | None:
    """The premise, with the value that the conclusion gives to its symbol."""
    x, value = conclusion.left, conclusion.right
    if x not in premise.symbols or x in free_symbols(value) or conclusion.claim.tolerance:
        return None
    claim = premise.claim
    statement, *assumptions = substitute(together(claim.statement, *claim.assumptions), {x: value})
    unstated = claim.unstated - {x} | free_symbols(value)
    return replace(claim, statement=statement, assumptions=tuple(assumptions), unstated=unstated)
