"""The search for a small edit of one member that makes a step hold."""

from collections.abc import Generator, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from decimal import Decimal, InvalidOperation
from functools import lru_cache

import sympy as sp

from symrisk.kernel import Claim, Verdict, Witness
from symrisk.kernel.chance.arithmetic import folded
from symrisk.kernel.chance.explicit import has_operators
from symrisk.language import same
from symrisk.latex.layout import Statement, lay_out
from symrisk.latex.lexer import lex
from symrisk.latex.limits import Unreadable
from symrisk.latex.macros import Macros, expanded
from symrisk.latex.tokens import Token
from symrisk.notes.claims import Reading
from symrisk.notes.documents.source import Source
from symrisk.notes.edits import Editor, letters_in
from symrisk.notes.meaning.rounding import figure_of
from symrisk.notes.text.chains import ARROWS, Member, Step

SIDES = ("right", "left")  # of two members that differ, the later is the likelier slip
_MOST_LETTERS = 6
_MOST_CONFIRMED = 3


@dataclass(frozen=True)
class Mended:
    side: str
    member: Member


def member_from(text: str, macros: Macros) -> Member | None:
    """What is suggested is read back as the author's own text would be."""
    with suppress(Unreadable):
        return _member_of(text, tuple(expanded(text, macros)))
    return None


@lru_cache(maxsize=1500)
def _member_of(text: str, tokens: tuple[Token, ...]) -> Member | None:
    """The same edits are tried for each reading, and for the steps on both sides of a member."""
    with suppress(Unreadable):
        match lay_out(lex(tokens).lexemes, lambda word: False):
            case [Statement([lexemes], [])]:
                member = Member.read(Source("", text), lexemes, 0)
                return replace(member, start=0, end=len(text)) if member.tree else None
    return None


def reading_with(reading: Reading, old: Member, new: Member) -> Reading | None:
    step = reading.question.step
    with suppress(Unreadable, RecursionError):
        return reading.with_members(*(new if m is old else m for m in (step.left, step.right)))
    return None


def mendings(
    reading: Reading, side: str, macros: Macros, witness: Witness | None = None
) -> Generator[list[Claim], list[Verdict], list[Mended]]:
    """The edits that the kernel confirms, from the first round that has any."""
    step = reading.question.step
    if step.relation not in ("=", "≈", *ARROWS):  # too many edits mend an inequality
        return []
    member: Member = getattr(step, side)
    letters = letters_in(f"{member.text} {step.left.text} {step.right.text}")[:_MOST_LETTERS]
    rounds = [_recomputed(step, side, witness), *Editor(member.text, letters).rounds()]
    seen = {member.text}
    for texts in rounds:
        candidates = dict(_candidates(reading, side, texts, macros.copy(), seen))
        if not candidates:
            continue
        (glance,) = yield [replace(reading.claim, alternatives=tuple(candidates))]
        members = list(candidates.values())
        edited = [
            (m, reading_with(reading, member, m)) for m in (members[n] for n in glance.shortlist)
        ]
        found: list[Mended] = []
        for new, again in edited:
            if again and len(found) < _MOST_CONFIRMED and (yield [again.claim])[0].confirmed:
                found.append(Mended(side, new))
        if found:
            return found
    return []


def _candidates(
    reading: Reading, side: str, texts: Iterable[str], macros: Macros, seen: set[str]
) -> Iterator[tuple[sp.Basic, Member]]:
    statements = {reading.claim.statement}
    for text in (text for text in texts if text and text not in seen):
        seen.add(text)
        with suppress(Unreadable, RecursionError):
            if new := member_from(text, macros):
                statement = reading.statement_with(side, new)
                if statement not in statements and not _is_idle(statement, reading, new):
                    statements.add(statement)
                    yield statement, new


def _is_idle(statement: sp.Basic, reading: Reading, new: Member) -> bool:
    """Nobody meant to write the same on both sides."""
    step = reading.question.step
    sides = statement.args[:2]
    is_a_sum = not reading.symbols and not has_operators(statement)  # it is meant to be worked out
    is_defined = bool(reading.premises) and not has_operators(statement)  # and so not as printed
    if new.tree in (step.left.tree, step.right.tree):
        return True
    return not (is_a_sum or is_defined) and same(*map(folded, sides))


def _recomputed(step: Step, side: str, witness: Witness | None) -> Iterator[str]:
    """A printed number, as the other member has it."""
    member: Member = getattr(step, side)
    figure = figure_of(member.tree)
    if not (figure and witness) or witness.at or figure.scale != 1:
        return
    with suppress(InvalidOperation):
        value = Decimal(witness.left if side == "right" else witness.right)
        _, mark, decimals = figure.number.text.replace("{,}", ".").partition(".")
        if mark and decimals.isdigit():
            value = round(value, len(decimals))
        text = format(value, "f")
        yield text.replace(".", "{,}") if "{,}" in member.text else text
