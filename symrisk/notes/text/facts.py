"""What a text states about its symbols: ranges, kinds of number, values and definitions."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from symrisk.latex import tree as t
from symrisk.latex.vocabulary import BINDERS, FUNCTIONS
from symrisk.notes.documents.source import Source
from symrisk.notes.text.chains import ARROWS, INEQUALITIES, Chain, Member, Step
from symrisk.notes.text.cues import Cue
from symrisk.notes.text.sentences import Sentence, Word

# Besides the relations, a fact may say one of these of its left side.
INTEGER, REAL, FUNCTION, RESTRICTED, MENTIONED = "integer", "real", "function", "?", "mentioned"

LAW = "∼"
NEAR = 6  # sentences

_ZERO, _ONE = t.Number("0"), t.Number("1")
_KINDS = {Cue.INTEGER, Cue.REAL, Cue.POSITIVE, Cue.NONNEGATIVE, Cue.SPECIAL, Cue.FUNCTION}
_FILLERS = _KINDS | {Cue.IS, Cue.NUMBER, Cue.EVERY}

Statement = tuple[t.Node, str, t.Node | None]


@dataclass(frozen=True, eq=False)
class Fact:
    left: t.Node
    sign: str
    right: t.Node | None
    chain: Chain
    universal: bool  # it is part of "for every …"

    @cached_property
    def names(self) -> frozenset[str]:
        names = t.free_names(self.left) | (t.free_names(self.right) if self.right else set())
        return frozenset(names - ({"e", "pi"} - {self.defined}))

    @property
    def defined(self) -> str | None:
        """The symbol to which it gives a value."""
        return t.name_of(self.left) if self.sign == "=" else None

    @property
    def is_range(self) -> bool:
        return self.sign in (*INEQUALITIES, INTEGER, REAL)

    @cached_property
    def is_explicit(self) -> bool:
        """F(x) = 1 - x^a is not: it says what F is, and nothing of x and a."""
        return all(map(is_explicit, filter(None, (self.left, self.right))))

    @property
    def is_value(self) -> bool:
        return self.sign == "=" and len(self.names) == 1

    @property
    def is_constraint(self) -> bool:
        """An equation among symbols that defines none of them, as p + q = 1 is."""
        return self.sign == "=" and not self.defined and self.is_explicit

    @property
    def mood(self) -> Cue | None:
        return self.chain.mood

    @property
    def sentence(self) -> Sentence:
        return self.chain.sentence

    @property
    def source(self) -> Source:
        return self.chain.members[0].source

    def is_near(self, step: Step) -> bool:
        distance = step.chain.sentence.number - self.sentence.number
        return self.sentence.block == step.sentence.block and distance <= NEAR

    @property
    def line(self) -> int:
        return self.source.place(self.chain.members[0].start).line


@t.remembered
def is_explicit(tree: t.Node) -> bool:
    """Whether a member has no term such as f(x) or E[X]."""
    return not any(map(_is_unknown_term, t.walk(tree)))


def _is_unknown_term(node: t.Node) -> bool:
    if isinstance(node, t.Adjacent):
        return any(
            t.name_of(head) not in (None, "Gamma")
            and isinstance(bracket, t.Bracket)
            and not isinstance(bracket.content, t.Terms)
            for head, bracket in pairwise(node.factors)
        )
    return isinstance(node, t.Word) and node.name not in FUNCTIONS | BINDERS | {"∞", "…"}


def facts_in(sentence: Sentence) -> Iterator[Fact]:
    for chain in sentence.items:
        if isinstance(chain, Chain):
            universal = _is_universal(chain)
            for statement in (*_kinds(chain), *_relations(chain)):
                yield Fact(*statement, chain, universal)


def is_condition(chain: Chain) -> bool:
    """Whether a chain of inequalities states a range, as 0 < s < t does, and claims nothing."""
    if not chain.steps or any(step.relation not in INEQUALITIES for step in chain.steps):
        return False
    if chain.mood and any(member.names for member in chain.members):
        return True
    return all(
        _bounds(step.left, step.right) or _bounds(step.right, step.left) for step in chain.steps
    )


def _bounds(member: Member, bound: Member) -> bool:
    """Whether `member` is x or |x|, for an x that `bound` does not hold."""
    tree = member.tree
    name = t.name_of(tree.content if isinstance(tree, t.Bracket) else tree)
    return name is not None and name not in ("e", "pi") and name not in bound.names


def _relations(chain: Chain) -> Iterator[Statement]:
    condition, listed = is_condition(chain), listed_after(chain)
    head = chain.members[0]
    for step in chain.steps:
        left, sign, right = step.left.tree, step.relation, step.right.tree
        subjects = [left, *(listed_before(chain) if step.is_first else ())] if left else []
        if not (left and right):
            yield from ((node, RESTRICTED, None) for node in subjects if t.name_of(node))
        elif sign == "∈":
            yield from (fact for subject in subjects for fact in _membership(subject, right))
        elif sign == "=" and step.stands_alone and head.name and listed:
            yield from (fact for node in subjects for fact in _enumeration(node, [right, *listed]))
        elif condition or (sign in INEQUALITIES and step.left.name and len(step.names) == 1):
            yield from ((subject, sign, right) for subject in subjects)
            if step is chain.steps[-1] and step.right.name and not _list_goes_on(chain, listed):
                yield from ((left, sign, other) for other in listed if t.name_of(other))
        elif sign in ARROWS and step.left.name:
            yield left, sign, right
        elif sign in ("=", ":=", "=:", "≡", "≈"):
            if head.tree and head.name and head.name not in step.right.names:
                yield head.tree, "=", right
            elif step.right.name and step.right.name not in step.left.names:
                yield right, "=", left
            elif step.stands_alone and (chain.mood or step.left.names != step.right.names):
                yield left, "=", right
        elif step.stands_alone:
            yield t.Joined((sign,), (left, right)), RESTRICTED, None
            yield from [(left, LAW, right)] * (sign == LAW)


def listed_before(chain: Chain) -> list[t.Node]:
    """The a and the b of "a, b, c > 0"."""
    items, index, listed = chain.sentence.items, chain.position, list[t.Node]()
    while index >= 2 and _is_comma(items[index - 1]) and len(listed) < 20:
        index -= 2
        before = items[index]
        if not (isinstance(before, Chain) and before.is_mention and chain.members[0].name):
            break
        if not (before.members[0].name and before.formula is chain.formula):
            break
        listed += filter(None, [before.members[0].tree])
    return listed


def listed_after(chain: Chain) -> list[t.Node]:
    """The 1, the 2 and the dots of "k = 0, 1, 2, …"."""
    items, index, listed = chain.sentence.items, chain.position + 1, list[t.Node]()
    while index + 1 < len(items) and _is_comma(items[index]) and len(listed) < 20:
        after = items[index + 1]
        if not (isinstance(after, Chain) and after.is_mention and after.members[0].tree):
            break
        if after.formula is not chain.formula:
            break
        listed.append(after.members[0].tree)
        index += 2
    return listed


def _list_goes_on(chain: Chain, listed: Sequence[t.Node]) -> bool:
    """The q of "0 < p, q" belongs to p, but that of "0 < p, q, r > 1" belongs to r."""
    comma, *rest = chain.sentence.items[chain.position + 2 * len(listed) + 1 :][:2] or [Word("")]
    return _is_comma(comma) and any(
        isinstance(x, Chain) and x.formula is chain.formula for x in rest
    )


def _is_comma(item: Word | Chain) -> bool:
    return isinstance(item, Word) and item.text == ","


def _enumeration(subject: t.Node, values: Sequence[t.Node]) -> Iterator[Statement]:
    whole = [int(v.text) for v in values[:2] if isinstance(v, t.Number) and v.text[:9].isdigit()]
    dotted = any(t.DOTS in t.walk(value) for value in values)
    if not dotted or (len(whole) == 2 and whole[1] - whole[0] != 1) or values[0] == t.DOTS:
        yield subject, RESTRICTED, None
        return
    yield subject, INTEGER, None
    descending = isinstance(values[0], t.Terms) and values[0].signs == ("-",)
    yield (subject, RESTRICTED, None) if descending else (subject, "≥", values[0])
    if t.DOTS not in t.walk(values[-1]):
        yield subject, "≤", values[-1]


def _membership(subject: t.Node, where: t.Node) -> Iterator[Statement]:
    match where:
        case t.Bracket("()" | "[]" | "(]" | "[)" as pair, t.Joined(("," | ";",), (low, high))):
            yield subject, REAL, None
            yield subject, "≥" if pair[0] == "[" else ">", low
            yield subject, "≤" if pair[1] == "]" else "<", high
        case t.Bracket("{}", t.Joined(joints, values)) if set(joints) == {","}:
            yield from _enumeration(subject, values)
        case t.Word("ℝ"):
            yield subject, REAL, None
        case t.Word("ℤ"):
            yield subject, INTEGER, None
        case t.Marked(t.Word("ℝ"), "+"):  # authors differ on zero, so it is left out
            yield subject, ">", _ZERO
        case t.Subscript(t.Word("ℕ"), "0"):
            yield subject, INTEGER, None
            yield subject, "≥", _ZERO
        case t.Word("ℕ") | t.Marked(t.Word("ℕ"), "*" | "+") | t.Marked(t.Word("ℤ"), "+"):
            yield subject, INTEGER, None
            yield subject, "≥", _ONE
        case _:
            yield subject, RESTRICTED, None


def _kinds(chain: Chain) -> Iterator[Statement]:
    """From "every positive integer n" and "let n be a positive integer"."""
    cues = _run_of_cues(chain, -1) | (after := _run_of_cues(chain, +1))
    if Cue.IS not in after and Cue.FUNCTION in after:  # "the n functions"
        cues.discard(Cue.FUNCTION)
    bounds_only = all(step.relation in (*INEQUALITIES, "∈") for step in chain.steps)
    for member in chain.members if bounds_only else chain.members[:1]:
        if not (member.tree and member.name):
            continue
        if chain.is_mention:
            yield member.tree, MENTIONED, None
        for cue, sign, bound in (
            (Cue.INTEGER, INTEGER, None),
            (Cue.REAL, REAL, None),
            (Cue.POSITIVE, ">", _ZERO),
            (Cue.NONNEGATIVE, "≥", _ZERO),
            (Cue.SPECIAL, RESTRICTED, None),
            (Cue.FUNCTION, FUNCTION, None),
        ):
            if cue in cues:
                yield member.tree, sign, bound


def _run_of_cues(chain: Chain, direction: int) -> set[Cue]:
    """The words of kind that stand next to a symbol, or to a list of which it is one."""
    items, cues = chain.sentence.items, set[Cue]()
    for index in range(chain.position + direction, chain.position + 12 * direction, direction):
        if not 0 <= index < len(items):
            break
        item = items[index]
        if isinstance(item, Word) and item.cues & _FILLERS:
            if direction < 0 and Cue.IS in item.cues and not cues:
                break
            cues |= item.cues
        elif cues and isinstance(item, Word) and Cue.NOT in item.cues:
            return {Cue.SPECIAL}
        elif cues or not _continues_a_list(items, index):
            break
    return cues


def _continues_a_list(items: Sequence[Word | Chain], index: int) -> bool:
    """Whether the item is a lone symbol, or the comma or the "and" that follows one."""
    item = items[index]
    if isinstance(item, Chain):
        return item.is_mention and bool(item.members[0].name)
    joins = item.text == "," or Cue.AND in item.cues
    before = items[index - 1] if index else item
    return joins and isinstance(before, Chain) and _continues_a_list(items, index - 1)


def _is_universal(chain: Chain) -> bool:
    """Whether "every" governs it, as in "for every claim size x > 0 and m > 0"."""
    items, plain_words = chain.sentence.items, 0
    for item in reversed(items[max(0, chain.position - 14) : chain.position]):
        if isinstance(item, Chain):
            if item.displayed != chain.displayed or any(s.relation == "=" for s in item.steps):
                break
        elif Cue.EVERY in item.cues:
            return True
        elif (
            item.cues & {Cue.ASSERT, Cue.THEN, Cue.SUPPOSE, Cue.SEEK, Cue.COMMON}
            or (plain_words := plain_words + (not item.cues and item.text != ",")) > 2
        ):
            break
    return Cue.EVERY in _run_of_cues(chain, +1)
