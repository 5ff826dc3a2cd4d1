"""Formulas spelled for a terminal."""

import re

import sympy as sp

from symrisk.language import (
    Asymptotic,
    At,
    Covariance,
    Expectation,
    Indicator,
    Probability,
    Supremum,
    ValueAtRisk,
    Variance,
)
from symrisk.latex.printing.layout import GREEK, Printer, is_fraction, side_of

_RELATIONS = {"==": "=", "!=": "≠", "<=": "≤", ">=": "≥", "<": "<", ">": ">"}
_CONSTANTS = {sp.pi: "π", sp.E: "e", sp.I: "i", sp.oo: "∞"}
_FUNCTIONS = {
    "gamma": "Γ",
    "uppergamma": "Γ",
    "lowergamma": "γ",
    "beta": "B",
    "erfinv": "erf⁻¹",
    "erfcinv": "erfc⁻¹",
    "Min": "min",
    "Max": "max",
}
_OF_CHANCE = {Variance: "Var", Covariance: "Cov", Indicator: "1"}
_SIGNS = {sp.Integral: "∫", sp.Sum: "Σ", sp.Product: "Π"}


class PlainPrinter(Printer):
    def name(self, name: str) -> str:
        name = re.sub(r"([A-Za-z]+)_hat\b", "\\1\N{COMBINING CIRCUMFLEX ACCENT}", name)
        return re.sub("[A-Za-z]+", lambda word: GREEK.get(word[0], word[0]), name)

    def words(self, text: str) -> str:
        return text

    def relation(self, operator: str) -> str:
        return _RELATIONS[operator]

    def bracketed(self, node: sp.Basic) -> str:
        return f"({self.spell(node)})"

    def tight(self, node: sp.Basic) -> str:
        """As one unit: in brackets, unless it is a name, a natural number or a call."""
        unit = node.is_Symbol or node in _CONSTANTS or (node.is_Integer and node >= 0)
        return (
            self.spell(node)
            if unit or isinstance(node, sp.Function | Expectation)
            else self.bracketed(node)
        )

    def arguments(self, nodes: tuple[sp.Basic, ...]) -> str:
        return f"({self.listed(nodes)})"

    def subscripted(self, name: str, indices: tuple[sp.Basic, ...]) -> str:
        return (
            f"{name}_{self.spell(indices[0])}"
            if len(indices) == 1 and indices[0].is_Atom
            else f"{name}_{{{self.listed(indices)}}}"
        )

    def gap(self, before: sp.Basic, after: sp.Basic, shown: str) -> str:
        return "·" if shown[0].isdigit() else " "

    def factor(self, node: sp.Basic, following: list[sp.Basic]) -> str:
        return (
            self.bracketed(node)
            if is_fraction(node) and following
            else super().factor(node, following)
        )

    def fraction(self, above: sp.Basic, below: sp.Basic) -> str:
        divisor = (
            self.spell(below) if below.is_Pow and not is_fraction(below) else self.tight(below)
        )
        top = (
            self.bracketed(above)
            if isinstance(above, sp.Sum | sp.Limit | sp.Integral)
            else self.term(above)
        )
        return f"{top}/{divisor}"

    def power(self, base: sp.Basic, exponent: sp.Basic) -> str:
        return (
            "√" + self.tight(base)
            if exponent == sp.S.Half
            else f"{self.tight(base)}^{self.tight(exponent)}"
        )

    def special(self, node: sp.Basic) -> str:
        args = node.args
        if node in _CONSTANTS or not args:
            return _CONSTANTS.get(node) or str(node)
        if isinstance(node, sp.factorial):
            return self.tight(args[0]) + "!"
        if isinstance(node, sp.Abs):
            return f"|{self.spell(args[0])}|"
        if isinstance(node, sp.Piecewise):
            cases = (
                self.spell(v) + (" otherwise" if c == sp.true else f" if {self.spell(c)}")
                for v, c in args
            )
            return "{" + "; ".join(cases) + "}"
        if isinstance(node, Expectation | Probability):
            letter = "E" if isinstance(node, Expectation) else "P"
            return f"{letter}[{' | '.join(map(self.spell, args))}]"
        if type(node) in _OF_CHANCE:
            return f"{_OF_CHANCE[type(node)]}[{self.listed(args)}]"
        if isinstance(node, ValueAtRisk):
            return self.subscripted("VaR", args[1:]) + self.arguments(args[:1])
        if isinstance(node, Supremum):
            return f"sup[{self.open_range(node)}] {self.term(args[0])}"
        if isinstance(node, sp.Limit):
            point = self.spell(args[2]) + side_of(node)
            return f"lim[{self.spell(args[1])} → {point}] {self.term(args[0])}"
        if isinstance(node, sp.Derivative):
            signs = (
                f"d/d{self.spell(x)}" if n == 1 else f"(d/d{self.spell(x)})^{self.tight(n)}"
                for x, n in args[1:]
            )
            return f"{' '.join(signs)} {self.tight(args[0])}"
        if isinstance(node, At):
            return f"({self.spell(args[0])} at {self.spell(args[1])} = {self.spell(args[2])})"
        if isinstance(node, Asymptotic):
            return "{} ~ {} as {} → {}".format(*map(self.spell, args))
        if type(node) in _SIGNS:
            body, x, low, high = self.ranged_parts(node)
            ends = "" if low is None else self.listed((low, high))
            if isinstance(node, sp.Integral):
                return f"∫{f'[{ends}]' if ends else ''} {self.term(body)} d{x}"
            return f"{_SIGNS[type(node)]}[{x} = {ends.replace(', ', '…', 1)}] {self.term(body)}"
        return _FUNCTIONS.get(name := type(node).__name__, name) + self.arguments(args)
