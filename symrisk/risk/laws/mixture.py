"""A law drawn at random from several."""

from collections.abc import Iterable, Mapping

import sympy as sp

from symrisk.errors import SymriskError
from symrisk.language import Statement, computed
from symrisk.risk.laws.law import Law
from symrisk.risk.parameters import Parameter, positive, positivity, simplified


class Mixture(Law):
    """`Mixture({weight: law, ...})`, or pairs `(weight, law)` where two weights are equal."""

    def __init__(
        self, components: Mapping[Parameter, Law] | Iterable[tuple[Parameter, Law]]
    ) -> None:
        super().__init__()
        pairs = components.items() if isinstance(components, Mapping) else components
        self.components = tuple(
            (positive(weight, "a weight of Mixture"), law) for weight, law in pairs
        )
        if not all(isinstance(law, Law) for _, law in self.components):
            raise SymriskError("Mixture takes pairs of a weight and a law")
        with computed():
            mass = sp.cancel(sum((simplified(weight) for weight, _ in self.components), sp.S.Zero))
        if mass != 1:
            raise SymriskError(f"the weights of Mixture add up to {mass}, not to 1")

    def __repr__(self) -> str:
        return f"Mixture({', '.join(f'{weight}: {law}' for weight, law in self.components)})"

    @property
    def _lowest(self) -> sp.Expr:
        with computed():
            return sp.Min(*(law._lowest for _, law in self.components))

    @property
    def _abscissa(self) -> sp.Expr:
        with computed():
            return sp.Min(*(law._abscissa for _, law in self.components))

    def _mgf_domain(self, r: sp.Expr) -> Statement:
        return sp.And(*(law._mgf_domain(r) for _, law in self.components))

    def _density(self, x: sp.Expr) -> sp.Expr:
        return sp.Add(
            *(
                w * (law._density if law._lowest == self._lowest else law.density)(x)
                for w, law in self.components
            )
        )

    def _tail(self, x: sp.Expr) -> sp.Expr:
        return sp.Add(
            *(
                w * (law._tail if law._lowest == self._lowest else law.tail)(x)
                for w, law in self.components
            )
        )

    def _mean(self) -> sp.Expr:
        return sp.Add(*(weight * law.mean() for weight, law in self.components))

    def _mgf(self, r: sp.Expr) -> sp.Expr:
        return sp.Add(*(weight * law._mgf(r) for weight, law in self.components))

    def mgf(self, r: Parameter) -> sp.Expr:
        if self._abscissa == 0:
            return sp.Add(*(weight * law.mgf(r) for weight, law in self.components))
        return super().mgf(r)

    def _conditions(self) -> dict[str, Statement]:
        own = positivity(*(weight for weight, _ in self.components))
        return own | {key: c for _, law in self.components for key, c in law._conditions().items()}
