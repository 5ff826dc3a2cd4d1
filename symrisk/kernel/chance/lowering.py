"""A claim about random variables as a claim about explicit formulas."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import sympy as sp

from symrisk.kernel import ranges
from symrisk.kernel.chance import arithmetic as a
from symrisk.kernel.chance.arithmetic import Stuck
from symrisk.kernel.chance.explicit import Lowering
from symrisk.kernel.chance.supports import Supports
from symrisk.kernel.chance.variables import lettered, randoms
from symrisk.kernel.chance.worlds import World
from symrisk.kernel.claim import Claim
from symrisk.kernel.instances import is_pointwise
from symrisk.kernel.sampling import Kind, Sampler
from symrisk.language import Statement, conjuncts, free_symbols, substitute, subterms, together

_LARGEST_COUNT = 4


@dataclass
class Lowered:
    claim: Claim
    lowering: Lowering
    world: World | None = None
    counts: Mapping[sp.Symbol, sp.Expr] = field(default_factory=dict)
    functions: Mapping[sp.Basic, sp.Lambda] = field(default_factory=dict)

    def likewise(self, statement: Statement) -> Statement:
        """Another statement, with the same examples."""
        statement = self.world.with_laws(statement) if self.world else statement
        statement = self.lowering.explicit(substitute(statement, self.counts))
        return substitute(lettered(statement), self.functions)


def whole_of(claim: Claim) -> sp.Tuple:
    return together(claim.statement, *claim.assumptions)


def lowered(
    claim: Claim, world: World | None = None, counts: Mapping[sp.Symbol, sp.Expr] | None = None
) -> Lowered:
    """Raises `Stuck`. Without a world, the moments of arbitrary laws become symbols."""
    by_cases = (part for part in subterms(claim.statement) if isinstance(part, sp.Piecewise))
    conditions = (row.args[1] for part in by_cases for row in part.args)
    open_ = claim.unstated.difference(*(free_symbols(c) for c in conditions if not randoms(c)))
    for opened in dict.fromkeys([open_, frozenset[sp.Symbol]()]):
        found = _lowered(claim, world, counts or {}, opened)
        if sp.false not in found.claim.assumptions and ranges.can_hold(found.claim.assumptions):
            return found
    raise Stuck("no values were found that meet all the assumptions")


def _lowered(
    claim: Claim,
    world: World | None,
    counts: Mapping[sp.Symbol, sp.Expr],
    opened: frozenset[sp.Symbol],
) -> Lowered:
    whole = world.with_laws(whole_of(claim)) if world else whole_of(claim)
    whole = substitute(whole, counts)
    lowering = Lowering(Supports(free_symbols(whole), opened))
    statement, *assumptions = map(lowering.explicit, whole)
    outcomes = randoms(statement)
    for variable in (v for v in outcomes if not (v.is_arbitrary or v.index)):
        values = [a.related(sp.Eq, variable, value) for value, _ in variable.outcomes or ()]
        assumptions += [a.joined(sp.Or, values)] if values else variable.within(variable)
    assumptions = [*map(a.folded, assumptions), *lowering.supports.assumed]
    explicit = lettered(together(statement, *dict.fromkeys(conjuncts(assumptions))))
    functions = world.functions(explicit) if world else {}
    explicit = substitute(explicit, functions)
    unstated = claim.unstated | free_symbols(explicit) - free_symbols(whole)
    result = Claim(
        explicit[0], explicit.args[1:], unstated & free_symbols(explicit), claim.tolerance
    )
    return Lowered(result, lowering, world, counts, functions)


def small_counts(claim: Claim, number: int) -> dict[sp.Symbol, sp.Expr]:
    """Values for its integer symbols, with which sums and derivatives can be written out."""
    symbols = sorted((x for x in free_symbols(claim.statement) if x.is_integer), key=str)
    conditions = [c for c in claim.assumptions if is_pointwise(c) and not randoms(c)]
    small = [bound for x in symbols for bound in smallness(x)]
    points = Sampler(symbols, [*conditions, *small]).points(Kind.SIMPLE, 12)
    # The largest come first, as 1 hides most slips; but no two counts are the same.
    if not symbols or not points:
        return {}
    points.sort(key=lambda p: (-len({p[x] for x in symbols}), -min(p[x] for x in symbols)))
    point = points[number % min(3, len(points))]
    return {x: sp.Integer(int(point[x].p)) for x in symbols}


def smallness(count: sp.Symbol) -> tuple[Statement, Statement]:
    return a.related(sp.Ge, count, 1), a.related(sp.Le, count, _LARGEST_COUNT)


def in_world(claim: Claim, world: World) -> Lowered:
    """With the integer symbols left as they are, if the calculus can cope with that."""
    try:
        return lowered(claim, world)
    except Stuck:
        if not (counts := small_counts(claim, world.number + world.discrete)):
            raise
        return lowered(claim, world, counts)


def takes_for_independent(found: Lowered, world: World) -> bool:
    """Whether the calculation has used an independence that nobody has stated."""
    return any(all(map(world.is_loose, pair)) for pair in found.lowering.together)
