"""Markdown in its dialects: Pandoc, R Markdown, Quarto, MyST, Jupyter and GitHub."""

import re
from collections.abc import Callable

from symrisk.latex.definitions import DEFINERS
from symrisk.latex.tokens import Stream, Token
from symrisk.latex.vocabulary import commands
from symrisk.notes.documents.chunks import children
from symrisk.notes.documents.configuration import Settings, is_header
from symrisk.notes.documents.fences import Holds, fence_of
from symrisk.notes.documents.pieces import Break, Formula, Level
from symrisk.notes.documents.project import real
from symrisk.notes.documents.source import Source, UnreadableFile
from symrisk.notes.documents.tex import TexReader
from symrisk.notes.documents.unread import Unread, is_bare_formula

_BULLET = r"(?: [-*+•] | \d{1,3}[.)] | \(?[a-z]\) )"
# Pandoc's further lists, its definitions and its footnotes. None begins within a paragraph.
_COUNTER = r"(?: \d{1,9} | [A-Za-z\#] | [ivxlc]{2,7} | [IVXLC]{2,7} | @[\w-]{0,40} )"
_MARKER = rf"(?: \(?{_COUNTER}\) | (?![A-Z]\.[ ]\S) {_COUNTER}\. | [:~] | \[\^[^\]\s]{{1,80}}\]: )"
_MARKUP = re.compile(
    rf"""
      (?P<fence> ^[ \t>]{{0,40}} (?P<markers> (?: (?:{_BULLET}|{_MARKER}) [ \t]{{1,4}} ){{0,3}} )
        (?P<marks> `{{3,}}(?=[^`\n]*$) | ~{{3,}} | :{{3,}} ) [ \t]* (?P<words> [^\n]* ) )
    | (?P<item> ^[ \t>]{{0,40}} {_BULLET} [ \t] | ^[ ]{{0,3}}\| )
    | (?P<marked> ^[ \t>]{{0,40}} {_MARKER} (?: [ \t] | (?<=\]:) ) )
    """
    r"""
    | (?P<admonition> ^[ \t]{0,40} (?: !!! | \?\?\?\+? | ===(?=[ ]") ) [ ]+ (?=[\w"]) )
    | (?P<heading> ^[ ]{0,3} \#{1,6} [ \t] | <[hH][1-6]\b[^<>\n]{0,200}> )
    | (?P<underlined> (?: \A | (?<=\A\n) | (?<=\n\n) | (?<=-->\n) )
        (?! [^\n]*(?:\$\$|\\\[|\\begin) | <!-- | -- | % ) [ ]{0,3} \S [^\n]*
        \n [ ]{0,3} (?: ={2,} | -{2,} ) [ \t]* $ )
    | (?P<numbered_heading> (?: \A | (?<=\n\n) ) \*{0,2}
        (?: \d{1,2} (?: \.\d{1,2} ){1,3} \.? [ ]+ [A-ZÀ-Þ]
          | (?i: chapter | section | lecture | chapitre | kapitel | capítulo | § ) [ ]* \d
            (?! [\d.]* [ ]+ [a-z] ) )
        (?: [^\n=]{0,100} [^\n=.,:;\s] )? (?= [ \t]* \n [ \t]* \n ) )
    | (?P<indented> ^(?: [ ]{4} | \t ) )
    | (?P<line_comment> ^%[^\n]* | ^\[//\]:[ ]\#[^\n]* )
    | (?P<blank> \n [ \t>]* (?=\n) )
    | (?P<comment> <!-- )
    | (?P<element> <(?i: script | style | pre | code ) \b )
    | (?P<include> \{\{<[ ]*include[ ] (?P<name>[^>\n]{1,200}) >\}\}
        | \{%-?[ ]*include(?:_relative|-markdown)?[ ]+ (?P<page>[^\s%]{1,200}) [^%\n]{0,200} %\}
        | --8<--[ ]+ (?P<snippet>"[^"\n]{1,200}") )
    | (?P<ignored> \\\$ | \]\([^()\s]{1,500}\) | https?://[^\s)>]+ | </?[A-Za-z]+[ ]?/?> )
    | (?P<quoted_math> \{math\}` | \$`(?!r[ ]) )
    | (?P<code> `+ )
    | (?P<dollars> \$\$ | \\\\?[\[(] )
    | (?P<dollar> \$ )
    | (?P<command> \\[A-Za-z]+ )
    """,
    re.MULTILINE | re.VERBOSE,
)
_HEADER = re.compile(r"\s{0,20}---[ \t]*\n(?=[#\w\"'])(.*?\n)(?:---|\.\.\.)[ \t]*$", re.S | re.M)
_PARAGRAPH_END = re.compile(r"\n[ \t>]*\n|\n[ \t>]{0,40}```|\Z")
_WITHIN_DOLLARS = re.compile(r"\\(?:text|mbox)\w*\{[^{}]*\}|\\.|`[^`]*`|(\$)", re.DOTALL)
_OPTIONS = re.compile(
    r"(?:\n[ \t>]*:[\w-]+:[^\n]*)+|\n[ \t]*---[ \t]*\n[\w-]+:.{0,2000}?\n[ \t]*---|", re.S
)
_BETWEEN_EQUATIONS = re.compile(r"\\.[A-Za-z]*|[{}]|\n[ \t>]*(?=\n)")
_NESTING = {"{": 1, "}": -1, r"\begin": 1, r"\end": -1}
_CAPTION = re.compile(r"\b(?:fig|tbl)[.-]cap\b[^\n]*")
_DOLLAR = re.compile(r"\$")
_LATEX = {*DEFINERS} | commands("begin end input usepackage sisetup")


class MarkdownReader:
    """Reads one file or cell. The LaTeX in it, and its macros, go through `tex`."""

    def __init__(self, source: Source, tex: TexReader, indents_are_code: bool = True) -> None:
        self.source, self.tex, self.document = source, tex, tex.document
        self.indents_are_code = indents_are_code
        # After a digit, whoever writes Markdown means a percent sign and not a comment.
        self.text = re.sub(r"(?<=\d)%", "％", source.text)
        self.prose_start = self.markup_start = 0
        self.has_chunks = source.path.lower().endswith((".rmd", ".qmd"))
        self.margins: list[int] = []  # the column at which the text of each open item begins
        self.prose_fences: list[str] = []
        self.paragraph_end = -1
        self.absent: dict[str, int] = {}  # closing delimiters, and up to where there is none

    def read(self) -> None:
        position = self.prose_start = self.header()
        while found := _MARKUP.search(self.text, position):
            handler: Callable[[re.Match[str]], int | None] = getattr(self, str(found.lastgroup))
            self.markup_start = found.start()
            end = handler(found)
            position = found.end() if end is None else end  # None: it was prose after all
            if end is not None:
                self.flush()
                self.prose_start = end
        self.markup_start = len(self.text)
        self.flush()

    def flush(self) -> None:
        if self.prose_start < self.markup_start:
            prose, offset = self.source.text[self.prose_start : self.markup_start], self.prose_start
            self.document.pieces.append(prose)
            for line in prose.split("\n"):
                if is_bare_formula(line):
                    self.document.unread.append(Unread(self.source, offset, "outside dollar signs"))
                offset += len(line) + 1
        self.prose_start = self.markup_start

    def pause(self, level: Level, title: str = "") -> None:
        self.flush()
        self.document.pieces.append(Break(level, title))

    def header(self) -> int:
        """Take the macros from a YAML header, and return where the text begins."""
        header = _HEADER.match(self.text)
        if not header or (self.source.cell or 1) > 1 or not is_header(header.group(1)):
            return 0
        self.document.pass_over(self.source, *header.span(), "in the YAML header")
        self.tex.configure(self.source, self.source.text[slice(*header.span(1))])
        return header.end()

    # Blocks

    def fence(self, found: re.Match[str]) -> int:
        marks, words = found["marks"], found["words"].rstrip()
        if found["markers"]:
            self.open_item(found.start(), found.start("marks"))
        if not words and (marks[0] == ":" or self.closes_text(marks)):
            self.prose_fences = self.prose_fences[: -1 if marks[0] != ":" else None]
            self.flush()
            self.document.pieces.append(Break(Level.PARAGRAPH, ends_block=True))
            return found.end()
        fence = fence_of(marks, words, self.has_chunks)
        argument = found.start("words") + fence.argument
        options = _OPTIONS.match(self.text, found.end())
        assert options
        body = options.end() if fence.name else found.end()
        if fence.holds is Holds.TEXT:
            self.prose_fences += [marks] * (marks[0] != ":")
            self.pause(Level.BLOCK, words)
            return argument if "$" in self.text[argument : found.end()] else body
        closing = re.compile(rf"^[ \t>]*{marks}{marks[0]}*[ \t]*$|\Z", re.MULTILINE)
        closed = closing.search(self.text, found.end())
        assert closed
        start, end = found.start(), closed.start()
        if fence.holds is Holds.FORMULAS:
            self.equations(start, argument, found.end(), is_split=False)
            self.equations(start, min(body, end), end, is_split=bool(fence.name))
        elif not closed.group():
            self.document.warn(self.source, start, "this code block is never closed")
            self.document.pass_over(self.source, start, end, "in a block that is never closed")
        elif fence.holds is Holds.UNKNOWN:
            self.document.pass_over(self.source, start, end, f"in a block of the kind {fence.name}")
        elif fence.holds is Holds.FILE and not re.search(":(literal|code):", options.group()):
            self.read_file(self.text[argument : found.end()].strip(), start, nearest_first=True)
        elif fence.name:
            for name in children(words, self.text[found.end() : end]):
                self.read_file(name, start, nearest_first=True)
            for caption in _CAPTION.finditer(self.text, start, end):
                self.document.pass_over(self.source, *caption.span(), "in the caption of a chunk")
        return closed.end()

    def closes_text(self, marks: str) -> bool:
        return bool(self.prose_fences) and marks.startswith(self.prose_fences[-1])

    def equations(self, opening: int, start: int, end: int, is_split: bool) -> None:
        """In a directive of MyST, a blank line stands between two equations."""
        depth = 0
        for found in _BETWEEN_EQUATIONS.finditer(self.text, start, end) if is_split else ():
            depth += _NESTING.get(found.group(), 0)
            if found.group()[0] == "\n" and depth <= 0 and self.text[start : found.start()].strip():
                self.formula(opening, start, found.start(), displayed=True)
                opening = start = found.end()
        if self.text[start:end].strip():
            self.formula(opening, start, end, displayed=True)

    def heading(self, found: re.Match[str]) -> int:
        end = self.find("\n", found.end(), len(self.text)) or len(self.text)
        self.pause(Level.SECTION, self.text[found.end() : end])
        self.margins.clear()
        return found.end() if "$" in self.text[found.end() : end] else end

    def underlined(self, found: re.Match[str]) -> int:
        title = found.group().partition("\n")[0]
        self.pause(Level.SECTION, title)
        self.margins.clear()
        return self.past_title(found, title)

    def past_title(self, found: re.Match[str], title: str) -> int:
        """Where to go on: at a formula in the title, or else after the heading."""
        if title.startswith("$"):  # here the heading would be found again
            return self.dollar(_DOLLAR.search(self.text, found.start()) or found) or found.end()
        return found.start() + title.index("$") if "$" in title else found.end()

    def numbered_heading(self, found: re.Match[str]) -> int | None:
        """As "2.1 The gamma law" is in a paragraph of its own, in text that has lost its markup."""
        title = found.group()
        self.pause(Level.SECTION, title)
        self.margins.clear()
        return self.past_title(found, title)

    def item(self, found: re.Match[str]) -> int:
        self.open_item(*found.span())
        return found.end()

    def marked(self, found: re.Match[str]) -> int | None:
        marker = found.group().strip(" \t>")
        if not (self.margins or marker[0] in ":~[" or self.follows_a_blank(found.start())):
            return None
        self.open_item(*found.span(), hangs=marker[0] in ":~[" or "@" in marker)
        return found.end()

    def admonition(self, found: re.Match[str]) -> int:
        """As MkDocs writes one, with its text indented below it."""
        end = self.find("\n", found.end(), len(self.text)) or len(self.text)
        self.open_item(*found.span(), hangs=True)
        self.pause(Level.BLOCK, title := self.text[found.end() : end])
        return found.end() + title.index("$") if "$" in title else end

    def open_item(self, start: int, end: int, hangs: bool = False) -> None:
        """The text of an item that `hangs` is indented by four, however wide its marker is."""
        self.pause(Level.ITEM)
        indent = self.indent(start)
        marker = self.text[start:end] + " " * min(3, self.indent(end))
        self.margins = [margin for margin in self.margins if margin <= indent]
        self.margins.append((self.margins or [0])[-1] + 4 if hangs else len(marker.expandtabs(4)))

    def indent(self, start: int) -> int:
        line = self.text[start : start + 80]
        return len(line[: len(line) - len(line.lstrip(" \t"))].expandtabs(4))

    def follows_a_blank(self, start: int) -> bool:
        return bool(re.search(r"(\A|(\A|\n)[ \t>]*\n)\Z", self.text[max(0, start - 80) : start]))

    def indented(self, found: re.Match[str]) -> int | None:
        start = end = found.start()
        margin = (self.margins or [0])[-1] + 4
        is_code = self.indents_are_code and start > 0 and self.follows_a_blank(start)
        if not is_code or self.text[start : start + 80].lstrip()[:1] in "$\\":
            return None
        while end < len(self.text) and self.indent(end) >= margin:
            end = (self.text.find("\n", end) + 1) or len(self.text)
        self.document.pass_over(self.source, start, end, "in an indented block, taken for code,")
        return max(start + 1, end - 1) if end > start else None

    def blank(self, found: re.Match[str]) -> int:
        self.pause(Level.PARAGRAPH)
        indent = self.indent(start := found.end() + 1)
        if self.text[start : start + 80].lstrip(" \t")[:1] != "\n":
            self.margins = [margin for margin in self.margins if margin <= indent]
        return found.end()

    def line_comment(self, found: re.Match[str]) -> int:
        self.flush()
        text = re.sub(r"^\[//\]: #\s*\((.*)\)\s*$", r"\1", found.group())
        self.document.comment(self.source, found.start(), text)
        if text[:1] == "%" and "symrisk" not in text:  # only MyST takes it for a comment
            self.document.pass_over(self.source, *found.span(), "in a line that begins with %")
        return found.end()

    def comment(self, found: re.Match[str]) -> int | None:
        if (end := self.find("-->", found.end(), len(self.text))) is None:
            return None
        self.flush()
        self.document.comment(self.source, found.start(), self.text[found.end() : end])
        return end + 3

    def element(self, found: re.Match[str]) -> int | None:
        start, name = found.start(), found.group()[1:]
        end = self.find(f"</{name}", found.end(), None if name == "code" else len(self.text))
        if end and (tag := re.compile(r"<script[^>]*math/tex[^>]*>").match(self.text, start, end)):
            self.formula(start, tag.end(), end, displayed="display" in tag.group())
        elif end and found.group().lower() == "<script":
            Settings(self.tex.macros).read_script(self.source.text[start:end])
        return end

    def include(self, found: re.Match[str]) -> int:
        name = found["name"] or found["page"] or found["snippet"]
        if found["name"] or re.search(r"\.(q?md|markdown|tex)\b", name):
            self.read_file(name.strip(" \"'"), found.start(), nearest_first=not found["name"])
        return found.end()

    def read_file(self, name: str, offset: int, nearest_first: bool) -> None:
        self.flush()
        if name.endswith((".tex", ".sty")):
            return self.tex.include(self.source, offset, name, ("",))
        includes, pieces = self.tex.includes, self.document.pieces
        try:
            if (path := includes.find(name, ("",), self.source, nearest_first)) is None:
                raise UnreadableFile(f"the included file {name} is not found")
            before = len(pieces)
            MarkdownReader(includes.enter(path), self.tex).read()
            includes.leave()
            if includes.readings[real(path)] > 1:
                del pieces[before:]
        except UnreadableFile as refusal:
            self.document.warn(self.source, offset, str(refusal))

    # Within a paragraph

    def ignored(self, found: re.Match[str]) -> int:
        return found.end()

    def code(self, found: re.Match[str]) -> int | None:
        end = self.find(found.group(), found.end())
        if end is not None and self.text.startswith("r ", found.end()):
            for name in children("", self.text[found.end() : end]):
                self.read_file(name, found.start(), nearest_first=True)
        return None if end is None else end + len(found.group())

    def quoted_math(self, found: re.Match[str]) -> int | None:
        closing = "`$" if found.group() == "$`" else "`"
        if (end := self.find(closing, found.end())) is None:
            return None
        self.formula(found.start(), found.end(), end, displayed=False)
        return end + len(closing)

    def dollars(self, found: re.Match[str]) -> int | None:
        opening, start = found.group(), found.end()
        closing = opening.replace("[", "]").replace("(", ")")
        end = self.find(closing, start)
        if end is None and self.text[start : self.limit(start)].lstrip().startswith(r"\begin"):
            # A blank line among the rows of an environment does not end it.
            end = self.find(closing, start, min(len(self.text), start + 5000))
            if end and not re.search(r"\\end\{\w+\*?\}[\s.,]*\Z", self.text[start:end][-80:]):
                end = None
        if end is None:
            if opening == "$$":
                self.document.warn(self.source, found.start(), "a formula is not closed")
            return None
        self.formula(found.start(), start, end, displayed=not opening.endswith("("))
        return end + len(closing)

    def dollar(self, found: re.Match[str]) -> int | None:
        start = found.end()
        candidates = _WITHIN_DOLLARS.finditer(self.text, start, self.limit(start))
        end = next((c.start() for c in candidates if c.group(1)), None)
        if end is None or self.is_price(start, end):
            return None
        self.formula(found.start(), start, end, displayed=False)
        return end + 1

    def is_price(self, start: int, end: int) -> bool:
        """Whether the dollar before `start` is money, or is the stray end of a formula."""
        content = self.text[start:end]
        if not content.strip():
            return True
        tight = not content[0].isspace(), not content[-1].isspace()
        before_digit = self.text[end + 1 : end + 2].isdigit()
        worded = re.search(r"(?<![\\{\w])(?!log|exp|sin|cos|max|min|Var)[^\W\d_]{3,}\s", content)
        if content[0].isdigit():
            is_formula = tight[1] or (re.search(r"[=\\^_<>]", content) and not worded)
            return before_digit or not is_formula
        after_digit = self.text[start - 2 : start - 1].isdigit() and not tight[0]
        return after_digit or (not all(tight) and bool(worded) and "\\" not in content)

    def command(self, found: re.Match[str]) -> int | None:
        name = found.group()
        if name in self.tex.macros.commands or name in _LATEX:
            self.flush()
            return self.tex.read_command(self.source, self.text, found.start())
        return None

    def formula(self, opening: int, start: int, end: int, displayed: bool) -> None:
        between = self.text[self.prose_start : opening]
        expander = self.tex.expander(self.source, Stream(self.text, start, end))
        tokens = expander.rest()
        if between.strip() == "=" and isinstance((self.document.pieces or [""])[-1], Formula):
            sign = self.prose_start + between.index("=")  # $a$ = $b$
            tokens.insert(0, Token("=", sign, sign + 1))
            self.prose_start = self.markup_start
        self.flush()
        tokens = self.without_quote_marks(tokens)
        self.document.formula(self.source, opening, tokens, displayed, expander.assumed)

    def without_quote_marks(self, tokens: list[Token]) -> list[Token]:
        """Without the ">" that begins each line of a formula in a block quote."""
        if ">" not in [token.text for token in tokens]:
            return tokens
        place = self.source.place
        if not self.source.line(place(tokens[0].start).line).lstrip().startswith(">"):
            return tokens
        marks = re.compile(r"\n[ \t>]*\Z")
        return [
            token
            for token in tokens
            if token.text != ">"
            or not marks.search(self.text, max(0, token.start - 40), token.start)
        ]

    def limit(self, start: int) -> int:
        """The end of the paragraph, beyond which a stray delimiter has no effect."""
        if start > self.paragraph_end:
            found = _PARAGRAPH_END.search(self.text, start)
            assert found
            self.paragraph_end = found.start()
        return self.paragraph_end

    def find(self, closing: str, start: int, end: int | None = None) -> int | None:
        end = self.limit(start) if end is None else end
        if self.absent.get(closing, -1) >= end:  # searching again would take quadratic time
            return None
        if (found := self.text.find(closing, start, end)) < 0:
            self.absent[closing] = end
        return found if found >= 0 else None
