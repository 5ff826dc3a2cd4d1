"""Normal forms of the named functions, at arguments that are normal forms."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

import sympy as sp

from symrisk.kernel.exact import normal, powers, signs
from symrisk.kernel.exact.atoms import familiar
from symrisk.kernel.exact.failure import NEGATIVE, NONNEGATIVE, POSITIVE, Unproved
from symrisk.kernel.exact.rational import constant_term, tidy
from symrisk.language import free_symbols, heads, over, rebuild
from symrisk.numeric.balls import Unevaluable, whole
from symrisk.numeric.evaluation import enclose

if TYPE_CHECKING:
    from symrisk.kernel.exact.context import Context

LONGEST_RECURRENCE = 50
HALF = sp.S.Half


def _steps(argument: sp.Expr) -> int:
    """How many units the argument lies above one whose constant term is in [1, 2)."""
    steps = int(sp.floor(constant_term(argument))) - 1
    if abs(steps) > LONGEST_RECURRENCE * (1 if free_symbols(argument) else 20):
        raise Unproved("an argument of the gamma function is too large")
    return steps


def gamma(context: Context, z: sp.Expr) -> sp.Expr:
    """Γ(z + 1) = z Γ(z) brings all arguments that differ by an integer to the same one."""
    if not z.is_Rational or z.is_Integer:
        signs.require(z, POSITIVE, context)
    factor, steps = sp.S.One, _steps(z)
    for _ in range(-steps):
        factor, z = factor / z, tidy(z + 1)
    for _ in range(steps):
        if signs.possible(tidy(z - 1), context) != POSITIVE:
            break
        factor, z = factor * (z - 1), tidy(z - 1)
    if z == 3 * HALF:
        return tidy(factor * powers.power(sp.pi, HALF, context) / 2)
    return tidy(factor * sp.gamma(z))


def binomial(context: Context, top: sp.Expr, k: sp.Expr) -> sp.Expr:
    if k.is_Integer and k <= 200:
        return tidy(sp.Mul(*((top - j) / (j + 1) for j in range(k)))) if k >= 0 else sp.S.Zero
    rest = tidy(top - k)
    if k.is_integer and signs.within(k, NEGATIVE, context):
        return sp.S.Zero
    if (
        k.is_integer
        and top.is_integer
        and signs.within(rest, NEGATIVE, context)
        and signs.within(top, NONNEGATIVE, context)
    ):
        return sp.S.Zero
    if k.is_integer and signs.within(top, NEGATIVE, context):  # negate each of the k factors
        sign = powers.power(sp.S.NegativeOne, k, context)
        return tidy(sign * binomial(context, tidy(k - top - 1), k))
    above, *below = (gamma(context, tidy(z + 1)) for z in (top, k, rest))
    return tidy(above / sp.Mul(*below))


def upper_gamma(context: Context, a: sp.Expr, z: sp.Expr) -> sp.Expr:
    """Γ(a + 1, z) = a Γ(a, z) + z^a e^−z, to bring the constant term of a into (0, 1]."""
    if z == 0:
        signs.require(a, POSITIVE, context)
        return gamma(context, a)
    signs.require(z, POSITIVE, context)

    def boundary(b: sp.Expr) -> sp.Expr:
        return powers.power(z, b, context) * powers.exp(-z)

    if abs(_steps(a)) > LONGEST_RECURRENCE and free_symbols(z):
        raise Unproved("an argument of the gamma function is too large")
    if constant_term(a) > 1:
        return tidy((a - 1) * upper_gamma(context, tidy(a - 1), z) + boundary(tidy(a - 1)))
    if constant_term(a) <= 0 and signs.is_nonzero(a, context):
        return tidy((upper_gamma(context, tidy(a + 1), z) - boundary(a)) / a)
    if a == 1:
        return powers.exp(-z)
    if a == HALF:
        root = powers.power(z, HALF, context)
        return tidy(powers.power(sp.pi, HALF, context) * (1 - _odd(sp.erf)(context, root)))
    return rebuild(sp.uppergamma, (a, z))


def _lower_gamma(context: Context, a: sp.Expr, z: sp.Expr) -> sp.Expr:
    signs.require(a, POSITIVE, context)
    return tidy(gamma(context, a) - upper_gamma(context, a, z))


def _real(z: sp.Expr) -> sp.Expr:
    if z.has(sp.I):
        raise Unproved("there is no rule for this function of a complex number")
    return z


def _odd(kind: type) -> Callable[[Context, sp.Expr], sp.Expr]:
    return _symmetric(kind, -1)


def _symmetric(kind: type, parity: int) -> Callable[[Context, sp.Expr], sp.Expr]:
    def value(context: Context, z: sp.Expr) -> sp.Expr:
        if _real(z).could_extract_minus_sign() and not tidy(-z).could_extract_minus_sign():
            return tidy(parity * value(context, tidy(-z)))
        known = kind(z)  # SymPy's table: sin(π/6), cos(nπ), atan(1)
        if not known.has(sp.Function) or (z.has(sp.pi) and not known.has(sp.pi)):
            return normal.finite(known, context)
        return rebuild(kind, (z,))

    return value


def _on_unit_interval(context: Context, z: sp.Expr) -> sp.Expr:
    signs.require(tidy(1 - z**2), NONNEGATIVE, context)
    return _odd(sp.asin)(context, z)


def _erf(context: Context, z: sp.Expr) -> sp.Expr:
    sign, rest = z.as_coeff_Mul()
    if abs(sign) == 1 and isinstance(rest, sp.erfinv):
        return tidy(sign * rest.args[0])
    return _odd(sp.erf)(context, z)


def _erfinv(context: Context, z: sp.Expr) -> sp.Expr:
    for edge in (1 - z, 1 + z):
        signs.require(tidy(_real(edge)), POSITIVE, context)
    if z.could_extract_minus_sign() and not tidy(-z).could_extract_minus_sign():
        return tidy(-_erfinv(context, tidy(-z)))
    return z if z == 0 else z.args[0] if isinstance(z, sp.erf) else rebuild(sp.erfinv, (z,))


def _floor(context: Context, z: sp.Expr) -> sp.Expr:
    if z.is_integer:
        return z
    if not free_symbols(z) and not heads(z):
        try:
            if (n := whole(enclose(rebuild(sp.floor, (familiar(z),)), {}, 200))) is not None:
                return sp.Integer(n)
        except Unevaluable:
            pass
    return rebuild(sp.floor, (_real(z),))


def _log(context: Context, z: sp.Expr, base: sp.Expr | None = None) -> sp.Expr:
    natural = powers.log(z, context)
    return (
        natural
        if base is None
        else normal.finite(over(natural, powers.log(base, context)), context)
    )


def _through(formula: Callable[..., sp.Expr]) -> Callable[..., sp.Expr]:
    return lambda context, *arguments: normal.finite(formula(*arguments), context)


def _of(kind: type, z: sp.Expr) -> sp.Expr:
    return rebuild(kind, (z,))


# By SymPy's name. Each takes the context, and then its arguments.
FUNCTIONS: dict[str, Callable[..., sp.Expr]] = {
    "log": _log,
    "Log": _log,
    "Abs": lambda context, z: tidy(signs.weak(_real(z), context) * z),
    "sign": lambda context, z: sp.Integer(signs.definite(_real(z), context)),
    "floor": _floor,
    "ceiling": lambda context, z: tidy(-_floor(context, tidy(-z))),
    "gamma": gamma,
    "factorial": lambda context, n: gamma(context, tidy(n + 1)),
    "beta": _through(lambda a, b: over(_of(sp.gamma, a) * _of(sp.gamma, b), _of(sp.gamma, a + b))),
    "binomial": binomial,
    "uppergamma": upper_gamma,
    "lowergamma": _lower_gamma,
    "erf": _erf,
    "erfinv": _erfinv,
    "erfcinv": _through(lambda z: _of(sp.erfinv, 1 - z)),
    "erfc": _through(lambda z: 1 - _of(sp.erf, z)),
    "sin": _odd(sp.sin),
    "cos": _symmetric(sp.cos, 1),
    "tan": _through(lambda z: over(_of(sp.sin, z), _of(sp.cos, z))),
    "cot": _through(lambda z: over(_of(sp.cos, z), _of(sp.sin, z))),
    "sec": _through(lambda z: over(1, _of(sp.cos, z))),
    "csc": _through(lambda z: over(1, _of(sp.sin, z))),
    "atan": _odd(sp.atan),
    "asin": _on_unit_interval,
    "acos": lambda context, z: tidy(sp.pi / 2 - _on_unit_interval(context, z)),
    "sinh": lambda _, z: tidy((powers.exp(z) - powers.exp(-z)) / 2),
    "cosh": lambda _, z: tidy((powers.exp(z) + powers.exp(-z)) / 2),
    "tanh": _through(lambda z: over(_of(sp.sinh, z), _of(sp.cosh, z))),
}
