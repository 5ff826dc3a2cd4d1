"""A formula with cases, cut into the stretches on which it has none."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cmp_to_key
from itertools import pairwise

import sympy as sp
from sympy import oo

from symrisk.errors import SymriskError
from symrisk.kernel.working import verdict_on
from symrisk.language import Statement, ranged, rebuild
from symrisk.notation import x
from symrisk.risk.laws.pieces import decided

_WITH_CASES = (sp.Abs, sp.Min, sp.Max, sp.Heaviside, sp.sign)


@dataclass(frozen=True)
class Stretch:
    low: sp.Expr
    high: sp.Expr
    formula: sp.Expr  # in x

    def around(self, point: sp.Expr) -> tuple[Statement, ...]:
        """That the point lies inside."""
        sides = (sp.Gt, self.low), (sp.Lt, self.high)
        return tuple(rebuild(kind, (point, end)) for kind, end in sides if not end.is_infinite)

    def middle(self) -> sp.Expr:
        if self.low is -oo:
            return sp.S.Zero if self.high is oo else self.high - 1
        return self.low + 1 if self.high is oo else (self.low + self.high) / 2

    def integral(self, weight: sp.Expr | int = 1) -> sp.Expr:
        return ranged(sp.Integral, weight * self.formula, x, self.low, self.high)


def stretches(whole: Stretch, given: Sequence[Statement], name: str) -> list[Stretch]:
    """In their order. The conditions `given` must fix that order."""

    def below(a: sp.Expr, b: sp.Expr) -> bool:
        if (found := _truth(sp.Lt(a, b), given)) is None:
            raise SymriskError(f"{name} needs the order of {a} and {b}: state it with `assuming`")
        return found

    if not below(whole.low, whole.high):
        raise SymriskError(f"{name} needs low < high, and {whole.low} is not below {whole.high}")
    try:
        formula = whole.formula.replace(
            lambda e: isinstance(e, _WITH_CASES) and e.has(x), _by_cases
        )
    except TypeError as error:  # SymPy's refusal to compare
        raise SymriskError(f"{name} has no real value in one of its cases") from error
    points = {point for order in formula.atoms(sp.Rel) for point in _turning_points(order, name)}
    cuts = [p for p in points if below(whole.low, p) and below(p, whole.high)]
    cuts.sort(key=cmp_to_key(lambda a, b: -1 if below(a, b) else 1))
    found: list[Stretch] = []
    for low, high in pairwise([whole.low, *cuts, whole.high]):
        middle, truths = Stretch(low, high, formula).middle(), {}
        for order in formula.atoms(sp.Rel):
            truths[order] = _truth(order.subs(x, middle), given)
        if None in truths.values() or (branch := _chosen(formula, truths)).has(sp.nan):
            raise SymriskError(f"no case of {name} is known to apply between {low} and {high}")
        if found and found[-1].formula == branch and branch.is_polynomial(x):
            low = found.pop().low
        found.append(Stretch(low, high, branch))
    return found


def _truth(condition: Statement, given: Sequence[Statement]) -> bool | None:
    if (condition := decided(condition)) in (sp.true, sp.false):
        return bool(condition)
    if verdict_on(condition, given).confirmed:
        return True
    return False if verdict_on(condition.negated, given).confirmed else None


def _by_cases(node: sp.Expr) -> sp.Expr:
    first, *rest = node.args
    if isinstance(node, sp.Min | sp.Max):
        other = _by_cases(node.func(*rest)) if len(rest) > 1 else rest[0]
        less, more = (first, other) if isinstance(node, sp.Min) else (other, first)
        return sp.Piecewise((less, first < other), (more, True))
    left, right = {sp.Abs: (-first, first), sp.sign: (-1, 1), sp.Heaviside: (0, 1)}[node.func]
    return sp.Piecewise((left, first < 0), (right, True))


def _turning_points(order: sp.Rel, name: str) -> list[sp.Expr]:
    """A rational function can change its sign only at a zero or a pole."""
    points = []
    for part in sp.together(order.lhs - order.rhs).as_numer_denom():
        low_degree = part.is_polynomial(x) and all(
            abs(p.exp) <= 20 for p in part.atoms(sp.Pow) if p.has(x)
        )
        roots = sp.roots(part, x, multiple=True) if low_degree else None
        if roots is None or (part.has(x) and len(roots) < sp.degree(part, x)):
            raise SymriskError(f"{name} has the case {order}: write it as a bound on x")
        points += [root for root in roots if root.is_real is not False]
    return points


def _chosen(formula: sp.Expr, truths: dict[sp.Rel, bool | None]) -> sp.Expr:
    return formula.xreplace(
        {order: sp.true if true else sp.false for order, true in truths.items()}
    )
