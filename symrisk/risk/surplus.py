"""The random side of the Cramér–Lundberg model: the loss of one period, and the surplus process."""

from sympy import Eq, Lambda, exp, factorial, oo

from symrisk.language import Expectation, FirstPassage, ForAll, IsACount, Probability, Property
from symrisk.notation import C, L, M, N, R, S, T, X, Z, c, lam, mu, n, t, u, v, x
from symrisk.risk.laws import Exponential
from symrisk.risk.model import Model, Setting

ARE_INDEPENDENT_CLAIMS = Property(
    "the sums {0} add up independent copies of the claim {1}, all independent of {2}",
    Lambda(n, Z(n)),
    X,
    N,
)
IS_THE_SURPLUS = FirstPassage(
    "{1} is the surplus from capital {2}, with Poisson claims at rate {3}, premium rate {4} and "
    "claim tail {5}; {6} is the capital lost, and {0} the first time, if any, that the surplus is "
    "negative",
    T,
    Lambda(t, C(t)),
    u,
    lam,
    c,
    Lambda(x, S(x)),
    Lambda(t, L(t)),
)


class LossOfOnePeriod(Model):
    """It defines L₁ = Z_N − c, for N Poisson claims at rate λ with sums Z_n, and the premium c."""

    def _setting(self) -> Setting:
        mgf = Exponential(rate=1).mgf(v)
        return Setting(
            {"rate": lam > 0},
            (N.func, X.func, Z, L),
            {
                "count": IsACount(N),
                "claims": ARE_INDEPENDENT_CLAIMS,
                "Poisson": ForAll(
                    n, n >= 0, Eq(Probability(Eq(N, n)), exp(-lam) * lam**n / factorial(n))
                ),
                "loss": Eq(L(1), Z(N) - c),
            },
            {
                M: Lambda(v, mgf),
                Expectation(exp(v * X)): mgf,
                Expectation(exp(v * L(1))): exp(lam * (mgf - 1) - c * v),
            },
        )


class SurplusProcess(Model):
    """It defines the surplus C_t from capital u, the loss L_t and the time T ≤ ∞ of ruin.

    It goes with `CramerLundberg(claims=AnyClaims(), intensity=lam, premium=c)`, and follows it.
    """

    def _setting(self) -> Setting:
        mgf = Exponential(rate=1 / mu).mgf(R)  # for exponential claims, also that of the deficit
        return Setting(
            {"capital": u >= 0},
            (C, L, T.func),
            {"meaning": IS_THE_SURPLUS},
            {
                Expectation(exp(R * L(1))): exp(lam * (mgf - 1) - c * R),
                Expectation(exp(-R * C(T)), T < oo): mgf,
            },
        )
