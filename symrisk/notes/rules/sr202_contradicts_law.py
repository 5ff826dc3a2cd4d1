r"""A step fails for the law that the text has named or written down.

    Let $N \sim \mathrm{Poisson}(\theta)$. Then $E[N^2] = \theta - \theta^2$.

This covers a law's printed density, tail and moments. It must fail in each convention for the
parameters, or in the one that the steps around follow. Words may change a model. So it is an error
only if no such words stand between the law and the step, or one small edit of a formula mends it.
"""

from symrisk.notes.examine.evidence import Basis
from symrisk.notes.rules.cases import Case, Caution, Severity
from symrisk.notes.scope.bindings import Reach

BASIS = Basis.LAW


def severity(case: Case) -> Severity | None:
    failure, reach = case.failure, Reach.ASSUMED if case.reach is None else case.reach
    is_whole = not (failure.strays or case.unresolved)
    is_current = reach <= Reach.ADJACENT or (
        reach <= Reach.NEAR and case.is_corroborated and (failure.has_support or case.is_a_claim)
    )
    is_evident = (case.is_barely_mended and reach <= Reach.NEAR) or (case.is_mended and case.is_odd)
    if (
        (is_evident or reach <= Reach.ADJACENT)
        and (is_whole or case.is_odd)
        and case.is_beyond_doubt
    ):
        return Severity.ERROR if case.is_a_claim or is_evident else Severity.WARNING
    if case.is_an_equation and not case.is_mended:
        return None
    is_plain = is_whole and failure.witness and not (failure.is_partial or failure.doubts)
    is_telling = is_current and (
        is_plain or (case.is_mended and case.is_a_claim and failure.witness)
    )
    is_a_figure = failure.witness is not None and not failure.witness["at"]
    if is_a_figure and case.has(Caution.PROSE) and not (case.is_odd or failure.has_support):
        return case.warning_if(case.is_barely_mended and reach <= Reach.NEAR)
    return case.warning_if(case.is_barely_mended or case.is_odd or is_telling)
