"""A chain of steps as plain data: all that its examination may know."""

from dataclasses import dataclass
from enum import Enum, IntEnum, auto

from symrisk.latex import tree as t
from symrisk.notes.elaborate.notation import Notation
from symrisk.notes.scope.bindings import Binding, FormulaLaw, Range

Limit = tuple[t.Node, str, t.Node]  # a variable, an arrow and a point


class Purpose(Enum):
    CLAIM = auto()
    STATED = auto()  # it has the form of a definition; a claim, if its head is determined already
    DEFINITION = auto()
    EQUATION = auto()
    SUPPOSITION = auto()
    CONDITION = auto()
    QUOTED = auto()


class Confirm(IntEnum):
    """When a step that holds counts as confirmed, and not as skipped."""

    NEVER = 0
    IF_IDENTITY = 1
    IN_CONTEXT = 2


@dataclass(frozen=True)
class Role:
    purpose: Purpose
    reason: str = ""  # for skipping it
    confirm: Confirm = Confirm.NEVER
    is_given: bool = False  # by a directive, which prevails over the words around


@dataclass(frozen=True)
class Written:
    """A member: its readings, or why it has none."""

    trees: tuple[t.Node, ...]
    text: str
    problem: str = ""
    is_complete: bool = True  # it has no further readings


@dataclass(frozen=True)
class Goal:
    """A step, between the members with these numbers."""

    left: int
    relation: str
    right: int
    role: Role
    ranges: tuple[Range, ...] = ()
    stated: frozenset[str] = frozenset()  # symbols whose whole range those give
    limit: Limit | None = None


@dataclass(frozen=True)
class Task:
    """`starts` has the place of each member in its file, which does not bear on the results."""

    members: tuple[Written, ...]
    goals: tuple[Goal, ...]
    bindings: tuple[Binding, ...]
    notation: Notation
    law: FormulaLaw | None = None  # that the chain itself gives
    starts: tuple[int, ...] = ()
