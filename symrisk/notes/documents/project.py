"""The folder that a document's includes may come from."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from symrisk.notes.documents.source import Source, UnreadableFile, read_source

MAX_INCLUDE_DEPTH = 20
MAX_READINGS_OF_A_FILE = 20
OUTSIDE = "is outside the project's folder, and is not read; --allow-includes FOLDER allows it"
NOT_NOTES = ("node_modules", "site-packages", "venv", "renv", "_build", "_book", "_site")

_PROJECT_MARKS = ("symrisk.toml", "pyproject.toml", ".git")
_BOOK_MARKS = (
    "_quarto.yml",
    "_quarto.yaml",
    "_bookdown.yml",
    "_config.yml",
    "myst.yml",
    "mkdocs.yml",
)
_WITH_MACROS = (".tex", ".sty", ".cls")


def project_folder(folder: Path) -> Path:
    """The nearest folder, from `folder` up, that is marked as a project; or else as a book."""
    return _marked(real(folder)) or book_folder(folder) or real(folder)


def book_folder(folder: Path) -> Path | None:
    return _marked(real(folder), _BOOK_MARKS)


def neighbourhood(folder: Path) -> Path | None:
    """The folder above, where volumes may share a preamble; unless a project is marked out."""
    above = real(folder).parent
    return None if is_too_wide(above) or _marked(real(folder)) else above


def _marked(folder: Path, marks: Sequence[str] = _PROJECT_MARKS) -> Path | None:
    for candidate in (folder, *folder.parents):
        if is_too_wide(candidate):
            break  # a home folder under version control is no project
        if any(os.path.exists(candidate / mark) for mark in marks):
            return candidate
    return None


def is_too_wide(folder: Path) -> bool:
    return folder == folder.parent or real(Path(os.path.expanduser("~"))).is_relative_to(folder)


def is_file(path: Path) -> bool:
    return os.path.isfile(path)  # Path.is_file raises on a name that is too long


def real(path: Path) -> Path:
    return Path(os.path.realpath(path))


def _as_reached(folder: Path, start: Path) -> Path:
    """A real folder, spelled as the way to it from a path that the user gave."""
    return start / os.path.relpath(folder, real(start))


@dataclass
class Includes:
    """The files that one document has drawn in."""

    allowed: Sequence[Path]
    base: Path  # names are relative to the main file's folder, as they are for TeX
    open_files: list[Path] = field(default_factory=list)
    readings: dict[Path, int] = field(default_factory=dict)
    consulted: set[Path] = field(default_factory=set)  # files that only lent their macros
    imported: list[Path] = field(default_factory=list)  # the folders of each open \import

    def find(
        self, name: str, suffixes: Sequence[str], beside: Source, nearest_first: bool = False
    ) -> Path | None:
        if "\0" in name:
            return None
        own = Path(beside.path).parent
        folders = [*[own] * nearest_first, *reversed(self.imported), self.base, own]
        if name.startswith("/") and not is_file(Path(name)) and (book := book_folder(self.base)):
            folders, name = [_as_reached(book, self.base)], name.lstrip("/")  # its root
        for folder in folders:
            for suffix in suffixes:
                path = Path(os.path.normpath(folder / (name + suffix)))
                if is_file(path):
                    return path
        return None

    def allows(self, path: Path) -> bool:
        return any(real(path).is_relative_to(folder) for folder in self.allowed)

    def enter(self, path: Path, for_macros: bool = False) -> Source:
        """Read an included file. It stays open until `leave`."""
        place = real(path)
        around = neighbourhood(self.base) if for_macros and place.suffix in _WITH_MACROS else None
        if not (self.allows(path) or (around and place.is_relative_to(around))):
            raise UnreadableFile(f"{path} {OUTSIDE}")
        if place in self.open_files:
            raise UnreadableFile(f"{path} includes itself, and is not read again")
        if len(self.open_files) > MAX_INCLUDE_DEPTH:
            raise UnreadableFile(f"includes are nested more than {MAX_INCLUDE_DEPTH} deep")
        if self.readings.get(place, 0) >= MAX_READINGS_OF_A_FILE:
            raise UnreadableFile(f"{path} is included more than {MAX_READINGS_OF_A_FILE} times")
        source = read_source(path)
        self.note(path)
        return source

    def note(self, path: Path) -> None:
        self.open_files.append(real(path))
        self.readings[real(path)] = self.readings.get(real(path), 0) + 1

    def leave(self) -> None:
        self.open_files.pop()
