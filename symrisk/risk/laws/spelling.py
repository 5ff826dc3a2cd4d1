"""A law from its spelling on the command line, such as `Gamma(shape=3, rate=1/2)`."""

import difflib
import inspect
import re

from symrisk.errors import SymriskError
from symrisk.risk import laws
from symrisk.risk.laws import Law, Mixture

LAWS = {name: getattr(laws, name) for name in laws.__all__ if name != "Law"}
DEEPEST = 20


def read_law(text: str, depth: int = 0) -> Law:
    if not (call := re.fullmatch(r"\s*(\w+)\s*\((.*)\)\s*", text, re.DOTALL)):
        raise SymriskError(f"{text.strip()!r} is not a law: write it as in 'Exponential(rate=2)'")
    name, arguments = call[1], _split(call[2], text)
    if name not in LAWS:
        hint = (
            "; an Erlang law is Gamma with a whole shape"
            if name == "Erlang"
            else _nearest(name, LAWS)
        )
        raise SymriskError(f"there is no law {name}{hint}")
    if depth > DEEPEST:
        raise SymriskError(f"mixtures are nested more than {DEEPEST} deep")
    if name == "Mixture":
        pairs = [_pair(argument, ":", "Mixture(1/3: LAW, 2/3: LAW)") for argument in arguments]
        return Mixture([(weight, read_law(law, depth + 1)) for weight, law in pairs])
    keywords = list(inspect.signature(LAWS[name]).parameters)
    usage = f"{name}({', '.join(f'{keyword}=…' for keyword in keywords)})"
    pairs = [_pair(argument, "=", usage) for argument in arguments]
    for keyword, _ in pairs:
        if keyword not in keywords:
            raise SymriskError(f"{name} has no parameter {keyword}: write {usage}")
    if sorted(keyword for keyword, _ in pairs) != sorted(keywords):
        raise SymriskError(f"{name} needs each of its parameters once: write {usage}")
    law: Law = LAWS[name](**dict(pairs))
    return law


def _nearest(word: str, choices: dict[str, type]) -> str:
    close = difflib.get_close_matches(word.title(), choices, 1)
    return f"; did you mean {close[0]}?" if close else f"; the laws are {', '.join(choices)}"


def _pair(argument: str, separator: str, usage: str) -> tuple[str, str]:
    left, found, right = argument.partition(separator)
    if not found:
        raise SymriskError(f"{argument.strip()!r} has no '{separator}': write {usage}")
    return left.strip(), right.strip()


def _split(arguments: str, text: str) -> list[str]:
    """At the commas outside brackets."""
    parts, depth = [""], 0
    for character in arguments:
        depth += (character == "(") - (character == ")")
        if depth < 0:
            break
        if character == "," and depth == 0:
            parts.append("")
        else:
            parts[-1] += character
    if depth:
        raise SymriskError(f"the brackets of {text.strip()!r} do not match")
    return parts if parts[-1].strip() else parts[:-1]
