"""From a step to its verdict.

An examination is a generator: it yields the claims that it wants decided, and is sent their
verdicts. So the kernel gets the claims of all steps in a few large batches.
"""

from collections.abc import Generator, Sequence
from dataclasses import dataclass, replace

from symrisk.kernel import Claim, Status, Verdict, skipped, undecided, under_all_readings
from symrisk.language import free_symbols
from symrisk.latex import tree as t
from symrisk.latex.limits import Refused, Unreadable
from symrisk.latex.parser import parse
from symrisk.notes.claims import Limit, Question, Reading
from symrisk.notes.context import Context, Ranges
from symrisk.notes.doubts import doubts, holds_only_in_part, shown
from symrisk.notes.meaning.functions import RELATIONS
from symrisk.notes.meaning.rounding import figure_of
from symrisk.notes.results import Checked
from symrisk.notes.roles import CONDITION, role_of
from symrisk.notes.text.chains import ARROWS, INEQUALITIES, Chain, Step
from symrisk.notes.text.cues import Cue
from symrisk.notes.text.facts import Fact
from symrisk.notes.text.passage import refused
from symrisk.notes.ways_out import lone_symbols, ways_out

Asking = Generator[list[Claim], list[Verdict], Verdict]
Examining = Generator[list[Claim], list[Verdict], Checked]


@dataclass
class Examination:
    step: Step
    context: Context
    assumed: Sequence[Fact]

    def run(self) -> Examining:
        return Checked(self.step, (yield from self.verdict()))

    def verdict(self) -> Asking:
        role = role_of(self.step, self.context)
        if role.instead and not role.unless_identity:
            return skipped(role.instead)
        try:
            self.prepare()
            if role.instead:
                return (yield from self.identity_or(role.instead))
            return (yield from self.claim())
        except Unreadable as problem:
            if isinstance(problem, Refused):
                document = self.context.passage.document
                document.warn(self.step.right.source, self.step.sign.start, refused(problem))
            return skipped(role.instead) if role.instead else undecided(str(problem))
        except RecursionError:
            return undecided("it is nested too deeply")

    def prepare(self) -> None:
        step, context = self.step, self.context
        for side, member in (("left", step.left), ("right", step.right)):
            if member.problem:
                raise Unreadable(f"the {side} member is not read: {member.problem}")
        limit = None
        if step.relation in (*ARROWS, "∼"):
            limit = _limit_on_the_sign(step) or context.limit_named_for(step)
            if limit is None:
                raise Unreadable("the limit that is meant is not named beside it")
        elif step.relation == "≈" and not any(figure_of(m.tree) for m in (step.left, step.right)):
            raise Unreadable("an approximation with no stated accuracy is not checked")
        elif step.relation not in (*RELATIONS, "≈", "≡"):
            raise Unreadable(f"the relation {step.relation} is not checked")
        self.ranges: Ranges = context.ranges(step, self.assumed)
        notation = context.notation(step, self.ranges.facts)
        self.question = Question(
            step, notation, self.ranges.facts, self.ranges.stated, context.results, limit
        )

    def identity_or(self, instead: str) -> Asking:
        readings = [r for r in self.question.readings().found if not r.far_fetched]
        readings = [r for r in readings if _is_worth_asking(r) and not holds_only_in_part(r)]
        if readings and not readings[0].opaque:
            verdict = under_all_readings((yield [reading.claim for reading in readings]))
            if verdict.confirmed:
                return verdict
        return skipped(instead)

    def claim(self) -> Asking:
        found = self.question.readings()
        readings = [reading for reading in found.found if not reading.far_fetched]
        if not readings:
            raise Unreadable("it has no natural reading")
        asked = [reading for reading in readings if _is_worth_asking(reading)]
        verdicts = yield [reading.claim for reading in asked]
        if verdicts and (verdict := under_all_readings(verdicts)).confirmed:
            if self.only_bounds(readings[0], verdict):
                return skipped(CONDITION)
            if _assumes_more_than_signs(verdict, readings[0]):
                defined = yield from self.with_definitions(readings[0])
                if defined.status is Status.REFUTED:
                    return undecided(
                        "it holds only on a range that the text's definitions rule out"
                    )
            return verdict
        if (in_context := (yield from self.with_definitions(readings[0]))).confirmed:
            return in_context
        if opaque := [name for reading in readings for name in reading.opaque]:
            return undecided(f"it needs the meaning of {shown(opaque[0])}")
        if verdict.status is not Status.REFUTED:
            return verdict
        if not found.complete:
            return _excused("it has too many readings to try")
        for reading in readings:
            if doubt := next(doubts(self.step, reading, self.ranges, self.context), None):
                return _excused(doubt)
        return (yield from self.refutation(verdict, found.found))

    def only_bounds(self, reading: Reading, verdict: Verdict) -> bool:
        """Whether the step is like σ² > 0, which holds only because σ > 0 was assumed."""
        steps = self.step.chain.steps
        against_a_number = not (free_symbols(reading.left) and free_symbols(reading.right))
        assumed_more = len(verdict.assumptions) > len(reading.claim.assumptions)
        return against_a_number and assumed_more and all(s.relation in INEQUALITIES for s in steps)

    def with_definitions(self, reading: Reading) -> Asking:
        """The step under what the text has defined. A failure here is no finding by itself."""
        step = self.step
        names = {symbol.name for symbol in reading.symbols} - set(reading.opaque)
        functions = self.context.functions(step)
        facts = self.context.in_force(step, names, self.ranges)
        facts = [fact for fact in facts if self.is_premise(fact, reading)]
        if not facts and functions.keys().isdisjoint(name.rstrip("'") for name in reading.opaque):
            return undecided("the text defines nothing that it uses")
        question = self.question.under(facts)
        question = replace(question, notation=replace(question.notation, functions=functions))
        try:
            readings = [r for r in question.readings().found if not r.far_fetched]
        except Refused:
            raise
        except Unreadable as problem:
            return undecided(str(problem))
        claims = [r.claim for r in readings if _is_worth_asking(r) and r.claim != reading.claim]
        return under_all_readings((yield claims) or [undecided("it is not settled")])

    def is_premise(self, fact: Fact, reading: Reading) -> bool:
        """Whether a fact is sure enough to confirm a step with."""
        in_sentence = fact.sentence in (self.step.sentence, self.step.chain.sentence)
        if in_sentence and not (fact.is_value and _is_for_another_clause(fact, self.step)):
            return True
        if fact.is_value:  # an old value would confirm 2/λ² = 2/λ
            sides = (free_symbols(side) for side in (reading.left, reading.right))
            return not fact.names <= {symbol.name for symbol in frozenset.intersection(*sides)}
        return self.context.is_near(fact, self.step) or fact.mood is Cue.DEFINE

    def refutation(self, verdict: Verdict, readings: Sequence[Reading]) -> Asking:
        """The step has failed. Report that only if each way out fails too."""
        ways = list(ways_out(self.question, readings, self.ranges, self.context))
        if untestable := [way for way in ways if way.claim is None]:
            return _excused(untestable[0].excuse)
        lone = lone_symbols(self.step, readings[0], self.ranges, self.assumed)
        outcomes = yield [*lone.values(), *(way.claim for way in ways if way.claim)]
        for name, cancels in zip(lone, outcomes, strict=False):
            if not cancels.confirmed:
                return _excused(f"{shown(name)} is on one side only, and may stand for something")
        for way, outcome in zip(ways, outcomes[len(lone) :], strict=True):
            if outcome.status is not Status.REFUTED:
                return _excused(way.excuse)
        return verdict


def _excused(doubt: str) -> Verdict:
    return undecided(f"it fails as it stands, but {doubt}")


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


def _is_worth_asking(reading: Reading) -> bool:
    """A term of unknown meaning cannot cancel unless it occurs twice."""
    return all(count > 1 for count in reading.opaque.values())


def _limit_on_the_sign(step: Step) -> Limit | None:
    match parse(step.sign.note).found[0] if step.sign.note else None:
        case t.Joined((arrow,), (variable, point)) if arrow in ARROWS:
            return variable, arrow, point
    return None
