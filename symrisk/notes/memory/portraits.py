"""Parts of a document, told by all that they hold and not by where they stand."""

import enum
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import is_dataclass
from typing import Any

from symrisk.latex import tree as t
from symrisk.notes.documents.pieces import Formula
from symrisk.notes.scene.premises import Premise, Scene, Usage
from symrisk.notes.text.chains import Chain, Member, Step
from symrisk.notes.text.sentences import Sentence, Word
from symrisk.runtime.cache import digest

# A text, and the things within it that have an identity: sentences, facts, premises, scenes.
Portrait = tuple[str, tuple[object, ...]]


class Portraits:
    def __init__(self, sentences: Sequence[Sentence]) -> None:
        self._sentences = {
            sentence: text for stretch in _stretches(sentences) for sentence, text in _told(stretch)
        }
        self._known: dict[int, tuple[Portrait, object]] = {}

    def __call__(self, item: Any) -> Portrait:
        if item is None or isinstance(item, (str, int)):
            return repr(item), ()
        if isinstance(item, (tuple, list)):
            return self._of_parts("", item)
        if (known := self._known.get(id(item))) is None:
            known = self._known[id(item)] = self._new(item), item  # which keeps its id its own
        return known[0]

    def _new(self, item: Any) -> Portrait:
        match item:
            case set() | frozenset():
                return repr(sorted(map(repr, item))), ()
            case Sentence():  # that of an assumption is in no document
                return self._sentences.get(item) or next(_told([item]))[1], (item,)
            case Chain():
                return self._of_parts("chain", (item.sentence, item.position))
            case Step():
                parts = item.chain, item.chain.steps.index(item), item.sentence
                return self._of_parts("step", parts)
            case Premise() if type(item) in (Premise, Usage):
                return self._of_a_remark(item)
            case Scene():  # it is known by what is asked of it
                return "scene", (item,)
            case t.Node() | enum.Enum():
                return repr(item), ()
            case Mapping():
                return self._of_parts("mapping", list(item.items()))
        if not is_dataclass(item):
            raise TypeError(f"a {type(item).__name__} has no portrait")
        fields = [getattr(item, name) for name in item.__dataclass_fields__]
        text, things = self._of_parts(type(item).__name__, fields)
        return digest(text), (*things, item)

    def _of_a_remark(self, remark: Premise) -> Portrait:
        """Of "the claims are independent" only the place is used, and no more of its sentence."""
        said: object = None
        if isinstance(remark, Usage):
            variable, source = remark.variable, remark.source
            said = remark.role, variable, variable and source and source.text[slice(*variable.span)]
        chain = remark.chain
        places = (remark.sentence, chain.sentence) if chain else (remark.sentence,)
        return repr((said, chain and chain.position)), (*places, remark)

    def _of_parts(self, name: str, parts: Sequence[object]) -> Portrait:
        texts, things = [], tuple[object, ...]()
        for part in parts:
            text, within = self(part)
            texts.append(text)
            things += within
        return f"{name}({','.join(texts)})", things


def _stretches(sentences: Sequence[Sentence]) -> Iterator[Sequence[Sentence]]:
    """Sentences that a chain runs through belong together, as each leads to the others."""
    start = end = 0
    for sentence in sentences:
        chains = (item for item in sentence.items if isinstance(item, Chain) and item.steps)
        end = max([end, sentence.number, *(chain.steps[-1].sentence.number for chain in chains)])
        if end == sentence.number:
            yield sentences[start : end + 1]
            start = end + 1


def _told(stretch: Sequence[Sentence]) -> Iterator[tuple[Sentence, str]]:
    first = stretch[0]
    formulas: dict[int, tuple[int, Formula]] = {}

    def number_of(formula: Formula) -> int:
        return formulas.setdefault(id(formula), (len(formulas), formula))[0]

    def of_member(member: Member, formula: Formula) -> object:
        is_carried_over = member.start < formula.start  # into the next part of a very long chain
        return member.start - formula.start, member.text, is_carried_over and member.readings

    def of_step(step: Step) -> object:
        return (
            (step.chain.members.index(step.left), of_member(step.right, step.formula), step.doubts),
            (number_of(step.formula), step.sentence.number - first.number, step.position),
            step.with_margin(),
        )

    def of_item(item: Word | Chain) -> object:
        if isinstance(item, Word):  # its cues follow from this, in a given language
            return item.text, item.written
        head = of_member(item.members[0], item.formula)
        return number_of(item.formula), head, item.mood, list(map(of_step, item.steps))

    def of_sentence(each: Sentence) -> object:
        place = each.paragraph - first.paragraph, each.block - first.block
        return place, sorted(cue.name for cue in each.mood), list(map(of_item, each.items))

    sentences = repr(list(map(of_sentence, stretch)))
    expanded = [(f.displayed, [x.text for x in f.tokens]) for _, f in formulas.values()]
    whole = digest(sentences, repr(expanded))
    return ((sentence, f"{whole}.{n}") for n, sentence in enumerate(stretch))
