"""Counts, sums of independent terms, and compound sums."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import sympy as sp
from sympy import Eq, I, Lambda, Sum, exp, oo

from symrisk.errors import SymriskError
from symrisk.language import (
    Expectation,
    ForAll,
    Independent,
    IsACount,
    Probability,
    Property,
    Statement,
    Variance,
    function,
    quantified,
)
from symrisk.notation import G, K, N, X, Y, Z, j, k, lam, n, r, rate, v, x, z
from symrisk.risk.laws import Bernoulli, Geometric, Law, Poisson
from symrisk.risk.laws.counts import Count
from symrisk.risk.model import Model, Setting
from symrisk.risk.parameters import apart_from, simplified
from symrisk.risk.variables import has_law, named_variable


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


def two_point_example(variable: sp.Expr, low: Any, high: Any) -> dict[Any, sp.Basic]:
    """The averages of a variable that is `low` or `high` with equal chances."""
    low, high = sp.S(low), sp.S(high)
    forms = (lambda x: x, lambda x: x**2, lambda x: exp(v * x), lambda x: exp(I * r * x))
    averages = {Expectation(g(variable)): (g(low) + g(high)) / 2 for g in forms}
    return averages | {Variance(variable): simplified((high - low) ** 2 / 4)}


class Counts(Model):
    """It defines independent counts with these laws: `Counts({N: Poisson(mean=2)})`.

    The reason `BY_THE_MASS` then turns their expectations into sums.
    """

    def __init__(self, laws: Mapping[sp.Expr, Law]) -> None:
        if not isinstance(laws, Mapping) or not laws:
            raise SymriskError("give each count its law, as in Counts({N: Poisson(mean=2)})")
        for law in laws.values():
            if not isinstance(law, Count):
                raise SymriskError(f"expected a counting law, such as Poisson(mean=2), not {law!r}")
        self._laws = {named_variable(count): law for count, law in laws.items()}

    def _setting(self) -> Setting:
        assumptions: dict[str, Statement] = {}
        masses: dict[str, Statement] = {}
        for count, law in self._laws.items():
            assumptions |= law._conditions()
            masses[f"law of {count.name}"] = has_law(count, law)
        if len(self._laws) > 1:
            masses["independent"] = Independent(*self._laws)
        ranges = {f"range of {count.name}": IsACount(count) for count in self._laws}
        names, summary = tuple(count.func for count in self._laws), assumptions | masses
        return Setting(assumptions, names, masses | ranges, {}, tuple(summary.values()))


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
    """It defines a claim X ≥ 0, the sums Z_n of its independent copies, and any count N that is
    independent of them. The total of the claims is Z_N."""

    def _setting(self) -> Setting:
        definitions = compounding(Lambda(n, Z(n)), X, N)
        summary = tuple(definitions[name] for name in ("sums", "claim", "count", "apart"))
        example, law = two_point_example(X, 1, 5), Poisson(mean=2)
        example |= {
            Expectation(N): law.mean(),
            Expectation(N**2): law.moment(2),
            Variance(N): law.variance(),
        }
        return Setting({}, (N.func, X.func, Z), definitions, example, summary)


class LatticeSum(CompoundSum):
    """`CompoundSum`, with claims in whole units that are not all 0. It also defines the masses
    p_k, f_k and g_k of N, X and Z_N, and their generating functions G, K and H."""

    masses = tuple(function(name, subscripts=1) for name in "pfg")
    generating_functions = G, K, function("H")

    def _setting(self) -> Setting:
        inside = (z > 0, z < 1)
        definitions: dict[str, Statement] = {
            "whole claims": IsACount(X),
            "K is positive": ForAll(z, inside, K(z) > 0),
            "K is below 1": ForAll(z, inside, K(z) < 1),
        }
        summary = [definitions["whole claims"], Probability(Eq(X, 0)) < 1]
        laws = Geometric(prob="1/2"), Bernoulli(prob="1/2"), Geometric(prob="2/3")
        example: dict[Any, sp.Basic] = {}
        for count, mass, pgf, law in zip(
            (N, X, Z(N)), self.masses, self.generating_functions, laws, strict=True
        ):
            chances = ForAll(k, k >= 0, Eq(mass(k), Probability(Eq(count, k))))
            definitions |= {
                mass.name: chances,
                f"{mass.name} is at least 0": ForAll(k, k >= 0, mass(k) >= 0),
                f"{mass.name} is at most 1": ForAll(k, k >= 0, mass(k) <= 1),
                pgf.name: ForAll(z, inside, Eq(pgf(z), Expectation(z**count))),
                f"series of {pgf.name}": ForAll(
                    z, inside, Eq(pgf(z), Sum(mass(k) * z**k, (k, 0, oo)))
                ),
            }
            summary.append(chances.body)
            example |= {mass: Lambda(k, law.mass(k)), pgf: Lambda(z, law._pgf(z))}
        names = (*self.masses, *self.generating_functions)
        base = replace(super()._setting(), example={})
        return base.extended(Setting({}, names, definitions, example, tuple(summary)))


class Portfolios(CompoundSum):
    """It defines independent compound Poisson sums Y_j, with N_j claims like X_j at the rate λ_j.

    It also defines the total rate λ, and a `CompoundSum` with that rate whose claim X is one like
    X_j with probability λ_j/λ.
    """

    total = function("Y", subscripts=1, random=True)
    count = function("N", subscripts=1, random=True)
    claim = function("X", subscripts=1, random=True)
    sums = function("Z", subscripts=2, random=True)

    def __init__(self, number: sp.Symbol) -> None:
        if not isinstance(number, sp.Symbol) or not number.is_integer:
            raise SymriskError(f"the number of portfolios is an integer symbol, not {number!r}")
        apart_from((j, k, n), number)
        self._number = number

    def _setting(self) -> Setting:
        m, claim, count = self._number, self.claim(j), self.count(j)

        def mixed(average: Callable[[sp.Expr], sp.Expr]) -> Statement:
            return Eq(average(X), Sum(rate(j) / lam * average(claim), (j, 1, m)))

        each = compounding(Lambda(n, self.sums(j, n)), claim, count) | {
            "rate": rate(j) > 0,
            "law": has_law(count, Poisson(mean=rate(j))),
            "total": Eq(self.total(j), self.sums(j, count)),
        }
        definitions = {
            f"each {name}": quantified(ForAll(j, (j >= 1, j <= m), s)) for name, s in each.items()
        }
        definitions |= {
            "independent": are_independent(self.total(j), m),
            "rate": Eq(lam, Sum(rate(j), (j, 1, m))),
            "positive rate": lam > 0,
            "law": has_law(N, Poisson(mean=lam)),
            "mixture": ForAll(x, (), mixed(lambda size: Probability(size <= x))),
            "mixed transform": ForAll(v, v < 0, mixed(lambda size: Expectation(exp(v * size)))),
        }
        words = "{0} is compound Poisson, with the rate {1} and claims like {2}"
        summary = (
            Property(words, self.total(j), rate(j), claim),
            *(definitions[name] for name in ("independent", "rate", "law", "mixture")),
        )
        names = (self.total, self.count, self.claim, self.sums, rate, lam)
        example = {rate: Lambda(j, 2 / m), lam: sp.Integer(2)}
        own = Setting({"number": m >= 1}, names, definitions, example, summary)
        return super()._setting().extended(own)
