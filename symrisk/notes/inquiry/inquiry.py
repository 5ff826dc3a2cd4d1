"""The readings of a step in its context, and what the kernel has said of them so far."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property

import sympy as sp

from symrisk.kernel import OUT_OF_TIME, SEEMS_TO_FAIL, TOO_LABORIOUS, Status, Verdict
from symrisk.kernel.chance.variables import randoms
from symrisk.language import free_symbols
from symrisk.latex.limits import Refused, Unreadable
from symrisk.notes.claims import Reading
from symrisk.notes.hearing import Hearing, Yields, is_worth_asking
from symrisk.notes.inquiry.question import InItsContext, setting_of
from symrisk.notes.roles import Role, role_of
from symrisk.notes.text.chains import Step

_COMPANIONS = 10  # steps on each side


@dataclass
class Inquiry:
    hearing: Hearing
    role: Role
    obstacle: str = ""  # why the step is not settled
    verdicts: dict[Reading, Verdict] = field(default_factory=dict)
    outvoted: set[Reading] = field(default_factory=set)  # in a convention that the text has not
    non_sequitur: Reading | None = None  # it seems not to follow from the equation before it

    @property
    def step(self) -> Step:
        return self.hearing.step

    @cached_property
    def question(self) -> InItsContext:
        setting = setting_of(self.step, self.hearing.scene)
        return InItsContext(**vars(self.hearing.question), setting=setting)

    @cached_property
    def readings(self) -> list[Reading]:
        return self.readings_of(self.question)

    def readings_of(self, question: InItsContext) -> list[Reading]:
        """Those to which the context makes a difference."""
        try:
            found = question.readings().found
        except Refused:
            raise
        except Unreadable as problem:
            self.obstacle = self.obstacle or str(problem)
            return []
        return [r for r in found if r not in self.hearing.as_it_stands and self._is_a_claim(r)]

    def _is_a_claim(self, reading: Reading) -> bool:
        left, right = reading.left, reading.right
        if arbitrary_in(reading.claim.statement) and sp.oo in (left, right):
            return False  # E[X] < ∞ is a hypothesis, and the examples would confirm it
        pairs = (left, right), (right, left)
        names = any(one.is_Symbol and one not in free_symbols(other) for one, other in pairs)
        has_moments = len(reading.claim.assumptions) > len(self.hearing.ranges.facts)
        return not (self.role.instead and (left == right or (names and not has_moments)))

    def first_confirmed(self, readings: Iterable[Reading]) -> Yields[Reading | None]:
        for reading in (r for r in readings if is_worth_asking(r) and not r.far_fetched):
            (verdict,) = yield [replace(reading.claim, hopeful=True)]
            self.verdicts[reading] = verdict
            if verdict.confirmed:
                return reading
            if verdict in (OUT_OF_TIME, TOO_LABORIOUS):  # its other readings are no quicker
                break
        return None

    def failed(self) -> list[Reading]:
        return [
            reading
            for reading, verdict in self.verdicts.items()
            if verdict == SEEMS_TO_FAIL or verdict.status is Status.REFUTED
        ]

    def companions(self) -> Iterator["Inquiry"]:
        """Those into the steps around it, the nearest first."""
        context = self.hearing.context
        for step in context.steps_around(self.step, _COMPANIONS):
            role = role_of(step, context)
            with suppress(Unreadable):
                if not role.instead or role.unless_derived:
                    yield Inquiry(Hearing.of(step, context, self.hearing.assumed), role)


def arbitrary_in(node: sp.Basic) -> set[str]:
    return {variable.name for variable in randoms(node) if variable.is_arbitrary}


def is_incomplete(reading: Reading) -> bool:
    """Whether it has a variable with no law, or a term with no meaning, on one side only."""
    left, right = arbitrary_in(reading.left), arbitrary_in(reading.right)
    is_tied = not (left or right) or free_symbols(reading.left) == free_symbols(reading.right)
    return left != right or not is_tied or not is_worth_asking(reading)
