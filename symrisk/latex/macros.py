"""An author's own commands and environments: their definitions, and their expansion."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice

from symrisk.latex import limits
from symrisk.latex.tokens import Stream, Token, scanned, spelled
from symrisk.latex.vocabulary import commands

Body = tuple[Token, ...]

RUNAWAY = "runaway "  # begins the token that replaces a macro which expands without end

_COMMAND = re.compile(r"\\[A-Za-z]+")
_COST_OF_A_USE = 10  # in tokens, so that a macro which only calls itself is stopped soon
_ALLOWANCE = 200  # tokens that macros may make for each token of the text, on average

_COMMAND_DEFINERS = commands(
    "newcommand renewcommand providecommand DeclareRobustCommand newrobustcmd renewrobustcmd"
)
_DOCUMENT_COMMAND_DEFINERS = commands(
    "NewDocumentCommand RenewDocumentCommand ProvideDocumentCommand DeclareDocumentCommand"
)
_ACTIVE = (
    _COMMAND_DEFINERS
    | _DOCUMENT_COMMAND_DEFINERS
    | commands(
        "def gdef edef xdef let NewCommandCopy LetLtxMacro DeclareMathOperator "
        "DeclarePairedDelimiter newenvironment renewenvironment iffalse if"
    )
)
# Redefining one of these changes how it looks, by means that only TeX can follow.
_FIXED = commands(
    "left right frac sqrt sum int prod lim begin end item label chapter section subsection input"
)


@dataclass(frozen=True)
class Macro:
    body: Body
    defaults: tuple[Body | None, ...] = ()  # one for each parameter; None if it is mandatory
    starred: bool = False  # a star may follow the name, and changes nothing


@dataclass
class Macros:
    """All that is defined so far."""

    commands: dict[str, Macro] = field(default_factory=dict)
    environments: dict[str, tuple[Macro, Macro]] = field(default_factory=dict)
    runaways: set[str] = field(default_factory=set)
    spent: int = 0  # tokens made by expansion, less an allowance for each token of the text

    def copy(self) -> "Macros":
        return Macros(dict(self.commands), dict(self.environments), set(self.runaways))

    def define(self, name: str, macro: Macro) -> None:
        if name.startswith("\\") and name not in _FIXED:
            self.commands[name] = macro
            self.runaways.discard(name)


def body_of(text: str) -> Body:
    return _numbered(scanned(text))


def take_definitions(text: str, macros: Macros) -> None:
    """Take in each definition in a text of any kind, and pass over the rest."""
    position = 0
    while found := _COMMAND.search(text, position):
        stream = Stream(text, found.end())
        Expander(stream, macros).define(found.group())
        position = stream.reached


def expanded(text: str, macros: Macros, start: int = 0, end: int | None = None) -> list[Token]:
    """The tokens of a formula. Its definitions are taken in."""
    tokens = scanned(text, start, end)
    used = {token.text for token in tokens}
    if macros.environments or not (
        used.isdisjoint(_ACTIVE) and macros.commands.keys().isdisjoint(used)
    ):
        return list(iter(Expander(Stream(text, start, end), macros).take, None))
    macros.spent = max(0, macros.spent - _ALLOWANCE * len(tokens))
    return tokens


class Expander:
    """The tokens of a stream, with definitions taken in and macros replaced."""

    def __init__(self, stream: Stream, macros: Macros) -> None:
        self.stream = stream
        self.macros = macros
        self._use = Token("", 0, 0)  # the outermost macro that is being expanded
        self._grown = 0

    def take(self) -> Token | None:
        while token := self.stream.take():
            if token.start >= self._use.end:
                self.macros.spent = max(0, self.macros.spent - _ALLOWANCE)
            if not token.is_command or token.final:
                return token
            if macro := self.macros.commands.get(token.text) or self._environment(token):
                if runaway := self._expand(token, macro):
                    return runaway
            elif token.text not in _ACTIVE or not (
                self.define(token.text) or self._pass_false_branch(token.text)
            ):
                return token
        return None

    def _expand(self, use: Token, macro: Macro) -> Token | None:
        """Put the body in place of the use, or return the mark of a runaway."""
        if macro.starred:
            self.stream.accept("*")
        arguments = [self._argument(default, use) for default in macro.defaults]
        place = use._replace(end=max(use.end, self.stream.reached))
        if use.start >= self._use.end:
            self._use, self._grown = place, 0
        self._use = self._use._replace(end=max(self._use.end, place.end))
        macros = self.macros
        if self._use.text not in macros.runaways and macros.spent <= 10 * limits.EXPANSION_TOKENS:
            tokens = list(islice(_filled(macro.body, arguments, place), limits.EXPANSION_TOKENS))
            self._grown += len(tokens) + _COST_OF_A_USE
            macros.spent += len(tokens) + _COST_OF_A_USE
            if self._grown <= limits.EXPANSION_TOKENS:
                self.stream.put_back(tokens)
                return None
            macros.runaways.add(self._use.text)
        while self.stream.pending and self.stream.pending[-1].start < self._use.end:
            self.stream.pending.pop()
        return self._use._replace(text=RUNAWAY + self._use.text)

    def _argument(self, default: Body | None, use: Token) -> list[Token]:
        if default is None:
            return self.stream.argument()
        given = self.stream.optional()
        if given is None:
            return [part._replace(start=use.start, end=use.end) for part in default]
        return given

    def _environment(self, token: Token) -> Macro | None:
        """The code that an author's environment runs at this `\\begin` or `\\end`."""
        if token.text not in (r"\begin", r"\end") or not self.macros.environments:
            return None
        if not self.stream.accept("{"):
            return None
        name = self.stream.until("}")
        if codes := self.macros.environments.get(spelled(name)):
            return codes[token.text == r"\end"]
        end = self.stream.reached
        self.stream.put_back([token._replace(text="{"), *name, Token("}", end - 1, end)])
        return None

    def define(self, definer: str) -> bool:
        """Take in the definition that `definer` begins, if it begins one."""
        stream, macros = self.stream, self.macros
        if definer in _COMMAND_DEFINERS:
            name, defaults = self._name(), self._parameters()
            macro = Macro(self._body(), defaults)
            if definer != r"\providecommand" or name not in macros.commands:
                macros.define(name, macro)
        elif definer in _DOCUMENT_COMMAND_DEFINERS:
            self._define_document_command()
        elif definer in (r"\def", r"\gdef", r"\edef", r"\xdef"):
            name, pattern = self._name(), spelled(stream.until("{")).strip()
            body = _numbered(stream.until("}"))
            if re.fullmatch(r"(#\d)*", pattern):
                macros.define(name, Macro(body, (None,) * pattern.count("#")))
            else:  # delimited parameters are not followed, so the command is unknown
                macros.commands.pop(name, None)
        elif definer in (r"\let", r"\NewCommandCopy", r"\LetLtxMacro"):
            name = self._name()
            stream.accept("=")
            meaning = stream.argument()
            built_in = Macro(tuple(token._replace(final=True) for token in meaning))
            if spelled(meaning) in (r"\relax", r"\undefined"):
                macros.commands.pop(name, None)
            else:
                macros.define(name, macros.commands.get(spelled(meaning), built_in))
        elif definer == r"\DeclareMathOperator":
            name = self._name()
            macros.define(name, Macro((*body_of(r"\operatorname{"), *self._body(), *body_of("}"))))
        elif definer == r"\DeclarePairedDelimiter":
            name, opening, closing = self._name(), self._body(), self._body()
            body = (*body_of(r"\left"), *opening, Token("#2", 0, 0), *body_of(r"\right"), *closing)
            macros.define(name, Macro(body, ((), None), starred=True))
        elif definer in (r"\newenvironment", r"\renewenvironment"):
            name, defaults = self._name(), self._parameters()
            opening, closing = self._body(), self._body()
            # The name of a box ("mistake", "exercise") says more than the code that draws it.
            if re.search(_OPENS_MATHEMATICS, spelled(opening)):
                macros.environments[name] = (Macro(opening, defaults), Macro(closing))
        else:
            return False
        return True

    def _define_document_command(self) -> None:
        name, signature, body = self._name(), spelled(self.stream.argument()), self._body()
        if re.fullmatch(r"(\s*(m|O\{[^{}]*\}))*\s*", signature):
            parameters = re.findall(r"(m)|O\{([^{}]*)\}", signature)
            defaults = tuple(None if plain else body_of(text) for plain, text in parameters)
            self.macros.define(name, Macro(body, defaults))
        else:
            self.macros.commands.pop(name, None)

    def _name(self) -> str:
        self.stream.accept("*")
        return spelled(self.stream.argument()).strip()

    def _parameters(self) -> tuple[Body | None, ...]:
        count = spelled(self.stream.optional() or ()).strip()
        defaults: list[Body | None] = [None] * (int(count) if re.fullmatch("[0-9]", count) else 0)
        if defaults and (first := self.stream.optional()) is not None:
            defaults[0] = tuple(first)
        return tuple(defaults)

    def _body(self) -> Body:
        return _numbered(self.stream.argument())

    def _pass_false_branch(self, command: str) -> bool:
        if command != r"\iffalse" and not (command == r"\if" and self.stream.accept("0")):
            return False
        depth = 0
        while token := self.stream.take():
            if depth == 0 and token.text in (r"\else", r"\fi"):
                break
            opens = token.text.startswith(r"\if") and token.text not in (r"\iff", r"\ifthenelse")
            depth += opens - (token.text == r"\fi")
        return True


_OPENS_MATHEMATICS = (
    r"\$|(?<!\\)\\[\[(]"
    r"|\\begin\{(equation|align|gather|multline|eqnarray|displaymath|split|array|cases|.?matrix)"
)


def _filled(body: Body, arguments: list[list[Token]], place: Token) -> Iterator[Token]:
    for part in body:
        if part.text[0] == "#" and part.text[1:].isdigit():
            yield from (arguments[int(part.text[1:]) - 1 :] or [[]])[0]
        else:
            yield part._replace(start=place.start, end=place.end)


def _numbered(tokens: list[Token]) -> Body:
    """A body without its comments, in which each `#1` is one token and `##` is `#`."""
    body: list[Token] = []
    after_hash = False
    for token in tokens:
        if after_hash and token.text in "123456789#":
            body[-1] = token._replace(text="#" + token.text.strip("#"))
            after_hash = False
        elif not token.is_comment:
            body.append(token)
            after_hash = token.text == "#"
    return tuple(body)
