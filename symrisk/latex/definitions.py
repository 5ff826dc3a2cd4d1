"""The commands that define commands and environments."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import TYPE_CHECKING

from symrisk.latex.arguments import counted, from_pattern, from_signature
from symrisk.latex.macro_table import Body, Macro, Parameter, Takes, body_of, numbered
from symrisk.latex.tokens import Stream, Token, scanned, spelled
from symrisk.latex.vocabulary import commands

if TYPE_CHECKING:
    from symrisk.latex.macros import Expander

_SIZED = from_signature(scanned("s o")) or ()  # the first parameters of a paired delimiter


def alias(name: str) -> Macro:
    """Stands for the built-in meaning of a command, whatever is defined later."""
    return Macro((Token(name, 0, 0, final=True),))


def _name(expander: Expander) -> str:
    expander.stream.accept("*")
    return spelled(expander.stream.argument()).strip()


def _body(stream: Stream) -> Body:
    return numbered(stream.argument())


def _count(stream: Stream) -> int:
    count = spelled(stream.optional() or ()).strip()
    return int(count) if re.fullmatch("[0-9]", count) else 0


def _parameters(stream: Stream) -> tuple[Parameter, ...]:
    count = _count(stream)
    default = stream.optional() if count else None
    return counted(count, None if default is None else tuple(default))


def _command(expander: Expander, definer: str) -> None:
    name, parameters = _name(expander), _parameters(expander.stream)
    macro = Macro(_body(expander.stream), parameters)
    if "provide" not in definer or name not in expander.macros.commands:
        expander.assign(name, macro)


def _document_command(expander: Expander, definer: str) -> None:
    name, parameters = _name(expander), from_signature(expander.stream.argument())
    body = _body(expander.stream)
    if "Provide" not in definer or name not in expander.macros.commands:
        expander.assign(name, None if parameters is None else Macro(body, parameters))


def _def(expander: Expander, definer: str) -> None:
    name, pattern = _name(expander), expander.stream.until("{")
    body = expander.stream.until("}")
    if definer in (r"\edef", r"\xdef"):
        body = expander.fully(body)
    expander.is_global |= definer in (r"\gdef", r"\xdef")
    expander.assign(name, from_pattern(pattern, numbered(body)))


def _let(expander: Expander, definer: str) -> None:
    name = _name(expander)
    expander.stream.accept("=")
    meaning = expander.stream.argument()
    text = spelled(meaning)
    if text in (r"\relax", r"\undefined", r"\@undefined"):
        return expander.assign(name, None)
    built_in = Macro(tuple(token._replace(final=True) for token in meaning))
    expander.assign(name, expander.macros.commands.get(text, built_in))


def _operator(expander: Expander, definer: str) -> None:
    name, words = _name(expander), _body(expander.stream)
    expander.assign(name, Macro((*body_of(r"\operatorname{"), *words, *body_of("}"))))


def _paired_delimiter(expander: Expander, definer: str) -> None:
    stream, name = expander.stream, _name(expander)
    is_plain, has_affixes = "X" not in definer, definer.endswith("PP")
    count = 1 if is_plain else _count(stream)
    before = _body(stream) if has_affixes else ()
    opening, closing = (_body(stream) or body_of(".") for _ in range(2))
    after = _body(stream) if has_affixes else ()
    inside = body_of("#1") if is_plain else _body(stream)
    body = (*before, *body_of(r"\left"), *opening, *inside, *body_of(r"\right"), *closing, *after)
    shifted = (
        token._replace(text=f"#{int(token.text[1]) + len(_SIZED)}")
        if re.fullmatch(r"#\d", token.text)
        else token
        for token in body
    )
    expander.assign(name, Macro(tuple(shifted), (*_SIZED, *counted(count))))


def _environment(expander: Expander, definer: str) -> None:
    stream, name = expander.stream, _name(expander)
    parameters = from_signature(stream.argument()) if "Document" in definer else _parameters(stream)
    opening, closing = _body(stream), _body(stream)
    if parameters is not None:
        expander.macros.define_environment(name, (Macro(opening, parameters), Macro(closing)))


def _environment_with_a_body(expander: Expander, definer: str) -> None:
    """That of the package environ, which calls its contents `\\BODY`."""
    name, parameters = _name(expander), _parameters(expander.stream)
    last = f"#{len(parameters) + 1}"
    code = (t._replace(text=last) if t.text == r"\BODY" else t for t in _body(expander.stream))
    opening = Macro(tuple(code), (*parameters, Parameter(Takes.BODY)))
    expander.macros.define_environment(name, (opening, Macro(())))


def _conditional(expander: Expander, definer: str) -> None:
    name = _name(expander)
    expander.assign(name, alias(r"\iffalse"))
    for value in ("true", "false"):
        setting = [Token(text, 0, 0) for text in (r"\let", name, rf"\if{value}")]
        expander.assign(f"\\{name[3:]}{value}", Macro(tuple(setting)))


_FAMILIES: list[tuple[str, Callable[[Expander, str], None]]] = [
    ("newcommand renewcommand providecommand DeclareRobustCommand", _command),
    ("newrobustcmd renewrobustcmd providerobustcmd", _command),
    ("def gdef edef xdef", _def),
    ("let NewCommandCopy RenewCommandCopy DeclareCommandCopy LetLtxMacro", _let),
    ("DeclareMathOperator", _operator),
    ("DeclarePairedDelimiter DeclarePairedDelimiterX DeclarePairedDelimiterXPP", _paired_delimiter),
    ("newenvironment renewenvironment provideenvironment", _environment),
    ("NewEnviron RenewEnviron", _environment_with_a_body),
    ("newif", _conditional),
]
for _verb in ("New", "Renew", "Provide", "Declare"):
    _FAMILIES += [
        (f"{_verb}DocumentCommand {_verb}ExpandableDocumentCommand", _document_command),
        (f"{_verb}DocumentEnvironment", _environment),
    ]
DEFINERS = {name: definer for names, definer in _FAMILIES for name in commands(names)}
