"""What ends a formula sheet: the tables of the laws, and the key to the notation."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import sympy as sp
from sympy import oo

from symrisk.derive.outline import Outline
from symrisk.language import Statement, as_written, conjuncts
from symrisk.latex.printer import latex
from symrisk.notation import alpha, beta, k, kappa, lam, mu, n, r, sigma, tau, x, z
from symrisk.report.prose import prose
from symrisk.report.text import Formula, Text, conditions, formula, math_in, text
from symrisk.risk import laws as named
from symrisk.risk.laws import Law


@dataclass(frozen=True)
class Cell:
    formula: Formula
    where: Text = field(default_factory=Text)


@dataclass(frozen=True)
class Row:
    name: str
    conditions: Text  # on its parameters, and its range
    cells: tuple[Cell, ...]


@dataclass(frozen=True)
class LawTable:
    title: str
    columns: tuple[Text, ...]
    laws: tuple[Row, ...]


def laws() -> list[LawTable]:
    a, b, p = sp.symbols("a b p")
    with as_written():
        light = {
            "Exponential": named.Exponential(rate=beta),
            "Gamma": named.Gamma(shape=alpha, rate=beta),
            "Inverse Gaussian": named.InverseGaussian(mean=mu, shape=lam),
            "Normal": named.Normal(mu=mu, sigma=sigma),
            "Gumbel": named.Gumbel(mu=mu, sigma=sigma),
            "Uniform": named.Uniform(low=a, high=b),
        }
        heavy = {
            "Pareto": named.Pareto(shape=alpha, scale=kappa),
            "Lomax": named.Lomax(shape=alpha, scale=kappa),
            "Burr": named.Burr(shape1=lam, shape2=tau, scale=kappa),
            "Fréchet": named.Frechet(shape=alpha, scale=kappa),
            "Weibull": named.Weibull(shape=tau, scale=kappa),
            "Lognormal": named.Lognormal(mu=mu, sigma=sigma),
            "Log-gamma": named.LogGamma(shape=alpha, rate=beta),
        }
        counts = {
            "Poisson": named.Poisson(mean=lam),
            "Binomial": named.Binomial(size=n, prob=p),
            "Negative binomial": named.NegativeBinomial(size=alpha, prob=p),
            "Geometric": named.Geometric(prob=p),
        }
        return [
            _table(
                "Laws with a light tail",
                "density f(x); mean; variance; m.g.f. M(r)",
                light,
                _by_mgf,
            ),
            _table(
                "Laws for large claims",
                "density f(x); tail S(x); moment E[X^r]",
                heavy,
                _by_moments,
            ),
            _table(
                "Laws for the number of claims",
                "mass P[N = k]; mean; variance; p.g.f. G(z)",
                counts,
                _by_pgf,
            ),
        ]


def _table(
    title: str, columns: str, members: Mapping[str, Law], cells: Callable[[Law], Iterator[Cell]]
) -> LawTable:
    rows = (Row(name, _conditions(law), tuple(cells(law))) for name, law in members.items())
    return LawTable(title, tuple(map(prose, columns.split("; "))), tuple(rows))


def _conditions(law: Law) -> Text:
    parameters = list(law._conditions().values())
    if not law._integer_valued:
        return conditions([*parameters, *conjuncts(law._inside(x))])
    last = "" if law._highest is oo else f", {latex(law._highest)}"
    return text(conditions(parameters), "; ", math_in(rf"k = 0, 1, \dots{last}"))


def _cell(value: sp.Expr, where: Statement = sp.true) -> Cell:
    return Cell(formula(value), conditions(conjuncts(where)))


def _by_mgf(law: Law) -> Iterator[Cell]:
    yield _cell(law._density(x))
    yield from (_cell(law._mean()), _cell(law._variance()))
    yield _cell(law._mgf(r), sp.Ne(r, 0) if isinstance(law, named.Uniform) else law._mgf_domain(r))


def _by_moments(law: Law) -> Iterator[Cell]:
    yield _cell(law._density(x))
    yield _cell(law._tail(x))
    yield _cell(law._moment(r), law._moment_domain(r))


def _by_pgf(law: Law) -> Iterator[Cell]:
    yield _cell(law._mass(k))
    yield from (_cell(law._mean()), _cell(law._variance()))
    yield _cell(law._pgf(z), law._pgf_domain(z))


# How a sign looks in LaTeX, as a pattern; the sign for the key; and what it usually means.
_KEY = (
    (r"", r"\mathbb{P}[A],\ \mathbb{E}[X]", "probability and expectation"),
    (r"\\mid", r"\mathbb{E}[X \mid A]", "expectation given an event or a variable"),
    (r"\{Var\}|\{Cov\}", r"\operatorname{Var},\ \operatorname{Cov}", "variance and covariance"),
    (r"\\mathbf\{1\}", r"\mathbf{1}\{A\}", "one if the event happens, and otherwise zero"),
    (r"", "X,\\ N", "the size of a claim, and the number of claims"),
    (r"", "f(x),\\ F(x)", "density and distribution function"),
    (r"", "S(x)", "the tail, 1 − F(x)"),
    (r"\bh\(", "h(x)", "the hazard rate, f(x)/S(x)"),
    (r"\be\(", "e(u)", "the mean excess over u"),
    (r"", "M(r)", "the moment generating function, E[e^(rX)]"),
    (r"", "G(z)", "the probability generating function, E[z^N]"),
    (r"\bI\(", "I(x)", "the rate function of large deviations"),
    (r"\{VaR\}", r"\mathrm{VaR}_p(X)", "the value at risk: the least x with F(x) ≥ p"),
    (r"\\ell", r"\ell(x)", "a slowly varying function"),
    (r"\bZ_\{", "Z_n", "the sum of the first n claims"),
    (r"\bN_\{t", "N_t", "the number of claims up to time t"),
    (r"\bM_\{", "M_n", "the greatest of n claims"),
    (r"\ba_\{n", "a_n", "the norming constant of the greatest of n claims"),
    (r"\bp_\{[^}]*,", "p_{i,j}(s, t)", "the chance to go from i at time s to j at time t"),
    (r"\\lambda_\{", r"\lambda_k(t)", "the rate of a jump from state k at time t"),
    (r"\\psi", r"\psi(u)", "the probability of ruin from the capital u"),
    (r"\\psi", r"\lambda,\ \mu,\ c", "in ruin: claim rate, mean claim, premium rate"),
    (r"\\theta", r"\theta", "the loading, c/(λμ) − 1"),
    (r"\bR\b", "R", "the adjustment coefficient"),
    (r"\b[CL]_\{", "C_t,\\ L_t", "the surplus at time t, and the loss up to then"),
    (r"\\sim", r"g \sim h", "the ratio of g and h tends to one"),
    (
        r"",
        r"\Gamma(a),\ \Gamma(a, x)",
        "the gamma function, and its integral from x on",
    ),
    (r"", r"\Phi(x),\ \varphi(x)", "the standard normal d.f. and density"),
    (r"", r"\operatorname{erfc}(x)", "2 − 2Φ(x√2)"),
    (r"", r"\gamma", "in the Gumbel mean, Euler's constant"),
    (r"", r"\log x", "the natural logarithm"),
)


def notation(outlines: Sequence[Outline]) -> list[tuple[Formula, Text]]:
    """For the signs on this sheet. An empty pattern stands for one that its tables have."""
    stated = (s for d in outlines for s in (*d.in_brief, *(r.statement for r in d.results)))
    printed = " ".join(map(latex, stated))
    return [
        (math_in(sign), prose(words)) for found, sign, words in _KEY if re.search(found, printed)
    ]
