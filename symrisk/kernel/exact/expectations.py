"""Expectations: linear, monotone, and multiplicative over independent factors."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational

from symrisk.kernel.exact import events, facts, finiteness, normal, probabilities, signs
from symrisk.kernel.exact.atoms import Exp, Power, generators
from symrisk.kernel.exact.failure import (
    ANY,
    NONNEGATIVE,
    NONPOSITIVE,
    NONZERO,
    POSITIVE,
    Signs,
    Unproved,
    succeeds,
)
from symrisk.kernel.exact.linearity import combination, separated
from symrisk.kernel.exact.rational import factors, linear, tidy, total
from symrisk.language import (
    Covariance,
    Expectation,
    Finite,
    Functional,
    Independent,
    Indicator,
    Probability,
    Statement,
    Variance,
    free_symbols,
    is_random,
    minus,
    quantified,
    substitute,
    times,
)

if TYPE_CHECKING:
    from symrisk.kernel.exact.context import Context

_AVERAGES = Expectation | Variance | Covariance


def surely(context: Context) -> Context:
    """What holds on all paths at once. "Eventually" may come at a different time on each, and in
    ∫₀^X P(X > x) dx it is only on the path at hand that x < X."""

    def holds(statement: sp.Basic) -> bool:
        return not is_random(statement) or free_symbols(statement).isdisjoint(context.bound)

    def narrowed() -> Context:
        known = tuple(s for s in context.known if not isinstance(s, Relational) or holds(s))
        inequalities = tuple(item for item in context.inequalities if holds(item[0]))
        if not context.approaches and (known, inequalities) == (
            context.known,
            context.inequalities,
        ):
            return context
        return replace(context, known=known, inequalities=inequalities, approaches=())

    return context.remember("surely", narrowed)


def form(node: Expectation, context: Context) -> sp.Expr:
    parts = _split(node, context)
    if parts.keys() <= {1}:  # any other term is a known mean, and so its condition can happen
        for given in node.args[1:]:
            if isinstance(given, Relational):
                signs.require(normal.finite(Probability(given), context), POSITIVE, context)
    return total(
        coefficient * (atom if atom == 1 else _of_term(atom, context))
        for atom, coefficient in parts.items()
    )


def covariance(node: Variance | Covariance, context: Context) -> sp.Expr:
    product, left, right = moments(node)
    return normal.finite(minus(product, times(left, right)), context)


def moments(node: sp.Expr) -> tuple[Expectation, ...]:
    """The expectations that exist if the node does."""
    if isinstance(node, Expectation):
        return (node,)
    if len(node.args) != (1 if isinstance(node, Variance) else 2):
        raise Unproved("a conditional variance or covariance has no rule")
    left, right = node.args[0], node.args[-1]
    return Expectation(times(left, right)), Expectation(left), Expectation(right)


def _split(node: Expectation, context: Context) -> dict[sp.Expr, sp.Expr]:
    """By linearity, and with what is known taken out."""
    body = normal.finite(node.args[0], _within_the_condition(node, context))
    given = [probabilities.condition(part, context) for part in node.args[1:]]
    settled = [part for part in given if isinstance(part, AppliedUndef)]
    parts = combination(body, lambda part: not is_fixed_by(part, *settled))
    return {Expectation(term, *given) if term != 1 else term: c for term, c in parts.items()}


def _within_the_condition(node: Expectation, context: Context) -> Context:
    """Given T < ∞ the time is finite, though not for another average inside this one."""
    reached = [time for part in node.args[1:] for time in finiteness.bounded_by(part, context)]
    if not reached or any(inner.has(*reached) for inner in node.args[0].atoms(Functional)):
        return context
    return context.given(*map(Finite, reached))


def is_fixed_by(node: sp.Basic, *variables: sp.Expr) -> bool:
    """Whether it is random only through these variables."""
    return not is_random(substitute(node, {variable: sp.Dummy() for variable in variables}))


def _of_term(atom: Expectation, context: Context) -> sp.Expr:
    term, *given = atom.args
    if not given and isinstance(term, Indicator):
        return normal.finite(Probability(*term.args), context)
    for one, others in () if given else independent_groups(term, context):
        rest, own = separated(term, lambda part: not is_fixed_by(part, *others))  # noqa: B023
        if is_fixed_by(own, one) and is_random(own) and is_random(rest):
            with suppress(Unproved):
                return normal.finite(times(Expectation(own), Expectation(rest)), context)
    if not _is_finite(atom, context):
        raise Unproved("an expectation is not known to be finite")
    return atom


def independent_groups(
    target: sp.Basic, context: Context
) -> Iterator[tuple[sp.Expr, list[sp.Expr]]]:
    """A variable, and others of which it is known to be independent."""
    for statement in instances(Independent, target, context):
        with suppress(Unproved):
            variables = [normal.finite(variable, context) for variable in statement.args[1:]]
            for i, one in enumerate(variables):
                yield one, variables[:i] + variables[i + 1 :]


def instances(kind: type, target: sp.Basic, context: Context) -> Iterator[Statement]:
    """The known statements of a kind, at the values that bring them close to the target."""
    for fact in map(quantified, context.known):
        if isinstance(fact.body, kind):
            for binding in facts.bindings(fact.body, fact.variables, target):
                with suppress(Unproved):
                    yield facts.instance(fact, binding, context)


def _is_finite(atom: Expectation, context: Context) -> bool:
    term, *given = atom.args

    def by_squares() -> None:  # |XY| ≤ X² + Y², where Y may be 1
        parts = factors(term)[1]
        if given or [n for _, n in parts] not in ([1], [1, 1]):
            raise Unproved("an expectation is not known to be finite")
        for factor, _ in parts:
            _require_mention(Expectation(tidy(factor**2)), context)

    def is_known() -> bool:
        return succeeds(partial(_require_mention, atom, context)) or succeeds(by_squares)

    def is_bounded() -> bool:
        return not given and is_at_most_one(term, context)

    likely_bounded = term.has(sp.I) or isinstance(term, Exp | Indicator)
    return is_bounded() or is_known() if likely_bounded else is_known() or is_bounded()


def _require_mention(atom: Expectation, context: Context) -> None:
    """An expectation is finite if a known statement shows that, and so is one of its terms if all
    the others are."""
    inner, wanted = context.asking(("expectation", atom)), _variables(atom)
    for fact in map(quantified, context.known):
        if not isinstance(fact.body, Relational | Finite):
            continue
        nodes = (p for p in facts.exposed(fact.body) if isinstance(p, _AVERAGES))
        for node, moment in dict.fromkeys((p, m) for p in nodes for m in moments(p)):
            if not wanted <= _variables(moment) or moment.has(sp.I) != atom.has(sp.I):
                continue
            for binding in facts.bindings(moment, fact.variables, atom):
                with suppress(Unproved):
                    parts = _split(substitute(moment, binding), inner)
                    if (
                        atom in parts
                        and signs.is_nonzero(parts[atom], inner)
                        and all(_is_finite(other, inner) for other in parts.keys() - {1, atom})
                    ):
                        known = facts.instance(fact, binding, inner)
                        if finiteness.follows(substitute(node, binding), known, inner):
                            return
    raise Unproved("an expectation is not known to be finite")


def _variables(node: Expectation) -> set[sp.FunctionClass]:
    """The random functions that it averages over."""
    return {part.func for part in events.variables(node.args[0]) if isinstance(part, AppliedUndef)}


def is_at_most_one(node: sp.Expr, context: Context) -> bool:
    """Whether a normal form, which may be complex, is shown to have modulus at most 1."""
    if isinstance(node, Power):
        base, exponent = node.args
        return signs.within(exponent, NONNEGATIVE, context) and is_at_most_one(base, context)
    if isinstance(node, Expectation) and node.has(sp.I):
        return is_at_most_one(node.args[0], surely(context))
    if node.has(sp.I):
        return isinstance(node, Exp) and not tidy(node.args[0] * sp.I).has(sp.I)
    if isinstance(node, Exp):
        return signs.possible(node.args[0], context, depth=2) <= NONPOSITIVE
    return all(signs.within(tidy(1 + side * node), NONNEGATIVE, context) for side in (1, -1))


def bounds(atom: Expectation, context: Context) -> list[tuple[sp.Expr, Signs]]:
    """The sign of what is averaged, and that a variance is not negative."""

    def search() -> list[tuple[sp.Expr, Signs]]:
        found = []
        with suppress(Unproved):
            found.append((atom, sign(atom, context)))
        if len(atom.args) == 1 and atom.args[0].is_Pow and atom.args[0].exp == 2:
            found.append((tidy(atom - Expectation(atom.args[0].base) ** 2), NONNEGATIVE))
        return found

    return [] if atom.has(sp.I) else context.remember(("bounds", atom), search)


def sign(expression: sp.Expr, context: Context) -> Signs:
    """The sign of a combination of expectations, from that of the same one of their variables."""
    atoms = {atom for atom in generators(expression) if isinstance(atom, Expectation)}
    if not atoms or any(len(atom.args) > 1 for atom in atoms) or is_random(expression):
        return probabilities.sign(expression, context)
    variable = expression
    for atom in atoms:
        if not (line := linear(expression, atom)) or atoms & set(generators(line[0])):
            raise Unproved("a sign is not known")
        variable += line[0] * (atom.args[0] - atom)
    found = signs.possible(tidy(variable), surely(context).asking(("average", expression)))
    return ANY if found >= NONZERO else found
