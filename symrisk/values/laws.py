"""What a law's own formulas give, and the gambler's ruin."""

import sympy as sp

from symrisk.errors import SymriskError
from symrisk.numeric.digits import Computation
from symrisk.risk.gambling import GamblersRuin
from symrisk.risk.laws import Law
from symrisk.risk.laws.pieces import fails
from symrisk.values.expressions import computation, unevaluated


def survival(*, claims: Law, at: sp.Expr) -> Computation:
    return computation(unevaluated(claims.tail, at))


def cdf(*, claims: Law, at: sp.Expr) -> Computation:
    return computation(unevaluated(claims.cdf, at))


def density(*, claims: Law, at: sp.Expr) -> Computation:
    return computation(unevaluated(claims.density, at))


def mass(*, claims: Law, at: sp.Expr) -> Computation:
    return computation(unevaluated(claims.mass, at))


def hazard(*, claims: Law, at: sp.Expr) -> Computation:
    return computation(unevaluated(claims.hazard, at))


def var(*, claims: Law, level: sp.Expr) -> Computation:
    return computation(
        unevaluated(claims.value_at_risk, level), _unbounded(claims, f"quantile at {level}")
    )


def tvar(*, claims: Law, level: sp.Expr) -> Computation:
    cause = _unbounded if level == 1 else _without_a_mean
    return computation(unevaluated(claims.tail_value_at_risk, level), cause(claims, "TVaR"))


def mean_excess(*, claims: Law, at: sp.Expr) -> Computation:
    return computation(unevaluated(claims.mean_excess, at), _without_a_mean(claims, "mean excess"))


def stop_loss(*, claims: Law, at: sp.Expr) -> Computation:
    return computation(
        unevaluated(claims.stop_loss, at), _without_a_mean(claims, "stop-loss premium")
    )


def limited_mean(*, claims: Law, at: sp.Expr) -> Computation:
    return computation(
        unevaluated(claims.limited_mean, at), _without_a_mean(claims, "limited mean")
    )


def norming_constant(*, claims: Law, sample_size: sp.Expr) -> Computation:
    return computation(
        unevaluated(claims.norming_constant, sample_size), _unbounded(claims, "quantile at 0")
    )


def mean(*, claims: Law, count: Law | None = None) -> Computation:
    return computation(mean_of(claims, count), _diverges(claims, "mean"))


def variance(*, claims: Law, count: Law | None = None) -> Computation:
    return computation(variance_of(claims, count), _diverges(claims, "variance"))


def moment(*, claims: Law, order: sp.Expr) -> Computation:
    return computation(
        unevaluated(claims.moment, order), _diverges(claims, f"moment of order {order}")
    )


def mgf(*, claims: Law, at: sp.Expr, count: Law | None = None) -> Computation:
    cause = f"the moment generating function is infinite at {at}"
    return computation(mgf_of(claims, count, at), cause)


def rate_function(*, claims: Law, at: sp.Expr) -> Computation:
    cause = f"the rate function is infinite: an average of draws from {claims} is never {at}"
    return computation(unevaluated(claims.rate_function, at), cause)


def gamblers_ruin(*, prob: sp.Expr, capital: sp.Expr, target: sp.Expr) -> Computation:
    game = GamblersRuin(prob=prob, target=target)
    return computation(unevaluated(game.ruin_probability, capital))


def checked_count(count: Law) -> Law:
    if not count._integer_valued or fails(count._lowest >= 0):
        raise SymriskError(f"the count must be a law on 0, 1, 2, …, and {count} is not")
    return count


def mean_of(claims: Law, count: Law | None) -> sp.Expr:
    """Of one claim, or of the sum of `count` claims, as are the next two."""
    if count is None:
        return claims.mean()
    return sp.S.Zero if _is_none(count) else count.mean() * claims.mean()


def variance_of(claims: Law, count: Law | None) -> sp.Expr:
    if count is not None and _is_none(count):
        return sp.S.Zero
    if count is None or claims.variance() is sp.oo:
        return claims.variance()
    return count.mean() * claims.variance() + count.variance() * claims.mean() ** 2


def mgf_of(claims: Law, count: Law | None, r: sp.Expr) -> sp.Expr:
    if count is not None and _is_none(count):
        return sp.S.One
    one = claims.mgf(r)
    return one if count is None or one is sp.oo else count.pgf(one)


def _is_none(count: Law) -> bool:
    return bool(checked_count(count)._highest == 0)


def _unbounded(claims: Law, what: str) -> str:
    return f"the {what} is infinite, since {claims} is unbounded"


def _without_a_mean(claims: Law, what: str) -> str:
    return f"the {what} is infinite, since {claims} has an infinite mean"


def _diverges(claims: Law, what: str) -> str:
    return f"the {what} of {claims} is infinite: its integral diverges"
