"""An expression in random variables with known laws, as an explicit one for the exact rules."""

from collections.abc import Mapping

import sympy as sp
from sympy.functions.elementary.piecewise import ExprCondPair

from symrisk.kernel.exact import effort
from symrisk.kernel.probability import reduction as r
from symrisk.kernel.probability.variables import (
    Atoms,
    Delta,
    Density,
    EndOfASet,
    Law,
    Ranked,
    Rounded,
    Variable,
    draws,
    replaced,
    variables_in,
    weights,
)
from symrisk.language import (
    At,
    Expectation,
    Functional,
    Indicator,
    ValueAtRisk,
    contains,
    free_symbols,
    minus,
    over,
    parts_of,
    plus,
    ranged,
    rebuild,
    size_of,
    substitute,
    times,
    with_parts,
)
from symrisk.numeric import balls
from symrisk.numeric.evaluation import enclose, satisfied

_NONE: r.Drawn = frozenset()
_SPECIAL = (Functional, Indicator, Delta, Rounded, Ranked, Variable, EndOfASet)


def lowered(node: sp.Basic) -> sp.Basic:
    """Raises `Irreducible` if some part has no explicit form."""
    if not any(isinstance(part, _SPECIAL) for part in parts_of(node)):
        return node
    effort.spend()
    match node:
        case Rounded():
            return node.args[0]
        case Expectation(args=(body,)):
            return _mean(body)
        case Expectation(args=(body, given)):
            factors = weights(given)
            return over(_mean(times(body, *factors)), _mean(r.product(factors)))
        case Density():
            return _mean(r.product(weights(node.args[0])))
        case ValueAtRisk():
            return _quantile(*node.args)
        case Indicator():
            return _where(lowered(node.args[0]), sp.S.One)
        case Delta():
            return _where(rebuild(sp.Eq, map(lowered, node.args)), sp.S.One)
        case At(args=(body, x, point)) if variables_in(node) and not point.is_infinite:
            return lowered(substitute(body, {x: lowered(point)}))
        case Ranked():
            return _ranked(*node.args)
        case sp.Sum() | sp.Product() if (terms := _written_out(node)) is not None:
            return lowered(terms)
        case sp.Mul():
            return _product(node)
        case Variable() | EndOfASet():
            raise r.Irreducible
    return with_parts(node, map(lowered, node.args))


def _product(node: sp.Mul) -> sp.Expr:
    """A factor that is 0 spares the others, which need not exist there."""
    factors = []
    for factor in sorted(node.args, key=size_of):
        factors.append(lowered(factor))
        if variables_in(factor) and _exactly(factors[-1]) == 0:
            return sp.S.Zero
    return times(*factors)


def _exactly(node: sp.Basic) -> sp.Rational | None:
    """The value, if it is a rational number that plain arithmetic gives."""
    if (
        node.is_Rational
        or free_symbols(node)
        or contains(node, *_SPECIAL, sp.Integral, sp.Sum, sp.Limit)
    ):
        return node if node.is_Rational else None
    try:
        found = enclose(node, {}, 64)
    except (balls.Unevaluable, ZeroDivisionError):
        return None
    return sp.Rational(int(found.p), int(found.q)) if hasattr(found, "q") else None


def _simplified(node: sp.Expr) -> sp.Expr:
    return node if (number := _exactly(node)) is None else number


def _where(condition: sp.Basic, value: sp.Expr, otherwise: sp.Expr = sp.S.Zero) -> sp.Expr:
    if not free_symbols(condition):
        try:
            return value if satisfied(condition, {}) else otherwise
        except (balls.Unevaluable, ZeroDivisionError):
            raise r.Irreducible from None
    cases = ((value, condition), (otherwise, sp.true))
    return rebuild(sp.Piecewise, [rebuild(ExprCondPair, case) for case in cases])


def _written_out(node: sp.Expr) -> sp.Expr | None:
    """A sum over random terms, if it is finite, or is cut short by the mass of a finite law."""
    term, (i, first, last) = node.args
    if not variables_in(term):
        return None
    if last is sp.oo and isinstance(node, sp.Sum):
        atoms = (_last_atom(factor, i) for factor in r.factors_of(term))
        last = min((atom for atom in atoms if atom is not None), default=last)
    ends = [_exactly(lowered(end)) if not end.is_infinite else None for end in (first, last)]
    if any(end is None or not end.is_Integer for end in ends):
        return None
    return r.unrolled(ranged(type(node), term, i, *ends))


def _last_atom(factor: sp.Expr, i: sp.Symbol) -> sp.Expr | None:
    event = factor.args[0] if isinstance(factor, Expectation | Density) else None
    event = event.args[0] if isinstance(event, Indicator) else event
    if isinstance(event, sp.Eq) and len(factor.args) == 1 and event.args[1] == i:
        count = event.args[0]
        if isinstance(count, Variable) and isinstance(count.law, Atoms):
            values = count.law.args[0]
            return sp.ceiling(max(values)) if all(x.is_Rational for x in values) else None
    return None


def _ranked(rank: sp.Expr, terms: sp.Basic) -> sp.Expr:
    if isinstance(terms, sp.Sum):
        raise r.Irreducible
    place, values = _exactly(lowered(rank)), [lowered(term) for term in terms]
    if place == 1 or place == len(values):
        return rebuild(sp.Min if place == 1 else sp.Max, values) if len(values) > 1 else values[0]
    numbers = [_exactly(value) for value in values]
    if place is None or None in numbers or not 1 <= place <= len(values):
        raise r.Irreducible
    return sorted(x for x in numbers if x is not None)[int(place) - 1]


def _mean(body: sp.Expr) -> sp.Expr:
    """A drawn variable is replaced by its value, so that none is ever `drawn` for the rules."""
    effort.spend(2)
    match r.next_rule(body, _NONE, collapse=any(isinstance(v.law, Law) for v in draws(body))):
        case r.Known():
            return _simplified(lowered(body))
        case r.Terms(terms):
            return _simplified(plus(*map(_mean, terms)))
        case r.Factors(factors):
            return _simplified(times(*map(_mean, factors)))
        case r.Termwise():
            term, span = body.args
            return lowered(rebuild(sp.Sum, (Expectation(term), span)))
        case r.Rewrite(other):
            return _mean(other)
        case r.Fix(numbers):
            values = [_exactly(lowered(number)) for number in numbers]
            if any(value is None or not value.is_Integer for value in values):
                raise r.Irreducible
            return _mean(r.fixed(body, numbers, tuple(int(x or 0) for x in values), _NONE))
        case r.Draw(variable):
            return _over(variable, body)
        case r.Pin(variable, function, value, rest):
            return _pinned(variable, function, lowered(value), rest)


def _given(body: sp.Expr, variable: Variable, value: sp.Expr) -> sp.Expr:
    return _mean(replaced(body, {variable: value}))


def _atoms(law: sp.Basic) -> list[tuple[sp.Expr, sp.Expr]]:
    if not isinstance(law, Atoms):
        raise r.Irreducible
    total = plus(0, *law.args[1])
    return [
        (lowered(x), _simplified(lowered(over(w, total)))) for x, w in zip(*law.args, strict=True)
    ]


def _formula(law: Law, formula: sp.Expr, at: sp.Expr = sp.S.Zero) -> sp.Expr:
    return _simplified(lowered(law.formula(formula, at))) if not formula.is_infinite else formula


def _over(variable: Variable, body: sp.Expr) -> sp.Expr:
    law = variable.law
    if not isinstance(law, Law):
        terms = (times(mass, _given(body, variable, x)) for x, mass in _atoms(law))
        return _simplified(plus(0, *terms))
    family = law.family
    low, high = (_formula(law, end) for end in (family.low, family.high))
    if (tail := _as_a_tail(variable, body, low, high)) is not None:
        return tail
    name = f"#{variable.name}{len(free_symbols(body))}{size_of(body)}"
    x = sp.Symbol(name, integer=True) if family.discrete else sp.Symbol(name)
    term = times(_formula(law, family.density, x), _given(body, variable, x))
    return ranged(sp.Sum if family.discrete else sp.Integral, term, x, low, high)


def _as_a_tail(variable: Variable, body: sp.Expr, low: sp.Expr, high: sp.Expr) -> sp.Expr | None:
    """P(X ≤ x) and its like, by the law's own d.f."""
    event, cdf = body.args[0] if isinstance(body, Indicator) else None, variable.law.family.cdf
    if not isinstance(event, sp.Lt | sp.Le | sp.Gt | sp.Ge) or not variable.is_continuous:
        return None
    if cdf is None or variable not in event.args or draws(body) != {variable}:
        return None
    is_left = event.args[0] == variable
    if draws(bound := event.args[is_left]):
        return None
    x = lowered(bound)
    found = _formula(variable.law, cdf, x)
    found = found if high.is_infinite else _where(rebuild(sp.Lt, (x, high)), found, sp.S.One)
    found = found if low.is_infinite else _where(rebuild(sp.Gt, (x, low)), found)
    return found if isinstance(event, sp.Lt | sp.Le) == is_left else minus(1, found)


def _pinned(variable: Variable, function: sp.Expr, value: sp.Expr, rest: sp.Expr) -> sp.Expr:
    law = variable.law
    if function != variable:
        raise r.Irreducible
    if not isinstance(law, Law):
        terms = (
            _where(rebuild(sp.Eq, (value, x)), times(mass, _given(rest, variable, x)))
            for x, mass in _atoms(law)
        )
        return _simplified(plus(0, *terms))
    found = times(_formula(law, law.family.density, value), _given(rest, variable, value))
    if law.family.discrete and not all(x.is_integer for x in free_symbols(value)):
        raise r.Irreducible
    if law.family.discrete and not free_symbols(value):
        found = _where(rebuild(sp.Eq, (rebuild(sp.floor, [value]), value)), found)
    for kind, end in ((sp.Le, law.family.high), (sp.Ge, law.family.low)):
        if not end.is_infinite:
            found = _where(rebuild(kind, (value, _formula(law, end))), found)
    return found


def _quantile(loss: sp.Expr, level: sp.Expr) -> sp.Expr:
    if isinstance(loss, Variable) and draws(loss) == {loss} and isinstance(loss.law, Law):
        if loss.law.family.quantile is None:
            raise r.Irreducible
        return _formula(loss.law, loss.law.family.quantile, lowered(level))
    values = sorted(_possible_values(loss))
    found = values[-1]
    for x in reversed(values[:-1]):
        cdf = _mean(Indicator(rebuild(sp.Le, (loss, x))))
        found = _where(rebuild(sp.Le, (lowered(level), cdf)), x, found)
    return found


def _possible_values(loss: sp.Expr) -> set[sp.Rational]:
    if not (free := draws(loss)):
        if (number := _exactly(lowered(loss))) is None:
            raise r.Irreducible
        return {number}
    variable = min(free, key=lambda v: (len(draws(v)), v.name, size_of(v)))
    values = (_possible_values(replaced(loss, {variable: x})) for x, _ in _atoms(variable.law))
    return set().union(*values)


def at_point(node: sp.Basic, point: Mapping[sp.Symbol, sp.Rational]) -> sp.Basic:
    return lowered(substitute(node, point))
