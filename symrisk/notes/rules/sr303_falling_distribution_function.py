r"""A distribution function falls, or a tail rises.

    The distribution function is $F(x) = e^{-\lambda x}$.

A parameter may be negative, so this is a warning.
"""

from symrisk.notes.examine.evidence import Basis
from symrisk.notes.rules.cases import Case, Caution, Severity

BASIS = Basis.MONOTONY


def severity(case: Case) -> Severity | None:
    return case.warning_if(not case.has(Caution.MISTAKE, Caution.LAYOUT, Caution.UNIT))
