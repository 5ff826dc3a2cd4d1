"""What can be asked of every law."""

from collections.abc import Callable, Iterator

import sympy as sp
from sympy import Eq, exp, log, oo

from symrisk.errors import NoAnswer, SymriskError
from symrisk.language import ForAll, Probability, Statement, computed, conjuncts, ranged
from symrisk.latex.notebook import Block, Line, Sentence, listed
from symrisk.latex.printing.layout import Piece
from symrisk.notation import S, X, f, x
from symrisk.risk.given import in_order
from symrisk.risk.laws.formulas import Formulas
from symrisk.risk.laws.pieces import Case, accurately, cases, decided, fails, holds
from symrisk.risk.model import Setting
from symrisk.risk.parameters import (
    Parameter,
    apart_from,
    exact,
    existence,
    positive,
    positivity,
    simplified,
)

ONE, TWO = sp.S.One, sp.Integer(2)


class Law(Formulas):
    """The law of a random variable X. In a derivation it defines its tail S.

    Arguments are exact numbers or SymPy expressions, and so are the answers. An expectation that
    diverges is ∞, and a question with no answer raises `NoAnswer`.
    """

    _signed: tuple[str, ...] = ()  # the parameters that need not be positive

    def __init__(self, **parameters: Parameter) -> None:
        law = type(self).__name__
        self._parameters = {
            name: (exact if name in self._signed else positive)(value, f"the {name} of {law}")
            for name, value in parameters.items()
        }

    def __repr__(self) -> str:
        return (
            f"{type(self).__name__}({', '.join(f'{k}={v}' for k, v in self._parameters.items())})"
        )

    def __eq__(self, other: object) -> bool:
        """Laws of one family are equal if their parameters are."""
        if type(other) is not type(self) or not self._parameters:
            return self is other
        return self._parameters == other._parameters and self._conditions() == other._conditions()

    def __hash__(self) -> int:
        return hash((type(self), *self._parameters.values())) if self._parameters else id(self)

    def _blocks(self) -> Iterator[Block]:
        """Its name, and its density or its masses."""
        yield Sentence(type(self).__name__, self._described())
        point = self._letter("kjm", integer=True) if self._integer_valued else self._letter("xyz")
        inside = conjuncts(self._inside(point))
        if self._continuous:
            where = ["for ", *listed(inside, ", ")] if inside else []
            yield [Line(f(point), "==", in_order(self._density(point)), where)]
        elif self._integer_valued and self._lowest != self._highest:
            ends = ["for ", point, " from ", self._lowest, " to ", self._highest]
            yield [Line(Probability(Eq(X, point)), "==", in_order(self._mass(point)), ends)]

    def _described(self) -> list[Piece]:
        values = [p for name, value in self._parameters.items() for p in (", ", f"{name} ", value)]
        return ["with ", *values[1:]] if values else []

    def support(self) -> sp.Set:
        """The smallest closed set that has probability 1."""
        with computed():
            return sp.Interval(simplified(self._lowest), simplified(self._highest))

    @accurately
    def density(self, x: Parameter) -> sp.Expr:
        if not self._continuous:
            raise NoAnswer(f"{self} has atoms, and so no density: ask for its mass or its cdf")
        x = exact(x, "x")
        return cases((lambda: self._density(x), self._inside(x)), (0, True))

    @accurately
    def mass(self, k: Parameter) -> sp.Expr:
        """P(X = k)."""
        return self._mass(exact(k, "k"))

    @accurately
    def cdf(self, x: Parameter) -> sp.Expr:
        """P(X ≤ x)."""
        return self._on_support(self._cdf, exact(x, "x"), below=0, beyond=1)

    @accurately
    def tail(self, x: Parameter) -> sp.Expr:
        """P(X > x)."""
        return self._on_support(self._tail, exact(x, "x"), below=1, beyond=0)

    @accurately
    def hazard(self, x: Parameter) -> sp.Expr:
        """f(x)/S(x) for a law with a density, and P(X = x)/P(X ≥ x) for one with atoms."""
        x = exact(x, "x")
        if self._continuous:
            return self._while_alive(self._hazard, x, 0, "hazard")
        if holds(x > self._highest):
            raise NoAnswer(f"{self} has no hazard at {x}: it never reaches that")
        return self.mass(x) / (self.mass(x) + self.tail(x))

    @accurately
    def quantile(self, p: Parameter) -> sp.Expr:
        """The least x with P(X ≤ x) ≥ p. At 0 and 1 it is an end of the support."""
        p = _level(p)
        return self._lowest if p == 0 else self._highest if p == 1 else self._quantile(p)

    @accurately
    def value_at_risk(self, p: Parameter) -> sp.Expr:
        """The lower quantile."""
        return self.quantile(p)

    @accurately
    def tail_value_at_risk(self, p: Parameter) -> sp.Expr:
        """The average of the value at risk over the levels above p, also at an atom."""
        p = _level(p)
        if p in (0, 1):
            return self.mean() if p == 0 else self._highest
        return self._with_a_mean(lambda: self._tail_value_at_risk(p))

    @accurately
    def norming_constant(self, n: Parameter) -> sp.Expr:
        """The quantile at 1 − 1/n."""
        if fails((n := exact(n, "n")) >= 1):
            raise SymriskError(f"the sample size must be at least 1, not {n}")
        return self._lowest if n == 1 else self._norming_constant(n)

    @accurately
    def moment(self, n: Parameter) -> sp.Expr:
        """E X^n. If X can be negative, n is a whole number; otherwise it is any real one."""
        if (n := self._order(n)) in (0, 1):
            return self.mean() if n == 1 else ONE
        return cases((lambda: self._moment(n), self._moment_domain(n)), (oo, True))

    def moment_exists(self, n: Parameter) -> Statement:
        """The condition for E X^n to be finite."""
        return decided(self._moment_domain(self._order(n)))

    def _order(self, n: Parameter) -> sp.Expr:
        n = exact(n, "n")
        if holds(self._lowest < 0) and (fails(n >= 0) or simplified(n).is_integer is False):
            raise NoAnswer(f"{self} can be negative, so the order of a moment is 0, 1, 2, …")
        return n

    @accurately
    def mean(self) -> sp.Expr:
        return self._with_a_mean(self._mean)

    @accurately
    def variance(self) -> sp.Expr:
        return cases((self._variance, self._moment_domain(TWO)), (oo, True))

    @accurately
    def stop_loss(self, u: Parameter) -> sp.Expr:
        """E max(X − u, 0)."""
        u = exact(u, "u")
        return self._with_a_mean(
            lambda: self._on_support(self._stop_loss, u, lambda: self._mean() - u, beyond=0)
        )

    @accurately
    def limited_mean(self, u: Parameter) -> sp.Expr:
        """E min(X, u)."""
        u = exact(u, "u")
        return self._on_support(self._limited_mean, u, below=u, beyond=self._mean)

    @accurately
    def mean_excess(self, u: Parameter) -> sp.Expr:
        """E[X − u given X > u]."""
        u = exact(u, "u")
        return self._with_a_mean(
            lambda: self._while_alive(self._mean_excess, u, lambda: self._mean() - u, "mean excess")
        )

    @accurately
    def mgf(self, r: Parameter) -> sp.Expr:
        """E exp(rX), which is ∞ beyond its domain."""
        r = exact(r, "r")
        return ONE if r == 0 else cases((lambda: self._mgf(r), self._mgf_domain(r)), (oo, True))

    def mgf_exists(self, r: Parameter) -> Statement:
        """The condition for E exp(rX) to be finite."""
        return decided(self._mgf_domain(exact(r, "r")))

    @accurately
    def pgf(self, z: Parameter) -> sp.Expr:
        """E z^X for a count. It is ∞ where the series does not converge absolutely."""
        if not self._integer_valued or fails(self._lowest >= 0):
            raise NoAnswer(f"{self} is not a count, so it has no p.g.f.: ask for its mgf")
        z = exact(z, "z")
        return cases((lambda: self._pgf(z), self._pgf_domain(z)), (oo, True))

    @accurately
    def rate_function(self, x: Parameter) -> sp.Expr:
        """The supremum over r of rx − log M(r)."""
        x, low, high = exact(x, "x"), self._lowest, self._highest
        ends = [end for end in (low, high) if not end.is_infinite]
        inside = [x > low] * (not low.is_infinite) + [x < high] * (not high.is_infinite)
        at_atoms: list[Case] = [
            (-log(mass), Eq(x, end)) for end in ends if (mass := self._mass_at_end(end)) != 0
        ]
        return cases((lambda: self._rate_function(x), sp.And(*inside)), *at_atoms, (oo, True))

    def twisted(self, r: Parameter) -> "Law":
        """The law e^(rx) F(dx)/M(r), which is also called the Esscher transform."""
        if (r := exact(r, "r")) == 0:
            return self
        if fails(self._mgf_domain(r)):
            raise NoAnswer(f"{self} cannot be twisted by {r}: its m.g.f. is infinite there")
        return self._twisted(r)

    def tail_class(self) -> str:
        """ "very light", "exponential" or "heavy": M is finite for all, some or no r > 0."""
        end = simplified(self._abscissa)
        if isinstance(end, sp.Piecewise) or end.has(sp.Piecewise):
            raise NoAnswer(f"the class of the tail of {self} depends on its parameters")
        return "very light" if end is oo else "heavy" if end == 0 else "exponential"

    def tail_index(self) -> sp.Expr:
        """The δ ≤ 0 with S(tx)/S(x) → t^δ as x → ∞."""
        if (index := self._tail_index()) is None:
            raise NoAnswer(
                f"{self} has no tail index: its tail falls faster than every power, so it does "
                "not vary regularly"
            )
        return index

    def _twisted(self, r: sp.Expr) -> "Law":
        return Twisted(self, r)

    def _mass_at_end(self, end: sp.Expr) -> sp.Expr:
        return sp.S.Zero if self._continuous else self.mass(end)

    def _with_a_mean(self, formula: Callable[[], sp.Expr]) -> sp.Expr:
        return cases((formula, self._moment_domain(ONE)), (oo, True))

    def _on_support(
        self, formula: Callable[[sp.Expr], sp.Expr], x: sp.Expr, below: sp.Expr, beyond: sp.Expr
    ) -> sp.Expr:
        return cases(
            (lambda: formula(x), self._inside(x)), (beyond, self._beyond(x)), (below, True)
        )

    def _while_alive(
        self, formula: Callable[[sp.Expr], sp.Expr], x: sp.Expr, below: sp.Expr, name: str
    ) -> sp.Expr:
        """What is conditional on X > x has no value where that is impossible."""
        if fails(self._inside(x)) and holds(self._beyond(x)):
            raise NoAnswer(f"{self} has no {name} at {x}: it never exceeds that")
        with computed():
            not_beyond = sp.Not(decided(self._beyond(x)))
        return cases((lambda: formula(x), self._inside(x)), (below, not_beyond))

    def _conditions(self) -> dict[str, Statement]:
        signed = (v for name, v in self._parameters.items() if name in self._signed)
        others = (v for name, v in self._parameters.items() if name not in self._signed)
        return positivity(*others) | existence(*signed)

    def _setting(self) -> Setting:
        apart_from([x], *self._symbols())
        tail = ForAll(x, self._inside(x), Eq(S(x), self._tail(x)))
        return Setting(self._conditions(), (S,), {"tail": tail}, {S: sp.Lambda(x, self.tail(x))})


def _level(p: Parameter) -> sp.Expr:
    p = exact(p, "the level")
    if fails(p >= 0) or fails(p <= 1):
        raise SymriskError(f"a level is a probability, from 0 to 1, and {p} is not")
    return p


class Twisted(Law):
    """The twisted form of a law with a density, where that is no law with a name."""

    def __init__(self, law: Law, r: sp.Expr) -> None:
        self._law, self._r, self._parameters = law, r, {}

    def __repr__(self) -> str:
        return f"{self._law}.twisted({self._r})"

    def _described(self) -> list[Piece]:
        return ["by ", self._r, f", from {type(self._law).__name__} ", *self._law._described()]

    def _symbols(self) -> frozenset[sp.Symbol]:
        return self._law._symbols() | self._r.free_symbols

    def _conditions(self) -> dict[str, Statement]:
        domain = decided(self._law._mgf_domain(self._r))
        return self._law._conditions() | ({} if domain is sp.true else {"twist": domain})

    @property
    def _lowest(self) -> sp.Expr:
        return self._law._lowest

    @property
    def _highest(self) -> sp.Expr:
        return self._law._highest

    def _density(self, x: sp.Expr) -> sp.Expr:
        return exp(self._r * x) * self._law._density(x) / self._law._mgf(self._r)

    def _tail(self, x: sp.Expr) -> sp.Expr:
        return self._above(x, lambda _: ONE)

    def _stop_loss(self, u: sp.Expr) -> sp.Expr:
        return self._above(u, lambda y: y - u)

    def _above(self, x: sp.Expr, g: Callable[[sp.Expr], sp.Expr]) -> sp.Expr:
        y = self._letter("yzw", x)
        weighted = g(y) * exp(self._r * y) * self._law._density(y)
        return ranged(sp.Integral, weighted, y, x, self._highest) / self._law._mgf(self._r)

    def _expectation(self, g: Callable[[sp.Expr], sp.Expr], *around: sp.Expr) -> sp.Expr:
        weighted = self._law._expectation(lambda x: g(x) * exp(self._r * x), self._r, *around)
        return weighted / self._law._mgf(self._r)

    def _moment_domain(self, n: sp.Expr) -> Statement:
        self._within_the_domain()
        return sp.Or(n >= 0, self._law._moment_domain(n))

    def _moment(self, n: sp.Expr) -> sp.Expr:
        """A whole moment is a derivative of the m.g.f."""
        r = self._letter("rsv")
        with computed():
            mgf = simplified(self._law._mgf(r))
            if not n.is_Integer or not 0 < n <= 4 or mgf.has(sp.Integral, sp.Piecewise):
                return super()._moment(n)
            return (mgf.diff(r, n) / mgf).subs(r, self._r)

    def _tail_index(self) -> None:
        self._within_the_domain()

    def _within_the_domain(self) -> None:
        """Short of the end of the m.g.f.'s domain, the twisted tail falls exponentially."""
        if holds(Eq(self._r, self._law._abscissa)):
            raise NoAnswer(f"how the tail of {self} falls is not known: the twist is the greatest")

    @property
    def _abscissa(self) -> sp.Expr:
        return simplified(self._law._abscissa - self._r)

    @property
    def _left_abscissa(self) -> sp.Expr:
        return simplified(self._law._left_abscissa - self._r)

    def _mgf_domain(self, r: sp.Expr) -> Statement:
        return self._law._mgf_domain(self._r + r)

    def _mgf(self, r: sp.Expr) -> sp.Expr:
        return self._law.mgf(self._r + r) / self._law._mgf(self._r)

    def _rate_function(self, x: sp.Expr) -> sp.Expr:
        return self._law._rate_function(x) - self._r * x + log(self._law._mgf(self._r))

    def _twisted(self, r: sp.Expr) -> Law:
        return self._law.twisted(self._r + r)
