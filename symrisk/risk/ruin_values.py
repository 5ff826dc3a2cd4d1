"""Reference values in the Cramér–Lundberg model, from the formulas that the library derives."""

from collections.abc import Callable

import sympy as sp
from flint import ctx, fmpq

from symrisk.errors import NoAnswer, SymriskError
from symrisk.language import computed
from symrisk.numeric import balls, inversion, roots
from symrisk.numeric.digits import ReferenceValue, to_digits
from symrisk.numeric.evaluation import enclose, rational, satisfied
from symrisk.risk.laws import Gamma, Law, Mixture
from symrisk.risk.parameters import Parameter, exact, simplified
from symrisk.risk.ruin import CramerLundberg

MOST_PHASES = 300
_r = sp.Dummy("r")


def ruin_probability(
    *,
    claims: Law,
    capital: Parameter,
    loading: Parameter | None = None,
    premium: Parameter | None = None,
    intensity: Parameter = 1,
    digits: int = 30,
) -> ReferenceValue:
    """ψ(capital), for exponential and Erlang claims and their mixtures.

    >>> from symrisk import Exponential
    >>> print(ruin_probability(claims=Exponential(rate=1), loading="1/4", capital=0, digits=3))
    0.800
    """
    with computed():
        model, u = (
            _model(claims, loading, premium, intensity),
            _number(exact(capital, "the capital"), "the capital"),
        )
        if u < 0:
            raise SymriskError(f"the capital must not be negative, and it is {u}")
        if not model.net_profit():
            return to_digits(lambda: fmpq(1), digits, "certain ruin without a net profit")
        if u == 0 and (at_zero := simplified(model.ruin_at_zero())).is_Rational:
            return to_digits(lambda: rational(at_zero), digits, "the closed form at zero capital")
        if (phases := _phases(claims)) > MOST_PHASES:
            raise NoAnswer(
                f"the shapes of the claims add up to {phases}, and the limit is {MOST_PHASES}"
            )
        try:
            transform = inversion.as_quotient(simplified(model.ruin_transform(_r)), _r)
        except balls.Unsupported as error:
            raise SymriskError("the ruin probability needs rational parameters") from error
    return to_digits(
        lambda: inversion.inverse(transform, u), digits, "partial fractions over certified roots"
    )


def adjustment_coefficient(
    *,
    claims: Law,
    loading: Parameter | None = None,
    premium: Parameter | None = None,
    intensity: Parameter = 1,
    digits: int = 30,
) -> ReferenceValue:
    """The positive root R of λ(M(R) − 1) = cR."""
    with computed():
        root = _lundberg_root(_model(claims, loading, premium, intensity))
    return to_digits(root, digits, "bisection with certain signs")


def cramer_lundberg_constant(
    *,
    claims: Law,
    loading: Parameter | None = None,
    premium: Parameter | None = None,
    intensity: Parameter = 1,
    digits: int = 30,
) -> ReferenceValue:
    """The limit of e^(Ru) ψ(u), which is (c − λμ)/(λM′(R) − c)."""
    with computed():
        model = _model(claims, loading, premium, intensity)
        root, constant = _lundberg_root(model), model.cramer_lundberg_constant(_r)
    return to_digits(
        lambda: enclose(constant, {_r: root()}, ctx.prec),
        digits,
        "the closed form at an enclosure of R",
    )


def _model(
    claims: Law, loading: Parameter | None, premium: Parameter | None, intensity: Parameter
) -> CramerLundberg:
    model = CramerLundberg(claims=claims, loading=loading, premium=premium, intensity=intensity)
    if symbols := sp.Tuple(
        model.premium, model.loading, *claims._conditions().values()
    ).free_symbols:
        raise SymriskError(
            f"a value needs numbers, not the symbols {', '.join(sorted(map(str, symbols)))}"
        )
    return model


def _number(value: sp.Expr, name: str) -> fmpq:
    if not (value := simplified(value)).is_Rational:
        raise SymriskError(f"{name} must be a rational number, not {value}")
    return rational(value)


def _phases(claims: Law) -> int:
    if isinstance(claims, Mixture):
        return sum(_phases(law) for _, law in claims.components)
    if not isinstance(claims, Gamma) or not claims.shape.is_Integer:
        raise NoAnswer(
            f"the ruin probability is not available for {claims}: only for Exponential, Gamma "
            "with a whole shape, and mixtures of those"
        )
    return int(claims.shape)


def _lundberg_root(model: CramerLundberg) -> Callable[[], balls.Value]:
    """λ(M(r) − 1) − cr is convex and starts downwards, so it has one positive root or none."""
    claims, end = model.claims, _number(model.claims._abscissa, "the end of the m.g.f.'s domain")
    if end == 0:
        raise NoAnswer(
            f"there is no adjustment coefficient: {claims} has a heavy tail, so its moment "
            "generating function is infinite for every r > 0"
        )
    if not model.net_profit():
        raise NoAnswer(
            "there is no adjustment coefficient without a net profit: the premium "
            f"{model.premium} does not exceed the expected claims "
            f"{model.intensity * claims.mean()}"
        )
    equation = model.lundberg_equation(_r)

    def excess(r: fmpq) -> balls.Value:
        return enclose(equation.lhs - equation.rhs, {_r: r}, ctx.prec)

    # If M is infinite at the end of its domain, the root exists.
    if claims._mgf_domain(claims._abscissa) and satisfied(
        equation.lhs < equation.rhs, {_r: end}, 20_000
    ):
        raise NoAnswer(
            "there is no adjustment coefficient: the loading is so large that the moment "
            f"generating function of {claims} ends before it meets the premium line"
        )
    return lambda: roots.crossing(excess, end)
