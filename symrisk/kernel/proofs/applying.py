"""The move that takes an instance of a theorem, or of another derivation's results."""

from collections.abc import Iterator
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef, UndefinedFunction

from symrisk.kernel.exact.facts import exposed
from symrisk.kernel.exact.finiteness import (
    MAY_DIVERGE,
    passage_times,
    plainly_finite,
    shows_infinity,
)
from symrisk.kernel.proofs.ledger import Fault, Ledger
from symrisk.kernel.proofs.moves import Apply
from symrisk.language import (
    Finite,
    ForAll,
    Statement,
    declared,
    flags,
    free_symbols,
    heads,
    is_random,
    names,
    quantified,
    rebuild,
    substitute,
    subterms,
    unprimed,
)


def apply(ledger: Ledger, move: Apply) -> dict[str, Statement]:
    theorem, values = move.theorem, move.values
    parts = sp.Tuple(*theorem.hypotheses, *theorem.conclusions.values())
    if unknown := sorted(map(str, values.keys() - names(parts))):
        raise Fault(move, f"{theorem.name} does not speak of {', '.join(unknown)}")
    owed = [c for name, value in values.items() for c in _admissible(move, name, value)]
    owed += _real_in_spite_of_times(move, names(parts), passage_times(tuple(ledger.facts)))
    try:
        hypotheses = [
            substitute(h, values)
            for h in (*declared(free_symbols(parts)), *owed, *theorem.hypotheses)
        ]
        conclusions = {key: substitute(c, values) for key, c in theorem.conclusions.items()}
    except TypeError as error:
        raise Fault(move, str(error)) from error
    for hypothesis in hypotheses:
        ledger.owe(move, f"a hypothesis of {theorem.name}", hypothesis, move.where, move.by)
    ledger.require_constant(move, *conclusions.values())
    if constants := [values.get(x, x) for x in theorem.introduces]:
        others = (
            v for k, v in values.items() if k not in theorem.introduces and isinstance(v, sp.Basic)
        )
        taken = names(sp.Tuple(*hypotheses, *move.where, *others))
        fresh = {x for x in constants if x.is_Symbol and not flags(x) and x not in taken}
        if len(fresh) < len(constants):
            raise Fault(move, f"the constants of {theorem.name} need fresh names of their own")
        ledger.give_meaning(move, fresh, (*hypotheses, *move.where, *conclusions.values()))
        ledger.witnesses |= fresh
    return {key: ledger.generalised(c, move.where) for key, c in conclusions.items()}


def _admissible(move: Apply, name: Any, value: Any) -> Iterator[Statement]:
    """What makes the value one of the kind of the name. It is stated of the name."""
    is_function = isinstance(name, UndefinedFunction)
    if is_function != isinstance(value, UndefinedFunction | sp.Lambda):
        raise Fault(move, f"{name} needs {'a function (a Lambda)' if is_function else 'a number'}")
    named = isinstance(value, UndefinedFunction)
    random = getattr(value, "random", False) if named else is_random(value)
    imaginary = not named and value.has(sp.I) and name not in move.theorem.complex
    if imaginary or (random and not getattr(name, "random", False)):
        raise Fault(move, f"the value for {name} must be real and not random")
    if named and unprimed(value)[1]:
        raise Fault(move, f"give the derivative {value} as a Lambda: it may not exist everywhere")
    if isinstance(value, sp.Lambda):
        yield from _defined_where_needed(move, name, len(value.variables))
        yield from _finite_in_the_hypotheses(move, name, value)
    elif not is_function and not value.is_Symbol and not value.is_Rational:
        yield Finite(name)
    if not is_function and name.is_integer:
        yield rebuild(sp.Eq, (rebuild(sp.floor, (name,)), name))


def _defined_where_needed(move: Apply, head: UndefinedFunction, arity: int) -> Iterator[Statement]:
    """An arbitrary function has a value everywhere, and a formula may not."""
    if move.source is None and head in heads(sp.Tuple(*move.theorem.hypotheses)):
        return  # the hypotheses of a cited theorem cover the range that it speaks of
    for fact in map(quantified, move.theorem.conclusions.values()):
        yield from _finite_at(_uses(head, fact), fact.body, fact, head, arity)


def _uses(head: UndefinedFunction, node: sp.Basic) -> list[sp.Expr]:
    return [
        p for p in subterms(node) if isinstance(p, AppliedUndef) and unprimed(p.func)[0] == head
    ]


def _finite_at(
    uses: list[sp.Expr], statement: Statement, fact: ForAll, head: UndefinedFunction, arity: int
) -> Iterator[Statement]:
    """That these applications, which stand in a statement within the fact, are finite."""
    in_the_open = [p for p in exposed(statement) if p in uses]
    if len(in_the_open) < len(uses):
        variables = sp.symbols(f"x1:{arity + 1}")
        yield ForAll(variables, (), Finite(head(*variables)))
    else:
        yield from (ForAll(fact.variables, fact.conditions, Finite(p)) for p in dict.fromkeys(uses))


def _finite_in_the_hypotheses(
    move: Apply, head: UndefinedFunction, value: sp.Lambda
) -> Iterator[Statement]:
    """An arbitrary g and its argument are finite. A formula for g may meet exp(−g(t)) < 1, or
    g(E X) = 0, by way of ∞."""
    hypotheses = [(f, f.body) for f in map(quantified, move.theorem.hypotheses)]
    conclusions = map(quantified, move.theorem.conclusions.values())
    for fact, statement in (*hypotheses, *((f, c) for f in conclusions for c in f.conditions)):
        if not isinstance(statement, sp.Rel | Finite):
            continue
        uses = [p for p in exposed(statement) if p in _uses(head, statement)]
        for argument in dict.fromkeys(a for p in uses for a in p.args if a.has(*MAY_DIVERGE)):
            yield ForAll(fact.variables, fact.conditions, Finite(argument))
        if shows_infinity(value.expr) or value.has(*MAY_DIVERGE):
            is_written = shows_infinity(value.expr) or shows_infinity(statement)
            doubtful = [p for p in uses if is_written or p not in plainly_finite(statement)]
            yield from _finite_at(doubtful, statement, fact, head, len(value.variables))


def _real_in_spite_of_times(
    move: Apply, letters: frozenset[Any], times: frozenset[sp.Expr]
) -> Iterator[Statement]:
    """A random variable of the theorem is real, unless it is a time of first passage there too."""
    exempt = {time.func for time in passage_times(move.theorem.hypotheses)}
    for head in sorted((h for h in letters - exempt if getattr(h, "random", False)), key=str):
        value = move.values.get(head, head)
        if not isinstance(value, sp.Lambda):
            yield from (Finite(head()) for time in times if time.func == value)
        elif value.has(*times):
            variables = sp.symbols(f"x1:{len(value.variables) + 1}")
            yield ForAll(variables, (), Finite(head(*variables)))
