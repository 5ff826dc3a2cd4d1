"""The transition probabilities of a birth process with any rate in k and t."""

import math
from collections import Counter
from functools import lru_cache

import sympy as sp
from flint import arb, ctx, fmpq

from symrisk.errors import SymriskError
from symrisk.language import substitute
from symrisk.notation import k, t
from symrisk.numeric import budget
from symrisk.numeric.balls import Undefined, Unevaluable, Value, ball
from symrisk.numeric.digits import Computation, Found
from symrisk.risk.birth import ContagionProcess, PoissonProcess
from symrisk.risk.given import Formula, formula_in
from symrisk.values import forward
from symrisk.values.expressions import computation, exactly, fraction, value_of
from symrisk.values.grids import without_symbols

MOST_JUMPS = 10_000
SPLITS = 400
_t = sp.Dummy("t", real=True)


def probability(
    *,
    rate: Formula,
    from_state: sp.Expr,
    to_state: sp.Expr,
    end: sp.Expr,
    start: sp.Expr = sp.S.Zero,
) -> Computation:
    formula = _read(rate)
    for state in (from_state, to_state):
        if not state.is_Integer or state < 0:
            raise SymriskError(f"a state is one of 0, 1, 2, …, and {state} is not")
    if fraction(end, "the end") < fraction(start, "the start"):
        raise SymriskError(f"the end, {end}, comes before the start, {start}")
    if to_state < from_state or start == end:
        return exactly(int(to_state == from_state), "there is no way back, and no jump in no time")
    by_state, by_time = sp.factor_terms(formula).as_independent(_t, as_Add=False)
    if by_time.has(k):
        by_state, by_time = _separated(formula)
    if by_time.has(k):
        rates = _rates(formula, from_state, to_state, start, end)
        if len(rates) <= to_state - from_state:
            return exactly(0, _STUCK)
        return lambda: Found(forward.last_of(rates, _t, start, end), forward.METHOD)
    if _is_negative(by_time, start, end) and not _is_negative(-by_time, start, end):
        by_state, by_time = -by_state, -by_time
    _require_a_rate(by_time * sp.sign(by_state.subs(k, from_state)), from_state, start, end)
    clock = sp.Integral(by_time, (_t, start, end)) if by_time.has(_t) else by_time * (end - start)
    if by_time.is_polynomial(_t):
        clock = clock.doit()
    return _on_a_clock(by_state, clock, from_state, to_state)


_STUCK = "a state on the way has rate 0"


@lru_cache(maxsize=8)
def _read(rate: Formula) -> sp.Expr:
    formula = formula_in((k, t), rate, "the rate")
    without_symbols(formula.free_symbols - {k, t})
    return formula.subs(t, _t)


def _separated(formula: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """A factor in k, and one in t if the rate is such a product."""
    powers = (abs(power.exp) for power in formula.atoms(sp.Pow) if power.exp.is_number)
    is_small = formula.count_ops() < 30 and max(powers, default=0) < 20  # SymPy will expand it
    if is_small and (parts := sp.separatevars(formula, [k, _t], dict=True)):
        return parts["coeff"] * parts[k], parts[_t]
    return sp.S.One, formula


def _on_a_clock(rate: sp.Expr, clock: sp.Expr, first: sp.Expr, last: sp.Expr) -> Computation:
    """A rate a(k)·b(t) is the constant rate a(k), on the clock ∫ b."""
    time, jumps = sp.Dummy("time", positive=True), sp.Dummy("jumps", integer=True)
    slope, initial = rate.diff(k), rate.subs(k, first)
    if slope.is_number and slope.is_nonnegative and initial.is_positive:
        process = (
            ContagionProcess(base=initial, contagion=slope)
            if slope
            else PoissonProcess(rate=initial)
        )
        closed = process.transition(sp.S.Zero, jumps, sp.S.Zero, time)
        point = {time: clock, jumps: last - first}
        return computation(substitute(closed, point))
    rates = _rates(rate, first, last, sp.S.Zero, sp.S.One)
    if len(rates) <= last - first:
        return exactly(0, _STUCK)
    return lambda: Found(_by_residues(rates, value_of(clock)), "partial fractions of the transform")


def _rates(
    formula: sp.Expr, first: sp.Expr, last: sp.Expr, start: sp.Expr, end: sp.Expr
) -> list[sp.Expr]:
    """Those of the states on the way, as far as one that is never left."""
    if last - first > MOST_JUMPS:
        raise SymriskError(f"at most {MOST_JUMPS:,} jumps can be followed with this rate")
    rates = []
    for state in range(int(first), int(last) + 1):
        rates.append(formula.subs(k, state))
        _require_a_rate(rates[-1], state, start, end)
        if rates[-1] == 0:
            break
    return rates


def _require_a_rate(rate: sp.Expr, state: int, start: sp.Expr, end: sp.Expr) -> None:
    if rate.has(sp.zoo, sp.nan, sp.oo, -sp.oo, sp.I):
        raise SymriskError(f"the rate has no finite real value in state {state}")
    if _is_negative(rate, start, end):
        when = f", at some time from {start} to {end}" * rate.has(_t)
        raise SymriskError(f"a rate cannot be negative, and in state {state} this one is{when}")


def _is_negative(rate: sp.Expr, start: sp.Expr, end: sp.Expr) -> bool:
    """Whether a search that splits each doubtful stretch finds a negative value."""
    stretches = [(fraction(start, "the start"), fraction(end, "the end"))]
    with ctx.workprec(128):
        for low, high in stretches:
            middle = (low + high) / 2
            try:
                if _value_at(rate, middle) < 0:
                    return True
                if value_of(rate, {_t: arb(low).union(arb(high))}) >= 0:
                    continue
            except Unevaluable:
                pass
            if len(stretches) < SPLITS:
                stretches += [(low, middle), (middle, high)]
    return False


def _value_at(rate: sp.Expr, time: fmpq) -> Value:
    try:
        return value_of(rate, {_t: time})
    except Undefined as error:
        raise SymriskError(f"the rate has no value at t = {time}: {error}") from error


def _by_residues(rates: list[sp.Expr], time: Value) -> arb:
    """The transform is the product of all rates but the last, over that of all s + rate."""
    orders = [(ball(value_of(rate)), order) for rate, order in Counter(rates).items()]
    total = arb(0)
    for i, (pole, order) in enumerate(orders):
        budget.check()
        gaps = [(rate - pole, n) for j, (rate, n) in enumerate(orders) if j != i]
        residue = (-pole * time).exp() / math.prod(gap if n == 1 else gap**n for gap, n in gaps)
        # The rest is e^(h·time)/Π(1 + h/gap)^n, whose logarithmic derivative has these terms.
        slopes = [
            sum(n / (-gap) ** j for gap, n in gaps) + time * (j == 1) for j in range(1, order)
        ]
        series = [arb(1)]
        for j in range(1, order):
            series.append(sum(slopes[m] * series[j - 1 - m] for m in range(j)) / j)
        total += residue * series[-1]
    return total * math.prod(value_of(rate) for rate in rates[:-1])
