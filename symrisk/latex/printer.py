"""Expressions and statements as LaTeX or as plain text, in the order they were written."""

import sympy as sp

from symrisk.latex.printing.layout import Piece, without_units
from symrisk.latex.printing.plain import PlainPrinter
from symrisk.latex.printing.tex import Style, TexPrinter

__all__ = ["latex", "pieces", "plain"]


def latex(node: sp.Basic, inline: bool = False) -> str:
    """For mathematics mode. A name never passes as a command."""
    return TexPrinter(Style.TEXT if inline else Style.DISPLAY).show(node)


def plain(node: sp.Basic) -> str:
    return PlainPrinter().show(node)


def pieces(statement: sp.Basic) -> list[Piece]:
    """A statement as words and formulas, so that a line can break between them."""
    return TexPrinter().pieces(without_units(statement))
