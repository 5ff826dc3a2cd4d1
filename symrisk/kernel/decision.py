"""One claim, one verdict. This runs in a worker, where it can be stopped."""

import sys
from dataclasses import replace
from math import inf

import sympy as sp
from flint import ctx
from sympy.core.function import AppliedUndef
from sympy.core.parameters import global_parameters

from symrisk.kernel import dependence, pieces, ranges, testing
from symrisk.kernel.arguing import Argument, argue, readable
from symrisk.kernel.claim import Background, Claim
from symrisk.kernel.conditions import conflicts
from symrisk.kernel.exact import effort
from symrisk.kernel.exact.failure import Contradicted, Unproved
from symrisk.kernel.instances import instances, is_pointwise, is_rational
from symrisk.kernel.sampling import Kind
from symrisk.kernel.trial import is_formula
from symrisk.kernel.verdict import TOO_LABORIOUS, Status, Verdict, undecided
from symrisk.language import (
    Statement,
    declared,
    flags,
    free_symbols,
    heads,
    substitute,
    subterms,
    together,
)
from symrisk.language.written import pickled
from symrisk.latex.printer import plain

_FLAGS = {"integer", "positive", "negative", "nonnegative", "nonpositive", "nonzero"}


def decide(claim: Claim, searching: bool = False) -> Verdict:
    """With `searching`, SymPy is asked for antiderivatives and the like, which may never end."""
    symbols = free_symbols(together(claim.statement, *claim.assumptions))
    claim = replace(
        claim,
        assumptions=(
            *(d for d in declared(symbols) if d not in claim.assumptions),
            *claim.assumptions,
        ),
        unstated=claim.unstated & symbols,
    )
    if obstacle := _obstacle(claim):
        return undecided(obstacle)
    if (
        not claim.background
        and (equation := next(filter(_is_irrational_value, claim.assumptions), None)) is not None
    ):
        return _eliminating(equation, claim, searching)
    if not ranges.can_hold(claim.assumptions):
        return undecided("no values were found that meet all the assumptions")
    if claim.background and claim.background.conditions:
        return _compatibility(claim, claim.background)
    if claim.statement is sp.false:
        return _consistency(claim)
    early = testing.test(claim, searching) if _numbers_first(claim) else None
    if early is not None and early.status is Status.REFUTED:
        return early
    if early == testing.SOMETIMES and is_formula(claim.statement):
        return testing.SOMETIMES
    argument = argue(claim, searching)
    if argument.failure is None:
        assumed = replace(claim, assumptions=(*claim.assumptions, *argument.added))
        if testing.contradicts(assumed):
            return undecided("a proof was found, but a numerical check disagrees with it")
        return Verdict(Status.PROVED, "by an exact argument", assumed.assumptions)
    numerical = testing.test(claim, searching) if early is None else early
    if numerical.confirmed:
        numerical = pieces.confirmed(claim, argument.failure, numerical, searching)
    return _unproved(claim, argument, numerical)


def _is_irrational_value(assumption: Statement) -> bool:
    """As δ = log(1 + i) is, which no point with rational coordinates is likely to meet."""
    if not isinstance(assumption, sp.Eq) or not is_pointwise(assumption):
        return False
    x, value = assumption.args
    return x.is_Symbol and not flags(x) and x not in free_symbols(value) and not is_rational(value)


def _eliminating(equation: sp.Eq, claim: Claim, searching: bool) -> Verdict:
    others = (a for a in claim.assumptions if a != equation)
    statement, *assumptions = substitute(together(claim.statement, *others), dict([equation.args]))
    unstated = claim.unstated - {equation.lhs}
    verdict = decide(Claim(statement, tuple(assumptions), unstated, claim.tolerance), searching)
    return replace(verdict, assumptions=(equation, *verdict.assumptions))


def _numbers_first(claim: Claim) -> bool:
    """A witness is found far sooner than a proof is given up."""
    if claim.background:
        return claim.background.suspected
    usual = ranges.positive(claim.unstated, claim.assumptions)
    return testing.contradicts(replace(claim, assumptions=(*claim.assumptions, *usual)))


def _obstacle(claim: Claim) -> str | None:
    everything = together(claim.statement, *claim.assumptions)
    if everything.has(sp.Float):
        return "a floating-point number is not exact: write it as a fraction"
    for part in subterms(everything):
        name = part.func if isinstance(part, AppliedUndef) else part
        understood = _FLAGS if part.is_Symbol else set()
        if isinstance(part, sp.Symbol | AppliedUndef) and (unknown := flags(name) - understood):
            return f"the flag {min(unknown)} of {name} is not understood: state it as an assumption"
    if not claim.background:  # a derivation has more ties, and its ledger looks for them
        equations = tuple(a for a in claim.assumptions if isinstance(a, sp.Eq) and not heads(a))
        if found := dependence.held_constant(claim.statement, dependence.among(equations)):
            return (
                f"it is unclear whether the symbols that depend on {plain(found[1])} vary with it"
            )
    return None


def _unproved(claim: Claim, argument: Argument, numerical: Verdict) -> Verdict:
    failure = argument.failure
    if numerical.confirmed and isinstance(failure, Contradicted) and claim.tolerance is None:
        return undecided(
            "it holds at the points tried, but not exactly, or not on all of the range"
        )
    if numerical.confirmed and failure and _may_have_a_pole(claim, failure):
        return undecided("an integrand may have a pole within its range")
    if failure is None or numerical.status is Status.REFUTED or not claim.background:
        return numerical
    if failure.needs is not None:  # sampling would miss a single point at which a member fails
        return undecided(f"it needs {plain(readable(failure.needs))}, which was not shown")
    return numerical if numerical.confirmed else undecided(f"{failure}; {numerical.reason}")


def _may_have_a_pole(claim: Claim, failure: Unproved) -> bool:
    """A quadrature can step over a pole where the rest of the integrand is tiny."""
    if not isinstance(failure.needs, sp.Ne) or not claim.statement.has(sp.Integral):
        return False
    return not free_symbols(failure.needs) <= free_symbols(claim.statement)


def _consistency(claim: Claim) -> Verdict:
    """`false` is refuted by any instance of the assumptions: this shows that they can all hold."""
    for instance in instances(claim):
        sampler = instance.sampler()
        if any(instance.admits(point) for kind in Kind for point in sampler.points(kind, 5)):
            return Verdict(Status.REFUTED, "the assumptions can all hold", claim.assumptions)
    return undecided("no example was found that meets all the assumptions")


def _compatibility(claim: Claim, background: Background) -> Verdict:
    others = (a for a in claim.assumptions if a not in background.conditions)
    found = conflicts.conflict(background.conditions, (*others, *background.facts))
    if found is None:
        return Verdict(Status.REFUTED, "no conflict is found", claim.assumptions)
    return undecided(f"they conflict: {plain(found)} would have to hold, and cannot")


def prepare_worker() -> None:
    """A worker may be a copy of a process that was within `as_written`, or at another precision."""
    global_parameters.evaluate = True
    ctx.default()


def limited(claim: Claim, units: float = inf, searching: bool = False) -> Verdict:
    """`decide`, within so many units of effort. A fault in a library costs this claim alone."""
    sys.setrecursionlimit(4000)  # the exact rules call one another deeply
    try:
        with effort.limited_to(units):
            return decide(claim, searching)
    except effort.Exhausted:
        return TOO_LABORIOUS
    except (RecursionError, MemoryError, OverflowError):
        return undecided("the formula is too large")
    except Exception as error:
        return undecided(f"internal error in the kernel ({type(error).__name__})")


def answer(claim: Claim, searching: bool) -> bytes:
    """The verdict, for a worker to send back."""
    return pickled(limited(claim, searching=searching))
