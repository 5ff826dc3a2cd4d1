"""The conditions of a result, for given numbers and perhaps a given claim law."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import cache, lru_cache
from itertools import pairwise

import sympy as sp
from sympy import exp, oo

from symrisk.errors import NoAnswer, SymriskError
from symrisk.kernel import ranges
from symrisk.kernel.conditions import conflicts
from symrisk.kernel.exact import facts
from symrisk.kernel.instances import is_explicit, is_pointwise, is_rational
from symrisk.kernel.working import is_shown
from symrisk.language import (
    Expectation,
    Finite,
    ForAll,
    Property,
    Statement,
    as_written,
    computed,
    free_symbols,
    heads,
    names,
    prime,
    same,
    substitute,
)
from symrisk.latex.printer import plain
from symrisk.notation import M, X, c, f, lam, psi, x
from symrisk.numeric.balls import Unevaluable
from symrisk.numeric.bounded import with_bounds
from symrisk.numeric.evaluation import satisfied
from symrisk.risk.laws import Law
from symrisk.risk.laws.decay import limit_at
from symrisk.risk.laws.stretches import Stretch, stretches
from symrisk.risk.parameters import simplified
from symrisk.risk.ruin import AnyClaims, CramerLundberg

# A condition as the result states it, and an explicit statement that is part of what it says.
Condition = tuple[Statement, Statement]
_AT = sp.Symbol("a")
_UNKNOWN = Property("what is not shown")


@cache
def _of_any_claims() -> dict[str, Statement]:
    with as_written():
        return AnyClaims()._conditions()


def truth(condition: Statement) -> bool | None:
    """Of one with no letter in it. None if it is neither shown nor seen to fail."""
    if isinstance(condition, sp.Or):
        found = [truth(part) for part in condition.args]
        return any(found) or (None if None in found else False)
    if isinstance(condition, sp.Eq) and not is_pointwise(condition):  # no enclosure can show it
        return is_shown(condition, ()) or None
    with suppress(Unevaluable, ZeroDivisionError):
        return satisfied(with_bounds(condition), {})
    return is_shown(condition, ()) or None


def require(
    id: str, conditions: Sequence[Condition], point: Mapping[sp.Symbol, sp.Expr], has_a_law: bool
) -> None:
    """Each one must be shown. If it has letters with no value, it must not rule them all out."""
    left: dict[Statement, Statement] = {}
    for stated, meant in conditions:
        there = substitute(meant, point)
        if free_symbols(there) or not (is_explicit(there) or has_a_law):
            left[there] = stated
        elif not (found := truth(there) if is_explicit(there) else None):
            cause = "fails" if found is False else "could not be shown"
            raise NoAnswer(f"{id} holds only if {plain(stated)}, which {cause} here")
    if (impossible := _impossible(tuple(left))) is not None:
        stated = " and ".join(dict.fromkeys(plain(left[each]) for each in impossible))
        raise NoAnswer(f"{id} holds only if {stated}, which these numbers rule out")


@lru_cache(maxsize=256)
def _impossible(conditions: tuple[Statement, ...]) -> Sequence[Statement] | None:
    """Those that cannot hold together, whatever their letters stand for."""
    solvable = (
        each
        for each in filter(is_pointwise, conditions)
        if not isinstance(each, sp.Eq) or all(map(is_rational, each.args))
    )
    for group in ranges.linked(solvable):
        if not ranges.can_hold(group):
            return group
    general = _of_any_claims().values()
    own = [each for each in conditions if each not in general]
    if not any(heads(each) or not is_pointwise(each) for each in own):
        return None
    with computed():
        found = conflicts.conflict(own, [each for each in conditions if each in general])
    return None if found is None else [each for each in own if names(each) & names(found)] or own


def for_a_law(condition: Statement, law: Law) -> list[Statement] | None:
    """What a condition on f, S, M, X or ψ comes to for this law, if the law's own formulas tell."""
    general = _of_any_claims()
    if condition == general["continuous"]:
        return [sp.true if _has_a_continuous_density(law) else _UNKNOWN]
    if condition == general["mean"]:
        return [law.moment_exists(1)]
    if condition in general.values() and heads(condition):
        return []  # they hold of any law with a continuous density
    if isinstance(condition, ForAll):
        return _on_a_half_line(condition, law)
    for form, meaning in _forms(law):
        for binding in facts.bindings(form, [_AT], condition):
            if same(substitute(form, binding), condition):
                return meaning(binding.get(_AT, sp.S.One))
    return None


def _forms(law: Law) -> list[tuple[Statement, Callable[[sp.Expr], list[Statement]]]]:
    def moment(order: sp.Expr) -> list[Statement]:
        return [law.moment_exists(order)]

    def mgf(at: sp.Expr) -> list[Statement]:
        return [law.mgf_exists(at)]

    def ruin_transform(at: sp.Expr) -> list[Statement]:
        process = CramerLundberg(claims=law, intensity=lam, premium=c)
        return [law.mgf_exists(at), process._ruin_transform_exists(at)]

    with as_written():
        return [
            (sp.Eq(sp.Integral(exp(_AT * x) * f(x), (x, 0, oo)), M(_AT)), mgf),
            (sp.Eq(Expectation(exp(_AT * X)), M(_AT)), mgf),
            (M(_AT) > 0, mgf),
            (Finite(prime(M)(_AT)), lambda at: [at < law._abscissa]),
            (Finite(sp.Integral(x**_AT * f(x), (x, 0, oo))), moment),
            (Finite(sp.Integral(x * f(x), (x, 0, oo))), moment),
            (Finite(Expectation(X)), moment),
            (Finite(sp.Integral(exp(_AT * x) * psi(x), (x, 0, oo))), ruin_transform),
        ]


def _on_a_half_line(condition: ForAll, law: Law) -> list[Statement] | None:
    """The domain of an m.g.f. is an interval, so it is enough to look at the ends."""
    if len(condition.variables) != 1 or len(condition.conditions) != 1:
        return None
    (t,), (bound,) = condition.variables, condition.conditions
    is_a_bound = isinstance(bound, sp.Lt | sp.Le) and bound.lhs == t
    if not is_a_bound or for_a_law(condition.body, law) != [law.mgf_exists(t)]:
        return None
    end = law.mgf_exists(bound.rhs) if isinstance(bound, sp.Le) else bound.rhs <= law._abscissa
    return [sp.true if simplified(law._left_abscissa) == -oo else sp.false, end]


def _has_a_continuous_density(law: Law) -> bool:
    """On x ≥ 0, where all its mass has to be. A density is continuous within each of its cases."""
    if not law._continuous or not truth(law._lowest >= 0):
        return False
    with computed(), suppress(SymriskError):
        parts = stretches(Stretch(sp.S.Zero, oo, law.density(x)), (), "the density")
        start = limit_at(sp.S.Zero, "+", parts[0].formula, ())
        for before, after in pairwise(parts):
            left, right = (
                limit_at(after.low, *pair, ())
                for pair in (("-", before.formula), ("+", after.formula))
            )
            if left is None or right is None or not truth(sp.Eq(left, right, evaluate=False)):
                return False
        return start is not None and not start.is_infinite
    return False
