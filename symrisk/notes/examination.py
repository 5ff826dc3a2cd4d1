"""From a step to its verdict.

An examination is a generator: it yields the claims that it wants decided, and is sent their
verdicts. So the kernel gets the claims of all steps in a few large batches.
"""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

from symrisk.kernel import SEEMS_TO_FAIL, Status, Verdict, skipped, undecided, under_all_readings
from symrisk.language import free_symbols
from symrisk.latex.limits import Refused, Unreadable
from symrisk.notes import repairs
from symrisk.notes.claims import Reading
from symrisk.notes.context import Context
from symrisk.notes.doubts import doubts, holds_only_in_part, shown
from symrisk.notes.hearing import (
    Asking,
    Finding,
    Hearing,
    Yields,
    hoped_for,
    is_worth_asking,
    within_rounding,
)
from symrisk.notes.inquiry import bounds, confirming, refuting
from symrisk.notes.inquiry.inquiry import Inquiry, is_incomplete
from symrisk.notes.results import Checked, Repair
from symrisk.notes.roles import CONDITION, DEFINITION, Role, role_of
from symrisk.notes.text.chains import INEQUALITIES, Chain, Member, Step
from symrisk.notes.text.cues import Cue
from symrisk.notes.text.facts import Fact
from symrisk.notes.text.passage import refused
from symrisk.notes.ways_out import closed, excused, stray_symbol

Examining = Yields[Checked]


@dataclass
class Examination:
    step: Step
    context: Context
    assumed: tuple[Fact, ...]

    @cached_property
    def role(self) -> Role:
        return role_of(self.step, self.context)

    @cached_property
    def hearing(self) -> Hearing:
        return Hearing.of(self.step, self.context, self.assumed)

    @cached_property
    def inquiry(self) -> Inquiry:
        return Inquiry(self.hearing, self.role)

    def run(self) -> Examining:
        found = yield from self.finding()
        repair = None
        if found.verdict.status is Status.REFUTED and found.reading:
            repair = yield from self.repair(found.verdict, found.reading)
            for reading in self.inquiry.readings[:1] if not (repair or found.sources) else ():
                repair = yield from self.repair(found.verdict, reading)  # it may need q = 1 − p
        return Checked(self.step, found.verdict, repair, tuple(found.sources), found.warning)

    def finding(self) -> Yields[Finding]:
        role = self.role
        otherwise = Finding(skipped(role.instead))
        if role.instead and not (role.unless_identity or role.unless_derived):
            return otherwise
        try:
            inquiry = self.inquiry
            if not role.instead:
                return (yield from self.claim(inquiry))
            if role.unless_identity and (verdict := (yield from self.identity())).confirmed:
                return Finding(verdict)
            if role.unless_derived:
                return (
                    (yield from confirming.confirmation(inquiry))
                    or (yield from refuting.refutation(inquiry))
                    or (yield from bounds.refutation(inquiry))
                    or otherwise
                )
            return otherwise
        except Unreadable as problem:
            found = otherwise if role.instead else Finding(undecided(str(problem)))
            return replace(found, warning=refused(problem) if isinstance(problem, Refused) else "")
        except RecursionError:
            return Finding(undecided("it is nested too deeply"))

    def identity(self) -> Asking:
        readings = [r for r in self.hearing.as_it_stands if not r.far_fetched]
        readings = [r for r in readings if is_worth_asking(r) and not holds_only_in_part(r)]
        if not readings or readings[0].opaque:
            return undecided("it is no identity")
        return under_all_readings((yield [reading.claim for reading in readings]))

    def claim(self, inquiry: Inquiry) -> Yields[Finding]:
        readings = [reading for reading in self.hearing.as_it_stands if not reading.far_fetched]
        asked = [reading.claim for reading in readings if is_worth_asking(reading)]
        verdict = under_all_readings((yield asked) or [undecided(self.hearing.obstacle)])
        if verdict.confirmed:
            return Finding((yield from self.unless_it_is_idle(verdict, readings[0])))
        if (
            readings
            and readings[0].carried
            and not readings[0].opaque
            and (found := (yield from within_rounding(readings[0])))
        ):
            return found
        if readings and not readings[0].opaque:
            defined = yield from self.with_definitions(readings[0], hopeful=True)
            if defined.verdict.confirmed:
                return defined
        if found := (yield from confirming.confirmation(inquiry)):
            return found
        opaque = [name for reading in readings for name in reading.opaque]
        if not opaque and verdict.status is Status.REFUTED:
            verdict = yield from self.refutation(verdict, readings)
            if verdict.status is Status.REFUTED:
                return Finding(verdict, readings[0])
        found = (yield from refuting.refutation(inquiry)) or (yield from bounds.refutation(inquiry))
        if found:
            return found
        if self.context.sets_up(self.step):
            return Finding(skipped(DEFINITION))
        if opaque:
            verdict = undecided(inquiry.obstacle or f"it needs the meaning of {shown(opaque[0])}")
        elif inquiry.failed() and inquiry.obstacle.startswith(SEEMS_TO_FAIL.reason):
            verdict = undecided(inquiry.obstacle)
        return Finding(verdict)

    def unless_it_is_idle(self, verdict: Verdict, reading: Reading) -> Asking:
        """It may hold only because of what the kernel has assumed."""
        steps = self.step.chain.steps
        against_a_number = not (free_symbols(reading.left) and free_symbols(reading.right))
        assumed_more = len(verdict.assumptions) > len(reading.claim.assumptions)
        if against_a_number and assumed_more and all(s.relation in INEQUALITIES for s in steps):
            return skipped(CONDITION)  # as σ² > 0 is
        if (
            _assumes_more_than_signs(verdict, reading)
            and (yield from self.with_definitions(reading)).verdict.status is Status.REFUTED
        ):
            return undecided("it holds only on a range that the text's definitions rule out")
        return verdict

    def with_definitions(self, reading: Reading, hopeful: bool = False) -> Yields[Finding]:
        """The step under the ranges and constraints in force. A failure is no finding by itself."""
        names = frozenset(symbol.name for symbol in reading.symbols) - set(reading.opaque)
        facts = self.context.in_force(self.step, names, self.hearing.ranges)
        facts = [fact for fact in facts if self.is_premise(fact, reading)]
        try:
            found = self.hearing.question.under(facts).readings().found if facts else ()
        except Refused:
            raise
        except Unreadable as problem:
            return Finding(undecided(str(problem)))
        readings = [r for r in found if is_worth_asking(r) and not r.far_fetched]
        claims = [r.claim for r in readings if r.claim != reading.claim]
        verdicts = (yield from hoped_for(claims)) if hopeful else (yield claims)
        verdict = under_all_readings(verdicts or [undecided("it is not settled")])
        return Finding(verdict, sources=facts)

    def is_premise(self, fact: Fact, reading: Reading) -> bool:
        """Whether a fact is sure enough to confirm a step with."""
        in_sentence = fact.sentence in (self.step.sentence, self.step.chain.sentence)
        if in_sentence and not (fact.is_value and _is_for_another_clause(fact, self.step)):
            return True
        if self.hearing.scene.is_altered(fact.sentence, self.step.sentence):
            return fact.is_range
        if fact.is_value:  # an old value would confirm 2/λ² = 2/λ
            sides = (free_symbols(side) for side in (reading.left, reading.right))
            return not fact.names <= {symbol.name for symbol in frozenset.intersection(*sides)}
        return fact.is_near(self.step) or fact.mood is Cue.DEFINE

    def refutation(self, verdict: Verdict, readings: Sequence[Reading]) -> Asking:
        """The step has failed. Report that only if each way out fails too."""
        hearing = self.hearing
        if not hearing.is_complete:
            return excused("it has too many readings to try")
        for reading in readings:
            if doubt := next(doubts(self.step, reading, hearing.ranges, self.context), None):
                return excused(doubt)
        excuse = yield from stray_symbol(hearing, hearing.as_it_stands[0])
        excuse = excuse or (yield from closed(hearing, hearing.as_it_stands))
        return excused(excuse) if excuse else verdict

    # Repairs

    def repair(self, verdict: Verdict, reading: Reading) -> Yields[Repair | None]:
        macros = self.context.macros()
        is_second = yield from self.fails_with_its_neighbour(self.step.left)
        # A member that breaks two steps is to blame.
        for side in reversed(repairs.SIDES) if is_second else repairs.SIDES:
            old: Member = getattr(self.step, side)
            for mended in (yield from repairs.mendings(reading, side, macros, verdict.witness)):
                if (yield from self.neighbour_holds_with(old, mended.member)):
                    return Repair(side, mended.member.text)
        return None

    def beside(self, member: Member) -> tuple[list[Reading], bool]:
        """The readings of the member's other step, and whether that one can be held against it."""
        for step in self.step.chain.steps:
            if step is not self.step and member in (step.left, step.right):
                with suppress(Unreadable):
                    hearing, role = (
                        Hearing.of(step, self.context, self.assumed),
                        role_of(step, self.context),
                    )
                    readings = [
                        *(() if role.instead else hearing.as_it_stands),
                        *Inquiry(hearing, role).readings,
                    ]
                    readings = list(filter(is_worth_asking, readings))
                    is_open = role.instead or all(r.opaque or is_incomplete(r) for r in readings)
                    return readings, not is_open
        return [], False

    def fails_with_its_neighbour(self, member: Member) -> Yields[bool]:
        readings, counts = self.beside(member)
        return counts and not (yield from _any_holds(readings))

    def neighbour_holds_with(self, old: Member, new: Member) -> Yields[bool]:
        readings, counts = self.beside(old)
        if (yield from _any_holds(repairs.reading_with(r, old, new) for r in readings)):
            return True
        return not (counts or (yield from _any_holds(readings)))


def _any_holds(readings: Iterable[Reading | None]) -> Yields[bool]:
    for reading in filter(None, readings):
        if (yield [replace(reading.claim, hopeful=True)])[0].confirmed:
            return True
    return False


def _assumes_more_than_signs(verdict: Verdict, reading: Reading) -> bool:
    added = (a for a in verdict.assumptions if a not in reading.claim.assumptions)
    return any(
        a.rel_op != "!=" and not (a.lhs.is_Symbol and a.rel_op == ">" and a.rhs == 0) for a in added
    )


def _is_for_another_clause(fact: Fact, step: Step) -> bool:
    """As n = 0 is in "it is clear for n = 0, and if it holds for n, then …"."""
    between = step.chain.sentence.items[fact.chain.position + 1 : step.chain.position]
    return fact.sentence is step.chain.sentence and any(
        bool(item.steps and not item.members[0].name)
        if isinstance(item, Chain)
        else Cue.SUPPOSE in item.cues
        for item in between
    )
