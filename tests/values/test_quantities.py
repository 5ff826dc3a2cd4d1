"""The quantities of a law, formulas and results, against mpmath."""

import pytest

from symrisk import NoAnswer, SymriskError, evaluate

GAMMA = "Gamma(shape=5/2, rate=2)"
TOTAL = {"claims": "Exponential(rate=2)", "count": "Poisson(mean=10)"}


def gamma_quantile(mp, shape, tail, near):
    return mp.findroot(lambda x: mp.log(mp.gammainc(shape, x, regularized=True) / tail), near)


@pytest.mark.parametrize(
    ("quantity", "inputs", "truth"),
    [
        (
            "survival",
            {"claims": "Pareto(shape=1e9, scale=1)", "at": 3},
            lambda mp: mp.mpf(3) ** -(10**9),
        ),
        (
            "cdf",
            {"claims": "Gamma(shape=3000, rate=1)", "at": 900},
            lambda mp: mp.gammainc(3000, 0, 900, regularized=True),
        ),
        (
            "survival",
            {"claims": "Gamma(shape=3000, rate=1)", "at": 3300},
            lambda mp: mp.gammainc(3000, 3300, regularized=True),
        ),
        (
            "var",
            {"claims": GAMMA, "level": "0.999"},
            lambda mp: gamma_quantile(mp, 2.5, mp.mpf("0.001"), 10) / 2,
        ),
        (
            "norming-constant",
            {"claims": GAMMA, "sample_size": "1e40"},
            lambda mp: gamma_quantile(mp, 2.5, mp.mpf("1e-40"), 98) / 2,
        ),
        (
            "tvar",
            {"claims": "Mixture(1/2: Constant(value=1), 1/2: Constant(value=5))", "level": "1/4"},
            lambda mp: mp.mpf(11) / 3,
        ),
        (
            "mean-excess",
            {"claims": "Weibull(shape=2, scale=1)", "at": 1000},
            lambda mp: mp.quad(lambda y: mp.exp(-y - (y / 2000) ** 2), [0, mp.inf]) / 2000,
        ),
        (
            "mgf",
            {"claims": "Lognormal(mu=0, sigma=1)", "at": -1},
            lambda mp: mp.quad(lambda z: mp.npdf(z) * mp.exp(-mp.exp(z)), [-20, -5, 0, 2, 6]),
        ),
        ("rate-function", {"claims": "Poisson(mean=2)", "at": 6}, lambda mp: 6 * mp.log(3) - 4),
        ("variance", TOTAL, lambda mp: 5),
        (
            "premium",
            TOTAL | {"principle": "standard-deviation", "loading": 2},
            lambda mp: 5 + mp.sqrt(20),
        ),
        (
            "premium",
            TOTAL | {"principle": "exponential", "loading": "1/2"},
            lambda mp: mp.mpf(20) / 3,
        ),
        ("premium", TOTAL | {"principle": "esscher", "loading": "1/2"}, lambda mp: mp.mpf(80) / 9),
        (
            "gamblers-ruin",
            {"prob": "0.6", "capital": 10**7, "target": 10**9},
            lambda mp: (mp.mpf(2) / 3) ** 10**7,
        ),
        (
            "adjustment-coefficient",
            {"claims": "Constant(value=1)", "loading": 1},
            lambda mp: mp.findroot(lambda r: mp.expm1(r) - 2 * r, 1.2),
        ),
        (
            "ruin-laplace/exponential",
            {"set": {"u": 3, "θ": 1, r"\mu": 1}},
            lambda mp: mp.exp(-1.5) / 2,
        ),
    ],
)
def test_a_value(quantity, inputs, truth, mp, rounds_to):
    assert rounds_to(evaluate(quantity, **inputs), mp.mpf(truth(mp)))


@pytest.mark.parametrize(
    ("formula", "truth", "rigorous"),
    [
        (r"\sin(100 a)", lambda mp: mp.sin(200), True),
        (r"\int_{-\infty}^\infty e^{-(x-500a)^2} dx", lambda mp: mp.sqrt(mp.pi), True),
        (r"\int_0^{3\pi} a |\sin x| dx", lambda mp: 12, True),
        (r"\sum_{n=0}^\infty \frac{a^n}{n!}", lambda mp: mp.exp(2), True),
        (r"\sum_{n=1}^\infty n^{-a}", lambda mp: mp.pi**2 / 6, False),
        (r"\frac{d}{da} a^a", lambda mp: 4 + 4 * mp.log(2), True),
        (r"a(a + 1)", lambda mp: 6, True),
    ],
)
def test_a_formula(formula, truth, rigorous, mp, rounds_to):
    found = evaluate("formula", formula=formula, set={"a": 2})
    assert rounds_to(found, mp.mpf(truth(mp)))
    assert found.rigorous is rigorous


@pytest.mark.parametrize(
    ("quantity", "inputs", "cause"),
    [
        ("tvar", {"claims": "Lomax(shape=1, scale=1)", "level": "0.9"}, "infinite mean"),
        ("var", {"claims": GAMMA, "level": 1}, "unbounded"),
        ("mgf", {"claims": GAMMA, "at": 2}, "infinite"),
        ("mean-excess", {"claims": "Uniform(low=0, high=1)", "at": 1}, "never exceeds"),
        ("formula", {"formula": r"\sum_{k=0}^\infty 3^k"}, "diverges"),
        ("formula", {"formula": "a/a", "set": {"a": 0}}, "division by zero"),
        ("ruin-laplace/exponential", {"set": {"u": 3, "theta": "-1/2", "mu": 1}}, "θ > 0"),
    ],
)
def test_no_answer(quantity, inputs, cause):
    with pytest.raises(NoAnswer, match=cause):
        evaluate(quantity, **inputs)


@pytest.mark.parametrize(
    ("quantity", "inputs", "message"),
    [
        ("var", {"claims": GAMMA, "levl": 1}, "did you mean level"),
        ("var", {"claims": GAMMA}, "needs level"),
        ("var", {"claims": GAMMA, "level": [0.1, 0.2]}, "tabulate"),
        ("formula", {"formula": "1/2x", "set": {"x": 1}}, "add brackets"),
        ("formula", {"formula": "x + y", "set": {"x": 1}}, "a value for y"),
        ("formula", {"formula": "E[X]"}, "no meaning"),
        ("regular-variation/burr", {}, "--part 2"),
    ],
)
def test_bad_input(quantity, inputs, message):
    with pytest.raises(SymriskError, match=message):
        evaluate(quantity, **inputs)
