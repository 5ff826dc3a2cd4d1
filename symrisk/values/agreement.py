"""Where there is no enclosure, SymPy's answer counts if an independent estimate agrees."""

import pickle
from contextlib import suppress
from functools import lru_cache

import sympy as sp
from flint import arb, ctx, fmpq

from symrisk.kernel.batch import POOL
from symrisk.language import computed
from symrisk.language.written import pickled
from symrisk.numeric.balls import Unsupported, ball, widened
from symrisk.numeric.digits import Found
from symrisk.numeric.evaluation import enclose, estimate, rational

SECONDS_FOR_SYMPY = 10.0
METHOD = "SymPy's closed form and a numerical value, which agree"


def by_agreement(expression: sp.Expr, cause: str) -> Found:
    if (closed := _closed_form(expression)) is None:
        raise Unsupported(f"{cause}, and there is no closed form to compare an estimate with")
    if closed.is_infinite:
        raise Unsupported("it seems to diverge")
    bits = ctx.prec
    exact, estimated = enclose(closed, {}, bits), ball(estimate(expression, {}, 3 * bits, bits))
    margin = abs(ball(exact) if exact != 0 else arb(1)) / 2**bits
    if not widened(estimated, margin).overlaps(ball(exact)):
        raise Unsupported("SymPy's closed form and a numerical estimate disagree")
    if isinstance(exact, fmpq) and estimated.rad() < margin * 2**24:
        return Found(exact, METHOD, rigorous=False)
    return Found(estimated.union(ball(exact)), METHOD, rigorous=False)


def as_a_fraction(expression: sp.Expr, enclosure: arb) -> Found | None:
    """No ball can tell 0, or a tie between two roundings, from its neighbours."""
    closed = _closed_form(expression)
    if closed is not None and closed.is_Rational and enclosure.overlaps(arb(rational(closed))):
        return Found(rational(closed), METHOD, rigorous=False)
    return None


@lru_cache(maxsize=64)
def _closed_form(expression: sp.Expr) -> sp.Expr | None:
    try:
        call = pickled((_worked_out, expression))
    except pickle.PicklingError:  # it holds a function of a sample
        return None
    (answer,) = POOL.run([call], SECONDS_FOR_SYMPY, 1)
    return pickle.loads(answer) if isinstance(answer, bytes) else None


def _worked_out(expression: sp.Expr) -> bytes:
    """In a worker, since SymPy may hang."""
    with computed(), suppress(Exception):
        closed = sp.simplify(expression.doit())
        if not closed.has(sp.Integral, sp.Sum, sp.Product, sp.Limit, sp.Derivative, sp.nan):
            return pickled(closed)
    return pickled(None)
