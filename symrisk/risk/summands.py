"""Counts, sums of independent terms, and compound sums."""

from collections.abc import Mapping
from typing import Any

import sympy as sp
from sympy import Eq, I, Lambda, exp
from sympy.core.function import AppliedUndef

from symrisk.errors import SymriskError
from symrisk.language import (
    Expectation,
    ForAll,
    HasMass,
    Independent,
    IsACount,
    Probability,
    Property,
    Statement,
    Variance,
    is_random,
)
from symrisk.notation import N, X, Y, Z, j, k, n, r, v
from symrisk.risk.laws import Law, Poisson
from symrisk.risk.laws.counts import Count
from symrisk.risk.model import Model, Setting
from symrisk.risk.parameters import apart_from


def are_independent(terms: sp.Expr, number: sp.Expr) -> Property:
    """`terms` is written in j."""
    return Property("the first {1} of the {0} are independent", Lambda(j, terms), number)


def are_sums(sums: sp.Expr, term: sp.Expr) -> Property:
    """`sums` is written in n."""
    return Property("the sums {0} add up independent copies of {1}", Lambda(n, sums), term)


def is_apart(sequence: sp.Expr, count: sp.Expr) -> Property:
    """`sequence` is written in n."""
    return Property("the sequence {0} is independent of {1}", Lambda(n, sequence), count)


def compounding(sums: Lambda, claim: sp.Expr, count: sp.Expr) -> dict[str, Statement]:
    """What makes sums(count) a compound sum of claims."""
    return {
        "count": IsACount(count),
        "claim": claim >= 0,
        "sums": are_sums(sums(n), claim),
        "apart": is_apart(sums(n), count),
        "sign of the sums": ForAll(n, n >= 0, sums(n) >= 0),
        "sign of the total": sums(count) >= 0,
    }


def two_point_example(variable: sp.Expr, low: int, high: int) -> dict[Any, sp.Basic]:
    """The averages of a variable that is `low` or `high` with equal chances."""
    forms = (lambda x: x, lambda x: x**2, lambda x: exp(v * x), lambda x: exp(I * r * x))
    averages = {Expectation(g(variable)): (g(sp.S(low)) + g(sp.S(high))) / 2 for g in forms}
    return averages | {Variance(variable): sp.Rational((high - low) ** 2, 4)}


def extended(
    base: Setting,
    names: tuple[Any, ...],
    definitions: Mapping[str, Statement],
    summary: tuple[Statement, ...] = (),
    example: Mapping[Any, sp.Basic] | None = None,
) -> Setting:
    """The setting, with more objects in it."""
    return Setting(
        base.assumptions,
        (*base.names, *names),
        {**base.definitions, **definitions},
        {**base.example, **(example or {})},
        (*base.summary, *summary),
    )


def named_variable(variable: Any) -> sp.Expr:
    if not isinstance(variable, AppliedUndef) or variable.args or not is_random(variable):
        raise SymriskError(
            f'expected a random variable, such as function("N", random=True)(), not {variable!r}'
        )
    return variable


def _law_of(count: sp.Expr, law: Law) -> dict[str, Statement]:
    if not isinstance(law, Count) or not type(law).__module__.startswith("symrisk.risk."):
        raise SymriskError(f"expected a counting law, such as Poisson(mean=2), not {law!r}")
    apart_from([k], *law._symbols())
    low, high = law._lowest, law._highest
    possible = (k >= low, *[k <= high] * (not high.is_infinite))
    return {
        "law": HasMass(count, law._mass(k), (k, low, high)),
        "mass": ForAll(k, possible, Eq(Probability(Eq(count, k)), law._mass(k))),
    }


class Counts(Model):
    """It defines independent counts with these laws: `Counts({N: Poisson(mean=2)})`.

    The reason `BY_THE_MASS` then turns their expectations into sums.
    """

    def __init__(self, laws: Mapping[sp.Expr, Law]) -> None:
        if not isinstance(laws, Mapping) or not laws:
            raise SymriskError("give each count its law, as in Counts({N: Poisson(mean=2)})")
        self._laws = {named_variable(count): law for count, law in laws.items()}

    def _setting(self) -> Setting:
        assumptions: dict[str, Statement] = {}
        definitions: dict[str, Statement] = {}
        for count, law in self._laws.items():
            own = _law_of(count, law) | {"range": IsACount(count)}
            definitions |= {f"{name} of {count.name}": fact for name, fact in own.items()}
            assumptions |= law._conditions()
        summary = [fact for fact in definitions.values() if isinstance(fact, HasMass)]
        if len(self._laws) > 1:
            summary.append(Independent(*self._laws))
            definitions |= {"independent": summary[-1]}
        names = tuple(count.func for count in self._laws)
        return Setting(assumptions, names, definitions, {}, (*assumptions.values(), *summary))


class IndependentSums(Model):
    """It defines the sum Z_n of n independent copies of X, or of a variable that is given."""

    def __init__(self, variable: sp.Expr | None = None) -> None:
        self._given = None if variable is None else named_variable(variable)

    def _setting(self) -> Setting:
        if self._given is not None:
            return Setting({}, (Z,), {"sums": are_sums(Z(n), self._given)})
        return Setting({}, (X.func, Z), {"sums": are_sums(Z(n), X)}, two_point_example(X, 1, 5))


class TwoRisks(Model):
    """It defines two independent risks X ≥ 0 and Y ≥ 0."""

    def _setting(self) -> Setting:
        definitions = {"independent": Independent(X, Y), "first": X >= 0, "second": Y >= 0}
        example = two_point_example(X, 1, 7) | two_point_example(Y, 0, 8)
        return Setting({}, (X.func, Y.func), definitions, example)


class CompoundSum(Model):
    """It defines a claim X, the sums Z_n of its independent copies, and an independent count N.

    The count has any law, unless one is given. The total of the claims is Z_N.
    """

    def __init__(self, *, count: Law | None = None) -> None:
        self._count = count

    def _setting(self) -> Setting:
        definitions, law = compounding(Lambda(n, Z(n)), X, N), self._count
        summary = [definitions[name] for name in ("sums", "claim", "apart", "count")]
        if law is not None:
            definitions["law"] = summary[-1] = _law_of(N, law)["law"]
        assumptions = {} if law is None else law._conditions()
        example, law = two_point_example(X, 1, 5), law or Poisson(mean=2)
        example |= {
            Expectation(N): law.mean(),
            Variance(N): law.variance(),
            Probability(Eq(N, n)): law.mass(n),
            Expectation(exp(I * r * Z(N))): law._pgf(example[Expectation(exp(I * r * X))]),
        }
        names = (N.func, X.func, Z)
        return Setting(assumptions, names, definitions, example, (*assumptions.values(), *summary))
