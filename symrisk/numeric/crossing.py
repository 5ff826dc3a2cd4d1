"""The point at which a nondecreasing function reaches 0, as an expression with an enclosure."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from math import isqrt

import sympy as sp
from flint import arb, ctx, fmpq, fmpz
from sympy.printing.latex import LatexPrinter

from symrisk.language import free_symbols
from symrisk.language.functions import Node
from symrisk.numeric.balls import Unevaluable, Unsupported, Value, ball, exact, sign, whole
from symrisk.numeric.evaluation import enclose, estimate, infinity_sign
from symrisk.numeric.precision import exclusive

Function = Callable[[fmpq], Value]
FARTHEST = 2**20  # in bits: no root is sought farther from an end, or nearer to it


class Enclosed(Node):
    """A number that gives its own `_enclosure`, and is printed `_in_words` and formulas."""

    @exclusive
    def _eval_evalf(self, prec: int) -> sp.Float | None:
        if free_symbols(self):
            return None
        for bits in (prec + 30 << doubling for doubling in range(5)):
            with suppress(Unevaluable), ctx.workprec(bits):
                try:
                    found = ball(enclose(self, {}, bits))
                except Unsupported:
                    found = ball(estimate(self, {}, bits + 30, bits))
                if found.rel_accuracy_bits() >= prec:
                    middle = exact(found)
                    return sp.Float(sp.Rational(int(middle.p), int(middle.q)), precision=prec)
        return None

    def _latex(self, printer: LatexPrinter) -> str:
        return "".join(
            rf"\text{{{part}}}" if isinstance(part, str) else printer._print(part)
            for part in self._in_words()
        )


class Crossing(Enclosed):
    """`Crossing(Lambda(x, g), low, high)` is inf {x in (low, high): g ≥ 0}, or else `high`.

    g is nondecreasing on that interval, whose ends may be infinite. If x is an integer symbol, it
    is the least integer from `low` to `high` at which g ≥ 0.
    """

    @property
    def is_number(self) -> bool:  # type: ignore[override]
        """SymPy evaluates some special functions only at what says that it is a number."""
        return not free_symbols(self)

    def _enclosure(self, value: Callable[[sp.Expr, Mapping[sp.Symbol, Value]], Value]) -> Value:
        (x,), body = self.args[0].args
        low, high = (None if infinity_sign(end) else value(end, {}) for end in self.args[1:])
        search = least_integer if x.is_integer else least_root
        return search(lambda at: value(body, {x: at}), low, high)

    def _in_words(self) -> tuple[str | sp.Basic, ...]:
        (x,), body = self.args[0].args
        return "(the least ", x, " with ", sp.Ge(body, 0, evaluate=False), ")"


def least_integer(f: Function, low: Value | None, high: Value | None) -> fmpq:
    """The least integer from `low` on at which f ≥ 0, or else `high`. None is ∞."""
    first, last = whole(low), None if high is None else whole(high)
    if first is None or (last is None and high is not None):
        raise Unsupported("the range of the integers")
    below, step = first - 1, 1
    while (last is None or below + step < last) and sign(f(fmpq(below + step))) < 0:
        below, step = below + step, 2 * step
    above = below + step if last is None else min(below + step, last)
    while above - below > 1:
        middle = (below + above) // 2
        below, above = (middle, above) if sign(f(fmpq(middle))) < 0 else (below, middle)
    return fmpq(above)


def least_root(f: Function, low: Value | None, high: Value | None) -> Value:
    """inf {x in (low, high): f(x) ≥ 0}, as narrowly as the signs can be told. None is infinite.

    f is called only inside the interval, and need not be continuous.
    """
    search = _Bracket(f)
    # An end that is itself a ball is replaced by a point just inside it.
    ends = lowest, highest = _inner(low, arb.upper), _inner(high, arb.lower)
    if lowest is not None and highest is not None:
        start = (lowest + highest) / 2
    elif lowest is not None:
        start = lowest + 1 + abs(lowest)
    else:
        start = fmpq(0) if highest is None else highest - 1 - abs(highest)
    room = min([abs(start) or fmpq(1), *(abs(start - e) for e in ends if e is not None)])
    if not search.tell(start) and not search.tell_near(start, room / 2**20):
        raise Unevaluable("the sign cannot be told")
    if search.below is None or search.above is None:
        end, inner, side = (low, lowest, -1) if search.below is None else (high, highest, 1)
        if not search.reach(start, inner, side):
            return ball(end).union(ball(search.above if side < 0 else search.below))
    search.refine()
    return arb(search.below).union(arb(search.above))


def _inner(end: Value | None, bound: Callable[[arb], arb]) -> fmpq | None:
    return exact(bound(end)) if isinstance(end, arb) else end


class _Bracket:
    """f is certainly negative at `below`, and certainly not at `above`."""

    def __init__(self, f: Function) -> None:
        self._f = f
        self._values: dict[bool, Value] = {}
        self.below: Value = None
        self.above: Value = None

    def tell(self, x: fmpq) -> bool:
        """Narrow the bracket by the sign at x, if that is certain."""
        if (self.below is not None and x <= self.below) or (
            self.above is not None and x >= self.above
        ):
            return True
        try:
            value = self._f(x)
            negative = sign(value) < 0
        except Unsupported:
            raise
        except Unevaluable:
            return False
        self._values[negative] = ball(value).mid()
        self.below, self.above = (x, self.above) if negative else (self.below, x)
        return True

    def tell_near(self, x: fmpq, margin: fmpq) -> bool:
        """x may be the root itself, so look a little to each side of it."""
        return all([self.tell(x - margin), self.tell(x + margin)])

    def reach(self, start: fmpq, end: fmpq | None, side: int) -> bool:
        """Go towards an end until the sign turns, and find the root's order of magnitude."""

        def turned(bits: int) -> bool:
            scale = fmpq(2) ** bits
            x = start + side * scale if end is None else end + (start - end) / scale
            if not self.tell(x) and not self.tell_near(x, abs(x - (end or 0)) / 2**20):
                raise Unevaluable("the sign cannot be told")
            beyond = self.below if side < 0 else self.above
            return beyond is not None and (beyond - x) * side <= 0

        near, far = 0, 1
        while not turned(far):
            if far >= FARTHEST and end is None:
                raise Unsupported("the function does not reach 0")
            if end is not None and far >= (ctx.prec if end else FARTHEST):
                return False
            near, far = far, 2 * far if far > 8 else far + 1
        while far - near > 1:
            middle = (near + far) // 2
            near, far = (near, middle) if turned(middle) else (middle, far)
        return True

    def refine(self) -> None:
        """Abbott's quadratic refinement: the secant picks one of `cells` equal cells."""
        cells, smallest = 4, (self.above - self.below) / fmpz(2) ** (2 * ctx.prec)
        while True:
            width = self.above - self.below
            enough = max(abs(self.below + self.above) / fmpz(2) ** ctx.prec, smallest)
            if width <= enough:
                return
            cells = min(cells, int((width / enough).ceil()) + 1)
            share = self._values[True] / (self._values[True] - self._values[False])
            guess = int((exact(share) * cells).round()) if cells > 2 else 1
            cell = width / cells
            x = self.below + min(max(guess, 1), cells - 1) * cell
            if self.tell(x):
                self.tell(x + cell if x == self.below else x - cell)
            else:
                self.tell_near(x, cell / 4)
            if self.above - self.below <= cell:
                cells *= cells
            elif cells == 2:
                return
            else:
                cells = max(isqrt(cells), 2)
