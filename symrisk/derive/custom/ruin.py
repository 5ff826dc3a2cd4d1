"""The ruin transform, its inversion and the Cramér–Lundberg constant, for given claims."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial

import sympy as sp
from sympy import Eq, Integral, Lambda, Limit, exp, oo

from symrisk.derive.catalogue import Entry
from symrisk.derive.chain import Chain
from symrisk.derive.custom.declaring import for_the_caller, required
from symrisk.derive.derivation import Derivation
from symrisk.derive.reasons import Fact, antiderivative, parts
from symrisk.errors import NoAnswer
from symrisk.kernel.proofs.moves import Conditions
from symrisk.kernel.working import is_closed, verdict_on
from symrisk.language import (
    Exists,
    Statement,
    computed,
    free_symbols,
    fresh,
    prime,
    quantified,
    rebuild,
    substitute,
    subterms,
)
from symrisk.notation import M, R, S, f, g, psi, s, u, v, x, y
from symrisk.numeric.algebraic import RootPart
from symrisk.risk.given import in_order
from symrisk.risk.laws.pieces import fails, holds
from symrisk.risk.named_claims import WithNamedClaims
from symrisk.risk.parameters import apart_from
from symrisk.risk.poles import Pole
from symrisk.risk.ruin import AnyClaims, CramerLundberg
from symrisk.theorems import (
    FIRST_CLAIM_EQUATION,
    INTERMEDIATE_VALUE_THEOREM,
    UNIQUENESS_OF_THE_TRANSFORM,
)

HALVINGS = 40


def _transform(function: sp.Expr) -> sp.Expr:
    return Integral(exp(s * x) * function, (x, 0, oo))


def _modelled(given: CramerLundberg) -> WithNamedClaims:
    process = required(given, CramerLundberg, "CramerLundberg(claims=…, loading=…)")
    apart_from((s, u, v, x, y), process.premium, process.intensity, *process.claims._symbols())
    with computed():
        if fails(process.net_profit()):
            raise NoAnswer("there is no net profit, so ruin is certain from every capital")
    return WithNamedClaims(process)


def _enter(d: Derivation, model: WithNamedClaims, domain: Callable[[sp.Expr], Conditions]) -> Fact:
    """Show what the general results ask of the claims. Returns the definition of their m.g.f."""
    process, claims = model.process, model.process.claims
    facts, asked = d.model(model), AnyClaims()._conditions()
    density = facts["density"]
    if not holds(process.net_profit()):
        d.assume(process.net_profit())
    d.show(asked["continuous"], by=density)
    d.show(f(x) >= 0, where=x >= 0, by=density)
    with computed():
        formulas = claims._tail(x), claims._mgf(v), -claims._stop_loss(x)
    tail, mgf, area = map(in_order, formulas)
    in_x, in_y = (
        [density, *[antiderivative(-substitute(tail, {x: z}))] * is_closed(tail)] for z in (x, y)
    )
    d.show(asked["mass"], by=in_x)
    explicit = d.chain(S(x), where=x >= 0).equals(tail, by=(facts["tail"], *in_y))
    d.show(S(x) >= 0, where=x >= 0, by=explicit)
    rule = antiderivative(area) if is_closed(area) else parts(tail, x)
    d.chain(Integral(S(x), (x, 0, oo))).equals(process._mean, by=(explicit, rule, "the mean claim"))
    named = d.define(M(v), mgf, where=domain(v))
    d.chain(_transform(f(x)), where=domain(s)).equals(M(s), by=(density, named))
    d.cite(FIRST_CLAIM_EQUATION, model)
    return named


def _negative(r: sp.Expr) -> Conditions:
    return (r < 0,)


def _conclusion(fact: Fact) -> Statement:
    (statement,) = fact._statements().values()
    return quantified(statement).body


def _transform_of_ruin(d: Derivation, model: WithNamedClaims, mgf: Fact) -> tuple[Fact, sp.Expr]:
    """The transform of ψ for s < 0: a ratio of polynomials if it is one, and else in terms of M."""
    process = model.process
    known = d.use("ruin-laplace/transform", model, where=s < 0)["transform"]
    general = _conclusion(known).rhs
    with computed():
        explicit = process.ruin_transform(s)
        if not (is_closed(explicit) and explicit.is_rational_function(s)):
            return known, general
        simplest = in_order(sp.factor(explicit))
    chain = d.chain(_transform(psi(x)), where=s < 0).equals(in_order(explicit), by=(known, mgf))
    return chain.equals(simplest, by="the pole at 0 cancels"), simplest


def derive_ruin_transform(
    process: CramerLundberg, *, id: str | None = None, title: str | None = None
) -> Entry:
    """The derivation of ∫₀^∞ e^(sx) ψ(x) dx for s < 0."""
    model = _modelled(process)

    def body(d: Derivation) -> None:
        """The mean and the m.g.f. of the claims go into the general formula for the transform."""
        _, transform = _transform_of_ruin(d, model, _enter(d, model, _negative))
        d.result(Eq(_transform(psi(x)), transform), where=s < 0)

    title = title or "The transform of the ruin probability"
    return for_the_caller("ruin-transform", id, title, body)


def derive_ruin_probability(
    process: CramerLundberg, *, id: str | None = None, title: str | None = None
) -> Entry:
    """The derivation of ψ itself, for claims whose m.g.f. is rational."""
    model = _modelled(process)
    poles = process._poles()

    def body(d: Derivation) -> None:
        """The transform is rational, and each of its partial fractions is the transform of an
        exponential, or of a damped wave if the pole is complex."""
        taken = set(sp.Tuple(process.premium, process.intensity).free_symbols)
        taken |= process.claims._symbols()

        def named(letter: str, value: sp.Expr) -> sp.Expr:
            if len(list(subterms(value))) <= 4:
                return value
            taken.add(name := fresh(sp.Symbol(letter), taken))
            d.define(name, in_order(value))
            return name

        mgf, terms, fractions = _enter(d, model, _negative), [], []
        for i, pole in enumerate(poles, 1):
            pole = pole.named(named(f"R_{i}", pole.decay), named(f"omega_{i}", pole.frequency))
            amplitudes = [
                (named(f"A_{i}", cosine), named(f"B_{i}", sp.S(sine)))
                for cosine, sine in pole.amplitudes()
            ]
            terms.append(in_order(pole.term(u, amplitudes)))
            fractions.append(in_order(pole.fraction(s, amplitudes)))
        answer = sp.Add(*terms)
        same, _ = _transform_of_ruin(d, model, mgf)
        assert isinstance(same, Chain)
        if len(fractions) > 1:
            same.equals(sp.Add(*fractions), by="partial fractions")
        same.equals(_transform(substitute(answer, {u: x})), by="term by term")
        d.cite(UNIQUENESS_OF_THE_TRANSFORM, g=psi, h=Lambda(u, answer), by=same)
        d.result(Eq(psi(u), answer), where=u >= 0)

    return for_the_caller("ruin-probability", id, title or "The ruin probability", body)


def derive_cramer_lundberg_constant(
    process: CramerLundberg, *, id: str | None = None, title: str | None = None
) -> Entry:
    """The derivation of the adjustment coefficient R, and of the limit of e^(Ru) ψ(u).

    If the m.g.f. is not rational, R is known only as the root of the Lundberg equation.
    """
    model, claims = _modelled(process), process.claims
    apart_from([R], process.premium, process.intensity, *claims._symbols())
    with computed():
        if claims._abscissa == 0:
            raise NoAnswer(f"{claims} has a heavy tail, so there is no adjustment coefficient")
        if not is_closed(mgf := claims._mgf(v)):
            raise NoAnswer(
                f"no closed form was found for the m.g.f. of {claims}, which the derivation needs; "
                "the function `cramer_lundberg_constant` gives the digits"
            )
        pole = _first_pole(process) if mgf.is_rational_function(v) else None
        beyond = None if pole else _beyond_the_root(process)
        slope = mgf.diff(v).subs(v, R)

    def body(d: Derivation) -> None:
        """The adjustment coefficient is the positive root of the Lundberg equation. The general
        formula for the constant needs the slope of the m.g.f. there."""
        named = _enter(d, model, partial(_within, process))
        equation = Eq(process.intensity * (M(R) - 1), process.premium * R)
        if pole:
            _at_the_pole(d, model, named, equation, pole)
            return
        if beyond is not None:
            _existence(d, process, named, beyond)
        where = (R > 0, *_within(process, R), equation)
        general = d.use("cramer-lundberg/constant", model, where=where, by=named)
        d.result(_conclusion(general), where=where)
        d.result(derivative := Eq(prime(M)(R), in_order(slope)), where=_within(process, R))
        d.show(derivative, where=_within(process, R), by=named)

    title = title or "The Cramér–Lundberg constant"
    return for_the_caller("cramer-lundberg-constant", id, title, body)


def _within(process: CramerLundberg, r: sp.Expr) -> tuple[Statement, ...]:
    """That r is inside the domain of the m.g.f."""
    return () if (end := process.claims._abscissa) is oo else (r < end,)


def _first_pole(process: CramerLundberg) -> Pole | None:
    """Of the poles of the transform, only the adjustment coefficient is inside the domain."""
    given = (*process._setting().assumptions.values(), process.net_profit())
    with suppress(NoAnswer):
        for pole in process._poles():
            inside = rebuild(sp.Lt, (pole.decay, process.claims._abscissa))
            if pole.frequency == 0 and verdict_on(inside, given).confirmed:
                return pole
    return None


def _at_the_pole(
    d: Derivation, model: WithNamedClaims, mgf: Fact, equation: Statement, pole: Pole
) -> None:
    d.define(R, in_order(pole.decay))
    d.result(equation)
    d.show(equation, by=mgf)
    general = d.use("cramer-lundberg/constant", model, by=mgf)
    if pole.decay.has(RootPart):
        pole = pole.named(R, pole.frequency)
    ((weight, _),) = pole.amplitudes()
    d.result(Eq(Limit(exp(R * u) * psi(u), u, oo), in_order(weight)))
    (
        d.limit(exp(R * u) * psi(u), u, oo)
        .tends_to(_conclusion(general).rhs, by=general)
        .equals(in_order(weight), by=mgf)
    )


def _beyond_the_root(process: CramerLundberg) -> sp.Expr | None:
    """A point of the domain at which the claims outweigh the premium, if there are no symbols."""
    end = process.claims._abscissa
    if free_symbols(sp.Tuple(end, *process.lundberg_equation(R).args)) != {R}:
        return None
    for step in range(1, HALVINGS):
        point = sp.Integer(2) ** (step - 4) if end is oo else end * (1 - sp.Rational(1, 2**step))
        if holds(process.intensity * (process.claims._mgf(point) - 1) > process.premium * point):
            return point
    raise NoAnswer(
        f"no root of the Lundberg equation was found below {end}, where the m.g.f. of "
        f"{process.claims} ends: the loading is too large for an adjustment coefficient"
    )


def _existence(d: Derivation, process: CramerLundberg, mgf: Fact, beyond: sp.Expr) -> None:
    """The slope of the chord of M from 0 starts at the mean claim, and passes c/λ."""
    chord = d.define(g(v), (M(v) - 1) / v, where=(v > 0, v <= beyond), by=mgf)
    with computed():
        slope = process.premium / process.intensity
    d.cite(INTERMEDIATE_VALUE_THEOREM, b=beyond, m=slope, by=(chord, mgf))
    d.result(Exists(R, (R > 0, R <= beyond), Eq(g(R), slope)))
