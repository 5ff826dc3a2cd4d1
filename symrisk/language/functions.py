"""Arbitrary functions, their derivatives, evaluation at a point, and expectations."""

from functools import lru_cache
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef, UndefinedFunction

from symrisk.language.written import expression, rebuild


def function(name: str, *, subscripts: int = 0, random: bool = False) -> UndefinedFunction:
    """A real function about which nothing is known yet.

    Its first `subscripts` arguments print as subscripts, as in p_{i,j}(s, t). The values of a
    `random` function are random variables; with no argument it is a single one.
    """
    traits = {"subscripts": subscripts, "random": random}
    return sp.Function(name, **{trait: value for trait, value in traits.items() if value})


def prime(head: UndefinedFunction, order: int = 1) -> UndefinedFunction:
    """The derivative of a function in its last argument: `prime(psi)(u)` is ψ′(u)."""
    return sp.Function(head.name + "'" * order, **head._kwargs)


def unprimed(head: UndefinedFunction) -> tuple[UndefinedFunction, int]:
    """The function of which `head` is a derivative, and the order of that derivative."""
    name = head.name.rstrip("'")
    order = len(head.name) - len(name)
    return (sp.Function(name, **head._kwargs) if order else head), order


class Node(sp.Expr):
    """A real-valued expression that SymPy leaves alone."""

    is_commutative = True
    is_number = False

    def __new__(cls, *arguments: Any) -> "Node":
        node: Node = rebuild(cls, map(expression, arguments))
        return node


class At(Node):
    """`At(expression, x, value)`: the expression at x = value, or else its limit there."""


class Supremum(Node):
    """`Supremum(expression, (t, low, high))`: its least upper bound on low < t < high, or ∞."""

    def __new__(cls, body: Any, span: Any) -> "Supremum":
        if (
            not isinstance(span, tuple | sp.Tuple)
            or len(span) != 3
            or not isinstance(span[0], sp.Symbol)
        ):
            raise TypeError("write Supremum(expression, (symbol, low, high))")
        parts = sp.Tuple(*(sp.sympify(part, strict=True) for part in span))
        return sp.Expr.__new__(cls, sp.sympify(body, strict=True), parts)


class Functional(Node):
    """It depends on the law of what is inside it, and not on the value that this takes."""


class Expectation(Functional):
    """`Expectation(Y)`, or `Expectation(Y, given)` given an event or a random variable."""


class Probability(Functional):
    """`Probability(event)`."""


class Variance(Functional):
    """`Variance(Y)`, which is E Y² − (E Y)²."""


class Covariance(Functional):
    """`Covariance(X, Y)`, which is E XY − E X · E Y."""


class Indicator(Node):
    """`Indicator(event)`: 1 if the event happens, and 0 if not."""


class ValueAtRisk(Functional):
    """`ValueAtRisk(X, p)`: the least x with P(X ≤ x) ≥ p, for 0 < p < 1."""


@lru_cache(maxsize=20_000)
def is_random(expression: sp.Basic) -> bool:
    if isinstance(expression, Expectation | Probability):  # only through a conditioning variable
        return any(isinstance(given, sp.Expr) for given in expression.args[1:])
    if isinstance(expression, Functional):
        return False
    if isinstance(expression, AppliedUndef) and getattr(expression, "random", False):
        return True
    return any(is_random(argument) for argument in expression.args)


def flags(name: sp.Symbol | UndefinedFunction) -> set[str]:
    """What SymPy was told of a symbol or a function, beyond that it is a real number."""
    told = name._assumptions_orig if isinstance(name, sp.Symbol) else name._kwargs
    harmless = {"subscripts", "random", "real", "finite", "commutative"}
    return {
        flag if value else f"not {flag}"
        for flag, value in told.items()
        if not (value and flag in harmless)
    }
