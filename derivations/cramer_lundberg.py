"""The adjustment coefficient and the Cramér–Lundberg constant."""

from sympy import (
    Eq,
    Expr,
    Integral,
    Lambda,
    Limit,
    Ne,
    Sum,
    Symbol,
    erf,
    exp,
    factorial,
    log,
    oo,
    pi,
    sqrt,
)

from symrisk import (
    AnyClaims,
    CramerLundberg,
    Derivation,
    Exists,
    Expectation,
    Exponential,
    Finite,
    ForAll,
    Iff,
    InverseGaussian,
    LossOfOnePeriod,
    Probability,
    SurplusProcess,
    antiderivative,
    derivation,
    difference_quotient,
    prime,
)
from symrisk.notation import (
    C,
    L,
    M,
    N,
    R,
    S,
    T,
    X,
    Z,
    c,
    f,
    g,
    kappa,
    lam,
    mu,
    n,
    psi,
    s,
    t,
    theta,
    u,
    v,
    x,
    y,
)
from symrisk.theorems import (
    ABELIAN_THEOREM,
    CONVEXITY_OF_THE_MGF,
    EXPONENTIAL_DEFICIT,
    FIRST_CLAIM_EQUATION,
    INDEPENDENCE,
    INDEPENDENT_INCREMENTS,
    INTERMEDIATE_VALUE_THEOREM,
    KEY_RENEWAL_THEOREM,
    OPTIONAL_STOPPING,
    RENEWAL_COMPARISON,
    TOWER_RULE,
)


def any_process(d: Derivation) -> CramerLundberg:
    """Any claims and a net profit. Exponential claims show that R can be as assumed."""
    process = CramerLundberg(claims=AnyClaims(), intensity=lam, premium=c)
    d.model(process)
    d.assume(process.net_profit(), R > 0)
    d.example({R: 1 / mu - lam / c})
    return process


def transform(function: Expr, at: Expr) -> Expr:
    return Integral(exp(at * x) * function, (x, 0, oo))


def renewal_terms() -> dict[str, Lambda]:
    """The forcing term z and the kernel h of the renewal equation for ψ."""
    return {"z": Lambda(u, lam / c * Integral(S(y), (y, u, oo))), "h": Lambda(x, lam / c * S(x))}


@derivation("cramer-lundberg/lundberg-equation", "The Lundberg equation")
def lundberg_equation(d: Derivation) -> None:
    """Given the number of claims, the m.g.f. of their sum is a power, and the Poisson weights sum
    these powers to an exponential."""
    model = d.model(LossOfOnePeriod())
    mgf = d.assume(Eq(Expectation(exp(v * X)), M(v)))
    chance, given_n = Probability(Eq(N, n)), Expectation(exp(v * Z(n)), Eq(N, n))
    d.show(chance > 0, where=n >= 0, by=model["Poisson"])
    powers = d.cite(INDEPENDENCE)
    average = (
        d.chain(Sum(chance * given_n, (n, 0, oo)))
        .equals(
            Sum(exp(-lam) * lam**n / factorial(n) * M(v) ** n, (n, 0, oo)),
            by=(powers, mgf, model["Poisson"]),
        )
        .equals(exp(lam * (M(v) - 1)), by="the exponential series")
    )
    tower = d.cite(TOWER_RULE, Y=Lambda(n, exp(v * Z(n))), by=average)

    of_the_loss, exponent = Expectation(exp(v * L(1))), lam * (M(v) - 1) - c * v
    d.result(Eq(of_the_loss, exp(exponent)), name="mgf")
    closed = (
        d.chain(of_the_loss)
        .equals(exp(-c * v) * Expectation(exp(v * Z(N))), by=model["loss"])
        .equals(exp(exponent), by=(tower, average))
    )
    d.pitfall(exp(lam * (M(v) - 1) + c * v), "the premium lowers the loss")

    balance, equation = Eq(of_the_loss, 1), Eq(lam * (M(v) - 1), c * v)
    d.result(Iff(balance, equation), name="equation")
    (
        d.chain(lam * (M(v) - 1), where=balance)
        .equals(log(of_the_loss) + c * v, by=closed)
        .equals(c * v, by=balance)
    )
    d.chain(of_the_loss, where=equation).equals(exp(exponent), by=closed).equals(1, by=equation)


@derivation("cramer-lundberg/inequality", "Lundberg's inequality")
def inequality(d: Derivation) -> None:
    """The Lundberg equation makes the exponential a supersolution of the renewal equation."""
    process = any_process(d)
    d.assume(Eq(transform(f(x), R), M(R)))
    lundberg = d.assume(process.lundberg_equation(R))
    d.cite(FIRST_CLAIM_EQUATION)
    renewal = d.use("ruin-laplace/renewal-equation")
    tails = d.use("ruin-laplace/tail-transform", s=R)
    balance = (
        d.chain(lam * transform(S(x), R))
        .equals(lam * (M(R) - 1) / R, by=tails["tail"])
        .equals(c, by=lundberg)
    )
    weighted = exp(-R * (u - x)) * S(x)
    above = (
        d.chain(
            lam / c * (Integral(S(x), (x, u, oo)) + Integral(weighted, (x, 0, u))), where=u >= 0
        )
        .at_most(
            lam / c * (Integral(weighted, (x, u, oo)) + Integral(weighted, (x, 0, u))),
            by="beyond u the exponential exceeds 1",
        )
        .equals(lam / c * exp(-R * u) * transform(S(x), R))
        .equals(exp(-R * u), by=balance)
    )
    d.cite(
        RENEWAL_COMPARISON, g=psi, w=Lambda(u, exp(-R * u)), **renewal_terms(), by=(renewal, above)
    )
    d.result(psi(u) <= exp(-R * u), where=u >= 0)
    d.pitfall(psi(u) >= exp(-R * u), "the exponential is an upper bound")


@derivation("cramer-lundberg/constant", "The Cramér–Lundberg constant")
def constant(d: Derivation) -> None:
    """The key renewal theorem shows that the limit exists. Only then does the pole of the transform
    at R give its value: from the pole alone, only averages would follow."""
    process = any_process(d)
    d.assume(ForAll(s, s <= R, Eq(transform(f(x), s), M(s))), Finite(prime(M)(R)))
    lundberg = d.assume(process.lundberg_equation(R))
    d.cite(FIRST_CLAIM_EQUATION)
    renewal = d.use("ruin-laplace/renewal-equation")
    tails = d.use("ruin-laplace/tail-transform", s=R)
    limit = Symbol("C")
    exists = d.cite(KEY_RENEWAL_THEOREM, g=psi, **renewal_terms(), by=(renewal, tails, lundberg))
    abel = d.cite(ABELIAN_THEOREM, g=psi, a=limit)
    known = d.use("ruin-laplace/transform", where=(s > 0, s < R))

    chord = lam * ((M(s) - M(R)) / (s - R)) - c
    pole = (R - s) * transform(psi(x), s) + (R - s) / s
    slope = lam * prime(M)(R) - c
    tangent = d.limit(chord, s, R, "-").tends_to(slope, by=difference_quotient(M))
    product = (
        d.limit(c - lam * mu, s, R, "-")
        .near(s > 0, s < R)
        .equals(chord * pole, by=(known["product"], lundberg))
        .tends_to(slope * limit, by=(tangent, abel))
    )
    d.show(Ne(slope, 0), by=(product, "the net profit is not 0"))
    d.result(Eq(Limit(exp(R * u) * psi(u), u, oo), process.cramer_lundberg_constant(R)))
    (
        d.limit(exp(R * u) * psi(u), u, oo)
        .tends_to(limit, by=exists)
        .equals(process.cramer_lundberg_constant(R), by=product)
    )
    d.pitfall((c - lam * mu) / (lam * M(R) - c), "the denominator has the derivative of M")


@derivation(
    "cramer-lundberg/exponential", "The coefficient and the constant for exponential claims"
)
def exponential(d: Derivation) -> None:
    """After division by R, the Lundberg equation is linear."""
    process = CramerLundberg(claims=Exponential(rate=1 / mu), intensity=lam, loading=theta)
    d.model(process)
    d.assume(process.net_profit())
    (root,) = process.lundberg_roots()
    d.define(R, root)
    equation = process.lundberg_equation(R)
    d.result(equation)
    (
        d.chain(equation.lhs)
        .equals(lam * mu * R / (1 - mu * R))
        .equals(equation.rhs, by="1 − μR is 1/(1 + θ)")
    )
    general = d.use("cramer-lundberg/constant", process)
    d.result(Eq(Limit(exp(R * u) * psi(u), u, oo), 1 / (1 + theta)))
    (
        d.limit(exp(R * u) * psi(u), u, oo)
        .tends_to(theta * lam * mu / (lam * mu / (1 - mu * R) ** 2 - process.premium), by=general)
        .equals(1 / (1 + theta))
    )
    d.pitfall(theta / (1 + theta), "that is μR")


@derivation(
    "cramer-lundberg/inverse-gaussian", "Inverse Gaussian claims may have no adjustment coefficient"
)
def inverse_gaussian(d: Derivation) -> None:
    """The m.g.f. is still finite where its domain ends. So the slope g of its chord from 0 is
    bounded, and the Lundberg equation g(R) = (1 + θ)μ has no root for a large loading."""
    law = InverseGaussian(mean=mu, shape=kappa)
    d.assume(mu > 0, kappa > 0)
    end, root = kappa / (2 * mu**2), sqrt(1 - 2 * mu**2 * v / kappa)
    density = sqrt(kappa / (2 * pi * x**3)) * exp(-kappa * (x - mu) ** 2 / (2 * mu**2 * x))
    written_out = d.define(f(x), density, where=x > 0)
    d.show(Eq(f(x), law.density(x)), where=x > 0, by=written_out)
    formula = exp(kappa / mu * (1 - root))
    mgf = d.define(M(v), formula, where=v <= end)

    scaled = sqrt(kappa / (2 * x))
    primitive = (
        formula * erf(scaled * (root * x / mu - 1))
        - exp(kappa / mu * (1 + root)) * erf(scaled * (root * x / mu + 1))
    ) / 2
    integral = transform(f(x), v)
    inside = d.chain(integral, where=v < end).equals(
        formula, by=(written_out, antiderivative(primitive))
    )
    edge = d.chain(integral, where=Eq(v, end)).equals(
        exp(kappa / mu), by=(written_out, antiderivative(-exp(kappa / mu) * erf(scaled)))
    )
    beyond = d.chain(integral, where=v > end).equals(oo, by=(written_out, "the integrand grows"))
    d.result(Eq(integral, law.mgf(v)), name="mgf")
    whole = d.cases(Eq(integral, law.mgf(v)), inside, edge, beyond)

    chord = d.define(g(v), (M(v) - 1) / v, where=(v > 0, v <= end))
    in_the_domain, equation = (R > 0, R <= end), Eq(g(R), (1 + theta) * mu)
    convex = d.cite(
        CONVEXITY_OF_THE_MGF, r=R, b=end, where=in_the_domain, by=(whole, mgf, written_out)
    )
    solved = (*in_the_domain, equation)
    d.result(theta > 0, where=solved, name="least")
    (
        d.chain(theta, where=solved)
        .equals((M(R) - 1) / (R * mu) - 1, by=(equation, chord))
        .greater_than(prime(M)(0) / mu - 1, by=convex["tangent"])
        .equals(0, by=mgf)
    )
    d.result(theta <= law.largest_loading(), where=solved, name="greatest")
    (
        d.chain(theta, where=solved)
        .equals((M(R) - 1) / (R * mu) - 1, by=(equation, chord))
        .at_most((M(end) - 1) / (end * mu) - 1, by=convex["chords"])
        .equals(law.largest_loading(), by=mgf)
    )

    moderate = (theta > 0, theta <= law.largest_loading())
    d.cite(INTERMEDIATE_VALUE_THEOREM, b=end, m=(1 + theta) * mu, where=moderate, by=(chord, mgf))
    d.result(Exists(R, in_the_domain, equation), where=moderate, name="existence")
    d.pitfall(
        g(end) >= (1 + theta) * mu,
        "it is a large loading, not a small one, that leaves no root",
        where=theta > law.largest_loading(),
    )


@derivation("cramer-lundberg/martingale", "The exponential martingale")
def martingale(d: Derivation) -> None:
    """At the adjustment coefficient, the exponential of the surplus has no drift. Stopping it at
    ruin gives the ruin probability in terms of the deficit."""
    any_process(d)
    d.model(SurplusProcess())
    no_drift = d.assume(Eq(Expectation(exp(R * L(1))), 1))
    increments = d.cite(INDEPENDENT_INCREMENTS, v=R)
    later = (s >= 0, t > s)
    d.result(Eq(Expectation(exp(-R * C(t)), C(s)), exp(-R * C(s))), where=later, name="martingale")
    fair = (
        d.chain(Expectation(exp(-R * C(t)), C(s)), where=later)
        .equals(
            exp(-R * C(s)) * Expectation(exp(R * (C(s) - C(t))), C(s)), by="take out what is known"
        )
        .equals(exp(-R * C(s)), by=(increments, no_drift))
    )

    weight, overshoot = Lambda(x, exp(-R * x)), Expectation(exp(-R * C(T)), T < oo)
    stopped = d.cite(OPTIONAL_STOPPING, g=weight, by=fair)
    d.show(Ne(overshoot, 0), by=stopped)
    d.result(Eq(psi(u), exp(-R * u) / overshoot), name="ruin")
    formula = d.chain(psi(u)).equals(exp(-R * u) / overshoot, by=stopped)
    d.pitfall(exp(R * u) / overshoot, "the exponent is negative")

    special = CramerLundberg(claims=Exponential(rate=1 / mu), intensity=lam, premium=c)
    exponential_claims = (
        ForAll(x, x >= 0, Eq(S(x), exp(-x / mu))),
        Eq(R, special.lundberg_roots()[0]),
    )
    deficit = d.cite(EXPONENTIAL_DEFICIT, g=weight, where=exponential_claims)
    d.result(Eq(psi(u), special.ruin_probability(u)), where=exponential_claims, name="exponential")
    (
        d.chain(psi(u), where=exponential_claims)
        .equals(
            exp(-R * u) / Integral(exp(R * y) * exp(-y / mu) / mu, (y, 0, oo)),
            by=(formula, deficit),
        )
        .equals((1 - mu * R) * exp(-R * u))
        .equals(special.ruin_probability(u))
    )
