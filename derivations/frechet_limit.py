"""The Fréchet limit of maxima."""

from sympy import Eq, Expr, Limit, exp, log, oo

from symrisk import (
    Asymptotic,
    Burr,
    Derivation,
    Lomax,
    Pareto,
    ParetoType,
    derivation,
    escape,
    frechet_limit,
)
from symrisk.notation import S, a, alpha, beta, kappa, lam, n, tau, x


def normalise(d: Derivation, law: Pareto | Lomax | Burr, tail_at_a_n_x: Expr) -> None:
    """The argument that the three laws share: the expected number of losses above a_n x."""
    tail, index = d.model(law), law.tail_index()
    norming = d.define(a(n), law.norming_constant(n), where=n >= 2)
    d.result(Eq(S(a(n)), 1 / n), where=n >= 2)
    d.chain(S(a(n)), where=n >= 2).equals(1 / n, by=(norming, tail))

    d.result(frechet_limit(a(n), index), where=x > 0)
    in_the_support = law.norming_constant(n) * x > (law.scale if isinstance(law, Pareto) else 0)
    (
        d.limit((1 - S(a(n) * x)) ** n, n, oo, where=x > 0)
        .near(n >= 2, in_the_support)
        .equals((1 - tail_at_a_n_x) ** n, by=(norming, tail))
        .tends_to(exp(-(x**index)), by="n times the tail has a limit")
    )


@derivation("frechet-limit/pareto", "Maxima of Pareto losses")
def pareto(d: Derivation) -> None:
    """The maximum of n independent losses has the distribution function (1 − S) to the power n."""
    normalise(d, Pareto(shape=alpha, scale=1), x**-alpha / n)
    d.pitfall(
        Eq(Limit(n * log(1 - S(a(n) * x)), n, oo), exp(-(x**-alpha))),
        "this is the limit of the probability, not of its logarithm",
    )
    d.pitfall(
        Eq(Limit((1 - S(x / a(n))) ** n, n, oo), exp(-(x**-alpha))),
        "the maximum is divided by the norming constant, not multiplied",
    )


@derivation("frechet-limit/lomax", "Maxima of Lomax losses")
def lomax(d: Derivation) -> None:
    """The shift by the scale changes the norming constants, but not the limit."""
    normalise(d, Lomax(shape=alpha, scale=kappa), (1 + (n ** (1 / alpha) - 1) * x) ** -alpha)
    d.pitfall(exp(-((x / kappa) ** -alpha)), "the norming constant has already absorbed the scale")


@derivation("frechet-limit/burr", "Maxima of Burr losses")
def burr(d: Derivation) -> None:
    """The limit has the index of the tail, which is the product of the two shapes."""
    d.assume(lam > 0, tau > 0, beta > 0)
    law = Burr(shape1=lam, shape2=tau, scale=beta ** (1 / tau))
    normalise(d, law, (1 + (n ** (1 / lam) - 1) * x**tau) ** -lam)
    d.pitfall(exp(-(x**-lam)), "both shapes enter the index")


@derivation("frechet-limit/general", "Maxima of any losses of Pareto type")
def general(d: Derivation) -> None:
    """With one loss in n above the norming constant, regular variation counts those above any
    multiple of it."""
    law = d.model(ParetoType(shape=alpha))
    d.assume(x > 0)
    d.result(frechet_limit(a(n), -alpha))
    far_out = d.show(Eq(Limit(a(n), n, oo), oo), by=(escape(S), law["quantile"]))
    count = (
        d.limit(n * S(a(n) * x), n, oo)
        .near(n >= 2)
        .equals(S(a(n) * x) / S(a(n)), by=law["quantile"])
        .tends_to(x**-alpha, by=(law["index"], far_out))
    )
    rare = d.limit(S(a(n) * x), n, oo).tends_to(0, by=count)
    below_one = (n >= 2, S(a(n) * x) < 1)
    logarithm = (
        d.limit(n * log(1 - S(a(n) * x)), n, oo)
        .asymptotic_to(-n * S(a(n) * x), by=(rare, "log(1 − z) ~ −z"))
        .tends_to(-(x**-alpha), by=count)
    )
    (
        d.limit((1 - S(a(n) * x)) ** n, n, oo)
        .near(*below_one)
        .equals(exp(n * log(1 - S(a(n) * x))))
        .tends_to(exp(-(x**-alpha)), by=logarithm)
    )
    d.pitfall(Asymptotic(n * log(1 - S(a(n) * x)), S(a(n) * x), n, oo), "the factor −n is missing")
    d.pitfall(
        Eq(Limit((1 - S(x)) ** n, n, oo), exp(-(x**-alpha))),
        "without the norming constant, the maximum escapes to infinity",
    )
