"""The statement that ties a random variable to its density."""

from typing import Any

import sympy as sp

from symrisk.language.functions import function
from symrisk.language.statements import Property

# `draw(Lambda(x, f(x)), low, high)` is a variable with that density, as an example of any variable.
draw = function("draw", random=True)


class HasDensity(Property):
    """`HasDensity(X, Lambda(x, f(x)), low, high)`. Unlike other properties, the kernel reads it."""

    def __new__(cls, variable: Any, density: sp.Lambda, low: Any, high: Any) -> "HasDensity":
        sentence = "{0} has the density {1} between {2} and {3}"
        return super().__new__(cls, sentence, variable, density, low, high)
