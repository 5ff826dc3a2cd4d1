"""Comparing the two members of an explicit relation at one point."""

import enum
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import count

import sympy as sp
from flint import acb, arb, ctx, fmpq
from sympy.core.relational import Relational

from symrisk.kernel.exact import effort, normal
from symrisk.kernel.exact.atoms import familiar, is_infinite
from symrisk.kernel.exact.context import Context
from symrisk.kernel.exact.failure import Diverges, Signs, Unproved, signs_of
from symrisk.kernel.exact.rational import tidy
from symrisk.kernel.instances import exact_values
from symrisk.kernel.sampling import Point
from symrisk.language import free_symbols, rebuild, scope, substitute, subterms
from symrisk.numeric import balls
from symrisk.numeric.balls import Value, ball
from symrisk.numeric.bounded import with_bounds, with_majorants
from symrisk.numeric.evaluation import enclose, estimate, infinity_sign

DIGITS_OF_FORMULAS = 150
DIGITS_OF_ESTIMATES = 30
DIGITS_OF_A_SPOT_CHECK = 10
_DIGITS_OF_A_LOOK, _MOST_DIGITS_SHARED = 5, 2
_CALLS_PER_UNIT = 20
DIVERGENT, FINITE = "divergent", "finite"


class Outcome(enum.Enum):
    HOLDS = enum.auto()  # to the digits asked for
    FAILS = enum.auto()  # certainly
    SEEMS_TO_FAIL = enum.auto()  # by an estimate, which is no witness
    DIVERGES = enum.auto()  # certainly one member, while the other is finite
    UNDEFINED = enum.auto()
    POLE = enum.auto()  # undefined, by a division by zero
    UNKNOWN = enum.auto()


@dataclass(frozen=True)
class Trial:
    outcome: Outcome
    left: str = ""
    right: str = ""
    digits: int = DIGITS_OF_FORMULAS
    is_unwritten_infinity: bool = False  # it holds because a member is ∞, and no ∞ is written


@lru_cache(maxsize=5000)
def is_formula(node: sp.Basic) -> bool:
    """Whether it has no limit, derivative, integral or series, and so is quick to evaluate."""
    return not any(scope(part) or part.is_Derivative for part in subterms(node))


def spot_check(relation: Relational, point: Point) -> Outcome:
    """By numerical methods alone, so that it is independent of the exact rules."""
    if is_formula(relation):
        return _by_enclosures(relation, point, None).outcome
    return _by_estimates(relation, point, None, DIGITS_OF_A_SPOT_CHECK).outcome


def estimated(relation: Relational, point: Point, tolerance: fmpq | None, searching: bool) -> Trial:
    """By numerical methods alone."""
    if is_formula(relation):
        return _by_enclosures(relation, point, tolerance, (600, 2400))
    return _by_estimates(relation, point, tolerance, DIGITS_OF_ESTIMATES)


def plainly_apart(relation: Relational, point: Point, tolerance: fmpq | None) -> Trial | None:
    """Where the members differ in their first digits, thirty are not needed to see it."""
    found = _by_estimates(relation, point, tolerance, _DIGITS_OF_A_LOOK)
    is_apart = found.outcome is Outcome.SEEMS_TO_FAIL and found.digits <= _MOST_DIGITS_SHARED
    return found if is_apart else None


def screening(relation: Relational, point: Point, tolerance: fmpq | None, searching: bool) -> Trial:
    """As `trial`, but an estimate is enough where there is one: closed forms are slow."""
    if not is_formula(relation):
        found = _by_estimates(relation, point, tolerance, DIGITS_OF_ESTIMATES)
        if found.outcome in (Outcome.HOLDS, Outcome.SEEMS_TO_FAIL):
            return found
    return trial(relation, point, tolerance, searching)


def trial(relation: Relational, point: Point, tolerance: fmpq | None, searching: bool) -> Trial:
    if is_formula(relation):
        return _by_enclosures(relation, point, tolerance)
    exact = _by_closed_forms(relation, point, tolerance, searching)
    if exact.outcome in (Outcome.FAILS, Outcome.DIVERGES):  # an alarm must survive a second method
        second = plainly_apart(relation, point, tolerance)
        second = second or _by_estimates(relation, point, tolerance, DIGITS_OF_ESTIMATES)
        if second.outcome is Outcome.HOLDS and exact.digits < second.digits:
            return Trial(Outcome.UNKNOWN)
    if exact.outcome is not Outcome.UNKNOWN:
        return exact
    found = _by_estimates(relation, point, tolerance, DIGITS_OF_ESTIMATES)
    if found.outcome in (Outcome.SEEMS_TO_FAIL, Outcome.UNKNOWN):
        certain = _by_enclosures(relation, point, tolerance, (128,), DIGITS_OF_ESTIMATES)
        if certain.outcome is Outcome.UNKNOWN:
            return _by_bounds(relation, point, tolerance, found)
        return certain
    return found


def _by_bounds(relation: Relational, point: Point, tolerance: fmpq | None, guess: Trial) -> Trial:
    """A witness from enclosures of improper integrals and series; or else the `guess`.

    They are slow, and so only confirm an estimate. An integral that oscillates has no estimate.
    """
    rewrite = with_bounds if guess.outcome is Outcome.SEEMS_TO_FAIL else with_majorants
    bounded = rebuild(type(relation), map(rewrite, relation.args))
    if bounded == relation or relation.has(sp.I):
        return guess
    found = _by_enclosures(bounded, point, tolerance, (64, 160), DIGITS_OF_ESTIMATES)
    return found if found.outcome is Outcome.FAILS else guess


def _by_closed_forms(
    relation: Relational, point: Point, tolerance: fmpq | None, searching: bool
) -> Trial:
    """Each member as an explicit number, by the exact rules. One that resists stays as it is."""
    members: list[sp.Expr | None] = []
    for member in relation.args:
        found = _closed_form(substitute(member, exact_values(point)), searching)
        if found is Outcome.UNKNOWN:
            return Trial(Outcome.UNKNOWN)
        members.append(None if found is Outcome.DIVERGES else found)
    shown = [DIVERGENT if m is None else _shown_exactly(m) for m in members]
    if None in members:
        one_is_finite = any(text not in (DIVERGENT, "", "∞", "-∞") for text in shown)
        return Trial(
            Outcome.DIVERGES if one_is_finite else Outcome.UNKNOWN, shown[0], shown[1], digits=0
        )
    left, right = (familiar(m) for m in members)
    if any(map(is_infinite, members)) or infinity_sign(left) or infinity_sign(right):
        sign = max(-1, min(1, infinity_sign(left) - infinity_sign(right)))
        if "" in shown:
            return Trial(Outcome.UNKNOWN)
        written = any(map(infinity_sign, relation.args))
        if sign == 0 and not written:  # any two series that diverge would be equal
            return Trial(Outcome.UNDEFINED)
        if sign in signs_of(relation):
            return Trial(Outcome.HOLDS, is_unwritten_infinity=not written)
        return Trial(Outcome.FAILS if written else Outcome.DIVERGES, shown[0], shown[1], digits=0)
    closed = type(relation)(left, right, evaluate=False)
    if not is_formula(closed):
        return Trial(Outcome.UNKNOWN)
    with suppress(Unproved, ZeroDivisionError):
        if 0 in signs_of(relation) and tidy(normal.difference(left, right, Context())) == 0:
            return Trial(Outcome.HOLDS)
    return _by_enclosures(closed, {}, tolerance)


@effort.remembered
def _closed_form(member: sp.Expr, searching: bool) -> sp.Expr | Outcome:
    try:
        return member if is_formula(member) else normal.form(member, Context(searching=searching))
    except Diverges:
        return Outcome.DIVERGES
    except (Unproved, ZeroDivisionError):
        return Outcome.UNKNOWN


def _shown_exactly(member: sp.Expr) -> str:
    if sign := infinity_sign(member):
        return "∞" if sign > 0 else "-∞"
    if not is_formula(member):  # an integral stays in a normal form only if it converges
        binders = [part for part in subterms(member) if scope(part) or part.is_Derivative]
        return FINITE if all(isinstance(part, sp.Integral) for part in binders) else ""
    try:
        return _shown(enclose(familiar(member), {}, 200), 6)
    except balls.Unevaluable:
        return ""


def _by_enclosures(
    relation: Relational,
    point: Point,
    tolerance: fmpq | None,
    precisions: tuple[int, ...] = (600, 2400, 10_000),
    digits: int = DIGITS_OF_FORMULAS,
) -> Trial:
    if any(map(infinity_sign, relation.args)):
        return (
            _by_closed_forms(relation, point, tolerance, False)
            if is_formula(relation)
            else Trial(Outcome.UNKNOWN)
        )
    for precision in precisions:
        try:
            left, right = (enclose(member, point, precision) for member in relation.args)
        except balls.Undefined as error:
            return Trial(Outcome.POLE if isinstance(error, balls.Pole) else Outcome.UNDEFINED)
        except balls.Unsupported:
            break
        except balls.Unevaluable:
            continue
        with ctx.workprec(precision):
            # A member that may be 0 has no significant digits: it is held to many more places.
            floor = arb(2) ** (-precision * 3 // 4) if precision == precisions[-1] else arb(0)
            found = _compared(left, right, signs_of(relation), tolerance, digits, floor)
        # With no symbol there is only one point, and so time for the highest precision.
        if found and (point or found.outcome is not Outcome.HOLDS or precision == precisions[-1]):
            return found
    return Trial(Outcome.UNKNOWN)


def _by_estimates(relation: Relational, point: Point, tolerance: fmpq | None, digits: int) -> Trial:
    bits = int(digits * 3.33) + 16
    values = []
    for member in relation.args:
        own = (item for item in point.items() if item[0] in free_symbols(member))
        value = _estimated(member, frozenset(own), bits)
        if isinstance(value, Outcome):
            return Trial(value)
        values.append(value)
    left, right = values
    with ctx.workprec(2 * bits + 64):
        floor = arb(10) ** -digits if left == 0 or right == 0 else arb(0)
        found = _compared(left, right, signs_of(relation), tolerance, digits, floor) or Trial(
            Outcome.UNKNOWN
        )
    fails = found.outcome is Outcome.FAILS
    return replace(found, outcome=Outcome.SEEMS_TO_FAIL) if fails else found


@effort.remembered
def _estimated(member: sp.Expr, point: frozenset[tuple[sp.Symbol, fmpq]], bits: int) -> Value:
    """A value or the `Outcome` for a lack of one. Two steps share each member."""
    calls = count()
    try:
        found = estimate(member, dict(point), 2 * bits + 64, bits, calls)
    except balls.Undefined as error:
        found = Outcome.POLE if isinstance(error, balls.Pole) else Outcome.UNDEFINED
    except balls.Unevaluable:
        found = Outcome.UNKNOWN
    effort.spend(next(calls) // _CALLS_PER_UNIT)
    return found


def _compared(
    left: Value, right: Value, wanted: Signs, tolerance: fmpq | None, digits: int, floor: arb
) -> Trial | None:
    """None if the enclosures are too wide to tell."""
    gap = left - right
    if isinstance(gap, acb) and wanted not in ({0}, {-1, 1}):
        return Trial(Outcome.UNKNOWN)
    size = abs(gap)
    if tolerance is not None and 0 in wanted and not size > tolerance:
        return Trial(Outcome.HOLDS, digits=digits) if size <= tolerance else None
    if size > 0 or size == 0:
        sign = 1 if isinstance(gap, acb) and size > 0 else balls.sign(gap)
        if sign in wanted:
            return Trial(Outcome.HOLDS, digits=digits)
        shared = 0 if size == 0 else _shared_digits(left, right)
        return Trial(Outcome.FAILS, _shown(left, shared + 6), _shown(right, shared + 6), shared)
    scale = ball(abs(left)).max(abs(right)).lower()
    close = size.upper() <= scale * arb(10) ** -digits or (scale <= floor and size.upper() <= floor)
    return Trial(Outcome.HOLDS, digits=digits) if close and 0 in wanted else None


def _shared_digits(left: Value, right: Value) -> int:
    ratio = ball(abs(left)).max(abs(right)).upper() / ball(abs(left - right)).lower()
    return int(min(float(ratio.log() / arb(10).log()), 3000)) if ratio > 1 else 0


def _shown(value: Value, digits: int) -> str:
    """A short number exactly, and any other with only digits that are right."""
    if isinstance(value, acb):
        return f"{_shown(value.real, digits)} + {_shown(value.imag, digits)}i".replace("+ -", "- ")
    if isinstance(value, fmpq) and value.q == 1 and abs(value) < 10 ** max(digits, 15):
        return str(value)
    with ctx.workprec(4 * digits + 64):
        number = ball(value)
        if number.contains(0):
            return "0" if number == 0 else f"0 ± {_rounded_up(number.abs_upper())}"
        mantissa, _, exponent = number.str(digits, radius=False).partition("e")
    mantissa = mantissa.rstrip("0").rstrip(".") if "." in mantissa else mantissa
    return mantissa + ("e" + exponent.lstrip("+") if exponent else "")


def _rounded_up(bound: arb) -> str:
    return (bound * fmpq(101, 100)).mid().str(3, radius=False)
