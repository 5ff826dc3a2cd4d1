"""The explanations for a failed step that the kernel can put to the test."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import sympy as sp

from symrisk.kernel import Claim, Status, Verdict, undecided
from symrisk.language import free_symbols, fresh, rebuild, substitute, together
from symrisk.latex import tree as t
from symrisk.notes.claims import Question, Reading
from symrisk.notes.context import Context
from symrisk.notes.doubts import shown
from symrisk.notes.hearing import Hearing, Yields, hoped_for
from symrisk.notes.text.chains import Step
from symrisk.notes.text.facts import Fact
from symrisk.notes.text.ranges import Ranges

_MOST_TIES = 8

# Letters that this field ties together without saying so each time, in terms of one number.
_FRACTION = sp.Symbol("#")
_CONVENTIONS = {
    "q may be 1 - p": {"p": _FRACTION, "q": 1 - _FRACTION},
    "i, v, d and δ may be those of compound interest": {
        "v": _FRACTION,
        "d": 1 - _FRACTION,
        "i": 1 / _FRACTION - 1,
        "delta": -sp.log(_FRACTION),
    },
}


class WayOut(NamedTuple):
    """It is closed only if its claim is refuted. One with no claim stays open."""

    claim: Claim | None
    excuse: str


def excused(doubt: str) -> Verdict:
    return undecided(f"it fails as it stands, but {doubt}")


def stray_symbol(hearing: Hearing, reading: Reading, only_written: bool = False) -> Yields[str]:
    """The excuse that a symbol on one side gives, unless it cancels there.

    With `only_written`, a parameter of a law that the step leaves out counts as a dropped factor.
    """
    for name, claim in lone_symbols(hearing.step, reading, hearing.ranges, hearing.assumed).items():
        counts = name in hearing.step.names or not only_written
        if counts and not (yield from hoped_for([claim]))[0].confirmed:
            return f"{shown(name)} is on one side only, and may stand for something"
    return ""


def closed(hearing: Hearing, readings: Sequence[Reading]) -> Yields[str]:
    """The first way out that stays open, or nothing if each is closed."""
    ways = list(ways_out(readings[0].question, readings, hearing.ranges, hearing.context))
    if untestable := [way for way in ways if way.claim is None]:
        return untestable[0].excuse
    for claim, excuse in ways:
        if claim and (yield [claim])[0].status is not Status.REFUTED:
            return excuse
    return ""


def ways_out(
    question: Question, readings: Sequence[Reading], ranges: Ranges, context: Context
) -> Iterator[WayOut]:
    """Those that the text offers; and a convention, alone or together with any of them."""
    names = frozenset(symbol.name for symbol in readings[0].symbols) - ranges.universal
    offered = list(_in_the_text(question, readings, names, ranges, context))
    yield from offered
    claims = [*(reading.claim for reading in readings), *(way.claim for way in offered)]
    for claim in dict.fromkeys(filter(None, claims)):
        yield from _by_convention(claim, names)


def _in_the_text(
    question: Question,
    readings: Sequence[Reading],
    names: frozenset[str],
    ranges: Ranges,
    context: Context,
) -> Iterator[WayOut]:
    for reading in readings:
        if reading.far_fetched:
            yield WayOut(reading.claim, f"it may be that {reading.far_fetched}")
        if reading.rounded:
            yield WayOut(reading.rounded, "rounding may account for the difference")
    ties = context.ties(question.step, names)
    if len(ties) > _MOST_TIES:
        yield WayOut(None, "the text ties its symbols together in many ways")
        return
    in_force = context.in_force(question.step, names, ranges)
    for facts in filter(None, [in_force, *([tie] for tie in ties)]):
        lines = ", ".join(map(str, sorted({fact.line for fact in facts})))
        for reading in question.under(facts).readings().found:
            if len(_tied_by(reading.unread) & names) > 1:
                yield WayOut(None, f"it may rest on line {lines}")
            elif not reading.far_fetched:
                yield WayOut(reading.rounded or reading.claim, f"it may rest on line {lines}")


def _by_convention(claim: Claim, names: frozenset[str]) -> Iterator[WayOut]:
    whole = together(claim.statement, *claim.assumptions)
    for excuse, meanings in _CONVENTIONS.items():
        values = {x: meanings[x.name] for x in free_symbols(whole) if x.name in meanings}
        if len(values) > 1 and names & meanings.keys():
            statement, *assumptions = substitute(whole, values)
            assumptions += [_FRACTION > 0, _FRACTION < 1]
            unstated = claim.unstated | {_FRACTION}
            changes = {
                "statement": statement,
                "assumptions": tuple(assumptions),
                "unstated": unstated,
            }
            yield WayOut(replace(claim, **changes), excuse)


def _tied_by(unread: Sequence[Fact]) -> set[str | None]:
    """The symbols that equations such as μ = E[X] and σ² = Var X may tie together unseen."""
    equations = (fact for fact in unread if fact.sign == "=")
    return {n for fact in equations for n in (fact.names if fact.is_explicit else [fact.defined])}


def lone_symbols(
    step: Step, reading: Reading, ranges: Ranges, assumed: Sequence[Fact]
) -> dict[str, Claim]:
    """For each symbol on one side only, the claim that it cancels there, as x does in tx/x.

    One that does not cancel may have been given a value in words.
    """
    trees = filter(None, (step.left.tree, step.right.tree))
    integrals = (node for tree in trees for node in t.walk(tree) if isinstance(node, t.Integral))
    accounted = {*ranges.universal, *map(t.bound_name, integrals)}
    accounted.update(*(fact.names for fact in assumed if fact.defined in step.names))
    claims = {}
    for side, other in ((reading.left, reading.right), (reading.right, reading.left)):
        for x in sorted(free_symbols(side) - free_symbols(other), key=str):
            if x.name not in accounted:
                claims[x.name] = _does_not_depend(side, x, reading)
    return claims


def _does_not_depend(member: sp.Expr, x: sp.Symbol, reading: Reading) -> Claim:
    y = fresh(x, reading.symbols, **({"integer": True} if x.is_integer else {}))
    assumptions = reading.claim.assumptions
    return Claim(
        rebuild(sp.Eq, [member, substitute(member, {x: y})]),
        (*assumptions, *(substitute(assumption, {x: y}) for assumption in assumptions)),
        reading.claim.unstated | {x, y},
        in_general=reading.claim.in_general,
    )
