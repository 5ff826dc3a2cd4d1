"""Loss laws.

A law's formula has cases. The first, `.args[0]`, is the pair of the main formula and its range.
"""

from sympy import (
    Abs,
    Derivative,
    Eq,
    Expr,
    Integral,
    Limit,
    Ne,
    Sum,
    Symbol,
    exp,
    factorial,
    gamma,
    log,
    lowergamma,
    oo,
    pi,
    sqrt,
    uppergamma,
)

from symrisk import (
    LHOPITAL,
    AnyClaims,
    Beta,
    Burr,
    ConvolutionPowers,
    Derivation,
    Distributed,
    Expectation,
    Exponential,
    ExtremeValue,
    Finite,
    Frechet,
    Gamma,
    Gumbel,
    HalfNormal,
    LogGamma,
    Lognormal,
    Normal,
    Pareto,
    Probability,
    StandardNormal,
    Variance,
    Weibull,
    antiderivative,
    derivation,
    function,
    parts,
    same_event,
    substitution,
)
from symrisk.notation import (
    S,
    X,
    Y,
    alpha,
    beta,
    c,
    f,
    i,
    kappa,
    lam,
    mu,
    n,
    r,
    s,
    sigma,
    t,
    tau,
    u,
    x,
    y,
)
from symrisk.theorems import TAIL_BOUND

a, b, shape = Symbol("a"), Symbol("b"), Symbol("gamma")
phi, Phi = StandardNormal.density, StandardNormal.cdf


@derivation("loss-laws/pareto", "The Pareto law")
def pareto(d: Derivation) -> None:
    """The exponential of an exponential variable has a power for its tail. So a moment is finite
    only if its order is below that power."""
    law = Pareto(shape=alpha, scale=kappa)
    d.model(Distributed(X, Exponential(rate=alpha)))
    d.assume(kappa > 0)
    loss = d.define(Y, kappa * exp(X))
    cdf, support = law.cdf(y).args[0]
    d.result(Eq(Probability(Y <= y), cdf), where=support, name="cdf")
    (
        d.chain(Probability(Y <= y), where=support)
        .equals(Probability(X <= log(y / kappa)), by=(loss, same_event(X <= log(y / kappa))))
        .equals(1 - exp(-alpha * log(y / kappa)), by="the exponential d.f.")
        .equals(cdf)
    )

    moment, order = law.moment(r).args[0]
    d.result(Eq(Expectation(Y**r), moment), where=order, name="moments")
    (
        d.chain(Expectation(Y**r), where=order)
        .equals(kappa**r * Expectation(exp(r * X)), by=loss)
        .equals(alpha * kappa**r * Integral(exp(-(alpha - r) * x), (x, 0, oo)), by="the density")
        .equals(moment)
    )
    d.result(Eq(Expectation(Y**r), oo), where=r >= alpha, name="divergence")
    d.chain(Expectation(Y**r), where=r >= alpha).equals(
        oo, by=(loss, "the integrand does not fall")
    )
    d.pitfall(moment, "the integral diverges from α on")


@derivation("loss-laws/weibull", "The Weibull law")
def weibull(d: Derivation) -> None:
    """A power of an exponential variable. Its moments are values of the gamma function."""
    d.model(Distributed(X, Exponential(rate=lam)))
    d.assume(tau > 0)
    loss, scale = d.define(Y, X ** (1 / tau)), d.define(kappa, lam ** (-1 / tau))
    law = Weibull(shape=tau, scale=kappa)
    cdf, support = law.cdf(y).args[0]
    d.result(Eq(Probability(Y <= y), cdf), where=support, name="cdf")
    (
        d.chain(Probability(Y <= y), where=support)
        .equals(Probability(X <= y**tau), by=(loss, same_event(X <= y**tau)))
        .equals(1 - exp(-lam * y**tau), by="the exponential d.f.")
        .equals(cdf, by=scale)
    )
    d.pitfall(1 - exp(-((lam * y) ** tau)), "the power does not cover the rate")

    moment, order = law.moment(r).args[0]
    d.result(Eq(Expectation(Y**r), moment), where=order, name="moments")
    (
        d.chain(Expectation(Y**r), where=order)
        .equals(
            Integral(x ** (r / tau) * lam * exp(-lam * x), (x, 0, oo)), by=(loss, "the density")
        )
        .equals(
            lam ** (-r / tau) * Integral(u ** (r / tau) * exp(-u), (u, 0, oo)),
            by=substitution(x, u / lam, (u, 0, oo)),
        )
        .equals(moment, by=("the gamma integral", scale))
    )


@derivation("loss-laws/extreme-value", "The extreme value laws")
def extreme_value(d: Derivation) -> None:
    """For either sign of γ the map is decreasing, so a small Y is a large X. As γ tends to 0 the
    map tends to −log x, and the law to Gumbel's."""
    d.model(Distributed(X, Exponential(rate=1)))
    cdf, support = ExtremeValue(shape=shape).cdf(y).args[0]
    below, root = Probability((X**-shape - 1) / shape <= y), (1 + shape * y) ** (-1 / shape)
    d.result(Eq(below, cdf), where=(Ne(shape, 0), support), name="cdf")
    (
        d.chain(below, where=(Ne(shape, 0), support))
        .equals(Probability(X >= root), by=same_event(X >= root))
        .equals(cdf, by="the exponential tail")
    )
    d.pitfall(1 - exp(-root), "a decreasing map turns the inequality round")

    d.result(Eq(Limit((x**-shape - 1) / shape, shape, 0, "+-"), -log(x)), where=x > 0, name="map")
    (
        d.limit((x**-shape - 1) / shape, shape, 0, where=x > 0)
        .near(Ne(shape, 0))
        .equals((exp(-shape * log(x)) - 1) / shape)
        .tends_to(-log(x), by="a difference quotient of the exponential")
    )
    d.result(Eq(Limit(cdf, shape, 0, "+-"), Gumbel().cdf(y)), name="limit")
    (
        d.limit(cdf, shape, 0)
        .near(Ne(shape, 0), support)
        .equals(exp(-exp(-log(1 + shape * y) / shape)))
        .tends_to(Gumbel().cdf(y), by="log(1 + z) is asymptotic to z")
    )


@derivation("loss-laws/gumbel", "The Gumbel law")
def gumbel(d: Derivation) -> None:
    """Minus the logarithm of a standard exponential variable."""
    d.model(Distributed(X, Exponential(rate=1)))
    loss = d.define(Y, -log(X))
    d.result(Eq(Probability(Y <= y), Gumbel().cdf(y)))
    (
        d.chain(Probability(Y <= y))
        .equals(Probability(X >= exp(-y)), by=(loss, same_event(X >= exp(-y))))
        .equals(Gumbel().cdf(y), by="the exponential tail")
    )
    d.pitfall(exp(exp(-y)), "a probability is at most 1")


@derivation("loss-laws/frechet", "The Fréchet law")
def frechet(d: Derivation) -> None:
    """A negative power of a standard exponential variable."""
    d.model(Distributed(X, Exponential(rate=1)))
    d.assume(alpha > 0)
    loss = d.define(Y, X ** (-1 / alpha))
    cdf, support = Frechet(shape=alpha, scale=1).cdf(y).args[0]
    d.result(Eq(Probability(Y <= y), cdf), where=support)
    (
        d.chain(Probability(Y <= y), where=support)
        .equals(Probability(X >= y**-alpha), by=(loss, same_event(X >= y**-alpha)))
        .equals(cdf, by="the exponential tail")
    )
    d.pitfall(exp(-(x**-alpha)), "the d.f. is a function of y", where=(support, x > 0))


@derivation("loss-laws/burr", "The Burr law")
def burr(d: Derivation) -> None:
    """Shift a Pareto variable so that it starts at 0, scale it, and take a root."""
    d.model(Distributed(X, Pareto(shape=alpha, scale=1)))
    d.assume(beta > 0, tau > 0)
    loss, scale = d.define(Y, (beta * (X - 1)) ** (1 / tau)), d.define(kappa, beta ** (1 / tau))
    cdf, support = Burr(shape1=alpha, shape2=tau, scale=kappa).cdf(y).args[0]
    root = 1 + y**tau / beta
    d.result(Eq(Probability(Y <= y), cdf), where=support)
    (
        d.chain(Probability(Y <= y), where=support)
        .equals(Probability(X <= root), by=(loss, same_event(X <= root)))
        .equals(1 - root**-alpha, by="the Pareto d.f.")
        .equals(cdf, by=scale)
    )
    d.pitfall(1 - (1 + y**2 / beta) ** -alpha, "the power of y is τ")


@derivation("loss-laws/lognormal", "The lognormal law")
def lognormal(d: Derivation) -> None:
    """The density comes from the chain rule, and the moments are values of the normal m.g.f."""
    law, normal = Lognormal(mu=mu, sigma=sigma), Normal(mu=mu, sigma=sigma)
    d.model(Distributed(X, normal))
    loss = d.define(Y, exp(X))
    density, support = law.density(y).args[0]
    below = Integral(normal.density(x), (x, -oo, log(y)))
    cdf = (
        d.chain(Probability(Y <= y), where=support)
        .equals(Probability(X <= log(y)), by=(loss, same_event(X <= log(y))))
        .equals(below, by="the density")
    )
    d.result(Eq(Derivative(Probability(Y <= y), y), density), where=support, name="density")
    (
        d.chain(Derivative(Probability(Y <= y), y), where=support)
        .equals(Derivative(below, y), by=cdf)
        .equals(density, by="the chain rule")
    )
    bell = exp(-(((log(y) - mu) / sigma) ** 2) / 2)
    d.pitfall(bell / sqrt(2 * pi * sigma * y), "only 2π stands under the root")

    mgf = d.use("loss-laws/normal")["mgf"]
    d.result(Eq(Expectation(Y**r), law.moment(r)), name="moments")
    (
        d.chain(Expectation(Y**r))
        .equals(Expectation(exp(r * X)), by=loss)
        .equals(law.moment(r), by=mgf)
    )
    d.pitfall(exp(r * mu), "the mean of an exponential is not the exponential of the mean")


@derivation("loss-laws/log-gamma", "The log-gamma law")
def log_gamma(d: Derivation) -> None:
    """The exponential of a gamma variable: its exponential factor becomes a power."""
    inner = Gamma(shape=alpha, rate=beta)
    d.model(Distributed(X, inner))
    loss = d.define(Y, exp(X))
    density, support = LogGamma(shape=alpha, rate=beta).density(y).args[0]
    below = Integral(inner.density(x).args[0].expr, (x, 0, log(y)))
    cdf = (
        d.chain(Probability(Y <= y), where=support)
        .equals(Probability(X <= log(y)), by=(loss, same_event(X <= log(y))))
        .equals(below, by="the density")
    )
    at_the_log = beta**alpha * log(y) ** (alpha - 1) * exp(-beta * log(y)) / gamma(alpha)
    d.result(Eq(Derivative(Probability(Y <= y), y), density), where=support)
    (
        d.chain(Derivative(Probability(Y <= y), y), where=support)
        .equals(Derivative(below, y), by=cdf)
        .equals(at_the_log / y, by="the chain rule")
        .equals(density)
    )
    d.pitfall(at_the_log, "the chain rule gives a factor 1/y")


@derivation("loss-laws/half-normal", "The half-normal law")
def half_normal(d: Derivation) -> None:
    """The modulus folds the two halves of the bell onto one another."""
    d.model(Distributed(X, Normal(mu=0, sigma=1)))
    normal = d.model(StandardNormal())
    symmetry = (
        d.chain(Phi(-y))
        .equals(Integral(phi(u), (u, -oo, -y)), by=normal)
        .equals(Integral(phi(x), (x, y, oo)), by=(normal, "φ is even"))
        .equals(1 - Phi(y), by=(normal, "the total mass is 1"))
    )
    d.result(Eq(Probability(Abs(X) <= y), 2 * Phi(y) - 1), where=y > 0, name="cdf")
    (
        d.chain(Probability(Abs(X) <= y), where=y > 0)
        .equals(Integral(phi(x), (x, -y, y)), by=normal["density"])
        .equals(Phi(y) - Phi(-y), by=normal)
        .equals(2 * Phi(y) - 1, by=symmetry)
    )
    d.pitfall(2 * phi(y) - 1, "it takes the d.f. Φ, not the density φ")
    cdf, support = HalfNormal().cdf(y).args[0]
    d.result(Eq(2 * Phi(y) - 1, cdf), where=support, name="erf")
    d.chain(2 * Phi(y) - 1, where=support).equals(cdf, by=(normal, "the Gaussian integral"))


@derivation("loss-laws/beta", "The beta law")
def beta_law(d: Derivation) -> None:
    """Euler's beta integral normalises the density. A moment is the same integral, with its first
    parameter raised."""
    law = Beta(shape1=a, shape2=b)
    d.model(Distributed(X, law))

    def area(first: Expr, second: Expr) -> Expr:
        return Integral(x**first * (1 - x) ** second, (x, 0, 1))

    constant = gamma(a) * gamma(b) / gamma(a + b)
    d.result(Eq(area(a - 1, b - 1), constant), name="constant")
    d.chain(area(a - 1, b - 1)).equals(constant, by="the beta integral")
    d.pitfall(gamma(a + b) / (gamma(a) * gamma(b)), "that is the factor in the density")
    d.pitfall(Eq(area(1 - a, 1 - b), constant), "the exponents are a − 1 and b − 1")

    moment, order = law.moment(r).args[0]
    d.result(Eq(Expectation(X**r), moment), where=order, name="moments")
    (
        d.chain(Expectation(X**r), where=order)
        .equals(area(a + r - 1, b - 1) / constant, by="the density")
        .equals(moment, by="the beta integral")
    )
    d.result(Eq(Expectation(X), law.mean()), name="mean")
    d.chain(Expectation(X)).equals(law.mean(), by="Γ(z + 1) = z Γ(z)")
    d.result(Eq(Variance(X), law.variance()), name="variance")
    (
        d.chain(Variance(X))
        .equals(a * (a + 1) / ((a + b) * (a + b + 1)) - law.mean() ** 2, by="the first two moments")
        .equals(law.variance())
    )


@derivation("loss-laws/exponential", "The exponential law")
def exponential(d: Derivation) -> None:
    """Each integral is again one of an exponential. The tail turns sums into products, so a loss
    that has exceeded s starts afresh."""
    law = Exponential(rate=lam)
    d.model(Distributed(X, law))
    mgf, domain = law.mgf(r).args[0]
    d.result(Eq(Expectation(exp(r * X)), mgf), where=domain, name="mgf")
    (
        d.chain(Expectation(exp(r * X)), where=domain)
        .equals(lam * Integral(exp(-(lam - r) * x), (x, 0, oo)), by="the density")
        .equals(mgf, by=antiderivative(-exp(-(lam - r) * x) / (lam - r)))
    )
    d.result(Eq(Expectation(exp(r * X)), oo), where=r >= lam, name="divergence")
    d.chain(Expectation(exp(r * X)), where=r >= lam).equals(oo, by="the integrand does not fall")
    d.pitfall(mgf, "the integral diverges from λ on")
    d.pitfall(Expectation(exp(r * X)) < oo, "it diverges at λ itself", where=Eq(r, lam))

    tail = exp(-lam * x)
    d.result(Eq(Expectation(X), law.mean()), name="mean")
    mean = (
        d.chain(Expectation(X))
        .equals(Integral(x * lam * tail, (x, 0, oo)), by="the density")
        .equals(Integral(tail, (x, 0, oo)), by=parts(x, -tail))
        .equals(law.mean())
    )
    square = (
        d.chain(Expectation(X**2))
        .equals(Integral(x**2 * lam * tail, (x, 0, oo)), by="the density")
        .equals(2 * Integral(x * tail, (x, 0, oo)), by=parts(x**2, -tail))
        .equals(2 / lam**2)
    )
    d.result(Eq(Variance(X), law.variance()), name="variance")
    (
        d.chain(Variance(X))
        .equals(Expectation(X**2) - Expectation(X) ** 2)
        .equals(law.variance(), by=(mean, square))
    )

    later, onward = Probability(X > s + t, X > s), (s > 0, t > 0)
    d.result(Eq(later, Probability(X > t)), where=onward, name="no memory")
    (
        d.chain(later, where=onward)
        .equals(exp(-lam * (s + t)) / exp(-lam * s), by="the first event is part of the second")
        .equals(Probability(X > t))
    )


@derivation("loss-laws/gamma", "The gamma law")
def gamma_law(d: Derivation) -> None:
    """A factor exp(rx) changes the rate of the density, and a power of x changes its shape. A
    change of scale then leaves the gamma integral."""
    law = Gamma(shape=alpha, rate=beta)
    d.model(Distributed(X, law))
    constant = beta**alpha / gamma(alpha)

    def area(order: Expr, rate: Expr) -> Expr:
        return Integral(x ** (order - 1) * exp(-rate * x), (x, 0, oo))

    def standard(order: Expr, end: Expr = oo) -> Expr:
        return Integral(u ** (order - 1) * exp(-u), (u, 0, end))

    cdf, support = law.cdf(y).args[0]
    d.result(Eq(Probability(X <= y), cdf), where=support, name="cdf")
    (
        d.chain(Probability(X <= y), where=support)
        .equals(standard(alpha, beta * y) / gamma(alpha), by="the density, with u = βx")
        .equals(cdf)
    )
    d.pitfall(uppergamma(alpha, beta * y) / gamma(alpha), "that is the tail")
    d.pitfall(lowergamma(alpha, y / beta) / gamma(alpha), "β is a rate, not a scale")

    mgf, domain = law.mgf(r).args[0]
    d.result(Eq(Expectation(exp(r * X)), mgf), where=domain, name="mgf")
    (
        d.chain(Expectation(exp(r * X)), where=domain)
        .equals(constant * area(alpha, beta - r), by="the density")
        .equals(
            constant * standard(alpha) / (beta - r) ** alpha,
            by=substitution(x, u / (beta - r), (u, 0, oo)),
        )
        .equals(mgf, by="the gamma integral")
    )
    d.result(Eq(Expectation(exp(r * X)), oo), where=r >= beta, name="divergence")
    d.chain(Expectation(exp(r * X)), where=r >= beta).equals(oo, by="no exponential decay is left")

    moment, order = law.moment(r).args[0]
    d.result(Eq(Expectation(X**r), moment), where=order, name="moments")
    (
        d.chain(Expectation(X**r), where=order)
        .equals(constant * area(alpha + r, beta), by="the density")
        .equals(moment, by="the gamma integral")
    )
    d.result(Eq(Expectation(X), law.mean()), name="mean")
    d.chain(Expectation(X)).equals(law.mean(), by="Γ(α + 1) = α Γ(α)")
    d.result(Eq(Variance(X), law.variance()), name="variance")
    (
        d.chain(Variance(X))
        .equals(law.moment(2) - law.mean() ** 2, by="the first two moments")
        .equals(law.variance())
    )


@derivation("loss-laws/erlang", "Sums of exponential claims")
def erlang(d: Derivation) -> None:
    """In the convolution the exponentials combine into a constant, and only a power is left to
    integrate. Each integration by parts takes one Poisson term off the d.f."""
    sums, density = d.model(ConvolutionPowers(Exponential(rate=lam))), ConvolutionPowers.density

    def formula(shape: Expr, at: Expr) -> Expr:
        return Gamma(shape=shape, rate=lam).density(at).args[0].expr

    def poisson(k: Expr, at: Expr = x) -> Expr:
        return (lam * at) ** k * exp(-lam * at) / factorial(k)

    d.result(Eq(density(n, x), formula(n, x)), where=(n >= 1, x > 0), name="density")
    proof = d.induction(n, Eq(density(n, x), formula(n, x)), start=1, where=x > 0)
    proof.base.equals(lam * exp(-lam * x), by=sums["first"])
    last = lam * exp(-lam * (x - y))
    constant = lam ** (n + 1) * exp(-lam * x) / gamma(n)
    (
        proof.step.equals(Integral(density(n, y) * last, (y, 0, x)), by=sums["next"])
        .equals(constant * Integral(y ** (n - 1), (y, 0, x)), by=proof.hypothesis)
        .equals(formula(n + 1, x), by=antiderivative(y**n / n))
    )
    d.pitfall(lam * poisson(n), "that is the sum of n + 1 claims")
    d.pitfall(formula(n - 1, x), "the shape is n")

    def below(k: Expr) -> Expr:
        return Integral(formula(k, y), (y, 0, x))

    cdf = 1 - Sum(poisson(i), (i, 0, n - 1))
    terms = d.induction(n, Eq(below(n), cdf), start=1, where=x > 0)
    terms.base.equals(1 - exp(-lam * x))
    (
        terms.step.equals(
            below(n) - poisson(n), by=parts((lam * y) ** n / factorial(n), -exp(-lam * y))
        )
        .equals(cdf - poisson(n), by=terms.hypothesis)
        .equals(1 - Sum(poisson(i), (i, 0, n)))
    )
    whole = Integral(density(n, y), (y, 0, x))
    d.result(Eq(whole, cdf), where=(n >= 1, x > 0), name="cdf")
    d.chain(whole, where=(n >= 1, x > 0)).equals(below(n), by=proof).equals(cdf, by=terms)
    d.pitfall(1 - Sum(lam * poisson(i), (i, 0, n - 1)), "the terms are probabilities, with no λ")


@derivation("loss-laws/hypoexponential", "Two exponential claims of different rates")
def hypoexponential(d: Derivation) -> None:
    """The convolution of the two densities is the integral of one exponential. As the rates meet,
    it becomes a derivative in the rate, and the Erlang density appears."""
    d.assume(lam > 0, x > 0)
    convolution = Integral(lam * exp(-lam * (x - y)) * mu * exp(-mu * y), (y, 0, x))
    density, distinct = (
        lam * mu * (exp(-lam * x) - exp(-mu * x)) / (mu - lam),
        (mu > 0, Ne(mu, lam)),
    )
    d.result(Eq(convolution, density), where=distinct, name="density")
    (
        d.chain(convolution, where=distinct)
        .equals(lam * mu * exp(-lam * x) * Integral(exp((lam - mu) * y), (y, 0, x)))
        .equals(density, by=antiderivative(exp((lam - mu) * y) / (lam - mu)))
    )
    d.pitfall(lam * mu * (exp(-lam * x) - exp(-mu * x)) / (lam - mu), "a density is not negative")

    equal_rates = lam**2 * x * exp(-lam * x)
    d.result(Eq(Limit(density, mu, lam, "+-"), equal_rates), name="limit")
    slope = lam * (exp(-lam * x) - exp(-mu * x)) + lam * mu * x * exp(-mu * x)
    (
        d.chain(Limit(density, mu, lam, "+-"))
        .equals(Limit(slope, mu, lam, "+-"), by=LHOPITAL)
        .equals(equal_rates)
    )


@derivation("loss-laws/normal", "The normal law")
def normal_law(d: Derivation) -> None:
    """Completing the square moves the bell without changing its area. A linear map moves and
    stretches it, so that it stays normal."""
    law = Normal(mu=mu, sigma=sigma)
    d.model(Distributed(X, law))
    d.result(Eq(Expectation(exp(r * X)), law.mgf(r)), name="mgf")
    (
        d.chain(Expectation(exp(r * X)))
        .equals(Integral(exp(r * x) * law.density(x), (x, -oo, oo)), by="the density")
        .equals(
            law.mgf(r) * Integral(law.twisted(r).density(x), (x, -oo, oo)),
            by="completing the square",
        )
        .equals(law.mgf(r), by="the Gaussian integral")
    )
    d.pitfall(exp(mu * r + sigma**2 * r**2), "completing the square leaves a factor 1/2")
    d.result(Eq(Expectation(X), law.mean()), name="mean")
    d.chain(Expectation(X)).equals(law.mean(), by="the bell is symmetric about μ")
    d.result(Eq(Variance(X), law.variance()), name="variance")
    d.chain(Variance(X)).equals(law.variance(), by="the Gaussian integral, by parts")

    below, root = Probability(a * X + b <= y), (y - b) / a
    area = Integral(law.density(x), (x, -oo, root))
    cdf = (
        d.chain(below, where=a > 0)
        .equals(Probability(X <= root), by=same_event(X <= root))
        .equals(area, by="the density")
    )
    moved = Normal(mu=a * mu + b, sigma=a * sigma).density(y)
    d.result(Eq(Derivative(below, y), moved), where=a > 0, name="location and scale")
    (
        d.chain(Derivative(below, y), where=a > 0)
        .equals(Derivative(area, y), by=cdf)
        .equals(law.density(root) / a, by="the chain rule")
        .equals(moved)
    )
    d.pitfall(law.density(root), "the chain rule gives a factor 1/a")


@derivation("loss-laws/mills-ratio", "Bounds on the normal tail")
def mills_ratio(d: Derivation) -> None:
    """Weight the density by a factor just above 1, or just below it, so that it has an elementary
    antiderivative."""
    normal = d.model(StandardNormal())
    bell, tail = Normal(mu=0, sigma=1).density(u), 1 - Phi(x)
    area = d.chain(tail).equals(Integral(bell, (u, x, oo)), by=(normal, "the total mass is 1"))
    d.result(tail <= phi(x) / x, where=x > 0, name="upper")
    (
        d.chain(tail, where=x > 0)
        .equals(Integral(bell, (u, x, oo)), by=area)
        .at_most(Integral((1 + 1 / u**2) * bell, (u, x, oo)))
        .equals(phi(x) / x, by=(antiderivative(-bell / u), normal))
    )
    d.result(tail >= (1 / x - 1 / x**3) * phi(x), where=x > 0, name="lower")
    (
        d.chain(tail, where=x > 0)
        .equals(Integral(bell, (u, x, oo)), by=area)
        .at_least(Integral((1 - 3 / u**4) * bell, (u, x, oo)))
        .equals(
            (1 / x - 1 / x**3) * phi(x), by=(antiderivative(-(1 / u - 1 / u**3) * bell), normal)
        )
    )
    d.pitfall(phi(x) / x, "that is the upper bound")


@derivation("loss-laws/tail-moments", "Moments from the tail")
def tail_moments(d: Derivation) -> None:
    """Integrate by parts against the tail. The boundary term vanishes at ∞ because the moment is
    finite."""
    claims = d.model(Distributed(X, AnyClaims()))
    truncated, area = Integral(x * f(x), (x, 0, c)), Integral(S(x), (x, 0, c))
    d.result(Eq(truncated, area - c * S(c)), where=c >= 0, name="truncated")
    d.chain(truncated, where=c >= 0).equals(area - c * S(c), by=(parts(x, -S(x)), claims["slope"]))
    d.pitfall(c * S(c) > 0, "the boundary term can be 0", where=Eq(c, 0))

    moment = Integral(x**r * f(x), (x, 0, oo))
    d.assume(r > 0, Finite(moment))
    boundary = d.cite(TAIL_BOUND)
    weighted = Integral(x ** (r - 1) * S(x), (x, 0, oo))
    d.result(Eq(Expectation(X**r), r * weighted), name="moments")
    (
        d.chain(Expectation(X**r))
        .equals(moment, by="the density")
        .equals(r * weighted, by=(parts(x**r, -S(x)), claims["slope"], boundary))
    )
    d.pitfall(weighted, "the derivative of the power brings a factor r")


@derivation("loss-laws/tail-classes", "Very light, exponential and heavy tails")
def tail_classes(d: Derivation) -> None:
    """The m.g.f. is finite for all r > 0, for some, or for none. It is for all if the loss is beta
    (B) or half-normal (H), for some if it is exponential (X), and for none if it is Pareto (Y).
    Having all its moments does not make a tail light: the lognormal law has them."""
    B, H = (function(name, random=True)() for name in "BH")
    bounded, half_normal, exponential = (
        Beta(shape1=a, shape2=b),
        HalfNormal(),
        Exponential(rate=lam),
    )
    d.model(Distributed(B, bounded))
    d.model(Distributed(H, half_normal))
    d.model(Distributed(X, exponential))
    d.model(Distributed(Y, Pareto(shape=alpha, scale=1)))

    d.result(Expectation(exp(r * B)) <= exp(r), where=r > 0, name="beta")
    density = bounded.density(x).args[0].expr
    (
        d.chain(Expectation(exp(r * B)), where=r > 0)
        .equals(Integral(exp(r * x) * density, (x, 0, 1)), by="the density")
        .at_most(Integral(exp(r) * density, (x, 0, 1)), by="the loss is below 1")
        .equals(exp(r), by="the total mass is 1")
    )

    mgf, domain = exponential.mgf(r).args[0]
    for loss, value, where, name, reason in (
        (H, half_normal.mgf(r), (), "half-normal", "completing the square"),
        (X, mgf, domain, "exponential", "the density falls faster than exp(rx) grows"),
        (X, oo, r >= lam, "beyond the rate", "the integrand does not fall"),
        (Y, oo, r > 0, "Pareto", "an exponential outgrows every power"),
    ):
        d.result(Eq(Expectation(exp(r * loss)), value), where=where, name=name)
        d.chain(Expectation(exp(r * loss)), where=where).equals(value, by=reason)

    lognormal = Lognormal(mu=0, sigma=1).density(x).args[0].expr
    d.pitfall(
        Integral(exp(r * x) * lognormal, (x, 0, oo)) < oo,
        "all the lognormal moments are finite, but its m.g.f. is not",
    )
