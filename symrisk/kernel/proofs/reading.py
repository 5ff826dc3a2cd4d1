"""Statements that a reader would take for something else. They are faults, however true."""

import re
from collections import Counter
from collections.abc import Iterator
from functools import lru_cache
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from symrisk.kernel import dependence
from symrisk.kernel.proofs.ledger import Fault, Ledger
from symrisk.kernel.proofs.moves import Conditions, Move, Result
from symrisk.language import (
    Functional,
    Independent,
    Statement,
    ValueAtRisk,
    free_symbols,
    is_random,
    names,
    parts_of,
    rebuild,
    scope,
    subterms,
    together,
    unprimed,
)
from symrisk.latex.printer import latex, plain

_NAME_OF_A_RISK = re.compile(r"[XY](_?\d+|_\w+)?")
_NAMES_OF_OTHER_VARIABLES = ("N", "T", "W", "Z", "Theta")
_DOT = sp.Symbol("·")


def faults(ledger: Ledger, move: Move, statement: Statement, where: Conditions) -> Iterator[Fault]:
    """Of a step or a result, which is read beside the assumptions and definitions so far."""
    conditions = (*ledger.assumptions, *where)
    ties = (*dependence.among(conditions), *ledger.ties)
    if found := dependence.held_constant(statement, ties, conditions):
        name, x = _printed(found[0]), plain(found[1])
        yield Fault(
            move,
            f"{name} depends on {x}, and would be taken for a constant as {x} varies: write it as "
            f"a function of {x}, or vary another letter",
        )
    if twice := _named_twice(together(statement, *where), frozenset(ledger.fixed)):
        yield _clash(move, twice)


def _clash(move: Move, name: str) -> Fault:
    return Fault(
        move,
        f"two different things are both written {name}: make one and use it throughout, or give "
        "them different names",
    )


def _printed(name: Any) -> str:
    return plain(sp.Symbol(name.name))


@lru_cache(maxsize=5000)
def _named_twice(whole: sp.Basic, fixed: frozenset[sp.Symbol]) -> str | None:
    """A name that stands for two things. A bound variable only clashes within its scope."""
    parts = [part for part in parts_of(whole) if isinstance(part, sp.Basic)]
    functions = [part for part in parts if isinstance(part, sp.Function)]
    numbered = (p for p in functions if all(argument.is_Integer for argument in p.args))
    constants = (part for part in parts if isinstance(part, sp.NumberSymbol))
    groups = [{*free_symbols(whole), *fixed, *constants, *numbered, *map(_pattern, functions)}]
    for bound in filter(None, map(scope, parts)):
        groups.append({*bound.variables, *free_symbols(together(*bound.inside))})
    spellings = (Counter(text for thing in group for text in _spellings(thing)) for group in groups)
    twice = {text for counted in spellings for text, count in counted.items() if count > 1}
    return min((plain(t) for g in groups for t in g if twice & _spellings(t)), default=None)


@lru_cache(maxsize=5000)
def _spellings(thing: sp.Basic) -> frozenset[str]:
    return frozenset({plain(thing), f"${latex(thing)}$"})


def _pattern(application: sp.Expr) -> sp.Basic:
    """g(·), for any arguments."""
    if isinstance(application, sp.Piecewise):
        return _DOT
    kind = application.func
    head = unprimed(kind)[0] if isinstance(application, AppliedUndef) else kind
    return rebuild(head, [_DOT] * len(application.args))


def faults_of_the_setting(ledger: Ledger, result: Result) -> Iterator[Fault]:
    """Of a result together with all the assumptions and definitions, as it is printed."""
    defining = (statement for _, group in ledger.definitions for statement in group)
    own = together(result.statement, *result.where)
    printed = (own, *ledger.assumptions, *defining)
    if not _named_twice(own, frozenset(ledger.fixed)) and (
        twice := _named_twice(together(*printed), frozenset())
    ):
        yield _clash(result, twice)
    conditions = (*ledger.assumptions, *result.where)
    ranges = (c for c in conditions if not is_random(c) and not c.has(Functional))
    constants = names(together(*ranges)).union(ledger.defined)
    if found := next(
        (f for part in printed for f in _constants_as_variables(part, constants)), None
    ):
        name, average = found
        yield Fault(
            result,
            f"{_printed(name)} is a constant in {plain(average)}: for a random variable write "
            f'function("{name.name}", random=True)(), or take one from symrisk.notation',
        )


def _constants_as_variables(
    statement: sp.Basic, constants: frozenset[Any]
) -> Iterator[tuple[Any, sp.Basic]]:
    """E[XY] = E[X] E[Y] and Var X = 0 are true of constants, and read as about random variables."""
    has_chance = any(getattr(name, "random", False) for name in names(statement))
    for node in subterms(statement) if statement.has(Functional, Independent) else ():
        if isinstance(node, Functional | Independent):
            for subject in node.args[:1] if isinstance(node, ValueAtRisk) else node.args:
                if name := _taken_for_random(subject, node, has_chance, constants):
                    yield name, node


def _taken_for_random(
    subject: sp.Basic, average: sp.Basic, has_chance: bool, constants: frozenset[Any]
) -> Any:
    """A letter that is customary for a random variable, unless a range marks it as a constant.

    Where nothing is random it is also any capital, or any letter in a statement without chance.
    """
    inner = names(together(*subject.atoms(Functional)))
    letters = sorted(
        (n for n in names(subject) - inner if not getattr(n, "random", False)), key=str
    )
    is_constant = not is_random(subject) and subject in average.args[:2]
    for letter in letters:
        if (
            _NAME_OF_A_RISK.fullmatch(letter.name)
            or (letter.name in _NAMES_OF_OTHER_VARIABLES and letter not in constants)
            or (is_constant and (letter.name[0].isupper() or not has_chance))
        ):
            return letter
    return None
