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
    if case.is_an_equation or (
        case.has(Caution.EQUATION, Caution.MISTAKE, Caution.LANGUAGE) and not case.is_in_a_chain
    ):
        return None
    return case.warning_if(case.is_a_claim and (case.is_mended or case.is_odd))
