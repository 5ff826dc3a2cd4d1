"""What the formulas of the laws are made of. All of it works inside `as_written` too."""

from collections.abc import Callable
from contextlib import suppress
from contextvars import ContextVar
from functools import wraps
from typing import Any, TypeAlias, TypeVar, cast

import sympy as sp
from sympy.core.parameters import global_parameters
from sympy.printing.latex import LatexPrinter

from symrisk.language import Statement, computed, free_symbols, fresh
from symrisk.numeric.accurate import accurate
from symrisk.numeric.balls import Unevaluable
from symrisk.numeric.evaluation import satisfied
from symrisk.risk.parameters import simplified

Case: TypeAlias = tuple[sp.Expr | int | Callable[[], sp.Expr], Statement | bool]
Method = TypeVar("Method", bound=Callable[..., sp.Expr])
_is_within_a_method = ContextVar("is_within_a_method", default=False)
WRITTEN_OUT = 30  # SymPy writes Γ(n, z) out as a sum of n terms


def decided(condition: Statement | bool) -> Statement:
    """True or false where that is certain, and otherwise what is left of the condition."""
    if isinstance(condition, bool):
        return sp.true if condition else sp.false
    if isinstance(condition, sp.And | sp.Or):
        with computed():
            return type(condition)(*map(decided, condition.args))
    if not isinstance(condition, sp.Rel):
        return condition
    if not free_symbols(condition):
        for bits in (200, 5000):
            with suppress(Unevaluable, ZeroDivisionError):
                return decided(satisfied(condition, {}, bits))
    with computed():
        truth = condition.func(*map(simplified, condition.args))
    return truth if truth in (sp.true, sp.false) else condition


def holds(condition: Statement | bool) -> bool:
    """Whether it is certain."""
    return decided(condition) is sp.true


def fails(condition: Statement | bool) -> bool:
    """Whether its opposite is certain."""
    return decided(condition) is sp.false


def cases(*branches: Case) -> sp.Expr:
    """The first value whose condition holds. A function is called only if its case can occur."""
    possible = []
    for value, condition in branches:
        if (condition := decided(condition)) is not sp.false:
            is_formula = isinstance(value, sp.Expr | int)
            possible.append((sp.sympify(value if is_formula else value(), strict=True), condition))  # type: ignore[operator]
        if condition is sp.true:
            break
    return possible[0][0] if possible[0][1] is sp.true else sp.Piecewise(*possible)


def accurately(method: Method) -> Method:
    """For a law's method, so that `float` of its answer is right. A formula stays as written."""

    @wraps(method)
    def answer(*arguments: Any, **keywords: Any) -> sp.Expr:
        if _is_within_a_method.get() or not global_parameters.evaluate:
            return method(*arguments, **keywords)
        token = _is_within_a_method.set(True)
        try:
            return accurate(sp.sympify(method(*arguments, **keywords), strict=True))
        finally:
            _is_within_a_method.reset(token)

    return cast(Method, answer)


def letter(names: str, *around: sp.Basic, **traits: bool) -> sp.Symbol:
    """A variable to bind: the first of these letters that is not in use."""
    taken = sp.Tuple(*around).atoms(sp.Symbol)
    name = next((name for name in names if all(name != other.name for other in taken)), names[0])
    return fresh(sp.Symbol(name), taken, **traits)


def standardised(x: sp.Expr, location: sp.Expr, scale: sp.Expr) -> sp.Expr:
    centred = x if location == 0 else x - location
    return centred if scale == 1 else centred / scale


def normal_density(z: sp.Expr) -> sp.Expr:
    return sp.exp(-(z**2) / 2) / sp.sqrt(2 * sp.pi)


def normal_tail(z: sp.Expr) -> sp.Expr:
    return sp.erfc(z / sp.sqrt(2)) / 2


def normal_quantile(p: sp.Expr) -> sp.Expr:
    return sp.sqrt(2) * sp.erfinv(2 * p - 1)


def _kept_whole(kind: sp.FunctionClass) -> Callable[..., sp.Expr]:
    """The function, which SymPy is kept from writing out at a large or a negative number."""

    def apply(*arguments: sp.Expr) -> sp.Expr:
        first = simplified(arguments[0])
        if first.is_Rational and not 0 <= first.p <= WRITTEN_OUT * first.q:
            return kind(*arguments, evaluate=False)
        return kind(*arguments)

    return apply


upper_gamma, lower_gamma = _kept_whole(sp.uppergamma), _kept_whole(sp.lowergamma)
whole_gamma, whole_factorial = _kept_whole(sp.gamma), _kept_whole(sp.factorial)


def beta_cdf(a: sp.Expr, b: sp.Expr, x: sp.Expr) -> sp.Expr:
    """I_x(a, b), the regularised incomplete beta function."""
    return sp.functions.special.beta_functions.betainc_regularized(a, b, 0, x)


class hyp1f1(sp.Function):
    """Kummer's function ₁F₁(a; b; z). SymPy evaluates it by mpmath's function of this name."""

    nargs = 3

    def fdiff(self, argindex: int = 3) -> sp.Expr:
        if argindex != 3:
            return super().fdiff(argindex)
        a, b, z = self.args
        return a / b * hyp1f1(a + 1, b + 1, z)

    def _latex(self, printer: LatexPrinter) -> str:
        return rf"{{}}_1F_1\left({'; '.join(map(printer._print, self.args))}\right)"
