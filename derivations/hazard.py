"""The hazard rate and the mean excess."""

from sympy import Derivative, Eq, Expr, Integral, Lambda, Limit, exp, log, oo

from symrisk import (
    LHOPITAL,
    AnyClaims,
    Concave,
    Convex,
    Decreasing,
    Derivation,
    Distributed,
    Expectation,
    Exponential,
    Finite,
    ForAll,
    Iff,
    Increasing,
    Lomax,
    Weibull,
    antiderivative,
    derivation,
    function,
    parts,
    prime,
    squeeze,
)
from symrisk.notation import K, S, X, alpha, f, h, kappa, l, lam, r, s, t, tau, u, x, y
from symrisk.theorems import CHORDS, TAIL_BOUND

e, H = function("e"), function("H")
UNBOUNDED = ForAll(x, x >= 0, S(x) > 0)


@derivation("hazard/survival", "The tail from the hazard rate")
def survival(d: Derivation) -> None:
    """The hazard rate is the logarithmic derivative of the tail, with its sign changed. H(x, u) is
    the chance that a loss which exceeds x does not exceed x + u."""
    claims = d.model(AnyClaims())
    d.assume(UNBOUNDED)
    hazard = d.define(h(x), f(x) / S(x), where=x >= 0)
    whole = d.chain(S(0)).equals(1, by=(claims["tail"], claims["mass"]))
    stretch = (x >= 0, u >= 0)
    cumulative = (
        d.chain(Integral(h(y), (y, x, x + u)), where=stretch)
        .equals(Integral(f(y) / S(y), (y, x, x + u)), by=hazard)
        .equals(log(S(x)) - log(S(x + u)), by=(antiderivative(-log(S(y))), claims["slope"]))
    )
    onward = exp(-Integral(h(y), (y, x, x + u)))
    d.result(Eq(S(x + u) / S(x), onward), where=stretch, name="ratio")
    (
        d.chain(S(x + u) / S(x), where=stretch)
        .equals(exp(-(log(S(x)) - log(S(x + u)))))
        .equals(onward, by=cumulative)
    )
    d.pitfall(exp(Integral(h(y), (y, x, x + u))), "dS/S is −h dy, with a minus sign")
    d.result(Eq(S(u), exp(-Integral(h(y), (y, 0, u)))), where=u >= 0, name="tail")
    (
        d.chain(S(u), where=u >= 0)
        .equals(exp(-(log(S(0)) - log(S(u)))), by=whole)
        .equals(exp(-Integral(h(y), (y, 0, u))), by=cumulative)
    )

    chance = d.define(H(x, u), 1 - S(x + u) / S(x), where=stretch)
    d.result(Eq(Limit(H(x, u) / u, u, 0, "+"), h(x)), where=x >= 0, name="rate")
    (
        d.limit(H(x, u) / u, u, 0, "+", where=x >= 0)
        .near(u > 0)
        .equals((1 - S(x + u) / S(x)) / u, by=chance)
        .tends_to(f(x) / S(x), by=(LHOPITAL, claims["slope"]))
        .equals(h(x), by=hazard)
    )
    d.pitfall(Eq(H(x, u), h(x) * u), "only the limit is the hazard rate", where=(x >= 0, u > 0))


@derivation("hazard/monotone", "Increasing and decreasing hazard rates")
def monotone(d: Derivation) -> None:
    """The slope of log S is −h, and a function is concave just if its slope decreases. The Weibull
    hazard w is a power, whose exponent decides; it may be infinite at 0. The Lomax hazard ℓ
    always falls."""
    claims = d.model(AnyClaims())
    d.assume(UNBOUNDED)
    hazard = d.define(h(x), f(x) / S(x), where=x >= 0)
    (
        d.chain(Derivative(log(S(x)), x), where=x > 0)
        .equals(-f(x) / S(x), by=claims["slope"])
        .equals(-h(x), by=hazard)
    )
    line = (x, 0, oo)
    for trend, bend, name in ((Increasing, Concave, "IFR"), (Decreasing, Convex, "DFR")):
        of_hazard, of_tail = trend(h(x), line), bend(log(S(x)), line)
        d.result(Iff(of_hazard, of_tail), name=name)
        reasons = (hazard, claims["slope"], "its slope is −h")
        d.show(of_tail, where=of_hazard, by=reasons)
        d.show(of_hazard, where=of_tail, by=reasons)

    def hazard_of(law: Weibull | Lomax, name: Expr) -> object:
        ratio = law.density(x).args[0].expr / law.tail(x).args[0].expr
        definition = d.define(name, ratio, where=x > 0)
        d.result(Eq(name, law.hazard(x).args[0].expr), where=x > 0)
        return d.chain(name, where=x > 0).equals(law.hazard(x).args[0].expr, by=definition)

    d.assume(tau > 0, kappa > 0, alpha > 0)
    w, onward = function("w"), (x, s, oo)
    weibull = hazard_of(Weibull(shape=tau, scale=kappa), w(x))
    d.chain(Derivative(w(x), x), where=x > 0).equals(
        tau * (tau - 1) / kappa**2 * (x / kappa) ** (tau - 2), by=weibull
    )
    for trend, case in ((Increasing, tau >= 1), (Decreasing, tau <= 1)):
        d.result(trend(w(x), onward), where=(case, s > 0))
        d.show(trend(w(x), onward), where=(case, s > 0), by=(weibull, "the sign of the derivative"))

    lomax = hazard_of(Lomax(shape=alpha, scale=kappa), l(x))
    d.result(Decreasing(l(x), onward), where=s > 0)
    d.show(Decreasing(l(x), onward), where=s > 0, by=(lomax, "the denominator grows"))


@derivation("hazard/ifr-bound", "An increasing hazard rate makes the tail light")
def ifr_bound(d: Derivation) -> None:
    """The concave log S starts at 0, so its chords from 0 give an exponential bound on the tail.
    That bound outweighs every power."""
    claims = d.model(AnyClaims())
    d.assume(UNBOUNDED)
    hazard = d.define(h(x), f(x) / S(x), where=x >= 0)
    d.assume(Increasing(h(x), (x, 0, oo)))
    d.show(Concave(log(S(x)), (x, 0, oo)), by=(hazard, claims["slope"], "its slope is −h"))
    whole = d.chain(S(0)).equals(1, by=(claims["tail"], claims["mass"]))
    later = (t > 0, t < y)
    chords = d.cite(CHORDS, g=Lambda(x, log(S(x))), where=later)
    logarithms = (
        d.chain(log(S(y)) / y, where=later)
        .equals((log(S(y)) - log(S(0))) / y, by=whole)
        .at_most((log(S(t)) - log(S(0))) / t, by=chords)
        .equals(log(S(t)) / t, by=whole)
    )
    d.result(S(y) <= S(t) ** (y / t), where=later, name="bound")
    bound = (
        d.chain(S(y), where=later)
        .equals(exp(log(S(y))))
        .at_most(exp(y / t * log(S(t))), by=logarithms)
        .equals(S(t) ** (y / t))
    )
    d.pitfall(S(y) ** (y / t), "the bound has the tail at t, not at y")
    d.pitfall(
        Eq(log(S(y)) / y, S(y) ** (1 / y)), "the slope of the chord is the logarithm of that root"
    )

    falling = (t > 0, S(t) < 1)
    d.result(Eq(Limit(y**r * S(y), y, oo), 0), where=falling, name="powers")
    d.limit(y**r * S(y), y, oo, where=falling).tends_to(
        0, by=(squeeze(0, y**r * S(t) ** (y / t)), bound)
    )


@derivation("hazard/mean-excess", "The mean excess")
def mean_excess(d: Derivation) -> None:
    """By parts, the expected excess over u is the area under the tail beyond u. It is constant for
    an exponential loss Y, and grows for a Lomax loss Z."""
    claims = d.model(Distributed(X, AnyClaims()))
    d.assume(UNBOUNDED, Finite(Integral(x * f(x), (x, 0, oo))), u >= 0)
    d.cite(TAIL_BOUND, r=1)
    d.show(Integral(f(x), (x, u, oo)) > 0, by=claims["tail"])
    area = Integral(S(x), (x, u, oo))
    d.result(Eq(Expectation(X - u, X > u), area / S(u)), name="area")
    (
        d.chain(Expectation(X - u, X > u))
        .equals(Integral((x - u) * f(x), (x, u, oo)) / S(u), by=("the density", claims["tail"]))
        .equals(area / S(u), by=(parts(x - u, -S(x)), claims["slope"]))
    )
    d.pitfall(area, "the excess is conditional, so the area is divided by the tail")

    Y, Z = (function(name, random=True)() for name in "YZ")
    for loss, law, where in (
        (Y, Exponential(rate=lam), (u > 0,)),
        (Z, Lomax(shape=alpha, scale=kappa), (u > 0, alpha > 1)),
    ):
        d.model(Distributed(loss, law))
        formula = law.mean_excess(u)
        while formula.is_Piecewise:
            formula = formula.args[0].expr
        ratio = Integral(law.tail(x).args[0].expr, (x, u, oo)) / law.tail(u).args[0].expr
        d.result(Eq(Expectation(loss - u, loss > u), formula), where=where, name=type(law).__name__)
        (
            d.chain(Expectation(loss - u, loss > u), where=where)
            .equals(ratio, by="the area under the tail")
            .equals(formula)
        )
    d.pitfall(kappa / (alpha - 1), "that is the mean: a Lomax loss has a memory")


@derivation("hazard/mean-excess-inversion", "The tail from the mean excess")
def mean_excess_inversion(d: Derivation) -> None:
    """The reciprocal of the mean excess is the hazard rate of the area K under the tail. So it
    gives K, and K/e is the tail."""
    claims = d.model(AnyClaims())
    d.assume(UNBOUNDED)
    area = d.define(K(x), Integral(S(y), (y, x, oo)), where=x >= 0)
    d.show(K(x) > 0, where=x >= 0, by=area)
    excess = d.define(e(x), K(x) / S(x), where=x >= 0)
    d.show(e(x) > 0, where=x >= 0, by=excess)
    whole = d.chain(S(0)).equals(1, by=(claims["tail"], claims["mass"]))
    slope = d.chain(prime(K)(x), where=x > 0).equals(-S(x), by=area)
    cumulative = (
        d.chain(Integral(1 / e(y), (y, 0, x)), where=x >= 0)
        .equals(Integral(S(y) / K(y), (y, 0, x)), by=excess)
        .equals(log(K(0)) - log(K(x)), by=(antiderivative(-log(K(y))), slope))
    )
    formula = e(0) / e(x) * exp(-Integral(1 / e(y), (y, 0, x)))
    d.result(Eq(S(x), formula), where=x >= 0)
    (
        d.chain(S(x), where=x >= 0)
        .equals(e(0) / e(x) * (K(x) / K(0)), by=(excess, whole))
        .equals(formula, by=cumulative)
    )
    d.pitfall(exp(-Integral(e(y), (y, 0, x))), "it is the reciprocal of e that acts as a rate")
