"""The rules that say which failures are errors, which are warnings, and which are neither.

A rule is a module named after its code. Its docstring is what `symrisk rule` prints. `BASIS` says
which failures it judges, and `severity` judges one.
"""

import pkgutil
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cache
from importlib import import_module

from symrisk.errors import SymriskError
from symrisk.notes.examine.evidence import Basis
from symrisk.notes.rules.cases import Case, Severity


@dataclass(frozen=True)
class Rule:
    code: str
    name: str
    manual: str
    basis: Basis
    severity: Callable[[Case], Severity | None]
    is_default: bool

    @property
    def summary(self) -> str:
        return self.manual.partition("\n")[0]


@cache
def rules() -> dict[str, Rule]:
    found = {}
    for name in sorted(
        each.name for each in pkgutil.iter_modules(__path__) if each.name[:2] == "sr"
    ):
        module, (code, _, title) = import_module(f"{__name__}.{name}"), name.partition("_")
        manual, is_default = (module.__doc__ or "").strip(), getattr(module, "IS_DEFAULT", True)
        found[code.upper()] = Rule(
            code.upper(), title.replace("_", "-"), manual, module.BASIS, module.severity, is_default
        )
    return found


def matching(patterns: Iterable[str]) -> frozenset[str]:
    """The codes that these stand for: `SR101`, `SR1` for all that begin so, a name, or `ALL`."""
    codes: set[str] = set()
    for pattern in (part.strip() for each in patterns for part in each.split(",") if part.strip()):
        found = {
            code
            for code, rule in rules().items()
            if pattern.upper() == "ALL"
            or pattern.lower() == rule.name
            or (len(pattern) > 1 and code.startswith(pattern.upper()))
        }
        if not found:
            close = get_close_matches(pattern.upper(), rules(), n=1, cutoff=0.75)
            hint = f"did you mean {close[0]}?" if close else "`symrisk rule` lists them"
            raise SymriskError(f'there is no rule "{pattern[:40]}"; {hint}')
        codes |= found
    return frozenset(codes)


def enabled(select: Iterable[str] | None, ignore: Iterable[str]) -> frozenset[str]:
    defaults = frozenset(code for code, rule in rules().items() if rule.is_default)
    return (defaults if select is None else matching(select)) - matching(ignore)


def rule_for(basis: Basis) -> Rule:
    return next(rule for rule in rules().values() if rule.basis is basis)
