"""An expression as a straight line of operations, in which no part is worked out twice.

An integrand is evaluated thousands of times, so what to do at each node is settled beforehand.
"""

from collections.abc import Callable, Sequence
from operator import itemgetter
from typing import Any, Protocol

import sympy as sp

from symrisk.language import free_symbols

Operation = Callable[..., Any]
Registers = list[Any]
_Step = tuple[int, Operation, Callable[[Registers], Sequence[Any]]]

_SURROUNDINGS, _VARIABLE = (0, 1), 2  # places among the registers


class Arithmetic(Protocol):
    def constant(self, node: sp.Expr) -> Any:
        """Its value, if that depends on nothing; or else None."""

    def strict(self, node: sp.Expr) -> Operation | None:
        """Its value from those of its arguments. A sum or a product takes them two at a time."""

    def special(self, node: sp.Expr) -> Operation:
        """Its value from the evaluator and the point."""


class Program:
    """The steps that do not depend on `x` are apart, so that they need to run only once."""

    def __init__(self, node: sp.Expr, arithmetic: Arithmetic, x: sp.Symbol | None = None) -> None:
        self._arithmetic, self._x = arithmetic, x
        self._registers: Registers = [None] * (_VARIABLE + 1)
        self._places: dict[sp.Expr, int] = {} if x is None else {x: _VARIABLE}
        self._fixed: list[_Step] = []
        self._varying: list[_Step] = []
        self._result = self._place(node)
        self._places.clear()

    def begun(self, evaluator: object, point: object) -> Registers:
        """The registers, after all the steps that do not depend on x."""
        registers = self._registers.copy()
        registers[:_VARIABLE] = evaluator, point
        for place, operation, operands in self._fixed:
            registers[place] = operation(*operands(registers))
        return registers

    def finished(self, registers: Registers, at: Any = None) -> Any:
        """The value at x = `at`."""
        registers[_VARIABLE] = at
        for place, operation, operands in self._varying:
            registers[place] = operation(*operands(registers))
        return registers[self._result]

    def _place(self, node: sp.Expr) -> int:
        if (place := self._places.get(node)) is None:
            place = self._places[node] = self._new_place(node)
        return place

    def _new_place(self, node: sp.Expr) -> int:
        if (value := self._arithmetic.constant(node)) is not None:
            self._registers.append(value)
            return len(self._registers) - 1
        varies = self._varies(node)
        if (operation := self._arithmetic.strict(node)) is None:
            return self._step(self._arithmetic.special(node), _SURROUNDINGS, varies)
        if not (node.is_Add or node.is_Mul):
            return self._step(operation, list(map(self._place, node.args)), varies)
        first, *others = sorted(node.args, key=self._varies) if varies else node.args
        place = self._place(first)
        for other in others:
            place = self._step(operation, (place, self._place(other)), self._varies(other))
        return place

    def _varies(self, node: sp.Expr) -> bool:
        return self._x is not None and self._x in free_symbols(node)

    def _step(self, operation: Operation, places: Sequence[int], varies: bool) -> int:
        is_single = len(places) == 1
        operands = itemgetter(slice(places[0], places[0] + 1)) if is_single else itemgetter(*places)
        (self._varying if varies else self._fixed).append(
            (len(self._registers), operation, operands)
        )
        self._registers.append(None)
        return len(self._registers) - 1
