"""A birth process with a user's own rate."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import sympy as sp
from sympy import binomial, exp, factorial, oo

from symrisk.errors import NoAnswer, SymriskError
from symrisk.kernel.working import is_closed, verdict_on, worked_out
from symrisk.language import Continuous, Finite, Statement, computed, free_symbols, ranged, rebuild
from symrisk.latex.printer import plain
from symrisk.notation import i, j, k, n, s, t, x, y
from symrisk.risk.birth import Solved
from symrisk.risk.given import Formula, at, conditions_on, formula_in, require_nonnegative
from symrisk.risk.parameters import apart_from

MOST_JUMPS = 12
ZERO = sp.S.Zero


@dataclass(frozen=True)
class Linear:
    """The rate contagion·(size + k)·pace, or just the pace without contagion.

    The pace depends on the time alone.
    """

    size: sp.Expr
    contagion: sp.Expr
    pace: sp.Expr


class BirthProcess(Solved):
    """The `rate` is a formula in the state k and the time t, given as for `CustomLaw`.

    >>> BirthProcess(rate="(2 + k)/(1 + t)").transition(0, 1, 0, 1)
    1/4
    """

    def __init__(self, *, rate: Formula, assuming: Any = ()) -> None:
        name = "the rate of BirthProcess"
        with computed():
            self.rate = formula_in((k, t), rate, name)
            parameters = free_symbols(self.rate) - {k, t}
            apart_from((i, j, n, s, x, y), *parameters)
            self._assumed = conditions_on(parameters, assuming)
            self._given = tuple(self._assumed.values())
            self._linear = _linear(self.rate)
            self._last = self._last_state()
            states = (*self._given, *self._states(k))
            require_nonnegative(self.rate, (*states, t > 0), f"{name} is negative")
            self._from_zero = verdict_on(Continuous(self.rate, (t, 0, oo)), states).confirmed
            later = (*states, s > 0, t > s)
            self._continuous = self._from_zero or (
                verdict_on(Continuous(self._rate(k, x), (x, s, t)), later).confirmed
            )
            if not (self._continuous or verdict_on(Finite(self._staying(k, s)), later).confirmed):
                raise SymriskError(
                    f"{name}, {plain(self.rate)}, was not shown to have a finite integral over "
                    "each period"
                )

    def __repr__(self) -> str:
        return f'BirthProcess(rate="{self.rate}")'

    def _last_state(self) -> sp.Expr | None:
        """A rate that falls linearly to 0 at a whole number stops the process there."""
        if not self._linear or self._linear.contagion == 0:
            return None
        last = -self._linear.size
        falls = (
            last.is_integer and verdict_on(rebuild(sp.Gt, (last, sp.S.Zero)), self._given).confirmed
        )
        return last if falls else None

    def _states(self, state: sp.Expr) -> tuple[Statement, ...]:
        return (state >= 0,) if self._last is None else (state >= 0, state <= self._last)

    def _started(self, time: sp.Expr) -> Statement:
        return time >= 0 if self._from_zero else time > 0

    def _rate(self, state: sp.Expr, time: sp.Expr) -> sp.Expr:
        return at(self.rate, {k: state, t: time})

    def _conditions(self) -> dict[str, Statement]:
        return self._assumed

    def _example(self) -> dict[sp.FunctionClass, sp.Basic]:
        return super()._example() if self._linear else {}

    def _closed(self, integral: sp.Expr, state: sp.Expr = ZERO) -> sp.Expr:
        """Of an integral up to t, from 0 or from s."""
        period = (self._started(s), t > s) if integral.has(s) else (t > 0,)
        given = (*self._given, *(self._states(k) if state.has(k) else ()), *period)
        found = worked_out(integral, given, search=True)
        if found is oo:
            raise NoAnswer(f"the rate of {self} has an infinite integral from time 0")
        return found if is_closed(found) else integral

    def _over(self, formula: Callable[[sp.Expr], sp.Expr], start: sp.Expr, end: sp.Expr) -> sp.Expr:
        """formula(s) is for the period from s to t. The start 0 may be singular, and is apart."""
        with computed():
            found = formula(ZERO if start == 0 else s)
        return at(found, {s: start, t: end})

    def _elapsed(self, origin: sp.Expr) -> sp.Expr:
        """The operational time: the integral of the pace."""
        assert self._linear
        return self._closed(ranged(sp.Integral, self._linear.pace.subs(t, x), x, origin, t))

    def _kept(self, start: sp.Expr, end: sp.Expr) -> sp.Expr:
        """e^(−|contagion|·elapsed): the chance that one source of jumps causes none."""
        linear = self._linear
        assert linear
        sign = -1 if self._last is None else 1
        return self._over(
            lambda origin: self._closed(exp(sign * linear.contagion * self._elapsed(origin))),
            start,
            end,
        )

    def _mean(self, state: sp.Expr, start: sp.Expr, end: sp.Expr) -> sp.Expr:
        if not (linear := self._linear):
            raise NoAnswer(f"the mean of {self} has no closed form: its rate is not linear in k")
        if linear.contagion == 0:
            return self._over(self._elapsed, start, end)
        if self._last is None:
            return (linear.size + state) * (1 / self._kept(start, end) - 1)
        return (self._last - state) * (1 - self._kept(start, end))

    def _transition(self, state: sp.Expr, jumps: sp.Expr, start: sp.Expr, end: sp.Expr) -> sp.Expr:
        """Poisson, negative binomial or binomial for a linear rate, and else jump by jump."""
        if not (linear := self._linear):
            if not jumps.is_Integer or jumps > MOST_JUMPS:
                raise NoAnswer(
                    f"the rate of {self} is not linear in k, so there is a formula only for a "
                    f"given number of jumps, up to {MOST_JUMPS}"
                )
            with computed():
                origin = ZERO if start == 0 else s
                chances = self._chances(state if state.is_Integer else k, int(jumps), origin)
            return at(chances[-1], {k: state, s: start, t: end})
        if linear.contagion == 0:
            mean = self._mean(state, start, end)
            return exp(-mean) * mean**jumps / factorial(jumps)
        kept = self._kept(start, end)
        if self._last is None:
            sources = linear.size + state
            return binomial(sources + jumps - 1, jumps) * kept**sources * (1 - kept) ** jumps
        left = self._last - state
        return binomial(left, jumps) * kept ** (left - jumps) * (1 - kept) ** jumps

    def _chances(self, state: sp.Expr, jumps: int, origin: sp.Expr) -> list[sp.Expr]:
        """Of 0, 1, … jumps up to time t, from the state k or from a number."""
        total = ranged(sp.Integral, self._rate(state, x), x, origin, t)
        chances = [self._closed(exp(-self._closed(total, state)), state)]
        for count in range(1, jumps + 1):
            integral = self._last_jump(state + count, chances[-1], origin)
            chances.append(self._closed(integral, state))
        return chances

    def _last_jump(self, reached: sp.Expr, before: sp.Expr, origin: sp.Expr) -> sp.Expr:
        """The chance of being in a state, from the chance `before` of being in the one below."""
        staying = at(self._closed(self._staying(reached, s), reached), {s: y})
        arriving = self._rate(reached - 1, y) * at(before, {t: y})
        return ranged(sp.Integral, arriving * staying, y, origin, t)


def _linear(rate: sp.Expr) -> Linear | None:
    if not rate.has(k):
        return Linear(sp.S.One, sp.S.Zero, rate)
    if not rate.is_polynomial(k) or sp.degree(rate, k) != 1:
        return None
    slope = sp.factor(rate.diff(k))
    if (size := sp.cancel(rate.subs(k, 0) / slope)).has(t):
        return None
    contagion, pace = slope.as_independent(t, as_Add=False)
    return Linear(size, contagion, pace)
