"""A proof as data. Nothing here is trusted: `obligations` checks all of it but the models and
the statements of the cited theorems."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import sympy as sp

from symrisk.kernel.exact.rules import Rule
from symrisk.language import Statement

Conditions = tuple[Statement, ...]
Reasons = tuple[Statement | Rule, ...]


@dataclass(frozen=True)
class Place:
    path: str
    line: int


@dataclass(frozen=True, eq=False)
class Theorem:
    """Its free symbols and functions are arbitrary, except that those it `introduces` exist.

    They are real, but for those that it lists as `complex`.
    """

    name: str
    text: str
    hypotheses: Conditions
    conclusions: Mapping[str, Statement]
    introduces: tuple[sp.Symbol, ...] = ()
    complex: tuple[Any, ...] = ()


@dataclass(eq=False)
class Move:
    place: Place


@dataclass(eq=False)
class Assume(Move):
    statements: Conditions


@dataclass(eq=False)
class Introduce(Move):
    """A model gives its `names` their meaning. That such objects exist is trusted."""

    names: tuple[Any, ...]
    definitions: Conditions
    example: Mapping[Any, sp.Basic]


@dataclass(eq=False)
class Example(Move):
    """Values for names that are otherwise arbitrary."""

    values: Mapping[Any, sp.Basic]


@dataclass(eq=False)
class Define(Move):
    """A fresh symbol, or a fresh function of distinct symbols, stands for `value`."""

    name: sp.Expr
    value: sp.Expr
    where: Conditions
    by: Reasons


@dataclass(eq=False)
class Apply(Move):
    """An instance of a cited theorem, or of the `source` derivation."""

    theorem: Theorem
    values: Mapping[Any, sp.Basic]
    where: Conditions
    by: Reasons
    source: str | None = None


@dataclass(eq=False)
class Step(Move):
    statement: Statement
    by: Reasons
    reason: str


@dataclass(eq=False)
class Chain(Move):
    """Steps, each starting where the last one ended.

    Along an `approach`, a `Limit` whose body is where the chain starts, the equations need only
    hold under the conditions `near`, and these only eventually.
    """

    where: Conditions
    approach: sp.Limit | None = None
    near: Conditions = ()
    steps: list[Step] = field(default_factory=list)


@dataclass(eq=False)
class Induction(Move):
    n: sp.Symbol
    start: int
    statement: Statement
    where: Conditions
    base: Chain
    step: Chain


@dataclass(eq=False)
class Cases(Move):
    """The `statement` follows from each of the known `cases`, whose conditions leave no gap."""

    statement: Statement
    where: Conditions
    cases: Conditions


@dataclass(eq=False)
class Result(Move):
    statement: Statement
    where: Conditions
    name: str


@dataclass(eq=False)
class Pitfall(Move):
    statement: Statement
    where: Conditions
    why: str


@dataclass(eq=False)
class Proof:
    place: Place
    moves: list[Move] = field(default_factory=list)
