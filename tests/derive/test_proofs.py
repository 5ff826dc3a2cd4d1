"""The kernel rejects each kind of faulty derivation, for the right reason."""

import pytest
from sympy import (
    Abs,
    Derivative,
    Eq,
    I,
    Integral,
    Lambda,
    Limit,
    Min,
    Ne,
    Piecewise,
    Sum,
    Symbol,
    exp,
    log,
    oo,
    pi,
    sin,
    sqrt,
)

from symrisk import (
    LHOPITAL,
    AnyClaims,
    Asymptotic,
    Continuous,
    CramerLundberg,
    Exponential,
    Finite,
    ForAll,
    Pareto,
    PoissonProcess,
    Status,
    SymriskError,
    antiderivative,
    derivation,
    escape,
    prime,
    substitution,
    verify,
)
from symrisk.kernel.proofs.moves import Theorem
from symrisk.notation import S, X, a, alpha, c, f, g, h, k, l, lam, n, psi, t, u, x, y
from symrisk.theorems import (
    FUBINI,
    KARAMATA,
    LINEAR_ODE,
    RUIN_VANISHES,
    UNIQUENESS_OF_THE_TRANSFORM,
)

SOUND, FAULTY = {}, {}


def sound(body):
    SOUND[body.__name__] = derivation("test/" + body.__name__.replace("_", "-"), "")(body)


def faulty(complaint):
    def declare(body):
        entry = derivation("test/" + body.__name__.replace("_", "-"), "")(body)
        FAULTY[body.__name__] = entry, complaint

    return declare


def shown(d, claim, **options):
    d.result(claim, where=options.get("where", ()))
    d.show(claim, **options)


def triangular_numbers(d):
    total = d.assume(Eq(a(0), 0), ForAll(k, k >= 0, Eq(a(k + 1), a(k) + k + 1)))
    d.example({a: Lambda(k, k * (k + 1) / 2)})
    d.result(Eq(a(n), n * (n + 1) / 2), where=n >= 0)
    return total, d.induction(n, Eq(a(n), n * (n + 1) / 2))


@sound
def chain_of_inequalities(d):
    d.assume(x > 1)
    d.result(1 / x**2 < 1)
    d.chain(1 / x**2).at_most(1 / x).less_than(1)


@sound
def induction(d):
    total, proof = triangular_numbers(d)
    proof.base.equals(0, by=total)
    proof.step.equals(a(n) + n + 1, by=total["1"]).equals(
        (n + 1) * (n + 2) / 2, by=proof.hypothesis
    )


@sound
def cases(d):
    claim = Eq(sqrt(x**2), Piecewise((x, x >= 0), (-x, True)))
    d.result(claim)
    d.cases(
        claim,
        d.chain(sqrt(x**2), where=x > 0).equals(x),
        d.chain(sqrt(x**2), where=x < 0).equals(-x),
        d.chain(sqrt(x**2), where=Eq(x, 0)).equals(0),
    )


@sound
def citation(d):
    d.assume(alpha > 1)
    karamata = d.cite(KARAMATA, l=Lambda(x, 1 + log(x)), p=-alpha)
    shown(d, Finite(Integral(y**-alpha * (1 + log(y)), (y, 1, oo))), by=karamata)


@faulty("the members differ")
def wrong_line(d):
    d.result(Eq((x + 1) ** 2, x * (x + 2) + 1))
    d.chain((x + 1) ** 2).equals(x**2 + x + 1).equals(x * (x + 2) + 1)


@faulty("a gap")
def gap_between_two_steps(d):
    d.result(Eq(x + x, y * y))
    d.chain(x + x).equals(2 * x).then(Eq(y**2, y * y))


@faulty("the base case is missing")
def missing_base_case(d):
    total, proof = triangular_numbers(d)
    proof.step.equals(a(n) + n + 1, by=total["1"]).equals(
        (n + 1) * (n + 2) / 2, by=proof.hypothesis
    )


@faulty("the induction step is missing")
def missing_step(d):
    total, proof = triangular_numbers(d)
    proof.base.equals(0, by=total)


@faulty("has not been established")
def hypothesis_in_the_base_case(d):
    _, proof = triangular_numbers(d)
    proof.base.equals(0, by=proof.hypothesis)
    proof.step.holds(by=proof.hypothesis)


@faulty("ends in the statement")
def step_that_stops_short(d):
    d.result(Eq(2**n, n + 1), where=n >= 0)
    proof = d.induction(n, Eq(2**n, n + 1))
    proof.base.equals(1)
    proof.step.equals(2 * 2**n)


@faulty("no chain ends in the stated result")
def other_conclusion(d):
    d.result(Eq(x * x, 2 * x))
    d.chain(x * x).equals(x**2)


@faulty("no chain ends in the stated result")
def dropped_condition(d):
    d.result(Eq(sqrt(x**2), x))
    d.chain(sqrt(x**2), where=x > 0).equals(x)


@faulty("no chain ends in the stated result")
def result_merely_assumed(d):
    d.assume(x > 0)
    d.result(x > 0)


@faulty("no result is stated")
def no_result(d):
    d.chain(x + x).equals(2 * x)


@faulty("no values were found that meet all the assumptions")
def contradictory_assumptions(d):
    d.assume(lam > 0, c > lam, c < 0)
    shown(d, Eq(c, lam))


@faulty("no example was found")
def contradictory_functions(d):
    d.assume(ForAll(x, (), f(x) > 1), f(0) < 0)
    shown(d, f(0) > 1)


@faulty("a hypothesis of Karamata's theorem")
def theorem_outside_its_range(d):
    d.assume(alpha > 0)
    d.cite(KARAMATA, l=Lambda(x, 1 + log(x)), p=-alpha)
    d.result(Finite(Integral(y**-alpha * (1 + log(y)), (y, 1, oo))))


@faulty("a hypothesis of Karamata's theorem")
def theorem_for_the_wrong_function(d):
    d.cite(KARAMATA, l=Lambda(x, x**3), p=-2)
    d.result(Finite(Integral(y**-2 * y**3, (y, 1, oo))))


@faulty("a hypothesis of ψ(∞) = 0")
def theorem_without_net_profit(d):
    d.model(CramerLundberg(claims=AnyClaims(), intensity=lam, premium=c))
    d.cite(RUIN_VANISHES)
    d.result(Eq(Limit(psi(u), u, oo), 0))


@faulty("the members differ")
def theorem_as_a_reason_for_any_line(d):
    swap = d.cite(FUBINI, g=Lambda(x, 1 + 0 * x), h=Lambda(x, exp(-x)))
    shown(d, Eq(Integral(x * exp(-x), (x, 0, oo)), 2), by=swap)


@faulty("a hypothesis of uniqueness of the transform")
def theorem_for_other_transforms(d):
    d.cite(UNIQUENESS_OF_THE_TRANSFORM, g=Lambda(x, exp(-x)), h=Lambda(x, exp(-2 * x)))
    d.result(Eq(exp(-u), exp(-2 * u)), where=u >= 0)


@faulty("a hypothesis of regular-variation/pareto")
def result_of_another_model(d):
    d.model(Exponential(rate=1))
    d.assume(t > 0)
    d.use("regular-variation/pareto", alpha=1, kappa=1)
    d.result(Eq(S(t * x) / S(x), t**-1), where=(x > 1, t * x > 1))


@faulty("test/wrong-line is not verified")
def resting_on_a_faulty_result(d):
    d.use("test/wrong-line")
    d.result(Eq((x + 1) ** 2, x * (x + 2) + 1))


@faulty("already has a meaning")
def redefinition(d):
    d.model(Pareto(shape=1, scale=1))
    shown(d, Eq(S(2), 7), by=d.define(S(x), 7))


@faulty("circular")
def circular_definition(d):
    shown(d, Eq(g(1), g(1) + 1), by=d.define(g(x), g(x) + 1))


@faulty("the cases leave no gap")
def missing_case(d):
    claim = sqrt(x**2) > 0
    d.result(claim)
    d.cases(claim, d.show(claim, where=x > 0), d.show(claim, where=x < 0))


@faulty("point both ways")
def mixed_inequalities(d):
    d.result(x + 1 <= x)
    d.chain(x + 1).at_most(x + 2).at_least(x)


@faulty("it is not wrong")
def pitfall_that_is_right(d):
    shown(d, Eq(x + x, 2 * x))
    d.pitfall(x * 2, "no slip at all")


@faulty("it needs x ≠ 0")
def cancelling_a_zero(d):
    shown(d, Eq(x / x, 1))


@faulty("holds eventually")
def condition_that_does_not_last(d):
    d.result(Eq(Limit(sqrt((1 - x) ** 2) / x, x, oo), -1))
    d.limit(sqrt((1 - x) ** 2) / x, x, oo).near(x < 1, x > 0).equals((1 - x) / x).tends_to(-1)


@faulty("")
def antiderivative_across_a_pole(d):
    d.assume(Continuous(f(x), (x, -oo, oo)))
    shown(d, Eq(Integral(f(0) / x**2, (x, -1, 1)), -2 * f(0)), by=antiderivative(-f(0) / x))


@faulty("")
def substitution_that_folds(d):
    d.assume(Continuous(f(x), (x, -oo, oo)))
    shown(
        d,
        Eq(Integral(f(x), (x, 1, 4)), Integral(f(y**2), (y, -1, 2))),
        by=substitution(x, y**2, (y, -1, 2)),
    )


@faulty("")
def lhopital_without_zero_over_zero(d):
    shown(d, Eq(Limit((x + 1) / (2 * x + 1), x, 0), Limit(1 / (2 + 0 * x), x, 0)), by=LHOPITAL)


@faulty("")
def derivative_from_one_point(d):
    at_one_point = d.assume(ForAll(y, (), Finite(prime(f)(y))), Eq(f(x), 1))
    d.example({f: Lambda(y, 1 + y - x)})
    shown(d, Eq(Derivative(f(x), x), 0), by=at_one_point["1"])


@faulty("")
def derivative_at_the_edge(d):
    linear = d.assume(ForAll(x, x >= 0, Eq(f(x), x)))
    d.example({f: Lambda(x, sqrt(x**2))})
    shown(d, Eq(prime(f)(0), 1), by=linear)


@faulty("")
def splitting_a_convergent_integral(d):
    d.assume(Continuous(f(x), (x, 0, oo)), Continuous(h(x), (x, 0, oo)))
    whole = Integral(f(x) - h(x), (x, 0, oo))
    d.assume(Finite(whole))
    d.example({f: Lambda(x, 1 + exp(-x)), h: Lambda(x, 1 + 0 * x)})
    shown(d, Eq(whole, Integral(f(x), (x, 0, oo)) - Integral(h(x), (x, 0, oo))))


@faulty("")
def escape_without_monotony(d):
    d.assume(ForAll(x, x >= 0, S(x) > 0), ForAll(n, n >= 1, a(n) > 0), Eq(Limit(S(a(n)), n, oo), 0))
    d.example({S: Lambda(x, exp(-x)), a: Lambda(n, n)})
    shown(d, Eq(Limit(a(n), n, oo), oo), by=escape(S))


@faulty("")
def series_of_an_arbitrary_function(d):
    shown(d, Eq(Sum(2 * l(k), (k, 0, oo)), 2 * Sum(l(k), (k, 0, oo))))


@faulty("")
def true_of_the_example_only(d):
    d.example({f: Lambda(x, sin(x))})
    shown(d, Eq(f(-x), -f(x)))


@faulty("")
def lhopital_from_one_side(d):
    shown(d, Eq(Limit(sqrt(x**2) / x, x, 0, "+-"), -1), by=LHOPITAL)


@faulty("")
def substitution_onto_an_empty_range(d):
    d.assume(c >= 0)
    shown(
        d,
        Eq(Integral(1, (x, 0, 1)), Integral(1 / c, (y, 0, c))),
        by=substitution(x, y / c, (y, 0, c)),
    )


@faulty("")
def example_that_narrows_the_range(d):
    d.assume(x > 0, x < c)
    d.example({c: 1})
    shown(d, Eq(Min(x, 1), x))


@faulty("has to end there")
def passing_through_infinity(d):
    once, twice = (Integral(factor / x, (x, 1, oo)) for factor in (1, 2))
    d.result(Eq(once, twice))
    d.chain(once).equals(oo).equals(twice)


@faulty("which cannot vary")
def varying_the_parameter_of_a_model(d):
    d.model(Exponential(rate=lam))
    shown(d, Eq(Derivative(S(1), lam), 0))


@faulty("a constant that a theorem introduced")
def exporting_a_constant_under_another_name(d):
    d.cite(LINEAR_ODE, g=Lambda(x, exp(x)), r1=1, r2=2)
    d.define(c, Symbol("C_1"))
    shown(d, Eq(c, c))


@faulty("which a theorem introduced")
def assuming_something_of_such_a_constant(d):
    d.cite(LINEAR_ODE, g=Lambda(x, exp(x)), r1=1, r2=2)
    d.assume(Symbol("C_1") > 5)
    shown(d, Eq(c, c))


@faulty("a random event")
def random_cases(d):
    claim = Eq(Abs(X) ** 2, X**2)
    d.result(claim)
    d.cases(claim, d.show(claim, where=X >= 0), d.show(claim, where=X < 0))


@faulty("from both sides")
def asymptotic_from_one_side(d):
    d.result(Asymptotic(Abs(x), x, x, 0))
    d.limit(Abs(x), x, 0, "+").near(x > 0).equals(x).asymptotic_to(x)


@faulty("cannot tend to this limit")
def limit_in_an_integer_at_zero(d):
    d.result(Eq(Limit(sin(pi * n) / n, n, 0, "+-"), 0))
    d.limit(sin(pi * n) / n, n, 0).near(Ne(n, 0)).equals(0).tends_to(0)


@sound
def square(d):
    d.assume(Eq(g(0), 1))
    shown(d, g(x) ** 2 >= 0)


@faulty("a hypothesis of test/square")
def result_for_a_function_with_gaps(d):
    d.use("test/square", g=Lambda(x, sqrt(1 - x)))
    d.result(sqrt(1 - x) ** 2 >= 0)


@faulty("not from an example")
def example_against_the_model(d):
    d.model(CramerLundberg(claims=AnyClaims(), intensity=lam, premium=c))
    d.example({f: Lambda(x, x * exp(-x))})
    shown(d, Eq(lam, lam))


@faulty("real and not random")
def complex_definition(d):
    d.define(g(t), exp(I * t))
    shown(d, g(t) ** 2 >= 0)


@pytest.fixture(scope="module")
def results():
    entries = [*SOUND.values(), *(entry for entry, _ in FAULTY.values())]
    return {result.id[5:].replace("-", "_"): result for result in verify(*entries)}


@pytest.mark.parametrize("name", SOUND)
def test_a_sound_derivation_is_proved(name, results):
    assert results[name].verdict.status is Status.PROVED


@pytest.mark.parametrize("name", FAULTY)
def test_a_faulty_derivation_is_rejected(name, results):
    failures = [c for c in results[name]._checks if not c.verdict.confirmed]
    assert not results[name].verdict.confirmed
    assert not any("internal error" in c.verdict.reason for c in failures)
    if complaint := FAULTY[name][1]:
        assert any(complaint in f"{c.role} {c.verdict.reason}" for c in failures)
    else:  # the step itself must fail, and not something beside it
        assert [c.role for c in failures] == [""]


def test_the_weakest_step_sets_the_verdict():
    @derivation("test/tested", "")
    def tested(d):
        d.result(Eq(Sum(1 / k**2, (k, 1, oo)), pi * pi / 6))
        d.chain(Sum(1 / k**2, (k, 1, oo))).equals(pi**2 / 6).equals(pi * pi / 6)

    assert verify(tested)[0].verdict.status is Status.TESTED


@pytest.mark.parametrize(
    ("body", "message"),
    [
        (
            lambda d: d.cite(Theorem("wishful thinking", "", (), {"": Ne(x, x)})),
            "only the theorems",
        ),
        (lambda d: d.cite(KARAMATA, q=1), "has no letter q"),
        (lambda d: d.model(type("Mine", (Exponential,), {})(rate=1)), "on trust"),
        (lambda d: d.result(x + x == 2 * x), "write Eq"),
        (lambda d: d.chain(x).equals("__import__('os')"), "expected a SymPy expression"),
        (lambda d: d.model(PoissonProcess(rate=1 + t)), "cannot hold t"),
        (lambda d: d.assume(Continuous(f(x), x)), "write Continuous"),
        (lambda d: d.chain(x).equals(0.5), "floating-point"),
        (lambda d: d.chain(x).tends_to(0), "takes no limit"),
        (lambda d: d.chain(x).equals(x, by=FUBINI), "cited first"),
        (lambda d: d.use("test/misuse"), "in a circle"),
        (lambda d: d.use("ruin-laplace/erlong"), "did you mean ruin-laplace/erlang"),
        (lambda d: Symbol("x").nothing, "AttributeError"),
    ],
)
def test_misuse_is_an_error_with_its_line(body, message):
    with pytest.raises(SymriskError, match=rf"test_proofs.py:\d+: .*{message}"):
        verify(derivation("test/misuse", "")(body))
