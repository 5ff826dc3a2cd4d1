"""The forms that have a meaning in probability: calls, operators, and the names of laws."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

from symrisk.latex import tree as t
from symrisk.notes.meaning.notation import bracket_of
from symrisk.notes.scene.phrases import Role, law_named
from symrisk.notes.text.cues import words_of

OPERATORS = {
    **dict.fromkeys(["E", "Ebb", "Esp"], "E"),
    **dict.fromkeys(["P", "Pr", "Prob"], "P"),
    **dict.fromkeys(["Var", "var", "V", "Vbb", "Vbm"], "Var"),
    **dict.fromkeys(["Cov", "cov"], "Cov"),
    **dict.fromkeys(["Corr", "corr", "Cor"], "Corr"),
    **dict.fromkeys(["SD", "sd", "Sd"], "SD"),
    **dict.fromkeys(["Sk", "Skew"], "Sk"),
}
RISK_MEASURES = {
    "VaR": "VaR",
    **dict.fromkeys(["TVaR", "AVaR", "CVaR", "ES"], "TVaR"),
    **dict.fromkeys(["CTE", "TCE"], "CTE"),
}

_TRANSFORMS = (Role.PGF, Role.CHARACTERISTIC, Role.MGF, Role.LAPLACE)
# What a letter is by custom when it stands alone, and when a variable is its subscript.
PLAIN_LETTERS = {
    "F": (Role.CDF,),
    "f": (Role.DENSITY,),
    "Fbar": (Role.TAIL,),
    "S": (Role.TAIL,),
    "M": (Role.MGF,),
    "h": (Role.HAZARD,),
}
SUBSCRIPTED_LETTERS = {
    **PLAIN_LETTERS,
    **dict.fromkeys(["G", "P", "Pcal", "g"], (Role.PGF,)),
    **dict.fromkeys(["L", "Lcal"], (Role.LAPLACE,)),
    **dict.fromkeys(["phi", "varphi", "psi"], _TRANSFORMS),
    **dict.fromkeys(["K", "kappa", "C"], (Role.CUMULANT,)),
    **dict.fromkeys(["h", "r"], (Role.HAZARD,)),
    "m": (Role.MGF, Role.PGF),
    "p": (Role.MASS,),
    "e": (Role.MEAN_EXCESS,),
    "pi": (Role.STOP_LOSS,),
    "Q": (Role.QUANTILE,),
}
CUSTOMARY_VARIABLES = frozenset(
    ["X", "Y", "Z", "N", "S", "T", "U", "V", "W", "xi", "Theta", "Lambda"]
)


@dataclass(frozen=True)
class Head:
    """What stands before the bracket of a call, such as F_X^{-1} or M''."""

    letter: str
    subscript: t.Subscript | None = None
    primes: int = 0
    exponent: t.Node | None = None
    convolution: str = ""  # its order, as written

    @cached_property
    def name(self) -> str:
        if self.subscript is None:
            return self.letter
        return t.name_of(replace(self.subscript, base=t.Letter(self.letter))) or ""

    @property
    def index(self) -> t.Node | None:
        return self.subscript.index if self.subscript else None

    @property
    def is_bare(self) -> bool:
        return not (self.primes or self.exponent or self.convolution)


@t.remembered
def head_in(node: t.Node) -> Head | None:
    match node:
        case t.Letter(name) | t.Word(name):
            return Head(name)
        case t.Subscript(base) if (head := head_in(base)) and head.subscript is None:
            return replace(head, subscript=node)
        case t.Power(base, exponent) if (head := head_in(base)) and head.exponent is None:
            return replace(head, exponent=exponent)
        case t.Marked(base, "'") if head := head_in(base):
            return replace(head, primes=head.primes + 1)
        case t.Marked(base, "←") if head := head_in(base):
            return replace(head, exponent=MINUS_ONE)
        case t.Marked(base, "bar") if head := head_in(base):
            return replace(head, letter=head.letter + "bar")
        case t.Marked(base, mark) if "*" in mark and mark != "*" and (head := head_in(base)):
            return replace(head, convolution=mark.strip("*(){}"))
    return None


MINUS_ONE = t.Terms(("-",), (t.Number("1"),))


def call_in(node: t.Node | None) -> tuple[Head, tuple[t.Node, ...]] | None:
    """The head and the arguments, if the node is f(x, y) and no more."""
    match node:
        case t.Adjacent((first, t.Bracket("()" | "[]" | "{}", content))) if head := head_in(first):
            return head, listed(content)
    return None


def listed(node: t.Node | None) -> tuple[t.Node, ...]:
    if isinstance(node, t.Joined) and set(node.joints) <= {",", ";"}:
        return node.items
    return (node,) if node else ()


def split(node: t.Node, *at: str) -> list[t.Node]:
    """The parts between some of the joints of a listing."""
    if not isinstance(node, t.Joined):
        return [node]
    cuts = [-1, *(n for n, joint in enumerate(node.joints) if joint in at), len(node.joints)]
    return [
        t.Joined(node.joints[a + 1 : b], node.items[a + 1 : b + 1]) if b > a + 1 else node.items[b]
        for a, b in pairwise(cuts)
    ]


def unbracketed(node: t.Node) -> t.Node:
    while isinstance(node, t.Bracket) and node.pair in ("()", "[]", "{}"):
        node = node.content
    return node


def stem_of(node: t.Node | None) -> str | None:
    """The X of X, X_i and X(t)."""
    if call := call_in(node):
        return call[0].letter
    return (node and (name := t.name_of(node)) and name.partition("_")[0]) or None


def may_be_random(stem: str | None) -> bool:
    return bool(stem) and (str(stem)[0].isupper() or stem in ("xi", "epsilon", "eta", "zeta"))


def operands(tree: t.Node) -> Iterator[t.Node]:
    """What stands inside each E, P, Var or VaR, and in the subscript of each F_X."""
    for node in t.walk(tree):
        if isinstance(node, t.Apply) and (head := head_in(node.function)):
            if head.letter in OPERATORS:
                yield node.argument
        elif isinstance(node, t.Adjacent):
            for first, following in pairwise(node.factors):
                if (head := head_in(first)) and (bracket := bracket_of(following)):
                    yield from _operand_of(head, bracket)


def _operand_of(head: Head, bracket: t.Bracket) -> Iterator[t.Node]:
    if head.letter in RISK_MEASURES:
        yield listed(bracket.content)[0]
    elif head.letter in OPERATORS and not head.subscript:
        if len(head.letter) > 1 or isinstance(bracket.content, t.Joined) == (head.letter == "P"):
            yield bracket.content
    elif head.letter in SUBSCRIPTED_LETTERS and head.index:
        yield head.index


@t.remembered
def randoms_in(tree: t.Node) -> tuple[str, ...]:
    """The stems that a formula uses for random variables. A retention M is none."""
    found: list[str] = []
    for operand in operands(tree):
        heads = {head.letter for node in t.walk(operand) for head in _called(node)}
        letters = list(_letters(operand))
        stems = [x for x in letters if may_be_random(x) and x not in ("E", "P", "Gamma")]
        stems = [x for x in stems if x not in heads or x in CUSTOMARY_VARIABLES - {"U", "V"}]
        if not stems and not isinstance(operand, t.Letter):  # some write E[x] for E[X]
            stems = [x for x in letters if x in ("x", "y")]
        found += [x for x in stems if x.partition("^")[0] in CUSTOMARY_VARIABLES] or stems[:1]
    return tuple(dict.fromkeys(found))


@t.remembered
def events_in(tree: t.Node) -> frozenset[str]:
    """The A and the B of P(A) and P(A ∩ B | C)."""
    calls = (call for node in t.walk(tree) for call in _probabilities(node))
    return frozenset(name for content in calls for name in _events(content))


def _probabilities(node: t.Node) -> Iterator[t.Node]:
    for first, following in pairwise(node.factors if isinstance(node, t.Adjacent) else ()):
        if first in (t.Letter("P"), t.Word("Pr")) and (bracket := bracket_of(following)):
            yield bracket.content


def _events(node: t.Node) -> Iterator[str]:
    if isinstance(node, t.Joined) and set(node.joints) <= {"|", "∩", "∪"}:
        yield from (name for item in node.items for name in _events(item))
    elif (name := t.name_of(complemented(node) or node)) and name[0] in "ABCDGHR":
        yield name.removesuffix("bar")


def complemented(node: t.Node) -> t.Node | None:
    """The A of A^c and of Ā."""
    if isinstance(node, t.Letter) and node.name.endswith("bar"):
        return t.Letter(node.name.removesuffix("bar"))
    return node.base if isinstance(node, t.Power) and node.exponent == t.Letter("c") else None


def _letters(node: t.Node) -> Iterator[str]:
    if isinstance(node, t.Letter | t.Marked) and (name := t.name_of(node)) and name[-1] != "'":
        yield name
    else:
        for child in t.children(node):
            yield from _letters(child)


def _called(node: t.Node) -> Iterator[Head]:
    for first, following in pairwise(node.factors if isinstance(node, t.Adjacent) else ()):
        if bracket_of(following) and (head := head_in(first)):
            yield head


@t.remembered
def has_operands(tree: t.Node) -> bool:
    return next(operands(tree), None) is not None


def law_in(node: t.Node | None) -> tuple[str | None, tuple[t.Node, ...]] | None:
    """The name and the parameters, if the node has the form of a law. An unknown name is None."""
    match node:
        case t.Apply(t.Word(name), t.Bracket(_, content)):
            return law_named(name.lower()), listed(content)
        case t.Adjacent((*front, t.Bracket(_, content))) if spelled := _spelled(front):
            return law_named(spelled), listed(content)
        case t.Power(t.Subscript(t.Letter("chi"), _, degrees), t.Number("2")) if degrees:
            return "chi-squared", (degrees,)
    return None


def _spelled(parts: Sequence[t.Node]) -> str | None:
    heads = [head_in(part) for part in parts]
    if not all(head and not head.subscript and not head.primes for head in heads):
        return None
    name = "".join(words_of("".join(head.letter for head in heads if head))).lower()
    return re.sub(r"(?<=\w)cal(?=\w)", "", name)


def indexed(stem: str, index: str) -> t.Subscript:
    return t.Subscript(t.Letter(stem), index, t.Letter(index))


def operated(name: str, operand: t.Node) -> t.Node:
    return t.Apply(t.Word(name), t.Bracket("[]", operand))
