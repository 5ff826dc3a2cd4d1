"""What a text states of the ranges of its symbols, in formulas and in words."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from symrisk.latex import tree as t
from symrisk.notes.prose.chains import ARROWS, INEQUALITIES, Chain, Member
from symrisk.notes.prose.cues import Cue
from symrisk.notes.prose.sentences import Sentence, Word
from symrisk.notes.scope.bindings import INTEGER, REAL, Range

# Besides a range or a limit, a condition may say one of these of its left side.
FUNCTION, RESTRICTED, MENTIONED = "function", "?", "mentioned"
NEAR = 6  # sentences

_ZERO, _ONE = t.Number("0"), t.Number("1")
_KINDS = {
    Cue.INTEGER,
    Cue.REAL,
    Cue.POSITIVE,
    Cue.NEGATIVE,
    Cue.NONNEGATIVE,
    Cue.SPECIAL,
    Cue.FUNCTION,
}
_FILLERS = _KINDS | {Cue.IS, Cue.NUMBER, Cue.EVERY}

Statement = tuple[t.Node, str, t.Node | None]


@dataclass(frozen=True, eq=False)
class Condition:
    left: t.Node
    sign: str
    right: t.Node | None
    chain: Chain
    universal: bool  # it is part of "for every …"

    @cached_property
    def names(self) -> frozenset[str]:
        names = t.free_names(self.left) | (t.free_names(self.right) if self.right else set())
        return frozenset(names - {"e", "pi"})

    @property
    def is_range(self) -> bool:
        return self.sign in (*INEQUALITIES, INTEGER, REAL)

    @property
    def range(self) -> Range:
        return Range(self.left, self.sign, self.right)

    @property
    def mood(self) -> Cue | None:
        return self.chain.mood

    @property
    def sentence(self) -> Sentence:
        return self.chain.sentence


def conditions_in(sentence: Sentence) -> Iterator[Condition]:
    for chain in sentence.items:
        if isinstance(chain, Chain):
            universal = _is_universal(chain)
            for statement in (*_kinds(chain), *_relations(chain)):
                yield Condition(*statement, chain, universal)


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
    bounds, listed = is_condition(chain), listed_after(chain)
    head = chain.members[0]
    for step in chain.steps:
        left, sign, right = step.left.tree, step.relation, step.right.tree
        subjects = [left, *(listed_before(chain) if step.is_first else ())] if left else []
        if not (left and right):
            yield from ((node, RESTRICTED, None) for node in subjects if t.name_of(node))
        elif sign == "∈":
            yield from (
                condition for subject in subjects for condition in _membership(subject, right)
            )
        elif sign == "=" and step.stands_alone and head.name and listed:
            yield from (
                condition for node in subjects for condition in _enumeration(node, [right, *listed])
            )
        elif bounds or (sign in INEQUALITIES and step.left.name and len(step.names) == 1):
            yield from ((subject, sign, right) for subject in subjects)
            if step is chain.steps[-1] and step.right.name and not _list_goes_on(chain, listed):
                yield from ((left, sign, other) for other in listed if t.name_of(other))
        elif sign in ARROWS and step.left.name:
            yield left, sign, right
        elif step.stands_alone and sign not in ("=", ":=", "=:", "≡", "≈"):
            yield t.Joined((sign,), (left, right)), RESTRICTED, None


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
        case t.Marked(t.Word("ℝ"), "+" | "*"):  # authors differ on zero, so it is left out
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
    if cues & {Cue.NEGATIVE} and cues & {Cue.POSITIVE, Cue.NONNEGATIVE}:
        cues -= {Cue.NEGATIVE}
    following = chain.sentence.items[chain.position + 1 : chain.position + 6]
    if any(isinstance(x, Word) and x.text.startswith("binom") for x in following):
        cues -= {Cue.NEGATIVE}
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
            (Cue.NEGATIVE, "<", _ZERO),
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
