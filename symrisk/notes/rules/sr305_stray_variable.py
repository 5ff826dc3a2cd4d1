r"""A variable vanishes while another appears, or the wrong one is summed or integrated.

    $f_X(x) = e^{-y}$

This looks only at the letters, and so it is a warning.
"""

from symrisk.notes.examine.evidence import Basis
from symrisk.notes.rules.cases import Case, Caution, Severity

BASIS = Basis.VARIABLE


def severity(case: Case) -> Severity | None:
    return case.warning_if(not case.has(Caution.MISTAKE, Caution.LAYOUT, Caution.UNIT))
