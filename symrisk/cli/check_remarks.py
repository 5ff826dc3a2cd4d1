"""An outcome as other tools want it: a level, a place in a file, and a message."""

from dataclasses import dataclass

from symrisk.notes.outcomes import CheckedStep, Outcome, Span, one_line


@dataclass(frozen=True)
class Remark:
    step: CheckedStep
    level: str  # "error", "warning" or "note"
    sign: tuple[int, int]
    span: Span  # of the wrong member, or else of the sign
    message: list[str]
    repair: str | None  # what to put in the place of the span


def remark_on(outcome: Outcome, everything: bool) -> Remark | None:
    """On a finding; and with `everything`, on an undecided step."""
    step, sign = outcome.step, (outcome.step.line, outcome.step.column)
    if notice := outcome.notice:
        level, span = "warning" if step.suspect else "error", notice.member
        reason, rest = f"{notice.headline} [{step.rule}]", notice.remarks
    elif everything and step.verdict == "undecided" and not step.suspect:
        end = step.line, step.column + len(step.relation.partition("\n")[0])
        level, span, reason, rest = "note", (*sign, *end), step.reason, []
    else:
        return None
    headline = f"{step.label}: {one_line(reason)}"
    if step.cell:  # the lines of a cell are not those of the notebook's file
        headline, sign, span = f"cell {step.cell}, line {step.line}: {headline}", (1, 1), (1,) * 4
    return Remark(step, level, sign, span, [headline, *rest], notice.repair if notice else None)
