"""The moves that bring in assumptions, examples and names."""

import sympy as sp
from sympy.core.function import AppliedUndef

from symrisk.kernel.proofs.ledger import Fault, Ledger
from symrisk.kernel.proofs.moves import Assume, Conditions, Define, Example, Introduce, Move
from symrisk.language import (
    Finite,
    ForAll,
    Statement,
    flags,
    free_symbols,
    is_random,
    names,
    rebuild,
)


def assume(ledger: Ledger, move: Assume) -> dict[str, Statement]:
    ledger.require_constant(move, *move.statements)
    _require_no_witness(ledger, move, move.statements)
    ledger.assumptions += [s for s in move.statements if s not in ledger.assumptions]
    ledger.fixed |= free_symbols(sp.Tuple(*move.statements))
    return {str(i): statement for i, statement in enumerate(move.statements)}


def _require_no_witness(ledger: Ledger, move: Move, statements: Conditions) -> None:
    """Whoever uses the result would be free to choose that constant."""
    if found := sorted(map(str, names(sp.Tuple(*statements)) & ledger.witnesses)):
        raise Fault(move, f"nothing can be assumed of {found[0]}, which a theorem introduced")


def example(ledger: Ledger, move: Example) -> dict[str, Statement]:
    """The parts of a model's example fit one another, so none can be changed alone."""
    if taken := sorted(map(str, move.values.keys() & {*ledger.defined, *ledger.modelled})):
        raise Fault(
            move,
            f"{', '.join(taken)} has its value from a definition or a model, not from an example",
        )
    ledger.example |= move.values
    return {}


def introduce(ledger: Ledger, move: Introduce) -> dict[str, Statement]:
    for name, value in move.example.items():
        if (name in ledger.defined or name in ledger.modelled) and ledger.example.get(
            name
        ) != value:
            raise Fault(move, f"{name} already has a meaning, which this model does not share")
    _require_no_witness(ledger, move, move.definitions)
    ledger.give_meaning(move, move.names, move.definitions)
    ledger.definitions.append((frozenset(move.names), move.definitions))
    for name in move.names:
        ledger.example.pop(name, None)
    ledger.example |= move.example
    ledger.modelled |= move.example.keys()
    return {str(i): statement for i, statement in enumerate(move.definitions)}


def define(ledger: Ledger, move: Define) -> dict[str, Statement]:
    variables, meaning = move.name.args, sp.Tuple(move.value, *move.where)
    is_function = isinstance(move.name, AppliedUndef)
    name = move.name.func if is_function else move.name
    distinct = len(set(variables)) == len(variables) and all(x.is_Symbol for x in variables)
    if not (distinct and (is_function or name.is_Symbol)) or name.name.endswith("'"):
        raise Fault(move, "only a symbol, or a function of distinct symbols, can be defined")
    if name in names(meaning):
        raise Fault(move, f"the definition of {name} is circular")
    if flags(name):
        raise Fault(move, f"{name} carries flags, which would be assumed of its value")
    if move.value.has(sp.I) or (is_random(move.value) and not is_random(move.name)):
        raise Fault(move, f"{name} is real and not random, so its value must be too")
    statement = rebuild(sp.Eq, (move.name, move.value))
    definition = ForAll(variables, move.where, statement) if variables or move.where else statement
    value_exists = ForAll(variables, move.where, Finite(move.value))
    ledger.owe(move, "the defining expression exists", value_exists, (), move.by)
    ledger.give_meaning(move, {name}, (definition,))
    ledger.definitions.append((frozenset({name}), (definition,)))
    if names(meaning) & ledger.witnesses:
        ledger.witnesses.add(name)
    ledger.example[name] = (
        rebuild(sp.Lambda, (sp.Tuple(*variables), move.value)) if is_function else move.value
    )
    return {"": definition}
