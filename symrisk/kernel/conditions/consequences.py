"""Plain relations that follow from laws, shapes and statements about all values."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import combinations, permutations, product

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational

from symrisk.kernel.conditions import averages
from symrisk.kernel.exact import (
    events,
    facts,
    finiteness,
    integrals,
    limits,
    normal,
    prover,
    shapes,
    signs,
    sums,
)
from symrisk.kernel.exact.atoms import familiar, is_infinite
from symrisk.kernel.exact.context import Context
from symrisk.kernel.exact.failure import Unproved, succeeds
from symrisk.kernel.exact.rational import linear, tidy
from symrisk.language import (
    Continuous,
    Decreasing,
    Finite,
    ForAll,
    HasMass,
    Increasing,
    Independent,
    IsACount,
    OnAnInterval,
    Probability,
    Statement,
    Variance,
    free_symbols,
    heads,
    is_random,
    minus,
    over,
    plus,
    prime,
    quantified,
    ranged,
    rebuild,
    same,
    substitute,
    times,
    together,
)
from symrisk.language.densities import HasDensity

_NUMBERS = tuple(map(sp.Rational, ("0", "1", "2", "1/2", "-1", "7")))
_MOST_POINTS = 10


def points_in(statements: Sequence[Statement]) -> list[sp.Expr]:
    """Where the statements apply their functions, and a few numbers if they are about a range."""
    whole = together(*statements)
    arguments = [a for p in facts.applications(whole) for a in p.args if not is_random(a)]
    numbers = _NUMBERS if whole.has(ForAll, OnAnInterval) else _NUMBERS[:1]
    return list(dict.fromkeys([*arguments, *numbers]))[:_MOST_POINTS]


def of(statement: Statement, points: Sequence[sp.Expr], context: Context) -> Iterator[Statement]:
    """Relations, and statements that a term is finite, with no quantifier."""
    statement = facts.as_relation(statement)
    if isinstance(statement, Relational | Finite):
        yield statement
        yield from _of_a_sure_relation(statement, context)
        yield from _of_finite_terms(statement, context)
        yield from averages.of_laws(statement, context)
    elif isinstance(statement, ForAll):
        for instance in _instances(quantified(statement), points, context):
            yield from of(instance, points, context)
    elif isinstance(statement, HasDensity | HasMass):
        yield from _of_a_law(statement, context)
    elif isinstance(statement, Independent):
        yield from _of_independence(*statement.args[1:3])
    elif isinstance(statement, Continuous):
        yield from _of_continuity(statement, points, context)
    elif type(statement) in shapes.SHAPES:
        yield from _of_a_shape(statement, points, context)


def _instances(fact: ForAll, points: Sequence[sp.Expr], context: Context) -> Iterator[Statement]:
    """Several variables take fewer points each."""
    count = len(fact.variables)
    for values in product(points[: max(2, _MOST_POINTS // max(1, count) ** 2 + 1)], repeat=count):
        with suppress(Unproved):
            yield facts.instance(fact, dict(zip(fact.variables, values, strict=True)), context)


def _laws(variable: sp.Expr, context: Context) -> list[Statement]:
    """The unconditional ones."""
    laws = (s for s in context.known if isinstance(s, HasDensity | HasMass))
    return [law for law in laws if law.args[1] == variable and len(law.args) == 5]


def _of_a_sure_relation(statement: Statement, context: Context) -> Iterator[Statement]:
    """It has probability 1, and holds at each value of a count that has a mass."""
    if not isinstance(statement, Relational) or not is_random(statement):
        return
    yield rebuild(sp.Eq, (Probability(statement), sp.S.One))
    variable, *others = dict.fromkeys(events.variables(statement))
    for law in () if others else _laws(variable, context):
        _, _, mass, low, high = law.args
        for value in (plus(low, step) for step in (0, 1, 2, 7) if isinstance(law, HasMass)):
            chance = substitute(mass.expr, {mass.variables[0]: value})
            needed = rebuild(sp.Le, (value, high)), rebuild(sp.Gt, (chance, sp.S.Zero))
            if all(succeeds(partial(prover.require, each, context)) for each in needed):
                yield events.at_outcome(statement, {variable: value})


def _of_a_law(law: Statement, context: Context) -> Iterator[Statement]:
    """Its masses are not negative and add up to 1, the variable is within its ends, and it has no
    other law."""
    _, variable, formula, low, high, *given = law.args
    if given:
        return
    (x,), has_density = formula.variables, isinstance(law, HasDensity)
    kind = sp.Integral if has_density else sp.Sum
    yield rebuild(sp.Eq, (ranged(kind, formula.expr, x, low, high), sp.S.One))
    yield Finite(ranged(kind, times(1, *_factors_in(x, formula.expr)), x, low, high))
    for value in () if has_density else (low, plus(low, 1)):
        if _is_below(value, high, context, sp.Le):
            yield rebuild(sp.Ge, (substitute(formula.expr, {x: value}), sp.S.Zero))
    yield from (rebuild(sp.Le, pair) for pair in ((low, variable), (variable, high)))
    if has_density and facts.is_known(IsACount(variable), context):
        yield _ABSURD
    for other in _laws(variable, context):
        if type(other) is not type(law):
            yield _ABSURD
        elif not same(other, law):
            yield from _of_two_laws(law, other, context)


def _factors_in(x: sp.Symbol, formula: sp.Expr) -> list[sp.Expr]:
    """Without the norming constant, which may have no value for a parameter out of range."""
    if formula.is_Mul:
        return [factor for part in formula.args for factor in _factors_in(x, part)]
    return [formula] if x in free_symbols(formula) else []


_ABSURD = rebuild(sp.Eq, (sp.S.Zero, sp.S.One))


def _of_two_laws(law: Statement, other: Statement, context: Context) -> Iterator[Statement]:
    """Their masses agree, or their densities, wherever both are formulas without cases."""
    if law.args[2].has(sp.Piecewise) or other.args[2].has(sp.Piecewise):
        return
    _, _, _, low, high = law.args
    if isinstance(law, HasDensity):
        yield from (rebuild(sp.Eq, pair) for pair in zip(law.args[3:], other.args[3:], strict=True))
        if heads(law.args[2]) or heads(other.args[2]):
            return
    middle = [over(plus(times(n, low), high), n + 1) for n in (1, 2)]
    less = sp.Lt if isinstance(law, HasDensity) else sp.Le
    for point in (*(plus(low, n) for n in (0, 1, 2)), *middle, *_NUMBERS):
        with suppress(Unproved):
            values = []
            for _, _, formula, start, end in (law.args, other.args):
                facts.require_admissible(formula.variables[0], point, context)
                for pair in ((start, point), (point, end)):
                    prover.require(rebuild(less, pair), context)
                values.append(substitute(formula.expr, {formula.variables[0]: point}))
            yield rebuild(sp.Eq, values)


def _of_independence(a: sp.Expr, b: sp.Expr) -> Iterator[Statement]:
    if same(a, b):  # then it is constant
        yield rebuild(sp.Eq, (Variance(a), sp.S.Zero))
    both = [rebuild(sp.Le, (variable, sp.S.One)) for variable in (a, b)]
    yield rebuild(sp.Eq, (Probability(rebuild(sp.And, both)), times(*map(Probability, both))))


def _is_below(a: sp.Expr, b: sp.Expr, context: Context, kind: type = sp.Lt) -> bool:
    return succeeds(partial(prover.require, rebuild(kind, (a, b)), context))


def _of_continuity(
    statement: Statement, points: Sequence[sp.Expr], context: Context
) -> Iterator[Statement]:
    """It matters only for a function that an equation gives by cases."""
    body, (x, low, high) = statement.args
    if any(s.has(sp.Piecewise) and heads(s) & heads(body) for s in context.known):
        for point, side in product(points, (1, -1)):
            if _is_below(low, point, context) and _is_below(point, high, context):
                limit = limits.one_sided(body, x, point, side)
                yield rebuild(sp.Eq, (limit, substitute(body, {x: point})))


def of_slopes(
    conditions: Sequence[Statement],
    points: Sequence[sp.Expr],
    equations: Sequence[Statement],
    context: Context,
) -> Iterator[Statement]:
    """g(x) − bx is monotone where g′ is known to keep to one side of b."""
    applied = {p.func for p in facts.applications(together(*conditions)) if len(p.args) == 1}
    bodies = [quantified(s).body for s in context.known]
    x = sp.Dummy("x")
    for head in sorted(applied, key=str):
        about = [s for s in bodies if isinstance(s, Relational) and s.lhs.func == prime(head)]
        slopes = dict.fromkeys(s.rhs if s.rhs.is_Rational else sp.S.Zero for s in about)
        for slope, (a, b), shape in product(
            slopes, permutations(points, 2), (Increasing, Decreasing)
        ):
            statement = shape(minus(head(x), times(slope, x)), (x, a, b))
            is_shown = partial(prover.require, statement, context, equations)
            if _is_below(a, b, context) and succeeds(is_shown):
                yield from _of_a_shape(statement, (a, b), context)


def _of_a_shape(
    statement: Statement, points: Sequence[sp.Expr], context: Context
) -> Iterator[Statement]:
    """The order of its values at two points, or of the slopes of its chords between three."""
    body, (x, low, high) = statement.args
    order, direction = shapes.SHAPES[type(statement)]

    inside = [
        p
        for p in points
        if _is_below(low, p, context, sp.Le) and _is_below(p, high, context, sp.Le)
    ]
    pairs = [(a, b) for pair in combinations(inside, 2) for a, b in (pair, pair[::-1])]
    pairs = [(a, b) for a, b in pairs if _is_below(a, b, context)]
    for point in (p for p in inside if _is_below(low, p, context) and _is_below(p, high, context)):
        if isinstance(body, AppliedUndef) and body.args == (x,):
            slope = prime(body.func, order + 1)(point)
            if facts.derivative_exists(slope, context):
                yield rebuild(sp.Ge, (times(direction, slope), sp.S.Zero))
    rises = {
        (a, b): times(direction, minus(substitute(body, {x: b}), substitute(body, {x: a})))
        for a, b in pairs
    }
    for (a, b), rise in rises.items():
        if not order:
            yield rebuild(sp.Ge, (rise, sp.S.Zero))
        for c in (end for start, end in pairs if order and start == b):
            yield rebuild(sp.Le, (over(rise, minus(b, a)), over(rises[b, c], minus(c, b))))


def _of_finite_terms(statement: Statement, context: Context) -> Iterator[Statement]:
    """A known bound on a function bounds an integral of it, or a sum."""
    for term in facts.exposed(statement):
        is_abstract = isinstance(term, sp.Integral | sp.Sum) and heads(term)
        if is_abstract and finiteness.follows(term, statement, context):
            with suppress(Unproved):
                yield from (_of_a_sum if isinstance(term, sp.Sum) else _of_an_integral)(
                    term, context
                )


def _of_an_integral(term: sp.Integral, context: Context) -> Iterator[Statement]:
    span = integrals.Range.of(term, context)
    for side, bound in _bounds(span.body, span.x, span.open):
        yield from _compared(times(span.orientation, term), side, span.integral(bound), context)


def _of_a_sum(term: sp.Sum, context: Context) -> Iterator[Statement]:
    span = sums.Range.of(term, context)
    for side, bound in _bounds(span.body, span.k, span.inside):
        yield from _compared(
            term, side, ranged(sp.Sum, bound, span.k, span.low, span.high), context
        )
    if span.high is sp.oo:  # terms of one sign add up to at least the first few
        side = signs.weak(normal.finite(span.body, span.inside), span.inside)
        first = (span.at(span.body, span.low + j) for j in range(3))
        yield from _compared(term, side, plus(*first), context)


def _compared(term: sp.Expr, side: int, other: sp.Expr, context: Context) -> Iterator[Statement]:
    """A finite term lies on this side of the other, which then cannot be infinite that way."""
    with suppress(Unproved):
        if not is_infinite(value := normal.form(other, context)):
            yield rebuild(sp.Ge if side > 0 else sp.Le, (term, value))
        elif side * value > 0:
            yield Finite(other)


def _bounds(written: sp.Expr, x: sp.Symbol, inside: Context) -> Iterator[tuple[int, sp.Expr]]:
    """Other formulas in x, each with the side of it on which this one lies."""
    body = normal.finite(written, inside)
    for value in (p for p in facts.exposed(body) if isinstance(p, AppliedUndef)):
        for gap, _ in facts.inequalities_about(value, inside) if x in free_symbols(value) else ():
            if line := linear(gap, value):
                with suppress(Unproved):
                    bound = normal.finite(substitute(body, {value: line[1]}), inside)
                    yield signs.weak(tidy(body - bound), inside), familiar(bound)
