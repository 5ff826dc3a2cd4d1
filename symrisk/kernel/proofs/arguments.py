"""The moves that argue: chains, induction and cases."""

from dataclasses import replace

import sympy as sp

from symrisk.kernel.proofs import chains, reading
from symrisk.kernel.proofs.ledger import Fault, Ledger
from symrisk.kernel.proofs.moves import Cases, Chain, Conditions, Induction
from symrisk.language import (
    Asymptotic,
    Statement,
    flags,
    free_symbols,
    heads,
    is_random,
    plus,
    quantified,
    rebuild,
    same,
    substitute,
)
from symrisk.latex.printer import plain


def chain(ledger: Ledger, move: Chain) -> dict[str, Statement]:
    return {"": ledger.generalised(_steps(ledger, move, move.where), move.where)}


def _steps(ledger: Ledger, move: Chain, where: Conditions, also: Conditions = ()) -> Statement:
    """Owe each step of a chain, and return its conclusion."""
    if move.approach is not None:
        _approach(ledger, move, move.approach, where, also)
    near = move.near
    for step in move.steps:
        near = () if chains.takes_the_limit(step, move) else near
        conditions = where if isinstance(step.statement, Asymptotic) else (*where, *near)
        ledger.owe(step, "", step.statement, conditions, step.by, also=also)
        ledger.faults += reading.faults(ledger, step, step.statement, where)
        also = (*also, ledger.generalised(step.statement, conditions))
        ledger.used |= heads(step.statement)
    return chains.conclusion(move)


def _approach(
    ledger: Ledger, move: Chain, limit: sp.Limit, where: Conditions, also: Conditions
) -> None:
    _, x, point, _ = limit.args
    if x in ledger.fixed | free_symbols(sp.Tuple(*where, point)) or flags(x) - (
        {"integer"} if point.is_infinite else set()
    ):
        raise Fault(move, f"something is assumed of {plain(x)}, so it cannot tend to this limit")
    if any(map(is_random, move.near)):  # each path may take its own time
        raise Fault(move, "a random event cannot be a condition that holds eventually")
    for condition in move.near:  # it holds eventually if its indicator tends to 1
        indicator = sp.Piecewise((1, condition), (0, True), evaluate=False)
        eventually = rebuild(sp.Eq, (rebuild(sp.Limit, (indicator, *limit.args[1:])), sp.S.One))
        ledger.owe(move, f"{plain(condition)} holds eventually", eventually, where, also=also)


def hypothesis_of(move: Induction, ledger: Ledger) -> Statement:
    """The statement at n, for all values of the other arbitrary symbols."""
    return replace(ledger, fixed=ledger.fixed | {move.n}).generalised(move.statement, move.where)


def induction(ledger: Ledger, move: Induction) -> dict[str, Statement]:
    n, start = move.n, sp.Integer(move.start)
    if flags(n) != {"integer"} or n in ledger.fixed | free_symbols(sp.Tuple(*move.where)):
        raise Fault(move, f"{n} is not an integer symbol of which nothing else is assumed")
    from_start = (*move.where, rebuild(sp.Ge, (n, start)))
    inner = replace(ledger, fixed=ledger.fixed | {n})  # it shares this ledger's lists

    def case(name: str, steps: Chain, value: sp.Expr, where: Conditions, also: Conditions) -> None:
        if not steps.steps:
            raise Fault(move, f"the {name} is missing")
        shown, goal = _steps(inner, steps, where, also), substitute(move.statement, {n: value})
        if not same(shown, goal):
            role = f"the {name} ends in the statement"
            ledger.owe(steps.steps[-1], role, goal, where, (shown,), also=(*also, shown))

    case("base case", move.base, start, move.where, ())
    case("induction step", move.step, plus(n, 1), from_start, (hypothesis_of(move, ledger),))
    return {"": ledger.generalised(move.statement, from_start)}


def cases(ledger: Ledger, move: Cases) -> dict[str, Statement]:
    own = [[c for c in quantified(case).conditions if c not in move.where] for case in move.cases]
    if not own or any(len(conditions) != 1 for conditions in own):
        raise Fault(move, "each case needs exactly one condition of its own")
    conditions = [condition for (condition,) in own]
    if any(map(is_random, conditions)):  # X ≥ 0 or X < 0, but neither need hold surely
        raise Fault(move, "a random event cannot be a case")
    ledger.owe(move, "the cases leave no gap", rebuild(sp.Or, conditions), move.where)
    for case, condition in zip(move.cases, conditions, strict=True):
        ledger.owe(
            move, f"the case {plain(condition)}", move.statement, (*move.where, condition), (case,)
        )
    return {"": ledger.generalised(move.statement, move.where)}
