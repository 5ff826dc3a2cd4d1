"""Instances of what is known, found by matching and then checked.

A statement that is known also says that its members exist, so a derivative in it is one of a
differentiable function. For its integrals and means, see `finiteness`.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import lru_cache, partial
from itertools import islice, product
from typing import TYPE_CHECKING

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational

from symrisk.kernel.exact import (
    counts,
    expectations,
    finiteness,
    integrals,
    limits,
    normal,
    prover,
    signs,
)
from symrisk.kernel.exact.atoms import generators
from symrisk.kernel.exact.failure import Signs, Unproved, signs_of, succeeds
from symrisk.kernel.exact.rational import linear, tidy
from symrisk.language import (
    Asymptotic,
    Continuous,
    Finite,
    ForAll,
    Statement,
    declared,
    free_symbols,
    heads,
    is_averaged,
    is_random,
    minus,
    over,
    quantified,
    rebuild,
    same,
    scope,
    substitute,
)
from symrisk.language.functions import Node

if TYPE_CHECKING:
    from symrisk.kernel.exact.context import Context

Binding = dict[sp.Symbol, sp.Expr]
MOST_MATCHES = 32
OPERATORS = (Node, sp.Integral, sp.Sum, sp.Product, sp.Limit)


def as_relation(statement: Statement) -> Statement:
    """a ~ b as lim a/b = 1."""
    if not isinstance(statement, Asymptotic):
        return statement
    a, b, x, point = statement.args
    limit = rebuild(sp.Limit, (over(a, b), x, point, sp.Symbol("+-")))
    return rebuild(sp.Eq, (limit, sp.S.One))


def exposed(node: sp.Basic) -> Iterator[sp.Basic]:
    """The subterms that must exist for `node` to exist: not under a binder, nor in a case."""
    yield node
    if not scope(node) and not isinstance(node, sp.Piecewise | sp.Derivative):
        for part in node.args:
            yield from exposed(part)


def applications(node: sp.Basic) -> list[sp.Expr]:
    """The applications of arbitrary functions that use no variable bound within `node`."""
    found = [node] if isinstance(node, AppliedUndef) else []
    bound = scope(node)
    for part in node.args:
        found += [
            a
            for a in applications(part)
            if not bound or free_symbols(a).isdisjoint(bound.variables)
        ]
    return list(dict.fromkeys(found))


def match(
    patterns: Sequence[sp.Expr], terms: Sequence[sp.Expr], variables: Sequence[sp.Symbol]
) -> Binding:
    """Values for the variables that might make each pattern its term. Only a proposal."""
    slots = {x: sp.Dummy() for x in variables}
    equations = [(substitute(p, slots), t) for p, t in zip(patterns, terms, strict=True)]
    found: Binding = {}
    for _ in variables:
        for pattern, term in sorted(equations, key=lambda e: not e[0].is_Symbol):
            pattern = substitute(pattern, found)
            unknown = free_symbols(pattern) & set(slots.values())
            if len(unknown) == 1 and not heads(pattern) - heads(term):
                (x,) = unknown
                if (value := _solved(pattern, term, x)) is not None:
                    found[x] = value
                    break
    return {x: found[slot] for x, slot in slots.items() if slot in found}


def _solved(pattern: sp.Expr, term: sp.Expr, x: sp.Symbol) -> sp.Expr | None:
    if pattern == x:
        return term
    with suppress(ZeroDivisionError, Unproved):
        if line := linear(tidy(minus(pattern, term)), x):
            return line[1]
    return None


def bindings(
    pattern: sp.Basic, variables: Sequence[sp.Symbol], target: sp.Basic
) -> Iterator[Binding]:
    """Proposals under which applications or operators in the pattern are in the target."""
    wanted = [a for a in applications(pattern) if free_symbols(a) & set(variables)]
    choices = [[(a, b) for b in applications(target) if b.func == a.func] for a in wanted]
    pairings = [
        *islice(product(*filter(None, choices)), MOST_MATCHES),
        *([p] for c in choices for p in c),
    ]
    proposals = [
        *(list(_differences(a, b)) for a, b in _alike(pattern, variables, target)),
        *(
            [both for a, b in pairs for both in zip(a.args, b.args, strict=True)]
            for pairs in pairings
        ),
        [],
    ]
    seen = []
    for pairs in proposals:
        found = match([a for a, _ in pairs], [b for _, b in pairs], variables)
        if found not in seen:
            seen.append(found)
            yield found


def _alike(
    pattern: sp.Basic, variables: Sequence[sp.Symbol], target: sp.Basic
) -> Iterator[tuple[sp.Basic, sp.Basic]]:
    """Operators of one kind, such as two probabilities, in the pattern and in the target."""
    for a in exposed(pattern):
        if isinstance(a, OPERATORS) and free_symbols(a) & set(variables):
            yield from ((a, b) for b in dict.fromkeys(exposed(target)) if type(b) is type(a))


def _differences(a: sp.Basic, b: sp.Basic) -> Iterator[tuple[sp.Expr, sp.Expr]]:
    """The innermost parts at which two expressions of one build differ."""
    if a == b:
        return
    if type(a) is not type(b) or len(a.args) != len(b.args) or not a.args:
        if isinstance(a, sp.Expr) and isinstance(b, sp.Expr):
            yield a, b
    elif (one := scope(a)) and (other := scope(b)):
        names = dict(zip(one.variables, other.variables, strict=False))
        inside = (substitute(part, names) for part in one.inside)
        for p, q in zip((*one.outside, *inside), (*other.outside, *other.inside), strict=False):
            yield from (d for d in _differences(p, q) if not d[1].has(*other.variables))
    else:
        for p, q in zip(a.args, b.args, strict=True):
            yield from _differences(p, q)


def instance(fact: ForAll, binding: Binding, context: Context) -> Statement:
    """The body of a fact at these values, if they meet its conditions."""
    require_in_force(fact, context)
    for x, value in binding.items():
        require_admissible(x, value, context)
    inner = (
        context.asking(("instance", fact, tuple(binding.items()))) if fact.conditions else context
    )
    for condition in (*fact.conditions, *declared(fact.variables)):
        condition = substitute(condition, binding)
        # A random condition must hold surely, and not merely on the path at hand.
        prover.require(condition, expectations.surely(inner) if is_random(condition) else inner)
    return substitute(fact.body, binding)


def require_in_force(fact: ForAll, context: Context) -> None:
    if free_symbols(fact) & set(context.bound) and fact not in map(quantified, context.known):
        raise Unproved("a fact about one value of a variable says nothing of its neighbours")


def is_known(statement: Statement, context: Context) -> bool:
    """Whether the statement is a known one, or an instance of a known one."""
    if any(same(statement, known) for known in context.known):
        return True
    return any(
        same(substitute(fact.body, binding), statement)
        and succeeds(partial(instance, fact, binding, context))
        for fact in context.known
        if isinstance(fact, ForAll)
        and type(fact.body) is type(statement)
        and heads(fact.body) == heads(statement)
        and heads(statement)
        for binding in bindings(fact.body, fact.variables, statement)
    )


def require_admissible(x: sp.Symbol, value: sp.Expr, context: Context) -> None:
    simple = normal.finite(value, context)
    if simple.has(sp.I) or is_random(simple) or (x.is_integer and not simple.is_integer):
        raise Unproved(f"a value for {x} is not of its kind")


def with_value(node: sp.Expr, x: sp.Symbol, value: sp.Expr) -> sp.Expr:
    """The expression at x = value, where the value may be random."""
    if is_random(value) and is_averaged(x, node):
        raise Unproved(f"a random value for {x} would be averaged out")
    return substitute(node, {x: value})


def require_equal(left: sp.Basic, right: sp.Basic, context: Context) -> None:
    if not same(left, right):
        prover.require_zero(minus(left, right), context)


def at(fact: ForAll, pattern: sp.Expr, term: sp.Expr, context: Context) -> Statement:
    """The instance of a fact in which one of its applications has the arguments of `term`."""
    binding = match(pattern.args, term.args, fact.variables)
    for a, b in zip(pattern.args, term.args, strict=True):
        require_equal(substitute(a, binding), b, context)
    return instance(fact, binding, context)


def _about(term: sp.Expr, context: Context) -> Iterator[tuple[ForAll, sp.Expr]]:
    """The facts that apply the function of `term`, each with that application."""
    for known in context.known:
        for fact, part in _applied_in(known):
            if part.name == term.name and part.func == term.func:  # the first test is quicker
                yield fact, part


@lru_cache(maxsize=5000)
def _applied_in(known: Statement) -> list[tuple[ForAll, sp.Expr]]:
    fact = quantified(known)
    parts = exposed(fact.body) if isinstance(fact.body, Relational | Finite) else ()
    return [(fact, part) for part in dict.fromkeys(parts) if isinstance(part, AppliedUndef)]


def derivative_exists(term: sp.Expr, context: Context) -> bool:
    return any(succeeds(partial(at, *found, term, context)) for found in _about(term, context))


def values_of(term: sp.Expr, context: Context) -> Iterator[sp.Expr]:
    """What known equations say that an application is."""
    for fact, pattern in _about(term, context):
        if isinstance(fact.body, sp.Eq) and fact.body.lhs == pattern:
            with suppress(Unproved):
                yield at(fact, pattern, term, context).rhs


def inequalities_about(term: sp.Expr, context: Context) -> Iterator[tuple[sp.Expr, Signs]]:
    """One by one, as the first is often enough."""

    def bound(fact: ForAll, pattern: sp.Expr) -> tuple[sp.Expr, Signs]:
        inner = context.asking(("inequality", fact, term))
        relation = at(fact, pattern, term, inner)
        return normal.finite(minus(*relation.args), inner), signs_of(relation)

    for fact, pattern in _about(term, context):
        if isinstance(fact.body, sp.Eq | Finite):
            continue
        if pattern in generators(minus(*fact.body.args)):  # and not only inside a function
            with suppress(Unproved):
                question = ("inequality", fact, pattern, term)
                yield context.remember(question, partial(bound, fact, pattern))


def continuous_at(
    term: sp.Expr, slot: int, variables: frozenset[sp.Symbol], context: Context
) -> bool:
    """Whether a fact says that the function is continuous in that argument, where it ranges."""
    for fact in map(quantified, context.known):
        if not isinstance(fact.body, Continuous):
            continue
        pattern, (name, low, high) = fact.body.args
        x = sp.Dummy()
        pattern = substitute(pattern, {name: x})
        others = [a for i, a in enumerate(pattern.args) if i != slot]
        if pattern.func != term.func or pattern.args[slot] != x or any(a.has(x) for a in others):
            continue
        within = rebuild(sp.Le, (low, x)), rebuild(sp.Le, (x, high))
        pointwise = ForAll((*fact.variables, x), (*fact.conditions, *within), Finite(pattern))
        if succeeds(partial(at, pointwise, pattern, term, context)):
            return True
    return False


def convergent_integrands(
    x: sp.Symbol, end: sp.Expr, side: int, context: Context
) -> Iterator[sp.Expr]:
    """Functions of x whose integrals are known to converge at this end."""
    for integral in finiteness.known_finite(sp.Integral, context):
        with suppress(Unproved):
            span = integrals.Range.of(integral, context)
            if (
                (end, side) in span.ends()
                and signs.is_nonzero(span.length, context)
                and x not in free_symbols(integral)
            ):
                yield substitute(span.body, {span.x: x})


def limits_like(expression: sp.Expr, context: Context) -> Iterator[tuple[sp.Expr, sp.Expr]]:
    """Expressions with the same functions in them, each with its known limit along this
    approach."""
    approach = context.approaches[-1]
    for fact in map(quantified, context.known):
        relation = as_relation(fact.body)
        if not (isinstance(relation, sp.Eq) and isinstance(limit := relation.lhs, sp.Limit)):
            continue
        if not heads(limit) & heads(expression):
            continue
        y = sp.Dummy(**limit.args[1]._assumptions_orig)
        body = substitute(limit.args[0], {limit.args[1]: y})
        for binding in bindings(body, (*fact.variables, y), expression):
            inner = binding.pop(y, approach.x)
            with suppress(Unproved):
                if any(approach.x in free_symbols(binding.get(v, v)) for v in fact.variables):
                    continue
                found = as_relation(instance(fact, binding, context))
                _require_index(y, inner, body, context)
                _require_approach(inner, found.lhs, context)
                yield substitute(found.lhs.args[0], {found.lhs.args[1]: inner}), found.rhs


def _require_index(y: sp.Symbol, inner: sp.Expr, body: sp.Expr, context: Context) -> None:
    """A limit holds path by path, and so also along a random count, unless that is averaged out."""
    if not is_random(inner):
        require_admissible(y, inner, context)
    elif is_averaged(y, body) or not counts.is_whole(normal.finite(inner, context), context):
        raise Unproved(f"a value for {y} is not of its kind")


def _require_approach(inner: sp.Expr, limit: sp.Limit, context: Context) -> None:
    """That `inner` tends to the point of the limit, from a side that the limit allows."""
    point = normal.form(limit.args[2], context)
    if normal.difference(limits.of(inner, context), point, context) != 0:
        raise Unproved("a limit is not known")
    side = signs.definite(normal.difference(inner, point, context), context)
    if side not in limits.sides(limit, point):
        raise Unproved("a limit is not known")
