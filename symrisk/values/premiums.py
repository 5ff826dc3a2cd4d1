"""The premium of one claim, or of the sum of a random number of them."""

import sympy as sp

from symrisk.errors import NoAnswer, SymriskError
from symrisk.language import substitute
from symrisk.numeric.digits import Computation
from symrisk.risk.laws import Law, Normal
from symrisk.risk.laws.pieces import holds
from symrisk.risk.parameters import positive
from symrisk.risk.premiums import Premiums
from symrisk.values.expressions import computation
from symrisk.values.laws import mean_of, mgf_of, variance_of
from symrisk.values.quantities import PRINCIPLES, nearest

_NEEDS = {
    "net": (),
    "normal-approximation": ("policies", "level"),
    "large-deviation": ("policies", "level"),
}


def premium(
    *, claims: Law, principle: str, count: Law | None = None, **numbers: sp.Expr
) -> Computation:
    if principle not in PRINCIPLES:
        hint = nearest(str(principle), PRINCIPLES)
        raise SymriskError(f"there is no principle {principle!r}; {hint}")
    needs = _NEEDS.get(principle, ("loading",))
    if numbers.keys() - ({"capital"} if principle == "normal-approximation" else set()) != {*needs}:
        wanted = " and ".join(f"the {name}" for name in needs) or "the law"
        raise SymriskError(f"the {principle} principle takes {wanted}, and no other number")
    if principle in ("exponential", "esscher"):
        return computation(_by_the_mgf(claims, count, principle, numbers["loading"]))
    mean = _finite(mean_of(claims, count), "mean")
    if principle in ("net", "expected-value"):
        loading = numbers.get("loading", 0)
        return computation(Premiums(mean=mean, variance=0).by_expected_value(loading))
    risk = Premiums(mean=mean, variance=_finite(variance_of(claims, count), "variance"))
    if principle in ("variance", "standard-deviation"):
        by = risk.by_variance if principle == "variance" else risk.by_standard_deviation
        return computation(by(numbers["loading"]))
    if not (holds((level := numbers.pop("level")) > 0) and holds(level < 1)):
        raise SymriskError(f"the level must lie strictly between 0 and 1, and {level} does not")
    if principle == "large-deviation":
        return computation(risk.by_large_deviation(risk=1 - level, **numbers))
    score = Normal(mu=0, sigma=1).quantile(level)
    return computation(risk.by_normal_approximation(score=score, **numbers))


def _by_the_mgf(claims: Law, count: Law | None, principle: str, loading: sp.Expr) -> sp.Expr:
    h = positive(loading, "the loading")
    mgf = _finite(mgf_of(claims, count, h), f"moment generating function at {h}")
    if principle == "exponential":
        return sp.log(mgf) / h
    r = sp.Dummy("r")
    formula = claims._mgf(r) if count is None else count._pgf(claims._mgf(r))
    return substitute(formula.diff(r), {r: h}) / mgf


def _finite(value: sp.Expr, name: str) -> sp.Expr:
    if value is sp.oo:
        raise NoAnswer(f"there is no such premium, since the {name} is infinite")
    return value
