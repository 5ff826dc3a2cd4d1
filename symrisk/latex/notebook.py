"""How an object shows itself in Jupyter: as Markdown with formulas, or as one LaTeX array."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import sympy as sp

from symrisk.latex.printer import latex, pieces
from symrisk.latex.printing.layout import Piece

_SIGNS = {"==": "=", "!=": r"\ne", "<=": r"\le", ">=": r"\ge", "~": r"\sim", "->": r"\to"}
_SPECIAL = {sign: "\\" + sign for sign in "{}$%#&_"} | {
    "\\": r"{\backslash}",
    "^": r"{\wedge}",
    "~": r"{\sim}",
}


@dataclass(frozen=True)
class Sentence:
    """Words and formulas after a `heading` in bold."""

    heading: str
    parts: Sequence[Piece] = ()


@dataclass(frozen=True)
class Line:
    """`left sign right`, with a remark beside it. Neighbouring lines align at their signs."""

    left: sp.Basic | None
    sign: str  # SymPy's operator, "~" or "->"; empty if `right` is a whole statement
    right: sp.Basic
    remark: Sequence[Piece] = ()


Block: TypeAlias = Sentence | Sequence[Line]


class Displayed:
    def _blocks(self) -> Iterable[Block]:
        raise NotImplementedError

    def _repr_markdown_(self) -> str:
        return "\n\n".join(
            _in_markdown(block) if isinstance(block, Sentence) else f"$${_aligned(block)}$$"
            for block in self._blocks()
        )

    def _repr_latex_(self) -> str:
        rows = (
            _in_latex(block) if isinstance(block, Sentence) else _aligned(block)
            for block in self._blocks()
        )
        return r"$\begin{array}{l} " + r" \\[1ex] ".join(rows) + r" \end{array}$"


def listed(statements: Iterable[sp.Basic], separator: str = "; ") -> list[Piece]:
    return [part for statement in statements for part in (separator, statement)][1:]


def _aligned(lines: Sequence[Line]) -> str:
    rows = (
        f"{'' if line.left is None else latex(line.left)} &{_SIGNS.get(line.sign, line.sign)} "
        + latex(line.right)
        + (f" && {_in_latex(Sentence('', line.remark))}" if any(map(str, line.remark)) else "")
        for line in lines
    )
    return r"\begin{aligned} " + r" \\ ".join(rows) + r" \end{aligned}"


def _apart(parts: Iterable[Piece]) -> Iterator[Piece]:
    """A statement in words is split at its formulas, so that its line can break."""
    for part in parts:
        is_statement = isinstance(part, sp.Basic) and not isinstance(part, sp.Expr)
        yield from pieces(part) if is_statement else (part,)


def _in_latex(sentence: Sentence) -> str:
    heading = _in_text_mode(sentence.heading + " ", "textbf") * bool(sentence.heading)
    return heading + "".join(
        _in_text_mode(part, "text") if isinstance(part, str) else f"{{{latex(part, inline=True)}}}"
        for part in _apart(sentence.parts)
    )


def _in_text_mode(words: str, command: str) -> str:
    """MathJax has no commands within \\text, so TeX's special signs stand outside it."""
    runs = re.findall(r"[\\{}$%#&_^~]|[^\\{}$%#&_^~]+", re.sub(r"\s+", " ", words))
    return "".join(_SPECIAL.get(run) or rf"\{command}{{{run}}}" for run in runs)


def _in_markdown(sentence: Sentence) -> str:
    heading = f"**{_as_text(sentence.heading)}** " * bool(sentence.heading)
    return heading + "".join(
        _as_text(part) if isinstance(part, str) else f"${latex(part, inline=True)}$"
        for part in _apart(sentence.parts)
    )


def _as_text(words: str) -> str:
    """No sign acts as Markdown or HTML. MathJax pairs no delimiters across elements."""

    def inert(sign: re.Match[str]) -> str:
        entity = f"&#{ord(sign[0])};"
        return f"<span>{entity}</span>" if sign[0] in "$\\" else entity

    return re.sub(r"[$\\`*_<>&\[\]#|~]", inert, re.sub(r"\s+", " ", words))
