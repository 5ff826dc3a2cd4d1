"""The syntax tree of a member.

It records what is written, not what is meant: `\\lambda(t-s)` is two factors side by side, and the
text around it decides whether that is a product.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import wraps
from typing import Any, TypeVar, cast

Question = TypeVar("Question", bound=Callable[..., Any])


class _Remembering:
    """Room, outside `vars`, for what is asked of a node again at each reading."""

    __slots__ = ("_answers",)

    def __getstate__(self) -> dict[str, Any]:
        return vars(self)


def remembered(question: Question) -> Question:
    """A question about a node, which each node answers only once."""

    @wraps(question)
    def recalled(node: _Remembering) -> Any:
        if (answers := getattr(node, "_answers", None)) is None:
            object.__setattr__(node, "_answers", answers := {})
        if question not in answers:
            answers[question] = question(node)
        return answers[question]

    return cast(Question, recalled)


@dataclass(frozen=True)
class Node(_Remembering):
    span: tuple[int, int] = field(default=(0, 0), compare=False, repr=False, kw_only=True)


@dataclass(frozen=True)
class Number(Node):
    text: str


@dataclass(frozen=True)
class Letter(Node):
    name: str


@dataclass(frozen=True)
class Word(Node):
    """A name of several letters, or a sign that stands alone: Var, premium, ∞, …"""

    name: str


@dataclass(frozen=True)
class Subscript(Node):
    base: Node
    label: str
    index: Node | None  # None where the label is no expression


@dataclass(frozen=True)
class Power(Node):
    base: Node
    exponent: Node


@dataclass(frozen=True)
class Marked(Node):
    """n!, 5%, f', x^+, r^*, F^{*n}, or an accent over an expression."""

    base: Node
    mark: str


@dataclass(frozen=True)
class Terms(Node):
    signs: tuple[str, ...]
    terms: tuple[Node, ...]


@dataclass(frozen=True)
class Times(Node):
    """A product with its signs written."""

    factors: tuple[Node, ...]


@dataclass(frozen=True)
class Adjacent(Node):
    """Factors side by side."""

    factors: tuple[Node, ...]


@dataclass(frozen=True)
class Joined(Node):
    """Items with commas, relations, a bar, ∧, ∘ or the like between them."""

    joints: tuple[str, ...]
    items: tuple[Node, ...]


@dataclass(frozen=True)
class Fraction(Node):
    above: Node
    below: Node


@dataclass(frozen=True)
class Binomial(Node):
    above: Node
    below: Node


@dataclass(frozen=True)
class Root(Node):
    radicand: Node
    degree: Node | None = None


@dataclass(frozen=True)
class Bracket(Node):
    pair: str  # "()", "[)", "{}", "||", "⌊⌋"
    content: Node


@dataclass(frozen=True)
class Apply(Node):
    function: Node  # a word, perhaps with scripts
    argument: Node


@dataclass(frozen=True)
class Operator(Node):
    """A sum, a product, a limit or an extremum."""

    name: str
    lower: Node | None
    upper: Node | None
    body: Node


@dataclass(frozen=True)
class Integral(Node):
    lower: Node | None
    upper: Node | None
    body: Node
    differential: Node | None  # what follows the d


@dataclass(frozen=True)
class Derivative(Node):
    body: Node
    variable: Node
    order: Node | None


@dataclass(frozen=True)
class Evaluation(Node):
    """A bar or a bracket with the points at which to evaluate."""

    body: Node
    lower: Node
    upper: Node | None


@dataclass(frozen=True)
class Cases(Node):
    values: tuple[Node, ...]
    conditions: tuple[Node, ...]  # a word, where the condition is "otherwise"


@dataclass(frozen=True)
class Matrix(Node):
    environment: str
    columns: int
    entries: tuple[Node, ...]


DOTS = Word("…")
INFINITY = Word("∞")


def at_place(node: Node, span: tuple[int, int]) -> Node:
    """As `replace(node, span=span)`, but several times as fast."""
    moved = object.__new__(type(node))
    vars(moved).update(vars(node), span=span)
    return moved


@remembered
def children(node: Node) -> tuple[Node, ...]:
    found: list[Node] = []
    for value in vars(node).values():
        if isinstance(value, Node):
            found.append(value)
        elif type(value) is tuple and value and isinstance(value[0], Node):
            found += value
    return tuple(found)


def with_children(node: Node, new: Iterable[Node]) -> Node:
    """A copy of `node` with others in the place of its children, in the same order."""
    following, copy = iter(new), object.__new__(type(node))
    for name, value in vars(node).items():
        if isinstance(value, Node):
            value = next(following)
        elif type(value) is tuple and value and isinstance(value[0], Node):
            value = tuple(next(following) for _ in value)
        vars(copy)[name] = value
    return copy


def walk(node: Node) -> Iterator[Node]:
    waiting = [node]
    while waiting:
        yield (node := waiting.pop())
        waiting.extend(children(node))


def depth_of(node: Node) -> int:
    depth, level = 0, [node]
    while level:
        depth, level = depth + 1, [child for parent in level for child in children(parent)]
    return depth


def name_of(node: Node | None) -> str | None:
    """The name of a letter with its subscripts and decorations, if `node` is no more than that."""
    if type(node) is Letter:
        return node.name
    return _decorated_name(node) if isinstance(node, (Subscript, Marked)) else None


@remembered
def _decorated_name(node: Subscript | Marked) -> str | None:
    match node:
        case Subscript(base, label) if stem := name_of(base):
            return f"{stem}_{label}" if label.isalnum() else f"{stem}_{{{label}}}"
        case Marked(base, mark) if mark in ("*", "†", "'") or mark[0] == "^":
            return (stem := name_of(base)) and stem + mark
    return None


def bound_name(node: Node) -> str | None:
    """The variable that an operator or an integral binds."""
    match node:
        case Integral(differential=variable):
            return name_of(variable)
        case Operator(lower=Joined(joints, items)):
            return name_of(items[1] if len(joints) == 2 and "," not in joints else items[0])
        case Operator(lower=variable):
            return name_of(variable)
        case Evaluation(lower=Joined(("=",), (variable, _))):
            return name_of(variable)
    return None


@remembered
def free_names(node: Node) -> frozenset[str]:
    """The names that occur unbound. Those in a subscript count: a_n depends on n."""
    return frozenset(_unbound(node))


def _unbound(node: Node) -> set[str]:
    if isinstance(node, Letter):
        return {node.name}
    if name := name_of(node):
        indices = (n.index for n in walk(node) if isinstance(n, Subscript) and n.index)
        return {name}.union(*map(free_names, indices))
    names = set().union(*map(free_names, children(node))) - {bound_name(node)}
    if isinstance(node, Integral):  # the x in ∫₀ˣ f(x) dx, or in an antiderivative, is free
        limits = (node.lower or node.differential, node.upper)
        names = names.union(*(free_names(limit) for limit in limits if limit))
    return names
