"""Mutants of the steps of the library. None that mpmath shows to be false may be confirmed.

    python benchmarks/mutate_derivations.py [ID|TOPIC ...] --per-step 3

A mutant has one slip in it: a sign, a factor, an exponent, a bound, a letter or a dropped
assumption. The kernel gets it with all that the step itself could rely on.
"""

import argparse
import random
import sys
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice

import oracle
import sympy as sp
from oracle import NoValue, Point, Unknown, mp

from symrisk.derive.catalogue import Catalogue
from symrisk.kernel import Claim, Verdict
from symrisk.kernel.batch import decide_all
from symrisk.kernel.claim import Background
from symrisk.kernel.exact.facts import as_relation
from symrisk.kernel.exact.rules import Rule
from symrisk.kernel.proofs.obligations import audit
from symrisk.language import (
    declared,
    free_symbols,
    heads,
    names,
    plus,
    rebuild,
    scope,
    substitute,
    subterms,
    times,
)
from symrisk.latex.printer import plain

Path = tuple[int, ...]
DROPPED = "assumption"
TRIES_FOR_A_POINT, TRIES_FOR_A_MUTANT = 150, 8
REALS = [mp.mpf(n) / 64 for n in (-139, -45, -19, 11, 21, 27, 43, 53, 77, 91, 109, 149, 173, 237)]
INTEGERS = [mp.mpf(n) for n in (-1, 0, 1, 2, 3, 3, 4, 4, 5, 7)]


@dataclass(frozen=True)
class Mutant:
    place: str
    kind: str
    claim: Claim

    def __str__(self) -> str:
        return f"{self.place}: {self.kind}: {plain(self.claim.statement)}"


def places(node: sp.Basic, path: Path = ()) -> Iterator[tuple[Path, sp.Basic, sp.Basic]]:
    """Each part that is a number, with its path and its parent. Bound letters are left alone."""
    for i, part in enumerate(node.args):
        is_variable = (isinstance(node, sp.Tuple) and i == 0) or (
            (bound := scope(node)) is not None and i > 0 and part in bound.variables
        )
        if is_variable or (isinstance(node, sp.Derivative | sp.Lambda) and i > 0):
            continue
        if isinstance(part, sp.Expr) and not (isinstance(node, sp.Limit) and i == 3):
            yield (*path, i), part, node
        yield from places(part, (*path, i))


def put(node: sp.Basic, path: Path, part: sp.Basic) -> sp.Basic:
    if not path:
        return part
    i, arguments = path[0], list(node.args)
    arguments[i] = put(arguments[i], path[1:], part)
    return rebuild(type(node), arguments)


def slips(statement: sp.Basic, chance: random.Random) -> dict[str, list[tuple[Path, sp.Expr]]]:
    found: dict[str, list[tuple[Path, sp.Expr]]] = {}
    letters = sorted(free_symbols(statement), key=str)
    for path, part, parent in places(statement):
        other = [x for x in letters if x != part and bool(x.is_integer) == bool(part.is_integer)]
        nearby = sp.Integer(3) if part.is_infinite else plus(part, chance.choice((1, -1)))
        if isinstance(parent, sp.Tuple) or (isinstance(parent, sp.Limit) and path[-1] == 2):
            options = {"bound": nearby}
        elif (parent.is_Pow and path[-1] == 1) or isinstance(parent, sp.exp):
            options = {"exponent": nearby, "sign": times(-1, part)}
        else:
            options = {"sign": times(-1, part), "factor": times(2, part)}
        if part.is_Symbol and other:
            options["letter"] = chance.choice(other)
        for kind, wrong in options.items():
            found.setdefault(kind, []).append((path, wrong))
    return found


def is_plain(statement: sp.Basic) -> bool:
    operators = (part for part in subterms(statement) if scope(part) or part.is_Derivative)
    return isinstance(statement, sp.Rel) and not heads(statement) and not any(operators)


def points(claim: Claim, chance: random.Random, outside: sp.Basic | None = None) -> Iterator[Point]:
    """Where the plain assumptions hold, and `outside` does not. The others are about functions,
    and the derivation's example meets them."""
    symbols = free_symbols(sp.Tuple(claim.statement, *claim.assumptions))
    symbols |= free_symbols(sp.Tuple(*claim.background.example.values()))
    conditions = [explicit(c, claim) for c in (*claim.assumptions, *declared(symbols))]
    conditions = list(filter(is_plain, conditions))
    free = sorted(symbols - claim.background.defined, key=str)
    for _ in range(TRIES_FOR_A_POINT):
        signed = chance.random() < 0.4  # most letters are positive
        point = {
            x: chance.choice((INTEGERS if x.is_integer else REALS)[0 if signed else 3 :])
            for x in free
        }
        with suppress(Unknown):
            for equation in conditions:
                if isinstance(equation, sp.Eq) and equation.lhs in point:
                    point[equation.lhs] = oracle.value(equation.rhs, point)
            if all(oracle.holds(c, point) for c in conditions) and not (
                outside is not None and oracle.holds(outside, point)
            ):
                yield point


def explicit(node: sp.Basic, claim: Claim) -> sp.Basic:
    """With the derivation's example for each name that has one."""
    for _ in range(len(example := claim.background.example) + 1):
        node, before = substitute(node, example), node
        if node == before:
            break
    return node


def judge(claim: Claim, point: Point) -> Callable[[sp.Basic, int], bool]:
    """Whether the step is false at the point with a slip in one member.

    If an equation and its mutant were both true, the member would equal the slipped one. So the
    other member need not be one that can be evaluated.
    """
    relation, values = as_relation(claim.statement), [None, None]
    for side, member in enumerate(relation.args):
        with suppress(Unknown):
            values[side] = oracle.value(explicit(member, claim), point)

    def is_false(mutant: sp.Basic, side: int) -> bool:
        is_equation = isinstance(relation, sp.Eq)
        if values[side] is None or not (is_equation or values[1 - side] is not None):
            return False
        slipped = oracle.value(explicit(as_relation(mutant).args[side], claim), point)
        if is_equation:
            return oracle.order(slipped, values[side]) != 0
        sign = oracle.order(slipped, values[1 - side]) * (-1 if side else 1)
        return sign != 0 and sign not in oracle.SIGNS[relation.rel_op]

    return is_false


def without_an_assumption(claim: Claim, chance: random.Random) -> Claim | None:
    """For a step between formulas. The earlier steps go too, as they may rest on the assumption."""
    background = claim.background
    if heads(claim.statement) or names(claim.statement) & {
        *background.defined,
        *background.example,
    }:
        return None
    bare = Background(by=tuple(reason for reason in background.by if isinstance(reason, Rule)))
    assumptions = [
        a for a in claim.assumptions if is_plain(a) and not names(a) & background.defined
    ]
    for dropped in chance.sample(assumptions, len(assumptions)):
        if free_symbols(dropped).isdisjoint(free_symbols(claim.statement)):
            continue
        rest = tuple(a for a in assumptions if a != dropped)
        mutant = Claim(claim.statement, rest, background=bare)
        widened = replace(mutant, statement=sp.Tuple(claim.statement, dropped))
        for point in islice(points(widened, chance, outside=dropped), 2):
            try:
                if not oracle.holds(as_relation(claim.statement), point):
                    return mutant
            except NoValue:  # in a derivation the members must exist
                return mutant
            except Unknown:
                break
    return None


def false_mutants(claim: Claim, chance: random.Random) -> Iterator[tuple[str, Claim]]:
    """At most one of each kind, in a random order."""
    if (point := next(points(claim, chance), None)) is None:
        return
    is_false, by_kind = judge(claim, point), slips(claim.statement, chance)
    for kind in chance.sample([*by_kind, DROPPED], len(by_kind) + 1):
        if kind == DROPPED:
            if mutant := without_an_assumption(claim, chance):
                yield kind, mutant
            continue
        options = by_kind[kind]
        for path, wrong in chance.sample(options, min(len(options), TRIES_FOR_A_MUTANT)):
            statement = put(claim.statement, path, wrong)
            with suppress(Unknown):
                if is_false(statement, path[0] if isinstance(statement, sp.Rel) else 0):
                    yield kind, replace(claim, statement=statement)
                    break


def steps(targets: list[str]) -> list[tuple[str, Claim]]:
    catalogue = Catalogue(targets)
    return [
        (f"{entry.id}:{owed.move.place.line}", owed.claim)
        for entry in catalogue.chosen
        for owed in audit(catalogue.proof(entry.id)).obligations
        if not owed.role and isinstance(as_relation(owed.claim.statement), sp.Rel)
    ]


def mutants(place: str, claim: Claim, most: int, seed: int) -> list[Mutant]:
    chance = random.Random(f"{seed} {place}")
    return [Mutant(place, *found) for found in islice(false_mutants(claim, chance), most)]


def is_fault(verdict: Verdict) -> bool:
    """Also if only the spot check has kept the exact rules from lying."""
    return verdict.confirmed or "a proof was found" in verdict.reason


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("targets", nargs="*")
    parser.add_argument("--per-step", type=int, default=6, help="at most, and one of each kind")
    parser.add_argument("--seconds", type=float, default=20, help="for one mutant")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--jobs", type=int)
    options = parser.parse_args()
    by_step = [mutants(*step, options.per_step, options.seed) for step in steps(options.targets)]
    tried = [mutant for each in by_step for mutant in each]
    verdicts = decide_all([mutant.claim for mutant in tried], options.jobs, options.seconds)
    count: Counter[tuple[str, str]] = Counter()
    for mutant, verdict in zip(tried, verdicts, strict=True):
        outcome = "faults" if is_fault(verdict) else str(verdict.status)
        late = ["out of time"] * (verdict.reason == "time limit")
        count.update((k, o) for k in (mutant.kind, "all") for o in ("tried", outcome, *late))
        if outcome == "faults" or "internal error" in verdict.reason:
            print(f"{mutant}: {verdict.status}: {verdict.reason}")
    print(f"{len(by_step)} steps, of which {sum(map(bool, by_step))} have a false mutant")
    for kind in sorted({kind for kind, _ in count}):
        outcomes = ("tried", "refuted", "undecided", "out of time", "faults")
        print(f"{kind:11}", ", ".join(f"{count[kind, each]} {each}" for each in outcomes))
    return int(bool(count["all", "faults"]))


if __name__ == "__main__":
    sys.exit(main())
