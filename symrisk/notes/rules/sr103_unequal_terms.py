r"""Algebra over terms whose meaning is not known goes wrong.

    $g(x) (1 - h(x)) = g(x) + g(x) h(x)$

The terms might happen to make it true, so this is a warning, and only if one small edit makes it
hold whatever they are. It is an error if, besides, the members beside the edited one agree.
"""

from symrisk.notes.examine.evidence import Basis
from symrisk.notes.rules.cases import Case, Severity

BASIS = Basis.TERMS


def severity(case: Case) -> Severity | None:
    if case.is_a_claim and case.is_odd and case.is_mended and case.is_beyond_doubt:
        return Severity.ERROR
    return case.warning_if((case.is_mended and case.is_a_claim) or case.is_odd)
