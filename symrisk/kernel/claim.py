"""What the kernel is asked."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import sympy as sp

from symrisk.kernel.exact.rules import Rule
from symrisk.language import Statement


@dataclass(frozen=True)
class Background:
    """What a step of a derivation may rely on besides its assumptions."""

    facts: tuple[Statement, ...] = ()  # definitions, cited theorems and earlier steps
    by: tuple[Statement | Rule, ...] = ()  # the facts and rules that the step names
    defined: frozenset[Any] = frozenset()  # symbols and functions that are not free to choose
    example: Mapping[Any, sp.Basic] = field(default_factory=dict)  # explicit values for them
    suspected: bool = False  # whether to look for a witness before looking for a proof
    conditions: tuple[Statement, ...] = ()  # with `false`: it is only asked whether these conflict


@dataclass(frozen=True)
class Claim:
    """A statement, as written, about real symbols and arbitrary functions.

    The `assumptions` are taken at their word. The `unstated` symbols get the benefit of the doubt
    about their range. A `tolerance` is how far apart rounding may have put the members. A claim
    with a `background` is a step of a derivation: its members must exist wherever its
    assumptions hold, and nothing more is assumed for it.
    """

    statement: Statement
    assumptions: tuple[Statement, ...] = ()
    unstated: frozenset[sp.Symbol] = frozenset()
    tolerance: sp.Rational | None = None
    background: Background | None = None
