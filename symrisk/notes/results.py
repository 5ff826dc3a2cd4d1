"""What the examination of a step comes to."""

from collections.abc import Iterable
from dataclasses import dataclass

from symrisk.kernel import Verdict
from symrisk.notes.documents.source import Place
from symrisk.notes.scene.premises import Premise
from symrisk.notes.text.chains import Chain, Step
from symrisk.notes.text.facts import Fact


@dataclass(frozen=True)
class Repair:
    """A member as it may have been meant, in the author's own LaTeX."""

    side: str  # "left" or "right"
    text: str


@dataclass(frozen=True)
class Origin:
    """A formula from which a definition or an assumption was taken."""

    place: Place
    text: str
    in_words: bool = False  # then the text is a sentence


def origins_of(sources: Iterable[Premise | Fact]) -> tuple[Origin, ...]:
    """In the order of the text. What is said in words is quoted with its sentence."""
    origins = []
    for source in sorted(sources, key=lambda each: each.sentence.number):
        items = [source.chain] if source.chain else source.sentence.items
        if chains := [item for item in items if isinstance(item, Chain)]:
            words = (_text_of(x) if isinstance(x, Chain) else " ".join(x.written) for x in items)
            first = chains[0].members[0]
            text = " ".join(" ".join(words).split()).replace(" ,", ",").removesuffix(" .")
            origins.append(Origin(first.source.place(first.start), text, not source.chain))
    return tuple(dict.fromkeys(origins))


def _text_of(chain: Chain) -> str:
    first, last = chain.members[0], chain.members[-1]
    in_one_piece = first.source is last.source and all(
        s.formula is chain.formula for s in chain.steps
    )
    return (
        first.source.text[first.start : last.end] if in_one_piece else f"{first.text} = {last.text}"
    )


@dataclass(frozen=True)
class Checked:
    step: Step
    verdict: Verdict
    repair: Repair | None = None
    grounds: tuple[Premise | Fact, ...] = ()  # what the verdict rests on
    warning: str = ""

    @property
    def sources(self) -> tuple[Origin, ...]:
        return origins_of(self.grounds)
