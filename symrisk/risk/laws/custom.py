"""A user's own law. The kernel checks that it is one, and finds its closed forms."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from itertools import pairwise
from typing import Any

import sympy as sp
from sympy import Eq, exp, log, oo

from symrisk.errors import NoAnswer, SymriskError
from symrisk.kernel.working import is_closed, tidied, verdict_on, worked_out
from symrisk.language import ForAll, Statement, computed, free_symbols, ranged, rebuild, substitute
from symrisk.latex.notebook import listed
from symrisk.latex.printer import plain
from symrisk.latex.printing.layout import Piece
from symrisk.notation import S, x
from symrisk.numeric.balls import Unevaluable, ball
from symrisk.numeric.evaluation import estimate
from symrisk.risk.given import Formula, at, conditions_on, formula_in, in_order, require_nonnegative
from symrisk.risk.laws.decay import NO_LIMIT, Threshold, limit_at, threshold
from symrisk.risk.laws.law import ONE, Law
from symrisk.risk.laws.pieces import accurately, cases, decided, holds
from symrisk.risk.laws.stretches import Stretch, stretches
from symrisk.risk.model import Setting
from symrisk.risk.parameters import Parameter, exact, simplified

_INFINITE = ("oo", "inf", "infinity", "∞")


class CustomLaw(Law):
    """The law with this `density`, or this continuous `tail`, between `low` and `high`.

    The formula is in x: a SymPy expression, a function, or text. Its other symbols are parameters,
    which are positive unless they are declared real or `assuming` compares them to a number.

    >>> CustomLaw(density="x*exp(-x)").tail(2)
    3*exp(-2)
    """

    def __init__(
        self,
        *,
        density: Formula | None = None,
        tail: Formula | None = None,
        low: Parameter = 0,
        high: Parameter = oo,
        assuming: Any = (),
    ) -> None:
        if (density is None) == (tail is None):
            raise SymriskError("CustomLaw takes either a density or a tail, and not both")
        self._kind = "density" if tail is None else "tail"
        name = f"the {self._kind} of CustomLaw"
        with computed():
            formula = formula_in((x,), density if tail is None else tail, name)
            whole = Stretch(_end(low, "low"), _end(high, "high"), formula)
            self._parameters = {self._kind: formula, "low": whole.low, "high": whole.high}
            if not formula.has(x) and (whole.high - whole.low).is_infinite:
                raise SymriskError(f"{name} is a formula in x, and {formula} does not hold x")
            self._assumed = conditions_on(self._symbols(), assuming)
            self._given = tuple(self._assumed.values())
            parts = stretches(whole, self._given, name)
            self._tails = None if tail is None else parts
            self._parts = parts if tail is None else [self._slope(part) for part in parts]
            self._require_a_law(name)
            self._trim()

    def __repr__(self) -> str:
        (kind, formula), (_, low), (_, high) = self._parameters.items()
        ends = f", low={low}" * (low != 0) + f", high={high}" * (high is not oo)
        return f'CustomLaw({kind}="{formula}"{ends})'

    def _described(self) -> list[Piece]:
        given = ["with tail ", in_order(self._parameters["tail"])] if self._tails else []
        return [*given, *([" given ", *listed(self._given, ", ")] if self._given else [])]

    def _symbols(self) -> frozenset[sp.Symbol]:
        return super()._symbols() - {x}

    def _conditions(self) -> dict[str, Statement]:
        return self._assumed

    # That it is a law

    def _slope(self, tail: Stretch) -> Stretch:
        return replace(tail, formula=tidied(-tail.formula.diff(x)))

    def _require_a_law(self, name: str) -> None:
        if self._tails:
            self._require_a_continuous_fall(self._tails, name)
        fault = f"{name} increases, as its density shows" if self._tails else f"{name} is negative"
        for part in self._parts:
            require_nonnegative(part.formula, (*self._given, *part.around(x)), fault)
        if self._tails and all(map(self._has_no_gap, self._tails)):
            return
        integral = sp.Add(*(part.integral() for part in self._parts))
        mass = self._closed(integral)
        if not (verdict := verdict_on(rebuild(sp.Eq, (mass, ONE)), self._given)).confirmed:
            raise SymriskError(f"{name} {_wrong_mass(mass, verdict.reason)}")

    def _has_no_gap(self, tail: Stretch) -> bool:
        """A formula with a slope is continuous wherever it exists, and then loses no mass."""
        return worked_out(tail.formula, (*self._given, *tail.around(x))) is not None

    def _require_a_continuous_fall(self, tails: list[Stretch], name: str) -> None:
        padded = [Stretch(-oo, tails[0].low, ONE), *tails, Stretch(tails[-1].high, oo, sp.S.Zero)]
        for before, after in pairwise(padded):
            point = after.low
            left, right = (
                limit_at(point, side, part.formula, self._given)
                if part.formula.has(x)
                else part.formula
                for part, side in ((before, "-"), (after, "+"))
            )
            if left is None or right is None:
                raise SymriskError(f"the limit of {name} at {plain(point)} was not found")
            if (
                left != right
                and not verdict_on(rebuild(sp.Eq, (left, right)), self._given).confirmed
            ):
                left, right, point = map(plain, (left, right, point))
                if before is padded[0]:
                    raise SymriskError(f"{name} starts from {right} at low = {point}, not from 1")
                if after is padded[-1]:
                    raise SymriskError(f"{name} tends to {left} at high = {point}, not to 0")
                raise SymriskError(
                    f"{name} jumps from {left} to {right} at {point}; for an atom, make a Mixture "
                    "with Constant"
                )

    def _trim(self) -> None:
        """The support starts and ends with some mass."""
        massive = [i for i, part in enumerate(self._parts) if part.formula != 0]
        kept = slice(massive[0], massive[-1] + 1)
        self._parts, self._tails = self._parts[kept], self._tails and self._tails[kept]

    # Where it lives

    def support(self) -> sp.Set:
        with computed():
            return sp.Union(*(sp.Interval(p.low, p.high) for p in self._parts if p.formula != 0))

    @property
    def _lowest(self) -> sp.Expr:
        return self._parts[0].low

    @property
    def _highest(self) -> sp.Expr:
        return self._parts[-1].high

    # Integrals of the density

    def _closed(self, integral: sp.Expr, *conditions: Statement, search: bool = False) -> sp.Expr:
        """A closed form under these conditions if one is found, and else the integral."""
        found = worked_out(integral, (*self._given, *conditions), search)
        return integral if found is None else found

    def _by_stretch(self, formulas: list[sp.Expr], point: sp.Expr) -> sp.Expr:
        """One formula in x for each stretch. They are continuous from the right."""
        within = [point < part.high for part in self._parts[:-1]] + [sp.true]
        pairs = zip(formulas, within, strict=True)
        return cases(*((lambda f=f: at(f, {x: point}), condition) for f, condition in pairs))

    def _above(self, weight: Callable[[sp.Expr], sp.Expr], *conditions: Statement) -> list[sp.Expr]:
        """On each stretch, the integral of weight(y)·f(y) over y > x."""
        y, formulas = self._letter("yzw", x), []
        with computed():
            for i, part in enumerate(self._parts):
                ranges = [replace(part, low=x), *self._parts[i + 1 :]]
                integral = sp.Add(
                    *(
                        ranged(sp.Integral, weight(y) * r.formula.subs(x, y), y, r.low, r.high)
                        for r in ranges
                        if r.formula != 0
                    )
                )
                formulas.append(self._closed(integral, *part.around(x), *conditions, search=True))
        return formulas

    @cached_property
    def _tail_formulas(self) -> list[sp.Expr]:
        return [tail.formula for tail in self._tails] if self._tails else self._above(lambda _: ONE)

    def _density(self, x: sp.Expr) -> sp.Expr:
        return self._by_stretch([part.formula for part in self._parts], x)

    def _tail(self, x: sp.Expr) -> sp.Expr:
        return self._by_stretch(self._tail_formulas, x)

    def _stop_loss(self, u: sp.Expr) -> sp.Expr:
        return self._by_stretch(self._above(lambda y: y - x, *self._with_moment(ONE)), u)

    def _quantile(self, p: sp.Expr) -> sp.Expr:
        if self._inverse is None:
            return super()._quantile(p)
        return at(self._inverse.expr, {self._inverse.variables[0]: 1 - p})

    def _norming_constant(self, n: sp.Expr) -> sp.Expr:
        if self._inverse is None:
            return super()._norming_constant(n)
        size = self._letter("nmj", x)
        with computed():
            found = self._inverse(1 / size)
            found = min(found, sp.expand_mul(found), key=sp.count_ops)
        return at(found, {size: n})

    @cached_property
    def _inverse(self) -> sp.Lambda | None:
        """Of a tail in which x stands once. SymPy proposes it, and the kernel confirms it."""
        (tail, *others), q = self._tail_formulas, self._letter("qpv", x)
        if others or not is_closed(tail) or tail.count(x) != 1:
            return None
        with computed(), suppress(NotImplementedError):
            given = (*self._given, q > 0, q < 1)
            for root in sp.solve(tail - q, x, check=False, simplify=False):
                needed = (
                    *self._parts[0].around(root),
                    rebuild(sp.Eq, (substitute(tail, {x: root}), q)),
                )
                if not root.has(sp.I) and all(verdict_on(c, given).confirmed for c in needed):
                    return sp.Lambda(q, root)
        return None

    def _expectation(self, g: Callable[[sp.Expr], sp.Expr], *around: sp.Expr) -> sp.Expr:
        y = self._letter("xyz", *around)
        with computed():
            return sp.Add(
                *(
                    ranged(sp.Integral, g(y) * part.formula.subs(x, y), y, part.low, part.high)
                    for part in self._parts
                    if part.formula != 0
                )
            )

    # Moments

    def _threshold(self, end: sp.Expr, w: sp.Expr) -> Threshold | None:
        """For E e^(nw) at 0 or at ±∞, which matters only if the support ends there."""
        if end not in (self._lowest, self._highest):
            return NO_LIMIT
        found = threshold(self._parts[-1 if end is oo else 0], end, w, self._given)
        if found is None and end is oo and (pole := self._first_pole()) is not None:
            return Threshold(pole, False) if w == x else NO_LIMIT
        return found

    def _first_pole(self) -> sp.Expr | None:
        """For a density that oscillates. A rational m.g.f. converges up to a real pole (Landau)."""
        r = self._letter("rsv", x)
        mgf = self._closed(self._expectation(lambda y: exp(r * y), r), r < 0)
        if not (is_closed(mgf) and mgf.is_rational_function(r)):
            return None
        below = sp.Poly(sp.denom(sp.cancel(mgf)), r)
        pole = min(below.real_roots()) if below.domain.is_ZZ else sp.nan
        return pole if pole.is_Rational and pole > 0 else None

    def _unknown_decay(self, end: sp.Expr) -> NoAnswer:
        return NoAnswer(f"how fast {self} falls at {plain(end)} could not be worked out")

    def _domain(self, *ends: tuple[sp.Expr, sp.Expr, sp.Expr]) -> Statement:
        """That E e^(exponent·w) converges at each (end, w, exponent)."""
        conditions = []
        for end, w, exponent in ends:
            if holds(exponent <= 0):
                continue
            if found := self._threshold(end, w):
                conditions.append(self._settled(found.admits(exponent)))
                continue
            part = self._parts[-1 if end is oo else 0]
            if (value := worked_out(part.integral(exp(exponent * w)), self._given)) is None:
                raise self._unknown_decay(end)
            conditions.append(sp.false if value is oo else sp.true)
        return sp.And(*conditions)

    def _settled(self, condition: Statement) -> Statement:
        """True if it follows from the conditions on the parameters."""
        condition = decided(condition)
        is_open = isinstance(condition, sp.Rel) and free_symbols(condition) <= self._symbols()
        return sp.true if is_open and verdict_on(condition, self._given).confirmed else condition

    def _moment_domain(self, n: sp.Expr) -> Statement:
        with computed():
            near_zero = [(sp.S.Zero, -log(x), -n)] * (self._lowest == 0)
            return self._domain((oo, log(x), n), (-oo, log(-x), n), *near_zero)

    def _with_moment(self, n: sp.Expr) -> tuple[Statement, ...]:
        return tuple(c for c in sp.And.make_args(self._moment_domain(n)) if c is not sp.true)

    def _moment(self, n: sp.Expr) -> sp.Expr:
        with computed():
            order = self._letter("nrs", x) if free_symbols(n) else simplified(n)
            integral = self._expectation(lambda y: y**order, order)
            closed = self._closed(integral, *self._with_moment(order), search=order == 1)
        return at(closed, {order: n} if free_symbols(n) else {})

    def _variance(self) -> sp.Expr:
        with computed():
            return tidied(found) if is_closed(found := super()._variance()) else found

    def _require_left_moment(self, n: sp.Expr) -> None:
        with computed():
            if not holds(self._domain((-oo, log(-x), n))):
                raise NoAnswer(f"the left tail of {self} is too heavy for a moment of order {n}")

    @accurately
    def moment(self, n: Parameter) -> sp.Expr:
        if not (order := exact(n, "n")).is_even:
            self._require_left_moment(order)
        return super().moment(order)

    def _with_a_mean(self, formula: Callable[[], sp.Expr]) -> sp.Expr:
        self._require_left_moment(ONE)
        return super()._with_a_mean(formula)

    @accurately
    def variance(self) -> sp.Expr:
        self._require_left_moment(ONE)
        return super().variance()

    def _limited_mean(self, u: sp.Expr) -> sp.Expr:
        self._require_left_moment(ONE)
        y = self._letter("yzw", u)
        below = ranged(sp.Integral, (u - y) * self._density(y), y, self._lowest, u)
        return cases(
            (lambda: self._mean() - self._stop_loss(u), self._moment_domain(ONE)),
            (lambda: u - below, True),
        )

    # Exponential moments

    def _edge(self, end: sp.Expr) -> Threshold:
        with computed():
            if found := self._threshold(end, x if end is oo else -x):
                return found
        raise self._unknown_decay(end)

    @property
    def _abscissa(self) -> sp.Expr:
        return self._edge(oo).value

    @property
    def _left_abscissa(self) -> sp.Expr:
        return -self._edge(-oo).value

    def _mgf_domain(self, r: sp.Expr) -> Statement:
        right = sp.true if holds(r <= 0) else self._edge(oo).admits(r)
        left = sp.true if holds(r >= 0) else self._edge(-oo).admits(-r)
        with computed():
            return sp.And(self._settled(right), self._settled(left))

    @cached_property
    def _general_mgf(self) -> sp.Lambda:
        """For r ≠ 0, short of the ends of the domain."""
        r = self._letter("rsv", x)
        with computed():
            integral = self._expectation(lambda y: exp(r * y), r)
            with suppress(NoAnswer):  # the domain is not known
                inside = Stretch(self._left_abscissa, self._abscissa, r).around(r)
                return sp.Lambda(r, self._closed(integral, *inside, sp.Ne(r, 0)))
            return sp.Lambda(r, integral)

    @cached_property
    def _special_values(self) -> dict[sp.Expr, sp.Expr]:
        """The m.g.f. at 0 and at the ends of its domain, where the general formula fails."""
        general, values = self._general_mgf, {sp.S.Zero: ONE}
        if not is_closed(general.expr):
            return {}
        with computed():
            for side in (1, -1):
                if (edge := self._edge(side * oo)).attained and edge.value != 0:
                    end = side * edge.value
                    values[end] = self._closed(self._expectation(lambda y, r=end: exp(r * y), end))  # type: ignore[misc]
            return {end: value for end, value in values.items() if general(end) != value}

    def _mgf(self, r: sp.Expr) -> sp.Expr:
        if (special := self._special_values.get(r)) is not None:
            return special
        return at(self._general_mgf.expr, {self._general_mgf.variables[0]: r})

    @accurately
    def mgf(self, r: Parameter) -> sp.Expr:
        point = exact(r, "r")
        special = [(value, Eq(point, end)) for end, value in self._special_values.items()]
        return (
            cases(*special, (lambda: Law.mgf(self, point), True)) if special else super().mgf(point)
        )

    # Regular variation

    def _far_out(self, point: sp.Expr) -> tuple[sp.Expr, sp.Expr, sp.Expr]:
        last = self._parts[-1]
        return last.low, at(last.formula, {x: point}), at(self._tail_formulas[-1], {x: point})

    def _tail_index(self) -> sp.Expr | None:
        """The tail inherits regular variation from the density, by l'Hôpital's rule."""
        with computed():
            found, t = self._threshold(oo, log(x)), self._letter("tsv", x)
            if found == NO_LIMIT:
                return None
            for formula, shift in ((self._parts[-1].formula, 1), (self._tail_formulas[-1], 0)):
                if found and is_closed(formula):
                    ratio = formula.subs(x, t * x) / formula * t ** (found.value + shift)
                    if limit_at(oo, "-", ratio, (*self._given, t > 0)) == 1:
                        return -found.value
        raise NoAnswer(f"whether the tail of {self} varies regularly could not be worked out")

    def _setting(self) -> Setting:
        """Only the user's own formula is taken on trust."""
        setting = super()._setting()
        if self._tails:
            return setting
        y = self._letter("yzw", x)
        integral = ranged(sp.Integral, self._density(y), y, x, self._highest)
        tail = ForAll(x, self._inside(x), rebuild(sp.Eq, (S(x), integral)))
        return replace(setting, definitions={"tail": tail})


def _end(value: Parameter, name: str) -> sp.Expr:
    text = str(value).strip().lower()
    if text.lstrip("+-") in _INFINITE:
        return -oo if text.startswith("-") else oo
    end = formula_in((), value, f"the {name} of CustomLaw")
    if any(symbol.name == x.name for symbol in end.free_symbols):
        raise SymriskError(f"the {name} of CustomLaw cannot hold its variable x")
    return end


def _wrong_mass(mass: sp.Expr, doubt: str) -> str:
    if mass is oo:
        return "has infinite mass"
    if is_closed(mass):
        return f"has mass {plain(mass)}, not 1"
    with suppress(Unevaluable):
        if not (about := ball(estimate(mass, {}, 100, 50))).overlaps(
            ball(estimate(ONE, {}, 100, 50))
        ):
            return f"has mass about {float(about):.12g}, not 1"
    return f"could not be shown to have mass 1: {doubt}"
