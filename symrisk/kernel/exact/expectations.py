"""Expectations: linear, and what is known may be taken out."""

from __future__ import annotations

from typing import TYPE_CHECKING

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational

from symrisk.kernel.exact import facts, normal, signs
from symrisk.kernel.exact.failure import Unproved
from symrisk.kernel.exact.linearity import combination
from symrisk.kernel.exact.rational import total
from symrisk.language import Expectation, Probability, is_random, rebuild, substitute

if TYPE_CHECKING:
    from symrisk.kernel.exact.context import Context


def form(node: Expectation, context: Context) -> sp.Expr:
    """Each expectation that is left must be one that a fact speaks of, and so a finite one."""
    parts = _split(node, context)
    for atom in parts:
        if atom != 1 and not _is_finite(atom, context):
            raise Unproved("an expectation is not known to be finite")
    return total(atom * coefficient for atom, coefficient in parts.items())


def _split(node: Expectation, context: Context) -> dict[sp.Expr, sp.Expr]:
    body, given = normal.finite(node.args[0], context), [_event(g, context) for g in node.args[1:]]
    settled = {g: sp.Dummy() for g in given if isinstance(g, AppliedUndef)}
    parts = combination(body, lambda part: is_random(substitute(part, settled)))
    return {Expectation(term, *given) if term != 1 else term: c for term, c in parts.items()}


def _is_finite(atom: Expectation, context: Context) -> bool:
    inner = context.asking(("expectation", atom))
    for known in facts.mentioned(Expectation, inner):
        try:
            parts = _split(known, inner)
        except Unproved:
            continue
        if list(parts) == [atom] and signs.is_nonzero(parts[atom], inner):
            return True
    return False


def probability(node: Probability, context: Context) -> sp.Expr:
    return Probability(_event(node.args[0], context))


def _event(event: sp.Basic, context: Context) -> sp.Basic:
    if isinstance(event, Relational):
        return rebuild(type(event), (normal.form(side, context) for side in event.args))
    if isinstance(event, sp.Expr):
        return normal.finite(event, context)
    raise Unproved("an event of this kind has no rule")
