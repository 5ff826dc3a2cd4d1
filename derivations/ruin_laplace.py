"""The ruin equation and its Laplace transform."""

from sympy import Eq, Expr, Integral, Lambda, Limit, Ne, Rational, exp, oo, symbols

from symrisk import (
    LEIBNIZ,
    AnyClaims,
    CramerLundberg,
    Derivation,
    Exponential,
    Finite,
    Gamma,
    Mixture,
    antiderivative,
    derivation,
    prime,
    substitution,
)
from symrisk.notation import K, M, S, beta, c, f, g, lam, mu, psi, s, t, theta, u, v, x, y
from symrisk.theorems import (
    CONVOLUTION_THEOREM,
    DOMINATED_CONVERGENCE,
    FIRST_CLAIM_EQUATION,
    FUBINI,
    LINEAR_ODE,
    RUIN_VANISHES,
    UNIQUENESS_OF_THE_TRANSFORM,
)


def any_process() -> CramerLundberg:
    return CramerLundberg(claims=AnyClaims(), intensity=lam, premium=c)


def transform(function: Expr) -> Expr:
    return Integral(exp(s * x) * function, (x, 0, oo))


@derivation("ruin-laplace/integro-differential", "The integro-differential equation")
def integro_differential(d: Derivation) -> None:
    """Take the surplus at the first claim as the variable of integration. Then the capital is left
    only in a factor and in a limit of the integral."""
    d.model(any_process())
    first_claim = d.cite(FIRST_CLAIM_EQUATION)
    convolution = Integral(psi(u - y) * f(y), (y, 0, u))
    at_a_claim = d.define(g(u), convolution + S(u), where=u >= 0)
    ahead = Integral(exp(-lam * x / c) * g(x), (x, u, oo))
    solved = (
        d.chain(psi(u), where=u >= 0)
        .equals(
            Integral(lam * exp(-lam * t) * g(u + c * t), (t, 0, oo)),
            by=(first_claim["equation"], at_a_claim),
        )
        .equals(lam / c * exp(lam * u / c) * ahead, by=substitution(t, (x - u) / c, (x, u, oo)))
    )
    slope = lam / c * (psi(u) - convolution - S(u))
    d.result(Eq(prime(psi)(u), slope), where=u > 0)
    (
        d.chain(prime(psi)(u), where=u > 0)
        .equals((lam / c) ** 2 * exp(lam * u / c) * ahead - lam / c * g(u), by=(solved, LEIBNIZ))
        .equals(lam / c * (psi(u) - g(u)), by=solved)
        .equals(slope, by=at_a_claim)
    )
    d.pitfall(
        lam / c * (psi(u) - convolution),
        "that is the equation of the survival probability: the first claim may ruin at once",
    )


@derivation("ruin-laplace/renewal-equation", "The renewal equation")
def renewal_equation(d: Derivation) -> None:
    """The integro-differential equation is an exact derivative. Integrate it, and find the constant
    by letting the capital grow."""
    process = any_process()
    model = d.model(process)
    d.assume(process.net_profit())
    d.cite(FIRST_CLAIM_EQUATION)
    equation = d.use("ruin-laplace/integro-differential")
    convolution = Integral(psi(u - x) * S(x), (x, 0, u))
    named = d.define(K(u), convolution, where=u >= 0)
    reflected = d.chain(K(u), where=u >= 0).equals(
        Integral(psi(y) * S(u - y), (y, 0, u)), by=(named, substitution(x, u - y, (y, 0, u)))
    )
    whole = d.chain(S(0)).equals(1, by=(model["tail"], model["mass"]))
    slope = (
        d.chain(prime(K)(u), where=u > 0)
        .equals(
            psi(u) - Integral(psi(y) * f(u - y), (y, 0, u)),
            by=(reflected, LEIBNIZ, model["slope"], whole),
        )
        .equals(
            psi(u) - Integral(psi(u - x) * f(x), (x, 0, u)), by=substitution(y, u - x, (x, 0, u))
        )
    )
    integrated = d.chain(Integral(S(v), (v, 0, u)), where=u >= 0).equals(
        K(u) - c / lam * (psi(u) - psi(0)),
        by=(antiderivative(K(v) - c / lam * psi(v)), equation, slope, named),
    )

    vanishes = d.cite(RUIN_VANISHES)
    dominated = d.cite(DOMINATED_CONVERGENCE, g=psi, h=S, a=0)
    start = (
        d.limit(psi(0), u, oo)
        .near(u > 0)
        .equals(
            psi(u) + lam / c * (Integral(S(v), (v, 0, u)) - convolution), by=(integrated, named)
        )
        .tends_to(lam / c * Integral(S(v), (v, 0, oo)), by=(vanishes, dominated))
    )

    renewal = lam / c * (Integral(S(x), (x, u, oo)) + convolution)
    d.result(Eq(psi(u), renewal), where=u >= 0)
    (
        d.chain(psi(u), where=u >= 0)
        .equals(
            psi(0) + lam / c * (convolution - Integral(S(v), (v, 0, u))), by=(integrated, named)
        )
        .equals(renewal, by=start)
    )
    d.pitfall(
        lam / c * (Integral(S(x), (x, 0, u)) + convolution), "the tail is integrated beyond u"
    )


@derivation("ruin-laplace/zero-capital", "Ruin without capital")
def zero_capital(d: Derivation) -> None:
    """At zero the convolution in the renewal equation is empty, and only the mean claim is left."""
    process = any_process()
    model = d.model(process)
    d.assume(process.net_profit())
    d.cite(FIRST_CLAIM_EQUATION)
    renewal = d.use("ruin-laplace/renewal-equation")
    d.result(Eq(psi(0), process.ruin_at_zero()), name="premium")
    value = (
        d.chain(psi(0))
        .equals(lam / c * Integral(S(x), (x, 0, oo)), by=renewal)
        .equals(process.ruin_at_zero(), by=model["mean"])
    )
    loaded = CramerLundberg(claims=AnyClaims(), intensity=lam, loading=theta)
    d.result(Eq(psi(0), loaded.ruin_at_zero()), where=Eq(c, loaded.premium), name="loading")
    d.chain(psi(0), where=Eq(c, loaded.premium)).equals(loaded.ruin_at_zero(), by=value)
    d.pitfall(theta / (1 + theta), "that is the chance of survival")


@derivation("ruin-laplace/tail-transform", "The transforms of the tail and of its integral")
def tail_transform(d: Derivation) -> None:
    """A tail is an integral beyond x, so changing the order of integration removes it."""
    claims = d.model(AnyClaims())
    mgf = d.assume(Eq(transform(f(x)), M(s)))
    d.assume(Ne(s, 0))
    weight = Lambda(x, exp(s * x))

    swap = d.cite(FUBINI, g=weight, h=f)
    d.result(Eq(transform(S(x)), (M(s) - 1) / s), name="tail")
    of_the_tail = (
        d.chain(transform(S(x)))
        .equals(transform(Integral(f(y), (y, x, oo))), by=claims["tail"])
        .equals(Integral(f(y) * (exp(s * y) - 1) / s, (y, 0, oo)), by=swap)
        .equals((M(s) - 1) / s, by=(mgf, claims["mass"]))
    )

    swap = d.cite(FUBINI, g=weight, h=S)
    integrated = transform(Integral(S(y), (y, x, oo)))
    d.result(Eq(integrated, ((M(s) - 1) / s - mu) / s), name="integrated tail")
    (
        d.chain(integrated)
        .equals(Integral(S(y) * (exp(s * y) - 1) / s, (y, 0, oo)), by=swap)
        .equals(((M(s) - 1) / s - mu) / s, by=(of_the_tail, claims["mean"]))
    )


@derivation("ruin-laplace/transform", "The Laplace transform of the ruin probability")
def laplace_transform(d: Derivation) -> None:
    """The transform turns the convolution in the renewal equation into a product, and the equation
    into a linear one. Both integrals converge for every s < 0."""
    process = any_process()
    d.model(process)
    psi_hat, tail_hat = transform(psi(x)), (M(s) - 1) / s
    d.assume(process.net_profit(), Ne(s, 0), Eq(transform(f(x)), M(s)), Finite(psi_hat))
    d.cite(FIRST_CLAIM_EQUATION)
    renewal = d.use("ruin-laplace/renewal-equation")
    tails = d.use("ruin-laplace/tail-transform")
    product = d.cite(CONVOLUTION_THEOREM, g=psi, h=S)
    linear = (
        d.chain(psi_hat)
        .equals(
            lam
            / c
            * (
                transform(Integral(S(y), (y, x, oo)))
                + transform(Integral(psi(x - y) * S(y), (y, 0, x)))
            ),
            by=renewal,
        )
        .equals(lam / c * ((tail_hat - mu) / s + psi_hat * tail_hat), by=(product, tails))
    )
    denominator = c * s - lam * (M(s) - 1)
    d.result(Eq(psi_hat, process.ruin_transform(s)), name="transform")
    d.pitfall((c - lam * mu) / denominator, "the term −1/s cancels the pole at 0")
    d.result(Eq(denominator * (psi_hat + 1 / s), c - lam * mu), name="product")
    collected = d.chain(denominator * (psi_hat + 1 / s)).equals(
        c - lam * mu, by=(linear, "collect the transform")
    )
    d.show(Ne(denominator, 0), by=(collected, "the net profit is not 0"))
    d.chain(psi_hat).equals(process.ruin_transform(s), by=collected)


def invert(d: Derivation, process: CramerLundberg, partial_fractions: Expr, answer: Expr) -> None:
    """Recognise each partial fraction of the transform as that of an exponential."""
    d.cite(FIRST_CLAIM_EQUATION, process)
    known = d.use("ruin-laplace/transform", process, where=s < 0)
    same_transform = (
        d.chain(transform(psi(x)), where=s < 0)
        .equals(process.ruin_transform(s), by=known["transform"])
        .equals(partial_fractions, by="partial fractions")
        .equals(transform(Lambda(u, answer)(x)))
    )
    d.cite(UNIQUENESS_OF_THE_TRANSFORM, g=psi, h=Lambda(u, answer), by=same_transform)
    d.result(Eq(psi(u), answer), where=u >= 0)


@derivation("ruin-laplace/exponential", "Ruin with exponential claims")
def exponential(d: Derivation) -> None:
    """The transform has a single pole."""
    process = CramerLundberg(claims=Exponential(rate=1 / mu), intensity=lam, loading=theta)
    d.model(process)
    d.assume(process.net_profit())
    (root,) = process.lundberg_roots()
    invert(d, process, 1 / (1 + theta) / (root - s), process.ruin_probability(u))
    d.pitfall(exp(root * u) / (1 + theta), "more capital makes ruin less likely")


@derivation("ruin-laplace/exponential-ode", "Exponential claims, by a differential equation")
def exponential_ode(d: Derivation) -> None:
    """The convolution with an exponential density satisfies a first-order equation of its own, so a
    second derivative eliminates it."""
    process = CramerLundberg(claims=Exponential(rate=1 / mu), intensity=lam, loading=theta)
    d.model(process)
    d.assume(process.net_profit())
    (root,), pace = process.lundberg_roots(), 1 / ((1 + theta) * mu)
    d.cite(FIRST_CLAIM_EQUATION, process)
    equation = d.use("ruin-laplace/integro-differential", process)
    named = d.define(
        K(u), exp(-u / mu) * (1 + Integral(psi(x) * exp(x / mu) / mu, (x, 0, u))), where=u >= 0
    )
    first = d.chain(prime(psi)(u), where=u > 0).equals(
        pace * (psi(u) - K(u)), by=(equation, substitution(y, u - x, (x, 0, u)), named)
    )
    slope = d.chain(prime(K)(u), where=u > 0).equals((psi(u) - K(u)) / mu, by=(named, LEIBNIZ))
    second = (
        d.chain(prime(psi, 2)(u), where=u > 0)
        .equals(pace * (prime(psi)(u) - prime(K)(u)), by=first)
        .equals(-root * prime(psi)(u), by=(slope, first))
    )

    c1, c2 = symbols("C_1 C_2")
    solution = d.cite(LINEAR_ODE, g=psi, r1=0, r2=-root, by=second)
    vanishes = d.cite(RUIN_VANISHES, process)
    start = d.use("ruin-laplace/zero-capital", process)
    constant = d.chain(c1).equals(Limit(psi(u), u, oo), by=solution).equals(0, by=vanishes)
    weight = (
        d.chain(c2)
        .equals(psi(0), by=(solution, constant))
        .equals(1 / (1 + theta), by=start["premium"])
    )
    d.result(Eq(psi(u), process.ruin_probability(u)), where=u >= 0)
    (
        d.chain(psi(u), where=u >= 0)
        .equals(c1 + c2 * exp(-root * u), by=solution)
        .equals(process.ruin_probability(u), by=(constant, weight))
    )
    d.pitfall(
        -exp(-root * u) / (1 + theta),
        "the minus sign belongs to the constant of the survival probability",
    )


@derivation("ruin-laplace/erlang", "Ruin with Erlang(2) claims")
def erlang(d: Derivation) -> None:
    """The Lundberg equation is a quadratic, and each of its roots gives one exponential."""
    process = CramerLundberg(claims=Gamma(shape=2, rate=beta), intensity=lam, loading=theta)
    d.model(process)
    d.assume(process.net_profit())
    r1, r2 = roots = symbols("R_1 R_2")
    for name, root in zip(roots, process.lundberg_roots(), strict=True):
        d.define(name, root)
    decay = theta * beta / (2 * (1 + theta))
    fractions = 1 / ((1 + theta) * (r2 - r1)) * ((r2 - decay) / (r1 - s) + (decay - r1) / (r2 - s))
    invert(d, process, fractions, process.ruin_probability(u, roots))
    d.pitfall(exp(-r1 * u) / (1 + theta), "only exponential claims give a single term")


@derivation("ruin-laplace/mixture", "Ruin with a mixture of two exponentials")
def mixture(d: Derivation) -> None:
    """The numbers are such that the Lundberg equation has the roots 1 and 4."""
    claims = Mixture({Rational(1, 3): Exponential(rate=3), Rational(2, 3): Exponential(rate=5)})
    process = CramerLundberg(claims=claims, intensity=lam, loading=Rational(4, 11))
    d.model(process)
    mean = d.chain(Integral(x * (exp(-3 * x) + Rational(10, 3) * exp(-5 * x)), (x, 0, oo)))
    mean.equals(Rational(11, 45), by="the mean claim")
    invert(
        d,
        process,
        Rational(32, 45) / (1 - s) + Rational(1, 45) / (4 - s),
        process.ruin_probability(u),
    )
    d.pitfall(
        Eq(Integral(exp(-3 * x) + Rational(10, 3) * exp(-5 * x), (x, 0, oo)), Rational(11, 45)),
        "the mean is the integral of x times the density",
        where=(),
    )
