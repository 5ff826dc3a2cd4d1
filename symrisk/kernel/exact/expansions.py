"""The asymptotic expansion of an explicit normal form, from those of the standard functions."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import reduce
from operator import add, mul
from typing import TYPE_CHECKING, TypeVar

import sympy as sp

from symrisk.kernel.exact import normal, powers, signs, special
from symrisk.kernel.exact.atoms import Exp, Log, is_infinite
from symrisk.kernel.exact.failure import POSITIVE, Unproved
from symrisk.kernel.exact.series import ONE, Monomial, Series, TooShort, X, exp_of, log_of
from symrisk.language import At, free_symbols, rebuild

if TYPE_CHECKING:
    from symrisk.kernel.exact.context import Approach, Context

T = TypeVar("T")
ORDERS = (2, 4, 8)  # Taylor terms, raised while they cancel


def read_off(
    question: Callable[[Series], T], expression: sp.Expr, approach: Approach, context: Context
) -> T:
    """Expand until `question` has its answer. X is |x|, or 1/|x − point| at a finite point."""
    *shorter, longest = (_Expander(approach, context, order) for order in ORDERS)
    for expander in shorter:
        try:
            return question(expander.expand(expression))
        except TooShort:
            continue
    return question(longest.expand(expression))


@dataclass(frozen=True)
class _Expander:
    approach: Approach
    context: Context
    order: int

    def term(self, coefficient: sp.Expr | int, monomial: Monomial = ONE) -> Series:
        return Series(self.context, [(monomial, coefficient)])

    def expand(self, node: sp.Expr) -> Series:
        x, point, side = self.approach.x, self.approach.point, self.approach.side
        if x not in free_symbols(node):
            return self.term(node)
        if node == x:
            return (
                self.term(-side, X)
                if is_infinite(point)
                else self.term(point) + self.term(side, X**-1)
            )
        if node.is_Add or node.is_Mul:
            return reduce(add if node.is_Add else mul, map(self.expand, node.args))
        if node.is_Pow:
            base = self.expand(node.base)
            if 0 < node.exp <= 4:
                return reduce(mul, [base] * int(node.exp))
            return self.whole_power(base, int(node.exp))
        if isinstance(node, Exp):
            return self.exp(self.expand(node.args[0]))
        if isinstance(node, Log):
            return self.log(self.expand(node.args[0]))
        if isinstance(node, sp.floor):  # ⌊z⌋ = z + O(1)
            return self.expand(node.args[0]) + Series(self.context, [], [ONE])
        smooth = sp.sin | sp.cos | sp.atan | sp.erf | sp.gamma | sp.uppergamma | sp.asin
        if not isinstance(node, smooth) or any(x in free_symbols(a) for a in node.args[:-1]):
            raise Unproved("a limit of this kind has no rule")
        z = self.expand(node.args[-1])
        if is_infinite(z.limit()):
            return self.far_out(node, z)
        return self.taylor(node, z)

    def whole_power(self, base: Series, n: int) -> Series:
        c, m, small = base.factored()
        return self.term(c**n, m**n) * small.into(lambda j: sp.binomial(n, j), self.order)

    def exp(self, z: Series) -> Series:
        large, constant, small = z.parts()
        if any(c.has(sp.I) for c in large.values()):
            raise Unproved("an exponential oscillates")
        monomial = reduce(mul, (Monomial.of(exp_of(m), c) for m, c in large.items()), ONE)
        tail = small.into(lambda j: 1 / sp.factorial(j), self.order)
        return self.term(powers.exp(constant), monomial) * tail

    def log(self, z: Series) -> Series:
        c, m, small = z.factored()
        logs = [(ONE, powers.log(c, self.context)), *((log_of(s), e) for s, e in m.powers)]
        tail = small.into(lambda j: sp.Rational((-1) ** (j + 1), j) if j else 0, self.order)
        return Series(self.context, logs) + tail

    def power(self, z: Series, exponent: sp.Expr) -> Series:
        return self.exp(self.log(z) * self.term(exponent))

    def taylor(self, node: sp.Expr, z: Series) -> Series:
        _, centre, small = z.parts()
        if isinstance(node, sp.uppergamma) and centre == 0:
            # Γ(a, z) = Γ(a) − z^a Σ (−z)ʲ / (j! (a + j))
            a = node.args[0]
            signs.require(a, POSITIVE, self.context)
            lower = z.into(lambda j: -((-1) ** j) / (sp.factorial(j) * (a + j)), self.order)
            return self.term(special.gamma(self.context, a)) + self.power(z, a) * lower
        w = sp.Dummy("w")
        function = rebuild(type(node), (*node.args[:-1], w))

        def coefficient(j: int) -> sp.Expr:
            derivative = rebuild(sp.Derivative, (function, sp.Tuple(w, j))) if j else function
            return normal.finite(At(derivative, w, centre), self.context) / sp.factorial(j)

        if isinstance(node, sp.gamma):  # its derivatives have no normal form
            return small.into(coefficient, 1)
        coefficient(1)  # where these functions are differentiable, they are analytic
        return small.into(coefficient, self.order)

    def far_out(self, node: sp.Expr, z: Series) -> Series:
        if isinstance(node, sp.sin | sp.cos):
            return Series(self.context, [], [ONE])
        sign = self.term(sp.sign(z.limit()))
        z *= sign
        inverse = self.whole_power(z, -1)
        if isinstance(node, sp.atan):
            rest = inverse.into(
                lambda j: (
                    sp.Rational((-1) ** (j // 2 + 1), j) if j % 2 else sp.pi / 2 * int(j == 0)
                ),
                self.order,
            )
            return sign * rest
        if isinstance(node, sp.erf):  # erfc z = Γ(1/2, z²)/√π
            factor = self.term(-powers.power(sp.pi, -sp.S.Half, self.context))
            return sign * (self.term(1) + factor * self.upper_gamma(sp.S.Half, z * z))
        if isinstance(node, sp.uppergamma):
            return self.upper_gamma(node.args[0], z)
        if not isinstance(node, sp.gamma):
            raise Unproved("a limit of this kind has no rule")
        stirling = (powers.log(2 * sp.pi, self.context) / 2, sp.Rational(1, 12), 0)
        return self.exp(
            (z + self.term(-sp.S.Half)) * self.log(z)
            + self.term(-1) * z
            + inverse.into(stirling.__getitem__, len(stirling))
        )

    def upper_gamma(self, a: sp.Expr, z: Series) -> Series:
        """Γ(a, z) ~ z^(a−1) e^−z Σ (a − 1)⋯(a − j)/zʲ."""
        tail = self.whole_power(z, -1).into(
            lambda j: sp.Mul(*(a - i - 1 for i in range(j))), self.order
        )
        return self.power(z, a - 1) * self.exp(self.term(-1) * z) * tail
