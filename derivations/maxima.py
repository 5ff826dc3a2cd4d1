"""Maxima."""

from sympy import Eq, Expr, Integral, Lambda, exp, log, oo

from symrisk import (
    BY_THE_MASS,
    Derivation,
    Expectation,
    Exponential,
    Frechet,
    Gumbel,
    Indicator,
    Law,
    Lomax,
    Maxima,
    MaximaOfClaims,
    Poisson,
    Probability,
    RandomMaximum,
    derivation,
    has_law,
    parts,
    prime,
)
from symrisk.notation import F, G, N, S, alpha, lam, mu, n, sigma, x, y, z
from symrisk.theorems import INDEPENDENT_COUNT, ITERATED_EXPECTATION, TAIL_BOUND

X, M = Maxima.loss, Maxima.largest


def cdf(law: Law, at: Expr) -> Expr:
    """Its formula on the support."""
    return cases.args[0].expr if (cases := law.cdf(at)).is_Piecewise else cases


@derivation("maxima/distribution", "The distribution of a maximum")
def distribution(d: Derivation) -> None:
    """A maximum is below a level just if each loss is, and the losses are independent."""
    model = d.model(Maxima())
    claim = Eq(Probability(M(n) <= x), F(x) ** n)
    d.result(claim, where=n >= 1)
    proof = d.induction(n, claim, start=1)
    proof.base.equals(Probability(X(1) <= x), by=model["first"]).equals(F(x), by=model["loss"])
    (
        proof.step.equals(
            Probability(M(n) <= x) * Probability(X(n + 1) <= x), by=(model["next"], "independence")
        ).equals(F(x) ** (n + 1), by=(proof.hypothesis, model["loss"]))
    )
    d.pitfall(1 - (1 - F(x)) ** n, "that is the distribution function of the minimum")


@derivation("maxima/moments", "The moments of a maximum")
def moments(d: Derivation) -> None:
    """Integrate by parts against the tail of the maximum. The boundary terms vanish, because the
    moments are finite."""
    model = d.model(MaximaOfClaims())
    d.assume(n >= 1)
    power = d.use("maxima/distribution")
    d.result(Eq(Probability(M(n) <= x), F(x) ** n), name="distribution")
    density = MaximaOfClaims.density
    tail = d.define(S(x), Integral(density(n, y), (y, x, oo)), where=x >= 0)
    slope = d.chain(prime(S)(x), where=x > 0).equals(-density(n, x), by=tail)
    explicit = (
        d.chain(S(x), where=x >= 0)
        .equals(Probability(M(n) > x), by=(tail, model["density"]))
        .equals(1 - F(x) ** n, by=power)
    )
    for name, order, of, weight in (
        ("mean", 1, lambda y: y, 1),
        ("square", 2, lambda y: y**2, 2 * x),
    ):
        boundary = d.cite(TAIL_BOUND, f=Lambda(x, density(n, x)), r=order)
        area = Integral(weight * (1 - F(x) ** n), (x, 0, oo))
        d.result(Eq(Expectation(of(M(n))), area), name=name)
        (
            d.chain(Expectation(of(M(n))))
            .equals(Integral(of(x) * density(n, x), (x, 0, oo)), by=model[name])
            .equals(Integral(weight * S(x), (x, 0, oo)), by=(parts(of(x), -S(x)), slope, boundary))
            .equals(area, by=explicit)
        )
    d.pitfall(Integral(x * (1 - F(x) ** n), (x, 0, oo)), "the derivative of the square is 2x")


@derivation("maxima/gumbel-stable", "The maximum of Gumbel losses")
def gumbel_stable(d: Derivation) -> None:
    """A power of the distribution function multiplies the inner exponential, which is a shift."""
    law = Gumbel(mu=mu, sigma=sigma)
    model = d.model(Maxima(law))
    power = d.use("maxima/distribution")
    shifted = Gumbel(mu=mu + sigma * log(n), sigma=sigma).cdf(x)
    d.result(Eq(Probability(M(n) <= x), shifted), where=n >= 1)
    (
        d.chain(Probability(M(n) <= x), where=n >= 1)
        .equals(law.cdf(x) ** n, by=(power, model["law"]))
        .equals(exp(-n * exp(-(x - mu) / sigma)))
        .equals(shifted, by="n is exp(log n)")
    )
    d.pitfall(Gumbel(mu=mu + log(n), sigma=sigma).cdf(x), "the shift is in units of σ")


@derivation("maxima/frechet-stable", "The maximum of Fréchet losses")
def frechet_stable(d: Derivation) -> None:
    """A power of the distribution function multiplies the inner power, which changes the scale."""
    model = d.model(Maxima(Frechet(shape=alpha, scale=sigma), location=mu))
    power = d.use("maxima/distribution")
    scaled = cdf(Frechet(shape=alpha, scale=n ** (1 / alpha) * sigma), x - mu)
    d.result(Eq(Probability(M(n) <= x), scaled), where=(n >= 1, x > mu))
    (
        d.chain(Probability(M(n) <= x), where=(n >= 1, x > mu))
        .equals(exp(-n * ((x - mu) / sigma) ** -alpha), by=(power, model["law"]))
        .equals(scaled, by="take n under the power")
    )
    d.pitfall(exp(-((x - mu) / (n / alpha * sigma)) - alpha), "1/α and −α are exponents")
    d.pitfall(
        cdf(Frechet(shape=alpha, scale=n * sigma), x - mu), "the scale grows like a root of n"
    )


@derivation("maxima/random-size", "The largest of a random number of claims")
def random_size(d: Derivation) -> None:
    """Given the number of claims, the distribution function is a power of F, and the mean of that
    power is the generating function G of the count. A Poisson count turns an exponential tail into
    a Gumbel law, and a Lomax tail into a Fréchet law, each with an atom at 0."""
    model = d.model(RandomMaximum())
    d.assume(x >= 0)
    below = Lambda(y, Indicator(y <= x))
    given_n = Eq(Expectation(below(M(n))), F(x) ** n)
    power = d.use("maxima/distribution")
    some = d.show(given_n, where=n >= 1, by=power)
    none = d.show(given_n, where=Eq(n, 0), by=model["none"])
    d.cases(given_n, some, none, where=n >= 0)
    frozen = d.cite(INDEPENDENT_COUNT, Z=M, g=below, h=Lambda(n, F(x) ** n))
    tower = d.cite(ITERATED_EXPECTATION, Y=below(M(N)), W=N)
    pgf = d.define(G(z), Expectation(z**N), where=(z >= 0, z <= 1))
    chance = Probability(M(N) <= x)
    d.result(Eq(chance, G(F(x))), name="general")
    general = (
        d.chain(chance)
        .equals(Expectation(Expectation(below(M(N)), N)), by=tower)
        .equals(Expectation(F(x) ** N), by=frozen)
        .equals(G(F(x)), by=pgf)
    )

    count = Poisson(mean=lam)
    poisson = (lam > 0, has_law(N, count))
    d.result(Eq(chance, count.pgf(F(x))), where=poisson, name="Poisson")
    thinned = (
        d.chain(chance, where=poisson)
        .equals(Expectation(F(x) ** N), by=(general, pgf))
        .equals(count.pgf(F(x)), by=BY_THE_MASS)
    )
    d.pitfall(Eq(count.pgf(0), 0), "with no claim, the maximum is 0", where=lam > 0)

    light = Eq(F(x), cdf(Exponential(rate=1 / sigma), x))
    gumbel = Gumbel(mu=sigma * log(lam), sigma=sigma).cdf(x)
    d.result(Eq(chance, gumbel), where=(*poisson, sigma > 0, light), name="exponential")
    (
        d.chain(chance, where=(*poisson, sigma > 0, light))
        .equals(exp(-lam * exp(-x / sigma)), by=(thinned, light))
        .equals(gumbel)
    )
    d.pitfall(
        Eq(exp(-lam * exp(-x / sigma)), exp(-exp(-x / (sigma + log(lam))))),
        "log λ is added to the exponent, not to the scale",
        where=(lam > 1, sigma > 0),
    )

    ranges = (lam > 0, sigma > 0, alpha > 0)
    heavy = Eq(F(x), cdf(Lomax(shape=alpha, scale=sigma), x))
    frechet = cdf(Frechet(shape=alpha, scale=sigma * lam ** (1 / alpha)), x + sigma)
    exponent = lam * (1 + x / sigma) ** -alpha
    d.result(Eq(chance, frechet), where=(*poisson, *ranges[1:], heavy), name="Lomax")
    (
        d.chain(chance, where=(*poisson, *ranges[1:], heavy))
        .equals(exp(-exponent), by=(thinned, heavy))
        .equals(frechet)
    )
    d.pitfall(Eq(frechet, exp(exponent)), "the exponent is negative", where=ranges)
    d.pitfall(
        Eq(frechet, exp(-((1 + x / (sigma * lam ** (1 / alpha))) ** -alpha))),
        "the 1 is rescaled too",
        where=ranges,
    )
