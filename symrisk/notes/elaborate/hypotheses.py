"""What is known of the random variables of a step that have no law, and what is presumed."""

from collections.abc import Iterator, Sequence

import sympy as sp

from symrisk.kernel.probability.models import Hypothesis, Trait, unknown_variables
from symrisk.kernel.probability.variables import Variable, draws
from symrisk.language import (
    Expectation,
    Functional,
    contains,
    parts_of,
    together,
)
from symrisk.latex.limits import Unreadable
from symrisk.notes.elaborate.resolution import Resolver
from symrisk.notes.scope import bindings as b
from symrisk.notes.scope.bindings import Quality, Reach
from symrisk.notes.scope.patterns import (
    letters_in,
    listed,
    split,
)
from symrisk.notes.scope.scope import stem_of

_TRAITS = {
    Quality.NONNEGATIVE: Trait.NONNEGATIVE,
    Quality.COUNT: Trait.COUNT,
    Quality.CONTINUOUS: Trait.CONTINUOUS,
    Quality.SIGNED: Trait.SIGNED,
    Quality.INDEPENDENT: Trait.INDEPENDENT,
    Quality.ALIKE: Trait.ALIKE,
}


def hypotheses_of(
    of: Resolver, whole: sp.Basic, customary: Sequence[str]
) -> tuple[tuple[Hypothesis, ...], set[str], list[str]]:
    """What is known of each variable without a law; which are unresolved; what is presumed."""
    hypotheses, unresolved, presumed = [], set[str](), []
    unknown = unknown_variables(whole)
    for name in sorted({v.name for v in unknown}):
        said = _qualities(of, name)
        traits = of.traits[name] | {trait for quality, trait in _TRAITS.items() if quality in said}
        if Quality.ANY in said and not said.keys() & {
            Quality.NONNEGATIVE,
            Quality.CONTINUOUS,
            Quality.COUNT,
        }:
            traits |= {Trait.SIGNED} - (of.traits[name] and {Trait.SIGNED})
        if len({bool(v.index) for v in unknown if v.name == name}) > 1:
            traits.add(Trait.ALIKE)
        if {Trait.COUNT, Trait.CONTINUOUS} <= traits:
            traits.remove(Trait.COUNT if Trait.CONTINUOUS in of.traits[name] else Trait.CONTINUOUS)
        given = said[Quality.INDEPENDENT].given if Quality.INDEPENDENT in said else ""
        given = _parent_of(of, name) or given
        if name in customary and Quality.DEPENDENT in said:
            raise Unreadable(f"the terms {name} of a random sum depend on one another")
        if name in customary and not {Quality.INDEPENDENT, Quality.ALIKE} <= said.keys():
            presumed.append(f"the {name}_i are i.i.d. and independent of their number")
        alike = said[Quality.ALIKE].names if Quality.ALIKE in said else ()
        hypotheses.append(Hypothesis(name, frozenset(traits), alike[0] if alike else "", given))
        is_declared = any(fact.names for fact in said.values()) and Trait.EVENT not in traits
        if not is_declared or Quality.SPECIAL in said or _has_a_stated_value(of, name):
            unresolved.add(name)
    for group in _averaged_together(whole):
        names = sorted({v.name.removesuffix("(·)").removeprefix("the count of ") for v in group})
        said_of = [_qualities(of, name) for name in names]
        is_conditional = any(
            Quality.INDEPENDENT in x and x[Quality.INDEPENDENT].given not in ("", *names)
            for x in said_of
        )
        if is_conditional or any(Quality.DEPENDENT in said for said in said_of):
            raise Unreadable("the joint law of its variables is not known")
        if not all(Quality.INDEPENDENT in said for said in said_of):
            presumed.append(f"the variables {' and '.join(names)} are independent")
        stems = {v.name for v in group if not v.index and v.name not in customary}
        if len(stems) > 1 and not any(Quality.INDEPENDENT in said for said in said_of):
            of.far_fetched = presumed[-1]
    return tuple(hypotheses), unresolved, list(dict.fromkeys(presumed))


def _parent_of(of: Resolver, name: str) -> str:
    """The Θ of a law X | Θ nearby, on which X depends whatever else is said of it."""
    laws = (f for _, f in of.scope.all(b.NamedLaw, Reach.NEAR) if stem_of(f.subject) == name)
    given = next((law.given for law in laws), None)
    return stem_of(split(listed(given)[0], "=")[0]) if given else ""


def _qualities(of: Resolver, name: str) -> dict[Quality, b.Property]:
    found = of.scope.qualities(name.partition("_")[0])
    is_stale = [of.scope.bindings[place].reach > Reach.SECTION for place, _ in found.values()]
    if any(is_stale) and not of.choices.choose(
        "what an earlier section says of a variable still holds"
    ):
        found = {
            quality: pair
            for (quality, pair), stale in zip(found.items(), is_stale, strict=True)
            if not stale
        }
    if (
        (said := found.get(Quality.INDEPENDENT))
        and of.scope.bindings[said[0]].reach > Reach.ADJACENT
        and of.choices.choose("independence has lapsed")
    ):
        del found[Quality.INDEPENDENT]
    telling = (place for quality, (place, _) in found.items() if quality is not Quality.RANDOM)
    of.scope.used.update(telling)
    return {quality: fact for quality, (_, fact) in found.items()}


def _has_a_stated_value(of: Resolver, name: str) -> bool:
    """E[X] = 0 narrows X down in a way that no example follows."""
    equations = (fact for _, fact in of.scope.all(b.Equation, Reach.NEAR))
    return any(name in letters_in(fact.left) and not letters_in(fact.right) for fact in equations)


def _averaged_together(whole: sp.Basic) -> Iterator[list[Variable]]:
    """Variables with laws of their own that one mean takes for independent."""
    for part in parts_of(whole):
        if isinstance(part, Functional):
            is_linear = isinstance(part, Expectation) and len(part.args) == 1
            for term in _linear_terms(part.args[0]) if is_linear else [together(*part.args)]:
                roots = [
                    v for v in draws(term) if len(draws(v)) == 1 and v not in unknown_variables(v)
                ]
                is_a_family = (
                    len(roots) == 1 and contains(term, sp.Sum, sp.Product) and roots[0].index
                )
                if len(roots) > 1 or is_a_family:
                    yield sorted(roots, key=lambda v: v.name)


def _linear_terms(body: sp.Expr) -> Iterator[sp.Expr]:
    random = [part for part in body.args if draws(part)]
    if body.is_Add or (body.is_Mul and len(random) == 1):
        yield from (term for part in random for term in _linear_terms(part))
    else:
        yield body
