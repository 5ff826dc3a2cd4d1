"""The forms in a syntax tree that have a meaning of their own: calls, operators and laws."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

from symrisk.latex import tree as t
from symrisk.latex.vocabulary import BINDERS, FUNCTIONS
from symrisk.notes.scope.bindings import NamedLaw, Role
from symrisk.notes.scope.families import family_named

OPERATORS = {
    **dict.fromkeys(["E", "Ebb", "Esp"], "E"),
    **dict.fromkeys(["P", "Pr", "Prob", "pr", "prob"], "P"),
    **dict.fromkeys(["Var", "var", "VAR", "V", "Vbb", "Vbm", "Vcal"], "Var"),
    **dict.fromkeys(["Cov", "cov", "COV"], "Cov"),
    **dict.fromkeys(["Corr", "corr", "Cor"], "Corr"),
    **dict.fromkeys(["SD", "sd", "Sd"], "SD"),
    **dict.fromkeys(["Sk", "Skew", "skew"], "Sk"),
    "VaR": "VaR",
    **dict.fromkeys(["TVaR", "TvaR", "AVaR", "CVaR", "ES"], "TVaR"),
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
    "p": (Role.MASS,),
}
SUBSCRIPTED_LETTERS = {
    **PLAIN_LETTERS,
    **dict.fromkeys(["G", "P", "Pcal", "Pr", "g"], (Role.PGF,)),
    **dict.fromkeys(["L", "Lcal"], (Role.LAPLACE,)),
    **dict.fromkeys(["phi", "varphi", "psi"], _TRANSFORMS),
    **dict.fromkeys(["K", "kappa", "C"], (Role.CUMULANT,)),
    **dict.fromkeys(["h", "r"], (Role.HAZARD,)),
    "m": (Role.MGF, Role.PGF),
    "e": (Role.MEAN_EXCESS,),
    "pi": (Role.STOP_LOSS,),
    "Q": (Role.QUANTILE,),
}
RUNNING_LETTERS = frozenset("ijknstuxyz")  # what is said of one of these soon lapses
RELATION_SIGNS = ("=", "≠", "<", "≤", ">", "≥", "∈", "∉")
_INVERSE = t.Terms(("-",), (t.Number("1"),))


@dataclass(frozen=True)
class Head:
    """A letter or a word with its scripts, such as X_i, F_X^{-1} or M''."""

    letter: str
    index: t.Node | None = None
    label: str = ""  # the subscript as it is spelled
    primes: int = 0
    exponent: t.Node | None = None
    mark: str = ""  # "←" for an inverse, "*n" for a convolution, "^L", …

    @property
    def name(self) -> str:
        """As `tree.name_of` spells it, without the primes and the exponent."""
        script = f"_{self.label}" if self.label.isalnum() else f"_{{{self.label}}}"
        return self.stem + script * bool(self.label)

    @property
    def stem(self) -> str:
        return self.letter + self.mark * (self.mark in ("*", "†") or self.mark[:1] == "^")

    @property
    def is_bare(self) -> bool:
        return not (self.primes or self.exponent) and self.stem == self.letter + self.mark


@t.remembered
def head_in(node: t.Node) -> Head | None:
    match node:
        case t.Letter(name) | t.Word(name) if name and name not in "∞…·∂#":
            return Head(name)
        case t.Subscript(base, label, index) if (head := head_in(base)) and not head.label:
            return replace(head, index=index, label=label)
        case t.Marked(base, "'") if head := head_in(base):
            return replace(head, primes=head.primes + 1)
        case t.Marked(base, mark) if (head := head_in(base)) and not head.mark:
            return replace(head, mark=mark) if mark[0] in "*†←^" or mark[-1] == "*" else None
        case t.Power(base, exponent) if (head := head_in(base)) and not head.exponent:
            is_inverse = unbracketed(exponent) == _INVERSE
            return replace(head, mark="←") if is_inverse else replace(head, exponent=exponent)
    return None


def unbracketed(node: t.Node) -> t.Node:
    while isinstance(node, t.Bracket) and node.pair in ("()", "[]", "{}"):
        node = node.content
    return node


def bracket_of(factor: t.Node | None) -> t.Bracket | None:
    """The bracket that a factor begins with: that of (x), (x)^2 or (x)!."""
    while isinstance(factor, t.Power | t.Marked):
        factor = factor.base
    return factor if isinstance(factor, t.Bracket) and factor.pair[0] in "([{" else None


def split(node: t.Node, *joints: str) -> list[t.Node]:
    """The parts between these joints, each with its other joints as they were."""
    if not isinstance(node, t.Joined):
        return [node]
    cuts = [-1, *(n for n, joint in enumerate(node.joints) if joint in joints), len(node.joints)]
    return [
        t.Joined(node.joints[a + 1 : b], node.items[a + 1 : b + 1]) if b > a + 1 else node.items[b]
        for a, b in pairwise(cuts)
    ]


def listed(node: t.Node | None) -> list[t.Node]:
    return split(node, ",", ";") if node else []


def call_in(node: t.Node | None) -> tuple[Head, t.Node] | None:
    """The head and all that is in the bracket, if `node` is no more than f(…) or E[…]."""
    return _call(node) if isinstance(node, t.Adjacent | t.Apply) else None


@t.remembered
def _call(node: t.Node) -> tuple[Head, t.Node] | None:
    match node:
        case t.Adjacent((function, t.Bracket("()" | "[]" | "{}", content))) if head := head_in(
            function
        ):
            return head, content
        case t.Apply(function, argument) if head := head_in(function):
            is_grouped = isinstance(argument, t.Bracket) and argument.pair in ("()", "[]", "{}")
            return head, argument.content if is_grouped and isinstance(
                argument, t.Bracket
            ) else argument
    return None


def calls_in(node: t.Node) -> Iterator[tuple[Head, t.Node]]:
    for part in t.walk(node):
        if isinstance(part, t.Apply) and (call := call_in(part)):
            yield call
        for first, second in pairwise(part.factors) if isinstance(part, t.Adjacent) else ():
            if (head := head_in(first)) and (bracket := bracket_of(second)):
                yield head, bracket.content


def is_capital(letter: str) -> bool:
    return letter[:1].isupper() and letter not in ("Gamma", "Phi")


def is_relation(node: t.Node) -> bool:
    return isinstance(node, t.Joined) and any(joint in RELATION_SIGNS for joint in node.joints)


def operator_of(head: Head, content: t.Node) -> str | None:
    """ "E", "P", "Var" and so on. P(t) is a premium, and V(x) some function."""
    operator = OPERATORS.get(head.letter)
    if not operator or head.primes or head.mark:
        return None
    if head.letter in ("P", "V") or (operator == "P" and head.label):
        words = any(isinstance(n, t.Word) and n.name not in FUNCTIONS for n in t.walk(content))
        has_relation = any(map(is_relation, t.walk(content)))
        has_subject = head.index is not None and is_capital(head.label)
        is_random = any(map(is_capital, letters_in(content))) and not has_subject
        return operator if has_relation or (words and not head.label) or is_random else None
    return operator


@t.remembered
def operands_in(node: t.Node) -> tuple[tuple[str, t.Node], ...]:
    """Each operator of probability, with what it is applied to."""
    found = ((operator_of(head, content), content) for head, content in calls_in(node))
    return tuple((operator, content) for operator, content in found if operator)


@t.remembered
def letters_in(node: t.Node) -> frozenset[str]:
    """Each letter, and each word that is no elementary function, without scripts."""
    if isinstance(node, t.Letter) or (isinstance(node, t.Word) and is_a_name(node)):
        return frozenset([node.name])
    return frozenset().union(*map(letters_in, t.children(node)))


def is_a_name(word: t.Word) -> bool:
    return word.name[:1].isalpha() and word.name not in FUNCTIONS | BINDERS


@t.remembered
def is_explicit(tree: t.Node) -> bool:
    """Whether a member has no term such as f(x) or E[X]."""
    if any(isinstance(node, t.Word) and is_a_name(node) for node in t.walk(tree)):
        return False
    return all(
        head.letter in FUNCTIONS | BINDERS | {"Gamma"}
        or isinstance(content, t.Terms | t.Fraction)
        or head.exponent
        for head, content in calls_in(tree)
    )


def law_in(node: t.Node | None, subject: t.Node | None = None) -> NamedLaw | None:
    """The law that a member such as `Exp(1/2)` or `Gamma(shape=2, rate=3)` names."""
    match node:
        case t.Adjacent((*name, t.Bracket("()" | "[]", content))):
            spelled = "".join(map(text_of, name))
        case t.Apply(function, argument):
            spelled, content = text_of(function), unbracketed(argument)
        case t.Power(t.Subscript(t.Letter("chi"), _, content), _) | t.Subscript(
            t.Power(t.Letter("chi")), _, content
        ) if content:
            spelled, content = "chi", unbracketed(content)
        case t.Word(spelled) if len(spelled) > 3:
            content = None
        case _:
            return None
    if (
        spelled in OPERATORS
        and content
        and (is_relation(content) or any(map(is_capital, letters_in(content))))
    ):
        return None
    if spelled in ("N", "U") and len(listed(content)) != 2:  # N(t) is a process
        return None
    plain = unicodedata.normalize("NFD", spelled.lower())
    if not (family := family_named(re.sub("[^a-z]", "", plain))):
        return None
    return NamedLaw(subject, family, tuple(map(_parameter, listed(content))))


def _parameter(node: t.Node) -> tuple[str, t.Node]:
    if isinstance(node, t.Joined) and node.joints[0] == "=":
        keyword = re.sub(r"\W", "", text_of(node.items[0]))
        return keyword * (len(keyword) > 1 and keyword != "sigma2"), node.items[-1]
    return "", node


@t.remembered
def text_of(node: t.Node) -> str:
    """A plain spelling, which is the same for terms that differ only in the shape of brackets."""
    parts = [text_of(child) for child in t.children(node)]
    match node:
        case t.Number(text) | t.Letter(text) | t.Word(text):
            return {"Pr": "P", "var": "Var", "cov": "Cov"}.get(text, text)
        case t.Subscript(_, label):
            script = parts[1] if len(parts) > 1 else label
            return f"{parts[0]}_{script}" if script.isalnum() else f"{parts[0]}_{{{script}}}"
        case t.Power():
            return f"{parts[0]}^{parts[1]}" if parts[1].isalnum() else f"{parts[0]}^{{{parts[1]}}}"
        case t.Marked(_, mark):
            return parts[0] + mark if len(mark) < 3 else f"{mark}({parts[0]})"
        case t.Terms(signs):
            return "".join(sign + part for sign, part in zip(signs, parts, strict=True))
        case t.Times() | t.Adjacent():
            return re.sub(r" (?=\()", "", " ".join(parts))
        case t.Joined(joints):
            return "".join(a + b for a, b in zip(parts, (*joints, ""), strict=True))
        case t.Fraction():
            return "/".join(part if part.isalnum() else f"({part})" for part in parts)
        case t.Bracket(pair):
            return f"({parts[0]})" if pair in ("[]", "{}") else pair[0] + parts[0] + pair[1]
        case t.Apply(_, argument):
            return parts[0] + (parts[1] if isinstance(argument, t.Bracket) else f"({parts[1]})")
    return f"{getattr(node, 'name', type(node).__name__)}({'; '.join(parts)})"


def replaced(node: t.Node, old: t.Node, new: t.Node) -> t.Node:
    if node == old:
        return new
    return t.with_children(node, (replaced(child, old, new) for child in t.children(node)))
