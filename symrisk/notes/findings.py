"""Refuted steps, grouped as an author would mend them: one finding for one wrong member."""

from collections.abc import Sequence
from dataclasses import dataclass

from symrisk.kernel import Status
from symrisk.notes.checking import Checked
from symrisk.notes.text.chains import Member


@dataclass(frozen=True)
class Finding:
    """One refuted step, or the two on either side of a member."""

    steps: tuple[Checked, ...]

    @property
    def member(self) -> Member:
        """The one to look at. Of two that differ, the later is the likelier slip."""
        return self.steps[0].step.right


def findings_in(checked: Sequence[Checked]) -> list[Finding]:
    findings: list[Finding] = []
    for each in checked:
        if each.verdict.status is not Status.REFUTED:
            continue
        if findings and len(findings[-1].steps) == 1 and findings[-1].member is each.step.left:
            findings[-1] = Finding((*findings[-1].steps, each))
        else:
            findings.append(Finding((each,)))
    return findings
