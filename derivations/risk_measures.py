"""Risk measures."""

from sympy import Eq, Expr, Integral, Or, Piecewise, Rational, Symbol, log, oo, sqrt

from symrisk import (
    AnyClaims,
    Bernoulli,
    Covariance,
    Derivation,
    Distributed,
    Expectation,
    Exponential,
    Finite,
    ForAll,
    Normal,
    Probability,
    StandardNormal,
    Uniform,
    ValueAtRisk,
    Variance,
    antiderivative,
    derivation,
    function,
    parts,
    quantile,
    same_event,
    substitution,
)
from symrisk.notation import S, X, Y, c, f, lam, mu, sigma, u, x, y, z
from symrisk.theorems import CAUCHY_SCHWARZ, TAIL_BOUND

a, b, k, p, q = (Symbol(name) for name in "abkpq")
phi, Phi = StandardNormal.density, StandardNormal.cdf

TAIL_VALUE_AT_RISK = Integral(ValueAtRisk(X, u), (u, p, 1)) / (1 - p)
NO_GAPS = ForAll(x, x >= 0, f(x) > 0)


@derivation("risk-measures/inverse", "The value at risk inverts the d.f.")
def inverse_of_the_cdf(d: Derivation) -> None:
    """If the density is positive, the d.f. rises strictly, and reaches each level at one point."""
    claims = d.model(Distributed(X, AnyClaims()))
    d.assume(NO_GAPS)
    slope = (antiderivative(-S(u)), claims["slope"])
    whole = d.chain(S(0)).equals(1, by=(claims["tail"], claims["mass"]))
    d.result(S(x) > 0, where=x >= 0, name="positive")
    d.show(S(x) > 0, where=x >= 0, by=claims["tail"])
    d.result(S(y) > S(x), where=(y >= 0, y < x), name="falls")
    falls = (
        d.chain(S(y), where=(y >= 0, y < x))
        .equals(S(x) + Integral(f(u), (u, y, x)), by=slope)
        .greater_than(S(x), by="the density is positive")
    )
    d.chain(S(x), where=x > 0).less_than(S(0), by=falls).equals(1, by=whole)
    d.result(Eq(Probability(X <= x), 1 - S(x)), where=x > 0, name="cdf")
    cdf = (
        d.chain(Probability(X <= x), where=x > 0)
        .equals(Integral(f(u), (u, 0, x)), by="the density")
        .equals(1 - S(x), by=(*slope, whole))
    )
    d.result(Eq(ValueAtRisk(X, 1 - S(x)), x), where=x > 0, name="VaR")
    d.chain(ValueAtRisk(X, 1 - S(x)), where=x > 0).equals(x, by=(quantile(x), cdf, falls))


@derivation("risk-measures/tvar", "The tail value at risk")
def tvar(d: Derivation) -> None:
    """A d.f. that is continuous and strictly increasing is undone by the value at risk. So the
    substitution u = F(x) turns an average over the levels above p into one over the losses above
    the quantile q."""
    claims = d.model(Distributed(X, AnyClaims()))
    d.assume(NO_GAPS, Finite(Integral(x * f(x), (x, 0, oo))), q > 0, 0 < p, p < 1)
    level = d.assume(Eq(S(q), 1 - p))
    d.example({q: -mu * log(1 - p)})
    d.cite(TAIL_BOUND, r=1)
    inverse = d.use("risk-measures/inverse")["VaR"]
    d.result(Eq(ValueAtRisk(X, p), q), name="VaR")
    d.chain(ValueAtRisk(X, p)).equals(ValueAtRisk(X, 1 - S(q)), by=level).equals(q, by=inverse)

    beyond = Integral(x * f(x), (x, q, oo))
    d.result(Eq(TAIL_VALUE_AT_RISK, Expectation(X, X > q)), name="conditional mean")
    (
        d.chain(TAIL_VALUE_AT_RISK)
        .equals(
            beyond / S(q),
            by=(substitution(u, 1 - S(x), (x, q, oo)), inverse, claims["slope"], level),
        )
        .equals(Expectation(X, X > q), by=("the density", claims["tail"]))
    )
    excess = Integral(S(x), (x, q, oo)) / S(q)
    d.result(Eq(Expectation(X, X > q), q + excess), name="mean excess")
    (
        d.chain(Expectation(X, X > q))
        .equals(beyond / S(q), by=("the density", claims["tail"]))
        .equals(q + excess, by=(parts(x, -S(x)), claims["slope"]))
    )
    d.pitfall(excess, "the mean excess is measured from the value at risk")
    coin, low = Bernoulli(prob=Rational(1, 2)), Rational(1, 4)
    d.pitfall(
        Eq(coin.tail_value_at_risk(low), coin.mean_excess(coin.value_at_risk(low))),
        "at an atom the average VaR is not the conditional mean: here for a fair coin at level 1/4",
    )


@derivation("risk-measures/exponential", "VaR and TVaR of an exponential loss")
def exponential(d: Derivation) -> None:
    """Invert the d.f., and average. The two measures differ by the mean, as the loss has no
    memory."""
    law = Exponential(rate=lam)
    d.model(Distributed(X, law))
    level = (0 < p, p < 1)
    d.result(Eq(ValueAtRisk(X, p), law.value_at_risk(p)), where=level, name="VaR")
    at_risk = d.chain(ValueAtRisk(X, p), where=level).equals(
        law.value_at_risk(p), by=quantile(law.value_at_risk(p))
    )
    d.pitfall(-log(p) / lam, "it is the tail that is 1 − p")
    d.result(Eq(TAIL_VALUE_AT_RISK, law.tail_value_at_risk(p)), where=level, name="TVaR")
    (
        d.chain(TAIL_VALUE_AT_RISK, where=level)
        .equals(Integral(law.value_at_risk(u), (u, p, 1)) / (1 - p), by=at_risk)
        .equals(law.tail_value_at_risk(p), by=antiderivative((1 - u) * (log(1 - u) - 1) / lam))
    )
    d.pitfall((1 + log(1 - p)) / lam, "the logarithm is negative, and is subtracted")


@derivation("risk-measures/normal", "VaR and TVaR of a normal loss")
def normal(d: Derivation) -> None:
    """The quantiles are those of the standard law, moved and stretched. In their average put
    u = Φ(z); then z φ(z) is the derivative of −φ."""
    law, standard, score = Normal(mu=mu, sigma=sigma), Normal(mu=0, sigma=1), Symbol("z_p")
    d.model(Distributed(X, law))
    bell = d.model(StandardNormal())["density"]
    at_risk = d.chain(ValueAtRisk(X, u), where=(0 < u, u < 1)).equals(
        law.value_at_risk(u), by=quantile(law.value_at_risk(u))
    )
    d.assume(0 < p, p < 1)
    named = d.define(score, standard.quantile(p))
    d.result(Eq(ValueAtRisk(X, p), mu + sigma * score), name="VaR")
    d.chain(ValueAtRisk(X, p)).equals(mu + sigma * score, by=(at_risk, named))
    d.result(Eq(TAIL_VALUE_AT_RISK, mu + sigma * phi(score) / (1 - p)), name="TVaR")
    (
        d.chain(TAIL_VALUE_AT_RISK)
        .equals(
            Integral((mu + sigma * z) * standard.density(z), (z, score, oo)) / (1 - p),
            by=(at_risk, substitution(u, standard.cdf(z), (z, score, oo))),
        )
        .equals(
            law.tail_value_at_risk(p),
            by=antiderivative(mu * standard.cdf(z) - sigma * standard.density(z)),
        )
        .equals(mu + sigma * phi(score) / (1 - p), by=(bell, named))
    )
    d.pitfall(mu + sigma * Phi(score) / (1 - p), "it takes the density φ, not the d.f. Φ")


@derivation("risk-measures/standard-deviation", "The mean plus k standard deviations")
def standard_deviation(d: Derivation) -> None:
    """It has three of the four properties of a coherent measure. It is not monotone: a loss B that
    is 4 with probability 3/4, and otherwise 0, is charged more than the sure loss 4."""

    def measure(loss: Expr, loading: Expr = k) -> Expr:
        return Expectation(loss) + loading * sqrt(Variance(loss))

    sx, sy = Symbol("sigma_X"), Symbol("sigma_Y")
    d.assume(k > 0, sx >= 0, sy >= 0, sigma >= 0)
    named = ((X, sx), (Y, sy), (X + Y, sigma))
    spreads = [d.assume(Eq(Variance(loss), spread**2)) for loss, spread in named]
    d.example({X: Uniform(low=0, high=6), Y: X, sx: sqrt(3), sy: sqrt(3), sigma: 2 * sqrt(3)})
    deviations = [
        d.chain(sqrt(Variance(loss))).equals(spread, by=square)
        for (loss, spread), square in zip(named, spreads, strict=True)
    ]
    for name, loss, spread, value, where in (
        ("homogeneous", c * X, c * sx, c * measure(X), c > 0),
        ("translation", X + c, sx, measure(X) + c, ()),
    ):
        variance = d.chain(Variance(loss)).equals(spread**2, by=spreads[0])
        d.result(Eq(measure(loss), value), where=where, name=name)
        (
            d.chain(measure(loss), where=where)
            .equals(Expectation(loss) + k * spread, by=variance)
            .equals(value, by=deviations[0])
        )

    covariance = d.cite(CAUCHY_SCHWARZ, a=sx, b=sy)
    squares = (
        d.chain(sigma**2)
        .equals(sx**2 + sy**2 + 2 * Covariance(X, Y), by=spreads)
        .at_most((sx + sy) ** 2, by=covariance)
    )
    roots = d.cases(
        sigma <= sx + sy,
        d.show(sigma <= sx + sy, where=sigma > 0, by=squares),
        d.show(sigma <= sx + sy, where=sigma <= 0),
    )
    means = Expectation(X) + Expectation(Y)
    d.result(measure(X + Y) <= measure(X) + measure(Y), name="subadditive")
    (
        d.chain(measure(X + Y))
        .equals(means + k * sigma, by=deviations)
        .at_most(means + k * (sx + sy), by=roots)
        .equals(measure(X) + measure(Y), by=deviations)
    )
    d.pitfall(sigma**2 <= sx**2 + sy**2, "with variances it is not subadditive")
    d.pitfall(Eq(sigma, sx**2 + sy**2 + 2 * Covariance(X, Y)), "the root is missing")
    d.pitfall(Eq(sigma**2, sx + sy + 2 * Covariance(X, Y)), "it is the variances that add")

    U, B = (function(name, random=True)() for name in "UB")
    d.model(Distributed(U, Uniform(low=0, high=1)))
    two_points = d.define(B, Piecewise((4, U <= Rational(3, 4)), (0, True)))
    d.result(B <= 4, name="smaller")
    d.show(B <= 4, by=two_points)
    d.result(measure(B, 1) > measure(4, 1), name="not monotone")
    (
        d.chain(measure(B, 1))
        .equals(3 + sqrt(3), by=two_points)
        .greater_than(4)
        .equals(measure(4, 1))
    )
    d.pitfall(measure(B, 1) <= 4, "the smaller loss has the greater spread")


@derivation("risk-measures/var-not-subadditive", "The value at risk is not subadditive")
def var_not_subadditive(d: Derivation) -> None:
    """Cut a loss X into the part Y up to b and the part Z beyond. Each hides its worst cases above
    the level p, so their values at risk add up to a, which is less than the q of the whole. For
    example, let F be 0.91, 0.95 and 0.96 at a = 1, q = 90 and b = 100, with p = 0.95."""
    claims = d.model(Distributed(X, AnyClaims()))
    Z = function("Z", random=True)()
    d.assume(NO_GAPS, 0 < a, a < q, q < b, 0 < p, p < 1)
    levels = d.assume(Eq(S(q), 1 - p), Eq(S(a) - S(b), 1 - p))
    d.example({q: -mu * log(1 - p), b: -mu * log(p * (1 - p)), a: -mu * log(1 - p**2)})
    small = d.define(Y, Piecewise((X, X <= b), (0, True)))
    large = d.define(Z, X - Y)
    whole_loss = d.use("risk-measures/inverse")
    cdf, falls = whole_loss["cdf"], whole_loss["falls"]
    cut = Or(X <= x, X > b)
    below = (
        d.chain(Probability(Y <= x), where=(0 < x, x < b))
        .equals(Probability(cut), by=(small, same_event(cut)))
        .equals(Probability(X <= x) + S(b), by=claims["tail"])
        .equals(1 - S(x) + S(b), by=cdf)
    )
    (
        d.chain(Probability(Y <= x), where=(0 < x, x < a))
        .equals(1 - S(x) + S(b), by=below)
        .less_than(1 - S(a) + S(b), by=falls)
        .equals(p, by=levels)
    )
    d.result(Eq(ValueAtRisk(Y, p), a), name="small")
    first = d.chain(ValueAtRisk(Y, p)).equals(a, by=(quantile(a), below, levels))

    (
        d.chain(Probability(Z <= 0))
        .equals(Probability(X <= b), by=(large, small, same_event(X <= b)))
        .equals(1 - S(b), by=cdf)
        .greater_than(1 - S(q), by=falls)
        .equals(p, by=levels)
    )
    d.pitfall(
        Eq(Probability(Z <= 0), Probability(X >= b)), "Z vanishes if X is at most b, not above it"
    )
    d.chain(Probability(Z <= x), where=x < 0).equals(0, by=(large, small)).less_than(p)
    d.result(Eq(ValueAtRisk(Z, p), 0), name="large")
    second = d.chain(ValueAtRisk(Z, p)).equals(0, by=quantile(0))

    d.result(Eq(ValueAtRisk(Y + Z, p), q), name="whole")
    whole = (
        d.chain(ValueAtRisk(Y + Z, p))
        .equals(ValueAtRisk(X, 1 - S(q)), by=(large, levels))
        .equals(q, by=whole_loss["VaR"])
    )
    apart = ValueAtRisk(Y, p) + ValueAtRisk(Z, p)
    d.result(apart < ValueAtRisk(Y + Z, p), name="not subadditive")
    d.chain(apart).equals(a, by=(first, second)).less_than(q).equals(
        ValueAtRisk(Y + Z, p), by=whole
    )
    d.pitfall(ValueAtRisk(Y + Z, p) <= apart, "pooling risks can raise the value at risk")
