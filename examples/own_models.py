"""Fire claims."""

from symrisk import (
    BirthProcess,
    CramerLundberg,
    CustomLaw,
    derive_frechet_limit,
    derive_ruin_probability,
    derive_tail_index,
    derive_transitions,
)

large = CustomLaw(density="2x/(1 + x^2)^2")
derive_tail_index(large)
derive_frechet_limit(large)

derive_transitions(BirthProcess(rate="(2 + k)/(1 + t)"), id="fire/count", title="Pólya's process")

small = CustomLaw(density="2*exp(-x) - 2*exp(-2x)")
derive_ruin_probability(CramerLundberg(claims=small, loading="1/4"))
