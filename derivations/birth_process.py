"""Birth processes."""

from sympy import Eq, Integral, Sum, binomial, exp, factorial, oo

from symrisk import (
    LEIBNIZ,
    AnyBirthProcess,
    ContagionProcess,
    Continuous,
    Derivation,
    PoissonProcess,
    antiderivative,
    derivation,
    function,
    prime,
)
from symrisk.notation import alpha, beta, k, lam, n, p, rate, s, t, x, y


@derivation("birth-process/recursion", "The integral recursion solves the forward equations")
def recursion(d: Derivation) -> None:
    """The recursion conditions on the time of the last jump. Differentiating it in t gives the flow
    into a state less the flow out of it. A prime is the derivative in t."""
    process = d.model(AnyBirthProcess())
    d.assume(k >= 0, s >= 0)
    no_jump, last_jump, slope = process["no jump"], process["last jump"], prime(p)

    continuity = d.induction(n, Continuous(p(k, k + n, s, t), (t, s, oo)))
    continuity.base.holds(by=no_jump)
    continuity.step.holds(by=(last_jump, continuity.hypothesis))

    d.result(Eq(slope(k, k, s, t), -rate(k, t) * p(k, k, s, t)), where=t > s)
    (
        d.chain(slope(k, k, s, t), where=t > s)
        .equals(-rate(k, t) * exp(-Integral(rate(k, x), (x, s, t))), by=no_jump)
        .equals(-rate(k, t) * p(k, k, s, t), by=no_jump)
    )

    inflow = rate(k + n - 1, t) * p(k, k + n - 1, s, t)
    arrived = Integral(
        rate(k + n - 1, y) * p(k, k + n - 1, s, y) * exp(-Integral(rate(k + n, x), (x, y, t))),
        (y, s, t),
    )
    forward = inflow - rate(k + n, t) * p(k, k + n, s, t)
    d.result(Eq(slope(k, k + n, s, t), forward), where=(n >= 1, t > s))
    (
        d.chain(slope(k, k + n, s, t), where=(n >= 1, t > s))
        .equals(inflow - rate(k + n, t) * arrived, by=(last_jump, LEIBNIZ))
        .equals(forward, by=last_jump)
    )
    d.pitfall(inflow - rate(k + n - 1, t) * p(k, k + n, s, t), "a state is left at its own rate")

    d.result(Eq(p(k, k, s, s), 1))
    d.chain(p(k, k, s, s)).equals(1, by=no_jump)
    d.result(Eq(p(k, k + n, s, s), 0), where=n >= 1)
    d.chain(p(k, k + n, s, s), where=n >= 1).equals(0, by=last_jump)


@derivation("birth-process/poisson", "Transition probabilities of the Poisson process")
def poisson(d: Derivation) -> None:
    """At a constant rate, the exponentials before and after the last jump combine."""
    process = PoissonProcess(rate=lam)
    model, formula = d.model(process), process.transition
    d.assume(k >= 0, s >= 0)
    claim = Eq(p(k, k + n, s, t), formula(k, n, s, t))
    d.result(claim, where=(t > s, n >= 0))
    proof = d.induction(n, claim, where=t > s)
    proof.base.equals(exp(-lam * (t - s)), by=model["no jump"])
    (
        proof.step.equals(
            Integral(lam * p(k, k + n, s, y) * exp(-lam * (t - y)), (y, s, t)),
            by=(model["last jump"], proof.hypothesis),
        )
        .equals(
            Integral(lam * formula(k, n, s, y) * exp(-lam * (t - y)), (y, s, t)),
            by=proof.hypothesis,
        )
        .equals(
            lam ** (n + 1) * exp(-lam * (t - s)) / factorial(n) * Integral((y - s) ** n, (y, s, t))
        )
        .equals(formula(k, n + 1, s, t), by=antiderivative((y - s) ** (n + 1) / (n + 1)))
    )
    d.pitfall(
        exp(-lam * (t - s)) * lam * (t - s) ** n / factorial(n), "the power covers the rate too"
    )


@derivation("birth-process/inhomogeneous", "The Poisson process with a varying rate")
def inhomogeneous(d: Derivation) -> None:
    """The same induction, with the integrated rate in the place of λ(t − s)."""
    intensity = function("lambda")
    process = PoissonProcess(rate=intensity)
    model, formula, mean = d.model(process), process.transition, process.mean
    d.assume(k >= 0, s >= 0)
    claim = Eq(p(k, k + n, s, t), formula(k, n, s, t))
    d.result(claim, where=(t > s, n >= 0))
    proof = d.induction(n, claim, where=t > s)
    proof.base.equals(exp(-mean(k, s, t)), by=model["no jump"])
    (
        proof.step.equals(
            Integral(intensity(y) * formula(k, n, s, y) * exp(-mean(k, y, t)), (y, s, t)),
            by=(model["last jump"], proof.hypothesis),
        ).equals(
            formula(k, n + 1, s, t),
            by=antiderivative(exp(-mean(k, s, t)) * mean(k, s, y) ** (n + 1) / factorial(n + 1)),
        )
    )
    at_the_end = intensity(t) * (t - s)
    d.pitfall(
        exp(-at_the_end) * at_the_end**n / factorial(n), "the rate counts over the whole period"
    )


@derivation("birth-process/contagion", "Contagion gives the negative binomial law")
def contagion(d: Derivation) -> None:
    """After the exponentials are collected, the integrand is a power times its own derivative."""
    process = ContagionProcess(base=alpha, contagion=beta)
    model, formula = d.model(process), process.transition
    d.assume(k >= 0, s >= 0)
    claim = Eq(p(k, k + n, s, t), formula(k, n, s, t))
    d.result(claim, where=(t > s, n >= 0))
    proof = d.induction(n, claim, where=t > s)
    proof.base.equals(exp(-(alpha + beta * k) * (t - s)), by=model["no jump"])
    no_later_jump = exp(-(alpha + beta * (k + n + 1)) * (t - y))
    gap = exp(-beta * (t - y)) - exp(-beta * (t - s))
    constant = binomial(alpha / beta + k + n, n + 1) * exp(-(alpha + beta * k) * (t - s))
    (
        proof.step.equals(
            Integral((alpha + beta * (k + n)) * formula(k, n, s, y) * no_later_jump, (y, s, t)),
            by=(model["last jump"], proof.hypothesis),
        )
        .equals(
            constant * Integral((n + 1) * gap**n * beta * exp(-beta * (t - y)), (y, s, t)),
            by="absorb the rate into the coefficient",
        )
        .equals(formula(k, n + 1, s, t), by=antiderivative(gap ** (n + 1)))
    )
    d.pitfall(
        Eq(p(k, k, s, t), exp((alpha + beta * k) * (t - s))),
        "the chance of no jump falls with time",
        where=t > s,
    )
    d.pitfall(
        binomial(alpha / beta + k + n, n)
        * exp(-(alpha + beta * k) * (t - s))
        * (1 - exp(-beta * (t - s))) ** n,
        "the top of the coefficient is one too large",
    )


@derivation("birth-process/contagion-mass", "Contagion does not explode")
def contagion_mass(d: Derivation) -> None:
    """Both sums are binomial series with a negative exponent."""
    process = ContagionProcess(base=alpha, contagion=beta)
    d.model(process)
    d.assume(k >= 0, s >= 0, t > s)
    law = d.use("birth-process/contagion")
    size, stay = alpha / beta + k, exp(-beta * (t - s))

    mass = Sum(p(k, k + n, s, t), (n, 0, oo))
    d.result(Eq(mass, 1))
    (
        d.chain(mass)
        .equals(stay**size * Sum(binomial(size + n - 1, n) * (1 - stay) ** n, (n, 0, oo)), by=law)
        .equals(stay**size * stay**-size, by="the binomial series")
        .equals(1)
    )

    mean = Sum(n * p(k, k + n, s, t), (n, 0, oo))
    d.result(Eq(mean, process.mean(k, s, t)))
    (
        d.chain(mean)
        .equals(
            size * stay**size * Sum(binomial(size + n, n) * (1 - stay) ** (n + 1), (n, 0, oo)),
            by=(law, "shift the index"),
        )
        .equals(size * stay**size * (1 - stay) * stay ** (-size - 1), by="the binomial series")
        .equals(process.mean(k, s, t))
    )
    d.pitfall((alpha + beta * k) * (t - s), "the rate rises with each jump")
