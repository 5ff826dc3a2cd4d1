"""The normal form. Reaching it also shows that the expression exists.

It is a rational function of atoms (see `atoms` and `rational`), or ±∞. Two expressions are equal
if the normal form of their difference is 0; the converse need not hold.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational

from symrisk.kernel.exact import (
    conjugates,
    densities,
    derivatives,
    effort,
    expectations,
    facts,
    finiteness,
    integrals,
    limits,
    powers,
    probabilities,
    shapes,
    signs,
    special,
    sums,
)
from symrisk.kernel.exact.atoms import is_infinite
from symrisk.kernel.exact.failure import POSITIVE, Unproved, signs_of
from symrisk.kernel.exact.rational import product, tidy, total
from symrisk.language import Expectation, Functional, Probability, size_of, unprimed

if TYPE_CHECKING:
    from symrisk.kernel.exact.context import Context

_CONSTANTS = frozenset({sp.pi, sp.I, sp.EulerGamma})
_TERMS_PER_UNIT = 60


def form(node: sp.Expr, context: Context) -> sp.Expr:
    if node.is_Symbol:
        return form(context.values[node], context) if node in context.values else node
    if node.is_Rational or is_infinite(node) or node in _CONSTANTS:
        return node
    return context.remember(("form", node), lambda: _paid_for(_form(node, context)))


def _paid_for(result: sp.Expr) -> sp.Expr:
    """Most of the work on a large form is in writing it out."""
    effort.spend(size_of(result) // _TERMS_PER_UNIT)
    return result


def finite(node: sp.Expr, context: Context) -> sp.Expr:
    if is_infinite(result := form(node, context)):
        raise Unproved("a term is infinite")
    return result


def real(node: sp.Expr, context: Context) -> sp.Expr:
    """The normal form of what has to have a place in the order of the real line."""
    if (result := form(node, context)).has(sp.I):
        raise Unproved("a number is not known to be real")
    return result


def require_ordered(relation: sp.Basic, context: Context) -> None:
    """1 + i > i says nothing, though the difference is positive."""
    if isinstance(relation, sp.Lt | sp.Le | sp.Gt | sp.Ge | sp.Min | sp.Max):
        for member in relation.args:
            if member.has(sp.I):
                real(member, context)


def _form(node: sp.Expr, context: Context) -> sp.Expr:
    if finiteness.may_never_come(node, context):
        raise Unproved(f"the time {node.name} may be ∞", pivot=node)
    if isinstance(node, AppliedUndef):
        application = node.func(*(finite(argument, context) for argument in node.args))
        if unprimed(node.func)[1] and not facts.derivative_exists(application, context):
            raise Unproved("a function is not known to be differentiable")
        return application
    averaged = isinstance(node, Expectation | Probability)
    if averaged and (integral := densities.as_integral(node, context)) is not None:
        return form(integral, context)
    if isinstance(node, Functional):
        context = expectations.surely(context)
    name = type(node).__name__
    if name in _BY_NAME:
        return _BY_NAME[name](node, context)
    if name in special.FUNCTIONS:
        return special.FUNCTIONS[name](context, *(finite(a, context) for a in node.args))
    raise Unproved(f"there is no rule for {name}")


def add(parts: list[sp.Expr]) -> sp.Expr:
    infinities = {part for part in parts if is_infinite(part)}
    if len(infinities) > 1:
        raise Unproved("∞ − ∞ has no value")
    return infinities.pop() if infinities else total(parts)


def multiply(parts: list[sp.Expr], context: Context) -> sp.Expr:
    rest = product(part for part in parts if not is_infinite(part))
    if not any(map(is_infinite, parts)):
        return rest
    if rest.has(sp.I) or not (sign := signs.definite(rest, context)):
        raise Unproved("0 · ∞ has no value")
    return sign * sp.Mul(*filter(is_infinite, parts))


def difference(left: sp.Expr, right: sp.Expr, context: Context) -> sp.Expr:
    """left − right, and 0 for two infinities of one sign."""
    a, b = form(left, context), form(right, context)
    return sp.S.Zero if a == b else add([a, -b])


def truth(condition: sp.Basic, context: Context) -> bool:
    """Whether a condition holds throughout the context, or fails throughout it."""
    if condition in (sp.true, sp.false):
        return bool(condition)
    if isinstance(condition, sp.Not):
        return not truth(condition.args[0], context)
    if isinstance(condition, sp.And | sp.Or):
        combine = all if isinstance(condition, sp.And) else any
        return combine(truth(part, context) for part in condition.args)
    if not isinstance(condition, Relational):
        raise Unproved("a condition is not an equation or an inequality")
    require_ordered(condition, context)
    gap, wanted = difference(condition.lhs, condition.rhs, context), signs_of(condition)
    possible = signs.possible(gap, context)
    if not possible <= wanted and possible & wanted:
        raise signs.doubt(gap, context)
    return possible <= wanted


def _piecewise(node: sp.Piecewise, context: Context) -> sp.Expr:
    for branch, condition in node.args:
        if truth(condition, context):
            return form(branch, context)
    raise Unproved("no case applies")


def _extreme(node: sp.Min | sp.Max, context: Context) -> sp.Expr:
    require_ordered(node, context)
    best = node.args[0]
    for other in node.args[1:]:
        gap = difference(other, best, context)
        if signs.weak(gap, context) == (1 if isinstance(node, sp.Max) else -1):
            best = other
    return form(best, context)


def _power(node: sp.Expr, context: Context) -> sp.Expr:
    base, exponent = (form(part, context) for part in node.args)
    return powers.power(base, exponent, context)


def _exp(node: sp.Expr, context: Context) -> sp.Expr:
    return powers.exp(form(node.args[0], context))


def _value_at_risk(node: sp.Expr, context: Context) -> sp.Expr:
    loss, level = (finite(real(part, context), context) for part in node.args)
    facts.require_admissible(sp.Dummy(), level, context)
    signs.require(tidy(level * (1 - level)), POSITIVE, context)
    return node.func(loss, level)


_BY_NAME: dict[str, Callable[[sp.Expr, Context], sp.Expr]] = {
    "Add": lambda node, context: add([form(part, context) for part in node.args]),
    "Mul": lambda node, context: multiply([form(part, context) for part in node.args], context),
    "Exp1": lambda *_: powers.exp(sp.S.One),
    "exp": _exp,
    "Exp": _exp,
    "Pow": _power,
    "Power": _power,
    "Accurate": lambda node, context: form(node.args[0], context),
    "Piecewise": _piecewise,
    "RootPart": lambda node, _: conjugates.form(node),
    "Min": _extreme,
    "Max": _extreme,
    "Derivative": lambda node, context: form(derivatives.carried_out(node, context), context),
    "At": lambda node, context: limits.value_at(node, context),
    "Subs": lambda node, context: limits.value_at(node, context),
    "Limit": lambda node, context: limits.form(node, context),
    "Integral": lambda node, context: integrals.form(node, context),
    "Supremum": lambda node, context: shapes.supremum(node, context),
    "ValueAtRisk": _value_at_risk,
    "Sum": lambda node, context: sums.form(node, context),
    "Product": lambda node, context: sums.product(node, context),
    "Expectation": lambda node, context: expectations.form(node, context),
    "Probability": lambda node, context: probabilities.probability(node, context),
    "Indicator": lambda node, context: probabilities.indicator(node, context),
    "Variance": lambda node, context: expectations.covariance(node, context),
    "Covariance": lambda node, context: expectations.covariance(node, context),
}
