"""A step in its context.

A context is easily misread, so a failure in it shows less than one between explicit formulas. It
is reported only if the text is borne out in some other way: one small edit must mend the step.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, fields, replace
from decimal import Decimal, InvalidOperation
from functools import cached_property

import sympy as sp

from symrisk.kernel import OUT_OF_TIME, SEEMS_TO_FAIL, TOO_LABORIOUS, Status, Verdict
from symrisk.kernel.chance.variables import randoms
from symrisk.language import free_symbols
from symrisk.latex.limits import Refused, Unreadable
from symrisk.notes import consequences, repairs
from symrisk.notes.claims import Reading
from symrisk.notes.contextual import InItsContext, setting_of
from symrisk.notes.doubts import doubts, doubts_of_a_consequence
from symrisk.notes.hearing import Finding, Hearing, Yields, is_worth_asking, within_rounding
from symrisk.notes.meaning.rounding import figure_of
from symrisk.notes.roles import CONDITION, EQUATION, SUPPOSITION, Role, role_of
from symrisk.notes.scene.premises import Definition, Premise
from symrisk.notes.scene.shapes import has_operands
from symrisk.notes.text.chains import Step
from symrisk.notes.text.cues import Cue
from symrisk.notes.ways_out import closed

_COMPANIONS = 10  # steps on each side that may show which convention the author has
_MOST_ASKED = 4
_CLOSE = 8  # sentences
_ROUNDING = Decimal("0.02")


@dataclass
class Inquiry:
    hearing: Hearing
    role: Role
    obstacle: str = ""  # why it was not confirmed
    excuse: str = ""  # why it was not refuted
    _verdicts: dict[Reading, Verdict] = field(default_factory=dict)
    _outvoted: set[Reading] = field(default_factory=set)
    _non_sequitur: Reading | None = None  # it seems not to follow from the equation before it

    @property
    def step(self) -> Step:
        return self.hearing.step

    @cached_property
    def question(self) -> InItsContext:
        alone, scene = self.hearing.question, self.hearing.context.scenes[self.step.chain]
        parts = {each.name: getattr(alone, each.name) for each in fields(alone)}
        return InItsContext(**parts, setting=setting_of(self.step, scene))

    @cached_property
    def readings(self) -> list[Reading]:
        return self._readings_of(self.question)

    def _readings_of(self, question: InItsContext) -> list[Reading]:
        """Those to which the context makes a difference."""
        try:
            found = question.readings().found
        except Refused:
            raise
        except Unreadable as problem:
            self.obstacle = self.obstacle or str(problem)
            return []
        old = [reading.claim for reading in self.hearing.as_it_stands]
        return [
            r
            for r in found
            if r.claim not in old and not self._only_defines(r) and _can_be_tried(r)
        ]

    def _only_defines(self, reading: Reading) -> bool:
        pairs = (reading.left, reading.right), (reading.right, reading.left)
        names = any(one.is_Symbol and one not in free_symbols(other) for one, other in pairs)
        is_known = len(reading.claim.assumptions) > len(self.hearing.ranges.facts)
        repeats = self.role.instead and reading.left == reading.right
        return bool(repeats or (names and self.role.instead and not is_known))

    @staticmethod
    def is_incomplete(reading: Reading) -> bool:
        """Whether it has a variable with no law, or a term with no meaning, on one side only."""
        left, right = (
            {variable.name for variable in randoms(side) if variable.is_arbitrary}
            for side in (reading.left, reading.right)
        )
        is_tied = not (left or right) or free_symbols(reading.left) == free_symbols(reading.right)
        return left != right or not is_tied or not is_worth_asking(reading)

    # Confirming

    def confirmation(self) -> Yields[Finding | None]:
        readings = self.readings
        while found := (yield from self._first_confirmed(readings)):
            if not (yield from self._is_outvoted(found)):
                return Finding(self._verdicts[found], sources=found.premises)
            readings = [r for r in readings if r.conventions != found.conventions]
        if len(readings) < len(self.readings):
            return None
        # What the text has derived may itself be wrong, so the meaning of the terms comes first.
        failed = [r for r, verdict in self._verdicts.items() if verdict == SEEMS_TO_FAIL]
        if all(map(self.is_incomplete, failed)):
            recalled = self._readings_of(self.question.recalling())
            recalled = [r for r in recalled if r not in self.readings and r.left != r.right]
            if found := (yield from self._first_confirmed(recalled)):
                return Finding(self._verdicts[found], sources=found.premises)
        for reading in self.readings[:2] if not self.role.instead else ():
            if found_by_rounding := (yield from within_rounding(reading)):
                return found_by_rounding
        asked = [verdict for verdict in self._verdicts.values() if verdict != SEEMS_TO_FAIL]
        self.obstacle = asked[0].reason if asked else self.obstacle
        return (yield from self._as_a_consequence())

    def _first_confirmed(self, readings: Sequence[Reading]) -> Yields[Reading | None]:
        for reading in (r for r in readings if is_worth_asking(r) and not r.far_fetched):
            (self._verdicts[reading],) = yield [replace(reading.claim, hopeful=True)]
            if self._verdicts[reading].confirmed:
                return reading
            if self._verdicts[reading] in (OUT_OF_TIME, TOO_LABORIOUS):
                break  # its other readings are no quicker
        return None

    def _is_outvoted(self, reading: Reading) -> Yields[bool]:
        """Whether it holds only in a convention that the steps around it do not follow."""
        against = asked = 0
        for other in self._companions() if reading.conventions else ():
            if not (
                alike := [r for r in other.readings if r.conventions.keys() & reading.conventions]
            ):
                continue
            ours = [
                r
                for r in alike
                if all(reading.conventions.get(k, n) == n for k, n in r.conventions.items())
            ]
            if (asked := asked + 1) > _MOST_ASKED:
                break
            if (yield from other._first_confirmed(ours)):
                if not (yield from other._first_confirmed([r for r in alike if r not in ours])):
                    return False
            elif (yield from other._first_confirmed(alike)):
                against += 1
        if against:
            self.obstacle = "it holds only in a convention that the steps around it do not follow"
        if against > 1:
            self._outvoted |= {r for r in self.readings if r.conventions == reading.conventions}
        return bool(against)

    def _companions(self) -> Iterator["Inquiry"]:
        """The nearest first."""
        context = self.hearing.context
        for step in context.steps_around(self.step, _COMPANIONS):
            role = role_of(step, context)
            with suppress(Unreadable):
                if not role.instead or role.unless_derived:
                    other = Inquiry(Hearing.of(step, context, self.hearing.assumed), role)
                    if other.readings:
                        yield other

    def _as_a_consequence(self) -> Yields[Finding | None]:
        context, conclusion = self.hearing.context, self.hearing.as_it_stands[:1]
        earlier = consequences.antecedent(self.step, context.neighbours(self.step, 1, 0))
        if not (earlier and conclusion) or conclusion[0].opaque:
            return None
        try:
            premise = Hearing.of(earlier, context, self.hearing.assumed).as_it_stands[:1]
        except Unreadable:
            return None
        if not premise or premise[0].opaque:
            return None
        source = Premise(sentence=earlier.sentence, chain=earlier.chain)
        if solved := consequences.given(premise[0], conclusion[0], source):
            (verdict,) = yield [replace(solved.claim, hopeful=True)]
            if verdict.confirmed:
                reason = "it follows from the equation before it"
                return Finding(replace(verdict, reason=reason), sources=[source])
            is_self_contained = conclusion[0].symbols <= premise[0].symbols
            if verdict == SEEMS_TO_FAIL and is_self_contained and consequences.is_signed(self.step):
                self._non_sequitur = solved
        if claim := consequences.as_a_root(premise[0], conclusion[0]):
            verdict, itself = yield [replace(x, hopeful=True) for x in (claim, premise[0].claim)]
            if verdict.confirmed and itself == SEEMS_TO_FAIL:
                reason = "it solves the equation before it"
                return Finding(replace(verdict, reason=reason), sources=[source])
        return None

    # Refuting

    def refutation(self) -> Yields[Finding | None]:
        if self._non_sequitur:
            return (yield from self._refutation_of_a_consequence(self._non_sequitur))
        readings = [r for r in self.readings if r not in self._outvoted]
        tried = [r for r in readings if r in self._verdicts]
        failed = [
            r
            for r in tried
            if self._verdicts[r] == SEEMS_TO_FAIL or self._verdicts[r].status is Status.REFUTED
        ]
        if not failed or self._sets_up_something() or any(self._holds_in_part(r) for r in tried):
            return None
        excuses = {reading: next(self._doubts(reading), "") for reading in failed}
        sure = [reading for reading in failed if not excuses[reading]][:2]
        excuse = "no small edit mends it, so the text may mean something else"
        for reading in sure:
            if not (yield from self._is_borne_out(reading)):
                continue
            (verdict,) = yield [reading.claim]
            if verdict.status is not Status.REFUTED:
                excuse = verdict.reason
            elif not (excuse := (yield from self._way_out(reading, verdict))):
                return Finding(verdict, reading, reading.premises)
        self.excuse = f"it seems to fail, but {excuse if sure else excuses[failed[0]]}"
        return None

    def _refutation_of_a_consequence(self, reading: Reading) -> Yields[Finding | None]:
        doubt = next(doubts_of_a_consequence(self.step, reading, self.hearing.context), None)
        if doubt or not reading.symbols or not (yield from self._is_borne_out(reading)):
            return None
        (verdict,) = yield [reading.claim]
        if verdict.status is not Status.REFUTED:
            return None
        reason = "it does not follow from the equation before it"
        return Finding(replace(verdict, reason=reason), reading, reading.premises)

    def _holds_in_part(self, reading: Reading) -> bool:
        verdict = self._verdicts[reading]
        return verdict.confirmed or verdict.reason.startswith("it holds")

    def _sets_up_something(self) -> bool:
        step, chain = self.step, self.step.chain
        is_a_term = bool(step.left.tree and has_operands(step.left.tree))
        if self.role.instead in (EQUATION, CONDITION, SUPPOSITION):
            return True
        if self.role.instead and chain.mood and not is_a_term:
            return True
        return step.is_first and chain in self.hearing.context.premises

    def _doubts(self, reading: Reading) -> Iterator[str]:
        hearing = self.hearing
        if any(name.endswith(" ") or not name.isalnum() for name in reading.opaque):
            yield "it has a term of unknown meaning"
        if {v.name for v in randoms(reading.left) if v.is_arbitrary} != {
            v.name for v in randoms(reading.right) if v.is_arbitrary
        }:
            yield "the law of a variable in it is not known"
        is_general = reading.opaque or any(v.is_arbitrary for v in randoms(reading.claim.statement))
        if is_general and reading.claim.statement.has(sp.Limit):
            yield "the limit may rest on a hypothesis"
        yield from doubts(self.step, reading, hearing.ranges, hearing.context)
        if not reading.symbols and not any(
            v.is_arbitrary for v in randoms(reading.claim.statement)
        ):
            given = [p for p in reading.premises if not isinstance(p, Definition) or p.is_value]
            reach = _CLOSE if randoms(reading.claim.statement) else 0  # a value changes more easily
            if (
                not given
                or self.step.chain.sentence.number - max(p.sentence.number for p in given) > reach
            ):
                yield "the numbers that it was checked with stand far from it"
            if any(
                Cue.LOOSE in each.cues()
                for each in hearing.context.neighbours(self.step, _CLOSE, 1)
            ):
                yield "the text may not mean it exactly"

    def _is_borne_out(self, reading: Reading) -> Yields[bool]:
        if not reading.symbols and any(
            figure_of(m.tree) for m in (self.step.left, self.step.right)
        ):
            return not randoms(reading.claim.statement) or not self.is_incomplete(reading)
        for side in repairs.SIDES:
            if (
                yield from repairs.mendings(
                    reading, side, self.hearing.context.passage.document.macros
                )
            ):
                return True
        return False

    def _way_out(self, reading: Reading, verdict: Verdict) -> Yields[str]:
        if _may_be_rounding(self.step, verdict):
            return "rounding may account for the difference"
        in_general = reading.claim.in_general
        masses = [
            replace(reading.claim, statement=each, tolerance=None, in_general=in_general)
            for each in reading.provisos
        ]
        if not all(each.confirmed for each in (yield masses)):
            return "the formula that was taken for a law is not seen to have mass 1"
        alike = [reading, *(r for r in self.readings if r.far_fetched)]
        return (
            yield from closed(
                self.hearing,
                alike,
                is_mended=bool(
                    reading.symbols and self.step.names & {x.name for x in reading.symbols}
                ),
            )
        )


def _can_be_tried(reading: Reading) -> bool:
    """The examples have all their moments, and so would confirm that E[X] < ∞."""
    is_general = any(variable.is_arbitrary for variable in randoms(reading.claim.statement))
    return not (is_general and sp.oo in (reading.left, reading.right))


def _may_be_rounding(step: Step, verdict: Verdict) -> bool:
    """A figure is often worked out from others that were rounded, or read from a table."""
    with suppress(InvalidOperation, AttributeError):
        left, right = Decimal(verdict.witness.left), Decimal(verdict.witness.right)  # type: ignore[union-attr]
        has_a_figure = any(figure_of(member.tree) for member in (step.left, step.right))
        return has_a_figure and abs(left - right) <= _ROUNDING * abs(left)
    return False
