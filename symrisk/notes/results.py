"""What the examination of a step comes to."""

from dataclasses import dataclass

from symrisk.kernel import Verdict
from symrisk.notes.documents.source import Place
from symrisk.notes.text.chains import Step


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


@dataclass(frozen=True)
class Checked:
    step: Step
    verdict: Verdict
    repair: Repair | None = None
    sources: tuple[Origin, ...] = ()
