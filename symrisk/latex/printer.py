"""Expressions and statements as LaTeX or as plain text, in the order they were written."""

import sympy as sp

from symrisk.latex.printing.plain import PlainPrinter
from symrisk.latex.printing.tex import TexPrinter, escaped

__all__ = ["escaped", "latex", "plain", "sentence"]


def latex(node: sp.Basic) -> str:
    """For mathematics mode. A name never passes as a command."""
    return TexPrinter().show(node)


def sentence(statement: sp.Basic) -> str:
    """For text mode: words and inline formulas, so that a line can break between them."""
    return TexPrinter().sentence(statement)


def plain(node: sp.Basic) -> str:
    return PlainPrinter().show(node)
