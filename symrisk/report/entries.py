"""Verified derivations as the templates of the sheet and the book see them."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from string import ascii_uppercase

import sympy as sp

from symrisk.derive import outline
from symrisk.derive.verification import Verification
from symrisk.errors import SymriskError
from symrisk.kernel.proofs import moves
from symrisk.language import ForAll, Statement, declared, free_symbols, quantified
from symrisk.language.densities import HasDensity
from symrisk.latex.printer import latex, pieces
from symrisk.latex.printing.tex import RELATIONS
from symrisk.report.chains import Step, width_of
from symrisk.report.drawing import Drawing
from symrisk.report.illustrations import figure_for
from symrisk.report.prose import capitalised, prose
from symrisk.report.text import (
    Formula,
    Link,
    Text,
    conditions,
    formula,
    in_one_line,
    joined,
    math_in,
    numeral,
    phrase,
    scope,
    sentence,
    text,
)
from symrisk.values.worked import worked

_WORTH_NAMES = 6  # more results than these are told apart by their names
_WORTH_A_LETTER = 19  # ems, for a condition that at least three entries of a topic share


class NotVerified(SymriskError):
    pass


@dataclass(frozen=True)
class Result:
    formula: Formula
    where: Text


@dataclass(frozen=True)
class Passage:
    lead: Text
    chain: tuple[Step, ...]


@dataclass(frozen=True)
class Theorem:
    anchor: str
    number: str
    name: Text
    text: Text
    hypotheses: Text
    statement: tuple[Step, ...]
    introduces: Text
    cited_by: Text


@dataclass(frozen=True)
class Entry:
    id: str
    anchor: str
    number: str
    title: Text
    verdict: str
    idea: Text
    assumptions: Text
    definitions: tuple[Text, ...]
    in_brief: Text
    results: tuple[Result, ...]
    statement: tuple[Step, ...]  # the results with their conditions, as one display
    passages: tuple[Passage, ...]
    pitfalls: tuple[tuple[Step, ...], ...]
    cites: Text
    used_by: Text
    example: Passage | None = None
    figure: Drawing | None = None


@dataclass(frozen=True)
class Topic:
    anchor: str
    number: str
    title: Text
    shared: Mapping[str, Text]  # the conditions that `in_brief` refers to by a letter
    entries: tuple[Entry, ...]


def require_verified(results: Sequence[Verification]) -> None:
    if failed := [f"{r.id} is {r.verdict.status}" for r in results if not r.verdict.confirmed]:
        raise NotVerified(
            f"only verified derivations go into a report, and {', '.join(failed)}; `symrisk "
            "verify` says why"
        )


def anchor(name: str) -> str:
    return re.sub("[^a-z0-9]+", "-", name.lower().replace("/", " in ")).strip("-")


class Contents:
    """The derivations by topic, with references between them. A fragment has no numbers."""

    def __init__(self, results: Sequence[Verification], titles: Mapping[str, str], numbered: bool):
        require_verified(results)
        self._topics: dict[str, list[Verification]] = {}
        for result in results:
            self._topics.setdefault(result._outline.topic, []).append(result)
        self._outlines = [r._outline for topic in self._topics.values() for r in topic]
        self._theorems = list(dict.fromkeys(t for d in self._outlines for t in d.cites))
        self._titles, self._numbered = titles, numbered
        self._numbers = {
            result.id: f"{section}.{n}"
            for section, topic in enumerate(self._topics.values(), 1)
            for n, result in enumerate(topic, 1)
        }
        self._cited = {theorem.name: n for n, theorem in enumerate(self._theorems, 1)}

    def topics(self, illustrated: bool = False) -> list[Topic]:
        found = []
        for n, (title, results) in enumerate(self._topics.items(), 1):
            letters = _shared([result._outline for result in results])
            shared = {letter: sentence(condition) for condition, letter in letters.items()}
            entries = tuple(self._entry(result, letters) for result in results)
            if illustrated:
                entries = tuple(
                    replace(entry, example=_example(result._outline), figure=figure_for(entry.id))
                    for entry, result in zip(entries, results, strict=True)
                )
            found.append(Topic(f"topic-{n}", str(n), prose(title), shared, entries))
        return found

    def theorems(self) -> list[Theorem]:
        return [self._theorem(theorem, n) for n, theorem in enumerate(self._theorems, 1)]

    def _entry(self, result: Verification, letters: Mapping[Statement, str]) -> Entry:
        d = result._outline
        everywhere = [c for c in d.results[0].where if all(c in r.where for r in d.results)]
        stated = free_symbols(sp.Tuple(*(r.statement for r in d.results), *d.assumptions))
        named = ", ".join(letters[c] for c in _tidied(d.in_brief) if c in letters)
        brief = [*(c for c in _tidied(d.in_brief) if c not in letters), *declared(stated)]
        unusual = (x for x in stated if x.name not in ("i", "j", "k", "n"))
        many = len(d.results) > _WORTH_NAMES
        return Entry(
            d.id,
            anchor(d.id),
            self._numbers[d.id],
            prose(d.title),
            str(result.verdict.status),
            prose(d.idea),
            _listed(conditions([*_tidied(d.assumptions), *declared(stated)]), _integers(stated)),
            tuple(map(sentence, _tidied(d.definitions))),
            _listed(
                text(f"({named})" * bool(named)),
                conditions([*brief, *everywhere]),
                _integers(frozenset(unusual)),
            ),
            tuple(
                Result(
                    in_one_line(sentence(r.statement, inline=False)),
                    _listed(
                        prose(r.remark * many), scope([c for c in r.where if c not in everywhere])
                    ),
                )
                for r in d.results
            ),
            tuple(_stated(r.statement, r.where, r.remark * many) for r in d.results),
            tuple(self._passages(d.passages)),
            tuple((_stated(p.statement, p.where, p.remark),) for p in d.pitfalls),
            joined((self._reference(theorem.name) for theorem in d.cites), "; "),
            self._all_of(other.id for other in self._outlines if _mentions(other, d.id)),
        )

    def _theorem(self, theorem: moves.Theorem, n: int) -> Theorem:
        return Theorem(
            f"theorem-{n}",
            f"T{n}",
            prose(capitalised(theorem.name)),
            prose(theorem.text),
            conditions(theorem.hypotheses),
            tuple(
                _stated(c.body, c.conditions) for c in map(quantified, theorem.conclusions.values())
            ),
            joined(map(formula, theorem.introduces), ", ", " and "),
            self._all_of(d.id for d in self._outlines if _mentions(d, theorem.name)),
        )

    def _passages(self, passages: Sequence[outline.Passage]) -> Iterator[Passage]:
        restricted = False  # by the conditions of the passage before
        for passage in passages:
            parts = (p for part in _with_arrows(passage.lead) for p in self._in_a_lead(part))
            lead = phrase(parts) or text("In general:" * (restricted and bool(passage.label)))
            if lead:
                restricted = not all(isinstance(part, str) for part in passage.lead)
            *steps, last = map(_step, passage.rows)
            yield Passage(lead, (*steps, replace(last, label=passage.label)))

    def _in_a_lead(self, part: str | sp.Basic | Text) -> Sequence[str | sp.Basic | Text]:
        if isinstance(part, str) and part != ", ":
            return [self._reference(part)]
        return pieces(part) if isinstance(part, sp.Basic) else [part]

    def _reference(self, name: str) -> Text:
        """Words, which may be the id of a derivation or the name of a theorem."""
        if name in self._cited:
            number = f"T{self._cited[name]}"
            return text(prose(name), " (", Link(text(number), f"theorem-{self._cited[name]}"), ")")
        if name not in self._titles:
            return prose(name)
        title = text("“", prose(self._titles[name]), "”")
        if name not in self._numbers or not self._numbered:
            return title
        return text(title, " (", Link(text(self._numbers[name]), anchor(name)), ")")

    def _all_of(self, ids: Iterable[str]) -> Text:
        links = (Link(text(self._numbers[id]), anchor(id)) for id in ids if self._numbered)
        return joined(links, ", ", " and ")


def _with_arrows(lead: outline.Words) -> list[str | sp.Basic | Text]:
    """With x → a as one formula."""
    parts: list[str | sp.Basic | Text] = list(lead)
    while " → " in parts:
        n = parts.index(" → ")
        parts[n - 1 : n + 2] = [text(math_in(rf"{latex(parts[n - 1])} \to {latex(parts[n + 1])}"))]
    return parts


def _mentions(d: outline.Outline, name: str) -> bool:
    return any(part == name for p in d.passages for part in p.lead if isinstance(part, str))


def _shared(outlines: Sequence[outline.Outline]) -> dict[Statement, str]:
    counts = Counter(condition for d in outlines for condition in _tidied(d.in_brief))
    long = (c for c, n in counts.items() if n >= 3 and width_of(sentence(c)) > _WORTH_A_LETTER)
    return dict(zip(long, ascii_uppercase, strict=False))


def _tidied(statements: Sequence[Statement]) -> list[Statement]:
    """Without the range that a density has told already, or the "for all x" of a plain formula."""
    densities = (s.args[1:] for s in statements if isinstance(s, HasDensity))
    told = {(variable, end) for variable, _, *ends in densities for end in ends}
    return [
        s.body if isinstance(s, ForAll) and not s.conditions and s.body.is_Equality else s
        for s in statements
        if not (isinstance(s, sp.Gt | sp.Lt) and s.args in told)
    ]


def _listed(*parts: Text) -> Text:
    return joined(filter(None, parts), "; ")


def _integers(symbols: frozenset[sp.Symbol]) -> Text:
    letters = sorted(latex(x) for x in symbols if x.is_integer)
    return text(math_in(", ".join(letters) + r" \in \mathbb{Z}")) if letters else Text()


def _stated(claim: Statement, where: Sequence[Statement], remark: str = "") -> Step:
    is_relation = isinstance(claim, sp.Rel)
    step = _step(
        outline.Row(claim.lhs, claim.rel_op, claim.rhs)
        if is_relation
        else outline.Row(None, "", claim)
    )
    after = math_in(r"\qquad")._row + in_one_line(scope(where))._row if where else ()
    return Step(step.left, replace(step.right, _row=step.right._row + after), prose(remark))


def _continuing(*parts: Formula) -> Formula:
    return Formula(tuple(box for part in parts for box in part._row), True)


def _example(d: outline.Outline) -> Passage | None:
    if not (found := worked(d)):
        return None
    steps = []
    for number in found.numbers:
        middle = [] if number.written is None else [math_in("="), formula(number.written)]
        value = math_in("=" if number.is_exact else r"\approx"), numeral(number.value)
        steps.append(Step(formula(number.name), _continuing(*middle, *value)))
    choices = joined(map(sentence, found.choices), ", ", " and ")
    return Passage(text("For ", choices, ",") if choices else text("In numbers,"), tuple(steps))


def _step(row: outline.Row) -> Step:
    reason = prose(re.sub(r"(?<=\)); (?=\()", ", ", row.reason))
    reason = text("by ", reason) if row.reason.startswith("(") else reason
    if not row.relation:
        return Step(Formula(), in_one_line(sentence(row.right, inline=False)), reason)
    right = _continuing(math_in(RELATIONS[row.relation]), formula(row.right))
    return Step(Formula() if row.left is None else formula(row.left), right, reason)
