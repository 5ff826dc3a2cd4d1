"""E, P, Var and their like, and the events and conditions within them."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

import sympy as sp

from symrisk.kernel.probability.models import Trait
from symrisk.kernel.probability.variables import ARBITRARY, Variable, conjuncts, draws, variables_in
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
    power,
    ranged,
    rebuild,
    substitute,
    times,
    together,
)
from symrisk.latex import tree as t
from symrisk.latex.limits import Refused, Unreadable
from symrisk.notes.elaborate import dots, functions
from symrisk.notes.elaborate.member import symbol_named
from symrisk.notes.scope.patterns import (
    OPERATORS,
    Head,
    bracket_of,
    call_in,
    head_in,
    is_relation,
    listed,
    operator_of,
    split,
    text_of,
    unbracketed,
)

if TYPE_CHECKING:
    from symrisk.notes.elaborate.resolution import Resolver

Mean = Callable[[sp.Expr], sp.Expr]
_BY_CUSTOM = {("mu", 1): "E", ("sigma", 1): "SD", ("sigma", 2): "Cov"}
_IN_WORDS = {"E": "mean", "SD": "standard deviation", "Cov": "covariance"}


@contextmanager
def averaging(of: Resolver) -> Iterator[None]:
    """Within this block a capital letter is a random variable."""
    of.within_a_mean += 1
    try:
        yield
    finally:
        of.within_a_mean -= 1


def at_random(value: sp.Expr, x: sp.Symbol, point: sp.Expr) -> sp.Expr:
    """`value` at x = `point`. A mean in it must not average a random point."""
    is_captured = draws(point) and contains(value, Functional, sp.Derivative)
    return At(value, x, point) if is_captured else substitute(value, {x: point})


def applied(of: Resolver, node: t.Node) -> sp.Expr | None:
    """E[X] or Var X. In E(X − μ)² the power may be inside."""
    inner = node.base if isinstance(node, t.Power) else node
    if not isinstance(inner, t.Apply) or not (call := call_in(inner)) or not operator_of(*call):
        return None
    head, content = call
    if not isinstance(node, t.Power):
        return _or_opaque(of, node, head, content)
    is_a_sum = isinstance(content, t.Terms | t.Operator) and bracket_of(inner.argument) is not None
    is_round = isinstance(inner.argument, t.Bracket) and inner.argument.pair == "()"
    if OPERATORS[head.letter] != "E" or isinstance(content, t.Joined) or not (is_a_sum or is_round):
        return None
    if of.choices.choose(("the power is outside", node)) == (0 if is_a_sum and is_round else 1):
        return _or_opaque(of, node, head, t.Power(inner.argument, node.exponent))
    return None


def called(of: Resolver, factor: t.Node, following: t.Node) -> sp.Expr | None:
    """P(…), V(…) or TVaR_p(…): a head, and a bracket as the next factor."""
    head, bracket = head_in(factor), bracket_of(following)
    if not (head and bracket and operator_of(head, bracket.content)) or head.name in of.bound:
        return None
    value = _or_opaque(of, t.Adjacent((factor, bracket)), head, bracket.content)
    return of.with_scripts(value, bracket, following)


def customary_moment(of: Resolver, head: Head) -> sp.Expr | None:
    """μ_X, σ_X or σ_XY, in a step that speaks of those variables."""
    names = head.index.factors if isinstance(head.index, t.Adjacent) else listed(head.index)
    letters = [x.name.upper() for x in names if isinstance(x, t.Letter)]
    operator = _BY_CUSTOM.get((head.letter, len(names)))
    if not operator or len(letters) < len(names) or not set(letters) <= of.random:
        return None
    if of.choices.choose("a letter with a variable below it is no moment"):
        return None
    of.guessed.add(f"{head.name} is the {_IN_WORDS[operator]} of {' and '.join(letters)}")
    with averaging(of):
        return _MOMENTS[operator](Expectation, *(of(t.Letter(x)) for x in letters))


def _or_opaque(of: Resolver, node: t.Node, head: Head, content: t.Node) -> sp.Expr:
    try:
        value = _operator(of, head, content)
    except Refused:
        raise
    except Unreadable:
        return of.unknown(node)
    return power(value, of(head.exponent)) if head.exponent else value


def _operator(of: Resolver, head: Head, content: t.Node) -> sp.Expr:
    name = OPERATORS[head.letter]
    main, *given = split(content, "|")
    if len(given) > 1:
        raise Unreadable("it has several bars")
    if name in ("VaR", "TVaR", "CTE"):
        if not head.index or given:
            raise Unreadable("a risk measure has no level")
        level = of(head.index)
        with averaging(of):
            return risk_measure(of, name, of(main), level)
    with averaging(of):
        operands = [Indicator(event(of, main))] if name == "P" else list(map(of, listed(main)))
        events, variables = conditioning(of, given[0]) if given else ([], {})
    if head.label and not (
        head.index and (inner := head_in(head.index)) and inner.letter[0].isupper()
    ):
        events.append(named_event(of, t.Subscript(t.Word("under"), head.label, head.index)))
    if len(operands) != (2 if name in ("Cov", "Corr") else 1):
        raise Unreadable("an operator has too many arguments")
    if not (draws(together(*operands)) or events or name == "E"):
        raise Unreadable("nothing in it is known to be random")
    _check_processes(together(*operands, *events))
    condition = [functions.all_of(events)] if events else []
    value = _MOMENTS[name](lambda body: Expectation(body, *condition), *operands)
    for x, variable in variables.items():
        value = At(value, x, variable)
    return value


def _check_processes(node: sp.Basic) -> None:
    """The values of a Poisson process at two times are not independent, as two variables are."""
    times_by_name: dict[str, set[sp.Basic]] = {}
    for variable in draws(node):
        if variable.name.endswith("(·)"):
            times_by_name.setdefault(variable.name, set()).add(variable)
    for found in times_by_name.values():
        spans = [variable.index for variable in found]
        if len(spans) > 2 or (
            len(spans) == 2 and spans[0][1] != spans[1][0] and spans[0][0] != spans[1][1]
        ):
            raise Unreadable("it needs the law of a process at several times")


def _covariance(mean: Mean, x: sp.Expr, y: sp.Expr) -> sp.Expr:
    return minus(mean(power(x, 2) if x is y else times(x, y)), times(mean(x), mean(y)))


def _deviation(mean: Mean, x: sp.Expr) -> sp.Expr:
    return power(_covariance(mean, x, x), sp.S.Half)


_MOMENTS: dict[str, Callable[..., sp.Expr]] = {
    "E": lambda mean, x: mean(x),
    "P": lambda mean, x: mean(x),
    "Var": lambda mean, x: _covariance(mean, x, x),
    "Cov": _covariance,
    "SD": _deviation,
    "Corr": lambda mean, x, y: over(
        _covariance(mean, x, y), times(_deviation(mean, x), _deviation(mean, y))
    ),
    "Sk": lambda mean, x: over(mean(power(minus(x, mean(x)), 3)), power(_deviation(mean, x), 3)),
}


def risk_measure(of: Resolver, name: str, loss: sp.Expr, level: sp.Expr) -> sp.Expr:
    if not draws(loss):
        raise Unreadable("nothing in it is known to be random")
    if free_symbols(level) and not free_symbols(level) & of.dummies:
        of.conditions += [rebuild(sp.Gt, (level, sp.S.Zero)), rebuild(sp.Lt, (level, sp.S.One))]
    quantile = ValueAtRisk(loss, level)
    if name == "CTE":
        return Expectation(loss, rebuild(sp.Gt, (loss, quantile)))
    excess = Expectation(rebuild(sp.Max, (minus(loss, quantile), sp.S.Zero)))
    return quantile if name == "VaR" else plus(quantile, over(excess, minus(1, level)))


def conditioning(of: Resolver, node: t.Node) -> tuple[list[sp.Basic], dict[sp.Symbol, sp.Expr]]:
    """What follows a bar: events, and for each variable a symbol that stands for its value."""
    events, variables = [], dict[sp.Symbol, sp.Expr]()
    parts = listed(node)
    if any(map(is_relation, parts)) and not all(map(is_relation, parts)) and t.DOTS in parts:
        return [event(of, node)], {}
    for part in parts:
        head = head_in(part) or (call_in(part) or [None])[0]
        is_named = head and (head.letter in of.notation.events or isinstance(part, t.Word))
        if part == t.DOTS:
            raise Unreadable("it conditions on a whole sample")
        if is_relation(unbracketed(part)) or is_named or not head:
            events.append(event(of, part))
            continue
        if (value := of.bound.get(head.name)) is not None or not of.is_random(head):
            raise Unreadable(f"{head.name} is not known to be random")
        x = symbol_named(f"#given{of.within_a_mean}{len(variables)}")
        variables[x] = value = of(part)
        events.append(rebuild(sp.Eq, (value, x)))
    return events, variables


def event(of: Resolver, node: t.Node) -> sp.Basic:
    node = unbracketed(node)
    parts = listed(node)
    if t.DOTS in parts and len(parts) > 2 and is_relation(parts[-1]):
        return _for_each_index(of, parts)
    if len(parts) > 1 and not (
        is_relation(parts[0]) != is_relation(parts[-1]) and _is_a_list(of, parts)
    ):
        return functions.all_of([event(of, part) for part in parts])
    match node:
        case t.Joined(joints, items) if set(joints) in ({"∩"}, {"∪"}, {"∧"}, {"∨"}):
            combined = functions.all_of if joints[0] in "∩∧" else functions.any_of
            return combined([event(of, item) for item in items])
        case t.Joined(("∖",), (first, second)):
            return rebuild(sp.And, (event(of, first), rebuild(sp.Not, [event(of, second)])))
        case t.Power(base, t.Letter("c" | "C")) | t.Marked(base, "bar" | "'"):
            return rebuild(sp.Not, [event(of, base)])
        case t.Letter(name) if name.endswith("bar") and of.within_a_mean:
            return rebuild(sp.Not, [event(of, t.Letter(name.removesuffix("bar")))])
        case t.Joined(("=",), (left, t.Terms(("±", *signs), terms))):
            values = (t.Terms((sign, *signs), terms) for sign in "+-")
            return functions.any_of([event(of, t.Joined(("=",), (left, x))) for x in values])
    if isinstance(node, t.Joined) and node.items[-1] == t.INFINITY and len(node.items) == 2:
        raise Unreadable("a variable that may be infinite has no example")
    if is_relation(node) or not of.within_a_mean:
        return _with_counts(of, functions.condition(of, node))
    if isinstance(node, t.Joined | t.Operator) or t.DOTS in t.walk(node):
        raise Unreadable("an event is not read")
    return named_event(of, node)


def _is_a_list(of: Resolver, parts: list[t.Node]) -> bool:
    """As in `X = 1, 2` and `X, Y ≤ x`, but not in `X = 1, R`."""
    names = (head_in(part) for part in parts if not is_relation(part))
    return not any(head and head.letter in of.notation.events for head in names)


def _with_counts(of: Resolver, condition: sp.Basic) -> sp.Basic:
    """In N = n, n is a whole number, unless it is the variable of an integral."""
    for part in conjuncts(condition):
        if isinstance(part, sp.Eq) and draws(part):
            values = [side for side in part.args if not draws(side)]
            is_continuous = any(v.is_continuous for v in draws(part))
            symbols = frozenset().union(*map(of.symbols_in, values))
            if not is_continuous and all(x.is_integer for x in symbols & of.dummies):
                of.counts.update(
                    x.name
                    for x in symbols - of.dummies
                    if len(symbols) == 1 or x.name[0] in "ijklmnxy"
                )
                for v in draws(part) if any(x.is_integer for x in symbols) else ():
                    of.traits[v.name].add(Trait.COUNT)
    return condition


def _for_each_index(of: Resolver, parts: list[t.Node]) -> sp.Basic:
    """X_1 ≤ x, …, X_n ≤ x, which may also be written X_1, …, X_n ≤ x."""
    last = parts[-1]
    assert isinstance(last, t.Joined)
    parts = [
        part
        if part == t.DOTS or is_relation(part)
        else t.Joined(last.joints, (part, *last.items[1:]))
        for part in parts
    ]
    general = dots.general_term(of, parts, lambda part: Indicator(event(of, part)))
    return rebuild(sp.Eq, (ranged(sp.Product, *general), sp.S.One))


def named_event(of: Resolver, node: t.Node) -> sp.Basic:
    head = head_in(node)
    indices = of.indices(head) if head else None
    name = head.stem if head and indices else text_of(node)
    if not indices and not t.free_names(node).isdisjoint(of.bound):
        indices = [of.bound[x] for x in sorted(t.free_names(node) & of.bound.keys())]
    of.traits[name].add(Trait.EVENT)
    return rebuild(sp.Eq, (Variable.of(name, ARBITRARY, *indices or ()), sp.S.One))


def note_random_sums(of: Resolver, node: sp.Basic) -> list[str]:
    """By custom the terms of a random sum are i.i.d., and independent of their number."""
    notes = []
    for total in (part for part in parts_of(node) if isinstance(part, sp.Sum)):
        if counts := draws(total.args[1]):
            terms = sorted({v.name for v in variables_in(total.args[0]) if v.index})
            for name in terms:
                of.traits[name] |= {Trait.INDEPENDENT, Trait.ALIKE}
            for count in counts:
                of.traits[count.name] |= {Trait.INDEPENDENT, Trait.COUNT, Trait.NONNEGATIVE}
            notes += terms
    return notes
