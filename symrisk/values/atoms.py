"""The components of a law, and its atoms in numbers."""

import math
from collections.abc import Iterable, Iterator
from itertools import takewhile

import sympy as sp
from flint import fmpq

from symrisk.numeric.balls import Unsupported, Value, ball
from symrisk.numeric.evaluation import rational
from symrisk.risk.laws import Empirical, Law, Mixture
from symrisk.risk.laws.counts import Count
from symrisk.risk.parameters import simplified
from symrisk.values.expressions import unevaluated, value_of

MOST_ATOMS = 1_000_000
EXACT_ATOMS = 100


def components(law: Law, weight: sp.Expr = sp.S.One) -> Iterator[tuple[sp.Expr, Law]]:
    """The laws of a mixture, however it is nested, with their weights."""
    if isinstance(law, Mixture):
        for share, part in law.components:
            yield from components(part, weight * share)
    else:
        yield weight, law


def has_only_atoms(law: Law) -> bool:
    return not any(part._continuous for _, part in components(law))


def place(point: sp.Expr) -> fmpq:
    if not (point := simplified(point)).is_Rational:
        raise Unsupported(f"the law has a kink or an atom at {point}, which is not rational")
    return rational(point)


def atoms_of(law: Law, limit: fmpq) -> dict[fmpq, Value]:
    """The masses of the points up to the limit, at Arb's precision."""
    masses: dict[fmpq, Value] = {}
    for weight, part in components(law):
        share = value_of(weight)
        listed = [(x, share * mass) for x, mass in _listed(part, limit) if x <= limit]
        masses.update([(x, masses.get(x, 0) + mass) for x, mass in listed] if masses else listed)
    return masses


def _listed(law: Law, limit: fmpq) -> Iterable[tuple[fmpq, Value]]:
    if isinstance(law, Empirical):
        return takewhile(lambda atom: atom[0] <= limit, law.sample.atoms())
    if isinstance(law, Count):
        return _of_a_count(law, int(limit.floor()))
    if (atoms := law._atoms()) is None:
        raise Unsupported(f"the atoms of {law} cannot be listed")
    return ((place(point), value_of(mass)) for point, mass in atoms)


def _of_a_count(law: Count, last: int) -> Iterator[tuple[fmpq, Value]]:
    if law._lowest == law._highest:
        yield place(law._lowest), fmpq(1)
        return
    if (last := int(min(last, law._highest))) > MOST_ATOMS:
        raise Unsupported(f"{law} has more than {MOST_ATOMS:,} atoms in that range")
    a, b, mass = map(value_of, (*law._panjer(), unevaluated(law._pgf, sp.S.Zero)))
    mass = mass if last <= EXACT_ATOMS else ball(mass)
    for k in range(last + 1):
        yield fmpq(k), mass
        mass *= a + b / (k + 1)


def span(points: Iterable[fmpq]) -> fmpq:
    """The greatest number of which all are whole multiples."""
    listed = [(int(point.p), int(point.q)) for point in points if point] or [(1, 1)]
    return fmpq(math.gcd(*(p for p, _ in listed)), math.lcm(*(q for _, q in listed)))


def span_of(law: Law) -> fmpq:
    """Of all the atoms of a law that has nothing else."""
    parts = [part for _, part in components(law)]
    return span(
        point
        for part in parts
        for point in (
            [fmpq(1)] if isinstance(part, Count) else atoms_of(part, place(part._highest))
        )
    )
