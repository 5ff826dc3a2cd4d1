"""What the examination of one step asks about its document, and what it is told."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeVar, cast

from symrisk.notes.scene.premises import Scene
from symrisk.notes.text.chains import Step
from symrisk.notes.text.facts import Fact

T = TypeVar("T")


class Enquiry(NamedTuple):
    informant: object  # the context, or a scene that it has given
    method: str
    arguments: tuple[Hashable, ...]
    answer: Any


@dataclass
class Watch:
    step: Step
    assumed: tuple[Fact, ...]
    enquiries: list[Enquiry] = field(default_factory=list)
    is_complete: bool = True  # each question has had an answer

    def over(self, informant: T) -> T:
        """A stand-in, through which nothing can be learnt without being noted."""
        return cast(T, _StandIn(informant, self))


class _StandIn:
    def __init__(self, informant: object, watch: Watch) -> None:
        self._informant, self._watch = informant, watch

    def __getattr__(self, name: str) -> Callable[..., Any]:
        informant, watch = self._informant, self._watch
        if name.startswith("_") or not callable(method := getattr(informant, name)):
            raise AttributeError(f"an examination cannot ask for {name}")
        answers: dict[tuple[Hashable, ...], Any] = {}

        def asked(*arguments: Hashable) -> Any:
            if arguments not in answers:
                try:
                    answer = method(*arguments)
                except Exception:
                    watch.is_complete = False
                    raise
                watch.enquiries.append(Enquiry(informant, name, arguments, answer))
                answers[arguments] = watch.over(answer) if isinstance(answer, Scene) else answer
            return answers[arguments]

        setattr(self, name, asked)
        return asked
