"""A formula from typed text, such as `x*exp(-x)`. The text is parsed, and never run."""

import ast
import operator
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import reduce
from itertools import pairwise
from typing import Any

import sympy as sp

from symrisk.errors import SymriskError
from symrisk.language import computed
from symrisk.risk.parameters import exact

LONGEST = 2000
LARGEST_ORDER = 1000  # SymPy works out a power or a factorial in full
MOST_BITS = 10_000

_CONSTANTS = {"pi": sp.pi, "e": sp.E, "E": sp.E}
_FUNCTIONS = {  # by the name in small letters: the function, and the number of its arguments
    **{
        name: (getattr(sp, name), 1)
        for name in "exp log sqrt sin cos tan atan sinh cosh tanh erf erfc gamma factorial".split()  # noqa: SIM905
    },
    "ln": (sp.log, 1),
    "arctan": (sp.atan, 1),
    "abs": (sp.Abs, 1),
    "min": (sp.Min, 2),
    "max": (sp.Max, 2),
    "uppergamma": (sp.uppergamma, 2),
}
_OPERATIONS: dict[type, Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
}
_ORDERS = {ast.Lt: sp.Lt, ast.LtE: sp.Le, ast.Gt: sp.Gt, ast.GtE: sp.Ge}
_CONNECTIVES = {ast.And: sp.And, ast.BitAnd: sp.And, ast.Or: sp.Or, ast.BitOr: sp.Or}
_SIGNS = str.maketrans({"^": "**", "−": "-", "·": "*", "×": "*", "π": "pi", "≤": "<=", "≥": ">="})
# 2x is a product, except in 1/2x and e^-2x, which people read in two ways.
_COEFFICIENT = re.compile(
    r"(?P<doubt>(?:/|\*\*)[-+\s]*)?(?<![\w.])(?>[0-9.]+(?:[eE][-+]?[0-9]+)?)(?=[A-Za-z(])"
)


def read_formula(text: str, name: str, variables: Iterable[sp.Symbol]) -> sp.Expr:
    """`name` says what the text is, for messages. Its numbers are exact."""
    if len(text) > LONGEST:
        raise SymriskError(f"{name} is longer than {LONGEST} characters")
    source = " ".join(text.translate(_SIGNS).split())
    source = _COEFFICIENT.sub(lambda found: found[0] + (" " if found["doubt"] else "*"), source)
    reader = _Reader(source, {**_CONSTANTS, **{x.name: x for x in variables}})
    try:
        with computed():
            return reader.value(ast.parse(source, mode="eval").body)
    except (SyntaxError, ValueError):
        cause = "write it as in 2*x^3*exp(-x/2), with a * in each product and matching brackets"
    except (RecursionError, MemoryError):
        cause = "it is nested too deeply"
    except SymriskError as error:
        cause = str(error)
    raise SymriskError(f"{name} {text.strip()!r} cannot be read: {cause}")


@dataclass(frozen=True)
class _Reader:
    source: str
    names: dict[str, sp.Expr]

    def text(self, node: ast.AST) -> str:
        return ast.get_source_segment(self.source, node) or ""

    def value(self, node: ast.expr) -> sp.Expr:
        found = self._value(node)
        if found.has(sp.I, sp.zoo, sp.nan, sp.oo, -sp.oo) or found.is_extended_real is False:
            raise SymriskError(f"{self.text(node)} has no real value")
        if any(max(abs(n.p), n.q).bit_length() > MOST_BITS for n in found.atoms(sp.Rational)):
            raise SymriskError(f"{self.text(node)} has too many digits")
        return found

    def _value(self, node: ast.expr) -> sp.Expr:
        match node:
            case ast.Constant(value=int() | float()):
                return exact(self.text(node), "each constant")
            case ast.Name(id=letter):
                if letter not in self.names:
                    own = " and ".join(n for n, value in self.names.items() if value.is_Symbol)
                    raise SymriskError(f"{letter} is unknown; it may use {own or 'numbers only'}")
                return self.names[letter]
            case ast.UnaryOp(op=sign, operand=operand) if type(sign) in _OPERATIONS:
                return _OPERATIONS[type(sign)](self.value(operand))
            case ast.BinOp(left=left, op=sign, right=right) if type(sign) in _OPERATIONS:
                first, second = self.value(left), self.value(right)
                if isinstance(sign, ast.Pow):
                    self.require_moderate(node, second, exponential=first is sp.E)
                return _OPERATIONS[type(sign)](first, second)
            case ast.IfExp(test=test, body=body, orelse=other):
                cases = (self.value(body), self.condition(test)), (self.value(other), True)
                return sp.Piecewise(*cases)
            case ast.Call(func=ast.Name(id="Piecewise"), args=cases, keywords=[]) if cases:
                return sp.Piecewise(*map(self.case, cases))
            case ast.Call(func=ast.Name(id=function), args=arguments, keywords=[]):
                return self.call(node, function, [self.value(each) for each in arguments])
        raise SymriskError(f"{self.text(node)} is not a formula")

    def call(self, node: ast.expr, name: str, arguments: list[sp.Expr]) -> sp.Expr:
        if name in self.names:
            raise SymriskError(f"{name} is no function: write {name}*(…) for a product")
        if name.lower() not in _FUNCTIONS:
            raise SymriskError(f"there is no function {name}; there are {', '.join(_FUNCTIONS)}")
        function, count = _FUNCTIONS[name.lower()]
        if function in (sp.Min, sp.Max) and len(arguments) > count:
            return reduce(function, arguments)
        if len(arguments) != count:
            raise SymriskError(f"{name} takes {'one argument' if count == 1 else 'two arguments'}")
        if function in (sp.exp, sp.gamma, sp.factorial, sp.uppergamma):
            self.require_moderate(node, arguments[0], exponential=function is sp.exp)
        return function(*arguments)

    def require_moderate(self, node: ast.expr, order: sp.Expr, exponential: bool) -> None:
        """An exponential stays as it is, unless a logarithm turns it into a power."""
        for term in sp.Add.make_args(order):
            if abs(term.as_coeff_Mul()[0]) > LARGEST_ORDER and (
                term.has(sp.log) or not exponential
            ):
                raise SymriskError(f"{self.text(node)} has an order beyond {LARGEST_ORDER}")

    def case(self, node: ast.expr) -> tuple[sp.Expr, sp.Basic]:
        if not isinstance(node, ast.Tuple) or len(node.elts) != 2:
            raise SymriskError("Piecewise takes pairs (value, condition)")
        return self.value(node.elts[0]), self.condition(node.elts[1])

    def condition(self, node: ast.expr) -> sp.Basic:
        match node:
            case ast.Constant(value=True):
                return sp.true
            case ast.Compare(left=left, ops=signs, comparators=rest) if all(
                type(sign) in _ORDERS for sign in signs
            ):
                pairs = pairwise(map(self.value, [left, *rest]))
                return sp.And(*(_ORDERS[type(s)](*p) for s, p in zip(signs, pairs, strict=True)))
            case ast.BoolOp(op=word, values=parts):
                return _CONNECTIVES[type(word)](*map(self.condition, parts))
            case ast.BinOp(left=left, op=sign, right=right) if type(sign) in _CONNECTIVES:
                return _CONNECTIVES[type(sign)](self.condition(left), self.condition(right))
        raise SymriskError(f"{self.text(node)} is not an inequality")
