"""Bound variables: scope, substitution without capture, and sameness up to renaming."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from math import prod
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef, UndefinedFunction

from symrisk.language.functions import At, Functional, Supremum, is_random, prime, unprimed
from symrisk.language.statements import Asymptotic, OnAnInterval, Quantifier
from symrisk.language.written import expression, rebuild, together, with_parts

Parts = tuple[sp.Basic, ...]

_RANGED = (sp.Integral, sp.Sum, sp.Product, Supremum, OnAnInterval)
_BINDERS = (*_RANGED, sp.Limit, At, Asymptotic, sp.Subs, Quantifier, sp.Lambda)


@dataclass(frozen=True)
class Scope:
    """A node that binds `variables` in the parts `inside`, and not in those `outside`."""

    variables: tuple[sp.Symbol, ...]
    inside: Parts
    outside: Parts
    build: Callable[[Parts, Parts, Parts], sp.Basic]


def ranged(kind: type, body: sp.Basic, x: sp.Symbol, low: Any, high: Any) -> sp.Basic:
    """An integral, sum or product as written."""
    return rebuild(kind, (expression(body), together(x, low, high)))


def scope(node: sp.Basic) -> Scope | None:
    """How `node` binds variables. A multiple integral or sum binds its outermost one."""
    return _scope(node) if isinstance(node, _BINDERS) else None


@lru_cache(maxsize=5000)
def _scope(node: sp.Basic) -> Scope | None:
    kind, args = type(node), node.args
    if isinstance(node, _RANGED):
        if len(args[-1]) != 3:
            return None  # an indefinite integral is a function of its variable
        body = args[0] if len(args) == 2 else rebuild(kind, args[:-1])
        x, *ends = args[-1]
        return Scope((x,), (body,), tuple(ends), lambda v, i, o: ranged(kind, *i, *v, *o))
    if isinstance(node, sp.Limit):
        side = args[3]
        return Scope(
            args[1:2], args[:1], args[2:3], lambda v, i, o: rebuild(kind, (*i, *v, *o, side))
        )
    if isinstance(node, At | Asymptotic):
        return Scope(args[-2:-1], args[:-2], args[-1:], lambda v, i, o: kind(*i, *v, *o))
    if isinstance(node, sp.Subs) and len(node.variables) == 1:
        return scope(At(args[0], *node.variables, *node.point))
    if isinstance(node, Quantifier):
        inside = (*node.conditions, node.body)
        return Scope(node.variables, inside, (), lambda v, i, _: kind(v, i[:-1], i[-1]))
    if isinstance(node, sp.Lambda):
        return Scope(
            node.variables, args[1:], (), lambda v, i, _: rebuild(kind, (sp.Tuple(*v), *i))
        )
    return None


def subterms(node: sp.Basic) -> Iterator[sp.Basic]:
    """From the outside in, and from left to right."""
    waiting = [node]
    while waiting:
        yield (node := waiting.pop())
        waiting += node.args[::-1]


@lru_cache(maxsize=20_000)
def size_of(node: sp.Basic) -> int:
    """The number of its subterms, with repeats."""
    return 1 + sum(map(size_of, node.args))


@lru_cache(maxsize=8000)
def parts_of(node: sp.Basic) -> frozenset[Any]:
    """Its subterms, and its arbitrary functions."""
    own = [node, unprimed(node.func)[0]] if isinstance(node, AppliedUndef) else [node]
    return frozenset(own).union(*map(parts_of, node.args))


@lru_cache(maxsize=20_000)
def _kinds_in(node: sp.Basic) -> frozenset[type]:
    return frozenset([type(node)]).union(*map(_kinds_in, node.args))


def contains(node: sp.Basic, *kinds: type) -> bool:
    """Whether some subterm is of one of these kinds. It is far quicker than SymPy's `has`."""
    return any(issubclass(kind, kinds) for kind in _kinds_in(node))


@lru_cache(maxsize=20_000)
def free_symbols(node: sp.Basic) -> frozenset[sp.Symbol]:
    if isinstance(node, sp.Symbol):
        return frozenset({node})
    if bound := scope(node):
        return _all_free(bound.inside) - set(bound.variables) | _all_free(bound.outside)
    return _all_free(node.args)


def _all_free(nodes: Iterable[sp.Basic]) -> frozenset[sp.Symbol]:
    return frozenset().union(*map(free_symbols, nodes))


@lru_cache(maxsize=20_000)
def heads(node: sp.Basic) -> frozenset[UndefinedFunction]:
    """The arbitrary functions in `node`. A derivative counts as its function."""
    own = {unprimed(node.func)[0]} if isinstance(node, AppliedUndef) else set()
    return frozenset(own).union(*map(heads, node.args))


@lru_cache(maxsize=20_000)
def names(node: sp.Basic) -> frozenset[Any]:
    """The free symbols and the arbitrary functions."""
    return free_symbols(node) | heads(node)


def is_averaged(x: sp.Symbol, node: sp.Basic) -> bool:
    """Whether a random value for x would be captured: E[xX] at x = X is not E[X²]."""
    return any(x in free_symbols(average) for average in node.atoms(Functional))


def fresh(like: sp.Symbol, taken: Iterable[sp.Symbol], **traits: bool) -> sp.Symbol:
    """A symbol named after `like` that has none of the `taken` names."""
    names, name = {symbol.name for symbol in taken}, like.name
    while name in names:
        name += "'"
    return sp.Symbol(name, **traits)


def substitute(node: sp.Basic, values: Mapping[Any, Any]) -> sp.Basic:
    """`node` with symbols, subexpressions and functions (by a `Lambda`) replaced all at once."""
    wanted = frozenset(values)
    done: dict[sp.Basic, sp.Basic] = {}

    def changed(node: sp.Basic) -> sp.Basic:
        if wanted.isdisjoint(parts_of(node)):
            return node
        if (result := done.get(node)) is None:
            result = done[node] = _substituted(node, values, changed)
        return result

    return changed(node) if values else node


def _substituted(
    node: sp.Basic, values: Mapping[Any, Any], changed: Callable[[sp.Basic], sp.Basic]
) -> sp.Basic:
    if node in values:
        return expression(values[node])
    if bound := scope(node):
        outside = tuple(map(changed, bound.outside))
        variables, inner = _enter(bound.variables, bound.inside, values)
        return bound.build(variables, tuple(substitute(p, inner) for p in bound.inside), outside)
    if isinstance(node, sp.Derivative):
        return _in_derivative(node, values)
    arguments = tuple(map(changed, node.args))
    if isinstance(node, AppliedUndef):
        head, order = unprimed(node.func)
        if head in values:
            return _applied(values[head], order, arguments)
    return with_parts(node, arguments)


def _enter(
    variables: Parts, inside: Parts, values: Mapping[Any, Any]
) -> tuple[Parts, dict[Any, Any]]:
    """The variables, renamed where they would capture, and the substitution beneath them."""
    free = _all_free(inside) - set(variables)
    functions = frozenset().union(*map(heads, inside))
    inner = {
        key: value
        for key, value in values.items()
        if (key in functions if isinstance(key, UndefinedFunction) else free_symbols(key) <= free)
    }
    incoming = _all_free(value for value in inner.values() if isinstance(value, sp.Basic))
    taken = set(incoming | free | set(variables))
    for x in variables:
        if x in incoming:
            inner[x] = fresh(x, taken, **x._assumptions_orig)
            taken.add(inner[x])
    return tuple(inner.get(x, x) for x in variables), inner


def _in_derivative(node: sp.Derivative, values: Mapping[Any, Any]) -> sp.Basic:
    """The variable of a derivative is bound in the body, and is also the point."""
    *earlier, (x, order) = node.args[1:]
    body = rebuild(sp.Derivative, (node.expr, *earlier)) if earlier else node.expr
    (y,), inner = _enter((x,), (body,), values)
    point = substitute(x, values)
    inside = substitute(body, inner)
    if point.is_Symbol and point != y and point not in free_symbols(inside):
        inside, y = substitute(inside, {y: point}), point
    result = rebuild(sp.Derivative, (inside, sp.Tuple(y, substitute(order, values))))
    return result if point == y else At(result, y, point)


def _applied(meaning: Any, order: int, arguments: Parts) -> sp.Basic:
    if isinstance(meaning, UndefinedFunction):
        return rebuild(prime(meaning, order), arguments)
    if len(meaning.variables) != len(arguments):
        raise TypeError(
            f"a function of {len(meaning.variables)} variables is applied to {arguments}"
        )
    body = meaning.expr
    for x, argument in zip(meaning.variables, arguments, strict=True):
        if is_random(argument) and is_averaged(x, body):
            raise TypeError(f"the random {argument} would be averaged out in {body}")
    if order:
        body = rebuild(sp.Derivative, (body, sp.Tuple(meaning.variables[-1], order)))
    return substitute(body, dict(zip(meaning.variables, arguments, strict=True)))


def same(left: sp.Basic, right: sp.Basic) -> bool:
    """Equal but for the order of terms and factors, and the names of bound variables."""
    return _closed_shape(left) == _closed_shape(right)


@lru_cache(maxsize=2000)
def _closed_shape(node: sp.Basic) -> Hashable:
    """With its hash in front, which tells most shapes apart at once."""
    return hash(shape := _shape(node, {})), shape


def _shape(node: sp.Basic, bound_at: dict[sp.Symbol, Hashable], depth: int = 0) -> Hashable:
    if bound := scope(node):
        inner = bound_at | {
            x: (depth, place, frozenset(x.assumptions0.items()))
            for place, x in enumerate(bound.variables)
        }
        side = node.args[3:] if isinstance(node, sp.Limit) else ()
        inside = [_shape(part, inner, depth + 1) for part in bound.inside]
        outside = [_shape(part, bound_at, depth) for part in bound.outside]
        return type(node).__name__, side, tuple(inside), tuple(outside)
    if isinstance(node, sp.Add | sp.Mul):
        parts = [_shape(part, bound_at, depth) for part in _flattened(node)]
        numbers = [part for part in parts if isinstance(part, Fraction)]
        number = Fraction(sum(numbers) if node.is_Add else prod(numbers))
        parts = [part for part in parts if not isinstance(part, Fraction)]
        parts += [number] * (number != int(node.identity) or not parts)
        return (
            parts[0]
            if len(parts) == 1
            else (type(node).__name__, frozenset(Counter(parts).items()))
        )
    if node.is_Rational:
        return Fraction(node.p, node.q)
    if isinstance(node, sp.Pow) and node.exp == -1 and node.base.is_Rational and node.base != 0:
        return Fraction(node.base.q, node.base.p)
    if isinstance(node, sp.Gt | sp.Ge):
        return _shape(
            rebuild(sp.Lt if isinstance(node, sp.Gt) else sp.Le, node.args[::-1]), bound_at, depth
        )
    if not node.args:
        return ("bound", bound_at[node]) if node in bound_at else ("atom", node)
    head = type(node).__name__, frozenset(getattr(node, "_kwargs", {}).items())
    return (isinstance(node, AppliedUndef), head), tuple(
        _shape(argument, bound_at, depth) for argument in node.args
    )


def _flattened(node: sp.Basic) -> Iterator[sp.Basic]:
    for part in node.args:
        yield from _flattened(part) if type(part) is type(node) else (part,)
