"""What goes where, and in which brackets. The subclasses say how it is spelled."""

import re
import unicodedata
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from decimal import Decimal
from typing import TypeAlias

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational

from symrisk.language import (
    Asymptotic,
    Exists,
    Finite,
    ForAll,
    HasMass,
    Iff,
    OnAnInterval,
    Probability,
    Property,
    Supremum,
    free_symbols,
    rebuild,
    scope,
    times,
    unprimed,
)
from symrisk.language.densities import HasDensity

_LOWER = """alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma
tau upsilon phi chi psi omega"""
_UPPER = "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
GREEK = {
    name: unicodedata.lookup(
        f"GREEK {'SMALL' if name.islower() else 'CAPITAL'} LETTER {name.upper()}".replace(
            "LAMBDA", "LAMDA"
        )
    )
    for name in f"{_LOWER} {_UPPER}".split()
} | {"varphi": "φ", "varepsilon": "ε", "vartheta": "ϑ", "ell": "ℓ"}
OPERATORS = (sp.Integral, sp.Sum, sp.Product, sp.Limit, sp.Derivative, Supremum)

Piece: TypeAlias = str | sp.Basic  # words, or a formula


def without_units(node: sp.Basic) -> sp.Basic:
    """Without the 1·, +0, ^1, 1^ and /1 that a formula picks up when it is specialised."""
    if not node.args:
        return node
    args = [without_units(part) for part in node.args]
    if node.is_Add:
        args = _with_one_offset([term for part in args for term in sp.Add.make_args(part)])
    if node.is_Add or node.is_Mul:
        return rebuild(type(node), (part for part in args if part != node.identity))
    if node.is_Pow and args[1].is_Add and all(term.is_Integer for term in args[1].args):
        args[1] = sp.Integer(sum(map(int, args[1].args)))
    if node.is_Pow and 1 in args and not args[1].is_infinite:
        return args[0]
    return rebuild(type(node), args)


def _with_one_offset(terms: list[sp.Basic]) -> list[sp.Basic]:
    """n + 1 − 1 as n. Arithmetic between numbers alone is the author's, and stays."""
    offsets = [term for term in terms if term.is_Integer]
    if len(offsets) < 2 or not terms[-1].is_Integer or not any(map(free_symbols, terms)):
        return terms
    return [*(term for term in terms if not term.is_Integer), sp.Integer(sum(map(int, offsets)))]


def signed(node: sp.Basic) -> tuple[bool, sp.Basic]:
    """Whether the term is written with a minus sign, and what follows that sign."""
    if node.is_Number and node.is_extended_negative:
        return True, abs(node)
    if node.is_Mul:
        negative, first = signed(node.args[0])
        if negative and not (first == 1 and signed(node.args[1])[0]):
            return True, times(*(part for part in (first, *node.args[1:]) if part != 1))
        if negative:
            return True, times(*node.args[1:])
    return False, node


def _is_infinite(node: sp.Basic) -> bool:
    return signed(node)[1] is sp.oo


def side_of(limit: sp.Limit) -> str:
    """The sign of the side, if only one is meant."""
    side = str(limit.args[3])
    return "" if len(side) == 2 or limit.args[2].is_infinite else side


def _is_divisor(node: sp.Basic) -> bool:
    return bool(node.is_Pow and node.exp == -1)


def is_fraction(node: sp.Basic) -> bool:
    return any(
        _is_divisor(part) or (part.is_Rational and part.q != 1) for part in sp.Mul.make_args(node)
    )


def _factors(node: sp.Basic) -> Iterator[sp.Basic]:
    """Flattened, but a fraction or a negation that was written as a factor stays one."""
    for part in sp.Mul.make_args(node):
        flat = part.is_Mul and not is_fraction(part) and not signed(part)[0]
        yield from _factors(part) if flat else (part,)


class Printer(ABC):
    def show(self, node: sp.Basic) -> str:
        return self.spell(without_units(node))

    def spell(self, node: sp.Basic) -> str:
        if isinstance(node, sp.Symbol):
            return self.name(node.name)
        if isinstance(node, AppliedUndef):
            return self.application(node)
        if node.is_Add:
            return self.sum(node)
        negative, rest = signed(node)
        if negative:
            return "-" + self.term(rest)
        if node.is_Float:
            return f"{float(node):g}"
        if node.is_Integer:
            return f"{Decimal(node.p):f}"  # Python's own `str` refuses a long integer
        if node.is_Mul or is_fraction(node):
            return self.product(node)
        if node.is_Pow:
            return self.power(*node.args)
        if isinstance(node, Relational):
            return f"{self.spell(node.lhs)} {self.relation(node.rel_op)} {self.spell(node.rhs)}"
        if isinstance(node, sp.logic.boolalg.Boolean):
            return self.joined(self.pieces(node))
        if isinstance(node, sp.Lambda):
            return self.spell(node.expr)
        if hasattr(node, "_in_words"):
            return self.joined(node._in_words())
        return self.special(node)

    def sum(self, node: sp.Add) -> str:
        text = self.spell(node.args[0])
        for part in node.args[1:]:
            negative, rest = signed(part)
            shown = self.term(rest) if negative else self.spell(part)
            text += (
                f" - {shown}"
                if negative
                else f" - {shown[1:]}"
                if shown[0] == "-"
                else f" + {shown}"
            )
        return text

    def term(self, node: sp.Basic) -> str:
        """In brackets if it is a sum or starts with a sign."""
        return self.bracketed(node) if node.is_Add or signed(node)[0] else self.spell(node)

    def product(self, node: sp.Basic) -> str:
        above: list[sp.Basic] = []
        below: list[sp.Basic] = []
        parts = list(_factors(node))
        plain_divisors = all(_is_divisor(part) and not is_fraction(part.base) for part in parts[1:])
        if len(parts) > 1 and parts[0].is_Mul and plain_divisors:  # a/b/c
            parts = [*_factors(parts[0]), *parts[1:]]
        for part in parts:
            if _is_divisor(part):
                below.append(part.base)
            elif part.is_Rational and part.q != 1 and part.p > 0:
                above += [sp.Integer(part.p)] * (part.p != 1)
                below.append(sp.Integer(part.q))
            else:
                above.append(part)
        if below:
            return self.fraction(times(*above), times(*below))
        text = self.factor(above[0], above[1:])
        for i, part in enumerate(above[1:], 1):
            text += self.gap(above[i - 1], part, shown := self.factor(part, above[i + 1 :])) + shown
        return text

    def factor(self, node: sp.Basic, following: list[sp.Basic]) -> str:
        """In brackets if it would swallow the factors that follow."""
        if following and isinstance(node, OPERATORS) and not isinstance(node, sp.Integral):
            return self.bracketed(node)
        return self.term(node)

    def application(self, node: sp.Expr) -> str:
        head, order = unprimed(node.func)
        count = getattr(head, "subscripts", 0)
        indices, arguments = node.args[:count], node.args[count:]
        name = self.name(head.name + "'" * order)
        name = self.subscripted(name, indices) if indices else name
        return name + self.arguments(arguments) if arguments else name

    def listed(self, nodes: Iterable[sp.Basic]) -> str:
        return ", ".join(map(self.spell, nodes))

    def pieces(self, node: sp.Basic) -> list[Piece]:
        """A statement as words and formulas."""

        def all_of(statements: Iterable[sp.Basic], separator: str = ", ") -> list[Piece]:
            return [p for s in statements for p in (separator, *self.pieces(s))][1:]

        if isinstance(node, ForAll):
            conditions = all_of(node.conditions)
            unlimited = [
                x for x in node.variables if not any(x in free_symbols(c) for c in node.conditions)
            ]
            if not node.variables and conditions:
                return [
                    "if ",
                    *all_of(node.conditions, " and "),
                    ", then ",
                    *self.pieces(node.body),
                ]
            reach = [" for all ", *all_of(unlimited)] if unlimited else []
            reach += [", " if unlimited else " for ", *conditions] if conditions else []
            return [*self.pieces(node.body), *reach]
        if isinstance(node, Exists):
            return [
                "there is ",
                *all_of(node.variables),
                " with ",
                *all_of((*node.conditions, node.body)),
            ]
        if isinstance(node, Iff | sp.And | sp.Or):
            joints = {Iff: " if and only if ", sp.And: " and ", sp.Or: " or "}
            return all_of(node.args, joints[type(node)])
        if isinstance(node, OnAnInterval):
            body, (x, low, high) = node.args
            limits = [
                rebuild(kind, (x, end))
                for kind, end in ((sp.Ge, low), (sp.Le, high))
                if not end.is_infinite
            ]
            words = f" is {type(node).__name__.lower()}"
            return [body, words, *([" on ", *all_of(limits)] if limits else [" in ", x])]
        if isinstance(node, Finite):
            return [node.args[0], " is finite"]
        if isinstance(node, HasDensity):
            variable, density, low, high = node.args[1:]
            (x,) = density.variables
            sides = ((sp.Gt, low), (sp.Lt, high))
            ends = [rebuild(kind, (x, end)) for kind, end in sides if not _is_infinite(end)]
            return [variable, " has the density ", density, *[" on "] * bool(ends), *all_of(ends)]
        if isinstance(node, HasMass):
            count, mass, low, high, *given = node.args[1:]
            (k,) = mass.variables
            chance = Probability(rebuild(sp.Eq, (count, k)), *given)
            ends = [rebuild(sp.Ge, (k, low)), *[rebuild(sp.Le, (k, high))] * (high is not sp.oo)]
            return [rebuild(sp.Eq, (chance, mass.expr)), " for whole ", *all_of(ends)]
        if isinstance(node, Property):
            parts = re.split(r"\{(\d)\}", str(node.args[0]))
            return [node.args[1 + int(part)] if i % 2 else part for i, part in enumerate(parts)]
        if isinstance(node, sp.Not):
            return ["not ", *self.pieces(node.args[0])]
        if isinstance(node, Relational | sp.Expr | Asymptotic):
            return [node]
        return [str(node).lower()]

    def joined(self, pieces: list[Piece]) -> str:
        return "".join(self.words(p) if isinstance(p, str) else self.formula(p) for p in pieces)

    def formula(self, node: sp.Basic) -> str:
        return self.special(node) if isinstance(node, Asymptotic) else self.spell(node)

    def open_range(self, node: Supremum) -> str:
        """low < x < high, without an infinite end."""
        x, low, high = node.args[1]
        ends = (part for part in (low, x, high) if not _is_infinite(part))
        return " < ".join(map(self.spell, ends))

    def ranged_parts(
        self, node: sp.Basic
    ) -> tuple[sp.Basic, str, sp.Basic | None, sp.Basic | None]:
        """Body, variable and limits of an integral, sum or product."""
        if parts := scope(node):
            return (
                parts.inside[0],
                self.spell(parts.variables[0]),
                parts.outside[0],
                parts.outside[1],
            )
        return node.args[0], self.spell(node.args[-1][0]), None, None

    @abstractmethod
    def name(self, name: str) -> str: ...
    @abstractmethod
    def words(self, text: str) -> str: ...
    @abstractmethod
    def relation(self, operator: str) -> str: ...
    @abstractmethod
    def bracketed(self, node: sp.Basic) -> str: ...
    @abstractmethod
    def arguments(self, nodes: tuple[sp.Basic, ...]) -> str: ...
    @abstractmethod
    def subscripted(self, name: str, indices: tuple[sp.Basic, ...]) -> str: ...
    @abstractmethod
    def gap(self, before: sp.Basic, after: sp.Basic, shown: str) -> str: ...
    @abstractmethod
    def fraction(self, above: sp.Basic, below: sp.Basic) -> str: ...
    @abstractmethod
    def power(self, base: sp.Basic, exponent: sp.Basic) -> str: ...
    @abstractmethod
    def special(self, node: sp.Basic) -> str: ...
