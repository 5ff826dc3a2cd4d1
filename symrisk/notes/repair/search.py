"""Try each edit of a member: at a few points first, and in full if it holds there."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation

import sympy as sp

from symrisk.kernel.probability.variables import Rounded, variables_in
from symrisk.kernel.vectors.problems import Outcome
from symrisk.language import contains, same
from symrisk.latex import tree as t
from symrisk.latex.limits import Unreadable
from symrisk.notes.elaborate.interpretation import Interpretation, Sides, interpret, relation_with
from symrisk.notes.elaborate.rounding import figure_of
from symrisk.notes.examine.attempts import COST_OF_A_NODE, COST_OF_ELABORATION, Trials
from symrisk.notes.examine.evidence import Repair
from symrisk.notes.repair.edits import Edit, Editor, Kind
from symrisk.notes.scope.goals import Goal, Task
from symrisk.notes.scope.patterns import OPERATORS, text_of

SIDES = ("left", "right")
_MOST_LETTERS = 6


@dataclass(frozen=True)
class Mended:
    side: int  # 0 for the left member
    edit: Edit
    reading: Interpretation

    def as_repair(self, is_the_only_side: bool) -> Repair:
        is_minimal = self.edit.kind <= Kind.DIGIT
        return Repair(
            SIDES[self.side], self.edit.text, self.is_telling, is_the_only_side, is_minimal
        )

    @property
    def is_telling(self) -> bool:
        """A bare number or letter can be made to fit anything, and so can an inequality."""
        leaves = sum(not t.children(node) for node in t.walk(self.edit.tree))
        other = sum(not t.children(node) for node in t.walk(self.reading.trees[1 - self.side]))
        if figure_of(self.edit.tree) or not isinstance(self.reading.problem.relation, sp.Eq):
            return False
        return leaves >= 3 + 2 * (self.edit.kind >= Kind.LETTER) + (
            self.edit.kind is Kind.OMISSION
        ) or (self.edit.kind <= Kind.POWER and leaves + other >= 5)


def editor_for(task: Task, number: int, tree: t.Node, others: Sequence[int] = ()) -> Editor:
    letters: dict[t.Node, str] = {}
    for each in (number, *others):
        member = task.members[each]
        spelled = Editor(member.trees[0], member.text, task.starts[each], ())
        for node in _names_in(member.trees[0]):
            if (
                t.name_of(node) not in (*OPERATORS, "e", "pi", "d", "Gamma")
                and len(letters) < _MOST_LETTERS
            ):
                letters.setdefault(node, spelled.source(node))
    return Editor(tree, task.members[number].text, task.starts[number], list(letters.items()))


def _names_in(node: t.Node) -> Iterator[t.Node]:
    if t.name_of(node):
        yield node
    else:
        for child in t.children(node):
            yield from _names_in(child)


def repairs(
    trials: Trials,
    goal: Goal,
    reading: Interpretation,
    kinds: Sequence[Kind],
    members: Sequence[int],
    sides: Sides | None = None,
) -> Iterator[Mended]:
    """The edits with which the step holds under the same reading, the commonest kinds first."""
    task, numbers = trials.task, (goal.left, goal.right)
    editors = {
        side: editor_for(task, numbers[side], reading.trees[side], [numbers[1 - side]])
        for side in members
    }
    seen, may_hold = {reading.problem.relation}, trials.glance_at(reading.problem)
    if not contains(reading.problem.relation, Rounded) and may_hold(reading.problem.relation):
        return  # it fails only at an edge, where an edit of no effect could pass for a repair
    for kind in kinds:
        for side, editor in editors.items():
            for edit in editor.edits(kind):
                if trials.left <= 0:
                    return
                trees = (
                    (edit.tree, reading.trees[1]) if side == 0 else (reading.trees[0], edit.tree)
                )
                with suppress(Unreadable, RecursionError):
                    trials.left -= COST_OF_ELABORATION / 4
                    relation = relation_with(reading, goal, trees, sides)
                    trials.left -= COST_OF_A_NODE * reading.resolver.size
                    if relation in seen or not may_hold(relation):
                        continue
                    seen.add(relation)
                    new = interpret(task, goal, reading.mode, reading.choices.again(), trees, sides)
                    if (
                        not _is_idle(new, sides)
                        and trials.compare(new.problem).outcome <= Outcome.ROUNDED
                    ):
                        yield Mended(side, edit, new)


def _is_idle(reading: Interpretation, sides: Sides | None) -> bool:
    """Nobody meant to write the same on both sides."""
    if sides or not reading.trees[0] or text_of(reading.trees[0]) == text_of(reading.trees[1]):
        return not sides
    relation = reading.problem.relation
    is_as_written = not reading.used and not variables_in(relation) and bool(relation.free_symbols)
    return is_as_written and same(*relation.args)


def recomputed(text: str, tree: t.Node, value: str) -> str | None:
    """A printed number, as the other member has it."""
    figure = figure_of(tree)
    if (
        not figure
        or figure.goes_on
        or (figure.scale not in (1, Decimal("0.01")) and "%" not in text)
    ):
        return None
    with suppress(InvalidOperation):
        number = Decimal(value) * (100 if "%" in text else 1)
        mark = next((m for m in ("{,}", ".", ",") if m in figure.number.text), "")
        decimals = figure.number.text.rpartition(mark)[2] if mark else ""
        if mark and (mark == "." or len(decimals) != 3):
            digits = format(round(number, len(decimals)), "f").replace(".", mark)
        else:
            digits = format(number.normalize(), "f")
        return digits + text[text.rfind(figure.number.text[-1]) + 1 :] if "%" in text else digits
    return None
