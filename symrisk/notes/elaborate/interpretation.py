"""One step, under one set of choices, as a problem for the kernel."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from functools import partial

import sympy as sp

from symrisk.kernel.probability.models import unknown_variables
from symrisk.kernel.probability.variables import Rounded, draws, variables_in
from symrisk.kernel.vectors.evaluation import is_formula
from symrisk.kernel.vectors.problems import Problem
from symrisk.language import (
    contains,
    free_symbols,
    heads,
    parts_of,
    rebuild,
    together,
)
from symrisk.latex import tree as t
from symrisk.latex.limits import Refused, Unreadable
from symrisk.latex.readings import Choices
from symrisk.notes.elaborate import calculus, orders, probability, rounding, variables
from symrisk.notes.elaborate.functions import RELATIONS
from symrisk.notes.elaborate.hypotheses import hypotheses_of
from symrisk.notes.elaborate.relations import Trees, relation_of
from symrisk.notes.elaborate.resolution import Resolver
from symrisk.notes.scope import bindings as b
from symrisk.notes.scope.bindings import Reach
from symrisk.notes.scope.goals import Goal, Task
from symrisk.notes.scope.patterns import (
    OPERATORS,
    call_in,
    is_explicit,
    letters_in,
    operands_in,
    text_of,
)

Sides = Callable[[Resolver, Goal, Trees], sp.Basic]
_OPERATORS = frozenset([*OPERATORS, "e"])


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
    equations = list(_equations(of, relation, trees, mode))
    ranges, unread = _ranges(of, goal, together(relation, *equations), mode)
    customary = probability.note_random_sums(of, together(relation, *equations))
    relation, *conditions = of.finished(
        together(relation, *dict.fromkeys([*ranges, *of.conditions, *equations]))
    ).args
    whole = together(relation, *conditions)
    hypotheses, unresolved, presumed = hypotheses_of(of, whole, customary)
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


def _equations(of: Resolver, relation: sp.Basic, trees: Trees, mode: Mode) -> Iterator[sp.Basic]:
    """Earlier equations that bear on the step, the oldest first."""
    found, symbols = [], {x.name for x in of.symbols_in(relation)}
    own, letters = set(map(text_of, trees)), letters_in(trees[0]) | letters_in(trees[1])
    candidates = [  # to say a thing twice is no proof of it
        (place, fact)
        for place, fact in of.scope.all(b.Equation)
        if {text_of(fact.left), text_of(fact.right)} != own
        or of.scope.bindings[place].reach is Reach.ASSUMED
    ]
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
