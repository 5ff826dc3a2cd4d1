"""What the surrounding text has shown about its letters and its numbers."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

from symrisk.latex import tree as t
from symrisk.notes.scope.patterns import (
    RELATION_SIGNS,
    SUBSCRIPTED_LETTERS,
    Head,
    bracket_of,
    call_in,
    calls_in,
    head_in,
    is_capital,
    is_relation,
    listed,
    operands_in,
    operator_of,
    split,
    unbracketed,
)

# By custom these are functions, unless a formula shows otherwise.
_FUNCTION_LETTERS = frozenset(["f", "g", "h", "phi", "varphi", "psi"])


_GREEK_VARIABLES = {"xi", "eta", "zeta", "epsilon", "theta", "lambda", "tau"}
_USUAL_POINTS = (t.Number("0"), t.Number("1"))


@dataclass
class Usage:
    """Which letters stand alone, and which are applied as in λ(t)."""

    alone: set[str] = field(default_factory=set)
    applied: set[str] = field(default_factory=set)
    numbers: set[str] = field(default_factory=set)  # as d is in x − d or in S(d)

    def observe(self, trees: Iterable[t.Node | None]) -> "Usage":
        for tree in filter(None, trees):
            self._observe(tree)
        return self

    def _observe(self, node: t.Node) -> None:
        if name := t.name_of(node):
            self.alone.add(name)
        elif isinstance(node, t.Terms | t.Bracket):
            for child in t.children(node):
                self.numbers.update(filter(None, [t.name_of(child)]))
                self._observe(child)
        elif isinstance(node, t.Adjacent):
            for factor, following in zip(node.factors, (*node.factors[1:], None), strict=True):
                name, bracket = t.name_of(head_of(factor)), bracket_of(following)
                if not (name and bracket):
                    self._observe(factor)
                    continue
                if isinstance(factor, t.Power):
                    self._observe(factor.exponent)
                if t.name_of(bracket.content) or isinstance(bracket.content, t.Joined):
                    self.applied.add(name)
        else:
            for child in t.children(node):
                self._observe(child)


@dataclass(frozen=True)
class Notation:
    """All that the meaning of one step depends on."""

    in_chain: Usage = field(default_factory=Usage)
    applied_in_section: frozenset[str] = frozenset()
    integers: frozenset[str] = frozenset()
    variables: frozenset[str] = frozenset()  # of e, π and i: those that the text uses as symbols
    integration_variables: tuple[str, ...] = ()
    decimal_marks: str = "."  # those that the numbers of the step allow, the likelier first
    marks_in_doubt: bool = False  # the document leaves it open which one its author uses
    logarithm_is_natural: bool = False
    results: frozenset[str] = frozenset()  # of its numbers, those that the text has worked out
    random: frozenset[str] = frozenset()  # letters that the chain uses as random variables
    constants: frozenset[str] = frozenset()  # capitals that it uses as numbers
    events: frozenset[str] = frozenset()
    count: t.Node | None = None  # the last index of the dots in the chain
    argument: str = ""  # the x of a chain that begins with f(x) or f(x | y)
    has_joint_densities: bool = False  # the chain has f(x, y) or f(x | y)

    def is_in_doubt(self, name: str, bracket: t.Bracket) -> bool:
        """Whether `name` before `bracket` could as well be a factor as a function."""
        if isinstance(bracket.content, t.Joined) or name.endswith("'") or name in ("e", "pi"):
            return False
        if name.partition("_")[0] in _FUNCTION_LETTERS or name in ("E", "P", "V", "F"):
            return name in self.in_chain.alone
        is_a_point = t.name_of(bracket.content) or isinstance(bracket.content, t.Number)
        if is_a_point or name in self.in_chain.applied:
            return name in self.in_chain.alone
        return name not in self.in_chain.alone and (
            name[:1].isupper() or not self.multiplies(name, bracket)
        )

    def multiplies(self, name: str, bracket: t.Bracket) -> bool:
        """Whether `name` before `bracket` is a factor, as in p(1-p), and no function."""
        content = bracket.content
        if (isinstance(content, t.Joined) and content.joints[0] not in "∧∨") or name.endswith("'"):
            return False
        if name in ("e", "pi") and name not in self.variables:
            is_a_point = t.name_of(content) or isinstance(content, t.Number)  # a mean excess e(250)
            return not is_a_point and name not in self.applied_in_section | self.in_chain.applied
        if name in self.in_chain.applied or t.name_of(content) or content in _USUAL_POINTS:
            return False
        letter = name.partition("_")[0]
        by_custom = letter in _FUNCTION_LETTERS or letter[:1].isupper()
        if name in self.in_chain.alone:
            return not (letter[:1].isupper() and name in self.applied_in_section)
        if name in self.applied_in_section or by_custom or not isinstance(content, t.Terms):
            return False
        return len(content.terms) > 1


def head_of(factor: t.Node) -> t.Node:
    """The F of F^n."""
    return factor.base if isinstance(factor, t.Power) else factor


def usage_of_chance(notation: Notation, trees: Sequence[t.Node]) -> Notation:
    """With the letters that the operators of a chain show to be random, or to be events."""
    random, events, conditioned, constants = set[str](), set[str](), set[str](), set[str]()
    operands = [operand for tree in trees for operand in operands_in(tree)]
    for tree in trees:
        constants |= _outside_operators(tree)
    for operator, content in operands:
        main, *given = split(content, "|")
        if operator == "P":
            named = {x for part in listed(main) for x in _events_in(part)}
            events |= named - set("XYZ") if is_relation(main) else named
        for part in (part for each in given for part in listed(each)):
            subject = split(part, *RELATION_SIGNS)[0]
            if head := head_in(subject):
                is_an_event = subject is part and head.letter in "ABCR"
                (events if is_an_event else conditioned).add(head.letter)
    for _, content in operands:
        letters = _operands_letters(content) - events
        capitals = {x for x in letters if is_capital(x)}
        random |= capitals - constants or capitals or _likeliest_variable(letters, conditioned)
    random |= {x for x in conditioned - events if is_capital(x) or x in _GREEK_VARIABLES}
    calls = [call for tree in trees for call in calls_in(tree)]
    for head, _ in calls:
        if head.index and head.letter in SUBSCRIPTED_LETTERS:
            random |= {x for x in _operands_letters(head.index) if is_capital(x) and x not in "FG"}
    return replace(
        notation,
        random=frozenset(random),
        events=frozenset(events),
        constants=frozenset(x for x in constants - random if is_capital(x))
        if operands
        else frozenset(),
        count=next(filter(None, map(_last_index, trees)), None),
        argument=t.name_of(split(call[1], ",", ";", "|")[0]) or ""
        if trees and (call := call_in(trees[0]))
        else "",
        has_joint_densities=any(
            head.name in ("f", "p", "pi")
            and isinstance(content, t.Joined)
            and set(content.joints) <= set(",|")
            for head, content in calls
        ),
    )


def _events_in(node: t.Node) -> set[str]:
    node = unbracketed(node)
    if isinstance(node, t.Joined):
        return set() if is_relation(node) else set().union(*map(_events_in, node.items))
    head = head_in(node)
    return {head.letter.removesuffix("bar")} if head else set()


def _operands_letters(node: t.Node) -> set[str]:
    """Without the names of operators and of functions."""
    functions = {
        head.letter
        for head, content in calls_in(node)
        if operator_of(head, content) or head.letter in "FGHf" or is_capital(head.label)
    }
    return (
        {part.name for part in t.walk(node) if isinstance(part, t.Letter)}
        - functions
        - {"E", "e", "pi", "I", "Phi"}
    )


def _likeliest_variable(letters: set[str], conditioned: set[str]) -> set[str]:
    """Of an operand with no capital, as in Var(η) or E[x²]."""
    return set(
        sorted(letters & conditioned or letters & _GREEK_VARIABLES or letters & set("xy"))[:2]
    )


def _outside_operators(node: t.Node) -> set[str]:
    """The letters that stand as numbers, outside any operator, subscript or function."""
    if isinstance(node, t.Letter):
        return {node.name}
    if isinstance(node, t.Subscript) or (
        isinstance(node, t.Apply)
        and operands_in(node)[:1]
        and operator_of(*call_in(node) or (Head(""), node))
    ):
        return set()
    parts = list(t.children(node))
    if isinstance(node, t.Adjacent):
        for first, second in pairwise(node.factors):
            if (head := head_in(first)) and (bracket := bracket_of(second)):
                hidden = [first, second] if operator_of(head, bracket.content) else [first]
                parts = [part for part in parts if not any(part is each for each in hidden)]
    return set().union(*map(_outside_operators, parts))


def _last_index(tree: t.Node) -> t.Node | None:
    """The n of X_1 + ⋯ + X_n, or of a sum from 1 to n."""
    for node in t.walk(tree):
        parts = t.children(node)
        if isinstance(node, t.Operator) and isinstance(node.upper, t.Letter):
            return node.upper
        if t.DOTS in parts[:-1]:
            indices = (x.index for x in t.walk(parts[-1]) if isinstance(x, t.Subscript))
            if found := next((x for x in indices if isinstance(x, t.Letter)), None):
                return found
    return None
