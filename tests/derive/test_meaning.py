"""A derivation is not accepted if its result is false as it is read, and a sound twin still is."""

import pytest
from sympy import (
    Abs,
    Derivative,
    Eq,
    Gt,
    Integral,
    Lambda,
    Le,
    Limit,
    Max,
    Min,
    Or,
    Piecewise,
    Rational,
    Sum,
    Symbol,
    atan,
    exp,
    floor,
    oo,
    pi,
    sqrt,
    symbols,
)

from symrisk import (
    BY_THE_MASS,
    AnyClaims,
    Asymptotic,
    Bernoulli,
    BirthProcess,
    CompoundSum,
    Continuous,
    Counts,
    Covariance,
    CramerLundberg,
    CustomLaw,
    Decreasing,
    Distributed,
    Exists,
    Expectation,
    Exponential,
    Finite,
    ForAll,
    GamblersRuin,
    Gamma,
    Geometric,
    Increasing,
    Normal,
    Pareto,
    Poisson,
    Probability,
    RenewalLoss,
    RenewalProcess,
    Status,
    Supremum,
    SurplusProcess,
    TwoRisks,
    Uniform,
    Variance,
    derivation,
    function,
    has_law,
    prime,
    same_event,
    verify,
)
from symrisk.latex.printer import plain
from symrisk.notation import (
    M,
    N,
    R,
    S,
    T,
    W,
    X,
    Y,
    c,
    g,
    h,
    k,
    lam,
    mu,
    p,
    psi,
    r,
    s,
    t,
    u,
    x,
    y,
    z,
)
from symrisk.theorems import MARKOV, RUIN_VANISHES

HALF = Rational(1, 2)
ENTRIES, COMPLAINTS = {}, {}


def entered(name, body, complaint=None):
    ENTRIES[name] = derivation("test/" + name.replace("_", "-").replace(" ", "-"), "")(body)
    COMPLAINTS[name] = complaint


def sound(body):
    entered(body.__name__, body)


def faulty(complaint):
    return lambda body: entered(body.__name__, body, complaint)


def shown(d, claim, where=(), by=()):
    d.result(claim, where=where)
    d.show(claim, where=where, by=by)


def table(setting, rows):
    """Each row has a name, the complaint or None, and what is shown, perhaps with its `where`."""
    for name, complaint, make in rows:

        def body(d, make=make):
            setting(d)
            shown(d, *(made if isinstance(made := make(), tuple) else (made,)))

        entered(name, body, complaint)


def nothing(d):
    pass


def classical(d):
    process = CramerLundberg(claims=AnyClaims(), intensity=lam, premium=c)
    d.model(process)
    d.assume(process.net_profit())


def surplus(d):
    classical(d)
    d.model(SurplusProcess())


# Infinity

AREA = Integral(g(x), (x, 0, oo))


def area_with(name, complaint, relation, example):
    def body(d):
        d.assume(Continuous(g(x), (x, 0, oo)), relation())
        d.example({g: Lambda(x, example)})
        shown(d, Finite(AREA))

    entered(name, body, complaint)


DIVERGES = "not known to converge"
area_with("reciprocal of an area", DIVERGES, lambda: 1 / AREA < 2, exp(-x))
area_with("exponential of an area", DIVERGES, lambda: exp(-AREA) < HALF, exp(-x))
area_with("capped area", DIVERGES, lambda: Eq(Min(AREA, HALF), HALF), exp(-x))
area_with("angle of an area", DIVERGES, lambda: atan(AREA) > 0, exp(-x))
area_with("positive reciprocal", None, lambda: Eq(1 / AREA, 1), exp(-x))
area_with("positive exponential", None, lambda: Eq(exp(-AREA), exp(-1)), exp(-x))
area_with("scaled area", None, lambda: 2 * AREA + 1 < 5, exp(-x))


@faulty("not known to be finite")
def mean_behind_an_exponential(d):
    d.model(Counts({N: Geometric(prob=Rational(1, 3))}))
    d.chain(exp(-Expectation(3**N))).equals(0, by=BY_THE_MASS)
    d.result(Eq(Expectation(3**N + 1) - Expectation(3**N), 1))
    d.chain(Expectation(3**N + 1) - Expectation(3**N)).equals(1)


@faulty("no example was found")
def positive_but_infinite_area(d):
    d.define(g(x), 1)
    d.assume(AREA > 0)
    shown(d, Finite(AREA))


@faulty("a member is infinite")
def infinite_without_saying_so(d):
    shown(d, Integral(1 / x, (x, 1, oo)) > 5)


@sound
def survival_is_positive(d):
    survival = d.assume(Eq(y, exp(-g(0))))
    d.example({g: Lambda(x, x), y: 1})
    d.result(y > 0)
    d.chain(y).equals(exp(-g(0)), by=survival).greater_than(0)


@faulty("a hypothesis")
def infinite_value_for_a_function(d):
    d.use("test/survival-is-positive", g=Lambda(x, Integral(1, (t, 0, oo))), y=0)
    d.result(Gt(0, 0, evaluate=False))


@sound
def argument_is_finite(d):
    d.assume(Eq(h(AREA), 0))
    d.example({g: Lambda(x, exp(-x)), h: Lambda(x, 0)})
    d.assume(Continuous(g(x), (x, 0, oo)))
    shown(d, Finite(AREA))


@faulty("a hypothesis")
def infinite_argument(d):
    d.use("test/argument-is-finite", g=Lambda(x, 2), h=Lambda(x, exp(-x)))
    d.result(Finite(Integral(2, (x, 0, oo))))


table(
    surplus,
    [
        ("ruin time is real", "may be ∞", lambda: Finite(T)),
        ("discount at ruin is positive", "may be ∞", lambda: exp(-T) > 0),
        ("ruin time cancels", "", lambda: Eq(Probability(T < T + 1), 1)),
        ("ruin after a positive time", "", lambda: (T < oo, T > 0)),
        ("ruin by some time", "", lambda: Eq(Probability(Exists(t, t > 0, T < t)), 1)),
        ("discount at ruin", None, lambda: exp(-T) >= 0),
        ("stopped time", None, lambda: Min(T, t) <= t),
        ("survival to a horizon", None, lambda: Eq(Probability(T > t), 1 - Probability(T <= t))),
        ("longer horizon", None, lambda: (Probability(T <= s) <= Probability(T <= t), s < t)),
        ("no horizon", None, lambda: Probability(T <= t) <= Probability(T < oo)),
    ],
)
table(
    lambda d: d.model(RenewalLoss(rate=lam, premium=c)),
    [("passage is certain", "", lambda: RenewalLoss.passage < oo)],
)


@faulty("")
def ruin_is_the_sure_event(d):
    surplus(d)
    d.result(Eq(Probability(T < oo), 1))
    d.chain(Probability(T < oo)).equals(1, by=same_event(T - 1 < T))


@sound
def any_variable_is_real(d):
    shown(d, exp(-T) > 0)


@faulty("a hypothesis")
def lemma_at_the_ruin_time(d):
    surplus(d)
    d.use("test/any-variable-is-real")
    d.result(exp(-T) > 0)


@faulty("a hypothesis")
def theorem_at_the_ruin_time(d):
    surplus(d)
    d.cite(MARKOV, Y=Abs(T), a=1)
    d.result(Probability(Abs(T) >= 1) <= Expectation(Abs(T)))


# Hypotheses


@sound
def chance_is_at_most_one(d):
    d.model(Counts({N: Bernoulli(prob=g(0))}))
    d.example({g: Lambda(x, HALF)})
    d.result(g(0) <= 1)
    d.chain(g(0)).equals(Probability(Eq(N, 1)), by=BY_THE_MASS).at_most(1)


@faulty("a hypothesis")
def chance_of_two(d):
    d.use("test/chance-is-at-most-one", g=Lambda(x, 2))
    d.result(Le(2, 1, evaluate=False))


@pytest.mark.parametrize(
    ("model", "assumed"),
    [
        (Exponential(rate=g(1)), ["g(1) > 0"]),
        (Uniform(low=g(0), high=1), ["g(0) < 1"]),
        (Normal(mu=Expectation(Y), sigma=1), ["E[Y] is finite"]),
        (GamblersRuin(prob=g(0), target=3), ["g(0) > 0", "g(0) < 1"]),
        (CramerLundberg(claims=Uniform(low=r, high=2), premium=3), ["r < 2", "r ≥ 0"]),
        (CramerLundberg(claims=Pareto(shape=2, scale=r), premium=3), ["r > 0"]),
        (Gamma(shape=sqrt(2), rate=pi), []),
    ],
)
def test_a_model_assumes_all_that_its_parameters_need(model, assumed):
    assert list(map(plain, model._setting().assumptions.values())) == assumed


def conditions(setting, *rows):
    for name, is_possible, make in rows:
        complaint = None if is_possible else "conflict"
        table(setting, [(name, complaint, lambda make=make: (Eq(z + z, 2 * z), make()))])


conditions(
    nothing,
    ("two signs", False, lambda: (ForAll(x, x > 0, g(x) > 0), g(3) < 0)),
    ("two ranges", False, lambda: (ForAll(x, (), g(x) > x**2), ForAll(x, (), g(x) < 0))),
    ("two values", False, lambda: (Eq(g(1) + g(2), 1), Eq(g(1), 2), g(2) > 0)),
    ("rise and fall", False, lambda: (Increasing(g(x), (x, 0, oo)), g(3) > g(4))),
    ("bound and limit", False, lambda: (ForAll(x, (), g(x) < 1), Eq(Limit(g(x), x, oo), 2))),
    ("bound and area", False, lambda: (ForAll(x, x >= 0, g(x) >= 1), Finite(AREA))),
    ("negative variance", False, lambda: Variance(X) < 0),
    ("variance of a constant", False, lambda: (Eq(Expectation(X**2), 1), Eq(Expectation(X), 2))),
    ("probability above one", False, lambda: Probability(X > 1) > 1),
    ("two laws", False, lambda: (has_law(N, Poisson(mean=1)), has_law(N, Poisson(mean=2)))),
    ("law with a negative rate", False, lambda: (has_law(X, Exponential(rate=r)), r < 0)),
    ("law and its mean", False, lambda: (has_law(N, Poisson(mean=2)), Expectation(N) > 3)),
    (
        "correlation above one",
        False,
        lambda: (Eq(Variance(X), 4), Variance(Y) < 1, Covariance(X, Y) > 2),
    ),
    ("mass beyond the mean", False, lambda: (X > 0, Expectation(X) < 2, Probability(X > 8) > HALF)),
    ("too much mass", False, lambda: (Probability(X < 0) > HALF, Probability(X > 1) > HALF)),
    ("mean of a convex function", False, lambda: (Expectation(X) > 0, Expectation(exp(X)) < 1)),
    ("slope and values", False, lambda: (ForAll(x, x > 0, prime(g)(x) < 0), g(1) < g(3))),
    ("no case is possible", False, lambda: Or(Abs(g(0)) < 0, Probability(X > 0) < 0)),
    (
        "full correlation",
        True,
        lambda: (Eq(Variance(X), 4), Eq(Variance(Y), 1), Covariance(X, Y) >= 2),
    ),
    ("markov is sharp", True, lambda: (X >= 0, Eq(Expectation(X), 2), Probability(X >= 4) >= HALF)),
    (
        "terms and their sum",
        False,
        lambda: (ForAll(k, k >= 1, g(k) > HALF), Finite(Sum(g(k), (k, 1, oo)))),
    ),
    ("all and some", False, lambda: (ForAll(x, x > 0, g(x) <= 2), Exists(x, x > 1, g(x) > 3))),
    ("mean of the small claims", False, lambda: Expectation(X, X < 2) > 3),
    (
        "overdispersed binomial",
        False,
        lambda: (has_law(N, Bernoulli(prob=r)), r > 0, r < 1, Variance(N) > r),
    ),
    ("negative mass", False, lambda: (has_law(N, Bernoulli(prob=r)), r > 2)),
    ("negative shape", False, lambda: (has_law(X, Gamma(shape=r, rate=2)), r < -1)),
    ("narrow window", True, lambda: (g(1) ** 2 > 2, g(1) ** 2 < 2 + Rational(1, 10**9))),
    ("irrational value", True, lambda: Eq(exp(g(1)) + g(1), 5)),
    ("functional equation", True, lambda: ForAll((x, y), (), Eq(g(x + y), g(x) * g(y)))),
    ("falling values", True, lambda: (Decreasing(g(x), (x, 0, oo)), g(3) > g(4))),
    ("infinite mean", True, lambda: Eq(Expectation(X), oo)),
)
conditions(
    lambda d: d.model(Distributed(X, Pareto(shape=2, scale=1))),
    ("finite variance of a heavy tail", False, lambda: Finite(Variance(X))),
    ("bounded heavy tail", False, lambda: X < 10),
    ("finite mean of a heavy tail", True, lambda: Finite(Expectation(X))),
)
conditions(
    lambda d: d.model(RenewalProcess(rate=lam)),
    ("waits at another rate", False, lambda: has_law(W, Exponential(rate=3 * lam))),
    ("normal waits", False, lambda: has_law(W, Normal(mu=1 / lam, sigma=1))),
    ("erlang waits", True, lambda: has_law(W, Gamma(shape=2, rate=2 * lam))),
)
conditions(
    classical,
    ("ruin above one", False, lambda: psi(2) > 1),
    ("tail with no mean", False, lambda: ForAll(x, x >= 0, Eq(S(x), 1 / (1 + x)))),
    ("tail with another mean", False, lambda: ForAll(x, x >= 0, Eq(S(x), exp(-2 * x / mu)))),
    ("small chance of ruin", True, lambda: psi(2) < Rational(1, 100)),
)
conditions(
    lambda d: d.model(TwoRisks()),
    ("correlated independent risks", False, lambda: Covariance(X, Y) > 0),
    ("negative mean of a risk", False, lambda: Expectation(X) < 0),
)
conditions(
    lambda d: d.model(CompoundSum()),
    ("count with a density", False, lambda: has_law(N, Exponential(rate=1))),
    ("count between two integers", False, lambda: (N > 0, N < 1)),
)

# Dependent quantities

DEPENDS = "would be taken for a constant"


def tied(d):
    d.assume(x > 0, Eq(y, 2 * x), Eq(z, y + 1))


table(
    tied,
    [
        ("derivative through two ties", DEPENDS, lambda: Eq(Derivative(z, x), 0)),
        ("limit of a tied symbol", DEPENDS, lambda: Eq(Limit(y / x, x, oo), 0)),
        ("integral of a tied symbol", DEPENDS, lambda: Eq(Integral(y, (x, 0, 1)), y)),
        ("order of a tied symbol", DEPENDS, lambda: Asymptotic(x + z, x, x, oo)),
        ("supremum of a tied symbol", DEPENDS, lambda: Eq(Supremum(y - x, (x, 0, 1)), y)),
        ("shape of a tied symbol", DEPENDS, lambda: Decreasing(y, (x, 0, 1))),
        ("integral in another letter", None, lambda: Eq(Integral(y, (t, 0, x)), x * y)),
    ],
)
table(
    nothing,
    [
        ("sum of a tied symbol", DEPENDS, lambda: (Eq(Sum(y, (k, 1, 3)), 3 * y), Eq(y, k**2))),
        ("tie by inequalities", DEPENDS, lambda: (Eq(Derivative(y, x), 0), (y <= x, x <= y))),
        ("tie by cases", DEPENDS, lambda: (Eq(Derivative(y, x), 0), Or(Eq(y, x), Eq(y, -x)))),
        ("pushed along", DEPENDS, lambda: (Eq(Limit(y / x, x, oo), 0), y > x)),
        ("free within a range", None, lambda: (Eq(Derivative(x * y, x), y), y >= x)),
        (
            "mean in its parameter",
            DEPENDS,
            lambda: (Eq(Derivative(Expectation(X), mu), 0), Eq(Expectation(X), mu)),
        ),
        (
            "tail in its rate",
            DEPENDS,
            lambda: (Eq(Derivative(S(1), r), 0), ForAll(x, x > 0, Eq(S(x), exp(-r * x)))),
        ),
        ("quantile in its level", DEPENDS, lambda: (Eq(Derivative(x, r), 0), Eq(S(x), 1 - r))),
        (
            "slope at a quantile",
            None,
            lambda: (Eq(Derivative(2 * S(x), x), 2 * prime(S)(x)), (Eq(S(x), r), prime(S)(x) < 0)),
        ),
    ],
)
table(classical, [("ruin in the mean claim", DEPENDS, lambda: Eq(Limit(psi(1), mu, 0), psi(1)))])


def lundberg(d):
    d.assume(lam > 0, c > 0, R > 0, Eq(lam * (M(R) - 1), c * R), Finite(prime(M)(R)))
    d.example({M: Lambda(x, 1 + x + x**2), R: c / lam - 1})


table(
    lundberg,
    [
        ("root in the claim rate", DEPENDS, lambda: Eq(Derivative(lam * R, lam), R)),
        (
            "slope at the root",
            None,
            lambda: Eq(Derivative(lam * M(R) - c * R, R), lam * prime(M)(R) - c),
        ),
    ],
)


@faulty(DEPENDS)
def tie_after_the_step(d):
    d.chain(Derivative(y, x)).equals(0)
    d.assume(Eq(y, x**3))
    d.result(Eq(Derivative(y, x), 0))


@faulty(DEPENDS)
def inverse_of_a_definition(d):
    d.define(y, 2 * x)
    shown(d, Eq(Derivative(x, y), 0))


# What prints as something else

CONSTANT, TWICE = "is a constant", "both written"
LOSS, OWN_X = Symbol("L"), Symbol("x", positive=True)
table(
    nothing,
    [
        ("plain loss", CONSTANT, lambda: Eq(Expectation(LOSS**2), Expectation(LOSS) ** 2)),
        ("plain letter", CONSTANT, lambda: Eq(Variance(x), 0)),
        (
            "plain wait",
            CONSTANT,
            lambda: (Eq(Variance(X - Symbol("W")), Variance(X)), Finite(Variance(X))),
        ),
        ("plain function", CONSTANT, lambda: Eq(Covariance(g(1), g(2)), 0)),
        (
            "one plain risk",
            CONSTANT,
            lambda: (Eq(Variance(X + Symbol("Y")), Variance(X)), Finite(Variance(X))),
        ),
        (
            "mean of a constant",
            None,
            lambda: (Eq(Expectation(X + c), Expectation(X) + Expectation(c)), Finite(Variance(X))),
        ),
        ("two letters x", TWICE, lambda: Eq(Integral(OWN_X, (x, 0, 1)), OWN_X)),
        ("two lambdas", TWICE, lambda: Eq(Derivative(Symbol("λ"), lam), 0)),
        ("two functions g", TWICE, lambda: (g(0) < function("g", random=True)(0),) * 2),
        ("own letter beside a bound one", None, lambda: Integral(x, (x, 0, OWN_X)) > 0),
    ],
)


@faulty(CONSTANT)
def plain_letter_in_a_definition(d):
    spread = d.define(y, Variance(LOSS))
    shown(d, Eq(y, 0), by=spread)


@faulty(TWICE)
def two_letters_in_a_definition(d):
    square = d.define(g(x), OWN_X**2)
    shown(d, Eq(g(1), g(2)), by=square)


@faulty(TWICE)
def assumption_on_the_other_letter(d):
    d.assume(x < 0)
    shown(d, OWN_X > 0)


def test_the_flags_of_a_symbol_are_listed():
    def body(d):
        shown(d, Eq(Abs(OWN_X) + (-1) ** (2 * Symbol("m", integer=True)), OWN_X + 1))

    (result,) = verify(derivation("test/flags", "")(body), jobs=1)
    assert list(map(plain, result._outline.flagged)) == ["x > 0", "m is a whole number"]


# Supports and kinks


@faulty("a hypothesis")
def tail_beyond_the_support(d):
    claims = CustomLaw(tail="(1 - x^2/4)*exp(-x)", high=2)  # the bare formula has the area 1/2
    process = CramerLundberg(claims=claims, premium=Rational(3, 5))  # and the mean is 0.703
    d.model(process)
    d.cite(RUIN_VANISHES, process, mu=HALF)
    d.result(Eq(Limit(psi(u), u, oo), 0))


@sound
def bounded_claims(d):
    process = CramerLundberg(claims=Uniform(low=0, high=2), premium=2)
    d.model(process)
    d.cite(RUIN_VANISHES, process)
    d.result(Eq(Limit(psi(u), u, oo), 0))


@faulty("")
def state_beyond_the_last(d):
    model = d.model(BirthProcess(rate="2 - k"))
    shown(d, p(3, 3, 0, 1) > 1, by=model["no jump"])


TINY, ROOT = Rational(1, 10**12), sqrt(7654321)
table(
    lambda d: d.assume(x > 0),
    [
        ("narrow bump", "", lambda: Eq(Max(TINY - Abs(x**3 - 987654), 0), 0)),
        (
            "narrow area",
            "",
            lambda: Eq(Integral(Max(y - (x**2 - 987654) ** 2, 0), (y, 0, TINY)), 0),
        ),
        ("narrow case", "", lambda: Eq(Piecewise((1, Abs(x**2 - 3) < TINY), (0, True)), 0)),
        ("single point", "", lambda: Eq(Piecewise((1, Eq(x**5 + x, 3)), (0, True)), 0)),
        (
            "narrow tent",
            "",
            lambda: Eq(Abs(x - ROOT) + Abs(x - ROOT - 2 * TINY), 2 * Abs(x - ROOT - TINY)),
        ),
        (
            "narrow step",
            "",
            lambda: Eq(floor(x**2 + pi + TINY**3), floor(x**2 + pi)),
        ),
    ],
)


def test_a_true_step_with_kinks_is_still_tested():
    series = Sum(1 / k**2, (k, 1, oo))

    def body(d):
        shown(d, Eq(Max(x, 1) * series + Min(x, 1) * series, (x + 1) * pi**2 / 6))

    assert verify(derivation("test/kinks", "")(body), jobs=1)[0].verdict.status is Status.TESTED


@pytest.fixture(scope="module")
def results():
    return dict(zip(ENTRIES, verify(*ENTRIES.values(), jobs=1), strict=True))


@pytest.mark.parametrize("name", ENTRIES)
def test_the_verdict_and_its_reason(name, results):
    failures = [c for c in results[name]._checks if not c.verdict.confirmed]
    said = [f"{check.role}: {check.verdict.reason}" for check in failures]
    if COMPLAINTS[name] is None:
        assert (said, results[name].verdict.status) == ([], Status.PROVED)
    else:
        assert not results[name].verdict.confirmed
        assert any(COMPLAINTS[name] in each for each in said), said
        assert not any("internal error" in each or "no chain ends" in each for each in said), said


def test_a_name_that_shares_a_letter_with_the_variable_of_a_limit_is_not_held_constant():
    unit, double, triple = symbols("unit double triple")

    def body(d):
        d.assume(unit > 0)
        d.define(double, 2 * unit)
        d.define(triple, 3 * unit)
        shown(d, Eq(Limit(triple / double, double, oo), 0))  # the ratio is always 3/2

    (result,) = verify(derivation("test/ratio", "")(body), jobs=1)
    assert not result.verdict.confirmed
    assert any("depends" in check.verdict.reason for check in result._checks)


@pytest.mark.parametrize("through", ["a symbol", "a mean"])
def test_a_bound_carries_a_name_along_with_the_variable_of_a_limit(through):
    low, middle, high = symbols("low middle high")

    def body(d):
        if through == "a symbol":
            d.assume(low > 0, middle > low, high > middle)
        else:
            d.model(Distributed(X, Exponential(rate=middle)))
            d.assume(low > 0, Expectation(X) > low)
        above = high if through == "a symbol" else Expectation(X)
        shown(d, Eq(Limit(above / low, low, oo), 0))  # the ratio is always above 1

    assert not verify(derivation("test/bound", "")(body), jobs=1)[0].verdict.confirmed


def test_samples_do_not_vouch_for_a_slope_at_a_kink():
    def body(d):
        shown(d, Eq(Derivative(floor(x), x), 0))

    assert not verify(derivation("test/slope", "")(body), jobs=1)[0].verdict.confirmed
