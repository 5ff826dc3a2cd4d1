"""Counting laws."""

from collections.abc import Callable
from typing import Any

from sympy import Eq, Expr, Limit, Sum, Symbol, binomial, exp, log, oo

from symrisk import (
    BY_THE_MASS,
    Binomial,
    Counts,
    Derivation,
    Expectation,
    Geometric,
    Law,
    NegativeBinomial,
    Poisson,
    Probability,
    Variance,
    derivation,
    function,
)
from symrisk.notation import N, alpha, k, lam, mu, n, z
from symrisk.theorems import UNIQUENESS_OF_THE_PGF

p, m = Symbol("p"), Symbol("m", integer=True)
q = 1 - p
N1, N2, K = (function(name, random=True)() for name in ("N_1", "N_2", "K"))
CONVERGENT = (q * z > -1, q * z < 1)


def formula(cases: Expr) -> Expr:
    """Of a mass function on its support, or of a p.g.f. where its series converges."""
    return cases.args[0].expr if cases.is_Piecewise else cases


def summed(
    d: Derivation, law: Law, series: str, pairs: Expr, last: Expr = oo, where: Any = ()
) -> list[Any]:
    """The p.g.f., the mean and the variance of N, all from one standard series. The mean of
    N(N − 1) is `pairs`."""

    def average(g: Callable[[Expr], Expr], value: Expr, why: str, where: Any = ()) -> Any:
        return (
            d.chain(Expectation(g(N)), where=where)
            .equals(Sum(g(k) * formula(law.mass(k)), (k, 0, last)), by=BY_THE_MASS)
            .equals(value, by=why)
        )

    d.result(Eq(Expectation(z**N), formula(law.pgf(z))), where=where, name="pgf")
    pgf = average(lambda k: z**k, formula(law.pgf(z)), series, where)
    d.result(Eq(Expectation(N), law.mean()), name="mean")
    mean = average(lambda k: k, law.mean(), f"cancel k, shift the index, and use {series}")
    falling = average(lambda k: k * (k - 1), pairs, "the same, with a shift by 2")
    d.result(Eq(Variance(N), law.variance()), name="variance")
    variance = (
        d.chain(Variance(N))
        .equals(Expectation(N * (N - 1)) + Expectation(N) - Expectation(N) ** 2)
        .equals(law.variance(), by=(falling, mean))
    )
    return [pgf, mean, variance]


def added(d: Derivation, first: Law, second: Law, whole: Law, where: Any) -> None:
    """Independent counts with the first two laws add up to a count K with the third."""
    d.model(Counts({N1: first, N2: second}))
    d.model(Counts({K: whole}))
    product = (
        d.chain(Expectation(z ** (N1 + N2)), where=(z > 0, z < 1))
        .equals(Expectation(z**N1) * Expectation(z**N2), by="the counts are independent")
        .equals(first.pgf(z) * second.pgf(z), by=BY_THE_MASS)
        .equals(whole.pgf(z))
        .equals(Expectation(z**K), by=BY_THE_MASS)
    )
    same_law = d.cite(UNIQUENESS_OF_THE_PGF, X=N1 + N2, Y=K, by=product)
    chance, mass = Probability(Eq(N1 + N2, k)), formula(whole.mass(k))
    d.result(Eq(chance, mass), where=where, name="sum")
    (
        d.chain(chance, where=where)
        .equals(Probability(Eq(K, k)), by=same_law)
        .equals(mass, by=BY_THE_MASS)
    )


@derivation("counting-laws/binomial", "The binomial law")
def binomial_law(d: Derivation) -> None:
    """Every sum is an instance of the binomial theorem. Independent counts multiply their
    generating functions, so with equal chances of success the numbers of trials add."""
    law = Binomial(size=n, prob=p)
    d.model(Counts({N: law}))
    summed(d, law, "the binomial theorem", n * (n - 1) * p**2, last=n)
    d.pitfall(n * p, "that is the mean; the variance is smaller")
    added(d, Binomial(size=m, prob=p), law, Binomial(size=m + n, prob=p), (k >= 0, k <= m + n))


@derivation("counting-laws/poisson", "The Poisson law")
def poisson(d: Derivation) -> None:
    """Every sum is an instance of the exponential series. Independent counts multiply their
    generating functions, so their means add in the exponent."""
    law = Poisson(mean=lam)
    d.model(Counts({N: law}))
    summed(d, law, "the exponential series", lam**2)
    d.pitfall(lam**2, "that is the mean of N(N − 1)")
    added(d, law, Poisson(mean=mu), Poisson(mean=lam + mu), k >= 0)


@derivation("counting-laws/poisson-limit", "The Poisson law as a limit of binomial ones")
def poisson_limit(d: Derivation) -> None:
    """Share a fixed mean among ever more trials. The generating function then has the form that
    defines the exponential."""
    d.assume(lam > 0)
    many, limit = Binomial(size=n, prob=lam / n).pgf(z), Poisson(mean=lam).pgf(z)
    d.result(Eq(Limit(many, n, oo), limit))
    (
        d.limit(many, n, oo)
        .near(n > 0, n + lam * (z - 1) > 0)
        .equals(exp(n * log(1 + lam * (z - 1) / n)))
        .tends_to(limit, by="log(1 + h)/h tends to 1")
    )
    d.pitfall(1, "the base tends to 1, but the exponent grows as fast")


@derivation("counting-laws/geometric", "The geometric law")
def geometric(d: Derivation) -> None:
    """N counts the failures before the first success, and N + 1 the trials up to it. The shift
    multiplies the generating function by z, and leaves the variance as it is."""
    law = Geometric(prob=p)
    d.model(Counts({N: law}))
    pgf, mean, variance = summed(d, law, "the geometric series", 2 * (q / p) ** 2, where=CONVERGENT)

    trials = N + 1
    d.result(Eq(Expectation(z**trials), p * z / (1 - q * z)), where=CONVERGENT, name="trials")
    (
        d.chain(Expectation(z**trials), where=CONVERGENT)
        .equals(z * Expectation(z**N))
        .equals(p * z / (1 - q * z), by=pgf)
    )
    d.result(Eq(Expectation(trials), 1 / p), name="mean of the trials")
    d.chain(Expectation(trials)).equals(1 / p, by=mean)
    d.pitfall(q / p, "that is the mean number of failures")
    d.result(Eq(Variance(trials), law.variance()), name="variance of the trials")
    d.chain(Variance(trials)).equals(Variance(N)).equals(law.variance(), by=variance)


@derivation("counting-laws/negative-binomial", "The negative binomial law")
def negative_binomial(d: Derivation) -> None:
    """For any real size, the masses are the terms of a binomial series with a negative exponent."""
    law = NegativeBinomial(size=alpha, prob=p)
    d.model(Counts({N: law}))
    total = Sum(formula(law.mass(k)), (k, 0, oo))
    d.result(Eq(total, 1), name="total")
    (
        d.chain(total)
        .equals(
            p**alpha * Sum(binomial(-alpha, k) * (-q) ** k, (k, 0, oo)), by="negate each factor"
        )
        .equals(p**alpha * (1 - q) ** -alpha, by="the binomial series")
        .equals(1)
    )
    summed(d, law, "the binomial series", alpha * (alpha + 1) * (q / p) ** 2, where=CONVERGENT)
    d.pitfall(alpha * q / p, "that is the mean; the variance is larger")
