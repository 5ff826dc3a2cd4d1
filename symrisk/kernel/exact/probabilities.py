"""Events, their indicators and their probabilities."""

from __future__ import annotations

from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING

import sympy as sp
from sympy.core.relational import Relational

from symrisk.kernel.exact import expectations, facts, finiteness, normal, prover, signs
from symrisk.kernel.exact.atoms import generators
from symrisk.kernel.exact.failure import (
    NEGATIVE,
    NONNEGATIVE,
    NONPOSITIVE,
    POSITIVE,
    Signs,
    Unproved,
    having,
    signs_of,
    succeeds,
)
from symrisk.kernel.exact.linearity import combination
from symrisk.kernel.exact.rational import linear, tidy, total
from symrisk.language import (
    Exists,
    Finite,
    ForAll,
    Indicator,
    Probability,
    flags,
    is_random,
    minus,
    plus,
    rebuild,
    times,
)

if TYPE_CHECKING:
    from symrisk.kernel.exact.context import Context

_COMPLEMENTS = {sp.Gt: sp.Le, sp.Ge: sp.Lt, sp.Ne: sp.Eq}
_REVERSED = {sp.Gt: sp.Lt, sp.Lt: sp.Gt, sp.Ge: sp.Le, sp.Le: sp.Ge}


def condition(given: sp.Basic, context: Context) -> sp.Basic:
    """The normal form of what an expectation is conditional on."""
    if isinstance(given, Relational):
        normal.require_ordered(given, context)
        return rebuild(type(given), (_side(side, context) for side in given.args))
    if isinstance(given, sp.Expr):
        return normal.finite(given, context)
    raise Unproved("an event of this kind has no rule")


def _side(member: sp.Expr, context: Context) -> sp.Expr:
    """A time that may be ∞ is no real number, but it can be compared with one."""
    return member if finiteness.may_never_come(member, context) else normal.form(member, context)


def indicator(node: Indicator, context: Context) -> sp.Expr:
    return _of_relation(Indicator, node.args[0], context)


def probability(node: Probability, context: Context) -> sp.Expr:
    event, *given = node.args
    if given:
        raise Unproved("a conditional probability has no rule without a density")
    if isinstance(event, Exists):
        if _happens(event, context):
            return sp.S.One
        if not isinstance(event.body, Relational) or event.has(sp.I):
            raise Unproved("an event of this kind has no rule")
        reals = [side for side in event.body.args if not finiteness.may_never_come(side, context)]
        exists = Finite(plus(sp.S.Zero, *reals))
        prover.require(ForAll(event.variables, event.conditions, exists), context)
        return node
    if len(parts := _conjuncts(event)) == 1:
        return _of_relation(Probability, event, context)
    parts = [condition(part, context) for part in parts]
    for one, others in expectations.independent_groups(sp.Tuple(*parts), context):
        own = [part for part in parts if expectations.is_fixed_by(part, one)]
        rest = [part for part in parts if part not in own]
        if own and rest and expectations.is_fixed_by(sp.Tuple(*rest), *others):
            return normal.finite(times(*(Probability(_all(p)) for p in (own, rest))), context)
    return Probability(_all(parts))


def _conjuncts(event: sp.Basic) -> list[sp.Basic]:
    """A maximum is below a level if each of its terms is, and a minimum above it likewise."""
    if isinstance(event, sp.And):
        return [part for each in event.args for part in _conjuncts(each)]
    if isinstance(event, sp.Lt | sp.Le | sp.Gt | sp.Ge) and isinstance(
        event.lhs, sp.Max if isinstance(event, sp.Lt | sp.Le) else sp.Min
    ):
        return [rebuild(type(event), (term, event.rhs)) for term in event.lhs.args]
    return [event]


def _all(parts: list[sp.Basic]) -> sp.Basic:
    return parts[0] if len(parts) == 1 else rebuild(sp.And, sorted(parts, key=sp.default_sort_key))


def _of_relation(kind: type, event: sp.Basic, context: Context) -> sp.Expr:
    """0 or 1 if that is certain. Else with =, < or ≤, and with what is random on the left."""
    if not isinstance(event, Relational) or event.has(sp.I):
        raise Unproved("an event of this kind has no rule")
    if finiteness.may_never_come(event.rhs, context) and not is_random(event.lhs):
        event = rebuild(_REVERSED.get(type(event), type(event)), event.args[::-1])
    if finiteness.shows_infinity(event) or finiteness.may_never_come(event.lhs, context):
        return _with_complement(kind, type(event), condition(event, context).args)
    gap, wanted = normal.finite(minus(*event.args), context), signs_of(event)
    if (found := signs.possible(gap, context, depth=2)) <= wanted or not found & wanted:
        return sp.Integer(found <= wanted)
    terms = combination(gap, is_random)
    level = -terms.pop(sp.S.One, sp.S.Zero)
    scale = terms[min(terms, key=sp.default_sort_key)] if terms else sp.S.One
    if (direction := signs.possible(scale, context)) not in (POSITIVE, NEGATIVE):
        scale, direction = sp.S.One, POSITIVE
    members = total(term * c / scale for term, c in terms.items()), tidy(level / scale)
    relation = type(having(gap, frozenset(min(direction) * sign for sign in wanted)))
    return _with_complement(kind, relation, members)


def _with_complement(kind: type, relation: type, members: tuple[sp.Expr, ...]) -> sp.Expr:
    atom = kind(rebuild(_COMPLEMENTS.get(relation, relation), members))
    return 1 - atom if relation in _COMPLEMENTS else atom


def _happens(event: Exists, context: Context) -> bool:
    """Whether it is known to happen, or happens for all large values of its variable."""
    if facts.is_known(event, context):
        return True
    x, *others = event.variables
    if others or flags(x) - {"integer"}:
        return False
    matrix = ForAll((), event.conditions, event.body)
    inner, x, matrix = context.binding(x, matrix, integer=bool(x.is_integer))
    far = inner.approaching(x, sp.oo, -1)
    return all(succeeds(partial(prover.require, s, far)) for s in (*matrix.conditions, matrix.body))


def sign(expression: sp.Expr, context: Context) -> Signs:
    """The sign of P(A) − P(B), or of a multiple, if one event is part of the other."""
    atoms = {atom for atom in generators(expression) if isinstance(atom, Probability)}
    if len(atoms) == 2 and all(isinstance(atom.args[0], sp.Le | sp.Lt) for atom in atoms):
        for small, large in (tuple(atoms), tuple(atoms)[::-1]):
            if (line := linear(expression, large)) and line[1] == small:
                with suppress(Unproved):
                    _require_part(small.args[0], large.args[0], context)
                    return NONNEGATIVE if signs.weak(line[0], context) > 0 else NONPOSITIVE
    raise Unproved("a sign is not known")


def _require_part(small: Relational, large: Relational, context: Context) -> None:
    """U ≤ a implies V ≤ b if V − b ≤ U − a."""
    if any(map(finiteness.shows_infinity, (small, large))):
        if small.lhs != large.lhs or large.rhs is not sp.oo or finiteness.shows_infinity(small):
            raise Unproved("a sign is not known")
        return  # U ≤ a implies U < ∞
    margin = tidy(minus(*small.args) - minus(*large.args))
    strict = isinstance(small, sp.Le) and isinstance(large, sp.Lt)
    inner = expectations.surely(context).asking(("part", small, large))
    signs.require(margin, POSITIVE if strict else NONNEGATIVE, inner)
