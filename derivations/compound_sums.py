"""Compound sums."""

from typing import Any

from sympy import Eq, Expr, I, Lambda, Limit, Product, Rational, Sum, Symbol, exp, log, oo, symbols

from symrisk import (
    BY_THE_MASS,
    Binomial,
    CompoundSum,
    Derivation,
    Expectation,
    Finite,
    ForAll,
    LatticeSum,
    NegativeBinomial,
    Poisson,
    PoissonArrivals,
    Portfolios,
    Probability,
    RenewalProcess,
    TotalClaims,
    Variance,
    derivation,
    function,
    has_law,
    prime,
)
from symrisk.notation import G, N, W, X, Z, alpha, j, k, lam, mu, n, r, rate, t, v, x, y, z
from symrisk.theorems import (
    COEFFICIENTS_OF_A_DERIVATIVE,
    COEFFICIENTS_OF_A_PRODUCT,
    EQUATING_COEFFICIENTS,
    INDEPENDENT_COUNT,
    INDEPENDENT_FACTORS,
    INDEPENDENT_TERMS,
    ITERATED_EXPECTATION,
    RENEWAL_THEOREMS,
    UNIQUENESS_OF_THE_MGF,
)

count = RenewalProcess.count(t)


def by_the_count(d: Derivation, g: Lambda, given_n: Lambda, by: Any, where: Any = ()) -> Any:
    """A chain from E g(Z_N) to the mean of what it is when N is known."""
    frozen = d.cite(INDEPENDENT_COUNT, g=g, h=given_n, where=where, by=by)
    tower = d.cite(ITERATED_EXPECTATION, Y=g(Z(N)), W=N, where=where, by=frozen)
    return (
        d.chain(Expectation(g(Z(N))), where=where)
        .equals(Expectation(Expectation(g(Z(N)), N)), by=tower)
        .equals(Expectation(given_n(N)), by=frozen)
    )


@derivation("compound-sums/moments", "The mean and the variance of a random sum")
def moments(d: Derivation) -> None:
    """Given the count, the sum has a fixed number of terms. Its variance has one part from the
    sizes of the claims, and one from their number."""
    d.model(CompoundSum())
    d.assume(Finite(Expectation(X**2)), Finite(Expectation(N**2)))
    terms = d.cite(INDEPENDENT_TERMS)
    size = Expectation(X)

    d.result(Eq(Expectation(Z(N)), Expectation(N) * size), name="mean")
    mean = by_the_count(d, Lambda(y, y), Lambda(n, n * size), terms["mean"])
    mean.equals(Expectation(N) * size)

    given_n = Lambda(n, n * Variance(X) + n**2 * size**2)
    fixed = (
        d.chain(Expectation(Z(n) ** 2), where=n >= 0)
        .equals(Variance(Z(n)) + Expectation(Z(n)) ** 2)
        .equals(given_n(n), by=(terms["variance"], terms["mean"]))
    )
    square = by_the_count(d, Lambda(y, y**2), given_n, fixed)
    square.equals(Expectation(N) * Variance(X) + Expectation(N**2) * size**2)

    spread = Expectation(N) * Variance(X) + Variance(N) * size**2
    d.result(Eq(Variance(Z(N)), spread), name="variance")
    (
        d.chain(Variance(Z(N)))
        .equals(Expectation(Z(N) ** 2) - Expectation(Z(N)) ** 2)
        .equals(spread, by=(square, mean))
    )
    d.pitfall(Expectation(N) * Variance(X), "the number of claims varies too")


@derivation("compound-sums/poisson-moments", "The moments of compound Poisson claims")
def poisson_moments(d: Derivation) -> None:
    """A Poisson count has equal mean and variance, so the two parts of the variance of the sum
    combine into the second moment of a claim."""
    model = d.model(TotalClaims(PoissonArrivals(rate=lam)))
    d.assume(Finite(Expectation(X**2)))
    first = d.chain(Expectation(count), where=t > 0).equals(lam * t, by=BY_THE_MASS)
    second = d.chain(Expectation(count**2), where=t > 0)
    second.equals(lam * t + (lam * t) ** 2, by=BY_THE_MASS)
    general = d.use("compound-sums/moments", N=count, where=t > 0)
    d.result(Eq(Expectation(Z(count)), lam * t * mu), where=t > 0, name="mean")
    d.chain(Expectation(Z(count)), where=t > 0).equals(
        lam * t * mu, by=(general["mean"], first, model["mean claim"])
    )
    d.result(Eq(Variance(Z(count)), lam * t * Expectation(X**2)), where=t > 0, name="variance")
    (
        d.chain(Variance(Z(count)), where=t > 0)
        .equals(
            lam * t * (Variance(X) + Expectation(X) ** 2), by=(general["variance"], first, second)
        )
        .equals(lam * t * Expectation(X**2))
    )
    d.pitfall(lam * t * Variance(X), "even claims of one size give a total that varies")


@derivation("compound-sums/transform", "The transforms of a random sum")
def transform(d: Derivation) -> None:
    """Given the count, a transform of the sum is a power of that of a claim. The mean of this power
    is the generating function G of the count."""
    d.model(CompoundSum())
    mgf, characteristic = Expectation(exp(v * X)), Expectation(exp(I * r * X))
    terms = d.cite(INDEPENDENT_TERMS)
    pgf = d.define(G(z), Expectation(z**N), where=(z > 0, Finite(Expectation(z**N))))
    law = Poisson(mean=lam)
    d.assume(lam > 0)
    poisson = (has_law(N, law),)

    finite = (Finite(mgf), Finite(Expectation(mgf**N)))
    of_the_sum = Expectation(exp(v * Z(N)))
    frozen = d.cite(
        INDEPENDENT_COUNT,
        g=Lambda(y, exp(v * y)),
        h=Lambda(n, mgf**n),
        where=finite[0],
        by=terms["mgf"],
    )
    tower = d.cite(ITERATED_EXPECTATION, Y=exp(v * Z(N)), W=N, where=finite, by=frozen)
    d.result(Eq(of_the_sum, G(mgf)), where=finite, name="mgf")
    general = (
        d.chain(of_the_sum, where=finite)
        .equals(Expectation(mgf**N), by=(tower, frozen))
        .equals(G(mgf), by=pgf)
    )
    series = d.chain(Expectation(mgf**N), where=(*poisson, finite[0]))
    series.equals(law.pgf(mgf), by=BY_THE_MASS)
    d.result(Eq(of_the_sum, law.pgf(mgf)), where=(*poisson, finite[0]), name="Poisson mgf")
    d.chain(of_the_sum, where=(*poisson, finite[0])).equals(law.pgf(mgf), by=(general, pgf, series))

    of_the_sum = Expectation(exp(I * r * Z(N)))
    d.result(Eq(of_the_sum, Expectation(characteristic**N)), name="characteristic")
    wave, power = Lambda(y, exp(I * r * y)), Lambda(n, characteristic**n)
    general = by_the_count(d, wave, power, terms["characteristic"])
    closed = exp(lam * (characteristic - 1))
    d.result(Eq(of_the_sum, closed), where=poisson, name="Poisson characteristic")
    d.chain(of_the_sum, where=poisson).equals(closed, by=(general, BY_THE_MASS))
    d.pitfall(
        Eq(closed, law.mass(n) * characteristic**n),
        "every value of the count contributes a term",
        where=n >= 0,
    )


@derivation("compound-sums/merging", "Merging compound Poisson portfolios")
def merging(d: Derivation) -> None:
    """The transforms multiply, so their exponents add. The sum of the exponents is that of one
    portfolio with the total rate, whose claims are a mixture of the others."""
    m = Symbol("m", integer=True)
    model = d.model(Portfolios(m))
    Y, claim, one_of = Portfolios.total, Portfolios.claim(j), (j >= 1, j <= m)

    def mgf(variable: Expr) -> Expr:
        return Expectation(exp(v * variable))

    def pgf(number: Expr) -> Lambda:
        return Lambda(z, Expectation(z**number))

    sums = Lambda(n, Portfolios.sums(j, n))
    each = d.use(
        "compound-sums/transform",
        Z=sums,
        X=claim,
        N=Portfolios.count(j),
        lam=rate(j),
        G=pgf(Portfolios.count(j)),
        where=one_of,
    )
    factor = exp(rate(j) * (mgf(claim) - 1))
    one = d.chain(mgf(Y(j)), where=(*one_of, v < 0))
    one.equals(factor, by=(model["each total"], each["Poisson mgf"]))
    product = d.cite(INDEPENDENT_FACTORS, k=m, where=v < 0)
    merged = d.use("compound-sums/transform", G=pgf(N))

    total, closed = Sum(Y(j), (j, 1, m)), exp(lam * (mgf(X) - 1))
    d.result(Eq(mgf(total), closed), where=v < 0, name="transform")
    transforms = (
        d.chain(mgf(total), where=v < 0)
        .equals(Product(factor, (j, 1, m)), by=(product, one))
        .equals(exp(Sum(rate(j) * mgf(claim), (j, 1, m)) - Sum(rate(j), (j, 1, m))))
        .equals(closed, by=(model["mixed transform"], model["rate"]))
    )
    d.pitfall(exp(lam * (1 - mgf(X))), "the exponent has the sign of M − 1")
    d.cite(UNIQUENESS_OF_THE_MGF, X=total, Y=Z(N), by=(transforms, merged["Poisson mgf"]))
    d.result(Eq(Probability(total <= x), Probability(Z(N) <= x)), name="law")


@derivation("compound-sums/renewal-growth", "The growth of the claims under renewal arrivals")
def renewal_growth(d: Derivation) -> None:
    """Divide the moments of the random sum by t. Only those of the count depend on time."""
    model = d.model(TotalClaims(RenewalProcess(rate=lam)))
    d.assume(Finite(Expectation(X**2)), Finite(Expectation(W**2)))
    renewals = d.cite(RENEWAL_THEOREMS)
    general = d.use("compound-sums/moments", N=count, where=t > 0)
    number, size = Expectation(count) / t, model["mean claim"]

    d.result(Eq(Limit(Expectation(Z(count)) / t, t, oo), lam * mu), name="mean")
    (
        d.limit(Expectation(Z(count)) / t, t, oo)
        .near(t > 0)
        .equals(number * mu, by=(general["mean"], size))
        .tends_to(lam * mu, by=renewals["mean"])
    )
    slope = lam * (Variance(X) + lam**2 * Variance(W) * mu**2)
    d.result(Eq(Limit(Variance(Z(count)) / t, t, oo), slope), name="variance")
    (
        d.limit(Variance(Z(count)) / t, t, oo)
        .near(t > 0)
        .equals(number * Variance(X) + Variance(count) / t * mu**2, by=(general["variance"], size))
        .tends_to(slope, by=(renewals["mean"], renewals["variance"]))
    )
    d.pitfall(lam * Expectation(X**2), "that needs the variance of an exponential wait")


@derivation("compound-sums/panjer", "Panjer's recursion")
def panjer(d: Derivation) -> None:
    """The recursion for the count is a differential equation for its generating function G. The
    chain rule turns it into one for H = G ∘ K, whose coefficients are the masses of the total.
    The Poisson, binomial and negative binomial laws each obey such a recursion."""
    model = d.model(LatticeSum())
    (p, f, g), (G, K, H) = LatticeSum.masses, LatticeSum.generating_functions
    a, b = symbols("a b")
    recursion = d.assume(ForAll(k, k >= 1, Eq(p(k), (a + b / k) * p(k - 1))))
    d.assume(a < 1)
    d.example({a: Rational(1, 2), b: 0})
    inside = (z > 0, z < 1)

    def series(coefficient: Expr, start: int = 0) -> Expr:
        return Sum(coefficient * z**k, (k, start, oo))

    of_G = d.cite(COEFFICIENTS_OF_A_DERIVATIVE, g=G, a=p)
    slope = (
        d.chain(z * prime(G)(z), where=inside)
        .equals(series(k * p(k), 1), by=of_G)
        .equals(series((a * k + b) * p(k - 1), 1), by=recursion)
        .equals(z * (a * series(k * p(k)) + (a + b) * series(p(k))), by="shift the index")
        .equals(z * (a * z * prime(G)(z) + (a + b) * G(z)), by=(of_G, model["series of G"]))
    )

    terms = d.cite(INDEPENDENT_TERMS)
    fixed = (
        d.chain(Expectation(z ** Z(n)), where=(*inside, n >= 0))
        .equals(Expectation(exp(log(z) * Z(n))))
        .equals(K(z) ** n, by=(terms["mgf"], model["K"]))
    )
    composed = by_the_count(d, Lambda(y, z**y), Lambda(n, K(z) ** n), fixed, inside)
    composed.equals(G(K(z)), by=model["G"])
    composed = d.chain(H(z), where=inside).equals(G(K(z)), by=(model["H"], composed))

    d.cite(COEFFICIENTS_OF_A_DERIVATIVE, g=K, a=f)
    U = function("U")
    product = d.define(U(z), K(z) * H(z), where=inside)
    ode = (
        d.chain(prime(H)(z), where=inside)
        .equals(prime(G)(K(z)) * prime(K)(z), by=(composed, "the chain rule"))
        .equals((a * K(z) * prime(G)(K(z)) + (a + b) * G(K(z))) * prime(K)(z), by=slope)
        .equals(a * K(z) * prime(H)(z) + (a + b) * H(z) * prime(K)(z), by=composed)
        .equals(a * prime(U)(z) + b * prime(K)(z) * H(z), by=product)
    )

    A, B = function("A", subscripts=1), function("B", subscripts=1)
    plain = d.define(A(k), Sum(f(j) * g(k - j), (j, 0, k)), where=k >= 0)
    weighted = d.define(B(k), Sum(j * f(j) * g(k - j), (j, 0, k)), where=k >= 0)
    of_KH = d.cite(COEFFICIENTS_OF_A_PRODUCT, g=K, a=f, h=H, b=g, c=A)
    of_U = d.cite(COEFFICIENTS_OF_A_DERIVATIVE, g=U, a=A, by=(product, of_KH))
    scaled = {"g": Lambda(z, z * prime(K)(z)), "a": Lambda(k, k * f(k))}
    of_rest = d.cite(COEFFICIENTS_OF_A_PRODUCT, **scaled, h=H, b=g, c=B)
    of_H = d.cite(COEFFICIENTS_OF_A_DERIVATIVE, g=H, a=g)
    right = a * k * A(k) + b * B(k)
    both = (
        d.chain(series(k * g(k)), where=inside)
        .equals(z * prime(H)(z), by=of_H)
        .equals(a * z * prime(U)(z) + b * z * prime(K)(z) * H(z), by=ode)
        .equals(series(right), by=(of_U, of_rest))
    )
    equal = d.cite(EQUATING_COEFFICIENTS, a=Lambda(k, k * g(k)), b=Lambda(k, right), by=both)
    earlier = Sum((a + b * j / k) * f(j) * g(k - j), (j, 1, k))
    d.result(Eq(g(k), earlier / (1 - a * f(0))), where=k >= 1, name="recursion")
    linear = (
        d.chain(k * g(k), where=k >= 1)
        .equals(right, by=equal)
        .equals(
            k * (a * f(0) * g(k) + earlier), by=(plain, weighted, "take out the term with j = 0")
        )
    )
    small = d.chain(a * f(0), where=a > 0).at_most(a).less_than(1)
    d.cases(a * f(0) < 1, small, d.show(a * f(0) < 1, where=a <= 0))
    d.chain(g(k), where=k >= 1).equals(earlier / (1 - a * f(0)), by=linear)
    d.pitfall(earlier, "claims of size 0 leave the total as it is")

    size, prob = Symbol("m", integer=True), Symbol("q")
    trials = (prob > 0, prob < 1)
    for law, where in (
        (Poisson(mean=lam), (lam > 0,)),
        (Binomial(size=size, prob=prob), (*trials, k <= size + 1)),
        (NegativeBinomial(size=alpha, prob=prob), (*trials, alpha > 0)),
    ):
        (first, second), mass = law.panjer_coefficients(), Lambda(k, law.mass(k).args[0].expr)
        member = Eq(mass(k), (first + second / k) * mass(k - 1))
        d.result(member, where=(k >= 1, *where), name=type(law).__name__)
        d.show(member, where=(k >= 1, *where))
