"""What is known at a point of a proof, and what is owed so far."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import sympy as sp

from symrisk.kernel import dependence
from symrisk.kernel.claim import Background, Claim
from symrisk.kernel.exact.rules import Rule
from symrisk.kernel.proofs.moves import Conditions, Move, Reasons
from symrisk.language import ForAll, Statement, free_symbols, names, same, subterms
from symrisk.latex.printer import plain


class Fault(Exception):
    """A flaw in the structure of a proof, whatever the truth of its steps."""

    def __init__(self, move: Move, reason: str) -> None:
        super().__init__(reason)
        self.move = move


@dataclass(frozen=True)
class Obligation:
    move: Move
    role: str  # empty for a step that the author wrote; else what the claim is needed for
    claim: Claim
    must_be_refuted: bool = False


@dataclass
class Ledger:
    assumptions: list[Statement] = field(default_factory=list)
    definitions: list[tuple[frozenset[Any], Conditions]] = field(default_factory=list)
    facts: list[Statement] = field(default_factory=list)
    example: dict[Any, sp.Basic] = field(default_factory=dict)
    modelled: set[Any] = field(default_factory=set)  # the names whose example a model chose
    fixed: set[sp.Symbol] = field(default_factory=set)  # the symbols that are not arbitrary
    used: set[Any] = field(default_factory=set)  # the names that are no longer fresh
    # Each name that was given a meaning, with the symbols on which that meaning depends.
    defined: dict[Any, frozenset[sp.Symbol]] = field(default_factory=dict)
    ties: list[dependence.Tie] = field(default_factory=list)  # those of the definitions
    witnesses: set[Any] = field(default_factory=set)  # names known only to exist, by a theorem
    obligations: list[Obligation] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)
    gives: dict[Move, dict[str, Statement]] = field(default_factory=dict)

    def generalised(self, statement: Statement, where: Conditions) -> Statement:
        """Nothing is assumed of a symbol that is not fixed, so it holds for all its values."""
        arbitrary = sorted(free_symbols(sp.Tuple(statement, *where)) - self.fixed, key=str)
        return ForAll(arbitrary, where, statement) if arbitrary or where else statement

    def owe(
        self,
        move: Move,
        role: str,
        statement: Statement,
        where: Conditions,
        by: Reasons = (),
        *,
        also: Conditions = (),
        refuted: bool = False,
        doubted: Conditions = (),
    ) -> None:
        """Note a claim for the kernel. `also` is known for this claim alone.

        `doubted` are conditions among `where` that must not conflict with all that is known.
        """
        available = (*self.assumptions, *where, *self.facts, *also)
        missing = [
            r for r in by if isinstance(r, sp.Basic) and not any(same(r, k) for k in available)
        ]
        proposals = [
            v
            for r in by
            if isinstance(r, Rule)
            for v in vars(r).values()
            if isinstance(v, sp.Basic)
        ]
        try:
            if missing:
                raise Fault(move, f"this reason has not been established here: {plain(missing[0])}")
            self.require_constant(move, statement, *where, *proposals)
        except Fault as fault:
            self.faults.append(fault)
            return
        background = Background(
            (*self.facts, *also), by, frozenset(self.defined), dict(self.example), refuted, doubted
        )
        claim = Claim(statement, (*self.assumptions, *where), background=background)
        self.obligations.append(Obligation(move, role, claim, refuted))

    def give_meaning(self, move: Move, new: Iterable[Any], statements: Iterable[Statement]) -> None:
        """Fresh names now mean something, and so the symbols in that meaning are fixed."""
        new, whole = set(new), sp.Tuple(*statements)
        if stale := sorted(map(str, self.used & new)):
            raise Fault(
                move, f"{', '.join(stale)} already has a meaning, so it cannot be given one"
            )
        earlier = (self.defined.get(name, frozenset()) for name in names(whole))
        self.defined |= dict.fromkeys(new, (free_symbols(whole) - new).union(*earlier))
        self.fixed |= free_symbols(whole)
        self.ties.append(dependence.of_definition(new, whole))

    def require_constant(self, move: Move, *parts: sp.Basic) -> None:
        """A defined name is one number or function. It would not follow a parameter that varies."""
        for node in subterms(sp.Tuple(*parts)):
            if not (varied := dependence.variation(node)):
                continue
            varying, inside = varied
            for name in sorted(names(inside) - varying, key=str):
                for x in sorted(varying & self.defined.get(name, frozenset()), key=str):
                    reason = f"{name} is defined for one value of {plain(x)}, which cannot vary"
                    raise Fault(move, reason)
