"""The value of a formula, with numbers for its letters."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from functools import lru_cache

import sympy as sp

from symrisk.errors import SymriskError
from symrisk.language import computed, free_symbols, heads, substitute
from symrisk.latex.lexer import lex
from symrisk.latex.limits import Unreadable
from symrisk.latex.parser import parse
from symrisk.latex.printer import plain
from symrisk.latex.readings import Choices, all_readings
from symrisk.latex.tokens import Stream
from symrisk.notes.elaborate.member import Elaborator
from symrisk.notes.elaborate.notation import Notation, Usage
from symrisk.numeric.digits import Computation
from symrisk.values.expressions import computation
from symrisk.values.quantities import nearest


def value(*, formula: str, set: Mapping[str, sp.Expr] | None = None) -> Computation:
    if not isinstance(formula, str):
        raise SymriskError(f"the formula must be LaTeX text, not {formula!r}")
    numbers = by_letter(set or {})
    expression = _read(formula, frozenset(numbers))
    return computation(substitute(expression, bindings(expression, numbers)))


def by_letter(settings: Mapping[str, sp.Expr]) -> dict[str, sp.Expr]:
    r"""`\lambda`, `λ` and `lambda` are one letter, and so are `x_{1}` and `x_1`."""
    numbers = {_letter(name): number for name, number in settings.items()}
    if len(numbers) < len(settings):
        raise SymriskError("one letter is given two values")
    return numbers


@lru_cache(maxsize=256)
def _letter(name: str) -> str:
    if not name.isascii() or "\\" in name:
        with suppress(Unreadable):
            if isinstance(found := _readings(name, frozenset(["e", "pi"]))[0], sp.Symbol):
                return str(found.name)
    return name.replace("{", "").replace("}", "")


def bindings(
    expression: sp.Basic, numbers: Mapping[str, sp.Expr], optional: Iterable[sp.Symbol] = ()
) -> dict[sp.Symbol, sp.Expr]:
    """A number for each letter of the expression, and no number without a letter."""
    needed = free_symbols(expression)
    letters = {symbol.name for symbol in (*needed, *optional)}
    for name in sorted(numbers.keys() - letters):
        hint = nearest(name, sorted(letters)) if letters else "it has none"
        raise SymriskError(f"{plain(expression)} has no letter {name}; {hint}")
    if missing := sorted({symbol.name for symbol in needed} - numbers.keys()):
        raise SymriskError(
            f"{plain(expression)} needs a value for {', '.join(missing)}: give each as in "
            f"--set {missing[0]}=1"
        )
    found = {x: numbers[x.name] for x in (*needed, *optional) if x.name in numbers}
    for symbol, number in found.items():
        if symbol.is_integer and not number.is_integer:
            raise SymriskError(f"{symbol} must be a whole number, not {number}")
    return found


@lru_cache(maxsize=8)
def _read(text: str, letters: frozenset[str]) -> sp.Expr:
    try:
        first, *others = _readings(text.strip().strip("$"), letters)
    except Unreadable as error:
        raise SymriskError(f"the formula cannot be read: {error}") from error
    if others:
        raise SymriskError(
            f"the formula may mean {plain(first)} or {plain(others[0])}: add brackets"
        )
    return first


def _readings(text: str, letters: frozenset[str]) -> list[sp.Expr]:
    """A letter that has a number is a factor before a bracket, and no function."""
    trees = parse(lex([*iter(Stream(text).take, None)]).lexemes).found
    notation = _Numbers(Usage(alone={*letters}), variables=letters, logarithm_is_natural=True)
    found: list[sp.Expr] = []
    for tree in trees:

        def read(choices: Choices, tree: object = tree) -> sp.Expr:
            translation = Elaborator(notation, choices)
            expression = translation.finished(translation(tree))  # type: ignore[arg-type]
            if unknown := [*translation.opaque, *map(str, heads(expression))]:
                raise Unreadable(f"{unknown[0].strip()} has no meaning here")
            if translation.far_fetched or expression.has(sp.I):
                raise Unreadable("it has no real value")
            return expression

        found += all_readings(read).found
    with computed():
        return list({_shape(expression): expression for expression in reversed(found)}.values())[
            ::-1
        ]


def _shape(node: sp.Basic) -> object:
    """What is left of a formula when the grouping of sums and products is forgotten."""
    parts = [_shape(part) for part in node.args]
    if node.is_Add or node.is_Mul:
        parts = [p for part in parts for p in (part[1:] if part[0] is node.func else [part])]  # type: ignore[index]
    return (node.func, *parts) if parts else (node,)


class _Numbers(Notation):
    def multiplies(self, name: str, bracket: object) -> bool:
        return name in self.variables or name in ("e", "pi") or name[0].islower()
