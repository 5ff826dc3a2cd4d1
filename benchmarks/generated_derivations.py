"""Generate whole small derivations, and hold those that are accepted against concrete models.

    python benchmarks/generated_derivations.py --cases 600

A derivation takes a setting, perhaps an assumption, a `where`, a citation and a true step, and
ends in a claim that may be true or false. A second one may use it at an explicit function. The
settings come with models, in which each quantity has a value that mpmath or a textbook gives, and
which may be ∞. An accepted result has to be true in each model that meets its conditions, and if a
setting has just one model, its conditions have to hold there.
"""

import argparse
import operator
import random
import sys
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

import mpmath
import sympy as sp
from sympy import Derivative, Eq, Integral, Lambda, Limit, Rational, exp, oo

import symrisk
from symrisk import (
    BY_THE_MASS,
    AnyClaims,
    Continuous,
    Counts,
    CramerLundberg,
    CustomLaw,
    Derivation,
    Distributed,
    Exists,
    Expectation,
    Finite,
    Geometric,
    IndependentSums,
    Pareto,
    Poisson,
    Probability,
    SurplusProcess,
    derivation,
)
from symrisk.language import as_written, is_random, rebuild, substitute
from symrisk.latex.printer import plain
from symrisk.notation import N, T, X, Z, c, g, lam, mu, n, psi, u, x, y
from symrisk.theorems import RUIN_VANISHES, STRONG_LAW

INF = mpmath.inf
Values = dict[sp.Expr, Any]


@dataclass
class Model:
    outcomes: list[Values]  # a statement has to hold at each
    function: sp.Lambda | None = None  # what g is
    exists: bool = True  # whether g is as the setting needs it


@dataclass
class Setting:
    enter: Callable[[Derivation], Any]  # it returns the reasons for the steps
    models: list[Model]
    is_the_only_model: bool = False
    cite: Callable[[Derivation, tuple], Any] | None = None
    guesses: list[sp.Expr] = field(default_factory=list)  # what a careless author might get


def geometric_count(chance: random.Random) -> Setting:
    p, base = Rational(chance.choice(["1/2", "1/3", "3/4"])), chance.choice([2, 3])
    terms = [mpmath.mpf(p * ((1 - p) * base) ** k) for k in range(200)]
    values = {Expectation(base**N): INF if terms[-1] >= terms[0] else mpmath.fsum(terms)}
    model = Counts({N: Geometric(prob=p)})
    return Setting(lambda d: (d.model(model), BY_THE_MASS)[1:], [Model([values])], True)


def pareto_sums(chance: random.Random) -> Setting:
    shape = Rational(chance.choice(["1/2", "1", "3/2", "3"]))
    first, second = (mpmath.mpf(shape / (shape - r)) if shape > r else INF for r in (1, 2))
    values = {Expectation(X): first, Expectation(X**2): second, Limit(Z(n) / n, n, oo): first}

    def enter(d: Derivation) -> tuple:
        d.model(Distributed(X, Pareto(shape=shape, scale=1)))
        d.model(IndependentSums(X))
        return ()

    return Setting(enter, [Model([values])], True, lambda d, where: d.cite(STRONG_LAW, where=where))


def any_area(chance: random.Random) -> Setting:
    areas = [(exp(-x), 1), (2 / (1 + x) ** 2, 2), (1 / (1 + x), INF), (sp.S.One, INF)]
    models = [Model([{Integral(g(x), (x, 0, oo)): area}], Lambda(x, f)) for f, area in areas]
    example = chance.choice(models).function

    def enter(d: Derivation) -> tuple:
        d.assume(Continuous(g(x), (x, 0, oo)))
        d.example({g: example})
        return ()

    return Setting(enter, models)


def count_with_any_mean(_: random.Random) -> Setting:
    def enter(d: Derivation) -> tuple:
        d.model(Counts({N: Poisson(mean=g(1))}))
        one = d.chain(Probability(Eq(N, 1))).equals(g(1) * exp(-g(1)), by=BY_THE_MASS)
        d.chain(g(1)).equals(exp(g(1)) * Probability(Eq(N, 1)), by=one).at_least(0)
        return ()

    means = (2, 1, -1, -3)
    return Setting(enter, [Model([{g(1): m}], Lambda(x, sp.Integer(m)), m > 0) for m in means])


def bounded_claims(chance: random.Random) -> Setting:
    high, premium = chance.choice([1, 2]), Rational(chance.choice(["1/5", "11/20", "1"]))
    claims = CustomLaw(tail=f"(1 - x/{high})*exp(-x)", high=high)
    process = CramerLundberg(claims=claims, premium=premium)
    mean = mpmath.quad(lambda at: (1 - at / high) * mpmath.exp(-at), [0, high])
    letters = chance.choice([{}, {"mu": Rational(high - 1, high)}])  # the formula's area on x > 0
    return Setting(
        lambda d: (d.model(process), ())[1],
        [Model([{Limit(psi(u), u, oo): 0 if premium > mean else 1}])],
        cite=lambda d, where: d.cite(RUIN_VANISHES, process, **letters),
    )


def tied_symbols(chance: random.Random) -> Setting:
    """y is 3x, and x is 2."""
    way = chance.choice(["assumed", "defined", "through a function"])

    def enter(d: Derivation) -> tuple:
        d.assume(x > 0)
        if way == "defined":
            d.define(y, 3 * x)
        elif way == "assumed":
            d.assume(Eq(y, c), Eq(c, 3 * x))
        else:
            d.assume(Eq(y, g(0) * x), Eq(g(0), 3))
            d.example({g: Lambda(u, 3)})
        return ()

    values = {Derivative(y, x): 3, Limit(y / x, x, oo): 3, Integral(y, (x, 0, 1)): 1.5, y: 6}
    return Setting(enter, [Model([values])], guesses=[y])


def surplus(_: random.Random) -> Setting:
    """Exponential claims with λ = μ = 1, c = 2 and no capital, for which ψ = λμ/c."""

    def enter(d: Derivation) -> tuple:
        process = CramerLundberg(claims=AnyClaims(), intensity=lam, premium=c)
        d.model(process)
        d.assume(process.net_profit())
        d.model(SurplusProcess())
        return ()

    ruin = (Probability(T < oo), Probability(Exists(n, n >= 0, T <= n)), Derivative(psi(0), mu))
    outcomes = [{T: time, **dict.fromkeys(ruin, 0.5)} for time in (0.25, 7, INF)]
    return Setting(enter, [Model(outcomes)])


SETTINGS = (
    *(geometric_count, pareto_sums, any_area, any_area),
    *(count_with_any_mean, bounded_claims, tied_symbols, surplus),
)
_ORDERS = {
    "==": operator.eq,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


def value(node: sp.Expr, values: Values) -> Any:
    """In the extended reals; ∞ − ∞ is not a number."""
    if node in values or node.is_Number:
        return mpmath.mpf(float(values.get(node, node)))
    parts = [value(part, values) for part in node.args]
    if node.is_Pow:
        return mpmath.nan if parts[0] == 0 else parts[0] ** parts[1]
    return {sp.Add: mpmath.fsum, sp.Mul: mpmath.fprod, sp.Min: min}.get(
        node.func, lambda one: mpmath.exp(*one)
    )(parts)


def holds(statement: sp.Basic, model: Model) -> bool:
    """A member that is a mean or an integral may be infinite only where ∞ is written."""

    def at(values: Values) -> bool:
        members = [value(member, values) for member in statement.args]
        if not (oo in statement.args or is_random(statement)) and INF in map(abs, members):
            return False
        if isinstance(statement, Finite):
            return bool(mpmath.isfinite(members[0]))
        return _ORDERS[statement.rel_op](*(round(float(member), 9) for member in members))

    return all(map(at, model.outcomes))


def statement(setting: Setting, chance: random.Random) -> sp.Basic:
    values = chance.choice(setting.models).outcomes[0]
    q = chance.choice(list(values))
    member = chance.choice([q, q, q, 1 / q, exp(-q), rebuild(sp.Min, (q, sp.S.One)), 2 * q + 1])
    found = value(member, values)
    near = (
        oo
        if found == INF
        else Rational(round(4 * float(found)), 4)
        if mpmath.isfinite(found)
        else 0
    )
    bound = sp.S(chance.choice([near, near, 0, 0, 1, 2, *setting.guesses]))
    kind = chance.choice([Eq, Eq, sp.Lt, sp.Le, sp.Gt, sp.Ge])
    forms = [rebuild(kind, (member, bound))] * 3
    return chance.choice([*forms, Finite(q), q < oo, Eq(q - q, 0), exp(-q) > 0])


@dataclass
class Case:
    entry: Any
    claim: sp.Basic
    is_right: bool  # to accept it
    lines: list[str]


def cases(seed: int) -> Iterator[Case]:
    """A derivation, and perhaps some that use it."""
    chance = random.Random(seed)
    setting = SETTINGS[seed % len(SETTINGS)](chance)
    models = [model for model in setting.models if model.exists]
    with as_written():
        drawn = [statement(setting, chance) for _ in range(40)]
    claim = drawn.pop()
    is_abstract = setting.models[0].function is not None
    possible = [s for s in drawn if any(holds(s, model) for model in models)]
    assumed = possible[:1] if is_abstract and chance.random() < 0.7 else []
    # That a limit of paths cannot exist takes the converse of a theorem, which is not looked for.
    conditions = [s for s in drawn if setting.is_the_only_model and not s.has(Limit)]
    where = tuple(conditions[-1:]) if chance.random() < 0.4 else ()
    meeting = [m for m in models if all(holds(s, m) for s in (*assumed, *where))]
    true = [s for s in possible[1:] if all(holds(s, model) for model in meeting)]
    steps, cites = true[: chance.randrange(2)], setting.cite and chance.random() < 0.7
    with_reasons = chance.random() < 0.5

    def body(d: Derivation) -> None:
        reasons = tuple(setting.enter(d))
        d.assume(*assumed)
        cited = (setting.cite(d, where),) if cites and setting.cite else ()
        for step in steps:
            d.show(step, where=where, by=(*reasons, *cited))
        d.result(claim, where=where)
        d.show(claim, where=where, by=(*reasons, *cited) if with_reasons else ())

    parts = (("assume", assumed), ("where", where), ("step", steps), ("result", [claim]))
    lines = [f"seed {seed}", *(f"{word} {plain(s)}" for word, group in parts for s in group)]
    is_true = all(holds(claim, model) for model in meeting)
    yield Case(derivation(f"generated/s{seed}", "")(body), claim, is_true and bool(meeting), lines)
    for number, model in enumerate(setting.models if is_abstract else ()):
        with as_written():
            instance = substitute(claim, {g: model.function})

        def using(d: Derivation, model: Model = model, instance: sp.Basic = instance) -> None:
            d.use(f"generated/s{seed}", g=model.function)
            d.result(instance)

        entry = derivation(f"generated/s{seed}-{number}", "")(using)
        yield Case(
            entry, instance, holds(claim, model), [*lines, f"use at {plain(model.function)}"]
        )


def faults(seeds: Iterable[int], count: Counter[str], jobs: int | None = 1) -> Iterator[str]:
    made = [case for seed in seeds for case in cases(seed)]
    results = symrisk.verify(*(case.entry for case in made), jobs=jobs, seconds=5)
    for case, result in zip(made, results, strict=True):
        kind = "sound" if case.is_right else "false"
        count[f"{kind}, {'accepted' if result.verdict.confirmed else 'not accepted'}"] += 1
        if result.verdict.confirmed and not case.is_right:
            yield "; ".join(case.lines)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--cases", type=int, default=600)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--jobs", type=int)
    options, count = parser.parse_args(), Counter[str]()
    found = list(faults(range(options.first, options.first + options.cases), count, options.jobs))
    print(*found, *(f"{number:5} {kind}" for kind, number in sorted(count.items())), sep="\n")
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
