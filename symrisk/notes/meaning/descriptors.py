"""The functions that describe a law: F_X, f_X, M_X, VaR and their like."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

import sympy as sp

from symrisk.kernel.chance import arithmetic as a
from symrisk.kernel.chance.explicit import has_operators
from symrisk.kernel.chance.variables import Density, Drawn, Trait, changed, randoms
from symrisk.language import (
    At,
    Covariance,
    Expectation,
    Probability,
    ValueAtRisk,
    Variance,
    minus,
    over,
    plus,
    power,
    ranged,
    rebuild,
    substitute,
    times,
    together,
)
from symrisk.latex import tree as t
from symrisk.latex.limits import Unreadable
from symrisk.notes.meaning import calculus, chance
from symrisk.notes.meaning.sequences import is_an_index
from symrisk.notes.scene import shapes
from symrisk.notes.scene.conventions import family_of
from symrisk.notes.scene.phrases import Role
from symrisk.notes.scene.premises import Definition, is_near
from symrisk.notes.scene.stage import Stage, meaning_of
from symrisk.risk.laws import Normal

if TYPE_CHECKING:
    from symrisk.notes.meaning.in_context import Function, InContext

_PLACE = sp.Symbol("#place")


def _exp(*factors: sp.Expr | int) -> sp.Expr:
    return rebuild(sp.exp, [times(*factors)])


def _tail(variable: sp.Expr, x: sp.Expr, *given: sp.Basic) -> sp.Expr:
    return Probability(rebuild(sp.Gt, [variable, x]), *given)


def _stop_loss(variable: sp.Expr, x: sp.Expr, *given: sp.Basic) -> sp.Expr:
    return Expectation(rebuild(sp.Max, [minus(variable, x), sp.S.Zero]), *given)


def _density(variable: sp.Expr, x: sp.Expr, *given: sp.Basic) -> sp.Expr:
    if given:
        cdf = minus(1, _tail(variable, y := sp.Symbol("#y"), *given))
        return substitute(calculus.derivative(cdf, y), {y: x})
    return Density(together(variable), together(x))


# Each takes the variable, the argument, and the events that are given.
_DEFINITIONS: dict[Role, Callable[..., sp.Expr]] = {
    Role.CDF: lambda v, x, *given: Probability(rebuild(sp.Le, [v, x]), *given),
    Role.TAIL: _tail,
    Role.DENSITY: _density,
    Role.MASS: lambda v, x, *given: Probability(rebuild(sp.Eq, [v, x]), *given),
    Role.MGF: lambda v, x, *given: Expectation(_exp(x, v), *given),
    Role.PGF: lambda v, x, *given: Expectation(power(x, v), *given),
    Role.LAPLACE: lambda v, x, *given: Expectation(_exp(-1, x, v), *given),
    Role.CHARACTERISTIC: lambda v, x, *given: Expectation(_exp(sp.I, x, v), *given),
    Role.CUMULANT: lambda v, x, *given: rebuild(sp.log, [Expectation(_exp(x, v), *given)]),
    Role.HAZARD: lambda *parts: over(_density(*parts), _tail(*parts)),
    Role.MEAN_EXCESS: lambda *parts: over(_stop_loss(*parts), _tail(*parts)),
    Role.STOP_LOSS: _stop_loss,
    Role.QUANTILE: ValueAtRisk,
}


def at(body: sp.Expr, x: sp.Symbol, value: sp.Expr) -> sp.Expr:
    """F(Y) is F at the outcome of Y, so Y must stay outside the probability that F is."""
    if randoms(value) and has_operators(body):
        return At(body, x, value)
    return substitute(body, {x: value})


def is_inverse(head: shapes.Head) -> bool:
    return head.exponent is not None and shapes.unbracketed(head.exponent) == shapes.MINUS_ONE


def _order(of: InContext, head: shapes.Head) -> sp.Expr | None:
    """Of the derivative, in f'' or f^{(k)}."""
    if isinstance(head.exponent, t.Bracket) and not is_inverse(head):
        return of.count(head.exponent.content)
    return sp.Integer(head.primes) if head.primes else None


def modified(
    of: InContext, head: shapes.Head, function: Function, values: list[sp.Expr]
) -> sp.Expr:
    """The function's derivative, inverse or power, as its head asks."""
    x = sp.Symbol(f"#x{len(of.bound)}")
    if (order := _order(of, head)) is not None:
        slope = calculus.derivative(function([*values[:-1], x]), x, order)
        value = substitute(slope, {x: values[-1]})
    elif is_inverse(head):
        if len(values) > 1 or (value := a.solved(a.folded(function([x])), x, values[0])) is None:
            raise Unreadable(f"the inverse of {head.letter} is not worked out")
    else:
        value = function(values)
    is_a_power = head.exponent and not (isinstance(head.exponent, t.Bracket) or is_inverse(head))
    return power(value, of(head.exponent)) if head.exponent and is_a_power else value


def applied(of: InContext, head: shapes.Head, arguments: Sequence[t.Node]) -> sp.Expr | None:
    """The value of F_X(x), or None if the letter describes no law."""
    if len(arguments) == 1 and (standard := _of_the_standard_normal(of, head)):
        return modified(
            of, shapes.Head("") if is_inverse(head) else head, standard, [of(*arguments)]
        )
    if not (found := _role_and_variables(of, head)):
        return None
    role, trees = found
    with chance.operand(of) as given:
        variables = [of(tree) for tree in trees]
    if len(variables) != len(arguments) or not all(map(randoms, variables)):
        return None
    point, side = arguments[0], ""
    if isinstance(point, t.Marked) and point.mark in ("side-", "side+", "-", "+"):
        side, point = point.mark[-1], point.base
    is_discrete = role is Role.DENSITY and all(v.family.discrete for v in randoms(variables[0]))
    values = [
        of.count(p) if role is Role.MASS or is_discrete else of(p) for p in (point, *arguments[1:])
    ]
    if len(variables) > 1:
        return _joint(role, variables, values) if head.is_bare and not given else None
    variable = (
        _sum_of_copies(of, variables[0], head.convolution) if head.convolution else variables[0]
    )
    definition = _DEFINITIONS[role]
    if side == "-" and role is Role.CDF:
        return Probability(rebuild(sp.Lt, [variable, values[0]]), *given)
    if is_inverse(head) and role in (Role.CDF, Role.TAIL) and not given:
        level = values[0] if role is Role.CDF else minus(1, values[0])
        return at(ValueAtRisk(variable, _PLACE), _PLACE, level)
    if role is Role.MGF and (order := _order(of, head)) is not None:
        return Expectation(times(power(variable, order), _exp(values[0], variable)), *given)
    if role is Role.CDF and head.primes == 1 and head.exponent is None:
        definition, head = _density, shapes.Head("")
    return modified(
        of, head, lambda x: at(definition(variable, _PLACE, *given), _PLACE, x[0]), values
    )


def distributed_as(of: InContext, head: shapes.Head) -> sp.Expr | None:
    """The variable whose distribution function this is, for an integral in dF."""
    found = _role_and_variables(of, head, is_a_measure=True)
    if not found or found[0] is not Role.CDF or len(found[1]) != 1:
        return None
    with chance.operand(of) as given:
        variable = of(found[1][0])
    return variable if randoms(variable) and not given else None


def _joint(role: Role, variables: list[sp.Expr], values: list[sp.Expr]) -> sp.Expr | None:
    if role in (Role.DENSITY, Role.MASS):
        return Density(together(*variables), together(*values))
    kind = {Role.CDF: sp.Le, Role.TAIL: sp.Gt}.get(role)
    pairs = zip(variables, values, strict=True)
    return kind and Probability(a.both(*(rebuild(kind, pair) for pair in pairs)))


def _sum_of_copies(of: InContext, variable: sp.Expr, order: str) -> sp.Expr:
    """The variable of a convolution power."""
    letter, _, more = order.replace("-", "+-").partition("+")
    if not (letter.isalnum() and (letter.isdigit() or len(letter) == 1)) or more.strip(
        "-0123456789"
    ):
        raise Unreadable("the order of a convolution is not read")
    count = of.count(t.Number(letter) if letter.isdigit() else t.Letter(letter))
    i = sp.Symbol("#i", integer=True)

    def copy(each: Drawn) -> sp.Expr:
        if each.is_arbitrary:
            of.traits[each.name] |= {Trait.INDEPENDENT, Trait.ALIKE}
        return Drawn.of(each.name, each.family, *each.parameters, index=(i,))

    return ranged(sp.Sum, changed(variable, copy), i, sp.S.One, a.add(count, int(more or 0)))


def _standard_normal() -> Drawn:
    return Drawn.of("Z", family_of(Normal), sp.S.Zero, sp.S.One)


def _of_the_standard_normal(of: InContext, head: shapes.Head) -> Function | None:
    """Φ and φ, unless the text has just given them another role."""
    usage = of.scene.usage(head.letter)
    is_taken = usage and is_near(usage, of.setting.sentence)
    is_taken = is_taken and usage and usage.role not in (Role.CDF, Role.DENSITY)
    if head.subscript or head.convolution or head.letter not in ("Phi", "Phibar", "phi", "varphi"):
        return None
    if is_taken or of.choices.choose(("it is not of the normal law", head.letter)):
        return None
    standard = _standard_normal()
    family, is_a_tail = standard.family, head.letter == "Phibar"
    if head.letter.islower():
        return None if is_inverse(head) else lambda x: standard.formula(family.density, x[0])
    if is_inverse(head):
        return lambda p: times(-1 if is_a_tail else 1, standard.formula(family.quantile, p[0]))
    return lambda x: standard.formula(family.cdf, times(-1, x[0]) if is_a_tail else x[0])


def _role_and_variables(
    of: InContext, head: shapes.Head, is_a_measure: bool = False
) -> tuple[Role, Sequence[t.Node]] | None:
    letter, usage = head.letter, of.scene.usage(head.letter)
    if letter.endswith("bar") and not usage and head.letter[:-3] in ("F", "G", "H"):
        found = _role_and_variables(of, shapes.Head(letter[:-3], head.subscript), True)
        return (Role.TAIL, found[1]) if found and found[0] is Role.CDF else None
    table = shapes.SUBSCRIPTED_LETTERS if head.subscript else shapes.PLAIN_LETTERS
    roles = list(table.get(letter, ()))
    if is_a_measure and letter in "FGH":
        roles = [Role.CDF]
    elif usage:
        roles = [usage.role, *(() if is_near(usage, of.setting.sentence) else roles)]
    if not (roles := list(dict.fromkeys(roles))):
        return None
    if head.subscript:
        variables = _variables_in_subscript(of, head)
    elif letter == "S" and not usage and of.is_random("S"):
        return None
    else:
        variables = _variables_at_hand(of, letter, is_a_measure or not head.is_bare)
    if not variables:
        return None
    role = roles[of.choices.choose(("role", letter, len(roles)), len(roles))]
    if usage and usage.role is role:
        of.used[usage] = None
    return role, variables


def _variables_in_subscript(of: InContext, head: shapes.Head) -> Sequence[t.Node]:
    index = head.index
    if isinstance(index, t.Letter) and index.name in ("F", "G"):  # e_F
        return _variables_at_hand(of, index.name, True)
    if isinstance(index, t.Letter) and index.name in "xyz" and index.name not in of.bound:
        of.doubts.append(f"the {index.name} in a subscript is taken for {index.name.upper()}")
        return [t.Letter(index.name.upper())]
    is_a_pair = isinstance(index, t.Adjacent) and head.letter in "fF"
    if (
        isinstance(index, t.Adjacent)
        and is_a_pair
        and all(shapes.may_be_random(shapes.stem_of(each)) for each in index.factors)
    ):
        return index.factors
    variables = shapes.listed(index)
    names = {name.partition("_")[0] for each in variables for name in t.free_names(each)}
    is_random = any(
        shapes.may_be_random(name) or of.scene.is_random(name) for name in sorted(names)
    )
    return variables if is_random and t.DOTS not in variables else ()


def _variables_at_hand(of: InContext, letter: str, is_sure: bool) -> Sequence[t.Node]:
    """Whose law a letter with no subscript describes."""
    here, scene = of.setting.sentence, of.scene
    usage = scene.usage(letter) or (scene.usage("F") if letter in "fMS" else None)
    subjects = [(v, s) for v, s in scene.subjects_at(here) if not _is_made_of_a_sample(of, v)]
    bound = [usage.variable] if usage and usage.variable else []
    if bound and usage and is_near(usage, here):  # F stays the law of X when Y = g(X) is defined
        stage = Stage(scene, here, ())
        subjects = [
            (variable, said) for variable, said in subjects if stage.is_determined(variable)
        ]
    if bound and usage and not any(s.number > usage.sentence.number for _, s in subjects):
        candidates: list[t.Node | None] = [*bound]
        is_sure |= is_near(usage, here)
    elif letter in "GgH":
        candidates = [*bound, *(v for v, _ in subjects[:1])] if bound else [t.Letter("Y")]
    else:
        candidates = [*(v for v, _ in subjects), *bound]
        candidates += [t.Letter(stem) for stem in (*of.setting.randoms, "X")[:1]]
    candidates = [*dict.fromkeys(map(_any_one, filter(None, candidates)))]
    del candidates[3:]
    if not (is_sure or subjects) and letter != "Fbar":
        candidates.append(None)  # it may be any function
    candidates = [x for x in candidates if not _is_a_value_of(letter, x)] or [None]
    chosen = candidates[of.choices.choose(("at hand", *candidates), len(candidates))]
    return [chosen] if chosen else ()


def _is_a_value_of(letter: str, variable: t.Node | None) -> bool:
    call = variable and shapes.call_in(variable)
    return bool(call and call[0].letter == letter)


def _is_made_of_a_sample(of: InContext, variable: t.Node) -> bool:
    """As M_n and S_n are. Beside them, a bare F is the law of the terms."""
    is_defined = isinstance(meaning_of(of.scene, variable), Definition)
    return is_defined and isinstance(variable, t.Subscript) and variable.label in ("n", "N")


def _any_one(variable: t.Node) -> t.Node:
    """X for X_i, where the letters X_1, X_2, … share a law."""
    is_generic = isinstance(variable, t.Subscript) and variable.label in ("i", "j", "k", "1")
    return variable.base if isinstance(variable, t.Subscript) and is_generic else variable


def risk_measure(of: InContext, head: shapes.Head, arguments: Sequence[t.Node]) -> sp.Expr | None:
    """VaR_p(X), VaR(X; p) or VaR_X(p)."""
    parts = [*arguments, *shapes.listed(head.index)]
    with chance.operand(of) as given:
        values = sorted(map(of, parts), key=lambda value: not randoms(value))
    if len(values) != 2 or given or not head.is_bare or not randoms(values[0]):
        return None
    variable, level = values
    quantile, kind = ValueAtRisk(variable, level), shapes.RISK_MEASURES[head.letter]
    if kind == "VaR":
        return quantile
    beyond = _tail(variable, quantile) if kind == "CTE" else minus(1, level)
    return plus(quantile, over(_stop_loss(variable, quantile), beyond))


def quantile_named(of: InContext, head: shapes.Head) -> sp.Expr | None:
    """q_α, and the z_α of the normal law, which books take from either tail."""
    level, usage = head.index, of.scene.usage(head.letter)
    if level is None or is_an_index(level) or of.is_random(shapes.stem_of(level) or ""):
        return None
    if head.letter == "z":
        if (sign := (1, -1, 0)[of.choices.choose("the tail of z", 3)]) == 0:
            return None
        of.doubts.append("z is taken for a quantile of the normal law")
        return times(sign, _standard_normal().formula(family_of(Normal).quantile, of(level)))
    is_a_quantile = head.letter == "q" or (usage and usage.role is Role.QUANTILE)
    if not is_a_quantile or of.choices.choose("q is no quantile"):
        return None
    with chance.operand(of):
        variable = of(*_variables_at_hand(of, head.letter, is_sure=True))
    return ValueAtRisk(variable, of(level)) if randoms(variable) else None


def moment_named(of: InContext, head: shapes.Head) -> sp.Expr | None:
    """μ_X, σ_X and σ_{XY}."""
    trees = head.index.factors if isinstance(head.index, t.Adjacent) else shapes.listed(head.index)
    stems = [shapes.stem_of(tree) or "" for tree in trees]
    if head.letter not in ("mu", "sigma") or not stems:
        return None
    if not all(stem in of.setting.randoms or of.scene.is_random(stem) for stem in stems):
        return None
    if of.choices.choose("μ and σ are only letters"):
        return None
    with chance.operand(of):
        variables = [of(tree) for tree in trees]
    if len(variables) > 1:
        return Covariance(*variables) if head.letter == "sigma" and len(trees) == 2 else None
    return (
        Expectation(*variables) if head.letter == "mu" else power(Variance(*variables), sp.S.Half)
    )
