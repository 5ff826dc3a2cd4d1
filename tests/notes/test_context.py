"""Steps that need what the text says nearby. The expected values were worked out by hand."""

import pytest

# A text with {} for the right member, what is true there, and a slip of one token.
PAIRS = [
    (
        r"$K$ is 0, 2 or 5 with probabilities 0.5, 0.3 and 0.2. Then $E[K^2] ‹= {}$.",
        "6.2",
        "5.2",
    ),
    (
        r"Let $h(a, b) = a^2 \log b$. Then $\frac{\partial h}{\partial b} ‹= {}$.",
        r"\frac{a^2}{b}",
        r"\frac{a^3}{b}",
    ),
    (r"Let $g(x) = x^2 + 3x$. Then $g(2y) ‹= {}$.", "4y^2 + 6y", "4y^2 + 3y"),
    (r"We have $$n(p - q)^2 ‹= {},$$ where $q = 1 - p$.", "n(2p - 1)^2", "n(2p + 1)^2"),
    (
        r"Let $X \sim \mathrm{Poisson}(\theta)$. Then $E[X^2] ‹= {}$.",
        r"\theta + \theta^2",
        r"\theta - \theta^2",
    ),
    (
        r"Let $U$ be uniform on $(0, b)$. Then $\operatorname{Var}(U) ‹= {}$.",
        r"\frac{b^2}{12}",
        r"\frac{b^3}{12}",
    ),
    (
        r"Soit $N$ une variable de loi de Poisson de paramètre $a$. On a $P(N = 2) ‹= {}$.",
        r"\frac{a^2}{2} e^{-a}",
        r"\frac{a^2}{2} e^{a}",
    ),
    (
        r"Sei $X$ exponentialverteilt mit Erwartungswert $m$. Dann ist $P(X > 3m) ‹= {}$.",
        "e^{-3}",
        "e^{3}",
    ),
    (
        r"Sea $X \sim N(0, 1)$ y sea $Y = 3X + 2$. Entonces $E[Y^2] ‹= {}$.",
        "13",
        "11",
    ),
    (
        r"Let $X$ have density $f(x) = 3x^2$ for $0 < x < 1$. Then $E[X] ‹= {}$.",
        r"\frac{3}{4}",
        r"\frac{3}{5}",
    ),
    (
        r"For any random variable $X$ and constants $a$ and $b$, we have"
        r" $$\mathrm{Var}(aX + b) = E[(aX - aE[X])^2] ‹= {}.$$",
        r"a^2 \mathrm{Var}(X)",
        r"a \mathrm{Var}(X)",
    ),
    (
        r"Let $X$ and $Y$ be independent. Then"
        r" $$\mathrm{Var}(X - Y) = E[(X - Y)^2] - (E[X] - E[Y])^2 ‹= {}.$$",
        r"\mathrm{Var}(X) + \mathrm{Var}(Y)",
        r"\mathrm{Var}(X) - \mathrm{Var}(Y)",
    ),
    (
        r"For a loss $X \ge 0$ with density $f$ and a limit $d > 0$, we have"
        r" $$E[X \wedge d] = \int_0^d x f(x)\,dx + d P(X > d) ‹= {}.$$",
        r"\int_0^d x f(x)\,dx + d (1 - F(d))",
        r"\int_0^d x f(x)\,dx + d (1 + F(d))",
    ),
    (
        "<!-- symrisk: assume Z \\sim \\mathrm{Poisson}(3) -->\n\nWe find $E[Z^2] ‹= {}$.",
        "12",
        "15",
    ),
]
TRUE = [text.replace("{}", right) for text, right, _ in PAIRS] + [
    r"Let $N(t)$ be a Poisson process with rate $c$. Then $P(N(s) \le 1) ‹= (1 + cs) e^{-cs}$.",
    r"Let $X \sim \mathrm{Exp}(\beta)$. Then $E[X] ‹= 1/\beta$.",
    r"Let $X \sim \mathrm{Exp}(\beta)$. Then $E[X] ‹= \beta$.",
    r"Let $X \sim \mathrm{Exp}(\beta)$. For $s < \beta$, $M_X(s) ‹= \frac{\beta}{\beta - s}$.",
    r"Let $Z \sim N(0, 1)$. Then $P(Z > 1.5) ‹= 1 - \Phi(1.5)$.",
    r"The table gives $\Phi(1.5) ‹\approx 0.9332$.",
    r"For a random variable $X$, $E[E[X \mid Y]] ‹= E[X]$.",
    r"For events $A$ and $B$, $P(A \cup B) ‹= P(A) + P(B) - P(A \cap B)$.",
    r"Let $X_1, X_2, \ldots$ be i.i.d. and independent of $N$, and $S = \sum_{i=1}^N X_i$."
    r" Then $E[S] ‹= E[N] E[X_1]$.",
    r"Let $X_1, \ldots, X_n$ be i.i.d. with distribution function $F$, and"
    r" $M_n = \max(X_1, \ldots, X_n)$. Then $P(M_n \le x) ‹= F(x)^n$.",
    r"Let $X$ and $Y$ be independent. Then $E[X Y^2] ‹\overset{ind}{=} E[X] E[Y^2]$.",
    r"As $h \to 0$, $e^{-2h} ‹= 1 - 2h + o(h)$.",
    r"We have $$3x + 2 = 11y \Rightarrow x ‹= \frac{11y - 2}{3}.$$",
    "Let $k(x) = x + 1$.\n\n## Squares\n\nNow let $k(x) = x^2$. Then $k(3) ‹= 9$.",
]
SLIPS = [text.replace("{}", slip) for text, _, slip in PAIRS]
SUSPECT = [
    r"So $0.7 e^{-1} ‹\approx 0.2975$.",
    r"As $h \to 0$, $e^{-2h} ‹= 1 + 2h + o(h)$.",
    r"No storm has come yet. Hence $P(W > t) ‹= e^{3\lambda t}$.",
    r"We have $$3x + 2 = 11y \Rightarrow x ‹= \frac{11y + 2}{3}.$$",
]
# Each is true as its author means it, and fails for the model that symrisk can see.
NO_ALARM = [
    r"Let $K$ be a zero-modified Poisson with parameter $m$. Then $P(K = 0) ‹= 2 e^{-m}$.",
    r"Let $T$ be two-sided exponential with rate $c$. Then $E[T^2] ‹= 2/c^2 + 0 \cdot c$.",
    r"Let $T$ be a shifted gamma with shape $3$ and rate $1$. Then $E[T] ‹= 4$.",
    r"Let $K \sim \mathrm{Poisson}(5)$. Across three seasons, $P(K = 0) ‹= e^{-15}$.",
    r"Let $W \sim \mathrm{Exp}(2)$. Our draws gave $E[W] ‹= 0.57$.",
    r"Let $X \sim \mathrm{Exp}(1)$. Next year inflation doubles every loss. Then $E[X] ‹= 2$.",
    r"Let $N \sim \mathrm{Poisson}(4)$. Only half of the claims are reported, so $E[N] ‹= 2$.",
    "Let $X \\sim \\mathrm{Poisson}(2)$.\n\n## Dice\n\nA fair die shows $X$. So $E[X] ‹= 3.5$.",
    r"The two risks are uncorrelated, so that $E[XY] ‹= E[X] E[Y]$.",
    r"A loss with no spread has $E[X^2] ‹= E[X]^2$.",
    r"Olkoon $X \sim \mathrm{Poisson}(2)$. Vahinkojen määrä kaksinkertaistuu, joten $E[X] ‹= 4$.",
    r"The law of the counts is $P(n_1, \ldots, n_k) ‹= c^k$.",
    r"The gain is never positive. Hence $P(G \le x) ‹= e^{\lambda x}$.",
    r"Let $\lambda = q_{11}$ be the diagonal entry. Then $P(W > t) ‹= e^{\lambda t}$.",
    "Take $g(x) = x^2$.\n\n## Roots\n\nA level is fixed. There $g(a + b) ‹= a^2 + ab + b^2$.",
    r"Let $g(x) = x^2$. Assume $a > 0$; $b$ is finite; $g(a + b) ‹= a^2 + ab + b^2$.",
    r"The mean excess at the retention is $e(250) ‹= 410$.",
]
# Each is false, and would hold under an assumption that the text does not make or denies.
NOT_CONFIRMED = [
    r"Let the $Y_i$ be i.i.d. Then $P(T > a) ‹\le e^{-a} E[e^{9 Y_1 + 9 Y_2 + 20}]$.",
    r"Let $W$ be lognormal with parameters $\mu = 9$ and $\sigma = 2$. So $E[W] ‹= e^{10}$.",
    r"For the loss $W$ we find $P(W > 900) ‹= 1 - \Phi(14)$.",
    r"Let $K \sim \mathrm{Poisson}(2)$. Then $P(K = 1) ‹= 0$.",
    r"Let $W \sim \mathrm{Exp}(c)$, where $c$ is the rate. Then $E[W] ‹= c$.",
    r"Let $W \sim \mathrm{Gamma}(k, c)$ with scale $c$. Then $E[W] ‹= k/c$.",
    r"Let $K$ be geometric on $\{1, 2, \dots\}$ with parameter $p$. Then $P(K = 1) ‹= p(1 - p)$.",
    r"Let $K$ be truncated Poisson with parameter $m$. Then $E[K] ‹= m$.",
    r"The slope $b$ is negative. Then $\sqrt{b^2} ‹= b$.",
    r"Let $W \sim \mathrm{Exp}(c)$. For every real $x$, $P(W > x) ‹= e^{-cx}$.",
    r"Let $U$ and $V$ be dependent standard normal variables. Then $E[UV] ‹= 0$.",
    r"Let $X$ and $Y$ be dependent. Then $E[XY] ‹= E[X] E[Y]$.",
    r"For any $X$ and $Y$, $\mathrm{Var}(X + Y) ‹= \mathrm{Var}(X) + \mathrm{Var}(Y)$.",
    r"For any random variable $X$, discrete or not, $P(X < a) ‹= P(X \le a)$.",
    r"The price was $c = 3m$. It has since been doubled. With $m = 5$ we get $2c + 1 ‹= 31$.",
    r"For any risk $Y$ and $s < u$, $P(s \le Y \le u) ‹= F_Y(u) - F_Y(s)$.",
    r"For a positive random variable $X$, $E[1/X] ‹= 1/E[X]$.",
    r"For a random variable $X$, $E[X^2] ‹\le E[X]^2$.",
    "Let $k(x) = x + 1$.\n\n## Squares\n\nNow let $k(x) = x^2$. Then $k(3) ‹= 4$.",
]


@pytest.fixture(scope="module")
def verdicts(verdicts_at_marks):
    return verdicts_at_marks(TRUE + SLIPS + SUSPECT + NO_ALARM + NOT_CONFIRMED)


@pytest.mark.parametrize("note", TRUE)
def test_a_true_step_is_confirmed(verdicts, note):
    assert verdicts[note].confirmed, verdicts[note].reason


@pytest.mark.parametrize("note", SLIPS)
def test_a_slip_is_refuted(verdicts, note):
    assert verdicts[note].verdict == "refuted", verdicts[note].reason


@pytest.mark.parametrize("note", SUSPECT)
def test_a_slip_that_leaves_a_doubt_is_a_warning(verdicts, note):
    assert verdicts[note].suspect, verdicts[note].reason


@pytest.mark.parametrize("note", NO_ALARM)
def test_what_words_may_have_changed_raises_no_alarm(verdicts, note):
    assert verdicts[note].verdict != "refuted"


@pytest.mark.parametrize("note", NOT_CONFIRMED)
def test_nothing_is_presumed_against_the_text(verdicts, note):
    assert not verdicts[note].confirmed, verdicts[note].reason
