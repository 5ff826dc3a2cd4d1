"""Statements other than SymPy's equations and inequalities."""

from collections.abc import Iterable
from functools import lru_cache
from typing import Any, ClassVar, TypeAlias

import sympy as sp
from sympy.core.symbol import Str
from sympy.logic.boolalg import Boolean

from symrisk.language.written import rebuild

Statement: TypeAlias = Boolean
_RANGE = "(symbol, low, high)"


class Assertion(Boolean):
    # For each argument: a symbol, an expression, a statement, or a range (x, low, high).
    signature: ClassVar[tuple[str, ...]] = ()

    def __new__(cls, *arguments: Any) -> "Assertion":
        parts = tuple(map(_converted, arguments))
        if len(parts) != len(cls.signature) or not all(map(_is_a, cls.signature, parts)):
            raise TypeError(f"write {cls.__name__}({', '.join(cls.signature)})")
        return sp.Basic.__new__(cls, *parts)


def _is_a(kind: str, part: sp.Basic) -> bool:
    if kind == _RANGE:
        kinds = ("symbol", "expression", "expression")
        return isinstance(part, sp.Tuple) and len(part) == 3 and all(map(_is_a, kinds, part))
    if kind == "statement":
        return isinstance(part, Boolean) and not isinstance(part, sp.Expr)
    return isinstance(part, sp.Symbol if kind == "symbol" else sp.Expr)


def _converted(item: Any) -> sp.Basic:
    if isinstance(item, tuple | list):
        return sp.Tuple(*map(_converted, item))
    return sp.sympify(item, strict=True)


class Quantifier(Assertion):
    def __new__(cls, variables: Any, conditions: Any, body: Any) -> "Quantifier":
        listed = variables if isinstance(variables, tuple | list | sp.Tuple) else (variables,)
        *conditions, body = (_converted(part) for part in (*conjuncts(conditions), body))
        if not all(isinstance(x, sp.Symbol) for x in listed) or not all(
            _is_a("statement", part) for part in (*conditions, body)
        ):
            raise TypeError(f"write {cls.__name__}(symbols, conditions, statement)")
        return sp.Basic.__new__(cls, sp.Tuple(*listed), sp.Tuple(*conditions), body)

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

    signature = ("statement", "statement")


class Asymptotic(Assertion):
    """`Asymptotic(a, b, x, point)`: a/b tends to 1 as x tends to the point."""

    signature = ("expression", "expression", "symbol", "expression")


class OnAnInterval(Assertion):
    """What its name says of an expression, on an interval with its finite ends."""

    signature = ("expression", _RANGE)


class Continuous(OnAnInterval):
    """`Continuous(expression, (x, low, high))`, on the interval with its finite ends."""


class Decreasing(OnAnInterval):
    """`Decreasing(expression, (x, low, high))`, in the weak sense."""


class Increasing(OnAnInterval):
    """`Increasing(expression, (x, low, high))`, in the weak sense."""


class Concave(OnAnInterval):
    """`Concave(expression, (x, low, high))`: no chord lies above it."""


class Convex(OnAnInterval):
    """`Convex(expression, (x, low, high))`: no chord lies below it."""


class Finite(Assertion):
    """`Finite(expression)`: it exists as a real number; an integral or a series converges."""

    signature = ("expression",)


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


@lru_cache(maxsize=20_000)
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
