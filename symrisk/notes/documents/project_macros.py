"""Macros that a document uses without defining them, as other files of its project define them."""

import os
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import islice
from pathlib import Path

from symrisk.latex import packages
from symrisk.latex.lexemes import Kind
from symrisk.latex.lexer import lex
from symrisk.latex.macro_table import Macro, Macros
from symrisk.latex.tokens import Token, spelled
from symrisk.notes.documents.configuration import Settings
from symrisk.notes.documents.notebook import text_cells
from symrisk.notes.documents.project import NOT_NOTES, is_file, is_too_wide, real
from symrisk.notes.documents.source import Source, UnreadableFile, read_source

_TEX = (".tex", ".sty", ".cls", ".ltx", ".rnw")
_SUFFIXES = (*_TEX, ".md", ".rmd", ".qmd", ".myst", ".ipynb", ".html", ".js", ".yml", ".yaml")
_DEPTH = 3  # how far below each folder the search goes
_MOST_FOLDERS, _MOST_FILES, _MOST_BYTES = 500, 500, 2_000_000  # the last, of one file
_LONGEST_QUOTE = 60

_DEFINES = re.compile(r"\\(?:def|let|Declare|\w*[cC]ommand)|macros|^\s*math:", re.I | re.M)
_TEX_COMMENT = re.compile(r"(?<!\\)%.*")
_SHOWN_AS_CODE = re.compile(r"^```(?!\{=|\{?math)[^\n]*\n.*?(?:^```|\Z)|`[^`\n]+`", re.S | re.M)


@dataclass
class _Definitions(Macros):
    """Keeps every meaning that a command is given."""

    meanings: dict[str, list[Macro | None]] = field(default_factory=dict)

    def define(self, name: str, macro: Macro | None, is_global: bool = False) -> None:
        self.meanings.setdefault(name, []).append(macro)
        super().define(name, macro, is_global)


@dataclass
class ProjectMacros:
    project: Path
    is_excluded: Callable[[Path], bool]
    consulted: set[Path] = field(default_factory=set)
    _below: dict[Path, list[Path]] = field(default_factory=dict)
    _texts: dict[Path, str] = field(default_factory=dict)
    _parsed: dict[tuple[Path, str], _Definitions] = field(default_factory=dict)

    def find(self, name: str, user: Source) -> Macro | None:
        """The nearest files that define the command must agree on it."""
        if _is_known(name) and not packages.usual(name):
            return None
        for files in self._circles(user):
            found = [
                (macro, path)
                for path, text in files
                if name[1:] in text
                for macro in self._definitions(path, text).meanings.get(name, ())
            ]
            if not found:
                continue
            macro, path = found[0]
            if not macro or any(not other or other.gist != macro.gist for other, _ in found):
                return None
            body = " ".join(spelled(macro.body).split())
            if re.fullmatch(r"[-\d.,{} ]+", body):  # a figure belongs to its own document
                return None
            body = body if len(body) <= _LONGEST_QUOTE else body[:_LONGEST_QUOTE] + "…"
            return replace(macro, assumed=f"{name} means {body or 'nothing'}, as in {path.name}")
        return None

    def _circles(self, user: Source) -> Iterator[list[tuple[Path, str]]]:
        """The file itself, its folder, and then all that is under each folder up to the top."""
        path = real(Path(user.path))
        yield [(Path(user.path), _defining_text(user))]
        if not user.is_file:
            return
        folders = [folder for folder in path.parents if folder.is_relative_to(self.project)]
        for number, folder in enumerate(folders):
            files = [file for file in self._files_below(folder) if file != path]
            if number == 0:
                yield [(file, self._text(file)) for file in files if file.parent == folder]
            yield [(file, self._text(file)) for file in files]

    def _files_below(self, top: Path) -> list[Path]:
        if top not in self._below:
            files, depth = [], 0 if is_too_wide(top) else _DEPTH
            for parent, folders, names in islice(os.walk(top), _MOST_FOLDERS):
                self.consulted.add(Path(parent))
                is_last = len(Path(parent).relative_to(top).parts) >= depth
                kept = (name for name in folders if name[0] != "." and name not in NOT_NOTES)
                folders[:] = [] if is_last else sorted(kept)
                files += [Path(parent, n) for n in sorted(names) if n.lower().endswith(_SUFFIXES)]
            self._below[top] = files[:_MOST_FILES]
        return self._below[top]

    def _text(self, path: Path) -> str:
        if path not in self._texts:
            self._texts[path] = ""
            inside = is_file(path) and real(path).is_relative_to(self.project)
            if inside and os.path.getsize(path) <= _MOST_BYTES and not self.is_excluded(path):
                self.consulted.add(path)
                try:
                    self._texts[path] = _defining_text(read_source(path))
                except UnreadableFile:
                    return ""
        return self._texts[path]

    def _definitions(self, path: Path, text: str) -> _Definitions:
        if (path, text) not in self._parsed:
            settings = Settings(definitions := _Definitions())
            (settings.read_yaml if path.suffix in (".yml", ".yaml") else settings.read_script)(text)
            self._parsed[path, text] = definitions
        return self._parsed[path, text]


@lru_cache(maxsize=8)
def _defining_text(source: Source) -> str:
    """Without comments and code; or nothing, if it defines nothing."""
    if not _DEFINES.search(source.text):
        return ""
    suffix = Path(source.path).suffix.lower()
    if suffix in _TEX:
        return _TEX_COMMENT.sub("", source.text)
    if suffix in (".js", ".yml", ".yaml"):
        return source.text
    cells = text_cells(source) if suffix == ".ipynb" and not source.cell else [source]
    text = "\n\n".join(cell.text for cell in cells)
    return re.sub(r"<!--.*?(?:-->|\Z)", "", _SHOWN_AS_CODE.sub("", text), flags=re.DOTALL)


@lru_cache(maxsize=2000)
def _is_known(name: str) -> bool:
    lexemes = lex([Token(name, 0, len(name))]).lexemes
    return not any(lexeme.kind is Kind.UNKNOWN and lexeme.text == name for lexeme in lexemes)
