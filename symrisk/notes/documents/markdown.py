"""Markdown in its dialects: Pandoc, R Markdown, Quarto, MyST, Jupyter and GitHub."""

import re
from collections.abc import Callable

from symrisk.latex.macros import expanded
from symrisk.latex.tokens import Token
from symrisk.notes.documents.chunks import children
from symrisk.notes.documents.pieces import Break, Formula, Level
from symrisk.notes.documents.source import Source, UnreadableFile
from symrisk.notes.documents.tex import TexReader

_MARKUP = re.compile(
    r"""
      (?P<fence> ^[ \t>]{0,40} (?: `{3,}(?=[^`\n]*$) | ~{3,} | :{3,} ) [^\n]* )
    | (?P<heading> ^[ ]{0,3} \#{1,6} [ \t] )
    | (?P<numbered_heading> (?: \A | (?<=\n\n) ) \*{0,2}
        (?: \d{1,2} (?: \.\d{1,2} ){1,3} \.? [ ]+ [A-ZÀ-Þ]
          | (?i: chapter | section | lecture | chapitre | kapitel | capítulo | § ) [ ]* \d
            (?! [\d.]* [ ]+ [a-z] ) )
        (?: [^\n=]{0,100} [^\n=.,:;\s] )? (?= [ \t]* \n [ \t]* \n ) )
    | (?P<item> ^[ \t>]{0,40} (?: [-*+•] | \d{1,3}[.)] | \(?[a-z]\) ) [ \t] | ^[ ]{0,3}\| )
    | (?P<indented> ^(?: [ ]{4} | \t ) )
    | (?P<line_comment> ^%[^\n]* | ^\[//\]:[ ]\#[^\n]* )
    | (?P<blank> \n [ \t>]* (?=\n) )
    | (?P<comment> <!-- )
    | (?P<element> <(?i: script | style | pre | code ) \b )
    | (?P<include> \{\{<[ ]*include[ ][^>\n]{1,200}>\}\} )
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
_PROSE_FENCES = re.compile(
    r"\{(=latex|=tex|prf:\w+|note|warning|admonition|tip|hint|important|caution|danger|error"
    r"|attention|seealso|margin|dropdown|exercise|solution|theorem|lemma|corollary|proposition"
    r"|definition|example|proof|remark|block2?)\b"
)


class MarkdownReader:
    """Reads one file or cell. The LaTeX in it, and its macros, go through `tex`."""

    def __init__(self, source: Source, tex: TexReader, indents_are_code: bool = True) -> None:
        self.source, self.tex, self.document = source, tex, tex.document
        self.indents_are_code = indents_are_code
        # After a digit, whoever writes Markdown means a percent sign and not a comment.
        self.text = re.sub(r"(?<=\d)%", "％", source.text)
        self.prose_start = self.markup_start = 0
        self.in_list = False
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
            self.document.pieces.append(self.source.text[self.prose_start : self.markup_start])
        self.prose_start = self.markup_start

    def pause(self, level: Level, title: str = "") -> None:
        self.flush()
        self.document.pieces.append(Break(level, title))

    def header(self) -> int:
        """Take the macros from a YAML header, and return where the text begins."""
        header = _HEADER.match(self.text)
        if not header:
            return 0
        self.tex.configure(self.source, self.source.text[slice(*header.span(1))])
        return header.end()

    # Blocks

    def fence(self, found: re.Match[str]) -> int:
        line = found.group().lstrip(" \t>")
        info = line.lstrip(line[0])
        marks, info = line[: len(line) - len(info)], info.strip()
        is_math = re.match(r"\{?math\b", info)
        if not info and (marks[0] == ":" or self.prose_fences[-1:] == [marks]):
            self.prose_fences = self.prose_fences[: -1 if marks[0] != ":" else None]
            self.flush()
            self.document.pieces.append(Break(Level.PARAGRAPH, ends_block=True))
            return found.end()
        if not is_math and (marks[0] == ":" or _PROSE_FENCES.match(info)):
            self.prose_fences += [marks] * (marks[0] != ":")
            self.pause(Level.BLOCK, info)
            return found.end()
        closing = re.compile(rf"^[ \t>]*{marks}{marks[0]}*[ \t]*$|\Z", re.MULTILINE)
        closed = closing.search(self.text, found.end())
        assert closed
        if is_math:
            options = re.compile(r"(\n[ \t]*:\w[^\n]*)*").match(self.text, found.end())
            assert options
            self.formula(found.start(), options.end(), closed.start(), displayed=True)
        elif not closed.group():
            self.document.warn(self.source, found.start(), "this code block is never closed")
        else:
            for name in children(info, self.text[found.end() : closed.start()]):
                self.read_file(name, found.start())
        return closed.end()

    def heading(self, found: re.Match[str]) -> int:
        end = self.find("\n", found.end(), len(self.text)) or len(self.text)
        self.pause(Level.SECTION, self.text[found.end() : end])
        self.in_list = False
        return found.end() if "$" in self.text[found.end() : end] else end

    def numbered_heading(self, found: re.Match[str]) -> int | None:
        """As "2.1 The gamma law" is in a paragraph of its own, in text that has lost its markup."""
        title = found.group()
        self.pause(Level.SECTION, title)
        self.in_list = False
        return found.start() + title.index("$") if "$" in title else found.end()

    def item(self, found: re.Match[str]) -> int:
        self.pause(Level.ITEM)
        self.in_list = True
        return found.end()

    def indented(self, found: re.Match[str]) -> int | None:
        start = found.start()
        after_blank = re.search(r"(\A|\n)[ \t]*\n\Z", self.text[max(0, start - 80) : start])
        line = self.text[start : start + 80].lstrip()
        if not (self.indents_are_code and after_blank) or self.in_list or line[:1] in "$\\":
            return None
        block = re.compile(r"\n(?![ ]{4}|\t)|\Z").search(self.text, start)
        assert block
        return block.start()

    def blank(self, found: re.Match[str]) -> int:
        self.pause(Level.PARAGRAPH)
        self.in_list = self.in_list and self.text[found.end() + 1 : found.end() + 2] in " \t\n"
        return found.end()

    def line_comment(self, found: re.Match[str]) -> int:
        self.flush()
        text = re.sub(r"^\[//\]: #\s*\((.*)\)\s*$", r"\1", found.group())
        self.document.comment(self.source, found.start(), text)
        return found.end()

    def comment(self, found: re.Match[str]) -> int | None:
        if (end := self.find("-->", found.end(), len(self.text))) is None:
            return None
        self.flush()
        self.document.comment(self.source, found.start(), self.text[found.end() : end])
        return end + 3

    def element(self, found: re.Match[str]) -> int | None:
        return self.find(f"</{found.group()[1:]}", found.end(), len(self.text))

    def include(self, found: re.Match[str]) -> int:
        name = found.group()[3:-3].strip().removeprefix("include").strip(" \"'")
        self.read_file(name, found.start())
        return found.end()

    def read_file(self, name: str, offset: int) -> None:
        self.flush()
        includes = self.tex.includes
        try:
            if (path := includes.find(name, ("",), self.source)) is None:
                raise UnreadableFile(f"the included file {name} is not found")
            MarkdownReader(includes.enter(path), self.tex).read()
            includes.leave()
        except UnreadableFile as refusal:
            self.document.warn(self.source, offset, str(refusal))

    # Within a paragraph

    def ignored(self, found: re.Match[str]) -> int:
        return found.end()

    def code(self, found: re.Match[str]) -> int | None:
        end = self.find(found.group(), found.end())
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
        if name in self.tex.macros.commands or re.match(_LATEX_IN_MARKDOWN, name):
            self.flush()
            return self.tex.read_command(self.source, self.text, found.start())
        return None

    def formula(self, opening: int, start: int, end: int, displayed: bool) -> None:
        between = self.text[self.prose_start : opening]
        tokens = expanded(self.text, self.tex.macros, start, end)
        if between.strip() == "=" and isinstance((self.document.pieces or [""])[-1], Formula):
            sign = self.prose_start + between.index("=")  # $a$ = $b$
            tokens.insert(0, Token("=", sign, sign + 1))
            self.prose_start = self.markup_start
        self.flush()
        self.document.formula(self.source, opening, self.without_quote_marks(tokens), displayed)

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


_LATEX_IN_MARKDOWN = (
    r"\\(begin|end|input|usepackage|[ge]?def|let|(re)?newcommand|providecommand|Declare\w+"
    r"|(re)?newenvironment|NewDocumentCommand)$"
)
