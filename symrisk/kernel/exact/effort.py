"""A limit on the work on a claim. It is counted, and so, unlike time, it repeats."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_left: ContextVar[float] = ContextVar("left", default=math.inf)


class Exhausted(Exception):
    """It is no `Unproved`, since nothing else is to be tried."""


@contextmanager
def limited_to(units: float) -> Iterator[None]:
    token = _left.set(units)
    try:
        yield
    finally:
        _left.reset(token)


def spend(units: int = 1) -> None:
    """A unit takes from 0.1 to 0.3 ms."""
    if (left := _left.get() - units) < 0:
        raise Exhausted
    _left.set(left)
