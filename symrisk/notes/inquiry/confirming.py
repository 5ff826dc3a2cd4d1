"""When a step is confirmed by its context: by the meaning of its terms, or by earlier results."""

from dataclasses import replace

import sympy as sp

from symrisk.kernel import SEEMS_TO_FAIL, Verdict
from symrisk.language import Functional, Independent, Property, free_symbols, subterms
from symrisk.latex.limits import Unreadable
from symrisk.notes.claims import Reading
from symrisk.notes.hearing import Finding, Hearing, Yields, within_rounding
from symrisk.notes.inquiry import consequences
from symrisk.notes.inquiry.inquiry import Inquiry, arbitrary_in, is_incomplete
from symrisk.notes.scene.phrases import Tag
from symrisk.notes.scene.premises import Premise

_MOST_VOTERS = 4


def confirmation(inquiry: Inquiry) -> Yields[Finding | None]:
    readings = inquiry.readings
    while found := (yield from inquiry.first_confirmed(readings)):
        if not (yield from _is_outvoted(inquiry, found)):
            return _unless_it_presumes(inquiry, found)
        readings = [r for r in readings if r.conventions != found.conventions]
    if len(readings) < len(inquiry.readings):
        return None
    # What the text has derived may itself be wrong, so the meaning of the terms comes first.
    if all(map(is_incomplete, inquiry.failed())):
        recalled = inquiry.readings_of(inquiry.question.recalling())
        recalled = [r for r in recalled if r not in inquiry.readings and r.left != r.right]
        if found := (yield from inquiry.first_confirmed(recalled)):
            return _unless_it_presumes(inquiry, found)
    for reading in inquiry.readings[:2] if not inquiry.role.instead else ():
        if rounded := (yield from within_rounding(reading)):
            return rounded
    unsettled = [verdict for verdict in inquiry.verdicts.values() if verdict != SEEMS_TO_FAIL]
    inquiry.obstacle = unsettled[0].reason if unsettled else inquiry.obstacle
    return (yield from _as_a_consequence(inquiry))


def _unless_it_presumes(inquiry: Inquiry, reading: Reading) -> Finding | None:
    verdict = inquiry.verdicts[reading]
    if presumption := _presumption(inquiry, reading, verdict):
        inquiry.obstacle = presumption
        return None
    return Finding(verdict, sources=reading.premises)


def _presumption(inquiry: Inquiry, reading: Reading, verdict: Verdict) -> str:
    """What the verdict rests on, where the text may be saying otherwise."""
    scene, here = inquiry.hearing.scene, inquiry.step.chain.sentence
    added = [each for each in verdict.assumptions if each not in reading.claim.assumptions]
    for condition in (each for each in added if isinstance(each, sp.Rel)):
        names = {symbol.name for symbol in free_symbols(condition)}
        is_a_range = len(names) > 1 and not isinstance(condition, sp.Ne)
        if is_a_range and names & inquiry.hearing.ranges.universal and _can_fail(condition):
            return "it holds only on part of the range that is stated"
    independent = [each.args[1:] for each in added if isinstance(each, Independent)]
    is_customary = all(
        any(x.name[0] in "NΔ" or " " in x.name for x in pair) for pair in independent
    )
    if independent and (
        scene.has_said(Tag.DEPENDENT, here, 2)
        or not (is_customary or scene.speaks_of_independence(here))
    ):
        return "it holds for independent variables, which the text does not say that they are"
    is_granted = any(
        isinstance(each, Property) and "density" in str(each.args[0]) for each in added
    )
    if is_granted and scene.has_said(Tag.ANY, here, 1):
        return "it holds for a law with a density, but it is claimed for any"
    is_conditional = any(
        isinstance(x, Functional) and len(x.args) > 1 for x in subterms(reading.claim.statement)
    )
    is_stale = scene.has_said(Tag.ALTERED, here, 1) and any(
        scene.is_altered(each.sentence, here) for each in reading.premises
    )
    if is_stale and not (arbitrary_in(reading.claim.statement) or is_conditional):
        return "it holds for the model as it was, which the text may have changed in words"
    return ""


def _can_fail(condition: sp.Rel) -> bool:
    """As t < λ can for positive symbols, and λt > 0 cannot."""
    sides = [side for side in condition.args if side != 0]
    return len(sides) > 1 or sides[0].has(sp.S.NegativeOne)


def _is_outvoted(inquiry: Inquiry, reading: Reading) -> Yields[bool]:
    """Whether it holds only in a convention that the steps around it do not follow."""
    chosen, voters, against = reading.conventions, 0, 0
    for other in inquiry.companions() if chosen else ():
        alike = [r for r in other.readings if r.conventions.keys() & chosen]
        if not alike:
            continue
        ours = [r for r in alike if all(chosen.get(k, n) == n for k, n in r.conventions.items())]
        if not (yield from other.first_confirmed(ours)):
            against += bool((yield from other.first_confirmed(alike)))
        elif not (yield from other.first_confirmed(r for r in alike if r not in ours)):
            return False
        if (voters := voters + 1) == _MOST_VOTERS:
            break
    if against:
        inquiry.obstacle = "it holds only in a convention that the steps around it do not follow"
    if against > 1:
        inquiry.outvoted |= {r for r in inquiry.readings if r.conventions == chosen}
    return bool(against)


def _as_a_consequence(inquiry: Inquiry) -> Yields[Finding | None]:
    hearing, step = inquiry.hearing, inquiry.step
    earlier = consequences.antecedent(step, hearing.context.neighbours(step, 1, 0))
    if not earlier:
        return None
    try:
        before = Hearing.of(earlier, hearing.context, hearing.assumed).as_it_stands
    except Unreadable:
        return None
    both = [*before[:1], *hearing.as_it_stands[:1]]
    if len(both) < 2 or any(reading.opaque for reading in both):
        return None
    (premise, conclusion), source = both, Premise(sentence=earlier.sentence, chain=earlier.chain)
    if solved := consequences.given(premise, conclusion, source):
        (verdict,) = yield [replace(solved.claim, hopeful=True)]
        if verdict.confirmed:
            reason = "it follows from the equation before it"
            return Finding(replace(verdict, reason=reason), sources=[source])
        is_self_contained = conclusion.symbols <= premise.symbols and consequences.is_signed(step)
        inquiry.non_sequitur = solved if verdict == SEEMS_TO_FAIL and is_self_contained else None
    if claim := consequences.as_a_root(premise, conclusion):
        verdict, itself = yield [replace(each, hopeful=True) for each in (claim, premise.claim)]
        if verdict.confirmed and itself == SEEMS_TO_FAIL:  # every value solves an identity
            reason = "it solves the equation before it"
            return Finding(replace(verdict, reason=reason), sources=[source])
    return None
