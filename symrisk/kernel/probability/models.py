"""Concrete laws that stand in for those of which a text says little or nothing."""

import enum
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache

import sympy as sp

from symrisk.kernel.probability.variables import (
    POINT,
    Arbitrary,
    Atoms,
    Family,
    Law,
    Variable,
    variables_in,
)
from symrisk.language import computed, over, plus, power, times, with_parts


class Trait(enum.StrEnum):
    """What is known of a variable whose law is not."""

    NONNEGATIVE = "nonnegative"
    SIGNED = "real-valued"
    COUNT = "integer-valued"
    CONTINUOUS = "continuous"
    EVENT = "an event"
    INDEPENDENT = "independent"  # of all others, and from one index to the next
    ALIKE = "identically distributed"  # at each index, and with those that it is `like`


@dataclass(frozen=True)
class Hypothesis:
    """What is known of one name. It is independent `given` another, or distributed `like` it."""

    name: str
    traits: frozenset[Trait] = frozenset()
    like: str = ""
    given: str = ""


@dataclass(frozen=True)
class Model:
    """A kind of law for all unknown ones: finite, with these `values`, or of a `family`."""

    description: str
    traits: frozenset[Trait]
    values: tuple[sp.Rational, ...] = ()
    weights: tuple[int, ...] = ()
    family: Family | None = None
    is_simple: bool = False  # each variable has the very same law, which the description gives
    is_shared: bool = False  # and the very same value


def _family(name: str, low: sp.Expr, high: sp.Expr, cdf: sp.Expr, quantile: sp.Expr) -> Family:
    """A scale family, from the d.f. and the quantile function at scale 1."""
    scale = sp.Symbol("#scale")
    scaled = cdf.subs(POINT, POINT / scale)
    low, high = (end if end.is_infinite else end * scale for end in (low, high))
    return Family(name, (scale,), False, low, high, scaled.diff(POINT), scaled, scale * quantile)


def _finite(description: str, values: str, weights: tuple[int, ...], **kind: bool) -> Model:
    numbers = tuple(sp.Rational(*map(int, value.split("/"))) for value in values.split())
    traits = {Trait.NONNEGATIVE} if min(numbers) >= 0 else set()
    traits |= {Trait.COUNT} if all(x.q == 1 for x in numbers) else set()
    return Model(description, frozenset(traits), numbers, weights, None, **kind)


def _continuous(family: Family, **kind: bool) -> Model:
    traits = {Trait.CONTINUOUS} | ({Trait.NONNEGATIVE} if family.low == 0 else set())
    return Model(family.name, frozenset(traits), family=family, **kind)  # type: ignore[arg-type]


with computed():
    _x, _ZERO, _oo = POINT, sp.S.Zero, sp.oo
    _RAYLEIGH = _family(
        "Rayleigh", _ZERO, _oo, 1 - sp.exp(-(_x**2) / 2), sp.sqrt(-2 * sp.log(1 - _x))
    )
    _GOMPERTZ = _family(
        "Gompertz", _ZERO, _oo, 1 - sp.exp(1 - sp.exp(_x / 2)), 2 * sp.log(1 - sp.log(1 - _x))
    )
    _SKEW_NORMAL = _family(
        "normal", -_oo, _oo, 1 - sp.erfc(_x - sp.S.Half) / 2, sp.S.Half + sp.erfinv(2 * _x - 1)
    )
    _LOMAX = _family(
        "Lomax", _ZERO, _oo, 1 - (1 + _x / 4) ** -5, 4 * (1 - _x) ** -sp.Rational(1, 5) - 4
    )
    _EXPONENTIAL = _family("exponential with mean 1", _ZERO, _oo, 1 - sp.exp(-_x), -sp.log(1 - _x))
    _UNIFORM = _family("uniform on (0, 1)", _ZERO, sp.S.One, _x, _x)

FINITE = (
    _finite("on 0, 1, 2, 3", "0 1 2 3", (3, 5, 2, 4)),
    _finite("on 1, 2, 4", "1 2 4", (7, 2, 4)),
    _finite("on 1/2, 1, 5/2", "1/2 1 5/2", (2, 6, 3)),
    _finite("on -2, 1, 3", "-2 1 3", (4, 3, 6)),
)
CONTINUOUS = tuple(map(_continuous, (_RAYLEIGH, _GOMPERTZ, _SKEW_NORMAL)))
EXTREME = (  # an inequality or a limit often fails only for such laws
    _finite("on 0, 1, 30", "0 1 30", (200, 20, 1)),
    _finite("on 1/10, 1/5", "1/10 1/5", (1, 40)),
    _continuous(_LOMAX),
)
SIMPLE = (
    _finite("a fair coin (0 or 1)", "0 1", (1, 1), is_simple=True),
    _finite("1 or 2 with equal chances", "1 2", (1, 1), is_simple=True),
    _finite("one and the same fair coin (0 or 1)", "0 1", (1, 1), is_simple=True, is_shared=True),
    _finite("0, 1 or 3 with equal chances", "0 1 3", (1, 1, 1), is_simple=True),
    _continuous(_EXPONENTIAL, is_simple=True),
    _continuous(_UNIFORM, is_simple=True),
)
_COMMON_CAUSE = Variable.of("#cause", Atoms.of((0, 3), (3, 2)))


@lru_cache(maxsize=5000)
def unknown_variables(node: sp.Basic) -> frozenset[Variable]:
    return frozenset(v for v in variables_in(node) if isinstance(v.law, Arbitrary))


def adapted(model: Model, traits: frozenset[Trait]) -> Model:
    """The model itself, or the nearest one that has the traits."""
    if Trait.EVENT in traits:
        return Model("an event", model.traits, SIMPLE[0].values, (model.weights or (2, 3))[:2],
                     is_simple=model.is_simple, is_shared=model.is_shared)  # fmt: skip
    needed = traits & {Trait.NONNEGATIVE, Trait.COUNT, Trait.CONTINUOUS}
    if needed <= model.traits:
        return model
    others = SIMPLE if model.is_simple else (*FINITE, *CONTINUOUS)
    suitable = [each for each in others if needed <= each.traits and not each.is_shared]
    return suitable[len(model.description) % len(suitable)] if suitable else model


class Instance:
    """Gives each unknown variable of a statement a law of the model.

    Variables depend on one another, and differ from index to index, unless their hypotheses say
    otherwise. With `independent`, all are independent and each has one law for every index.
    """

    def __init__(
        self,
        statement: sp.Basic,
        hypotheses: Mapping[str, Hypothesis],
        model: Model,
        independent: bool = False,
    ) -> None:
        self._model, self._hypotheses = model, hypotheses
        self._independent = independent or model.is_simple
        self._done: dict[sp.Basic, sp.Basic] = {}
        everyone = {v.name: v for v in sorted(variables_in(statement), key=lambda v: -len(v.index))}
        self._names = sorted(everyone, key=lambda name: (self._rank(everyone[name]), name))
        self._samples = {
            name: Variable.of(name, v.law, *[sp.S.One] * len(v.index))
            for name, v in everyone.items()
            if isinstance(v.law, Arbitrary) or not (v.index or len(variables_in(v)) > 1)
        }
        self._laws = sorted({self._about(name).like or name for name in everyone})

    def _about(self, name: str) -> Hypothesis:
        return self._hypotheses.get(name) or Hypothesis(name)

    def _rank(self, variable: Variable) -> int:
        """A variable may depend on those of a lower rank."""
        about = self._about(variable.name)
        if about.given:
            return 3
        if Trait.INDEPENDENT in about.traits or not isinstance(variable.law, Arbitrary):
            return 0
        return 2 if variable.index else 1

    def model_of(self, name: str) -> Model:
        return adapted(self._model, self._about(name).traits)

    def __call__(self, node: sp.Basic) -> sp.Basic:
        if not unknown_variables(node):
            return node
        if (found := self._done.get(node)) is None:
            found = with_parts(node, map(self, node.args))
            if isinstance(found, Variable) and isinstance(found.law, Arbitrary):
                found = self._with_a_law(found)
            self._done[node] = found
        return found

    def _parents(self, variable: Variable) -> list[sp.Expr]:
        about = self._about(variable.name)
        if about.given in self._samples and about.given != variable.name:
            return [] if self._model.is_simple else [self(self._samples[about.given])]
        if self._independent or (Trait.INDEPENDENT in about.traits and not about.given):
            return []
        if Trait.ALIKE in about.traits or about.given:
            return [_COMMON_CAUSE]
        earlier = self._names[: self._names.index(variable.name)] * (variable.name in self._names)
        parents = [self(self._samples[name]) for name in earlier[-3:] if name in self._samples]
        return parents + [_COMMON_CAUSE] * bool(variable.index)

    def _with_a_law(self, variable: Variable) -> Variable:
        about, model = self._about(variable.name), self.model_of(variable.name)
        if variable.name not in self._names:
            self._names.append(variable.name)
        kind = about.like or variable.name
        turn = 0 if model.is_simple or kind not in self._laws else self._laws.index(kind)
        influences = [power(plus(parent, 1), 2) for parent in self._parents(variable)]
        if not (self._independent or Trait.ALIKE in about.traits):
            influences += [times(n + 1, power(i, 2)) for n, i in enumerate(variable.index)]
        law = _law(
            model,
            turn,
            (plus(*influences) if influences[1:] else influences[0]) if influences else None,
        )
        if model.is_shared:
            return Variable.of("#shared", law)
        return Variable.of(variable.name, law, *variable.index)


@lru_cache(maxsize=2000)
def _law(model: Model, turn: int, influence: sp.Expr | None) -> sp.Basic:
    """The law for the variable with this turn. It changes with `influence`, which is ≥ 0."""
    if model.family:
        scale = sp.Rational(5 + 2 * turn, 5 + 3 * (turn % 2))
        if influence is not None:
            scale = times(scale, plus(sp.Rational(3, 4), over(1, plus(2, influence))))
        return Law.of(model.family, scale)
    size = len(model.values)
    weights = [model.weights[(j + turn) % size] + turn // size * j for j in range(size)]
    if influence is None:
        return Atoms.of(model.values, weights)
    slopes = [(2 * j + turn) % 5 + j + 1 for j in range(size)]
    return Atoms.of(
        model.values, (plus(w, times(s, influence)) for w, s in zip(weights, slopes, strict=True))
    )
