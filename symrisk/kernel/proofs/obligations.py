"""The rules of inference: from a proof to the claims that the kernel has to confirm."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef, UndefinedFunction

from symrisk.kernel.claim import Background, Claim
from symrisk.kernel.proofs import chains
from symrisk.kernel.proofs.chains import Fault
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
    Reasons,
    Result,
    Theorem,
)
from symrisk.language import (
    Asymptotic,
    Finite,
    ForAll,
    Iff,
    Statement,
    declared,
    free_symbols,
    heads,
    is_random,
    names,
    plus,
    quantified,
    rebuild,
    same,
    substitute,
)
from symrisk.latex.printer import plain


@dataclass(frozen=True)
class Obligation:
    move: Move
    role: str  # empty for a step that the author wrote; else what the claim is needed for
    claim: Claim
    must_be_refuted: bool = False


@dataclass
class Ledger:
    """Goes through the moves in order, and writes down what is known and what is owed."""

    assumptions: list[Statement] = field(default_factory=list)
    definitions: list[tuple[frozenset[Any], Conditions]] = field(default_factory=list)
    facts: list[Statement] = field(default_factory=list)
    example: dict[Any, sp.Basic] = field(default_factory=dict)
    fixed: set[sp.Symbol] = field(default_factory=set)  # the symbols that are not arbitrary
    used: set[Any] = field(default_factory=set)  # the names that are no longer fresh
    witnesses: set[sp.Symbol] = field(default_factory=set)  # constants that a theorem says exist
    obligations: list[Obligation] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)
    gives: dict[Move, dict[str, Statement]] = field(default_factory=dict)

    def enter(self, move: Move) -> dict[str, Statement]:
        """Take a move, and return the statements that it makes known."""
        try:
            given = _RULES[type(move)](self, move)
        except Fault as fault:
            self.faults.append(fault)
            given = {}
        self.gives[move] = given
        for statement in given.values():
            self.used |= names(statement)
            if not isinstance(move, Assume):
                self.facts.append(statement)
        return given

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
        also: Conditions = (),
        refuted: bool = False,
    ) -> None:
        available = (*self.assumptions, *where, *self.facts, *also)
        for reason in by:
            if isinstance(reason, sp.Basic) and not any(same(reason, known) for known in available):
                self.faults.append(
                    Fault(move, f"this reason has not been established here: {plain(reason)}")
                )
                return
        defined = self.witnesses.union(*(group for group, _ in self.definitions))
        background = Background(
            (*self.facts, *also), by, frozenset(defined), dict(self.example), refuted
        )
        claim = Claim(statement, (*self.assumptions, *where), background=background)
        self.obligations.append(Obligation(move, role, claim, refuted))

    def require_fresh(self, move: Move, new: Iterable[Any]) -> None:
        if stale := sorted(map(str, self.used & set(new))):
            raise Fault(
                move, f"{', '.join(stale)} already has a meaning, so it cannot be given one"
            )


def _assume(ledger: Ledger, move: Assume) -> dict[str, Statement]:
    ledger.assumptions += [s for s in move.statements if s not in ledger.assumptions]
    ledger.fixed |= free_symbols(sp.Tuple(*move.statements))
    return {str(i): statement for i, statement in enumerate(move.statements)}


def _example(ledger: Ledger, move: Example) -> dict[str, Statement]:
    if (
        any(group & move.values.keys() for group, _ in ledger.definitions)
        or ledger.witnesses & move.values.keys()
    ):
        raise Fault(move, "an example cannot choose a value for a name that is defined")
    ledger.example |= move.values
    return {}


def _introduce(ledger: Ledger, move: Introduce) -> dict[str, Statement]:
    ledger.require_fresh(move, move.names)
    ledger.definitions.append((frozenset(move.names), move.definitions))
    ledger.fixed |= free_symbols(sp.Tuple(*move.definitions))
    for name in move.names:
        ledger.example.pop(name, None)
    ledger.example |= move.example
    return {str(i): statement for i, statement in enumerate(move.definitions)}


def _define(ledger: Ledger, move: Define) -> dict[str, Statement]:
    variables = move.name.args
    name = move.name.func if isinstance(move.name, AppliedUndef) else move.name
    distinct = len(set(variables)) == len(variables) and all(x.is_Symbol for x in variables)
    if not (distinct and isinstance(name, UndefinedFunction | sp.Symbol)) or names(move.name) - set(
        variables
    ) != {name}:
        raise Fault(move, "only a symbol, or a function of distinct symbols, can be defined")
    if name in names(sp.Tuple(move.value, *move.where)) or str(name).endswith("'"):
        raise Fault(move, f"the definition of {name} is circular")
    if (
        len(getattr(name, "assumptions0", {})) > 1
        if name == move.name
        else name.default_assumptions.keys() - {"commutative"}
    ):
        raise Fault(move, f"{name} carries flags, which would be assumed of its value")
    if is_random(move.value) and not is_random(move.name):
        raise Fault(move, f"{name} is not random, but its value is")
    ledger.require_fresh(move, {name})
    statement = rebuild(sp.Eq, (move.name, move.value))
    definition = ForAll(variables, move.where, statement) if variables or move.where else statement
    value_exists = ForAll(variables, move.where, Finite(move.value))
    ledger.owe(move, "the defining expression exists", value_exists, (), move.by)
    ledger.definitions.append((frozenset({name}), (definition,)))
    ledger.fixed |= free_symbols(definition)
    ledger.example[name] = (
        move.value if name == move.name else rebuild(sp.Lambda, (sp.Tuple(*variables), move.value))
    )
    return {"": definition}


def _apply(ledger: Ledger, move: Apply) -> dict[str, Statement]:
    theorem, values = move.theorem, move.values
    parts = sp.Tuple(*theorem.hypotheses, *theorem.conclusions.values())
    if unknown := sorted(map(str, values.keys() - names(parts))):
        raise Fault(move, f"{theorem.name} does not speak of {', '.join(unknown)}")
    hypotheses = (*declared(free_symbols(parts)), *theorem.hypotheses)
    try:
        hypotheses = (*_admissible(move), *(substitute(h, values) for h in hypotheses))
        conclusions = {key: substitute(c, values) for key, c in theorem.conclusions.items()}
    except TypeError as error:
        raise Fault(move, str(error)) from error
    constants = [values.get(x, x) for x in theorem.introduces]
    if constants:
        plain_symbols = all(x.is_Symbol and x == sp.Symbol(x.name) for x in constants)
        others = sp.Tuple(
            *hypotheses,
            *move.where,
            *(
                v
                for k, v in values.items()
                if k not in theorem.introduces and isinstance(v, sp.Basic)
            ),
        )
        if (
            not plain_symbols
            or len(set(constants)) < len(constants)
            or names(others) & set(constants)
        ):
            raise Fault(move, f"the constants of {theorem.name} need fresh names of their own")
        ledger.require_fresh(move, constants)
    for hypothesis in hypotheses:
        ledger.owe(move, f"a hypothesis of {theorem.name}", hypothesis, move.where, move.by)
    if constants:  # they may depend on every other symbol, which therefore must not vary
        ledger.witnesses |= set(constants)
        ledger.fixed |= free_symbols(sp.Tuple(*hypotheses, *move.where, *conclusions.values()))
    return {key: ledger.generalised(c, move.where) for key, c in conclusions.items()}


def _admissible(move: Apply) -> Iterator[Statement]:
    """That each value is of the kind of the name that it replaces."""
    constrained = heads(sp.Tuple(*move.theorem.hypotheses))
    for name, value in move.values.items():
        is_function = isinstance(name, UndefinedFunction)
        if is_function != isinstance(value, UndefinedFunction | sp.Lambda):
            raise Fault(
                move, f"{name} needs {'a function (a Lambda)' if is_function else 'a number'}"
            )
        random = (
            getattr(value, "random", False)
            if isinstance(value, UndefinedFunction)
            else is_random(value)
        )
        if (random and not getattr(name, "random", False)) or (
            isinstance(value, sp.Basic) and value.has(sp.I)
        ):
            raise Fault(move, f"the value for {name} must be real and not random")
        if isinstance(value, sp.Lambda) and name not in constrained:
            yield ForAll(value.variables, (), Finite(value.expr))
        if not is_function and not value.is_Symbol and not value.is_Rational:
            yield Finite(value)
        if not is_function and name.is_integer:
            yield rebuild(sp.Eq, (rebuild(sp.floor, (value,)), value))


def _steps(ledger: Ledger, chain: Chain, where: Conditions, also: Conditions = ()) -> Statement:
    """Owe each step of a chain, and return its conclusion."""
    near = chain.near
    if near and chain.approach is not None:
        for condition in near:  # it holds eventually if its indicator tends to 1
            indicator = sp.Piecewise((1, condition), (0, True), evaluate=False)
            eventually = rebuild(
                sp.Eq, (rebuild(sp.Limit, (indicator, *chain.approach.args[1:])), sp.S.One)
            )
            ledger.owe(chain, f"{plain(condition)} holds eventually", eventually, where, also=also)
    if chain.approach is not None and chain.approach.args[1] in ledger.fixed | free_symbols(
        sp.Tuple(*where, chain.approach.args[2])
    ):
        raise Fault(
            chain,
            f"something is assumed of {plain(chain.approach.args[1])}, so it cannot tend to a "
            "limit: use `near`",
        )
    for step in chain.steps:
        near = () if chains.takes_the_limit(step, chain) else near
        conditions = where if isinstance(step.statement, Asymptotic) else (*where, *near)
        ledger.owe(step, "", step.statement, conditions, step.by, also)
        also = (*also, ledger.generalised(step.statement, conditions))
        ledger.used |= heads(step.statement)
    return chains.conclusion(chain)


def _chain(ledger: Ledger, move: Chain) -> dict[str, Statement]:
    return {"": ledger.generalised(_steps(ledger, move, move.where), move.where)}


def hypothesis_of(move: Induction, ledger: Ledger) -> Statement:
    """The statement at n, for all values of the other arbitrary symbols."""
    return replace(ledger, fixed=ledger.fixed | {move.n}).generalised(move.statement, move.where)


def _induction(ledger: Ledger, move: Induction) -> dict[str, Statement]:
    n, start = move.n, sp.Integer(move.start)
    if n != sp.Symbol(n.name, integer=True) or n in ledger.fixed | free_symbols(
        sp.Tuple(*move.where)
    ):
        raise Fault(
            move,
            f"induction needs an integer symbol of which nothing else is assumed, and {n} is not "
            "one",
        )
    at_least = rebuild(sp.Ge, (n, start))
    inner = replace(ledger, fixed=ledger.fixed | {n})  # it shares this ledger's lists
    for name, chain, value, where, also in (
        ("base case", move.base, start, move.where, ()),
        (
            "induction step",
            move.step,
            plus(n, 1),
            (*move.where, at_least),
            (hypothesis_of(move, ledger),),
        ),
    ):
        if not chain.steps:
            raise Fault(move, f"the {name} is missing")
        shown = _steps(inner, chain, where, also)
        goal = substitute(move.statement, {n: value})
        if not same(shown, goal):
            ledger.owe(
                chain.steps[-1],
                f"the {name} ends in the statement",
                goal,
                where,
                (shown,),
                (*also, shown),
            )
    return {"": ledger.generalised(move.statement, (*move.where, at_least))}


def _cases(ledger: Ledger, move: Cases) -> dict[str, Statement]:
    conditions = [quantified(case).conditions for case in move.cases]
    own = [[c for c in case if c not in move.where] for case in conditions]
    if not own or any(len(case) != 1 for case in own):
        raise Fault(move, "each case needs exactly one condition of its own")
    ledger.owe(
        move, "the cases leave no gap", rebuild(sp.Or, (case[0] for case in own)), move.where
    )
    for case, (condition,) in zip(move.cases, own, strict=True):
        ledger.owe(
            move, f"the case {plain(condition)}", move.statement, (*move.where, condition), (case,)
        )
    return {"": ledger.generalised(move.statement, move.where)}


_RULES: Mapping[type, Any] = {
    Assume: _assume,
    Example: _example,
    Introduce: _introduce,
    Define: _define,
    Apply: _apply,
    Chain: _chain,
    Induction: _induction,
    Cases: _cases,
    Result: lambda *_: {},
    Pitfall: lambda *_: {},
}


def audit(proof: Proof) -> Ledger:
    """Everything that has to be confirmed, or refuted, for the proof to stand."""
    ledger = Ledger()
    for move in proof.moves:
        ledger.enter(move)
    whole = Move(proof.place)
    ledger.owe(whole, "the assumptions can all hold", sp.false, (), refuted=True)
    results = [move for move in proof.moves if isinstance(move, Result)]
    if not results:
        ledger.faults.append(Fault(whole, "no result is stated"))
    for result in results:
        if not _is_established(ledger, result.statement, result.where):
            ledger.faults.append(
                Fault(result, f"no chain ends in the stated result, {plain(result.statement)}")
            )
        elif names(sp.Tuple(result.statement, *result.where)) & ledger.witnesses:
            ledger.faults.append(
                Fault(result, "a result cannot speak of a constant that a theorem introduced")
            )
        elif explicit := tuple(
            c for c in result.where if not heads(c) and c not in ledger.assumptions
        ):
            ledger.owe(
                result, "the conditions of the result can hold", sp.false, explicit, refuted=True
            )
    for move in proof.moves:
        if isinstance(move, Pitfall):
            ledger.owe(move, "a pitfall is wrong", move.statement, move.where, refuted=True)
    return ledger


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
