"""All the natural readings of something ambiguous."""

from collections import deque
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Generic, TypeVar

from symrisk.latex import limits

T = TypeVar("T")


class Choices:
    """One way through the ambiguities. The same question always gets the same answer."""

    def __init__(self, answers: tuple[int, ...] = ()) -> None:
        self._answers = answers
        self._asked: dict[Hashable, int] = {}
        self.options: list[int] = []

    def choose(self, question: Hashable, options: int = 2) -> int:
        """The number of an option. The first, 0, is the most natural."""
        if question not in self._asked:
            turn = len(self.options)
            self._asked[question] = self._answers[turn] if turn < len(self._answers) else 0
            self.options.append(options)
        return self._asked[question]

    def again(self) -> "Choices":
        """The same answers to the same questions, for a text that differs a little."""
        choices = Choices()
        choices._asked = dict(self._asked)
        return choices


@dataclass(frozen=True)
class Readings(Generic[T]):
    found: tuple[T, ...]  # the most natural is first
    complete: bool


def all_readings(read: Callable[[Choices], T]) -> Readings[T]:
    """Run `read` under each set of choices. A way that makes no sense is no reading."""
    found: list[T] = []
    failures: list[limits.Unreadable] = []
    waiting: deque[tuple[int, ...]] = deque([()])
    for _ in range(limits.READINGS):
        if not waiting:
            break
        answers = waiting.popleft()
        choices = Choices(answers)
        try:
            if (reading := read(choices)) not in found:
                found.append(reading)
        except limits.Refused:
            raise
        except limits.Unreadable as failure:
            failures.append(failure)
        for turn in range(len(answers), min(len(choices.options), limits.READINGS)):
            natural = answers + (0,) * (turn - len(answers))
            waiting.extend((*natural, other) for other in range(1, choices.options[turn]))
    if not found:
        raise failures[0]
    return Readings(tuple(found), complete=not waiting)
