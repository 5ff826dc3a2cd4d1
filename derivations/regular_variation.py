"""Regular variation."""

from sympy import (
    Eq,
    Integral,
    Lambda,
    Limit,
    Piecewise,
    Sum,
    atan,
    exp,
    factorial,
    log,
    oo,
    pi,
    uppergamma,
)

from symrisk import (
    LHOPITAL,
    Asymptotic,
    Burr,
    Cauchy,
    Continuous,
    Derivation,
    ForAll,
    Frechet,
    Iff,
    IteratedLogarithm,
    LogGamma,
    Pareto,
    derivation,
    function,
    varies_regularly,
)
from symrisk.notation import S, alpha, beta, delta, f, k, kappa, l, lam, t, tau, x, y
from symrisk.theorems import KARAMATA


@derivation("regular-variation/pareto", "The Pareto tail")
def pareto(d: Derivation) -> None:
    """The tail is a power, so the ratio that defines regular variation needs no limit."""
    law = Pareto(shape=alpha, scale=kappa)
    tail = d.model(law)
    d.assume(t > 0)
    beyond_the_scale = (x > kappa, t * x > kappa)
    d.result(Eq(S(t * x) / S(x), t ** law.tail_index()), where=beyond_the_scale)
    (
        d.chain(S(t * x) / S(x), where=beyond_the_scale)
        .equals((kappa / (t * x)) ** alpha / (kappa / x) ** alpha, by=tail)
        .equals(t**-alpha, by="cancel")
    )
    d.pitfall(t**alpha, "a tail falls, so its index is negative")


@derivation("regular-variation/burr", "The Burr tail")
def burr(d: Derivation) -> None:
    """Far out, β is negligible beside the power of x."""
    d.assume(lam > 0, tau > 0, beta > 0, t > 0)
    law = Burr(shape1=lam, shape2=tau, scale=beta ** (1 / tau))
    tail = d.model(law)
    d.result(varies_regularly(S, law.tail_index()))
    (
        d.limit(S(t * x) / S(x), x, oo)
        .near(x > 0)
        .equals(((beta + x**tau) / (beta + (t * x) ** tau)) ** lam, by=tail)
        .equals(((beta * x**-tau + 1) / (beta * x**-tau + t**tau)) ** lam, by="divide by the power")
        .tends_to(t ** (-lam * tau))
    )
    d.pitfall(t ** (lam * tau), "the index is −λτ, not λτ")

    slow_part = (beta * x**tau / (beta + x**tau)) ** lam
    d.result(Eq(x ** (lam * tau) * S(x), slow_part), where=x > 0)
    slow = d.chain(x ** (lam * tau) * S(x), where=x > 0).equals(slow_part, by=tail)
    d.result(Eq(Limit(x ** (lam * tau) * S(x), x, oo), beta**lam))
    (
        d.limit(x ** (lam * tau) * S(x), x, oo)
        .near(x > 0)
        .equals(slow_part, by=slow)
        .tends_to(beta**lam)
    )


@derivation("regular-variation/frechet", "The Fréchet tail")
def frechet(d: Derivation) -> None:
    """The tail is 1 − exp(−z) for a small z, which is close to z itself."""
    law = Frechet(shape=alpha, scale=1)
    tail = d.model(law)
    d.assume(t > 0)
    d.result(varies_regularly(S, law.tail_index()))
    (
        d.chain(Limit(S(t * x) / S(x), x, oo))
        .equals(Limit((1 - exp(-((t * x) ** -alpha))) / (1 - exp(-(x**-alpha))), x, oo), by=tail)
        .equals(
            Limit(
                t
                * (t * x) ** (-alpha - 1)
                * exp(-((t * x) ** -alpha))
                / (x ** (-alpha - 1) * exp(-(x**-alpha))),
                x,
                oo,
            ),
            by=LHOPITAL,
        )
        .equals(t**-alpha, by="both exponentials tend to 1")
    )
    d.pitfall(t ** (-alpha - 1), "the chain rule gives a factor t")

    slow_part = Sum((-1) ** k * x ** (-k * alpha) / factorial(k + 1), (k, 0, oo))
    d.result(Eq(x**alpha * S(x), slow_part), where=x > 0)
    (
        d.chain(x**alpha * S(x), where=x > 0)
        .equals(x**alpha * (1 - exp(-(x**-alpha))), by=tail)
        .equals(slow_part, by="the exponential series")
    )
    remainder = Asymptotic(x**alpha * S(x) - (1 - x**-alpha / 2), x ** (-2 * alpha) / 6, x, oo)
    d.result(remainder)
    d.show(remainder, by=(tail, "the first three terms"))


@derivation("regular-variation/log-gamma", "The log-gamma tail")
def log_gamma(d: Derivation) -> None:
    """The tail has no elementary form, so compare the densities instead."""
    law = LogGamma(shape=alpha, rate=beta)
    tail = d.model(law)
    d.assume(t > 0)
    d.result(varies_regularly(S, law.tail_index()))
    (
        d.chain(Limit(S(t * x) / S(x), x, oo))
        .equals(
            Limit(uppergamma(alpha, beta * log(t * x)) / uppergamma(alpha, beta * log(x)), x, oo),
            by=tail,
        )
        .equals(Limit(t**-beta * (log(t * x) / log(x)) ** (alpha - 1), x, oo), by=LHOPITAL)
        .equals(t**-beta, by="log varies slowly")
    )
    d.pitfall(t**-alpha, "the rate sets the index; the shape only enters a logarithm")


@derivation("regular-variation/cauchy", "The Cauchy tail")
def cauchy(d: Derivation) -> None:
    """The tail is asymptotic to 1/(πx), and a ratio of tails inherits that."""
    law = Cauchy()
    tail = d.model(law)
    d.assume(t > 0)
    d.result(Eq(Limit(x * S(x), x, oo), 1 / pi))
    weight = (
        d.chain(Limit(x * S(x), x, oo))
        .equals(Limit((pi / 2 - atan(x)) / (pi / x), x, oo), by=tail)
        .equals(Limit(x**2 / (pi * (1 + x**2)), x, oo), by=LHOPITAL)
        .equals(1 / pi)
    )
    d.result(varies_regularly(S, law.tail_index()))
    d.show(S(x) > 0, by=tail)
    (
        d.limit(S(t * x) / S(x), x, oo)
        .near(x > 0)
        .equals(1 / t * (t * x * S(t * x) / (x * S(x))))
        .tends_to(t**-1, by=weight)
    )


@derivation("regular-variation/iterated-log", "Iterated logarithms vary slowly")
def iterated_log(d: Derivation) -> None:
    """A logarithm turns a ratio that tends to 1 into a vanishing difference."""
    iterates = IteratedLogarithm()
    model, log_ = d.model(iterates), iterates.function
    d.assume(t > 0)

    growth = d.induction(k, Eq(Limit(log_(k, x), x, oo), oo), start=1)
    growth.base.near(x > 0).equals(log(x), by=model["first"]).tends_to(oo)
    (
        growth.step.near(log_(k, x) > 0)
        .equals(log(log_(k, x)), by=model["next"])
        .tends_to(oo, by=growth.hypothesis)
    )

    slow = Eq(Limit(log_(k, t * x) / log_(k, x), x, oo), 1)
    d.result(slow, where=k >= 1)
    proof = d.induction(k, slow, start=1)
    proof.base.near(x > 1).equals(1 + log(t) / log(x), by=model["first"]).tends_to(1)
    (
        proof.step.near(log_(k, x) > 1, log_(k, t * x) > 0)
        .equals(log(log_(k, t * x)) / log(log_(k, x)), by=model["next"])
        .equals(1 + log(log_(k, t * x) / log_(k, x)) / log(log_(k, x)))
        .tends_to(1, by=(proof.hypothesis, growth))
    )


@derivation("regular-variation/factorisation", "A power times a slowly varying function")
def factorisation(d: Derivation) -> None:
    """Dividing by the power divides the limit of the ratio by the same power of t."""
    d.assume(ForAll(x, x > 0, f(x) > 0), t > 0)
    factor = d.define(l(x), x**-delta * f(x), where=x > 0)
    d.show(l(x) > 0, where=x > 0, by=factor)
    regular, slow = varies_regularly(f, delta), varies_regularly(l, 0)
    d.result(Iff(regular, slow))
    (
        d.limit(l(t * x) / l(x), x, oo, where=regular)
        .near(x > 0)
        .equals(t**-delta * (f(t * x) / f(x)), by=factor)
        .tends_to(t**-delta * t**delta, by=regular)
        .equals(1)
    )
    (
        d.limit(f(t * x) / f(x), x, oo, where=slow)
        .near(x > 0)
        .equals(t**delta * (l(t * x) / l(x)), by=factor)
        .tends_to(t**delta, by=slow)
    )


@derivation("regular-variation/tail-comparison", "Pareto against Burr")
def tail_comparison(d: Derivation) -> None:
    """The ratio of the two tails behaves like a power of x, whose sign τ decides."""
    d.assume(alpha > 0, beta > 0, tau > 0)
    burr_tail = d.model(Burr(shape1=alpha, shape2=tau, scale=beta ** (1 / tau)))
    ratio = x**-alpha / S(x)
    limit = Eq(
        Limit(ratio, x, oo), Piecewise((oo, tau > 1), (beta**-alpha, Eq(tau, 1)), (0, tau < 1))
    )
    d.result(limit)
    power = (x ** (tau - 1) / beta) ** alpha
    like_a_power = (
        d.limit(ratio, x, oo)
        .near(x > 0)
        .equals(((beta + x**tau) / (beta * x)) ** alpha, by=burr_tail)
        .asymptotic_to(power)
    )
    d.cases(
        limit,
        *(
            d.limit(ratio, x, oo, where=case).asymptotic_to(power, by=like_a_power).tends_to(value)
            for value, case in limit.rhs.args
        ),
    )


@derivation("regular-variation/mean-excess", "The mean excess of a tail of Pareto type")
def mean_excess(d: Derivation) -> None:
    """The slowly varying part passes through the integral of the tail, and then cancels."""
    d.assume(alpha > 1)
    d.assume(
        Continuous(l(x), (x, 1, oo)),
        ForAll(x, x >= 1, l(x) > 0),
        ForAll(t, t > 0, varies_regularly(l, 0)),
    )
    tail = d.assume(ForAll(x, x >= 1, Eq(S(x), x**-alpha * l(x))))
    d.example({l: Lambda(x, 1 + log(x)), S: Lambda(x, x**-alpha * (1 + log(x)))})
    karamata = d.cite(KARAMATA, p=-alpha)
    e = function("e")
    excess = d.define(e(x), Integral(S(y), (y, x, oo)) / S(x), where=x >= 1, by=tail)
    d.result(Asymptotic(e(x), x / (alpha - 1), x, oo))
    (
        d.limit(e(x), x, oo)
        .near(x > 1)
        .equals(Integral(y**-alpha * l(y), (y, x, oo)) / (x**-alpha * l(x)), by=(excess, tail))
        .asymptotic_to(x ** (1 - alpha) * l(x) / (alpha - 1) / (x**-alpha * l(x)), by=karamata)
        .equals(x / (alpha - 1))
    )
    d.pitfall(x / alpha, "integrating raises the exponent from −α to 1 − α")
