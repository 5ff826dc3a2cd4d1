"""Premiums."""

from collections.abc import Callable

from sympy import Eq, Expr, Limit, Rational, Symbol, exp, log, oo, pi, sqrt

from symrisk import (
    Derivation,
    Expectation,
    Exponential,
    Iff,
    IndependentSums,
    PoissonArrivals,
    Premiums,
    Probability,
    StandardNormal,
    TotalClaims,
    TwoRisks,
    Variance,
    derivation,
    function,
    squeeze,
)
from symrisk.notation import X, Y, Z, alpha, c, h, lam, mu, n, sigma, t, theta, u, x, z
from symrisk.theorems import CENTRAL_LIMIT_THEOREM

m, p = Symbol("m"), function("p", subscripts=1)
phi, Phi = StandardNormal.density, StandardNormal.cdf


def priced(risk: Expr) -> Premiums:
    return Premiums(mean=Expectation(risk), variance=Variance(risk))


@derivation("premiums/principles", "The four premium principles")
def principles(d: Derivation) -> None:
    """Each premium is at least the mean. It is consistent if a sure amount c adds c to it, additive
    if those of independent risks add up, and proportional if c times the risk costs c times as
    much. Only the net premium is all three; each of the others lacks one."""
    d.model(TwoRisks())
    d.assume(Variance(X) > 0, Variance(Y) > 0, theta > 0, alpha > 0, c > 0)
    shifted = d.show(Eq(Variance(X + c), Variance(X)), by="a constant does not vary")
    added = d.show(Eq(Variance(X + Y), Variance(X) + Variance(Y)), by="the risks are independent")
    scaled = d.show(Eq(Variance(c * X), c**2 * Variance(X)))

    def examine(name: str, premium: Callable[[Expr], Expr], **instead: tuple[Expr, str]) -> None:
        """`instead` has the true value, and the cause, for the property that fails."""
        if name != "net":
            d.result(premium(X) >= Expectation(X), name=f"{name}: loading")
            d.show(premium(X) >= Expectation(X))
        for quality, risk, hoped, reason in (
            ("consistent", X + c, premium(X) + c, shifted),
            ("additive", X + Y, premium(X) + premium(Y), added),
            ("proportional", c * X, c * premium(X), scaled),
        ):
            value, cause = instead.get(quality, (hoped, ""))
            d.result(Eq(premium(risk), value), name=f"{name}: {'not ' * bool(cause)}{quality}")
            by = reason if premium(X).has(Variance) else "the mean is linear"
            d.chain(premium(risk)).equals(value, by=by)
            if cause:
                d.pitfall(hoped, f"the {name} principle is not {quality}: {cause}")

    examine("net", lambda risk: priced(risk).net())
    examine(
        "expected value",
        lambda risk: priced(risk).by_expected_value(theta),
        consistent=((1 + theta) * Expectation(X) + (1 + theta) * c, "it loads the sure amount too"),
    )
    examine(
        "variance",
        lambda risk: priced(risk).by_variance(alpha),
        proportional=(
            c * Expectation(X) + alpha * c**2 * Variance(X),
            "the variance grows like c²",
        ),
    )
    pooled = Expectation(X) + Expectation(Y) + alpha * sqrt(Variance(X) + Variance(Y))
    examine(
        "standard deviation",
        lambda risk: priced(risk).by_standard_deviation(alpha),
        additive=(pooled, "pooling lowers the loading"),
    )


@derivation("premiums/comparison", "The principles compared, for compound Poisson claims")
def comparison(d: Derivation) -> None:
    """The mean and the variance of the claims both grow like t, so the variance principle can match
    the expected value principle at all times. The standard deviation grows only like √t."""
    d.model(TotalClaims(PoissonArrivals(rate=lam)))
    second = Expectation(X**2)
    d.assume(second > 0, theta > 0, alpha > 0)
    moments = d.use("compound-sums/poisson-moments")
    premiums = priced(Z(PoissonArrivals.count(t)))
    loaded, by_variance = premiums.by_expected_value(theta), premiums.by_variance(alpha)

    ratio = (1 + alpha * second / mu) / (1 + theta)
    d.result(Eq(by_variance / loaded, ratio), where=t > 0, name="ratio")
    d.chain(by_variance / loaded, where=t > 0).equals(ratio, by=moments)
    agree, matched = Eq(ratio, 1), Eq(alpha, theta * mu / second)
    d.result(Iff(agree, matched), name="agreement")
    d.show(matched, where=agree, by=agree)
    d.show(agree, where=matched, by=matched)
    d.pitfall(
        agree, "the ratio of the moments is upside down, and lacks θ", where=Eq(alpha, second / mu)
    )

    by_deviation = premiums.by_standard_deviation(alpha)
    excess = 1 + alpha * sqrt(second) / (mu * sqrt(lam * t))
    for name, other, quotient, limit in (
        ("net", premiums.net(), excess, 1),
        ("expected value", loaded, excess / (1 + theta), 1 / (1 + theta)),
    ):
        d.result(Eq(Limit(by_deviation / other, t, oo), limit), name=name)
        d.limit(by_deviation / other, t, oo).near(t > 0).equals(quotient, by=moments).tends_to(
            limit
        )
    d.pitfall(1, "the standard deviation principle approaches the net premium, not the loaded one")


@derivation("premiums/normal-approximation", "A premium from the central limit theorem")
def normal_approximation(d: Derivation) -> None:
    """The capital u and n premiums p are to cover the claims. Put that threshold z standard
    deviations above the mean, and solve for p. The chance of a shortfall then tends to 1 − Φ(z)."""
    d.model(IndependentSums())
    d.model(StandardNormal())
    d.assume(sigma > 0)
    moments = d.assume(Eq(Expectation(X), m), Eq(Variance(X), sigma**2))
    d.example({m: 3, sigma: 2})
    premiums = Premiums(mean=m, deviation=sigma)
    premium = premiums.by_normal_approximation(policies=n, score=z, capital=u)

    threshold = d.define(p(n), (n * m + z * sigma * sqrt(n) - u) / n, where=n >= 1)
    d.result(Eq(p(n), premium), where=n >= 1, name="premium")
    d.chain(p(n), where=n >= 1).equals(premium, by=threshold)
    d.pitfall(m + z * sigma / sqrt(n) + u / n, "capital lowers the premium that is needed")

    normal = d.cite(CENTRAL_LIMIT_THEOREM, v=sigma**2, y=z, by=moments)
    shortfall = Probability(Z(n) > u + n * p(n))
    d.result(Eq(Limit(shortfall, n, oo), 1 - Phi(z)), name="shortfall")
    (
        d.limit(shortfall, n, oo)
        .near(n >= 1)
        .equals(
            1 - Probability((Z(n) - n * m) / sqrt(n * sigma**2) <= z),
            by=(threshold, "standardise the sum"),
        )
        .tends_to(1 - Phi(z), by=normal)
    )


@derivation("premiums/large-deviation", "A premium from the rate of the normal tail")
def large_deviation(d: Derivation) -> None:
    """The logarithm of the normal tail falls in proportion to n. Take that exponential for the
    risk αₙ, and solve for the income c of each policy.
    This is an approximation twice over: it drops a factor of
    order 1/√n, and the rate is that of normal claims."""
    normal = d.model(StandardNormal())
    d.assume(sigma > 0, c > m)
    bounds = d.use("loss-laws/mills-ratio")
    ratio = d.define(h(x), x * (1 - Phi(x)) / phi(x), where=x > 0, by=normal)
    d.show(phi(x) > 0, by=normal["density"])
    d.show(h(x) > 0, where=x > 0, by=(ratio, normal))
    mills = d.limit(h(x), x, oo).tends_to(1, by=(ratio, squeeze(1 - 1 / x**2, 1), bounds))
    tail = d.chain(1 - Phi(x), where=x > 0).equals(h(x) * phi(x) / x, by=ratio)
    logarithm = d.chain(log(1 - Phi(x)), where=x > 0)
    logarithm.equals(-(x**2) / 2 - log(x * sqrt(2 * pi)) + log(h(x)), by=(tail, normal["density"]))
    score = sqrt(n) * (c - m) / sigma
    rate, limit = log(1 - Phi(score)) / n, -((c - m) ** 2) / (2 * sigma**2)
    d.result(Eq(Limit(rate, n, oo), limit), name="rate")
    (
        d.limit(rate, n, oo)
        .near(n >= 1)
        .equals(limit - log(score * sqrt(2 * pi)) / n + log(h(score)) / n, by=logarithm)
        .tends_to(limit, by=mills)
    )
    d.pitfall(
        -((c - 2 * m) ** 2) / (2 * sigma**2), "the claims are compared with nc, not with n(c − m)"
    )
    d.pitfall(
        Eq(Exponential(rate=1).rate_function(2), Rational(1, 2)),
        "other claims have other rates: these are exponential, with m = σ = 1 and c = 2",
    )

    risk = function("alpha", subscripts=1)(n)
    approximation = d.define(risk, exp(n * limit), where=n >= 1)
    premium = Premiums(mean=m, deviation=sigma).by_large_deviation(policies=n, risk=risk)
    d.result(Eq(c, premium), where=n >= 1, name="premium")
    (
        d.chain(c, where=n >= 1)
        .equals(m + sigma * sqrt((c - m) ** 2 / sigma**2), by="c exceeds m")
        .equals(premium, by=approximation)
    )
    d.pitfall(m + sigma * 2 * log(1 / risk) / sqrt(n), "the root covers the logarithm too")
