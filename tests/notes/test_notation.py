"""Each spelling twice: a true step must be confirmed, and the same step with a slip refuted."""

import pytest

# The left member, a right member that is equal to it, and one that is not. All worked by hand.
SPELLINGS = [
    (r"\frac12 + \frac13", r"\frac56", r"\frac25"),
    (r"{1 \over 2} + {1 \over 4}", r"{3 \over 4}", r"{2 \over 6}"),
    (r"{6 \choose 2}", "15", "12"),
    (r"\dbinom{6}{2}\tfrac{1}{3}", "5", "4"),
    (r"\begin{pmatrix} 6 \\ 2 \end{pmatrix}", "15", "30"),
    (r"\left(\begin{array}{c} 5 \\ 2 \end{array}\right)", "10", "20"),
    (r"\begin{vmatrix} 3 & 1 \\ 4 & 2 \end{vmatrix}", "2", "10"),
    (r"2\lbrack 3 + 4\rbrack", "14", "10"),
    (r"2\{3 + 4\}", "14", "10"),
    (r"2\bigl[3 + \Bigl(4 - 1\Bigr)\bigr]", "12", "9"),
    (r"exp(2 log 3)", "9", "6"),
    (r"\mathrm{e}^{\ln 5}", "5", "1"),
    (r"\text{e}^{2\ln 2}", "4", "2"),
    (r"\log_2 32", "5", "4"),
    (r"\sqrt[3]{64} + \sqrt9", "7", "11"),
    (r"3² × 4 − 1", "35", "23"),
    (r"½ + ¼", "¾", "⅓"),
    (r"√16 ÷ 2", "2", "8"),
    (r"2⁻¹ · 6", "3", "12"),
    (r"1,250 + 750", "2,000", "2,100"),
    (r"1{,}250 \times 2", "2{,}500", "2{,}400"),
    (r"1\,250 \times 4", r"5\,000", r"5\,500"),
    (r"1,234,567 + 1", "1,234,568", "1,234,586"),
    (r"0,5 + 0,25", "0,75", "0,30"),
    (r"2{,}5 \cdot 4", "10", "100"),
    (r"1.000,50 \cdot 2", "2001", "2100"),
    (r"200 \times 5\%", "10", "1000"),
    (r"\frac{3}{40}", r"7.5\%", r"5.5\%"),
    (r"\$40 \times 3", r"\$120", r"\$130"),
    (r"50(25)", "1250", "75"),
    (r"(0.4)(10)(3)", "12", "13"),
    (r"2 * 3 * 7", "42", "35"),
    (r"4! / 3!", "4", "1"),
    (r"2\frac{1}{2} + 1", r"\frac{7}{2}", "4"),
    (r"\frac{1}{3}", "0.3333", "0.3343"),
    (r"\frac{2}{3}", r"0.666\ldots", r"0.676\ldots"),
    (r"\frac{1}{800}", r"1.25 \times 10^{-3}", r"1.25 \times 10^{-2}"),
    (r"\lfloor 7/2 \rfloor + \lceil 7/2 \rceil", "7", "8"),
    (r"\left| 2 - 5 \right| + \lvert -1 \rvert + |3|", "7", "1"),
    (r"(3 - 5)_+ + (5 - 3)^+", "2", "0"),
    (r"3 \wedge 7", "3", "7"),
    (r"3 \vee 7", "7", "3"),
    (r"\max\{2, 9\} - \min(4; 1)", "8", "5"),
    (r"\int_0^1 3x^2 \,\mathrm{d}x", "1", "3"),
    (r"\int\limits_1^2 \frac{dx}{x}", r"\ln 2", r"\ln 3"),
    (r"\int_0^2 x + 1 \, dx", "4", "3"),
    (r"\int_0^1 \int_0^x y \,dy\,dx", r"\frac16", r"\frac13"),
    (r"\left. x^3 \right|_{1}^{2}", "7", "9"),
    (r"\left[ x^2 + x \right]_0^3", "12", "9"),
    (r"-e^{-x} \Big|_0^\infty", "1", "-1"),
    (r"\left. \frac{d}{dt} e^{3t} \right|_{t=0}", "3", "1"),
    (r"\sum_{k=1}^{4} k^2", "30", "20"),
    (r"\sum_{k \ge 0} 3^{-k}", r"\frac32", r"\frac23"),
    (r"\prod_{j=1}^{4} j", "24", "10"),
    (r"1 + 2 + \cdots + 10", "55", "45"),
    (r"1 + 2 + 4 + \dots + 64", "127", "129"),
    (r"1^2 + 2^2 + \ldots + 5^2", "55", "45"),
    (r"2 \cdot 4 \cdot 6 \cdots 10", "3840", "480"),
    (r"\lim_{n \to \infty} \frac{2n + 1}{n}", "2", "1"),
    (r"\lim_{x \downarrow 0} \frac{|x|}{x}", "1", "-1"),
    (r"\Gamma(5)", "24", "120"),
    (r"\underbrace{2 + 3}_{\text{five}} + \overbrace{4}^{n}", "9", "10"),
    (r"\boxed{\textcolor{red}{2} \cdot \mathbf{6}}", "12", "8"),
    (r"\frac{\cancel{3} \cdot 4}{\cancel{3}}", "4", "3"),
    (r"{2}^{3}{+}{(1+}{1)}", "10", "9"),
    (r"{\left(1+2\right)}^{2}{-1}", "8", "4"),
]

# For all x > 0 and d > 0, and each positive integer n.
WITH_LETTERS = [
    (r"(x + d)^2", r"x^2 + 2xd + d^2", r"x^2 + d^2"),
    (r"x(1 - x)", r"x - x^2", r"x + x^2"),
    (r"(x - d)_+ + x \wedge d", "x", "d"),
    (r"x 1_{\{x > d\}} + x \mathbb{1}(x \le d)", "x", "2x"),
    (r"\frac{d}{dx} x e^{-x}", r"(1 - x) e^{-x}", r"(1 + x) e^{-x}"),
    (r"\frac{\partial^2}{\partial x^2} \ln x", r"-1/x^2", r"1/x^2"),
    (r"(x^3)'", r"3x^2", r"3x^3"),
    (r"\int x e^x dx", r"(x - 1)e^x + C", r"(x + 1)e^x + C"),
    (r"\int_d^\infty e^{-t}\,dt", r"e^{-d}", r"e^{d}"),
    (r"1 + 2 + \cdots + n", r"\frac{n(n+1)}{2}", r"\frac{n(n-1)}{2}"),
    (r"(x - 1)(1 + x + x^2 + \cdots + x^{n-1})", r"x^n - 1", r"x^{n+1} - 1"),
    (r"1 \cdot 2 \cdot 3 \cdots n", "n!", "(n+1)!"),
    (r"\sin^2 x + \cos^2 x", "1", "2"),
    (r"\exp\{2 \log x\}", "x^2", "2x"),
    (r"α(x + 1)", "αx + α", "αx - α"),
]

FRAMES = [
    (SPELLINGS, "We have $${} ‹= {}.$$"),
    (WITH_LETTERS, "For all $x > 0$, $d > 0$ and every positive integer $n$, $${} ‹= {}.$$"),
]
TRUE = [frame.format(left, right) for rows, frame in FRAMES for left, right, _ in rows]
FALSE = [frame.format(left, wrong) for rows, frame in FRAMES for left, _, wrong in rows]
TRUE += [
    r"$2 ‹≤ 3$",
    r"$2 ‹<= 3$",
    r"$3 ‹\neq 4$",
    r"$\sqrt{2} ‹\approx 1.41$",
    r"$2 + 2 ‹\stackrel{(1)}{=} 4$",
    r"$e^{i\pi} ‹= -1$",
    r"$5 \times 0.01 ‹= 5%$",
    r"$\frac{2n}{n+1} ‹\xrightarrow{n \to \infty} 2$",
    r"As $x \to \infty$ we have $\frac{x}{1 + x} ‹\to 1$.",
    r"$1 + x + \frac{x^2}{2!} + \frac{x^3}{3!} + \cdots ‹= e^x$",
    r"$E[X](1 + \theta) ‹= E[X] + \theta E[X]$",
    r"$|x| ‹= \begin{cases} x & \text{if } x \ge 0 \\ -x & \text{otherwise} \end{cases}$",
    r"$|x| ‹= \left\{\begin{array}{ll} x, & x \ge 0 \\ -x, & x < 0 \end{array}\right.$",
]
FALSE += [
    r"$3 ‹≤ 2$",
    r"$\sqrt{2} ‹\approx 2.41$",
    r"$2 + 2 ‹\overset{\text{sum}}{=} 5$",
    r"$\frac{2n}{n+1} ‹\xrightarrow{n \to \infty} 1$",
]


@pytest.fixture(scope="module")
def verdicts(verdicts_at_marks):
    return verdicts_at_marks(TRUE + FALSE)


@pytest.mark.parametrize("note", TRUE)
def test_a_true_step_is_confirmed(verdicts, note):
    assert verdicts[note].confirmed, verdicts[note].reason


@pytest.mark.parametrize("note", FALSE)
def test_a_slip_is_refuted(verdicts, note):
    assert verdicts[note].verdict == "refuted", verdicts[note].reason
