"""A law drawn at random from several."""

from collections.abc import Callable, Iterable, Iterator, Mapping

import sympy as sp

from symrisk.errors import SymriskError
from symrisk.language import Statement, computed, free_symbols, rebuild
from symrisk.latex.notebook import Block, Sentence
from symrisk.risk.laws.discrete import found_integer
from symrisk.risk.laws.law import Law
from symrisk.risk.laws.pieces import Case, accurately, cases
from symrisk.risk.parameters import Parameter, positive, positivity, simplified


class Mixture(Law):
    """`Mixture({weight: law, ...})`, or pairs `(weight, law)` where two weights are equal."""

    def __init__(
        self, components: Mapping[Parameter, Law] | Iterable[tuple[Parameter, Law]]
    ) -> None:
        super().__init__()
        try:
            pairs = list(components.items() if isinstance(components, Mapping) else components)
            are_pairs = all(isinstance(law, Law) for _, law in pairs)
        except (TypeError, ValueError):
            are_pairs = False
        if not are_pairs:
            raise SymriskError("Mixture takes pairs of a weight and a law")
        self.components = tuple((positive(w, "a weight of Mixture"), law) for w, law in pairs)
        with computed():
            mass = sp.cancel(sum((simplified(weight) for weight, _ in self.components), sp.S.Zero))
        if mass != 1 and (mass.is_Rational or sp.simplify(mass) != 1):
            raise SymriskError(f"the weights of Mixture add up to {mass}, not to 1")
        self._laws = [law for _, law in self.components]
        self._continuous = all(law._continuous for law in self._laws)
        self._integer_valued = all(law._integer_valued for law in self._laws)
        with computed():
            self._ends = (
                sp.Min(*(law._lowest for law in self._laws)),
                sp.Max(*(law._highest for law in self._laws)),
            )

    def __repr__(self) -> str:
        return f"Mixture({', '.join(f'{weight}: {law}' for weight, law in self.components)})"

    def _blocks(self) -> Iterator[Block]:
        yield Sentence("Mixture")
        for weight, law in self.components:
            yield Sentence("", ["With weight ", weight, ":"])
            yield from law._blocks()

    def _conditions(self) -> dict[str, Statement]:
        own = positivity(*(weight for weight, _ in self.components))
        return own | {key: c for law in self._laws for key, c in law._conditions().items()}

    def _symbols(self) -> frozenset[sp.Symbol]:
        return frozenset().union(*(free_symbols(w) | law._symbols() for w, law in self.components))

    def _mixed(self, quantity: Callable[[Law], sp.Expr]) -> sp.Expr:
        return sp.Add(*(weight * quantity(law) for weight, law in self.components))

    def _mixed_at(self, method: str, x: sp.Expr) -> sp.Expr:
        """A component needs its cases unless it has the whole range of the mixture."""

        def quantity(law: Law) -> sp.Expr:
            is_whole = self._continuous and (law._lowest, law._highest) == self._ends
            return getattr(law, "_" * is_whole + method)(x)

        return self._mixed(quantity)

    def support(self) -> sp.Set:
        with computed():
            return sp.Union(*(law.support() for law in self._laws))

    @property
    def _lowest(self) -> sp.Expr:
        return self._ends[0]

    @property
    def _highest(self) -> sp.Expr:
        return self._ends[1]

    def _atoms(self) -> tuple[tuple[sp.Expr, sp.Expr], ...] | None:
        masses: dict[sp.Expr, sp.Expr] = {}
        for weight, law in self.components:
            if (atoms := law._atoms()) is None:
                return None
            for point, mass in atoms:
                masses[point] = simplified(masses.get(point, 0) + weight * mass)
        return tuple(masses.items())

    def _density(self, x: sp.Expr) -> sp.Expr:
        if self._continuous:
            return self._mixed_at("density", x)
        return self._mixed(lambda law: cases((lambda: law._density(x), law._inside(x)), (0, True)))

    def _mass(self, x: sp.Expr) -> sp.Expr:
        return self._mixed(lambda law: law.mass(x))

    def _tail(self, x: sp.Expr) -> sp.Expr:
        return self._mixed_at("tail", x)

    def _cdf(self, x: sp.Expr) -> sp.Expr:
        return self._mixed_at("cdf", x)

    def _quantile(self, p: sp.Expr) -> sp.Expr:
        search = super()._quantile
        if self._integer_valued:
            return found_integer(search(p))
        jumps: list[Case] = []
        for point, mass in self._atoms() or ():
            top = self.cdf(point)
            spans = sp.And(rebuild(sp.Lt, (top - mass, p)), rebuild(sp.Le, (p, top)))
            jumps.append((point, spans))
        return cases(*jumps, (lambda: search(p), True))

    def _moment_domain(self, n: sp.Expr) -> Statement:
        return sp.And(*(law._moment_domain(n) for law in self._laws))

    def _moment(self, n: sp.Expr) -> sp.Expr:
        return self._mixed(lambda law: law._moment(n))

    @accurately
    def moment(self, n: Parameter) -> sp.Expr:
        return self._mixed(lambda law: law.moment(n))

    def _mean(self) -> sp.Expr:
        return self._mixed(lambda law: law._mean())

    @accurately
    def mean(self) -> sp.Expr:
        return self._mixed(lambda law: law.mean())

    @accurately
    def variance(self) -> sp.Expr:
        for law in self._laws:
            law.variance()  # a component that has none says why
        return super().variance()

    def _stop_loss(self, u: sp.Expr) -> sp.Expr:
        return self._mixed_at("stop_loss", u)

    def _limited_mean(self, u: sp.Expr) -> sp.Expr:
        return self._mixed_at("limited_mean", u)

    @property
    def _abscissa(self) -> sp.Expr:
        with computed():
            return sp.Min(*(law._abscissa for law in self._laws))

    @property
    def _left_abscissa(self) -> sp.Expr:
        with computed():
            return sp.Max(*(law._left_abscissa for law in self._laws))

    def _mgf_domain(self, r: sp.Expr) -> Statement:
        return sp.And(*(law._mgf_domain(r) for law in self._laws))

    def _mgf(self, r: sp.Expr) -> sp.Expr:
        return self._mixed(lambda law: law._mgf(r))

    @accurately
    def mgf(self, r: Parameter) -> sp.Expr:
        if any(type(law).mgf is not Law.mgf for law in self._laws):  # it has cases of its own
            return self._mixed(lambda law: law.mgf(r))
        return super().mgf(r)

    def _pgf_domain(self, z: sp.Expr) -> Statement:
        return sp.And(*(law._pgf_domain(z) for law in self._laws))

    def _pgf(self, z: sp.Expr) -> sp.Expr:
        return self._mixed(lambda law: law._pgf(z))

    def _twisted(self, r: sp.Expr) -> Law:
        total = self._mgf(r)
        return Mixture([(w * law._mgf(r) / total, law.twisted(r)) for w, law in self.components])

    def _far_out(self, x: sp.Expr) -> tuple[sp.Expr, sp.Expr, sp.Expr]:
        starts: list[sp.Expr] = []
        density = tail = sp.S.Zero
        for weight, law in self.components:
            start, f, S = law._far_out(x) if law._highest is sp.oo else (law._highest, 0, 0)
            starts, density, tail = [*starts, start], density + weight * f, tail + weight * S
        return sp.Max(*starts), density, tail

    def _tail_index(self) -> sp.Expr | None:
        indices = [index for law in self._laws if (index := law._tail_index()) is not None]
        with computed():
            return sp.Max(*map(simplified, indices)) if indices else None
