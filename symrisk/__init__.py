"""Checked mathematics for non-life insurance.

The public names are those in `symrisk.__all__`, `symrisk.notation` and `symrisk.theorems`.
"""

from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

__version__ = "0.1.0"

if TYPE_CHECKING:
    from symrisk.api import *  # noqa: F403
else:

    def __getattr__(name: str) -> Any:
        """Importing SymPy is slow, and `symrisk --help` should not have to wait for it."""
        is_submodule = find_spec(f"{__name__}.{name}") is not None
        if (name == "__all__" or not name.startswith("_")) and not is_submodule:
            api = import_module("symrisk.api")
            if name == "__all__" or name in api.__all__:
                return getattr(api, name)
        raise AttributeError(f"module 'symrisk' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*import_module("symrisk.api").__all__, "__version__", "notation", "theorems"]
