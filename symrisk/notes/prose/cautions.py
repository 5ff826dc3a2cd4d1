"""What the words around a step say against taking a failure at its face value."""

import re
from collections.abc import Iterator

from symrisk.latex import tree as t
from symrisk.latex.lexemes import Kind
from symrisk.notes.prose import conditions as c
from symrisk.notes.prose.chains import ARROWS, Chain, Step
from symrisk.notes.prose.cues import Cue
from symrisk.notes.prose.index import Index
from symrisk.notes.prose.sentences import Sentence, Word
from symrisk.notes.rules.cases import Caution

_SIGNIFICANT = re.compile(
    r"[\s$]*(\\q?quad|\\[ ,;]|\\text\w*\{|[\s(~])*(to )?\d\s?(s\.?\s?f|sig|c\.s)"
)
_CURRENCY = re.compile(r"\\\$|€|£|¥|\\pounds|\\euro|\\EUR")
_PAIR = re.compile(r"[(\[]\d+,\d{1,2}[)\]]")
_MARGIN = 30  # characters beside a step


class Cautions:
    def __init__(self, sentences: list[Sentence], index: Index, languages: tuple[str, ...]) -> None:
        self._index, self._languages = index, languages
        self._scaled_from = next((s.number for s in sentences if Cue.SCALED in s.cues()), None)

    def about(self, step: Step) -> frozenset[Caution]:
        return frozenset(
            [*self._from_the_words(step), *self._from_the_print(step), *self._of_an_equation(step)]
        )

    def _around(self, step: Step, before: int, after: int) -> list[Sentence]:
        first, last = step.chain.sentence.number, step.chain.steps[-1].sentence.number
        sentences = self._index.sentences(first - before, last + after)
        return [each for each in sentences if each.block == step.sentence.block]

    def _from_the_words(self, step: Step) -> Iterator[Caution]:
        chain, last = step.chain, step.chain.steps[-1]
        own = set().union(*(each.cues() for each in self._around(step, 0, 0)))
        nearby = set().union(*(each.cues() for each in self._around(step, 1, 1)))
        following = [
            each for each in self._around(step, 0, 1) if each.number > last.sentence.number
        ]
        if not self._languages:
            yield Caution.LANGUAGE
        if any(each.cues() & {Cue.MISTAKE, Cue.QUIZ} for each in self._around(step, 1, 2)):
            yield Caution.MISTAKE
        is_denied = Cue.NOT in chain.sentence.cues(max(0, chain.position - 4), chain.position)
        is_denied |= Cue.NOT in last.sentence.cues(last.position, last.position + 4)
        is_denied |= any(
            len(s.items) < 7 and s.cues(0, 6) & {Cue.NOT, Cue.MISTAKE} for s in following
        )
        if is_denied or last.sentence.has_word("?", last.position):
            yield Caution.DENIED
        limits = (
            x
            for x in self._index.conditions_in(step.sentence)
            if x.sign in ARROWS and x.chain is not chain
        )
        if Cue.LOOSE in own or (step.relation == "=" and any(x.names & step.names for x in limits)):
            yield Caution.LOOSE
        is_modular = any(each.has_word("modulo", 0) for each in self._around(step, 3, 0))
        if is_modular or (step.relation == "≈" and Cue.LOOSE in nearby):
            yield Caution.LOOSE
        if (
            step.sentence.cues(step.position, step.position + 1) & {Cue.UNIT, Cue.SCALE}
            and not step.names
        ):
            yield Caution.UNIT
        if Cue.SCALE in nearby or (
            self._scaled_from is not None and self._scaled_from <= step.sentence.number
        ):
            yield Caution.SCALE
        if len(step.names) > 1 and any(
            Cue.REST in each.cues() for each in self._around(step, 2, 0)
        ):
            yield Caution.TIED
        if step is last and _is_qualified_in_words(step):
            yield Caution.CONDITIONAL
        if any(x.kind is Kind.RELATION for x in step.sign.note) and step.relation == "=":
            yield Caution.CONDITIONAL

    def _from_the_print(self, step: Step) -> Iterator[Caution]:
        text, end = step.right.source.text, step.right.end
        start = (step.left if step.left.source is step.right.source else step.right).start
        members = (step.left.text, step.right.text)
        if step.doubts or any(m.text.count("{") != m.text.count("}") for m in step.chain.members):
            yield Caution.LAYOUT
        if step.assumed_macros:
            yield Caution.MACRO
        if _SIGNIFICANT.match(text, end, end + _MARGIN):
            yield Caution.UNIT
        if len(set(_CURRENCY.findall(text[max(0, start - 9) : end + 9]))) > 1:
            yield Caution.UNIT
        if self._languages == ("en",) and any(map(_PAIR.search, members)):
            yield Caution.NOTATION
        if any(re.search(r"\d[eE][-+]?\d|\s\(\d+(\.\d+)*\)$", each) for each in members):
            yield Caution.NOTATION
        nearby = (x for s in self._around(step, 9, 1) for x in self._index.conditions_in(s))
        has_e = any(t.Letter("e") in t.walk(m.tree) for m in (step.left, step.right) if m.tree)
        if has_e and any(x.sign == c.MENTIONED and x.left == t.Letter("e") for x in nearby):
            yield Caution.NOTATION

    def _of_an_equation(self, step: Step) -> Iterator[Caution]:
        chain = step.chain
        works_out_a_value = (
            chain.members[0].name and not step.is_first and chain.members[0].name not in step.names
        )
        if (
            works_out_a_value
            or not step.names
            or not (step.is_first or step is chain.steps[-1] or not chain.members[-1].names)
        ):
            return
        if any(Cue.EQUATION in each.cues() for each in self._around(step, 1, 1)):
            yield Caution.EQUATION
        before = (x for x in chain.sentence.items[: chain.position] if isinstance(x, Chain))
        subjects = {x.members[0].name for x in before if x.is_mention and not x.mood}
        ranged = (x.names for x in self._index.conditions_in(chain.sentence) if x.is_range)
        if (
            step.stands_alone and subjects.difference(*ranged) & step.names
        ):  # "the point c halves the area: …"
            yield Caution.EQUATION
        if Cue.IMPLIES in step.sentence.cues(step.position, step.position + 2):
            yield Caution.EQUATION
        for sentence in self._around(step, 0, 2) if step.stands_alone else ():
            items = (
                sentence.items[chain.position + 1 :]
                if sentence is chain.sentence
                else sentence.items
            )
            later = (x for x in items if isinstance(x, Chain) and x.steps and not x.mood)
            if any(x.members[0].name in step.names and x.steps[0].relation in "=≈" for x in later):
                yield Caution.EQUATION


def _is_qualified_in_words(step: Step) -> bool:
    """ "… = x if the market is complete", where "if x > 0" would have been read."""
    items = step.sentence.items[step.position : step.position + 5]
    for index, item in enumerate(items[:3]):
        if not isinstance(item, Word):
            continue
        narrows = Cue.FOR in item.cues and item.text != "as" and index == 0 and step.names
        if narrows or item.cues & {Cue.SUPPOSE, Cue.IMPLIES}:
            if any(isinstance(x, Word) and Cue.EVERY in x.cues for x in items[index : index + 2]):
                return False
            conditions = [x for x in items[index + 1 : index + 4] if isinstance(x, Chain)]
            return Cue.IMPLIES in item.cues or not any(x.steps for x in conditions)
    return False
