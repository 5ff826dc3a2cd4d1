r"""A calculation with numbers is wrong.

    The premium is $1.05^{10} \cdot 100 = 163.89$.

A printed decimal is held to its last digit, and may be rounded or cut off. A figure within the
calculation may be rounded too, and its error is carried through. It is an error if no rounding
accounts for the difference, and a warning if the text around it leaves a doubt.
"""

from symrisk.notes.examine.evidence import Basis
from symrisk.notes.rules.cases import Case, Caution, Severity

BASIS = Basis.FIGURES


def severity(case: Case) -> Severity | None:
    failure = case.failure
    if case.is_a_claim and case.is_beyond_doubt and not failure.is_close:
        return Severity.ERROR
    if case.has(Caution.UNIT, Caution.SCALE, Caution.NOTATION) or not case.is_a_claim:
        return None
    is_unsure = case.has(Caution.LAYOUT, Caution.LOOSE) or failure.doubts
    return case.warning_if(case.is_mended or case.is_odd or (failure.is_certain and not is_unsure))
