"""The functions of a law: F, f, M and their like, by a binding or by custom."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import sympy as sp

from symrisk.kernel.probability.models import Trait
from symrisk.kernel.probability.variables import Density, draws
from symrisk.language import (
    At,
    Expectation,
    Indicator,
    ValueAtRisk,
    free_symbols,
    minus,
    over,
    plus,
    power,
    ranged,
    rebuild,
    times,
)
from symrisk.latex import tree as t
from symrisk.latex.limits import Unreadable
from symrisk.notes.elaborate import calculus, functions, probability, variables
from symrisk.notes.elaborate.member import symbol_named
from symrisk.notes.scope import bindings as b
from symrisk.notes.scope.bindings import Reach, Role
from symrisk.notes.scope.patterns import (
    PLAIN_LETTERS,
    SUBSCRIPTED_LETTERS,
    Head,
    call_in,
    head_in,
    is_capital,
    is_relation,
    letters_in,
    listed,
    split,
    unbracketed,
)
from symrisk.notes.scope.scope import stem_of

if TYPE_CHECKING:
    from symrisk.notes.elaborate.resolution import Resolver

_X = t.Letter("X")
_DENSITY_LETTERS = ("f", "p", "pi", "g", "h")


@dataclass(frozen=True)
class Meaning:
    """A role, of a variable or else of the law with no variable that a binding gives."""

    role: Role
    subject: t.Node | None
    place: int | None = None  # of the binding that gives the role
    law: int | None = None


def _roles(of: Resolver, letter: str, has_subject: bool) -> list[tuple[Role, int | None]]:
    """Those that bindings give the letter, and then the customary ones."""
    found: list[tuple[Role, int | None]] = []
    for place, fact in of.scope.all(b.Function):
        if fact.letter == letter:
            found.append((fact.role, place))
        elif fact.role is Role.CDF and letter in (fact.letter.lower(), fact.letter + "bar"):
            found.append((Role.TAIL if letter.endswith("bar") else Role.DENSITY, place))
        elif fact.role is Role.DENSITY and letter == fact.letter.upper() and letter in "FG":
            found.append((Role.CDF, place))
    custom = (SUBSCRIPTED_LETTERS if has_subject else PLAIN_LETTERS).get(letter, ())
    is_stale = [
        place is not None and of.scope.bindings[place].reach > Reach.SECTION for _, place in found
    ]
    fresh = [each for each, stale in zip(found, is_stale, strict=True) if not stale]
    return [*fresh[:2], *((role, None) for role in custom), *found[len(fresh) :][:1]]


def _subject_in(of: Resolver, head: Head) -> t.Node | None:
    """The variable in a subscript. F_x is often written for F_X, and e_F for e_X."""
    match head.index:
        case t.Letter("F") | t.Letter("G"):
            return next(
                (
                    f.subject
                    for _, f in of.scope.all(b.Function)
                    if f.letter == head.label and f.subject
                ),
                _X,
            )
        case t.Letter(name) if name in "xyz" or (name in "sn" and of.scope.is_random(name.upper())):
            return t.Letter(name.upper())
        case index if index and any(
            is_capital(x) or of.scope.is_random(x) or x in of.random for x in letters_in(index)
        ):
            return index
    return None


def is_a_function(of: Resolver, head: Head) -> bool:
    """Whether a head before a bracket is likely to be a function of a law."""
    has_subject = _subject_in(of, head) is not None
    if of.is_random(head) and not has_subject and (of.within_a_mean or head.letter in of.random):
        return False
    return (has_subject or not head.label) and bool(_roles(of, head.letter, has_subject))


def _subjects_at_hand(of: Resolver) -> list[tuple[t.Node | None, int | None]]:
    """Of whom a function with no subscript may be: the latest law, the step's own variables, X."""
    laws = [
        (fact.subject, place)
        for place, fact in of.scope.laws(Reach.SECTION)
        if place not in of.open
    ][:2]
    found = [(subject, place if subject is None else None) for subject, place in laws]
    # The F beside a maximum M_n or a sum S_n is that of its terms.
    derived = {stem_of(fact.head) + "_" for _, fact in of.scope.all(b.Definition)}
    own = [
        (t.Letter(name), None)
        for name in sorted(of.notation.random, key=lambda x: x not in "XY")[:2]
        if name in "XY"
        or not (
            (name == "N" and len(of.notation.random) > 1)
            or (of.scope.is_random("X") and name + "_" in derived)
        )
    ]
    is_near = laws and of.scope.bindings[laws[0][1]].reach <= Reach.NEAR
    ordered = [*found[:1], *own, *found[1:]] if is_near else [*own, *found]
    return ordered or [(_X, None)]


def _meanings(of: Resolver, head: Head) -> list[Meaning]:
    subject, found = _subject_in(of, head), []
    if head.label and subject is None:
        if head.letter not in ("F", "f", "Fbar", "M") or of.indices(head) is None:
            return []
        subject = t.Subscript(t.Letter("X"), head.label, head.index)
    for role, place in _roles(of, head.letter, subject is not None):
        fact = of.scope.bindings[place].fact if place is not None else None
        owners = _subjects_at_hand(of) if subject is None else [(subject, None)]
        if subject is None and isinstance(fact, b.Function) and fact.subject and place is not None:
            is_current = of.scope.bindings[place].reach <= Reach.NEAR or all(
                p > place for p, _ in of.scope.laws()
            )
            owners = (
                [(fact.subject, None), *owners[:1]]
                if is_current
                else [*owners[:2], (fact.subject, None)]
            )
        found += [Meaning(role, _generic(owner), place, law) for owner, law in owners]
    unique = {(each.role, each.subject, each.law): each for each in reversed(found)}
    return [each for each in found if unique[each.role, each.subject, each.law] is each][:4]


def _generic(subject: t.Node | None) -> t.Node | None:
    """X, for the law of each X_i."""
    is_general = isinstance(subject, t.Subscript) and subject.label in tuple("ijk")
    return subject.base if is_general and isinstance(subject, t.Subscript) else subject


def _is_determined_later(of: Resolver, meaning: Meaning, definition: int) -> bool:
    """Whether the variable has had a law since the function was defined."""
    if meaning.law is not None:
        return meaning.law <= definition
    places = [p for p, f in of.scope.laws() if stem_of(f.subject) == stem_of(meaning.subject)]
    places += [
        p for p, f in of.scope.all(b.Definition) if stem_of(f.head) == stem_of(meaning.subject)
    ]
    return any(place <= definition and place not in of.open for place in places)


def _chosen(of: Resolver, head: Head, arguments: list[t.Node]) -> Meaning | None:
    if not (is_a_function(of, head) or head.letter in ("F", "f", "Fbar", "M")):
        return None
    meanings: list[Meaning | None] = [*_meanings(of, head)]
    if not meanings or not meanings[0]:
        return None
    definitions = of.definitions(Head(head.letter, head.index, head.label), arguments)
    is_first = not definitions or _is_determined_later(of, meanings[0], definitions[0])
    if not definitions and meanings[0].place is None and not head.label:
        is_first = (
            head.letter in ("F", "Fbar")
            or bool(of.notation.random or any(of.scope.laws(Reach.SECTION)))
            or head.letter == "f"
        )
    meanings.insert(1 if is_first else 0, None)
    meaning = meanings[of.choices.choose(("function", head.name), len(meanings))]
    if meaning:
        of.scope.used.update(p for p in (meaning.place, meaning.law) if p is not None)
        if meaning.place is None and not head.label:
            owner = stem_of(meaning.subject) or "the law at hand"
            of.guessed.add(f"{head.letter} is the {meaning.role} of {owner}")
    return meaning


def _variable(of: Resolver, meaning: Meaning, subject: t.Node | None = None) -> sp.Expr:
    subject = subject or meaning.subject
    if subject is None:
        assert meaning.law is not None
        if (found := variables.with_law(of, meaning.law, "X", ())) is None:
            raise Unreadable("its law is not understood")
        return found
    if (head := head_in(subject)) and head.name not in of.bound:
        of.random.add(head.letter)
    hidden = {k: v for k, v in of.bound.items() if k != stem_of(subject)}
    outer, of.bound = of.bound, hidden
    try:
        with probability.averaging(of):
            if not draws(found := of(subject)):
                raise Unreadable("the subscript of a function is not random")
            return found
    finally:
        of.bound = outer


def function_of_a_law(of: Resolver, head: Head, content: t.Node) -> sp.Expr | None:
    points = split(content, ";")[0]
    points, *given = split(points, "|")
    arguments = listed(points)
    if (joint := _named_by_its_arguments(of, head, arguments, given)) is not None:
        return joint
    if not (meaning := _chosen(of, head, arguments)):
        return None
    subjects, *conditions = split(meaning.subject, "|") if meaning.subject else [None]
    if len(arguments) > 1 or conditions or given:
        return _joint(of, meaning, subjects, arguments, conditions, given)
    loss, role = _variable(of, meaning), meaning.role
    if convolution := re.fullmatch(r"\*(.+)|(.+)\*", head.mark):
        loss = _sum_of_copies(of, meaning, (convolution[1] or convolution[2]).strip("()"))
    elif head.mark == "←" and role in (Role.CDF, Role.TAIL):
        level = of(arguments[0])
        return _at(of, Role.QUANTILE, loss, level if role is Role.CDF else minus(1, level))
    elif head.mark:
        return None
    if (
        isinstance(side := arguments[0], t.Marked)
        and side.mark in ("side-", "-")
        and role is Role.CDF
    ):
        return Expectation(Indicator(rebuild(sp.Lt, (loss, of(side.base)))))
    order = of.count(unbracketed(head.exponent)) if head.exponent else sp.Integer(head.primes)
    return _at(of, role, loss, calculus.end(of, arguments[0]), order)


def _sum_of_copies(of: Resolver, meaning: Meaning, count: str) -> sp.Expr:
    if not (parts := re.fullmatch(r"([a-zN]|\d+)(?:([+-])(\d))?", count)):
        raise Unreadable("the order of a convolution is not read")
    n = of.count(t.Number(parts[1]) if parts[1].isdigit() else t.Letter(parts[1]))
    with of.binding("#i", integer=True) as i:
        if meaning.subject is None:
            assert meaning.law is not None
            term = variables.with_law(of, meaning.law, "X", [i])
        else:
            term = _variable(
                of, meaning, t.Subscript(t.Letter(stem_of(meaning.subject)), "#i", t.Letter("#i"))
            )
    if term is None:
        raise Unreadable("its law is not understood")
    for variable in draws(term):
        of.traits[variable.name] |= {Trait.INDEPENDENT, Trait.ALIKE}
    return ranged(sp.Sum, term, i, sp.S.One, plus(n, int(parts[2] + parts[3])) if parts[2] else n)


def _at(
    of: Resolver, role: Role, loss: sp.Expr, point: sp.Expr, order: sp.Expr = sp.S.Zero
) -> sp.Expr:
    """The function with this role at a point, or its derivative of some order."""
    if role in (Role.CDF, Role.TAIL) and order == 1:
        return times(1 if role is Role.CDF else -1, _at(of, Role.DENSITY, loss, point))
    if role in (Role.DENSITY, Role.MASS, Role.HAZARD):
        _note_kind(of, role, loss, point)
    if role is Role.PGF:
        for variable in draws(loss):
            of.traits[variable.name] |= {Trait.COUNT, Trait.NONNEGATIVE}
    if (
        role is Role.QUANTILE
        and free_symbols(point)
        and not free_symbols(point) & of.dummies
        and not draws(point)
    ):
        of.conditions += [rebuild(sp.Gt, (point, sp.S.Zero)), rebuild(sp.Lt, (point, sp.S.One))]
    x = symbol_named(f"#at{of.within_a_mean}") if draws(point) or order != 0 else point
    if order == 0:
        value = _formula(role, loss, x)
    elif role is Role.MGF:
        value = Expectation(times(power(loss, order), rebuild(sp.exp, [times(x, loss)])))
    elif role is Role.PGF:
        falling = times(rebuild(sp.binomial, (loss, order)), rebuild(sp.factorial, [order]))
        is_enough = Indicator(rebuild(sp.Ge, (loss, order)))
        value = Expectation(times(is_enough, falling, power(x, minus(loss, order))))
    else:
        return At(calculus.derivative(_formula(role, loss, x), x, order), x, point)
    return value if x is point else probability.at_random(value, x, point)


def _note_kind(of: Resolver, role: Role, loss: sp.Expr, point: sp.Expr) -> None:
    """A mass is taken at whole numbers; a density at others says that there is one."""
    symbols = of.symbols_in(point)
    is_whole = role is Role.MASS or any(x.is_integer or x.name in of.counts for x in symbols)
    is_whole &= all(x.is_integer for x in symbols & of.dummies)
    known = [v for v in draws(loss) if v.law is not variables.ARBITRARY]
    if known:
        is_whole = not any(v.is_continuous for v in known)
    if is_whole:
        of.counts.update(x.name for x in symbols - of.dummies)
    for variable in draws(loss):
        of.traits[variable.name].add(Trait.COUNT if is_whole else Trait.CONTINUOUS)


def _formula(role: Role, loss: sp.Expr, x: sp.Expr) -> sp.Expr:
    def exponential(*factors: sp.Expr | int) -> sp.Expr:
        return Expectation(rebuild(sp.exp, [times(*factors, x, loss)]))

    above = rebuild(sp.Gt, (loss, x))
    match role:
        case Role.CDF:
            return Expectation(Indicator(rebuild(sp.Le, (loss, x))))
        case Role.TAIL:
            return Expectation(Indicator(above))
        case Role.DENSITY | Role.MASS:
            return Density(rebuild(sp.Eq, (loss, x)))
        case Role.MGF:
            return exponential()
        case Role.LAPLACE:
            return exponential(-1)
        case Role.CHARACTERISTIC:
            return exponential(sp.I)
        case Role.CUMULANT:
            return rebuild(sp.log, [exponential()])
        case Role.PGF:
            return Expectation(power(x, loss))
        case Role.HAZARD:
            return over(_formula(Role.DENSITY, loss, x), _formula(Role.TAIL, loss, x))
        case Role.MEAN_EXCESS:
            return Expectation(minus(loss, x), above)
        case Role.STOP_LOSS:
            return Expectation(rebuild(sp.Max, (minus(loss, x), sp.S.Zero)))
    return ValueAtRisk(loss, x)


def _joint(
    of: Resolver,
    meaning: Meaning,
    subjects: t.Node | None,
    arguments: Sequence[t.Node],
    conditions: Sequence[t.Node | None],
    given: Sequence[t.Node],
) -> sp.Expr | None:
    """F_{X,Y}(x, y), f_{X|Y}(x | y) or f_{X|X>0}(x)."""
    names = list(subjects.factors) if isinstance(subjects, t.Adjacent) else listed(subjects)
    if len(names) == 1 and not conditions and not (given and is_relation(given[0])):
        return _at(of, meaning.role, _variable(of, meaning), of(arguments[0])) if given else None
    if (
        len(names) != len(arguments)
        or t.DOTS in names
        or meaning.role not in (Role.CDF, Role.DENSITY, Role.MASS)
    ):
        return None
    pairs = list(zip(names, arguments, strict=True))
    known = listed(conditions[0]) if conditions else listed(given[0]) if given else []
    values = listed(given[0]) if given and conditions else known
    with probability.averaging(of):
        events = [probability.event(of, x) for x in known if is_relation(x)]
    others = [(x, y) for x, y in zip(known, values, strict=False) if not is_relation(x)]
    return _conditional(of, meaning, pairs, others, events)


def _conditional(
    of: Resolver,
    meaning: Meaning,
    pairs: Sequence[tuple[t.Node, t.Node]],
    others: Sequence[tuple[t.Node, t.Node]],
    events: Sequence[sp.Basic],
) -> sp.Expr:
    def relation(subject: t.Node, argument: t.Node, kind: type) -> sp.Basic:
        loss, point = _variable(of, meaning, subject), of(split(argument, "=")[-1])
        if kind is sp.Eq:
            _note_kind(of, meaning.role, loss, point)
        return rebuild(kind, (loss, point))

    given = [*events, *(relation(*pair, sp.Eq) for pair in others)]
    main = [relation(*pair, sp.Le if meaning.role is Role.CDF else sp.Eq) for pair in pairs]
    joint = Density(functions.all_of([*main, *given]))
    return over(joint, Density(functions.all_of(given))) if given else joint


def _named_by_its_arguments(
    of: Resolver, head: Head, arguments: Sequence[t.Node], given: Sequence[t.Node]
) -> sp.Expr | None:
    """In f(x, y) = f(x | y) f(y), each letter says of which variable it is a value."""
    if (
        head.letter not in _DENSITY_LETTERS
        or head.label
        or not head.is_bare
        or not of.notation.has_joint_densities
    ):
        return None
    others = listed(given[0]) if given else []
    defined = (of.scope.bindings[p].reach for p in of.definitions(head, [*arguments, *others]))
    if (
        not all(isinstance(x, t.Letter) for x in (*arguments, *others))
        or min(defined, default=Reach.EARLIER) <= Reach.NEAR
    ):
        return None
    if of.choices.choose("a density is not named by its arguments"):
        return None
    of.guessed.add(f"{head.letter} is the density of the variables that its arguments name")
    pairs = [
        [(t.Letter(stem_of(x)[0].upper() + stem_of(x)[1:]), x) for x in part]
        for part in (arguments, others)
    ]
    return _conditional(of, Meaning(Role.DENSITY, None), pairs[0], pairs[1], ())


def indexed_quantile(of: Resolver, head: Head) -> sp.Expr | None:
    """q_α, where a binding says that q is a quantile."""
    places = [
        p
        for p, f in of.scope.all(b.Function, Reach.SECTION)
        if (f.letter, f.role) == (head.letter, Role.QUANTILE)
    ]
    if not head.index or (place := of.scope.pick(("quantile", head.letter), places[:1])) is None:
        return None
    fact = of.scope.bindings[place].fact
    assert isinstance(fact, b.Function)
    subject, law = (fact.subject, None) if fact.subject else _subjects_at_hand(of)[0]
    return _at(
        of, Role.QUANTILE, _variable(of, Meaning(Role.QUANTILE, subject, law=law)), of(head.index)
    )


def stieltjes(
    of: Resolver, body: t.Node, differential: t.Node, ends: Sequence[sp.Expr]
) -> sp.Expr | None:
    """∫ g(x) dF(x) over (a, b] is the mean of g(X) there. From 0, it includes an atom at 0."""
    call = call_in(differential)
    if not call or not (name := t.name_of(call[1])) or not call[0].is_bare:
        return None
    head = call[0]
    if head.letter in ("G", "H") and not head.label and not _roles(of, head.letter, False):
        meaning: Meaning | None = Meaning(Role.CDF, t.Letter("Y" if head.letter == "G" else "Z"))
    else:
        meanings = [each for each in _meanings(of, head) if each.role is Role.CDF]
        meaning = _chosen(of, head, [call[1]]) or (meanings[0] if meanings else None)
    if not meaning or meaning.role is not Role.CDF:
        return None
    loss = _variable(of, meaning)
    with of.binding(name) as x:
        integrand = of(body)
    low, high = ends or (sp.S.NegativeInfinity, sp.oo)
    bounds = [(sp.Ge if low == 0 else sp.Gt, low), (sp.Le, high)]
    within = [Indicator(rebuild(kind, (loss, end))) for kind, end in bounds if not end.is_infinite]
    return Expectation(times(1, *within, probability.at_random(integrand, x, loss)))
