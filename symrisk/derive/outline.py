"""A derivation laid out for a reader: what the terminal and the reports print."""

import inspect
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import sympy as sp

from symrisk.derive.catalogue import Catalogue
from symrisk.kernel.proofs import chains, moves
from symrisk.kernel.proofs.ledger import Ledger
from symrisk.kernel.proofs.obligations import as_theorem, audit
from symrisk.language import (
    Asymptotic,
    Property,
    Statement,
    declared,
    free_symbols,
    names,
    quantified,
    same,
    scope,
    subterms,
    together,
)
from symrisk.language.statements import Quantifier
from symrisk.risk.model import Setting

Words = tuple[str | sp.Basic, ...]  # text with formulas in it
_INDICES = ("i", "j", "k", "n")  # a reader takes these for whole numbers


@dataclass(frozen=True)
class Row:
    """`left relation right`; only the first row of a chain has a left member."""

    left: sp.Basic | None
    relation: str  # SymPy's operator, "~" or "->"; empty if `right` is a whole statement
    right: sp.Basic
    reason: str = ""


@dataclass(frozen=True)
class Passage:
    lead: Words
    rows: tuple[Row, ...]
    label: str = ""


@dataclass(frozen=True)
class Conditional:
    statement: Statement
    where: tuple[Statement, ...]
    remark: str = ""  # the name of a result, or why a pitfall is wrong


@dataclass(frozen=True)
class Outline:
    id: str
    title: str
    idea: str
    topic: str
    results: tuple[Conditional, ...]
    assumptions: tuple[Statement, ...]
    definitions: tuple[Statement, ...]
    in_brief: tuple[Statement, ...]  # the assumptions and definitions that the results need
    passages: tuple[Passage, ...]
    pitfalls: tuple[Conditional, ...]
    cites: tuple[moves.Theorem, ...]
    example: Mapping[Any, sp.Basic]  # formulas for the names that have no explicit meaning
    flagged: tuple[Statement, ...]  # what the symbols were declared to be


def outline(catalogue: Catalogue, id: str) -> Outline:
    entry, proof = catalogue.entries[id], catalogue.proof(id)
    ledger, written = audit(proof), catalogue.derivations[id]
    definitions = tuple(statement for _, group in ledger.definitions for statement in group)
    in_order = (*ledger.assumptions, *definitions)
    return Outline(
        id,
        entry.title,
        " ".join((inspect.getdoc(entry.body) or "").split()),
        entry.topic_title or entry.topic,
        tuple(
            Conditional(m.statement, m.where, m.name)
            for m in proof.moves
            if isinstance(m, moves.Result)
        ),
        tuple(ledger.assumptions),
        definitions,
        _in_brief(sorted(as_theorem(id, proof).hypotheses, key=in_order.index), written._settings),
        tuple(p for move in proof.moves for p in _passages(move, written._labels, ledger)),
        tuple(
            Conditional(m.statement, m.where, m.why)
            for m in proof.moves
            if isinstance(m, moves.Pitfall)
        ),
        tuple(catalogue.cites(id)),
        ledger.example,
        _flagged(proof, in_order),
    )


def _flagged(proof: moves.Proof, given: tuple[Statement, ...]) -> tuple[Statement, ...]:
    """What symbols carry in their flags, as in `Symbol("x", positive=True)`, which print alike."""
    results = (m for m in proof.moves if isinstance(m, moves.Result))
    whole = together(*(part for m in results for part in (m.statement, *m.where)), *given)
    symbols = set(free_symbols(whole))
    for node in subterms(whole):
        if isinstance(node, sp.Limit | Asymptotic | Quantifier) and (bound := scope(node)):
            symbols.update(bound.variables)
    signs = [s for s in declared(symbols) if not any(same(s, other) for other in given)]
    whole_numbers = sorted((x for x in symbols if x.is_integer and x.name not in _INDICES), key=str)
    return (*signs, *(Property("{0} is a whole number", x) for x in whole_numbers))


def _in_brief(hypotheses: list[Statement], settings: list[Setting]) -> tuple[Statement, ...]:
    """With what a model says replaced by its summary, less the names that serve only the proof."""
    unused = {name for s in settings for name in s.names} - names(sp.Tuple(*hypotheses))
    brief = {
        statement: [part for part in setting.summary if not names(part) & unused]
        for setting in settings
        if setting.summary
        for statement in (*setting.assumptions.values(), *setting.definitions.values())
    }
    return tuple(dict.fromkeys(part for h in hypotheses for part in brief.get(h, (h,))))


def _passages(
    move: moves.Move, labels: Mapping[moves.Move, str], ledger: Ledger
) -> Iterator[Passage]:
    label = labels.get(move, "")
    if isinstance(move, moves.Chain):
        yield Passage(_sentence(_setting(move, move.where)), _rows(move), label)
    elif isinstance(move, moves.Apply):
        for i, fact in enumerate(map(quantified, _worth_showing(move, ledger))):
            lead = [] if i else [("by ", move.theorem.name)]
            yield Passage(
                _sentence([*lead, *_under(fact.conditions)]), (_row(fact.body),), "" if i else label
            )
    elif isinstance(move, moves.Induction):
        over: Words = ("we show by induction on ", move.n)
        yield Passage(_sentence([over, *_under(move.where)]), (_row(move.statement),), label)
        start = sp.Eq(move.n, move.start, evaluate=False)
        yield Passage(
            _sentence([("base case ", start), *_setting(move.base, ())]), _rows(move.base)
        )
        onward: Words = ("step from ", move.n, " to ", sp.Add(move.n, 1, evaluate=False))
        yield Passage(_sentence([onward, *_setting(move.step, ())]), _rows(move.step))
    elif isinstance(move, moves.Cases):
        yield Passage(
            _sentence([("the cases together give",), *_under(move.where)]),
            (_row(move.statement),),
            label,
        )


def _worth_showing(move: moves.Apply, ledger: Ledger) -> list[Statement]:
    """If later steps name some of the equations of a theorem, the others are left out."""
    named = {
        reason for o in ledger.obligations if o.claim.background for reason in o.claim.background.by
    }
    given = list(ledger.gives[move].values())
    if named.isdisjoint(given):
        return given
    return [s for s in given if s in named or not isinstance(quantified(s).body, sp.Eq)]


def _under(conditions: tuple[Statement, ...]) -> list[Words]:
    """ "for x > 0" of a range, and "if …" of anything else."""
    ranges = all(isinstance(c, sp.Rel) and c.lhs.is_Symbol for c in conditions)
    joined = [part for condition in conditions for part in (", ", condition)][1:]
    return [("for " if ranges else "if ", *joined)] if conditions else []


def _setting(chain: moves.Chain, where: tuple[Statement, ...]) -> list[Words]:
    clauses = _under(where)
    if chain.approach is not None:
        _, x, point, side = chain.approach.args
        one_sided = not point.is_infinite and str(side) != "+-"
        clauses.append(
            (
                "as ",
                x,
                " → ",
                point,
                {"+": " from above", "-": " from below"}[str(side)] if one_sided else "",
            )
        )
    return clauses + [("once ", *clause[1:]) for clause in _under(chain.near)]


def _sentence(clauses: list[Words]) -> Words:
    if not clauses:
        return ()
    first, *rest = [part for clause in clauses for part in (", ", *clause)][1:]
    return (first[0].upper() + first[1:], *rest, ":")


def _row(statement: Statement, reason: str = "") -> Row:
    if isinstance(statement, sp.Rel):
        return Row(statement.lhs, statement.rel_op, statement.rhs, reason)
    return Row(None, "", statement, reason)


def _rows(chain: moves.Chain) -> tuple[Row, ...]:
    rows: list[Row] = []
    for step in chain.steps:
        asymptotic = isinstance(step.statement, Asymptotic) and chain.approach is not None
        if not asymptotic and not isinstance(step.statement, sp.Rel):
            rows.append(_row(step.statement, step.reason))
            continue
        relation = (
            "~"
            if asymptotic
            else "->"
            if chains.takes_the_limit(step, chain)
            else step.statement.rel_op
        )
        left, right = chains.members(step, chain)
        continues = rows and same(rows[-1].right, left)
        rows.append(Row(None if continues else left, relation, right, step.reason))
    return tuple(rows)
