"""A long term that goes from one member to the next with one sign, digit or power changed."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

from symrisk.latex import tree as t
from symrisk.notes.examine.evidence import Basis, Examined, Failure, Repair
from symrisk.notes.repair.edits import Edit, Editor, Kind
from symrisk.notes.scope.goals import Purpose
from symrisk.notes.scope.patterns import call_in, text_of

if TYPE_CHECKING:
    from symrisk.notes.examine.chain import Progress

_LONGEST = 250  # nodes of a member
_LEAVES, _LEAVES_OF_NO_CLAIM = 3, 7  # of the term that recurs


def _terms(tree: t.Node) -> Iterator[tuple[str, int]]:
    """Each subterm and each run of neighbouring factors, with the number of its leaves."""
    for node in t.walk(tree):
        yield text_of(node), leaves(node)
        if isinstance(node, t.Adjacent):
            for start in range(len(node.factors) - 1):
                pair = t.Adjacent(node.factors[start : start + 2])
                yield text_of(pair), leaves(pair)


@t.remembered
def leaves(node: t.Node) -> int:
    return sum(map(leaves, t.children(node))) or 1


def _parallel_sign(before: t.Node, tree: t.Node, editor: Editor) -> Edit | None:
    """From a − b to a + c, where neither b nor c can hide a sign."""
    if not (isinstance(before, t.Terms) and isinstance(tree, t.Terms)):
        return None
    if len(before.terms) != len(tree.terms) or len(tree.terms) < 2:
        return None
    pairs = zip(before.signs, tree.signs, before.terms, tree.terms, strict=True)
    changed = [(a != b, x, y) for a, b, x, y in pairs if a != b or text_of(x) != text_of(y)]
    if len(changed) != 1 or not changed[0][0] or any(map(_may_hide_a_sign, changed[0][1:])):
        return None
    edits = editor.edits(Kind.SIGN)
    return next((e for e in edits if e.tree == replace(tree, signs=before.signs)), None)


def _may_hide_a_sign(node: t.Node) -> bool:
    if isinstance(node, t.Terms):
        return "-" in node.signs
    if isinstance(node, t.Integral | t.Derivative | t.Evaluation | t.Marked | t.Operator):
        return True
    if call := call_in(node):
        return call[0].letter not in ("P", "Pr", "E", "F", "exp", "Var") or bool(call[0].primes)
    return any(map(_may_hide_a_sign, t.children(node)[: 1 if isinstance(node, t.Power) else None]))


def miscopied(step: Progress) -> Examined | None:
    goal, task = step.goal, step.trials.task
    least = _LEAVES if goal.role.purpose is Purpose.CLAIM else _LEAVES_OF_NO_CLAIM
    member = task.members[goal.right]
    tree, others = member.trees[0], [task.members[goal.left].trees[0]]
    if any(leaves(x) > _LONGEST for x in (tree, *others)):
        return None
    following = [g for g in task.goals if g.left == goal.right and task.members[g.right].trees]
    others += [task.members[g.right].trees[0] for g in following]
    own, around = dict(_terms(tree)), [dict(_terms(other)) for other in others]
    editor, best = Editor(tree, member.text, task.starts[goal.right], ()), None
    for kind in (Kind.SIGN, Kind.POWER, Kind.DIGIT):
        for edit in editor.edits(kind):
            if text_of(edit.tree) == text_of(others[0]):  # nobody meant to write a = a
                continue
            edited = dict(_terms(edit.tree))
            lost = own.keys() - edited.keys()
            if any(text in terms for terms in around for text in lost if own[text] > 1):
                continue
            shared = [
                max(
                    (edited[x] for x in edited.keys() - own.keys() if x in terms and "(" in x),
                    default=0,
                )
                for terms in around
            ]
            score = sum(shared) * bool(shared[0] or shared[-1] >= 7)
            if score >= least and (best is None or score > best[0]):
                best = score, edit
    if best is None and least == _LEAVES and (flipped := _parallel_sign(others[0], tree, editor)):
        best = least, flipped
    if best is None:
        return None
    reason = "a term of the member beside it recurs here with one small change"
    failure = Failure(Basis.COPY, reason, repair=Repair("right", best[1].text, True, True, True))
    return Examined("undecided", reason, failure=failure)
