"""Formulas spelled in LaTeX, with `amsmath` and `amssymb`."""

import re
import unicodedata

import sympy as sp
from sympy.core.function import AppliedUndef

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
    subterms,
)
from symrisk.latex.printing.layout import (
    GREEK,
    OPERATORS,
    Printer,
    is_fraction,
    side_of,
    without_units,
)

_RELATIONS = {"==": "=", "!=": r"\ne", "<=": r"\le", ">=": r"\ge", "<": "<", ">": ">"}
_CONSTANTS = {sp.pi: r"\pi", sp.E: "e", sp.I: "i", sp.oo: r"\infty", sp.EulerGamma: r"\gamma"}
_FUNCTIONS = {
    **{name: "\\" + name for name in ("log", "sin", "cos", "tan", "cot", "sinh", "cosh", "tanh")},
    **{"a" + name: r"\arc" + name for name in ("sin", "cos", "tan")},
    "gamma": r"\Gamma",
    "uppergamma": r"\Gamma",
    "lowergamma": r"\gamma",
    "beta": r"\mathrm{B}",
    "erfinv": r"\operatorname{erf}^{-1}",
    "erfcinv": r"\operatorname{erfc}^{-1}",
    "Min": r"\min",
    "Max": r"\max",
}
_FENCES = {
    sp.Abs: (r"\lvert ", r"\rvert"),
    sp.floor: (r"\lfloor ", r"\rfloor"),
    sp.ceiling: (r"\lceil ", r"\rceil"),
}
_ACCENTS = ("hat", "bar", "tilde")
_IN_TEXT = {
    **{character: "\\" + character for character in "#$%&_{}"},
    **{letter: f"$\\{name}$" for name, letter in reversed(GREEK.items())},
    **{
        sign: f"${tex}$"
        for sign, tex in zip(
            "<>|−′×·≤≥≠→∞∫",
            [
                r"<",
                r">",
                r"|",
                r"-",
                r"'",
                r"\times",
                r"\cdot",
                r"\le",
                r"\ge",
                r"\ne",
                r"\to",
                r"\infty",
                r"\int",
            ],
            strict=True,
        )
    },
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "–": "--",
    "—": "---",
    "’": "'",
    "‘": "`",
    "“": "``",
    "”": "''",
    '"': "''",
    "…": r"\dots{}",
}


def escaped(text: str) -> str:
    """Text that TeX prints and does not obey. A character that it has no glyph for is named."""

    def one(character: str) -> str:
        if character in _IN_TEXT:
            return _IN_TEXT[character]
        if character.isspace():
            return " "
        base = unicodedata.normalize("NFD", character)[0]
        accented = (
            character <= "ž" and base.isascii() and base.isalpha() and not _has_ogonek(character)
        )
        if " " < character <= "~" or accented or character in "ßæÆøØœŒłŁ":
            return character
        return f"(U+{ord(character):04X})"

    return "".join(map(one, unicodedata.normalize("NFC", text)))


def _has_ogonek(character: str) -> bool:
    return "OGONEK" in unicodedata.name(character, "")  # not in TeX's default font encoding


def _is_tall(node: sp.Basic) -> bool:
    if node.is_Pow and not is_fraction(node):
        return _is_tall(node.base)
    if isinstance(node, sp.exp):
        return _is_deep(node.args[0]) and _is_tall(node.args[0])
    tall = isinstance(node, (*OPERATORS, sp.binomial, sp.Piecewise)) or (
        isinstance(node, sp.Expr) and is_fraction(node)
    )
    return tall or any(map(_is_tall, node.args))


def _is_deep(exponent: sp.Basic) -> bool:
    """Whether an exponent is too much for a superscript."""
    parts = list(subterms(exponent))
    divisors = [part.base for part in parts if part.is_Pow and part.exp == -1]
    return (
        len(parts) > 30
        or any(d.is_Mul for d in divisors)
        or any(
            isinstance(part, (*OPERATORS, sp.exp, sp.log))
            or (part.is_Pow and not part.exp.is_Integer)
            for part in parts
        )
    )


class TexPrinter(Printer):
    def __init__(self, small: bool = False) -> None:
        self._small = small  # in a script, where a fraction takes a slash

    def script(self, *nodes: sp.Basic) -> str:
        return "{" + TexPrinter(small=True).listed(nodes) + "}"

    def sentence(self, statement: sp.Basic) -> str:
        pieces = self.pieces(without_units(statement))
        return "".join(escaped(p) if isinstance(p, str) else f"${self.formula(p)}$" for p in pieces)

    def name(self, name: str) -> str:
        stem = name.rstrip("'")
        primes = name[len(stem) :]
        if parts := re.fullmatch(r"([^_]+)_(.+)|([A-Za-z]+)(\d+)", stem):
            stem, index = (part for part in parts.groups() if part)
            if index in _ACCENTS:
                return f"\\{index}{{{self.name(stem)}}}{primes}"
            return f"{self.name(stem)}_{{{self.name(index)}}}{primes}"
        if stem in GREEK:
            return "\\" + stem + primes
        if re.fullmatch(r"[A-Za-z]|[0-9]+", stem):
            return stem + primes
        return (
            rf"\mathrm{{{stem}}}" if re.fullmatch("[A-Za-z]+", stem) else self.words(stem)
        ) + primes

    def words(self, text: str) -> str:
        return rf"\text{{{escaped(text)}}}" if text else ""

    def relation(self, operator: str) -> str:
        return _RELATIONS[operator]

    def fenced(self, left: str, inside: str, right: str, *nodes: sp.Basic) -> str:
        if not self._small and any(map(_is_tall, nodes)):
            return rf"\left{left}{inside}\right{right}"
        return left + inside + right

    def bracketed(self, node: sp.Basic) -> str:
        return self.fenced("(", self.spell(node), ")", node)

    def arguments(self, nodes: tuple[sp.Basic, ...]) -> str:
        text = self.fenced("(", self.listed(nodes), ")", *nodes)
        return r"\!" + text if text.startswith(r"\left") else text

    def subscripted(self, name: str, indices: tuple[sp.Basic, ...]) -> str:
        return (
            f"{{{name}}}_{self.script(*indices)}"
            if "_" in name
            else f"{name}_{self.script(*indices)}"
        )

    def gap(self, before: sp.Basic, after: sp.Basic, shown: str) -> str:
        if shown[0].isdigit() or (before.is_Number and shown.startswith(r"\frac")):
            return r" \cdot "
        wide = isinstance(before, sp.Function | sp.Integral) or isinstance(after, AppliedUndef)
        return r" \, " if wide and not self._small else " "

    def factor(self, node: sp.Basic, following: list[sp.Basic]) -> str:
        if self._small and is_fraction(node) and following:
            return self.bracketed(node)
        if isinstance(node, sp.log) and following:  # log x · y would read as log(xy)
            return r"\log" + self.arguments(node.args)
        return super().factor(node, following)

    def fraction(self, above: sp.Basic, below: sp.Basic) -> str:
        if not self._small:
            return rf"\frac{{{self.spell(above)}}}{{{self.spell(below)}}}"
        divisor = self.bracketed(below) if below.is_Mul or is_fraction(below) else self.term(below)
        return f"{self.term(above)}/{divisor}"

    def power(self, base: sp.Basic, exponent: sp.Basic) -> str:
        if exponent == sp.S.Half:
            return rf"\sqrt{{{self.spell(base)}}}"
        simple = base.is_Symbol or base in _CONSTANTS or (base.is_Integer and base >= 0)
        closed = isinstance(base, AppliedUndef | Expectation | sp.Abs | sp.binomial | sp.gamma)
        shown = self.spell(base) if simple or closed else self.bracketed(base)
        return (f"{{{shown}}}" if shown.endswith("'") else shown) + "^" + self.script(exponent)

    def special(self, node: sp.Basic) -> str:
        args = node.args
        if node in _CONSTANTS:
            return _CONSTANTS[node]
        if isinstance(node, sp.exp):
            return (
                r"\exp" + self.arguments(args) if _is_deep(args[0]) else "e^" + self.script(*args)
            )
        if isinstance(node, sp.log) and len(args) == 1 and args[0].is_Symbol:
            return r"\log " + self.spell(args[0])
        if isinstance(node, sp.factorial):
            return (
                self.spell(args[0])
                if args[0].is_Symbol or args[0].is_Integer
                else self.bracketed(args[0])
            ) + "!"
        if isinstance(node, sp.binomial):
            top, bottom = map(self.script, args)
            return rf"\binom{top}{bottom}"
        if type(node) in _FENCES:
            left, right = _FENCES[type(node)]
            return self.fenced(left, self.spell(args[0]), right, *args)
        if isinstance(node, sp.Piecewise):
            rows = (
                rf"{self.spell(value)} & "
                + (r"\text{otherwise}" if case == sp.true else rf"\text{{if }} {self.spell(case)}")
                for value, case in args
            )
            return r"\begin{cases} " + r" \\ ".join(rows) + r" \end{cases}"
        if isinstance(node, Expectation | Probability):
            inside = r" \mid ".join(map(self.spell, args))
            return (
                r"\mathbb{E}" if isinstance(node, Expectation) else r"\mathbb{P}"
            ) + self.fenced("[", inside, "]", *args)
        if isinstance(node, Variance | Covariance):
            name = "Var" if isinstance(node, Variance) else "Cov"
            return rf"\operatorname{{{name}}}" + self.fenced("[", self.listed(args), "]", *args)
        if isinstance(node, Indicator):
            return r"\mathbf{1}" + self.fenced(r"\{", self.spell(args[0]), r"\}", *args)
        if isinstance(node, ValueAtRisk):
            return rf"\mathrm{{VaR}}_{self.script(args[1])}" + self.arguments(args[:1])
        if isinstance(node, (*OPERATORS, At, Asymptotic)):
            return self.binder(node)
        if not args:
            return self.words(str(node))
        name = type(node).__name__
        return _FUNCTIONS.get(name, rf"\operatorname{{{escaped(name)}}}") + self.arguments(args)

    def binder(self, node: sp.Basic) -> str:
        args = node.args
        if isinstance(node, sp.Limit):
            point = self.script(args[2])
            point = f"{point}^{side}" if (side := side_of(node)) else point[1:-1]
            return rf"\lim_{{{self.spell(args[1])} \to {point}}} {self.term(args[0])}"
        if isinstance(node, sp.Derivative):
            signs = (
                rf"\frac{{d{order}}}{{d{self.spell(x)}{order}}}"
                for x, n in args[1:]
                for order in ["" if n == 1 else "^" + self.script(n)]
            )
            body = self.bracketed(args[0]) if args[0].is_Mul else self.term(args[0])
            return "".join(signs) + " " + body
        if isinstance(node, Supremum):
            return rf"\sup_{{{TexPrinter(small=True).open_range(node)}}} {self.term(args[0])}"
        if isinstance(node, At):
            point = f"{self.spell(args[1])} = {self.script(args[2])}"
            return rf"\left. {self.term(args[0])} \right|_{{{point}}}"
        if isinstance(node, Asymptotic):
            a, b, x, point = map(self.spell, args)
            return rf"{a} \sim {b} \quad ({x} \to {point})"
        body, x, low, high = self.ranged_parts(node)
        if isinstance(node, sp.Integral):
            ends = "" if low is None else f"_{self.script(low)}^{self.script(high)}"
            return rf"\int{ends} {self.term(body)} \, d{x}"
        sign = r"\sum" if isinstance(node, sp.Sum) else r"\prod"
        return f"{sign}_{{{x} = {self.script(low)[1:-1]}}}^{self.script(high)} {self.term(body)}"
