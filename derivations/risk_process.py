"""The risk process."""

from typing import Any

from sympy import (
    Derivative,
    Eq,
    Expr,
    Integral,
    Lambda,
    Limit,
    Ne,
    Rational,
    Sum,
    Symbol,
    exp,
    log,
    oo,
    sqrt,
    uppergamma,
)

from symrisk import (
    LEIBNIZ,
    AnyClaims,
    Continuous,
    CramerLundberg,
    Derivation,
    Expectation,
    Exponential,
    Finite,
    GamblersRuin,
    Iff,
    LadderHeights,
    Perturbed,
    PoissonLoss,
    Probability,
    RenewalLoss,
    RenewalProcess,
    StandardNormal,
    Variance,
    WithInterest,
    antiderivative,
    derivation,
    function,
    has_law,
    prime,
    squeeze,
    substitution,
)
from symrisk.notation import (
    K,
    L,
    M,
    R,
    S,
    W,
    X,
    Z,
    alpha,
    c,
    delta,
    f,
    g,
    k,
    lam,
    mu,
    n,
    psi,
    r,
    sigma,
    t,
    theta,
    u,
    v,
    x,
    y,
)
from symrisk.theorems import (
    CENTRAL_LIMIT_THEOREM_IN_TIME,
    DEFICIT_EQUATION,
    EXPONENTIAL_OVERSHOOT,
    FIRST_CLAIM_EQUATION,
    FIRST_CLAIM_EQUATION_WITH_INTEREST,
    GENERATOR,
    LINEAR_RECURRENCE,
    OPTIONAL_STOPPING_OF_A_WALK,
    OSCILLATION,
    RUIN_VANISHES_WITH_INTEREST,
    STRONG_LAW,
)

count, V = RenewalProcess.count(t), RenewalLoss.walk
Phi = StandardNormal.cdf


@derivation("risk-process/gamblers-ruin", "The gambler's ruin")
def gamblers_ruin(d: Derivation) -> None:
    """The first bet gives a linear recurrence, with the characteristic roots 1 and (1 − p)/p. Fit
    their powers to the two ends. In a fair game the roots coincide, and the solution is linear."""
    p, b = Symbol("p"), Symbol("b", integer=True)
    game = GamblersRuin(prob=p, target=b)
    model = d.model(game)
    chance, fortunes = GamblersRuin.chance, (k >= 0, k <= b)
    (biased, unfair), (fair, _) = (case.args for case in game.ruin_probability(k).args)

    odds = (1 - p) / p
    d.chain(p * odds ** (k + 1) + (1 - p) * odds ** (k - 1)).equals(odds**k)
    d.chain(p * (k + 1) + (1 - p) * (k - 1), where=Eq(p, Rational(1, 2))).equals(k)
    for name, formula, condition in (
        ("fair", fair, Eq(p, Rational(1, 2))),
        ("biased", biased, unfair),
    ):
        d.cite(LINEAR_RECURRENCE, a=chance, b=Lambda(k, formula), n=b, where=condition, by=model)
        d.result(Eq(chance(k), formula), where=(condition, *fortunes), name=name)

    d.pitfall(odds**k - odds**b / (1 - odds**b), "the whole difference is divided")
    d.pitfall(Eq(chance(b), 1), "at the target the gambler has won", where=())
    d.pitfall(
        Ne(odds**b, 1), "the formula with powers is 0/0 in a fair game", where=Eq(p, Rational(1, 2))
    )


@derivation("risk-process/drift", "The drift of the loss, and certain ruin")
def drift(d: Derivation) -> None:
    """From claim to claim the loss is a random walk. Without a loading it drifts up or oscillates,
    and either way it passes every capital."""
    model = d.model(RenewalLoss(rate=lam, premium=c))
    loading = d.define(theta, c / (lam * mu) - 1)
    gain = Expectation(c * W - X)
    d.result(Eq(gain, theta * mu), name="gain")
    means = (model["mean"], model["mean claim"])
    mean = d.chain(gain).equals(c / lam - mu, by=means).equals(theta * mu, by=loading)
    d.result(Iff(theta > 0, gain > 0), name="loading")
    d.show(gain > 0, where=theta > 0, by=mean)
    d.chain(theta, where=gain > 0).equals(gain / mu, by=mean).greater_than(0)

    claims, arrivals = d.cite(STRONG_LAW), d.use("arrivals/long-run-rate")
    average = d.limit(Z(count) / t, t, oo).tends_to(lam * mu, by=(claims, arrivals, *means))
    d.result(Eq(Limit(L(t) / t, t, oo), lam * mu - c), name="drift")
    (
        d.limit(L(t) / t, t, oo)
        .near(t > 0)
        .equals(Z(count) / t - c, by=model["loss"])
        .tends_to(lam * mu - c, by=average)
    )
    d.pitfall(lam * mu - c < 0, "the loss falls only if the loading is positive", where=theta < 0)

    step = X - c * W
    strong = d.cite(STRONG_LAW, Z=V, X=step)
    slope = d.limit(V(n) / n, n, oo).tends_to(mu - c / lam, by=(strong, *means))
    rises = d.limit(V(n), n, oo, where=theta < 0).tends_to(oo, by=slope)
    d.result(Eq(psi(u), 1), where=theta < 0, name="negative loading")
    d.chain(psi(u), where=theta < 0).equals(1, by=(model["ruin"], rises))

    centred = (Eq(theta, 0), Probability(Eq(step, 0)) < 1)
    swings = d.cite(OSCILLATION, Z=V, X=step, where=centred, by=means)
    d.result(Eq(psi(u), 1), where=centred, name="no loading")
    d.chain(psi(u), where=centred).equals(1, by=(model["ruin"], swings))


@derivation("risk-process/normal-limit", "The normal limit of the loss")
def normal_limit(d: Derivation) -> None:
    """The premiums shift the claims and add no variance. The loss keeps straying from its mean by
    about a standard deviation, so a loading of α deviations suffices with probability Φ(α)."""
    model = d.model(PoissonLoss(rate=lam, premium=c))
    bell = d.model(StandardNormal())
    second = Expectation(X**2)
    d.assume(second > 0)
    moments = d.use("compound-sums/poisson-moments")
    centre, spread = t * (lam * mu - c), sqrt(t * (lam * second))

    d.result(Eq(Expectation(L(t)), centre), where=t > 0, name="mean")
    mean = (
        d.chain(Expectation(L(t)), where=t > 0)
        .equals(Expectation(Z(count)) - c * t, by=model["loss"])
        .equals(centre, by=moments["mean"])
    )
    d.pitfall(lam * t * mu - c, "the premiums grow with time too")
    d.result(Eq(Variance(L(t)), lam * t * second), where=t > 0, name="variance")
    variance = (
        d.chain(Variance(L(t)), where=t > 0)
        .equals(Variance(Z(count)), by=model["loss"])
        .equals(lam * t * second, by=moments["variance"])
    )

    def below(level: Expr) -> Expr:
        return Probability((L(t) - centre) / spread <= level)

    def normal(level: Expr, limit: Expr) -> Any:
        letters = {"m": lam * mu - c, "v": lam * second, "g": Lambda(t, level), "y": limit}
        return d.cite(CENTRAL_LIMIT_THEOREM_IN_TIME, **letters, by=(mean, variance))

    fixed = normal(y, y)
    d.result(Eq(Limit(below(y), t, oo), Phi(y)), name="limit")

    outside = Probability(L(t) <= centre - spread) + Probability(L(t) > centre + spread)
    d.result(Eq(Limit(outside, t, oo), 2 * (1 - Phi(1))), name="deviation")
    (
        d.limit(outside, t, oo)
        .near(t > 0)
        .equals(below(-1) + 1 - below(1))
        .tends_to(Phi(-1) + 1 - Phi(1), by=fixed)
        .equals(2 * (1 - Phi(1)), by=(bell, "the normal law is symmetric"))
    )
    d.pitfall(0, "a standard deviation is the very scale of the fluctuations")

    moving = normal(alpha + x / spread, alpha)
    enough = Probability(L(t) - centre - alpha * spread <= x)
    d.result(Eq(Limit(enough, t, oo), Phi(alpha)), name="standard deviation principle")
    d.limit(enough, t, oo).near(t > 0).equals(below(alpha + x / spread)).tends_to(
        Phi(alpha), by=moving
    )
    d.pitfall(Phi(x / alpha), "a fixed x vanishes beside the standard deviation", where=alpha > 0)


@derivation("risk-process/ladder-height", "Ladder heights, and the Pollaczek–Khinchine series")
def ladder_height(d: Derivation) -> None:
    """From zero capital the first fall below the start is ruin, so the deficit is a ladder height.
    The renewal equation splits off one ladder height at a time: the greatest loss is the sum of a
    geometric number of them, and Hₙ is the distribution function of the sum of n."""
    model = d.model(LadderHeights())
    deficit, H, D = LadderHeights.deficit, LadderHeights.powers, LadderHeights.remainders
    d.cite(FIRST_CLAIM_EQUATION)
    start, equation = d.use("ruin-laplace/zero-capital"), d.cite(DEFICIT_EQUATION)
    beyond = Integral(S(x), (x, y, oo))
    d.result(Eq(deficit(y, 0), lam / c * beyond), where=y >= 0, name="deficit")
    at_zero = d.chain(deficit(y, 0), where=y >= 0).equals(lam / c * beyond, by=equation)
    d.pitfall(
        lam / c * Integral(S(x), (x, 0, oo)),
        "the integral starts at the deficit, not at the capital",
    )
    d.pitfall(lam / c * S(y), "that is the density, and not its integral")
    ladder = Integral(S(x) / mu, (x, y, oo))
    d.result(Eq(deficit(y, 0) / psi(0), ladder), where=y >= 0, name="ladder height")
    d.chain(deficit(y, 0) / psi(0), where=y >= 0).equals(ladder, by=(at_zero, start["premium"]))
    d.pitfall(lam / c * beyond, "given ruin, the density is divided by ψ(0)")

    rho = Symbol("rho")
    d.define(rho, lam * mu / c)
    renewal = d.use("ruin-laplace/renewal-equation")

    def convolved(function: Expr) -> Expr:
        return Integral(function * S(x) / mu, (x, 0, u))

    tail = (
        d.chain(Integral(S(x), (x, u, oo)), where=u >= 0)
        .equals(Integral(S(x), (x, 0, oo)) - Integral(S(x), (x, 0, u)))
        .equals(mu - Integral(S(x), (x, 0, u)), by=model["mean"])
    )
    split = d.induction(n, Eq(D(n, u), (1 - rho) * H(n, u) + rho * D(n + 1, u)), where=u >= 0)
    (
        split.base.equals(1 - psi(u), by=model["first D"])
        .equals(1 - rho + rho * convolved(1 - psi(u - x)), by=(renewal, tail))
        .equals(
            (1 - rho) * H(0, u) + rho * D(1, u),
            by=(model["first H"], model["next D"], model["first D"]),
        )
    )
    (
        split.step.equals(convolved(D(n, u - x)), by=model["next D"])
        .equals(convolved((1 - rho) * H(n, u - x) + rho * D(n + 1, u - x)), by=split.hypothesis)
        .equals((1 - rho) * H(n + 1, u) + rho * D(n + 2, u), by=(model["next H"], model["next D"]))
    )
    positive = d.induction(n, D(n, u) >= 0, where=u >= 0)
    positive.base.equals(1 - psi(u), by=model["first D"]).at_least(0)
    positive.step.equals(convolved(D(n, u - x)), by=model["next D"]).at_least(
        0, by=positive.hypothesis
    )
    bounded = d.induction(n, D(n, u) <= 1, where=u >= 0)
    bounded.base.equals(1 - psi(u), by=model["first D"]).at_most(1)
    (
        bounded.step.equals(convolved(D(n, u - x)), by=model["next D"])
        .at_most(convolved(1), by=bounded.hypothesis)
        .equals(1 - Integral(S(x), (x, u, oo)) / mu, by=tail)
        .at_most(1)
    )
    rest = rho**n * D(n, u)
    vanishes = d.limit(rest, n, oo, where=u >= 0).tends_to(0, by=squeeze(0, rho**n))
    term = (1 - rho) * rho**n * H(n, u)
    step = d.chain(term, where=(u >= 0, n >= 0))
    step.equals(rest - rho ** (n + 1) * D(n + 1, u), by=split)
    series = Sum(term, (n, 0, oo))
    d.result(Eq(series, 1 - psi(u)), where=u >= 0, name="series")
    (
        d.chain(series, where=u >= 0)
        .equals(D(0, u), by=(step, "the sum telescopes", vanishes))
        .equals(1 - psi(u), by=model["first D"])
    )


def exponential_claims(**price: Expr) -> CramerLundberg:
    return CramerLundberg(claims=Exponential(rate=1 / mu), intensity=lam, **price)


@derivation("risk-process/perturbed", "Ruin with a Brownian motion added")
def perturbed(d: Derivation) -> None:
    """The generator multiplies an exponential by a number, which the Lundberg equation makes 0. For
    exponential claims the equation has two positive roots. Weigh their exponentials so that ruin is
    certain at 0, and so that what is left of the claims that ruin at once cancels."""
    classical = exponential_claims(premium=c)
    process = Perturbed(classical, volatility=sigma)
    d.model(process)
    d.assume(classical.net_profit())

    def generator(function: Any, after_a_claim: Expr) -> Expr:
        slope, curvature = (
            prime(g, order)(u) if function == g else Derivative(function(u), (u, order))
            for order in (1, 2)
        )
        return sigma**2 / 2 * curvature + c * slope + lam * (after_a_claim - function(u))

    decay = Lambda(u, exp(-r * u))
    mgf = Eq(Integral(exp(r * x) * f(x), (x, 0, oo)), M(r))
    any_claims = (Continuous(f(x), (x, 0, oo)), mgf)
    general = CramerLundberg(claims=AnyClaims(), intensity=lam, premium=c)
    outgo, income = Perturbed(general, volatility=sigma).lundberg_equation(r).args
    applied = generator(decay, Integral(decay(u - x) * f(x), (x, 0, oo)))
    d.result(Eq(applied, (outgo - income) * decay(u)), where=any_claims, name="generator")
    d.chain(applied, where=any_claims).equals((outgo - income) * decay(u), by=mgf)

    roots = function("R_1")(), function("R_2")()
    d.show((2 * c * mu - sigma**2) ** 2 + 8 * lam * mu**2 * sigma**2 > 0, by="the discriminant")
    equations, named = [], []
    for root, formula in zip(roots, process.lundberg_roots(), strict=True):
        named.append(d.define(root, formula))
        d.show(root > 0, by=named[-1])
        quadratic = d.show(Eq((c - sigma**2 * root / 2) * (1 - mu * root), lam * mu), by=named[-1])
        d.show(Ne(mu * root, 1), by=quadratic)
        equations.append(d.show(process.lundberg_equation(root), by=quadratic))
        d.result(process.lundberg_equation(root), name=f"root {len(equations)}")
    d.show(roots[0] < roots[1], by=named)
    answer = Lambda(u, process.ruin_probability(u, roots))

    def after_a_claim(function: Lambda) -> Expr:
        return Integral(function(u - x) * exp(-x / mu) / mu, (x, 0, u))

    exponent = lam * (1 / (1 - mu * r) - 1) + sigma**2 * r**2 / 2 - c * r
    d.chain(generator(decay, after_a_claim(decay)), where=(u > 0, Ne(mu * r, 1))).equals(
        exponent * decay(u) - lam * exp(-u / mu) / (1 - mu * r)
    )
    weighed = d.define(g(u), answer(u))
    harmonic = d.chain(generator(g, after_a_claim(g) + exp(-u / mu)), where=u > 0)
    harmonic.equals(0, by=(weighed, *equations, "the multiples of exp(−u/μ) cancel"))
    solved = d.cite(GENERATOR, process, by=(weighed, harmonic))
    d.result(Eq(psi(u), answer(u)), where=u >= 0, name="exponential")
    d.chain(psi(u), where=u >= 0).equals(answer(u), by=(solved, weighed))
    d.pitfall(classical.ruin_probability(u), "the oscillation ruins a small capital almost at once")


@derivation("risk-process/interest", "Ruin when the surplus earns interest")
def interest(d: Derivation) -> None:
    """As without interest, take the surplus at the first claim as the variable, and differentiate.
    For exponential claims the gap between ψ and the chance K of ruin just after a claim solves a
    first-order equation. That gives ψ′, and ψ(∞) = 0 gives the constant."""
    process = WithInterest(exponential_claims(premium=c), force=delta)
    d.model(process)
    d.define(alpha, lam / delta)
    income = Lambda(x, c + delta * x)

    U = function("U", subscripts=1)
    surplus = u * exp(delta * t) + c * (exp(delta * t) - 1) / delta
    grown = d.define(U(t, u), surplus, where=(t >= 0, u >= 0))
    d.show(U(t, u) >= 0, where=(t >= 0, u >= 0), by=grown)
    first_claim = d.cite(FIRST_CLAIM_EQUATION_WITH_INTEREST, process, by=grown)
    after = Integral(psi(u - y) * exp(-y / mu) / mu, (y, 0, u)) + exp(-u / mu)
    named = d.define(K(u), after, where=u >= 0)
    waited = substitution(t, log(income(x) / income(u)) / delta, (x, u, oo))
    solved = (
        d.chain(psi(u), where=u >= 0)
        .equals(
            Integral(lam * exp(-lam * t) * K(U(t, u)), (t, 0, oo)),
            by=(first_claim["equation"], named),
        )
        .equals(
            lam * income(u) ** alpha * Integral(income(x) ** (-alpha - 1) * K(x), (x, u, oo)),
            by=(waited, grown),
        )
    )
    equation = d.chain(prime(psi)(u), where=u > 0).equals(
        lam * (psi(u) - K(u)) / income(u), by=(solved, LEIBNIZ)
    )
    reflected = d.chain(K(u), where=u >= 0).equals(
        exp(-u / mu) * (1 + Integral(psi(x) * exp(x / mu) / mu, (x, 0, u))),
        by=(named, substitution(y, u - x, (x, 0, u))),
    )
    slope = d.chain(prime(K)(u), where=u > 0).equals((psi(u) - K(u)) / mu, by=(reflected, LEIBNIZ))

    invariant = Lambda(u, (psi(u) - K(u)) * exp(u / mu) * (income(u) / c) ** -alpha)
    constant = (
        d.chain(invariant(u), where=u >= 0)
        .equals(
            psi(0) - 1 + Integral(0, (v, 0, u)),
            by=(antiderivative(invariant(v)), equation, slope, reflected),
        )
        .equals(psi(0) - 1)
    )
    decline = Lambda(u, (1 - psi(0)) * lam / c * (income(u) / c) ** (alpha - 1) * exp(-u / mu))
    falling = d.chain(prime(psi)(u), where=u > 0).equals(-decline(u), by=(equation, constant))
    vanishes = d.cite(RUIN_VANISHES_WITH_INTEREST, process)
    b = Symbol("b")
    d.define(b, c / (delta * mu))
    tail = Lambda(u, (1 - psi(0)) * alpha * exp(b) * b**-alpha * uppergamma(alpha, b + u / mu))
    integrated = (
        d.chain(psi(u), where=u >= 0)
        .equals(Integral(decline(v), (v, u, oo)), by=(antiderivative(-psi(v)), falling, vanishes))
        .equals(tail(u), by=antiderivative(-tail(v)))
    )
    whole = uppergamma(alpha, b) + b**alpha * exp(-b) / alpha
    start = d.chain(psi(0)).equals(uppergamma(alpha, b) / whole, by=(integrated, "solve at u = 0"))
    d.result(Eq(psi(u), process.ruin_probability(u)), where=u >= 0)
    d.chain(psi(u), where=u >= 0).equals(process.ruin_probability(u), by=(integrated, start))
    d.pitfall(
        WithInterest(process.process, force=1).ruin_probability(u),
        "the interest is δ times the surplus",
    )


@derivation("risk-process/renewal-model", "Ruin under renewal arrivals")
def renewal_model(d: Derivation) -> None:
    """The adjustment coefficient gives the exponential of a step of the walk the mean 1. Stopping
    at ruin leaves the overshoot, which for exponential claims has the law of a claim."""
    model = d.model(RenewalLoss(rate=lam, premium=c))
    step, of_a_wait = X - c * W, Expectation(exp(-c * R * W))
    product = Expectation(exp(R * X)) * of_a_wait
    finite = (R > 0, Finite(Expectation(exp(R * X))))
    d.result(Eq(Expectation(exp(R * step)), product), where=finite, name="mgf")
    factors = d.chain(Expectation(exp(R * step)), where=finite)
    factors.equals(product, by="the claim is independent of the wait")
    lundberg = (R > 0, c > lam * mu, Eq(product, 1))
    falls = (
        d.chain(Expectation(step), where=lundberg[1])
        .equals(mu - c / lam, by=(model["mean claim"], model["mean"]))
        .less_than(0)
    )
    stopped = d.cite(
        OPTIONAL_STOPPING_OF_A_WALK, Y=step, where=lundberg, by=(factors, lundberg[-1], falls)
    )
    tau = RenewalLoss.passage
    overshoot = Expectation(exp(R * (V(tau) - u)), tau < oo)
    d.result(Eq(psi(u) * overshoot, exp(-R * u)), where=lundberg, name="ruin")
    ruin = d.chain(psi(u) * overshoot, where=lundberg)
    ruin.equals(exp(-R * u), by=(model["ruin"], stopped))

    memoryless = (has_law(X, Exponential(rate=1 / mu)), R < 1 / mu)
    deficit = d.cite(EXPONENTIAL_OVERSHOOT, g=Lambda(y, exp(R * y)), where=memoryless)
    d.result(
        Eq(psi(u), (1 - mu * R) * exp(-R * u)), where=(*lundberg, *memoryless), name="exponential"
    )
    (
        d.chain(psi(u), where=(*lundberg, *memoryless))
        .equals(
            exp(-R * u) / Integral(exp(R * y) * exp(-y / mu) / mu, (y, 0, oo)), by=(deficit, ruin)
        )
        .equals((1 - mu * R) * exp(-R * u))
    )
