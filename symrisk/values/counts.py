"""The number of claims, in numbers."""

from collections.abc import Iterator

import sympy as sp
from flint import acb, arb, fmpq

from symrisk.numeric.balls import Value, ball
from symrisk.numeric.compiled import compiled
from symrisk.risk.laws import Law
from symrisk.risk.laws.counts import Count
from symrisk.values.atoms import components
from symrisk.values.expressions import value_of
from symrisk.values.panjer import Recursion

_z = sp.Dummy("z")


class Number:
    """A count of Panjer's class, or one that is `fixed`. `most` is None if it is unbounded."""

    def __init__(self, law: Law | int) -> None:
        if isinstance(law, Law) and law._lowest == law._highest:
            law = int(law._lowest)
        if isinstance(law, int):
            self.fixed: int | None = law
            self.most: int | None = law
            self._pgf, self.mean, self._recursion = _z**law, sp.Integer(law), (0, -1, law + 1)
        else:
            assert isinstance(law, Count)
            self.fixed, self.most = None, None if law._highest is sp.oo else int(law._highest)
            self._pgf, self.mean, self._recursion = law._pgf(_z), law.mean(), (1, *law._panjer())
        self.law, self._holomorphic = law, compiled(self._pgf, _z)

    def pgf(self, z: Value) -> Value:
        if isinstance(z, fmpq):
            return value_of(self._pgf, {_z: z})
        value = acb(self._holomorphic(acb(z)))
        return value if isinstance(z, acb) else value.real

    def recursion(self) -> Recursion:
        return Recursion(*(value_of(sp.S(term)) for term in self._recursion))

    def mass(self, n: int) -> arb:
        if isinstance(self.law, int):
            return arb(int(n == self.law))
        k = sp.Dummy("k", integer=True)
        return ball(value_of(self.law._mass(k), {k: fmpq(n)}))


def numbers_in(count: Law) -> Iterator[tuple[sp.Expr, Number]]:
    """The count as a mixture."""
    for weight, law in components(count):
        if isinstance(law, Count):
            yield weight, Number(law)
        else:
            yield from ((weight * mass, Number(int(n))) for n, mass in law._atoms() or ())
