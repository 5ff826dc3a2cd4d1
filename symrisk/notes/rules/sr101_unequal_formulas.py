r"""Two explicit formulas differ.

    We have $(a + b)^2 = a^2 + b^2$.

It is an error if a witness is certain and the step is meant for all values of its symbols. Where
a symbol stands on one side only, or the step may be an equation to solve, it is a warning if one
small edit makes it exact. Stating a range ("for all x > 0") removes most doubts.
"""

from symrisk.notes.examine.evidence import Basis
from symrisk.notes.rules.cases import Case, Caution, Severity

BASIS = Basis.FORMULAS


def severity(case: Case) -> Severity | None:
    failure = case.failure
    is_for_all = (
        case.is_universal or failure.is_an_identity or (case.is_in_a_chain and case.is_mended)
    )
    is_evident = not failure.strays or (case.is_odd and case.is_mended)
    if case.is_a_claim and is_for_all and is_evident and case.is_beyond_doubt:
        return Severity.ERROR
    if not case.is_a_claim or (case.has(Caution.MISTAKE) and not case.is_in_a_chain):
        return None
    is_plain = not (
        failure.is_partial or failure.doubts or case.cautions - {Caution.LANGUAGE, Caution.MISTAKE}
    )
    is_mended = case.is_mended and (
        case.is_in_a_chain or failure.is_an_evaluation or not case.has(Caution.EQUATION)
    )
    return case.warning_if(is_mended or case.is_odd or (is_for_all and is_evident and is_plain))
