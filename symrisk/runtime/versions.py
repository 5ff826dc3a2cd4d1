"""The version of the code, told by its text: an edited checkout keeps its version number."""

import sys
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from symrisk.runtime.cache import digest

_PACKAGE = Path(__file__).parents[1]
_LIBRARIES = ("sympy", "mpmath", "flint", "numpy", "scipy")


@cache
def version_of(*parts: str) -> str:
    """Of these modules and subpackages of symrisk, or of all of it, and of what they run on."""
    roots = [_PACKAGE / part for part in parts] or [_PACKAGE]
    files = sorted(f for root in roots for f in (*root.rglob("*.py"), root.with_suffix(".py")))
    texts = (
        f"{file.relative_to(_PACKAGE).as_posix()}\n{file.read_text('utf-8')}"
        for file in files
        if file.is_relative_to(_PACKAGE) and file.is_file()
    )
    return digest(sys.version, sys.platform, *map(_library, _LIBRARIES), *texts)


@cache
def _library(name: str) -> str:
    """The text that holds its version number, which is far quicker to read than to import."""
    spec = find_spec(name)
    if not (spec and spec.origin):
        return ""
    files = (Path(spec.origin), Path(spec.origin).with_name("release.py"))
    return "".join(file.read_text("utf-8") for file in files if file.is_file())
