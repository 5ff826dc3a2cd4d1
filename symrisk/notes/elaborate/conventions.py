"""From the name of a law and its parameters to a family, in each book's convention."""

import inspect
from collections.abc import Callable, Sequence
from functools import cache

import sympy as sp

from symrisk.kernel.probability import variables
from symrisk.kernel.probability.variables import POINT, Family
from symrisk.language import computed, contains, minus, over, plus, power, times
from symrisk.notes.elaborate.estimates import estimate
from symrisk.numeric.crossing import Crossing
from symrisk.risk import laws
from symrisk.risk.laws import Law

# A law with its parameters in the order of its keywords, and by how much it is shifted.
Choice = tuple[type[Law], Sequence[sp.Expr | int], sp.Expr | int]
_HALF = sp.S.Half


def _inverse(x: sp.Expr) -> sp.Expr:
    return over(1, x)


def _root(variance: sp.Expr) -> sp.Expr:
    return variance.base if _is_a_square(variance) else power(variance, _HALF)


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
    chances = (p, minus(1, p))
    counted = [(kind, (*sizes, chance), shift) for chance in chances for shift in (0, size)]
    return [*counted, (kind, (*sizes, over(1, plus(1, p))), 0)]


# The commonest convention comes first.
_POSITIONAL: dict[tuple[str, int], Callable[..., list[Choice]]] = {
    ("exponential", 1): lambda x: [(laws.Exponential, (y,), 0) for y in (x, _inverse(x))],
    ("gamma", 2): lambda x, y: [
        (laws.Gamma, (k, rate), 0) for k, c in ((x, y), (y, x)) for rate in (c, _inverse(c))
    ],
    ("chi-squared", 1): lambda k: [(laws.Gamma, (times(_HALF, k), _HALF), 0)],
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
        (laws.Burr, (k, y, power(x, _inverse(y))), 0),
        (laws.Burr, (k, y, x), 0),
        (laws.Burr, (k, x, y), 0),
    ],
    ("Weibull", 2): lambda x, y: [
        (laws.Weibull, (k, scale), 0)
        for k, c in ((x, y), (y, x))
        for scale in (c, _inverse(c), power(c, over(-1, k)))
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

_BY_KEYWORDS: dict[tuple[str, tuple[str, ...]], Callable[..., list[Choice]]] = {
    ("exponential", ("mean",)): lambda m: [(laws.Exponential, (_inverse(m),), 0)],
    ("exponential", ("scale",)): lambda m: [(laws.Exponential, (_inverse(m),), 0)],
    ("exponential", ("rate",)): lambda x: [(laws.Exponential, (x,), 0)],
    ("gamma", ("rate", "shape")): lambda x, k: [(laws.Gamma, (k, x), 0)],
    ("gamma", ("scale", "shape")): lambda x, k: [(laws.Gamma, (k, _inverse(x)), 0)],
    ("gamma", ("mean", "variance")): lambda m, v: [
        (laws.Gamma, (over(times(m, m), v), over(m, v)), 0)
    ],
    ("normal", ("mean", "variance")): lambda m, v: [(laws.Normal, (m, _root(v)), 0)],
    ("normal", ("mean", "sd")): lambda m, s: [(laws.Normal, (m, s), 0)],
    ("Pareto", ("scale", "shape")): lambda x, k: [
        (kind, (k, x), 0) for kind in (laws.Lomax, laws.Pareto)
    ],
    ("Lomax", ("scale", "shape")): lambda x, k: [(laws.Lomax, (k, x), 0)],
    ("Weibull", ("scale", "shape")): lambda x, k: [(laws.Weibull, (k, x), 0)],
    ("Poisson", ("mean",)): lambda x: [(laws.Poisson, (x,), 0)],
    ("Poisson", ("rate",)): lambda x: [(laws.Poisson, (x,), 0)],
    ("geometric", ("failures",)): lambda p: _trials(1, p)[0:3:2],
    ("geometric", ("trials",)): lambda p: _trials(1, p)[1:4:2],
    ("inverse Gaussian", ("mean", "variance")): lambda m, v: [
        (laws.InverseGaussian, (m, over(power(m, 3), v)), 0)
    ],
    ("geometric", ("mean",)): lambda m: [
        (laws.Geometric, (over(1, plus(1, m)),), 0),
        (laws.Geometric, (_inverse(m),), 1),
    ],
}


def _is_a_chance(x: sp.Expr) -> bool:
    return getattr(x, "name", "") in ("p", "q") or (not x.free_symbols and (estimate(x) or 1) < 1)


def conventions(law: str, parameters: Sequence[tuple[str, sp.Expr]]) -> list[Choice]:
    """Each law that may be meant. None, if the law or its parameters are not understood."""
    named = {keyword: value for keyword, value in parameters if keyword}
    values = [value for _, value in parameters]
    by_position = _POSITIONAL.get((law, len(values)))
    if named and by_position:  # as on the command line
        kind = next(
            (each for each in laws_named(law, values) if set(named) == set(_keywords(each))), None
        )
        if kind and len(named) == len(values):
            return [(kind, [named[keyword] for keyword in _keywords(kind)], 0)]
    if len(named) == 1 and len(values) == 2:  # only one of the two is named
        other = next(value for keyword, value in parameters if not keyword)
        named.setdefault("mean" if law == "normal" else "shape", other)
    keywords = tuple(sorted(named))
    if by_keywords := _BY_KEYWORDS.get((law, keywords)):
        return by_keywords(*(named[keyword] for keyword in keywords))
    if {"mean", "variance", "sd"} & set(named) and law != "inverse Gaussian":
        return []
    return by_position(*values) if by_position else []


def laws_named(law: str, values: Sequence[sp.Expr]) -> list[type[Law]]:
    kinds = [kind for kind, _, _ in _POSITIONAL[law, len(values)](*values)]
    return sorted(kinds, key=lambda kind: kind.__name__.lower() != law.lower())


def _keywords(kind: type[Law]) -> list[str]:
    return list(inspect.signature(kind).parameters)


@cache
def family_of(kind: type[Law]) -> Family:
    """The law's own formulas, with a placeholder for each parameter."""
    keywords = _keywords(kind)
    parameters = tuple(
        sp.Symbol(
            f"#{keyword}",
            **({"integer": True} if (kind, keyword) == (laws.Binomial, "size") else {}),
        )
        for keyword in keywords
    )
    with computed():
        law = kind(**dict(zip(keywords, parameters, strict=True)))
        discrete, quantile = not law._continuous, law._quantile(POINT)
        return Family(
            kind.__name__,
            parameters,
            discrete,
            sp.sympify(law._lowest),
            sp.sympify(law._highest),
            density=law._mass(POINT) if discrete else law._density(POINT),
            cdf=None if discrete else law._cdf(POINT),
            quantile=None if contains(quantile, Crossing) else quantile,
            conditions=tuple(law._conditions().values()),
            breaks=parameters[:1] if kind in (laws.Normal, laws.Cauchy, laws.Gumbel) else (),
            of_a_sum=_law_of_a_sum(kind),
        )


def _law_of_a_sum(kind: type[Law]) -> Callable[..., variables.Law] | None:
    def of(larger: type[Law], *parameters: sp.Expr) -> variables.Law:
        return variables.Law.of(family_of(larger), *parameters)

    if kind in (laws.Gamma, laws.Poisson, laws.Binomial, laws.NegativeBinomial):
        return lambda n, first, *rest: of(kind, times(n, first), *rest)
    if kind is laws.Normal:
        return lambda n, mu, sigma: of(kind, times(n, mu), times(power(n, _HALF), sigma))
    larger: dict[type[Law], type[Law]] = {
        laws.Exponential: laws.Gamma,
        laws.Bernoulli: laws.Binomial,
        laws.Geometric: laws.NegativeBinomial,
    }
    return (lambda n, x: of(larger[kind], n, x)) if kind in larger else None
