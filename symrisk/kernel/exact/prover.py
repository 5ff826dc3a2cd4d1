"""Proving a statement: split it up, rewrite its members, and compare their normal forms."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING

import sympy as sp
from sympy.core.relational import Relational

from symrisk.kernel.exact import (
    conjugates,
    counts,
    events,
    facts,
    finiteness,
    integrals,
    normal,
    powers,
    rewriting,
    shapes,
    signs,
)
from symrisk.kernel.exact.atoms import Log, generators, is_infinite, rank
from symrisk.kernel.exact.failure import (
    ANY,
    Contradicted,
    Unproved,
    first,
    having,
    signs_of,
    succeeds,
)
from symrisk.kernel.exact.rational import linear, quotient, replaced, tidy
from symrisk.language import (
    Finite,
    ForAll,
    IsACount,
    OnAnInterval,
    Property,
    Statement,
    Supremum,
    declared,
    free_symbols,
    heads,
    is_random,
    minus,
    quantified,
    rebuild,
    same,
    size_of,
    substitute,
)
from symrisk.numeric.algebraic import RootPart

if TYPE_CHECKING:
    from symrisk.kernel.exact.context import Context
    from symrisk.kernel.exact.rules import Rule

MOST_SPLITS = 3
Reasons = Sequence["Statement | Rule"]


def prove(
    statement: Statement, context: Context, by: Reasons = (), splits: int = MOST_SPLITS
) -> None:
    """`require`, split into cases wherever an unknown sign stops the argument."""
    try:
        require(statement, context, by)
    except Unproved as failure:
        pivot = failure.pivot
        free = context.symbols() | free_symbols(statement)
        if (
            not splits
            or pivot is None
            or heads(pivot)
            or pivot.has(sp.I)
            or not free_symbols(pivot) <= free
        ):
            raise
        case: tuple[Relational, ...] = ()
        try:
            cases = signs.possible(normal.finite(pivot, context), context)
            for sign in cases if len(cases) > 1 else ANY:
                case = (having(pivot, frozenset({sign})),)
                prove(statement, context.given(*case), by, splits - 1)
        except Unproved as later:
            telling = later if failure.needs is None and later.needs is not None else failure
            raise telling.in_case(*case, *later.case) from None


def require(statement: Statement, context: Context, by: Reasons = ()) -> None:
    """Show that a statement holds throughout the context."""
    if statement is sp.true or facts.is_known(statement, context):
        return
    statement = facts.as_relation(statement)
    normal.require_ordered(statement, context)
    if isinstance(statement, ForAll):
        return _for_all(statement, context, by)
    if isinstance(statement, IsACount):
        return counts.require(statement, context)
    if isinstance(statement, Property):
        return first(partial(_same_property, statement, known, context) for known in context.known)
    if isinstance(statement, OnAnInterval):
        return shapes.require(statement, context, by)
    if isinstance(statement, sp.Le | sp.Ge) and isinstance(statement.lts, Supremum):
        with suppress(Unproved):
            return shapes.require_bounded(statement.lts, statement.gts, context, by)
    if isinstance(statement, sp.And):
        for part in statement.args:
            require(part, context, by)
    elif isinstance(statement, sp.Or):
        _one_of(statement.args, context, by)
    elif isinstance(statement, Relational | Finite):
        first(_attempts(statement, context, by))
    else:
        raise Unproved("a statement of this kind has no rule")


def _for_all(statement: ForAll, context: Context, by: Reasons) -> None:
    matrix = ForAll((), (*declared(statement.variables), *statement.conditions), statement.body)
    for x in statement.variables:
        context, _, matrix = context.binding(x, matrix, integer=bool(x.is_integer))
    prove(matrix.body, context.given(*matrix.conditions), by)


def _one_of(options: Sequence[Statement], context: Context, by: Reasons) -> None:
    """Each way in which the first option can fail leaves the others to prove."""
    option, *others = options
    if not others or not isinstance(option, Relational) or is_random(option):
        return first(partial(require, option, context, by) for option in options)
    normal.require_ordered(option, context)
    gap = normal.finite(minus(*option.args), context)
    for sign in signs.possible(gap, context) - signs_of(option):
        _one_of(others, context.given(having(gap, frozenset({sign}))), by)


def _same_property(wanted: Property, known: Statement, context: Context) -> None:
    if not isinstance(known, Property) or known.args[0] != wanted.args[0]:
        raise Unproved("no model or assumption says so")
    for a, b in zip(wanted.args[1:], known.args[1:], strict=True):
        if isinstance(a, sp.Lambda) and isinstance(b, sp.Lambda):
            point = [sp.Dummy() for _ in a.variables]
            a, b = (substitute(f.expr, dict(zip(f.variables, point, strict=True))) for f in (a, b))
        if not isinstance(a, sp.Expr) and not same(a, b):
            raise Unproved("no model or assumption says so")
        facts.require_equal(a, b, context)


def _attempts(
    statement: Relational | Finite, context: Context, by: Reasons
) -> Iterator[partial[None]]:
    """Use the reasons on the left member, or the right, or both, or only as equations."""
    failures: list[Unproved] = []
    members = [*statement.args, sp.S.Zero][:2]
    rules = [reason for reason in by if not isinstance(reason, sp.Basic)]
    left, with_left = rewritten(members[0], context, by, failures)
    right, with_right = rewritten(members[1], context, by, failures)
    choices = [(left, members[1], with_left), (members[0], right, with_right)]
    choices += [(left, right, with_left.given(*with_right.known[len(context.known) :]))]
    choices += [(members[0], members[1], context)]
    seen = set()
    for a, b, inner in choices:
        if (a, b) not in seen and not (rules and [a, b] == members):  # a named rule must be used
            seen.add((a, b))
            yield partial(_finish, statement, by, a, b, inner)
    for failure in failures:
        yield partial(_raise, failure)


def _finish(
    statement: Relational | Finite, by: Reasons, left: sp.Expr, right: sp.Expr, context: Context
) -> None:
    try:
        if isinstance(statement, Finite):
            normal.finite(left, context)
        else:
            _compare(statement, by, left, right, context)
    except Unproved as failure:
        rest = rebuild(type(statement), (left, right)[: len(statement.args)])
        if failure.pivot is None or not (is_random(failure.pivot) and is_random(rest)):
            raise
        events.require_surely(rest, context)


def _raise(failure: Unproved) -> None:
    raise failure


def rewritten(
    member: sp.Expr, context: Context, by: Reasons, failures: list[Unproved]
) -> tuple[sp.Expr, Context]:
    """The member after each reason in turn, and a context that knows if it exists."""
    for reason in by:
        replacement = (
            rewriting.by_equation(reason)
            if isinstance(reason, sp.Basic)
            else partial(reason.apply, by=by)
        )
        result = rewriting.rewritten(member, replacement, context, failures)
        if (
            result != member
            and _inherits_existence(result)
            and succeeds(partial(normal.finite, member, context))
        ):
            context = context.given(Finite(result))
        member = result
    return member, context


def _inherits_existence(result: sp.Expr) -> bool:
    """Whether it is worth recording that an equal of something finite is finite."""
    return bool(heads(result)) and any(
        isinstance(p, sp.Integral) and p.args[-1].has(sp.oo) for p in facts.exposed(result)
    )


def _compare(
    relation: Relational, by: Reasons, left: sp.Expr, right: sp.Expr, context: Context
) -> None:
    if context.finite_members and not finiteness.shows_infinity(relation):
        # Later steps will take this relation to say that its members are finite.
        gap = normal.finite(minus(left, right), context)
    else:
        gap = normal.difference(left, right, context)
    if (gap == 0 or not isinstance(relation, sp.Eq)) and signs.possible(
        gap, context, depth=1
    ) <= signs_of(relation):
        return
    if not is_infinite(gap):
        instances = list(_instances(by, gap, context))
        equations = _equations(instances, context)
        if isinstance(relation, sp.Ne) and any(  # if the gap were 0, an equation would fail
            signs.is_nonzero(_reduced(zero, [gap], context), context) for zero in equations
        ):
            return
        if bounds := [r for r in instances if not isinstance(r, sp.Eq)]:
            context = context.given(*bounds, *_logarithms(bounds, gap, context))
            if signs.possible(gap, context, depth=2) <= signs_of(relation):
                return
        if (reduced := _reduced(gap, equations, context)) != gap and (
            not isinstance(relation, sp.Eq)  # an equation may hide the sign that was wanted
            and not signs.within(reduced, signs_of(relation), context)
            and signs.within(gap, signs_of(relation), context)
        ):
            return
        gap = reduced
    if isinstance(relation, sp.Eq) and succeeds(partial(require_zero, gap, context)):
        return
    if not isinstance(relation, sp.Eq) and signs.within(gap, signs_of(relation), context):
        return
    # Of an equation it is only asked whether the members plainly differ.
    found = signs.possible(gap, context, 1 if isinstance(relation, sp.Eq) else signs.DEPTH)
    if isinstance(left, sp.Integral) and isinstance(right, sp.Integral) and not is_infinite(gap):
        with suppress(Unproved):  # their closed forms may hide what the integrands show
            normal.finite(left, context)
            found &= integrals.pointwise_sign(left - right, context)
    if found.isdisjoint(signs_of(relation)):
        raise Contradicted(
            "the members are shown to differ"
            if isinstance(relation, sp.Eq)
            else "the opposite inequality is shown"
        )
    if isinstance(relation, sp.Eq):
        raise Unproved("the members have different normal forms")
    if not found <= signs_of(relation):
        raise Unproved("the inequality is not shown", pivot=signs.doubt(gap, context).pivot)


def require_zero(expression: sp.Expr, context: Context) -> None:
    gap = normal.form(expression, context)
    if gap == 0:
        return
    if not is_infinite(gap):
        if gap.has(sp.Integral) and integrals.by_additivity(quotient(gap)[0]) == 0:
            return
        if gap.has(RootPart) and conjugates.vanishes(quotient(gap)[0]):
            return
        if gap.has(sp.sin, sp.cos) and _as_exponentials(quotient(gap)[0]) == 0:
            return
        if signs.possible(gap, context, depth=1) == {0}:
            return
    raise Unproved("the members have different normal forms")


def _as_exponentials(polynomial: sp.Expr) -> sp.Expr:
    waves = {}
    for atom in generators(polynomial):
        if isinstance(atom, sp.sin | sp.cos):
            up, down = (powers.exp(tidy(sign * sp.I * atom.args[0])) for sign in (1, -1))
            waves[atom] = (up + down) / 2 if isinstance(atom, sp.cos) else (down - up) * sp.I / 2
    return tidy(replaced(polynomial, waves))


def _instances(by: Reasons, gap: sp.Expr, context: Context) -> Iterator[Relational]:
    """The instances of the reasons that bear on the gap."""
    for reason in by:
        if isinstance(reason, sp.Basic) and isinstance(
            (fact := quantified(reason)).body, Relational
        ):
            for binding in facts.bindings(fact.body, fact.variables, gap):
                with suppress(Unproved):
                    yield facts.instance(fact, binding, context)


def _logarithms(bounds: list[Relational], gap: sp.Expr, context: Context) -> Iterator[Relational]:
    """The same inequalities between the logarithms of positive members, if the gap has any."""
    for bound in bounds if gap.has(Log) else ():
        logs = [rebuild(sp.log, (member,)) for member in bound.args]
        if succeeds(partial(normal.finite, minus(*logs), context)):
            yield rebuild(type(bound), logs)


def _equations(relations: list[Relational], context: Context) -> list[sp.Expr]:
    """Normal forms that the relations make 0."""
    found = []
    for relation in relations:
        if isinstance(relation, sp.Eq):
            with suppress(Unproved):
                found.append(normal.finite(minus(*relation.args), context))
    return list(dict.fromkeys(found))


def _reduced(gap: sp.Expr, equations: list[sp.Expr], context: Context) -> sp.Expr:
    """Gaussian elimination: solve an equation for an atom, and put that in all the rest."""
    while equations and gap != 0:
        zero, *equations = equations
        zero, wanted = quotient(zero)[0], set(generators(gap))
        unknown = sorted(
            set(generators(zero)),
            key=lambda a: (not heads(a), a not in wanted, -size_of(a), rank(a)),
        )
        for atom in unknown:
            if (line := linear(zero, atom)) and signs.is_nonzero(line[0], context):
                with suppress(Unproved):
                    gap, *equations = (
                        normal.finite(substitute(e, {atom: line[1]}), context)
                        for e in (gap, *equations)
                    )
                    break
    return gap
