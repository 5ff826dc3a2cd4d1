"""The quantities and their inputs. This imports no SymPy, so that `--help` is instant."""

import difflib
from collections.abc import Iterable
from dataclasses import dataclass

from symrisk.errors import SymriskError

DIGITS = 30
SECONDS = 60


@dataclass(frozen=True)
class Input:
    help: str
    kind: str = "number"  # or "law", "text", or "numbers" for a mapping of names to numbers
    flag: str = ""  # if it is not spelled like the keyword


@dataclass(frozen=True)
class Quantity:
    """The `solver`, in this package, takes the inputs as keywords and gives a `Computation`."""

    summary: str
    solver: str
    needs: tuple[str, ...]
    may_have: tuple[str, ...] = ()

    @property
    def inputs(self) -> tuple[str, ...]:
        return self.needs + self.may_have


PRINCIPLES = (
    "net",
    "expected-value",
    "variance",
    "standard-deviation",
    "exponential",
    "esscher",
    "normal-approximation",
    "large-deviation",
)

INPUTS = {
    "claims": Input("the law of one claim, such as 'Exponential(rate=2)'", "law"),
    "count": Input("the law of the number of claims, such as 'Poisson(mean=10)'", "law"),
    "loading": Input("the premium's relative margin over the expected claims"),
    "premium": Input("the premium per unit of time, in place of the loading"),
    "intensity": Input("claims per unit of time (default: 1)"),
    "volatility": Input("adds this times a Brownian motion to the surplus"),
    "interest": Input("the force of interest on the surplus"),
    "horizon": Input("counts only ruin up to this time"),
    "capital": Input("the initial capital"),
    "at": Input("the point"),
    "level": Input("a probability, such as 0.995"),
    "order": Input("the power"),
    "sample_size": Input("the number of claims"),
    "principle": Input(", ".join(PRINCIPLES), "text"),
    "policies": Input("the number of policies"),
    "prob": Input("the chance of winning one bet"),
    "target": Input("the fortune at which the gambler stops"),
    "rate": Input("the rate in state k at time t, such as '2 + k/2'", "text"),
    "from_state": Input("the state at the start", flag="--from"),
    "to_state": Input("the state at the end", flag="--to"),
    "start": Input("the time of the start (default: 0)"),
    "end": Input("the time of the end"),
    "formula": Input(r"in LaTeX, such as '\int_0^a e^{-x^2} dx'", "text"),
    "part": Input("which of its results, by number or by name", "text"),
    "set": Input("gives a letter its value", "numbers"),
}

_MODEL = ("loading", "premium", "intensity", "volatility")
_AT, _LEVEL = ("claims", "at"), ("claims", "level")

QUANTITIES = {
    "ruin": Quantity(
        "the probability of ruin",
        "ruin.probability",
        ("claims", "capital"),
        (*_MODEL, "horizon", "interest"),
    ),
    "adjustment-coefficient": Quantity(
        "the positive root R of Lundberg's equation", "lundberg.coefficient", ("claims",), _MODEL
    ),
    "cramer-lundberg-constant": Quantity(
        "the limit C of exp(Ru) psi(u)", "lundberg.constant", ("claims",), _MODEL
    ),
    "lundberg-bound": Quantity("exp(-Ru)", "lundberg.bound", ("claims", "capital"), _MODEL),
    "cramer-lundberg-approximation": Quantity(
        "C exp(-Ru)", "lundberg.approximation", ("claims", "capital"), _MODEL
    ),
    "gamblers-ruin": Quantity(
        "the chance of losing all in bets of one unit",
        "laws.gamblers_ruin",
        ("prob", "capital", "target"),
    ),
    "survival": Quantity("P(X > x)", "laws.survival", _AT),
    "cdf": Quantity("P(X <= x)", "laws.cdf", _AT),
    "density": Quantity("the density", "laws.density", _AT),
    "mass": Quantity("P(X = x)", "laws.mass", _AT),
    "hazard": Quantity("the hazard rate", "laws.hazard", _AT),
    "var": Quantity("the value at risk: the lower quantile", "laws.var", _LEVEL),
    "tvar": Quantity("the average of the value at risk above the level", "laws.tvar", _LEVEL),
    "mean-excess": Quantity("E[X - x given X > x]", "laws.mean_excess", _AT),
    "stop-loss": Quantity("E max(X - x, 0)", "laws.stop_loss", _AT),
    "limited-mean": Quantity("E min(X, x)", "laws.limited_mean", _AT),
    "norming-constant": Quantity(
        "the quantile at 1 - 1/n", "laws.norming_constant", ("claims", "sample_size")
    ),
    "mean": Quantity("E X", "laws.mean", ("claims",), ("count",)),
    "variance": Quantity("Var X", "laws.variance", ("claims",), ("count",)),
    "moment": Quantity("E X^n", "laws.moment", ("claims", "order")),
    "mgf": Quantity("E exp(rX)", "laws.mgf", _AT, ("count",)),
    "rate-function": Quantity("the supremum of rx - log M(r)", "laws.rate_function", _AT),
    "premium": Quantity(
        "the premium by a principle",
        "premiums.premium",
        ("claims", "principle"),
        ("count", "loading", "policies", "level", "capital"),
    ),
    "aggregate-cdf": Quantity(
        "P(S <= x), for the sum S of a random number of claims", "aggregate.cdf", ("count", *_AT)
    ),
    "aggregate-survival": Quantity("P(S > x)", "aggregate.survival", ("count", *_AT)),
    "aggregate-mass": Quantity("P(S = x)", "aggregate.mass", ("count", *_AT)),
    "aggregate-quantile": Quantity(
        "the lower quantile of S", "aggregate.quantile", ("count", *_LEVEL)
    ),
    "transition": Quantity(
        "a transition probability of a birth process",
        "transition.probability",
        ("rate", "from_state", "to_state", "end"),
        ("start",),
    ),
    "formula": Quantity("the value of a formula", "formulas.value", ("formula",), ("set",)),
}
RESULT = Quantity(
    "the right side of a result of the library", "results.value", (), ("part", "claims", "set")
)


def named(name: str) -> Quantity:
    """A name with a slash is the id of a result."""
    if name in QUANTITIES:
        return QUANTITIES[name]
    if "/" in str(name):
        return RESULT
    raise SymriskError(f"there is no quantity {name!r}; {nearest(str(name), QUANTITIES)}")


def flag_of(keyword: str) -> str:
    return INPUTS[keyword].flag or "--" + keyword.replace("_", "-")


def nearest(word: str, choices: Iterable[str]) -> str:
    names = list(choices)
    close = difflib.get_close_matches(word.lower(), names, 1) or [
        name for name in names if word.lower().startswith(name)
    ]
    return f"did you mean {close[0]}?" if close else f"there are {', '.join(names)}"
