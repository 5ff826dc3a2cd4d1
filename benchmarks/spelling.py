"""An expression in LaTeX, spelled in one of the many ways that authors do.

It shares nothing with symrisk's printer, whose habits the parser might share.
"""

import random

import sympy as sp

# How tightly a piece of text holds together. A sum sign or a limit takes all that follows it.
OPEN, SUM, PRODUCT, POWER, ATOM = range(5)
Text = tuple[str, int]

BRACKETS = ("(@)", "(@)", r"\left(@\right)", r"\bigl(@\bigr)", r"\left[@\right]", r"\Big( @ \Big)")
FRACTIONS = (r"\frac{@}{@}", r"\frac{@}{@}", r"\dfrac{@}{@}", r"\tfrac{@}{@}", r"{@ \over @}")
CLOSED = {
    "Abs": (r"\left|@\right|", r"\lvert @\rvert", r"\left\vert @\right\vert"),
    "floor": (r"\lfloor @\rfloor", r"\left\lfloor @\right\rfloor"),
    "binomial": (r"\binom{@}{@}", r"\dbinom{@}{@}", r"{@ \choose @}"),
    "Min": (r"\min(@, @)", r"\min\{@, @\}", r"\min\left(@,\, @\right)"),
    "Max": (r"\max(@, @)", r"\max\{@, @\}", r"\max\left\{@, @\right\}"),
}
NAMES = {"log": (r"\log", r"\ln"), "gamma": (r"\Gamma",), "atan": (r"\arctan",)}
GREEK = {"alpha": "α", "beta": "β", "lambda": "λ", "theta": "θ"}
RELATIONS = {"==": ("=",), "<": ("<",), "<=": (r"\le", r"\leq", "≤"), ">": (">",)}


class Speller:
    def __init__(self, chance: random.Random) -> None:
        self._chance = chance

    def one_of(self, forms: tuple[str, ...], *parts: str) -> str:
        """One of the forms, with the parts in place of its @ signs."""
        first, *rest = self._chance.choice(forms).split("@")
        return first + "".join(part + after for part, after in zip(parts, rest, strict=True))

    def relation(self, relation: sp.Rel) -> str:
        sign = self.one_of(RELATIONS[relation.rel_op])
        return f"{self.text(relation.lhs)} {sign} {self.text(relation.rhs)}"

    def text(self, node: sp.Expr, at_least: int = OPEN) -> str:
        text, level = self._spelled(node)
        return text if level >= at_least else self.one_of(BRACKETS, text)

    def _spelled(self, node: sp.Expr) -> Text:
        if node.is_Symbol:
            greek = ("\\" + node.name + " ",) * 3 + (GREEK.get(node.name, ""),)
            return self.one_of(greek) if node.name in GREEK else node.name, ATOM
        if node.is_infinite or node is sp.pi:
            return {sp.oo: r"\infty ", -sp.oo: r"-\infty ", sp.pi: r"\pi "}[node], ATOM
        if node.is_Rational:
            return self._number(node)
        if node.is_Add:
            first, *others = (self.text(term, SUM) for term in _terms(node))
            return first + "".join(f" {t}" if t[0] == "-" else f" + {t}" for t in others), SUM
        if node.is_Mul:
            return self._product(node)
        if node.is_Pow:
            return self._power(*node.args)
        if isinstance(node, sp.Function | sp.Min | sp.Max):
            return self._function(type(node).__name__, node.args)
        return self._operator(node)

    def _number(self, number: sp.Rational) -> Text:
        if number < 0:
            return "-" + self.text(-number), SUM
        if number.q == 1:
            return str(number), ATOM
        return self.one_of(FRACTIONS, str(number.p), str(number.q)), PRODUCT

    def _product(self, node: sp.Mul) -> Text:
        first, *others = node.args
        if first == -1:
            rest = others[0] if len(others) == 1 else sp.Mul(*others, evaluate=False)
            return "-" + self.text(rest, PRODUCT), SUM
        if len(others) == 1 and others[0].is_Pow and others[0].exp == -1:
            return self._quotient(first, others[0].base)
        text = self.text(first, PRODUCT)
        for factor in others:
            piece = self.text(factor, PRODUCT)
            # Side by side, 2 3 is one number, 2 ½ a mixed one, and x(y) may be a value of x.
            apart = (
                piece[0].isdigit()
                or text[-1].isdigit()
                or piece.startswith(("(", r"\left", r"\big", r"\Big"))
            )
            signs = (r" \cdot ", r" \times ") + (() if apart else (" ", " ", r"\,"))
            text += self.one_of(signs) + piece
        return text, PRODUCT

    def _quotient(self, top: sp.Expr, bottom: sp.Expr) -> Text:
        if self._chance.random() < 0.25:
            return f"{self.text(top, POWER)}/{self.text(bottom, POWER)}", SUM
        return self.one_of(FRACTIONS, self.text(top), self.text(bottom)), PRODUCT

    def _power(self, base: sp.Expr, exponent: sp.Expr) -> Text:
        if exponent == sp.S.Half and self._chance.random() < 0.7:
            return rf"\sqrt{{{self.text(base)}}}", POWER
        if exponent == -1 and self._chance.random() < 0.7:
            return self._quotient(sp.S.One, base)
        raised = self.text(exponent)
        forms = ("^{@}", "^@") if len(raised) == 1 else ("^{@}",)
        return self.text(base, ATOM) + self.one_of(forms, raised) + " ", POWER

    def _function(self, name: str, arguments: tuple[sp.Expr, ...]) -> Text:
        if name == "factorial":
            return self.text(arguments[0], ATOM) + "!", POWER
        if name == "Max" and arguments[1] == 0 and self._chance.random() < 0.6:
            return self.one_of(("(@)_+", "(@)^+", "(@)_{+}"), self.text(arguments[0])), POWER
        if name in CLOSED:
            return self.one_of(CLOSED[name], *map(self.text, arguments)), POWER
        inside = self.text(arguments[0])
        if name == "exp" and self._chance.random() < 0.6:
            return self.one_of(("e^{@}", r"\mathrm{e}^{@}"), inside), POWER
        head = self.one_of(NAMES.get(name, ("\\" + name,)))
        return head + self.one_of(BRACKETS[:4], inside), POWER

    def _operator(self, node: sp.Expr) -> Text:
        body = self.text(node.args[0], PRODUCT)
        if isinstance(node, sp.Limit):
            x, point = map(self.text, node.args[1:3])
            side = "" if node.args[2].is_infinite else self.one_of(("^+", "+", "^{+}"))
            arrow = self.one_of((r"\to", r"\rightarrow"))
            return rf"\lim_{{{x} {arrow} {point}{side}}} {body}", OPEN
        if isinstance(node, sp.Derivative):
            forms = (
                r"\frac{d}{d@}",
                r"\frac{\partial}{\partial @}",
                r"\frac{\mathrm{d}}{\mathrm{d}@}",
            )
            operator = self.one_of(forms, self.text(node.args[1][0]))
            return operator + self.one_of(BRACKETS, self.text(node.args[0])), OPEN
        x, low, high = map(self.text, node.args[1])
        if isinstance(node, sp.Sum):
            sign = self.one_of((r"\sum", r"\sum\limits", r"\displaystyle\sum"))
            return rf"{sign}_{{{x}={low}}}^{{{high}}} {body}", OPEN
        sign = self.one_of((r"\int_{@}^{@}", r"\int\limits_{@}^{@}"), low, high)
        return f"{sign} {body}" + self.one_of((r"\,d@", " d@", r"\,\mathrm{d}@"), x), SUM


def _terms(node: sp.Expr) -> list[sp.Expr]:
    return [term for part in node.args for term in _terms(part)] if node.is_Add else [node]
