"""Relations that hold between means, probabilities and quantiles."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import combinations, product

import sympy as sp
from sympy.core.relational import Relational

from symrisk.kernel.exact import events, expectations, facts, finiteness, normal, prover, signs
from symrisk.kernel.exact.atoms import generators
from symrisk.kernel.exact.context import Context
from symrisk.kernel.exact.failure import ANY, Unproved, having, signs_of, succeeds
from symrisk.kernel.exact.rational import linear
from symrisk.language import (
    Concave,
    Convex,
    Covariance,
    Expectation,
    Finite,
    HasMass,
    Probability,
    Statement,
    ValueAtRisk,
    Variance,
    conjuncts,
    function,
    is_random,
    minus,
    plus,
    power,
    ranged,
    rebuild,
    substitute,
    times,
)

_MOST_EVENTS = 4


def of_laws(statement: Statement, context: Context) -> Iterator[Statement]:
    """What the variances, quantiles and conditional means in a statement come to by definition."""
    for term in dict.fromkeys(facts.exposed(statement)):
        with suppress(Unproved):
            if isinstance(term, Variance | Covariance):
                yield from _of_a_covariance(term, statement, context)
            elif isinstance(term, ValueAtRisk):
                for event, order in ((sp.Le, sp.Ge), (sp.Lt, sp.Le)):
                    chance = Probability(rebuild(event, (term.args[0], term)))
                    yield rebuild(order, (chance, term.args[1]))
            elif isinstance(term, Expectation) and finiteness.follows(term, statement, context):
                yield from _given_an_event(term, context)
            elif isinstance(term, Probability):
                yield from _of_a_count(normal.finite(term, context), context)


def _of_a_covariance(term: sp.Expr, statement: Statement, context: Context) -> Iterator[Statement]:
    if finiteness.follows(term, statement, context):
        both, left, right = expectations.moments(term)
        yield from map(Finite, (both, left, right))
        yield rebuild(sp.Eq, (term, minus(both, times(left, right))))


def _given_an_event(mean: Expectation, context: Context) -> Iterator[Statement]:
    body, *given = mean.args
    if given and isinstance(event := given[0], Relational) and is_random(body):
        (outcome, values), *others = events.outcomes(context, body, event)
        edges = list(_values_at_edges(body, [event], context))
        inside = outcome.given(events.at_outcome(event, values))
        for order in () if others else (sp.Ge, sp.Le):
            if (bound := _best(events.at_outcome(body, values), order, edges, inside)) is not None:
                yield rebuild(order, (mean, bound))


def _of_a_count(chance: sp.Expr, context: Context) -> Iterator[Statement]:
    """P(N ≤ a) is a sum of masses."""
    for event in (atom.args[0] for atom in generators(chance) if isinstance(atom, Probability)):
        if not isinstance(event, sp.Le | sp.Lt) or not event.rhs.is_Rational:
            continue
        last = sp.floor(event.rhs) if isinstance(event, sp.Le) else sp.ceiling(event.rhs) - 1
        for law in context.known:
            if isinstance(law, HasMass) and len(law.args) == 5 and law.args[1] == event.lhs:
                _, _, mass, low, high = law.args
                total = ranged(
                    sp.Sum, mass.expr, mass.variables[0], low, rebuild(sp.Min, (last, high))
                )
                yield rebuild(sp.Eq, (Probability(event), total))


def relations(atoms: Sequence[sp.Expr], context: Context) -> Iterator[Statement]:
    """Between these normal forms, of which the means are finite."""
    plain = [atom for atom in atoms if len(atom.args) == 1 and not atom.has(sp.I)]
    means = [atom for atom in plain if isinstance(atom, Expectation)]
    chances = [atom for atom in plain if isinstance(atom, Probability) and _parts(atom)]
    yield from _by_cauchy_and_schwarz(means)
    for mean in means:
        yield from _by_jensen(mean, context)
    with suppress(Unproved):
        yield from _by_cells(chances[:_MOST_EVENTS], means, context)


def _parts(chance: Probability) -> tuple[Statement, ...]:
    parts = conjuncts(chance.args[0])
    return parts if all(isinstance(part, Relational) for part in parts) else ()


def _by_cauchy_and_schwarz(means: list[sp.Expr]) -> Iterator[Statement]:
    squared = [m.args[0].base for m in means if m.args[0].is_Pow and m.args[0].exp == 2]
    for a, b in combinations(squared, 2):
        yield rebuild(sp.Le, (power(Covariance(a, b), 2), times(Variance(a), Variance(b))))


def _by_jensen(mean: sp.Expr, context: Context) -> Iterator[Statement]:
    variable, *others = dict.fromkeys(events.variables(mean.args[0]))
    if others or mean.args[0] == variable:
        return
    if not succeeds(partial(normal.finite, Expectation(variable), context)):
        return
    x = sp.Dummy("x")
    g = events.at_outcome(mean.args[0], {variable: x})
    is_positive = succeeds(partial(prover.require, rebuild(sp.Ge, (variable, sp.S.Zero)), context))
    for shape, order in ((Convex, sp.Ge), (Concave, sp.Le)):
        if succeeds(
            partial(prover.require, shape(g, (x, 0 if is_positive else -sp.oo, sp.oo)), context)
        ):
            yield rebuild(order, (mean, substitute(g, {x: Expectation(variable)})))


def _by_cells(
    chances: list[sp.Expr], means: list[sp.Expr], context: Context
) -> Iterator[Statement]:
    """The events cut the outcomes into cells, each with a mass. A probability adds up masses, and
    a mean lies between the sums of mass times a bound on the cell."""
    splits = list(dict.fromkeys(part for chance in chances for part in _parts(chance)))[
        :_MOST_EVENTS
    ]
    chances = [chance for chance in chances if set(_parts(chance)) <= set(splits)]
    sure = [s for s in context.known if isinstance(s, Relational) and is_random(s)]
    (outcome, values), *others = events.outcomes(context, *splits, *(m.args[0] for m in means))
    if others:
        return  # a time that may be ∞
    gaps = [minus(*events.at_outcome(split, values).args) for split in splits]
    cells = {}
    for truths in product((True, False), repeat=len(splits)):
        sides = (
            signs_of(s) if t else ANY - signs_of(s) for s, t in zip(splits, truths, strict=True)
        )
        if (inside := _narrowed(outcome, list(map(having, gaps, sides)))) is not None:
            happening = {split for split, true in zip(splits, truths, strict=True) if true}
            cells[function(f"mass {truths}")()] = happening, inside
    yield from (rebuild(sp.Ge, (mass, sp.S.Zero)) for mass in cells)
    yield rebuild(sp.Eq, (plus(0, *cells), sp.S.One))
    for chance in chances:
        masses = (
            mass for mass, (happening, _) in cells.items() if set(_parts(chance)) <= happening
        )
        yield rebuild(sp.Eq, (chance, plus(0, *masses)))
    for mean, order in product(means, (sp.Ge, sp.Le)):
        candidates = [*_values_at_edges(mean.args[0], (*splits, *sure), context), sp.S.Zero]
        body = events.at_outcome(mean.args[0], values)
        bounds = {
            mass: _best(body, order, candidates, inside) for mass, (_, inside) in cells.items()
        }
        if None not in bounds.values():
            yield rebuild(order, (mean, plus(0, *(times(*pair) for pair in bounds.items()))))


def _narrowed(context: Context, conditions: list[Relational]) -> Context | None:
    """None if they are shown to leave no outcome."""
    for condition in conditions:
        if not signs.possible(normal.finite(condition.lhs, context), context) & signs_of(condition):
            return None
        context = context.given(condition)
    return context


def _values_at_edges(
    body: sp.Expr, relations: Sequence[Statement], context: Context
) -> Iterator[sp.Expr]:
    """Of a function of one variable, where a relation about that variable changes its truth."""
    variable, *others = dict.fromkeys(events.variables(body))
    for relation in () if others else relations:
        with suppress(Unproved):
            line = linear(normal.finite(minus(*relation.args), context), variable)
            if line and not is_random(line[1]):
                yield normal.finite(events.at_outcome(body, {variable: line[1]}), context)


def _best(body: sp.Expr, order: type, candidates: list[sp.Expr], cell: Context) -> sp.Expr | None:
    """The closest of the candidates that is shown to bound the body throughout the cell."""
    best = None
    for bound in dict.fromkeys(candidates):
        needed = [(body, bound), *([] if best is None else [(bound, best)])]
        if all(succeeds(partial(prover.require, rebuild(order, pair), cell)) for pair in needed):
            best = bound
    return best
