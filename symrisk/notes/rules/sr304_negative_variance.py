r"""A formula for a variance is negative.

    $\mathrm{Var}(X) = 1/\lambda^2 - 2/\lambda^2$

It is so for all positive values of its symbols. One of them may be negative, so this is a warning.
"""

from symrisk.notes.examine.evidence import Basis
from symrisk.notes.rules.cases import Case, Caution, Severity

BASIS = Basis.VARIANCE


def severity(case: Case) -> Severity | None:
    return case.warning_if(not case.has(Caution.MISTAKE, Caution.LAYOUT, Caution.UNIT))
