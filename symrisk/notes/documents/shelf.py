"""The paths that a user names, read into documents. Each file is read into one of them."""

import os
import re
import sys
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from symrisk.errors import SymriskError
from symrisk.latex.macros import Macros
from symrisk.notes.documents.configuration import files_above
from symrisk.notes.documents.markdown import MarkdownReader
from symrisk.notes.documents.notebook import text_cells
from symrisk.notes.documents.pieces import Break, Document, Level
from symrisk.notes.documents.project import (
    NOT_NOTES,
    OUTSIDE,
    Includes,
    is_file,
    project_folder,
    real,
)
from symrisk.notes.documents.project_macros import ProjectMacros
from symrisk.notes.documents.source import (
    MAX_BYTES,
    OTHER_MARKUP,
    Source,
    UnreadableFile,
    decode,
    read_source,
    refuse_other_markup,
)
from symrisk.notes.documents.tex import TexReader
from symrisk.notes.documents.unread import warnings_about

STANDARD_INPUT = "-"

_TEX = (".tex", ".ltx", ".rnw")
_MARKDOWN = (".md", ".markdown", ".rmd", ".qmd", ".myst")
_NOTES = (*_TEX, *_MARKDOWN, ".ipynb", ".txt")
# Other markup is refused by name. HTML in a folder is nearly always made from the notes.
_FOUND = {*_NOTES, *OTHER_MARKUP} - {".html", ".htm", ".xhtml", ".rd"}

_LOOKS_LIKE_TEX = re.compile(r"^[ \t]*\\(documentclass|begin\{document\}|section|chapter)\b", re.M)
_CLASS = re.compile(r"^[^%\n]*\\documentclass(?!.*\{(subfiles|standalone)\})", re.M)
_BODY = re.compile(r"^[^%\n]*\\begin\{document\}", re.M)
_NAMES_ITS_MAIN = re.compile(
    r"^[ \t]*(?:%\s*!\s*(?:TEX|Rnw)\s+root\s*=\s*(.+)|\\documentclass\[(.+)\]\{subfiles\})",
    re.I | re.M,
)


@dataclass
class Shelf:
    allowed: Sequence[Path] = ()  # folders for includes, besides the project's
    is_excluded: Callable[[Path], bool] = lambda path: False
    refusals: list[str] = field(default_factory=list)
    _read: set[Path] = field(default_factory=set)
    _searched: set[Path] = field(default_factory=set)
    _mains: dict[Path, TexReader | None] = field(default_factory=dict)
    _mains_in: dict[Path, list[Path]] = field(default_factory=dict)
    _projects: dict[Path, ProjectMacros] = field(default_factory=dict)

    def documents(self, paths: Sequence[str | Source]) -> list[Document]:
        """A `Source` is read as if it had been saved at its path."""
        for path in paths:
            if isinstance(path, str) and path != STANDARD_INPUT and not os.path.exists(path):
                raise SymriskError(f"{path}: no such file or folder")
        sources = list(self._sources(paths))
        documents: dict[int, Document] = {}
        # Main files come first, so that a chapter is read where it is included.
        for number in sorted(range(len(sources)), key=lambda n: _rank(sources[n][0])):
            source, folder = sources[number]
            if real(Path(source.path)) not in self._read:
                try:
                    documents[number] = self._document(source, folder)
                except UnreadableFile as refusal:
                    self.refusals.append(str(refusal))
        # A part that was read before the file that includes it is no document of its own.
        parts = {f for d in documents.values() for f in d.files if f != real(Path(d.path))}
        wholes = (documents[number] for number in sorted(documents))
        return [document for document in wholes if real(Path(document.path)) not in parts]

    def consulted(self) -> set[Path]:
        """The folders that were searched and the files that were read, if only for macros."""
        mains = [main.includes for main in self._mains.values() if main]
        return self._searched.union(
            self._read,
            *(includes.consulted.union(includes.readings) for includes in mains),
            *(project.consulted for project in self._projects.values()),
        )

    def _sources(self, paths: Sequence[str | Source]) -> Iterator[tuple[Source, Path]]:
        """Each readable file, with the folder of its project."""
        for given in paths:
            if isinstance(given, Source):
                yield given, project_folder(Path(given.path).parent)
                continue
            path = Path(given)
            is_folder = given != STANDARD_INPUT and path.is_dir()
            folder = project_folder(path if is_folder else path.parent)
            files = list(self._files_in(path, folder)) if is_folder else [path]
            if not files:
                self.refusals.append(f"{given}: no notes in this folder ({', '.join(_NOTES)})")
            self._searched.update(files)
            for file in files:
                try:
                    if given == STANDARD_INPUT:
                        yield decode("<stdin>", sys.stdin.buffer.read(MAX_BYTES + 1)), folder
                    elif is_folder:
                        yield read_source(file), folder
                    else:
                        yield Source(given, read_source(file).text), folder
                except UnreadableFile as refusal:
                    self.refusals.append(str(refusal))

    def _files_in(self, folder: Path, project: Path) -> Iterator[Path]:
        def unreadable(error: OSError) -> None:
            self.refusals.append(f"{error.filename}: {error.strerror}")

        for parent, folders, names in os.walk(folder, onerror=unreadable):
            self._searched.add(Path(parent))
            folders[:] = sorted(f for f in folders if f[0] != "." and f not in NOT_NOTES)
            for path in (Path(parent, name) for name in sorted(names) if name[0] != "."):
                if path.suffix.lower() not in _FOUND or not is_file(path) or self.is_excluded(path):
                    continue
                if any(real(path).is_relative_to(place) for place in (project, *self.allowed)):
                    yield path
                else:
                    self.refusals.append(f"{path}: this link leads out of the project's folder")

    def _document(self, source: Source, project: Path) -> Document:
        path = Path(source.path)
        suffix = path.suffix.lower()
        reader = self._reader(path, project)
        is_tex = suffix in _TEX or (
            suffix not in (*_MARKDOWN, ".ipynb") and _LOOKS_LIKE_TEX.search(source.text)
        )
        refuse_other_markup(source, by_content=not is_tex and suffix not in (*_MARKDOWN, ".ipynb"))
        if not is_tex and source.is_file:
            for configuration in files_above(path, project):
                reader.take_macros(configuration)
        if suffix == ".ipynb":
            for cell in text_cells(source):
                MarkdownReader(cell, reader).read()
                reader.document.pieces.append(Break(Level.PARAGRAPH))
        elif is_tex:
            if main := self._main_of(source, project, reader.document):
                reader.macros = main.macros_at.get(real(path), main.macros).copy()
                reader.verbatim, reader.titles = set(main.verbatim), dict(main.titles)
                reader.has_class = True
                reader.includes.base = main.includes.base
                reader.includes.allowed = main.includes.allowed
                reader.document.warnings += [w for w in main.document.warnings if OUTSIDE in w]
            reader.read(source)
        else:
            index = path.with_name("index" + path.suffix)  # where a book keeps its macros
            if (
                suffix in (".rmd", ".qmd")
                and index != path
                and (book := self._main(index, project))
            ):
                reader.macros.update(book.macros)
            MarkdownReader(source, reader, indents_are_code=suffix in _MARKDOWN).read()
        self._read.update(reader.includes.readings)
        self._searched.update(reader.includes.consulted)
        reader.document.warnings += warnings_about(reader.document.unread)
        reader.document.files = set(reader.includes.readings)
        reader.document.path, reader.document.macros = source.path, reader.macros
        return reader.document

    def _reader(self, path: Path, project: Path, borrows: bool = True) -> TexReader:
        includes = Includes([project, real(path.parent), *self.allowed], path.parent)
        includes.note(path)
        if not borrows:
            return TexReader(Document(str(path)), Macros(), includes)
        macros = self._projects.setdefault(project, ProjectMacros(project, self.is_excluded))
        return TexReader(Document(str(path)), Macros(), includes, macros.find)

    def _main_of(self, chapter: Source, project: Path, document: Document) -> TexReader | None:
        """The main file that a chapter names, or one in its folder or above that includes it."""
        path = Path(chapter.path)
        if named := _NAMES_ITS_MAIN.search(chapter.text):
            name = (named.group(1) or named.group(2)).strip()
            includes = Includes([], path.parent)
            root = includes.find(name, ("", ".tex"), chapter)
            if root and real(root) == real(path):
                return None
            main = self._main(root, project) if root else None
            # A file outside the project counts only if it claims the chapter as its own.
            if (
                root
                and main
                and (
                    real(path) in main.macros_at
                    or any(real(root).is_relative_to(place) for place in (project, *self.allowed))
                )
            ):
                return main
            problem = "is outside the project's folder" if main else "is not found"
            document.warn(chapter, named.start(), f"the main file {name} {problem}")
        if _CLASS.search(chapter.text):
            return None
        for folder in (path.parent, *(Path(os.path.normpath(path / up)) for up in _ABOVE)):
            for candidate in self._main_files_in(folder):
                if (main := self._main(candidate, project)) and real(path) in main.macros_at:
                    return main
        return None

    def _main_files_in(self, folder: Path) -> list[Path]:
        if folder not in self._mains_in:
            self._mains_in[folder] = []
            for name in sorted(os.listdir(folder)) if os.access(folder, os.R_OK) else ():
                path = folder / name
                if path.suffix.lower() in _TEX and is_file(path):
                    try:
                        self._mains_in[folder] += [path] * _is_main(read_source(path))
                    except UnreadableFile:
                        continue
        return self._mains_in[folder]

    def _main(self, path: Path, project: Path) -> TexReader | None:
        """A main file, read once for its macros alone."""
        if real(path) not in self._mains:
            reader = self._reader(path, project, borrows=False)
            try:
                if path.suffix.lower() in _MARKDOWN:
                    MarkdownReader(read_source(path), reader).read()
                else:
                    reader.read(read_source(path))
                reader.document.pieces.clear()
                self._mains[real(path)] = reader
            except UnreadableFile:
                self._mains[real(path)] = None
        return self._mains[real(path)]


_ABOVE = ("../..", "../../..")  # from a file: the two folders above its own


def _is_main(source: Source) -> bool:
    return _rank(source) < 2


def _rank(source: Source) -> int:
    """0 for a main file; 1 if its class comes from another file, as a subfile's may; else 2."""
    if _NAMES_ITS_MAIN.search(source.text):
        return 2
    return 0 if _CLASS.search(source.text) else 1 if _BODY.search(source.text) else 2
