"""Enclosures that hold for all large x at once, and so bound the tails of integrals and series.

For x ≥ X, a formula lies in a sum of terms c·exp(Σ a·x^p·L^m), where L = log x, and the c and a
are balls. So x^q is exp(q·L), and L^q is exp(q·log L). What may cancel is kept exact.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import reduce

import sympy as sp
from flint import arb, ctx, fmpq

from symrisk.numeric import balls
from symrisk.numeric.balls import Unevaluable, Unsupported, Value, ball
from symrisk.numeric.evaluation import enclose

Order = tuple[fmpq, fmpq]  # (p, m) stands for x^p·L^m, and orders compare as they grow
Scale = dict[Order, Value]  # exp(Σ coefficient·order)
Term = tuple[Value, Scale]
Terms = list[Term]

ZERO, ONE = fmpq(0), fmpq(1)
LOG, LOG_LOG = (ZERO, ONE), (ZERO, ZERO)  # constants need no order, so (0, 0) is log L
MOST_TERMS = 24
RANGES = {"sin": 1, "cos": 1, "erf": 1, "tanh": 1, "atan": 2}


def x_to(power: Value) -> Scale:
    return {LOG: power}


def _product(first: Scale, second: Scale, power: Value = ONE) -> Scale:
    """first·second^power."""
    sums = {o: first.get(o, ZERO) + power * second.get(o, ZERO) for o in first | second}
    return {order: a for order, a in sums.items() if not a == 0}  # noqa: SIM201 (a may be a ball)


def _between(low: Value, high: Value) -> arb:
    return arb(low).union(arb(high))


@dataclass(frozen=True)
class Beyond:
    """The range log x ≥ `start`, which is at least 3. Whatever cannot be bounded there raises."""

    start: arb
    x: sp.Symbol
    point: Mapping[sp.Symbol, Value]

    def supremum(self, scale: Scale) -> arb | None:
        """A bound for the scale, if it certainly has one."""
        if not scale:
            return arb(1)
        top = max(scale)
        factor = ball(scale[top])
        for order in scale.keys() - {top}:
            p, m = order[0] - top[0], order[1] - top[1]
            slope = p * self.start + m + (1 / self.start.log() if order == LOG_LOG else 0)
            if not slope <= 0:  # then order/top does not yet decrease
                return None
            factor += scale[order] * _between(0, self._at_start(order) / self._at_start(top))
        if not (factor < 0 and top[0] * self.start + top[1] >= 0):
            return None
        return (factor.upper() * self._at_start(top)).exp().upper()

    def _at_start(self, order: Order) -> arb:
        log = self.start.log()
        return log if order == LOG_LOG else (order[0] * self.start + order[1] * log).exp()

    def bound(self, terms: Iterable[Term], over: Scale | None = None) -> arb | None:
        """A ball that holds the sum, divided by a scale."""
        total = arb(0)
        for c, scale in terms:
            ratio = _product(scale, over or {}, -ONE)
            if (most := self.supremum(ratio)) is None:
                return None
            total += c * _between(0, most) if ratio else c
        return total

    def leading(self, terms: Terms) -> tuple[Term, Terms, arb]:
        """The term that dominates, the others divided by its scale, and a ball for those."""
        for j, (c, scale) in enumerate(terms):
            rest = [(a, _product(s, scale, -ONE)) for a, s in terms[:j] + terms[j + 1 :]]
            if (size := self.bound(rest)) is not None:
                return (c, scale), rest, size
        if terms:
            raise Unevaluable("no term dominates")
        return (ZERO, {}), [], arb(0)

    def single(self, terms: Terms) -> Term:
        (c, scale), rest, size = self.leading(terms)
        return c + size if rest else c, scale

    def terms(self, node: sp.Expr) -> Terms:
        if node == self.x:
            return [(ONE, x_to(ONE))]
        if not node.has(self.x):
            return self._tidy([(balls.real(enclose(node, self.point, ctx.prec)), {})])
        if node.is_Pow:
            return self._raised(node)
        if isinstance(node, sp.binomial):
            top, bottom = node.args
            gammas = [self._gamma(self.terms(z + 1), -ONE) for z in (bottom, top - bottom)]
            return reduce(self._times, gammas, self._gamma(self.terms(top + 1), ONE))
        if not all(isinstance(part, sp.Expr) for part in node.args):
            raise Unsupported(f"the growth of {type(node).__name__} is not known")
        parts = [self.terms(part) for part in node.args]
        if node.is_Add:
            return self._tidy([term for part in parts for term in part])
        if node.is_Mul:
            return reduce(self._times, parts)
        return self._function(type(node).__name__, parts)

    def _function(self, name: str, parts: list[Terms]) -> Terms:
        z, near = parts[-1], [self.bound(part) for part in parts]
        if name == "exp":
            return self._exp(z)
        if name == "log" and len(parts) == 1:
            return self._log(z)
        if name in ("sinh", "cosh"):
            down = self._times(
                self._exp(self._scaled(z, -ONE)), [(fmpq((name == "cosh") or -1), {})]
            )
            return self._scaled(self._tidy(self._exp(z) + down), ONE / 2)
        if name in ("gamma", "factorial") and near[0] is None:
            return self._gamma(self._tidy([*z, (fmpq(int(name == "factorial")), {})]), ONE)
        if name == "sin" and near[0] is not None and all(scale for _, scale in z):
            return self._scaled(z, _between(0, near[0]).cos())  # by the mean value theorem
        if name in balls.FUNCTIONS and all(value is not None for value in near):
            return [(balls.finite(balls.FUNCTIONS[name](*near)), {})]
        if name in RANGES:
            return [(arb(0, RANGES[name]), {})]
        if name == "erfc" and self.single(z)[0] > 0:
            return self._scaled(self._exp(self._scaled(self._times(z, z), -ONE)), _between(0, 1))
        if name == "uppergamma" and (shape := near[0]) is not None and self.single(z)[0] > 0:
            # Γ(a, z) ≤ 2·z^(a−1)·e^(−z) as soon as z ≥ 2|a − 1|.
            share = self.bound(self._power(z, -ONE))
            if share is not None and abs(share * (shape - 1)) < 0.5:
                logarithm = self._scaled(self._log(z), shape - 1) + self._scaled(z, -ONE)
                return self._scaled(self._exp(self._tidy(logarithm)), _between(0, 2))
        raise (Unevaluable if name in balls.FUNCTIONS else Unsupported)(f"no bound for {name}")

    def _tidy(self, terms: Terms) -> Terms:
        """Like terms are gathered. Balls that are not exact never count as equal."""
        gathered: Terms = []
        for c, scale in terms:
            for j, (other, alike) in enumerate(gathered):
                if not _product(scale, alike, -ONE):
                    gathered[j] = (other + c, alike)
                    break
            else:
                gathered.append((c, scale))
        gathered = [term for term in gathered if not term[0] == 0]  # noqa: SIM201
        return gathered if len(gathered) <= MOST_TERMS else [self.single(gathered)]

    def _times(self, first: Terms, second: Terms) -> Terms:
        return self._tidy([(a * b, _product(s, t)) for a, s in first for b, t in second])

    def _scaled(self, terms: Terms, factor: Value) -> Terms:
        return [(c * factor, scale) for c, scale in terms]

    def _raised(self, node: sp.Pow) -> Terms:
        base, exponent = node.args
        if not exponent.has(self.x):
            power = enclose(exponent, self.point, ctx.prec)
            if isinstance(base, sp.gamma | sp.factorial):
                z = self.terms(base.args[0] + int(isinstance(base, sp.factorial)))
                if self.bound(z) is None:
                    return self._gamma(z, power)
            return self._power(self.terms(base), power)
        terms, sign = self.terms(base), ONE
        if not base.has(self.x) and self.single(terms)[0] < 0:  # the signs of a series
            terms, sign = self._scaled(terms, -ONE), arb(0, 1)
        return self._scaled(self._exp(self._times(self.terms(exponent), self._log(terms))), sign)

    def _power(self, terms: Terms, power: Value) -> Terms:
        if (n := balls.whole(power)) is not None and 0 < n <= 4:
            return reduce(self._times, [terms] * n)
        c, scale = self.single(terms)
        return [(balls.finite(balls.power(c, power)), _product({}, scale, power))]

    def _log(self, terms: Terms) -> Terms:
        (c, scale), rest, size = self.leading(terms)
        if not (c > 0 and c + size > 0):
            raise Unevaluable("the logarithm of what may not be positive")
        if LOG_LOG in scale:  # log L lies between 0 and L·(log L/L at the start)
            scale = dict(scale)
            extra = scale.pop(LOG_LOG) * _between(0, self.start.log() / self.start)
            scale = _product(scale, x_to(extra))
        exponent = [(a, _product({}, {LOG: p, LOG_LOG: m})) for (p, m), a in scale.items()]
        remainder = self._scaled(rest, 1 / _between(c, c + size))
        return self._tidy([(balls.logarithm(c), {}), *exponent, *remainder])

    def _exp(self, terms: Terms) -> Terms:
        scale: Scale = {}
        factor, small = ONE, []
        for c, inner in terms:
            order = inner.get(LOG, ZERO), inner.get(LOG_LOG, ZERO)
            if not inner:
                factor *= ball(c).exp()
            elif self.supremum(inner) is not None:
                small.append((c, inner))
            elif inner.keys() <= {LOG, LOG_LOG} and all(isinstance(a, fmpq) for a in order):
                if order < LOG_LOG:
                    raise Unevaluable("a term does not yet decrease")
                scale = _product(scale, {order: c})
            elif c < 0 and (most := self.supremum(_product(x_to(fmpq(2)), inner, -ONE))):
                # The term is at most c·x²/most.
                factor *= _between(0, 1)
                scale = _product(scale, {(fmpq(2), ZERO): (c / most).upper()})
            else:
                raise Unevaluable("an exponent grows too fast")
        slope = _between(0, self.bound(small)).exp()
        return self._times([(factor, scale)], [(ONE, {}), *self._scaled(small, slope)])

    def _gamma(self, z: Terms, power: Value) -> Terms:
        """Γ(z)^power by Stirling's formula, whose error in the logarithm is below 1/(12z)."""
        if (inverse := self.bound(self._power(z, -ONE))) is None:
            raise Unevaluable("the argument of the gamma function may be small")
        constant = (2 * arb.pi()).log() / 2 + _between(0, inverse / 12)
        main = self._times(self._tidy([*z, (-ONE / 2, {})]), self._log(z))
        logarithm = self._tidy([*main, *self._scaled(z, -ONE), (constant, {})])
        return self._exp(self._scaled(logarithm, power))

    def integral(self, terms: Terms) -> arb | None:
        """A bound for ∫|f| over the range, through |f| ≤ K·x^(−1−ε). It also bounds Σ|f(n)| over
        the whole numbers n ≥ X + 1."""
        total = arb(0)
        for c, scale in terms:
            slow = bool(scale) and max(scale) == LOG
            margin = ((-1 - ball(scale[LOG])) * 0.75).mid() if slow else arb(1)
            if not margin > 0 or (most := self.supremum(_product(scale, x_to(1 + margin)))) is None:
                return None
            total += abs(c) * most * (-margin * self.start).exp() / margin
        return total.upper()

    def diverges(self, terms: Terms) -> bool:
        """Whether f keeps its sign and is at least a multiple of 1/x."""
        c, scale = self.single(terms)
        large = self.supremum(_product(x_to(-ONE), scale, -ONE)) is not None
        return large and bool(c > 0 or c < 0)
