"""Which names would change with a symbol, because an equation or a definition ties them to it.

To the kernel a derivative, limit, integral or sum in x leaves every other name as it is. With
y = x² assumed, a reader takes dy/dx for 2x, and so a statement with it gets no verdict.
"""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from symrisk.kernel import ranges
from symrisk.kernel.exact import effort, facts, limits, normal
from symrisk.kernel.exact.context import Context
from symrisk.kernel.exact.failure import Unproved
from symrisk.kernel.instances import is_pointwise
from symrisk.language import (
    Asymptotic,
    ForAll,
    Functional,
    Iff,
    Property,
    Statement,
    free_symbols,
    heads,
    names,
    quantified,
    rebuild,
    same,
    scope,
    subterms,
    together,
    unprimed,
)

Names = frozenset[Any]
_EFFORT_FOR_A_RANGE = 2000


@dataclass(frozen=True)
class Tie:
    """The `determined` names change with any name of the tie, and the `given` with those."""

    determined: Names
    given: Names
    source: Statement | None = None  # None for a definition


def variation(node: sp.Basic) -> tuple[frozenset[sp.Symbol], sp.Basic] | None:
    """The symbols that a derivative or a binder varies, and the part in which it does so."""
    if isinstance(node, sp.Derivative):
        return frozenset(x for x, _ in node.args[1:]), node.expr
    if bound := scope(node):
        return frozenset(bound.variables), together(*bound.inside)
    return None


def of_definition(defined: Iterable[Any], statements: Iterable[Statement]) -> Tie:
    return Tie(frozenset(defined), names(together(*statements)).difference(defined))


@lru_cache(maxsize=2000)
def among(conditions: tuple[Statement, ...]) -> tuple[Tie, ...]:
    """The ties that equations and laws make, and inequalities that can only hold as equations."""
    return tuple(_ties(conditions))


def _ties(conditions: tuple[Statement, ...]) -> Iterator[Tie]:
    for condition in conditions:
        fact = quantified(condition)
        body, variables = fact.body, frozenset(fact.variables)
        if _is_an_equation(body) or _is_tight(condition, conditions):
            every, symbols = names(body) - variables, free_symbols(body) - variables
            functions = frozenset(_determined_functions(body, body, symbols))
            is_identity = bool(variables) or isinstance(body, Asymptotic | Property)
            determined = functions if is_identity and functions else functions | symbols
            yield Tie(determined, every - determined, condition)


def _is_an_equation(statement: Statement) -> bool:
    """Or one of several cases that is."""
    if isinstance(statement, sp.And | sp.Or | Iff):
        return any(map(_is_an_equation, statement.args))
    return isinstance(statement, sp.Eq | Asymptotic | Property)


def _is_tight(condition: Statement, conditions: Sequence[Statement]) -> bool:
    if not isinstance(condition, sp.Le | sp.Ge) or len(names(condition)) < 2:
        return False
    if any(same(rebuild(sp.Ge, (condition.lts, condition.gts)), other) for other in conditions):
        return True
    strict = rebuild(sp.Lt, (condition.lts, condition.gts))
    return is_pointwise(strict) and not ranges.can_hold((*conditions, strict))


def _determined_functions(node: sp.Basic, whole: sp.Basic, symbols: Names) -> Iterator[Any]:
    """S(q) = 1 − p and P(X > q) = 1 − p tie p to q, and leave S and X alone. S(0) = p ties S."""
    is_operator = isinstance(node, Functional | sp.Integral | sp.Sum | sp.Product | sp.Limit)
    if is_operator and free_symbols(node) & symbols and _has_a_symbol_beside(whole, node, symbols):
        return
    if isinstance(node, AppliedUndef) and not any(
        free_symbols(argument) <= symbols for argument in node.args if free_symbols(argument)
    ):
        yield unprimed(node.func)[0]
    for part in node.args:
        yield from _determined_functions(part, whole, symbols)


def _has_a_symbol_beside(whole: sp.Basic, node: sp.Basic, symbols: Names) -> bool:
    if whole == node or not free_symbols(whole) & symbols:
        return False
    return whole in symbols or any(_has_a_symbol_beside(p, node, symbols) for p in whole.args)


def dependants(x: sp.Symbol, ties: Iterable[Tie]) -> Names:
    """The other names that would change with x."""
    moved, waiting = {x}, list(ties)
    while tie := next((t for t in waiting if moved & (t.determined | t.given)), None):
        waiting.remove(tie)
        symbols = {name for name in tie.given if isinstance(name, sp.Symbol)}
        if tie.source is None and not symbols:  # m = E[X] cannot change unless X does
            symbols = set(tie.given)
        moved |= tie.determined | (symbols if moved & tie.determined else set())
    return frozenset(moved - {x})


@lru_cache(maxsize=5000)
def held_constant(
    statement: sp.Basic, ties: tuple[Tie, ...], conditions: tuple[Statement, ...] = ()
) -> tuple[Any, sp.Symbol] | None:
    """A name that depends on a symbol, and stands where the statement varies that symbol."""
    for node in subterms(statement):
        if isinstance(node, sp.Lambda) or not (varied := variation(node)):
            continue
        variables, body = varied
        for x in sorted(variables, key=str):
            binding = (tie for tie in ties if not _is_partial(x, body, tie, ties))
            moving = dependants(x, binding) | _carried_along(node, x, conditions)
            if found := moving & names(body) - variables:
                return min(found, key=str), x
    return None


def _is_partial(x: sp.Symbol, body: sp.Basic, tie: Tie, ties: Sequence[Tie]) -> bool:
    """Whether the body is plainly a formula in x, at a value of x that the tie singles out.

    So it is with 1/(1 − μR) if R is defined from μ and θ, and with λ(M(R) − 1) − cR if R is a root
    of that.
    """
    if x not in free_symbols(body):
        return False
    if tie.source is None:
        # Some letter must be free to move with x, and take no name of the body along.
        rest, inside = [other for other in ties if other is not tie], names(body) - {x}
        is_free = (not dependants(y, rest) & inside for y in tie.given - inside)
        return tie.determined == {x} and any(is_free)
    at_x = {a for a in facts.applications(tie.source) if x in a.args}
    is_solved = any(member.is_Symbol and member != x for member in tie.source.args)
    others = free_symbols(tie.source) - {x}
    return bool(heads(together(*at_x)) & heads(body)) and len(others) > 1 and not is_solved


def _carried_along(node: sp.Basic, x: sp.Symbol, conditions: Sequence[Statement]) -> Names:
    """If y > x, then y cannot stay where it is as x → ∞. Nor may g, if g(t) > xt for all t."""
    limit = facts.as_relation(node).lhs if isinstance(node, Asymptotic) else node
    if not isinstance(limit, sp.Limit):
        return frozenset()
    shared = [c for c in conditions if isinstance(c, sp.Rel) and names(c) > {x}]
    identities = (quantified(c) for c in conditions if isinstance(c, ForAll))
    bounded = heads(
        together(*(f.body for f in identities if x in free_symbols(f) & free_symbols(f.body)))
    )
    if not shared:
        return bounded
    context = Context().given(*(c for c in conditions if x not in free_symbols(c)))
    failing = (c for c in shared if _fails_eventually(c, limit, context))
    carried = names(together(*failing)) - {x}
    relations = [names(c) - {x} for c in conditions if isinstance(c, sp.Rel)]
    while more := frozenset().union(*(r for r in relations if r & carried)) - carried:
        carried |= more  # in y > m > x, m takes y along
    return bounded | carried


def _fails_eventually(condition: Statement, limit: sp.Limit, context: Context) -> bool:
    with suppress(Unproved, effort.Exhausted), effort.limited_to(_EFFORT_FOR_A_RANGE):
        x = limit.args[1]
        means = (
            n for n in subterms(condition) if isinstance(n, Functional) and x not in free_symbols(n)
        )
        condition = condition.xreplace({mean: sp.Symbol(f"#{n}") for n, mean in enumerate(means)})
        approach = rebuild(sp.Limit, (condition, *limit.args[1:]))
        return not any(normal.truth(c, near) for near, _, c in limits.entering(approach, context))
    return False
