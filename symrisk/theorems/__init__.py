"""The theorems that a derivation may cite without proof. There are no others.

Each is stated in the letters of `symrisk.notation`. To cite one is to give values for some of its
letters; the kernel then has to prove every hypothesis for those values.
"""

from typing import TYPE_CHECKING

from symrisk.theorems import analysis, inequalities, probability, renewal, ruin
from symrisk.theorems.analysis import *  # noqa: F403
from symrisk.theorems.inequalities import *  # noqa: F403
from symrisk.theorems.probability import *  # noqa: F403
from symrisk.theorems.renewal import *  # noqa: F403
from symrisk.theorems.ruin import *  # noqa: F403

_NAMES = sorted(
    n for part in (analysis, inequalities, probability, renewal, ruin) for n in part.__all__
)
if not TYPE_CHECKING:  # a type checker follows the imports above
    __all__ = _NAMES
