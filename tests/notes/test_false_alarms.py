"""Steps that fail as identities, and are no mistakes. None of them may be refuted."""

import pytest

# By what keeps each from being refuted, so that a failure to read it cannot pass for that.
REASONS = {
    "an equation to solve": [
        r"Smoothness at the join demands $$a e^{-ax} ‹= \frac{1}{x} e^{-ax}.$$",
        r"Here $$(a+b)^3 ‹= a^3 + b^3$$ holds only on three lines.",
        r"The coefficient $R$ solves $$\frac{1}{1-R} ‹= 1 + 1.2R.$$",
        r"At the optimum, $$3p(1-p) ‹= 1 - p^2.$$",
        r"The retention $x$ balances the two costs: $$2(x + 1) ‹= x^2.$$",
        r"$$2(x+3) ‹= 5x \Rightarrow x = 2$$",
        r"$$(x+1)^2 ‹= x^2 + 5 \rightarrow 2x = 4$$",
        r"We have $(a+b)^2 ‹= a^2 + b^2$ if and only if $ab = 0$.",
        r"We have $(a+b)^2 ‹= a^2 + b^2$ only when one of them vanishes.",
        r"On cherche $x$ tel que $(x+1)^2 ‹= x^2 + 5$.",
        r"Gesucht ist die Lösung von $(x+1)^2 ‹= x^2 + 5$.",
        r"Resolvemos la ecuación $(x+1)^2 ‹= x^2 + 5$.",
        r"The recursion $a_{n+1} a_n ‹= a_n + a_{n+1}$ holds.",
        r"The two premiums coincide: $\mu(1+\theta) ‹= \mu + \theta\mu^2$.",
    ],
    "a definition": [
        r"Define the loading by $1 + \theta ‹= \frac{c}{\lambda\mu}$.",
        r"Many students write $$\frac{1}{a+b} ‹= \frac1a + \frac1b.$$ That is incorrect.",
        r"Many students write $$\frac{1}{a+b} ‹= \frac1a + \frac1b.$$ Do not do this.",
        r"By convention we set $0^0 = 1$ and $0 \cdot \infty ‹= 0$.",
        r"$7 ‹\equiv 2$",
    ],
    "it may be an equation to solve": [
        r"This gives $$\frac{1}{1-r} ‹= 1 + 1.2r,$$ so $r = 0.1667$.",
        r"Here $R$ is given by $$\int_0^\infty e^{Rx} 2e^{-2x} dx ‹= 1 + 0.6R.$$ Hence $R = 1/3$.",
        r"$$\begin{aligned} (x+1)^2 &‹= x^2 + 5 \\ 2x + 1 &= 5 \\ x &= 2 \end{aligned}$$",
        r"The point $c$ halves the area: $$\int_0^c a x\,dx ‹= \int_c^1 a x\,dx.$$",
    ],
    "it may be an equation, or rest on a hypothesis in words": [
        r"We get $2x + 3 ‹= 5x$.",
    ],
    "a supposition": [
        r"If $(a+b)^2 ‹= a^2 + b^2$, then one of them vanishes.",
        r"Suppose $a > 0$, $b > 0$ and $ab ‹= a + b$.",
    ],
    "the text presents it as wrong, or as a question": [
        r"It is not true that $\ln(a+b) ‹= \ln a + \ln b$.",
        r"Is $\frac12 + \frac13 ‹= \frac25$?",
        "Which of the following hold?\n\n1. $2^3 = 8$\n\n2. $3^2 = 9$\n\n3. $3^3 ‹= 9$",
        "## Common mistakes\n\nAdding the rates.\n\n$$\\frac12 + \\frac13 ‹= \\frac25$$",
        "Each of these is wrong:\n\n- $2^3 = 6$\n- $4^2 = 8$\n- $5^2 = 10$\n- $3^2 ‹= 6$",
        r"The first edition has the misprint $7 \times 8 ‹= 54$.",
        r"Une erreur classique est d'écrire $\sqrt{a+b} ‹= \sqrt a + \sqrt b$.",
    ],
    "the text may deny it, or ask whether it holds": [
        r"In general we do not have $\ln(a+b) ‹= \ln a + \ln b$.",
    ],
    "a condition": [
        r"The net profit condition reads $\lambda\mu(1 + \theta) ‹< c\theta + \lambda\mu$.",
        r"Ruin is possible on the set $x^2 + y^2 ‹\le xy$.",
    ],
    "does not know": [
        r"Uno sbaglio molto frequente degli studenti consiste nello scrivere sempre $2^3 ‹= 6$.",
    ],
    "which is not stated": [
        r"The two chances give $$r^2 + 2rs + s^2 ‹= r + s = 1.$$",
        r"One fund gets a part $x$, the other the remaining part $y$. Then $x^2 - y^2 ‹= x - y$.",
        r"We have $\frac{pq}{1-q} ‹= \frac{q(1-q)}{p} \cdot \frac{p+q}{1}$.",
        r"We have $\frac{1 - v}{d} ‹= \frac{iv}{d}$.",
        r"Thus $V = \frac{q}{p}\left(1 + \frac{q}{p}\right) ‹= \frac{q}{p^2}$.",
        r"So $y = a^2 + b^2 ‹= 1 - 2ab$, since $a + b = 1$.",
        r"For a large claim the insurer pays $\min(x, d) + d - x ‹= 2d - x$.",
    ],
    "it needs the value of": [
        r"For every even $n > 0$ we have $(-1)^n ‹= 1$.",
        r"With rate two the mean is $m = \frac{1}{\lambda} ‹= 0.5$.",
        r"The rate is 2. So $v = \lambda^2 + \lambda ‹= 6$.",
        r"The expenses are $e = 20$, so the premium is $100 + e ‹= 120$.",
        r"For $n \ge 1$ we have $\sin(n\pi) ‹= 0$.",
    ],
    "it holds if lambda has the value that it was given": [
        r"Let $\lambda = 2$. Then $v = \lambda^2 + \lambda ‹= 3\lambda$.",
    ],
    "it needs the meaning of": [
        r"The increments add up: $N(t+s) - N(s) ‹= N(t)$.",
        r"$12 : 4 ‹= 3$",
        r"$\text{logit}\, 0.5 ‹= 0$",
        r"\begin{align} v &= 100 \\ \text{so the sd} &‹= 10 \end{align}",
        r"$\sin 30^\circ ‹= 0.5$",
        r"$(1, 2) \cdot (3, 4) ‹= 11$",
    ],
    "the text may not mean it exactly": [
        r"The matrix is symmetric: $(X^T X)^T ‹= X^T X$.",
        r"To first order in $h$, $$(1 + h)^2 ‹= 1 + 2h.$$",
        r"For $x > 0$ small, $\ln(1 + x) ‹= x$.",
        r"Simpson's rule gives $\int_0^2 x^4 dx ‹= \frac{20}{3}$.",
        r"$17/4 ‹= 5$, rounded up.",
    ],
    "d may be an operator, as in dx": [
        r"Differentiating, $d(x^2) ‹= 2x\,dx$.",
    ],
    "an approximation between formulas is not checked": [
        r"$$\ln(1+x) ‹\approx x$$",
    ],
    "no values meet all its conditions": [
        r"We have $|x| ‹= x$ for $x > 0$ and $|x| = -x$ for $x < 0$.",
    ],
    "it holds if the limit is one-sided": [
        r"$$\lim_{h \to 0} e^{-1/h} ‹= 0$$",
    ],
    "it holds if log is to base 10": [
        r"We have $\log 1000 ‹= 3$.",
    ],
    "it may be in other units, or cut to a few figures": [
        r"The reserve is $900 \ln 7 ‹= 1800$ (2 s.f.).",
        r"The margin is $0.031 - 0.03 ‹= 10$ bp.",
        r"The rate is $14/2000 ‹= 7$ ‰.",
        r"$3 \times 500000 ‹= 1.5$ million",
        r"$3 \times 500000 ‹= 1.5 \text{ million}$",
        r"At this rate $\$100 ‹= €90$.",
    ],
    "one member may be in thousands, or in per cent": [
        "Sums are in thousands.\n\n## Cover\n\nIt costs $20 \\times 4500 ‹= 90$.",
        r"In thousands, the reserve is $299,900 - 150,000 ‹= 149.9$.",
    ],
    "rounding may account for the difference": [
        r"The chance is $e^{-40} ‹\approx 0$.",
        r"$2/3 ‹= 0.66$",
        r"$1235 + 2346 + 877 ‹= 4457$",
        r"$0.45 \times 1000 ‹= 451.2$",
        r"$0.33 \times 300 ‹= 100$",
        r"First $e^{-1.9} = 0.15$. Then $0.15 \times 1000 ‹= 149.6$.",
        r"$f = \frac{1}{3}e^{-x} ‹= 0.333 e^{-x}$",
        r"$0.99^{100} ‹\approx 0.368$",
        r"$8.2 ‹\approx 9$",
    ],
    "it holds if the other member is in per cent already": [
        r"$\frac{20}{80} \times 100 ‹= 25\%$",
    ],
    "it holds if the comma is a decimal comma": [
        r"$1,125^2 ‹= 1,266$",
    ],
    "is not read": [
        r"$2^10 ‹= 1024$",
        r"$2 . 3 ‹= 6$",
        r"$7 + 8 ‹= 3 \pmod{12}$",
    ],
    "a member may be longer": [
        r"$1, 000 + 500 ‹= 1, 500$",
        r"We get 4 + $3 ‹= 7$",
        "$$2 \\cdot 3 \\cdot 5 ‹= 6$$\n$$\\times 5$$",
        "$$2 \\cdot 3 \\cdot 5 ‹= (1 + 1)$$\n$$(7 + 8)$$",
        r"$$\begin{aligned} 2 \cdot 15 &‹= (1 + 1) \\ &\quad (7 + 8) \end{aligned}$$",
        r"| $200 \cdot 2$ | $‹= 818$ |",
        r"\begin{align} 2 \times 3 &= 6 \\ + 4 \times 5 &= 20 \\ \hline &‹= 26 \end{align}",
        r"$x = 1 + 1 = 2$ and the other total is $‹= 7$",
    ],
    "may have another meaning": [
        r"$$2 + 3 ‹= 5 (2.1)$$",
        r"$1.2e-3 ‹= 0.0012$",
        r"$(1,2) \cdot (3,4) ‹= 11$",
    ],
    "the meaning of claims is not known": [
        r"$5 \text{ claims} - 2 ‹= 3$",
    ],
    "a comma in it may be part of a number": [
        r"$\min(1,250; 2,000) ‹= 1,250$",
    ],
    "a double factorial is not known": [
        r"$5!! ‹= 15$",
    ],
    "it refers to equations by their numbers": [
        r"Comparing, $(7) ‹= (2) + (3)$.",
    ],
    "it is claimed under a condition in words": [
        r"$$f = x^2 - 1 ‹= x - 1 \text{ at the crossing}$$",
    ],
    "an exponent in it may be a label, and no power": [
        r"$r = (x)^3 ‹= x(x+1)(x+2)$",
    ],
    "square brackets may mean the integer part": [
        r"$[2.7] ‹= 2$",
    ],
    "it gives b a value": [
        r"$$a = 2 \cdot 2 \quad b ‹= 3 \cdot 3$$",
    ],
    "it is about a law": [
        r"$X + X ‹\stackrel{d}{=} X$",
    ],
}
INNOCENT = {note: reason for reason, notes in REASONS.items() for note in notes}

HOLD_IN_SOME_READING = [
    r"A sign is its own inverse, so $s^2 = 1$ and $(as)^2 ‹= a^2$.",
    "Let $b = 1 - a$.\n\n# Moments\n\nThen $V = \\frac{b}{a}(1 + \\frac{b}{a}) ‹= \\frac{b}{a^2}$.",
    r"Put $w = 1 - u$. Then $$\frac{d}{du}(uw) ‹= w - u.$$",
    r"The weights are $\pi = 0.3$ and its complement, so $\pi(1-\pi) ‹= 0.21$.",
    r"By independence $Ez^{X+Y} ‹= Ez^X Ez^Y$.",
    r"By linearity $E(X + Y) ‹= EX + EY$.",
    r"Since $u$ is additive, $u(a+b) + u(a-b) ‹= u(2a)$.",
    r"$$(1 + h)^2 ‹= 1 + 2h + o(h)$$",
    r"Let $\alpha > 0$. Then $\int_1^\infty x^{-\alpha} dx ‹= \frac{1}{\alpha - 1}$ if it exists.",
    r"Let $a > 0$. Then $\int_1^\infty x^{-a} dx ‹= \frac{1}{a - 1}$. Here $a > 1$ is needed.",
    r"If $x > 0$ then $|x| = x$, and if $x < 0$ then $|x| ‹= -x$.",
    r"The total mass is $\int \frac{1}{\pi(1+x^2)} dx ‹= 1$.",
    r"$1000 \times 0.1353 ‹= 135.34$",
    r"$1 - 0.9987 ‹= 0.00135$",
    r"$10000/3 ‹= 3333$",
    r"$1000 \times 1.05^2 ‹= 1103$",
    r"$987654 / 8 ‹= 123,000$",
    r"$1/2x ‹= \frac{1}{2x}$",
    r"$$2 + 3 ‹= 5 \; (4)$$",
    r"$1 + 2$ + $3 ‹= 6$",
    r"$7 ‹= 3$ + 4",
    r"$2{x + 1} ‹= 2x + 2$",
    r"\begin{align} 2 \times 3 &‹= 6 \\ + 4 \times 5 &= 20 \\ \hline &= 26 \end{align}",
    r"$2 + 4 + \cdots + 16 ‹= 30$",
    r"$2 + 4 + \cdots + 16 ‹= 72$",
    r"$i^{(2)} + 1 ‹= 1 + i^{(2)}$",
]

NO_STEPS = [
    r"$$X \sim N(0,1), \quad P(X ‹= 1) = 0$$",
    r"$\unknown{2 ‹= 3}$",
]

# The cautions must not cost these.
SLIPS = [
    r"She wins with probability $$1 - \frac{a}{a+b} ‹= \frac{b}{a-b}.$$",
    r"We have $\sum_{k=0}^\infty p q^k z^k ‹= \frac{p}{1+qz}$.",
    "We have $\\sum_{k=1}^n k^3 ‹= \\frac{n^2(n-1)^2}{4}$.\n\nThere $n = 8$.",
    r"We need $\lceil 6.25 \rceil ‹= 6$ policies.",
    r"$(a+b)^2 ‹= a^2 + b^2$",
    r"We have $(x+1)^2 ‹= x^2 + 1$.",
    r"Expanding, $(1 - p)^2 ‹= 1 - p^2$.",
    r"For $\lambda > 0$, $$\int_0^\infty x \lambda e^{-\lambda x} dx ‹= \lambda.$$",
    r"$$\int_0^\infty \lambda e^{-\lambda x} dx ‹= 2$$",
    r"Find the variance. Solution: $Var(X) = \frac{2}{\beta^2} - \frac{1}{\beta^2} ‹= \frac1\beta$",
    r"Let $X$ be exponential. Then $M(t) = \int_0^\infty e^{tx} e^{-x} dx ‹= \frac{1}{1+t}$.",
    r"Let $\lambda = 3$ and $\mu = 2$. The mean is $\lambda\mu = 3 \cdot 2 ‹= 5$.",
    r"The coefficient is $R = \frac{1}{\mu} - \frac{1}{2\mu} ‹= \frac{2}{\mu}$.",
    r"$0.1 + 0.7 ‹= 0.9$",
    r"$25 \times 4 ‹= 101$",
    "$$m = 3 \\cdot 4 ‹= 7$$\n\n$X$ has this mean.",
    r"$1.05^{10} ‹= 1.6389$",
    r"$\frac{(sx)^{-a}}{x^{-a}} ‹= s^a$",
    r"On a donc, pour tout $x > 0$, $$\ln(x^2) ‹= 3 \ln x.$$",
    r"Für alle $x > 0$ gilt also $\ln(x^2) ‹= 3 \ln x$.",
    r"Por lo tanto, para todo $x > 0$ se tiene $\ln(x^2) ‹= 3 \ln x$.",
    "$$(a + b)^2 = a^2 + b^2$$\n\n$$(a - b)^2 ‹= a^2 - b^2$$",
]

# These hold only under a misreading, or a value that has lapsed.
FALSE_PROOFS = [
    r"For all $x > 0$ we have $\ln(1+x) \le x$, $e^x ‹\le 1 + 3x$.",
    r"Let $w = 1/(1+r)$ with $r > 0$. Then $\sum_{k=0}^\infty w^{-k} ‹= \frac{w}{w-1}$.",
    r"$F(x + y) ‹= F(x) + F(y)$",
    r"$\frac{dy}{dx} ‹= 0$",
    r"$o(h) - o(h) ‹= 0$",
    r"$E[X^2] ‹= E[X]^2$",
    r"$\sum_{i=1}^n x_i ‹= n x_i$",
    r"$\lim_{n \to \infty} \frac{a_n}{n} ‹= 0$",
    r"Find all $x$ such that $|x| ‹= x$.",
    r"Let $\lambda = 1$. Later, $v = \frac{2}{\lambda^2} ‹= \frac{2}{\lambda}$.",
    r"$0.1 + 0.7 ‹= 0.7$",
    r"We assume $p^2 ‹< p$.",
    r"It is clear for $n = 1$, and if it holds for $n$, then $s = n \cdot n^2 ‹= n^4$.",
    r"The variance is $\sigma^2 ‹> 0$.",
    r"$x(0) ‹= x \cdot 0$",
]

CONFIRMED_IN_CONTEXT = [
    r"We have $\sum_{i=1}^n (x_i - \bar x)^2 ‹= \sum_{i=1}^n x_i^2 - n \bar x^2$.",
    r"A spinner shows $K \sim \mathrm{Unif}(1, 8)$. Then $P(K = 3) ‹= \frac{1}{8}$.",
    r"The density is $f(x) = x/2$ for $0 < x < 2$, and so $F(x) ‹= x^2/4$ for $0 < x < 2$.",
    r"Let $S$ be compound Poisson with parameter $m$. Then $E[S] ‹= m E[X]$.",
    r"Let $N \sim \mathrm{Poisson}(4)$. Then $E[N^2] ‹= \lambda + \lambda^2$.",
    r"Let $q = 1 - p$. Then $p^2 + pq ‹= p$.",
    r"We have $\frac{\lambda\mu}{c} ‹= \frac{1}{1+\theta}$, where $c = (1+\theta)\lambda\mu$.",
    r"Take $\beta = 4$. The mean is $m = \frac{1}{\beta} ‹= 0.25$.",
    r"Let $g(x) = x^3$. Then $g'(2) ‹= 12$.",
    r"The function satisfies the equation $\Gamma(x + 1) ‹= x\Gamma(x)$.",
    r"$$|x| + 1 ‹= 1 - x, \quad x < 0$$",
    r"For $x \in ]-1, 0[$ we have $|x| ‹= -x$.",
    r"$$\cos(2\pi k) ‹= 1, \qquad k = 0, 1, 2, \ldots$$",
    r"\begin{align} m &= |x| \\ &= x \text{ if } x > 0 \\ &‹= -x \text{ if } x < 0 \end{align}",
]


@pytest.fixture(scope="module")
def verdicts(verdicts_at_marks):
    return verdicts_at_marks(
        [*INNOCENT, *NO_STEPS, *SLIPS, *FALSE_PROOFS, *HOLD_IN_SOME_READING, *CONFIRMED_IN_CONTEXT]
    )


@pytest.mark.parametrize("note", INNOCENT)
def test_no_false_alarm(verdicts, note):
    assert verdicts[note].verdict in ("undecided", "skipped")
    assert INNOCENT[note] in verdicts[note].reason


@pytest.mark.parametrize("note", NO_STEPS)
def test_a_sign_within_an_operand_is_no_step(verdicts, note):
    assert verdicts[note] is None


@pytest.mark.parametrize("note", SLIPS)
def test_a_slip_is_still_refuted(verdicts, note):
    assert verdicts[note].verdict == "refuted", verdicts[note].reason


@pytest.mark.parametrize("note", FALSE_PROOFS)
def test_no_false_proof(verdicts, note):
    assert not verdicts[note].confirmed


@pytest.mark.parametrize("note", CONFIRMED_IN_CONTEXT + HOLD_IN_SOME_READING)
def test_what_the_text_states_is_used(verdicts, note):
    assert verdicts[note].confirmed, verdicts[note].reason
