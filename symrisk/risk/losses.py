"""The loss process: the claims up to time t, less the premiums."""

import sympy as sp
from sympy import Eq, Lambda

from symrisk.language import (
    Exists,
    FirstPassage,
    ForAll,
    Independent,
    Probability,
    Property,
    Statement,
    function,
)
from symrisk.notation import L, W, X, Z, n, psi, t, u
from symrisk.risk.arrivals import (
    COUNT,
    TIME,
    Arrivals,
    PoissonArrivals,
    RenewalProcess,
    TotalClaims,
)
from symrisk.risk.model import Setting
from symrisk.risk.parameters import Parameter, apart_from, positive, positivity
from symrisk.risk.summands import are_sums

WALK = function("V", subscripts=1, random=True)
PASSAGE = function("tau", random=True)()


def has_independent_increments() -> Property:
    words = "{0} starts at 0, is right-continuous, and has independent, stationary increments"
    return Property(words, Lambda(t, L(t)))


def is_first_passage() -> Property:
    words = "{0} is the first index, if any, at which {1} exceeds {2}"
    return FirstPassage(words, PASSAGE, Lambda(n, WALK(n)), u)


def exceeds(walk: sp.Expr) -> Statement:
    """The event that a walk, written in n, is above u at some time."""
    return Exists(n, n >= 0, walk > u)


class _Loss(TotalClaims):
    def __init__(self, arrivals: Arrivals, premium: Parameter) -> None:
        super().__init__(arrivals)
        self.rate, self.premium = arrivals.rate, positive(premium, "the premium")
        apart_from((n, t), self.premium)

    def _setting(self) -> Setting:
        loss, price = Eq(L(t), Z(COUNT(t)) - self.premium * t), positivity(self.premium)
        own = Setting(price, (L,), {"loss": ForAll(t, t >= 0, loss)}, {}, (*price.values(), loss))
        return super()._setting().extended(own)


class PoissonLoss(_Loss):
    """`TotalClaims` of `PoissonArrivals`, and the loss L_t at this `premium` rate."""

    def __init__(self, *, rate: Parameter, premium: Parameter) -> None:
        super().__init__(PoissonArrivals(rate=rate), premium)

    def _setting(self) -> Setting:
        own = Setting(definitions={"increments": has_independent_increments()})
        return super()._setting().extended(own)


class RenewalLoss(_Loss):
    """`TotalClaims` of a `RenewalProcess`, and the loss L_t at this `premium` rate.

    It also defines the loss V_n just after the n-th claim, the claim τ that ruins a capital u,
    and the ruin probability ψ(u).
    """

    walk, passage = WALK, PASSAGE

    def __init__(self, *, rate: Parameter, premium: Parameter) -> None:
        super().__init__(RenewalProcess(rate=rate), premium)
        apart_from([u], self.premium)

    def _setting(self) -> Setting:
        walk = Eq(WALK(n), Z(n) - self.premium * TIME(n))
        ruin = Eq(psi(u), Probability(exceeds(WALK(n))))  # between claims the loss only falls
        definitions = {
            "independent": Independent(X, W),
            "walk": ForAll(n, n >= 0, walk),
            "steps": are_sums(WALK(n), X - self.premium * W),
            "passage": is_first_passage(),
            "ruin": ruin,
        }
        own = Setting(
            {"capital": u >= 0}, (WALK, PASSAGE.func, psi), definitions, {}, (u >= 0, walk, ruin)
        )
        return super()._setting().extended(own)
