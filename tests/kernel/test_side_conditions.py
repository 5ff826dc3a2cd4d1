"""Pairs of claims that differ in one side condition: the first is proved, and the second refused.

The prover is asked directly, so that no spot check can cover for a rule.
"""

import pytest
from sympy import (
    Abs,
    And,
    Derivative,
    Eq,
    I,
    Integral,
    Limit,
    Max,
    Or,
    Piecewise,
    Product,
    Rational,
    Sum,
    asin,
    binomial,
    cos,
    erf,
    erfinv,
    exp,
    factorial,
    gamma,
    log,
    oo,
    sin,
    sqrt,
    tan,
    uppergamma,
)

from symrisk import (
    BY_THE_MASS,
    LEIBNIZ,
    Continuous,
    Exists,
    Finite,
    ForAll,
    Supremum,
    ValueAtRisk,
    difference_quotient,
    function,
    prime,
    substitution,
)
from symrisk import Expectation as E
from symrisk import Probability as P
from symrisk.kernel.exact import normal, prover
from symrisk.kernel.exact.context import Context
from symrisk.kernel.exact.densities import written_as_integrals
from symrisk.kernel.exact.failure import Diverges, Unproved
from symrisk.kernel.exact.interchanges import DOMINATED, TERM_BY_TERM
from symrisk.language import At, HasMass, Variance, as_written, rebuild
from symrisk.notation import N, X, Y, a, c, g, h, k, n, t, x, y, z

HALF = Rational(1, 2)
claim = function("X", subscripts=1, random=True)


def pair(statement, good, bad, by=()):
    """`statement` takes the one thing that differs, and gives the claim and what is known."""
    return statement(good), statement(bad), by


def under(statement, good, bad, *known, by=()):
    """The thing that differs is one assumption."""
    return (statement, good, *known), (statement, bad, *known), by


with as_written():
    SQUARE, TOTAL = Finite(E(X**2)), Sum(claim(k), (k, 0, oo))
    POWERS, SLOPE = Sum(a(k) * z**k, (k, 0, oo)), Sum(k * a(k) * z**k / z, (k, 0, oo))
    CONVERGES = ForAll(z, (z > 0, z <= 1), Finite(POWERS))
    DERIVED = ForAll(z, (z > 0, z <= 1), Finite(SLOPE))
    DENSITY = Continuous(h(x), (x, 0, oo)), Finite(Integral(h(x), (x, 0, oo)))
    PAIRS = {
        "a random point under an average": pair(
            lambda v: (Eq(At(E(x * X), x, v), E(v * X)), SQUARE), c, X
        ),
        "a random limit under an average": pair(
            lambda v: (Eq(Limit(E(x * X), x, v, "+"), E(v * X)), SQUARE), c, X
        ),
        "a random end under an average": pair(
            lambda v: (
                Eq(Derivative(Integral(E(y * X), (y, 0, t * v)), t), t * v * E(v * X)),
                *(SQUARE, v > 0, t > 0),
            ),
            c,
            X,
        ),
        "a random substitution under an average": pair(
            lambda v: (
                Eq(Integral(E(x * X), (x, 0, v)), Integral(v * E(v * y * X), (y, 0, 1))),
                *(SQUARE, v > 0, substitution(x, v * y, (y, 0, 1))),
            ),
            c,
            X,
        ),
        "a limit in place of a value that may exist": pair(
            lambda body: (Eq(At(body, x, 0), 1), Eq(Limit(g(x), x, 0, "+-"), 1)),
            sin(x) / x,
            1 / g(x),
        ),
        "a series that is spoken of in an event": under(
            Finite(TOTAL), Finite(E(TOTAL)), Eq(P(Eq(TOTAL, oo)), 1)
        ),
        "a series that is spoken of given an event": under(
            Finite(TOTAL), TOTAL < 1, Finite(E(TOTAL, X > 0))
        ),
        "a constant given an event": under(Eq(E(2, X < 0), 2), P(X < 0) > 0, X > 0),
        "an event of numbers that do not exist": pair(
            lambda v: (Finite(P(Exists(n, n >= 0, log(v + X**2) < -n))),), 1, -1
        ),
        "a mass in a real letter": pair(
            lambda v: (Eq(P(Eq(N, v)), 2 ** (-v - 1)), HasMass(N, 2 ** (-x - 1), (x, 0, oo))),
            Rational(1),
            HALF,
            by=(BY_THE_MASS,),
        ),
        "an order of complex numbers": pair(lambda v: (v + 1 > v,), c, I * c),
        "cases of a complex number": pair(
            lambda v: (rebuild(Or, (exp(v) >= 0, exp(v) < 0)),), c, I * c
        ),
        "a maximum of complex numbers": pair(lambda v: (Finite(Max(v + 1, v)),), c, I * c),
        "a case by complex numbers": pair(
            lambda v: (Finite(Piecewise((1, v + 1 > v), (0, True))),), c, I * c
        ),
        "a complex supremum": pair(lambda v: (Finite(Supremum(v - t, (t, 0, 1))),), c, I * c),
        "a complex quantile": pair(lambda v: (Finite(ValueAtRisk(v * X, HALF)),), c, I * c),
        "a complex event": pair(lambda v: (Finite(P(And(v * X > 0, Y > 0))),), c, I * c),
        "a limit at a complex point": pair(lambda v: (Eq(Limit(x, x, v, "+"), v),), c, I * c),
        "term by term on the boundary": under(
            Eq(Derivative(POWERS, z), SLOPE),
            z < 1,
            z <= 1,
            *(z > 0, CONVERGES, DERIVED),
            by=(TERM_BY_TERM,),
        ),
        "term by term in another series": pair(
            lambda term: (
                Eq(Derivative(Sum(term, (k, 0, oo)), z), Sum(k * term / z, (k, 0, oo))),
                *(z > 0, z < 1),
            ),
            z**k,
            z ** (2 * k),
            by=(TERM_BY_TERM,),
        ),
        "a mass that escapes to an end": pair(
            lambda body: (Eq(Limit(Integral(body, (x, 0, 1)), t, oo), 0),),
            exp(-t * x),
            t * exp(-t * x),
            by=(DOMINATED,),
        ),
        "a mass that escapes to infinity": pair(
            lambda body: (Eq(Limit(Integral(body, (x, 0, oo)), t, oo), 0),),
            exp(-x) / t,
            exp(-x / t) / t,
            by=(DOMINATED,),
        ),
        "domination by a function of any sign": under(
            Eq(Limit(Integral(exp(-t * x) * h(x), (x, 0, oo)), t, oo), 0),
            ForAll(x, x >= 0, h(x) >= 0),
            h(0) >= 0,
            *DENSITY,
            ForAll(t, t > 0, Finite(Integral(exp(-t * x) * h(x), (x, 0, oo)))),
            by=(DOMINATED,),
        ),
        "a difference quotient at another point": under(
            Eq(Limit((g(x) - g(0)) / x, x, 0, "+"), c),
            Eq(prime(g)(0), c),
            Eq(prime(g)(1), c),
            by=(difference_quotient(g), Eq(prime(g)(0), c)),
        ),
        "Leibniz's rule on an unbounded range": pair(
            lambda end: (
                Eq(Derivative(Integral(t * h(x), (x, 0, end)), t), Integral(h(x), (x, 0, end))),
                DENSITY[0],
            ),
            1,
            oo,
            by=(LEIBNIZ,),
        ),
        "a product through 0": under(
            Eq(Product(k + c, (k, 1, n)), gamma(n + c + 1) / gamma(c + 1)), c > -1, c > -2, n >= 1
        ),
        "a product with reversed limits": under(Eq(Product(2, (k, 1, n)), 2**n), n >= 0, n >= -1),
        "a geometric series on its boundary": under(
            Eq(Sum(z**k, (k, 0, oo)), 1 / (1 - z)), z > -1, z >= -1, z < 1
        ),
        "a geometric sum of ones": under(
            Eq((1 - z) * Sum(z**k, (k, 0, n)) / (1 - z ** (n + 1)), 1), z > 1, z >= 1, n >= 0
        ),
        "a binomial sum that is cut short": pair(
            lambda top: (Eq(Sum(binomial(n, k), (k, 0, top)), 2**n), n >= 1), n, n - 1
        ),
        "an exponential series from a later term": pair(
            lambda first: (Eq(Sum(z**k / factorial(k), (k, first, oo)), exp(z)),), 0, 1
        ),
        "the gamma function at a pole": under(Eq(gamma(c + 1), c * gamma(c)), c > 0, c >= 0),
        "an incomplete gamma function at 0": under(Eq(uppergamma(c, 0), gamma(c)), c > 0, c > -1),
        "a beta integral that diverges": under(
            Finite(Integral(x ** (c - 1) * sqrt(1 - x), (x, 0, 1))), c > 0, c > -1
        ),
        "an arcsine beyond 1": under(Eq(sin(asin(c)), c), c <= 1, c <= 2, c >= 0),
        "an inverse error function at 1": under(Eq(erf(erfinv(c)), c), c < 1, c <= 1, c >= 0),
        "a tangent at its pole": under(Eq(tan(c) * cos(c), sin(c)), cos(c) > 0, cos(c) >= 0),
        "a power of a power": under(Eq((c**2) ** HALF, c), c > 0, c < 0),
        "a root of a product": under(Eq(sqrt(c * t), sqrt(c) * sqrt(t)), c > 0, c < 0, c * t > 0),
        "a base of 1": under(Eq(log(c**2, c), 2), c > 1, c >= 1),
        "a derivative at a kink": under(Eq(Derivative(Abs(x), x), 1), x > 0, x >= 0),
        "a rate of growth that may be 0": under(Eq(Limit(x**c, x, oo), 0), c < 0, c <= 0),
    }


def prove(parts, by):
    statement, *known = (part for part in parts if hasattr(part, "args"))
    rules = [part for part in parts if not hasattr(part, "args")]
    established = [reason for reason in by if not hasattr(reason, "args") or reason in known]
    prover.prove(statement, Context(finite_members=True).given(*known), (*rules, *established))


@pytest.mark.parametrize("name", PAIRS)
def test_the_side_condition_decides(name):
    good, bad, by = PAIRS[name]
    prove(good, by)
    with pytest.raises(Unproved):
        prove(bad, by)


def test_a_divergent_term_does_not_make_the_integral_diverge():
    """It converges for g(x) = −x, and divergence would count as a witness."""
    with as_written():
        integral, known = Integral(x + g(x), (x, -oo, oo)), Continuous(g(x), (x, -oo, oo))
    with pytest.raises(Unproved) as failure:
        normal.form(integral, Context().given(known))
    assert not isinstance(failure.value, Diverges)


def test_a_conditional_variance_is_not_evaluated_as_a_covariance():
    assert written_as_integrals(Variance(X, Y), ()) == Variance(X, Y)
