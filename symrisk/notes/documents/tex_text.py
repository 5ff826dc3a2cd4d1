"""The text of one LaTeX file, as prose, formulas and breaks."""

from __future__ import annotations

import re
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from symrisk.latex import vocabulary as v
from symrisk.latex.macros import RUNAWAY
from symrisk.latex.tokens import PARAGRAPH, Stream, Token, spelled
from symrisk.notes.documents.chunks import children
from symrisk.notes.documents.pieces import Break, Level
from symrisk.notes.documents.project import real
from symrisk.notes.documents.source import Source
from symrisk.notes.documents.unread import RELATION, Unread, is_bare_formula

if TYPE_CHECKING:
    from symrisk.notes.documents.tex import TexReader

DISPLAYS = v.ROW_ENVIRONMENTS - {"subarray"}
_OUTERMOST = DISPLAYS - {"split", "aligned", "alignedat", "gathered", "multlined", "array"}
# These may show formulas, but as labels and as steps of a program, which claim nothing.
_PICTURES = v.names("tikzpicture pspicture algorithmic alltt semiverbatim")
VERBATIM = _PICTURES | v.names(
    "verbatim verbatim* Verbatim BVerbatim lstlisting minted comment "
    "Sinput Soutput Scode filecontents filecontents*"
)
_HEADINGS = v.commands("part chapter section subsection subsubsection")
_IMPORTS = v.commands("import inputfrom includefrom subimport subinputfrom subincludefrom")
_SUBFILES = v.commands("subfile subfileinclude")
_INCLUDES = _IMPORTS | _SUBFILES | v.commands("input include SweaveInput InputIfFileExists")
_PACKAGES = {
    **dict.fromkeys(v.commands("usepackage RequirePackage RequirePackageWithOptions"), ".sty"),
    **dict.fromkeys(v.commands("documentclass LoadClass LoadClassWithOptions"), ".cls"),
}
_SUFFIXES = (".tex", "", ".Rnw")
_VERBATIM_DEFINERS = v.commands("lstnewenvironment DefineVerbatimEnvironment excludecomment")
_STARTS_VERBATIM = v.commands("verbatim comment Verbatim VerbatimEnvironment")
_WITHOUT_PROSE = v.commands(
    "label ref eqref autoref cref Cref cite citep citet index includegraphics vspace hspace "
    "color textcolor texttt"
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
_ENDS_LINE = v.commands(r"\ begin end item par [ (") | {"$", PARAGRAPH}
_ACCENTS = {"\\'", "\\`", "\\^", '\\"', "\\~", r"\c", r"\-", "{", "}"}


class TexText:
    """`chunks` gives the header and the code of each chunk of Sweave, by where it stood."""

    def __init__(
        self,
        reader: TexReader,
        source: Source,
        stream: Stream,
        scoped: bool,
        chunks: Mapping[int, tuple[str, str]] | None = None,
    ) -> None:
        self.reader, self.source, self.stream = reader, source, stream
        self.document, self.chunks = reader.document, chunks or {}
        self.expander = reader.expander(source, stream, scoped)
        self.expander.in_formula = False
        self.prose: list[str] = []
        self.line: list[Token] = []  # of text, in which a formula may have gone unnoticed
        self.environments: list[str] = []

    def finish(self) -> None:
        self.flush()
        self.end_line()
        for start, end, where in self.expander.conditionals.passed_over:
            self.document.pass_over(self.source, start, end, where)

    def end_line(self) -> None:
        line, self.line = self.line, []
        if not self.reader.in_preamble and is_bare_formula(spelled(line)):
            sign = next((token for token in line if RELATION.match(token.text)), line[0])
            name = self.environments[-1] if self.environments else ""
            is_known = not name or name in self.reader.titles or name.rstrip("*") in _LAYOUT
            where = "outside math mode" if is_known else f"in the environment {name}"
            self.document.unread.append(Unread(self.source, sign.start, where))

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
        if token.text in _ENDS_LINE:
            self.end_line()
        elif not token.is_comment:
            self.line.append(token)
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
        elif token.text == "\0":
            self.read_children(token, *self.chunks.get(token.start, ("", "")))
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
            return self.end(self.name())
        elif name in _HEADINGS or name in (r"\frametitle", r"\paragraph"):
            stream.accept("*")
            stream.optional()
            self.heading(Level.SECTION if name in _HEADINGS else Level.BLOCK, "", stream.title())
        elif name in (r"\item", r"\par", r"\hline"):
            self.pause(Level.PARAGRAPH if name == r"\par" else Level.ITEM)
        elif name in _INCLUDES:
            self.include(token)
        elif name in _PACKAGES:
            self.load(token)
        elif name == r"\sisetup":
            packages = self.reader.macros.packages
            packages["siunitx"] = f"{packages.get('siunitx', '')}{self.name()},"
        elif name == r"\Sexpr":
            self.read_children(token, "", self.name())
        elif name in (r"\verb", r"\lstinline", r"\mintinline", r"\url", r"\href", r"\path"):
            self.inline_code(name)
        elif name in _WITHOUT_PROSE:
            stream.accept("*")
            stream.optional()
            stream.argument()
            self.document.pass_over(self.source, token.end, stream.reached, f"within {name}")
        elif name in (r"\multicolumn", r"\newcolumntype"):
            stream.argument()
            stream.optional()
            stream.argument()
        elif name == r"\newtheorem":
            stream.accept("*")
            environment, _ = self.name(), stream.optional()
            self.reader.titles[environment] = self.name()
        elif name in _VERBATIM_DEFINERS:
            self.reader.verbatim.add(self.name())
        elif name == r"\includecomment":
            self.reader.verbatim.discard(self.name())
        else:
            self.prose.append({r"\%": "%", r"\dots": "…", r"\ldots": "…"}.get(name, " "))
        return name != r"\endinput" or self.is_undecided

    @property
    def is_undecided(self) -> bool:
        """Whether this text is in a branch that TeX may pass over."""
        return self.expander.conditionals.undecided > self.reader.undecided

    def name(self) -> str:
        return spelled(self.stream.argument()).strip()

    def heading(self, level: Level, kind: str, title: list[Token]) -> None:
        self.pause(level, f"{kind} {spelled(title)}")
        if title:
            self.stream.put_back([*title, title[-1]._replace(text="&")])

    def begin(self, token: Token, name: str) -> None:
        if name.rstrip("*") in DISPLAYS:
            return self.formula(token, name)
        if self.is_verbatim(name):
            return self.pass_verbatim(token, name)
        if name == "document":
            self.reader.in_preamble = False
            return self.pause(Level.SECTION)
        if self.expander.scoped:
            self.reader.macros.open_group(rf"\begin{name}")
        self.environments.append(name)
        if name.rstrip("*") in _LAYOUT:
            for _ in range(_TABLES.get(name, 0)):  # a width, and the specification of the columns
                self.stream.optional()
                self.stream.argument()
            if name not in _TABLES and self.stream.optional():
                where = f"in the options of {name}"
                self.document.pass_over(self.source, token.end, self.stream.reached, where)
            self.pause(Level.PARAGRAPH)
        else:
            title = (self.stream.optional() or []) + self.stream.title()
            self.heading(Level.BLOCK, self.reader.titles.get(name, name), title)

    def end(self, name: str) -> bool:
        if name == "document":
            return self.is_undecided
        self.reader.macros.close_group(rf"\begin{name}")
        if self.environments[-1:] == [name]:
            self.environments.pop()
        self.flush()
        self.document.pieces.append(Break(Level.PARAGRAPH, "", name.rstrip("*") not in _LAYOUT))
        return True

    def is_verbatim(self, name: str) -> bool:
        codes = self.reader.macros.environments.get(name)
        opens_it = codes and any(token.text in _STARTS_VERBATIM for token in codes[0].body)
        return name in self.reader.verbatim or bool(opens_it)

    def pass_verbatim(self, token: Token, name: str) -> None:
        is_closed = self.stream.skip_raw(rf"\end{{{name}}}")
        if name in _PICTURES or not is_closed:
            where = f"in the environment {name}" + ", which is never closed," * (not is_closed)
            self.document.pass_over(self.source, token.end, self.stream.reached, where)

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

    def load(self, token: Token) -> None:
        """A package or a class. One that lies in the project's folder is read for its macros."""
        reader, suffix = self.reader, _PACKAGES[token.text]
        options = spelled(self.stream.optional() or ())
        for name in map(str.strip, self.expanded(self.stream.argument()).split(",")):
            reader.macros.packages.setdefault(name, options + ",")
            path = reader.includes.find(name, (suffix,), self.source)
            if path and real(path) not in reader.includes.readings:
                self.read_file(token, name, (suffix,))
            if name == "subfiles" and suffix == ".cls" and not reader.has_class:
                main = reader.includes.find(options.strip(), (".tex", ""), self.source)
                if main and reader.includes.allows(main):
                    reader.take_macros(main)
        reader.has_class |= suffix == ".cls"

    def include(self, token: Token) -> None:
        stream, includes, macros = self.stream, self.reader.includes, self.reader.macros
        stream.accept("*")
        if stream.accept("{"):
            name = self.expanded(stream.until("}")).strip('"')
        else:
            name = self.expanded([*stream.argument(), *_rest_of_word(stream)]).strip('"')
        folder, path = None, None
        if token.text in _IMPORTS:
            is_relative = token.text.startswith(r"\sub") and includes.imported
            folder = (includes.imported[-1] if is_relative else includes.base) / name
            name = self.expanded(stream.argument())
        elif token.text in _SUBFILES or token.text == r"\InputIfFileExists":
            path = includes.find(name, _SUFFIXES, self.source)
            if not path and token.text not in _SUBFILES:
                return
            folder = path.parent if path and token.text in _SUBFILES else None
        if token.text in _SUBFILES:
            macros.open_group(token.text)
        self.read_file(token, path.name if path and folder else name, _SUFFIXES, folder)
        macros.close_group(token.text)

    def read_file(
        self, token: Token, name: str, suffixes: tuple[str, ...], folder: Path | None = None
    ) -> None:
        """While it is read, `folder` is searched first."""
        reader = self.reader
        self.flush()
        around = reader.undecided, reader.includes.imported
        reader.undecided = self.expander.conditionals.undecided
        reader.includes.imported = [*around[1], folder] if folder else around[1]
        reader.include(self.source, token.start, name, suffixes)
        reader.undecided, reader.includes.imported = around

    def read_children(self, token: Token, header: str, code: str) -> None:
        self.prose.append(" ")
        for name in children(header, code):
            self.read_file(token, name, ("",))

    def expanded(self, tokens: list[Token]) -> str:
        return spelled(self.expander.fully(tokens)).strip()

    def formula(self, opening: Token, closing: str) -> None:
        """Read up to `closing`, which is a delimiter or the name of an environment."""
        self.flush()
        expander, macros = self.expander, self.reader.macros
        expander.in_formula, expander.assumed = True, []
        if expander.scoped:
            macros.open_group("$")
        tokens = self.formula_tokens(opening, closing)
        macros.close_group("$")
        expander.in_formula = False
        if tokens is None:
            self.document.warn(
                self.source, opening.start, "a formula is not closed, and is not read"
            )
        else:
            displayed = closing not in ("$", r"\)")
            self.document.formula(self.source, opening.start, tokens, displayed, expander.assumed)

    def formula_tokens(self, opening: Token, closing: str) -> list[Token] | None:
        is_environment = closing[0].isalpha()
        tokens = [opening, *self.braced(closing, opening)] if is_environment else []
        depth = inner = 0  # of braces or of this environment, and of other environments
        while token := self.expander.take():
            if token.text in _HEADINGS or (
                token.text == PARAGRAPH and not (is_environment or inner)
            ):
                self.stream.put_back([token])
                break
            if token.text in (r"\intertext", r"\shortintertext"):  # which may hold a heading
                words = self.expander.fully(self.stream.argument())
                closed = Token("}", self.stream.reached - 1, self.stream.reached)
                tokens += [token, token._replace(text="{"), *words, closed]
            elif token.text in (r"\begin", r"\end"):
                name = self.name()
                named = [token, *self.braced(name, token)]
                if name == "document" or (
                    token.text == r"\begin" and name.rstrip("*") in _OUTERMOST
                ):
                    self.stream.put_back(named)
                    break
                tokens += named
                inner = max(0, inner + (1 if token.text == r"\begin" else -1))
                depth += (name == closing) * (1 if token.text == r"\begin" else -1)
                if is_environment and depth < 0:
                    return tokens
            elif not is_environment and token.text == closing[: len(token.text)] and depth <= 0:
                if closing == "$$" and self.stream.peek() == "$":
                    self.stream.take()
                return tokens
            else:
                tokens.append(token)
                if closing != r"\]" and not is_environment:  # \text{…} may hold $…$ of its own
                    depth += (token.text == "{") - (token.text == "}")
        return None

    def braced(self, name: str, beside: Token) -> list[Token]:
        place = beside._replace(end=max(beside.end, self.stream.reached))
        return [place._replace(text=text) for text in ("{", *name, "}")]


def _rest_of_word(stream: Stream) -> list[Token]:
    tokens = []
    while re.fullmatch(r"[\w./-]", stream.peek()):
        tokens.append(stream.pending.pop())
    return tokens
