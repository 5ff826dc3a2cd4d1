"""The risk process in numbers, its adjustment coefficient, and what follows from that."""

from contextlib import suppress
from functools import cached_property, lru_cache

import sympy as sp
from flint import arb, ctx, fmpq

from symrisk.errors import NoAnswer
from symrisk.numeric.balls import Unevaluable, Unsupported, Value, ball, sign
from symrisk.numeric.crossing import least_root
from symrisk.numeric.digits import Computation, Found
from symrisk.risk.laws import Law
from symrisk.risk.parameters import simplified
from symrisk.risk.ruin import CramerLundberg
from symrisk.risk.variants import Perturbed
from symrisk.values.expressions import not_negative, value_of

r = sp.Dummy("r")


class Process:
    """The Cramér–Lundberg `model`, with a Brownian motion if the `volatility` is not 0."""

    def __init__(self, claims: Law, volatility: sp.Expr = sp.S.Zero, **rates: sp.Expr) -> None:
        self.claims, self.model = claims, CramerLundberg(claims=claims, **rates)
        self.volatility = not_negative(volatility, "the volatility")
        self.mean = self.model._mean
        self.profit = self.model.loading * self.model.intensity * self.mean
        if self.mean == 0:
            raise NoAnswer(f"there is no risk process: the claims of {claims} are all 0")
        self._root: tuple[int, Value] = 0, None

    @cached_property
    def has_net_profit(self) -> bool:
        return certain_sign(simplified(self.model.loading), {}, "whether there is a net profit") > 0

    @cached_property
    def excess(self) -> sp.Expr:
        """λ(M(r) − 1) + σ²r²/2 − cr, which is convex, and starts downwards with a net profit."""
        model = Perturbed(self.model, volatility=self.volatility) if self.volatility else self.model
        equation = model.lundberg_equation(r)
        return equation.lhs - equation.rhs

    @cached_property
    def end(self) -> sp.Expr:
        """Of the domain of the m.g.f."""
        return simplified(self.claims._abscissa)

    @cached_property
    def why_no_root(self) -> str:
        if self.end == 0:
            return _heavy(self.claims)
        if not self.has_net_profit:
            return (
                "there is no adjustment coefficient without a net profit: the premium "
                f"{self.model.premium} does not exceed the expected claims "
                f"{self.model.intensity * self.mean}"
            )
        ends_finite = self.end is not sp.oo and self.claims.mgf_exists(self.end) is not sp.false
        question = "whether the adjustment coefficient exists"
        if ends_finite and certain_sign(self.excess.subs(r, self.end), {}, question) < 0:
            return (
                "there is no adjustment coefficient: the loading is so large that the moment "
                f"generating function of {self.claims} ends before it meets the premium line"
            )
        return ""

    def root(self) -> Value:
        if self._root[0] < ctx.prec:
            # In units of the root for small loadings, so that the search starts near it.
            with ctx.workprec(64):
                unit = self._unit()
            end = None if self.end is sp.oo else value_of(self.end) / unit
            found = least_root(lambda x: value_of(self.excess, {r: x * unit}) / x, fmpq(0), end)
            self._root = ctx.prec, found * unit
        return self._root[1]

    def decay(self, bits: int) -> arb:
        """The greatest r with ψ(u) ≤ e^(−ru) is R, or else the m.g.f.'s end. This is just below."""
        for precision in (bits + 32 << doubling for doubling in range(9)):
            with ctx.workprec(precision), suppress(Unevaluable):
                rate = ball(value_of(self.end) if self.why_no_root else self.root())
                if rate.rel_accuracy_bits() >= bits:
                    return rate.lower()
        raise Unsupported("the adjustment coefficient was not found")

    def _unit(self) -> fmpq:
        guess = ball(value_of(self.model.loading / (1 + self.model.loading) / self.mean))
        mantissa, exponent = guess.mid().man_exp()
        return fmpq(2) ** int(exponent + mantissa.bit_length())

    def constant(self) -> Value:
        return value_of(self.profit / self._slope, {r: self.root()})

    @cached_property
    def _slope(self) -> sp.Expr:
        return self.excess.diff(r)


def certain_sign(expression: sp.Expr, point: dict[sp.Symbol, Value], question: str) -> int:
    for bits in (128, 1024, 8192):
        with ctx.workprec(bits):
            try:
                return sign(value_of(expression, point))
            except Unevaluable:
                continue
    raise NoAnswer(f"the numbers are too close to tell {question}")


def _heavy(claims: Law) -> str:
    return (
        f"there is no adjustment coefficient: {claims} has a heavy tail, so its moment "
        "generating function is infinite for every r > 0"
    )


@lru_cache(maxsize=8)
def _with_a_root(claims: Law, **rates: sp.Expr) -> Process:
    if claims.mean() is sp.oo:
        raise NoAnswer(f"{_heavy(claims)}, and it has an infinite mean")
    process = Process(claims, **rates)
    if process.why_no_root:
        raise NoAnswer(process.why_no_root)
    return process


def coefficient(**model: sp.Expr) -> Computation:
    process = _with_a_root(**model)
    return lambda: Found(process.root(), "a root between certain signs")


def constant(**model: sp.Expr) -> Computation:
    process = _with_a_root(**model)
    if process.end is not sp.oo and process.excess.subs(r, process.end) == 0:
        raise NoAnswer("the adjustment coefficient is at the very end of the m.g.f.'s domain")
    return lambda: Found(process.constant(), _AT_THE_ROOT)


def bound(*, capital: sp.Expr, **model: sp.Expr) -> Computation:
    process, u = _with_a_root(**model), not_negative(capital, "the capital")
    return lambda: Found(arb(-process.root() * value_of(u)).exp(), _AT_THE_ROOT)


def approximation(*, capital: sp.Expr, **model: sp.Expr) -> Computation:
    factors = constant(**model), bound(capital=capital, **model)
    return lambda: Found(factors[0]().value * factors[1]().value, _AT_THE_ROOT)


_AT_THE_ROOT = "the closed form at an enclosure of R"
