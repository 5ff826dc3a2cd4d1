"""Proposals for an antiderivative. None is trusted: each is checked by differentiating it."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from math import perm
from typing import TYPE_CHECKING

import sympy as sp
from sympy.simplify.fu import TR8

from symrisk.kernel.exact import derivatives, normal, prover, signs
from symrisk.kernel.exact.atoms import Exp, Log, familiar
from symrisk.kernel.exact.failure import NEGATIVE, NONZERO, POSITIVE, Unproved, first
from symrisk.kernel.exact.linearity import combination, holding
from symrisk.kernel.exact.rational import coefficients, factors, linear, tidy
from symrisk.language import (
    free_symbols,
    heads,
    minus,
    over,
    plus,
    power,
    rebuild,
    substitute,
    subterms,
    times,
)

if TYPE_CHECKING:
    from symrisk.kernel.exact.context import Context

_MOST_PARTS = 300  # integrations by parts


def find(term: sp.Expr, x: sp.Symbol, context: Context) -> sp.Expr:
    """A normal form whose derivative is `term` throughout the context."""

    def checked(proposal: sp.Expr) -> sp.Expr:
        candidate = normal.finite(proposal, context)
        prover.require_zero(minus(_slope(candidate, x, context), term), context)
        return candidate

    def by(method: Callable[..., Iterator[sp.Expr]]) -> sp.Expr:
        return first(partial(checked, proposal) for proposal in method(term, x, context))

    methods = (
        _polynomial_times_exponential,
        _damped_wave,
        _substitution,
        _incomplete_gamma,
        _change_of_variable,
        _by_sympy,
    )
    return first(partial(by, method) for method in methods)


def _slope(expression: sp.Expr, x: sp.Symbol, context: Context) -> sp.Expr:
    return normal.finite(derivatives.derivative(expression, x, context), context)


def _split(term: sp.Expr, x: sp.Symbol) -> tuple[int, sp.Expr] | None:
    """(j, z) if the term is xʲ e^z."""
    j, z = 0, sp.S.Zero
    number, parts = factors(term)
    for factor, n in parts:
        if factor == x:
            j = n
        elif isinstance(factor, Exp):
            z += n * factor.args[0]
        else:
            return None
    return (j, tidy(z)) if number == 1 else None


def _polynomial_times_exponential(
    term: sp.Expr, x: sp.Symbol, context: Context
) -> Iterator[sp.Expr]:
    """xʲ e^Q for Q = ax² + bx, by parts from (xʲ e^Q)′ = (j xʲ⁻¹ + 2a xʲ⁺¹ + b xʲ) e^Q."""
    j, z = _split(term, x) or (-1, sp.S.Zero)
    found = coefficients(z, x)
    if j < 0 or not found or len(found) > 3 or any(x in free_symbols(c) for c in found):
        return
    if len(found) == 1:
        yield term * x / (j + 1)
        return
    if j > _MOST_PARTS:
        return
    if len(found) == 3 and signs.within(found[-1], POSITIVE, context):
        return  # it would take the imaginary error function
    signs.require(found[-1], NEGATIVE if len(found) == 3 else NONZERO, context)
    _, b, a = (*found, 0)[:3]
    if a == 0:
        terms = (
            times((-1) ** i * perm(j, i), x ** (j - i), power(b, -i - 1)) for i in range(j + 1)
        )
        yield times(Exp(z), plus(*terms))
        return
    peak = Exp(found[0] - b**2 / (4 * a))
    results = [sp.S.Zero, sp.sqrt(-sp.pi / a) * peak * sp.erf(sp.sqrt(-a) * (x + b / (2 * a))) / 2]
    for i in range(j):
        results.append((x**i * Exp(z) - i * results[-2] - b * results[-1]) / (2 * a))
    yield results[-1]


def _damped_wave(term: sp.Expr, x: sp.Symbol, context: Context) -> Iterator[sp.Expr]:
    """xʲ e^z cos w and xʲ e^z sin w for linear z and w, by parts. Products become sums first."""
    waves = [(f, n) for f, n in factors(term)[1] if isinstance(f, sp.sin | sp.cos) and n > 0]
    product = sp.Mul(*(wave**n for wave, n in waves))
    if not waves or not (split := _split(tidy(term / product), x)):
        return
    (j, z), result = split, sp.S.Zero
    for part in sp.Add.make_args(sp.expand(TR8(product))):
        weight, wave = part.as_independent(x, as_Add=False)
        w = wave.args[0] if wave.args else sp.S.Zero
        a, b = (_slope(linear_part, x, context) for linear_part in (z, w))
        if x in free_symbols(a) | free_symbols(b) or a == b == 0:
            return
        cosine = sine = sp.S.Zero
        for i in range(j + 1):
            c = x**i * Exp(z) * sp.cos(w) - i * cosine
            s = x**i * Exp(z) * sp.sin(w) - i * sine
            cosine, sine = (a * c + b * s) / (a**2 + b**2), (a * s - b * c) / (a**2 + b**2)
        result += weight * (sine if isinstance(wave, sp.sin) else cosine)
    yield result


def _substitution(term: sp.Expr, x: sp.Symbol, context: Context) -> Iterator[sp.Expr]:
    """g′gᵃ, g′/g, g′e^g and g′/(1 + g²), where the term shows what g is."""
    inner = [x, *(factor for factor, _ in factors(term)[1] if factor.is_Add)]
    for part in subterms(term):
        if isinstance(part, Log):
            inner += [part.args[0], part]
        elif isinstance(part, Exp):
            inner.append(part)
    doubts = []
    for g in dict.fromkeys(g for g in inner if x in free_symbols(g)):
        with suppress(Unproved):
            slope = _slope(g, x, context)
            if slope == 0:
                continue
            guess = tidy(term * g / slope)
            if x not in free_symbols(guess):
                yield guess * rebuild(sp.log, (rebuild(sp.Abs, (g,)),))
            elif x not in free_symbols(ratio := tidy(_slope(guess, x, context) / term)):
                doubts.append(over(guess, ratio))
    yield from doubts
    quadratic = coefficients(tidy(1 / term), x)
    if quadratic and len(quadratic) == 3 and not any(x in free_symbols(c) for c in quadratic):
        c, b, a = quadratic
        root = power(4 * a * c - b**2, sp.S.Half)
        yield over(2 * rebuild(sp.atan, (over(2 * a * x + b, root),)), root)


def _power_and_exponential(
    term: sp.Expr, x: sp.Symbol, context: Context
) -> tuple[sp.Expr, sp.Expr, sp.Expr] | None:
    """(a, b, c) if the term is xᵃ⁻¹ exp(−b xᶜ)."""
    if not (split := _split(term, x)) or signs.possible(x, context) != POSITIVE:
        return None
    j, z = split
    in_log = coefficients(z, Log(x))
    if not in_log or len(in_log) > 2 or x not in free_symbols(in_log[0]):
        return None
    a, inner = tidy(j + 1 + (*in_log, sp.S.Zero)[1]), in_log[0]
    c = tidy(x * _slope(inner, x, context) / inner)
    if x in free_symbols(a) | free_symbols(c):
        return None
    return a, normal.finite(over(-inner, power(x, c)), context), c


def _incomplete_gamma(term: sp.Expr, x: sp.Symbol, context: Context) -> Iterator[sp.Expr]:
    if found := _power_and_exponential(term, x, context):
        a, b, c = found
        tail = rebuild(sp.uppergamma, (over(a, c), times(b, power(x, c))))
        yield over(times(-1, tail), times(c, power(b, over(a, c))))


def _change_of_variable(term: sp.Expr, x: sp.Symbol, context: Context) -> Iterator[sp.Expr]:
    """w = log x, or w = a linear factor, after which the integrand may split into known terms."""
    if heads(term):
        return
    inner, w = context.asking("change of variable"), sp.Dummy("w")
    bases = [part.args[0] for part in subterms(term) if isinstance(part, Log)]
    changes = [
        (g, line[1] + w / line[0])
        for g in dict.fromkeys([*bases, *(factor for factor, _ in factors(term)[1])])
        if g.is_Add and (line := linear(g, x))
    ]
    for g, inverse in [*changes, *[(Log(x), Exp(w))] * (x in bases)]:
        with suppress(Unproved):
            in_w = inner.fixing(x, inverse)
            integrand = normal.finite(times(term, _slope(inverse, w, in_w)), in_w)
            parts = combination(integrand, holding(w))
            yield substitute(sp.Add(*(c * find(t, w, in_w) for t, c in parts.items())), {w: g})


def _by_sympy(term: sp.Expr, x: sp.Symbol, context: Context) -> Iterator[sp.Expr]:
    if not context.searching or heads(term) or term.has(sp.Integral, sp.Sum):
        return
    hints = {
        s: sp.Dummy(
            s.name, **{"positive" if signs.possible(s, context) == POSITIVE else "real": True}
        )
        for s in free_symbols(term)
    }
    integrand = sp.powsimp(familiar(term).xreplace(hints).doit())
    try:
        proposal = sp.integrate(integrand, hints[x], conds="none")
    except Exception:  # SymPy's integrator has no contract for its failures
        return
    if not proposal.has(sp.Integral):
        yield proposal.xreplace({hint: s for s, hint in hints.items()})
