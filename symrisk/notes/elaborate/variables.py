"""A random variable by its name: its definition, its law, or the lack of one."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from typing import TYPE_CHECKING

import sympy as sp

from symrisk.kernel.probability.models import Trait
from symrisk.kernel.probability.variables import ARBITRARY, Atoms, Law, Ranked, Variable, draws
from symrisk.kernel.steps import described
from symrisk.language import expression, free_symbols, minus, over, plus, ranged, times
from symrisk.latex import tree as t
from symrisk.latex.limits import Refused, Unreadable
from symrisk.notes.elaborate import formula_laws, probability
from symrisk.notes.elaborate.conventions import COMMON, conventions, family_of
from symrisk.notes.scope import bindings as b
from symrisk.notes.scope.bindings import Reach
from symrisk.notes.scope.patterns import (
    Head,
    call_in,
    head_in,
    is_capital,
    letters_in,
    listed,
    split,
)
from symrisk.notes.scope.scope import stem_of
from symrisk.risk import laws

if TYPE_CHECKING:
    from symrisk.notes.elaborate.resolution import Resolver

PROCESS = "Poisson process"
_PARAMETERS = {
    **dict.fromkeys(["Poisson", "compound Poisson", PROCESS, "exponential"], ("lambda",)),
    "binomial": ("n", "p"),
    "normal": ("mu",),
}
_TIMES = frozenset(["t", "s", "h", "u", "tau", "T"])


def is_a_process(of: Resolver, head: Head, content: t.Node) -> bool:
    """N(t), as opposed to the product X(X − 1)."""
    names = t.free_names(content)
    if head.letter in names or (isinstance(content, t.Terms) and not names & _TIMES):
        return False
    return bool(names & _TIMES or t.name_of(content) or isinstance(content, t.Number))


def laws_of(of: Resolver, head: Head, arguments: list[t.Node] | None) -> list[int]:
    """The places of its definitions and laws. One for no variable in particular may be for it."""
    facts = (of.scope.bindings[place].fact for place in of.definitions(head, arguments))
    definitions = [fact for fact in facts if isinstance(fact, b.Definition)]

    if any(stem_of(fact.subject) == head.stem for _, fact in of.scope.laws(Reach.SECTION)):
        definitions = [
            each for each in definitions if letters_in(each.bodies[0])
        ]  # N = 1 is an event

    def label_of(fact: b.Fact) -> str:
        named = fact.head if isinstance(fact, b.Definition) else getattr(fact, "subject", None)
        own = head_in(named) or (call_in(named) or [None])[0] if named else None
        return own.label if own else ""

    def applies(fact: b.Fact) -> bool:
        if not isinstance(fact, b.Law):
            return any(each is fact for each in definitions)
        if isinstance(fact, b.NamedLaw) and not fact.parameters and definitions:
            return False
        is_a_process = isinstance(fact, b.NamedLaw) and (
            fact.family == PROCESS or not fact.parameters
        )
        if arguments and not (call_in(fact.subject) or is_a_process):
            return False
        label = label_of(fact)
        is_general = (label in ("", *"ijkn") and not is_capital(head.label)) or (
            label == "1" and _is_alike(of, head)
        )
        return bool(fact.subject) and (label == head.label or is_general)

    places = of.scope.candidates(
        head.stem, lambda fact: applies(fact) and label_of(fact) == head.label
    )
    if not places or of.scope.bindings[places[0]].reach > Reach.NEAR:
        places = of.scope.candidates(head.stem, applies)
    places = [place for place in places if place not in of.open]
    unnamed = [
        p for p, fact in of.scope.laws(Reach.SECTION) if fact.subject is None and p not in of.open
    ]
    if arguments:  # N(t) is the count of a process
        facts = (of.scope.bindings[p].fact for p in unnamed)
        processes = [
            p for p, f in zip(unnamed, facts, strict=True) if getattr(f, "family", "") == PROCESS
        ]
        unnamed = processes or unnamed
    is_the_one = len(of.notation.random) < 2 or head.stem == "X"
    if unnamed and is_the_one and not of.open:
        is_fresh = not places or (
            unnamed[0] < places[0] and of.scope.bindings[places[0]].reach > Reach.NEAR
        )
        places = [unnamed[0], *places] if is_fresh else [*places, unnamed[0]]
    return places


def customary_parameter(of: Resolver, head: Head, is_likely: bool) -> sp.Expr | None:
    """The 3 of Poisson(3), for a λ beside it."""
    for place, fact in list(of.scope.all(b.NamedLaw, Reach.NEAR))[:6]:
        letters = _PARAMETERS.get(fact.family, ())
        for letter, (keyword, value) in zip(letters, fact.parameters, strict=False):
            is_meant = letter == head.name and not letters_in(value) and place not in of.open
            if is_meant and (not keyword or fact.family != "exponential" or keyword == "rate"):
                chosen = of.scope.pick(("parameter", letter), [place], is_likely)
                return None if chosen is None else of(value)
    return None


def sample_mean(of: Resolver, head: Head) -> sp.Expr | None:
    """X with a bar, beside a sum or a sample of the X_i."""
    letter, size = head.letter.removesuffix("bar"), head.index or of.notation.count or t.Letter("n")
    if letter == head.letter or letter not in tuple("XYZxy") or of.definitions(head, None):
        return None
    if t.name_of(size) not in ("n", "m", "N") or not (
        of.notation.count or _is_alike(of, Head(letter))
    ):
        return None
    if of.choices.choose("a bar is no mean"):
        return None
    of.guessed.add(f"{letter} with a bar is the mean of the {letter}_i")
    with of.binding("#i", integer=True) as i:
        term = of(t.Subscript(t.Letter(letter), "#i", t.Letter("#i")))
    return over(ranged(sp.Sum, term, i, sp.S.One, of.count(size)), of(size))


def _is_alike(of: Resolver, head: Head) -> bool:
    return b.Quality.ALIKE in of.scope.qualities(head.stem)


def variable(of: Resolver, head: Head, content: t.Node | None) -> sp.Expr:
    """X, X_i, X_(k) or N(t)."""
    arguments = None if content is None else listed(content)
    if isinstance(head.index, t.Bracket) and head.index.pair == "()":
        return _order_statistic(of, head, head.index.content)
    places = laws_of(of, head, arguments)
    is_likely = not places or of.scope.bindings[places[0]].reach <= Reach.SECTION
    if places and isinstance(of.scope.bindings[places[0]].fact, b.Definition):
        is_likely = True
    place = of.scope.pick(("variable", head.stem, *places), places, is_likely)
    if (
        place is not None
        and of.scope.bindings[place].reach > Reach.NEAR >= of.scope.bindings[places[0]].reach
    ) and type(of.scope.bindings[place].fact) is type(of.scope.bindings[places[0]].fact):
        of.far_fetched = f"{head.stem} is still what it was further back"
    near = (of.scope.bindings[p] for p in places[:1] if of.scope.bindings[p].reach <= Reach.NEAR)
    if place is None and any(getattr(each.fact, "family", "") == "Cauchy" for each in near):
        of.far_fetched = f"{head.stem} has a mean"  # as every example of a law does
    with probability.averaging(of):
        if place is not None and isinstance(of.scope.bindings[place].fact, b.Definition):
            letters = of.scope.bindings[place].mentions - {head.letter}
            of.random |= set() if any(map(is_capital, letters)) else letters & {"xi", "eta", "zeta"}
            return of.expanded(place, head, arguments)
        indices = of.indices(head)
        name = head.name if head.label and indices is None else head.stem
        index = [*(indices or ()), *map(of, arguments or ())]
        found = None if place is None else with_law(of, place, name, index)
    return Variable.of(name, ARBITRARY, *index) if found is None else found


def with_law(of: Resolver, place: int, name: str, index: Sequence[sp.Expr]) -> sp.Expr | None:
    """The variable with the law that a binding gives; None if that is not understood."""
    fact = of.scope.bindings[place].fact
    assert isinstance(fact, b.Law)
    call = call_in(fact.subject)
    own = call[0] if call else head_in(fact.subject) if fact.subject else None
    formals = [*listed(own.index if own else None), *listed(call[1] if call else None)]
    values = {n: x for formal, x in zip(formals, index, strict=False) if (n := t.name_of(formal))}
    of.open.append(place)
    depth, of.within_a_mean = of.within_a_mean, 0
    try:
        with of.values(values):
            if isinstance(fact, b.NamedLaw):
                return named(of, fact, name, index, place)
            if isinstance(fact, b.FormulaLaw):
                return Variable.of(name, formula_laws.law_of(of, fact), *index)
            return Variable.of(
                name,
                formula_laws.finite_law(of, [(of(x), of(mass)) for x, mass in fact.atoms]),
                *index,
            )
    except Refused:
        raise
    except Unreadable:
        of.lawless.add(name)
        return None
    finally:
        of.open.pop()
        of.within_a_mean = depth


def named(
    of: Resolver, fact: b.NamedLaw, name: str, index: Sequence[sp.Expr], place: int | None
) -> sp.Expr:
    if fact.family.startswith("compound"):
        return _compound(of, fact, name, index)
    with of.values(_given_values(of, fact.given)):
        parameters = [(keyword, of(tree)) for keyword, tree in fact.parameters]
    if fact.family == PROCESS:
        if len(parameters) != 1 or not index:
            raise Unreadable("the rate of a process is not known")
        return _count_between(
            of,
            name if len(index) == 1 else f"{name}_{index[0]}",
            parameters[0][1],
            sp.S.Zero,
            index[-1],
        )
    if fact.family == "uniform" and (atoms := _equal_chances(of, [x for _, x in parameters])):
        return Variable.of(name, Atoms.of(atoms, [1] * len(atoms)), *index)
    if not (options := conventions(fact.family, parameters)):
        raise Unreadable("the parameters of a law are not known")
    number = None if place is None else of.scope.bindings[place].convention
    if number is not None:
        of.doubts.append("the text may use more than one convention for this law")
    else:
        number = of.choices.choose(("convention", fact.family, len(options)), len(options))
    if len(options) > 1 and place is not None:
        of.conventions[place] = number
    if number >= COMMON.get(fact.family, len(options)):
        of.far_fetched = f"{name} follows a rare convention for the {fact.family} law"
    kind, values, shift = options[min(number, len(options) - 1)]
    law = Law.of(family_of(kind), *map(expression, values))
    _add_conditions(of, law)
    if kind is laws.Binomial and law.parameters[0].is_Symbol:
        of.counts.add(law.parameters[0].name)
    if not free_symbols(law) & of.dummies:
        of.laws[name] = law
    found = Variable.of(name, law, *index)
    return plus(found, shift) if shift != 0 else found


def _equal_chances(of: Resolver, ends: Sequence[sp.Expr]) -> range:
    """The values of a uniform law on the integers, if it is read so."""
    if len(ends) != 2 or not ends[0].is_Integer:
        return range(0)
    if ends[0] == 1 and getattr(ends[1], "name", "") in ("n", "N", "m", "k"):
        of.doubts.append("the uniform law may be on the integers")
    is_whole = ends[1].is_Integer and 2 <= ends[1] - ends[0] <= 40
    return (
        range(ends[0], ends[1] + 1)
        if is_whole and of.choices.choose("it is discrete")
        else range(0)
    )


def _add_conditions(of: Resolver, law: Law) -> None:
    conditions = [law.formula(condition) for condition in law.family.conditions]
    of.conditions += [
        c for c in conditions if of.symbols_in(c) and not (draws(c) or free_symbols(c) & of.dummies)
    ]


def _given_values(of: Resolver, given: t.Node | None) -> dict[str, sp.Expr]:
    """In X | Θ = θ ∼ Poisson(θ), θ stands for Θ."""
    values = {}
    for part in listed(given):
        parent, *value = split(part, "=")
        if not (head := head_in(parent)):
            raise Unreadable("the condition of a law is not read")
        of.random.add(head.letter)
        with probability.averaging(of):
            values[(t.name_of(value[0]) if value else None) or head.name] = variable(of, head, None)
    return values


def _count_between(
    of: Resolver, name: str, rate: sp.Expr, start: sp.Expr, end: sp.Expr
) -> Variable:
    length = end if start == 0 else minus(end, start)
    law = Law.of(family_of(laws.Poisson), times(rate, length))
    _add_conditions(of, law)
    return Variable.of(name + "(·)", law, start, end)


def increment(of: Resolver, signs: Sequence[str], terms: Sequence[t.Node]) -> sp.Expr | None:
    """N(t) − N(s), for a Poisson process."""
    if tuple(signs) != ("", "-") or not of.within_a_mean or not stem_of(terms[0]):
        return None
    if stem_of(terms[0]) != stem_of(terms[1]) or not any(
        f.family == PROCESS for _, f in of.scope.all(b.NamedLaw)
    ):
        return None
    later, earlier = map(of, terms)
    if not (
        isinstance(later, Variable) and isinstance(earlier, Variable) and later.name == earlier.name
    ):
        return None
    if not later.name.endswith("(·)"):
        return None
    return _count_between(
        of, later.name[:-3], later.law.parameters[0].args[0], earlier.index[1], later.index[1]
    )


def _compound(of: Resolver, fact: b.NamedLaw, name: str, index: Sequence[sp.Expr]) -> sp.Expr:
    if not fact.parameters and len(index) < 2 and name != "N":
        of.guessed.add(f"{name} is the sum of the X_i up to N")
        with of.binding("#i", integer=True) as i, probability.averaging(of):
            term = variable(of, Head("X", t.Letter("#i"), "#i"), None)
            with of.values(dict(zip(["#t"], index, strict=False))):
                count = variable(of, Head("N"), t.Letter("#t") if index else None)
        return ranged(sp.Sum, term, i, sp.S.One, count)
    if len(fact.parameters) != 2:
        raise Unreadable("the parameters of a law are not known")
    (_, rate), (_, claims) = fact.parameters
    law = head_in(claims)
    term = head_in(law.index) if law and law.index else None
    count = Variable.of(f"the count of {name}", Law.of(family_of(laws.Poisson), of(rate)), *index)
    with of.binding("#i", integer=True) as i, probability.averaging(of):
        claim = variable(
            of,
            Head(term.letter if term and term.letter[0].isupper() else "X", t.Letter("#i"), "#i"),
            None,
        )
    return ranged(sp.Sum, claim, i, sp.S.One, count)


def _order_statistic(of: Resolver, head: Head, rank: t.Node) -> sp.Expr:
    size = of.defined(Head("n"), None)
    of.traits[head.stem] |= {Trait.INDEPENDENT, Trait.ALIKE}
    of.doubts.append("the size of the sample is taken to be n")
    with of.binding("#i", integer=True) as i:
        term = variable(of, Head(head.letter, t.Letter("#i"), "#i"), None)
    return Ranked(
        of.count(rank),
        ranged(sp.Sum, term, i, sp.S.One, of.count(t.Letter("n")) if size is None else size),
    )


def of_a_law(of: Resolver, fact: b.NamedLaw) -> sp.Expr:
    """A variable with the law that a member names."""
    return named(of, fact, fact.family, (), None)


@lru_cache(maxsize=500)
def shown(name: str, law: Law) -> str:
    """As on the command line."""
    pairs = zip(law.family.parameters, law.parameters, strict=True)
    values = ", ".join(f"{x.name[1:]}={described(value)}" for x, value in pairs)
    return f"{described(sp.Symbol(name))} ∼ {law.family.name}({values})"
