r"""A formula for a probability is not between 0 and 1.

    $P(T > t) = 1 + \lambda t$

It is so for all positive values of its symbols. One of them may be negative, so this is a warning.
"""

from symrisk.notes.examine.evidence import Basis
from symrisk.notes.rules.cases import Case, Caution, Severity

BASIS = Basis.PROBABILITY


def severity(case: Case) -> Severity | None:
    return case.warning_if(not case.has(Caution.MISTAKE, Caution.LAYOUT, Caution.UNIT))
