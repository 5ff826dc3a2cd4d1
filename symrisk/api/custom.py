"""A user's own birth process, and the derivations that symrisk writes for a given model."""

from symrisk.derive.custom.birth import derive_transitions
from symrisk.derive.custom.ruin import (
    derive_cramer_lundberg_constant,
    derive_ruin_probability,
    derive_ruin_transform,
)
from symrisk.derive.custom.tails import derive_frechet_limit, derive_tail_index
from symrisk.risk.custom_birth import BirthProcess

__all__ = [
    "BirthProcess",
    "derive_cramer_lundberg_constant",
    "derive_frechet_limit",
    "derive_ruin_probability",
    "derive_ruin_transform",
    "derive_tail_index",
    "derive_transitions",
]
