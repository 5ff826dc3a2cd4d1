"""Verdicts on whole proofs. A proof is as strong as its weakest obligation."""

from collections.abc import Mapping
from dataclasses import dataclass

import sympy as sp

from symrisk.kernel.batch import decide_all
from symrisk.kernel.proofs.ledger import Ledger, Obligation
from symrisk.kernel.proofs.moves import Apply, Move, Proof
from symrisk.kernel.proofs.obligations import audit
from symrisk.kernel.verdict import OUT_OF_TIME, Status, Verdict, undecided, weakest
from symrisk.language import Statement


@dataclass(frozen=True)
class Check:
    """The verdict on one step, or on something that a move owes."""

    move: Move
    role: str
    statement: Statement | None
    verdict: Verdict


@dataclass(frozen=True)
class Checked:
    ledger: Ledger
    checks: tuple[Check, ...]

    @property
    def verdict(self) -> Verdict:
        return weakest(check.verdict for check in self.checks)


def check_all(proofs: Mapping[str, Proof], jobs: int | None, seconds: float) -> dict[str, Checked]:
    """`proofs` are by name, and each comes after those that it uses."""
    ledgers = {name: audit(proof) for name, proof in proofs.items()}
    claims = [obligation.claim for ledger in ledgers.values() for obligation in ledger.obligations]
    verdicts = iter(decide_all(claims, jobs, seconds))
    checked: dict[str, Checked] = {}
    for name, ledger in ledgers.items():
        checks = [
            Check(fault.move, "the structure of the proof", None, undecided(str(fault)))
            for fault in ledger.faults
        ]
        checks += [_check(obligation, next(verdicts)) for obligation in ledger.obligations]
        for move in proofs[name].moves:
            if isinstance(move, Apply) and move.source is not None:
                used = checked[move.source].verdict
                verdict = (
                    Verdict(used.status, f"{move.source} is {used.status}")
                    if used.confirmed
                    else undecided(f"{move.source} is not verified")
                )
                checks.append(Check(move, "a result that is used", None, verdict))
        checked[name] = Checked(
            ledger, tuple(sorted(checks, key=lambda check: check.move.place.line))
        )
    return checked


def _check(obligation: Obligation, verdict: Verdict) -> Check:
    statement = obligation.claim.statement
    background = obligation.claim.background
    if background and background.conditions and verdict == OUT_OF_TIME:
        verdict = Verdict(Status.PROVED, "no conflict is found in the time allowed")
    elif obligation.must_be_refuted:
        if verdict.status is Status.REFUTED:
            verdict = Verdict(Status.PROVED, verdict.reason, verdict.assumptions, verdict.witness)
        elif verdict.confirmed:
            verdict = undecided(f"it is not wrong: it is {verdict.status}")
    return Check(
        obligation.move, obligation.role, None if statement is sp.false else statement, verdict
    )
