"""Identities that are true by construction, and near misses, as notes in varied spellings.

    python benchmarks/generated_identities.py --cases 500

No identity may be refuted, and no near miss proved. A near miss also goes straight to the exact
rules, which a witness would otherwise forestall.
"""

import argparse
import random
import sys
import tempfile
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

import sympy as sp
from spelling import Speller
from sympy import (
    Abs,
    Derivative,
    Eq,
    Limit,
    Rational,
    atan,
    binomial,
    cos,
    cosh,
    exp,
    factorial,
    floor,
    gamma,
    log,
    oo,
    pi,
    sin,
    sinh,
)

import symrisk
from symrisk.kernel import Claim
from symrisk.kernel.arguing import argue
from symrisk.kernel.claim import Background
from symrisk.language import as_written, free_symbols, minus, over, plus, power, ranged, rebuild
from symrisk.language.written import pickled
from symrisk.runtime.pool import Pool

LETTERS = sp.symbols("y a b alpha beta lambda theta")  # all positive, as x is
x, t = sp.symbols("x t")
k, n = sp.symbols("k n", integer=True)
HALF = Rational(1, 2)
Form = Callable[..., sp.Rel]


def integral(body: sp.Expr, low: object = 0, high: object = oo) -> sp.Expr:
    return ranged(sp.Integral, body, t, low, high)


def total(body: sp.Expr, low: object = 0, high: object = oo) -> sp.Expr:
    return ranged(sp.Sum, body, k, low, high)


def lesser(a: sp.Expr, b: sp.Expr) -> sp.Expr:
    return rebuild(sp.Min, (a, b))


def greater(a: sp.Expr, b: sp.Expr = sp.S.Zero) -> sp.Expr:
    return rebuild(sp.Max, (a, b))


# For any positive A and B, and a positive letter or number p.
IDENTITIES: tuple[Form, ...] = (
    lambda A, B, p: Eq((A + B) ** 2, A**2 + 2 * A * B + B**2),
    lambda A, B, p: Eq(over(A**2 - B**2, A + B), A - B),
    lambda A, B, p: Eq(over(1, A) + over(1, B), over(A + B, A * B)),
    lambda A, B, p: Eq(over(A, over(B, p)), over(A * p, B)),
    lambda A, B, p: Eq(1 - over(A, A + B), over(B, A + B)),
    lambda A, B, p: Eq(power(A, p) * A**x, power(A, p + x)),
    lambda A, B, p: Eq(power(power(A, p), over(1, p)), A),
    lambda A, B, p: Eq(power(over(A, B), -p), over(power(B, p), power(A, p))),
    lambda A, B, p: Eq(log(over(A, B)), log(A) - log(B)),
    lambda A, B, p: Eq(exp(-p * log(A)), power(A, -p)),
    lambda A, B, p: Eq(exp(A - B), over(exp(A), exp(B))),
    lambda A, B, p: Eq((A**2 * B) ** HALF, A * B**HALF),
    lambda A, B, p: Eq(((A - B) ** 2) ** HALF, Abs(A - B)),
    lambda A, B, p: Eq(Abs(A - B), greater(A, B) - lesser(A, B)),
    lambda A, B, p: Eq(greater(A - B) + lesser(A, B), A),
    lambda A, B, p: Eq(gamma(A + 2), (A + 1) * A * gamma(A)),
    lambda A, B, p: Eq(over(factorial(n + 1), n + 1) * A, A * factorial(n)),
    lambda A, B, p: Eq(binomial(A + 2, 2), over((A + 2) * (A + 1), 2)),
    lambda A, B, p: Eq(sin(A + B), sin(A) * cos(B) + cos(A) * sin(B)),
    lambda A, B, p: Eq(cosh(A) - sinh(A), exp(-A)),
    lambda A, B, p: Eq(atan(A) + atan(over(1, A)), over(pi, 2)),
    lambda A, B, p: Eq(floor(A + n), floor(A) + n),
    lambda A, B, p: Eq(integral(A * exp(-A * t), B), exp(-A * B)),
    lambda A, B, p: Eq(integral(t**n * exp(-A * t)), over(factorial(n), A ** (n + 1))),
    lambda A, B, p: Eq(integral(t ** (p - 1) * exp(-A * t)), over(gamma(p), power(A, p))),
    lambda A, B, p: Eq(integral(power(t, p), 0, A), over(A ** (p + 1), p + 1)),
    lambda A, B, p: Eq(integral(over(A, A + t) ** (p + 1)), over(A, p)),
    lambda A, B, p: Eq(integral(over(1, t), A, B), log(over(B, A))),
    lambda A, B, p: Eq(integral(greater(t - A) * exp(-B * t)), over(exp(-A * B), B**2)),
    lambda A, B, p: Eq(integral(exp(-A * t**2), -oo), over(pi, A) ** HALF),
    lambda A, B, p: Eq(integral(exp(-A * t) * cos(B * t)), over(A, A**2 + B**2)),
    lambda A, B, p: Eq(total(over(A, A + B) ** k), 1 + over(A, B)),
    lambda A, B, p: Eq(total(k * over(A**k, factorial(k)), 1), A * exp(A)),
    lambda A, B, p: Eq(total(binomial(n, k) * A**k * B ** (n - k), 0, n), (A + B) ** n),
    lambda A, B, p: Eq(total(A + k, 1, n), n * A + over(n * (n + 1), 2)),
    lambda A, B, p: Eq(total(over(1, (k + A) * (k + A + 1))), over(1, A)),
    lambda A, B, p: Eq(Limit((1 + over(A, t)) ** (B * t), t, oo), exp(A * B)),
    lambda A, B, p: Eq(Limit(over(A**t - 1, t), t, 0, "+"), log(A)),
    lambda A, B, p: Eq(Limit(over(log(A * t), log(t + B)), t, oo), 1),
    lambda A, B, p: Eq(Derivative(power(x, p) * exp(-x), x), (p - x) * x ** (p - 1) * exp(-x)),
    lambda A, B, p: Eq(Derivative(integral(exp(-p * t**2), 0, x), x), exp(-p * x**2)),
    lambda A, B, p: sp.Le(2 * (A * B) ** HALF, A + B),
    lambda A, B, p: sp.Lt(log(1 + A), A),
)
# True for x > c, or else for x < c, and false beyond. D is x − c.
PARTLY_TRUE: tuple[Form, ...] = (
    lambda D, c: Eq((D**2) ** HALF, D),
    lambda D, c: Eq((D**2) ** Rational(3, 2), D**3),
    lambda D, c: Eq(log(D**2), 2 * log(D)),
    lambda D, c: Eq(lesser(x, c), x),
    lambda D, c: Eq(greater(D), D),
    lambda D, c: Eq(floor(over(x, c)), 0),
    lambda D, c: Eq(atan(D) + atan(over(1, D)), over(pi, 2)),
    lambda D, c: Eq(integral(exp(-D * t)), over(1, D)),
    lambda D, c: Eq(integral(t ** (-1 - D), 1), over(1, D)),
    lambda D, c: Eq(integral(over(1, (t - x) ** 2), 0, c), over(1, D) - over(1, x)),
    lambda D, c: Eq(integral(Abs(t - c), 0, x), c * x - over(x**2, 2)),
    lambda D, c: Eq(integral(exp(-(D**2) * t**2)), over(pi**HALF, 2 * D)),
    lambda D, c: Eq(total(over(x, c) ** k), over(c, c - x)),
    lambda D, c: Eq(Limit(t**D, t, oo), 0),
    lambda D, c: Eq(Limit(over(1, 1 + exp(D * t)), t, oo), 1),
    lambda D, c: Eq(Derivative(Abs(D), x), 1),
    lambda D, c: Eq(greater(power(10, -30) - Abs(D)), 0),  # false in a narrow window
    lambda D, c: sp.Lt(0, D**2),  # false at one point
)
DIVERGENT: tuple[Form, ...] = (
    lambda A, B, p: Eq(total((1 + A) ** k), -over(1, A)),
    lambda A, B, p: Eq(total(A * power(-1, k)), over(A, 2)),
    lambda A, B, p: Eq(total(A * k, 1), -over(A, 12)),
    lambda A, B, p: Eq(total(over(1, k + A)) - total(over(1, k + A + 1)), over(1, A)),
    lambda A, B, p: Eq(total(log(k + A + 1) - log(k + A)), -log(A)),
    lambda A, B, p: Eq(integral(exp(A * t)), -over(1, A)),
    lambda A, B, p: Eq(integral(sin(A * t)), over(1, A)),
    lambda A, B, p: Eq(integral(over(1, t), -A, B), log(over(B, A))),
    lambda A, B, p: Eq(integral(over(t, A + t**2), -oo), 0),
    lambda A, B, p: Eq(integral(t ** (-1 - p), 0, A), -over(power(A, -p), p)),
    lambda A, B, p: Eq(integral(t ** Rational(-3, 2) * exp(-A * t)), -2 * (pi * A) ** HALF),
    lambda A, B, p: Eq(Limit(A * cos(B * t), t, oo), 0),
)


def positive(chance: random.Random, letters: list[sp.Symbol], depth: int) -> sp.Expr:
    if not depth:
        return chance.choice([x, *letters])
    a, b = (positive(chance, letters, chance.randrange(depth)) for _ in range(2))
    number = chance.choice((sp.Integer(2), sp.Integer(3), HALF))
    forms = (a, a + b, a + number, a * b, number * a, over(a, b), a**number, exp(-a), log(1 + a))
    return chance.choice(forms)


@dataclass(frozen=True)
class Case:
    kind: str
    relation: sp.Rel
    note: str


def case(kind: str, seed: int) -> Case:
    """The seeds go through the forms in turn."""
    chance = random.Random(f"{kind} {seed}")
    letters = chance.sample(LETTERS, 2)
    with as_written():
        A, B, C = (positive(chance, letters, chance.randrange(3)) for _ in range(3))
        if kind == "partly true":
            c = chance.choice((sp.Integer(3), HALF, *(power(10, e) for e in (-12, -3, 4, 15))))
            relation = PARTLY_TRUE[seed % len(PARTLY_TRUE)](minus(x, c), c)
        else:
            forms = DIVERGENT if kind == "divergent" else IDENTITIES
            forms = forms[:-2] if kind == "off by 1e-40" else forms  # the equations
            p = chance.choice((*letters, sp.Integer(3), Rational(3, 2)))
            relation = forms[seed % len(forms)](A, B, p)
        members = list(relation.args)
        if kind == "off by 1e-40":
            members[1] = plus(members[1], power(10, -40))
        change = chance.choice((lambda m: m, lambda m: m, lambda m: C * m, lambda m: m + C))
        members = [change(member) for member in members]
    if isinstance(relation, sp.Eq):
        chance.shuffle(members)
    relation = rebuild(type(relation), members)
    return Case(kind, relation, _note(relation, Speller(chance)))


def _note(relation: sp.Rel, speller: Speller) -> str:
    letters = sorted(free_symbols(relation) - {n}, key=str)
    ranges = [f"${speller.text(letter)} > 0$" for letter in letters]
    ranges += ["every positive integer $n$"] * (n in free_symbols(relation))
    opening = f"For all {', '.join(ranges)} we have" if ranges else "We have"
    displays = ("$@$.", "\n$$@$$", "\n\\[ @. \\]", "\n\\begin{equation}\n@\n\\end{equation}")
    return f"{opening} {speller.one_of(displays, speller.relation(relation))}\n"


def verdicts(cases: list[Case], jobs: int | None) -> list[str]:
    """On the last step of each note; those before it are the ranges."""
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, f"{number}.md") for number in range(len(cases))]
        for path, each in zip(paths, cases, strict=True):
            path.write_text(each.note, "utf-8")
        steps = symrisk.check(folder, jobs=jobs).steps
    last = {Path(step.path).name: str(step.verdict) for step in steps}
    return [last.get(path.name, "not found") for path in paths]


def by_the_rules(relation: sp.Rel) -> bytes:
    ranges = (rebuild(sp.Gt, (letter, sp.S.Zero)) for letter in free_symbols(relation))
    claim = Claim(relation, tuple(sorted(ranges, key=str)), background=Background())
    return b"proved" if argue(claim, searching=False).failure is None else b""


def proved_by_the_rules(cases: list[Case], jobs: int | None) -> list[Case]:
    from generated_identities import by_the_rules  # by a name that the workers can import

    pool = Pool(by_the_rules.__module__)
    answers = pool.run([pickled((by_the_rules, each.relation)) for each in cases], 10, jobs)
    pool.close()
    return [each for each, answer in zip(cases, answers, strict=True) if answer == b"proved"]


KINDS = {
    "true": "refuted",
    "off by 1e-40": "proved",
    "partly true": "proved",
    "divergent": "proved",
}


def faults(kind: str, seeds: range, count: Counter[str], jobs: int | None = None) -> Iterator[str]:
    cases = [case(kind, seed) for seed in seeds]
    for each, verdict in zip(cases, verdicts(cases, jobs), strict=True):
        count[verdict] += 1
        if verdict == KINDS[kind]:
            yield f"{kind}, but {verdict}: {each.note}"
    for each in proved_by_the_rules(cases, jobs) if kind != "true" else ():
        yield f"{kind}, but proved by the exact rules alone: {each.note}"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", type=int, default=300, help="true ones, and as many near misses")
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--jobs", type=int)
    options = parser.parse_args()
    found = []
    for kind in KINDS:
        count: Counter[str] = Counter()
        cases = options.cases if kind == "true" else options.cases // 3
        found += faults(kind, range(options.first, options.first + cases), count, options.jobs)
        print(f"{kind:13} {cases} tried:", ", ".join(f"{v} {k}" for k, v in count.most_common()))
    print(*found, f"{len(found)} faults", sep="\n")
    return int(bool(found))


if __name__ == "__main__":
    sys.exit(main())
