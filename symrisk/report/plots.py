"""The course's figures: what `symrisk plot` draws, and the book prints."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress

import sympy as sp

from symrisk.errors import NoAnswer, SymriskError
from symrisk.report.figure import Curve, Figure, Style
from symrisk.risk.laws import Frechet, Law
from symrisk.risk.parameters import exact
from symrisk.simulation.doubles import double
from symrisk.values import evaluation

POINTS = 80  # of a curve, unless a step is given
MOST_POINTS = 5000
_DIGITS = 6
Points = Sequence[sp.Rational]

# Each method of a law, with the title and the labels of its figure.
OF_A_LAW = {
    "tail": ("Tail", "x", "S(x)"),
    "hazard": ("Hazard rate", "x", "h(x)"),
    "mean_excess": ("Mean excess", "threshold u", "e(u)"),
    "rate_function": ("Rate function", "x", "I(x)"),
}


def points_in(text: str, flag: str) -> Points:
    """From `HIGH`, `LOW:HIGH`, `LOW:HIGH:STEP`, or a list."""
    parts = [exact(part, flag) for part in text.split("," if "," in text else ":")]
    if "," in text:
        return sorted(parts)
    low, high, *step = parts if len(parts) > 1 else (sp.S.Zero, *parts)
    if len(step) > 1 or low >= high or (step and not 0 < step[0] <= high - low):
        raise SymriskError(f"{flag} must be a rising range, such as 0:50 or 0:50:2, not {text!r}")
    if not step:
        return _between(low, high)
    if (high - low) / step[0] > MOST_POINTS:
        raise SymriskError(f"{flag} has more than {MOST_POINTS} points: take a longer step")
    return [low + n * step[0] for n in range((high - low) // step[0] + 1)]


def of_laws(method: str, laws: Sequence[Law], at: Points | None, log: bool = False) -> Figure:
    title, x_label, y_label = OF_A_LAW[method]
    at = at or _bulk(laws)
    whole = sorted({sp.ceiling(x) for x in at})

    def curve(law: Law) -> Curve:
        label, function = str(law) * (len(laws) > 1), _in_numbers(law, method)
        if law._integer_valued and method != "rate_function":
            return _curve(label, whole, function, "points")
        return _curve(label, at, function)

    title += f" of {laws[0]}" * (len(laws) == 1)
    return Figure(title, x_label, y_label, list(map(curve, laws)), log_y=log)


def maxima(claims: Law, sizes: Sequence[int], at: Points | None) -> Figure:
    """The d.f. of the greatest of n claims, in units of its norming constant."""
    limit, cdf = Frechet(shape=-claims.tail_index(), scale=1), _in_numbers(claims, "cdf")
    at = at or _between(sp.S.Zero, _round(double(limit.quantile("0.95"))))

    def curve(n: int) -> Curve:
        unit = exact(double(claims.norming_constant(n)), "the norming constant")
        return _curve(f"n = {n}", at, lambda x: cdf(unit * x) ** n)

    curves = [*map(curve, sizes), _curve("Fréchet limit", at, _in_numbers(limit, "cdf"), "guide")]
    return Figure(f"Maxima of n claims from {claims}", "x", "P(max ≤ aₙx)", curves)


def ruin(claims: Law, model: dict[str, str], capital: Points | None, log: bool = False) -> Figure:
    """ψ, with Lundberg's bound and the Cramér–Lundberg approximation where they exist."""

    def value(quantity: Callable[..., object], **more: sp.Expr) -> float:
        return float(str(quantity(claims=claims, digits=_DIGITS, **model, **more)))

    rate = constant = None
    with suppress(NoAnswer):
        rate = value(evaluation.adjustment_coefficient)
        constant = value(evaluation.cramer_lundberg_constant)
    at = capital or _between(sp.S.Zero, _round(4 / rate if rate else 30 * double(claims.mean())))
    curves = [_curve("ψ(u)", at, lambda u: value(evaluation.ruin_probability, capital=u))]
    if rate:
        curves.append(_curve("Lundberg's bound", at, lambda u: math.exp(-rate * u)))
    if rate and constant:
        label = "Cramér–Lundberg approximation"
        curves.append(_curve(label, at, lambda u: constant * math.exp(-rate * u)))
    terms = ", ".join(f"{name} {number}" for name, number in model.items())
    title = f"Ruin with claims from {claims}, {terms}"
    return Figure(title, "capital u", "probability of ruin", curves, log_y=log)


def _curve(
    label: str, at: Points, function: Callable[[sp.Rational], float], style: Style = "line"
) -> Curve:
    """It has a gap where there is no finite value."""
    values, refusal = [], NoAnswer("there is nothing to draw: every value is infinite")
    for x in at:
        try:
            values.append(function(x))
        except NoAnswer as error:
            refusal = error
            values.append(math.nan)
    if not any(map(math.isfinite, values)):
        raise refusal
    return Curve(label, list(map(float, at)), values, style)


def _in_numbers(law: Law, method: str) -> Callable[[sp.Rational], float]:
    return lambda x: double(getattr(law, method)(x))


def _bulk(laws: Sequence[Law]) -> Points:
    """From 0, or from below it, to where little of any of the laws is left."""
    low = min(0, *(double(law.quantile("0.01")) for law in laws))
    high = max(0, *(double(law.quantile("0.99")) for law in laws))
    return _between(-_round(-low), _round(high) if high or low else sp.S.One)


def _round(x: float) -> sp.Rational:
    """Up, to one significant digit."""
    if not math.isfinite(x):
        raise NoAnswer("there is no natural range to draw: give one")
    unit = sp.Integer(10) ** math.floor(math.log10(x or 1))
    return math.ceil(x / unit) * unit


def _between(low: sp.Rational, high: sp.Rational) -> Points:
    """Closer together near 0, where the curves of positive claims bend most."""
    shares = (sp.Rational(n, POINTS) ** (2 if low == 0 else 1) for n in range(POINTS + 1))
    return [low + (high - low) * share for share in shares]
