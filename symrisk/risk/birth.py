"""Birth processes: counts that jump from k to k + 1 at the rate λ_k(t)."""

from abc import abstractmethod
from typing import Any

import sympy as sp
from sympy import Eq, Integral, Lambda, binomial, exp, factorial, oo

from symrisk.errors import SymriskError
from symrisk.language import Continuous, ForAll, Property, Statement, fresh
from symrisk.notation import i, j, k, p, rate, s, t, x, y
from symrisk.risk.laws.pieces import fails
from symrisk.risk.model import Model, Setting
from symrisk.risk.parameters import Parameter, apart_from, exact, positive, positivity, simplified


class Birth(Model):
    """It defines p_{i,j}(s, t), the chance of being in j at time t from i at time s."""

    @abstractmethod
    def _rate(self, state: sp.Expr, time: sp.Expr) -> sp.Expr: ...
    @abstractmethod
    def _conditions(self) -> dict[str, Statement]: ...
    @abstractmethod
    def _example(self) -> dict[sp.FunctionClass, sp.Basic]: ...

    def _states(self, state: sp.Expr) -> tuple[Statement, ...]:
        return (state >= 0,)

    def _started(self, time: sp.Expr) -> Statement:
        return time >= 0

    def _staying(self, state: sp.Expr, start: sp.Expr) -> sp.Expr:
        return exp(-Integral(self._rate(state, x), (x, start, t)))

    def _setting(self) -> Setting:
        apart_from((i, j, k, s, t, x, y), self._rate(sp.Dummy(), sp.Dummy()))
        times = (self._started(s), t >= s)
        last_jump = Integral(
            self._rate(j - 1, y) * p(i, j - 1, s, y) * self._staying(j, y), (y, s, t)
        )
        return Setting(
            self._conditions(),
            (p,),
            {
                "no jump": ForAll(
                    (i, s, t), (*self._states(i), *times), Eq(p(i, i, s, t), self._staying(i, s))
                ),
                "last jump": ForAll(
                    (i, j, s, t), (*self._states(i), j > i, *times), Eq(p(i, j, s, t), last_jump)
                ),
            },
            self._example(),
            (
                *self._conditions().values(),
                Property("a birth process with rate {0} in state {1}", self._rate(k, t), k),
            ),
        )


class Solved(Birth):
    """A birth process whose transition probabilities have formulas."""

    def transition(
        self, state: Parameter, jumps: Parameter, start: Parameter, end: Parameter
    ) -> sp.Expr:
        """The chance of so many jumps between two times, from that state."""
        return self._transition(
            self._state(state), _count(jumps, "jumps"), *self._period(start, end)
        )

    def mean(self, state: Parameter, start: Parameter, end: Parameter) -> sp.Expr:
        """The expected number of jumps."""
        return self._mean(self._state(state), *self._period(start, end))

    @abstractmethod
    def _transition(
        self, state: sp.Expr, jumps: sp.Expr, start: sp.Expr, end: sp.Expr
    ) -> sp.Expr: ...
    @abstractmethod
    def _mean(self, state: sp.Expr, start: sp.Expr, end: sp.Expr) -> sp.Expr: ...

    def _state(self, given: Parameter) -> sp.Expr:
        state = _count(given, "state")
        if any(map(fails, self._states(state))):
            raise SymriskError(f"the process never reaches the state {state}")
        return state

    def _period(self, start: Parameter, end: Parameter) -> tuple[sp.Expr, sp.Expr]:
        first, last = exact(start, "the start"), exact(end, "the end")
        if fails(first >= 0):
            raise SymriskError(f"time starts at 0, so a period cannot start at {first}")
        if fails(first <= last):
            raise SymriskError(f"the period ends at {last}, before its start at {first}")
        return first, last

    def _example(self) -> dict[sp.FunctionClass, sp.Basic]:
        return {p: Lambda((i, j, s, t), self._transition(i, j - i, s, t))}


def _count(given: Parameter, name: str) -> sp.Expr:
    number = exact(given, f"the {name}")
    if fails(number >= 0) or simplified(number).is_integer is False:
        raise SymriskError(f"the {name} must be one of 0, 1, 2, …, not {number}")
    return number


class PoissonProcess(Solved):
    """The rate is a constant, or a SymPy function of time such as `function("lambda")`."""

    def __init__(self, *, rate: Parameter | sp.FunctionClass) -> None:
        self._varies = isinstance(rate, sp.FunctionClass)
        self.rate: Any = rate if self._varies else positive(rate, "the rate of PoissonProcess")

    def _transition(self, state: sp.Expr, jumps: sp.Expr, start: sp.Expr, end: sp.Expr) -> sp.Expr:
        mean = self._mean(state, start, end)
        return exp(-mean) * mean**jumps / factorial(jumps)

    def _mean(self, state: sp.Expr, start: sp.Expr, end: sp.Expr) -> sp.Expr:
        if not self._varies:
            return self.rate * (end - start)
        z = fresh(x, sp.Tuple(start, end).free_symbols)
        return Integral(self._rate(state, z), (z, start, end))

    def _rate(self, state: sp.Expr, time: sp.Expr) -> sp.Expr:
        return self.rate(time) if self._varies else self.rate

    def _conditions(self) -> dict[str, Statement]:
        if not self._varies:
            return positivity(self.rate)
        return {
            "continuous": Continuous(self.rate(t), (t, 0, oo)),
            "rate": ForAll(t, t >= 0, self.rate(t) >= 0),
        }

    def _example(self) -> dict[sp.FunctionClass, sp.Basic]:
        return super()._example() | ({self.rate: Lambda(t, 1 + t)} if self._varies else {})


class ContagionProcess(Solved):
    """The rate in state k is base + contagion·k: each claim makes the next one likelier."""

    def __init__(self, *, base: Parameter, contagion: Parameter) -> None:
        self.base = positive(base, "the base of ContagionProcess")
        self.contagion = positive(contagion, "the contagion of ContagionProcess")

    def _transition(self, state: sp.Expr, jumps: sp.Expr, start: sp.Expr, end: sp.Expr) -> sp.Expr:
        """Negative binomial."""
        ways = binomial(self.base / self.contagion + state + jumps - 1, jumps)
        growth = 1 - exp(-self.contagion * (end - start))
        return ways * exp(-self._rate(state, start) * (end - start)) * growth**jumps

    def _mean(self, state: sp.Expr, start: sp.Expr, end: sp.Expr) -> sp.Expr:
        return (self.base / self.contagion + state) * (exp(self.contagion * (end - start)) - 1)

    def _rate(self, state: sp.Expr, time: sp.Expr) -> sp.Expr:
        return self.base + self.contagion * state

    def _conditions(self) -> dict[str, Statement]:
        return positivity(self.base, self.contagion)


class AnyBirthProcess(Birth):
    """The rates are `notation.rate(k, t)`: any that are continuous in time."""

    def _rate(self, state: sp.Expr, time: sp.Expr) -> sp.Expr:
        return rate(state, time)

    def _conditions(self) -> dict[str, Statement]:
        return {"continuous": ForAll(k, k >= 0, Continuous(rate(k, t), (t, 0, oo)))}

    def _example(self) -> dict[sp.FunctionClass, sp.Basic]:
        return ContagionProcess(base=2, contagion=1)._example() | {rate: Lambda((k, t), 2 + k)}
