"""A formula as a Python function of complex balls or power series, for hot loops."""

import operator
from collections.abc import Callable
from functools import lru_cache, reduce
from itertools import pairwise

import sympy as sp
from flint import acb, arb_series, ctx

from symrisk.language import computed
from symrisk.numeric import balls
from symrisk.numeric.balls import Unevaluable, Unsupported, Value, ball
from symrisk.numeric.evaluation import Point, enclose, satisfied

Function = Callable[[Value], Value]
Piece = tuple[sp.Expr, sp.Expr, sp.Expr]  # a formula, and the ends of the range where it holds

_ENTIRE = {"exp", "sin", "cos", "erf", "erfc"}
_REWRITTEN: dict[str, Function] = {
    "sinh": lambda z: (z.exp() - (-z).exp()) / 2,
    "cosh": lambda z: (z.exp() + (-z).exp()) / 2,
    "tanh": lambda z: 1 - 2 / ((2 * z).exp() + 1),
    "log": lambda z: z.log(analytic=True) if isinstance(z, acb) else z.log(),
}
_KINKS = (sp.Piecewise, sp.Abs, sp.Min, sp.Max, sp.sign, sp.Heaviside)


def compiled(formula: sp.Expr, x: sp.Symbol) -> Function:
    """It works at Arb's current precision. Where it is not holomorphic, it is not finite."""
    return lambda z: _at_precision(formula, x, ctx.prec)(z)


@lru_cache(maxsize=2000)
def _at_precision(formula: sp.Expr, x: sp.Symbol, precision: int) -> Function:
    return bound(formula, x, {})


def bound(node: sp.Expr, x: sp.Symbol, point: Point) -> Function:
    """As `compiled`, with values for the other symbols, and tied to the present precision."""
    if node == x:
        return lambda z: z
    if not node.has(x):
        constant = ball(enclose(node, point, ctx.prec))
        return lambda z: constant
    if node.is_Pow and not node.exp.has(x):
        return _power(bound(node.base, x, point), enclose(node.exp, point, ctx.prec))
    name, parts = type(node).__name__, [bound(part, x, point) for part in node.args]
    if node.is_Add or node.is_Mul:
        combine = operator.add if node.is_Add else operator.mul
        return lambda z: reduce(combine, [part(z) for part in parts])
    if node.is_Pow:
        return lambda z: (parts[1](z) * _REWRITTEN["log"](parts[0](z))).exp()
    if len(parts) == 1 and (name in _ENTIRE or name in _REWRITTEN):
        outer, inner = _REWRITTEN.get(name) or operator.methodcaller(name), parts[0]
        return lambda z: outer(inner(z))
    if name not in balls.FUNCTIONS:
        raise Unsupported(f"{name} cannot be evaluated off the real line")
    return lambda z: _other(name, [part(z) for part in parts])


def _power(base: Function, exponent: Value) -> Function:
    if (n := balls.whole(exponent)) is not None and abs(n) <= 64:
        # Repeated products, since a series may begin with 0.
        def whole_power(z: Value) -> Value:
            z = base(z)
            product = z ** abs(n) if isinstance(z, acb) else reduce(operator.mul, [z] * abs(n), 1)
            return product if n >= 0 else 1 / product

        return whole_power
    if n is not None:
        return lambda z: base(z) ** n
    exponent, log = ball(exponent), _REWRITTEN["log"]
    return lambda z: (exponent * log(base(z))).exp()


def _other(name: str, arguments: list[Value]) -> Value:
    if any(isinstance(argument, arb_series) for argument in arguments):
        if len(arguments) > 1 or not hasattr(arb_series, name):
            raise Unsupported(f"{name} has no power series here")
        return getattr(arguments[0], name)()
    try:
        return balls.FUNCTIONS[name](*arguments)
    except Unevaluable:
        return acb("nan")


def pieces(formula: sp.Expr, x: sp.Symbol, low: sp.Expr, high: sp.Expr) -> list[Piece]:
    """The range, cut wherever cases, absolute values, minima or maxima change the formula."""
    with computed():
        kinks = [node for node in sp.postorder_traversal(formula) if _is_kink(node, x)]
        if not kinks:
            return [(formula, low, high)]
        kink = kinks[0]  # an innermost one
        cases = kink if isinstance(kink, sp.Piecewise) else _as_cases(kink)
        found: list[Piece] = []
        for a, b in pairwise([low, *_turning_points(cases, x, low, high), high]):
            inside = {x: enclose(_between(a, b), {}, 200)}
            branch = next((e for e, holds in cases.args if satisfied(holds, inside)), None)
            if branch is None:
                raise Unsupported(f"no case of {cases} applies between {a} and {b}")
            found += pieces(formula.xreplace({kink: branch}), x, a, b)
        return found


def _is_kink(node: sp.Basic, x: sp.Symbol) -> bool:
    return isinstance(node, _KINKS) and node.has(x)


def _as_cases(kink: sp.Expr) -> sp.Expr:
    z = kink.args[0]
    if isinstance(kink, sp.Min | sp.Max):
        rest = kink.func(*kink.args[1:])
        above, below = (z, rest) if isinstance(kink, sp.Max) else (rest, z)
        z = z - rest
    else:
        above, below = {sp.Abs: (z, -z), sp.sign: (1, -1), sp.Heaviside: (1, 0)}[kink.func]
    return sp.Piecewise((above, sp.Gt(z, 0, evaluate=False)), (below, True), evaluate=False)


def _turning_points(cases: sp.Expr, x: sp.Symbol, low: sp.Expr, high: sp.Expr) -> list[sp.Expr]:
    points: set[sp.Expr] = set()
    for _, condition in cases.args:
        for relation in condition.atoms(sp.Rel):
            difference = (relation.lhs - relation.rhs).doit()
            if not difference.has(x) or difference.has(sp.oo, -sp.oo):
                continue
            if difference.free_symbols != {x} or not difference.is_polynomial(x):
                raise Unsupported(f"the points at which {relation} begins to hold are not known")
            roots = sp.roots(sp.Poly(difference, x), multiple=True)
            if len(roots) < sp.degree(difference, x) or any(r.is_real is None for r in roots):
                raise Unsupported(f"the points at which {relation} begins to hold are not known")
            points.update(r for r in roots if r.is_real and low < r < high)
    return sorted(points)


def _between(a: sp.Expr, b: sp.Expr) -> sp.Expr:
    if a.is_infinite:
        return sp.S.Zero if b.is_infinite else b - 1
    return a + 1 if b.is_infinite else (a + b) / 2
