"""The laws behind a verdict, in words."""

from collections.abc import Iterator

import sympy as sp

from symrisk.kernel.chance.lowering import Lowered, whole_of
from symrisk.kernel.chance.variables import Drawn, lettered, randoms
from symrisk.kernel.claim import Claim
from symrisk.language import Independent, Property, Statement
from symrisk.latex.printer import plain


def laws_of(claim: Claim, found: Lowered) -> Iterator[Statement]:
    """Each named law with its keywords, and the independence that the calculation has used."""
    variables = {variable.name: variable for variable in randoms(whole_of(claim))}
    for name, variable in variables.items():
        keywords = [parameter.name for parameter in variable.family.parameters]
        if keywords and all(keyword.startswith("#") for keyword in keywords):
            listed = ", ".join(f"{word[1:]}={{{n + 1}}}" for n, word in enumerate(keywords))
            values = map(lettered, variable.parameters)
            yield Property(f"{{0}} ∼ {variable.family.name}({listed})", sp.Symbol(name), *values)
    for pair in sorted(map(sorted, found.lowering.together)):
        if not set(pair) <= variables.keys() or any(variables[n].has_a_parent for n in pair):
            continue
        if found.world and found.world.parent and all(map(found.world.is_loose, pair)):
            continue
        if len(pair) == 2:
            yield Independent(*map(sp.Symbol, pair))
        else:
            yield Property("the {0} are independent", sp.Symbol(f"{pair[0]}_i"))


def described(claim: Claim, found: Lowered) -> dict[str, str]:
    """The examples that were chosen, as part of a witness."""
    at = {x.name: str(value) for x, value in found.counts.items()}
    if world := found.world:
        for arbitrary in (v for v in randoms(whole_of(claim)) if v.is_arbitrary):
            for variable in randoms(world.variable(arbitrary)):
                at.setdefault(plain(lettered(variable)), _law(variable))
    for head, value in found.functions.items():
        at[plain(head(*value.variables))] = plain(value.expr)
    return at


def _law(variable: Drawn) -> str:
    if outcomes := variable.outcomes:
        values, masses = (
            ", ".join(plain(lettered(x)) for x in row) for row in zip(*outcomes, strict=True)
        )
        return f"{values} with the probabilities {masses}"
    x = sp.Symbol("x")
    cdf, low, high = (
        plain(lettered(part))
        for part in (variable.formula(variable.family.cdf, x), variable.low, variable.high)
    )
    return f"a variable with the d.f. {cdf} on ({low}, {high})"
