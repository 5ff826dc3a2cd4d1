"""When a step is refuted in its context.

A context is easily misread, so a failure in it shows less than one between explicit formulas. It
is reported only if the reading is borne out twice: one small edit must mend the step, and no
prose that symrisk does not understand may stand between the step and the law that it fails for.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal, InvalidOperation

import sympy as sp

from symrisk.kernel import Status, Verdict
from symrisk.kernel.chance.variables import randoms
from symrisk.language import Functional, ValueAtRisk, subterms
from symrisk.notes import repairs
from symrisk.notes.claims import Reading
from symrisk.notes.doubts import doubts, doubts_of_a_consequence
from symrisk.notes.hearing import Finding, Yields
from symrisk.notes.inquiry.inquiry import Inquiry, arbitrary_in
from symrisk.notes.meaning.rounding import figure_of
from symrisk.notes.roles import CONDITION, EQUATION, SUPPOSITION
from symrisk.notes.scene.premises import Definition, Law, Premise
from symrisk.notes.scene.quiet import place_of
from symrisk.notes.scene.shapes import has_operands
from symrisk.notes.text.chains import Step
from symrisk.notes.text.cues import Cue
from symrisk.notes.ways_out import closed, stray_symbol

_CLOSE = 8  # sentences
_ROUNDING = Decimal("0.02")


def refutation(inquiry: Inquiry) -> Yields[Finding | None]:
    if inquiry.non_sequitur:
        return (yield from _of_a_consequence(inquiry, inquiry.non_sequitur))
    standing = [reading for reading in inquiry.readings if reading not in inquiry.outvoted]
    failed = [reading for reading in inquiry.failed() if reading in standing]
    verdicts = (inquiry.verdicts[r] for r in standing if r in inquiry.verdicts)
    holds_in_part = any(each.confirmed or each.reason.startswith("it holds") for each in verdicts)
    if not failed or holds_in_part or _sets_up_something(inquiry):
        return None
    excuses = {reading: next(_doubts(inquiry, reading), "") for reading in failed}
    excuse = excuses[failed[0]]
    for reading in [reading for reading in failed if not excuses[reading]][:2]:
        found = yield from _borne_out(inquiry, reading)
        if isinstance(found, Verdict):
            return Finding(found, reading, reading.premises)
        excuse = found
    inquiry.obstacle = f"it seems to fail, but {excuse}"
    return None


def _borne_out(inquiry: Inquiry, reading: Reading) -> Yields[Verdict | str]:
    """The refutation, or an excuse. The quickest questions come first."""
    if not (yield from _model_is_unchanged(inquiry, reading)):
        return "the text may have changed the model in words"
    is_in_symbols = bool(inquiry.step.names & {symbol.name for symbol in reading.symbols})
    if excuse := (yield from stray_symbol(inquiry.hearing, reading, only_written=is_in_symbols)):
        return excuse
    (verdict,) = yield [reading.claim]
    if verdict.status is not Status.REFUTED:
        return verdict.reason
    if excuse := (yield from _way_out(inquiry, reading, verdict)):
        return excuse
    if not (yield from _is_mended(inquiry, reading)):
        return "no small edit mends it, so the text may mean something else"
    return verdict


def _of_a_consequence(inquiry: Inquiry, reading: Reading) -> Yields[Finding | None]:
    doubt = next(doubts_of_a_consequence(inquiry.step, reading, inquiry.hearing.context), None)
    if doubt or not reading.symbols or not (yield from _is_mended(inquiry, reading)):
        return None
    (verdict,) = yield [reading.claim]
    if verdict.status is not Status.REFUTED:
        return None
    reason = "it does not follow from the equation before it"
    return Finding(replace(verdict, reason=reason), reading, reading.premises)


def _sets_up_something(inquiry: Inquiry) -> bool:
    step, instead = inquiry.step, inquiry.role.instead
    is_a_term = bool(step.left.tree and has_operands(step.left.tree))
    return (
        instead in (EQUATION, CONDITION, SUPPOSITION)
        or bool(instead and step.chain.mood and not is_a_term)
        or inquiry.hearing.context.sets_up(step)
    )


def _doubts(inquiry: Inquiry, reading: Reading) -> Iterator[str]:
    step, context, statement = inquiry.step, inquiry.hearing.context, reading.claim.statement
    if any(not name.isalnum() for name in reading.opaque):
        yield "it has a term of unknown meaning"
    if arbitrary_in(reading.left) != arbitrary_in(reading.right):
        yield "the law of a variable in it is not known"
    if reading.opaque or arbitrary_in(statement):
        if statement.has(sp.Limit):
            yield "the limit may rest on a hypothesis"
        operators = [part for part in subterms(statement) if isinstance(part, Functional)]
        is_short = step.stands_alone and (len(operators) <= 2 or statement.has(ValueAtRisk))
        if is_short and not context.is_quiet_before(step):
            yield "it may rest on a hypothesis in words"
    elif not reading.symbols:
        if any(Cue.LOOSE in each.cues() for each in context.neighbours(step, _CLOSE, 1)):
            yield "the text may not mean it exactly"
        if not _specifics(reading):
            yield "the text gives no numbers for it"
    yield from doubts(step, reading, inquiry.hearing.ranges, context)


def _specifics(reading: Reading) -> list[Premise]:
    """The laws and the values that it was read with, in the order of the text."""
    specific = (
        premise
        for premise in reading.premises
        if isinstance(premise, Law) or (isinstance(premise, Definition) and premise.is_value)
    )
    return sorted(specific, key=place_of)


def _model_is_unchanged(inquiry: Inquiry, reading: Reading) -> Yields[bool]:
    """Since it was given, or since another step has been confirmed with it."""
    step, context = inquiry.step, inquiry.hearing.context
    given = _specifics(reading)
    if not given or context.is_quiet(given[-1].sentence, place_of(given[-1])[1], step):
        return True
    for other in inquiry.companions():
        sentence, position = other.step.sentence, other.step.position
        is_later = (sentence.number, position) >= (step.sentence.number, step.position)
        if sentence is step.sentence if is_later else context.is_quiet(sentence, position, step):
            telling = (r for r in other.readings if given[-1] in r.premises and _tells(r))
            if (yield from other.first_confirmed(telling)):
                return True
    return False


def _tells(reading: Reading) -> bool:
    """A step with a random variable on each side may hold whatever its law is."""
    return not (randoms(reading.left) and randoms(reading.right))


def _is_mended(inquiry: Inquiry, reading: Reading) -> Yields[bool]:
    step, macros = inquiry.step, inquiry.hearing.context.macros()
    if not reading.symbols and _has_a_figure(step):  # it is mended by working it out
        return not arbitrary_in(reading.claim.statement)
    for side in repairs.SIDES:
        if (yield from repairs.mendings(reading, side, macros)):
            return True
    return False


def _has_a_figure(step: Step) -> bool:
    return any(figure_of(member.tree) for member in (step.left, step.right))


def _way_out(inquiry: Inquiry, reading: Reading, verdict: Verdict) -> Yields[str]:
    if _has_a_figure(inquiry.step) and _is_near_miss(verdict):
        return "rounding may account for the difference"
    masses = [replace(reading.claim, statement=each, tolerance=None) for each in reading.provisos]
    if not all(each.confirmed for each in (yield masses)):
        return "the formula that was taken for a law is not seen to have mass 1"
    alike = [reading, *(other for other in inquiry.readings if other.far_fetched)]
    return (yield from closed(inquiry.hearing, alike))


def _is_near_miss(verdict: Verdict) -> bool:
    """A figure is often worked out from others that were rounded, or read from a table."""
    with suppress(InvalidOperation):
        if witness := verdict.witness:
            left, right = Decimal(witness.left), Decimal(witness.right)
            return abs(left - right) <= _ROUNDING * abs(left)
    return False
