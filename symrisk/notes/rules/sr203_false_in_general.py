r"""A step about any random variable fails for simple laws.

    For any $X$, $\mathrm{Var}(aX) = a \mathrm{Var}(X)$.

The text may have a hypothesis that symrisk did not read. So it is an error only if the variables
are introduced without a law or the neighbouring members agree, and one small edit mends it.
"""

from symrisk.notes.examine.evidence import Basis
from symrisk.notes.rules.cases import Case, Severity

BASIS = Basis.ANY_LAW


def severity(case: Case) -> Severity | None:
    failure = case.failure
    is_general = not (case.unresolved or failure.strays) or case.is_odd
    if case.is_a_claim and case.is_mended and is_general and case.is_beyond_doubt:
        return Severity.ERROR
    is_mended = case.is_barely_mended or (
        case.is_mended and (case.is_a_claim or not failure.strays)
    )
    return case.warning_if(is_mended or (case.is_odd and not case.unresolved))
