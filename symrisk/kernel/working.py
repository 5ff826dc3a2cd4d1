"""Single questions to the kernel: an expression's closed form, and a statement's verdict."""

import pickle
import sys
from collections.abc import Iterable
from contextlib import suppress
from functools import lru_cache

import sympy as sp

from symrisk.kernel.batch import POOL, SECONDS_PER_STEP, decide_all
from symrisk.kernel.claim import Background, Claim
from symrisk.kernel.decision import decide
from symrisk.kernel.exact import effort, normal, prover
from symrisk.kernel.exact.atoms import familiar
from symrisk.kernel.exact.context import Context
from symrisk.kernel.exact.failure import succeeds
from symrisk.kernel.verdict import Status, Verdict
from symrisk.language import Statement, computed, declared, free_symbols, rebuild
from symrisk.language.written import pickled

SECONDS_FOR_SEARCH = 4.0
EFFORT_AT_ONCE = 10_000
HIGHEST_DEGREE = 100


def verdict_on(statement: Statement, assumptions: Iterable[Statement]) -> Verdict:
    with computed():
        return decide_all([Claim(statement, tuple(assumptions))], jobs=1)[0]


@lru_cache(maxsize=4096)
def is_shown(statement: Statement, assumptions: tuple[Statement, ...]) -> bool:
    """Whether the exact rules show it, with finite members, in this process and a second or two."""
    with computed(), effort.limited_to(EFFORT_AT_ONCE), suppress(effort.Exhausted, RecursionError):
        context = Context(finite_members=True).given(*assumptions)
        return succeeds(lambda: prover.prove(statement, context))
    return False


def worked_out(
    expression: sp.Expr, assumptions: Iterable[Statement], search: bool = False
) -> sp.Expr | None:
    """A proved equal with no integral or limit in it, which may be ±∞.

    Failing that, the expression itself if it is shown to exist, and otherwise None. With `search`,
    SymPy may propose antiderivatives, which can take seconds.
    """
    assumptions = tuple(assumptions)
    with computed():
        found = _asked(expression, assumptions, False)
        if search and not is_closed(found):
            again = _asked(expression, assumptions, True)
            return found if again is None else again
    return found


def is_closed(expression: sp.Expr | None) -> bool:
    return expression is not None and not expression.has(sp.Integral, sp.Limit, sp.Sum)


@lru_cache(maxsize=1024)
def _asked(
    expression: sp.Expr, assumptions: tuple[Statement, ...], searching: bool
) -> sp.Expr | None:
    call = pickled((_answer, expression, assumptions, searching))
    (answer,) = POOL.run([call], SECONDS_FOR_SEARCH if searching else SECONDS_PER_STEP, 1)
    return pickle.loads(answer) if isinstance(answer, bytes) else None


def _answer(expression: sp.Expr, assumptions: tuple[Statement, ...], searching: bool) -> bytes:
    """In a worker. SymPy tidies the normal form, so the kernel checks the outcome once more."""
    sys.setrecursionlimit(4000)
    with suppress(Exception):  # the kernel's `Unproved`, or any failure within SymPy
        known = (*declared(free_symbols(sp.Tuple(expression, *assumptions))), *assumptions)
        value = familiar(normal.form(expression, Context(searching=searching).given(*known)))
        if not is_closed(value):
            return pickled(expression)
        for form in (tidied(value.doit()), value.doit()):
            claim = Claim(rebuild(sp.Eq, (expression, form)), assumptions, background=Background())
            if decide(claim, searching).status is Status.PROVED:
                return pickled(form)
    return pickled(None)


def tidied(expression: sp.Expr) -> sp.Expr:
    """The shortest of a few ways to write it, with powers for exponentials of logarithms."""
    plain = expression.replace(sp.exp, _as_powers)
    variants = [
        plain,
        plain.replace(sp.erf, lambda z: 1 - sp.erfc(z)),
        plain.replace(sp.uppergamma, _lowered).replace(
            sp.gamma, lambda a: sp.gamma(a).expand(func=True)
        ),
    ]
    factored = [] if _has_a_high_degree(plain) else map(sp.factor, dict.fromkeys(variants))
    forms = map(sp.powsimp, [*factored, *variants])
    return min(forms, key=sp.count_ops)


def _has_a_high_degree(expression: sp.Expr) -> bool:
    """SymPy factors e^(1000x) as a polynomial of that degree."""
    exponents = (power.as_base_exp()[1] for power in expression.atoms(sp.exp, sp.Pow))
    numbers = (number for exponent in exponents for number in exponent.atoms(sp.Rational))
    return any(abs(number.p) > HIGHEST_DEGREE for number in numbers)


def _as_powers(exponent: sp.Expr) -> sp.Expr:
    factors = []
    for term in sp.Add.make_args(exponent):
        logs = [part for part in sp.Mul.make_args(term) if isinstance(part, sp.log)]
        factors.append(logs[0].args[0] ** (term / logs[0]) if len(logs) == 1 else sp.exp(term))
    return sp.Mul(*factors)


def _lowered(a: sp.Expr, z: sp.Expr) -> sp.Expr:
    """Γ(a, z) by Γ(a − 1, z), since the normal form raises the order."""
    return (a - 1) * sp.uppergamma(a - 1, z) + z ** (a - 1) * sp.exp(-z)
