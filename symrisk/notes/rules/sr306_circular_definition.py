r"""A letter is defined as a multiple of itself.

    $w_3 := (1 + r) w_3$

It may be an update in an algorithm, so this is a warning.
"""

from symrisk.notes.examine.evidence import Basis
from symrisk.notes.rules.cases import Case, Caution, Severity

BASIS = Basis.CIRCLE


def severity(case: Case) -> Severity | None:
    return case.warning_if(not case.has(Caution.MISTAKE, Caution.LAYOUT, Caution.UNIT))
