"""Having the kernel verify derivations."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import sympy as sp

from symrisk.derive.catalogue import Catalogue, Entry
from symrisk.derive.display import summary, working
from symrisk.derive.outline import Outline, outline
from symrisk.kernel import SECONDS_PER_STEP, Verdict
from symrisk.kernel.proofs.checking import Check, check_all
from symrisk.language import Statement
from symrisk.latex.notebook import Block, Displayed, Sentence
from symrisk.latex.printer import plain


@dataclass(frozen=True)
class Verification(Displayed):
    """A derivation's `id`, its `title` and its `verdict`, which is that of its weakest step."""

    id: str
    title: str
    verdict: Verdict
    _outline: Outline
    _checks: tuple[Check, ...]

    def __repr__(self) -> str:
        return f"<{self.id}: {self.verdict.status}>"

    @property
    def results(self) -> tuple[Statement, ...]:
        """What it sets out to show, each as a SymPy statement without its conditions."""
        return tuple(result.statement for result in self._outline.results)

    def _summary(self) -> Iterator[Block]:
        yield from summary(self._outline, self.verdict.status)
        for check in self._checks:
            if not check.verdict.confirmed:
                about = [check.role] if check.statement is None else [check.statement]
                yield Sentence(f"Line {check.move.place.line}:", about)
                yield from check.verdict._blocks()

    def _blocks(self) -> Iterator[Block]:
        yield from self._summary()
        yield from working(self._outline)


class _Verifications(list[Verification], Displayed):
    """In a notebook one derivation is shown in full, and several by their results."""

    def _blocks(self) -> Iterator[Block]:
        for each in self:
            yield from each._blocks() if len(self) == 1 else each._summary()


def verify(
    *targets: str | Path | Entry, jobs: int | None = None, seconds: float = SECONDS_PER_STEP
) -> list[Verification]:
    """Verify ids, topics, Python files or declared derivations; with none, the whole library.

    Each step gets at most `seconds`.
    """
    catalogue = Catalogue(targets)
    for entry in catalogue.chosen:
        catalogue.proof(entry.id)
    checked = check_all(catalogue.proofs, jobs, seconds)
    return _Verifications(
        Verification(
            e.id, e.title, checked[e.id].verdict, outline(catalogue, e.id), checked[e.id].checks
        )
        for e in catalogue.chosen
    )


def explained(check: Check) -> str:
    """The place of a step, its verdict with the reason, its members, and any witness."""
    verdict, statement, place = check.verdict, check.statement, check.move.place
    role = f"{check.role}: " if check.role else ""
    lines = [f"{place.path}:{place.line}: {verdict.status}: {role}{verdict.reason}"]
    if isinstance(statement, sp.Rel):
        relation = "" if statement.rel_op == "==" else f"    (left {statement.rel_op} right)"
        lines += [f"left:  {plain(statement.lhs)}", f"right: {plain(statement.rhs)}{relation}"]
    elif statement is not None:
        lines.append(f"claim: {plain(statement)}")
    if witness := verdict.witness:
        at = ", ".join(f"{plain(sp.Symbol(name))} = {value}" for name, value in witness.at.items())
        values = f"left is {witness.left}, right is {witness.right}"
        lines.append(f"at {at}: {values}" if at else values)
    return "\n    ".join(lines)
