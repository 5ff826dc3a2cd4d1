"""The expansion of macros: an author's own, those of packages, and the usual ones."""

import re
from collections.abc import Callable, Sequence
from itertools import islice
from typing import TypeVar

from symrisk.latex import conditionals, limits, packages, quantities
from symrisk.latex.arguments import arguments_of, filled
from symrisk.latex.definitions import DEFINERS
from symrisk.latex.macro_table import Body, Environment, Macro, Macros, Takes
from symrisk.latex.tokens import SPACE, Stream, Token, scanned, spelled
from symrisk.latex.vocabulary import ROW_ENVIRONMENTS, commands

RUNAWAY = "runaway "  # begins the token that replaces a macro which expands without end

Borrow = Callable[[str], Macro | None]  # finds a macro that the document does not define
_Result = TypeVar("_Result")

_COST_OF_A_USE = 10  # in tokens, so that a macro which only calls itself is stopped soon
_ALLOWANCE = 200  # tokens that macros may make for each token of the text, on average
_COMMAND = re.compile(r"\\[A-Za-z]+")
_KERNS = commands("kern mkern hskip mskip")
_DIMENSION = re.compile(r"\s*[-+]?[\d.]+\s*(mu|pt|em|ex|cm|mm|in)")
_PRIMITIVES = _KERNS | commands("global begingroup endgroup csname expandafter @ifnextchar")
_ACTIVE = _PRIMITIVES | conditionals.COMMANDS | quantities.COMMANDS | packages.NAMES | {*DEFINERS}
_MATHEMATICAL = {*ROW_ENVIRONMENTS, *packages.ENVIRONMENTS}


def take_definitions(text: str, macros: Macros) -> None:
    """Take in each definition in a text of any kind, and pass over the rest."""
    position = 0
    while found := _COMMAND.search(text, position):
        position = found.end()
        if found.group() in DEFINERS:
            stream = Stream(text, position)
            Expander(stream, macros).define(found.group())
            position = max(position, stream.reached)


def expanded(text: str, macros: Macros, start: int = 0, end: int | None = None) -> list[Token]:
    """The tokens of a formula. Its definitions are taken in."""
    return Expander(Stream(text, start, end), macros).rest()


class Expander:
    """The tokens of a stream, with definitions taken in and macros replaced.

    If it is `scoped`, a definition ends with its group, as in TeX. In MathJax it does not.
    """

    def __init__(
        self, stream: Stream, macros: Macros, borrow: Borrow | None = None, scoped: bool = False
    ) -> None:
        self.stream, self.macros, self.scoped = stream, macros, scoped
        self.conditionals = conditionals.Conditionals(self)
        self.in_formula: bool = True
        self.is_global = False  # the next definition outlasts its group
        self.previous = ""  # the last token that was given out, blanks aside
        self.assumed: list[tuple[int, str]] = []  # each use of a macro whose meaning is assumed
        self._borrow = borrow
        self._use = Token("", 0, 0)  # the outermost macro that is being expanded
        self._grown = self._depth = 0
        self._open: dict[str, list[list[list[Token]]]] = {}  # the arguments of open environments

    def rest(self) -> list[Token]:
        """All the tokens of a stream from which none has been taken."""
        stream = self.stream
        tokens = scanned(stream.text, stream.position, stream.end)
        if any(map(self._may_act, {token.text for token in tokens if token.text[0] == "\\"})):
            return list(iter(self.take, None))
        self.macros.spent = max(0, self.macros.spent - _ALLOWANCE * len(tokens))
        return tokens

    def _may_act(self, name: str) -> bool:
        if name in _ACTIVE or name == r"\begin" or name.startswith(r"\if"):
            return True
        return name in self.macros.commands or bool(self._borrowed(name))

    def take(self) -> Token | None:
        macros = self.macros
        while token := self.stream.take():
            if macros.spent and token.start >= self._use.end:
                macros.spent = max(0, macros.spent - _ALLOWANCE)
            if token.text[0] == "\\":
                if not (token := self._act(token)):
                    continue
            elif self.scoped and token.text in "{}":
                (macros.open_group if token.text == "{" else macros.close_group)("{")
            if not token.text.isspace():
                self.previous = token.text
            return token
        return None

    def nested(self, read: Callable[["Expander"], _Result]) -> _Result | None:
        """Expand on behalf of another command. None if that is nested too deep."""
        if self._depth >= limits.NESTING:
            self.macros.runaways.add(self._use.text)
            return None
        self._depth += 1
        try:
            return read(self)
        finally:
            self._depth -= 1

    def fully(self, tokens: Sequence[Token]) -> list[Token]:
        """Some tokens, expanded apart from the stream."""
        around = self.stream, self.previous
        self.stream = Stream.of(tokens)
        try:
            return self.nested(lambda _: list(iter(self.take, None))) or []
        finally:
            self.stream, self.previous = around

    def define(self, definer: str) -> bool:
        """Take in the definition that `definer` begins, if it begins one."""
        if definer in DEFINERS:
            DEFINERS[definer](self, definer)
            self.is_global = False
        return definer in DEFINERS

    def assign(self, name: str, macro: Macro | None) -> None:
        """A command that an undecided conditional may or may not change becomes unknown."""
        known = self.macros.commands.get(name)
        if self.conditionals.undecided and macro and known and known.gist != macro.gist:
            macro = None
        self.macros.define(name, macro, self.is_global or not self.scoped)

    # Commands

    def _act(self, token: Token) -> Token | None:
        """Do what a command asks. What is left of it to give out is returned."""
        name = token.text
        if macro := self._meaning(token):
            return self._expand(token, macro)
        if name in (r"\begin", r"\end"):
            return token if token.final else self._environment(token)
        if name in _PRIMITIVES:
            return self._primitive(token)
        if name in quantities.COMMANDS and self.in_formula:
            self.stream.put_back(quantities.quantity(self, token))
            return None
        if name in conditionals.COMMANDS or name.startswith(r"\if"):
            return None if self.conditionals.follow(token) else token
        return None if self.define(name) else token

    def _meaning(self, token: Token) -> Macro | None:
        name = token.text
        if not token.final and (macro := self.macros.commands.get(name)):
            return macro
        built_in = packages.built_in(name, self.macros, self.in_formula)
        if built_in and token.final and any(part.text == name for part in built_in.body):
            return None  # it was defined in terms of what the lexer knows by the same name
        if built_in or not self.in_formula:
            return built_in
        return (None if token.final else self._borrowed(name)) or packages.usual(name)

    def _borrowed(self, name: str) -> Macro | None:
        borrowed = self.macros.borrowed
        is_lacking = name not in borrowed and (name not in _ACTIVE or packages.usual(name))
        if is_lacking and self._borrow and (macro := self._borrow(name)):
            borrowed[name] = macro
        return borrowed.get(name)

    def _expand(self, use: Token, macro: Macro) -> Token | None:
        arguments = arguments_of(macro, self.stream, use)
        if arguments is None:
            return use
        if macro.assumed:
            self.assumed.append((use.start, macro.assumed))
        return self._replace(use, macro.body, arguments)

    def _replace(self, use: Token, body: Body, arguments: list[list[Token]]) -> Token | None:
        """Put the body in place of the use, or return the mark of a runaway."""
        place = use._replace(end=max(use.end, self.stream.reached))
        if use.start >= self._use.end:
            self._use, self._grown = place, 0
        self._use = self._use._replace(end=max(self._use.end, place.end))
        macros = self.macros
        if self._use.text not in macros.runaways and macros.spent <= 10 * limits.EXPANSION_TOKENS:
            tokens = list(islice(filled(body, arguments, place), limits.EXPANSION_TOKENS))
            self._grown += len(tokens) + _COST_OF_A_USE
            macros.spent += len(tokens) + _COST_OF_A_USE
            if self._grown <= limits.EXPANSION_TOKENS:
                self.stream.put_back(tokens)
                return None
            macros.runaways.add(self._use.text)
        while self.stream.pending and self.stream.pending[-1].start < self._use.end:
            self.stream.pending.pop()
        return self._use._replace(text=RUNAWAY + self._use.text)

    def _primitive(self, token: Token) -> Token | None:
        stream, name = self.stream, token.text
        if name == r"\global":
            self.is_global = True
        elif name in (r"\begingroup", r"\endgroup"):
            if self.scoped:
                (self.macros.open_group if "begin" in name else self.macros.close_group)("group")
        elif name == r"\csname":
            inside = stream.until(r"\endcsname")
            expands_next = spelled(inside[-1:]) == r"\expandafter"
            if letters := spelled(self.fully(inside[:-1] if expands_next else inside)).strip():
                stream.put_back([token._replace(text="\\" + letters, final=False)])
            if expands_next:
                self._expand_after()
        elif name == r"\expandafter":
            self._expand_after()
        elif name == r"\@ifnextchar":
            sign, first, second = (stream.argument() for _ in range(3))
            stream.put_back(first if stream.peek_solid() == spelled(sign) else second)
        else:
            return self._kern(token)
        return None

    def _expand_after(self) -> None:
        """Expand the token after the next, by one step."""
        stream = self.stream
        stream.accept(first := stream.peek_solid())
        held = Token(first, max(0, stream.reached - len(first)), stream.reached)
        second = stream.peek_solid()
        expandable = (r"\csname", r"\expandafter", r"\else", r"\fi")
        if (second in expandable or second in self.macros.commands) and stream.accept(second):
            token = Token(second, min(held.start, stream.reached), stream.reached)
            left = self.nested(lambda _: self._act(token))
            stream.put_back([left] if left else [])
        stream.put_back([held] if first else [])

    def _kern(self, token: Token) -> Token | None:
        taken: list[Token] = []
        while len(taken) < 12 and (part := self.stream.take()):
            taken.append(part)
            if _DIMENSION.fullmatch(spelled(taken)):
                return token._replace(text=r"\qquad") if token.text == r"\hskip" else None
        self.stream.put_back(taken)
        return token

    # Environments

    def _environment(self, token: Token) -> Token | None:
        """Run the code that an environment has at this `\\begin` or `\\end`, if it matters."""
        stream = self.stream
        if stream.peek() == SPACE:
            stream.take()
        if not (letters := stream.title()):
            return token
        used = {letter.text for letter in letters if letter.is_command}
        if used and used <= self.macros.commands.keys():
            letters = self.fully(letters)
        name, end = spelled(letters).strip(), stream.reached
        named = [token._replace(text="{"), *letters, Token("}", end - 1, end)]
        codes = self._environment_named(name)
        if token.text == r"\end" and codes and self._open.get(name):
            closing = (*codes[1].body, Token(r"\endgroup", 0, 0))
            return self._replace(token, closing, self._open[name].pop())
        if token.text == r"\begin" and codes:
            opening = codes[0]
            is_mathematical = self.in_formula or self._opens_mathematics(name, set())
            if is_mathematical or any(part.text in DEFINERS for part in opening.body):
                arguments = arguments_of(opening, stream, token, name)
                if arguments is not None:
                    return self._begin(token, name, codes, arguments, is_mathematical)
        stream.put_back(named)
        return token

    def _begin(
        self, token: Token, name: str, codes: Environment, arguments: list[list[Token]], runs: bool
    ) -> Token | None:
        """Unless it `runs`, an environment keeps its name, which says more than its code does."""
        opening, closing = codes
        has_ended = any(parameter.takes is Takes.BODY for parameter in opening.parameters)
        if runs or has_ended:
            before, after = [Token(r"\begingroup", 0, 0)], [Token(r"\endgroup", 0, 0)]
        else:
            before, after = [Token(r"\begin", 0, 0, True), *scanned(f"{{{name}}}\\relax")], []
        if runs and not has_ended:
            self._open.setdefault(name, []).append(arguments)
        rest = (*closing.body, *after) if has_ended else ()
        return self._replace(token, (*before, *opening.body, *rest), arguments)

    def _environment_named(self, name: str) -> Environment | None:
        macros = self.macros
        opening, closing = macros.commands.get(f"\\{name}"), macros.commands.get(rf"\end{name}")
        pair = (opening, closing) if opening and closing and name not in ROW_ENVIRONMENTS else None
        return macros.environments.get(name) or pair or packages.environment(name)

    def _opens_mathematics(self, name: str, seen: set[str]) -> bool:
        """Whether the environment or the command of this name leaves a formula open."""
        if name in _MATHEMATICAL or name.rstrip("*") in _MATHEMATICAL:
            return True
        codes = self._environment_named(name)
        macro = codes[0] if codes else self.macros.commands.get(f"\\{name}")
        if not macro or name in seen or len(seen) > limits.NESTING:
            return False
        seen.add(name)
        texts = [token.text for token in macro.body]
        code = " ".join(texts).replace("$ $", "$")
        opened = code.count("$") - code.count(r"\$") + sum(map(texts.count, _DELIMITERS))
        takes_body = any(parameter.takes is Takes.BODY for parameter in macro.parameters)
        if opened % 2 or (opened and takes_body):
            return True
        names = re.findall(r"\\(?:begin\s*\{|csname\s*)?([A-Za-z@]+\*?)", spelled(macro.body))
        return any(self._opens_mathematics(inner, seen) for inner in names)


_DELIMITERS = (r"\[", r"\]", r"\(", r"\)")
