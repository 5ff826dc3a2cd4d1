r"""A long term goes from one member to the next with one sign, digit or power changed.

    $P(A_{n-1} \cap B_n) \cdot c = P(A_{n+1} \cap B_n) \cdot \gamma$

This is for steps that cannot be evaluated at all. It compares only how they are written, and so
it is a warning.
"""

from symrisk.notes.examine.evidence import Basis
from symrisk.notes.rules.cases import Case, Caution, Severity

BASIS = Basis.COPY


def severity(case: Case) -> Severity | None:
    return case.warning_if(case.is_mended and not case.has(Caution.LAYOUT))
