"""Identities between the roots of a polynomial that has no roots in radicals."""

from functools import reduce
from itertools import combinations
from operator import add, mul
from typing import Any

import sympy as sp
from flint import ctx, fmpq_mpoly_ctx

from symrisk.kernel.exact.atoms import generators
from symrisk.kernel.exact.failure import Unproved
from symrisk.numeric.algebraic import RootPart, nearest_root
from symrisk.numeric.balls import Unevaluable
from symrisk.numeric.evaluation import rational

BITS = 300


def form(node: RootPart) -> sp.Expr:
    """It is an atom, provided that one root is the nearest."""
    _located(node.args[:3])
    return node


def _located(mark: tuple[sp.Basic, ...]) -> Any:
    try:
        with ctx.workprec(BITS):
            return nearest_root(*mark)
    except Unevaluable as doubt:
        raise Unproved(str(doubt)) from doubt


def vanishes(polynomial: sp.Expr) -> bool:
    """Whether it is 0 by Cauchy's modules: distinct roots z₁, z₂, … of f are zeros of f(z₁), of
    the divided difference f[z₁, z₂], of f[z₁, z₂, z₃], and so on."""
    atoms = list(dict.fromkeys(generators(polynomial)))
    parts = [atom for atom in atoms if isinstance(atom, RootPart)]
    marks = [(f, a, side * b) for f, a, b, _ in (part.args for part in parts) for side in (1, -1)]
    marks = list(dict.fromkeys(marks))
    if any(_located(one).overlaps(_located(other)) for one, other in combinations(marks, 2)):
        return False
    ring = fmpq_mpoly_ctx.get(("z", len(marks) + 1 + len(atoms)), "lex")
    variables = iter(ring.gens())  # a later root comes first, so that it leads its own module
    roots = dict(zip(reversed(marks), variables, strict=False))
    i, values = next(variables), dict(zip(atoms, variables, strict=True))
    for part in parts:
        f, a, b, imaginary = part.args
        z, conjugate = roots[f, a, b], roots[f, a, -b]
        values[part] = i * (conjugate - z) / 2 if imaginary else (z + conjugate) / 2

    def value(node: sp.Expr) -> Any:
        if node in values or node.is_Rational:
            return values[node] if node in values else ring.constant(rational(node))
        if node.is_Pow:
            return value(node.base) ** int(node.exp)
        return reduce(add if node.is_Add else mul, map(value, node.args))

    modules = [i * i + 1]
    for f in dict.fromkeys(mark[0] for mark in marks):
        own = [roots[mark] for mark in marks if mark[0] == f]
        modules += [_divided_difference(f, own[: m + 1]) for m in range(len(own))]
    return bool(reduce(lambda rest, g: rest % g, reversed(modules), value(polynomial)) == 0)


def _divided_difference(coefficients: sp.Tuple, points: list[Any]) -> Any:
    """By Horner's scheme: dividing by z − point, for one point after another."""
    row = [int(c) for c in reversed(coefficients)]
    for point in points:
        for j in range(1, len(row)):
            row[j] += row[j - 1] * point
        remainder = row.pop()
    return remainder
