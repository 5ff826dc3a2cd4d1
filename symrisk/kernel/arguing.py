"""The exact route: a proof, under the assumptions and what a reader would add to them."""

from dataclasses import dataclass
from functools import partial

import sympy as sp
from sympy.core.relational import Relational

from symrisk.kernel import ranges
from symrisk.kernel.claim import Background, Claim
from symrisk.kernel.exact import prover
from symrisk.kernel.exact.atoms import familiar
from symrisk.kernel.exact.context import Context
from symrisk.kernel.exact.failure import Unproved, succeeds
from symrisk.kernel.instances import is_pointwise
from symrisk.language import Statement, free_symbols, heads, rebuild, together

MOST_PROVISOS = 8


@dataclass(frozen=True)
class Argument:
    added: tuple[Statement, ...]  # what was assumed besides the claim's own assumptions
    failure: Unproved | None


def argue(claim: Claim, searching: bool) -> Argument:
    bare = _with_provisos(claim, (), searching)
    if bare.failure is None or not (positive := ranges.positive(claim.unstated, claim.assumptions)):
        return bare
    return _with_provisos(claim, positive, searching)


def _with_provisos(claim: Claim, added: tuple[Statement, ...], searching: bool) -> Argument:
    background = claim.background or Background()
    while True:
        context = Context(searching=searching, finite_members=claim.background is not None)
        try:
            prover.prove(
                claim.statement,
                context.given(*claim.assumptions, *added, *background.facts),
                background.by,
            )
        except Unproved as failure:
            proviso = None if failure.needs is None else readable(failure.needs)
            if (
                proviso is None
                or len(added) >= len(claim.unstated) + MOST_PROVISOS
                or not _is_fair(proviso, claim, added)
            ):
                return Argument(added, failure)
            added += (proviso,)
        else:
            return Argument(_essential(added, claim.assumptions), None)


def _essential(
    added: tuple[Statement, ...], stated: tuple[Statement, ...]
) -> tuple[Statement, ...]:
    """Without those that follow from the rest, as b ≠ 0 does from b > 0."""
    for condition in reversed(added):
        rest = tuple(other for other in added if other != condition)
        if succeeds(partial(prover.require, condition, Context().given(*stated, *rest))):
            added = rest
    return added


def _is_fair(proviso: Relational, claim: Claim, added: tuple[Statement, ...]) -> bool:
    """A reader supplies that a divisor is not 0, and a range if the text gives none."""
    symbols = free_symbols(proviso)
    if claim.background or proviso in added:
        return False
    if not is_pointwise(proviso):  # of an arbitrary function, only that it is no zero divisor
        unconstrained = not heads(together(*claim.assumptions)) & heads(proviso)
        if not (isinstance(proviso, sp.Ne) and heads(proviso) and unconstrained):
            return False
    if not symbols <= free_symbols(together(claim.statement, *claim.assumptions)):
        return False
    if not isinstance(proviso, sp.Ne) and not symbols & claim.unstated:
        return False
    usual = ranges.positive(claim.unstated, claim.assumptions)
    return ranges.can_hold((*claim.assumptions, *added, *usual, proviso))


def readable(condition: Relational) -> Relational:
    """v − λ < 0 as v < λ."""
    parts = sp.Add.make_args(condition.lhs)
    left = sp.Add(*(part for part in parts if not part.could_extract_minus_sign()))
    right = -sp.Add(*(part for part in parts if part.could_extract_minus_sign()))
    result = rebuild(type(condition), (familiar(left), familiar(right)))
    return result if free_symbols(left) else rebuild(_REVERSED[type(condition)], result.args[::-1])


_REVERSED = {sp.Gt: sp.Lt, sp.Lt: sp.Gt, sp.Ge: sp.Le, sp.Le: sp.Ge, sp.Ne: sp.Ne, sp.Eq: sp.Eq}
