"""The tail index and the Fréchet limit of a given law."""

from dataclasses import dataclass

import sympy as sp
from sympy import Eq, Limit, exp, log, oo

from symrisk.derive.catalogue import Entry
from symrisk.derive.custom.declaring import for_the_caller, required
from symrisk.derive.derivation import Derivation
from symrisk.derive.reasons import LHOPITAL, Fact
from symrisk.errors import NoAnswer
from symrisk.kernel import Status
from symrisk.kernel.proofs.moves import Conditions
from symrisk.kernel.working import is_closed, verdict_on
from symrisk.language import Statement, computed, substitute
from symrisk.notation import S, a, n, t, x
from symrisk.numeric.crossing import Crossing
from symrisk.risk.given import at, in_order
from symrisk.risk.laws import Law
from symrisk.risk.laws.decay import limit_at
from symrisk.risk.parameters import apart_from
from symrisk.risk.tails import frechet_limit, varies_regularly


@dataclass(frozen=True)
class _FarOut:
    """A law beyond the last point at which its formulas change."""

    law: Law
    index: sp.Expr
    start: sp.Expr
    density: sp.Expr
    tail: sp.Expr

    @staticmethod
    def of(given: Law) -> "_FarOut":
        law = required(given, Law, "a law, such as CustomLaw(tail='1/(1 + x^3)')")
        apart_from((n, t, x), *law._symbols())
        with computed():
            return _FarOut(law, law.tail_index(), *law._far_out(x))

    def holds_at(self, point: sp.Expr) -> list[Statement]:
        return [] if self.start is -oo else [point > self.start]

    def tail_in(self, d: Derivation) -> Fact:
        """The fact that S has this formula."""
        model = d.model(self.law)
        definition = model["tail"]._statements()["tail"].body.rhs
        if not definition.has(sp.Piecewise) and is_closed(definition) == is_closed(self.tail):
            return model
        z, y = self.law._letter("zvw"), self.law._letter("yuw")
        chain, tail = d.chain(S(z), where=self.holds_at(z)), at(self.tail, {x: z})
        if is_closed(definition) or not is_closed(tail):
            return chain.equals(tail, by=model)
        integral = sp.Integral(at(self.density, {x: y}), (y, z, oo))
        return chain.equals(integral, by=model).equals(tail, by="integrate the density")


def derive_tail_index(law: Law, *, id: str | None = None, title: str | None = None) -> Entry:
    """The derivation that the tail of this law varies regularly, and with which index."""
    far = _FarOut.of(law)

    def body(d: Derivation) -> None:
        """The index is the power of t that the ratio of the tail at tx and at x tends to."""
        tail = far.tail_in(d)
        d.assume(t > 0)
        d.result(varies_regularly(S, far.index))
        chain = d.chain(Limit(S(t * x) / S(x), x, oo))
        if is_closed(far.tail):
            chain.equals(Limit(_ratio(far.tail), x, oo), by=tail)
        else:
            chain.equals(Limit(t * _ratio(far.density), x, oo), by=(tail, LHOPITAL))
        chain.equals(1 if far.index == 0 else t**far.index, by="compare the leading terms")

    return for_the_caller("tail-index", id, title or "The index of the tail", body)


def _ratio(formula: sp.Expr) -> sp.Expr:
    with computed():
        return in_order(formula.subs(x, t * x) / formula)


def derive_frechet_limit(law: Law, *, id: str | None = None, title: str | None = None) -> Entry:
    """The derivation of norming constants under which the maxima tend to a Fréchet law.

    They are the quantiles at 1 − 1/n if those have a closed form, and else asymptotic to them.
    """
    far = _FarOut.of(law)
    if far.index == 0:
        raise NoAnswer(f"the tail of {law} varies slowly, so its maxima have no Fréchet limit")
    with computed():
        norming = law.norming_constant(n)
        given = (*law._conditions().values(), n >= 2)
        is_exact = not norming.has(Crossing) and (
            verdict_on(Eq(substitute(far.tail, {x: norming}), 1 / n, evaluate=False), given).status
            is Status.PROVED
        )
        if not is_exact:
            constant, slow = _leading_term(far)
            norming = (constant * n * slow.subs(log(x), log(n) / -far.index)) ** (-1 / far.index)

    def body(d: Derivation) -> None:
        """The maximum of n independent losses has the distribution function (1 − S) to the power n.
        Its limit follows from that of the expected number of losses above the normed level."""
        tail = far.tail_in(d)
        named = d.define(a(n), in_order(norming), where=n >= 2)
        if is_exact:
            d.result(Eq(S(a(n)), 1 / n), where=n >= 2)
            d.chain(S(a(n)), where=n >= 2).equals(1 / n, by=(named, tail))
        d.result(frechet_limit(a(n), far.index), where=x > 0)
        level = in_order(norming) * x
        near = (n >= 2, *far.holds_at(level), *[log(level) > 0] * far.density.has(log))
        if is_closed(far.tail):
            _by_the_tail(d, far, at(far.tail, {x: level}), near, (named, tail))
        else:
            _by_the_density(d, far, level, near, (named, tail))

    return for_the_caller("frechet-limit", id, title or "The Fréchet limit of the maxima", body)


def _by_the_tail(
    d: Derivation, far: _FarOut, chance: sp.Expr, near: Conditions, by: tuple[Fact, Fact]
) -> None:
    """`chance` is the formula for S(aₙx) under the conditions `near`."""
    d.limit(n * chance, n, oo, where=x > 0).tends_to(x**far.index, by="compare the leading terms")
    (
        d.limit((1 - S(a(n) * x)) ** n, n, oo, where=x > 0)
        .near(*near)
        .equals((1 - chance) ** n, by=by)
        .tends_to(exp(-(x**far.index)), by="n times the tail has a limit")
    )


def _by_the_density(
    d: Derivation, far: _FarOut, level: sp.Expr, near: Conditions, by: tuple[Fact, Fact]
) -> None:
    """The tail is an integral, whose leading term comes from l'Hôpital's rule."""
    (named, tail), z, power = by, far.law._letter("zvw"), x**far.index
    with computed():
        leading = sp.Mul(*_leading_term(far)) * power
    d.show(S(z) > 0, where=far.holds_at(z), by=tail)
    ratio = d.chain(Limit(S(z) / at(leading, {x: z}), z, oo)).equals(1, by=(tail, LHOPITAL))
    lead, chance = at(leading, {x: level}), S(level)
    count = d.limit(n * chance, n, oo, where=x > 0).near(*near)
    count.equals(n * lead * (chance / lead)).tends_to(power, by=ratio)
    rare = d.limit(chance, n, oo, where=x > 0).tends_to(0, by=count)
    logarithm = (
        d.limit(n * log(1 - chance), n, oo, where=x > 0)
        .asymptotic_to(-n * chance, by=(rare, "log(1 − z) ~ −z"))
        .tends_to(-power, by=count)
    )
    (
        d.limit((1 - S(a(n) * x)) ** n, n, oo, where=x > 0)
        .near(*near, chance < 1)
        .equals(exp(n * log(1 - chance)), by=named)
        .tends_to(exp(-power), by=logarithm)
    )


def _leading_term(far: _FarOut) -> tuple[sp.Expr, sp.Expr]:
    """c and a power ℓ of log x, with S ~ c·ℓ·x^index. By Karamata, S ~ x·f/|index|."""
    given = tuple(far.law._conditions().values())
    slow = far.density * x ** (1 - far.index) / -far.index
    order = limit_at(oo, "-", log(slow) / log(log(x)), given)
    if order is not None and not order.is_infinite:
        constant = limit_at(oo, "-", slow / log(x) ** order, given)
        if constant not in (None, 0, oo):
            return constant, log(x) ** order
    raise NoAnswer(
        f"no norming constants were found for {far.law}: its tail is not asymptotic to a power "
        "of x times a power of log x"
    )
