"""What can stand after `by=`: a fact, a rule, a remark in words, or a tuple of those."""

from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

import sympy as sp
from sympy.core.function import UndefinedFunction
from sympy.logic.boolalg import Boolean

from symrisk.errors import SymriskError
from symrisk.kernel.exact import rules
from symrisk.kernel.exact.rules import Rule
from symrisk.kernel.proofs.moves import Reasons
from symrisk.language import Statement


class Fact:
    """Something that a derivation has assumed, defined, cited or shown. `fact["name"]` is a
    part."""

    def __init__(self, label: str, statements: Mapping[str, Statement]) -> None:
        self._label, self._parts = label, statements

    def _statements(self) -> Mapping[str, Statement]:
        return self._parts

    def __getitem__(self, name: str) -> "Fact":
        if name not in (parts := self._statements()):
            raise SymriskError(
                f"{self._label} has no part {name!r}; it has {', '.join(map(repr, parts))}"
            )
        label = self._label if self._label.startswith("(") else f"{self._label}: {name}"
        return Fact(label, {name: parts[name]})


Reason: TypeAlias = Fact | Rule | str | sp.Basic | Iterable[Any]


def unpacked(by: Reason) -> tuple[Reasons, str]:
    """What the kernel may use, and what the reader is told."""
    for_kernel: list[Any] = []
    words = []
    for reason in by if isinstance(by, tuple | list) else (by,):
        if isinstance(reason, Fact):
            for_kernel += reason._statements().values()
            words.append(reason._label)
        elif isinstance(reason, Rule):
            for_kernel.append(reason)
            words.append(reason.label)
        elif isinstance(reason, Boolean) and not isinstance(reason, sp.Expr):
            for_kernel.append(reason)
            words.append("the condition")
        elif isinstance(reason, str):
            words.append(reason)
        else:
            raise SymriskError(
                f"a reason is a fact, a rule or words, not {reason!r}; a theorem has to be cited "
                "first"
            )
    return tuple(for_kernel), "; ".join(dict.fromkeys(words))


def expression(value: Any) -> sp.Expr:
    """Strictly: SymPy would run a string as code."""
    if isinstance(value, float):
        raise SymriskError(
            f"{value} is a floating-point number, which is not exact: use Rational(1, 2) for 1/2"
        )
    if not isinstance(value, sp.Expr | int):
        raise SymriskError(f"expected a SymPy expression, not {value!r}")
    return sp.sympify(value, strict=True)


def _head(function: Any) -> UndefinedFunction:
    if not isinstance(function, UndefinedFunction):
        raise SymriskError(f"expected the name of a function, such as S, not {function!r}")
    return function


def antiderivative(function: sp.Expr) -> Rule:
    """The integral is the increment of `function`, written in the variable of integration."""
    return rules.Antiderivative(expression(function))


def substitution(old: sp.Symbol, value: sp.Expr, new: tuple[sp.Symbol, Any, Any]) -> Rule:
    """Put old = value, in the `new` variable and range: `substitution(x, u - y, (y, 0, u))`."""
    return rules.Substitution(*map(expression, (old, value, *new)))


def difference_quotient(function: UndefinedFunction) -> Rule:
    """In this limit, the difference quotient of `function` tends to its derivative."""
    return rules.DifferenceQuotient(_head(function))


def escape(function: UndefinedFunction) -> Rule:
    """A sequence tends to ∞ because the positive, decreasing `function` of it tends to 0."""
    return rules.Escape(_head(function))


def parts(u: sp.Expr, v: sp.Expr) -> Rule:
    """∫ u v′ = [u v] − ∫ u′ v. Write u and v in the variable of integration."""
    return rules.Parts(expression(u), expression(v))


def squeeze(lower: sp.Expr, upper: sp.Expr) -> Rule:
    """The limit is that of two bounds, written in the variable of the limit."""
    return rules.Squeeze(expression(lower), expression(upper))


def stationary(point: sp.Expr) -> Rule:
    """The supremum of a concave function is its value at this stationary point."""
    return rules.Stationary(expression(point))


def same_event(event: Statement) -> Rule:
    """The event of a probability happens just if this one does: `same_event(X <= log(y))`."""
    if not isinstance(event, sp.Rel | sp.And | sp.Or):
        raise SymriskError(f"expected an event such as X <= y, not {event!r}")
    return rules.SameEvent(event)


def quantile(point: sp.Expr) -> Rule:
    """A value at risk is this point: the d.f. reaches the level there, and no sooner."""
    return rules.Quantile(expression(point))


LEIBNIZ = rules.Leibniz()
LHOPITAL = rules.LHopital()
