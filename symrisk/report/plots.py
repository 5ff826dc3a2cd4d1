"""The course's figures: what `symrisk plot` draws, and the book prints."""

import math
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from typing import Any

import sympy as sp

from symrisk.errors import NoAnswer, SymriskError
from symrisk.numeric import budget
from symrisk.report.figure import Curve, Figure, Style
from symrisk.risk.laws import Frechet, Law
from symrisk.risk.parameters import exact
from symrisk.simulation.doubles import double
from symrisk.values import grids
from symrisk.values.evaluation import tabulate

POINTS = 80  # of a curve, unless a step is given
MOST_POINTS = 5000
MOST_CURVES = 12
SECONDS = 120  # of processor time, for one curve of a law
_DIGITS = 6
_BESIDE_RUIN = {
    "Lundberg's bound": "lundberg-bound",
    "Cramér–Lundberg approximation": "cramer-lundberg-approximation",
}
Points = Sequence[sp.Rational]

# Each method of a law, with the title and the labels of its figure.
OF_A_LAW = {
    "tail": ("Tail", "x", "S(x)"),
    "hazard": ("Hazard rate", "x", "h(x)"),
    "mean_excess": ("Mean excess", "threshold u", "e(u)"),
    "rate_function": ("Rate function", "x", "I(x)"),
}


def points_in(text: str, flag: str, low: sp.Rational = sp.S.Zero, count: int = POINTS) -> Points:
    """From `HIGH`, `LOW:HIGH`, a grid or a list."""
    if "," in text or text.count(":") > 1:
        at: Points = sorted(set(grids.numbers(text, flag)))
    else:
        low, high = [low, *(grids.number(part, flag) for part in text.split(":"))][-2:]
        at = _between(low, high, count) if low < high else []
    if not 2 <= len(at) <= MOST_POINTS or max(-at[0], at[-1]) > 1e300:
        raise SymriskError(
            f"{flag} must be a rising range, such as 0:50 or 0:50:2, of at most {MOST_POINTS} "
            f"points, and {text!r} is not"
        )
    return at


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


def ruin(
    claims: Law, model: Mapping[str, Any], capital: Points | None, log: bool = False
) -> Figure:
    """ψ, with Lundberg's bound and the Cramér–Lundberg approximation where they apply."""

    def curve(label: str, quantity: str) -> Curve:
        return _tabulated(label, quantity, "capital", at, claims=claims, **model)

    rate = None
    if not {"horizon", "interest"} & model.keys():
        with suppress(NoAnswer):
            rate = float(tabulate("adjustment-coefficient", claims=claims, **model).values[0])
    size = double(claims.mean())
    size = size if math.isfinite(size) else double(claims.quantile("1/2"))
    at = capital or _between(sp.S.Zero, _round(4 / rate if rate else 20 * size), 40)
    curves = [curve("ψ(u)", "ruin")]
    for label, quantity in _BESIDE_RUIN.items() if rate else ():
        with suppress(NoAnswer):
            curves.append(curve(label, quantity))
    terms = ", ".join(f"{name} {number}" for name, number in model.items())
    title = f"Ruin with claims from {claims}, {terms}"
    return Figure(title, "capital u", "probability of ruin", curves, log_y=log)


def transition(rate: str, state: str, start: str, targets: str | None, end: str) -> Figure:
    """The chance of each of the `targets` as time goes on."""
    first = grids.number(state, "--from")
    states = [first + n for n in range(5)] if targets is None else grids.numbers(targets, "--to")
    if len(states) > MOST_CURVES:
        raise SymriskError(f"--to has {len(states)} states, and a figure holds {MOST_CURVES}")
    at = points_in(end, "--end", grids.number(start, "--start"), 40)
    common = {"rate": rate, "from_state": first, "start": start}
    curves = [_tabulated(f"j = {j}", "transition", "end", at, to_state=j, **common) for j in states]
    title = f"A birth process with rate {rate}, in state {state} at time {start}"
    return Figure(title, "time t", "probability of state j", curves)


def _tabulated(label: str, quantity: str, keyword: str, at: Points, **inputs: Any) -> Curve:
    inputs[keyword] = at
    table = tabulate(quantity, digits=_DIGITS, **inputs)
    return Curve(label, list(map(float, at)), list(map(float, table.values)))


def _curve(
    label: str, at: Points, function: Callable[[sp.Rational], float], style: Style = "line"
) -> Curve:
    """It has a gap where there is no finite value."""
    values, refusal = [], NoAnswer("there is nothing to draw: every value is infinite")
    with budget.limited_to(SECONDS):
        for x in at:
            try:
                values.append(function(x))
            except NoAnswer as error:
                refusal = error
                values.append(math.nan)
            if budget.seconds_left() < 0:
                raise NoAnswer(f"a curve takes more than {SECONDS} s: give a grid of fewer points")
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


def _between(low: sp.Rational, high: sp.Rational, count: int = POINTS) -> Points:
    """Closer together near 0, where the curves of positive claims bend most."""
    shares = (sp.Rational(n, count) ** (2 if low == 0 else 1) for n in range(count + 1))
    return [low + (high - low) * share for share in shares]
