"""Verdicts on claims whose truth is textbook mathematics."""

from dataclasses import replace

import pytest
import sympy as sp
from sympy import (
    Abs,
    Derivative,
    Eq,
    Ge,
    I,
    Le,
    Max,
    Min,
    Ne,
    Piecewise,
    Rational,
    asin,
    atan,
    binomial,
    cos,
    cosh,
    exp,
    factorial,
    floor,
    gamma,
    log,
    oo,
    pi,
    sin,
    sinh,
    sqrt,
)

from symrisk.kernel import Claim, Status
from symrisk.kernel.arguing import argue
from symrisk.kernel.claim import Background
from symrisk.kernel.decision import decide
from symrisk.language import Asymptotic, At, as_written, free_symbols, function, ranged

a, b, c, m, p, q, s, t, x, y = sp.symbols("a b c m p q s t x y")
n, k = sp.symbols("n k", integer=True)
f = function("f")
half = Rational(1, 2)
TINY = Rational(1, 10**25)


def integral(body, variable, low, high):
    return ranged(sp.Integral, body, variable, low, high)


def total(body, variable, low, high):
    return ranged(sp.Sum, body, variable, low, high)


def lim(body, variable, point, side="+-"):
    return sp.Limit(body, variable, point, side)


def stated(statement, *assumptions):
    return Claim(statement, assumptions)


def loose(statement):
    return Claim(statement, unstated=free_symbols(statement))


with as_written():
    PROVED = {
        "power through exp": loose(Eq(exp(-b * log(x)), x**-b)),
        "shifted Gumbel": loose(Eq(7 * exp(-x / s), exp(-(x - s * log(7)) / s))),
        "scaled power": loose(Eq(6 * (x / s) ** -a, (x / (6 ** (1 / a) * s)) ** -a)),
        "power of a quotient": loose(Eq(x ** (a * c) / (b + x**c) ** a, (x**c / (b + x**c)) ** a)),
        "constraint": stated(Eq(p**2 - q**2, p - q), Eq(p + q, 1)),
        "force of interest": Claim(
            Eq(exp(-s) * (1 + x), 1), (Eq(s, log(1 + x)),), frozenset({s, x})
        ),
        "hyperbolic": stated(Eq(cosh(x) + sinh(x), exp(x))),
        "double angle": stated(Eq(cos(2 * x), 1 - 2 * sin(x) ** 2)),
        "root of a square": stated(Eq(sqrt(x**2 + 4 * x + 4), Abs(x + 2))),
        "layers": stated(Eq(Max(x - m, 0) + Min(x, m), x)),
        "indicator": stated(Eq(Piecewise((1, x < m), (0, True)) * (m - x), Max(m - x, 0))),
        "half-integer gamma": stated(Eq(gamma(Rational(5, 2)), 3 * sqrt(pi) / 4)),
        "absorption": loose(Eq(k * binomial(a, k), a * binomial(a - 1, k - 1))),
        "arbitrary function": stated(Eq((f(x) + 1) ** 2 - 2 * f(x), f(x) ** 2 + 1)),
        "derivative": stated(
            Eq(Derivative(x**a * exp(-x), x), (a - x) * x ** (a - 1) * exp(-x)), x > 0
        ),
        "derivative at 0": loose(Eq(At(Derivative((b / (b - t)) ** a, t), t, 0), a / b)),
        "Box-Cox limit": loose(Eq(lim((x**a - 1) / a, a, 0), log(x))),
        "limit of a derivative": loose(Eq(lim(Derivative(x**a, a), a, 0), log(x))),
        "compound interest": loose(Eq(lim((1 + a / n) ** (n * t), n, oo), exp(a * t))),
        "tail ratio": loose(
            Eq(lim((1 - exp(-((t * x) ** -a))) / (1 - exp(-(x**-a))), x, oo), t**-a)
        ),
        "slow variation": loose(Eq(lim(log(log(t * x)) / log(log(x)), x, oo), 1)),
        "limit by cases": stated(
            Eq(lim(x**c, x, oo), Piecewise((oo, c > 0), (1, Eq(c, 0)), (0, c < 0)))
        ),
        "Stirling": stated(Asymptotic(factorial(n), sqrt(2 * pi * n) * n**n * exp(-n), n, oo)),
        "arctangent tail": stated(Asymptotic(pi / 2 - atan(x), 1 / x, x, oo)),
        "Laplace transform": loose(Eq(integral(exp(-(b - t) * x), x, 0, oo), 1 / (b - t))),
        "beyond the abscissa": stated(Eq(integral(exp((t - b) * x), x, 0, oo), oo), t >= b),
        "gamma integral": loose(
            Eq(integral(x ** (a - 1) * exp(-(b - t) * x), x, 0, oo), gamma(a) / (b - t) ** a)
        ),
        "Weibull moment": loose(
            Eq(integral(c * x ** (m + c - 1) * exp(-(x**c)), x, 0, oo), gamma(1 + m / c))
        ),
        "beta integral": loose(
            Eq(
                integral(x**a * (1 - x) ** b, x, 0, 1),
                gamma(a + 1) * gamma(b + 1) / gamma(a + b + 2),
            )
        ),
        "normal transform": stated(
            Eq(integral(exp(t * x - x**2 / 2), x, -oo, oo), sqrt(2 * pi) * exp(t**2 / 2))
        ),
        "distant peak": stated(Eq(integral(exp(-((x - 5000) ** 2)), x, -oo, oo), sqrt(pi))),
        "by parts": loose(
            Eq(
                integral(exp(-(y**2)) / y**2, y, x, oo),
                exp(-(x**2)) / x - 2 * integral(exp(-(y**2)), y, x, oo),
            )
        ),
        "Mills bound": stated(
            Le(integral(exp(-(y**2)), y, x, oo), integral(y / x * exp(-(y**2)), y, x, oo)), x > 0
        ),
        "convolution": loose(
            Eq(
                integral(exp(-a * (x - y)) * exp(-b * y), y, 0, x),
                (exp(-a * x) - exp(-b * x)) / (b - a),
            )
        ),
        "power on a range": loose(Eq(integral((y - s) ** (n - 1), y, s, t), (t - s) ** n / n)),
        "Lomax mean": loose(Eq(integral(x * a * b**a / (b + x) ** (a + 1), x, 0, oo), b / (a - 1))),
        "Lomax second moment": loose(
            Eq(
                integral(x**2 * a * b**a / (b + x) ** (a + 1), x, 0, oo),
                2 * b**2 / ((a - 1) * (a - 2)),
            )
        ),
        "lognormal mean": loose(
            Eq(
                integral(exp(-((log(x) - m) ** 2) / (2 * s**2)) / (s * sqrt(2 * pi)), x, 0, oo),
                exp(m + s**2 / 2),
            )
        ),
        "Cauchy mass": stated(Eq(integral(1 / (4 + x**2), x, -oo, oo), pi / 2)),
        "logarithm": stated(Eq(integral(log(x), x, 0, 1), -1)),
        "strong singularity": stated(Eq(integral(x ** Rational(-999, 1000), x, 0, 1), 1000)),
        "complex exponential": loose(
            Eq(integral(exp(I * t * x), x, 0, 2), (exp(2 * I * t) - 1) / (I * t))
        ),
        "kink": stated(Eq(integral(Abs(y), y, 0, x), x * Abs(x) / 2)),
        "exponential series": loose(
            Eq(total(s**k * exp(-m) * m**k / factorial(k), k, 0, oo), exp(m * (s - 1)))
        ),
        "cancelling series": stated(Eq(total((-80) ** k / factorial(k), k, 0, oo), exp(-80))),
        "binomial theorem": loose(
            Eq(total(binomial(n, k) * p**k * q ** (n - k), k, 0, n), (p + q) ** n)
        ),
        "negative binomial": loose(
            Eq(total(binomial(a + k - 1, k) * q**k, k, 0, oo), (1 - q) ** -a)
        ),
        "geometric mean": loose(Eq(total(k * p * (1 - p) ** (k - 1), k, 1, oo), 1 / p)),
        "Poisson second moment": loose(
            Eq(total(k**2 * exp(-m) * m**k / factorial(k), k, 0, oo), m + m**2)
        ),
        "squares": loose(Eq(total(k**2, k, 1, n), n * (n + 1) * (2 * n + 1) / 6)),
        "slow telescope": stated(
            Eq(total(1 / sqrt(log(k)) - 1 / sqrt(log(k + 1)), k, 3, oo), 1 / sqrt(log(3)))
        ),
        "Riemann sums": stated(Eq(lim(total(5 ** (k / n), k, 1, n) / n, n, oo), 4 / log(5))),
        "net profit": stated(sp.Gt(1 / m - a / c, 0), a > 0, m > 0, c > a * m),
        "probability": stated(sp.Lt(p**2, p), p > 0, p < 1),
        "discounting": stated(sp.Lt(exp(-a * t), exp(-a * s)), a > 0, s < t),
    }
    TESTED = {
        "arches": stated(Eq(integral(Abs(cos(x)), x, 0, 3 * pi), 6)),
        "binomial series": stated(
            Eq((1 + x) ** a, total(binomial(a, k) * x**k, k, 0, oo)), Abs(x) < half
        ),
        "modulus": stated(Eq(Abs(exp(I * t)), 1)),
        "tangent line": stated(Ge(exp(x), 1 + x)),
        "rounded": Claim(Eq(exp(-1), Rational(3679, 10000)), tolerance=Rational(1, 20000)),
    }
    REFUTED = {
        "sign of an exponent": loose(Eq((t * x) ** b / x**b, t**-b)),
        "misplaced power": loose(Eq(a**n * integral(n * y ** (n - 1), y, 0, t), a * t**n)),
        "inverted beta": loose(
            Eq(
                integral(x**a * (1 - x) ** b, x, 0, 1),
                gamma(a + b + 2) / (gamma(a + 1) * gamma(b + 1)),
            )
        ),
        "no closed form": loose(Eq(integral(x ** (a + x), x, 0, 1), 2 + a)),
        "wrong limit": loose(Eq(lim((1 + a / n) ** n, n, oo), exp(-a))),
        "short range": stated(Eq(integral(exp(-x), x, 0, 200), 1)),
        "normal tails": stated(Eq(integral(exp(-(x**2)), x, -12, 12), sqrt(pi))),
        "beyond 150 digits": stated(Eq(1 + exp(-1000), 1)),
        "signed scale": stated(
            Eq(integral(exp(-(a**2) * x**2), x, 0, oo), sqrt(pi) / (2 * a)), Ne(a, 0)
        ),
        "true at integers": stated(Eq(integral(sin(pi * a * x) ** 2, x, 0, 1), half), a > 0),
        "floor": stated(Eq(total(1, k, 1, floor(t)), t), t >= 1),
        "negative range": stated(Eq(integral(Abs(y), y, 0, x), x**2 / 2)),
        "near cap": stated(Eq(Abs(x - TINY), x - TINY), x > 0),
        "narrow tent": stated(Eq(Max(Rational(1, 10**30) - Abs(x - 7 * y), 0), 0), x > 0, y > 0),
        "near pole": stated(Eq(integral((y - x) ** -2, y, 0, TINY), 1 / (x - TINY) - 1 / x), x > 0),
        "distant cap": stated(Eq(Min(x, 5 * 10**10), x), x > 0),
        "branch": stated(Eq(asin(sin(x)), x), x >= 0, x <= Rational(8, 5)),
        "narrow window": stated(Le(p * (1 - p), Rational(249999, 10**6)), p > 0, p < 1),
        "late failure": stated(Eq(total(binomial(n, k), k, 0, 20), 2**n), n > 0),
        "outside the disc": stated(Eq(total(x**k, k, 0, oo), 1 / (1 - x)), x > 1),
        "infinite mean": stated(Eq(integral(x**-a, x, 1, oo), 1 / (a - 1)), a > 0, Ne(a, 1)),
        "Grandi": stated(Eq(total((-1) ** k, k, 0, oo), half)),
        "pole inside": stated(Eq(integral(1 / (x - 2) ** 2, x, 0, 4), -1)),
        "principal value": stated(Eq(integral(1 / x, x, -1, 3), log(3))),
        "two sides": stated(Eq(lim(x / Abs(x), x, 0), 1)),
        "late turn": stated(Eq(lim(log(x) ** 20 / x ** Rational(1, 20), x, oo), oo)),
        "positive arches": stated(Eq(integral(Max(cos(x), 0), x, 0, 4 * pi), 2)),
        "not additive": stated(Eq(f(x + y), f(x) + f(y))),
        "not asymptotic": stated(Asymptotic(exp(x + sqrt(x)), exp(x), x, oo)),
        "wrong digit": Claim(Eq(exp(-1), Rational(3678, 10000)), tolerance=Rational(1, 20000)),
    }
    NEVER_CONFIRMED = {
        "ends that meet at infinity": stated(
            Eq(lim(integral(exp(1 / y) / y, y, x, 3 * x), x, oo), 0)
        ),
        "range that may be empty": stated(Eq(integral(3 * x**2 / a**3, x, 0, a), 1), a >= 0),
        "outer range": stated(
            Le(sp.Integral(1, (x, 0, 1), (y, 0, a)), sp.Integral(3, (x, 0, 1), (y, 0, b))),
            a > 0,
            b > 0,
        ),
        "assumption on a namesake": stated(
            Eq(Derivative(integral(Abs(y - x), y, 0, 1), x), -1), x > 0, x < 1, y > x
        ),
        "mixed derivative": stated(Eq(Derivative(integral(x, a, 0, y), x, y), 0), Eq(y, 2)),
        "derivative in an integer": stated(Eq(Derivative(floor(n), n), 1)),
        "narrow dip": stated(Ge(x**2 - 22 * x + Rational(120999, 1000), 0)),
        "dip at an integer": stated(sp.Lt(n**5, 2**n + 10**6), n >= 0),
        "touching": stated(sp.Lt(sin(x), 1)),
        "irrational root": stated(Ne(x**2, 3)),
        "late terms": stated(Eq(total(1 / factorial(k) + exp(-((k - 700) ** 2)), k, 0, oo), sp.E)),
        "late peak": stated(Eq(integral(exp(-x) + exp(-((x - 900) ** 4)), x, 0, oo), 1)),
        "hidden pole": stated(sp.Lt(integral(exp(-x) / (x**2 - 10**7) ** 2, x, 0, oo), 1)),
        "range set by a function": stated(Le(x, 1), x <= f(0)),
        "oscillating integral": stated(Eq(integral(cos(x), x, 0, oo), 0)),
        "oscillating limit": stated(Eq(lim(sin(x), x, oo), 0)),
        "negative argument": stated(Eq(log(x**2), 2 * log(x))),
        "contradiction": stated(Eq(x, x + 1), x > 1, x < 0),
        "float": stated(Eq(sp.Float(0.5), half)),
        "not differentiable": stated(Eq(Derivative(2 * f(x), x), 2 * Derivative(f(x), x))),
        "not integrable": stated(Eq(integral(f(x), x, 0, oo) - integral(f(x), x, 0, oo), 0)),
        "divergent difference": stated(
            Eq(integral(1 / x, x, 1, oo) - integral(1 / x, x, 1, oo), 0)
        ),
        "kink in a derivative": stated(Eq(At(Derivative(Abs(x), x), x, 0), 0)),
        "harmonic series": stated(Eq(total(1 / k, k, 1, oo), 10)),
    }
    NEVER_REFUTED = {
        "ends that meet at zero": stated(
            Eq(lim(integral(cos(y) / y, y, x, 3 * x), x, 0, "+"), log(3))
        ),
        "unknown flag": stated(Eq((-1) ** sp.Symbol("j", even=True), 1)),
        "holds for a large x": loose(Eq(Abs(x - y), x - y)),
        "holds for counts": loose(Eq(sin(pi * m), 0)),
        "holds for a negative rate": loose(Eq(lim(exp(a * x), x, oo), 0)),
        "dependent symbols": stated(Eq(Derivative(p * q, p), q - p), Eq(q, 1 - p)),
    }


@pytest.mark.parametrize("name", PROVED)
def test_proved(name):
    assert decide(PROVED[name]).status is Status.PROVED


@pytest.mark.parametrize("name", TESTED)
def test_agreement_at_points_is_not_called_a_proof(name):
    assert decide(TESTED[name]).status is Status.TESTED


@pytest.mark.parametrize("name", REFUTED)
def test_refuted_with_a_witness(name):
    verdict = decide(REFUTED[name])
    assert verdict.status is Status.REFUTED
    assert verdict.witness.left != verdict.witness.right


@pytest.mark.parametrize("name", NEVER_CONFIRMED)
def test_never_confirmed(name):
    assert not decide(NEVER_CONFIRMED[name]).confirmed


@pytest.mark.parametrize("name", NEVER_REFUTED)
def test_the_author_gets_the_benefit_of_the_doubt(name):
    assert decide(NEVER_REFUTED[name]).status is not Status.REFUTED


def test_what_was_assumed_is_listed():
    assert (t < b).canonical in [
        a.canonical for a in decide(PROVED["Laplace transform"]).assumptions
    ]


def test_a_cancelled_divisor_is_listed_as_nonzero():
    with as_written():
        claim = stated(Eq(x / x, 1))
    assert decide(claim).assumptions == (Ne(x, 0),)


def test_the_witness_is_within_the_range_and_its_values_are_right():
    witness = decide(REFUTED["negative range"]).witness
    at = Rational(witness.at["x"])
    assert at < 0
    assert (float(witness.left), float(witness.right)) == pytest.approx((-(at**2) / 2, at**2 / 2))


@pytest.mark.parametrize("name", [*REFUTED, *NEVER_CONFIRMED])
def test_the_exact_rules_refuse_without_the_help_of_the_spot_check(name):
    claim = (REFUTED | NEVER_CONFIRMED)[name]
    assert argue(replace(claim, background=Background()), searching=False).failure is not None
