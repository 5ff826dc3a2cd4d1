"""A formula that cannot be a probability, whatever the law is: P(T > t) = exp(λt)."""

from dataclasses import replace

import sympy as sp

from symrisk.kernel import Claim, Status
from symrisk.language import free_symbols, rebuild
from symrisk.latex import tree as t
from symrisk.notes.claims import Reading
from symrisk.notes.doubts import doubts_of_a_consequence
from symrisk.notes.hearing import Finding, Hearing, Yields
from symrisk.notes.inquiry.inquiry import Inquiry
from symrisk.notes.scene import shapes
from symrisk.notes.text.chains import Member
from symrisk.notes.text.cues import Cue

_POSITIVE = ("lambda", "sigma", "t", "k", "n")  # by custom; any other letter may have either sign


def refutation(inquiry: Inquiry) -> Yields[Finding | None]:
    hearing = inquiry.hearing
    step, readings = hearing.step, hearing.as_it_stands
    if (
        step.relation != "="
        or step.chain.mood not in (None, Cue.ASSERT)
        or not _is_a_probability(step.left)
    ):
        return None
    if not readings or not all(_is_in_plain_terms(hearing, reading) for reading in readings):
        return None
    for reading in readings:
        is_beyond = _claim(reading, sp.Gt)
        if (yield [replace(is_beyond, hopeful=True)])[0].status is not Status.PROVED:
            return None
    (verdict,) = yield [_claim(readings[0], sp.Le)]
    if verdict.status is not Status.REFUTED or not verdict.witness:
        return None
    witness = replace(verdict.witness, left="at most 1", right=verdict.witness.left)
    verdict = replace(verdict, reason="a probability cannot exceed 1", witness=witness)
    return Finding(verdict, next(iter(inquiry.failed()), None))  # a law may show the repair


def _is_a_probability(member: Member) -> bool:
    if not (call := member.tree and shapes.call_in(member.tree)):
        return False
    head, arguments = call
    is_an_event = isinstance(arguments[0], t.Joined) and arguments[0].joints[0] in "<≤=≥>"
    return shapes.OPERATORS.get(head.letter) == "P" and head.is_bare and is_an_event


def _is_in_plain_terms(hearing: Hearing, reading: Reading) -> bool:
    """Its letters have their customary signs, and it is not in per cent or a rough bound."""
    step, context = hearing.step, hearing.context
    names = {symbol.name for symbol in free_symbols(reading.right)}
    facts = (x for name in sorted(names & set(_POSITIVE)) for x in context.in_block(name, step))
    near = (fact for fact in facts if fact.is_near(step))
    return (
        bool(names)
        and reading.right.has(sp.exp)
        and len(reading.opaque) == 1
        and not any(fact.defined in _POSITIVE and not fact.is_value for fact in near)
        and not any(doubts_of_a_consequence(step, reading, context))
    )


def _claim(reading: Reading, relation: type[sp.Rel]) -> Claim:
    symbols = sorted(free_symbols(reading.right), key=str)
    signs = (rebuild(sp.Gt, [x, sp.S.Zero]) for x in symbols if x.name in _POSITIVE)
    assumptions = tuple(dict.fromkeys((*reading.claim.assumptions, *signs)))
    return Claim(rebuild(relation, [reading.right, sp.S.One]), assumptions)
