"""A limit on the work on a claim. It is counted, and so, unlike time, it repeats."""

import math
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from functools import lru_cache, wraps
from typing import Any, TypeVar, cast

F = TypeVar("F", bound=Callable[..., Any])


class Exhausted(Exception):
    """It is no `Unproved`, since nothing else is to be tried."""


@dataclass
class _Account:
    limit: float
    spent: int = 0


_account: ContextVar[_Account | None] = ContextVar("account", default=None)


@contextmanager
def limited_to(units: float) -> Iterator[_Account]:
    token = _account.set(account := _Account(units))
    try:
        yield account
    finally:
        _account.reset(token)


def spend(units: int = 1) -> None:
    """A unit takes from 0.1 to 0.3 ms."""
    if account := _account.get():
        account.spent += units
        if account.spent > account.limit:
            raise Exhausted


def remembered(function: F) -> F:
    """A result that is known costs what it cost at first, so that no verdict depends on another."""

    @lru_cache(maxsize=5000)
    def place_for(*arguments: Hashable) -> list[tuple[Any, int]]:
        return []

    @wraps(function)
    def recalled(*arguments: Hashable) -> Any:
        if not (place := place_for(*arguments)):
            outer = _account.get()
            with limited_to(outer.limit - outer.spent if outer else math.inf) as own:
                try:
                    place.append((function(*arguments), own.spent))
                except Exhausted:
                    spend(own.spent)
                    raise
        result, cost = place[0]
        spend(cost)
        return result

    return cast(F, recalled)
