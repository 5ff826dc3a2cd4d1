"""Settings, from the nearest `symrisk.toml` or `[tool.symrisk]` table at or above a file."""

import os
import tomllib
from dataclasses import dataclass
from difflib import get_close_matches
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

from symrisk.errors import SymriskError
from symrisk.notes import rules
from symrisk.notes.documents.project import is_file
from symrisk.notes.documents.source import read_source

FORMATS = ("text", "json", "line", "github", "sarif")


def _is_list_of_text(value: Any) -> bool:
    return isinstance(value, list) and all(isinstance(item, str) for item in value)


# Nothing here widens what may be read: the settings come with the notes, which are untrusted.
_KEYS = {
    "all": (lambda value: isinstance(value, bool), "true or false"),
    "assume": (_is_list_of_text, 'a list of conditions, such as ["0 < p < 1"]'),
    "exclude": (_is_list_of_text, 'a list of patterns, such as ["drafts", "*-old.tex"]'),
    "format": (lambda value: value in FORMATS, f"one of {', '.join(FORMATS)}"),
    "select": (_is_list_of_text, 'a list of rules, such as ["SR1", "SR202"]'),
    "ignore": (_is_list_of_text, 'a list of rules, such as ["SR305"]'),
    "strict": (lambda value: isinstance(value, bool), "true or false"),
    "jobs": (lambda value: type(value) is int and value > 0, "a positive whole number"),
}


@dataclass(frozen=True)
class Settings:
    path: Path | None = None
    all: bool = False
    assume: tuple[str, ...] = ()
    exclude: tuple[str, ...] = ()
    format: str = "text"
    jobs: int | None = None
    select: tuple[str, ...] | None = None
    ignore: tuple[str, ...] = ()
    strict: bool = False

    def excludes(self, file: Path) -> bool:
        """A pattern matches a path from the settings' folder, or the name of any part of it."""
        if self.path is None:
            return False
        parts = Path(os.path.abspath(file)).relative_to(self.path.parent).parts
        names = [*parts, *("/".join(parts[: n + 1]) for n in range(len(parts)))]
        patterns = (pattern.removeprefix("./").rstrip("/") for pattern in self.exclude)
        return any(fnmatchcase(name, pattern) for pattern in patterns for name in names)


class SettingsFinder:
    def __init__(self) -> None:
        self._of_folder: dict[Path, Settings] = {}

    def consulted(self) -> set[Path]:
        """The files that gave settings, or would have if they had any."""
        names = ("symrisk.toml", "pyproject.toml")
        return {folder / name for folder in self._of_folder for name in names}

    def __call__(self, path: Path) -> Settings:
        path = Path(os.path.abspath(path))
        folder = path if os.path.isdir(path) else path.parent
        if folder not in self._of_folder:
            above = Settings() if folder == folder.parent else None
            self._of_folder[folder] = _settings_in(folder) or above or self(folder.parent)
        return self._of_folder[folder]


def _settings_in(folder: Path) -> Settings | None:
    if is_file(path := folder / "symrisk.toml"):
        return _checked(path, _load(path, read_source(path).text))
    if is_file(path := folder / "pyproject.toml") and "tool.symrisk" in (
        text := read_source(path).text
    ):
        tools = _load(path, text).get("tool")
        if isinstance(tools, dict) and "symrisk" in tools:
            return _checked(path, tools["symrisk"])
    return None


def _load(path: Path, text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise SymriskError(f"{path}: this is not valid TOML: {error}") from None


def _checked(path: Path, table: Any) -> Settings:
    if not isinstance(table, dict):
        raise SymriskError(f"{path}: tool.symrisk must be a table")
    for key, value in table.items():
        if key not in _KEYS:
            close = get_close_matches(key, _KEYS, n=1)
            hint = f'did you mean "{close[0]}"?' if close else f"the keys are {', '.join(_KEYS)}"
            raise SymriskError(f'{path}: unknown key "{key}"; {hint}')
        is_valid, expected = _KEYS[key]
        if not is_valid(value):
            raise SymriskError(f'{path}: "{key}" must be {expected}')
        try:
            rules.matching(value if key in ("select", "ignore") else ())
        except SymriskError as error:
            raise SymriskError(f'{path}: "{key}": {error}') from None
    values: dict[str, Any] = {k: tuple(v) if isinstance(v, list) else v for k, v in table.items()}
    return Settings(path, **values)
