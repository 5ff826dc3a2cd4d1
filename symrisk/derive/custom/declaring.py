"""A written derivation belongs to the file that asked for it, as if it were declared there."""

import sys
from pathlib import Path
from typing import TypeVar

import symrisk
from symrisk.derive.catalogue import Body, Entry, declared, declared_in
from symrisk.errors import SymriskError
from symrisk.kernel.proofs.moves import Place

T = TypeVar("T")
_PACKAGE = Path(symrisk.__file__).parent


def for_the_caller(name: str, id: str | None, title: str, body: Body) -> Entry:
    """Without an id it is custom/name, and further ones in the same file are numbered."""
    frame = sys._getframe(1)
    while Path(frame.f_code.co_filename).is_relative_to(_PACKAGE) and frame.f_back:
        frame = frame.f_back
    if id is None:
        earlier = sum(e.id.startswith(f"custom/{name}") for e in declared_in(frame.f_globals))
        id = f"custom/{name}" + (f"-{earlier + 1}" if earlier else "")
    place = Place(frame.f_code.co_filename, frame.f_lineno)
    return declared(id, title, body, place, frame.f_globals)


def required(model: T, kind: type, example: str) -> T:
    if not isinstance(model, kind):
        raise SymriskError(f"expected {example}, not {model!r}")
    return model
