"""Arrival processes."""

from typing import Any

from sympy import (
    Eq,
    Expr,
    Integral,
    Lambda,
    Limit,
    Sum,
    Symbol,
    exp,
    factorial,
    gamma,
    oo,
    sqrt,
)

from symrisk import (
    BY_THE_MASS,
    Derivation,
    Expectation,
    Finite,
    Gamma,
    Indicator,
    MarkedArrivals,
    MixedPoisson,
    NegativeBinomial,
    OrderedArrivals,
    Probability,
    RenewalProcess,
    TruncatedRenewals,
    Variance,
    derivation,
    function,
    squeeze,
    substitution,
)
from symrisk.notation import F, N, Theta, W, X, alpha, delta, i, k, lam, n, s, t, x, y
from symrisk.theorems import (
    INDEPENDENT_WAITING_TIMES,
    ITERATED_EXPECTATION,
    MONOTONE_CONVERGENCE,
    ORDER_STATISTICS_PROPERTY,
    STRONG_LAW,
    WALD,
)

count, T = RenewalProcess.count(t), RenewalProcess.time
b = Symbol("b")


@derivation("arrivals/order-statistics", "Poisson arrivals, given their number")
def order_statistics(d: Derivation) -> None:
    """The gaps between the points and the time left after them add up to t, so the density does not
    depend on the points. It is that of n uniform points put in order."""
    model = d.model(OrderedArrivals(rate=lam))
    point, density = OrderedArrivals.point, OrderedArrivals.density(n, t)
    d.assume(n >= 1, t > 0, point(n) < t)
    waits = d.cite(INDEPENDENT_WAITING_TIMES, p=density)
    gaps = Sum(point(i) - point(i - 1), (i, 1, n))
    chance = Probability(Eq(count, n))
    joint = (
        d.chain(density * chance)
        .equals(lam**n * exp(-lam * gaps) * exp(-lam * (t - point(n))), by=waits)
        .equals(lam**n * exp(-lam * t), by=("the gaps telescope", model["origin"]))
    )
    mass = exp(-lam * t) * (lam * t) ** n / factorial(n)
    poisson = d.chain(chance).equals(mass, by=BY_THE_MASS)
    d.result(Eq(density, factorial(n) / t**n))
    (
        d.chain(density)
        .equals(lam**n * exp(-lam * t) / mass, by=(poisson, joint))
        .equals(factorial(n) / t**n)
    )
    d.pitfall(1 / t**n, "that is the density of uniform points that are not put in order")


@derivation("arrivals/discounted-claims", "Discounted claims, and claims reported late")
def discounted_claims(d: Derivation) -> None:
    """Given their number, the arrivals may be taken as independent and uniform. So a sum over them
    has the mean of one term at a uniform time, times the mean number of arrivals."""
    model = d.model(MarkedArrivals(rate=lam))
    d.assume(t > 0, delta > 0, Finite(Expectation(X)))
    number = d.chain(Expectation(count)).equals(lam * t, by=BY_THE_MASS)

    def averaged(term: Lambda, marks: Any, mark: Expr, one: Expr, by: Any = ()) -> Any:
        total, area = Sum(term(T(i), marks(i)), (i, 1, count)), Integral(one, (s, 0, t))
        uniform = d.cite(
            ORDER_STATISTICS_PROPERTY, g=term, X=marks, Y=mark, h=Lambda(s, one), by=by
        )
        tower = d.cite(ITERATED_EXPECTATION, Y=total, W=count, by=uniform["mean"])
        return Expectation(total), (
            d.chain(Expectation(total))
            .equals(Expectation(count / t * area), by=(tower, uniform["mean"]))
            .equals(lam * area, by=number)
        )

    discounted = Lambda((s, y), exp(-delta * s) * y)
    mean, chain = averaged(discounted, MarkedArrivals.size, X, exp(-delta * s) * Expectation(X))
    value = lam * Expectation(X) * (1 - exp(-delta * t)) / delta
    chain.equals(value)
    d.result(Eq(mean, value), name="present value")
    d.pitfall(
        lam * t * exp(-delta * t) * Expectation(X), "each claim is discounted from its own time"
    )

    reported = Lambda((s, y), Indicator(s + y <= t))
    in_time = (
        d.chain(Expectation(reported(s, W)))
        .equals(Probability(W <= t - s))
        .equals(F(t - s), by=model["delay"])
    )
    mean, chain = averaged(reported, MarkedArrivals.delay, W, F(t - s), in_time)
    value = lam * Integral(F(x), (x, 0, t))
    chain.equals(value, by=substitution(s, t - x, (x, 0, t)))
    d.result(Eq(mean, value), name="reported")
    d.pitfall(lam * t * F(t), "a late claim has less time to be reported")


@derivation("arrivals/long-run-rate", "The rate of renewals along a path")
def long_run_rate(d: Derivation) -> None:
    """Time t lies between two renewals, and by the strong law both of their times grow like the
    number of renewals times the mean wait."""
    model = d.model(RenewalProcess(rate=lam))
    strong = d.cite(STRONG_LAW, Z=T, X=W)
    average = d.limit(T(n) / n, n, oo).tends_to(1 / lam, by=(strong, model["mean"]))
    before, after = T(count) / count, T(count + 1) / (count + 1) * (1 + 1 / count)
    ends = [
        d.limit(bound, t, oo).tends_to(1 / lam, by=(average, model["growth"]))
        for bound in (before, after)
    ]
    between = d.limit(t / count, t, oo)
    between.tends_to(1 / lam, by=(squeeze(before, after), model["before"], model["after"], *ends))
    d.result(Eq(Limit(count / t, t, oo), lam))
    d.limit(count / t, t, oo).tends_to(lam, by=between)
    d.pitfall(1 / lam, "that is the mean wait")


@derivation("arrivals/renewal-rate", "The elementary renewal theorem")
def renewal_rate(d: Derivation) -> None:
    """The first renewal after t comes later than t, which by Wald's identity bounds the mean count
    from below. Cutting the waits off at b only adds renewals, and brings that one before t + b.
    Let b grow, but more slowly than t."""
    model = d.model(TruncatedRenewals(rate=lam))
    d.use("arrivals/long-run-rate")
    d.result(Eq(Limit(count / t, t, oo), lam), name="paths")

    wald, mean = d.cite(WALD), Expectation(count)
    below = 1 / Expectation(W) - 1 / t
    lower = (
        d.chain(mean / t, where=t > 0)
        .equals((Expectation(T(count + 1)) / Expectation(W) - 1) / t, by=wald)
        .at_least(below, by="that renewal comes after t")
    )

    wait, more = TruncatedRenewals.short_wait(b), TruncatedRenewals.short_count(b, t)
    times = TruncatedRenewals.short_time
    rising = d.cite(MONOTONE_CONVERGENCE, Y=TruncatedRenewals.short_wait)
    wald = d.cite(WALD, N=Lambda(t, more), T=Lambda(n, times(b, n)), W=wait, where=b > 0)
    upper = (
        d.chain(mean, where=(t >= 0, b > 0))
        .at_most(Expectation(more) + 1, by="shorter waits give more renewals")
        .equals(Expectation(times(b, more + 1)) / Expectation(wait), by=wald)
        .at_most((t + b) / Expectation(wait), by="the last wait is at most b")
    )
    above = (1 + 1 / sqrt(t)) / Expectation(TruncatedRenewals.short_wait(sqrt(t)))
    d.show(mean / t <= above, where=t > 0, by=(upper, "b is √t"))
    d.result(Eq(Limit(mean / t, t, oo), lam), name="mean")
    (
        d.limit(mean / t, t, oo)
        .tends_to(1 / Expectation(W), by=(squeeze(below, above), lower, rising["limit"]))
        .equals(lam, by=model["mean"])
    )


@derivation("arrivals/mixed-poisson", "A Poisson process with a gamma rate")
def mixed_poisson(d: Derivation) -> None:
    """Average the Poisson probability over the rate. What is left is a gamma integral."""
    d.model(MixedPoisson(mean=t, mixing=Gamma(shape=alpha, rate=lam)))
    d.assume(k >= 0)
    hit = Indicator(Eq(N, k))
    tower = d.cite(ITERATED_EXPECTATION, Y=hit, W=Theta)

    def mass(prob: Expr) -> Expr:
        return NegativeBinomial(size=alpha, prob=prob).mass(k).args[0].expr

    constant = t**k * lam**alpha / (factorial(k) * gamma(alpha))
    d.result(Eq(Probability(Eq(N, k)), mass(lam / (lam + t))))
    (
        d.chain(Probability(Eq(N, k)))
        .equals(Expectation(Expectation(hit, Theta)), by=tower)
        .equals(Expectation(exp(-Theta * t) * (Theta * t) ** k / factorial(k)), by=BY_THE_MASS)
        .equals(
            constant * Integral(x ** (alpha + k - 1) * exp(-(lam + t) * x), (x, 0, oo)),
            by="the gamma density",
        )
        .equals(constant * gamma(alpha + k) / (lam + t) ** (alpha + k), by="the gamma integral")
        .equals(mass(lam / (lam + t)))
    )
    d.pitfall(mass(lam / (lam + 1)), "that is right only at time 1")


@derivation("arrivals/overdispersion", "A mixed Poisson count is overdispersed")
def overdispersion(d: Derivation) -> None:
    """Given Θ, the count has the Poisson moments. Averaging them adds the variance of Θ."""
    exposure = function("m")(t)
    d.model(MixedPoisson(mean=exposure))
    d.assume(Finite(Expectation(Theta**2)))
    given = Theta * exposure

    def moment(power: Expr, conditional: Expr, value: Expr) -> Any:
        poisson = d.chain(Expectation(power, Theta)).equals(conditional, by=BY_THE_MASS)
        tower = d.cite(ITERATED_EXPECTATION, Y=power, W=Theta, by=poisson)
        return (
            d.chain(Expectation(power))
            .equals(Expectation(conditional), by=(tower, poisson))
            .equals(value)
        )

    mean = exposure * Expectation(Theta)
    d.result(Eq(Expectation(N), mean), name="mean")
    first = moment(N, given, mean)
    second = moment(N**2, given + given**2, mean + exposure**2 * Expectation(Theta**2))
    excess = Expectation(N) + exposure**2 * Variance(Theta)
    d.result(Eq(Variance(N), excess), name="variance")
    variance = (
        d.chain(Variance(N))
        .equals(Expectation(N**2) - Expectation(N) ** 2)
        .equals(excess, by=(second, first))
    )
    d.pitfall(
        Eq(mean + exposure**2 * Variance(Theta), mean), "only a constant Θ gives a Poisson count"
    )
    d.result(Variance(N) > Expectation(N), where=Variance(Theta) > 0, name="excess")
    d.show(Variance(N) > Expectation(N), where=Variance(Theta) > 0, by=variance)
