"""A result of the library, with numbers for its letters. It is read, and not verified again."""

from collections.abc import Iterator, Mapping
from functools import lru_cache

import sympy as sp
from sympy.core.function import AppliedUndef

from symrisk.derive.catalogue import Catalogue
from symrisk.errors import NoAnswer, SymriskError
from symrisk.kernel.proofs.moves import Theorem
from symrisk.kernel.proofs.obligations import audit
from symrisk.language import (
    Asymptotic,
    ForAll,
    Functional,
    conjuncts,
    free_symbols,
    heads,
    quantified,
    rebuild,
    substitute,
)
from symrisk.latex.printer import plain
from symrisk.notation import M, S, f, mu, x
from symrisk.numeric.digits import Computation
from symrisk.risk.laws import Law
from symrisk.risk.ruin import letters_of
from symrisk.values.conditions import Condition, for_a_law, require
from symrisk.values.expressions import computation
from symrisk.values.formulas import bindings, by_letter

Meanings = dict[sp.Basic, sp.Basic]


def value(
    id: str,
    *,
    part: str | int | None = None,
    claims: Law | None = None,
    set: Mapping[str, sp.Expr] | None = None,
) -> Computation:
    numbers = by_letter(set or {})
    right, conditions = _formula(id, part, claims)
    point = bindings(right, numbers, free_symbols(sp.Tuple(*(meant for _, meant in conditions))))
    require(id, conditions, point, has_a_law=claims is not None)
    return computation(substitute(right, point))


@lru_cache(maxsize=8)
def _formula(
    id: str, part: str | int | None, claims: Law | None
) -> tuple[sp.Expr, tuple[Condition, ...]]:
    """The right side and the conditions, with the definitions put in."""
    catalogue = Catalogue([id])
    if catalogue.chosen[0].id != id:
        raise SymriskError(f"{id} is not the id of one result; `symrisk show` lists them")
    theorem = catalogue._result_of(id)
    meanings = dict(_definitions(theorem))
    if claims:
        own = {f: claims.density, S: claims.tail, M: claims.mgf}
        used = heads(sp.Tuple(*theorem.conclusions.values())) & own.keys() - meanings.keys()
        if not used:
            raise SymriskError(f"{id} is not about any claim law, so it takes none")
        meanings |= {letter: sp.Lambda(x, own[letter](x)) for letter in used | {M}}
        meanings[mu] = claims.mean()
    result = _chosen(theorem, part, meanings)
    right = _expanded(result.body.args[1], meanings)
    definitions = [s for _, group in audit(catalogue.proof(id)).definitions for s in group]
    assumed = (hypothesis for hypothesis in theorem.hypotheses if hypothesis not in definitions)
    if claims:
        meanings |= {
            letter: formula for letter, formula in letters_of(claims).items() if letter != M
        }
    conditions: list[Condition] = []
    for stated in conjuncts([*assumed, *result.conditions]):
        meant = for_a_law(stated, claims) if claims else None
        conditions += [
            (stated, _expanded(m, meanings)) for m in ([stated] if meant is None else meant)
        ]
    return right, tuple(conditions)


def _definitions(theorem: Theorem) -> Iterator[tuple[sp.Basic, sp.Basic]]:
    """What says `name = formula`, with no recursion."""
    for hypothesis in map(quantified, theorem.hypotheses):
        if not isinstance(hypothesis.body, sp.Eq):
            continue
        name, formula = hypothesis.body.args
        if name.is_Symbol and not hypothesis.variables and not formula.has(name):
            yield name, formula
        elif (
            isinstance(name, AppliedUndef)
            and sorted(name.args, key=str) == sorted(hypothesis.variables, key=str)
            and name.args
            and name.func not in heads(formula)
        ):
            case = sp.functions.elementary.piecewise.ExprCondPair(
                formula, sp.And(*hypothesis.conditions)
            )
            yield name.func, sp.Lambda(name.args, rebuild(sp.Piecewise, [case]))


def _expanded(node: sp.Basic, meanings: Meanings) -> sp.Basic:
    for _ in meanings:  # one definition may use another
        node = substitute(node, meanings)
    return node


def _chosen(theorem: Theorem, part: str | int | None, meanings: Meanings) -> ForAll:
    def is_explicit(result: ForAll) -> bool:
        if not isinstance(result.body, sp.Rel | Asymptotic):
            return False
        right = _expanded(result.body.args[1], meanings)
        return not heads(right) and not right.has(Functional)

    results = [(name, quantified(result)) for name, result in theorem.conclusions.items()]
    explicit = {str(n): result for n, (_, result) in enumerate(results, 1) if is_explicit(result)}
    if not explicit:
        statements = "; ".join(plain(result.body) for _, result in results)
        sides = (r.body.args[1] for _, r in results if isinstance(r.body, sp.Rel))
        hint = "; give a law with --claims" * any(heads(side) <= {f, S, M} for side in sides)
        raise NoAnswer(f"{theorem.name} has no explicit formula to evaluate: {statements}{hint}")
    names = {name: str(n) for n, (name, _) in enumerate(results, 1) if not name.isdigit()}
    if part is None and len(explicit) == 1:
        (part,) = explicit
    if (number := names.get(str(part), str(part))) not in explicit:
        listed = "".join(f"\n  --part {n}: {plain(result.body)}" for n, result in explicit.items())
        raise SymriskError(f"choose one of the formulas of {theorem.name}:{listed}")
    return explicit[number]
