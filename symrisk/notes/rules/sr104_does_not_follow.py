r"""A rearrangement or a solution does not agree with the equation before it.

    $3x + 2 = 11y$, and so $x = (11y + 2)/3$.

A solution of a recurrence or of a differential equation is put into that equation. The step may
rest on something else, so this is a warning, and only if one small edit makes it follow.
"""

from symrisk.notes.examine.evidence import Basis
from symrisk.notes.rules.cases import Case, Severity

BASIS = Basis.EQUATIONS


def severity(case: Case) -> Severity | None:
    return case.warning_if(case.is_mended or (case.is_odd and case.failure.repair))
