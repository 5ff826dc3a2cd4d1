"""The left member of each worked example in the book, from its definition and by mpmath alone.

No closed form of the library is used: a probability is an integral of a density or a sum of masses,
a transition solves Kolmogorov's equations, and a ruin probability solves its own equations. A
limit is the value far out.
"""

import inspect

import mpmath
import pytest

from symrisk.derive.catalogue import Catalogue
from symrisk.derive.outline import outline
from symrisk.values.worked import worked

mp = mpmath.MPContext()
mp.dps = 30
exp, log, sqrt, INF = mp.exp, mp.log, mp.sqrt, mp.inf
FAR, NEAR = mp.mpf(10) ** 12, mp.mpf(10) ** -12


def area(g, *cuts):
    with mp.workdps(15):
        return mp.quad(g, cuts)


def mean(g, density, low=0):
    cuts = [cut for cut in (-40, -5, 0, 1, 5, 40) if cut > low]
    return area(lambda x: g(x) * density(x), low, *cuts, INF)


def exponential(rate):
    return lambda x: rate * exp(-rate * x)


def gamma(shape, rate):
    return lambda x: rate**shape * x ** (shape - 1) * exp(-rate * x) / mp.gamma(shape)


def normal(mu, sigma):
    return lambda x: mp.npdf(x, mu, sigma)


def poisson(rate):
    return lambda k: exp(-rate) * rate**k / mp.factorial(k)


def binomial(size, p):
    return lambda k: mp.binomial(size, k) * p**k * (1 - p) ** (size - k)


def negative_binomial(size, p):
    return lambda k: mp.binomial(size + k - 1, k) * p**size * (1 - p) ** k


def total(term, count=150):
    return mp.fsum(map(term, range(count)))


def convolved(one, other, k):
    return total(lambda j: one(j) * other(k - j), int(k) + 1)


def root(g, low, high):
    return mp.findroot(g, (low, high), solver="illinois", tol=1e-18, verify=False, maxsteps=200)


def index(tail, t):
    with mp.workdps(400):
        return tail(t * FAR**6) / tail(FAR**6)


def frechet_limit(tail, x):
    with mp.workdps(120):
        n = FAR**4
        constant = exp(root(lambda y: log(n * tail(exp(y))), 1, 200))
        return (1 - tail(constant * x)) ** n


def burr(beta, tau, shape):
    return lambda x: (1 + x**tau / beta) ** -shape


def legendre(log_mgf, x, high=20):
    best = root(lambda t: mp.diff(log_mgf, t) - x, -2, high)
    return best * x - log_mgf(best)


def births(rate, k, n, s, t):
    """The chances of 0, …, n jumps, by Runge and Kutta on the forward equations."""

    def slopes(time, chances):
        flows = [0, *(float(rate(k + j, time)) * chance for j, chance in enumerate(chances))]
        return [flows[j] - flows[j + 1] for j in range(len(chances))]

    chances, h = [1.0] + [0.0] * int(n), float(t - s) / 400
    for step in range(400):
        stages = [slopes(s + step * h, chances)]
        for part in (h / 2, h / 2, h):
            ahead = [p + part * d for p, d in zip(chances, stages[-1], strict=True)]
            stages.append(slopes(s + step * h + part, ahead))
        moves = zip(chances, *stages, strict=True)
        chances = [p + h * (a + 2 * b + 2 * c + d) / 6 for p, a, b, c, d in moves]
    return chances


def ruin(u, intensity, premium, claims, volatility=0):
    """By inverting its transform. Claims are mixed from a weight, Erlang stages and a rate."""
    claim = sum(weight * stages / rate for weight, stages, rate in claims)

    def transform(s):
        laplace = sum(weight * (rate / (rate + s)) ** stages for weight, stages, rate in claims)
        exponent = premium * s + (volatility * s) ** 2 / 2 - intensity * (1 - laplace)
        return 1 / s - (premium - intensity * claim) / exponent

    return mp.invertlaplace(transform, u, method="talbot")


def classical(u, lam, c, mu):
    return ruin(u, lam, c, [(1, 1, 1 / mu)])


def with_interest(u, c, delta, lam, mu):
    """The equation of the generator makes the slope of ψ proportional to this."""

    def slope(x):
        return (1 + delta * x / c) ** (lam / delta - 1) * exp(-x / mu)

    return mean(slope, lambda x: 1, u) / (c / lam + mean(slope, lambda x: 1))


def gambler(b, k, p):
    chances = [1] + [0] * int(b)
    for _ in range(200):
        chances[1:-1] = [p * chances[j + 1] + (1 - p) * chances[j - 1] for j in range(1, int(b))]
    return chances[int(k)]


def two_point_sum(v, lam):
    """The m.g.f. of a Poisson number of claims that are 1 or 5."""
    return total(lambda n: poisson(lam)(n) * ((exp(v) + exp(5 * v)) / 2) ** n)


def inverse_gaussian(mu, kappa):
    return lambda x: (
        sqrt(kappa / (2 * mp.pi * x**3)) * exp(-kappa * (x - mu) ** 2 / (2 * mu**2 * x))
    )


def adjustment(lam, c, mu):
    return root(lambda r: lam * mu / (1 - mu * r) - c, NEAR, 0.999 / mu)


def aggregate_mean(lam, mu, t):
    return total(lambda n: poisson(lam * t)(n) * n * mu)


LEFT = {
    "loss-laws/pareto": lambda alpha, kappa, y: area(exponential(alpha), 0, log(y / kappa)),
    "loss-laws/weibull": lambda lam, tau, y: area(exponential(lam), 0, y**tau),
    "loss-laws/extreme-value": lambda x: (x**-NEAR - 1) / NEAR,
    "loss-laws/gumbel": lambda y: area(exponential(1), exp(-y), INF),
    "loss-laws/frechet": lambda alpha, y: area(exponential(1), y**-alpha, INF),
    "loss-laws/burr": lambda alpha, beta, tau, y: area(
        lambda x: alpha / x ** (alpha + 1), 1, 1 + y**tau / beta
    ),
    "loss-laws/lognormal": lambda mu, r, sigma: mean(lambda x: exp(r * x), normal(mu, sigma), -40),
    "loss-laws/log-gamma": lambda alpha, beta, y: gamma(alpha, beta)(log(y)) / y,
    "loss-laws/half-normal": lambda y: area(normal(0, 1), -y, y),
    "loss-laws/beta": lambda a, b, r: (
        area(lambda x: x ** (r + a - 1) * (1 - x) ** (b - 1), 0, 1) / mp.beta(a, b)
    ),
    "loss-laws/exponential": lambda lam, r: mean(lambda x: exp(r * x), exponential(lam)),
    "loss-laws/gamma": lambda alpha, beta, y: area(gamma(alpha, beta), 0, y),
    "loss-laws/erlang": lambda lam, n, x: lam * poisson(lam * x)(n - 1),
    "loss-laws/hypoexponential": lambda lam, x: area(
        lambda y: exponential(lam)(y) * exponential(lam)(x - y), 0, x
    ),
    "loss-laws/normal": lambda a, b, mu, sigma, y: normal(mu, sigma)((y - b) / a) / a,
    "loss-laws/mills-ratio": lambda x: area(normal(0, 1), x, 40),
    "loss-laws/tail-moments": lambda mu, r: mean(lambda x: x**r, exponential(1 / mu)),
    "loss-laws/tail-classes": lambda lam, r: mean(lambda x: exp(r * x), exponential(lam)),
    "counting-laws/binomial": lambda k, m, n, p: convolved(binomial(m, p), binomial(n, p), k),
    "counting-laws/poisson": lambda k, lam, mu: convolved(poisson(lam), poisson(mu), k),
    "counting-laws/poisson-limit": lambda lam, z: (1 - lam / FAR + lam / FAR * z) ** FAR,
    "counting-laws/geometric": lambda p, z: total(lambda k: z**k * p * (1 - p) ** k),
    "counting-laws/negative-binomial": lambda alpha, p, z: total(
        lambda k: z**k * negative_binomial(alpha, p)(k)
    ),
    "regular-variation/pareto": lambda alpha, kappa, t: index(lambda x: (kappa / x) ** alpha, t),
    "regular-variation/burr": lambda beta, lam, t, tau: index(burr(beta, tau, lam), t),
    "regular-variation/frechet": lambda alpha, t: index(lambda x: 1 - exp(-(x**-alpha)), t),
    "regular-variation/log-gamma": lambda alpha, beta, t: (
        mp.gammainc(alpha, beta * (FAR + log(t))) / mp.gammainc(alpha, beta * FAR)
    ),
    "regular-variation/cauchy": lambda t: index(lambda x: mp.pi / 2 - mp.atan(x), t),
    "regular-variation/mean-excess": lambda alpha, x: (
        x * area(lambda y: y**-alpha * (1 + log(x * y)), 1, 10, INF) / (1 + log(x))
    ),
    "hazard/survival": lambda mu, x: (1 - exp(-(x + NEAR) / mu) / exp(-x / mu)) / NEAR,
    "hazard/monotone": lambda kappa, tau, x: -mp.diff(lambda y: log(exp(-((y / kappa) ** tau))), x),
    "hazard/ifr-bound": lambda mu, y: area(exponential(1 / mu), y, INF),
    "hazard/mean-excess": lambda alpha, kappa, u: area(
        lambda x: ((kappa + x) / (kappa + u)) ** -alpha, u, 10 * u, INF
    ),
    "maxima/distribution": lambda n, x: area(exponential(1), 0, x) ** n,
    "maxima/moments": lambda n, x: area(exponential(1), 0, x) ** n,
    "maxima/gumbel-stable": lambda mu, n, sigma, x: exp(-exp(-(x - mu) / sigma)) ** n,
    "maxima/frechet-stable": lambda alpha, mu, n, sigma, x: (
        exp(-(((x - mu) / sigma) ** -alpha)) ** n
    ),
    "maxima/random-size": lambda lam, x: total(lambda n: poisson(lam)(n) * (1 - exp(-x)) ** n),
    "frechet-limit/pareto": lambda alpha, x: frechet_limit(lambda y: y**-alpha, x),
    "frechet-limit/lomax": lambda alpha, kappa, x: frechet_limit(burr(kappa, 1, alpha), x),
    "frechet-limit/burr": lambda beta, lam, tau, x: frechet_limit(burr(beta, tau, lam), x),
    "frechet-limit/general": lambda alpha, x: frechet_limit(burr(5, alpha, 1), x),
    "risk-measures/inverse": lambda mu, y: area(exponential(1 / mu), y, INF),
    "risk-measures/exponential": lambda lam, p: root(lambda q: log(exp(-lam * q) / (1 - p)), 0, 20),
    "risk-measures/normal": lambda mu, p, sigma: root(
        lambda q: mp.ncdf(q, mu, sigma) - p, mu, mu + 3 * sigma
    ),
    "birth-process/recursion": lambda k, n, s, t: (
        (
            births(lambda j, _: 2 + j, k, n, s, t + 1e-4)[-1]
            - births(lambda j, _: 2 + j, k, n, s, t - 1e-4)[-1]
        )
        / 2e-4
    ),
    "birth-process/poisson": lambda k, lam, n, s, t: births(lambda *_: lam, k, n, s, t)[-1],
    "birth-process/inhomogeneous": lambda k, n, s, t: births(lambda _, y: 1 + y, k, n, s, t)[-1],
    "birth-process/contagion": lambda alpha, beta, k, n, s, t: births(
        lambda j, _: alpha + beta * j, k, n, s, t
    )[-1],
    # The mean number of jumps grows at the mean rate.
    "birth-process/contagion-mass": lambda alpha, beta, k, s, t: mp.odefun(
        lambda _, m: alpha + beta * (k + m), s, 0, tol=1e-12
    )(t),
    "arrivals/order-statistics": lambda n, t: exp(-t) / poisson(t)(n),
    "arrivals/discounted-claims": lambda delta, lam, t: (
        3 * total(lambda i: area(lambda y: exp(-delta * y) * gamma(i + 1, lam)(y), 0, t), 20)
    ),
    "arrivals/mixed-poisson": lambda alpha, k, lam, t: mean(
        lambda theta: poisson(theta * t)(k), gamma(alpha, lam)
    ),
    "compound-sums/moments": lambda: mp.diff(lambda v: two_point_sum(v, 2), 0),
    "compound-sums/poisson-moments": aggregate_mean,
    "compound-sums/transform": lambda lam, v: two_point_sum(v, lam),
    "compound-sums/merging": lambda m, v: two_point_sum(v, 2 / m) ** m,
    "compound-sums/renewal-growth": lambda lam, mu: aggregate_mean(lam, mu, 10) / 10,
    "compound-sums/panjer": lambda k: total(lambda n: binomial(n, mp.mpf(0.5))(k) / 2 ** (n + 1)),
    "premiums/principles": lambda c, theta: (1 + theta) * ((1 + c) + (7 + c)) / 2,
    "premiums/comparison": lambda alpha, theta: (
        (FAR**2 + alpha * sqrt(2 * FAR**2)) / ((1 + theta) * FAR**2)
    ),
    "premiums/normal-approximation": lambda m, sigma, n, u, z: root(
        lambda p: (u + n * p - n * m) / (sigma * sqrt(n)) - z, -50, 50
    ),
    "premiums/large-deviation": lambda c, m, sigma: (
        log(mp.ncdf(-sqrt(FAR) * (c - m) / sigma)) / FAR
    ),
    "large-deviations/chernoff": lambda n, t, x: (
        mean(lambda y: exp(t * (y - x)), normal(0, 1), -40) ** n
    ),
    "large-deviations/convexity": lambda mu, t: mp.diff(lambda s: -log(1 - mu * s), t, 2),
    "large-deviations/bernoulli": lambda p, x: legendre(lambda t: log(1 - p + p * exp(t)), x, 5),
    "large-deviations/binomial": lambda n, p, x: legendre(
        lambda t: n * log(1 - p + p * exp(t)), x, 5
    ),
    "large-deviations/normal": lambda mu, sigma, x: legendre(
        lambda t: mu * t + (sigma * t) ** 2 / 2, x
    ),
    "large-deviations/exponential": lambda lam, x: legendre(
        lambda t: log(lam / (lam - t)), x, 0.99 * lam
    ),
    "large-deviations/geometric": lambda p, x: legendre(
        lambda t: log(p / (1 - (1 - p) * exp(t))), x, -0.9 * log(1 - p)
    ),
    "large-deviations/cramer": lambda mu, sigma, x: (
        log(mp.ncdf(-sqrt(FAR) * (x - mu) / sigma)) / FAR
    ),
    "risk-process/gamblers-ruin": gambler,
    "risk-process/drift": lambda c, lam, mu: aggregate_mean(lam, mu, 10) / 10 - c,
    "risk-process/normal-limit": lambda c, lam, mu, t: aggregate_mean(lam, mu, t) - c * t,
    # The deficit of an exponential claim is exponential.
    "risk-process/ladder-height": lambda c, lam, mu, y: classical(NEAR, lam, c, mu) * exp(-y / mu),
    "risk-process/perturbed": lambda c, lam, mu, sigma, u: ruin(u, lam, c, [(1, 1, 1 / mu)], sigma),
    "risk-process/interest": with_interest,
    "ruin-laplace/integro-differential": lambda c, lam, mu, u: (
        (classical(u + 1e-4, lam, c, mu) - classical(u - 1e-4, lam, c, mu)) / 2e-4
    ),
    "ruin-laplace/renewal-equation": classical,
    "ruin-laplace/zero-capital": lambda c, lam, mu: classical(NEAR, lam, c, mu),
    "ruin-laplace/tail-transform": lambda mu, s: area(lambda x: exp(s * x - x / mu), 0, 50, 500),
    "ruin-laplace/transform": lambda c, lam, mu, s: (
        classical(NEAR, lam, c, mu) * area(lambda u: exp((s - adjustment(lam, c, mu)) * u), 0, 200)
    ),
    "ruin-laplace/exponential": lambda mu, theta, u: classical(u, 1, (1 + theta) * mu, mu),
    "ruin-laplace/exponential-ode": lambda mu, theta, u: classical(u, 1, (1 + theta) * mu, mu),
    "ruin-laplace/erlang": lambda beta, theta, u: ruin(
        u, 1, (1 + theta) * 2 / beta, [(1, 2, beta)]
    ),
    "ruin-laplace/mixture": lambda u: ruin(
        u, 3, 1, [(1 / mp.mpf(3), 1, mp.mpf(3)), (2 / mp.mpf(3), 1, mp.mpf(5))]
    ),
    "cramer-lundberg/lundberg-equation": lambda c, lam, v: (
        total(lambda n: poisson(lam)(n) * (1 - v) ** -n) * exp(-c * v)
    ),
    "cramer-lundberg/inequality": classical,
    "cramer-lundberg/constant": lambda c, lam, mu: (
        exp(30 * adjustment(lam, c, mu)) * classical(30, lam, c, mu)
    ),
    "cramer-lundberg/exponential": lambda lam, mu, theta: (
        lam * (1 / (1 - mu * adjustment(lam, (1 + theta) * lam * mu, mu)) - 1)
    ),
    "cramer-lundberg/inverse-gaussian": lambda kappa, mu, v: mean(
        lambda x: exp(v * x), inverse_gaussian(mu, kappa)
    ),
    "cramer-lundberg/martingale": classical,
}


@pytest.fixture(scope="module")
def examples():
    catalogue = Catalogue([])
    found = {entry.id: worked(outline(catalogue, entry.id)) for entry in catalogue.chosen}
    return {id: example for id, example in found.items() if example}


def test_every_worked_example_is_here(examples):
    assert examples.keys() == LEFT.keys()


@pytest.mark.parametrize("id", LEFT)
def test_the_left_member_has_the_printed_value(id, examples):
    chosen = (choice.args for choice in examples[id].choices if choice.rhs.is_Number)
    point = {str(x).replace("lambda", "lam"): mp.mpf(float(value)) for x, value in chosen}
    left = LEFT[id](**{name: point[name] for name in inspect.signature(LEFT[id]).parameters})
    assert float(examples[id].numbers[0].value) == pytest.approx(float(left), rel=6e-6)
