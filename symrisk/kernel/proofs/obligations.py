"""From a proof to the claims that the kernel has to confirm, and to the theorem that it proves."""

from collections.abc import Callable, Iterable
from typing import Any

import sympy as sp

from symrisk.kernel.proofs import applying, arguments, naming, reading
from symrisk.kernel.proofs.ledger import Fault, Ledger
from symrisk.kernel.proofs.moves import (
    Apply,
    Assume,
    Cases,
    Chain,
    Conditions,
    Define,
    Example,
    Induction,
    Introduce,
    Move,
    Pitfall,
    Proof,
    Result,
    Theorem,
)
from symrisk.language import (
    Functional,
    Iff,
    Statement,
    Supremum,
    heads,
    names,
    quantified,
    rebuild,
    same,
    scope,
)
from symrisk.latex.printer import plain

# Each returns the statements that its move makes known.
_RULES: dict[type, Callable[[Ledger, Any], dict[str, Statement]]] = {
    Assume: naming.assume,
    Example: naming.example,
    Introduce: naming.introduce,
    Define: naming.define,
    Apply: applying.apply,
    Chain: arguments.chain,
    Induction: arguments.induction,
    Cases: arguments.cases,
    Result: lambda *_: {},
    Pitfall: lambda *_: {},
}


def entered(moves: Iterable[Move], ledger: Ledger) -> Ledger:
    for move in moves:
        try:
            ledger.gives[move] = _RULES[type(move)](ledger, move)
        except Fault as fault:
            ledger.faults.append(fault)
            ledger.gives[move] = {}
        for statement in ledger.gives[move].values():
            ledger.used |= names(statement)
            if not isinstance(move, Assume):
                ledger.facts.append(statement)
    return ledger


def audit(proof: Proof) -> Ledger:
    """Everything that has to be confirmed, or refuted, for the proof to stand."""
    ledger = entered(proof.moves, Ledger())
    whole = Move(proof.place)
    ledger.owe(whole, "the assumptions can all hold", sp.false, (), refuted=True)
    results = [move for move in proof.moves if isinstance(move, Result)]
    if not results:
        ledger.faults.append(Fault(whole, "no result is stated"))
    for result in results:
        _audit_result(ledger, result)
    for move in proof.moves:
        if isinstance(move, Pitfall):
            wrong = _worked_out(move, results, ledger)
            ledger.owe(move, "a pitfall is wrong", wrong, move.where, refuted=True)
    return ledger


def _audit_result(ledger: Ledger, result: Result) -> None:
    statement, where = result.statement, result.where
    ledger.faults += reading.faults(ledger, result, statement, where)
    ledger.faults += reading.faults_of_the_setting(ledger, result)
    if not _is_established(ledger, statement, where):
        ledger.faults.append(
            Fault(result, f"no chain ends in the stated result, {plain(statement)}")
        )
    elif names(sp.Tuple(statement, *where)) & ledger.witnesses:
        ledger.faults.append(
            Fault(result, "a result cannot speak of a constant that a theorem introduced")
        )
    else:
        role = "the conditions of the result can hold"
        own = tuple(condition for condition in where if condition not in ledger.assumptions)
        if explicit := tuple(condition for condition in own if not heads(condition)):
            ledger.owe(result, role, sp.false, explicit, refuted=True)
        if explicit != own:
            ledger.owe(result, role, sp.false, own, refuted=True, doubted=own)


def _worked_out(pitfall: Pitfall, results: list[Result], ledger: Ledger) -> Statement:
    """A part that no example makes explicit gets the value that a result gives it."""
    known = (*pitfall.where, *ledger.assumptions)
    values = [
        result.statement.args
        for result in results
        if isinstance(result.statement, sp.Eq)
        and all(any(same(c, k) for k in known) for c in result.where)
    ]

    def replaced(node: sp.Basic) -> sp.Basic:
        unknown = names(node) & ledger.defined.keys() - ledger.example.keys()
        if not (unknown or node.has(Functional, Supremum)) or node in ledger.example:
            return node
        if (value := next((b for a, b in values if same(a, node)), None)) is not None:
            return value
        closed = scope(node) or not node.args or isinstance(node, Functional | sp.Derivative)
        return node if closed else rebuild(type(node), map(replaced, node.args))

    return replaced(pitfall.statement)


def _is_established(ledger: Ledger, statement: Statement, where: Conditions) -> bool:
    """By a chain, an induction, cases or an instance, and not merely by being assumed."""
    if isinstance(statement, Iff):
        left, right = statement.args
        return all(
            _is_established(ledger, b, (*where, a)) for a, b in ((left, right), (right, left))
        )
    allowed = (*where, *ledger.assumptions)
    return any(
        same(fact.body, statement)
        and all(any(same(c, a) for a in allowed) for c in fact.conditions)
        for move, given in ledger.gives.items()
        if not isinstance(move, Assume | Introduce | Define)
        for fact in map(quantified, given.values())
    )


def as_theorem(name: str, proof: Proof) -> Theorem:
    """The results, under the assumptions and the definitions of the names that they use."""
    ledger = audit(proof)
    results = [move for move in proof.moves if isinstance(move, Result)]
    conclusions = {
        r.name or str(i): ledger.generalised(r.statement, r.where) for i, r in enumerate(results)
    }
    hypotheses = list(ledger.assumptions)
    for group, statements in reversed(ledger.definitions):
        if group & names(sp.Tuple(*hypotheses, *conclusions.values())):
            hypotheses += statements
    return Theorem(name, "", tuple(hypotheses), conclusions)
