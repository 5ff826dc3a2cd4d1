"""The properties of random variables that the kernel has rules for."""

from typing import Any

import sympy as sp
from sympy.core.symbol import Str

from symrisk.language.statements import Property
from symrisk.language.written import rebuild


class Independent(Property):
    """`Independent(X, Y, ...)`: the random variables are mutually independent."""

    def __new__(cls, *variables: Any) -> "Independent":
        if variables and isinstance(variables[0], Str):  # SymPy rebuilds a node from its arguments
            return rebuild(cls, variables)
        if len(variables) < 2 or not all(isinstance(each, sp.Expr) for each in variables):
            raise TypeError("write Independent(X, Y), with two or more random variables")
        *others, last = (f"{{{i}}}" for i in range(len(variables)))
        return Property.__new__(cls, f"{', '.join(others)} and {last} are independent", *variables)


class FirstPassage(Property):
    """`FirstPassage(sentence, T, ...)`: T is the first time that something happens, or else ∞."""

    @property
    def time(self) -> sp.Expr:
        return self.args[1]


class IsACount(Property):
    """`IsACount(N)`: N takes only the values 0, 1, 2, …"""

    def __new__(cls, *arguments: Any) -> "IsACount":
        return Property.__new__(cls, "{0} takes the values 0, 1, 2, …", arguments[-1])


class HasMass(Property):
    """`HasMass(N, mass, (k, low, high))`: N is one of these integers, with P(N = k) = mass.

    With a random variable `given`, this is the conditional law.
    """

    def __new__(cls, *arguments: Any, given: sp.Expr | None = None) -> "HasMass":
        if arguments and isinstance(arguments[0], Str):
            return rebuild(cls, arguments)
        count, mass, (k, low, high) = arguments
        sentence = "{0} has the masses {1} from {2} " + ("on" if high is sp.oo else "to {3}")
        subjects = count, rebuild(sp.Lambda, (sp.Tuple(k), mass)), low, high
        if given is None:
            return Property.__new__(cls, sentence, *subjects)
        return Property.__new__(cls, "given {4}, " + sentence, *subjects, given)
