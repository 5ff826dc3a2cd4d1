"""Claims and verdicts as plain data, for the cache."""

import enum
import json
import sys
from collections.abc import Mapping, Sequence
from dataclasses import asdict, fields, is_dataclass
from functools import cache, lru_cache
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef, UndefinedFunction
from sympy.core.singleton import Singleton

from symrisk.kernel.claim import Claim
from symrisk.kernel.verdict import Status, Verdict, Witness
from symrisk.language import Statement, rebuild
from symrisk.runtime.cache import digest
from symrisk.runtime.versions import version_of

# All the code that a worker runs on the way to a verdict.
DECIDING = ("kernel", "numeric", "latex", "language", "notation", "runtime", "errors")


class _Foreign(Exception):
    """An object whose behaviour the version of the code does not fix, such as a user's rule."""


def key_of(claim: Claim, seconds: float) -> str | None:
    """The same for two claims only if they get the same verdict. None if that cannot be told."""
    try:
        return digest(_spelled(claim), repr(seconds))
    except (_Foreign, RecursionError, ValueError):
        return None


def _spelled(item: Any) -> str:
    if isinstance(item, sp.Basic):
        return _spelled_node(item)
    if item is None or type(item) in (str, int, bool):
        return repr(item)
    if isinstance(item, tuple | list):
        parts = list(map(_spelled, item))
    elif isinstance(item, frozenset | set):
        parts = sorted(map(_spelled, item))
    elif isinstance(item, Mapping):
        parts = list(map(_spelled, item.items()))
    elif isinstance(item, UndefinedFunction):
        return _spelled(("function", item.name, sorted(item._kwargs.items())))
    elif isinstance(item, enum.Enum):
        parts = [_class_name(type(item)), item.name]
    elif is_dataclass(item):
        parts = [_class_name(type(item)), *(_spelled(getattr(item, f.name)) for f in fields(item))]
    else:
        raise _Foreign
    return f"{type(item).__name__}({','.join(parts)})"


@lru_cache(maxsize=8000, typed=True)
def _spelled_node(node: sp.Basic) -> str:
    if not node.args and not isinstance(node, AppliedUndef):
        return json.dumps(_as_data(node))
    head = _spelled(node.func) if isinstance(node, AppliedUndef) else _class_name(type(node))
    return digest(head, *map(_spelled, node.args))


def _class_name(kind: type) -> str:
    package, _, rest = kind.__module__.partition(".")
    if package not in ("sympy", "symrisk") or rest.startswith("derivations"):
        raise _Foreign
    if getattr(sys.modules.get(kind.__module__), kind.__qualname__, None) is not kind:
        raise _Foreign  # it was made while the program ran, perhaps around a user's data
    is_covered = package == "sympy" or rest.partition(".")[0] in DECIDING
    return f"{kind.__module__}.{kind.__qualname__}" + ("" if is_covered else version_of())


def _as_data(node: sp.Basic) -> list[Any]:
    if type(node) is sp.Symbol:
        return ["symbol", node.name, sorted(node._assumptions_orig.items())]
    if node.is_Rational:
        return ["rational", hex(node.p), hex(node.q)]
    if type(node) is sp.core.symbol.Str:
        return ["text", node.name]
    if isinstance(node, AppliedUndef):
        return ["function", node.name, sorted(node._kwargs.items()), *map(_as_data, node.args)]
    if node.args or isinstance(type(node), Singleton) or type(node) is sp.Tuple:
        return [_class_name(type(node)), *map(_as_data, node.args)]
    raise _Foreign


def _from_data(data: list[Any]) -> sp.Basic:
    match data:
        case ["symbol", str(name), traits]:
            return sp.Symbol(name, **dict(traits))
        case ["rational", str(p), str(q)]:
            return sp.Rational(int(p, 16), int(q, 16))
        case ["text", str(name)]:
            return sp.core.symbol.Str(name)
        case ["function", str(name), traits, *arguments]:
            return rebuild(sp.Function(name, **dict(traits)), map(_from_data, arguments))
    kind = _node_classes()[data[0]]
    return kind() if isinstance(kind, Singleton) else rebuild(kind, map(_from_data, data[1:]))


@cache
def _node_classes() -> dict[str, type]:
    """Stored data can name these alone, and so can make nothing but an expression."""
    found, waiting = {}, [sp.Basic]
    while waiting:
        kind = waiting.pop()
        if (name := f"{kind.__module__}.{kind.__qualname__}") not in found:
            found[name] = kind
            waiting += type.__subclasses__(kind)
    return found


def record_of(verdict: Verdict, stated: Sequence[Statement] = ()) -> Any:
    """The verdict as JSON; or None if it would not come back the same.

    Assumptions that are among those `stated` are kept by their numbers.
    """
    own = {assumption: number for number, assumption in enumerate(stated)}
    try:
        assumptions = [own[a] if a in own else _as_data(a) for a in verdict.assumptions]
    except (_Foreign, RecursionError):
        return None
    witness = verdict.witness and asdict(verdict.witness)
    record = [verdict.status.value, verdict.reason, assumptions, witness]
    return record if verdict_from(record, stated) == verdict else None


def verdict_from(record: Any, stated: Sequence[Statement] = ()) -> Verdict | None:
    try:
        status, reason, assumed, witness = record
        assumptions = (stated[a] if type(a) is int else _from_data(a) for a in assumed)
        witness = witness and Witness(**witness)
        return Verdict(Status(status), reason, tuple(assumptions), witness)
    except (LookupError, TypeError, ValueError, RecursionError):
        return None
