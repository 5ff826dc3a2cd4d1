"""Statements other than SymPy's equations and inequalities."""

from collections.abc import Iterable
from typing import Any, TypeAlias

import sympy as sp
from sympy.core.symbol import Str
from sympy.logic.boolalg import Boolean

from symrisk.language.written import rebuild

Statement: TypeAlias = Boolean


class Assertion(Boolean):
    def __new__(cls, *arguments: Any) -> "Assertion":
        return sp.Basic.__new__(cls, *map(_converted, arguments))


def _converted(item: Any) -> sp.Basic:
    if isinstance(item, tuple | list):
        return sp.Tuple(*map(_converted, item))
    return sp.sympify(item, strict=True)


class Quantifier(Assertion):
    def __new__(cls, variables: Any, conditions: Any, body: Any) -> "Quantifier":
        listed = variables if isinstance(variables, tuple | list | sp.Tuple) else (variables,)
        return sp.Basic.__new__(
            cls, sp.Tuple(*listed), _converted(conjuncts(conditions)), _converted(body)
        )

    @property
    def variables(self) -> tuple[sp.Symbol, ...]:
        return self.args[0].args

    @property
    def conditions(self) -> tuple[Statement, ...]:
        return self.args[1].args

    @property
    def body(self) -> Statement:
        return self.args[2]


class ForAll(Quantifier):
    """`ForAll(x, x > 0, body)`. With no variables it is an implication."""


class Exists(Quantifier):
    """`Exists(x, x > 0, body)`."""


class Iff(Assertion):
    """`Iff(left, right)`: each statement implies the other."""


class Asymptotic(Assertion):
    """`Asymptotic(a, b, x, point)`: a/b tends to 1 as x tends to the point."""


class Continuous(Assertion):
    """`Continuous(expression, (x, low, high))`, on the interval with its finite ends."""


class Decreasing(Assertion):
    """`Decreasing(expression, (x, low, high))`, in the weak sense."""


class Finite(Assertion):
    """`Finite(expression)`: it exists as a real number; an integral or a series converges."""


class Property(Assertion):
    """What a model says of its objects in words: `Property("{0} is a count", N)`.

    The kernel does not look inside it. It matters as a hypothesis of a cited theorem.
    """

    def __new__(cls, sentence: str | Str, *subjects: Any) -> "Property":
        return sp.Basic.__new__(cls, Str(str(sentence)), *map(_converted, subjects))


def conjuncts(statements: Any) -> tuple[Statement, ...]:
    """A statement, or any nesting of lists and `And`, as a flat tuple."""
    if isinstance(statements, sp.And):
        return conjuncts(statements.args)
    if isinstance(statements, Iterable) and not isinstance(statements, str):
        return tuple(part for statement in statements for part in conjuncts(statement))
    return () if statements is True or statements is sp.true else (statements,)


def quantified(statement: Statement) -> ForAll:
    """The statement as one `ForAll`, with no variables or conditions if it has none."""
    if not isinstance(statement, ForAll):
        return ForAll((), (), statement)
    inner = quantified(statement.body)
    if set(inner.variables) & set(statement.variables):
        return statement
    if any(condition.has(*inner.variables) for condition in statement.conditions):
        return statement  # merging would capture a free symbol of the outer conditions
    return ForAll(
        statement.variables + inner.variables, statement.conditions + inner.conditions, inner.body
    )


def declared(symbols: Iterable[sp.Symbol]) -> tuple[Statement, ...]:
    """The ranges that symbols carry in their flags, as in `Symbol("x", positive=True)`."""
    flags = {
        "is_positive": sp.Gt,
        "is_negative": sp.Lt,
        "is_zero": sp.Eq,
        "is_nonnegative": sp.Ge,
        "is_nonpositive": sp.Le,
        "is_nonzero": sp.Ne,
    }
    found = []
    for x in sorted(symbols, key=str):
        if relation := next((kind for flag, kind in flags.items() if getattr(x, flag)), None):
            found.append(rebuild(relation, (x, sp.S.Zero)))
    return tuple(found)
