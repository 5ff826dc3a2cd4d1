"""Conditionals. One branch is read where the test can be decided, and otherwise both are."""

from __future__ import annotations

import operator
import re
from collections.abc import Callable
from enum import Enum, auto
from typing import TYPE_CHECKING

from symrisk.latex.arguments import NO_VALUE, TRUE
from symrisk.latex.tokens import SPACE, Stream, Token, spelled
from symrisk.latex.vocabulary import commands

if TYPE_CHECKING:
    from symrisk.latex.macros import Expander

Test = Callable[["Expander"], bool | None]  # None: it cannot be decided

_UNDECIDED = commands(
    "ifcat ifdim ifodd ifvmode ifhmode ifinner ifvoid ifhbox ifvbox ifeof ifcase ifcsname "
    "iffontchar"
)
_UNDEFINED = (r"\undefined", r"\@undefined", r"\relax")
_ORDERS = {"<": operator.lt, "=": operator.eq, ">": operator.gt}


class _Branch(Enum):
    FIRST = auto()
    SECOND = auto()
    BOTH = auto()


class Conditionals:
    """The conditionals that are open in one stream."""

    def __init__(self, expander: Expander) -> None:
        self._expander = expander
        self._open: list[_Branch] = []
        self.undecided = 0  # how many of them
        self.passed_over: list[tuple[int, int, str]] = []  # start, end, and why it is in doubt

    def follow(self, token: Token) -> bool:
        """Act on a command that begins, divides or ends a conditional. True if it is used up."""
        name, stream = token.text, self._expander.stream
        if name in (r"\else", r"\fi"):
            return self._end_branch(token)
        negated = name == r"\unless"
        if negated and stream.accept(following := stream.peek_solid()):
            name = self._primitive(following)
        if name in _CHOICES:
            return self._choose(token, *_CHOICES[name])
        if name in _TESTS:
            holds = _TESTS[name](self._expander)
        elif name in _UNDECIDED or self._seems_conditional(name):
            holds = None
        else:
            return False
        if holds is None:
            self._open_both()
        elif holds != negated:
            self._open.append(_Branch.FIRST)
        elif self._skip(token, (r"\else", r"\fi")) == r"\else":
            self._open.append(_Branch.SECOND)
        return holds is not None

    def _open_both(self) -> None:
        self._open.append(_Branch.BOTH)
        self.undecided += 1

    def _end_branch(self, token: Token) -> bool:
        if not self._open:
            return False
        branch = self._open[-1]
        if token.text == r"\else" and branch is _Branch.FIRST:
            self._skip(token, (r"\fi",))
        elif token.text == r"\else":
            return False
        self._open.pop()
        self.undecided -= branch is _Branch.BOTH
        return branch is not _Branch.BOTH

    def _choose(self, token: Token, test: Test, branches: str) -> bool:
        """A conditional whose branches are arguments: T for that if true, F for that if false."""
        holds, stream = test(self._expander), self._expander.stream
        given = {letter: stream.argument() for letter in branches}
        first, second = given.get("T", []), given.get("F", [])
        if holds is None:
            self._open_both()
            stream.put_back(
                [*first, token._replace(text=r"\else"), *second, token._replace(text=r"\fi")]
            )
        else:
            stream.put_back(first if holds else second)
        return holds is not None

    def _skip(self, opening: Token, ends: tuple[str, ...]) -> str:
        stream, depth, guess = self._expander.stream, 0, ""
        start = stream.reached
        while token := stream.take():
            if not token.is_command:
                continue
            name = self._primitive(token.text)
            if not depth and name in ends:
                if guess:
                    reason = f"in a false branch, whose end depends on what {guess} is"
                    self.passed_over.append((start, token.start, reason))
                return name
            if name == r"\fi":
                depth -= 1
            elif name in _TESTS or name in _UNDECIDED:
                depth += 1
            elif token.text == r"\newif":
                stream.argument()
            elif self._seems_conditional(name):
                depth, guess = depth + 1, name
        self.passed_over.append((opening.start, stream.end, "in a branch that has no \\fi"))
        return ""

    def _primitive(self, name: str) -> str:
        """The command that `name` was made equal to with `\\let`."""
        macro = self._expander.macros.commands.get(name)
        return (
            macro.body[0].text if macro and len(macro.body) == 1 and macro.body[0].final else name
        )

    def _seems_conditional(self, name: str) -> bool:
        """A switch of a package, such as `\\ifpdf`. One that takes arguments has no `\\fi`."""
        if not name.startswith(r"\if") or name == r"\iff" or name in _CHOICES:
            return False
        expander = self._expander
        return name not in expander.macros.commands and expander.stream.peek_solid() != "{"


def _operand(expander: Expander) -> str:
    """The next token that expansion leaves."""
    while (token := expander.take()) and (token.text == SPACE or token.is_comment):
        pass
    return token.text if token else ""


def _same_character(expander: Expander) -> bool | None:
    first, following = expander.nested(_operand), expander.stream.peek()
    if first == "0" and not (following == "0" or following in expander.macros.commands):
        return False  # a common way to hide text
    second = expander.nested(_operand)
    if not first or not second or any(x[0] == "\\" and x != r"\relax" for x in (first, second)):
        return None
    return first == second


def _same_meaning(expander: Expander) -> bool | None:
    names = [spelled(expander.stream.argument()) for _ in range(2)]
    macros = [expander.macros.commands.get(name) for name in names]
    if names[0] == names[1]:
        return True
    meanings: list[object] = []
    for name, macro in zip(names, macros, strict=True):
        if name in (r"\empty", r"\@empty"):
            meanings.append(((), (), ()))
        elif macro or not name.startswith("\\") or name in _UNDEFINED:
            meanings.append(macro.gist if macro else name)
        else:
            return None  # a package may define it
    return meanings[0] == meanings[1]


def _compares(expander: Expander) -> bool | None:
    stream, text = expander.stream, ""
    while re.fullmatch(r"[-+\d<=> ]", following := stream.peek()) or (
        following in expander.macros.commands
    ):
        is_whole = re.fullmatch(r".*[<=>].*\d", text) and not following.isdigit()
        if is_whole or len(text) > 40:
            break
        token = stream.take()
        assert token
        text += spelled(expander.fully([token]))
    return _comparison(text)


def _comparison(text: str) -> bool | None:
    found = re.fullmatch(r" *([-+]?[0-9]{1,12}) *([<=>]) *([-+]?[0-9]{1,12}) *", text)
    return _ORDERS[found[2]](int(found[1]), int(found[3])) if found else None


def _text(expander: Expander) -> str:
    return spelled(expander.stream.argument())


def _is_defined(expander: Expander, prefix: str = "") -> bool | None:
    return (prefix + _text(expander).strip() in expander.macros.commands) or None


def _switch(expander: Expander, name: str) -> bool | None:
    macro = expander.macros.commands.get(name.strip())
    return {r"\iftrue": True, r"\iffalse": False}.get(spelled(macro.body)) if macro else None


def _ifthen(expander: Expander) -> bool | None:
    """One test of the package ifthen, perhaps negated."""
    tokens = expander.stream.argument()
    test = Stream.of(tokens)
    negated = test.accept(r"\not") or test.accept(r"\NOT")
    if test.accept(r"\boolean"):
        holds = _switch(expander, r"\if" + spelled(test.argument()))
    elif test.accept(r"\isempty"):
        holds = not spelled(test.argument()).strip()
    elif test.accept(r"\equal"):
        first, second = (spelled(expander.fully(test.argument())) for _ in range(2))
        unknown = first != second and first and second and "\\" in first + second
        holds = None if unknown else first == second
    else:
        return _comparison(spelled(expander.fully(tokens)))
    return None if holds is None or test.peek_solid() else holds != negated


_TESTS: dict[str, Test] = {
    r"\iftrue": lambda expander: True,
    r"\iffalse": lambda expander: False,
    r"\ifmmode": lambda expander: expander.in_formula,
    r"\if": _same_character,
    r"\ifx": _same_meaning,
    r"\ifnum": _compares,
    r"\ifdefined": _is_defined,
}

_WITH_SUFFIXES: dict[str, Test] = {
    r"\IfBoolean": lambda expander: _text(expander).strip() == TRUE,
    r"\IfNoValue": lambda expander: _text(expander).strip() == NO_VALUE,
    r"\IfValue": lambda expander: _text(expander).strip() != NO_VALUE,
    r"\IfBlank": lambda expander: not _text(expander).strip(),
}


def _toggle(expander: Expander) -> bool | None:
    return _switch(expander, r"\iftoggle@" + _text(expander))


def _bool(expander: Expander) -> bool | None:
    return _switch(expander, r"\if" + _text(expander))


def _unknown(expander: Expander) -> None:
    expander.stream.argument()


_CHOICES: dict[str, tuple[Test, str]] = {
    **{
        name + branches: (test, branches)
        for name, test in _WITH_SUFFIXES.items()
        for branches in ("TF", "T", "F")
    },
    r"\ifthenelse": (_ifthen, "TF"),
    r"\iftoggle": (_toggle, "TF"),
    r"\nottoggle": (_toggle, "FT"),
    r"\ifbool": (_bool, "TF"),
    r"\notbool": (_bool, "FT"),
    r"\ifdef": (_is_defined, "TF"),
    r"\ifundef": (_is_defined, "FT"),
    r"\@ifundefined": (lambda expander: _is_defined(expander, "\\"), "FT"),
    r"\ifblank": (lambda expander: not _text(expander).strip(), "TF"),
    r"\ifstrempty": (lambda expander: not _text(expander), "TF"),
    r"\ifstrequal": (lambda expander: _text(expander) == _text(expander), "TF"),
    **dict.fromkeys(
        commands("IfFileExists @ifpackageloaded @ifclassloaded ifboolexpr"), (_unknown, "TF")
    ),
}

COMMANDS = frozenset({*_TESTS, *_CHOICES, r"\else", r"\fi", r"\unless"})
