"""What the surrounding text has shown about its letters and its numbers."""

from collections.abc import Container, Iterable
from dataclasses import dataclass, field

from symrisk.latex import tree as t

# By custom these are functions, unless a formula shows otherwise.
_FUNCTION_LETTERS = frozenset(["f", "g", "h", "phi", "varphi", "psi"])


_USUAL_POINTS = (t.Number("0"), t.Number("1"))


@dataclass
class Usage:
    """Which letters stand alone, and which are applied as in λ(t)."""

    alone: set[str] = field(default_factory=set)
    applied: set[str] = field(default_factory=set)
    numbers: set[str | None] = field(default_factory=set)  # as d is in x − d or in S(d)

    def observe(self, trees: Iterable[t.Node | None]) -> "Usage":
        for tree in filter(None, trees):
            self._observe(tree)
        return self

    def _observe(self, node: t.Node) -> None:
        if name := t.name_of(node):
            self.alone.add(name)
        elif isinstance(node, t.Terms | t.Bracket):
            for child in t.children(node):
                self.numbers.add(t.name_of(child))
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
    variables: Container[str] = frozenset()  # of e, π and i: those that the text uses as symbols
    integration_variables: tuple[str, ...] = ()
    decimal_marks: str = "."  # those that the numbers of the step allow, the likelier first
    marks_in_doubt: bool = False  # the document leaves it open which one its author uses
    logarithm_is_natural: bool = False
    sequences: frozenset[str] = frozenset()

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


def bracket_of(factor: t.Node | None) -> t.Bracket | None:
    """The bracket that a factor begins with: that of (x), (x)^2 or (x)!."""
    while isinstance(factor, t.Power | t.Marked):
        factor = factor.base
    is_bracket = isinstance(factor, t.Bracket) and factor.pair[0] in "([{"
    return factor if is_bracket and isinstance(factor, t.Bracket) else None
