"""A limit on the processor time of one computation, which its long loops look at."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from symrisk.errors import NoAnswer

_deadline: ContextVar[float] = ContextVar("deadline", default=math.inf)


class OutOfTime(NoAnswer):
    pass


@contextmanager
def limited_to(seconds: float) -> Iterator[None]:
    """Processor time does not depend on what else the machine is doing."""
    token = _deadline.set(min(_deadline.get(), time.thread_time() + seconds))
    try:
        yield
    finally:
        _deadline.reset(token)


def seconds_left() -> float:
    return _deadline.get() - time.thread_time()


def check() -> None:
    if seconds_left() < 0:
        raise OutOfTime("the time limit was reached")
