r"""A step fails under the definitions nearby, or a formula is restated differently.

    Let $g(x) = x^2 + 3x$. Then $g(2y) = 4y^2 + 3y$.

A letter may have been given a new meaning without a word. So it is an error only if the
definitions are near, and one small edit mends the step or its neighbours agree without it.
"""

from symrisk.notes.examine.evidence import Basis
from symrisk.notes.rules.cases import Case, Severity
from symrisk.notes.scope.bindings import Reach

BASIS = Basis.DEFINITIONS


def severity(case: Case) -> Severity | None:
    failure = case.failure
    is_near = case.reach is not None and case.reach <= Reach.NEAR
    is_whole = is_near and not (failure.strays or case.unresolved)
    is_evident = (case.is_mended and case.is_odd) or (case.is_barely_mended and is_whole)
    is_asserted = case.is_a_claim or (case.reach is not None and case.reach <= Reach.ADJACENT)
    if is_evident and is_asserted and case.is_beyond_doubt:
        return Severity.ERROR
    if case.is_an_equation and not case.is_odd:
        return case.warning_if(case.is_mended and case.reach is Reach.ADJACENT)
    is_supported = (
        failure.has_support
        and is_near
        and case.is_corroborated
        and not (failure.strays or failure.is_partial or case.unresolved)
    )
    is_mended = case.is_barely_mended or (case.is_mended and case.is_a_claim)
    return case.warning_if(is_mended or case.is_odd or (is_supported and case.is_a_claim))
