"""From a step to its verdict.

An examination is a generator: it yields the claims that it wants decided, and is sent their
verdicts. So the kernel gets the claims of all steps in a few large batches.
"""

from collections.abc import Generator, Sequence
from dataclasses import dataclass, replace

import sympy as sp

from symrisk.kernel import Claim, Status, Verdict, skipped, undecided, under_all_readings
from symrisk.language import free_symbols, fresh, rebuild, substitute
from symrisk.latex import tree as t
from symrisk.latex.limits import Refused, Unreadable
from symrisk.latex.parser import parse
from symrisk.notes.claims import Limit, Question, Reading
from symrisk.notes.context import Context, Ranges
from symrisk.notes.doubts import doubts, holds_only_in_part, shown
from symrisk.notes.meaning.functions import RELATIONS
from symrisk.notes.meaning.rounding import figure_of
from symrisk.notes.roles import CONDITION, role_of
from symrisk.notes.text import facts as f
from symrisk.notes.text.chains import ARROWS, INEQUALITIES, Step
from symrisk.notes.text.cues import Cue
from symrisk.notes.text.facts import Fact
from symrisk.notes.text.passage import refused

Asking = Generator[list[Claim], list[Verdict], Verdict]

_MOST_TIES = 8


@dataclass
class Examination:
    step: Step
    context: Context
    assumed: Sequence[Fact]

    def run(self) -> Asking:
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
            return skipped(CONDITION) if self.only_bounds(readings[0], verdict) else verdict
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
        """The step under what the text has defined. This can confirm it, and never refutes it."""
        step = self.step
        names = {symbol.name for symbol in reading.symbols} - set(reading.opaque)
        functions = self.context.functions(step)
        facts = self.context.in_force(step, names, self.ranges)
        facts = [fact for fact in facts if self.is_premise(fact, reading)]
        if not facts and functions.keys().isdisjoint(name.rstrip("'") for name in reading.opaque):
            return undecided("the text defines nothing that it uses")
        question = self.under(facts)
        question = replace(question, notation=replace(question.notation, functions=functions))
        try:
            readings = [r for r in question.readings().found if not r.far_fetched]
        except Refused:
            raise
        except Unreadable as problem:
            return undecided(str(problem))
        claims = [r.claim for r in readings if _is_worth_asking(r) and r.claim != reading.claim]
        return under_all_readings([undecided("it is not settled"), *(yield claims)])

    def is_premise(self, fact: Fact, reading: Reading) -> bool:
        """Whether a fact is sure enough to confirm a step with."""
        if fact.sentence in (self.step.sentence, self.step.chain.sentence):
            return True
        if fact.is_value:  # an old value would confirm 2/λ² = 2/λ
            sides = (free_symbols(side) for side in (reading.left, reading.right))
            return not fact.names <= {symbol.name for symbol in frozenset.intersection(*sides)}
        return self.context.is_near(fact, self.step) or fact.mood is Cue.DEFINE

    def under(self, facts: Sequence[Fact]) -> Question:
        question = self.question
        integers = {name for fact in facts if fact.sign == f.INTEGER for name in fact.names}
        notation = replace(question.notation, integers=question.notation.integers | integers)
        return replace(question, facts=(*question.facts, *facts), notation=notation)

    def refutation(self, verdict: Verdict, readings: Sequence[Reading]) -> Asking:
        """The step has failed. Report that only if each way out fails too."""
        natural = readings[0]
        ways_out: list[tuple[Claim, str]] = []
        for reading in readings:
            if reading.far_fetched:
                ways_out.append((reading.claim, f"it may be that {reading.far_fetched}"))
            if reading.rounded:
                ways_out.append((reading.rounded, "rounding may account for the difference"))
        names = frozenset(symbol.name for symbol in natural.symbols) - self.ranges.universal
        ties = self.context.ties(self.step, names)
        if len(ties) > _MOST_TIES:
            return _excused("the text ties its symbols together in many ways")
        in_force = self.context.in_force(self.step, names, self.ranges)
        for facts in filter(None, [in_force, *([tie] for tie in ties)]):
            lines = ", ".join(map(str, sorted({fact.line for fact in facts})))
            for reading in self.under(facts).readings().found:
                unread = frozenset().union(
                    *(
                        x.names if x.is_explicit else {x.defined}
                        for x in reading.unread
                        if x.sign == "="
                    )
                )
                if len(unread & names) > 1:
                    return _excused(f"it may rest on line {lines}")
                if not reading.far_fetched:
                    ways_out.append(
                        (reading.rounded or reading.claim, f"it may rest on line {lines}")
                    )
        lone = self.lone_symbols(natural)
        verdicts = yield [claim for claim, _ in ways_out] + list(lone.values())
        for name, immaterial in zip(lone, verdicts[len(ways_out) :], strict=True):
            if not immaterial.confirmed:
                return _excused(f"{shown(name)} is on one side only, and may stand for something")
        for (_, excuse), outcome in zip(ways_out, verdicts, strict=False):
            if outcome.status is not Status.REFUTED:
                return _excused(excuse)
        return verdict

    def lone_symbols(self, reading: Reading) -> dict[str, Claim]:
        """For each symbol on one side only, the claim that it cancels there, as x does in tx/x."""
        trees = filter(None, (self.step.left.tree, self.step.right.tree))
        integrals = (n for tree in trees for n in t.walk(tree) if isinstance(n, t.Integral))
        accounted = self.ranges.universal | {t.bound_name(node) for node in integrals}
        accounted |= {fact.defined for fact in self.assumed}
        given = [fact for fact in self.assumed if fact.defined]
        accounted = accounted.union(
            *(fact.names for fact in given if fact.defined in self.step.names)
        )
        claims = {}
        for side, other in ((reading.left, reading.right), (reading.right, reading.left)):
            for x in sorted(free_symbols(side) - free_symbols(other), key=str):
                if x.name not in accounted:
                    y = (
                        fresh(x, reading.symbols, integer=True)
                        if x.is_integer
                        else fresh(x, reading.symbols)
                    )
                    claim, swap = reading.claim, {x: y}
                    claims[x.name] = Claim(
                        rebuild(sp.Eq, [side, substitute(side, swap)]),
                        (*claim.assumptions, *(substitute(a, swap) for a in claim.assumptions)),
                        claim.unstated | {x, y},
                    )
        return claims


def _excused(doubt: str) -> Verdict:
    return undecided(f"it fails as it stands, but {doubt}")


def _is_worth_asking(reading: Reading) -> bool:
    """A term of unknown meaning cannot cancel unless it occurs twice."""
    return all(count > 1 for count in reading.opaque.values())


def _limit_on_the_sign(step: Step) -> Limit | None:
    match parse(step.sign.note).found[0] if step.sign.note else None:
        case t.Joined((arrow,), (variable, point)) if arrow in ARROWS:
            return variable, arrow, point
    return None
