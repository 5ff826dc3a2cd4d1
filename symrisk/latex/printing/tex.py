"""Formulas spelled in LaTeX, with `amsmath` and `amssymb`."""

import re
from enum import Enum, auto

import sympy as sp
from sympy.core.function import AppliedUndef

from symrisk.language import (
    Asymptotic,
    At,
    Covariance,
    Expectation,
    Functional,
    Indicator,
    Probability,
    Supremum,
    ValueAtRisk,
    Variance,
    free_symbols,
    subterms,
)
from symrisk.latex.printing.layout import (
    GREEK,
    OPERATORS,
    Printer,
    is_fraction,
    side_of,
)
from symrisk.latex.typesetting.words import escaped

RELATIONS = {"==": "=", "!=": r"\ne", "<=": r"\le", ">=": r"\ge", "<": "<", ">": ">"}
RELATIONS |= {"~": r"\sim", "->": r"\to"}  # in a chain that goes to a limit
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
    "hyp1f1": "{}_{1}F_{1}",
    "Min": r"\min",
    "Max": r"\max",
}
_INDEXED = {"besselk": "K", "besseli": "I"}
_FENCES = {
    sp.Abs: (r"\lvert ", r"\rvert"),
    sp.floor: (r"\lfloor ", r"\rfloor"),
    sp.ceiling: (r"\lceil ", r"\rceil"),
}
_ACCENTS = ("hat", "bar", "tilde")
_TALL = {"\\" + name for name in ("frac", "binom", "int", "sum", "prod", "lim", "sup", "begin")}


class Style(Enum):
    DISPLAY = auto()
    TEXT = auto()  # in running text or within a fraction, where a short fraction takes a slash
    SCRIPT = auto()  # where every fraction does


def _is_short(node: sp.Basic) -> bool:
    """Whether it is a number or a product of a few letters."""
    factors = sp.Mul.make_args(node)
    return len(factors) <= 2 and all(f.is_Atom and not is_fraction(f) for f in factors)


def _is_tall(tex: str) -> bool:
    """Whether plain brackets are too low for it. Its scripts do not count."""
    depth, scripts = 0, list[int]()
    for token in re.findall(r"[_^]\{|\\[A-Za-z]+|\\.|[{}]", tex):
        if token in _TALL and not scripts:
            return True
        depth += token.endswith("{") - (token == "}") if token[0] != "\\" else 0
        scripts = [level for level in scripts if level <= depth] + [depth] * (token[0] in "_^")
    return False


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
    def __init__(self, style: Style = Style.DISPLAY) -> None:
        self._style, self._small = style, style is Style.SCRIPT

    def script(self, *nodes: sp.Basic) -> str:
        return "{" + TexPrinter(Style.SCRIPT).listed(nodes) + "}"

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
        return RELATIONS[operator]

    def fenced(self, left: str, inside: str, right: str) -> str:
        if not self._small and _is_tall(inside):
            return rf"\left{left}{inside}\right{right}"
        return left + inside + right

    def bracketed(self, node: sp.Basic) -> str:
        return self.fenced("(", self.spell(node), ")")

    def arguments(self, nodes: tuple[sp.Basic, ...]) -> str:
        text = self.fenced("(", self.listed(nodes), ")")
        return r"\!" + text if text.startswith(r"\left") else text

    def subscripted(self, name: str, indices: tuple[sp.Basic, ...]) -> str:
        return (
            f"{{{name}}}_{self.script(*indices)}"
            if "_" in name
            else f"{name}_{self.script(*indices)}"
        )

    def gap(self, before: sp.Basic, after: sp.Basic, shown: str) -> str:
        numbers = before.is_Number or not free_symbols(sp.Tuple(before, after))
        if shown[0].isdigit() or (numbers and shown.startswith(r"\frac")):
            return r" \cdot "
        wide = isinstance(before, sp.Function | sp.Integral | Functional) and bool(before.args)
        wide |= isinstance(after, AppliedUndef) and bool(after.args) and not before.is_Number
        wide |= before.is_Pow and before.exp == sp.S.Half
        return r" \, " if wide and not self._small else " "

    def factor(self, node: sp.Basic, following: list[sp.Basic]) -> str:
        if is_fraction(node) and following and not self.spell(node).startswith(r"\frac"):
            return self.bracketed(node)  # a/b c would read as a/(bc)
        if isinstance(node, sp.log) and following:  # log x · y would read as log(xy)
            return r"\log" + self.arguments(node.args)
        return super().factor(node, following)

    def fraction(self, above: sp.Basic, below: sp.Basic) -> str:
        short = self._style is Style.TEXT and _is_short(above) and _is_short(below)
        if not self._small and not short:
            top, bottom = map(TexPrinter(Style.TEXT).spell, (above, below))
            if isinstance(above, sp.Function | sp.Pow) and _is_tall(top) and not _is_tall(bottom):
                return rf"\frac{{1}}{{{bottom}}} {self.spell(above)}"
            return rf"\frac{{{top}}}{{{bottom}}}"
        divisor = self.bracketed(below) if below.is_Mul or is_fraction(below) else self.term(below)
        return f"{self.term(above)}/{divisor}"

    def power(self, base: sp.Basic, exponent: sp.Basic) -> str:
        if exponent == sp.S.Half:
            return rf"\sqrt{{{self.spell(base)}}}"
        simple = (
            base.is_Symbol
            or base in _CONSTANTS
            or ((base.is_Integer or base.is_Float) and base >= 0)
        )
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
            return self.fenced(left, self.spell(args[0]), right)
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
            ) + self.fenced("[", inside, "]")
        if isinstance(node, Variance | Covariance):
            name = "Var" if isinstance(node, Variance) else "Cov"
            return rf"\operatorname{{{name}}}" + self.fenced("[", self.listed(args), "]")
        if isinstance(node, Indicator):
            return r"\mathbf{1}" + self.fenced(r"\{", self.spell(args[0]), r"\}")
        if isinstance(node, ValueAtRisk):
            return rf"\mathrm{{VaR}}_{self.script(args[1])}" + self.arguments(args[:1])
        if isinstance(node, (*OPERATORS, At, Asymptotic)):
            return self.binder(node)
        if letter := _INDEXED.get(type(node).__name__):
            return f"{letter}_{self.script(args[0])}" + self.arguments(args[1:])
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
            return rf"\sup_{{{TexPrinter(Style.SCRIPT).open_range(node)}}} {self.term(args[0])}"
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
