"""Large deviations.

A law's formula has cases. The first, `.args[0]`, is the pair of the main formula and its range.
"""

from sympy import Derivative, Eq, Expr, Integral, Lambda, Limit, Rel, Symbol, exp, log, oo, sqrt

from symrisk import (
    AnyClaims,
    Bernoulli,
    Binomial,
    Derivation,
    Distributed,
    Expectation,
    Exponential,
    Finite,
    ForAll,
    Geometric,
    IndependentSums,
    Law,
    Normal,
    Probability,
    Supremum,
    derivation,
    prime,
    same_event,
    stationary,
)
from symrisk.notation import M, X, Z, f, g, lam, mu, n, sigma, t, x, y
from symrisk.theorems import (
    DIFFERENTIATION_UNDER_THE_INTEGRAL,
    INDEPENDENT_TERMS,
    JENSEN,
    MARKOV,
    SUMS_OF_NORMALS,
)

b, p = Symbol("b"), Symbol("p")
EXCESS = Probability(Z(n) >= n * x)


def gain(mgf: Expr, at: Expr = t) -> Expr:
    """What the twist by t takes off the exponent of the bound."""
    return at * x - log(mgf)


def rate_function(mgf: Expr, end: Expr = oo) -> Expr:
    """For an m.g.f. in t that is finite up to `end`."""
    return Supremum(gain(mgf), (t, -oo, end))


def main_case(formula: Expr) -> Expr:
    return formula.args[0].expr if formula.is_Piecewise else formula


def inside_the_support(d: Derivation, law: Law, best: Expr, end: Expr = oo) -> None:
    """There the gain is greatest at t = best, the twist that makes x the mean."""
    formula, inside = law.rate_function(x).args[0]
    rate = rate_function(main_case(law.mgf(t)), end)
    d.result(Eq(rate, formula), where=inside, name="inside")
    (
        d.chain(rate, where=inside)
        .equals(gain(main_case(law.mgf(best)), best), by=stationary(best))
        .equals(formula)
    )


def at_an_end(d: Derivation, rate: Expr, end: Expr, side: Expr, value: Expr) -> None:
    """No twist has this mean, and the gain rises all the way as t tends to `side`."""
    d.result(Eq(rate, value), where=Eq(x, end))
    (
        d.chain(rate, where=Eq(x, end))
        .equals(Limit(rate.args[0], t, side), by="the gain is monotone")
        .equals(value)
    )
    d.pitfall(oo, "the end of the support is an atom, so its rate is finite")


def outside(d: Derivation, rate: Expr, where: Rel) -> None:
    d.result(Eq(rate, oo), where=where)
    d.chain(rate, where=where).equals(oo, by="the gain grows without bound")


def trials(d: Derivation, law: Binomial, best: Expr) -> None:
    inside_the_support(d, law, best)
    rate = rate_function(law.mgf(t))
    at_an_end(d, rate, 0, -oo, -law.size * log(1 - p))
    at_an_end(d, rate, law.size, oo, -law.size * log(p))
    outside(d, rate, x < 0)
    outside(d, rate, x > law.size)


@derivation("large-deviations/chernoff", "Chernoff's bound")
def chernoff(d: Derivation) -> None:
    """Markov's inequality for exp(tZₙ) gives a bound for each t > 0, and the best of them is kept.
    At or above the mean, a t ≤ 0 gains nothing, so the supremum may run over all t at which M is
    finite. An event with probability 0 needs no bound."""
    mgf = d.assume(ForAll(t, t < b, Eq(Expectation(exp(t * X)), M(t))))
    d.assume(n >= 1, Finite(Expectation(X)))
    d.model(IndependentSums(X))
    d.example({X: Normal(mu=0, sigma=1), M: Lambda(t, exp(t**2 / 2))})
    d.chain(M(t), where=t < b).equals(Expectation(exp(t * X)), by=mgf).greater_than(0)
    terms = d.cite(INDEPENDENT_TERMS)["mgf"]
    product = (
        d.chain(Expectation(exp(t * Z(n))), where=t < b)
        .equals(Expectation(exp(t * X)) ** n, by=terms)
        .equals(M(t) ** n, by=mgf)
    )
    d.pitfall(
        Eq(M(t) ** n, M(t) * M(1) ** (n - 1)), "t multiplies every claim", where=(t < b, b > 1)
    )
    up, raised = (t > 0, t < b), exp(t * Z(n)) >= exp(t * n * x)
    markov = d.cite(MARKOV, Y=exp(t * Z(n)), a=exp(t * n * x), where=up)
    d.result(EXCESS <= exp(-n * gain(M(t))), where=up, name="each twist")
    upward = (
        d.chain(EXCESS, where=up)
        .equals(Probability(raised), by=same_event(raised))
        .at_most(Expectation(exp(t * Z(n))) / exp(t * n * x), by=markov)
        .equals(exp(-n * gain(M(t))), by=product)
    )

    above = x >= Expectation(X)
    down = (t <= 0, t < b, above)
    jensen = d.cite(JENSEN, g=Lambda(y, exp(t * y)), where=t < b)
    downward = (
        d.chain(EXCESS, where=down)
        .at_most(1)
        .at_most(exp(-n * t * (x - Expectation(X))))
        .at_most(exp(-n * t * x) * Expectation(exp(t * X)) ** n, by=jensen)
        .equals(exp(-n * gain(M(t))), by=mgf)
    )
    always = d.cases(EXCESS <= exp(-n * gain(M(t))), upward, downward, where=(t < b, above))
    rate, possible = rate_function(M(t), b), (above, EXCESS > 0)
    logarithms = d.show(gain(M(t)) <= -log(EXCESS) / n, where=(t < b, *possible), by=always)
    least = d.show(rate <= -log(EXCESS) / n, where=possible, by=logarithms)
    d.result(EXCESS <= exp(-n * rate), where=possible, name="bound")
    d.show(EXCESS <= exp(-n * rate), where=possible, by=least)
    d.pitfall(
        Normal(mu=0, sigma=1).tail(sqrt(n) * x) <= exp(-n * x**2 / 2),
        "this is the bound for standard normal claims: below the mean it fails",
        where=x < 0,
    )


@derivation("large-deviations/convexity", "The cumulant function is convex")
def convexity(d: Derivation) -> None:
    """Twist the density by exp(ty), and normalise it. The derivatives of log M are then the mean
    and the variance of the twisted density g, and a variance is not negative."""
    d.model(AnyClaims())
    transform = d.assume(ForAll(t, t < b, Eq(Integral(exp(t * y) * f(y), (y, 0, oo)), M(t))))
    d.assume(ForAll(t, t < b, M(t) > 0))
    d.example({b: 1 / mu})
    slopes = d.cite(DIFFERENTIATION_UNDER_THE_INTEGRAL, by=transform)
    inside, mean = t < b, prime(M)(t) / M(t)
    twisted = d.define(g(t, y), exp(t * y) * f(y) / M(t), where=(inside, y >= 0))

    def average(body: Expr) -> Expr:
        return Integral(body * g(t, y), (y, 0, oo))

    d.result(Eq(Integral(g(t, y), (y, 0, oo)), 1), where=inside, name="mass")
    d.chain(Integral(g(t, y), (y, 0, oo)), where=inside).equals(1, by=(twisted, transform))
    d.result(Eq(average(y), mean), where=inside, name="mean")
    d.chain(average(y), where=inside).equals(mean, by=(twisted, slopes["first"]))
    bend = Derivative(log(M(t)), (t, 2))
    d.result(Eq(bend, average((y - mean) ** 2)), where=inside, name="variance")
    variance = (
        d.chain(bend, where=inside)
        .equals(prime(M, 2)(t) / M(t) - mean**2, by="the quotient rule")
        .equals(average((y - mean) ** 2), by=(twisted, transform, slopes))
    )
    d.pitfall(prime(M, 2)(t) / M(t), "that is the second moment of the twisted law")
    d.result(bend >= 0, where=inside, name="convex")
    (
        d.chain(bend, where=inside)
        .equals(
            Integral((y - mean) ** 2 * exp(t * y) * f(y) / M(t), (y, 0, oo)), by=(variance, twisted)
        )
        .at_least(0)
    )
    d.pitfall(Derivative(gain(M(t)), (t, 2)) >= 0, "the gain tx − log M(t) is concave, not convex")


@derivation("large-deviations/bernoulli", "The rate function of a Bernoulli claim")
def bernoulli(d: Derivation) -> None:
    """Inside the range there is a twist that makes x the mean. At its ends no twist is enough, and
    the supremum is a limit; it is finite, because the ends are atoms."""
    law = Bernoulli(prob=p)
    d.assume(0 < p, p < 1)
    trials(d, law, log(x * (1 - p) / ((1 - x) * p)))
    mean = Derivative(log(law.mgf(t)), t)
    d.result(mean < 1, name="twisted mean")
    d.chain(mean).equals(law.twisted(t).mean()).less_than(1)
    d.pitfall(Eq(mean, 1), "the rate at 1 is finite, but no twist has that mean")


@derivation("large-deviations/binomial", "The rate function of a binomial claim")
def binomial(d: Derivation) -> None:
    """As for one trial, with the m.g.f. raised to the power n."""
    law = Binomial(size=n, prob=p)
    d.assume(n >= 1, 0 < p, p < 1)
    trials(d, law, log(x * (1 - p) / ((n - x) * p)))


@derivation("large-deviations/normal", "The rate function of a normal claim")
def normal(d: Derivation) -> None:
    """The gain tx − log M(t) is a parabola that opens downwards."""
    law, best = Normal(mu=mu, sigma=sigma), (x - mu) / sigma**2
    d.assume(sigma > 0)
    rate, parabola = rate_function(law.mgf(t)), (x - mu) * t - sigma**2 * t**2 / 2
    d.result(Eq(rate, law.rate_function(x)))
    (
        d.chain(rate)
        .equals(Supremum(parabola, (t, -oo, oo)))
        .equals((x - mu) * best - sigma**2 * best**2 / 2, by=stationary(best))
        .equals(law.rate_function(x))
    )
    d.pitfall(0, "it is the slope of the gain that is 0 at the best t")


@derivation("large-deviations/exponential", "The rate function of an exponential claim")
def exponential(d: Derivation) -> None:
    """The twist to the mean x is the exponential law with rate 1/x. No twist has a mean x ≤ 0."""
    law = Exponential(rate=lam)
    d.assume(lam > 0)
    inside_the_support(d, law, lam - 1 / x, lam)
    d.pitfall((lam * x - 1) ** 2 / 2, "the normal rate is right only near the mean")
    outside(d, rate_function(main_case(law.mgf(t)), lam), x <= 0)


@derivation("large-deviations/geometric", "The rate function of a geometric claim")
def geometric(d: Derivation) -> None:
    """The claim counts the failures before a success, which has probability p."""
    law, end = Geometric(prob=p), -log(1 - p)
    d.assume(0 < p, p < 1)
    inside_the_support(d, law, log(x / ((1 + x) * (1 - p))), end)
    d.pitfall(
        x * log(x) - (x + 1) * log(x + 1) - x * log(p) - log(1 - p),
        "that is for the masses (1 − p) times a power of p",
    )
    rate = rate_function(main_case(law.mgf(t)), end)
    at_an_end(d, rate, 0, -oo, -log(p))
    outside(d, rate, x < 0)


@derivation("large-deviations/cramer", "Cramér's theorem for normal claims")
def cramer(d: Derivation) -> None:
    """The sum is normal, and the logarithm of a normal tail is −z²/2 but for terms in log z. So
    Chernoff's bound has the right exponent."""
    law = Normal(mu=mu, sigma=sigma)
    d.model(Distributed(X, law))
    d.model(IndependentSums(X))
    total = d.cite(SUMS_OF_NORMALS)
    tail = Normal(mu=0, sigma=1).tail(sqrt(n) * (x - mu) / sigma)
    d.result(Eq(EXCESS, tail), where=n >= 1, name="tail")
    exact = d.chain(EXCESS, where=n >= 1).equals(tail, by=total)
    d.result(Eq(Limit(log(EXCESS) / n, n, oo), -law.rate_function(x)), where=x >= mu, name="rate")
    (
        d.limit(log(EXCESS) / n, n, oo, where=x >= mu)
        .near(n >= 1)
        .equals(log(tail) / n, by=exact)
        .tends_to(-law.rate_function(x), by="the normal tail is asymptotic to φ(z)/z")
    )
    d.pitfall(
        Eq(Limit(log(tail) / n, n, oo), -law.rate_function(x)),
        "below the mean the event is likely, and the limit is 0",
        where=x < mu,
    )
