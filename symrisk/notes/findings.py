"""Refuted steps, grouped as an author would mend them: one finding for one wrong member."""

from collections.abc import Sequence
from dataclasses import dataclass

from symrisk.kernel import Status
from symrisk.notes.results import Checked, Origin, Repair
from symrisk.notes.text.chains import Member


@dataclass(frozen=True)
class Finding:
    """One refuted step, or the two on either side of a member."""

    steps: tuple[Checked, ...]

    @property
    def member(self) -> Member:
        """The one to look at. Of two that differ, the later is the likelier slip."""
        step = self.steps[0].step
        return step.left if self.repair and self.repair.side == "left" else step.right

    @property
    def repair(self) -> Repair | None:
        return self.steps[0].repair

    @property
    def sources(self) -> tuple[Origin, ...]:
        return tuple(dict.fromkeys(source for each in self.steps for source in each.sources))


def findings_in(checked: Sequence[Checked]) -> list[Finding]:
    findings: list[Finding] = []
    for each in checked:
        if each.verdict.status is not Status.REFUTED:
            continue
        if findings and len(findings[-1].steps) == 1 and _shares_the_blame(findings[-1], each):
            findings[-1] = Finding((*findings[-1].steps, each))
        else:
            findings.append(Finding((each,)))
    return findings


def _shares_the_blame(finding: Finding, following: Checked) -> bool:
    mended_apart = following.repair and following.repair.side == "right"
    return finding.member is following.step.left and not mended_apart
