"""The book's figures, each under the derivation that it illustrates."""

from collections.abc import Callable

from symrisk.report import plots
from symrisk.report.drawing import Drawing, drawing
from symrisk.report.figure import Figure
from symrisk.risk.laws.spelling import read_law


def _of_laws(method: str, at: str, *laws: str, log: bool = False) -> Callable[[], Figure]:
    return lambda: plots.of_laws(
        method, list(map(read_law, laws)), plots.points_in(at, "the range"), log
    )


def _ruin(claims: str, loading: str, capital: str, log: bool = False) -> Callable[[], Figure]:
    return lambda: plots.ruin(
        read_law(claims), {"loading": loading}, plots.points_in(capital, "the range", count=40), log
    )


_FIGURES: dict[str, tuple[str, Callable[[], Figure]]] = {
    "loss-laws/tail-classes": (
        "On a logarithmic scale a very light tail bends down, an exponential one is straight, and "
        "a heavy one bends up.",
        _of_laws(
            "tail",
            "0:8",
            "HalfNormal(sigma=2)",
            "Exponential(rate=1)",
            "Lomax(shape=3, scale=2)",
            log=True,
        ),
    ),
    "hazard/monotone": (
        "The Weibull hazard rate rises if the shape exceeds one, and otherwise falls.",
        _of_laws(
            "hazard",
            "0.05:2",
            "Weibull(shape=2, scale=1)",
            "Weibull(shape=1/2, scale=1)",
            "Lomax(shape=3, scale=2)",
        ),
    ),
    "hazard/mean-excess": (
        "Three laws with mean one. The heavier the tail, the faster the mean excess grows.",
        _of_laws(
            "mean_excess",
            "0:5",
            "Lomax(shape=3, scale=2)",
            "Exponential(rate=1)",
            "Gamma(shape=3, rate=3)",
        ),
    ),
    "frechet-limit/lomax": (
        "The greatest of n Lomax claims of shape 3, divided by its norming constant, approaches "
        "the Fréchet law.",
        lambda: plots.maxima(read_law("Lomax(shape=3, scale=2)"), (3, 20, 1000), None),
    ),
    "birth-process/poisson": (
        "The Poisson process with rate 1, from state 0. The chance of state j peaks at time j.",
        lambda: plots.transition("1", "0", "0", "0:3:1", "0:6"),
    ),
    "birth-process/contagion": (
        "The rate 1 + k in state k, from state 0. Each state is left sooner than the one before, "
        "and the lowest is always the likeliest.",
        lambda: plots.transition("1 + k", "0", "0", "0:3:1", "0:3"),
    ),
    "large-deviations/exponential": (
        "Rate functions of three laws with mean and variance one. They agree near the mean. To its "
        "right, the heavier the tail, the lower the rate.",
        _of_laws(
            "rate_function",
            "0.05:4",
            "Exponential(rate=1)",
            "Poisson(mean=1)",
            "Normal(mu=1, sigma=1)",
        ),
    ),
    "cramer-lundberg/inequality": (
        "Gamma claims of shape 3 and mean 1, with a loading of 20%. On a logarithmic scale the "
        "bound runs parallel to the probability of ruin.",
        _ruin("Gamma(shape=3, rate=3)", "1/5", "0:15", log=True),
    ),
    "cramer-lundberg/constant": (
        "One claim in ten is exponential with mean 5, and the others with mean 0.5; the loading is "
        "50%. The approximation soon meets the probability of ruin, and the bound stays above it.",
        _ruin("Mixture(9/10: Exponential(rate=2), 1/10: Exponential(rate=1/5))", "1/2", "0:20"),
    ),
}


def figure_for(id: str) -> Drawing | None:
    if id not in _FIGURES:
        return None
    caption, make = _FIGURES[id]
    return drawing(make(), caption)
