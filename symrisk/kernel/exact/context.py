"""What is known at a place in a formula."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

import sympy as sp
from sympy.core.relational import Relational

from symrisk.kernel.exact import effort, normal, rational, signs
from symrisk.kernel.exact.atoms import generators
from symrisk.kernel.exact.failure import NONNEGATIVE, Signs, Unproved, signs_of
from symrisk.language import (
    Statement,
    conjuncts,
    free_symbols,
    fresh,
    heads,
    minus,
    rebuild,
    size_of,
    substitute,
)
from symrisk.numeric.evaluation import infinity_sign

T = TypeVar("T")


@dataclass(frozen=True)
class Approach:
    """x tends to `point`, from above (side 1) or from below (side −1)."""

    x: sp.Symbol
    point: sp.Expr
    side: int


@dataclass(frozen=True, eq=False)
class Context:
    known: tuple[Statement, ...] = ()
    inequalities: tuple[tuple[sp.Expr, Signs], ...] = ()  # normal forms, and their signs
    values: Mapping[sp.Symbol, sp.Expr] = field(default_factory=dict)  # fixed by equations
    bound: tuple[sp.Symbol, ...] = ()  # the variables of the enclosing binders, outermost first
    approaches: tuple[Approach, ...] = ()  # what holds here need only hold eventually
    searching: bool = False  # whether SymPy may be asked for proposals, which is slow
    finite_members: bool = False  # whether ∞ is allowed only where it is written out
    pending: frozenset[Hashable] = frozenset()  # questions that must not be asked again within
    asker: Context | None = field(default=None, init=False)  # this one, with nothing pending
    _answers: dict[Hashable, Any] = field(default_factory=dict, init=False)

    def given(self, *statements: Statement) -> Context:
        """This context, with more known."""
        new = conjuncts(statements)
        context = replace(self, known=self.known + new)
        relations = [s for s in new if isinstance(s, Relational)]
        # Simple ones first: x > 0 is needed to read log x > 1.
        for relation in sorted(relations, key=size_of):
            with suppress(Unproved):
                context = context._with_relation(relation)
        return context

    def _with_relation(self, relation: Relational) -> Context:
        if any(map(infinity_sign, relation.args)):
            return self
        if isinstance(relation, sp.Eq) and (heads(relation) or relation.has(sp.Integral, sp.Sum)):
            return self  # a fact, which a step has to name
        difference = normal.finite(minus(*relation.args), self)
        allowed = signs_of(relation)
        if allowed == {0}:
            for x in sorted(free_symbols(difference), key=lambda x: (x != relation.lhs, x.name)):
                line = rational.linear(difference, x)
                if line and signs.is_nonzero(line[0], self):
                    return self.fixing(x, line[1])
        found = [(difference, allowed)]
        if len(allowed) == 1 and 0 not in allowed and difference.is_integer:
            found.append((rational.tidy(difference * min(allowed) - 1), NONNEGATIVE))
        return replace(self, inequalities=(*self.inequalities, *found))

    def fixing(self, x: sp.Symbol, value: sp.Expr) -> Context:
        """This context, where x is `value`."""
        context = replace(self, values={**self.values, x: value})
        inequalities = []
        for expression, allowed in self.inequalities:
            with suppress(Unproved):
                updated = normal.finite(expression, context) if expression.has(x) else expression
                inequalities.append((updated, allowed))
        return replace(context, inequalities=tuple(inequalities))

    def symbols(self) -> frozenset[sp.Symbol]:
        parts = (*self.known, *self.values, *self.values.values(), *self.bound)
        parts += (*(g for g, _ in self.inequalities), *(a.point for a in self.approaches))
        return frozenset().union(*map(free_symbols, parts))

    def binding(
        self, x: sp.Symbol, body: sp.Basic, *beside: sp.Basic, integer: bool = False
    ) -> tuple[Context, sp.Symbol, sp.Basic]:
        """Enter a binder. Its variable is renamed unless nothing is known of it."""
        taken = self.symbols().union(*map(free_symbols, beside))
        traits = {"integer": True} if integer else {}
        y = sp.Symbol(x.name, **traits)
        if y in taken or (y != x and y in free_symbols(body)):
            y = fresh(x, taken | free_symbols(body), **traits)
        inner = replace(self, bound=(*self.bound, y))
        return inner, y, body if y == x else substitute(body, {x: y})

    def between(self, x: sp.Symbol, low: sp.Expr, high: sp.Expr, closed: bool = False) -> Context:
        less = sp.Le if closed else sp.Lt
        return self.given(rebuild(less, (low, x)), rebuild(less, (x, high)))

    def approaching(self, x: sp.Symbol, point: sp.Expr, side: int) -> Context:
        if infinity_sign(point):
            context = self.given(rebuild(sp.Lt if side > 0 else sp.Gt, (x, sp.Integer(-side))))
        else:
            context = self.given(rebuild(sp.Gt if side > 0 else sp.Lt, (x, point)))
        return replace(context, approaches=(*self.approaches, Approach(x, point, side)))

    def along(self, approach: Approach) -> Context:
        """This context, with an outer approach as the innermost one."""
        return replace(self, approaches=self.approaches[: self.approaches.index(approach) + 1])

    def forgetting(self, x: sp.Symbol) -> Context:
        """This context, with nothing known of x."""
        around = self.around(x)
        return replace(
            around,
            inequalities=tuple(i for i in around.inequalities if x not in free_symbols(i[0])),
            approaches=tuple(a for a in around.approaches if a.x != x),
        )

    def around(self, x: sp.Symbol) -> Context:
        """What still holds when x moves a little: of x, only strict polynomial inequalities."""

        def stays(expression: sp.Expr, allowed: Signs) -> bool:
            return x not in free_symbols(expression) or (
                0 not in allowed and all(g == x or not g.has(x) for g in generators(expression))
            )

        return replace(
            self,
            known=tuple(s for s in self.known if x not in free_symbols(s)),
            inequalities=tuple(item for item in self.inequalities if stays(*item)),
            values={y: value for y, value in self.values.items() if y != x and not value.has(x)},
            bound=self.bound if x in self.bound else (*self.bound, x),
            approaches=tuple(a for a in self.approaches if x not in free_symbols(a.point)),
        )

    def asking(self, question: Hashable) -> Context:
        """The context in which to answer a question that might lead back to itself."""
        if question in self.pending:
            raise Unproved("the argument is circular")

        def inner() -> Context:
            context = replace(self, pending=self.pending | {question})
            object.__setattr__(context, "asker", self.asker or self)
            return context

        return self.remember(("asking", question), inner)

    def remember(self, question: Hashable, answer: Callable[[], T]) -> T:
        if question not in self._answers:
            effort.spend()
            try:
                self._answers[question] = answer()
            except Unproved as failure:
                self._answers[question] = failure
        if isinstance(found := self._answers[question], Unproved):
            raise found.with_traceback(None)
        return found
