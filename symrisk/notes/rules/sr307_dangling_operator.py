r"""A member ends in an operator.

    $m = a + b +$

The rest may stand somewhere that symrisk did not connect with it, so this is a warning.
"""

from symrisk.notes.examine.evidence import Basis
from symrisk.notes.rules.cases import Case, Caution, Severity

BASIS = Basis.OPERATOR


def severity(case: Case) -> Severity | None:
    return case.warning_if(not case.has(Caution.MISTAKE, Caution.LAYOUT, Caution.UNIT))
