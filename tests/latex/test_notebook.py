"""What Jupyter shows."""

import pytest
import sympy as sp

import symrisk
from symrisk import Derivation, derivation, verify
from symrisk.risk.laws.spelling import read_law

x = sp.Symbol("x")


@pytest.mark.parametrize(
    ("law", "formula"),
    [
        ("Exponential(rate=3)", "e^{-3 x}"),
        ("Poisson(mean=2)", "k!"),
        ("Constant(value=7/2)", "7"),
        ("Empirical([1, 2, 2])", "3 claims"),
        ("CustomLaw(density=2x, high=1)", "2 x"),
        ("Mixture(1/3: Constant(value=0), 2/3: Pareto(shape=2, scale=1))", r"\frac{2}{x^{3}}"),
    ],
)
def test_a_law(law, formula):
    shown = read_law(law)
    assert formula in shown._repr_markdown_() and formula in shown._repr_latex_()


def test_a_process():
    process = symrisk.CramerLundberg(claims=symrisk.Exponential(rate=2), premium=3)
    assert r"$\psi(u)$ is the ruin probability" in process._repr_markdown_()


def test_a_reference_value():
    value = symrisk.evaluate("survival", claims="Pareto(shape=1, scale=1)", at="4e30", digits=2)
    assert value._repr_latex_() == r"$2.5 \cdot 10^{-31}$"


def test_a_derivation_shows_its_fault_and_its_words_stay_words():
    @derivation("shown/square", r"<b>$5 & \(x\)")
    def square(d: Derivation):
        d.result(sp.Eq((x + 1) ** 2, x**2 + 1))
        d.chain((x + 1) ** 2).equals(x**2 + 1, by="50% }")

    assert "not verified yet" in square._repr_markdown_()
    results = verify(square)
    shown = results._repr_markdown_()
    assert shown == results[0]._repr_markdown_()
    assert "(x + 1)^{2} &= x^{2} + 1" in shown and r"\text{50}\%\text{ }\}" in shown
    assert "<b>" not in shown and "$5" not in shown and r"\(" not in shown
    assert "**refuted:**" in shown and "At $x$ = " in results[0].verdict._repr_markdown_()
