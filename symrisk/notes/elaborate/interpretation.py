"""One step, under one set of choices, as a problem for the kernel."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from functools import partial

import sympy as sp

from symrisk.kernel.probability.models import Hypothesis, Trait, unknown_variables
from symrisk.kernel.probability.variables import Rounded, Variable, draws, variables_in
from symrisk.kernel.vectors.comparison import Problem
from symrisk.kernel.vectors.evaluation import is_formula
from symrisk.language import (
    Expectation,
    Functional,
    Indicator,
    contains,
    free_symbols,
    heads,
    minus,
    over,
    parts_of,
    plus,
    rebuild,
    substitute,
    times,
    together,
)
from symrisk.latex import tree as t
from symrisk.latex.limits import Refused, Unreadable
from symrisk.latex.readings import Choices
from symrisk.notes.elaborate import calculus, orders, probability, rounding, variables
from symrisk.notes.elaborate.functions import RELATIONS
from symrisk.notes.elaborate.member import rational, symbol_named
from symrisk.notes.elaborate.resolution import Resolver
from symrisk.notes.scope import bindings as b
from symrisk.notes.scope.bindings import Quality, Reach
from symrisk.notes.scope.goals import Goal, Task
from symrisk.notes.scope.patterns import (
    OPERATORS,
    call_in,
    is_explicit,
    law_in,
    letters_in,
    listed,
    operands_in,
    split,
)
from symrisk.notes.scope.scope import stem_of

Trees = tuple[t.Node, t.Node]
Sides = Callable[[Resolver, Goal, Trees], sp.Basic]
_OPERATORS = frozenset([*OPERATORS, "e"])
_ARROWS = ("→", "↑", "↓")
_TRAITS = {
    Quality.NONNEGATIVE: Trait.NONNEGATIVE,
    Quality.COUNT: Trait.COUNT,
    Quality.CONTINUOUS: Trait.CONTINUOUS,
    Quality.SIGNED: Trait.SIGNED,
    Quality.INDEPENDENT: Trait.INDEPENDENT,
    Quality.ALIKE: Trait.ALIKE,
}


class Mode(Enum):
    ALONE = auto()  # only what the step itself shows; E[X] and f(x) are opaque
    IN_CONTEXT = auto()  # with definitions and laws
    FROM_EQUATIONS = auto()  # with the equations before it, in opaque terms


@dataclass(frozen=True)
class Interpretation:
    problem: Problem
    mode: Mode
    trees: Trees = field(compare=False)
    choices: Choices = field(compare=False)
    used: frozenset[int] = field(compare=False)  # the places of the bindings that it rests on
    unresolved: frozenset[str] = field(compare=False)
    presumed: tuple[str, ...] = field(compare=False)  # what it takes for granted, by custom
    laws: tuple[str, ...] = field(compare=False)
    doubts: tuple[str, ...] = field(compare=False)  # each is a reason not to trust a failure
    far_fetched: str = field(compare=False)  # it may excuse a failure, but confirms nothing
    conventions: dict[int, int] = field(compare=False)
    tolerance: float = field(compare=False)  # half a unit of a member that is a printed decimal
    resolver: Resolver = field(compare=False)


def trees_of(task: Task, goal: Goal, choices: Choices) -> Trees:
    def chosen(number: int) -> t.Node:
        trees = task.members[number].trees
        return trees[choices.choose(("member", number), len(trees))]

    return chosen(goal.left), chosen(goal.right)


def interpret(
    task: Task,
    goal: Goal,
    mode: Mode,
    choices: Choices,
    trees: Trees | None = None,
    sides: Sides | None = None,
) -> Interpretation:
    """Other `trees` may stand for the members, and `sides` may make another relation of them."""
    integers = {name for r in goal.ranges if r.sign == b.INTEGER for name in t.free_names(r.left)}
    bindings = task.bindings if mode is not Mode.ALONE else ()
    of = Resolver(
        replace(task.notation, integers=frozenset(integers)),
        choices,
        bindings,
        mode is Mode.IN_CONTEXT,
    )
    of.calls_are_symbols = mode is Mode.FROM_EQUATIONS
    trees = trees or trees_of(task, goal, choices)
    # The value of a letter that stands on both sides could make them agree by mere chance.
    of.uses_values = letters_in(trees[0]) != letters_in(trees[1]) or not all(
        map(is_explicit, trees)
    )
    for tree in trees:
        of.errors |= rounding.errors_in(tree, of, is_a_member=True, roughly=goal.relation == "≈")
    relation = (sides or relation_of)(of, goal, trees)
    opaque, doubts = set(of.opaque), list(of.doubts)
    if of.uses_zero and all(map(letters_in, trees)) and not any(map(operands_in, trees)):
        of.far_fetched = "a letter in it is 0"
    if not sides and _uses_another_piece(of, goal, trees[0]):
        raise Unreadable("it gives one piece of a function")
    equations = list(_equations(of, relation, letters_in(trees[0]) | letters_in(trees[1]), mode))
    ranges, unread = _ranges(of, goal, together(relation, *equations), mode)
    customary = probability.note_random_sums(of, together(relation, *equations))
    relation, *conditions = of.finished(
        together(relation, *dict.fromkeys([*ranges, *of.conditions, *equations]))
    ).args
    whole = together(relation, *conditions)
    hypotheses, unresolved, presumed = _hypotheses(of, whole, customary)
    stated = frozenset(x for x in free_symbols(whole) if x.name in goal.stated - unread)
    is_rough = goal.relation == "≈"
    return Interpretation(
        Problem(relation, tuple(conditions), stated, hypotheses, is_rough),
        mode,
        trees,
        choices,
        frozenset(of.scope.used),
        frozenset(opaque | unresolved | of.lawless | of.unknown_sequences),
        (*sorted(of.guessed), *presumed),
        tuple(
            variables.shown(name, of.finished(law))
            for name, law in of.laws.items()
            if not draws(law)
        ),
        tuple(dict.fromkeys(doubts)),
        of.far_fetched,
        of.conventions,
        max((float(x.args[1]) for x in map(_figure_in, relation.args) if x is not None), default=0),
        of,
    )


def _uses_another_piece(of: Resolver, goal: Goal, left: t.Node) -> bool:
    """Whether f(x) on a range is taken from a definition in which x does not occur."""
    if not (call := call_in(left)) or not (x := t.name_of(call[1])):
        return False
    facts = (of.scope.bindings[place].fact for place in of.scope.used)
    own = (f for f in facts if isinstance(f, b.Definition) and f.head == left)
    is_bounded = any(x in _subjects(each) for each in goal.ranges)
    return is_bounded and any(x not in t.free_names(fact.bodies[0]) for fact in own)


def relation_with(
    reading: Interpretation, goal: Goal, trees: Trees, sides: Sides | None
) -> sp.Basic:
    """Just the relation, for members that differ little from those of a reading."""
    of = reading.resolver
    of.size, of.known = 0, {} if of.known is None else of.known
    return of.finished((sides or relation_of)(of, goal, trees))


def _figure_in(member: sp.Basic) -> Rounded | None:
    """The printed number, scaled, if the member is no more than that."""
    numbers = [part for part in parts_of(member) if isinstance(part, Rounded)]
    if isinstance(member, Rounded):
        return member
    if (
        len(numbers) == 1
        and member.is_Mul
        and numbers[0] in member.args
        and sp.S.NegativeOne in member.args
    ):
        return numbers[0] if len(member.args) == 2 else None
    return None


def member(of: Resolver, tree: t.Node) -> sp.Expr:
    figure = rounding.figure_of(tree)
    if figure and figure.goes_on:  # 0.88… is the middle of [0.88, 0.89], give or take
        half = rational(
            of.numeral(figure.number).unit / 2 * (not of.choices.choose("it is rounded"))
        )
        negative = isinstance(tree, t.Terms) and tree.signs == ("-",)
        return (minus if negative else plus)(of(rounding.without_dots(tree)), half)
    if figure and isinstance(tree, t.Marked) and of.choices.choose("% is a unit"):
        of.far_fetched = "the other member is in per cent already"
        return of(figure.number)
    value = of(tree)
    return sp.S.NegativeInfinity if value == times(-1, sp.oo) else value


def relation_of(of: Resolver, goal: Goal, trees: Trees) -> sp.Basic:
    """Each kind of step comes down to an equation or an inequality."""
    sign = goal.relation
    is_a_function = [isinstance(x, t.Apply) and x.function == t.Word("exp") for x in trees]
    laws = [
        law_in(tree) if sign[0] == "∼" or (sign[0] in "→≡≈" and not is_exp) else None
        for tree, is_exp in zip(trees, is_a_function, strict=True)
    ]
    if laws[1] or sign[1:] in ("d", "D", "L", "law", "loi"):
        return _in_law(of, goal, trees, laws)
    if sign in _ARROWS or sign == "∼":
        if not goal.limit:
            raise Unreadable("the limit that is meant is not named beside it")
        if sign == "∼":
            of.doubts.append("∼ may only mean that the orders agree")
            quotient = t.Fraction(*(t.Bracket("()", tree) for tree in trees))
            return rebuild(sp.Eq, (calculus.limit(of, quotient, *goal.limit), sp.S.One))
        return rebuild(sp.Eq, (calculus.limit(of, trees[0], *goal.limit), member(of, trees[1])))
    if sign == "=" and any(map(orders.has_orders, trees)):
        if not orders.has_orders(trees[1]):
            raise Unreadable("an o or O term has been dropped")
        return rebuild(sp.Eq, orders.remainder(of, trees, goal.limit))
    if sign not in (*RELATIONS, "≈", "≡", "∝", ":=", "=:"):
        raise Unreadable(f"the relation {sign} is not checked")
    left, right = (member(of, tree) for tree in trees)
    if sign == "∝":
        return _proportional(of, trees, left, right)
    if sign == "≈" and free_symbols(left) and free_symbols(right):
        raise Unreadable("an approximation between formulas is not checked")
    return rebuild(RELATIONS.get(sign, sp.Eq), _without_antiderivatives(of, sign, left, right))


def _without_antiderivatives(
    of: Resolver, sign: str, left: sp.Expr, right: sp.Expr
) -> tuple[sp.Expr, sp.Expr]:
    on_each_side = [calculus.antiderivative_variables(side) for side in (left, right)]
    if not any(on_each_side):
        return left, right
    x, *others = on_each_side[0] | on_each_side[1]
    if others or sign != "=" or x not in free_symbols(left) & free_symbols(right):
        raise Unreadable("an integral has no limits")
    if all(on_each_side):
        of.doubts.append("the integrals may be over a whole range that is not written")
    return calculus.differentiated(left, x), calculus.differentiated(right, x)


def _in_law(of: Resolver, goal: Goal, trees: Trees, laws: Sequence[b.NamedLaw | None]) -> sp.Basic:
    """Two laws are the same if their distribution functions are."""
    if not of.chance:
        raise Unreadable("it is about a law")
    x = symbol_named("x" if "x" not in letters_in(trees[0]) | letters_in(trees[1]) else "#x")

    def cdf(number: int) -> sp.Expr:
        with probability.averaging(of):
            loss = variables.of_a_law(of, law) if (law := laws[number]) else of(trees[number])
        if not draws(loss) or (laws[1] and unknown_variables(loss) and goal.relation[0] != "→"):
            raise Unreadable("it names a distribution")
        return Expectation(Indicator(rebuild(sp.Le, (loss, x))))

    if goal.relation[0] != "→":
        sides = cdf(0), cdf(1)
        if goal.relation == "≈":  # an approximating law has the same mean and variance
            sides = tuple(_mean_and_variance(side.args[0].args[0].args[0], x) for side in sides)
        return rebuild(sp.Eq, sides)
    if not goal.limit or not (name := t.name_of(goal.limit[0])) or goal.limit[2] != t.INFINITY:
        raise Unreadable("the limit that is meant is not named beside it")
    with of.binding(name, integer=name in "nmk") as n:
        sequence = cdf(0)
    return rebuild(sp.Eq, (rebuild(sp.Limit, (sequence, n, sp.oo, sp.Symbol("-"))), cdf(1)))


def _mean_and_variance(loss: sp.Expr, x: sp.Symbol) -> sp.Expr:
    mean = Expectation(loss)
    return plus(mean, times(x, minus(Expectation(times(loss, loss)), times(mean, mean))))


def _proportional(of: Resolver, trees: Trees, left: sp.Expr, right: sp.Expr) -> sp.Basic:
    """The ratio of the members is the same at two values of the variable."""
    shared = sorted(
        free_symbols(left) & free_symbols(right),
        key=lambda x: (x.name != of.notation.argument, x.name),
    )
    if not shared:
        raise Unreadable("the variable of a proportion is not clear")
    x = shared[
        0
        if shared[0].name == of.notation.argument
        else of.choices.choose("the variable of ∝", len(shared))
    ]
    moved = {x: symbol_named(x.name + "'", bool(x.is_integer))}
    return rebuild(
        sp.Eq, (over(left, substitute(left, moved)), over(right, substitute(right, moved)))
    )


def _equations(
    of: Resolver, relation: sp.Basic, letters: frozenset[str], mode: Mode
) -> Iterator[sp.Basic]:
    """Earlier equations that bear on the step, the oldest first."""
    found, symbols = [], {x.name for x in of.symbols_in(relation)}
    candidates = list(of.scope.all(b.Equation))
    letters = letters.union(*(of.scope.bindings[place].mentions for place in of.scope.used))
    only = (
        of.choices.choose("which equations", len(candidates) + 1)
        if mode is Mode.FROM_EQUATIONS
        else 0
    )
    for number, (place, fact) in enumerate(candidates, 1):
        binding = of.scope.bindings[place]
        if mode is Mode.IN_CONTEXT and not (
            binding.firm or binding.reach is Reach.ASSUMED or _gives_a_moment(fact)
        ):
            continue
        if mode is Mode.IN_CONTEXT and call_in(fact.left) and not operands_in(fact.left):
            continue  # it is a definition too
        if only not in (0, number) or not letters & binding.mentions - _OPERATORS:
            continue
        letters |= binding.mentions
        used = set(of.scope.used)
        if (equation := _quietly(of, partial(_equation, of, fact))) is None:
            of.scope.used = used
            continue
        names = {x.name for x in of.symbols_in(equation)}
        is_apt = bool(names & symbols) and not draws(equation)
        if is_apt and mode is Mode.IN_CONTEXT:
            is_idle = (
                variables_in(equation) != unknown_variables(equation)
                or not all(map(is_formula, equation.args[1:]))
                or contains(equation, sp.Sum)
            )
            is_apt = (
                not (is_idle or heads(of.finished(equation)))
                and of.scope.pick(("equation", place), [place]) is not None
            )
        if is_apt and not (heads(of.finished(equation)) and not is_formula(equation)):
            of.scope.used.add(place)
            symbols |= names
            found.append(equation)
        else:
            of.scope.used = used
    if mode is Mode.FROM_EQUATIONS and not found:
        raise Unreadable("no equation bears on it")
    return reversed(found)


def _equation(of: Resolver, fact: b.Equation) -> sp.Basic:
    trees = fact.left, fact.right
    for tree in trees:
        of.errors |= rounding.errors_in(tree, of, is_a_member=False)
    if any(map(orders.has_orders, trees)):
        if not of.calls_are_symbols:
            raise Unreadable("it has an o term")
        return rebuild(sp.Eq, orders.remainder(of, trees, None))
    sides = [of(tree) for tree in trees]
    if any(
        (side.has(sp.oo) and side.is_Atom) or calculus.antiderivative_variables(side)
        for side in sides
    ):
        raise Unreadable("it is no equation between numbers")
    return rebuild(sp.Eq, sides)


def _gives_a_moment(fact: b.Equation) -> bool:
    call = call_in(fact.left)
    return bool(
        call
        and call[0].letter in ("E", "Var", "SD")
        and is_explicit(fact.right)
        and letters_in(fact.right)
        and not isinstance(call[1], t.Joined | t.Terms)
    )


def _quietly(of: Resolver, read: Callable[[], sp.Basic]) -> sp.Basic | None:
    """Something beside the step, which adds nothing to its doubts and unknown terms."""
    kept = (
        of.opaque.copy(),
        list(of.doubts),
        of.far_fetched,
        set(of.guessed),
        list(of.conditions),
        dict(of.laws),
    )
    try:
        return read()
    except Refused:
        raise
    except Unreadable:
        return None
    finally:
        of.opaque, of.doubts, of.far_fetched, of.guessed, of.conditions, of.laws = kept


def _ranges(
    of: Resolver, goal: Goal, statement: sp.Basic, mode: Mode
) -> tuple[list[sp.Basic], set[str]]:
    """The conditions that reach the symbols of a statement, and the names in those not read."""
    names = {x.name for x in free_symbols(of.finished(statement))}
    ranges: list[tuple[int | None, b.Range]] = [(None, each) for each in goal.ranges]
    own = {t.name_of(side) for each in goal.ranges for side in (each.left, each.right)}
    earlier = [
        (place, each)
        for place, each in of.scope.all(b.Range, Reach.NEAR)
        if _names(each) <= names and not _subjects(each) & own
    ]
    if earlier and not of.choices.choose("the ranges before it have lapsed"):
        ranges += earlier
    for _ in range(3):
        names.update(*(_names(each) for _, each in ranges if _names(each) & names))
    found, unread = [], set[str]()
    for _place, each in (pair for pair in ranges if _names(pair[1]) & names):
        if each.sign == b.INTEGER:
            of.counts.update(_names(each))
        if each.right is None or t.INFINITY in (*t.walk(each.left), *t.walk(each.right)):
            continue
        used = set(of.scope.used)
        condition = _quietly(of, partial(_compared, of, each.left, each.sign, each.right))
        is_opaque = (
            condition is None
            or heads(of.finished(condition))
            or any(x.name.endswith(" ") for x in free_symbols(condition))
        )
        if (
            is_opaque
            or variables_in(condition)
            or not of.symbols_in(condition)
            or contains(condition, sp.Integral)
        ):
            unread |= _names(each) if condition is None or of.symbols_in(condition) else set()
            of.scope.used = used
        else:
            found.append(condition)
    return found, unread


def _compared(of: Resolver, left: t.Node, sign: str, right: t.Node) -> sp.Basic:
    return rebuild(RELATIONS[sign], (of(left), of(right)))


def _names(fact: b.Range) -> frozenset[str]:
    return frozenset().union(*(t.free_names(side) for side in (fact.left, fact.right) if side)) - {
        "e",
        "pi",
    }


def _subjects(fact: b.Range) -> set[str | None]:
    return {t.name_of(fact.left), t.name_of(fact.right)} - {None}


def _hypotheses(
    of: Resolver, whole: sp.Basic, customary: Sequence[str]
) -> tuple[tuple[Hypothesis, ...], set[str], list[str]]:
    """What is known of each variable without a law; which are unresolved; what is presumed."""
    hypotheses, unresolved, presumed = [], set[str](), []
    unknown = unknown_variables(whole)
    for name in sorted({v.name for v in unknown}):
        said = _qualities(of, name)
        traits = of.traits[name] | {trait for quality, trait in _TRAITS.items() if quality in said}
        if Quality.ANY in said and not said.keys() & {
            Quality.NONNEGATIVE,
            Quality.CONTINUOUS,
            Quality.COUNT,
        }:
            traits |= {Trait.SIGNED} - (of.traits[name] and {Trait.SIGNED})
        if len({bool(v.index) for v in unknown if v.name == name}) > 1:
            traits.add(Trait.ALIKE)
        if {Trait.COUNT, Trait.CONTINUOUS} <= traits:
            traits.remove(Trait.COUNT if Trait.CONTINUOUS in of.traits[name] else Trait.CONTINUOUS)
        given = said[Quality.INDEPENDENT].given if Quality.INDEPENDENT in said else ""
        given = _parent_of(of, name) or given
        if name in customary and Quality.DEPENDENT in said:
            raise Unreadable(f"the terms {name} of a random sum depend on one another")
        if name in customary and not {Quality.INDEPENDENT, Quality.ALIKE} <= said.keys():
            presumed.append(f"the {name}_i are i.i.d. and independent of their number")
        alike = said[Quality.ALIKE].names if Quality.ALIKE in said else ()
        hypotheses.append(Hypothesis(name, frozenset(traits), alike[0] if alike else "", given))
        is_declared = any(fact.names for fact in said.values()) and Trait.EVENT not in traits
        if not is_declared or Quality.SPECIAL in said or _has_a_stated_value(of, name):
            unresolved.add(name)
    for group in _averaged_together(whole):
        names = sorted({v.name.removesuffix("(·)").removeprefix("the count of ") for v in group})
        said_of = [_qualities(of, name) for name in names]
        if any(Quality.DEPENDENT in said for said in said_of):
            raise Unreadable("the joint law of its variables is not known")
        if not all(Quality.INDEPENDENT in said for said in said_of):
            presumed.append(f"the variables {' and '.join(names)} are independent")
        stems = {v.name for v in group if not v.index and v.name not in customary}
        if len(stems) > 1 and not any(Quality.INDEPENDENT in said for said in said_of):
            of.far_fetched = presumed[-1]
    return tuple(hypotheses), unresolved, list(dict.fromkeys(presumed))


def _parent_of(of: Resolver, name: str) -> str:
    """The Θ of a law X | Θ nearby, on which X depends whatever else is said of it."""
    laws = (f for _, f in of.scope.all(b.NamedLaw, Reach.NEAR) if stem_of(f.subject) == name)
    given = next((law.given for law in laws), None)
    return stem_of(split(listed(given)[0], "=")[0]) if given else ""


def _qualities(of: Resolver, name: str) -> dict[Quality, b.Property]:
    found = of.scope.qualities(name.partition("_")[0])
    is_stale = [of.scope.bindings[place].reach > Reach.SECTION for place, _ in found.values()]
    if any(is_stale) and not of.choices.choose(
        "what an earlier section says of a variable still holds"
    ):
        found = {
            quality: pair
            for (quality, pair), stale in zip(found.items(), is_stale, strict=True)
            if not stale
        }
    if (
        (said := found.get(Quality.INDEPENDENT))
        and of.scope.bindings[said[0]].reach > Reach.ADJACENT
        and of.choices.choose("independence has lapsed")
    ):
        del found[Quality.INDEPENDENT]
    telling = (place for quality, (place, _) in found.items() if quality is not Quality.RANDOM)
    of.scope.used.update(telling)
    return {quality: fact for quality, (_, fact) in found.items()}


def _has_a_stated_value(of: Resolver, name: str) -> bool:
    """E[X] = 0 narrows X down in a way that no example follows."""
    equations = (fact for _, fact in of.scope.all(b.Equation, Reach.NEAR))
    return any(name in letters_in(fact.left) and not letters_in(fact.right) for fact in equations)


def _averaged_together(whole: sp.Basic) -> Iterator[list[Variable]]:
    """Variables with laws of their own that one mean takes for independent."""
    for part in parts_of(whole):
        if isinstance(part, Functional):
            is_linear = isinstance(part, Expectation) and len(part.args) == 1
            for term in _linear_terms(part.args[0]) if is_linear else [together(*part.args)]:
                roots = [
                    v for v in draws(term) if len(draws(v)) == 1 and v not in unknown_variables(v)
                ]
                is_a_family = (
                    len(roots) == 1 and contains(term, sp.Sum, sp.Product) and roots[0].index
                )
                if len(roots) > 1 or is_a_family:
                    yield sorted(roots, key=lambda v: v.name)


def _linear_terms(body: sp.Expr) -> Iterator[sp.Expr]:
    random = [part for part in body.args if draws(part)]
    if body.is_Add or (body.is_Mul and len(random) == 1):
        yield from (term for part in random for term in _linear_terms(part))
    else:
        yield body
