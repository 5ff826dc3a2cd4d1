"""Having the kernel verify derivations."""

from dataclasses import dataclass
from pathlib import Path

from symrisk.derive.catalogue import Catalogue, Entry
from symrisk.derive.outline import Outline, outline
from symrisk.kernel import SECONDS_PER_STEP, Verdict
from symrisk.kernel.proofs.checking import Check, check_all


@dataclass(frozen=True)
class Verification:
    """A derivation's `id`, its `title` and its `verdict`, which is that of its weakest step."""

    id: str
    title: str
    verdict: Verdict
    _outline: Outline
    _checks: tuple[Check, ...]

    def __repr__(self) -> str:
        return f"<{self.id}: {self.verdict.status}>"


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
    return [
        Verification(
            e.id, e.title, checked[e.id].verdict, outline(catalogue, e.id), checked[e.id].checks
        )
        for e in catalogue.chosen
    ]
