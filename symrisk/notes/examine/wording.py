"""The assumptions of a verdict, and the reason for the lack of one, in words."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache

import sympy as sp

from symrisk.kernel import Verdict
from symrisk.kernel.probability.models import Trait
from symrisk.kernel.vectors.problems import Comparison, Outcome
from symrisk.latex.printer import plain
from symrisk.notes.elaborate.interpretation import Interpretation, Mode
from symrisk.notes.examine.attempts import Attempt
from symrisk.notes.examine.evidence import Examined

_printed = lru_cache(maxsize=2000)(plain)  # most steps assume the same
_REASONS = {
    Outcome.NEARLY: "rounding may account for the difference",
    Outcome.IF_INDEPENDENT: "it holds if its variables are i.i.d., which is not stated",
    Outcome.EMPTY: "both members vanish in the examples that were tried",
    Outcome.SOMETIMES: "it holds only for some values or laws, and no range is stated",
}


def shown(name: str) -> str:
    """The name of a symbol or of an unknown term, as a terminal shows it."""
    return plain(sp.Symbol(name)) if re.fullmatch(r"\w+", name) else name.strip()


def listed(names: Iterable[str]) -> str:
    *first, last = map(shown, names)
    return f"{', '.join(first[:3])} and {last}" if first else last


def assumptions_of(
    reading: Interpretation, verdict: Verdict | None, found: Comparison
) -> list[str]:
    conditions = [_printed(each) for each in (verdict.assumptions if verdict is not None else ())]
    traits = " and ".join(sorted(found.presumed))
    counts = {each.name for each in reading.problem.hypotheses if Trait.COUNT in each.traits}
    unknown = [x for x in reading.problem.unknown if x not in counts] or reading.problem.unknown
    presumed = (
        [f"{listed(unknown)} {'are' if len(unknown) > 1 else 'is'} {traits}"] if traits else []
    )
    return list(
        dict.fromkeys(
            [*reading.laws, *(c for c in conditions if "#" not in c), *reading.presumed, *presumed]
        )
    )


def lacking(attempts: Sequence[Attempt], problem: str) -> Examined:
    """Why a claim is undecided, and which names would have to be bound to settle it."""
    if not attempts:
        return Examined("undecided", problem or "it is not read")
    natural = next((x for x in attempts if x.reading.mode is Mode.IN_CONTEXT), attempts[0])
    best = min(attempts, key=lambda each: each.outcome)
    names = sorted(natural.reading.unresolved)
    strays = sorted(x.name.strip() for x in natural.one_sided if x.name[0] != "#")
    if best.outcome <= Outcome.ROUNDED:
        return Examined("undecided", f"it holds if {best.reading.far_fetched}")
    if best.outcome <= Outcome.EMPTY:
        reason = _REASONS[best.outcome]
    elif names:
        hint = f"; `symrisk: assume {names[0]} \\sim …` would give it a law" * (
            names[0] in natural.reading.problem.unknown
        )
        reason = f"it needs the meaning of {listed(names)}{hint}"
    elif strays and natural.outcome is not Outcome.UNKNOWN:
        names = strays
        hint = f"`symrisk: assume {strays[0]} := …` would give it"
        reason = f"it needs the value of {listed(strays)}; {hint}"
    else:
        reason = _REASONS.get(natural.outcome) or natural.found.reason or "it fails as it was read"
    return Examined("undecided", reason, unresolved=[shown(name) for name in names])
