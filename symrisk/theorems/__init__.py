"""The theorems that a derivation may cite without proof. There are no others.

Each is stated in the letters of `symrisk.notation`. To cite one is to give values for some of its
letters; the kernel then has to prove every hypothesis for those values.
"""

from symrisk.theorems import (
    analysis,
    inequalities,
    limit_laws,
    probability,
    renewal,
    ruin,
    sequences,
)
from symrisk.theorems.analysis import *  # noqa: F403
from symrisk.theorems.inequalities import *  # noqa: F403
from symrisk.theorems.limit_laws import *  # noqa: F403
from symrisk.theorems.probability import *  # noqa: F403
from symrisk.theorems.renewal import *  # noqa: F403
from symrisk.theorems.ruin import *  # noqa: F403
from symrisk.theorems.sequences import *  # noqa: F403

__all__ = sorted(
    name
    for part in (analysis, inequalities, limit_laws, probability, renewal, ruin, sequences)
    for name in part.__all__
)
