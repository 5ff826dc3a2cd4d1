import pytest
import sympy as sp
from sympy import Integral, Limit, Rational, Sum, exp, factorial, log, oo

from symrisk.language import ForAll, as_written, prime
from symrisk.latex.printer import latex, plain
from symrisk.latex.typesetting.words import escaped
from symrisk.notation import c, lam, n, p, psi, s, t, u, x, y

with as_written():
    CASES = [
        (y + x, "y + x", "y + x"),
        (exp(-lam * t), r"e^{-\lambda t}", "exp(-λ t)"),
        (x - (y - t), "x - (y - t)", "x - (y - t)"),
        (-(x + y) * t, "-(x + y) t", "-(x + y) t"),
        (x * -y, "x (-y)", "x (-y)"),
        ((-x) ** 2, "(-x)^{2}", "(-x)^2"),
        (-(x**2), "-x^{2}", "-x^2"),
        ((x**y) ** t, "(x^{y})^{t}", "(x^y)^t"),
        (x / (y * t), r"\frac{x}{y t}", "x/(y t)"),
        (lam / c * (x + y), r"\frac{\lambda}{c} (x + y)", "(λ/c) (x + y)"),
        (x ** (1 / (y * t)), "x^{1/(y t)}", "x^(1/(y t))"),
        (x ** (y / t * s), "x^{(y/t) s}", "x^((y/t) s)"),
        (x * 2, r"x \cdot 2", "x·2"),
        (1 * x + 0, "x", "x"),
        (Rational(1, 2) ** n, r"\left(\frac{1}{2}\right)^{n}", "(1/2)^n"),
        (factorial(n + 1 - 1) * factorial(n + 1), r"n! \, (n + 1)!", "n! (n + 1)!"),
        (log(x) * y, r"\log(x) \, y", "log(x) y"),
        (p(n, n + 1, s, t), "p_{n, n + 1}(s, t)", "p_{n, n + 1}(s, t)"),
        (prime(psi)(u), r"\psi'(u)", "ψ'(u)"),
        (Integral(x + y, (x, 0, oo)), r"\int_{0}^{\infty} (x + y) \, dx", "∫[0, ∞] (x + y) dx"),
        (Sum(n, (n, 0, t)) * x, r"\left(\sum_{n = 0}^{t} n\right) x", "(Σ[n = 0…t] n) x"),
        (Limit(x, x, 0, "-"), r"\lim_{x \to {0}^-} x", "lim[x → 0-] x"),
        (ForAll(x, x > 0, x <= y), r"x \le y\text{ for }x > 0", "x ≤ y for x > 0"),
    ]


@pytest.mark.parametrize(("node", "tex", "text"), CASES, ids=[case[2] for case in CASES])
def test_as_a_textbook_prints_it(node, tex, text):
    assert (latex(node), plain(node)) == (tex, text)


def test_text_stays_text():
    assert escaped(r"50% \input{a_b} $") == r"50\% $\backslash$input\{a\_b\} \symbol{36}"
    assert escaped("Cramér, λ, 险") == r"Cramér, $\lambda$, (U+9669)"
    assert latex(sp.Symbol(r"\input{x}")) == r"\text{$\backslash$input\{x\}}"
