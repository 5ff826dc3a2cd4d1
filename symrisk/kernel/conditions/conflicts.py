"""Whether conditions on functions and random variables conflict with what is known.

The conditions and the facts about their names are broken down into plain relations. Each mean,
probability or value of a function is worked out where a law or an equation gives it, and is an
unknown number otherwise. Then values for the unknowns are sought, and failing that a proof that
there are none. A conflict is always proved, so conditions that can hold are never rejected.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import partial

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational

from symrisk.kernel import ranges
from symrisk.kernel.conditions import averages, consequences, linear
from symrisk.kernel.exact import counts, effort, facts, finiteness, normal, prover, signs
from symrisk.kernel.exact.atoms import familiar, is_infinite
from symrisk.kernel.exact.context import Context
from symrisk.kernel.exact.failure import (
    ANY,
    NEGATIVE,
    POSITIVE,
    ZERO,
    Diverges,
    Signs,
    Undefined,
    Unproved,
    having,
    signs_of,
    succeeds,
)
from symrisk.kernel.exact.masses import BY_THE_MASS
from symrisk.kernel.exact.rational import factors, quotient, tidy
from symrisk.language import (
    Exists,
    Finite,
    ForAll,
    Statement,
    conjuncts,
    flags,
    free_symbols,
    fresh,
    function,
    heads,
    is_random,
    minus,
    quantified,
    rebuild,
    scope,
    substitute,
    together,
)
from symrisk.language.functions import Node

Sign = tuple[sp.Expr, Signs]  # a normal form, and the signs that it may have
_EFFORT_FOR_AN_ATTEMPT, _EFFORT_FOR_A_STAGE = 1500, 2500
_MOST_SAMPLED = 8  # relations


class _Conflict(Exception):
    """What was shown to be impossible."""


def conflict(conditions: Sequence[Statement], known: Sequence[Statement]) -> Statement | None:
    """A condition, or a consequence of all that is given, which is shown to fail."""
    for i, condition in enumerate(conditions):
        if isinstance(condition, sp.Or):
            others = (*conditions[:i], *conditions[i + 1 :])
            cases = (conflict((*others, *conjuncts(case)), known) for case in condition.args)
            return None if any(case is None for case in cases) else condition
        if isinstance(condition, Exists):  # its variables become unknowns
            taken = free_symbols(together(*conditions, *known))
            unknowns = {x: fresh(x, taken, **x._assumptions_orig) for x in condition.variables}
            there = substitute(together(*condition.conditions, condition.body), unknowns)
            return conflict((*conditions[:i], *conditions[i + 1 :], *conjuncts(there)), known)
    try:
        _search(tuple(conditions), tuple(known))
    except _Conflict as found:
        return found.args[0]
    return None


def _search(conditions: tuple[Statement, ...], known: tuple[Statement, ...]) -> None:
    base = Context(finite_members=True)
    context = base.given(*known, *conditions)
    related = _related(conditions, known)
    points = consequences.points_in(conditions)
    equations = [s for s in (*conditions, *related) if isinstance(quantified(s).body, sp.Eq)]
    found: dict[Sign, Statement] = {}

    def work_out(statement: Statement) -> None:
        for relation in consequences.of(statement, points, context):
            by = [BY_THE_MASS, *(s for s in equations if s != statement)]
            found.update(dict.fromkeys(_signs_in(relation, by, context), relation))

    def add(relations: Iterable[Statement]) -> None:
        for relation in relations:
            found.update(dict.fromkeys(_signs_in(relation, (), context), relation))

    def deny(condition: Statement) -> None:
        others = base.given(*known, *(c for c in conditions if c != condition))
        prover.require(_negation(condition), others, [s for s in equations if s != condition])
        raise _Conflict(condition)

    _attempt(partial(work_out, statement) for statement in conditions)
    own = list(dict.fromkeys(atom for gap, _ in found for atom in _quantities(gap)))
    _attempt(partial(work_out, statement) for statement in related)
    _attempt([lambda: add(consequences.of_slopes(conditions, points, equations, context))])
    _attempt(
        [lambda: add(averages.relations(_with_their_like(own, found), context))],
        _EFFORT_FOR_A_STAGE,
    )
    _attempt(partial(deny, c) for c in conditions if isinstance(c, Relational) and heads(c))
    _attempt(partial(_compare_far_out, s, context) for s in (*conditions, *related))
    _attempt([partial(_solve, found, conditions, context)], _EFFORT_FOR_A_STAGE)


def _attempt(attempts: Iterable[Callable[[], None]], each: int = _EFFORT_FOR_AN_ATTEMPT) -> None:
    """In turn, until the effort for the stage is spent. One that fails shows nothing."""
    left = _EFFORT_FOR_A_STAGE
    for attempt in attempts:
        with effort.limited_to(each) as account, suppress(Unproved, effort.Exhausted):
            attempt()
        if (left := left - account.spent) < 0:
            break


def _related(conditions: tuple[Statement, ...], known: tuple[Statement, ...]) -> list[Statement]:
    """What is known of the symbols, of the functions in the conditions, and of their neighbours."""
    near = heads(together(*conditions))
    first = [s for s in known if heads(s) & near or not heads(s)]
    second = [s for s in known if heads(s) & heads(together(*first)) and s not in first]
    return [*sorted(first, key=lambda s: not heads(s) <= near), *second]


def _with_their_like(atoms: list[sp.Expr], found: Iterable[Sign]) -> list[sp.Expr]:
    """And the other quantities about the same names, or in a relation with one of these."""
    groups = [list(_quantities(gap)) for gap, _ in found]
    near = heads(together(*atoms))
    beside = (atom for group in groups if not set(group).isdisjoint(atoms) for atom in group)
    alike = (atom for group in groups for atom in group if heads(atom) <= near)
    return list(dict.fromkeys([*atoms, *beside, *alike]))


def _negation(relation: Relational) -> Relational:
    return rebuild(type(having(sp.S.Zero, ANY - signs_of(relation))), relation.args)


def _signs_in(relation: Statement, by: prover.Reasons, context: Context) -> Iterator[Sign]:
    """What it says as it stands, and once laws and equations are put in."""
    members = [*relation.args, sp.S.Zero][:2]
    allowed = ANY if isinstance(relation, Finite) else signs_of(relation)
    rewritten = [prover.rewritten(member, context, by, [])[0] for member in members]
    named = [substitute(member, _without_a_rule(relation, context)) for member in members]
    for pair in dict.fromkeys(map(tuple, (named, rewritten, (rewritten[0], named[1])))):
        try:
            left, right = (normal.form(member, context) for member in pair)
            gap = normal.difference(left, right, context)
        except Diverges:
            raise _Conflict(relation) from None
        except Unproved as failure:
            # A rule for an integral or a mean may fail where the term exists.
            rules = [p for p in _quantities(together(*pair)) if not isinstance(p, AppliedUndef)]
            if isinstance(failure, Undefined) and not rules:
                raise _Conflict(relation) from None
            times = finiteness.passage_times(context.known)
            if not rules and not together(*pair).has(sp.I, sp.oo, -sp.oo, *times):
                yield minus(*pair), allowed  # as |g(0)|, which has a form only case by case
            continue
        may_be_infinite = isinstance(relation, Relational) and finiteness.shows_infinity(relation)
        if (is_infinite(left) or is_infinite(right)) and not may_be_infinite:
            raise _Conflict(relation)
        if (gap.is_Rational or is_infinite(gap)) and not signs.possible(gap, context) & allowed:
            raise _Conflict(relation)
        if not (gap.is_Rational or is_infinite(gap) or gap.has(sp.I)):
            yield _without_nonzero_factors(gap, context) if allowed == ZERO else gap, allowed


def _without_a_rule(relation: Statement, context: Context) -> dict[sp.Expr, sp.Expr]:
    """A name for each term that the relation shows to be finite, and that has no normal form."""
    terms = (p for p in facts.exposed(relation) if isinstance(p, sp.Integral | sp.Sum | sp.Limit))
    return {
        term: function(sp.srepr(term, order="none"))()
        for term in terms
        if heads(term)
        and not is_random(term)
        and not succeeds(partial(normal.form, term, context))
        and finiteness.follows(term, relation, context)
    }


def _without_nonzero_factors(zero: sp.Expr, context: Context) -> sp.Expr:
    """An equation is more often linear without them."""
    parts = factors(zero)[1]
    rest = [f for f, n in parts if n > 0 and 0 in signs.possible(f, context, depth=1)]
    return sp.Mul(*rest)


def _compare_far_out(statement: Statement, context: Context) -> None:
    """A relation for all large x may be at odds with a known limit, or with another bound."""
    fact = quantified(statement)
    rivals = (s for s in context.known if s != statement and heads(s) & heads(fact))
    has_a_rival = any(s.has(sp.Limit, ForAll) for s in rivals)
    if len(fact.variables) != 1 or not isinstance(fact.body, Relational) or not has_a_rival:
        return
    (x,), matrix = fact.variables, together(fact.body, *fact.conditions)
    if not flags(x) - {"integer"}:
        others = Context(finite_members=True).given(*(s for s in context.known if s != statement))
        inner, x, (body, *conditions) = others.binding(x, matrix, integer=bool(x.is_integer))
        far = inner.approaching(x, sp.oo, -1)
        for each in (*conditions, _negation(body)):
            prover.require(each, far)
        raise _Conflict(statement)


def _solve(found: dict[Sign, Statement], conditions: Sequence[Statement], context: Context) -> None:
    """With a symbol for each quantity that has no formula."""
    unknowns: dict[sp.Expr, sp.Symbol] = {}
    relations: dict[Statement, Statement] = {}

    def add(gap: sp.Expr, allowed: Signs, source: Statement) -> None:
        for atom in _quantities(gap):
            if atom not in unknowns:
                traits = {"integer": True} if counts.is_count(atom, context) else {}
                unknowns[atom] = sp.Symbol(f"quantity {len(unknowns)}", **traits)
                for bound in signs.bounds_on(atom, context):
                    add(*bound, source)
        if allowed and allowed != ANY:
            relations.setdefault(having(familiar(_abstracted(gap, unknowns)), allowed), source)

    for (gap, allowed), source in found.items():
        add(gap, allowed, source)
    simple = Context().given(*filter(_is_a_range, relations))
    if linear.is_infeasible(_cleared(relation, simple) for relation in relations):
        raise _Conflict(rebuild(sp.And, conditions) if len(conditions) > 1 else conditions[0])
    for group in ranges.linked(relations):
        for relation in () if len(group) <= _MOST_SAMPLED and ranges.can_hold(group) else group:
            others = Context().given(*(other for other in group if other != relation))
            if succeeds(partial(prover.prove, _negation(relation), others)):
                raise _Conflict(relations[relation])


def _is_a_range(relation: Relational) -> bool:
    return len(free_symbols(relation)) == 1 and not isinstance(relation, sp.Eq)


def _cleared(relation: Relational, context: Context) -> Sign:
    """Without its denominator, if the sign of that is known."""
    top, bottom = quotient(tidy(relation.lhs))
    side = signs.possible(bottom, context, depth=1)
    if side in (POSITIVE, NEGATIVE):
        return tidy(min(side) * top), signs_of(relation)
    return top, ZERO if signs_of(relation) == ZERO else ANY


def _is_a_quantity(node: sp.Basic) -> bool:
    return isinstance(node, AppliedUndef | Node | sp.Derivative) or bool(scope(node))


def _quantities(node: sp.Basic) -> Iterator[sp.Expr]:
    if _is_a_quantity(node):
        yield node
    else:
        for part in node.args:
            yield from _quantities(part)


def _abstracted(node: sp.Basic, unknowns: dict[sp.Expr, sp.Symbol]) -> sp.Basic:
    if _is_a_quantity(node) or not node.args:
        return unknowns.get(node, node)
    return rebuild(type(node), (_abstracted(part, unknowns) for part in node.args))
