"""FLINT has one working precision for the whole process, so threads have to take turns at it."""

import threading
from collections.abc import Callable
from functools import wraps
from typing import ParamSpec, TypeVar

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")
_LOCK = threading.RLock()


def exclusive(function: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    """For a function that sets the precision, and that may be called with none set before it."""

    @wraps(function)
    def in_turn(*arguments: _Arguments.args, **keywords: _Arguments.kwargs) -> _Result:
        with _LOCK:
            return function(*arguments, **keywords)

    return in_turn
