"""The law of a sample of claims."""

import copyreg
import os
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import Any, ClassVar

import sympy as sp
from flint import arb, ctx, fmpq
from sympy import Eq, exp

from symrisk.data.claims import read_amounts
from symrisk.data.numerals import refuse_commas_within_numbers
from symrisk.data.options import checked
from symrisk.data.sample import Sample
from symrisk.errors import NoAnswer, SymriskError
from symrisk.language import Statement, computed
from symrisk.latex.notebook import Block, Sentence
from symrisk.numeric import balls
from symrisk.numeric.balls import Unevaluable, Value
from symrisk.numeric.evaluation import enclose, rational
from symrisk.numeric.precision import exclusive
from symrisk.risk.laws.discrete import Constant
from symrisk.risk.laws.law import Law
from symrisk.risk.laws.mixture import Mixture
from symrisk.risk.laws.pieces import cases
from symrisk.risk.parameters import Parameter, exact, simplified

WRITTEN_OUT = 30  # with more distinct amounts, a formula gets a name and is not written out
LISTED = 10_000
_PLAIN = re.compile(r"-?[0-9]{1,30}(\.[0-9]{1,30})?(e[-+][0-9]{2})?")


class Empirical(Law):
    """Each of n claims has probability 1/n. Give the `amounts`, or the `file` that has them.

    >>> Empirical([100, "250.50", 100, 900]).stop_loss(200)
    1501/8
    """

    _continuous = False

    def __init__(
        self,
        amounts: Iterable[Parameter] | None = None,
        *,
        file: str | os.PathLike[str] | None = None,
        column: str | int | None = None,
        sheet: str | int | None = None,
        decimal: str | None = None,
        delimiter: str | None = None,
        encoding: str | None = None,
        rows: str | None = None,
        missing: str | Iterable[str] | None = None,
    ) -> None:
        super().__init__()
        given: dict[str, Any] = {
            "column": column,
            "sheet": sheet,
            "decimal": decimal,
            "delimiter": delimiter,
            "encoding": encoding,
            "rows": rows,
            "missing": missing,
        }
        choices = {name: value for name, value in given.items() if value is not None}
        if amounts is not None and file is None and not choices:
            self.sample = Sample(_listed(amounts))
            self._arguments = _spelled(self.sample)
        elif amounts is None and isinstance(file, str | os.PathLike):
            self.sample = Sample(read_amounts(file, checked(**choices)))
            keywords = {"file": os.fspath(file), **choices}
            self._arguments = ", ".join(f"{k}={_quoted(v)}" for k, v in keywords.items())
        else:
            raise SymriskError(
                'write Empirical(file="claims.csv", column="amount") or Empirical(amounts=[…])'
            )
        self._integer_valued = self.sample.scale == 1

    def __repr__(self) -> str:
        return f"Empirical({self._arguments})"

    def _blocks(self) -> Iterator[Block]:
        claims = f"with {self.size} claims from "
        yield Sentence("Empirical", [claims, self._lowest, " to ", self._highest])

    @property
    def size(self) -> int:
        """The number of claims."""
        return self.sample.size

    def support(self) -> sp.Set:
        with computed():
            return sp.FiniteSet(*(point for point, _ in self._few_atoms(LISTED, "its support")))

    @property
    def _lowest(self) -> sp.Expr:
        return _rational(self.sample.least)

    @property
    def _highest(self) -> sp.Expr:
        return _rational(self.sample.greatest)

    @cached_property
    def _distinct(self) -> int:
        return len(set(self.sample.units))

    def _atoms(self) -> tuple[tuple[sp.Expr, sp.Expr], ...] | None:
        if self._distinct > LISTED:
            return None
        return tuple((_rational(point), _rational(mass)) for point, mass in self.sample.atoms())

    def _few_atoms(self, most: int, what: str) -> tuple[tuple[sp.Expr, sp.Expr], ...]:
        if self._distinct > most:
            raise NoAnswer(f"{self} has more than {most} distinct amounts: too many for {what}")
        return self._atoms() or ()

    def _mass(self, x: sp.Expr) -> sp.Expr:
        if (at := simplified(x)).is_Rational:
            return _rational(self.sample.mass(rational(at)))
        return self._expectation(lambda point: cases((1, Eq(x, point)), (0, True)))

    def _tail(self, x: sp.Expr) -> sp.Expr:
        return self._monotone("tail", x, lambda point: cases((1, x < point), (0, True)))

    def _stop_loss(self, u: sp.Expr) -> sp.Expr:
        return self._monotone(
            "stop_loss", u, lambda point: cases((point - u, u < point), (0, True))
        )

    def _quantile(self, p: sp.Expr) -> sp.Expr:
        return self._monotone("quantile", p)

    def _mean(self) -> sp.Expr:
        return _rational(self.sample.moment(1))

    def _moment_domain(self, n: sp.Expr) -> Statement:
        return sp.true if self.sample.mass(fmpq(0)) == 0 else n >= 0

    def _moment(self, n: sp.Expr) -> sp.Expr:
        if n.is_Integer and 0 <= n <= 20:
            return _rational(self.sample.moment(int(n)))
        if self._distinct <= WRITTEN_OUT:
            return self._expectation(lambda point: point**n)
        return statistic(self.sample, "power_mean")(n)

    def _mgf(self, r: sp.Expr) -> sp.Expr:
        if self._distinct <= WRITTEN_OUT:
            return self._expectation(lambda point: exp(r * point))
        return statistic(self.sample, "mgf")(r)

    def _expectation(self, g: Callable[[sp.Expr], sp.Expr], *around: sp.Expr) -> sp.Expr:
        return sp.Add(*(mass * g(point) for point, mass in self._few_atoms(LISTED, "a formula")))

    def _twisted(self, r: sp.Expr) -> Law:
        atoms, total = self._few_atoms(WRITTEN_OUT, "a twisted law"), self._mgf(r)
        return Mixture([(mass * exp(r * x) / total, Constant(value=x)) for x, mass in atoms])

    def _monotone(
        self, name: str, x: sp.Expr, term: Callable[[sp.Expr], sp.Expr] | None = None
    ) -> sp.Expr:
        """A monotone statistic of the sample, which may be the average of a `term`."""
        if (at := simplified(x)).is_Rational:
            return _rational(getattr(self.sample, name)(rational(at)))
        if term and self._distinct <= WRITTEN_OUT:
            return self._expectation(term)
        return statistic(self.sample, name)(x)


class _OfASample(sp.FunctionClass):
    """The type of the subclasses of `Statistic`."""


class Statistic(sp.Function):
    """A function that a sample defines, and that would have a term for each claim."""

    nargs = 1
    _sample: ClassVar[Sample]
    _name: ClassVar[str]
    _order: ClassVar[int]  # of the derivative, for the m.g.f.

    def _enclosure(self, value: Callable[[sp.Expr, dict[sp.Symbol, Value]], Value]) -> Value:
        at = value(self.args[0], {})
        if self._name == "mgf":
            return self._sample.transform(at, self._order)
        method = getattr(self._sample, self._name)
        if self._name == "power_mean" or isinstance(at := balls.finite(balls.real(at)), fmpq):
            return method(at)
        low, high = (method(balls.exact(end)) for end in (at.lower(), at.upper()))  # monotone
        return low if low == high else arb(low).union(arb(high))

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        if self._name == "mgf":
            return statistic(self._sample, "mgf", self._order + 1)(*self.args)
        return super().fdiff(argindex)

    @exclusive
    def _eval_evalf(self, prec: int) -> sp.Float | None:
        with suppress(Unevaluable), ctx.workprec(prec + 30):
            found = balls.ball(enclose(self, {}, ctx.prec))
            if found.rel_accuracy_bits() >= prec:
                return sp.Float(_rational(balls.exact(found)), precision=prec)
        return None


def statistic(sample: Sample, name: str, order: int = 0) -> sp.FunctionClass:
    """The same class each time, since SymPy compares functions by their class."""
    if (name, order) not in sample.functions:
        traits = {"_sample": sample, "_name": name, "_order": order}
        sample.functions[name, order] = _OfASample(
            f"sample_{name}{'′' * order}", (Statistic,), traits
        )
    return sample.functions[name, order]


# Such a class has no module in which a worker could look it up, so it is made again there.
copyreg.pickle(_OfASample, lambda kind: (statistic, (kind._sample, kind._name, kind._order)))


def _rational(number: fmpq) -> sp.Rational:
    return sp.Rational(int(number.p), int(number.q))


def _listed(amounts: Iterable[Parameter]) -> list[Decimal | Fraction]:
    if isinstance(amounts, str) and (inside := re.fullmatch(r"\s*\[(.*)\]\s*", amounts, re.DOTALL)):
        refuse_commas_within_numbers(inside[1])
        amounts = inside[1].split(",") if inside[1].strip() else []
    if isinstance(amounts, str | bytes | Mapping) or not isinstance(amounts, Iterable):
        raise SymriskError(
            'the amounts of Empirical are a list, such as [100, 250.5]; a file is given as file="…"'
        )
    if not (found := [_amount(amount, place) for place, amount in enumerate(amounts, 1)]):
        raise SymriskError("Empirical needs at least one amount")
    return found


def _amount(amount: Parameter, place: int) -> Decimal | Fraction:
    if type(amount) is int:
        return Decimal(amount)
    if not isinstance(amount, sp.Basic | Fraction) and _PLAIN.fullmatch(text := str(amount)):
        return Decimal(text)  # as `exact` has it, but quickly
    if not (number := simplified(exact(amount, f"amount {place} of Empirical"))).is_Rational:
        raise SymriskError(f"amount {place} of Empirical must be rational, and {number} is not")
    return Fraction(number.p, number.q)


def _spelled(sample: Sample) -> str:
    if sample.size > 10:
        return f"{sample.size} amounts"
    return f"amounts=[{', '.join(str(Fraction(unit, sample.scale)) for unit in sample.units)}]"


def _quoted(value: object) -> str:
    if isinstance(value, list | tuple | set | frozenset):
        value = "|".join(sorted(map(str, value)))
    quote = "" if isinstance(value, int) else "'" if '"' in str(value) else '"'
    return f"{quote}{value}{quote}"
