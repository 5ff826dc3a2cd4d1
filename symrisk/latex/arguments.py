"""The ways to declare the parameters of a macro, and the arguments that a use gives for them."""

import re
from collections.abc import Iterator, Sequence

from symrisk.latex.macro_table import Body, Macro, Parameter, Takes, numbered
from symrisk.latex.tokens import PARAGRAPH, SPACE, Stream, Token, spelled

NO_VALUE, TRUE, FALSE = "-NoValue-", r"\BooleanTrue", r"\BooleanFalse"

_LONGEST_ENCLOSED = 2_000  # tokens; a bracket that stays open for longer begins no argument
_PAIRS = {"o": ("[", "]"), "g": ("{", "}")}


def counted(count: int, default: Body | None = None) -> tuple[Parameter, ...]:
    """Those of `\\newcommand`: the first is optional if it has a default."""
    first = Parameter() if default is None else Parameter(Takes.ENCLOSED, ("[", "]"), default)
    return (first, *[Parameter()] * count)[:count]


def from_signature(signature: Sequence[Token]) -> tuple[Parameter, ...] | None:
    """Those of `\\NewDocumentCommand`, such as `s O{2} m`. None if a kind is not followed."""
    stream, parameters = Stream.of(signature), []
    while token := stream.take():
        letter, kind = token.text, token.text.lower()
        if letter in "+!" or letter.isspace() or token.is_comment:
            continue
        if letter in ("m", "b"):
            parameters.append(Parameter(Takes.BODY if letter == "b" else Takes.ARGUMENT))
        elif letter in ("s", "t"):
            flag = "*" if letter == "s" else spelled(stream.argument())
            parameters.append(Parameter(Takes.FLAG, (flag,)))
        elif letter == "e":
            signs = tuple(sign.text for sign in stream.argument() if sign.text != SPACE)
            parameters += [Parameter(Takes.SCRIPT, (sign, *signs)) for sign in signs]
        elif kind in ("o", "g", "d", "r"):
            pair = _PAIRS.get(kind) or (spelled(stream.argument()), spelled(stream.argument()))
            default = numbered(stream.argument()) if letter.isupper() else None
            parameters.append(Parameter(Takes.ENCLOSED, pair, default))
        else:
            return None
    return tuple(parameters)


def from_pattern(pattern: Sequence[Token], body: Body) -> Macro | None:
    """The macro of a `\\def`, whose pattern may be `#1#2` or `(#1,#2)`."""
    parts: list[list[str]] = [[]]
    previous = r"\def"
    for token in numbered(pattern):
        if re.fullmatch(r"#\d", token.text):
            parts.append([])
        elif token.text == "#":
            return None
        elif not (token.text == SPACE and _is_word(previous)):
            parts[-1].append(token.text)
        previous = token.text
    if parts[-1] == [SPACE]:  # far more often a slip of the pen, which MathJax forgives
        parts[-1] = []
    parameters = (Parameter(Takes.UNTIL, tuple(p)) if p else Parameter() for p in parts[1:])
    return Macro(body, tuple(parameters), tuple(parts[0]))


def arguments_of(
    macro: Macro, stream: Stream, use: Token, environment: str = ""
) -> list[list[Token]] | None:
    """None if what follows does not fit the macro."""
    if not all(stream.accept(text) for text in macro.prefix if text != SPACE):
        return None
    arguments = []
    scripts: dict[str, list[Token]] = {}
    for parameter in macro.parameters:
        given: list[Token] | None
        match parameter.takes:
            case Takes.ARGUMENT:
                given = stream.argument()
            case Takes.ENCLOSED:
                given = _enclosed(stream, *parameter.delimiters)
            case Takes.FLAG:
                flag = TRUE if stream.accept(parameter.delimiters[0]) else FALSE
                given = [use._replace(text=flag)]
            case Takes.SCRIPT:  # they may come in any order
                free = parameter.delimiters
                while sign := next((s for s in free if s not in scripts and stream.accept(s)), ""):
                    scripts[sign] = stream.argument()
                given = scripts.get(parameter.delimiters[0])
            case Takes.UNTIL | Takes.BODY:
                ending = parameter.delimiters or (r"\end", "{", *environment, "}")
                if (given := _until(stream, ending)) is None:
                    return None
        if given is None:
            default = (Token(NO_VALUE, 0, 0),) if parameter.default is None else parameter.default
            given = [token._replace(start=use.start, end=use.end) for token in default]
        arguments.append(given)
    return arguments


def filled(body: Body, arguments: Sequence[Sequence[Token]], place: Token) -> Iterator[Token]:
    for part in body:
        if part.text[0] == "#" and part.text[1:].isdigit():
            yield from (arguments[int(part.text[1:]) - 1 :] or [[]])[0]
        else:
            yield Token(part.text, place.start, place.end, part.final)


def _is_word(text: str) -> bool:
    """Whether TeX drops a space after this token."""
    return text[0] == "\\" and text[1:2].isalpha()


def _enclosed(stream: Stream, opening: str, closing: str) -> list[Token] | None:
    reached = stream.reached
    if not stream.accept(opening):
        return None
    if opening == "{":
        return stream.until("}")
    tokens = [Token(opening, stream.reached - 1, stream.reached)]
    braces, depth = 0, 1
    while len(tokens) < _LONGEST_ENCLOSED and (token := stream.take()):
        tokens.append(token)
        braces += (token.text == "{") - (token.text == "}")
        if braces < 0 or token.text == PARAGRAPH:
            break
        if not braces and token.text in (closing, opening):
            depth += -1 if token.text == closing else 1
            if not depth:
                return tokens[1:-1]
    stream.put_back(tokens)
    stream.reached = reached
    return None


def _until(stream: Stream, ending: tuple[str, ...]) -> list[Token] | None:
    if ending in stream.absent:  # searching again would take quadratic time
        return None
    reached, tokens, depth = stream.reached, list[Token](), 0
    solid: list[int] = []  # the indices of the tokens that TeX sees
    while depth >= 0 and (token := stream.take()):
        if not (token.text == SPACE and tokens and _is_word(tokens[-1].text)):
            solid.append(len(tokens))
        tokens.append(token)
        depth += (token.text == "{") - (token.text == "}")
        last = solid[-len(ending) :]
        if not depth and tuple(tokens[index].text for index in last) == ending:
            return _without_braces(tokens[: last[0]])
    if depth >= 0:
        stream.absent.add(ending)
    stream.put_back(tokens)
    stream.reached = reached
    return None


def _without_braces(tokens: list[Token]) -> list[Token]:
    """TeX drops a pair that stands round the whole of an argument."""
    stream = Stream.of(tokens)
    if stream.peek() != "{":
        return tokens
    inside = stream.argument()
    return tokens if stream.pending else inside
