"""LaTeX and Sweave files, with the files that they include and the macros that these define."""

import re
from collections.abc import Callable
from pathlib import Path

from symrisk.latex.macro_table import Macro, Macros
from symrisk.latex.macros import Expander
from symrisk.latex.tokens import Stream, spelled
from symrisk.notes.documents.configuration import Settings
from symrisk.notes.documents.pieces import Document
from symrisk.notes.documents.project import OUTSIDE, Includes, real
from symrisk.notes.documents.source import Source, UnreadableFile, read_source
from symrisk.notes.documents.tex_text import VERBATIM, TexText

_CHUNK = re.compile(r"^[ \t]*<<([^\n]*)>>=(.*?)(?:^[ \t]*@[^\n]*|\Z)", re.MULTILINE | re.DOTALL)
_CODE = (".sty", ".cls")


class TexReader:
    """Holds what lasts from one file of a document to the next."""

    def __init__(
        self,
        document: Document,
        macros: Macros,
        includes: Includes,
        find_macro: Callable[[str, Source], Macro | None] = lambda name, user: None,
    ) -> None:
        self.document, self.macros, self.includes = document, macros, includes
        self.verbatim = set(VERBATIM)
        self.titles: dict[str, str] = {}  # of theorem-like environments
        self.in_preamble = False
        self.has_class = False  # its own, or that of its main file
        self.undecided = 0  # conditionals that are open round the file that is being included
        self.macros_at: dict[Path, Macros] = {}  # as they stood when each file was included
        self._find_macro = find_macro
        self._unfound: set[tuple[str, str]] = set()

    def expander(self, source: Source, stream: Stream, scoped: bool = False) -> Expander:
        def borrow(name: str) -> Macro | None:
            if (name, source.path) in self._unfound:
                return None
            if not (macro := self._find_macro(name, source)):
                self._unfound.add((name, source.path))
            return macro

        expander = Expander(stream, self.macros, borrow, scoped)
        expander.conditionals.undecided = self.undecided
        return expander

    def read(self, source: Source) -> None:
        text, chunks = source.text, {}
        if len(self.includes.open_files) == 1:  # the class may itself come from an included file
            self.in_preamble = r"\begin{document}" in text
        if source.path.lower().endswith("nw"):
            chunks = {chunk.start(): (chunk[1], chunk[2]) for chunk in _CHUNK.finditer(text)}
            text = _CHUNK.sub(lambda chunk: "\0" + re.sub(r"\S", " ", chunk.group()[1:]), text)
        file = TexText(self, source, Stream(text), scoped=True, chunks=chunks)
        while file.step():
            pass
        file.finish()
        if (brace := file.stream.unclosed) is not None:
            self.document.warn(source, brace, "this brace is never closed, so the rest is not read")

    def read_command(self, source: Source, text: str, start: int) -> int:
        """Read the LaTeX that begins at `start` in another kind of file, and return its end."""
        file = TexText(self, source, Stream(text, start), scoped=False)
        stream = file.stream
        if file.expander.define(spelled(filter(None, [stream.take()]))):
            if stream.unclosed is not None:
                self.document.pass_over(
                    source, start, len(text), "after a brace that is never closed"
                )
            return stream.reached
        stream.position = start
        file.step()
        while stream.pending and stream.pending[-1].start < stream.reached and file.step():
            pass
        file.finish()
        return max(start + 1, stream.pending[-1].start if stream.pending else stream.position)

    def configure(self, source: Source, yaml: str) -> None:
        """Take the macros from settings, and from the files that they name."""
        settings = Settings(self.macros)
        settings.read_yaml(yaml)
        for name in settings.files:
            for place in (name, f"docs/{name}"):  # where MkDocs keeps its scripts
                if path := self.includes.find(place, ("", ".tex"), source, nearest_first=True):
                    self.take_macros(path)
                    break

    def take_macros(self, path: Path) -> None:
        """From a file of any kind, whose text is no part of the document."""
        if real(path) in self.includes.consulted:
            return
        if not self.includes.allows(path):
            return self.document.warnings.append(f"{path} {OUTSIDE}")
        self.includes.consulted.add(real(path))
        try:
            source = read_source(path)
        except UnreadableFile as refusal:
            return self.document.warnings.append(str(refusal))
        if path.suffix in (".yml", ".yaml"):
            self.configure(source, source.text)
        elif path.suffix in (".tex", *_CODE):
            includes = Includes(self.includes.allowed, path.parent)
            includes.note(path)
            includes.imported.append(self.includes.base)
            reader = TexReader(Document(source.path), self.macros, includes)
            reader.has_class = True
            reader.read(source)
            self.includes.consulted.update(includes.readings)
        else:
            Settings(self.macros).read_script(source.text)

    def include(self, source: Source, offset: int, name: str, suffixes: tuple[str, ...]) -> None:
        path = self.includes.find(name, suffixes, source)
        document = self.document
        if path is None:
            document.warn(source, offset, f"the included file {name} is not found")
            return
        try:
            included = self.includes.enter(path, for_macros=self.in_preamble)
        except UnreadableFile as refusal:
            document.warn(source, offset, str(refusal))
            return
        self.macros_at.setdefault(real(path), self.macros.copy())
        pieces, warnings = len(document.pieces), len(document.warnings)
        unread = len(document.unread)
        self.read(included)
        self.includes.leave()
        # Only the definitions are taken from code, and from a neighbour of the project.
        if path.suffix in _CODE or not self.includes.allows(path):
            del document.pieces[pieces:], document.warnings[warnings:], document.unread[unread:]
        elif self.includes.readings[real(path)] > 1:
            del document.pieces[pieces:]
