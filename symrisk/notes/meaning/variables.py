"""The random variable that a name stands for."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import sympy as sp

from symrisk.kernel.chance import arithmetic as a
from symrisk.kernel.chance.explicit import has_operators
from symrisk.kernel.chance.variables import POINT, Drawn, Family, Trait, any_law, changed, randoms
from symrisk.language import (
    At,
    Statement,
    conjuncts,
    free_symbols,
    power,
    ranged,
    rebuild,
    substitute,
    together,
)
from symrisk.latex import tree as t
from symrisk.latex.limits import Unreadable
from symrisk.notes.meaning.estimates import agree, estimate
from symrisk.notes.meaning.sequences import is_an_index
from symrisk.notes.scene import conventions, shapes
from symrisk.notes.scene.phrases import Keyword, Role, Tag
from symrisk.notes.scene.premises import (
    RECENT,
    Law,
    LawByAtoms,
    LawByFormula,
    NamedLaw,
    Premise,
    is_recent,
)
from symrisk.notes.scene.stage import trees_of
from symrisk.notes.text.cues import Cue

if TYPE_CHECKING:
    from symrisk.notes.meaning.in_context import InContext

Index = tuple[sp.Expr, ...]
_TIMES = frozenset("sthu")


def _name_and_index(
    of: InContext, head: shapes.Head, arguments: Sequence[sp.Expr]
) -> tuple[str, Index]:
    """X_3 is a term of a sequence, and X_R a variable of its own. N(t) and N_t are at a time."""
    indices = shapes.listed(head.index)
    if not all(map(is_an_index, indices)) or (head.subscript and not indices):
        return head.name, tuple(arguments)
    if arguments or any(t.free_names(index) & _TIMES for index in indices):
        of.processes.setdefault(head.letter, False)
    return head.letter, (*(of.count(index, if_customary=True) for index in indices), *arguments)


def arbitrary(of: InContext, head: shapes.Head, arguments: Sequence[sp.Expr]) -> sp.Expr:
    name, index = _name_and_index(of, head, arguments)
    if randoms(together(*index)):
        raise Unreadable(f"the text does not say what {head.letter} is at a random index")
    traits = of.traits[name]
    for trait, premise, is_named in of.scene.traits_of(head.letter):
        if _is_in_force(of, premise, trait, is_named and bool(index)):
            traits.add(trait)
            of.used[premise] = None
    if head.letter in ("I", "J"):
        of.doubts.append(f"{head.letter} may be an indicator")
    if head.letter == "N":  # the number of claims, which is independent of their sizes
        traits -= {Trait.CONTINUOUS, Trait.SIGNED}
        traits |= {Trait.COUNT, Trait.INDEPENDENT}
    if name in of.processes:
        traits.discard(Trait.ALIKE)
    return Drawn.of(name, any_law(), index=index)


def _is_in_force(of: InContext, said: Premise, trait: Trait, of_a_sequence: bool) -> bool:
    here = of.setting.sentence
    if of_a_sequence and trait in (Trait.INDEPENDENT, Trait.ALIKE):
        return True  # this is the model of a whole chapter
    return said.sentence.block == here.block or (
        said.sentence.section == here.section and is_recent(said, here)
    )


def settled(of: InContext, node: sp.Basic) -> sp.Basic:
    """With all that has been learnt of each arbitrary variable."""

    def with_traits(variable: Drawn) -> sp.Expr:
        if not variable.is_arbitrary:
            return variable
        return Drawn.of(variable.name, any_law(*of.traits[variable.name]), index=variable.index)

    return changed(node, with_traits)


def with_law(of: InContext, law: Law, head: shapes.Head, arguments: Sequence[sp.Expr]) -> sp.Expr:
    name, index = _name_and_index(of, head, arguments)
    if randoms(together(*index)):
        raise Unreadable(f"{head.letter} at a random index is not worked out")
    values = [*(of.indices(law, head) if law.indices else ()), *arguments]
    if name in of.processes and isinstance(law, NamedLaw) and law.law == "Poisson":
        of.processes[name] = True
        if values == [sp.S.Zero]:
            return sp.S.Zero

    def read() -> sp.Expr:
        match law:
            case NamedLaw():
                return _named(of, law, name, index)
            case LawByFormula():
                return _by_formula(of, law, name, index)
            case LawByAtoms():
                return _by_atoms(of, law, name, index)

    try:
        return of.instance(law, trees_of(law), values, read)
    except _Incomplete:
        of.doubts.append(f"the law of {head.letter} is not understood")
        variable = arbitrary(of, head, arguments)
        of.traits[name] |= {Trait.DISCRETE} if isinstance(law, LawByAtoms) else set()
        return variable


class _Incomplete(Exception):
    """The text has given a law, but not all of it, or in a way that is not understood."""


def named(
    of: InContext, law: str, parameters: Sequence[tuple[Keyword, t.Node]], name: str, index: Index
) -> sp.Expr | None:
    values = [(keyword, a.folded(of(tree))) for keyword, tree in parameters]
    if law.endswith("normal") and list(parameters[1:]) == [(Keyword.PARAMETER, t.Letter("sigma"))]:
        values[1] = Keyword.PARAMETER, power(values[1][1], 2)  # a σ is no variance
    if not (choices := conventions.conventions(law, values)):
        return None
    kind = (law, *(keyword for keyword, _ in parameters))
    chosen = of.choices.choose(("convention", *kind, len(choices)), len(choices))
    if len(choices) > 1:
        of.conventions[law] = chosen
    if chosen >= conventions.COMMON.get(law, len(choices)):
        of.far_fetched = f"the {law} law is in an unusual convention"
    return conventions.drawn(name, choices[chosen], index)


def _named(of: InContext, law: NamedLaw, name: str, index: Index) -> sp.Expr:
    if (variable := named(of, law.law, law.parameters, name, index)) is None:
        raise _Incomplete
    if Cue.OTHERWISE in law.sentence.cues():
        of.doubts.append(f"{name} may have this law in one case only")
    if law.is_guessed:
        of.doubts.append(f"the text does not say that it is {name} that has this law")
    return variable


def _by_atoms(of: InContext, law: LawByAtoms, name: str, index: Index) -> sp.Expr:
    atoms = tuple((a.folded(of(value)), a.folded(of(mass))) for value, mass in law.atoms)
    if not agree(estimate(a.add(*(mass for _, mass in atoms))), 1):
        raise _Incomplete
    if not all(value.is_Rational for value, _ in atoms):
        raise _Incomplete
    values = sorted((value for value, _ in atoms), key=lambda value: value.p / value.q)
    return _closed(Family(name, (), True, values[0], values[-1], atoms=atoms), index)


def _by_formula(of: InContext, law: LawByFormula, name: str, index: Index) -> sp.Expr:
    with of.binding(law.point, integer=law.role is Role.MASS) as x:
        formula = substitute(of(law.formula), {x: POINT})
    low, high = (end and a.folded(of(end)) for end in (law.low, law.high))
    if has_operators(formula) or randoms(formula):
        raise _Incomplete
    if isinstance(formula, sp.Piecewise):
        formula, low, high = _within_its_support(formula, law.role)
    if law.role is Role.TAIL:
        formula = a.less(1, formula)
    is_cdf = law.role in (Role.CDF, Role.TAIL)
    if low is None:
        low = _where_it_is(0, formula) if is_cdf else None
    if low is None:
        ends = (0, 1) if law.role is Role.MASS else (0, -sp.oo)
        low = sp.sympify(ends[of.choices.choose("where a law begins")], strict=True)
    if high is None and is_cdf:
        high = _where_it_is(1, formula)
    family = Family(
        name,
        discrete=law.role is Role.MASS,
        low=-sp.oo if low == a.mul(-1, sp.oo) else low,
        high=sp.oo if high is None else high,
        density=a.slope(formula, POINT) if is_cdf else formula,
        cdf=formula if is_cdf else None,
    )
    variable = _closed(family, index)
    of.by_formula[variable] = None
    return variable


def _where_it_is(level: int, cdf: sp.Expr) -> sp.Expr | None:
    """An end of the support, where the text states none."""
    root = a.solved(cdf, POINT, sp.Integer(level))
    value = None if root is None else estimate(root := a.folded(root))
    if root is None or value is None or not abs(value) < 1e100:
        return None
    return sp.S.Zero if agree(value, 0) else root


def _within_its_support(formula: sp.Piecewise, role: Role) -> tuple[sp.Expr, sp.Expr, sp.Expr]:
    """The one case that matters and its range; or else all the cases, on the whole line."""
    outside = (0,) if role in (Role.DENSITY, Role.MASS) else (0, 1)
    rows = [row.args for row in formula.args if row.args[0] not in outside]
    low, high = -sp.oo, sp.oo
    if len(rows) != 1 or rows[0][1] is sp.true:
        return formula, low, high
    for bound in conjuncts(rows[0][1]):
        if POINT not in bound.args or isinstance(bound, sp.Eq | sp.Ne):
            return formula, -sp.oo, sp.oo
        end = bound.lhs if bound.rhs == POINT else bound.rhs
        is_below = (bound.lhs == POINT) == (">" in bound.rel_op)
        low, high = (end, high) if is_below else (low, end)
    return rows[0][0], low, high


def _closed(family: Family, index: Index) -> Drawn:
    """Each symbol in the formulas becomes a parameter."""
    parts = [family.low, family.high, family.density or sp.S.Zero]
    parts += [part for atom in family.atoms or () for part in atom]
    symbols = tuple(sorted(free_symbols(together(*parts)) - {POINT}, key=str))
    return Drawn.of(family.name, replace(family, parameters=symbols), *symbols, index=index)


def has_mass_one(variable: Drawn) -> Statement:
    """It has, unless its formula or its range was misread."""
    family = variable.family
    x = sp.Symbol("#x", **({"integer": True} if family.discrete else {}))
    if family.cdf is not None:
        ends = (
            At(variable.formula(family.cdf, x), x, end) for end in (variable.high, variable.low)
        )
        return rebuild(sp.Eq, [a.less(*ends), sp.S.One])
    kind, density = sp.Sum if family.discrete else sp.Integral, variable.formula(family.density, x)
    return rebuild(sp.Eq, [ranged(kind, density, x, variable.low, variable.high), sp.S.One])


def caveat(of: InContext, statement: sp.Basic) -> str | None:
    """Why the text may mean other variables than those that it was read with."""
    here, variables = of.setting.sentence, randoms(statement)
    is_general = any(variable.is_arbitrary for variable in variables) or of.opaque
    if is_general and any(of.scene.has_said(tag, here, RECENT // 2) for tag in _HYPOTHESES):
        return "it may rest on a hypothesis in words"
    stems = frozenset(variable.name for variable in variables if variable.is_arbitrary)
    if stems and any(result not in of.used for result in of.scene.hypotheses_on(stems, here)):
        return "it may rest on what the text has said of its variables"
    roots = {v.name.partition("_")[0] for v in variables if not (v.is_arbitrary or v.has_a_parent)}
    if len(roots - {"N"}) > 1 and not of.scene.speaks_of_independence():
        return "the text does not say that the variables are independent"
    return None


_HYPOTHESES = (Tag.SPECIAL, Tag.LAW)
