"""LaTeX and Sweave files."""

import re
from pathlib import Path

from symrisk.latex import vocabulary as v
from symrisk.latex.macros import RUNAWAY, Expander, Macros
from symrisk.latex.tokens import PARAGRAPH, Stream, Token, spelled
from symrisk.notes.documents.configuration import Settings
from symrisk.notes.documents.pieces import Break, Document, Level
from symrisk.notes.documents.project import Includes, real
from symrisk.notes.documents.source import Source, UnreadableFile, read_source

DISPLAYS = v.ROW_ENVIRONMENTS - {"subarray"}
_OUTERMOST = DISPLAYS - {"split", "aligned", "alignedat", "gathered", "multlined", "array"}
_VERBATIM = v.names(
    "verbatim verbatim* Verbatim BVerbatim semiverbatim lstlisting minted alltt comment "
    "Sinput Soutput Scode filecontents filecontents* tikzpicture pspicture algorithmic"
)
_HEADINGS = v.commands("part chapter section subsection subsubsection")
_INCLUDES = v.commands("input include subfile import subimport SweaveInput")
_PACKAGES = {r"\usepackage": ".sty", r"\RequirePackage": ".sty", r"\documentclass": ".cls"}
_WITHOUT_PROSE = v.commands(
    "label ref eqref autoref cref Cref cite citep citet index includegraphics vspace hspace "
    "color textcolor Sexpr texttt"
)
_TABLES = {
    **dict.fromkeys(
        v.names("tabular longtable supertabular xtabular tblr longtblr NiceTabular"), 1
    ),
    **dict.fromkeys(v.names("tabular* tabularx tabulary xltabular"), 2),
}
_LAYOUT = set(_TABLES) | v.names(
    "itemize enumerate description center columns column minipage subequations tabular quote "
    "small flushleft flushright figure table"
)
_ACCENTS = {"\\'", "\\`", "\\^", '\\"', "\\~", r"\c", r"\-", "{", "}"}
_CHUNK = re.compile(r"^[ \t]*<<[^\n]*>>=.*?(?:^[ \t]*@[^\n]*|\Z)", re.MULTILINE | re.DOTALL)


class TexReader:
    def __init__(self, document: Document, macros: Macros, includes: Includes) -> None:
        self.document, self.macros, self.includes = document, macros, includes
        self.verbatim = set(_VERBATIM)
        self.titles: dict[str, str] = {}  # of theorem-like environments
        self.in_preamble = False
        self.macros_at: dict[Path, Macros] = {}  # as they stood when each file was included

    def read(self, source: Source) -> None:
        text = source.text
        if len(self.includes.open_files) == 1:  # the class may itself come from an included file
            self.in_preamble = r"\begin{document}" in text
        if source.path.lower().endswith("nw"):
            text = _CHUNK.sub(lambda chunk: re.sub(r"\S", " ", chunk.group()), text)
        file = _File(self, source, Stream(text))
        while file.step():
            pass
        file.flush()
        if (brace := file.stream.unclosed) is not None:
            self.document.warn(source, brace, "this brace is never closed, so the rest is not read")

    def read_command(self, source: Source, text: str, start: int) -> int:
        """Read the LaTeX that begins at `start` in another kind of file, and return its end."""
        file = _File(self, source, Stream(text, start))
        stream = file.stream
        if file.expander.define(spelled(filter(None, [stream.take()]))):
            return stream.reached
        stream.position = start
        file.step()
        while stream.pending and stream.pending[-1].start < stream.reached and file.step():
            pass
        file.flush()
        return max(start + 1, stream.pending[-1].start if stream.pending else stream.position)

    def configure(self, source: Source, yaml: str) -> None:
        """Take the macros from settings, and from the files that they name."""
        settings = Settings(self.macros)
        settings.read_yaml(yaml)
        beside = Includes(self.includes.allowed, Path(source.path).parent)
        for name in settings.files:
            if path := beside.find(name, ("", ".tex"), source) or beside.find(
                f"docs/{name}", ("",), source
            ):
                self.take_macros(path)

    def take_macros(self, path: Path) -> None:
        """From a file of any kind, whose text is no part of the document."""
        if real(path) in self.includes.consulted or not self.includes.allows(path):
            return
        self.includes.consulted.add(real(path))
        try:
            source = read_source(path)
        except UnreadableFile as refusal:
            return self.document.warnings.append(str(refusal))
        if path.suffix in (".yml", ".yaml"):
            self.configure(source, source.text)
        elif path.suffix in (".tex", ".sty"):
            includes = Includes(self.includes.allowed, self.includes.base)
            includes.note(path)
            TexReader(Document(source.path), self.macros, includes).read(source)
            self.includes.consulted.update(includes.readings)
        else:
            Settings(self.macros).read_script(source.text)

    def include(self, source: Source, offset: int, name: str, suffixes: tuple[str, ...]) -> None:
        path = self.includes.find(name, suffixes, source)
        if path is None:
            self.document.warn(source, offset, f"the included file {name} is not found")
            return
        try:
            included = self.includes.enter(path, for_macros=self.in_preamble)
        except UnreadableFile as refusal:
            self.document.warn(source, offset, str(refusal))
            return
        self.macros_at.setdefault(real(path), self.macros.copy())
        pieces, warnings = len(self.document.pieces), len(self.document.warnings)
        self.read(included)
        self.includes.leave()
        # Only the definitions are taken from code, and from a neighbour of the project.
        if path.suffix in _PACKAGES.values() or not self.includes.allows(path):
            del self.document.pieces[pieces:], self.document.warnings[warnings:]
        elif self.includes.readings[real(path)] > 1:
            del self.document.pieces[pieces:]


class _File:
    def __init__(self, reader: TexReader, source: Source, stream: Stream) -> None:
        self.reader, self.source, self.stream = reader, source, stream
        self.document = reader.document
        self.expander = Expander(stream, reader.macros)
        self.prose: list[str] = []

    def flush(self) -> None:
        if self.prose:
            self.document.pieces.append("".join(self.prose))
            self.prose.clear()

    def pause(self, level: Level, title: str = "") -> None:
        self.flush()
        self.document.pieces.append(Break(level, title))

    def step(self) -> bool:
        """Read one token, with all that it opens. False at the end of the file."""
        token = self.expander.take()
        if token is None:
            return False
        if token.text == "$":
            double = self.stream.peek() == "$" and self.stream.take()
            self.formula(token, "$$" if double else "$")
        elif token.text == PARAGRAPH:
            self.pause(Level.PARAGRAPH)
        elif token.text == "&":
            self.pause(Level.ITEM)
        elif token.is_comment:
            self.flush()
            self.document.comment(self.source, token.start, token.text)
        elif token.text.startswith(RUNAWAY):
            macro = token.text.removeprefix(RUNAWAY)
            self.document.warn(self.source, token.start, f"the macro {macro} expands without end")
        elif token.text in _ACCENTS:
            pass
        elif token.is_command:
            return self.command(token)
        else:
            self.prose.append(" " if token.text == "~" else token.text)
        return True

    def command(self, token: Token) -> bool:
        name, stream = token.text, self.stream
        if name in (r"\[", r"\("):
            self.formula(token, r"\]" if name == r"\[" else r"\)")
        elif name == r"\ensuremath":
            stream.put_back([*stream.argument(), token._replace(text=r"\)")])
            self.formula(token, r"\)")
        elif name == r"\begin":
            self.begin(token, self.name())
        elif name == r"\end":
            if (environment := self.name().rstrip("*")) == "document":
                return False
            self.flush()
            self.document.pieces.append(Break(Level.PARAGRAPH, "", environment not in _LAYOUT))
        elif name in _HEADINGS or name in (r"\frametitle", r"\paragraph"):
            stream.accept("*")
            stream.optional()
            self.heading(Level.SECTION if name in _HEADINGS else Level.BLOCK, "", stream.title())
        elif name in (r"\item", r"\par", r"\hline"):
            self.pause(Level.PARAGRAPH if name == r"\par" else Level.ITEM)
        elif name in _INCLUDES or name in _PACKAGES:
            self.flush()
            self.include(token)
        elif name in (r"\verb", r"\lstinline", r"\mintinline", r"\url", r"\href", r"\path"):
            self.inline_code(name)
        elif name in _WITHOUT_PROSE:
            stream.accept("*")
            stream.optional()
            stream.argument()
        elif name in (r"\multicolumn", r"\newcolumntype"):
            stream.argument()
            stream.optional()
            stream.argument()
        elif name == r"\newtheorem":
            stream.accept("*")
            environment, _ = self.name(), stream.optional()
            self.reader.titles[environment] = self.name()
        elif name in (r"\lstnewenvironment", r"\DefineVerbatimEnvironment", r"\excludecomment"):
            self.reader.verbatim.add(self.name())
        else:
            self.prose.append({r"\%": "%", r"\dots": "…", r"\ldots": "…"}.get(name, " "))
        return name != r"\endinput"

    def name(self) -> str:
        return spelled(self.stream.argument()).strip()

    def heading(self, level: Level, kind: str, title: list[Token]) -> None:
        self.pause(level, f"{kind} {spelled(title)}")
        if title:
            self.stream.put_back([*title, title[-1]._replace(text="&")])

    def begin(self, token: Token, name: str) -> None:
        if name.rstrip("*") in DISPLAYS:
            self.formula(token, name)
        elif name in self.reader.verbatim:
            self.stream.skip_raw(rf"\end{{{name}}}")
        elif name == "document":
            self.reader.in_preamble = False
            self.pause(Level.SECTION)
        elif name.rstrip("*") in _LAYOUT:
            for _ in range(_TABLES.get(name, 0)):  # a width, and the specification of the columns
                self.stream.optional()
                self.stream.argument()
            if name not in _TABLES:
                self.stream.optional()
            self.pause(Level.PARAGRAPH)
        else:
            title = (self.stream.optional() or []) + self.stream.title()
            self.heading(Level.BLOCK, self.reader.titles.get(name, name), title)

    def inline_code(self, command: str) -> None:
        if command == r"\verb":
            self.stream.accept("*")
        else:
            self.stream.optional()
        if command == r"\mintinline":
            self.stream.argument()
        if opening := self.stream.take():
            if opening.is_comment:  # \verb%…%
                self.stream.position = opening.start + 1
            closing = {"{": "}"}.get(opening.text, opening.text[0])
            self.stream.skip_raw(closing, within_line=True)

    def include(self, token: Token) -> None:
        stream, reader = self.stream, self.reader
        if token.text in _PACKAGES:
            stream.optional()
            suffix = _PACKAGES[token.text]
            for name in map(str.strip, self.name().split(",")):
                path = reader.includes.find(name, (suffix,), self.source)
                if path and real(path) not in reader.includes.readings:
                    reader.include(self.source, token.start, name, (suffix,))
            return
        if stream.accept("{"):
            name = self.expanded(stream.until("}"))
        else:
            name = self.expanded([*stream.argument(), *_rest_of_word(stream)])
        if "import" in token.text:
            name = f"{name or '.'}/{self.expanded(stream.argument())}"
        reader.include(self.source, token.start, name.strip('"'), (".tex", "", ".Rnw"))

    def expanded(self, tokens: list[Token]) -> str:
        stream = Stream("")
        stream.put_back(tokens)
        return spelled(iter(Expander(stream, self.reader.macros).take, None)).strip()

    def formula(self, opening: Token, closing: str) -> None:
        """Read up to `closing`, which is a delimiter or the name of an environment."""
        self.flush()
        is_environment = closing[0].isalpha()
        tokens = [opening, *self.braced(closing, opening)] if is_environment else []
        depth = 0
        while token := self.expander.take():
            if token.text in _HEADINGS or (token.text == PARAGRAPH and not is_environment):
                self.stream.put_back([token])
                break
            if token.text in (r"\begin", r"\end"):
                name = self.name()
                named = [token, *self.braced(name, token)]
                if name == "document" or (
                    token.text == r"\begin" and name.rstrip("*") in _OUTERMOST
                ):
                    self.stream.put_back(named)
                    break
                tokens += named
                depth += (name == closing) * (1 if token.text == r"\begin" else -1)
                if is_environment and depth < 0:
                    return self.document.formula(self.source, opening.start, tokens, True)
            elif not is_environment and token.text == closing[: len(token.text)] and depth <= 0:
                if closing == "$$" and self.stream.peek() == "$":
                    self.stream.take()
                displayed = closing in ("$$", r"\]")
                return self.document.formula(self.source, opening.start, tokens, displayed)
            else:
                tokens.append(token)
                if closing != r"\]" and not is_environment:  # \text{…} may hold $…$ of its own
                    depth += (token.text == "{") - (token.text == "}")
        self.document.warn(self.source, opening.start, "a formula is not closed, and is not read")

    def braced(self, name: str, beside: Token) -> list[Token]:
        place = beside._replace(end=max(beside.end, self.stream.reached))
        return [place._replace(text=text) for text in ("{", *name, "}")]


def _rest_of_word(stream: Stream) -> list[Token]:
    tokens = []
    while re.fullmatch(r"[\w./-]", stream.peek()):
        tokens.append(stream.pending.pop())
    return tokens
