"""Random formulas keep their values in the normal form, and have the signs that the kernel says.

The values come from enumerating a finite probability space, of which the kernel knows a little.
"""

import random
from fractions import Fraction
from itertools import product
from math import prod

import sympy as sp

from symrisk import Covariance, Expectation, Finite, Independent, Indicator, Probability, Variance
from symrisk.kernel.exact import normal, signs
from symrisk.kernel.exact.atoms import Power
from symrisk.kernel.exact.context import Context
from symrisk.kernel.exact.failure import Unproved
from symrisk.language import IsACount, as_written, rebuild
from symrisk.notation import N, X, Y, c

FORMULAS = 60
# X is independent of the pair of Y and N, which depend on each other.
OUTCOMES = [
    ({X: x, Y: y, N: n, c: -2}, Fraction(p * q, 18))
    for (x, p), (y, n, q) in product([(0, 1), (3, 2)], [(-1, 0, 1), (1, 0, 2), (1, 2, 3)])
]
with as_written():
    POWERS = (X**i * Y**j * N**k for i, j, k in product(range(3), repeat=3) if 0 < i + j + k < 4)
    CONTEXT = Context().given(
        *(Independent(X, Y), Independent(X, N), IsACount(N), X >= 0, c < 0),
        *(Finite(Expectation(power)) for power in POWERS),
        *(Finite(Expectation(power, N)) for power in (X, Y, X * Y)),
    )


def value(node, at):
    if node in at:
        return Fraction(at[node])
    if isinstance(node, sp.Rational):
        return Fraction(node.p, node.q)
    if isinstance(node, Expectation | Probability):
        body, *given = node.args
        alike = [(o, p) for o, p in OUTCOMES if all(value(g, o) == value(g, at) for g in given)]
        return sum(value(body, o) * p for o, p in alike) / sum(p for _, p in alike)
    if isinstance(node, Variance | Covariance):
        a, b = (
            [value(part, o) - value(Expectation(part), at) for o, _ in OUTCOMES]
            for part in (node.args[0], node.args[-1])
        )
        return sum(x * y * p for x, y, (_, p) in zip(a, b, OUTCOMES, strict=True))
    parts = [value(part, at) for part in node.args]
    if isinstance(node, sp.Rel):
        return Fraction(bool(node.func(*map(sp.Rational, parts))))
    if isinstance(node, sp.Pow | Power):
        return parts[0] ** int(parts[1])
    return {sp.Add: sum, sp.Mul: prod, sp.And: prod, sp.Max: max, sp.Min: min, Indicator: sum}[
        type(node)
    ](parts)


def formula(chance, depth):
    def part():
        return formula(chance, depth - 1)

    def event():
        relation = chance.choice([sp.Lt, sp.Le, sp.Gt, sp.Ge, sp.Eq, sp.Ne])
        left = chance.choice([part, part, lambda: sp.Max(X, Y), lambda: sp.Min(X, N)])()
        return relation(left, chance.choice([0, 1, c, N]))

    leaves = [X, Y, N, X, Y, c, sp.Integer(2)]
    builders = [
        lambda: part() + part(),
        lambda: part() - part(),
        lambda: part() * part(),
        lambda: (c + 1) ** N,
        lambda: Expectation(part()),
        lambda: Expectation(part() * part()),
        lambda: Expectation(part(), N),
        lambda: Variance(part()),
        lambda: Covariance(part(), part()),
        lambda: Indicator(event()),
        lambda: Probability(event()),
        lambda: Probability(rebuild(sp.And, (event(), event()))),
    ]
    return chance.choice(builders)() if depth else chance.choice(leaves)


def test_the_kernel_agrees_with_enumeration():
    chance, handled = random.Random(1), 0
    for _ in range(FORMULAS):
        with as_written():
            written = formula(chance, chance.choice([1, 2, 2]))
        try:
            simple = normal.finite(written, CONTEXT)
            possible = signs.possible(simple, CONTEXT)
        except Unproved:
            continue
        handled += 1
        for outcome, _ in OUTCOMES:
            truth = value(written, outcome)
            assert value(simple, outcome) == truth, written
            assert (truth > 0) - (truth < 0) in possible, written
    assert handled > FORMULAS / 2
