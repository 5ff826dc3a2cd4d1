r"""A density or a mass function does not add up to 1.

    The density is $f(x) = \frac{12}{(x + 2)^4}$, $x > 0$.

Where no support is stated, the usual ones are tried. The formula may be one piece of a density,
so this is a warning, and only if one small edit gives it mass 1.
"""

from symrisk.notes.examine.evidence import Basis
from symrisk.notes.rules.cases import Case, Caution, Severity

BASIS = Basis.MASS


def severity(case: Case) -> Severity | None:
    return case.warning_if(case.failure.repair and not case.has(Caution.MISTAKE, Caution.LAYOUT))
