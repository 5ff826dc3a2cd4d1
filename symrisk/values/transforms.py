"""The Laplace transform f(s) of a claim law, continued into the left half-plane.

A law with kinks or atoms has f(s) = Σ e^(−s·delay) g(s), in which each branch g is the transform
of a function with no kink.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import TypeAlias

import sympy as sp
from flint import acb, arb, ctx, fmpq

from symrisk.numeric import budget
from symrisk.numeric.balls import Value, ball
from symrisk.numeric.bromwich import Path
from symrisk.numeric.compiled import compiled, pieces
from symrisk.numeric.rays import Rays, exponential_sums
from symrisk.risk.laws import (
    Gamma,
    HalfNormal,
    InverseGaussian,
    Law,
    Lomax,
    Pareto,
    Weibull,
)
from symrisk.risk.laws.counts import Count
from symrisk.values.atoms import atoms_of, components, place
from symrisk.values.expressions import value_of

Values: TypeAlias = Callable[[Path], list[acb]]
_s, _t = sp.Dummy("s"), sp.Dummy("t", positive=True)


@dataclass(frozen=True)
class Branch:
    """It is analytic off the real axis up to `widest` beyond the vertical, and right of `start`."""

    delay: fmpq
    values: Values
    widest: Callable[[], float] = lambda: math.pi / 2
    start: float = 0

    def delayed(self, path: Path) -> list[acb]:
        values = self.values(path)
        if self.delay == 0:
            return values
        return [g * (-s * self.delay).exp() for s, g in zip(path.points, values, strict=True)]


@dataclass(frozen=True)
class Part:
    """Some of the mass. Its transform is the sum of the `branches`, or else of the `whole`."""

    weight: sp.Expr
    branches: tuple[Branch, ...]
    whole: Branch | None = None
    end: sp.Expr = sp.oo  # of the m.g.f.'s domain, for a lattice

    @property
    def terms(self) -> tuple[Branch, ...]:
        return (self.whole,) if self.whole else self.branches

    def weighted(self, branch: Branch, path: Path) -> list[acb]:
        weight = value_of(self.weight)
        return [weight * value for value in branch.values(path)]

    def values(self, path: Path, with_bounds: bool) -> tuple[list[acb], list[arb]]:
        """A bound for the modulus that oscillated with the frequency would be missed by samples."""
        weight = value_of(self.weight)
        columns = list(zip(*(term.delayed(path) for term in self.terms), strict=True))
        values = [weight * sum(column) for column in columns]
        if not with_bounds:
            return values, []
        bounds = [weight * sum(map(abs, column)) for column in columns]
        if self.whole or len(self.branches) > 1:  # then the support is bounded, or a lattice
            on_axis, _ = self.values(Path([acb(s.real) for s in path.points]), False)
            end = arb("inf") if self.end is sp.oo else value_of(self.end)
            highest = [
                abs(value) if value.is_finite() and -s.real < end else arb("inf")
                for s, value in zip(path.points, on_axis, strict=True)
            ]
            bounds = highest if self.whole else list(map(min, bounds, highest))
        return values, bounds


class ClaimTransform:
    """Of the claim less the `offset`."""

    def __init__(self, claims: Law, offset: fmpq | int = 0) -> None:
        self._claims, self._offset = claims, offset
        self._parts = [part for weight, law in components(claims) for part in _parts(weight, law)]
        self.has_kinks = not claims._continuous or any(
            branch.delay != 0 for part in self._parts for branch in part.branches
        )

    @cached_property
    def widest(self) -> float:
        return min(term.widest() for part in self._parts for term in part.terms)

    @cached_property
    def pitch(self) -> arb:
        """Beyond the first resonance of a law that is nearly constant."""
        sizes = (_typical(law) for _, law in components(self._claims))
        return 20 / min((size for size in sizes if size > 0), default=arb(1))

    def values(self, path: Path, with_bounds: bool = False) -> tuple[list[acb], list[arb]]:
        values, bounds = (
            list(map(sum, zip(*rows, strict=True)))
            for rows in zip(*(part.values(path, with_bounds) for part in self._parts), strict=True)
        )
        if self._offset:
            factors = [(s * self._offset).exp() for s in path.points]
            values = [value * factor for value, factor in zip(values, factors, strict=True)]
            bounds = [bound * abs(factor) for bound, factor in zip(bounds, factors, strict=False)]
        return values, bounds

    def atoms(self, limit: fmpq) -> dict[fmpq, Value]:
        masses = atoms_of(self._claims, limit + self._offset)
        return {point - self._offset: mass for point, mass in masses.items()}

    def branches(self, limit: fmpq) -> list[Branch]:
        """What comes at the limit or after it has no effect before it."""
        atoms = [Branch(x, partial(self._mass, x)) for x in self.atoms(limit)]
        others = [
            replace(b, delay=b.delay - self._offset, values=partial(part.weighted, b))
            for part in self._parts
            for b in part.branches
        ]
        return [branch for branch in atoms + others if branch.delay < limit]

    def _mass(self, x: fmpq, path: Path) -> list[acb]:
        return [acb(ball(self.atoms(x)[x]))] * len(path.points)


def _typical(law: Law) -> arb:
    """A length below which a law has no period."""
    if isinstance(law, Count):
        return arb(1)
    with ctx.workprec(64):
        return ball(value_of(law.mean() if law.mean() is not sp.oo else law.quantile(sp.S.Half)))


def _parts(weight: sp.Expr, law: Law) -> list[Part]:
    if not law._continuous:
        return [Part(weight, (), Branch(fmpq(0), _of_atoms(law)), law._abscissa)]
    if values := _closed_form(law):
        return [Part(weight, (Branch(place(law._lowest), values),))]
    x = sp.Dummy("x", real=True)
    stretches = pieces(law._density(x), x, law._lowest, law._highest)
    return [_stretch(weight, sp.Lambda(x, f), low, high) for f, low, high in stretches if f != 0]


def _closed_form(law: Law) -> Values | None:
    """The transform of the claim less its least value."""
    shape = law._parameters.get("shape")
    if isinstance(law, Gamma | InverseGaussian | HalfNormal):
        return _by_formula(law._mgf(-_s))
    if isinstance(law, Weibull) and shape in (1, 2):
        return _by_formula(law._mgf(-_s))
    if isinstance(law, Weibull) and shape == sp.S.Half:
        z = 1 / (2 * sp.sqrt(law.scale * _s))
        return _by_formula(sp.sqrt(sp.pi) * z * sp.exp(z**2) * sp.erfc(z))
    if isinstance(law, Lomax | Pareto):
        scale = law.scale
        return _accurately(lambda s: _of_lomax(value_of(shape), s * value_of(scale)))
    return None


def _of_lomax(shape: Value, z: acb) -> acb:
    return shape * z.exp() * z.expint(shape + 1)


def _by_formula(formula: sp.Expr) -> Values:
    return _accurately(compiled(formula, _s))


def _accurately(function: Callable[[acb], acb]) -> Values:
    """Arb's special functions lose bits between the ranges of their series."""

    def values(path: Path) -> list[acb]:
        found, precision, spare = [], ctx.prec, 0
        for j, s in enumerate(path.points):
            budget.check()
            spare *= j % 12 > 0  # spare bits keep Arb from its quick asymptotic series
            for _ in range(6):
                with ctx.workprec(precision + spare):
                    value = acb(function(s.mid()))
                surplus = max(value.rel_one_accuracy_bits() - precision, -precision - spare)
                spare = max(0, spare - min(surplus - 24, 4))  # the next point will be much the same
                if surplus > -16:
                    break
            found.append(value)
            spare *= value.is_finite()
        return found

    return values


def _of_atoms(law: Law) -> Values:
    """These are enclosures, also on a wide ball."""
    if isinstance(law, Count):
        transform = compiled(law._mgf(-_s), _s)
        return lambda path: [acb(transform(s)) for s in path.points]

    def values(path: Path) -> list[acb]:
        atoms = atoms_of(law, place(law._highest))
        points, masses = ([acb(ball(x)) for x in column] for column in (atoms, atoms.values()))
        return exponential_sums(points, masses, path)

    return values


def _stretch(weight: sp.Expr, density: sp.Lambda, low: sp.Expr, high: sp.Expr) -> Part:
    """The formula is switched on at one end, and its continuation is taken off from the other."""
    if high is sp.oo:
        return Part(weight, (_branch(density(low + _t), low, 0),))
    length = place(high - low)
    damping = 1 / float(length)
    branches = _branch(density(low + _t), low, damping), _branch(-density(high + _t), high, damping)
    if _by_table(density(low + _t)) and _by_table(density(high + _t)):
        return Part(weight, branches)
    rays = Rays(compiled(density(low + _t), _t), length=lambda: arb(length))
    return Part(weight, branches, Branch(place(low), rays.transform))


def _branch(g: sp.Expr, delay: sp.Expr, damping: float) -> Branch:
    if known := _by_table(g):
        return Branch(place(delay), _by_formula(known[0]), start=known[1])
    rays = Rays(compiled(g, _t), damping=damping)
    return Branch(place(delay), rays.transform, lambda: 0.85 * rays.sector, damping)


def _by_table(g: sp.Expr) -> tuple[sp.Expr, float] | None:
    """The transform of a sum of terms c·t^n·e^(bt), and a point to the right of all its poles."""
    if any(not (power.exp.is_Integer and 0 < power.exp <= 60) for power in _powers_of_sums(g)):
        return None
    transform, start = sp.S.Zero, 0.0
    for term in sp.Add.make_args(sp.expand(g)):
        factor, n, growth = sp.S.One, sp.S.Zero, sp.S.Zero
        for part in sp.Mul.make_args(term):
            base, exponent = part.as_base_exp()
            if not part.has(_t):
                factor *= part
            elif base == _t and exponent.is_number and exponent > -1:
                n += exponent
            elif base.is_number and base.is_positive and not (exponent / _t).has(_t):
                growth += sp.log(base) * exponent / _t
            else:
                return None
        if not (factor.is_real and growth.is_real):
            return None
        transform += factor * sp.gamma(n + 1) / (_s - growth) ** (n + 1)
        start = max(start, 2 * float(growth))
    return transform, start


def _powers_of_sums(g: sp.Expr) -> list[sp.Pow]:
    return [power for power in g.atoms(sp.Pow) if power.base.is_Add and power.has(_t)]
