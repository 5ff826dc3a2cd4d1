"""All the natural readings of something ambiguous."""

from collections import deque
from collections.abc import Callable, Hashable, Iterator, Mapping
from dataclasses import dataclass
from typing import Generic, TypeVar

from symrisk.latex import limits

T = TypeVar("T")


class Choices:
    """One way through the ambiguities. The same question always gets the same answer.

    An option that is `preferred` for a question changes places with the first.
    """

    def __init__(
        self, answers: tuple[int, ...] = (), preferred: Mapping[Hashable, int] | None = None
    ) -> None:
        self._answers, self._preferred = answers, preferred or {}
        self.made: dict[Hashable, int] = {}
        self.options: list[int] = []

    def choose(self, question: Hashable, options: int = 2) -> int:
        """The number of an option. The first, 0, is the most natural."""
        if options < 2:
            return 0
        if question not in self.made:
            turn, first = len(self.options), self._preferred.get(question, 0)
            answer = self._answers[turn] if turn < len(self._answers) else 0
            self.made[question] = (
                {0: first, first: 0}.get(answer, answer) if first < options else answer
            )
            self.options.append(options)
        return min(self.made[question], options - 1)

    def again(self) -> "Choices":
        """The same answers to the same questions, for a text that differs a little."""
        return Choices(preferred=self.made)


@dataclass(frozen=True)
class Readings(Generic[T]):
    found: tuple[T, ...]  # the most natural is first
    complete: bool


def each_reading(
    read: Callable[[Choices], T], most: int, preferred: Mapping[Hashable, int] | None = None
) -> Iterator[T | limits.Unreadable]:
    """Run `read` under each set of choices, those with the fewest unusual answers first."""
    waiting: deque[tuple[int, ...]] = deque([()])
    for _ in range(most):
        if not waiting:
            return
        answers = waiting.popleft()
        choices = Choices(answers, preferred)
        try:
            yield read(choices)
        except limits.Refused:
            raise
        except limits.Unreadable as failure:
            yield failure
        for other in range(1, max(choices.options, default=0)):
            for turn in range(len(answers), min(len(choices.options), most)):
                if other < choices.options[turn]:
                    waiting.append((*answers, *(0,) * (turn - len(answers)), other))


def all_readings(read: Callable[[Choices], T]) -> Readings[T]:
    """A way that makes no sense is no reading."""
    results = list(each_reading(read, limits.READINGS + 1))
    found: list[T] = []
    for result in results[: limits.READINGS]:
        if not isinstance(result, limits.Unreadable) and result not in found:
            found.append(result)
    if not found:
        raise next(each for each in results if isinstance(each, limits.Unreadable))
    return Readings(tuple(found), complete=len(results) <= limits.READINGS)
