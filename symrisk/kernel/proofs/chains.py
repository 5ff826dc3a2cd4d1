"""What a chain of steps shows, if its steps connect."""

from itertools import pairwise

import sympy as sp
from sympy.core.relational import Relational

from symrisk.kernel.exact.finiteness import shows_infinity
from symrisk.kernel.proofs.ledger import Fault
from symrisk.kernel.proofs.moves import Chain, Step
from symrisk.language import Asymptotic, Statement, rebuild, same
from symrisk.latex.printer import plain


def takes_the_limit(step: Step, chain: Chain) -> bool:
    """Whether the step is the one that passes from an expression to its limit."""
    if chain.approach is None or not isinstance(step.statement, sp.Eq):
        return False
    left = step.statement.lhs
    return isinstance(left, sp.Limit) and left.args[1:] == chain.approach.args[1:]


def members(step: Step, chain: Chain) -> tuple[sp.Expr, sp.Expr]:
    left, right = step.statement.args[:2]
    return left.args[0] if takes_the_limit(step, chain) else left, right


def conclusion(chain: Chain) -> Statement:
    steps = chain.steps
    if not steps:
        raise Fault(chain, "this chain has no steps")
    if len(steps) == 1 and not chain.near:
        return steps[0].statement
    for step in steps:
        if not isinstance(step.statement, Relational | Asymptotic) or isinstance(
            step.statement, sp.Ne
        ):
            raise Fault(step, "only =, ≤, <, ≥, >, ~ and a limit can be chained")
    for before, after in pairwise(steps):
        end, start = members(before, chain)[1], members(after, chain)[0]
        if not same(end, start):
            raise Fault(
                after,
                f"a gap: the last step ends in {plain(end)}, but this one starts from "
                f"{plain(start)}",
            )
    first, last = members(steps[0], chain)[0], members(steps[-1], chain)[1]
    if any(shows_infinity(step.statement) for step in steps) and not any(
        map(shows_infinity, (first, last))
    ):
        # A relation in which no ∞ is written says that its members are finite.
        raise Fault(chain, "a chain that reaches ∞ has to end there")
    if chain.approach is not None:
        return _along_an_approach(chain, chain.approach, first, last)
    if chain.near or any(isinstance(step.statement, Asymptotic) for step in steps):
        raise Fault(chain, "this chain does not say which limit is taken")
    kinds = {type(step.statement) for step in steps}
    if kinds & {sp.Lt, sp.Le} and kinds & {sp.Gt, sp.Ge}:
        raise Fault(chain, "the inequalities of this chain point both ways")
    return rebuild(
        next(kind for kind in (sp.Lt, sp.Gt, sp.Le, sp.Ge, sp.Eq) if kind in kinds), (first, last)
    )


def _along_an_approach(
    chain: Chain, approach: sp.Limit, first: sp.Expr, last: sp.Expr
) -> Statement:
    """Expressions that are eventually equal, or asymptotic, have the same limit."""
    _, x, point, side = approach.args
    taken = asymptotic = False
    for step in chain.steps:
        if (
            isinstance(step.statement, Asymptotic)
            and step.statement.args[2:] == (x, point)
            and not taken
        ):
            asymptotic = True
        elif not isinstance(step.statement, sp.Eq) or (taken and takes_the_limit(step, chain)):
            raise Fault(step, "on the way to a limit only = and ~ may be used, and after it only =")
        taken = taken or takes_the_limit(step, chain)
    if taken:
        return rebuild(sp.Eq, (rebuild(sp.Limit, (first, *approach.args[1:])), last))
    if not asymptotic:
        raise Fault(chain, "this chain never takes its limit")
    if not point.is_infinite and str(side) != "+-":
        raise Fault(chain, "~ at a finite point is meant from both sides")
    return Asymptotic(first, last, x, point)
