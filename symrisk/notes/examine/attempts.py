"""The readings of a step, tried one after another until one holds."""

from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property, partial

import sympy as sp
from sympy.core.function import AppliedUndef

from symrisk.kernel.probability.models import unknown_variables
from symrisk.kernel.probability.variables import variables_in
from symrisk.kernel.vectors.comparison import Sampler
from symrisk.kernel.vectors.evaluation import is_formula
from symrisk.kernel.vectors.problems import Comparison, Outcome, Problem
from symrisk.language import free_symbols, heads
from symrisk.latex.limits import Unreadable
from symrisk.latex.readings import each_reading
from symrisk.notes.elaborate.interpretation import Interpretation, Mode, Sides, interpret
from symrisk.notes.scope import bindings as b
from symrisk.notes.scope.goals import Confirm, Goal, Purpose, Task
from symrisk.notes.scope.patterns import is_explicit, law_in, letters_in

_READINGS = {Mode.ALONE: 12, Mode.IN_CONTEXT: 14, Mode.FROM_EQUATIONS: 5}
WORK_FOR_A_STEP = 2e7  # entries of vectors; a million take about 10 ms
WORK_FOR_A_READING = 1.5e7
_FAILS = Comparison(Outcome.FAILS)
COST_OF_ELABORATION, COST_OF_A_NODE = 2e5, 6e3


@dataclass(frozen=True)
class Attempt:
    reading: Interpretation
    found: Comparison

    @property
    def outcome(self) -> Outcome:
        return self.found.outcome

    @cached_property
    def one_sided(self) -> frozenset[sp.Basic]:
        """The symbols and functions that only one member has, and that no equation ties down."""
        problem = self.reading.problem
        left, right = (free_symbols(side) | heads(side) for side in problem.relation.args)
        equations = (c for c in problem.conditions if isinstance(c, sp.Eq))
        return (left ^ right).difference(*map(free_symbols, equations))


class Trials:
    """Compares the members of one step under its readings, within an allowance of work."""

    def __init__(self, task: Task, sampler: Sampler, preferred: Mapping[Hashable, int]) -> None:
        self.task, self.sampler, self.preferred = task, sampler, preferred
        self.left = WORK_FOR_A_STEP
        self._glances: dict[Problem, Callable[[sp.Basic], bool]] = {}
        self.problem = ""  # why the first reading could not be made

    @contextmanager
    def _working(self, besides: float) -> Iterator[None]:
        allowed = min(self.left, WORK_FOR_A_READING)
        self.sampler.allow(allowed)
        yield
        self.left -= allowed - max(self.sampler.work.left, 0) + besides

    def compare(self, problem: Problem, glance: bool = False) -> Comparison:
        with self._working(COST_OF_ELABORATION):
            return self.sampler.compare(problem, glance)

    def glance_at(self, problem: Problem) -> Callable[[sp.Basic], bool]:
        if problem not in self._glances:
            with self._working(0):
                self._glances[problem] = self.sampler.glance_at(problem)

        def may_hold(relation: sp.Basic) -> bool:
            with self._working(COST_OF_ELABORATION / 8):
                return self._glances[problem](relation)

        return may_hold

    def attempts(
        self, goal: Goal, modes: Sequence[Mode], sides: Sides | None = None
    ) -> Iterator[Attempt]:
        seen: set[Problem] = set()
        for mode in modes:
            read = partial(interpret, self.task, goal, mode, sides=sides)
            self.left = max(self.left, WORK_FOR_A_STEP / 5)
            most = _READINGS[mode] // (
                1 if goal.role.purpose is Purpose.CLAIM or mode is Mode.FROM_EQUATIONS else 2
            )
            for number, reading in enumerate(each_reading(read, most, self.preferred)):
                if isinstance(reading, Unreadable):
                    self.problem = self.problem or str(reading) * (mode is not Mode.FROM_EQUATIONS)
                    self.left -= 2 * COST_OF_ELABORATION
                elif goal.role.purpose is not Purpose.CLAIM and _is_undetermined(reading.problem):
                    self.left -= COST_OF_ELABORATION
                    if (
                        number >= 2 * (mode is Mode.IN_CONTEXT)
                        and mode is not Mode.FROM_EQUATIONS
                        and not seen
                    ):
                        break
                elif reading.problem in seen:
                    self.left -= COST_OF_ELABORATION + COST_OF_A_NODE * reading.resolver.size
                else:
                    seen.add(reading.problem)
                    self.left -= COST_OF_A_NODE * reading.resolver.size
                    is_hopeless = _is_hopeless(reading.problem)
                    yield Attempt(reading, _FAILS if is_hopeless else self.compare(reading.problem))
                if self.left <= 0:
                    break

    def modes_for(self, goal: Goal) -> list[Mode]:
        trees = [self.task.members[n].trees[0] for n in (goal.left, goal.right)]
        modes = [] if law_in(trees[1]) and goal.relation[0] == "∼" else [Mode.ALONE]
        if goal.role.confirm is Confirm.IN_CONTEXT:
            has_a_bar = any(x.endswith("bar") for tree in trees for x in letters_in(tree))
            if self.task.bindings or has_a_bar or not all(map(is_explicit, trees)) or not modes:
                modes.append(Mode.IN_CONTEXT)
            if goal.relation == "=" and any(
                isinstance(x.fact, b.Equation) for x in self.task.bindings
            ):
                modes.append(Mode.FROM_EQUATIONS)
        return modes


def has_a_lone_law(problem: Problem) -> bool:
    """Whether just one member depends on a law of which nothing is known."""
    left, right = (bool(unknown_variables(side)) for side in problem.relation.args)
    is_tied = any(map(unknown_variables, problem.conditions))
    return left != right and not is_tied


def _is_hopeless(problem: Problem) -> bool:
    """Whether something unknown on one side only makes a costly evaluation pointless."""
    if is_formula(problem.relation):
        return False
    if not isinstance(problem.relation, sp.Eq):  # examples alone would set the order of two laws
        first, second = ({v.name for v in variables_in(x)} for x in problem.relation.args)
        is_apart = first - second and second - first and (first ^ second) & set(problem.unknown)
        return bool(is_apart) and not any(x.like not in ("", x.name) for x in problem.hypotheses)
    left, right = (free_symbols(side) | heads(side) for side in problem.relation.args)
    lone = (left ^ right).difference(*map(free_symbols, problem.conditions))
    is_opaque = any(not x.is_Symbol or x.name.endswith(" ") for x in lone)
    is_unrelated = (left - right and right - left) or all(map(variables_in, problem.relation.args))
    return is_opaque or (has_a_lone_law(problem) and bool(is_unrelated))


def _is_undetermined(problem: Problem) -> bool:
    """Whether the left member is a new name, of which nothing else speaks."""
    left, right = problem.relation.args
    if has_a_lone_law(problem) and free_symbols(right) and isinstance(problem.relation, sp.Eq):
        return True
    if variables_in(left) or not (left.is_Symbol or isinstance(left, AppliedUndef)):
        return False
    name = left if left.is_Symbol else next(iter(heads(left) - heads(sp.Tuple(*left.args))), None)
    others = [right, *(c for c in problem.conditions if isinstance(c, sp.Eq))]
    return not any(name in free_symbols(each) | heads(each) for each in others)
