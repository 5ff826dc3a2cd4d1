"""Reported steps, grouped as an author would mend them: one finding for one wrong member."""

from collections.abc import Sequence
from dataclasses import dataclass

from symrisk.notes.examine.evidence import Repair
from symrisk.notes.prose.chains import Member
from symrisk.notes.results import Checked, Origin
from symrisk.notes.rules.cases import Severity


@dataclass(frozen=True)
class Finding:
    """One reported step, or the two on either side of a member."""

    steps: tuple[Checked, ...]

    @property
    def lead(self) -> Checked:
        """The step with the weightier evidence."""
        return max(
            self.steps, key=lambda each: (each.severity is Severity.ERROR, bool(each.witness))
        )

    @property
    def is_an_error(self) -> bool:
        return self.lead.severity is Severity.ERROR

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

    @property
    def headline(self) -> str:
        if len(self.steps) > 1 and all(each.witness for each in self.steps):
            caveat = f" as it was read, but {self.lead.caveat}" * (
                not self.is_an_error and bool(self.lead.caveat)
            )
            return "this member agrees with neither of its neighbours" + caveat
        return self.lead.reason


def findings_in(checked: Sequence[Checked]) -> list[Finding]:
    findings: list[Finding] = []
    for each in (each for each in checked if each.severity):
        if findings and len(findings[-1].steps) == 1 and _shares_the_blame(findings[-1], each):
            findings[-1] = Finding((*findings[-1].steps, each))
        else:
            findings.append(Finding((each,)))
    return findings


def _shares_the_blame(finding: Finding, following: Checked) -> bool:
    mended_apart = (
        following.repair and following.repair.side == "right" and following.repair.is_telling
    )
    return finding.member is following.step.left and not mended_apart
