"""A step, made ready to be put to the kernel."""

from collections.abc import Generator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeVar

from symrisk.kernel import TOO_LABORIOUS, Claim, Verdict, up_to_rounding
from symrisk.latex import tree as t
from symrisk.latex.limits import Refused, Unreadable
from symrisk.latex.parser import parse
from symrisk.latex.readings import Readings
from symrisk.notes.claims import Question, Reading
from symrisk.notes.context import Context
from symrisk.notes.meaning.functions import RELATIONS
from symrisk.notes.meaning.orders import Limit, has_orders
from symrisk.notes.meaning.rounding import figure_of
from symrisk.notes.scene.premises import Premise, Scene
from symrisk.notes.scene.shapes import law_in
from symrisk.notes.text.chains import ARROWS, Step
from symrisk.notes.text.facts import Fact
from symrisk.notes.text.ranges import Ranges

T = TypeVar("T")
Yields = Generator[list[Claim], list[Verdict], T]  # it asks for verdicts, and comes to a T
Asking = Yields[Verdict]


@dataclass(frozen=True)
class Finding:
    verdict: Verdict
    reading: Reading | None = None  # the one that is refuted
    sources: Sequence[Premise | Fact] = ()
    warning: str = ""


@dataclass
class Hearing:
    step: Step
    context: Context
    assumed: tuple[Fact, ...]
    ranges: Ranges
    question: Question
    obstacle: str = "it has no natural reading"

    @classmethod
    def of(cls, step: Step, context: Context, assumed: tuple[Fact, ...]) -> "Hearing":
        for side, member in (("left", step.left), ("right", step.right)):
            if member.problem:
                raise Unreadable(f"the {side} member is not read: {member.problem}")
        limit = _limit_of(step, context)
        ranges = context.ranges(step, assumed)
        notation = context.notation(step, ranges.facts)
        question = Question(step, notation, ranges.facts, ranges.stated, context.is_a_result, limit)
        return cls(step, context, assumed, ranges, question)

    @property
    def scene(self) -> Scene:
        return self.context.scene(self.step, self.assumed)

    @cached_property
    def _readings(self) -> Readings[Reading]:
        try:
            if self.step.relation != "∼" or self.question.limit:
                return self.question.readings()
        except Refused:
            raise
        except Unreadable as problem:  # the context may yet explain it
            self.obstacle = str(problem)
        return Readings((), complete=True)

    @property
    def as_it_stands(self) -> Sequence[Reading]:
        """Its readings with no help from the text around it."""
        return self._readings.found

    @property
    def is_complete(self) -> bool:
        return self._readings.complete


def is_worth_asking(reading: Reading) -> bool:
    """A term of unknown meaning cannot cancel unless it occurs twice."""
    return all(count > 1 for count in reading.opaque.values())


def hoped_for(claims: Sequence[Claim]) -> Yields[list[Verdict]]:
    """For when only a confirmation matters. What fails at a glance is not pursued to a witness."""
    verdicts = yield [replace(claim, hopeful=True) for claim in claims]
    for place, claim in enumerate(claims):
        if verdicts[place] == TOO_LABORIOUS:
            (verdicts[place],) = yield [claim]
    return verdicts


def within_rounding(reading: Reading) -> Yields[Finding | None]:
    """A calculation with rounded figures holds if their errors can make up the difference."""
    verdicts = yield [reading.carried] if reading.carried else []
    if not any(verdict.confirmed for verdict in verdicts):
        return None
    return Finding(up_to_rounding(verdicts[0]), sources=reading.premises)


def _limit_of(step: Step, context: Context) -> Limit | None:
    if step.relation == "∼" and (law := law_in(step.right.tree)) and law[0]:
        return None
    if step.relation in (*ARROWS, "∼"):
        if (limit := _limit_on_the_sign(step) or context.limit_named_for(step)) is None:
            raise Unreadable("the limit that is meant is not named beside it")
        return limit
    if step.relation == "≈" and not any(figure_of(m.tree) for m in (step.left, step.right)):
        raise Unreadable("an approximation with no stated accuracy is not checked")
    if step.relation not in (*RELATIONS, "≈", "≡"):
        raise Unreadable(f"the relation {step.relation} is not checked")
    return context.limit_named_for(step) if has_orders(step.right.tree) else None


def _limit_on_the_sign(step: Step) -> Limit | None:
    match parse(step.sign.note).found[0] if step.sign.note else None:
        case t.Joined((arrow,), (variable, point)) if arrow in ARROWS:
            return variable, arrow, point
    return None
