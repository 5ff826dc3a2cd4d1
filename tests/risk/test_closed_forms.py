"""The kernel checks each closed form of a law against its definition, with symbolic parameters.

A quantity that is defined by an integral from a point on is checked by its slope and its limit.
What the kernel cannot prove, it tests at one generic point. The closed forms of the processes that
are not here are conclusions of derivations in the library.
"""

import re
import sys

import pytest
import sympy as sp
from sympy import Derivative, Eq, Integral, Limit, Sum, exp, log, oo

import symrisk
from symrisk import ContagionProcess, CramerLundberg, Law, PoissonProcess, Status
from symrisk.kernel import Claim, testing
from symrisk.kernel.arguing import argue
from symrisk.kernel.claim import Background
from symrisk.kernel.decision import decide
from symrisk.language import conjuncts, rebuild, substitute
from symrisk.risk.laws.counts import Count
from symrisk.risk.laws.formulas import Formulas

a, b, c, m, p, q, r, s, t, x, z = sp.symbols("a b c m p q r s t x z")
k, n = sp.symbols("k n", integer=True)
order, xi = sp.Symbol("nu"), sp.Symbol("xi", positive=True)
POINT = {a: "17/5", b: "3/2", c: "5/4", m: "1/3", p: "5/7", q: "2/7", r: "1/17", s: "1/2", t: "9/4"}
POINT |= {x: "2/3", z: "3/5", k: "2", n: "6", order: "3/4", xi: "1/5"}

WITH_A_DENSITY = [
    symrisk.Exponential(rate=b),
    symrisk.Gamma(shape=a, rate=b),
    symrisk.InverseGaussian(mean=a, shape=b),
    symrisk.Weibull(shape=a, scale=b),
    symrisk.Pareto(shape=a, scale=b),
    symrisk.Lomax(shape=a, scale=b),
    symrisk.Burr(shape1=a, shape2=c, scale=b),
    symrisk.Frechet(shape=a, scale=b),
    symrisk.LogGamma(shape=a, rate=b),
    symrisk.Lognormal(mu=m, sigma=b),
    symrisk.Normal(mu=m, sigma=b),
    symrisk.HalfNormal(sigma=b),
    symrisk.Cauchy(location=m, scale=b),
    symrisk.Gumbel(mu=m, sigma=b),
    symrisk.ExtremeValue(shape=xi, mu=m, sigma=b),
    symrisk.Uniform(low=b, high=a + b),
    symrisk.Beta(shape1=a, shape2=b),
    symrisk.Gamma(shape=3, rate=b),  # these three have formulas of their own
    symrisk.Weibull(shape=1, scale=b),
    symrisk.Weibull(shape=2, scale=b),
]
COUNTS = [
    symrisk.Poisson(mean=a),
    symrisk.Binomial(size=n, prob=q),
    symrisk.Bernoulli(prob=q),
    symrisk.NegativeBinomial(size=a, prob=q),
    symrisk.Geometric(prob=q),
]


def verdict(left, right, *conditions, try_a_proof=True):
    equation, conditions = rebuild(Eq, (sp.S(left), sp.S(right))), conjuncts(conditions)
    claim = Claim(equation, conditions, background=Background())
    if try_a_proof and argue(claim, searching=False).failure is None:
        return decide(claim)
    point = {symbol: sp.Rational(value) for symbol, value in POINT.items()}
    if not sp.And(*conditions).subs(point):
        point[x] = sp.Rational(7, 3)
    assert sp.And(*conditions).subs(point)
    return testing.test(Claim(at_a_point(equation, point)), False)


def at_a_point(node, point):
    if isinstance(node, Derivative):
        return at_a_point(node.doit(), point)
    if isinstance(node, sp.Eq):
        return rebuild(Eq, (at_a_point(member, point) for member in node.args))
    return substitute(node, point)


def at_the_ends(law, formula):
    return Limit(formula, x, law._lowest, "+"), Limit(formula, x, law._highest, "-")


def expectation(law, g):
    if isinstance(law, Count):
        return Sum(g(k) * law._mass(k), (k, 0, law._highest))
    if isinstance(law, symrisk.Gumbel | symrisk.ExtremeValue):  # −log F(X) is exponential
        y = sp.Symbol("y", positive=True)
        return Integral(g(law._quantile(exp(-y))) * exp(-y), (y, 0, oo))
    return Integral(g(x) * law._density(x), (x, law._lowest, law._highest))


def of_any_law(law):
    """By formula: the equations that define it, each with its conditions."""
    has_mean, twistable = law._moment_domain(sp.S.One), (law._mgf_domain(r), r < law._abscissa)

    def rate_function():  # at the twisted mean, rx − log M(r) is stationary
        cumulant = log(law._mgf(r))
        mean = sp.factor(cumulant.diff(r))
        return [(law._rate_function(mean), r * mean - cumulant, *twistable)]

    return {
        "_mean": lambda: [(law._mean(), expectation(law, lambda y: y), has_mean)],
        "_variance": lambda: [
            (law._variance(), law._moment(sp.S(2)) - law._mean() ** 2, law._moment_domain(sp.S(2)))
        ],
        "_rate_function": rate_function,
        "_twisted": lambda: [
            (law._twisted(r)._mgf(-s), law._mgf(r - s) / law._mgf(r), s > 0, *twistable)
        ],
    }


def of_a_density(law):
    inside, has_mean = law._inside(x), law._moment_domain(sp.S.One)
    f, S, level = law._density(x), law._tail(x), (p > 0, p < 1)
    power = sp.S(3) if law._lowest == -oo or law._lowest.has(m) else order

    def tail_value_at_risk():
        point = law._quantile(p)
        average = point + law._stop_loss(point) / (1 - p)
        return [(law._tail_value_at_risk(p), average, has_mean, *level)]

    return of_any_law(law) | {
        "_density": lambda: [(Derivative(S, x), -f, inside)],
        "_tail": lambda: zip(at_the_ends(law, S), (1, 0), strict=True),
        "_cdf": lambda: [(law._cdf(x), 1 - S, inside)],
        "_hazard": lambda: [(law._hazard(x) * S, f, inside)],
        "_quantile": lambda: [(law._tail(law._quantile(p)), 1 - p, *level)],
        "_norming_constant": lambda: [(law._tail(law._norming_constant(n)), 1 / n, n >= 2)],
        "_moment": lambda: [
            (law._moment(power), expectation(law, lambda y: y**power), law._moment_domain(power))
        ],
        "_stop_loss": lambda: [
            (Derivative(law._stop_loss(x), x), -S, inside, has_mean),
            (law._stop_loss(x), Integral(law._tail(z), (z, x, oo)))
            if isinstance(law, symrisk.Gumbel)
            else (at_the_ends(law, law._stop_loss(x))[1], 0, has_mean),
        ],
        "_limited_mean": lambda: [
            (law._limited_mean(x), law._mean() - law._stop_loss(x), inside, has_mean)
        ],
        "_mean_excess": lambda: [(law._mean_excess(x) * S, law._stop_loss(x), inside, has_mean)],
        "_tail_value_at_risk": tail_value_at_risk,
        "_mgf": lambda: [
            (law._mgf(r), expectation(law, lambda y: exp(r * y)), law._mgf_domain(r), sp.Ne(r, 0))
        ],
        "_tail_index": lambda: [
            (Limit(t * law._density(t * x) / f, x, oo), t ** law._tail_index(), t > 0)
        ],
    }


def of_a_count(law):
    below = (k >= 0, k + 1 < law._highest)
    top = (k >= 0, k < law._highest)
    first, second = law._panjer()
    return of_any_law(law) | {
        "_mass": lambda: [(expectation(law, lambda _: 1), 1)],
        "_panjer": lambda: [(law._mass(k + 1), (first + second / (k + 1)) * law._mass(k), *top)],
        "_exceeds": lambda: [
            (law._exceeds(sp.S.Zero), 1 - law._mass(sp.S.Zero)),
            *[(law._exceeds(k) - law._exceeds(k + 1), law._mass(k + 1), *below)]
            * (law._highest != 1),
        ],
        "_cdf": lambda: [(law._cdf(k), 1 - law._exceeds(k), *top)],
        "_moment": lambda: [(law._moment(sp.S(2)), expectation(law, lambda j: j**2))],
        "_pgf": lambda: [(law._pgf(z), expectation(law, lambda j: z**j), z > 0, z < 1)],
        "_stop_loss": lambda: [
            (law._stop_loss(sp.S.Zero), law._mean()),
            *[(law._stop_loss(k) - law._stop_loss(k + 1), law._exceeds(k), *below)]
            * (law._highest != 1),
        ],
    }


def closed_forms(law):
    """The formulas that it does not take from the definitions."""
    definitions = (of_a_count if isinstance(law, Count) else of_a_density)(law)
    for name, equations in definitions.items():
        if getattr(type(law), name) is not getattr(Law, name, None):
            yield name, equations


# Where a law lives, and which expectations are finite, is tested in test_laws.py, as are these.
RANGES = {"_lowest", "_highest", "_inside", "_beyond", "_atoms", "_conditions", "_expectation"}
RANGES |= {"_moment_domain", "_mgf_domain", "_pgf_domain", "_abscissa", "_left_abscissa"}
WITHOUT_A_VALUE = {
    (symrisk.Cauchy, name) for name in ("_mean", "_limited_mean", "_mgf", "_rate_function")
}
SLOW_TO_GIVE_UP = {  # the search for a proof, which fails
    symrisk.InverseGaussian: {"_mean", "_moment", "_mgf"},
    symrisk.Weibull: {"_twisted", "_mgf"},
    symrisk.Lomax: {"_moment"},
    symrisk.Burr: {"_moment"},
    symrisk.ExtremeValue: {"_moment"},
}
BY_CASES = {"_tail", "_quantile", "_tail_value_at_risk", "_mgf"}  # of a count


@pytest.fixture(autouse=True)
def deep_recursion():
    """As in the kernel's workers."""
    before = sys.getrecursionlimit()
    sys.setrecursionlimit(4000)
    yield
    sys.setrecursionlimit(before)


@pytest.mark.parametrize(
    ("law", "name", "equations"),
    [
        pytest.param(law, name, equations, id=f"{law}.{name}")
        for law in WITH_A_DENSITY + COUNTS
        for name, equations in closed_forms(law)
        if (type(law), name) not in WITHOUT_A_VALUE
    ],
)
def test_a_closed_form_meets_its_definition(law, name, equations):
    worth_trying = name not in SLOW_TO_GIVE_UP.get(type(law), ())
    for equation in equations():
        found = verdict(*equation, *law._conditions().values(), try_a_proof=worth_trying)
        assert found.confirmed, (equation, found)


def test_no_law_and_no_formula_is_left_out():
    built_from_others = {"Law", "Mixture", "CustomLaw", "Empirical", "Constant"}
    checked = {type(law).__name__ for law in WITH_A_DENSITY + COUNTS}
    assert checked == set(symrisk.risk.laws.__all__) - built_from_others
    for law in WITH_A_DENSITY + COUNTS:
        formulas = (name for name in vars(Formulas) if re.fullmatch("_[a-z_]*[a-z]", name))
        own = {name for name in formulas if getattr(type(law), name) is not getattr(Formulas, name)}
        allowed = RANGES | {"_continuous", "_integer_valued", "_abc_impl"}
        allowed |= BY_CASES if isinstance(law, Count) else set()
        assert own - allowed <= dict(closed_forms(law)).keys(), law


def test_a_wrong_closed_form_is_refuted():
    law = symrisk.Lomax(shape=a, scale=b)
    wrong = verdict(Derivative(law._stop_loss(x) / a, x), -law._tail(x), a > 1, b > 0, x > 0)
    assert wrong.status is Status.REFUTED


@pytest.mark.parametrize("law", [symrisk.Pareto(shape=1, scale=b), symrisk.Lomax(shape=1, scale=b)])
def test_the_limited_mean_where_the_mean_is_infinite(law):
    area = law._lowest + Integral(law._tail(z), (z, law._lowest, x))
    assert verdict(law._limited_mean(x), area, b > 0, x > b).status is Status.PROVED


@pytest.mark.parametrize(
    "process",
    [
        PoissonProcess(rate=a),
        ContagionProcess(base=a, contagion=b),
        symrisk.BirthProcess(rate=a * t),
        symrisk.BirthProcess(rate=(a + k) / (b + t)),
        symrisk.BirthProcess(rate=(7 - k) * t),
    ],
    ids=["Poisson", "contagion", "varying", "Polya", "binomial"],
)
def test_the_mean_of_a_birth_process_grows_at_its_expected_rate(process):
    mean, given = process.mean(k, s, t), (a > 0, b > 0, k >= 0, s > 0)
    assert verdict(Derivative(mean, t), process._rate(k + mean, t), t > s, *given).confirmed
    assert verdict(mean.subs(t, s), 0, *given).confirmed


@pytest.mark.parametrize(
    "claims",
    [
        symrisk.Exponential(rate=b),
        symrisk.Gamma(shape=2, rate=b),
        symrisk.Mixture({q: symrisk.Exponential(rate=b), 1 - q: symrisk.Exponential(rate=a + b)}),
    ],
    ids=repr,
)
@pytest.mark.parametrize("price", [{"loading": m}, {"premium": a}], ids=str)
def test_the_lundberg_roots_solve_the_equation(claims, price):
    process = CramerLundberg(claims=claims, intensity=c, **price)
    for root in process.lundberg_roots():
        equation = process.lundberg_equation(z)
        members = (member.subs(z, root) for member in equation.args)
        given = (a > 0, b > 0, c > 0, process.net_profit())
        assert verdict(*members, *given, try_a_proof=isinstance(claims, symrisk.Gamma)).confirmed
