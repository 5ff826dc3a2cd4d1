"""The theorems that the library only cites, as they stand in its list, on simulated paths.

A world gives each letter a meaning, and a random variable is an array with an entry for each path.
The hypotheses that are relations must hold there, and then so must the conclusions.
"""

import operator
from functools import cache, reduce
from statistics import NormalDist

import numpy as np
import pytest
import sympy as sp

from symrisk import simulate_ruin, theorems
from symrisk.language import Exists, Expectation, ForAll, Probability, Variance
from symrisk.simulation.estimates import generator
from symrisk.simulation.process import Process
from symrisk.simulation.surplus import Paths

PATHS, CLAIMS, TOLERANCE = 25_000, 160, 0.04
EACH = np.arange(PATHS)
NODES, WEIGHTS = np.polynomial.legendre.leggauss(30)
OPERATIONS = {
    sp.Add: lambda *terms: sum(terms),
    sp.Mul: lambda *factors: reduce(operator.mul, factors),
    sp.Pow: np.float_power,
    sp.exp: np.exp,
    sp.Eq: operator.eq,
    sp.Lt: operator.lt,
    sp.Le: operator.le,
    sp.Gt: operator.gt,
    sp.Ge: operator.ge,
    Probability: np.mean,
    Variance: np.var,
}


def value(node, world):
    """A limit is taken at the world's `far` point."""
    if not node.args:
        return float(node) if node.is_Number or node is sp.pi else world[str(node).rstrip("()")]
    if isinstance(node, sp.Limit):
        return value(node.args[0], world | {node.args[1].name: world["far"]})
    if isinstance(node, Exists):
        steps = (value(node.body, world | {node.variables[0].name: n}) for n in range(CLAIMS))
        return reduce(operator.or_, steps)
    if isinstance(node, sp.Integral | sp.Sum):
        body, (letter, *ends) = node.args
        over = integral if isinstance(node, sp.Integral) else total
        return over(
            lambda x: value(body, world | {letter.name: x}), *(value(e, world) for e in ends)
        )
    operation = expectation if isinstance(node, Expectation) else OPERATIONS.get(type(node))
    return (operation or world[node.func.__name__])(*(value(part, world) for part in node.args))


def integral(f, low, high):
    if low == -np.inf:
        return integral(lambda x: f(-x), -high, np.inf)
    s, w = (NODES + 1) / 2, WEIGHTS / 2
    x, w = (
        (s / (1 - s), w / (1 - s) ** 2) if high == np.inf else (s * (high - low), w * (high - low))
    )
    return sum(weight * f(low + point) for point, weight in zip(x, w, strict=True))


def total(f, first, last):
    return sum(f(i) * (i <= last) for i in range(int(first), int(np.max(last)) + 1))


def expectation(x, given=None):
    if given is None:
        return np.mean(x)
    if given.dtype == bool:
        return np.mean(x[given])
    if given.dtype == float:  # a variable with a density: by its tenths
        given = np.quantile(given, np.linspace(0.1, 0.9, 9)).searchsorted(given)
    return np.bincount(given, x)[given] / np.bincount(given)[given]


def holds(statement, world):
    """None for what is said in words, and so is up to the world."""
    if isinstance(statement, ForAll):  # at the world's own point
        assert all(holds(condition, world) for condition in statement.conditions)
        return holds(statement.body, world)
    if not isinstance(statement, sp.Rel):
        return None
    if not isinstance(statement, sp.Eq):
        return bool(np.all(value(statement, world)))
    left, right = (value(side, world) for side in statement.args)
    if np.ndim(left) and np.ndim(right) and isinstance(statement.lhs, Expectation):
        right = expectation(right, value(statement.lhs.args[1], world))  # in the same groups
    scale = np.mean(np.abs(right)) if statement.rhs != 0 else 0.01
    return bool(np.mean(np.abs(left - right)) <= TOLERANCE * scale)


def simulated(**model):
    """The arrival times, the claims and the loss after each claim. Row 0 is time 0."""
    dynamics, rng = Process(**model).dynamics(), generator(1)
    drawn = Paths(dynamics, 0, PATHS, rng).advance(
        EACH, dynamics.claims(rng, (CLAIMS, PATHS)), np.inf
    )
    return [np.vstack([np.zeros(PATHS), a]) for a in (drawn.times, drawn.claims, -drawn.surplus)]


def row(table):
    return lambda n: table[np.asarray(n, int), EACH]


def counting(times):
    return cache(lambda t: (times[1:] <= t).sum(axis=0))


def passage(loss, u):
    """The first claim that takes the loss above u, or 0 if none does."""
    return (loss > u).argmax(axis=0)


def ruin(loss):
    greatest = np.sort(loss.max(axis=0))
    return lambda u: 1 - greatest.searchsorted(u, side="right") / PATHS


# No parameter is 1, where a wrong power would not show.
LAM, MU, C = 2, 0.75, 2.25
POISSON = {"claims": "Exponential(rate=4/3)", "intensity": LAM, "premium": C}
LETTERS = {"lambda": LAM, "mu": MU, "c": C, "u": 0.8, "x": 0.6, "y": 0.4, "s": 0.3, "t": 1.3}
EXPONENTIAL = {"S": lambda x: np.exp(-x / MU), "f": lambda x: np.exp(-x / MU) / MU}
NORMAL = {"Phi": NormalDist().cdf, "varphi": NormalDist().pdf}


def sums():
    claims = simulated(**POISSON)[1]
    own = {"X": claims[1:].ravel(), "Z": row(claims.cumsum(axis=0)), "m": MU, "v": MU**2}
    return LETTERS | NORMAL | own | {"far": CLAIMS, "y": 0.9}


def long_sums():
    return {"X": sums()["X"], "Z": lambda n: generator(1).gamma(n, MU, PATHS), "far": 10**6}


def renewals():
    times = simulated(claims="Constant(value=1)", waiting="Gamma(shape=3, rate=6)", premium=1)[0]
    return LETTERS | {"W": times[1], "T": row(times), "N": counting(times), "far": 60}


def marked_arrivals():
    times, claims, _ = simulated(**POISSON)
    own = {"Y": claims[1], "X": row(claims), "T": row(times), "N": counting(times)}
    return LETTERS | own | {"g": lambda s, y: y * np.exp(-s), "h": lambda s: MU * np.exp(-s)}


def surplus():
    times, claims, loss = simulated(**POISSON)
    count, paid, u = counting(times), row(claims.cumsum(axis=0)), LETTERS["u"]

    def lost(t):
        return paid((times[1:] <= t).sum(axis=0) if np.ndim(t) else count(t)) - C * t

    @cache
    def with_a_deficit(y, u):
        return np.mean(row(loss)(passage(loss, u)) > u + y)

    first, ever = passage(loss, u), ruin(loss)
    own = {
        "L": lost,
        "C": lambda t: u - lost(t),
        "T": np.where(first > 0, row(times)(first), np.inf),
        "psi": lambda *at: ever(*at) if len(at) == 1 else with_a_deficit(*at),
    }
    return LETTERS | EXPONENTIAL | own | {"g": lambda x: np.exp(-4 / 9 * x), "far": 60, "v": -0.3}


def loss_process():
    """The mean and the variance are those of the result `risk-process/normal-limit`."""
    rng = generator(1)

    def lost(t):
        size = 40 * PATHS
        return rng.gamma(rng.poisson(LAM * t, size), MU) - C * t

    own = {"L": cache(lost), "m": LAM * MU - C, "v": LAM * 2 * MU**2, "g": lambda t: 0.4 + 1 / t}
    return LETTERS | NORMAL | own | {"far": 10_000}


def interest():
    delta = 0.2
    own = {
        "psi": ruin(simulated(**POISSON, interest=delta)[2]),
        "U": lambda t, u: (u + C / delta) * np.exp(delta * t) - C / delta,
    }
    return LETTERS | EXPONENTIAL | own | {"delta": delta, "far": 60}


def walk():
    """Renewal arrivals. R solves (1 − μR)(1 + cR/4)² = 1."""
    model = POISSON | {"intensity": None, "waiting": "Gamma(shape=2, rate=4)"}
    times, claims, loss = simulated(**model)
    first = passage(loss, LETTERS["u"])
    r = max(np.roots([-MU * C**2 / 16, C**2 / 16 - MU * C / 2, C / 2 - MU]))
    own = {
        "V": lambda n: row(loss)(np.where(n < np.inf, n, 0)),
        "tau": np.where(first > 0, first, np.inf),
        "X": claims[1],
        "W": times[1],
        "Y": np.diff(loss, axis=0).ravel(),
    }
    return LETTERS | own | {"R": r, "g": np.abs}


def renewal_equation():
    """That of ψ, for Erlang claims, λ = 1 and c = 9/4. R solves 4/(2 − R)² = 1 + cR."""
    r = min(np.roots([C, 1 - 4 * C, 4 * C - 4]))
    model = {"claims": "Gamma(shape=2, rate=2)", "premium": C, "paths": 2000}
    own = {
        "g": lambda u: simulate_ruin(**model, capital=u).estimate,
        "z": lambda u: (1 + u) * np.exp(-2 * u) / C,
        "h": lambda x: (1 + 2 * x) * np.exp(-2 * x) / C,
    }
    return LETTERS | own | {"R": r, "far": 40, "C": np.exp(20 * r) * own["g"](20)}


WORLDS = {
    sums: ["CENTRAL_LIMIT_THEOREM"],
    long_sums: ["STRONG_LAW"],
    renewals: ["WALD", "RENEWAL_THEOREMS"],
    renewal_equation: ["KEY_RENEWAL_THEOREM"],
    marked_arrivals: ["ORDER_STATISTICS_PROPERTY"],
    loss_process: ["CENTRAL_LIMIT_THEOREM_IN_TIME"],
    surplus: [
        "DEFICIT_EQUATION",
        "EXPONENTIAL_DEFICIT",
        "FIRST_CLAIM_EQUATION",
        "INDEPENDENT_INCREMENTS",
        "OPTIONAL_STOPPING",
        "RUIN_VANISHES",
    ],
    interest: ["FIRST_CLAIM_EQUATION_WITH_INTEREST", "RUIN_VANISHES_WITH_INTEREST"],
    walk: ["EXPONENTIAL_OVERSHOOT", "OPTIONAL_STOPPING_OF_A_WALK"],
}


def misstated(statement):
    """With a right side that is a tenth off."""
    if isinstance(statement, ForAll):
        body = misstated(statement.body)
        return None if body is None else ForAll(statement.variables, statement.conditions, body)
    if isinstance(statement, sp.Eq):
        wrong = sp.Mul(sp.Rational(11, 10), statement.rhs, evaluate=False)
        return sp.Eq(
            statement.lhs, wrong if statement.rhs != 0 else sp.Rational(1, 10), evaluate=False
        )
    return None


@pytest.mark.parametrize("make", WORLDS, ids=lambda make: make.__name__)
def test_the_paths_bear_out_the_statements_and_no_misstatement(make):
    world = make()
    for name in WORLDS[make]:
        theorem = getattr(theorems, name)
        for statement in (*theorem.hypotheses, *theorem.conclusions.values()):
            assert holds(statement, world) is not False, f"{name}: {statement}"
        wrong = [w for w in map(misstated, theorem.conclusions.values()) if w is not None]
        assert wrong
        assert not any(holds(statement, world) for statement in wrong), name
