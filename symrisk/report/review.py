"""Checked notes as the templates of the review see them."""

import re
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any

from symrisk.kernel import Status
from symrisk.latex.limits import Refused
from symrisk.latex.macros import Expander, Macros
from symrisk.latex.tokens import Stream, Token
from symrisk.latex.typesetting.boxes import Row, Words
from symrisk.latex.typesetting.reading import read
from symrisk.notes.documents import pieces
from symrisk.notes.documents.source import Place, Source
from symrisk.notes.findings import Finding, findings_in
from symrisk.notes.notices import where
from symrisk.notes.prose import chains
from symrisk.notes.results import Checked
from symrisk.report.chains import Step
from symrisk.report.prose import capitalised, prose
from symrisk.report.text import (
    NUMERAL,
    Code,
    Formula,
    Text,
    joined,
    math_in,
    numeral,
    text,
)
from symrisk.words import counted

_LONGEST = 1500  # tokens; a longer member is quoted in part, as it was typed
_VERDICTS = {
    Status.REFUTED: (r"\times", "fails at a point within its assumptions"),
    Status.UNDECIDED: ("?", "not settled, which says nothing of whether it is right"),
    Status.PROVED: (r"\checkmark", "has an exact argument"),
    Status.TESTED: (
        r"\approx",
        "has no proof, but holds at many points, or for several unlike laws",
    ),
    Status.SKIPPED: (r"\circ", "claims nothing: a definition, a condition, an equation to solve"),
}


@dataclass(frozen=True)
class Tally:
    name: str
    mark: Formula
    meaning: str
    count: int


@dataclass(frozen=True)
class Erratum:
    place: str
    chain: tuple[Step, ...]
    evidence: tuple[Text, ...]
    repair: tuple[Step, ...]
    replacement: str
    rule: str


@dataclass(frozen=True)
class Item:
    line: str
    verdict: str
    mark: Formula
    text: Text
    reason: Text
    erratum: int | None
    suspicion: int | None


@dataclass(frozen=True)
class File:
    path: str
    steps: tuple[Item, ...]


def variables(documents: Sequence[pieces.Document], checked: Sequence[Checked]) -> dict[str, Any]:
    quotes, findings = _Quotes(documents), findings_in(checked)
    errors, doubts = ([x for x in findings if x.is_an_error is kind] for kind in (True, False))
    errata, suspicions = (
        {each.step: n for n, found in enumerate(group, 1) for each in found.steps}
        for group in (errors, doubts)
    )
    counts = Counter(Status(each.verdict) for each in checked)
    return {
        "summary": _summary(documents, counts, len(errors), len(doubts)),
        "verdicts": [
            Tally(str(status), math_in(mark), meaning, counts[status])
            for status, (mark, meaning) in _VERDICTS.items()
        ],
        "errata": [_erratum(finding, quotes) for finding in errors],
        "suspicions": [_erratum(finding, quotes) for finding in doubts],
        "files": [
            File(
                path,
                tuple(
                    _item(each, quotes, errata.get(each.step), suspicions.get(each.step))
                    for each in steps
                ),
            )
            for path, steps in groupby(checked, lambda each: each.step.place.path)
        ],
    }


class _Quotes:
    """Parts of the notes as their reader sees them, with the author's macros expanded."""

    def __init__(self, documents: Sequence[pieces.Document]) -> None:
        self._formulas: dict[Source, dict[int, list[Token]]] = {}
        self._macros: dict[Source, Macros] = {}
        for document in documents:
            for piece in document.pieces:
                if isinstance(piece, pieces.Formula):
                    self._formulas.setdefault(piece.source, {})[piece.start] = piece.tokens
                    self._macros[piece.source] = document.macros
        self._starts = {source: sorted(found) for source, found in self._formulas.items()}

    def member(self, member: chains.Member) -> Row:
        return self._between(member.source, member.start, member.end)

    def sign(self, step: chains.Step) -> Row:
        """A macro that holds the sign and more has no place for the sign alone."""
        if step.right.start < step.sign.end and step.right.text:
            return ()
        return self._between(step.right.source, step.sign.start, step.sign.end)

    def step(self, step: chains.Step) -> tuple[Row, Row]:
        """The left member, and the sign with the right one."""
        if not (sign := self.sign(step)):
            start = step.left.start if step.left.source is step.right.source else step.right.start
            return (), self._between(step.right.source, start, step.right.end)
        return self.member(step.left), sign + self.member(step.right)

    def typed(self, formula: str, beside: Source) -> Row:
        expander = Expander(Stream(formula), self._macros[beside].copy())
        return _boxes(list(iter(expander.take, None)), formula)

    def _between(self, source: Source, start: int, end: int) -> Row:
        starts = self._starts[source]
        near = starts[max(0, bisect_left(starts, start) - 1) : bisect_left(starts, end)]
        tokens = (token for place in near for token in self._formulas[source][place])
        return _boxes([t for t in tokens if start <= t.start < end], source.text[start:end])


def _boxes(tokens: list[Token], typed: str) -> Row:
    try:
        if len(tokens) <= _LONGEST:
            return read(tokens)
    except Refused:
        pass
    return (Words(_shortened(typed), is_code=True),)


def _shortened(words: str, most: int = 400) -> str:
    words = " ".join(words.split())
    return words if len(words) <= most else words[:most] + "…"


def _quoted(row: Row, continued: bool = False) -> Formula:
    return Formula(row, continued, _quoted=True)


def _summary(
    documents: Sequence[pieces.Document], counts: Counter[Status], errata: int, doubts: int
) -> Text:
    paths = [Code(document.path) for document in documents]
    named = joined(paths, ", ", " and ") if len(paths) <= 6 else text(f"{len(paths)} files")
    if not (steps := counts.total()):
        return text("No steps were found in ", named, ", so nothing was checked.")
    outcome = {0: "It refuted none.", 1: "There is one erratum."}.get(
        errata, f"There are {errata} errata."
    )
    if doubts:
        outcome += f" It suspects {counted(doubts, 'slip')} that it cannot show beyond doubt."
    if claims := steps - counts[Status.SKIPPED]:
        share = 100 * (claims - counts[Status.UNDECIDED]) // claims
        outcome += f" It decided {share}% of {counted(claims, 'claim')}."
    return text(
        f"symrisk read {steps} step{'s' * (steps > 1)} in ",
        named,
        f". {outcome} A step is one relation sign with the two members beside it.",
    )


def _item(checked: Checked, quotes: _Quotes, erratum: int | None, suspicion: int | None) -> Item:
    step, assumptions = checked.step, checked.assumptions
    left, right = quotes.step(step)
    reason = [prose(_shortened(checked.reason))]
    reason += [text("assuming ", _listed(assumptions))] if assumptions else []
    return Item(
        _line(step.place),
        checked.verdict,
        math_in(_VERDICTS[Status(checked.verdict)][0]),
        text(_quoted(left + right)),
        joined(reason, ", "),
        erratum,
        suspicion,
    )


def _listed(assumptions: Sequence[str]) -> Text:
    """As a textbook lists them: `α, β > 0`."""
    positive = [each[:-4] for each in assumptions if re.fullmatch(r"\w+ > 0", each)]
    parts = [each for each in assumptions if each[:-4] not in positive or each[-4:] != " > 0"]
    parts += [f"{', '.join(positive)} > 0"] * bool(positive)
    return joined([prose(_shortened(each)) for each in parts], "; ")


def _line(place: Place) -> str:
    return f"{place.cell}:{place.line}" if place.cell else str(place.line)


def _erratum(finding: Finding, quotes: _Quotes) -> Erratum:
    first, *others = (each.step for each in finding.steps)
    rows = [*quotes.step(first), *(quotes.step(step)[1] for step in others)]
    mended = []
    if (repair := finding.repair) and rows[0]:
        member = quotes.typed(repair.text, finding.member.source)
        mended = (
            [member, *rows[1:]]
            if repair.side == "left"
            else [rows[0], quotes.sign(first) + member, *rows[2:]]
        )
    return Erratum(
        str(first.place),
        _chain(rows),
        tuple(_evidence(finding, quotes)),
        _chain(mended),
        " ".join(repair.text.split()) if repair else "",
        finding.lead.rule or "",
    )


def _chain(rows: Sequence[Row]) -> tuple[Step, ...]:
    return tuple(
        Step(_quoted(() if n else rows[0]), _quoted(row, True)) for n, row in enumerate(rows[1:])
    )


def _evidence(finding: Finding, quotes: _Quotes) -> Iterator[Text]:
    names, reason = [("the left member", "the right")], finding.headline
    if len(finding.steps) > 1:
        reason = reason.replace("this member", "the middle member")
        names = [("the first member", "the middle one"), ("the middle one", "the last")]
    sentences = [text(prose(capitalised(_shortened(reason).rstrip("."))), ".")]
    for each, pair in zip(finding.steps, names, strict=True):
        sentences += _witness(each, *pair)
    if assumptions := finding.lead.assumptions:
        sentences.append(text("This assumes ", _listed(assumptions), "."))
    yield joined(sentences, " ")
    for origin in finding.sources:
        formula = _quoted(quotes.typed(origin.text, finding.member.source))
        elsewhere = origin.place.path != finding.member.source.path
        line = Code(str(origin.place)) if elsewhere else f"line {_line(origin.place)}"
        if origin.in_words:
            yield text("It uses what ", line, " says in words.")
        else:
            yield text("It uses ", formula, ", from ", line, ".")


def _witness(checked: Checked, left: str, right: str) -> Iterator[Text]:
    if witness := checked.witness:
        point = where(witness["at"])
        start = text(prose(capitalised(point)), f", {left}") if point else left.capitalize()
        values = [_value(witness[side]) for side in ("left", "right")]
        yield text(start, " is ", values[0], f" and {right} is ", values[1], ".")


def _value(number: str) -> Text:
    return text(numeral(number)) if NUMERAL.fullmatch(number) else prose(number)
