"""A formula that stands elsewhere in its document with one sign, digit or power changed."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from symrisk.latex import tree as t
from symrisk.notes.examine.copies import leaves
from symrisk.notes.examine.evidence import Basis, Examined, Failure, Repair
from symrisk.notes.prose.chains import Step
from symrisk.notes.repair.edits import Editor, Kind
from symrisk.notes.scope.patterns import text_of

_CHANGEABLE = re.compile(r"[+-]|\^2|\d+|[{}() ]")
_LEAVES, _LEAVES_ALONE, _MOST_LEAVES = 6, 11, 250  # with the same head, and without


def restated(steps: Sequence[tuple[Step, Examined]]) -> Iterator[tuple[Step, Examined]]:
    """Of two that differ, the one that is not confirmed, or else the later, is in doubt."""
    alike: dict[str, list[tuple[Step, Examined]]] = defaultdict(list)
    for step, result in steps:
        tree = step.right.tree
        if tree and step.relation == "=" and _LEAVES <= leaves(tree) <= _MOST_LEAVES:
            alike[_CHANGEABLE.sub("", text_of(tree))].append((step, result))
    for group in (each for each in alike.values() if 1 < len(each) < 12):
        for number, (step, result) in enumerate(group):
            others = [x for n, (x, r) in enumerate(group) if n < number or r.confirmed]
            is_unique = sum(_text(x) == _text(step) for x, _ in group) == 1
            if is_unique and not result.confirmed and (failure := _difference(step, others)):
                yield step, replace(result, failure=failure, used=[], assumptions=[])


def _text(step: Step) -> str:
    return text_of(step.right.tree or t.DOTS)


def _head(step: Step) -> str:
    return text_of(step.chain.members[0].tree or t.DOTS)


def _difference(step: Step, others: Sequence[Step]) -> Failure | None:
    tree, member = step.right.tree, step.right
    assert tree
    is_long = leaves(tree) >= _LEAVES_ALONE
    known = {
        _text(x): x
        for x in others
        if x.chain is not step.chain
        and (_head(x) == _head(step) or (is_long and not _is_a_sibling(x, step)))
    }
    if not known or len(t.free_names(tree)) < 2:
        return None
    editor = Editor(tree, member.text, member.start, ())
    for edit in (e for kind in (Kind.SIGN, Kind.POWER, Kind.DIGIT) for e in editor.edits(kind)):
        if other := known.get(text_of(edit.tree)):
            reason = f"line {other.place.line} has this formula with one small change"
            return Failure(Basis.COPY, reason, repair=Repair("right", edit.text, True, True, True))
    return None


def _is_a_sibling(first: Step, second: Step) -> bool:
    """As r_1 and r_2 are, or E[X] and E[X^2]: their formulas are meant to differ a little."""
    return _CHANGEABLE.sub("", _head(first)) == _CHANGEABLE.sub("", _head(second))
