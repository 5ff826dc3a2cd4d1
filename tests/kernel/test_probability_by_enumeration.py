"""Means of generated expressions in finite laws, against a sum over every outcome."""

import itertools
import random
from fractions import Fraction

import pytest
import sympy as sp

from symrisk.kernel.probability.lowering import lowered
from symrisk.kernel.probability.reduction import Irreducible
from symrisk.kernel.probability.variables import Atoms, Variable
from symrisk.kernel.vectors.comparison import Sampler
from symrisk.kernel.vectors.problems import Problem
from symrisk.language import Expectation, Indicator, plus, power, ranged, rebuild, times

TERMS = 3  # the most that a random sum can have
i = sp.Symbol("i", integer=True)


class Model:
    """X and N are independent, the law of Y depends on X, and the Z_i are i.i.d."""

    def __init__(self, chance):
        def law(values):
            values = chance.sample(values, chance.choice((2, 3)))
            return values, [chance.randint(1, 5) for _ in values]

        self.x, self.y, self.z = law(range(-2, 4)), law(range(-1, 4)), law(range(3))
        self.n = law(range(TERMS + 1))
        X, N = Variable.of("X", Atoms.of(*self.x)), Variable.of("N", Atoms.of(*self.n))
        weights = [plus(w, times(k + 1, power(X, 2))) for k, w in enumerate(self.y[1])]
        Y, Z = Variable.of("Y", Atoms.of(self.y[0], weights)), Atoms.of(*self.z)
        self.leaves = [
            (X, lambda o: o["X"]),
            (Y, lambda o: o["Y"]),
            (N, lambda o: o["N"]),
            (Variable.of("Z", Z, sp.S.One), lambda o: o["Z"][0]),
            (
                ranged(sp.Sum, Variable.of("Z", Z, i), i, sp.S.One, N),
                lambda o: sum(o["Z"][: o["N"]]),
            ),
            (
                ranged(sp.Sum, Variable.of("Z", Z, i), i, sp.S.One, sp.S(2)),
                lambda o: sum(o["Z"][:2]),
            ),
        ]

    def outcomes(self):
        def atoms(values, weights):
            return [(v, Fraction(w, sum(weights))) for v, w in zip(values, weights, strict=True)]

        for (x, px), (n, pn) in itertools.product(atoms(*self.x), atoms(*self.n)):
            for y, py in atoms(self.y[0], [w + (k + 1) * x * x for k, w in enumerate(self.y[1])]):
                for zs in itertools.product(atoms(*self.z), repeat=TERMS):
                    mass = px * pn * py * zs[0][1] * zs[1][1] * zs[2][1]
                    yield {"X": x, "Y": y, "N": n, "Z": [z for z, _ in zs]}, mass


def event(chance, model, depth):
    (a, f), level = term(chance, model, depth), chance.randint(0, 3)
    kind, holds = chance.choice(
        [(sp.Le, lambda v: v <= level), (sp.Gt, lambda v: v > level), (sp.Eq, lambda v: v == level)]
    )
    return rebuild(kind, (a, sp.S(level))), lambda o: holds(f(o))


def term(chance, model, depth):
    """An expression, and the function of an outcome that it is."""
    if depth == 0:
        return chance.choice(model.leaves)
    (a, f), (b, g) = term(chance, model, depth - 1), term(chance, model, chance.randrange(depth))
    condition, holds = event(chance, model, depth - 1)
    return chance.choice(
        [
            (plus(a, b), lambda o: f(o) + g(o)),
            (plus(a, times(-2, b)), lambda o: f(o) - 2 * g(o)),
            (times(a, b), lambda o: f(o) * g(o)),
            (power(a, 2), lambda o: f(o) ** 2),
            (rebuild(sp.Max, (a, b)), lambda o: max(f(o), g(o))),
            (times(Indicator(condition), b), lambda o: holds(o) * g(o)),
        ]
    )


def case(seed):
    chance = random.Random(seed)
    model = Model(chance)
    (body, value), (condition, holds) = term(chance, model, 2), event(chance, model, 1)
    given = [(o, p) for o, p in model.outcomes() if holds(o)]
    if seed % 2 and given:
        mean = sum(value(o) * p for o, p in given) / sum(p for _, p in given)
        return Expectation(body, condition), mean
    return Expectation(body), sum(value(o) * p for o, p in model.outcomes())


@pytest.mark.parametrize("first", range(0, 200, 50))
def test_the_mean_in_floating_point(first):
    for seed in range(first, first + 50):
        node, mean = case(seed)
        sampler = Sampler()
        sampler.allow(1e9)
        (found,) = sampler.values(Problem(rebuild(sp.Eq, (node, sp.S.One))), 1).left
        assert found == pytest.approx(float(mean), rel=1e-10, abs=1e-10), seed


def test_the_exact_mean():
    explicit = 0
    for seed in range(40):
        node, mean = case(seed)
        try:
            value = lowered(node).doit()
        except Irreducible:
            continue
        assert value == sp.Rational(mean), seed
        explicit += 1
    assert explicit >= 30
