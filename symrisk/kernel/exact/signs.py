"""The signs that a normal form can have.

The answer is always a superset of the truth. For a complex expression, {−1, 1} says only that it
is not zero.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache, lru_cache, reduce
from itertools import chain, product
from typing import TYPE_CHECKING

import sympy as sp
from sympy.core.function import AppliedUndef

from symrisk.kernel.exact import (
    counts,
    expectations,
    facts,
    integrals,
    limits,
    open_sums,
    powers,
    probes,
)
from symrisk.kernel.exact.atoms import (
    Exp,
    Log,
    Power,
    atoms_of,
    familiar,
    generators,
    is_infinite,
    rank,
)
from symrisk.kernel.exact.failure import (
    ANY,
    NEGATIVE,
    NONNEGATIVE,
    NONPOSITIVE,
    NONZERO,
    POSITIVE,
    Signs,
    Undefined,
    Unproved,
    having,
)
from symrisk.kernel.exact.rational import divided, factors, linear, quotient, replaced, tidy
from symrisk.language import Expectation, Indicator, Probability, free_symbols, heads, minus
from symrisk.numeric import balls
from symrisk.numeric.evaluation import enclose

if TYPE_CHECKING:
    from symrisk.kernel.exact.context import Context

DEPTH = 4  # how many known inequalities one argument may chain together


def possible(expression: sp.Expr, context: Context, depth: int = DEPTH) -> Signs:
    if expression.is_Rational or is_infinite(expression):
        size = expression.p if expression.is_Rational else 1 if expression is sp.oo else -1
        return frozenset({(size > 0) - (size < 0)})
    question = ("signs", expression, depth)
    keeper = context if heads(expression) or depth == DEPTH else context.asker or context
    return keeper.remember(question, lambda: _narrowed(expression, context, depth))


def within(expression: sp.Expr, wanted: Signs, context: Context) -> bool:
    """Whether the sign is shown to be one of those wanted. Short arguments are tried first."""
    for depth in range(DEPTH + 1):
        found = possible(expression, context, depth)
        if found <= wanted or not found & wanted:
            break
    return found <= wanted


def is_nonzero(expression: sp.Expr, context: Context) -> bool:
    return within(expression, NONZERO, context)


def require(expression: sp.Expr, wanted: Signs, context: Context) -> None:
    """A side condition, without which a member might not exist."""
    if within(expression, wanted, context):
        return
    found = possible(expression, context)
    pivot = doubt(expression, context).pivot
    if wanted == NONZERO and pivot is not None and found & wanted:
        vanishing = (f for f, n in factors(expression)[1] if n > 0 and not is_nonzero(f, context))
        expression = pivot = next(vanishing, expression)
    if not found & wanted:
        raise Undefined("a member is not defined", needs=having(expression, wanted))
    raise Unproved("a side condition is not shown", needs=having(expression, wanted), pivot=pivot)


def definite(expression: sp.Expr, context: Context) -> int:
    if len(found := possible(expression, context)) != 1:
        raise doubt(expression, context)
    return min(found)


def weak(expression: sp.Expr, context: Context) -> int:
    """1 if the expression is ≥ 0, and −1 if it is ≤ 0."""
    found = possible(expression, context)
    if found <= NONNEGATIVE or found <= NONPOSITIVE:
        return 1 if found <= NONNEGATIVE else -1
    raise doubt(expression, context)


def doubt(expression: sp.Expr, context: Context) -> Unproved:
    parts = [] if is_infinite(expression) else factors(expression)[1]
    unknown = (factor for factor, _ in parts if len(possible(factor, context)) > 1)
    return Unproved("a sign is not known", pivot=next(unknown, expression))


@cache
def _times(a: Signs, b: Signs) -> Signs:
    return frozenset(x * y for x, y in product(a, b))


@cache
def _plus(a: Signs, b: Signs) -> Signs:
    return frozenset().union(*(ANY if x * y < 0 else {x or y} for x, y in product(a, b)))


def _narrowed(expression: sp.Expr, context: Context, depth: int) -> Signs:
    found = possible(expression, context, 1) if depth == DEPTH else ANY  # most signs are plain
    if len(found) == 1:
        return found
    for more in _evidence(expression, context, depth):
        found &= more
        if len(found) <= 1:
            break
    return found or ANY  # no sign at all: the context is empty, and nothing rests on it


def _evidence(expression: sp.Expr, context: Context, depth: int) -> Iterator[Signs]:
    if expression.has(sp.I):
        parts = factors(expression)[1]
        if all(
            f is sp.I or isinstance(f, Exp) or (not f.has(sp.I) and is_nonzero(f, context))
            for f, _ in parts
        ):
            yield NONZERO
        return
    if not free_symbols(expression) and not heads(expression):
        with suppress(balls.Unevaluable):
            yield frozenset({balls.sign(enclose(familiar(expression), {}, 600))})
    yield _from_structure(expression, context, depth)
    number, parts = factors(expression)
    sums = [(factor, n) for factor, n in parts if not isinstance(factor, Exp)]
    progress = len(sums) != 1 or sums[0][1] != 1 or not sums[0][0].is_Add
    if parts != ((expression, 1),) and (progress or (depth and len(parts) > 1)):
        each = (_of_power(possible(f, context, depth - (not progress)), n) for f, n in parts)
        yield reduce(_times, each, possible(number, context))
    if depth:
        hopeless = depth > 1 and probes.changes_sign(
            expression, context.inequalities, lambda atom: bounds_on(atom, context)
        )
        further = 0 if hopeless else depth - 1  # it may still be known not to be 0
        yield from _from_inequalities(expression, context, further)
        with suppress(Unproved):
            yield from _by_comparison(expression, context, further)
    if depth == DEPTH:
        with suppress(Unproved):
            yield limits.eventual_sign(expression, context)
        with suppress(Unproved):
            yield integrals.pointwise_sign(expression, context)
        with suppress(Unproved):
            yield expectations.sign(expression, context)


def _of_power(base: Signs, n: int) -> Signs:
    return frozenset(sign ** abs(n) for sign in base if sign or n > 0) or ANY


def _from_structure(node: sp.Expr, context: Context, depth: int) -> Signs:
    def of(part: sp.Expr) -> Signs:
        return possible(part, context, depth)

    if node.is_Add or node.is_Mul:
        return reduce(_plus if node.is_Add else _times, map(of, node.args))
    if node.is_Pow:
        return _of_power(of(node.base), int(node.exp))
    if isinstance(node, Exp | sp.gamma | sp.uppergamma):  # their atoms have positive arguments
        return POSITIVE
    if isinstance(node, Log):
        return of(tidy(node.args[0] - 1))
    if isinstance(node, Power):
        base = of(node.args[0])
        return base | POSITIVE
    if isinstance(node, sp.erf | sp.erfinv | sp.atan | sp.asin):
        return of(node.args[0])
    return ANY


def bounds_on(atom: sp.Expr, context: Context) -> Iterable[tuple[sp.Expr, Signs]]:
    """Inequalities about one atom: the range of its function, and what the facts say."""
    if isinstance(atom, AppliedUndef):
        own = [(atom, NONNEGATIVE)] if counts.is_count(atom, context) else []
        return chain(own, facts.inequalities_about(atom, context))
    if isinstance(atom, Probability | Indicator):
        return [(atom, NONNEGATIVE), (1 - atom, NONNEGATIVE)]
    if isinstance(atom, Expectation):
        return expectations.bounds(atom, context)
    if isinstance(atom, sp.Sum):
        return open_sums.bounds(atom, context)
    if isinstance(atom, sp.floor):
        return [(tidy(atom.args[0] - atom), NONNEGATIVE), (tidy(atom + 1 - atom.args[0]), POSITIVE)]
    if isinstance(atom, sp.sin | sp.cos | sp.erf | sp.atan):
        edge = sp.pi / 2 if isinstance(atom, sp.atan) else 1
        sign = NONNEGATIVE if isinstance(atom, sp.sin | sp.cos) else POSITIVE
        return [(edge - atom, sign), (edge + atom, sign)]
    return []


def _from_inequalities(expression: sp.Expr, context: Context, depth: int) -> Iterator[Signs]:
    """Divide by a g whose sign is known: expression = q·g + r, and q and r are simpler."""
    if quotient(expression)[1] != 1:
        return  # the factors are asked about one by one
    atoms = sorted(atoms_of(expression), key=rank)
    known = chain(context.inequalities, (b for atom in atoms for b in bounds_on(atom, context)))
    divisions = []
    for g, allowed in known:
        top, bottom = quotient(g)
        if atoms_of(expression).isdisjoint(atoms_of(top)):
            continue
        allowed = _times(allowed, possible(bottom, context, depth) - {0})
        divisions.append((top, allowed))
        if not all(isinstance(atom, Exp) for atom in atoms_of(expression) - atoms_of(top)):
            continue  # then it is no factor of g
        ratio = divided(expression, top)
        if all(part.is_Rational or isinstance(part, Exp) for part in sp.Mul.make_args(ratio)):
            yield _times(allowed, possible(ratio, context))
        elif quotient(cofactor := divided(sp.S.One, ratio))[1] == 1:  # it is a factor of g
            if (sign := possible(cofactor, context, min(depth, 2))) in (POSITIVE, NEGATIVE):
                yield _times(allowed, sign)
            elif 0 not in allowed:
                yield NONZERO
    for (g, allowed), atom in product(divisions, atoms):
        if (line := linear(g, atom)) and 0 not in possible(line[0], context, depth):
            q, r = _with_remainder(expression, g, atom, line[1])
            if (part := _times(possible(q, context, depth), allowed)) != ANY:
                yield _plus(part, possible(r, context, depth))


@lru_cache(maxsize=20_000)
def _with_remainder(
    expression: sp.Expr, g: sp.Expr, atom: sp.Expr, root: sp.Expr
) -> tuple[sp.Expr, sp.Expr]:
    """q and r, where g is linear in the atom, with that root."""
    r = tidy(replaced(expression, {atom: root}))
    return divided(minus(expression, r), g), r


def _by_comparison(expression: sp.Expr, context: Context, depth: int) -> Iterator[Signs]:
    """A − B has the sign of log A − log B, of e^A − e^B, and of A² − B²."""
    if not expression.is_Add or not expression.has(Exp, Log):
        return
    if all(isinstance(t.as_coeff_Mul()[1], Log) for t in expression.args):
        scale = sp.ilcm(1, *(t.as_coeff_Mul()[0].q for t in expression.args))
        yield possible(tidy(powers.exp(tidy(scale * expression)) - 1), context, depth)
    elif any(g.has(Exp) for g, _ in context.inequalities):  # x < e^a gives log x < a
        logs = [atom for atom in atoms_of(expression) if isinstance(atom, Log)]
        if len(logs) == 1 and (line := linear(expression, logs[0])) and line[0].is_Rational:
            yield possible(tidy(line[0] * (logs[0].args[0] - powers.exp(line[1]))), context, depth)
    if 2 < len(expression.args) <= 4:  # the rest may factor
        for term in expression.args:
            yield _plus(possible(term, context, depth), possible(expression - term, context, depth))
    roots = [g for g in generators(expression) if isinstance(g, Exp) and not tidy(g**2).has(Exp)]
    if roots and (line := linear(expression, roots[0])):
        a, b = tidy(line[0] * roots[0]), tidy(line[0] * line[1])
        if (sign := possible(a, context, depth)) in (POSITIVE, NEGATIVE) and sign == possible(
            b, context, depth
        ):
            yield _times(sign, possible(tidy(a**2 - b**2), context, depth))
    if sides := _about_an_exponential(expression):
        a, b = sides
        if (sign := possible(a, context, depth)) in (POSITIVE, NEGATIVE) and sign == possible(
            b, context, depth
        ):
            inner = context.asking(("logarithms", expression))
            yield _times(sign, possible(powers.log(tidy(a / b), inner), context, depth))


def _about_an_exponential(expression: sp.Expr) -> tuple[sp.Expr, sp.Expr] | None:
    """A and B for a sum A − B, each of which has one exponential factor at most."""
    exponentials = {g for g in generators(expression) if isinstance(g, Exp)}
    if exponentials and len(expression.args) == 2:
        return expression.args[0], -expression.args[1]
    if len(exponentials) == 1 and (line := linear(expression, atom := exponentials.pop())):
        return tidy(line[0] * atom), tidy(line[0] * line[1])
    return None
