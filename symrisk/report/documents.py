"""The sheet and the book, as LaTeX, through Jinja."""

from collections.abc import Sequence
from functools import cache
from typing import Any

import jinja2
import sympy as sp
from jinja2.sandbox import SandboxedEnvironment

from symrisk.derive.outline import Words
from symrisk.derive.verification import Verification
from symrisk.errors import SymriskError
from symrisk.language import Asymptotic
from symrisk.latex.printer import escaped, latex, sentence

_RELATIONS = {"==": "=", "!=": r"\ne", "<=": r"\le", ">=": r"\ge", "~": r"\sim", "->": r"\to"}


class NotVerified(SymriskError):
    pass


class _TeX(str):
    """Text that is LaTeX already. A template escapes every other value."""


def _words(parts: Words) -> _TeX:
    return _TeX("".join(escaped(p) if isinstance(p, str) else sentence(p) for p in parts))


def _printed(value: Any) -> str:
    return value if isinstance(value, _TeX) else escaped(str(value))


@cache
def _environment() -> jinja2.Environment:
    environment = SandboxedEnvironment(
        loader=jinja2.PackageLoader("symrisk.report"),
        block_start_string="<%",
        block_end_string="%>",
        variable_start_string="<<",
        variable_end_string=">>",
        comment_start_string="<#",
        comment_end_string="#>",
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        undefined=jinja2.StrictUndefined,
        finalize=_printed,
    )
    environment.filters |= {
        "math": lambda node: _TeX(latex(node)),
        "sentence": lambda node: _TeX(sentence(node)),
        "sentences": lambda nodes: _TeX("; ".join(map(sentence, nodes))),
        "words": _words,
        "relation": lambda sign: _TeX(_RELATIONS.get(sign, sign)),
        "upper_first": lambda text: text[:1].upper() + text[1:] if text[:1].isascii() else text,
    }
    environment.tests["formula"] = lambda node: isinstance(node, sp.Rel | Asymptotic)
    return environment


def typeset(kind: str, results: Sequence[Verification]) -> str:
    if failed := [f"{r.id} is {r.verdict.status}" for r in results if not r.verdict.confirmed]:
        raise NotVerified(
            f"only verified derivations go into a report, and {', '.join(failed)}; `symrisk "
            "verify` says why"
        )
    topics: dict[str, list[Any]] = {}
    for result in results:
        topics.setdefault(result._outline.topic, []).append(
            (result._outline, result.verdict.status)
        )
    theorems = dict.fromkeys(theorem for result in results for theorem in result._outline.cites)
    template = _environment().get_template(f"{kind}.tex.jinja")
    return template.render(topics=topics, theorems=list(theorems))
