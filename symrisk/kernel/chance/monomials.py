"""A function of random variables as a sum of products, and those as powers times exponentials."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from itertools import product

import sympy as sp

from symrisk.kernel.chance import arithmetic as a
from symrisk.kernel.chance.arithmetic import ONE, ZERO, Stuck
from symrisk.kernel.chance.variables import randoms
from symrisk.language import ranged, substitute

_HIGHEST_POWER = 6
_MOST_TERMS = 300


def factors_of(node: sp.Expr) -> list[sp.Expr]:
    """With e^(X+Y) as e^X·e^Y, and the indicator of A ∩ B as a product too."""
    if not randoms(node):
        return [node]
    if isinstance(node, sp.Mul):
        return [factor for part in node.args for factor in factors_of(part)]
    if isinstance(event := a.event_of(node), sp.And):
        return [a.indicator(part) for part in event.args]
    if isinstance(node, sp.exp):
        return [a.exp(term) for term in _terms(node.args[0])]
    if isinstance(node, sp.Pow) and not randoms(node.base):
        return [a.raised(node.base, term) for term in _terms(node.exp)]
    if isinstance(node, sp.Pow) and node.exp.is_Integer:
        parts = factors_of(node.base)
        if len(parts) > 1:
            return [f for part in parts for f in factors_of(a.raised(part, node.exp))]
        if isinstance(node.base, sp.exp):
            return factors_of(a.exp(a.mul(node.exp, node.base.args[0])))
        if isinstance(node.base, sp.Pow) and node.base.exp.is_Integer:
            return [a.raised(node.base.base, a.mul(node.base.exp, node.exp))]
        if a.event_of(node.base) is not None and node.exp.p > 0:
            return parts
    return [node]


def _terms(node: sp.Expr) -> list[sp.Expr]:
    """With constant factors distributed, so that each term has its own random part."""
    if isinstance(node, sp.Add) and randoms(node):
        return merged([term for part in node.args for term in _terms(part)])
    varying = [part for part in node.args if randoms(part)]
    if isinstance(node, sp.Mul) and len(varying) == 1:
        rest = [part for part in node.args if not randoms(part)]
        return [a.mul(*rest, term) for term in _terms(varying[0])]
    return [node]


def merged(terms: list[sp.Expr]) -> list[sp.Expr]:
    """The constants as one term, and sums over the same range as one sum."""
    constants: list[sp.Expr] = []
    others: list[sp.Expr] = []
    sums: dict[tuple[sp.Expr, ...], list[sp.Expr]] = defaultdict(list)
    for term in terms:
        varying = [f for f in sp.Mul.make_args(term) if randoms(f)]
        if len(varying) == 1 and isinstance(varying[0], sp.Sum):
            sums[varying[0].args[1][1:]].append(term)
        else:
            (others if varying else constants).append(term)
    for ends, alike in sums.items():
        i = sp.Symbol(f"#{len(ends[1].atoms(sp.Symbol))}{len(alike)}", integer=True)
        joint = ranged(sp.Sum, a.add(*(_summand(term, i) for term in alike)), i, *ends)
        others.append(joint if len(alike) > 1 else alike[0])
    return others + ([a.add(*constants)] if constants else [])


def _summand(term: sp.Expr, i: sp.Symbol) -> sp.Expr:
    return a.mul(
        *(
            substitute(f.args[0], {f.args[1][0]: i}) if randoms(f) else f
            for f in sp.Mul.make_args(term)
        )
    )


def expanded(factors: list[sp.Expr]) -> list[sp.Expr] | None:
    """The terms of the product, if some factor is a sum or a small power of one."""
    choices: list[list[sp.Expr]] = []
    for factor in factors:
        base, order = factor.args if isinstance(factor, sp.Pow) else (factor, ONE)
        if isinstance(base, sp.Add) and order.is_Integer and 0 < order.p <= _HIGHEST_POWER:
            choices += [_terms(base)] * order.p
        else:
            choices.append([factor])
    if not any(isinstance(f.args[0] if f.is_Pow else f, sp.Add) for f in factors):
        return None
    if [choice[0] for choice in choices if len(choice) == 1] == factors:
        return None
    count: Counter[frozenset[tuple[sp.Expr, int]]] = Counter()
    for number, chosen in enumerate(product(*choices)):
        if number > 10 * _MOST_TERMS:
            raise Stuck("it has too many terms")
        count[frozenset(Counter(chosen).items())] += 1
    return [
        a.mul(times, *(a.raised(f, k) for f, k in sorted(powers, key=lambda pair: hash(pair[0]))))
        for powers, times in count.items()
    ]


@dataclass(frozen=True)
class Monomial:
    """unit^order · e^(rate·unit) · base^unit."""

    unit: sp.Expr
    order: sp.Expr = ZERO
    rate: sp.Expr = ZERO
    base: sp.Expr = ONE

    def at(self, unit: sp.Expr, order: sp.Expr | int) -> sp.Expr:
        tilt = a.mul(a.exp(a.mul(self.rate, unit)), a.raised(self.base, unit))
        return a.mul(a.raised(unit, order), tilt)

    @property
    def is_a_power(self) -> bool:
        return self.rate is ZERO and self.base is ONE


def monomial_in(unit: sp.Expr, factors: list[sp.Expr]) -> Monomial | None:
    orders, rates, bases = [], [], []
    for factor in factors:
        if factor == unit or (factor.is_Pow and factor.base == unit and not randoms(factor.exp)):
            orders.append(ONE if factor == unit else factor.exp)
            continue
        is_exp = isinstance(factor, sp.exp)
        if not (is_exp or (factor.is_Pow and not randoms(factor.base))):
            return None
        line = a.linear(factor.args[-1], unit)
        if not line or line[1] is not ZERO or randoms(line[0]):
            return None
        if is_exp:
            rates.append(line[0])
        else:
            bases.append(a.raised(factor.base, line[0]))
    return Monomial(unit, a.add(*orders), a.add(*rates), a.mul(*bases))
