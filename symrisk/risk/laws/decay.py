"""How fast a density falls at an end of its range, which decides the moments that exist."""

from collections.abc import Sequence
from dataclasses import dataclass

import sympy as sp
from sympy import log, oo

from symrisk.kernel.working import is_closed, worked_out
from symrisk.language import Statement, computed, ranged, rebuild
from symrisk.notation import x
from symrisk.risk.laws.stretches import Stretch


@dataclass(frozen=True)
class Threshold:
    """An integral converges for all exponents below `value`, and at it if it is `attained`."""

    value: sp.Expr
    attained: bool

    def admits(self, exponent: sp.Expr) -> Statement:
        if self.value is oo:
            return sp.true
        return exponent <= self.value if self.attained else exponent < self.value


NO_LIMIT = Threshold(oo, False)


def limit_at(
    end: sp.Expr, side: str, formula: sp.Expr, given: Sequence[Statement]
) -> sp.Expr | None:
    """As x tends to the end, from the side "+" or "-". None if it is not found."""
    found = worked_out(rebuild(sp.Limit, (formula, x, end, sp.Symbol(side))), given)
    return found if is_closed(found) else None


def threshold(
    stretch: Stretch, end: sp.Expr, w: sp.Expr, given: Sequence[Statement]
) -> Threshold | None:
    """For ∫ e^(nw) f near an end, at which w tends to ∞: it is ±x, or ±log |x|.

    In the variable w, the density is exp(−(value + o(1))·w). None if that value is not found.
    """
    outwards = 1 if end == stretch.high else -1
    with computed():
        exponent = -log(stretch.formula / (outwards * w.diff(x))) / w
        value = limit_at(end, "-" if outwards > 0 else "+", exponent, given)
        if value is None:
            return None
        if value in (0, oo):
            return Threshold(value, value == 0)
        ends = (stretch.middle(), end)[::outwards]
        edge = worked_out(ranged(sp.Integral, sp.exp(value * w) * stretch.formula, x, *ends), given)
    return None if edge is None else Threshold(value, edge is not oo)
