"""What a text, a directive or a flag can say of its symbols, as plain values over syntax trees."""

from dataclasses import dataclass
from enum import IntEnum, StrEnum

from symrisk.latex import tree as t

INTEGER, REAL = "integer", "real"  # besides the inequalities, a range may say one of these
ANYONE = ""  # the subject of a law that is given without a name for its variable


class Role(StrEnum):
    """What a function is to a random variable."""

    CDF = "distribution function"
    TAIL = "tail"
    DENSITY = "density"
    MASS = "mass function"
    MGF = "moment generating function"
    PGF = "probability generating function"
    LAPLACE = "Laplace transform"
    CHARACTERISTIC = "characteristic function"
    CUMULANT = "cumulant generating function"
    HAZARD = "hazard rate"
    MEAN_EXCESS = "mean excess function"
    STOP_LOSS = "stop-loss transform"
    QUANTILE = "quantile function"


class Quality(StrEnum):
    """What is said of random variables, short of a law."""

    RANDOM = "random"
    ANY = "arbitrary"
    NONNEGATIVE = "nonnegative"
    SIGNED = "real-valued"
    COUNT = "integer-valued"
    CONTINUOUS = "continuous"
    INDEPENDENT = "independent"
    DEPENDENT = "dependent"
    ALIKE = "identically distributed"
    SPECIAL = "special"  # something that no example can be made to meet, such as symmetry


@dataclass(frozen=True)
class Range:
    """`0 < p`, or that n is an integer."""

    left: t.Node
    sign: str
    right: t.Node | None = None


@dataclass(frozen=True)
class Definition:
    """`q := 1 - p` or `g(x) := x^2`. A chain gives several `bodies`, which it claims are equal."""

    head: t.Node
    bodies: tuple[t.Node, ...]


@dataclass(frozen=True)
class Equation:
    """`p + q = 1`, or an earlier result such as `E[S] = \\lambda m`."""

    left: t.Node
    right: t.Node


@dataclass(frozen=True)
class NamedLaw:
    """`X \\sim Exponential(rate=2)`. A parameter without a keyword goes by position."""

    subject: t.Node | None
    family: str
    parameters: tuple[tuple[str, t.Node], ...]
    given: t.Node | None = None  # Θ, or Θ = θ


@dataclass(frozen=True)
class FormulaLaw:
    """A density, a mass function, a d.f. or a tail, as a formula in `point`."""

    subject: t.Node | None
    role: Role
    point: str
    body: t.Node
    support: tuple[Range, ...] = ()


@dataclass(frozen=True)
class Masses:
    """A table of values and their probabilities."""

    subject: t.Node | None
    atoms: tuple[tuple[t.Node, t.Node], ...]


@dataclass(frozen=True)
class Function:
    """`\\bar F is the tail of X`. Without a subject, it is of whichever variable is at hand."""

    letter: str
    role: Role
    subject: t.Node | None = None


@dataclass(frozen=True)
class Property:
    """`X, Y independent`. With no names it is said of all. It may hold only `given` one."""

    names: tuple[str, ...]
    quality: Quality
    given: str = ""


Law = NamedLaw | FormulaLaw | Masses
Fact = Range | Definition | Equation | Law | Function | Property


class Reach(IntEnum):
    """How far from a step a fact was stated. The further, the likelier that it has lapsed."""

    ASSUMED = 0  # by a directive, a setting or a flag
    ADJACENT = 1  # with hardly a word between
    NEAR = 2  # in the same example or passage
    SECTION = 3
    EARLIER = 4


@dataclass(frozen=True)
class Binding:
    """A fact as one step sees it. A `firm` one was set up in so many words, as by "let"."""

    fact: Fact
    subjects: frozenset[str]  # the letters that it is about
    mentions: frozenset[str]  # all its letters
    reach: Reach
    firm: bool = False
    convention: int | None = None  # of a named law, once the steps around have shown it
