"""The public names, which the package hands out on first use."""

from typing import TYPE_CHECKING

from symrisk.api import checks, custom, data, laws, proofs, reasons, values
from symrisk.api.checks import *  # noqa: F403
from symrisk.api.custom import *  # noqa: F403
from symrisk.api.data import *  # noqa: F403
from symrisk.api.laws import *  # noqa: F403
from symrisk.api.proofs import *  # noqa: F403
from symrisk.api.reasons import *  # noqa: F403
from symrisk.api.values import *  # noqa: F403

if not TYPE_CHECKING:
    __all__ = sorted(
        n for part in (checks, custom, data, laws, proofs, reasons, values) for n in part.__all__
    )
