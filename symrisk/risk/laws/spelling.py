"""A law from its spelling on the command line, such as `Gamma(shape=3, rate=1/2)`."""

import difflib
import inspect
import pickle
import re
from typing import Any

from symrisk.errors import SymriskError
from symrisk.kernel.batch import POOL
from symrisk.language.written import pickled
from symrisk.risk import laws
from symrisk.risk.laws import CustomLaw, Law, Mixture

LAWS = {name: getattr(laws, name) for name in laws.__all__ if name != "Law"}
_OTHER_NAMES = {  # in R, in SciPy and in books
    "exp": "Exponential",
    "gaussian": "Normal",
    "gev": "ExtremeValue",
    "invgauss": "InverseGaussian",
    "lnorm": "Lognormal",
    "nbinom": "NegativeBinomial",
    "negbin": "NegativeBinomial",
    "degenerate": "Constant",
    "wald": "InverseGaussian",
}
DEEPEST = 20
SECONDS_FOR_A_FORMULA = 5
_QUOTED = r""""[^"]*"|'[^']*'"""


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
    if name == "Empirical" and arguments and arguments[0].lstrip().startswith("["):
        arguments[0] = f"amounts={arguments[0]}"
    keywords = inspect.signature(LAWS[name]).parameters
    usage = f"{name}({', '.join(f'{keyword}=…' for keyword in keywords)})"
    pairs = [_pair(argument, "=", usage) for argument in arguments]
    for keyword, _ in pairs:
        if keyword not in keywords:
            close = difflib.get_close_matches(keyword.lower(), keywords, 1, 0.7)
            hint = f" (did you mean {close[0]}?)" if close else ""
            raise SymriskError(f"{name} has no parameter {keyword}{hint}: write {usage}")
    given = [keyword for keyword, _ in pairs]
    needed = {keyword for keyword, p in keywords.items() if p.default is p.empty}
    if len(set(given)) < len(given) or not needed <= set(given):
        raise SymriskError(f"{name} needs each of its parameters once: write {usage}")
    values = {keyword: _unquoted(value) for keyword, value in pairs}
    law: Law = _custom(values) if name == "CustomLaw" else LAWS[name](**values)
    return law


def _custom(values: dict[str, str]) -> Law:
    """It is made in a worker, since SymPy can hang on a formula, or fail in any way."""
    (answer,) = POOL.run([pickled((_custom_or_fault, values))], SECONDS_FOR_A_FORMULA, 1)
    found = pickle.loads(answer) if isinstance(answer, bytes) else None
    if isinstance(found, Law):
        return found
    raise found or SymriskError(
        "the formula of CustomLaw is too intricate to be checked: write it more simply, with "
        "numbers nearer to 1"
    )


def _custom_or_fault(values: dict[str, Any]) -> bytes:
    try:
        return pickled(CustomLaw(**values))
    except SymriskError as error:
        return pickled(error)
    except Exception:
        return pickled(None)


def _nearest(word: str, choices: dict[str, type]) -> str:
    spellings = {name.lower(): name for name in choices} | _OTHER_NAMES
    if close := difflib.get_close_matches(word.lower(), spellings, 1):
        return f"; did you mean {spellings[close[0]]}?"
    return f"; the laws are {', '.join(choices)}"


def _pair(argument: str, separator: str, usage: str) -> tuple[str, str]:
    left, found, right = argument.partition(separator)
    if not found:
        raise SymriskError(f"{argument.strip()!r} has no '{separator}': write {usage}")
    return left.strip(), right.strip()


def _unquoted(value: str) -> str:
    return value[1:-1] if re.fullmatch(_QUOTED, value) else value


def _split(arguments: str, text: str) -> list[str]:
    """At the commas outside brackets and quotes. A quotation follows an equals sign."""
    parts, depth = [""], 0
    for piece in re.findall(rf"=\s*(?:{_QUOTED})|.", arguments, re.DOTALL):
        depth += (piece in "([{") - (piece in ")]}")
        if depth < 0:
            break
        if piece == "," and depth == 0:
            parts.append("")
        else:
            parts[-1] += piece
    if depth:
        raise SymriskError(f"the brackets of {text.strip()!r} do not match")
    return parts if parts[-1].strip() else parts[:-1]
