"""From the name of a law and its parameters to a random variable, in each book's convention."""

import inspect
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache

import sympy as sp

from symrisk.kernel.chance import arithmetic as a
from symrisk.kernel.chance.variables import POINT, Drawn, Family
from symrisk.language import computed
from symrisk.notes.scene.phrases import Keyword
from symrisk.numeric.crossing import Crossing
from symrisk.risk import laws
from symrisk.risk.laws import Law

# A law with its parameters in the order of its keywords, and by how much it is shifted.
Choice = tuple[type[Law], Sequence[sp.Expr | int], sp.Expr | int]
_HALF = sp.S.Half


def _inverse(x: sp.Expr) -> sp.Expr:
    return a.ratio(1, x)


def _root(variance: sp.Expr) -> sp.Expr:
    return variance.base if _is_a_square(variance) else a.raised(variance, _HALF)


def _is_a_square(x: sp.Expr) -> bool:
    return bool(x.is_Pow and x.exp == 2)


def _normal(kind: type[Law]) -> Callable[..., list[Choice]]:
    return lambda m, v: [
        (kind, (m, _root(v)), 0),
        *([] if _is_a_square(v) else [(kind, (m, v), 0)]),
    ]


def _trials(size: sp.Expr | int, p: sp.Expr) -> list[Choice]:
    """It counts failures or trials, and p is the chance of a success or of a failure."""
    kind, sizes = (laws.Geometric, ()) if size == 1 else (laws.NegativeBinomial, (size,))
    chances = (p, a.less(1, p))
    counted = [(kind, (*sizes, chance), shift) for chance in chances for shift in (0, size)]
    return [*counted, (kind, (*sizes, a.ratio(1, a.add(1, p))), 0)]


# The commonest convention comes first.
_POSITIONAL: dict[tuple[str, int], Callable[..., list[Choice]]] = {
    ("exponential", 1): lambda x: [(laws.Exponential, (y,), 0) for y in (x, _inverse(x))],
    ("gamma", 2): lambda x, y: [
        (laws.Gamma, (k, rate), 0) for k, c in ((x, y), (y, x)) for rate in (c, _inverse(c))
    ],
    ("chi-squared", 1): lambda k: [(laws.Gamma, (a.mul(_HALF, k), _HALF), 0)],
    ("normal", 2): _normal(laws.Normal),
    ("lognormal", 2): _normal(laws.Lognormal),
    ("loggamma", 2): lambda k, x: [(laws.LogGamma, (k, y), 0) for y in (x, _inverse(x))],
    ("inverse Gaussian", 2): lambda m, k: [(laws.InverseGaussian, (m, k), 0)],
    ("Pareto", 1): lambda k: [(kind, (k, 1), 0) for kind in (laws.Pareto, laws.Lomax)],
    ("Pareto", 2): lambda x, y: [
        (kind, pair, 0) for pair in ((x, y), (y, x)) for kind in (laws.Lomax, laws.Pareto)
    ],
    ("Lomax", 2): lambda x, y: [(laws.Lomax, pair, 0) for pair in ((x, y), (y, x))],
    ("Burr", 3): lambda k, x, y: [
        (laws.Burr, (k, y, a.raised(x, _inverse(y))), 0),
        (laws.Burr, (k, y, x), 0),
        (laws.Burr, (k, x, y), 0),
    ],
    ("Weibull", 2): lambda x, y: [
        (laws.Weibull, (k, scale), 0)
        for k, c in ((x, y), (y, x))
        for scale in (c, _inverse(c), a.raised(c, a.ratio(-1, k)))
    ],
    ("Fréchet", 1): lambda k: [(laws.Frechet, (k, 1), 0)],
    ("Gumbel", 2): lambda m, s: [(laws.Gumbel, (m, s), 0)],
    ("Cauchy", 2): lambda m, s: [(laws.Cauchy, (m, s), 0)],
    ("uniform", 2): lambda x, y: [(laws.Uniform, (x, y), 0)],
    ("beta", 2): lambda x, y: [(laws.Beta, (x, y), 0)],
    ("Poisson", 1): lambda x: [(laws.Poisson, (x,), 0)],
    ("Bernoulli", 1): lambda p: [(laws.Bernoulli, (p,), 0)],
    ("beta", 1): lambda p: [(laws.Bernoulli, (p,), 0)],  # Be(p)
    ("binomial", 1): lambda p: [(laws.Bernoulli, (p,), 0)],
    ("binomial", 2): lambda n, p: [(laws.Binomial, (p, n) if _is_a_chance(n) else (n, p), 0)],
    ("geometric", 1): lambda p: _trials(1, p),
    ("negative binomial", 2): lambda r, p: _trials(p, r) if _is_a_chance(r) else _trials(r, p),
}

# How many of its conventions are common. The others only excuse a step, and confirm none.
COMMON = {"gamma": 2, "Pareto": 3, "Lomax": 1, "geometric": 3, "negative binomial": 5}

_M, _V, _D = Keyword.MEAN, Keyword.VARIANCE, Keyword.DEVIATION
_RATE, _SCALE, _SHAPE = Keyword.RATE, Keyword.SCALE, Keyword.SHAPE
_BY_KEYWORDS: dict[tuple[str, tuple[Keyword, ...]], Callable[..., list[Choice]]] = {
    ("exponential", (_M,)): lambda m: [(laws.Exponential, (_inverse(m),), 0)],
    ("exponential", (_SCALE,)): lambda m: [(laws.Exponential, (_inverse(m),), 0)],
    ("exponential", (_RATE,)): lambda x: [(laws.Exponential, (x,), 0)],
    ("gamma", (_RATE, _SHAPE)): lambda x, k: [(laws.Gamma, (k, x), 0)],
    ("gamma", (_SCALE, _SHAPE)): lambda x, k: [(laws.Gamma, (k, _inverse(x)), 0)],
    ("gamma", (_M, _V)): lambda m, v: [(laws.Gamma, (a.ratio(a.mul(m, m), v), a.ratio(m, v)), 0)],
    ("normal", (_M, _V)): lambda m, v: [(laws.Normal, (m, _root(v)), 0)],
    ("normal", (_M, _D)): lambda m, s: [(laws.Normal, (m, s), 0)],
    ("Pareto", (_SCALE, _SHAPE)): lambda x, k: [
        (kind, (k, x), 0) for kind in (laws.Lomax, laws.Pareto)
    ],
    ("Lomax", (_SCALE, _SHAPE)): lambda x, k: [(laws.Lomax, (k, x), 0)],
    ("Weibull", (_SCALE, _SHAPE)): lambda x, k: [(laws.Weibull, (k, x), 0)],
    ("Poisson", (_M,)): lambda x: [(laws.Poisson, (x,), 0)],
    ("Poisson", (_RATE,)): lambda x: [(laws.Poisson, (x,), 0)],
    ("geometric", (_M,)): lambda m: [
        (laws.Geometric, (a.ratio(1, a.add(1, m)),), 0),
        (laws.Geometric, (_inverse(m),), 1),
    ],
}


def _is_a_chance(x: sp.Expr) -> bool:
    return bool(x.is_Rational and x.p < x.q) or str(x) in ("p", "q")


def conventions(law: str, parameters: Sequence[tuple[Keyword, sp.Expr]]) -> list[Choice]:
    """None, if the law or its parameters are not understood."""
    if len(parameters) == 2 and sum(keyword is Keyword.PARAMETER for keyword, _ in parameters) == 1:
        other = _M if law == "normal" else _SHAPE  # only one of the two is named
        completed = [(other if k is Keyword.PARAMETER else k, value) for k, value in parameters]
        return conventions(law, completed) or conventions(
            law, [(Keyword.PARAMETER, v) for _, v in parameters]
        )
    positional = [value for keyword, value in parameters if keyword is Keyword.PARAMETER]
    named = sorted(
        (p for p in parameters if p[0] is not Keyword.PARAMETER), key=lambda p: p[0].value
    )
    if by_keywords := _BY_KEYWORDS.get((law, tuple(keyword for keyword, _ in named))):
        return by_keywords(*(value for _, value in named))
    by_position = _POSITIONAL.get((law, len(positional)))
    return by_position(*positional) if by_position else []


def drawn(name: str, choice: Choice, index: tuple[sp.Expr, ...]) -> sp.Expr:
    kind, parameters, shift = choice
    values = (sp.sympify(value, strict=True) for value in parameters)
    return a.add(Drawn.of(name, family_of(kind), *values, index=index), shift)


@cache
def family_of(kind: type[Law]) -> Family:
    """The law's own formulas, with a placeholder for each parameter."""
    keywords = list(inspect.signature(kind).parameters)
    whole = {"size"} if kind is laws.Binomial else set()
    parameters = tuple(
        sp.Symbol(f"#{keyword}", **({"integer": True} if keyword in whole else {}))
        for keyword in keywords
    )
    with computed():
        law = kind(**dict(zip(keywords, parameters, strict=True)))
        discrete = not law._continuous
        transform = (law._pgf, law._pgf_domain) if discrete else (law._mgf, law._mgf_domain)
        family = Family(
            kind.__name__,
            parameters,
            discrete,
            law._lowest,
            law._highest,
            density=law._mass(POINT) if discrete else law._density(POINT),
            cdf=law._cdf(POINT),
            quantile=law._quantile(POINT),
            moment=_if_closed(law._moment(POINT), law._moment_domain(POINT)),
            transform=_if_closed(*(formula(POINT) for formula in transform)),
            conditions=tuple(law._conditions().values()),
        )
    return _with_sums(kind, family)


def _if_closed(formula: sp.Expr, domain: sp.Basic) -> tuple[sp.Expr, sp.Basic] | None:
    return None if formula.has(sp.Integral, sp.Sum, Crossing) else (formula, domain)


def _with_sums(kind: type[Law], family: Family) -> Family:
    first, *rest = family.parameters
    if kind in (laws.Gamma, laws.Poisson, laws.Binomial, laws.NegativeBinomial):
        return replace(family, of_a_sum=(a.mul(POINT, first), *rest))
    if kind is laws.Normal:
        return replace(family, of_a_sum=(a.mul(POINT, first), a.mul(a.raised(POINT, _HALF), *rest)))
    larger = {
        laws.Exponential: laws.Gamma,
        laws.Bernoulli: laws.Binomial,
        laws.Geometric: laws.NegativeBinomial,
    }
    if kind in larger:
        return replace(family, of_a_sum=(POINT, first), family_of_a_sum=family_of(larger[kind]))
    return family
