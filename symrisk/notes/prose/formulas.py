"""What a chain of formulas lays down: a definition, a law or an equation."""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction

from symrisk.latex import tree as t
from symrisk.notes.prose.chains import Chain, Step
from symrisk.notes.prose.conditions import listed_after, listed_before
from symrisk.notes.prose.declarations import equated
from symrisk.notes.scope import bindings as b
from symrisk.notes.scope.bindings import Quality, Range, Role
from symrisk.notes.scope.patterns import (
    call_in,
    calls_in,
    head_in,
    is_capital,
    is_explicit,
    law_in,
    letters_in,
    listed,
    operands_in,
    operator_of,
    split,
)
from symrisk.notes.scope.scope import stem_of

EQUALS = ("=", ":=", "=:", "≡")
_BY_SIGN = {"=": Role.MASS, "≤": Role.CDF, ">": Role.TAIL}
_OF_A_LAW = (Role.DENSITY, Role.MASS, Role.CDF, Role.TAIL)
# For a letter: its role, and its variable if that is known.
RoleOf = Callable[[str, bool], tuple[Role, t.Node | None] | None]


def laws_in(chain: Chain) -> Iterator[b.Fact]:
    """From X ∼ Law, also with a list before it, a condition, or "iid" over the sign."""
    for number, step in enumerate(chain.steps):
        if not step.relation.startswith("∼") or not (law := law_in(step.right.tree)):
            continue
        subject, given = chain.members[0].tree, None
        if isinstance(subject, t.Joined) and subject.joints == ("|",):
            subject, given = subject.items
            if number == 1 and step.left.tree:
                given = t.Joined(("=",), (given, step.left.tree))
        elif number and stem_of(step.left.tree) and not stem_of(subject):
            subject = step.left.tree
        if not stem_of(subject) or not subject:
            continue
        subjects = [subject, *listed_before(chain)]
        if _follows_dots(chain) and isinstance(subject, t.Subscript):
            subjects = [t.Subscript(subject.base, "i", t.Letter("i"))]
        yield from (b.NamedLaw(each, law.family, law.parameters, given) for each in subjects)
        if "i" in "".join(x.text for x in step.sign.note).lower()[:1]:
            yield b.Property(tuple(map(stem_of, subjects)), Quality.INDEPENDENT)


def _follows_dots(chain: Chain) -> bool:
    before = chain.sentence.items[max(0, chain.position - 3) : chain.position]
    return any(isinstance(x, Chain) and x.members[0].tree == t.DOTS for x in before)


def equal_members(chain: Chain) -> list[t.Node]:
    """The members that the chain says are equal to its first, as far as they were read."""
    found = [chain.members[0].tree]
    for step in chain.steps:
        if step.relation not in (*EQUALS, "≈") or (step.relation == "≈" and step.right.names):
            break
        if step.left.tree is found[-1] or step.left.tree is None:
            found.append(step.right.tree)
    return [tree for tree in found if tree] if found[0] else []


def is_a_head(node: t.Node) -> bool:
    """Whether a member has the form of what is defined: x, a_n, f(x, y) or F(0)."""
    if call := call_in(node):
        head, content = call
        is_simple = all(
            t.name_of(x) or isinstance(x, t.Number | t.Terms) for x in split(content, ",", ";", "|")
        )
        is_known = (
            isinstance(node, t.Apply)
            or head.letter in ("Gamma", "o", "O")
            or operator_of(head, content)
        )
        return is_simple and not is_known and not head.exponent and not isinstance(content, t.Terms)
    name = head_in(node)
    return bool(name and name.is_bare and name.name not in ("e", "pi"))


def _mentions(body: t.Node, head: t.Node) -> bool:
    """Whether the body holds the head itself or, if that is a term of a sequence, another one."""
    own = call[0] if (call := call_in(head)) else head_in(head)
    assert own
    if call:
        return any(
            other.name == own.name and other.primes <= own.primes + 2 and other.mark == own.mark
            for other, _ in calls_in(body)
        )
    if own.label and own.index and any(x in "ijkmnt" for x in t.free_names(own.index)):
        terms = (head_in(node) for node in t.walk(body) if isinstance(node, t.Subscript))
        return any(
            x and x.stem == own.stem and x.index and t.free_names(x.index) & t.free_names(own.index)
            for x in terms
        )
    return own.name in t.free_names(body)


def definitions_in(chain: Chain, is_a_parameter: Callable[[str], bool]) -> Iterator[b.Fact]:
    members = equal_members(chain)
    if len(members) < 2 or (
        chain.members[0].name
        and listed_after(chain)
        and len(members) == 2
        and isinstance(members[1], t.Number)
    ):
        return
    first, last = members[0], members[-1]
    if chain.steps[-1].relation == "=:" and is_a_head(last):
        yield b.Definition(last, tuple(dict.fromkeys([members[-2], first])))
    elif is_capital(t.name_of(first) or "") and t.name_of(last) == (t.name_of(first) or "").lower():
        return  # N = n is an event
    elif is_a_head(first):
        bodies = [x for x in dict.fromkeys([members[1], last]) if not _mentions(x, first)]
        if bodies:
            yield b.Definition(first, tuple(bodies))
        if not bodies or call_in(first) or (len(bodies[-1:]) and not is_explicit(last)):
            yield b.Equation(first, last)
        if len(members) > 2 and operands_in(members[1]):
            yield b.Equation(members[1], last)
    else:
        yield b.Equation(first, last)
        name = stem_of(last.base if isinstance(last, t.Power) else last)
        is_new = (
            name
            and name not in letters_in(first)
            and not is_a_parameter(name)
            and name not in ("e", "pi")
        )
        if (
            is_new
            and len(members) == 2
            and not is_explicit(first)
            and not is_capital(name)
            and not call_in(last)
        ):
            yield from (fact for fact in equated(first, last) if isinstance(fact, b.Definition))


def function_of_a_law(member: t.Node, role_of: RoleOf) -> tuple[t.Node | None, Role, t.Node] | None:
    """The variable, the role and the point, if a member is f_X(x), F(x), P(X = k) or the like."""
    if not (call := call_in(member)):
        return None
    head, content = call
    if operator_of(head, content) == "P":
        if (
            isinstance(content, t.Joined)
            and len(content.joints) == 1
            and content.joints[0] in _BY_SIGN
        ):
            variable, point = content.items
            is_a_variable = head_in(variable) is not None and not head.label
            return (variable, _BY_SIGN[content.joints[0]], point) if is_a_variable else None
        return None
    points = (
        listed(split(content, ";", "|")[0])
        if not isinstance(content, t.Joined) or content.joints[0] in ";|"
        else []
    )
    if (
        not head.is_bare
        or len(points) != 1
        or not (found := role_of(head.letter, bool(head.label)))
    ):
        return None
    role, subject = found
    if head.label:
        inner = head_in(head.index) if head.index else None
        if not inner or not (is_capital(inner.letter) or inner.letter in "xyz"):
            return None
        subject = t.Letter(inner.letter.upper()) if inner.letter in "xyz" else head.index
    return (subject, role, points[0]) if role in _OF_A_LAW else None


def formula_law(
    members: Sequence[t.Node], ranges: Sequence[Range], role_of: RoleOf
) -> b.FormulaLaw | None:
    """The law that a chain gives, if one member is a function of a law and a later one explicit."""
    for number, member in enumerate(members[:2]):
        found = function_of_a_law(member, role_of)
        bodies = [x for x in members[number + 1 :] if _is_a_formula(x)]
        if found and bodies and (point := t.name_of(found[2])):
            support = tuple(r for r in ranges if point in (t.name_of(r.left), t.name_of(r.right)))
            if point in t.free_names(bodies[-1]) or len(support) > 1:
                return b.FormulaLaw(found[0], found[1], point, bodies[-1], support)
    return None


def _is_a_formula(tree: t.Node) -> bool:
    if isinstance(tree, t.Cases):
        return all(map(_is_a_formula, tree.values))
    heads = (head for head, content in calls_in(tree) if not isinstance(content, t.Terms))
    return not operands_in(tree) and all(
        head.letter not in ("f", "F", "g", "G", "p", "Fbar", "h") or head.exponent for head in heads
    )


def number_in(tree: t.Node) -> Fraction | None:
    """The value of 3, -0.25 or 1/6."""
    match tree:
        case t.Number(text) if (
            len(text) < 20
            and text.replace("{,}", ".").replace(",", ".").replace(".", "", 1).isdigit()
        ):
            return Fraction(text.replace("{,}", ".").replace(",", "."))
        case t.Fraction(above, below) if (x := number_in(above)) is not None and (
            y := number_in(below)
        ):
            return x / y
        case t.Terms(("-",), (inner,)) if (x := number_in(inner)) is not None:
            return -x
    return None


def single_masses(step: Step, role_of: RoleOf) -> Iterator[tuple[t.Node | None, t.Node, t.Node]]:
    """The variable, the value and the probability, from P(X = 2) = P(X = 5) = 1/6."""
    members = equal_members(step.chain)
    if step.is_first and len(members) > 1 and number_in(members[-1]) is not None:
        for member in members[:-1]:
            found = function_of_a_law(member, role_of)
            if found and found[1] in (Role.MASS, Role.DENSITY) and number_in(found[2]) is not None:
                yield found[0], found[2], members[-1]
